"""A chain's path through time and into the long run, with its proof tests if it has them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from bbnrel.markov.chain import Chain, Sparse, Vector
from bbnrel.markov.elimination import off_diagonal
from bbnrel.markov.longrun import limit
from bbnrel.markov.transient import Step, span_matrices, stepper, stochastic


class LongRun(NamedTuple):
    """The share of time in each state, and the passages from up to down in a unit of time."""

    probabilities: Vector
    frequency: float


def long_run(chain: Chain) -> LongRun:
    """The limit; with proof tests, the mean over a test interval once the cycle has settled."""
    ups, at_tests = chain.ups, 0.0
    if chain.test is None:
        shares = limit(chain.rates, chain.start).probabilities
    else:
        end, mean = span_matrices(chain.rates, chain.interval)
        after_test = limit(off_diagonal(end @ chain.test), chain.start).probabilities
        shares = after_test @ mean
        at_tests = ((after_test @ end)[:ups] @ chain.test[:ups, ups:]).sum() / chain.interval
    return LongRun(shares, float((shares[:ups] @ chain.rates[:ups, ups:]).sum() + at_tests))


def mean_time_to_failure(chain: Chain) -> float:
    """The mean time until a down state is first entered; infinite if it may never be."""
    chain = chain.until_failure()
    if chain.test is None:
        links, up_time = chain.rates, np.ones(chain.ups)
    else:
        end, mean = span_matrices(chain.rates, chain.interval)
        links = off_diagonal(end @ chain.test)
        up_time = chain.interval * mean[:-1, :-1].sum(axis=1)
    found = limit(links, chain.start)
    if found.closed[:-1].any():
        return math.inf
    return float(found.occupancy[:-1] @ up_time)


class Trajectory:
    """Follows a chain forward from time 0. At the time of a test, it stands just before it."""

    def __init__(self, chain: Chain, *, repeats: int = 1) -> None:
        self.chain = chain
        self.time = 0.0
        self.now = chain.start
        self._tests = 0
        self._repeats = repeats
        self._stepper = lru_cache(maxsize=2)(self._new_stepper)

    def _new_stepper(self, span: float) -> Step:
        return stepper(self.chain.rates, span, self.chain.ups, self._repeats)

    def advance(self, time: float) -> Vector:
        """Move on to `time`, and give the time spent in each state on the way."""
        spent = np.zeros(len(self.now))
        if self.chain.test is not None:
            interval = self.chain.interval
            # 0.3 / 0.1 is not quite 3, but the user means the time of the third test.
            due = max(0, math.ceil(time / interval * (1 - 1e-14)) - 1)
            if due > self._tests:
                spent += self._drift((self._tests + 1) * interval)
                self.now = self.now @ self.chain.test
                whole = due - self._tests - 1
                if whole:
                    spent += self._cycles(whole, self.chain.test)
                self._tests, self.time = due, due * interval
        return spent + self._drift(time)

    def _drift(self, time: float) -> Vector:
        # After very many tests, the difference of two times is mostly rounding error.
        span = min(max(time - self.time, 0.0), self.chain.interval)
        # Rounded, so that equal steps along a curve share one stepper.
        digits = 15
        if self._repeats > 1:
            digits = 11
        span = float(f"{span:.{digits}e}")
        self.now, mean = self._stepper(span)(self.now)
        self.time = time
        return span * mean

    def _cycles(self, count: int, test: Sparse) -> Vector:
        """Pass whole test intervals, by doubling."""
        spent = np.zeros(len(self.now))
        for digit, (cycle, times) in zip(
            reversed(f"{count:b}"), self._doublings(test), strict=False
        ):
            if digit == "1":
                spent += self.now @ times
                self.now = self.now @ cycle
        return spent

    @cached_property
    def _interval_matrices(self) -> tuple[Vector, Vector]:
        return span_matrices(self.chain.rates, self.chain.interval)

    def _doublings(self, test: Sparse) -> Iterator[tuple[Vector, Vector]]:
        end, mean = self._interval_matrices
        cycle, times = end @ test, self.chain.interval * mean
        while True:
            yield cycle, times
            cycle, times = stochastic(cycle @ cycle), times + cycle @ times
