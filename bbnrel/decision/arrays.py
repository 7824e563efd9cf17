"""Hazards and grouped sums. Functions work on the last axis, so batches come free."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# A sure event's hazard. Its probability rounds to exactly 1, and differences stay finite.
SURE = 50.0
# Figures this close, in proportion, are a tie; so are a cost and a budget.
TIE = 1e-12
# Batches are cut to about this many numbers, which keeps their arrays in the cache.
BATCH_NUMBERS = 250_000


def mask(size: int, indices: Sequence[int] | Indices) -> Mask:
    chosen = np.zeros(size, bool)
    chosen[np.asarray(indices, np.intp)] = True
    return chosen


def hazard(chance: ArrayLike) -> Floats:
    """−log(1 − p): the hazards of independent events add up under an OR."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.minimum(-np.log1p(-np.minimum(chance, 1.0)), SURE))


def probability(total: ArrayLike) -> Floats:
    """The probability that a hazard stands for."""
    return np.asarray(-np.expm1(-np.maximum(total, 0.0)))


def drop(total: ArrayLike, gain: ArrayLike) -> Floats:
    """How far the probability falls when `gain` comes off the hazard `total`."""
    after = np.maximum(np.subtract(total, gain), 0.0)
    return np.asarray(np.sign(gain) * np.exp(-np.minimum(after, total)) * probability(np.abs(gain)))


def ratio(part: ArrayLike, whole: ArrayLike, otherwise: float) -> Floats:
    """part / whole, or `otherwise` where the whole is 0."""
    usable = np.greater(whole, 0)
    return np.where(usable, np.divide(part, np.where(usable, whole, 1.0)), otherwise)


class Groups:
    """Items that share a key. `keys` are the distinct keys, rising; `of` is each item's group."""

    def __init__(self, keys: ArrayLike) -> None:
        self.keys, self.of, sizes = np.unique(
            np.asarray(keys, np.intp), return_inverse=True, return_counts=True
        )
        self._order = np.argsort(self.of, kind="stable")
        self._ends = np.cumsum(sizes)
        self._starts = self._ends - sizes

    def __len__(self) -> int:
        return len(self.keys)

    def members(self, group: int | np.intp) -> Indices:
        return self._order[self._starts[group] : self._ends[group]]

    def sum(self, values: Floats) -> Floats:
        return np.add.reduceat(values.take(self._order, axis=-1), self._starts, axis=-1)

    def min(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values.take(self._order, axis=-1), self._starts, axis=-1)

    def max(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values.take(self._order, axis=-1), self._starts, axis=-1)

    def argmin(self, values: Floats) -> Indices:
        """The first item of each group that holds its least value."""
        return np.asarray(np.lexsort((values, self.of))[self._starts])
