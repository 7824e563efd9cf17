"""The limits on a choice of actions, and what every solver answers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from bbnrel.decision.arrays import TIE, Floats, Indices, Mask, mask

CURVE_POINTS = 200


class Choice(NamedTuple):
    """Chosen actions. `gap` is how far, in proportion, a better choice is still possible."""

    chosen: Mask
    gap: float = 0.0


class Curve(NamedTuple):
    """Best choices for rising budgets. It is `complete` if none is missing between them."""

    choices: list[Choice]
    complete: bool


class Solver(Protocol):
    """Chooses among the candidates, on top of the forced actions."""

    def best(self, budget: float, target: float | None) -> Choice:
        """The cheapest choice that reaches the target, or else the best within the budget."""

    def reaches(self, chosen: Mask, target: float) -> bool:
        """Whether a choice reaches the target, to within a tie."""

    def curve(self) -> Curve:
        """The best choice for each budget: all of them if they are few, or else a spread."""


@dataclass(frozen=True, eq=False)
class Constraints:
    """Candidates with their costs: at most `most` of them, and one of each `exclusive` set.

    `uses` has a line for each candidate and a column for each of the `allowances`.
    """

    costs: Floats
    exclusive: tuple[Indices, ...]
    most: int | None
    uses: Floats
    allowances: Floats

    def __len__(self) -> int:
        return len(self.costs)

    def cost(self, chosen: Mask) -> float:
        return float(self.costs[chosen].sum())

    def within_limits(self, chosen: Mask, budget: float) -> bool:
        """Whether a choice keeps to the budget and the allowances."""
        used = self.uses[chosen].sum(axis=0)
        return bool(
            affordable(self.cost(chosen), budget) and affordable(used, self.allowances).all()
        )

    @cached_property
    def conflicts(self) -> dict[int, set[int]]:
        """The candidates that each one rules out."""
        conflicts: dict[int, set[int]] = {}
        for group in self.exclusive:
            members = set(group.tolist())
            for action in members:
                conflicts.setdefault(action, set()).update(members - {action})
        return conflicts

    def in_order(self, order: Iterable[int], budget: float) -> Mask:
        """Take each candidate in turn if it still fits."""
        taken: set[int] = set()
        spent, costs, used = 0.0, self.costs.tolist(), np.zeros(len(self.allowances))
        # As in `affordable`, but with plain floats: this loop runs for every candidate.
        ceiling, conflicts = float(budget) * (1 + TIE), self.conflicts
        for action in order:
            if len(taken) == self.most:
                break
            if spent + costs[action] > ceiling:
                continue
            if action in conflicts and not taken.isdisjoint(conflicts[action]):
                continue
            if len(used):
                if not affordable(used + self.uses[action], self.allowances).all():
                    continue
                used += self.uses[action]
            taken.add(action)
            spent += costs[action]
        return mask(len(self), list(taken))

    def fitting(self, chosen: Mask, budget: float) -> Mask:
        """The candidates of which any one can still be added."""
        if chosen.sum() == self.most:
            return np.zeros(len(self), bool)
        fits = ~chosen & affordable(self.cost(chosen) + self.costs, budget)
        fits &= affordable(self.uses[chosen].sum(axis=0) + self.uses, self.allowances).all(axis=1)
        for group in self.exclusive:
            if chosen[group].any():
                fits[group] = False
        return fits


def affordable(cost: Floats | float, budget: Floats | float) -> Mask:
    return np.asarray(np.less_equal(cost, budget * (1 + TIE)))


def curve_budgets(most: float, steps: int) -> Floats:
    """Budgets from 0 to `most`, closer together at the start, where a curve is steep."""
    return np.asarray(most * np.linspace(0, 1, steps + 1) ** 2)
