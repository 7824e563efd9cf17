"""How the top probability varies: over the mission, and with the deviates."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from bbnrel._progress import Advance, progress
from bbnrel.boolean.diagram import Diagram, probabilities
from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.fta.logic import Logic
from bbnrel.fta.model import MISSION_TIME
from bbnrel.fta.values import Evaluation, expressions
from bbnrel.options import option

if TYPE_CHECKING:
    from bbnrel.boolean.diagram import Vector

# With more periodic tests in a mission than this, they are not followed one by one.
MAX_TESTS = 2000
# The events' probabilities that are held at once.
_WORKING_VALUES = 2**22
# The most node visits that the mean may take, and how many an event's law is worth.
_MAX_WORK, _NODES_PER_EVENT = 10**9, 50
# The most node visits that all draws together may take: hours of work.
_MAX_SAMPLING_WORK = 10**12
_HALVINGS, _GAUSS_POINTS = 14, 6
_JUST = 1e-9


@dataclass(frozen=True)
class Curve:
    """The top probability at `times`, and its `mean` over the mission (NaN if not found)."""

    times: Vector
    probabilities: Vector
    mean: float


@dataclass(frozen=True)
class Uncertainty:
    """The top probability for each draw of the deviates. `bounds` hold the middle `confidence`."""

    mean: float
    deviation: float
    median: float
    bounds: tuple[float, float]
    confidence: float
    seed: int
    samples: Vector = field(repr=False)


def curve(
    logic: Logic, diagram: Diagram, time: float, points: int
) -> tuple[Curve, list[InputWarning]]:
    """Even steps from 0 to `time`, and both sides of each jump that a periodic test makes."""
    jumps, times = _jumps(logic, time), np.linspace(0, time, points)
    within, weights = _quadrature()
    work = len(within) * (diagram.size + _NODES_PER_EVENT * len(logic.events))
    if jumps is None or len(jumps) * work > _MAX_WORK:
        warning = InputWarning(
            "The mission holds too many periodic tests to follow each, so the curve misses "
            "their peaks and has no mean",
            logic.gates[logic.top].place,
            f"Shorten {option('time')}",
        )
        return Curve(times, _at(logic, diagram, times), np.nan), [warning]
    times = np.union1d(times, np.outer(jumps, [1 - _JUST, 1 + _JUST]).clip(0, time))
    ends = np.array([0, *jumps, time])
    lengths = np.diff(ends)
    sampled = _at(logic, diagram, (ends[:-1, None] + np.outer(lengths, within)).ravel())
    mean = sampled @ np.outer(lengths / time if time else 1, weights).ravel()
    return Curve(times, _at(logic, diagram, times), float(mean)), []


def _quadrature() -> tuple[Vector, Vector]:
    """Gauss points and weights on 0 to 1, crowded towards 0, where a repair's transient lies."""
    cuts = np.union1d(np.linspace(0, 1, 9), 0.5 ** np.arange(_HALVINGS))
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    halves = np.diff(cuts) / 2
    points = cuts[:-1, None] + np.outer(halves, nodes + 1)
    return points.ravel(), np.outer(halves, weights).ravel()


def _jumps(logic: Logic, time: float) -> Vector | None:
    """The times at which a law is not smooth, or None if there are too many."""
    value = Evaluation(logic, time).value
    found: set[float] = set()
    for expression in expressions(logic):
        arguments = expression.arguments
        if expression.operator == "Weibull":
            found.add(value(arguments[2]))
        elif expression.operator == "periodic-test":
            at = {4: 1, 5: 2, 11: 3}[len(arguments)]
            interval, first = value(arguments[at]), value(arguments[at + 1])
            # The law's own clock may run faster than the mission's.
            if arguments[-1] == MISSION_TIME:
                clock = time
            else:
                clock = value(arguments[-1])
            if not (clock - first) / interval <= MAX_TESTS:
                return None
            tests = np.arange(first, clock, interval)
            if at == 3:
                tests = np.append(tests, tests + value(arguments[6]))
            found.update((tests * (time / (clock or 1))).tolist())
        if len(found) > MAX_TESTS:
            return None
    return np.array(sorted(jump for jump in found if 0 < jump < time))


def _at(logic: Logic, diagram: Diagram, times: Vector) -> Vector:
    parts = np.array_split(times, 1 + len(times) * len(logic.events) // _WORKING_VALUES)
    return np.concatenate([_top(Evaluation(logic, part), diagram, len(part)) for part in parts])


def _top(
    evaluation: Evaluation, diagram: Diagram, cases: int, advance: Advance | None = None
) -> Vector:
    failed = evaluation.probabilities()

    def solved(share: float) -> None:
        if advance:
            advance(share * cases)

    top, _ = probabilities(diagram, failed, [1 - chance for chance in failed], solved)
    return np.broadcast_to(top, cases)


def uncertainty(
    logic: Logic, diagram: Diagram, time: float, *, samples: int, seed: int, confidence: float
) -> tuple[Uncertainty, list[InputWarning]]:
    """Draw the deviates, and solve the tree exactly for each draw."""
    if samples * diagram.size > _MAX_SAMPLING_WORK:
        raise InputError(
            f"{samples:,} draws on a diagram of {diagram.size:,} nodes would take many hours",
            Place(logic.gates[logic.top].place.file),
            f"Give at most {option('samples', _MAX_SAMPLING_WORK // diagram.size)}",
        )
    random = np.random.default_rng(seed)
    step = max(1, min(2**14, _WORKING_VALUES // (1 + len(logic.events) + len(logic.parameters))))
    parts = []
    clipped: dict[str, None] = {}
    with progress("Sampling", samples) as advance:
        for start in range(0, samples, step):
            evaluation = Evaluation(logic, time, random, min(step, samples - start))
            parts.append(_top(evaluation, diagram, evaluation.draws, advance))
            clipped |= dict.fromkeys(evaluation.clipped)
    drawn = np.concatenate(parts)
    lower, median, upper = np.quantile(drawn, [0.5 - confidence / 2, 0.5, 0.5 + confidence / 2])
    result = Uncertainty(
        mean=float(drawn.mean()),
        deviation=float(drawn.std(ddof=1)),
        median=float(median),
        bounds=(float(lower), float(upper)),
        confidence=confidence,
        seed=seed,
        samples=drawn,
    )
    if not clipped:
        return result, []
    first = next(iter(clipped))
    if first in logic.events:
        place = logic.events[first].place
    else:
        place = logic.parameter_places[first]
    warning = InputWarning(
        f"Some draws of {listing([quote(name) for name in clipped])} fell outside 0 to 1, "
        "and were set to the nearer end",
        place,
        "Narrow the deviate, or use a beta deviate",
    )
    return result, [warning]
