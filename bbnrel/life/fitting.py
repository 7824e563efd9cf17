"""Maximum-likelihood fits to lifetimes with suspensions and counts."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.life.lifetimes import Floats, Lifetimes, also_times, check_confidence, lifetimes
from bbnrel.life.models import LOG_ROOT_TWO_PI, Exponential, Lognormal, Weibull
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
        terms *= weight
        total = float(terms.sum())
        terms *= x
        mean = float(terms.sum()) / total
        terms *= x
        variance = max(float(terms.sum()) / total - mean * mean, 0.0)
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
    """Whether a two-parameter likelihood has a maximum: a failure must precede the last time."""
    failures = data.time[data.failed]
    return bool(failures.size and failures.min() < data.time.max() * (1 - _SAME_TIME))


@also_times
def fit_weibull(
    time: ArrayLike,
    failed: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    confidence: float = 0.95,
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

    Returns
    -------
    Weibull or None
        None where no estimate exists: with no failures, or with none before the last time.

    Raises
    ------
    InputError
        If a time or a count is not a positive number, or the lengths differ.

    References
    ----------
    Cohen, A. C. (1965). Maximum likelihood estimation in the Weibull distribution based on
    complete and on censored samples. Technometrics 7(4), 579-588.

    Examples
    --------
    >>> from bbnrel.life import fit_weibull
    >>> fit = fit_weibull([120, 340, 410, 900], failed=[True, True, True, False])
    >>> round(fit.shape, 2), round(fit.scale)
    (1.22, 585)
    """
    check_confidence(confidence)
    return weibull(lifetimes(time, failed, count), confidence)


def weibull(data: Lifetimes, confidence: float) -> Weibull | None:
    if not has_estimate(data):
        return None
    x = np.log(data.time)
    top = float(x.max())
    x -= top
    failing = data.count * data.failed
    n = float(failing.sum())
    failure_mean = float((failing * x).sum()) / n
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


def exponential(data: Lifetimes, confidence: float) -> Exponential | None:
    n = data.failures
    if not n:
        return None
    exposure = float((data.time * data.count).sum())
    lower, upper, _ = rate_bounds(n, exposure, confidence, ends_in_failure=bool(data.failed.all()))
    location = math.log(exposure / n)
    bounds = float(lower), float(upper)
    return Exponential(location, 1.0, (1 / n, 0.0, 0.0), -n * (location + 1), confidence, bounds)


def lognormal(data: Lifetimes, confidence: float) -> Lognormal | None:
    """Climb in a = μ/σ and b = 1/σ, where the likelihood is concave and so has one peak."""
    if not has_estimate(data):
        return None
    logs = np.log(data.time)
    failing = data.count * data.failed
    centre = float(np.average(logs, weights=failing))
    # Suspensions long before the failures say nothing of the spread, so they do not set the unit.
    unit = float(logs.max() - logs[data.failed].min())
    likelihood = _NormalLikelihood((logs - centre) / unit, data)
    point = np.array([0.0, 1.0])
    value, gradient, information = likelihood(point)
    for _ in range(500):
        step = np.linalg.lstsq(information, gradient, rcond=1e-15)[0]
        if step @ gradient < 1e-22 * data.failures:
            break
        floor = value - 1e-13 * abs(value)
        while True:
            trial = point + step
            if trial[1] > 0:
                value, gradient, information = likelihood(trial)
                if not value < floor:
                    break
            step /= 2
        point = trial
    a, b = point.tolist()
    jacobian = np.array([[unit / b, -unit * a / b**2], [0.0, -1 / b]])
    (of_mu, between), (_, of_sigma) = (jacobian @ np.linalg.pinv(information) @ jacobian.T).tolist()
    value -= data.failures * (math.log(unit) + LOG_ROOT_TWO_PI + centre)
    return Lognormal(centre + unit * a / b, unit / b, (of_mu, between, of_sigma), value, confidence)


class _NormalLikelihood:
    """The log likelihood of z = b·y − a being standard normal, its gradient and information."""

    def __init__(self, y: Floats, data: Lifetimes) -> None:
        self.y, self.failed, self.count = y, data.failed, data.count
        self.failures = data.failures

    def __call__(self, point: Floats) -> tuple[float, Floats, Floats]:
        from scipy.special import erfcx, log_ndtr

        a, b = point.tolist()
        y, n, suspended = self.y, self.failures, ~self.failed
        z = b * y - a
        value, slope, curvature = -z * z / 2, z.copy(), np.ones_like(z)
        beyond = z[suspended]
        hazard = math.sqrt(2 / math.pi) / erfcx(beyond / math.sqrt(2))
        value[suspended] = log_ndtr(-beyond)
        slope[suspended] = hazard
        curvature[suspended] = np.clip(hazard * (hazard - beyond), 0, 1)
        slope *= self.count
        curvature *= self.count
        cross = -(curvature * y).sum()
        return (
            float((value * self.count).sum()) + n * math.log(b),
            np.array([slope.sum(), n / b - (slope * y).sum()]),
            np.array([[curvature.sum(), cross], [cross, (curvature * y * y).sum() + n / b**2]]),
        )
