"""The likelihood of lives of every kind, for a distribution of location and spread in ln t."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Flags, Floats, Lifetimes

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)

_MOST_STEPS = 500
# A climb that passes this spread of ln t is on a likelihood that rises without end.
_WIDEST_SPREAD = 1e4
# The chance of a narrow interval is a small difference, and its logarithm may be off by so much.
_ROUNDING_OF_INTERVAL = 1e-8

_Three = tuple[Floats, Floats, Floats]


class Standard(NamedTuple):
    """A distribution of z = (ln t − location) / spread.

    `density` gives ln f with its first and second derivative. `survival` gives ln R, the hazard h,
    and the derivative of ln h.
    """

    density: Callable[[Floats], _Three]
    survival: Callable[[Floats], _Three]


def _extreme_density(z: Floats) -> _Three:
    hazard = np.exp(z)
    return z - hazard, 1 - hazard, -hazard


def _extreme_survival(z: Floats) -> _Three:
    hazard = np.exp(z)
    return -hazard, hazard, np.ones_like(z)


def _normal_density(z: Floats) -> _Three:
    return -z * z / 2 - LOG_ROOT_TWO_PI, -z, -np.ones_like(z)


def _normal_survival(z: Floats) -> _Three:
    from scipy.special import erfcx, log_ndtr

    hazard = math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))
    return log_ndtr(-z), hazard, np.clip(hazard - z, 0, 1 / np.maximum(hazard, 1e-300))


EXTREME_VALUE = Standard(_extreme_density, _extreme_survival)
NORMAL = Standard(_normal_density, _normal_survival)


class Peak(NamedTuple):
    """The estimate, in the order in which a `Fit` takes it."""

    location: float
    spread: float
    covariance: tuple[float, float, float]
    log_likelihood: float


class _Ages(NamedTuple):
    """Logarithms of ages, centred and scaled, with their weights."""

    y: Floats
    weight: Floats

    def slope(self, first: Floats) -> Floats:
        """Turn the derivatives by z into the gradient by a and b."""
        weighted = first * self.weight
        return np.array([-weighted.sum(), weighted @ self.y])

    def curvature(self, second: Floats) -> Floats:
        weighted = second * self.weight
        lever = weighted * self.y
        return np.array([[weighted.sum(), -lever.sum()], [-lever.sum(), lever @ self.y]])


class Likelihood:
    """ln L in a and b, where z = b·y − a. Without late entry it is concave, and so has one peak."""

    def __init__(self, data: Lifetimes, standard: Standard) -> None:
        self.standard = standard
        logs, lower, inspected = np.log(data.time), data.earliest, data.inspected
        self.centre = float(np.average(logs, weights=data.count * data.failed))
        # Suspensions long before the failures say nothing of the spread, so they set no unit.
        seen_good = inspected & (lower > 0)
        first = min(data.time[data.failed].min(), lower[seen_good].min(initial=math.inf))
        self.unit = float(logs.max() - math.log(first)) or 1.0

        def ages(values: Floats, among: Flags) -> _Ages:
            return _Ages((np.log(values[among]) - self.centre) / self.unit, data.count[among])

        exact = data.failed & ~inspected
        self.exact = ages(data.time, exact)
        self.failures = float(self.exact.weight.sum())
        self.constant = -self.failures * math.log(self.unit) - float(
            logs[exact] @ self.exact.weight
        )
        self.outlived = ages(data.time, ~data.failed)
        if data.entry is not None:
            # Dividing by R(entry) is a suspension of negative weight.
            entered = ages(data.entry, data.entry > 0)
            y = np.concatenate((self.outlived.y, entered.y))
            self.outlived = _Ages(y, np.concatenate((self.outlived.weight, -entered.weight)))
        self.found = ages(data.time, inspected)
        self.was_seen_good = seen_good[inspected]
        self.good = ages(np.where(seen_good, lower, data.time), inspected)

    def __call__(self, point: Floats) -> tuple[float, Floats, Floats]:
        """The value, the gradient and the observed information."""
        a, b = point.tolist()
        exact, outlived = self.exact, self.outlived
        log_density, first, second = self.standard.density(b * exact.y - a)
        value = float(log_density @ exact.weight) + self.failures * math.log(b)
        gradient, curvature = exact.slope(first), exact.curvature(second)
        gradient[1] += self.failures / b
        curvature[1, 1] -= self.failures / b**2
        if len(outlived.y):
            log_survival, hazard, growth = self.standard.survival(b * outlived.y - a)
            value += float(log_survival @ outlived.weight)
            gradient -= outlived.slope(hazard)
            curvature -= outlived.curvature(hazard * growth)
        if len(self.found.y):
            more = self._intervals(a, b)
            value, gradient, curvature = value + more[0], gradient + more[1], curvature + more[2]
        return value, gradient, -curvature

    def _intervals(self, a: float, b: float) -> tuple[float, Floats, Floats]:
        """ln(R(last good) − R(found)), taken as ln R(last good) + ln(1 − their ratio)."""
        good, found = self.good, self.found
        log_good, hazard_good, growth_good = self.standard.survival(b * good.y - a)
        log_good = np.where(self.was_seen_good, log_good, 0.0)
        hazard_good = np.where(self.was_seen_good, hazard_good, 0.0)
        log_found, hazard_found, growth_found = self.standard.survival(b * found.y - a)
        log_ratio = log_found - log_good
        share = -np.expm1(log_ratio)
        # The density at each end, over the chance of the interval.
        at_good, at_found = hazard_good / share, hazard_found * np.exp(log_ratio) / share
        by_a, by_b = at_good - at_found, at_found * found.y - at_good * good.y
        scores = np.array([by_a, by_b])
        curvature = found.curvature(at_found * (growth_found - hazard_found))
        curvature -= good.curvature(at_good * (growth_good - hazard_good))
        curvature -= (scores * found.weight) @ scores.T
        return float((log_good + np.log(share)) @ found.weight), scores @ found.weight, curvature


def climb(data: Lifetimes, standard: Standard) -> Peak | None:
    """Find the maximum by Newton's method; None if the likelihood has none."""
    likelihood = Likelihood(data, standard)
    return _climb(likelihood, np.array([0.0, 1.0]), free=2)


def climb_with_spread(data: Lifetimes, spread: float, location: float) -> Peak | None:
    """The same for a Weibull distribution of known shape, from a first guess of the location."""
    likelihood = Likelihood(data, EXTREME_VALUE)
    start = np.array([location - likelihood.centre, likelihood.unit]) / spread
    return _climb(likelihood, start, free=1)


def _climb(likelihood: Likelihood, point: Floats, *, free: int) -> Peak | None:
    """Only the first `free` of a and b move."""
    inspected = float(likelihood.found.weight.sum())
    failures = likelihood.failures + inspected
    with np.errstate(all="ignore"):
        value, gradient, information = likelihood(point)
        for _ in range(_MOST_STEPS):
            if not np.isfinite(information).all() or point[1] * _WIDEST_SPREAD < likelihood.unit:
                return None
            sizes, axes = np.linalg.eigh(information[:free, :free])
            # Where late entry bends the surface upwards, the step must still lead uphill.
            bends = np.maximum(np.abs(sizes), max(1e-15 * np.abs(sizes).max(), 1e-300))
            step = np.zeros(2)
            step[:free] = axes @ (gradient[:free] @ axes / bends)
            gain = float(step @ gradient)
            if gain < 1e-22 * failures:
                break
            floor = value - 1e-13 * abs(value) - _ROUNDING_OF_INTERVAL * inspected
            while np.isfinite(step).all():
                trial = point + step
                if trial[1] > 0:
                    value, gradient, information = likelihood(trial)
                    if value >= floor and np.isfinite(information).all():
                        break
                step /= 2
            point = point + step
            # Rounding in narrow intervals keeps the gradient from reaching zero.
            if gain < 1e-14 * failures:
                break
        else:
            return None
    if not np.isfinite(point).all() or sizes.min() <= 0:
        return None
    return _peak(likelihood, point, value, information[:free, :free])


def _peak(likelihood: Likelihood, point: Floats, value: float, information: Floats) -> Peak:
    (a, b), unit = point.tolist(), likelihood.unit
    jacobian = np.array([[unit / b, -unit * a / b**2], [0.0, -1 / b]])[:, : len(information)]
    covariance = jacobian @ np.linalg.pinv(information) @ jacobian.T
    (of_location, between), (_, of_spread) = covariance.tolist()
    return Peak(
        likelihood.centre + unit * a / b,
        unit / b,
        (of_location, between, of_spread),
        value + likelihood.constant,
    )
