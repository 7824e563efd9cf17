"""The solver of any model: every set of actions that keeps to the limits is tried.

It assumes nothing, so it finds actions that gain only together, and is the others' reference.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbnrel._progress import progress
from bbnrel.decision.arrays import TIE, Floats, Indices, Mask
from bbnrel.decision.model import RiskModel
from bbnrel.decision.solvers.constraints import (
    CURVE_POINTS,
    Choice,
    Constraints,
    Curve,
    affordable,
    curve_budgets,
)
from bbnrel.errors import InputError
from bbnrel.options import option

MAX_SETS = 2**18
_BATCH = 1024


class _Tried(NamedTuple):
    """The sets within a budget by rising cost, and the objectives of those that there was time for.

    `values` has a column for each model.
    """

    budget: float
    sets: Mask
    costs: Floats
    values: Floats


class ExhaustiveSolver:
    """Each model's objective counts only among the sets that tie on the earlier ones'.

    A target is for the last model. `forced` and `candidates` are masks of the models' actions.
    """

    def __init__(
        self,
        models: Sequence[RiskModel],
        forced: Mask,
        candidates: Mask,
        constraints: Constraints,
        seconds: float,
    ) -> None:
        self._models, self._forced, self._candidates = models, forced, candidates
        self._constraints, self._seconds = constraints, seconds
        self._tried: _Tried | None = None

    def best(self, budget: float, target: float | None) -> Choice:
        tried = self._try_within(budget)
        count = int(affordable(tried.costs, budget).sum())
        values = tried.values[:count]
        leaders = np.arange(len(values))
        for column in range(len(self._models) - 1):
            leaders = _lowest(values[:, column], leaders)
        reaching = leaders[:0]
        if target is not None:
            reaching = leaders[_at_most(values[leaders, -1], target)]
        if len(reaching):
            leaders = _lowest(tried.costs, reaching)
        best = _lowest(values[:, -1], leaders)[0]
        if len(values) == count:
            return Choice(tried.sets[best])
        if len(self._models) > 1:
            return Choice(tried.sets[best], 1.0)
        if len(reaching):
            # The sets that were not tried cost no less.
            return Choice(tried.sets[best])
        return Choice(tried.sets[best], self._gap(values[0, -1], values[best, -1]))

    def reaches(self, chosen: Mask, target: float) -> bool:
        return bool(_at_most(self._evaluate(chosen[None])[0, -1], target))

    def curve(self) -> Curve:
        tried = self._try_within(math.inf)
        steps, best = [], [math.inf]
        for cost, values in zip(tried.costs.tolist(), tried.values.tolist(), strict=False):
            if _is_lower(values, best):
                steps.append(cost)
                best = values
        complete = len(steps) <= CURVE_POINTS
        if not complete:
            steps = curve_budgets(steps[-1], CURVE_POINTS - 1).tolist()
        if len(tried.values) < len(tried.sets):
            complete = False
        return Curve([self.best(budget, None) for budget in steps], complete)

    def _gap(self, before: float, after: float) -> float:
        """In a monotone model no plan beats taking every candidate. Otherwise nothing is known."""
        if not self._models[-1].monotone:
            return 1.0
        lowest = self._evaluate(np.ones((1, len(self._constraints)), bool))[0, -1]
        if _at_most(after, lowest):
            return 0.0
        return float((after - lowest) / (before - lowest))

    def _evaluate(self, sets: Mask) -> Floats:
        chosen = np.tile(self._forced, (len(sets), 1))
        chosen[:, self._candidates] = sets
        return np.column_stack([model.evaluate(chosen) for model in self._models])

    def _try_within(self, budget: float) -> _Tried:
        if self._tried is not None and budget <= self._tried.budget:
            return self._tried
        sets, costs = _allowed_sets(self._constraints, budget)
        deadline, batches = time.monotonic() + self._seconds, []
        with progress("Trying every set of actions", len(sets)) as advance:
            for start in range(0, len(sets), _BATCH):
                batches.append(self._evaluate(sets[start : start + _BATCH]))
                advance(len(batches[-1]))
                if time.monotonic() >= deadline:
                    break
        self._tried = _Tried(budget, sets, costs, np.concatenate(batches))
        return self._tried


def _allowed_sets(limits: Constraints, budget: float) -> tuple[Mask, Floats]:
    """Every set that keeps to the limits, and its cost: the cheapest, then the smallest, first."""
    most = math.inf
    if limits.most is not None:
        most = limits.most
    # Columns: cost, number of actions, and each further cost.
    takes = np.column_stack([limits.costs, np.ones(len(limits)), limits.uses])
    allowed = np.array([budget, most, *limits.allowances])
    sets, totals = np.zeros((1, len(limits)), bool), np.zeros((1, len(allowed)))
    for action in range(len(limits)):
        fits = affordable(totals + takes[action], allowed).all(axis=1)
        fits &= ~sets[:, list(limits.conflicts.get(action, ()))].any(axis=1)
        if len(sets) + fits.sum() > MAX_SETS:
            raise InputError(
                f"The {len(limits):,} actions make more than {MAX_SETS:,} sets to try",
                mend=f"Narrow the choice with {option('budget')} or {option('max_actions')}",
            )
        grown = sets[fits]
        grown[:, action] = True
        sets = np.concatenate([sets, grown])
        totals = np.concatenate([totals, totals[fits] + takes[action]])
    order = np.lexsort((totals[:, 1], totals[:, 0]))
    return sets[order], totals[order, 0]


def _at_most(values: Floats | float, limit: float) -> Mask:
    return np.asarray(np.less_equal(values, limit + TIE * abs(limit)))


def _lowest(values: Floats, among: Indices) -> Indices:
    """Those of these indices that tie for the lowest value."""
    return among[_at_most(values[among], values[among].min())]


def _is_lower(values: Sequence[float], others: Sequence[float]) -> bool:
    """Whether the first of the objectives that is no tie is lower."""
    for value, other in zip(values, others, strict=False):
        if not math.isclose(value, other, rel_tol=TIE):
            return value < other
    return False
