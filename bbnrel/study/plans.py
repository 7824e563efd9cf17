"""Plans on a worksheet: safety first, and the critical rows that a plan leaves."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bbnrel.decision.actions import Action
from bbnrel.decision.arrays import Floats, Mask
from bbnrel.decision.plans import Plan, Planner
from bbnrel.decision.request import Request
from bbnrel.decision.separable import Separation
from bbnrel.decision.terms import SumTerms
from bbnrel.errors import InputError, InputWarning, check_range, quote
from bbnrel.options import option
from bbnrel.process.model import Process
from bbnrel.study.analysis import Analysis
from bbnrel.tables.values.numbers import has_share_sign, readings


def target_in_units(target: float | str | None, process: Process) -> float | None:
    """A target as a value of the objective. Of a loss, "70%" is that share of today's."""
    is_share = isinstance(target, str) and has_share_sign(target)
    value = target
    if isinstance(value, str):
        value = readings(value, amount=True).point
        if value is None:
            problem = f"The target cannot be {quote(target)}"
            raise InputError(problem, mend="Write it as a number, or as in 70%")
    if not process.loss_measure:
        if value is not None and value > 1:
            problem = f"The target probability cannot be {value:,.15g}"
            raise InputError(problem, mend="Write it as a number from 0 to 1, or as 10% or 300ppm")
        check_range("The target probability", value, 1)
        return value
    if value is not None and is_share:
        if not 0 <= value <= 1:
            problem = f"The target cannot be {quote(target)} of today's loss"
            raise InputError(problem, mend="Give from 0% to 100%")
        return value * process.figure
    check_range("The target", value)
    return value


class Cover(NamedTuple):
    """The cheapest further actions that touch the critical rows which a plan leaves.

    `rows` are those that they touch, and `beyond` those that no action with a cost can.
    """

    actions: list[str]
    cost: float
    rows: list[str]
    beyond: list[str]


class WorksheetPlanner(Planner):
    """Under safety first, the critical rows' own objective is made as low as possible first."""

    def __init__(self, analysis: Analysis, request: Request, *, safety_first: bool) -> None:
        self._analysis, self._effects = analysis, analysis.effects
        self._critical = None
        if safety_first and analysis.sheet_rows["critical"].any():
            self._critical = analysis.critical_effects
        rpns = self._effects.highest_rpns
        super().__init__(self._effects, request, priority=self._critical, rpns=rpns)

    def plan_alone(self, budget: float | None, target: float | None) -> Plan:
        """With no `without_safety_first`, which takes a second search."""
        return super().plan(budget, target)

    def plan(self, budget: float | None, target: float | None) -> Plan:
        plan = self.plan_alone(budget, target)
        if self._critical is None:
            return plan
        other = self._without_safety_first.plan(budget, target)
        critical_after = self._critical_after(self._taken(other))
        other = replace(other, critical_after=critical_after, planner=self._without_safety_first)
        return replace(plan, without_safety_first=other, planner=self)

    @cached_property
    def _without_safety_first(self) -> WorksheetPlanner:
        return WorksheetPlanner(self._analysis, self.request, safety_first=False)

    def described(self, plan: Plan, taken: Mask) -> Plan:
        left = self._analysis.sheet_rows["row"][self._analysis.critical_left(taken)].tolist()
        plan = replace(plan, critical_left=left, critical_after=self._critical_after(taken))
        if self._effects.process.loss_measure:
            top = self._effects.after(taken).process.top_probability
            return replace(plan, loss_after=plan.top_after, top_after=top)
        return plan

    def out_of_reach(self, plan: Plan, target: float) -> InputWarning:
        process = self._effects.process
        measure = process.loss_measure
        if measure is None or not process.figure:
            return super().out_of_reach(plan, target)
        wanted, best = (f"{100 * loss / process.figure:.3g}%" for loss in (target, plan.after))
        problem = f"The target, {wanted} of today's loss, is out of reach; the plan leaves {best}"
        mend = ""
        if not measure.in_money and target <= 100:
            mend = f"For a share of today's loss, write {option('target', f'{target:g}%')}"
        return InputWarning(problem, self.request.place, mend)

    def cover(self, plan: Plan) -> Cover:
        """What it would take, beyond the plan and whatever the budget, to leave no critical row."""
        effects, ids = self._effects, self._analysis.sheet_rows["row"]
        taken = self._taken(plan)
        left = self._analysis.critical_left(taken)
        helpful = effects.gains > 0
        if self._critical is not None:
            helpful |= self._critical.gains > 0
        usable = ~np.isnan(effects.costs) & helpful & ~self.eligibility.excluded
        for group in self.eligibility.exclusive:
            if (group & (taken | effects.done)).any():
                usable &= ~group
        touches = left[effects.row] & (effects.residual < 1) & usable[effects.action]
        if not touches.any():
            return Cover([], 0.0, [], ids[left].tolist())
        rows = np.arange(len(ids))
        counted = Separation(
            SumTerms(left.astype(float)), rows, effects.action, effects.row, touches.astype(float)
        )
        terms = Request(exclusive=self.request.exclusive, time_limit=self.request.time_limit)
        further = Planner(_Untouched(effects.actions, counted), terms).plan(None, None)
        touched = effects.improved(self._taken(further))
        return Cover(
            further.actions,
            further.cost or 0.0,
            ids[left & touched].tolist(),
            ids[left & ~touched].tolist(),
        )

    def _taken(self, plan: Plan) -> Mask:
        return self._effects.mask(self._effects.names.find(plan.actions))

    def _critical_after(self, taken: Mask) -> float | None:
        if self._critical is None:
            return None
        return float(self._critical.evaluate(taken[None])[0])


@dataclass(frozen=True, eq=False)
class _Untouched:
    """The number of rows that no action touches, as a `RiskModel`."""

    actions: tuple[Action[object], ...]
    separation: Separation
    objective: str = "rows left"
    parameters: tuple[str, ...] = ()
    monotone: bool = True

    def evaluate(self, chosen: Mask) -> Floats:
        return self.separation.terms.after(np.array([self.separation.gain(one) for one in chosen]))
