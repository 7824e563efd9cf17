"""Plans on a model with negations: they are called exact only once every allowed set is tried."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from bbnrel._progress import progress
from bbnrel.decision.arrays import Floats, Mask
from bbnrel.decision.solvers.candidates import CURVE_SECONDS, Candidates, leader
from bbnrel.decision.solvers.constraints import Choice, Curve, Solver, affordable

MOST_SETS = 2**21
# The gap of a plan that only a bound vouches for: what rounding may do to that bound.
BY_BOUND = 1e-11

_BATCH = 4096
# Before this share of the time has gone, the pace says too little.
_WARMING_UP = 0.05


class EverySetSolver:
    """Where the sets are too many, the solver that `with_bounds(seconds)` gives finds the plan."""

    def __init__(
        self, choice: Candidates, with_bounds: Callable[[float], Solver], seconds: float
    ) -> None:
        self._choice, self._with_bounds, self._seconds = choice, with_bounds, seconds

    def best(self, budget: float, target: float | None) -> Choice:
        deadline = time.monotonic() + self._seconds
        if target is None and (tried := self._best_of_all(budget, None, deadline)):
            return tried
        found = self._with_bounds(max(deadline - time.monotonic(), 0)).best(budget, target)
        if target is None:
            return _not_exact(found)
        if self.reaches(found.chosen, target):
            # A dearer set cannot be the answer, whatever it reaches.
            budget = self._choice.limits.cost(found.chosen)
        return self._best_of_all(budget, target, deadline) or _not_exact(found)

    def reaches(self, chosen: Mask, target: float) -> bool:
        return self._choice.reaches(chosen, target)

    def curve(self) -> Curve:
        cost = self._choice.limits.cost
        found = self._with_bounds(self._seconds).curve().choices
        waiting = sorted(found, key=lambda one: cost(one.chosen), reverse=True)
        deadline = time.monotonic() + min(self._seconds, CURVE_SECONDS) / 2
        exact = []
        while waiting and (tried := self._best_of_all(cost(waiting[-1].chosen), None, deadline)):
            exact.append(tried)
            waiting.pop()
        return Curve([*exact, *map(_not_exact, waiting)], complete=False)

    def _best_of_all(self, budget: float, target: float | None, deadline: float) -> Choice | None:
        """None as soon as it is clear that not every set can be tried in time."""
        choice = self._choice
        allowed, count = choice.allowed(budget), 0
        for sets in _allowed_sets(choice, allowed):
            count += len(sets)
            if count > MOST_SETS or time.monotonic() > deadline:
                return None
        if target is None:
            target = -math.inf
        best, value = np.zeros(len(choice), bool), choice.before
        start, done = time.monotonic(), 0
        with progress("Trying every set of actions", count) as advance:
            for batch in _allowed_sets(choice, allowed):
                spent, seconds = time.monotonic() - start, deadline - start
                if done and spent > _WARMING_UP * seconds and spent * count / done > seconds:
                    return None
                sets, values = np.vstack([best, batch]), np.append(value, choice.evaluate(batch))
                first = leader(values, sets @ choice.limits.costs, target)
                best, value = sets[first], float(values[first])
                done += len(batch)
                advance(len(batch))
        return Choice(choice.trimmed(best))


def _not_exact(found: Choice) -> Choice:
    return Choice(found.chosen, max(found.gap, BY_BOUND))


def _allowed_sets(choice: Candidates, allowed: Floats) -> Iterator[Mask]:
    """Every set that keeps to the limits, but the empty one, in batches.

    A set grows only by actions after its last one, so that it comes up once.
    """
    order = np.arange(len(choice))
    clashes = np.zeros((len(choice), len(choice)), np.float32)
    for action, others in choice.limits.conflicts.items():
        clashes[action, list(others)] = 1
    stack = [(np.zeros((1, len(choice)), bool), np.array([-1]))]
    while stack:
        sets, lasts = stack.pop()
        fits = order > lasts[:, None]
        for used, takes, limit in zip(
            (sets @ choice.takes).T, choice.takes.T, allowed, strict=True
        ):
            fits &= affordable(used[:, None] + takes, limit)
        if choice.limits.conflicts:
            fits &= sets @ clashes == 0
        parents, added = np.nonzero(fits)
        for start in range(0, len(added), _BATCH):
            grown, actions = sets[parents[start : start + _BATCH]], added[start : start + _BATCH]
            grown[np.arange(len(grown)), actions] = True
            yield grown
            stack.append((grown, actions))
