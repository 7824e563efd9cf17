"""The solver of separable models: the front while it is small, and else the integer program."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel._progress import Advance, progress
from bbnrel.decision.arrays import Mask
from bbnrel.decision.separable import Separation
from bbnrel.decision.solvers.constraints import CURVE_POINTS, Choice, Curve, curve_budgets
from bbnrel.decision.solvers.front import Front, find_front
from bbnrel.decision.solvers.problem import Floor, Problem, nearly

if TYPE_CHECKING:
    from bbnrel.decision.solvers.program import Program

# A curve that needs the integer program has fewer points, each proven to within this gap.
_SOLVED_POINTS = 16
_SOLVED_GAP = 1e-2


class SeparableSolver:
    """The gain in `priority` is made as high as possible first. A target is for the other."""

    def __init__(
        self, problem: Problem, seconds: float, priority: Separation | None = None
    ) -> None:
        if priority and not priority.reduction.any():
            priority = None
        self._problem, self._seconds, self._priority = problem, seconds, priority
        self._terms = problem.separation.terms
        self._nothing = np.zeros(len(problem), bool)
        self._is_asked_again = False

    @cached_property
    def _front(self) -> Front | None:
        return find_front(self._problem, self._priority)

    def _front_for(self, budget: float) -> Front | None:
        """Most solvers are asked once, and the front up to one budget takes far less time."""
        if self._is_asked_again or math.isinf(budget):
            return self._front
        self._is_asked_again = True
        return find_front(self._problem, self._priority, budget)

    def best(self, budget: float, target: float | None) -> Choice:
        need = math.inf
        if target is not None:
            need = self._terms.need(target)
        if (need <= 0 and not self._priority) or not len(self._problem):
            return Choice(self._nothing)
        if front := self._front_for(budget):
            return self._unless_futile(front.best(budget, need))
        with progress("Planning, up to the time limit", self._seconds) as advance:
            deadline = time.monotonic() + self._seconds
            program, first_gap = self._program(budget, self._seconds / 2, advance)
            chosen, gap = program.best(budget, need, deadline)
            return self._unless_futile(Choice(chosen, max(gap, first_gap)))

    def _program(
        self, budget: float, seconds: float, advance: Advance, tolerance: float | None = None
    ) -> tuple[Program, float]:
        """The program among the plans that are best for the priority, and the gap in that."""
        from bbnrel.decision.solvers.program import EXACT, Program

        if not self._priority:
            return Program(self._problem, advance), 0.0
        first = Program(replace(self._problem, separation=self._priority), advance)
        start, gap = first.most_gain(budget, time.monotonic() + seconds, tolerance or EXACT)
        floor = Floor(self._priority, start, first.lowest & start, first.highest | start)
        return Program(replace(self._problem, floor=floor), advance), gap

    def reaches(self, chosen: Mask, target: float) -> bool:
        return self._problem.gain(chosen) >= nearly(self._terms.need(target))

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
        seconds = self._seconds / _SOLVED_POINTS
        budgets = curve_budgets(float(self._problem.costs.sum()), _SOLVED_POINTS)
        with progress("Tracing the curve of best plans", len(budgets)) as advance:
            program, first_gap = None, 0.0
            # Downwards, since a set that is forbidden as too dear stays forbidden.
            for budget in budgets[::-1]:
                deadline = time.monotonic() + seconds
                if program is None or self._priority:
                    program, first_gap = self._program(
                        budget, seconds / 2, lambda _: advance(0), _SOLVED_GAP
                    )
                chosen, gap = program.most_gain(budget, deadline, _SOLVED_GAP)
                yield Choice(chosen, max(gap, first_gap))
                advance(1)

    def _unless_futile(self, choice: Choice) -> Choice:
        """While a failure stays certain, no action is as good as any, and cheaper."""
        if self._priority and self._priority.drop(choice.chosen) > 0:
            return choice
        if self._problem.separation.stays_certain(choice.chosen):
            return Choice(self._nothing, choice.gap)
        return choice
