"""The solver of separable models: the front while it is small, and else the integer program."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bbnrel._progress import progress
from bbnrel.decision.arrays import TIE, Mask
from bbnrel.decision.solvers.constraints import CURVE_POINTS, Choice, Curve, curve_budgets
from bbnrel.decision.solvers.front import Front, find_front
from bbnrel.decision.solvers.problem import Problem

# A curve that needs the integer program has fewer points, each proven to within this gap.
_SOLVED_POINTS = 16
_SOLVED_GAP = 1e-2


class SeparableSolver:
    def __init__(self, problem: Problem, seconds: float) -> None:
        self._problem, self._seconds = problem, seconds
        self._terms = problem.separation.terms
        self._nothing = np.zeros(len(problem), bool)

    @cached_property
    def _front(self) -> Front | None:
        return find_front(self._problem)

    def best(self, budget: float, target: float | None) -> Choice:
        need = math.inf
        if target is not None:
            need = self._terms.need(target)
        if need <= 0 or not len(self._problem):
            return Choice(self._nothing)
        if self._front:
            return self._unless_futile(self._front.best(budget, need))
        from bbnrel.decision.solvers.program import Program

        with progress("Planning, up to the time limit", self._seconds) as advance:
            program = Program(self._problem, advance)
            return self._unless_futile(program.best(budget, need, time.monotonic() + self._seconds))

    def reaches(self, chosen: Mask, target: float) -> bool:
        return self._problem.gain(chosen) >= self._terms.need(target) * (1 - TIE)

    def curve(self) -> Curve:
        if not len(self._problem):
            return Curve([Choice(self._nothing)], complete=True)
        if self._front is None:
            return Curve(list(map(self._unless_futile, self._solved_curve())), complete=False)
        budgets = self._front.costs
        complete = len(budgets) <= CURVE_POINTS
        if not complete:
            budgets = curve_budgets(budgets[-1], CURVE_POINTS - 1)
        return Curve([self.best(budget, None) for budget in budgets], complete)

    def _solved_curve(self) -> Iterator[Choice]:
        from bbnrel.decision.solvers.program import Program

        seconds = self._seconds / _SOLVED_POINTS
        budgets = curve_budgets(float(self._problem.costs.sum()), _SOLVED_POINTS)
        with progress("Tracing the curve of best plans", len(budgets)) as advance:
            program = Program(self._problem, lambda _: None)
            # Downwards, since a set that is forbidden as too dear stays forbidden.
            for budget in budgets[::-1]:
                yield program.most_gain(budget, time.monotonic() + seconds, _SOLVED_GAP)
                advance(1)

    def _unless_futile(self, choice: Choice) -> Choice:
        """While a failure stays certain, no action is as good as any, and cheaper."""
        if self._problem.separation.stays_certain(choice.chosen):
            return Choice(self._nothing, choice.gap)
        return choice
