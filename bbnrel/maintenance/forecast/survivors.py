"""The failures to expect among units that are still running, from a Weibull fit to their lives."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats, Lifetimes, two_sided_z
from bbnrel.life.models import Weibull
from bbnrel.maintenance.counts import PRIOR_FAILURES, least_count

# Where the likelihood is weighed: standard errors of ln shape, and quantiles of the scale.
_SHAPE_STEPS = np.linspace(-7, 5, 73)
_SCALE_STEPS = (np.arange(40) + 0.5) / 40
# Bounds are worked out on this many groups of like age.
_AGE_GROUPS = 200
_LARGEST_POWER = 700.0


class Survivors(NamedTuple):
    """How many `units` have reached each `age`, in rising order."""

    age: Floats
    units: Floats

    @classmethod
    def of(cls, data: Lifetimes) -> Survivors:
        age, group = np.unique(data.time, return_inverse=True)
        return cls(age, np.bincount(group, data.count, len(age)).astype(float))

    def grouped(self) -> Survivors:
        if len(self.age) <= _AGE_GROUPS:
            return self
        edges = np.linspace(0, self.age[-1], _AGE_GROUPS)
        group = np.unique(np.searchsorted(edges, self.age), return_inverse=True)[1]
        units = np.bincount(group, self.units).astype(float)
        return Survivors(np.bincount(group, self.units * self.age) / units, units)


class Fits(NamedTuple):
    """Weibull laws that the lives allow, with weights that add up to 1.

    The cumulative hazard at the age t is exp(level) × (t / unit) ^ shape.
    """

    shape: Floats
    level: Floats
    weight: Floats
    unit: float

    @classmethod
    def best(cls, fit: Weibull) -> Fits:
        """The fit itself. With no failure its scale is infinite, and half a failure is assumed."""
        level = _Likelihood(fit.sample).peak(fit.shape)[0]
        return cls(np.array([fit.shape]), np.array([level]), np.ones(1), fit.sample.longest)

    def chances(self, age: Floats, horizon: float) -> Floats:
        """1 − R(age + horizon) / R(age): a line for each law, and a column for each age."""
        shape = self.shape[:, None]
        at_end = self.level[:, None] + shape * np.log((age + horizon) / self.unit)
        share = -np.expm1(-shape * np.log1p(horizon / age))
        return np.asarray(-np.expm1(-np.exp(np.minimum(at_end, _LARGEST_POWER)) * share))


def likely_fits(fit: Weibull) -> Fits:
    """Weigh laws by their likelihood, under a prior that is flat in ln shape and in the level."""
    from scipy.special import gammaincinv

    error = math.log(fit.shape_bounds[1] / fit.shape) / two_sided_z(fit.confidence)
    shapes = np.array([fit.shape])
    if error > 1e-9:
        shapes = fit.shape * np.exp(min(error, 2.0) * _SHAPE_STEPS)
    likelihood = _Likelihood(fit.sample)
    level, size, peak = np.array([likelihood.peak(shape) for shape in shapes.tolist()]).T
    # At one shape, exp(level) has a gamma law: exactly so if no failure was found at an inspection.
    levels = level[:, None] + np.log(gammaincinv(size[:, None], _SCALE_STEPS) / size[:, None])
    weight = np.exp(peak - peak.max()) / np.sqrt(size)
    kept, count = weight > 1e-7 * weight.max(), len(_SCALE_STEPS)
    weights = np.repeat(weight[kept] / weight[kept].sum() / count, count)
    return Fits(np.repeat(shapes[kept], count), levels[kept].ravel(), weights, fit.sample.longest)


class _Likelihood:
    """Of lives whose ages are fractions of the longest, so that no power of them overflows."""

    def __init__(self, data: Lifetimes) -> None:
        time = data.time / data.longest
        self.count, self.good = data.count, data.earliest / data.longest
        self.entry = np.zeros(len(time))
        if data.entry is not None:
            self.entry = data.entry / data.longest
        found = data.inspected
        timed = data.failed & ~found
        self.timed = float(data.count[timed].sum())
        if not data.failed.any():
            self.timed = PRIOR_FAILURES
        self.sum_of_logs = float(data.count[timed] @ np.log(time[timed]))
        self.spans, self.found = (self.good[found], time[found]), data.count[found]

    def peak(self, shape: float) -> tuple[float, float, float]:
        """The likeliest level at this shape, and the log likelihood's curvature and value there."""
        survived = max(float(self.count @ (self.good**shape - self.entry**shape)), 1e-300)
        spans = np.maximum(self.spans[1] ** shape - self.spans[0] ** shape, 1e-300)
        level = math.log((self.timed + self.found.sum()) / (survived + self.found @ spans / 2))
        for _ in range(100):
            hazard = np.clip(math.exp(level) * spans, 1e-300, _LARGEST_POWER)
            slope = hazard / np.expm1(hazard)
            exposure = math.exp(level) * survived
            curvature = max(exposure + float(self.found @ (slope * (slope + hazard - 1))), 0.05)
            step = (self.timed - exposure + float(self.found @ slope)) / curvature
            if abs(step) < 1e-8 or level > _LARGEST_POWER:
                break
            level += max(-1.0, min(step, 1.0))
        value = self.timed * (level + math.log(shape)) + shape * self.sum_of_logs - exposure
        return level, curvature, value + float(self.found @ np.log(-np.expm1(-hazard)))


def bounds(fits: Fits, survivors: Survivors, horizon: float, level: float) -> tuple[int, int]:
    """Bounds on the failures, for the chance in them and for the error of the fit together."""
    from scipy.special import betainc

    age, units = survivors.grouped()
    chances = fits.chances(age, horizon)
    # Under one law the count is taken as binomial, with the right mean and variance.
    mean = np.maximum(chances @ units, 1e-150)
    chance = np.clip(chances**2 @ units / mean, 1e-150, 1)
    trials = np.minimum(mean / chance, units.sum())

    def above(count: float) -> float:
        may = trials > count + 1e-9
        return float(fits.weight[may] @ betainc(count + 1, trials[may] - count, chance[may]))

    tail = (1 - level) / 2
    most = np.array([1 - tail, tail])
    guess = np.full(2, math.ceil(fits.weight @ mean), float)
    lower, upper = least_count(lambda counts: np.array([*map(above, counts)]) <= most, guess)
    return int(lower), int(upper)
