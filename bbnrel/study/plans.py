"""Plans: the best actions for a budget, or the cheapest that reach a target."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bbnrel._progress import progress
from bbnrel.decision.arrays import Floats, Mask, hazard
from bbnrel.errors import InputError, InputWarning, Place, check_range, listing, quote
from bbnrel.process.model import rpn
from bbnrel.results.columns import Columns, descending, objects
from bbnrel.results.notebook import notebook_view
from bbnrel.study.effects import Effects
from bbnrel.study.outcome import falling, outcome
from bbnrel.study.solvers.front import Front, find_front
from bbnrel.study.solvers.problem import TIE, Choice, Problem, affordable

TIME_LIMIT = 60.0
_CURVE_POINTS = 200
# A curve that needs the solver has fewer points, each proven to within this gap.
_SOLVED_POINTS = 16
_SOLVED_GAP = 1e-2


@dataclass(frozen=True)
class Request:
    """What a plan must keep to. Actions go by name; `place` is where a file asks for it."""

    budget: float | None = None
    target: float | None = None
    max_actions: int | None = None
    force: Sequence[str] = ()
    exclude: Sequence[str] = ()
    exclusive: Sequence[Sequence[str]] = ()
    time_limit: float = TIME_LIMIT
    place: Place | None = None

    def __post_init__(self) -> None:
        check_range("The budget", self.budget)
        check_range("The target probability", self.target, 1)
        check_range("The most actions", self.max_actions)
        check_range("The time limit", self.time_limit)

    @property
    def exclusive_sets(self) -> Sequence[Sequence[str]]:
        """The sets in `exclusive`, where a plain list of names is one set."""
        names = [name for name in self.exclusive if isinstance(name, str)]
        return [names] if 0 < len(names) == len(self.exclusive) else self.exclusive

    @property
    def asks_for_plan(self) -> bool:
        return (self.budget, self.target, self.max_actions) != (None, None, None)

    @property
    def needs_costs(self) -> bool:
        """Only a count of actions, with no budget, can limit those that have no cost."""
        return self.budget is not None or self.max_actions is None


@dataclass(frozen=True)
class Plan:
    """A set of actions, the greatest drop first, and the process probability that they leave.

    `cost` is None if one of them has none. `reached` is False if a target is out of reach; the
    plan is then the best there is. `gap` is 0 for a plan that is proven best. After a time limit,
    it is the most by which a better plan could gain more (or, for a target, cost less), as a
    fraction. `by_rpn` is what taking the rows of highest RPN first reaches for the same money.
    """

    actions: list[str]
    cost: float | None
    top_after: float
    drop: float
    reached: bool = True
    gap: float = 0.0
    by_rpn: Plan | None = field(default=None, repr=False)
    warnings: tuple[InputWarning, ...] = field(default=(), repr=False)

    def _repr_html_(self) -> str:
        lead, rival = falling(self.top_after, self.drop, self.cost), self.by_rpn
        note = f"Picking by highest RPN would reach {rival.top_after:.4g}." if rival else ""
        tables = {"Actions": {"name": objects(self.actions)}}
        return notebook_view(lead, note, tables, self.warnings)


class Planner:
    """Answers for any budget or target, under the other terms of one request."""

    def __init__(self, effects: Effects, request: Request) -> None:
        self.effects, self.request = effects, request
        place, find = request.place, effects.names.find
        self.forced = effects.mask(find(request.force, place)) & ~effects.done
        barred = effects.mask(find(request.exclude, place))
        groups = [effects.mask(find(names, place)) for names in request.exclusive_sets]
        self._check(barred, groups)
        for group in groups:
            barred = barred | (group & (group & (self.forced | effects.done)).any())
        self.start = effects.after(self.forced)
        useful = (self.start.gains > 0) & (effects.gains > 0) & ~barred
        self.uncosted = useful & np.isnan(effects.costs) & request.needs_costs
        self.open = np.flatnonzero(useful & ~self.uncosted)
        self.paid = float(np.nansum(effects.costs[self.forced]))
        most = request.max_actions
        self.problem = Problem(
            self.start.only(self.open),
            tuple(rivals for g in groups if len(rivals := np.flatnonzero(g[self.open])) > 1),
            None if most is None else min(int(most) - int(self.forced.sum()), len(self.open)),
        )

    def _names(self, chosen: Mask) -> str:
        return listing([quote(self.effects.actions[at].name) for at in np.flatnonzero(chosen)], 3)

    def _check(self, barred: Mask, groups: Sequence[Mask]) -> None:
        effects, request, forced = self.effects, self.request, self.forced
        uncosted = np.isnan(effects.costs) & request.needs_costs
        too_many = forced.sum() > (math.inf if request.max_actions is None else request.max_actions)
        faults = [
            (forced & barred, "It is also ruled out"),
            (forced & (effects.gains < 0), "It makes things worse"),
            (forced & uncosted, "It has no cost, and is not taken as free"),
            (forced & too_many, f"The plan may have only {request.max_actions} actions"),
            *((g & forced & ((g & forced).sum() > 1), "They exclude each other") for g in groups),
            *((g & forced & (g & effects.done).any(), "A done action excludes it") for g in groups),
        ]
        for faulty, reason in faults:
            if faulty.any():
                problem = f"{self._names(faulty)} cannot be forced in"
                raise InputError(problem, request.place, reason)
        if any(group.sum() < 2 for group in groups):
            problem = "Actions that exclude each other come in sets of two or more"
            raise InputError(problem, request.place, 'Write --exclusive "A|B", or a list [A, B]')

    @cached_property
    def front(self) -> Front | None:
        return find_front(self.problem)

    def plan(self, budget: float | None, target: float | None) -> Plan:
        left = math.inf if budget is None else max(budget - self.paid, 0)
        if budget is not None and not affordable(self.paid, budget):
            problem = f"The forced actions cost {self.paid:,.15g}, more than the budget"
            raise InputError(problem, self.request.place, "Raise the budget, or force fewer")
        need = math.inf
        if target is not None:
            need = float(self.start.process.hazard * (1 - TIE) - hazard(target))
        chosen, gap = self._best(left, need)
        reached = target is None or self.problem.gain(chosen) >= need * (1 - TIE)
        same_money = left if target is None else self.problem.cost(chosen)
        plan = replace(
            self._plan(chosen), reached=reached, gap=gap, by_rpn=self._by_rpn(same_money)
        )
        return replace(plan, warnings=tuple(self._warnings(plan, target)))

    def _best(self, budget: float, need: float) -> Choice:
        if need <= 0:
            return Choice(np.zeros(len(self.problem), bool))
        if self.front:
            return self.front.best(budget, need)
        from bbnrel.study.solvers.program import Program

        seconds = self.request.time_limit
        with progress("Planning, up to the time limit", seconds) as advance:
            return Program(self.problem, advance).best(budget, need, time.monotonic() + seconds)

    def _plan(self, chosen: Mask) -> Plan:
        found = outcome(self.effects, self.forced | self.effects.mask(self.open[chosen]))
        return Plan(found.actions, found.cost, found.top_probability, found.drop)

    def _by_rpn(self, budget: float) -> Plan:
        effects = self.problem.effects
        process = effects.process
        highest = -effects.by_action.min(-rpn(process.ratings)[effects.row])
        return self._plan(self.problem.in_order(descending(highest).tolist(), budget))

    def _warnings(self, plan: Plan, target: float | None) -> Iterator[InputWarning]:
        place = self.request.place
        if self.uncosted.any():
            yield InputWarning(
                "Actions with no cost are left out of the plan, not taken as free: "
                + self._names(self.uncosted),
                place,
                "Give their costs, or plan by count with --max-actions N and no budget",
            )
        elif self.effects.done.all():
            mend = "Give revised ratings in the worksheet, or a catalogue with --actions"
            yield InputWarning("There are no open actions to plan", place, mend)
        if not plan.reached:
            best = "found in the time limit" if plan.gap else "reachable"
            problem = f"The target of {target:g} is out of reach; the best {best} is"
            yield InputWarning(f"{problem} {plan.top_after:.6g}", place)
        if plan.gap:
            yield InputWarning(
                f"The time limit came first; the plan is within {plan.gap:.3%} of the best",
                place,
                "Raise --time-limit",
            )

    def curve(self) -> Columns:
        """The best plans by rising cost: all of them if they are few, or else a spread."""
        choices = sorted(self._spread(), key=lambda choice: self.problem.cost(choice.chosen))
        plans: list[Plan] = []
        for chosen, gap in choices:
            plan = replace(self._plan(chosen), gap=gap)
            if not plans or plan.drop > plans[-1].drop:
                plans.append(plan)
        return {
            "cost": np.array([plan.cost for plan in plans], float),
            "top_after": np.array([plan.top_after for plan in plans]),
            "gap": np.array([plan.gap for plan in plans]),
            "actions": objects(plan.actions for plan in plans),
        }

    def _spread(self) -> Iterator[Choice]:
        if front := self.front:
            few = len(front.costs) <= _CURVE_POINTS
            for budget in front.costs if few else _budgets(front.costs[-1], _CURVE_POINTS - 1):
                yield front.best(budget, math.inf)
            return
        from bbnrel.study.solvers.program import Program

        seconds = self.request.time_limit / _SOLVED_POINTS
        with progress("Tracing the curve of best plans", _SOLVED_POINTS + 1) as advance:
            program = Program(self.problem, lambda _: None)
            # Downwards, since a set that is forbidden as too dear stays forbidden.
            for budget in _budgets(float(self.problem.costs.sum()), _SOLVED_POINTS)[::-1]:
                yield program.most_gain(budget, time.monotonic() + seconds, _SOLVED_GAP)
                advance(1)


def _budgets(most: float, steps: int) -> Floats:
    """Closer together at the start, where the curve is steep."""
    return np.asarray(most * np.linspace(0, 1, steps + 1) ** 2)
