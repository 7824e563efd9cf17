"""Maximum-likelihood fits to lifetimes of every kind."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.life.lifetimes import (
    Floats,
    Lifetimes,
    also_times,
    check_confidence,
    check_shape,
    checked_ages,
    exp,
    lifetimes,
    two_sided_z,
)
from bbnrel.life.likelihood import EXTREME_VALUE, NORMAL, Peak, climb, climb_with_spread
from bbnrel.life.models import Exponential, KnownShape, Lognormal, Weibull
from bbnrel.life.rates import rate_bounds

# Times closer than this, relatively, differ by rounding alone.
_SAME_TIME = 1e-12


class Profile(NamedTuple):
    """The root of the profile likelihood, with the moments of x under the weights w·exp(βx)."""

    shape: float
    total: float
    mean: float
    variance: float


def solve_profile(x: Floats, weight: Floats, failure_mean: float) -> Profile:
    """Find the β at which Σ w·x·exp(βx) / Σ w·exp(βx) − 1/β equals `failure_mean`.

    x holds log times less their largest, so that nothing overflows, and `failure_mean` < 0 is
    their mean over the failures. The left side rises with β: the root is unique, and Newton's
    steps in ln β are kept inside a bracket. The Weibull and Crow-AMSAA shapes both solve it.
    """
    low, high = -1 / failure_mean, math.inf
    shape = 2 * low
    terms = np.empty_like(x)
    while True:
        np.exp(np.multiply(x, shape, out=terms), out=terms)
        total = float(terms.dot(weight))
        terms *= x
        mean = float(terms.dot(weight)) / total
        terms *= x
        variance = max(float(terms.dot(weight)) / total - mean * mean, 0.0)
        excess = mean - 1 / shape - failure_mean
        step = -excess / (shape * variance + 1 / shape)
        if excess > 0:
            high = shape
        else:
            low = shape
        if abs(step) < 1e-12 or high - low < 1e-13 * low:
            return Profile(shape, total, mean, variance)
        shape *= math.exp(max(-2.0, min(step, 2.0)))
        if not low * (1 - 1e-14) <= shape < high:
            shape = math.sqrt(low * high)


def has_estimate(data: Lifetimes) -> bool:
    """Whether a failure precedes an age that some unit reached, as a maximum needs."""
    failures = data.time[data.failed]
    return bool(failures.size and failures.min() < data.earliest.max() * (1 - _SAME_TIME))


def why_no_estimate(data: Lifetimes) -> str:
    if not data.failures:
        return "there are no failures"
    if has_estimate(data):
        return "the failures thin out with age faster than any Weibull distribution allows"
    if data.last_good is not None:
        return "the inspections allow all units to have had one life, and so show no spread"
    if data.failures == 1:
        return "the only failure is the last time, so the likelihood has no maximum"
    return "all failures are at the last time, so the likelihood has no maximum"


@also_times
def fit_weibull(
    time: ArrayLike,
    failed: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    confidence: float = 0.95,
    last_good: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    shape: float | None = None,
) -> Weibull | None:
    """Fit a two-parameter Weibull distribution to arrays, by maximum likelihood.

    Parameters
    ----------
    time : array_like
        Each unit's age at its failure or suspension, in any one unit. Also taken as `times`.
    failed : array_like of bool, optional
        False for a suspension. By default every unit failed.
    count : array_like, optional
        How many units share each time; 1 by default.
    confidence : float
        The level of the two-sided bounds.
    last_good : array_like, optional
        For a failure that an inspection found at `time`, the age at the inspection before: 0 if
        there was none, and NaN if `time` is exact.
    entry : array_like, optional
        The age from which each unit was watched, where those that failed earlier are unknown.
    shape : float, optional
        A known shape, so that only the scale is fitted. With no failure the scale is infinite,
        and its lower bound is one-sided.

    Returns
    -------
    Weibull or None
        None where no estimate exists: with no failures, or with none before the last time.

    Raises
    ------
    InputError
        If a time or a count is not a positive number, the lengths differ, or `last_good` or
        `entry` is after the time.

    References
    ----------
    Cohen, A. C. (1965). Maximum likelihood estimation in the Weibull distribution based on
    complete and on censored samples. Technometrics 7(4), 579-588.

    Nelson, W. (1985). Weibull analysis of reliability data with few or no failures. Journal of
    Quality Technology 17(3), 140-146.

    Examples
    --------
    >>> from bbnrel.life import fit_weibull
    >>> fit = fit_weibull([120, 340, 410, 900], failed=[True, True, True, False])
    >>> round(fit.shape, 2), round(fit.scale)
    (1.22, 585)
    >>> found = fit_weibull(
    ...     [500, 1000, 1500, 1500], [1, 1, 1, 0], [6, 4, 3, 7], last_good=[0, 500, 1000, 1500]
    ... )
    >>> round(found.shape, 3)
    0.986
    """
    check_confidence(confidence)
    check_shape(shape)
    data = lifetimes(time, failed, count)
    if last_good is not None or entry is not None:
        data = checked_ages(data, last_good, entry)
    return weibull(data, confidence, shape=shape)


def weibull(data: Lifetimes, confidence: float, *, shape: float | None = None) -> Weibull | None:
    if shape is not None:
        return _with_shape(data, confidence, shape)
    if not has_estimate(data):
        return None
    if data.is_plain:
        return _by_profile(data, confidence)
    peak = climb(data, EXTREME_VALUE)
    if peak is None:
        return None
    return Weibull(*peak, confidence, data)


def _by_profile(data: Lifetimes, confidence: float) -> Weibull:
    x = np.log(data.time)
    top = float(x.max())
    x -= top
    failing = data.count * data.failed
    n = float(failing.sum())
    failure_mean = float(failing.dot(x)) / n
    shape, total, mean, variance = solve_profile(x, data.count, failure_mean)
    offset = math.log(total / n) / shape
    log_likelihood = n * (
        math.log(shape) + shape * (failure_mean - offset) - failure_mean - top - 1
    )
    # The inverse of the observed information, which has a closed form at the maximum.
    of_spread = 1 / (n * (1 + shape**2 * variance))
    lever = mean - offset
    covariance = (1 / (n * shape**2) + lever**2 * of_spread, -lever * of_spread, of_spread)
    return Weibull(top + offset, 1 / shape, covariance, log_likelihood, confidence, data)


def _with_shape(data: Lifetimes, confidence: float, shape: float) -> KnownShape | None:
    """t ^ shape is exponential, so the scale and its chi-square bounds have closed forms."""
    if not data.earliest.any():
        return None
    n, top = data.failures, math.log(data.longest)
    powers = (data.time / data.longest) ** shape
    if data.entry is not None:
        powers -= (data.entry / data.longest) ** shape
    exposure = float(powers @ data.count)

    def location(failures: float) -> float:
        if not failures:
            return math.inf
        return top + math.log(exposure / failures) / shape

    if data.last_good is not None:
        peak = climb_with_spread(data, 1 / shape, location(n))
        if peak is None:
            return None
        margin = two_sided_z(confidence) * math.sqrt(peak.covariance[0])
        bounds = peak.location - margin, peak.location + margin
    elif n:
        logs = np.log(data.time[data.failed]) - location(n)
        value = n * (math.log(shape) - location(n) - 1)
        value += (shape - 1) * float(logs @ data.count[data.failed])
        peak = Peak(location(n), 1 / shape, (1 / (n * shape**2), 0.0, 0.0), value)
        fewest, most, _ = rate_bounds(n, 1, confidence, ends_in_failure=bool(data.failed.all()))
        bounds = location(float(most)), location(float(fewest))
    else:
        peak = Peak(math.inf, 1 / shape, (math.inf, 0.0, 0.0), 0.0)
        bounds = location(-math.log1p(-confidence)), math.inf
    return KnownShape(*peak, confidence, data, shape, bounds)


def exponential(data: Lifetimes, confidence: float) -> Exponential | None:
    if not data.failures:
        return None
    fit = _with_shape(data, confidence, 1.0)
    if fit is None:
        return None
    bounds = exp(-fit.location_bounds[1]), exp(-fit.location_bounds[0])
    return Exponential(fit._location, 1.0, fit._covariance, fit.log_likelihood, confidence, bounds)


def lognormal(data: Lifetimes, confidence: float) -> Lognormal | None:
    if not has_estimate(data):
        return None
    peak = climb(data, NORMAL)
    if peak is None:
        return None
    return Lognormal(*peak, confidence)
