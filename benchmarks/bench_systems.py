"""Markov chains of 10,000 states, and the block diagram of an 8 × 8 grid."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy import linalg, stats

from bbnrel import markov, rbd
from bbnrel.markov.chain import build_chain
from benchmarks.harness import BBNREL, Measure, best_time, command_time, cpu_clock, peak_megabytes
from tests.rbd.grids import grid

YEAR = 8760
GRID_RELIABILITY = 0.9756612644821
# Two fleets of 99 machines, as (failure rate, repair rate), down when 30 of all have failed.
FLEETS = ((1e-3, 0.1), (2e-3, 0.05))
SIDE, DOWN_FROM = 100, 30


def two_fleets() -> markov.MarkovModel:
    names = {state: f"s{state[0]}_{state[1]}" for state in product(range(SIDE), repeat=2)}
    transitions = []
    for state, (fleet, (rate, repair)) in product(names, enumerate(FLEETS)):
        worse = tuple(count + (index == fleet) for index, count in enumerate(state))
        if worse in names:
            transitions.append((names[state], names[worse], (SIDE - worse[fleet]) * rate))
            transitions.append((names[worse], names[state], worse[fleet] * repair))
    up = [name for state, name in names.items() if sum(state) < DOWN_FROM]
    down = [name for state, name in names.items() if sum(state) >= DOWN_FROM]
    return markov.MarkovModel(up, down, transitions)


def exact_unavailability(hours: float) -> float:
    """The machines are independent, so the number down is a sum of two binomial counts."""
    chances = (
        rate / (rate + repair) * -math.expm1(-(rate + repair) * hours) for rate, repair in FLEETS
    )
    counts = np.convolve(*(stats.binom.pmf(range(SIDE), SIDE - 1, chance) for chance in chances))
    return float(counts[DOWN_FROM:].sum())


def dense_solve_time(model: markov.MarkovModel) -> float:
    """The usual way to the long run alone: LAPACK on the full generator."""
    matrix = build_chain(model)[0].rates.toarray()
    np.fill_diagonal(matrix, -matrix.sum(axis=1))
    matrix[:, 0] = 1
    start = cpu_clock()
    linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
    return cpu_clock() - start


def chains() -> Iterator[Measure]:
    model = two_fleets()
    long_run, dense = best_time(partial(markov.analyze, model)), dense_solve_time(model)
    yield Measure("10,000 states on a 100 × 100 lattice: long run and MTTF", long_run, "s")
    detail = f"{long_run:.2f} s against {dense:.2f} s"
    yield Measure("The same, against a dense LU solve", long_run / dense, detail=detail)
    over_time = partial(markov.analyze, model, times=[24, YEAR])
    yield Measure("The same with the figures after a day and a year", best_time(over_time), "s")
    result = over_time()
    found = [*result.at.unavailability, result.unavailability]
    exact = [exact_unavailability(hours) for hours in (24, YEAR, math.inf)]
    error = float(np.abs(np.divide(found, exact) - 1).max())
    detail = f"unavailability {exact[0]:.1e} to {exact[-1]:.1e}"
    yield Measure("Its worst relative error", error, "", at_most=1e-8, detail=detail)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fleets.yaml")
        path.write_bytes(model.to_yaml())
        command = (*BBNREL, "markov", path, "--time", YEAR)
        yield Measure(
            "The whole command on its file of 39,600 transitions", command_time(*command), "s"
        )
        yield Measure("Its peak memory", peak_megabytes(*command), "MB")
    line = markov.k_of_n(9980, 9999, 1e-4, mttr=10, crews=15)
    seconds = best_time(partial(markov.analyze, line, times=YEAR))
    yield Measure("10,000 states in a line: long run, MTTF and a year", seconds, "s")


def grids() -> Iterator[Measure]:
    for form in ("links", "edges"):
        diagram = grid(8, 8, form)
        if not math.isclose(rbd.analyze(diagram).reliability, GRID_RELIABILITY, rel_tol=1e-12):
            raise AssertionError(f"The grid as {form} has the wrong reliability")
        seconds = best_time(partial(rbd.analyze, diagram), repeats=2)
        yield Measure(f"8 × 8 grid as {form}: reliability and importance", seconds, "s")


def measure() -> Iterator[Measure]:
    yield from chains()
    yield from grids()
