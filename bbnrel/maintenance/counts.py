"""Random counts of failures or demands: Poisson, or negative binomial where they vary more."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Flags, Floats
from bbnrel.results.columns import Indices

# Jeffreys' prior for a rate is worth half a failure. With it, no failure is not a rate of zero.
PRIOR_FAILURES = 0.5


class Counts(NamedTuple):
    """Counts whose variance is mean + mean² / size. An infinite `size` makes one Poisson."""

    mean: Floats
    size: Floats

    @classmethod
    def poisson(cls, mean: Floats) -> Counts:
        return cls(mean, np.full(mean.shape, np.inf))

    @property
    def variance(self) -> Floats:
        return self.mean + self.mean**2 / self.size

    def take(self, which: Indices | Flags) -> Counts:
        return Counts(self.mean[which], self.size[which])

    def above(self, count: Floats) -> Floats:
        """P(X > count), which keeps its digits far out in the tail."""
        from scipy.special import betainc, gammainc

        chance = np.ones(self.mean.shape)
        plain = (count >= 0) & np.isinf(self.size)
        chance[plain] = gammainc(count[plain] + 1, self.mean[plain])
        mixed = (count >= 0) & ~plain
        mean, size = self.take(mixed)
        chance[mixed] = betainc(count[mixed] + 1, size, mean / (mean + size))
        return chance

    def excess(self, count: Floats) -> Floats:
        """E[max(X − count, 0)]."""
        # Weighting each value by itself gives the same law with a size one larger, shifted by one.
        weighted = Counts(self.mean * (1 + 1 / self.size), self.size + 1)
        return np.maximum(self.mean * weighted.above(count - 1) - count * self.above(count), 0)

    def exceeded(self, chance: float) -> Floats:
        """The least count that is exceeded with no more than this chance."""
        guess = np.ceil(self.mean + 3 * np.sqrt(self.variance))
        return least_count(lambda count: self.above(count) <= chance, guess)

    def bounds(self, level: float) -> tuple[Floats, Floats]:
        """Whole numbers that hold the count with at least this chance, the tails being equal."""
        tail = (1 - level) / 2
        return self.exceeded(1 - tail), self.exceeded(tail)


def least_count(is_enough: Callable[[Floats], Flags], guess: Floats) -> Floats:
    """For each element, the least whole number from 0 up that is enough, by bisection."""
    low, high = np.full(guess.shape, -1.0), guess.copy()
    while (short := ~is_enough(high) & np.isfinite(high)).any():
        low[short] = high[short]
        high[short] = 2 * high[short] + 1
    while True:
        middle = np.floor((low + high) / 2)
        unsettled = (low < middle) & (middle < high)
        if not unsettled.any():
            return high
        enough = is_enough(middle)
        high = np.where(unsettled & enough, middle, high)
        low = np.where(unsettled & ~enough, middle, low)
