"""What-ifs and plans on a system model, with the methods that a worksheet's `Study` has."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbnrel.decision.actions import total_cost
from bbnrel.decision.arrays import Floats, mask
from bbnrel.decision.model import baseline, evaluate_sets
from bbnrel.decision.plans import Plan, Planner, change_in_words, count_of_actions
from bbnrel.decision.request import Request
from bbnrel.errors import (
    InputError,
    InputWarning,
    announce,
    check_range,
    nearest,
    quote,
    wrong_type,
)
from bbnrel.planning.systems.catalogue import Catalogue, names_column
from bbnrel.planning.systems.effects import SystemEffects
from bbnrel.planning.systems.system import Changes, System
from bbnrel.results.columns import Columns, descending, frame, objects
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.values.numbers import readings

if TYPE_CHECKING:
    from pandas import DataFrame

_IN_HOURS = re.compile(r"(.*\d)\s*(?:h|hrs?|hours?)(?:\s*(?:/|a|per)\s*(?:y|yr|year|a))?", re.I)


@dataclass(frozen=True, eq=False, repr=False)
class SystemOutcome:
    """A system after a choice of actions, from `SystemStudy.what_if`.

    Attributes
    ----------
    actions : list of str
        The names, the greatest drop first. Those that are done already are left out.
    cost : float or None
        None if one of the actions has no cost.
    after, drop : float
        The objective after them, and how far it falls.
    model : FaultTree, BlockDiagram, MarkovModel or Network
        The model with the changes, to analyse or to save.

    Examples
    --------
    >>> import bbnrel
    >>> study = bbnrel.plan("filling.yaml", actions="filling-actions.csv").study
    >>> study.what_if("Second pump")
    <SystemOutcome of 1 action: unavailability from 0.01196 to 0.006065, for 7,000>
    """

    actions: list[str]
    cost: float | None
    after: float
    drop: float
    system: System
    changes: Changes

    @cached_property
    def model(self) -> Any:
        return self.system.improved(self.changes)

    def _summary(self) -> str:
        return f"{self.system.objective} {change_in_words(self.after, self.drop, self.cost)}"

    def __repr__(self) -> str:
        return f"<SystemOutcome of {count_of_actions(self.actions)}: {self._summary()}>"

    def _repr_html_(self) -> str:
        tables = {"Actions": {"name": objects(self.actions)}}
        return notebook_view(f"The {self._summary()}.", "", tables)


@dataclass(frozen=True, eq=False, repr=False)
class SystemStudy:
    """A fault tree, block diagram, Markov model or network, compiled once for its actions.

    Attributes
    ----------
    objective : str
    before : float
        The objective as it is now, with the done actions.

    Examples
    --------
    >>> import bbnrel
    >>> bbnrel.plan("filling.yaml", actions="filling-actions.csv").study
    <SystemStudy of a block diagram: unavailability 0.01196, 6 actions>
    """

    effects: SystemEffects
    catalogue: Catalogue
    request: Request

    @property
    def system(self) -> System:
        return self.effects.system

    @property
    def objective(self) -> str:
        return self.system.objective

    @cached_property
    def before(self) -> float:
        return baseline(self.effects)

    def __repr__(self) -> str:
        count = count_of_actions([action.name for action in self.effects.actions])
        return f"<SystemStudy of a {self.system.kind}: {self.objective} {self.before:.4g}, {count}>"

    def _repr_html_(self) -> str:
        names = objects(action.name for action in self.effects.actions)
        lead = f"The {self.objective} is {self.before:.4g}."
        return notebook_view(lead, "", {"Actions": {"name": names}})

    def what_if(self, actions: str | Iterable[str] | DataFrame | Plan) -> SystemOutcome:
        """Apply the actions with these names, or these lines of the ranking.

        Parameters
        ----------
        actions : str, list of str, DataFrame or Plan

        Returns
        -------
        SystemOutcome

        Raises
        ------
        InputError
            If a name is unknown.

        Examples
        --------
        >>> import bbnrel
        >>> study = bbnrel.plan("filling.yaml", actions="filling-actions.csv").study
        >>> list(study.what_if(["Second pump"]).model.groups)
        ['pump']
        """
        names: Any = actions
        if isinstance(actions, Plan):
            names = actions.actions
        elif hasattr(actions, "columns"):
            names = names["name"]
        effects = self.effects
        indices = [at for at in dict.fromkeys(effects.names.find(names)) if not effects.done[at]]
        alone = evaluate_sets(effects, [[at] for at in indices])
        indices = [indices[at] for at in descending(self.before - alone)]
        taken, chosen = [effects.actions[at] for at in indices], mask(len(effects.actions), indices)
        after = float(effects.evaluate(chosen[None])[0])
        return SystemOutcome(
            [action.name for action in taken],
            total_cost(taken),
            after,
            self.before - after,
            self.system,
            effects.changes_with(chosen),
        )

    def what_if_many(self, choices: Iterable[Iterable[str]]) -> Floats:
        """The objective for each list of names. It is quick for many.

        Parameters
        ----------
        choices : list of list of str

        Returns
        -------
        numpy.ndarray

        Raises
        ------
        InputError
            If a name is unknown.

        Examples
        --------
        >>> import bbnrel
        >>> study = bbnrel.plan("filling.yaml", actions="filling-actions.csv").study
        >>> study.what_if_many([[], ["Second pump"]]).round(4)
        array([0.012 , 0.0061])
        """
        if isinstance(choices, str):
            raise wrong_type("choices", choices, "a list of lists of names")
        return evaluate_sets(self.effects, [self.effects.names.find(names) for names in choices])

    def plan(
        self,
        budget: float | None = None,
        *,
        target: float | str | None = None,
        max_actions: int | None = None,
        limits: Mapping[str, float] | None = None,
        force: Sequence[str] | None = None,
        exclude: Sequence[str] | None = None,
        exclusive: Sequence[Sequence[str]] | None = None,
        time_limit: float | None = None,
    ) -> Plan:
        """The actions with the lowest objective within a budget, or the cheapest for a target.

        What is not given here is as it was given to `bbnrel.plan`.

        Parameters
        ----------
        budget : float, optional
        target : float or str, optional
            The objective to reach. An unavailability may be in hours a year, as in "40 h".
        max_actions : int, optional
        limits : dict, optional
            The most that the plan may use of each further column of the catalogue.
        force, exclude : list of str, optional
            Actions to take always, or never.
        exclusive : list of list of str, optional
            Of each set, one action at most is taken.
        time_limit : float, optional
            The seconds after which the best plan so far is given, with its gap.

        Returns
        -------
        Plan

        Raises
        ------
        InputError
            If nothing limits the plan, a name is unknown, or the terms contradict each other.

        Examples
        --------
        >>> import bbnrel
        >>> study = bbnrel.plan("filling.yaml", actions="filling-actions.csv").study
        >>> study.plan(target="50 h").cost
        11000.0
        """
        terms: dict[str, Any] = {
            "limits": limits,
            "force": force,
            "exclude": exclude,
            "exclusive": exclusive,
            "time_limit": time_limit,
        }
        terms = {key: value for key, value in terms.items() if value is not None}
        if any(aim is not None for aim in (budget, target, max_actions)):
            target = target_in_units(target, self.system)
            terms |= {"budget": budget, "target": target, "max_actions": max_actions}
        request = replace(self.request, **terms)
        if not request.asks_for_plan:
            raise InputError("A plan needs a limit", mend="Give a budget, target or max_actions")
        planner = SystemPlanner(self.effects, request)
        plan = planner.plan(request.budget, request.target)
        announce(plan.warnings)
        return plan

    @cached_property
    def planner(self) -> Planner:
        return SystemPlanner(self.effects, self.request)

    @property
    def has_curve(self) -> bool:
        open_ones = (action for action in self.effects.actions if not action.done)
        return any(action.cost is not None for action in open_ones)

    @cached_property
    def curve_table(self) -> Columns:
        planner = self.planner
        if not self.request.needs_costs:
            planner = SystemPlanner(self.effects, replace(self.request, budget=0))
        curve = planner.curve
        return {
            "cost": curve["cost"],
            "after": curve["top_after"],
            "gap": curve["gap"],
            "actions": curve["actions"],
        }

    def curve(self) -> DataFrame:
        """The best objective against spending.

        Returns
        -------
        DataFrame
            A line for each plan, by rising `cost`, with its `after`, `gap` and `actions`.

        Examples
        --------
        >>> import bbnrel
        >>> study = bbnrel.plan("filling.yaml", actions="filling-actions.csv").study
        >>> study.curve()["cost"].tolist()[:3]
        [0.0, 2500.0, 6500.0]
        """
        return frame(self.curve_table)


class SystemPlanner(Planner):
    """It finds each limit's column in any spelling. A limit on the cost is a budget."""

    def __init__(self, effects: SystemEffects, request: Request) -> None:
        super().__init__(effects, _with_columns(request, effects))
        self._system = effects.system
        self._most = [limit for name, limit in request.limits.items() if names_column(name, "Cost")]

    def plan(self, budget: float | None, target: float | None) -> Plan:
        if self._most and (budget is None or budget > min(self._most)):
            budget = min(self._most)
        return super().plan(budget, target)

    def out_of_reach(self, plan: Plan, target: float) -> InputWarning:
        warning = super().out_of_reach(plan, target)
        if not self._system.is_time_share:
            return warning
        year = self._system.hours_a_year
        hours = f"{target * year:,.4g} and {plan.after * year:,.4g} hours a year"
        return InputWarning(f"{warning.problem} ({hours})", warning.place)


def _with_columns(request: Request, effects: SystemEffects) -> Request:
    headers = list(dict.fromkeys(name for action in effects.actions for name, _ in action.uses))
    limits, budget = {}, request.budget
    for name, limit in request.limits.items():
        header = next((header for header in headers if names_column(name, header)), None)
        if header is None and names_column(name, "Cost"):
            budget = limit
            continue
        if header is None:
            problem = f"The catalogue has no column of amounts named {quote(name)}"
            mend = nearest(name, headers) or "Add one, with what each action takes"
            raise InputError(problem, request.place, mend)
        limits[header] = limit
        for action in effects.actions:
            if math.isnan(dict(action.uses).get(header, 0)):
                problem = f"The lines of {quote(action.name)} differ under {quote(header)}"
                raise InputError(problem, action.place, "Give the action's whole amount, once")
    return replace(request, budget=budget, limits=limits)


def target_in_units(target: float | str | None, system: System) -> float | None:
    """A target as a value of the objective. A share of the time may be given in hours a year."""
    if isinstance(target, str):
        hours = _IN_HOURS.fullmatch(target.strip())
        value = readings(target).point
        if hours and system.is_time_share and (value := readings(hours[1]).point) is not None:
            value /= system.hours_a_year
        if value is None:
            raise InputError(f"The target cannot be {quote(target)}", mend=_target_mend(system))
        target = value
    if target is not None and target > 1:
        raise InputError(f"The target cannot be {target:,.15g}", mend=_target_mend(system))
    check_range("The target", target, 1)
    return target


def _target_mend(system: System) -> str:
    mend = f"Give the {system.objective} to reach, as in 0.005 or 0.5%"
    if system.is_time_share:
        mend += ", or the hours a year, as in 40h"
    return mend
