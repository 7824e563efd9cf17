"""Kaplan and Meier's estimate, and Turnbull's for inspections. They assume no distribution."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats, Lifetimes, two_sided_z

# Turnbull's estimate is for a plot and a table, which need no more than this.
_TOLERANCE = 1e-7
_MOST_ROUNDS = 5000
_MOST_WORK = 10_000_000
_MOST_STEPS = 500


class Survival(NamedTuple):
    """One entry for each age at which a unit failed."""

    time: Floats
    at_risk: Floats
    failures: Floats
    reliability: Floats
    lower: Floats
    upper: Floats

    @property
    def positions(self) -> Floats:
        """The fraction failed half way up each step, where probability plots put their points."""
        before = np.concatenate(([1.0], self.reliability))[:-1]
        return 1 - (before + self.reliability) / 2


def kaplan_meier(data: Lifetimes, confidence: float) -> Survival:
    """R(t) = Π (1 − failures / at risk). A unit suspended at a failure's age is still at risk.

    A unit is at risk only once it has entered. Failures within intervals are shared out.
    """
    if data.last_good is not None:
        return _turnbull(data, confidence)
    time, index = np.unique(data.time, return_inverse=True)
    leaving = np.bincount(index, data.count, len(time)).astype(float)
    failing = np.bincount(index, data.count * data.failed, len(time)).astype(float)
    steps = failing > 0
    at_risk = _from_the_end(leaving)[steps] - _not_yet_entered(data, time[steps])
    return _product(time[steps], at_risk, failing[steps], confidence)


def _from_the_end(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]


def _not_yet_entered(data: Lifetimes, ages: Floats) -> Floats:
    if data.entry is None:
        return np.zeros(len(ages))
    return _reaching(data.entry, data.count, ages)


def _reaching(values: Floats, count: Floats, ages: Floats) -> Floats:
    """How many of the values are at least each of the rising ages."""
    reached = np.searchsorted(ages, values, side="right")
    return _from_the_end(np.bincount(reached, count, len(ages) + 1).astype(float))[1:]


def _product(time: Floats, at_risk: Floats, failures: Floats, confidence: float) -> Survival:
    """Greenwood's variance is applied to ln(−ln R), which keeps the bounds between 0 and 1.

    They are NaN once R is 0.
    """
    at_risk = np.maximum(at_risk, failures)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        log_survival = np.cumsum(np.log1p(-failures / at_risk))
        deviation = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures))))
        factor = np.exp(two_sided_z(confidence) * deviation / -log_survival)
        lower, upper = np.exp(log_survival * factor), np.exp(log_survival / factor)
    return Survival(time, at_risk, failures, np.exp(log_survival), lower, upper)


def _step_ages(data: Lifetimes, after: Floats) -> Floats:
    """The ends of the innermost intervals: the only ages at which the estimate can step."""
    opening = np.concatenate((after, data.time[~data.failed]))
    closing = data.time[data.failed]
    if data.entry is not None:
        closing = np.concatenate((closing, data.entry))
    closing = np.unique(closing)
    is_innermost = np.bincount(np.searchsorted(closing, opening, side="right"), None, len(closing))
    return np.asarray(closing[is_innermost[: len(closing)] > 0])


def _turnbull(data: Lifetimes, confidence: float) -> Survival:
    """Share each failure among the steps in its interval, as the estimate has it, and repeat."""
    until = data.time[data.failed]
    after = np.minimum(data.earliest[data.failed], np.nextafter(until, 0))
    ages = _step_ages(data, after)
    size = len(ages)
    first, beyond = (np.searchsorted(ages, ends, side="right") for ends in (after, until))
    if size > _MOST_STEPS:
        return _turnbull(_coarser(data, ages), confidence)
    spans, index = np.unique(first * (size + 1) + beyond, return_inverse=True)
    first, beyond = np.divmod(spans, size + 1)
    count = np.bincount(index, data.count[data.failed])
    others = _reaching(data.time[~data.failed], data.count[~data.failed], ages)
    others -= _not_yet_entered(data, ages)

    survival = np.linspace(1, 1 / (size + 1), size + 1)
    for _ in range(min(_MOST_ROUNDS, 200 + _MOST_WORK // len(count))):
        weight = count / np.maximum(survival[first] - survival[beyond], 1e-300)
        changes = np.bincount(first, weight, size + 1) - np.bincount(beyond, weight, size + 1)
        failures = np.maximum(np.cumsum(changes)[:-1] * -np.diff(survival), 0)
        at_risk = np.maximum(_from_the_end(failures) + others, failures)
        # Units that enter after all others have failed still need a share of their own.
        hazard = np.minimum(failures / np.maximum(at_risk, 1e-300), 1 - 1e-6)
        before, survival = survival, np.append(1, np.cumprod(1 - hazard))
        if np.abs(survival - before).max() < _TOLERANCE:
            break
    steps = failures > 1e-4
    found = _product(ages[steps], at_risk[steps], failures[steps], confidence)
    if (beyond - first == 1).all():
        return found
    # Greenwood's variance leaves out the doubt of the sharing.
    unknown = np.full(len(found.time), np.nan)
    return found._replace(lower=unknown, upper=unknown)


def _coarser(data: Lifetimes, ages: Floats) -> Lifetimes:
    """Round the ages to few enough values: outwards for a failure, and down for the rest."""
    grid = np.append(0, ages[np.linspace(0, len(ages) - 1, _MOST_STEPS - 1).astype(int)])
    grid = np.unique(np.append(grid, data.longest))

    def down(values: Floats) -> Floats:
        return np.asarray(grid[np.searchsorted(grid, values, side="right") - 1])

    time = np.where(data.failed, grid[np.searchsorted(grid, data.time)], down(data.time))
    last_good = down(np.minimum(data.earliest, np.nextafter(data.time, 0)))
    entry = None
    if data.entry is not None:
        entry = down(data.entry)
    return Lifetimes(time, data.failed, data.count, np.where(data.failed, last_good, time), entry)
