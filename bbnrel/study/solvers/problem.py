"""The choice of actions, cut down to what its solvers need.

A plan's *gain* is the hazard that it saves. The most gain is the lowest probability.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, Indices, Mask
from bbnrel.study.effects import Effects

# Gains this close, in proportion, are a tie; so are a cost and a budget.
TIE = 1e-12


class Choice(NamedTuple):
    """Chosen actions. `gap` is how far, in proportion, a better choice is still possible."""

    chosen: Mask
    gap: float = 0.0


@dataclass(frozen=True, eq=False)
class Problem:
    """Actions that each gain something, at most `most` of them and one of each `exclusive` set."""

    effects: Effects
    exclusive: tuple[Indices, ...] = ()
    most: int | None = None

    def __len__(self) -> int:
        return len(self.effects.actions)

    @cached_property
    def costs(self) -> Floats:
        """If a cost is missing, money is no limit; each action then counts as 1, none as free."""
        costs = self.effects.costs
        return np.ones(len(self)) if np.isnan(costs).any() else costs

    def cost(self, chosen: Mask) -> float:
        return float(self.costs[chosen].sum())

    def gain(self, chosen: Mask) -> float:
        effects, process = self.effects, self.effects.process
        taken = np.where(chosen[effects.action], effects.reliefs, -np.inf)
        strongest = np.nan_to_num(-effects.by_row.min(-taken), neginf=0)
        terms = self._terms_of_rows
        return float(process.gain(terms.keys, terms.sum(strongest)).sum())

    @cached_property
    def _terms_of_rows(self) -> Groups:
        return Groups(self.effects.process.terms.of[self.effects.by_row.keys])

    @cached_property
    def rivals(self) -> dict[int, set[int]]:
        """The actions that each one rules out."""
        rivals: dict[int, set[int]] = {}
        for members in (set(group.tolist()) for group in self.exclusive):
            for action in members:
                rivals.setdefault(action, set()).update(members - {action})
        return rivals

    def in_order(self, order: Iterable[int], budget: float) -> Mask:
        """Take each action in turn if it still fits."""
        taken: set[int] = set()
        spent, costs = 0.0, self.costs.tolist()
        for action in order:
            if len(taken) == self.most:
                break
            if affordable(spent + costs[action], budget) and taken.isdisjoint(
                self.rivals.get(action, ())
            ):
                taken.add(action)
                spent += costs[action]
        return self.effects.mask(list(taken))

    def greedy(self, budget: float) -> Mask:
        """A fair first choice: the most gain for the money first."""
        gains = self.effects.gains
        worth = gains if np.isinf(budget) else gains / np.maximum(self.costs, 1e-100)
        return self.in_order(np.argsort(-worth, kind="stable").tolist(), budget)

    def topped_up(self, chosen: Mask, budget: float) -> Mask:
        """Add, one by one, the actions that still fit and gain something, however little."""
        chosen = chosen.copy()
        while chosen.sum() != self.most:
            fits = ~chosen & affordable(self.cost(chosen) + self.costs, budget)
            for group in self.exclusive:
                fits[group] &= ~chosen[group].any()
            gains = np.where(fits, self.effects.after(chosen).gains, 0) if fits.any() else fits
            if gains.max() <= TIE * self.gain(chosen):
                break
            chosen[gains.argmax()] = True
        return chosen


def affordable(cost: Floats | float, budget: float) -> Mask:
    return np.asarray(np.less_equal(cost, budget * (1 + TIE)))
