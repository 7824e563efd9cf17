"""A choice among some of a model's actions, and what the solvers with bounds share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from bbnrel._progress import progress
from bbnrel.decision.arrays import TIE, Floats, Indices, Mask
from bbnrel.decision.solvers.constraints import (
    Choice,
    Constraints,
    Curve,
    affordable,
    curve_budgets,
)
from bbnrel.decision.structure import Structured

# A curve is a picture, so it gets no more time than this.
CURVE_SECONDS = 10.0
_NEARLY_FREE = 1e-100


class Candidates:
    """The `candidates` on top of the `forced` actions. A set is a mask of the candidates.

    `takes` has a line for each: its cost, its further costs and, if actions are counted, a 1.
    """

    def __init__(
        self, model: Structured, forced: Mask, candidates: Mask, limits: Constraints
    ) -> None:
        self.model, self.forced, self.mask, self.limits = model, forced, candidates, limits
        self.takes = np.column_stack([limits.costs, limits.uses])
        self._allowances = limits.allowances.tolist()
        if limits.most is not None:
            self.takes = np.column_stack([self.takes, np.ones(len(limits))])
            self._allowances.append(limits.most)

    def __len__(self) -> int:
        return len(self.limits)

    def allowed(self, budget: float) -> Floats:
        """The limit on each column of `takes`, which is never infinite."""
        return np.asarray(np.minimum([budget, *self._allowances], self.takes.sum(axis=0)))

    def whole(self, sets: Mask) -> Mask:
        """From sets of candidates to sets of all the model's actions."""
        chosen = np.tile(self.forced, (len(sets), 1))
        chosen[:, self.mask] = sets
        return chosen

    def evaluate(self, sets: Mask) -> Floats:
        return self.model.evaluate(self.whole(sets))

    def floor(self, sets: Mask) -> Floats:
        return self.model.floor(self.whole(sets))

    def lowest(self, sets: Mask, further: Mask, allowed: Floats) -> Floats | None:
        """The least that each set's objective can come to, if the model has an outlook.

        Under each limit in turn, the further actions with the most gain per unit are bought
        first, and a part of the last.
        """
        others = np.zeros((len(sets), len(self.mask)), bool)
        others[:, self.mask] = further
        outlook = self.model.outlook(self.whole(sets), others)
        if outlook is None:
            return None
        gains, most = outlook.gains[:, self.mask], np.full(len(sets), math.inf)
        for takes, left in zip(self.takes.T, (allowed - sets @ self.takes).T, strict=True):
            order = np.argsort(-gains / np.maximum(takes, _NEARLY_FREE), axis=1)
            each = takes[order]
            room = np.maximum(left, 0)[:, None] * (1 + TIE) - (np.cumsum(each, axis=1) - each)
            parts = np.where(each > 0, np.clip(room / np.maximum(each, _NEARLY_FREE), 0, 1), 1)
            most = np.minimum(most, (np.take_along_axis(gains, order, 1) * parts).sum(axis=1))
        # A difference may lose the digits that a bound far below the objective would need.
        return np.asarray(np.maximum(outlook.now - most * (1 + TIE), outlook.lowest))

    def value(self, chosen: Mask) -> float:
        return float(self.evaluate(chosen[None])[0])

    @cached_property
    def before(self) -> float:
        return self.value(np.zeros(len(self), bool))

    @cached_property
    def groups(self) -> list[Indices]:
        """Each candidate once, together with others that it excludes."""
        is_placed = np.zeros(len(self), bool)
        groups = []
        for group in self.limits.exclusive:
            if len(members := group[~is_placed[group]]):
                groups.append(members)
                is_placed[members] = True
        return groups + list(np.flatnonzero(~is_placed)[:, None])

    @property
    def most_sets(self) -> int:
        return math.prod(len(group) + 1 for group in self.groups)

    def reaches(self, chosen: Mask, target: float) -> bool:
        return bool(affordable(self.value(chosen), target))

    def trimmed(self, chosen: Mask) -> Mask:
        """Without the actions that add nothing to the others, the dearest first."""
        chosen, value = chosen.copy(), self.value(chosen)
        while len(members := np.flatnonzero(chosen)):
            fewer = np.tile(chosen, (len(members), 1))
            fewer[np.arange(len(members)), members] = False
            idle = members[affordable(self.evaluate(fewer), value)]
            if not len(idle):
                break
            chosen[idle[self.limits.costs[idle].argmax()]] = False
        return chosen

    def gap(self, value: float, lowest: float) -> float:
        """The part of the greatest possible drop that a plan with this value may be missing."""
        if affordable(value, lowest):
            return 0.0
        return min((value - lowest) / max(self.before - lowest, TIE * value), 1.0)

    def curve(self, best: Callable[[float, float], Choice], points: int, seconds: float) -> Curve:
        """A spread of budgets up to the cost of the best plan of all. `best` also takes seconds."""
        each = min(seconds, CURVE_SECONDS) / points
        choices = [best(math.inf, each)]
        budgets = curve_budgets(self.limits.cost(choices[0].chosen), points)[-2::-1]
        with progress("Tracing the curve of best plans", len(budgets)) as advance:
            for budget in budgets.tolist():
                if not affordable(self.limits.cost(choices[-1].chosen), budget):
                    choices.append(best(budget, each))
                advance(1)
        return Curve(choices, complete=False)


def leader(values: Floats, costs: Floats, target: float) -> int:
    """The cheapest that reaches the target, or else the lowest. The other figure breaks a tie."""
    first, second = values, costs
    leaders = np.flatnonzero(affordable(values, target))
    if len(leaders):
        first, second = costs, values
    else:
        leaders = np.arange(len(values))
    leaders = leaders[affordable(first[leaders], first[leaders].min())]
    return int(leaders[second[leaders].argmin()])


def allowed_subsets(
    members: Sequence[int], conflicts: Callable[[int], Iterable[int]], most: int
) -> list[tuple[int, ...]] | None:
    """Every set of these actions in which none rules out another; None if there are too many."""
    subsets: list[tuple[int, ...]] = [()]
    for member in members:
        barred = set(conflicts(member))
        subsets += [(*subset, member) for subset in subsets if barred.isdisjoint(subset)]
        if len(subsets) > most:
            return None
    return subsets
