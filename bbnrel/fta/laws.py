"""The probability that a component is down at a time, by the built-in laws of Open-PSA MEF."""

from __future__ import annotations

import math
from math import exp, expm1, fmod
from typing import Any

# The chances of working, of having failed unnoticed, and of being under repair.
_State = tuple[float, float, float]
_Step = tuple[_State, _State, _State]

_UNCHANGED: _Step = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
# e^-x is 0 in a double well before x reaches this.
_CERTAIN = 1e3


def exponential(rate: float, time: float) -> float:
    return -expm1(-rate * time)


def glm(on_demand: float, rate: float, repair_rate: float, time: float) -> float:
    """A component that may be down at the start, and whose repair begins at once."""
    both = rate + repair_rate
    if both == 0:
        return on_demand
    return on_demand * exp(-both * time) - rate / both * expm1(-both * time)


def exponentials(rate: Any, time: Any) -> Any:
    """`exponential` for vectors."""
    import numpy as np

    return -np.expm1(-rate * time)


def glms(on_demand: Any, rate: Any, repair_rate: Any, time: Any) -> Any:
    """`glm` for vectors, where no two rates add up to 0."""
    import numpy as np

    both = rate + repair_rate
    return on_demand * np.exp(-both * time) - rate / both * np.expm1(-both * time)


def weibull(scale: float, shape: float, shift: float, time: float) -> float:
    try:
        hazard = math.pow(max(time - shift, 0.0) / scale, shape)
    except OverflowError:
        hazard = _CERTAIN
    return -expm1(-hazard)


def tested(rate: float, interval: float, first: float, time: float) -> float:
    """Tests and repairs take no time. At the instant of a test, it has not yet been made."""
    if time <= first:
        return exponential(rate, time)
    since = fmod(time - first, interval)
    if since == 0:
        since = interval
    return exponential(rate, since)


def tested_and_repaired(
    rate: float, repair_rate: float, interval: float, first: float, time: float
) -> float:
    """Tests take no time and find every failure, which then takes time to repair."""
    return tested_imperfectly(rate, rate, repair_rate, interval, first, 0, 0, 1, 1, 0, time)


def tested_imperfectly(
    rate: float,
    rate_in_test: float,
    repair_rate: float,
    interval: float,
    first: float,
    broken_by_test: float,
    duration: float,
    available: float,
    coverage: float,
    bad_restart: float,
    time: float,
) -> float:
    """A Markov chain over the phases of each period: the test, and then the wait for the next."""
    if time <= first:
        return exponential(rate, time)
    begin: _Step = ((1 - broken_by_test, broken_by_test, 0.0), *_UNCHANGED[1:])
    end: _Step = (_UNCHANGED[0], (0.0, 1 - coverage, coverage), _UNCHANGED[2])

    def part_of_period(length: float) -> _Step:
        step = _then(begin, _wait(rate_in_test, repair_rate, bad_restart, min(length, duration)))
        if length > duration:
            step = _then(_then(step, end), _wait(rate, repair_rate, bad_restart, length - duration))
        elif not available:
            step = (_UNCHANGED[1],) * 3
        # A component under repair is not tested.
        return step[0], step[1], _wait(rate, repair_rate, bad_restart, length)[2]

    since = fmod(time - first, interval)
    state = exp(-rate * first), exponential(rate, first), 0.0
    periods, step = round((time - first - since) / interval), part_of_period(interval)
    while periods > 0:
        if periods % 2:
            state = _after(state, step)
        periods, step = periods // 2, _then(step, step)
    return min(sum(_after(state, part_of_period(since))[1:]), 1.0)


def _wait(rate: float, repair_rate: float, bad_restart: float, length: float) -> _Step:
    gap = abs(rate - repair_rate)
    if gap:
        spread = exponential(gap, length) / gap
    else:
        spread = length
    back = (1 - bad_restart) * repair_rate * spread * exp(-min(rate, repair_rate) * length)
    return (
        (exp(-rate * length), exponential(rate, length), 0.0),
        _UNCHANGED[1],
        (back, max(exponential(repair_rate, length) - back, 0.0), exp(-repair_rate * length)),
    )


def _after(state: _State, step: _Step) -> _State:
    working, failed, in_repair = (
        state[0] * a + state[1] * b + state[2] * c for a, b, c in zip(*step, strict=True)
    )
    return working, failed, in_repair


def _then(first: _Step, second: _Step) -> _Step:
    return _after(first[0], second), _after(first[1], second), _after(first[2], second)
