"""Block diagrams with shared repair crews."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from bbnrel import InputWarning, rbd
from bbnrel.markov.elimination import stationary
from bbnrel.rbd.outline import outline
from bbnrel.rbd.plant.losses import Plant, losses
from bbnrel.rbd.plant.states import plant_states
from benchmarks.harness import Measure, best_time


def plant(size: int, crews: int) -> rbd.BlockDiagram:
    """Two blocks, then pairs at 60% each, with MTTFs of 500 to 10,000 and MTTRs of 2 to 20."""
    times = 10 ** np.random.default_rng(0).uniform([2.7, 0.3], [4, 1.3], (size, 2))
    blocks = {f"b{n}": rbd.Block(mttf=mttf, mttr=mttr) for n, (mttf, mttr) in enumerate(times)}
    names = list(blocks)
    blocks |= {name: replace(blocks[name], capacity=0.6) for name in names[2:]}
    pairs = [rbd.Parallel(names[first : first + 2]) for first in range(2, size, 2)]
    return rbd.BlockDiagram(blocks, rbd.Series([*names[:2], *pairs]), crews=crews)


def measure() -> Iterator[Measure]:
    diagram = plant(14, 2)
    chain = Plant(diagram, outline(diagram), 2, None).chain
    start = time.process_time()
    exact = stationary(chain.rates)
    elimination = time.process_time() - start
    plant_states.cache_clear()
    sweeps = best_time(partial(losses, diagram), 1)
    detail = f"{elimination:.2f} s and {sweeps * 1000:.0f} ms"
    yield Measure("14 blocks, two crews: elimination ÷ sweeps", elimination / sweeps, detail=detail)
    error = float(np.abs(chain.chances / exact - 1).max())
    detail = f"chances down to {exact.min():.0e}"
    yield Measure("The worst relative error of a state", error, "", at_most=1e-9, detail=detail)
    for size in (14, 16, 24, 40):
        diagram = plant(size, 2)
        start = time.process_time()
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            result = rbd.analyze(diagram)
        whole = time.process_time() - start
        again = best_time(partial(losses, diagram), 1)
        bound = result.error_bound / result.unavailability
        detail = f"{again * 1000:.0f} ms for a variant; bound ÷ unavailability {bound:.1g}"
        yield Measure(f"{size} blocks, two crews: every figure", whole, "s", detail=detail)
