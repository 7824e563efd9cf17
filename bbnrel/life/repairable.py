"""Assets that are repaired and fail again: is the rate of failures changing with age?"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbnrel.life.fitting import solve_profile
from bbnrel.life.lifetimes import Bounds, Flags, Floats, Lifetimes, exp, log_bounds

# With fewer, the normal approximation behind the Laplace test is poor.
FEWEST_FOR_TREND = 4


@dataclass(frozen=True, eq=False)
class Histories:
    """`count` failures at each cumulative `age` of an `asset`, in order of asset and age.

    Asset i was watched from age 0 to `end[i]`; `ends_in_failure[i]` says that watching stopped
    because of its last failure.
    """

    asset: NDArray[np.intp]
    age: Floats
    count: Floats
    end: Floats
    ends_in_failure: Flags

    @property
    def failures(self) -> int:
        return round(float(self.count.sum()))

    def gaps(self) -> Lifetimes:
        """The times between failures, with each asset's last stretch as a suspension."""
        between = np.diff(self.age, prepend=0.0)
        first = np.diff(self.asset, prepend=-1) != 0
        between[first] = self.age[first]
        last = np.zeros_like(self.end)
        np.maximum.at(last, self.asset, self.age)
        lives = between[between > 0]
        # Many assets may be watched for the same time, and one entry then stands for them all.
        rests, copies = np.unique((self.end - last)[self.end > last], return_counts=True)
        count = np.concatenate((np.ones(len(lives)), copies.astype(float)))
        return Lifetimes(np.concatenate((lives, rests)), np.arange(len(count)) < len(lives), count)

    def mean_cumulative(self) -> tuple[Floats, Floats]:
        """Nelson's estimate of the failures per asset up to each age."""
        ages, index = np.unique(self.age, return_inverse=True)
        watched = len(self.end) - np.searchsorted(np.sort(self.end), ages)
        return ages, np.cumsum(np.bincount(index, self.count, len(ages)) / watched)


@dataclass(frozen=True)
class Laplace:
    """The trend test: `u` is standard normal at a steady rate, and positive at a rising one.

    `trend` is "worsening", "improving", "none", or "unknown" where there are too few failures.
    """

    u: float
    p_value: float
    trend: str

    @property
    def shows_trend(self) -> bool:
        return self.trend in ("worsening", "improving")


@dataclass(frozen=True)
class CrowAmsaa:
    """The power-law process, in which an asset has `lambda_` · t ^ `beta` failures by age t."""

    beta: float
    beta_bounds: Bounds
    scale: float

    @property
    def lambda_(self) -> float:
        return exp(-self.beta * math.log(self.scale))

    def failures(self, age: ArrayLike) -> Floats:
        """The expected number of failures of one asset up to this age."""
        return np.asarray((np.asarray(age, dtype=float) / self.scale) ** self.beta)

    def rate(self, age: float) -> float:
        """The rate of failures at this age."""
        return self.beta * float(self.failures(age)) / age


def laplace(histories: Histories, confidence: float) -> Laplace | None:
    """The test pooled over the assets: U = Σ (t − T/2) / √(Σ T²/12)."""
    n, excess, variance = _sums(histories).sum(axis=0).tolist()
    return _laplace(n, excess, variance, confidence)


def laplace_by_asset(histories: Histories, confidence: float) -> list[Laplace | None]:
    return [_laplace(n, off, square, confidence) for n, off, square in _sums(histories).tolist()]


def _sums(histories: Histories) -> Floats:
    """A row to an asset. A failure that ended the watch is no free observation, and is left out."""
    size, end = len(histories.end), histories.end
    closing = np.where(histories.ends_in_failure, 1.0, 0.0)
    n = np.bincount(histories.asset, histories.count, size) - closing
    ages = np.bincount(histories.asset, histories.age * histories.count, size)
    excess = ages - end * closing - n * end / 2
    return np.column_stack((n, excess, n * end**2 / 12))


def _laplace(n: float, excess: float, variance: float, confidence: float) -> Laplace | None:
    if variance <= 0:
        return None
    u = excess / math.sqrt(variance)
    p_value = math.erfc(abs(u) / math.sqrt(2))
    if n < FEWEST_FOR_TREND:
        return Laplace(u, p_value, "unknown")
    if p_value >= 1 - confidence:
        return Laplace(u, p_value, "none")
    if u > 0:
        return Laplace(u, p_value, "worsening")
    return Laplace(u, p_value, "improving")


def crow_amsaa(histories: Histories, confidence: float) -> CrowAmsaa | None:
    """The uncorrected maximum-likelihood fit; None if no failure precedes the longest watch."""
    n = histories.failures
    if not n:
        return None
    ends = np.log(histories.end[histories.end > 0])
    top = float(ends.max())
    failure_mean = float(np.average(np.log(histories.age) - top, weights=histories.count))
    if failure_mean > -1e-12:
        return None
    beta, total, _, variance = solve_profile(ends - top, np.ones_like(ends), failure_mean)
    bounds = log_bounds(math.log(beta), 1 / (n * (1 + beta**2 * variance)), confidence)
    return CrowAmsaa(beta, bounds, exp(top + math.log(total / n) / beta))
