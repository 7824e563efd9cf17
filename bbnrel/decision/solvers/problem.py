"""The choice of actions in a separable model, where the best plan has the most gain."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import TIE, Mask
from bbnrel.decision.separable import Separation
from bbnrel.decision.solvers.constraints import Constraints


def nearly(gain: float, tolerance: float = TIE) -> float:
    """A little less than a gain, which is negative where a priority forces a harm."""
    return gain - tolerance * abs(gain)


@dataclass(frozen=True, eq=False)
class Floor:
    """A second objective that must gain as much as it does with the actions in `start`.

    Every such choice takes the actions that `lowest` marks, and none that `highest` does not.
    """

    separation: Separation
    start: Mask
    lowest: Mask
    highest: Mask

    @cached_property
    def gain(self) -> float:
        return nearly(self.separation.gain(self.start))

    def holds(self, chosen: Mask) -> bool:
        return self.separation.gain(chosen) >= self.gain


@dataclass(frozen=True, eq=False)
class Problem(Constraints):
    """Candidates with what they gain, and the limits on them."""

    separation: Separation
    floor: Floor | None = None

    @classmethod
    def of(cls, limits: Constraints, separation: Separation) -> Problem:
        return cls(
            limits.costs, limits.exclusive, limits.most, limits.uses, limits.allowances, separation
        )

    def gain(self, chosen: Mask) -> float:
        return self.separation.gain(chosen)

    def keeps_floor(self, chosen: Mask) -> bool:
        return self.floor is None or self.floor.holds(chosen)

    def greedy(self, budget: float) -> Mask:
        """A fair first choice: the most gain for the money first."""
        worth = self.separation.gains
        if not np.isinf(budget):
            worth = worth / np.maximum(self.costs, 1e-100)
        order = np.argsort(-worth, kind="stable")[: np.sum(worth > 0)]
        if self.floor is None:
            return self.in_order(order.tolist(), budget)
        start = self.floor.start
        first_started = np.concatenate([np.flatnonzero(start), order[~start[order]]])
        chosen = self.in_order(first_started.tolist(), budget)
        if self.floor.holds(chosen):
            return chosen
        return start

    def topped_up(self, chosen: Mask, budget: float) -> Mask:
        """Add, one by one, the actions that still fit and gain something, however little."""
        first, chosen = chosen, chosen.copy()
        while (fits := self.fitting(chosen, budget)).any():
            gains = np.where(fits, self.separation.after(chosen).gains, 0)
            if gains.max() <= TIE * abs(self.gain(chosen)):
                break
            chosen[gains.argmax()] = True
        if self.keeps_floor(chosen):
            return chosen
        return first
