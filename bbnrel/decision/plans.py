"""Plans: the best actions for a budget, or the cheapest that reach a target."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import KW_ONLY, InitVar, dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from bbnrel.decision.actions import NameFinder, total_cost
from bbnrel.decision.arrays import Floats, Mask
from bbnrel.decision.model import RiskModel, baseline
from bbnrel.decision.ranking import alone
from bbnrel.decision.request import Eligibility, Request
from bbnrel.decision.separable import Separation
from bbnrel.decision.solvers.candidates import Candidates
from bbnrel.decision.solvers.constraints import Curve, Solver, affordable
from bbnrel.decision.solvers.every_set import BY_BOUND, EverySetSolver
from bbnrel.decision.solvers.exhaustive import ExhaustiveSolver
from bbnrel.decision.solvers.problem import Problem
from bbnrel.decision.solvers.search import SearchSolver
from bbnrel.decision.solvers.separable import SeparableSolver
from bbnrel.decision.solvers.series import series_solver
from bbnrel.decision.structure import Structured
from bbnrel.errors import InputError, InputWarning
from bbnrel.options import option
from bbnrel.results.columns import Columns, descending, objects
from bbnrel.results.notebook import notebook_view

# So few sets are quick to try, which also gives every step of the curve.
FEW_SETS = 512


@dataclass(frozen=True, repr=False)
class Plan:
    """The best set of actions for a budget, or the cheapest that reaches a target.

    Attributes
    ----------
    actions : list of str
        The names, the greatest drop first.
    cost : float or None
        None if one of the actions has no cost.
    top_after : float
        The figure that the plan leaves: for a worksheet, the process probability.
    drop : float
        How far the figure falls. Under safety first it can be negative.
    reached : bool
        False if a target is out of reach. The plan is then the best there is.
    gap : float
        0 for a plan that is proven best. After a time limit, the most by which a better plan could
        gain more (or, for a target, cost less), as a fraction. On a model with negations it is 0
        only if every set was tried.
    by_rpn : Plan or None
        What taking the rows of highest RPN first reaches for the same money.
    warnings : tuple of InputWarning
    after : float
        The objective that the plan leaves: `loss_after` under the loss model, else `top_after`.
    loss_after : float or None
        The expected loss, under that model. `drop` is then that of the loss.
    critical_left : list of str
        A worksheet's critical rows that neither the plan nor a done action touches.
    critical_after : float or None
        Under safety first, the objective in the critical rows alone.
    without_safety_first : Plan or None
        Under safety first, the plan for the same budget or target without it.

    Examples
    --------
    >>> import bbnrel
    >>> plan = bbnrel.analyze("fmea.xlsx").plan(budget=5000)
    >>> len(plan.actions), round(plan.top_after, 4), plan.gap
    (4, 0.1073, 0.0)
    """

    actions: list[str]
    cost: float | None
    top_after: float
    drop: float
    reached: bool = True
    gap: float = 0.0
    by_rpn: Plan | None = None
    warnings: tuple[InputWarning, ...] = ()
    _: KW_ONLY
    objective: str = field(default="objective", compare=False)
    loss_after: float | None = None
    critical_left: list[str] = field(default_factory=list)
    critical_after: float | None = None
    without_safety_first: Plan | None = None
    # No field, so that `dataclasses.asdict` gives the plan without the whole model.
    planner: InitVar[Planner | None] = None

    def __post_init__(self, planner: Planner | None) -> None:
        object.__setattr__(self, "_planner", planner)

    @property
    def after(self) -> float:
        """The objective that the plan leaves."""
        if self.loss_after is None:
            return self.top_after
        return self.loss_after

    @property
    def curve_table(self) -> Columns | None:
        """The best plans for other budgets on the same terms, where the plan came from a search."""
        planner: Planner | None = vars(self)["_planner"]
        if planner is None:
            return None
        return planner.curve

    def __repr__(self) -> str:
        change = change_in_words(self.after, self.drop, self.cost)
        return f"<Plan of {count_of_actions(self.actions)}: {self.objective} {change}>"

    def _repr_html_(self) -> str:
        lead = f"The {self.objective} goes {change_in_words(self.after, self.drop, self.cost)}."
        note = ""
        if self.by_rpn:
            note = f"Picking by highest RPN would reach {self.by_rpn.after:.4g}."
        tables = {"Actions": {"name": objects(self.actions)}}
        return notebook_view(lead, note, tables, self.warnings)


def change_in_words(after: float, drop: float, cost: float | None) -> str:
    change = f"from {after + drop:.4g} to {after:.4g}"
    if cost is None:
        return change
    return f"{change}, for {cost:,.15g}"


def count_of_actions(names: list[str]) -> str:
    if len(names) == 1:
        return "1 action"
    return f"{len(names):,} actions"


def _with_bounds(choice: Candidates, seconds: float) -> Solver:
    series = choice.model.series
    by_stages = series and series_solver(choice, series, seconds)
    return by_stages or SearchSolver(choice, seconds)


class Planner:
    """Answers for any budget or target on one model, under the other terms of one request.

    `priority` is a second model of the same actions. Its objective is made as low as possible
    first, and the model's own decides among the plans that tie. `rpns` gives each action the
    highest RPN that it reaches, for the comparison in `Plan.by_rpn`.
    """

    def __init__(
        self,
        model: RiskModel,
        request: Request,
        *,
        priority: RiskModel | None = None,
        rpns: Floats | None = None,
    ) -> None:
        self.model, self.request, self._priority, self._rpns = model, request, priority, rpns
        self.eligibility = Eligibility(model, request, NameFinder(model.actions))
        self._forced = self.eligibility.forced
        self._paid = float(np.nansum(self.eligibility.costs[self._forced]))
        self._separation = None
        if priority is None or priority.separation:
            self._separation = model.separation
        useful = ~self.eligibility.barred
        if self._separation:
            # Only here is an action that gains nothing alone sure to gain nothing beside others.
            helps = self._helps(self._separation)
            if priority and priority.separation:
                helps |= self._helps(priority.separation)
            useful &= helps
        self._left_out = useful & self.eligibility.uncosted
        self.candidates = useful & ~self._left_out
        self._constraints = self.eligibility.constraints(self.candidates)

    def _helps(self, separation: Separation) -> Mask:
        """The actions that gain something, both alone and beside the forced ones."""
        return (separation.gains > 0) & (separation.after(self._forced).gains > 0)

    @cached_property
    def _solver(self) -> Solver:
        """The one place that chooses a solver."""
        seconds = self.request.time_limit
        if self._separation:
            separation = self._separation.after(self._forced).only(self.candidates)
            first = None
            if self._priority and self._priority.separation:
                first = self._priority.separation.after(self._forced).only(self.candidates)
            return SeparableSolver(Problem.of(self._constraints, separation), seconds, first)
        if self._priority is None and isinstance(self.model, Structured):
            choice = Candidates(self.model, self._forced, self.candidates, self._constraints)
            if choice.most_sets > FEW_SETS:
                if self.model.needs_every_set:
                    return EverySetSolver(choice, partial(_with_bounds, choice), seconds)
                return _with_bounds(choice, seconds)
        models = [model for model in (self._priority, self.model) if model is not None]
        return ExhaustiveSolver(models, self._forced, self.candidates, self._constraints, seconds)

    def plan(self, budget: float | None, target: float | None) -> Plan:
        left = self._left_of(budget)
        chosen, gap = self._solver.best(left, target)
        reached = True
        if target is not None:
            reached = self._solver.reaches(chosen, target)
            left = self._constraints.cost(chosen)
        plan = replace(self._plan(chosen), reached=reached, gap=gap, by_rpn=self._by_rpn(left))
        return replace(plan, warnings=tuple(self._warnings(plan, target)), planner=self)

    def within_reach(self, budget: float | None) -> Mask:
        """The model's actions that a plan for this budget may hold."""
        nothing = np.zeros(len(self._constraints), bool)
        return self._with_forced(self._constraints.fitting(nothing, self._left_of(budget)))

    @cached_property
    def curve(self) -> Columns:
        """The best plans by rising cost: all of them if they are few, or else a spread."""
        choices = sorted(self._curve.choices, key=lambda one: self._constraints.cost(one.chosen))
        plans: list[Plan] = []
        for chosen, gap in choices:
            plan = replace(self._plan(chosen), gap=gap)
            if not plans or self._is_step(plan, plans[-1]):
                plans.append(plan)
        table = {
            "cost": np.array([plan.cost for plan in plans], float),
            "top_after": np.array([plan.top_after for plan in plans]),
            "gap": np.array([plan.gap for plan in plans]),
            "actions": objects(plan.actions for plan in plans),
        }
        for name in ("loss_after", "critical_after"):
            if getattr(plans[0], name) is not None:
                table[name] = np.array([getattr(plan, name) for plan in plans])
        return table

    @property
    def curve_is_complete(self) -> bool:
        """Whether `curve` holds the best plan for every budget."""
        return self._curve.complete

    @cached_property
    def _curve(self) -> Curve:
        return self._solver.curve()

    def _is_step(self, plan: Plan, cheaper: Plan) -> bool:
        if self._priority is not None:
            # More money may buy a lower priority objective at the cost of a higher one of its own.
            return plan.actions != cheaper.actions
        return plan.drop > cheaper.drop

    def _left_of(self, budget: float | None) -> float:
        """The money that the forced actions leave."""
        if budget is None:
            return math.inf
        if not affordable(self._paid, budget):
            problem = f"The forced actions cost {self._paid:,.15g}, more than the budget"
            raise InputError(problem, self.request.place, "Raise the budget, or force fewer")
        return max(budget - self._paid, 0)

    def _with_forced(self, chosen: Mask) -> Mask:
        """From a choice among the candidates to one among all the model's actions."""
        taken = self._forced.copy()
        taken[self.candidates] = chosen
        return taken

    @cached_property
    def _gains_alone(self) -> Floats:
        return alone(self.model).gains

    @cached_property
    def _before(self) -> float:
        return baseline(self.model)

    def _plan(self, chosen: Mask) -> Plan:
        taken = self._with_forced(chosen)
        order = np.flatnonzero(taken)[descending(self._gains_alone[taken])]
        actions = [self.model.actions[index] for index in order]
        after = float(self.model.evaluate(taken[None])[0])
        if separation := self.model.separation:
            drop = separation.drop(taken)
        else:
            drop = self._before - after
        names = [action.name for action in actions]
        plan = Plan(names, total_cost(actions), after, drop, objective=self.model.objective)
        return self.described(plan, taken)

    def described(self, plan: Plan, taken: Mask) -> Plan:
        """The plan with whatever else a kind of model says of it."""
        return plan

    def out_of_reach(self, plan: Plan, target: float) -> InputWarning:
        best = "found in the time limit" if plan.gap else "reachable"
        problem = f"The target of {target:g} is out of reach; the best {best} is"
        return InputWarning(f"{problem} {plan.after:.6g}", self.request.place)

    def _by_rpn(self, budget: float) -> Plan | None:
        if self._rpns is None:
            return None
        order = descending(self._rpns[self.candidates]).tolist()
        return self._plan(self._constraints.in_order(order, budget))

    def _warnings(self, plan: Plan, target: float | None) -> Iterator[InputWarning]:
        place = self.request.place
        if self._left_out.any():
            yield InputWarning(
                "Actions with no cost are left out of the plan, not taken as free: "
                + self.eligibility.names(self._left_out),
                place,
                f"Give their costs, or plan by count with {option('max_actions')} and no budget",
            )
        elif self.eligibility.done.all():
            mend = f"Give a catalogue with {option('actions')}, or revised ratings in a worksheet"
            yield InputWarning("There are no open actions to plan", place, mend)
        if target is not None and not plan.reached:
            yield self.out_of_reach(plan, target)
        if plan.gap == BY_BOUND:
            yield InputWarning(
                "The plan is the best found, and a bound shows no better one. It is not called "
                "exact, since the model has negations or other parts that are not monotone, and "
                "there are too many sets of actions to try each",
                place,
                f"For an exact plan, narrow the choice with {option('max_actions')} or "
                f"{option('exclude')}",
            )
        elif plan.gap:
            yield InputWarning(
                f"The time limit came first; the plan is within {plan.gap:.3%} of the best",
                place,
                f"Raise {option('time_limit')}",
            )
