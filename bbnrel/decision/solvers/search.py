"""Branch and bound, on many branches at once, for a model whose gains do not add up.

Each level decides one group of actions that exclude each other. A branch is given up once a bound
shows that nothing in it beats the best plan so far. With no bound, every set is tried.
"""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from bbnrel._progress import progress
from bbnrel.decision.arrays import TIE, Floats, Indices, Mask
from bbnrel.decision.solvers.candidates import Candidates, leader
from bbnrel.decision.solvers.constraints import Choice, Curve, affordable
from bbnrel.decision.solvers.tangents import Tangents

_CURVE_POINTS = 16
# Branches taken at once: many where tangents bound them, and few where the model must be solved.
_MANY, _FEW = 256, 32
# Fewer branches than this are not worth a tangent of their own.
_WORTH_A_TANGENT = 64
# What rounding may do to a bound, in proportion.
_ROUNDING = 1e-11


class _Branches(NamedTuple):
    """Sets in which the first `level` groups are decided, what they take, and their bounds."""

    level: int
    sets: Mask
    used: Floats
    bounds: Floats

    def only(self, lines: Mask | Indices) -> _Branches:
        return _Branches(self.level, self.sets[lines], self.used[lines], self.bounds[lines])


class SearchSolver:
    def __init__(self, choice: Candidates, seconds: float) -> None:
        self._choice, self._seconds = choice, seconds

    def best(self, budget: float, target: float | None) -> Choice:
        nothing = np.zeros(len(self._choice), bool)
        if target is not None and self.reaches(nothing, target):
            return Choice(nothing)
        return _Search(self._choice, budget, target, self._seconds).run()

    def reaches(self, chosen: Mask, target: float) -> bool:
        return self._choice.reaches(chosen, target)

    def curve(self) -> Curve:
        def best(budget: float, seconds: float) -> Choice:
            return _Search(self._choice, budget, None, seconds).run()

        return self._choice.curve(best, _CURVE_POINTS, self._seconds)


class _Search:
    """It seeks the lowest objective until a set reaches the target, and then the lowest cost."""

    def __init__(
        self, choice: Candidates, budget: float, target: float | None, seconds: float
    ) -> None:
        self.choice, self.seconds = choice, seconds
        self.deadline = time.monotonic() + seconds
        self.allowed = choice.allowed(budget)
        self.target = -math.inf
        if target is not None:
            self.target = target
        self.best, self.value, self.cost = np.zeros(len(choice), bool), choice.before, 0.0
        self.harmless = choice.model.harmless[choice.mask]
        self._start_greedily()
        self.groups = self._weightiest_first()
        self.levels = np.empty(len(choice), np.intp)
        for level, group in enumerate(self.groups):
            self.levels[group] = level
        self.tangents = Tangents(choice, self.groups)

    def _weightiest_first(self) -> list[Indices]:
        """By what each action adds to the first plan, or is worth in it."""
        swapped = self.best ^ np.eye(len(self.choice), dtype=bool)
        for action in np.flatnonzero(~self.best).tolist():
            swapped[action, list(self.choice.limits.conflicts.get(action, ()))] = False
        worth = np.abs(self.choice.evaluate(swapped) - self.value)
        # The bound of taking all that is left holds only once the doubtful actions are decided.
        has_outlook = self.choice.lowest(self.best[None], swapped[:1], self.allowed) is not None
        can_wait = self.harmless | has_outlook
        return sorted(self.choice.groups, key=lambda own: (can_wait[own].all(), -worth[own].max()))

    @property
    def has_reached(self) -> bool:
        return bool(affordable(self.value, self.target))

    @property
    def is_late(self) -> bool:
        return time.monotonic() >= self.deadline

    def run(self) -> Choice:
        nothing = np.zeros((1, len(self.choice)), bool)
        self.tangents.add(nothing[0])
        self.tangents.add(self.best)
        root = _Branches(0, nothing, np.zeros((1, len(self.allowed))), np.zeros(1))
        stack = [self._bounded(root)]
        with progress("Planning, up to the time limit", self.seconds) as advance:
            while stack and not self.is_late:
                start = time.monotonic()
                stack += self._in_batches(self._grown(self._promising(stack.pop())))
                advance(time.monotonic() - start)
        return Choice(self.choice.trimmed(self.best), self._gap(stack))

    def _start_greedily(self) -> None:
        """Add the action with the most gain for its share of the limits, while any gains."""
        chosen, value = self.best.copy(), self.value
        shares = (self.choice.takes / np.maximum(self.allowed, TIE)).max(axis=1)
        while len(fitting := np.flatnonzero(self.choice.limits.fitting(chosen, self.allowed[0]))):
            sets = np.tile(chosen, (len(fitting), 1))
            sets[np.arange(len(fitting)), fitting] = True
            values = self._try(sets)
            pick = ((value - values) / np.maximum(shares[fitting], TIE)).argmax()
            if affordable(value, values[pick]) or self.has_reached or self.is_late:
                return
            chosen, value = sets[pick], values[pick]

    def _try(self, sets: Mask) -> Floats:
        """Solve the model for allowed sets, and keep any that is the best so far."""
        values, costs = self.choice.evaluate(sets), sets @ self.choice.limits.costs
        all_values, all_costs = np.append(self.value, values), np.append(self.cost, costs)
        if first := leader(all_values, all_costs, self.target):
            self.best = sets[first - 1].copy()
            self.value, self.cost = float(all_values[first]), float(all_costs[first])
            if self.has_reached:
                self.allowed[0] = self.cost
        return values

    def _may_be_better(self, bounds: Floats, costs: Floats) -> Mask:
        is_lower = bounds < self.value * (1 - _ROUNDING)
        is_cheaper = costs < self.cost * (1 - TIE)
        if self.has_reached:
            may_reach = bounds <= self.target * (1 + _ROUNDING)
            return may_reach & (is_cheaper | (is_lower & affordable(costs, self.cost)))
        return is_lower | (is_cheaper & (bounds <= self.value * (1 + _ROUNDING)))

    def _fit(self, used: Floats) -> Mask:
        return np.asarray(affordable(used, self.allowed).all(axis=-1))

    def _promising(self, branches: _Branches) -> _Branches:
        return branches.only(self._may_be_better(branches.bounds, branches.used[:, 0]))

    def _grown(self, branches: _Branches) -> _Branches:
        """Decide one more group: take none of it, or each of its actions that fits."""
        if not len(branches.sets):
            return branches
        if self.tangents and len(branches.sets) >= _WORTH_A_TANGENT:
            self._look_into(branches)
        parts = [branches]
        for action in self.groups[branches.level].tolist():
            fits = self._fit(branches.used + self.choice.takes[action])
            barred = list(self.choice.limits.conflicts.get(action, ()))
            taking = branches.only(np.flatnonzero(fits & ~branches.sets[:, barred].any(axis=1)))
            taking.sets[:, action] = True
            taking.used[:] += self.choice.takes[action]
            parts.append(taking)
        sets, used, bounds = (np.concatenate([part[at] for part in parts]) for at in (1, 2, 3))
        new = np.arange(len(branches.sets), len(sets))
        new = new[self._may_be_better(self.tangents.at(sets[new]), used[new, 0])]
        new = new[self._may_be_better(self.choice.floor(sets[new]), used[new, 0])]
        if len(new):
            self._try(sets[new])
        return self._bounded(_Branches(branches.level + 1, sets, used, bounds))

    def _look_into(self, branches: _Branches) -> None:
        """Fill up the most promising branch, try that set, and add its tangent."""
        start = branches.sets[branches.bounds.argmin()]
        worth = self.tangents.weights_at(start) / np.maximum(self.choice.limits.costs, TIE)
        undecided = np.flatnonzero((self.levels >= branches.level) & (worth > 0))
        order = [*np.flatnonzero(start), *undecided[np.argsort(-worth[undecided])]]
        filled = self.choice.limits.in_order(order, self.allowed[0])
        if self.tangents.add(filled):
            self._try(filled[None])

    def _bounded(self, branches: _Branches) -> _Branches:
        """Those that have room for one more action, and may still lead to a better set."""
        undecided = np.flatnonzero(self.levels >= branches.level)
        takes = self.choice.takes[undecided]
        least = takes.min(axis=0, initial=math.inf)
        branches = branches.only(self._fit(branches.used + least))
        if self.tangents and len(branches.sets):
            left = np.maximum(self.allowed - branches.used, 0)
            bounds = self.tangents.below(branches.level, branches.sets, left)
            branches = self._promising(
                branches._replace(bounds=np.maximum(bounds, branches.bounds))
            )
        if not len(branches.sets):
            return branches
        further = np.zeros_like(branches.sets)
        further[:, undecided] = self._fit(branches.used[:, None] + takes)
        lowest = self.choice.lowest(branches.sets, further, self.allowed)
        if lowest is None:
            if not self.harmless[undecided].all():
                return branches
            lowest = self.choice.evaluate(branches.sets | further)
        return self._promising(branches._replace(bounds=np.maximum(lowest, branches.bounds)))

    def _in_batches(self, branches: _Branches) -> list[_Branches]:
        """The most promising come last, and so are taken first."""
        size = _FEW
        if self.tangents:
            size = _MANY
        order = np.argsort(branches.bounds, kind="stable")
        starts = range(0, len(order), size)
        return [branches.only(order[start : start + size]) for start in reversed(starts)]

    def _gap(self, stack: list[_Branches]) -> float:
        left = [some for some in map(self._promising, stack) if len(some.sets)]
        if not left:
            return 0.0
        if self.has_reached:
            cheapest = min(float(some.used[:, 0].min()) for some in left)
            return max(1 - cheapest / max(self.cost, TIE), TIE)
        return self.choice.gap(self.value, min(float(some.bounds.min()) for some in left))
