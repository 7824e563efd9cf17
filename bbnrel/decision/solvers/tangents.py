"""A model's tangents, as bounds on all that can still be bought in a branch of the search."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.decision.arrays import Floats, Indices, Mask
from bbnrel.decision.solvers.candidates import Candidates

_MOST_KEPT = 32
_PRICES = 16


class _Bound(NamedTuple):
    """At any price for the limits, what is left gains at most its surplus plus their worth.

    `surplus` has a line for each level of the search, and a column for each line of `prices`.
    """

    level: float
    weights: Floats
    prices: Floats
    surplus: Floats


class Tangents:
    """The tangents that were last of use. `groups` are the levels of the search."""

    def __init__(self, choice: Candidates, groups: Sequence[Indices]) -> None:
        self._choice = choice
        self._order = np.concatenate(groups)
        self._starts = np.cumsum([0, *map(len, groups[:-1])])
        self._bounds: dict[bytes, _Bound] = {}

    def __bool__(self) -> bool:
        return bool(self._bounds)

    def add(self, chosen: Mask) -> bool:
        """Take the tangent at this set. False if it is known, or the model has none."""
        choice, key = self._choice, chosen.tobytes()
        if key in self._bounds:
            return False
        tangent = choice.model.tangent(choice.whole(chosen[None])[0])
        if tangent is None:
            return False
        weights = tangent.weights[choice.mask]
        prices = _prices(weights, choice.takes)
        each = np.maximum(weights[:, None] - choice.takes @ prices.T, 0)
        by_group = np.maximum.reduceat(each[self._order], self._starts)
        level = tangent.level - float(tangent.weights[choice.forced].sum())
        self._bounds[key] = _Bound(level, weights, prices, np.cumsum(by_group[::-1], axis=0)[::-1])
        if len(self._bounds) > _MOST_KEPT:
            del self._bounds[next(iter(self._bounds))]
        return True

    def _logs(self, sets: Mask) -> Floats:
        """A line for each tangent, and a column for each set."""
        bounds = self._bounds.values()
        weights = np.array([bound.weights for bound in bounds])
        return np.asarray(np.array([[bound.level] for bound in bounds]) - weights @ sets.T)

    def at(self, sets: Mask) -> Floats:
        """The least that the objective can be with exactly these sets."""
        if not self._bounds:
            return np.zeros(len(sets))
        return np.asarray(np.exp(self._logs(sets).max(axis=0)))

    def weights_at(self, chosen: Mask) -> Floats:
        """Those of the tangent that is closest at this set."""
        return list(self._bounds.values())[self._logs(chosen[None]).argmax()].weights

    def below(self, level: int, sets: Mask, left: Floats) -> Floats:
        """The least that it can be with any further actions from this level on."""
        logs = self._logs(sets)
        for line, bound in zip(logs, self._bounds.values(), strict=True):
            line -= (bound.surplus[level][:, None] + bound.prices @ left.T).min(axis=0)
        keys = list(self._bounds)
        for used in np.unique(logs.argmax(axis=0)).tolist():
            self._bounds[keys[used]] = self._bounds.pop(keys[used])
        return np.asarray(np.exp(logs.max(axis=0)))


def _prices(weights: Floats, takes: Floats) -> Floats:
    """No price at all, and for each limit in turn a spread of the actions' gains per unit."""
    limits = takes.shape[1]
    prices = [np.zeros((1, limits))]
    for column in range(limits):
        useful = (weights > 0) & (takes[:, column] > 0)
        ratios = np.unique(weights[useful] / takes[useful, column])
        if len(ratios) > _PRICES:
            ratios = ratios[np.linspace(0, len(ratios) - 1, _PRICES).astype(np.intp)]
        prices.append(np.outer(ratios, np.eye(limits)[column]))
    return np.concatenate(prices)
