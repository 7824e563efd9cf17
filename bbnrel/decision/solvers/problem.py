"""The choice of actions in a separable model, where the best plan has the most gain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bbnrel.decision.arrays import TIE, Mask
from bbnrel.decision.separable import Separation
from bbnrel.decision.solvers.constraints import Constraints


@dataclass(frozen=True, eq=False)
class Problem(Constraints):
    """Candidates that each gain something, with the limits on them."""

    separation: Separation

    @classmethod
    def of(cls, limits: Constraints, separation: Separation) -> Problem:
        return cls(
            limits.costs, limits.exclusive, limits.most, limits.uses, limits.allowances, separation
        )

    def gain(self, chosen: Mask) -> float:
        return self.separation.gain(chosen)

    def greedy(self, budget: float) -> Mask:
        """A fair first choice: the most gain for the money first."""
        worth = self.separation.gains
        if not np.isinf(budget):
            worth = worth / np.maximum(self.costs, 1e-100)
        return self.in_order(np.argsort(-worth, kind="stable").tolist(), budget)

    def topped_up(self, chosen: Mask, budget: float) -> Mask:
        """Add, one by one, the actions that still fit and gain something, however little."""
        chosen = chosen.copy()
        while (fits := self.fitting(chosen, budget)).any():
            gains = np.where(fits, self.separation.after(chosen).gains, 0)
            if gains.max() <= TIE * self.gain(chosen):
                break
            chosen[gains.argmax()] = True
        return chosen
