"""Advice on a fault tree, block diagram, Markov model or network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.decision.arrays import Floats
from bbnrel.decision.ranking import rank
from bbnrel.decision.request import Request
from bbnrel.errors import InputError, InputWarning, announce, check_range
from bbnrel.files.reading import FilePath, tracked
from bbnrel.options import option
from bbnrel.planning.advice import Advice
from bbnrel.planning.systems.catalogue import Catalogue, read_catalogue, usual_catalogue
from bbnrel.planning.systems.effects import SystemEffects
from bbnrel.planning.systems.study import SystemOutcome, SystemStudy
from bbnrel.planning.systems.system import HOURS_A_YEAR, System
from bbnrel.results.columns import Columns, descending, objects, take

if TYPE_CHECKING:
    from pandas import DataFrame

WEEK_HOURS = 168.0


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SystemAdvice(Advice):
    """The `Advice` on a fault tree, block diagram, Markov model or network.

    Attributes
    ----------
    actions : DataFrame
        Also each action's `drop_per_cost`, its `rank_per_cost` and its `targets`. An unavailability
        or a lost output adds the `hours` that it saves a year, and a downtime cost the `saving` a
        year and the `payback` in years.
    improved : FaultTree, BlockDiagram, MarkovModel, Network or None
        The model with the plan's changes. None if there is no plan.
    downtime_cost : float or None
    hours_a_year : float
        The operating hours behind every yearly figure.
    saving, payback : float or None
        Those of the plan, with a downtime cost.
    study : SystemStudy
        For what-ifs, other budgets and the curve.

    Examples
    --------
    >>> import bbnrel
    >>> advice = bbnrel.plan(
    ...     "filling.yaml", actions="filling-actions.csv", budget=12000, downtime_cost=400
    ... )
    >>> advice.plan.actions, round(advice.saving)
    (['Second pump', 'Quick-change packer heads'], 22560)
    """

    study: SystemStudy
    downtime_cost: float | None = None

    @cached_property
    def outcome(self) -> SystemOutcome | None:
        if self.plan is None:
            return None
        return self.study.what_if(self.plan)

    @property
    def improved(self) -> Any:
        return self.outcome and self.outcome.model

    @property
    def hours_a_year(self) -> float:
        return self.study.system.hours_a_year

    @property
    def saving(self) -> float | None:
        if self.plan is None or self.downtime_cost is None:
            return None
        return self.plan.drop * self.hours_a_year * self.downtime_cost

    @property
    def payback(self) -> float | None:
        if self.plan is None or self.plan.cost is None or not (self.saving or 0) > 0:
            return None
        return self.plan.cost / (self.saving or 1)

    @cached_property
    def losses_without(self) -> Floats:
        """For each action of the plan, how far the objective rises if it alone is left out."""
        if self.plan is None:
            return np.zeros(0)
        names = self.plan.actions
        others = ([other for other in names if other != name] for name in names)
        return self.study.what_if_many(others) - self.plan.after


def study_of(
    system: System,
    actions: FilePath | DataFrame | None,
    request: Request,
    *,
    include_done: bool = False,
) -> SystemStudy:
    if actions is None:
        catalogue = usual_catalogue(system)
    else:
        limited = list(request.limits)
        catalogue = read_catalogue(actions, system, limited=limited, include_done=include_done)
    return SystemStudy(SystemEffects(system, catalogue.actions), catalogue, request)


def plan_system(
    system: System,
    actions: FilePath | DataFrame | None,
    request: Request,
    *,
    include_done: bool,
    downtime_cost: float | None,
) -> SystemAdvice:
    """Call it while the model's files are still `tracked`."""
    _check_downtime_cost(system, downtime_cost)
    study = study_of(system, actions, request, include_done=include_done)
    catalogue, effects = study.catalogue, study.effects
    table = _ranking(study, downtime_cost)
    warnings = [*system.warnings, *catalogue.warnings]
    warnings += system.warnings_on(effects.changes_with(effects.done))
    plan = None
    if request.asks_for_plan:
        plan = study.planner.plan(request.budget, request.target)
        warnings += _plan_warnings(plan.warnings, catalogue, request)
        warnings += system.warnings_on(study.what_if(plan).changes)
    warnings = list({str(warning): warning for warning in warnings}.values())
    announce(warnings)
    sources = tuple(dict.fromkeys([*system.sources, *tracked()]))
    title = system.title
    if not title and system.sources:
        title = Path(system.sources[0].name).name
    return SystemAdvice(
        title=title or system.kind.capitalize(),
        objective=system.objective,
        before=study.before,
        action_table=table,
        plan=plan,
        sources=sources,
        warnings=tuple(warnings),
        study=study,
        downtime_cost=downtime_cost,
    )


def set_hours(system: System, hours_per_week: float | None, downtime_cost: float | None) -> None:
    if hours_per_week is None:
        return
    check_range(option("hours_per_week"), hours_per_week, WEEK_HOURS)
    if not hours_per_week:
        raise InputError(f"{option('hours_per_week')} cannot be 0", mend="Give up to 168")
    if not system.is_time_share and downtime_cost is None:
        problem = f"{option('hours_per_week')} gives yearly hours, and the objective is "
        raise InputError(problem + system.figure, mend="Leave it out")
    system.hours_a_year = HOURS_A_YEAR * hours_per_week / WEEK_HOURS


def _check_downtime_cost(system: System, cost: float | None) -> None:
    check_range(option("downtime_cost"), cost, 1e15)
    if cost is not None and not (system.is_time_share or system.may_be_time_share):
        problem = f"{option('downtime_cost')} prices hours, and the objective is {system.figure}"
        raise InputError(problem, mend="Leave it out, or plan on a model that is repaired")


def _plan_warnings(
    found: Sequence[InputWarning], catalogue: Catalogue, request: Request
) -> Sequence[InputWarning]:
    if catalogue.is_suggested and request.needs_costs:
        mend = f"Write the register, put prices on it, and give it as {option('actions')}"
        return [InputWarning("No action has a cost, so none is planned", mend=mend)]
    return found


def _ranking(study: SystemStudy, downtime_cost: float | None) -> Columns:
    """The open actions, the greatest drop first."""
    effects = study.effects
    table = rank(effects)
    table = take(table, ~effects.done[table["index"]])
    actions = [effects.actions[index] for index in table.pop("index")]
    ranks = np.empty(len(actions))
    ranks[descending(table["drop_per_cost"], table["drop"])] = np.arange(len(actions)) + 1
    table["rank_per_cost"] = np.where(table["drop_per_cost"] > 0, ranks, np.nan)
    table["targets"] = objects(
        list(dict.fromkeys(change.target for change in action.changes)) for action in actions
    )
    if study.system.is_time_share or downtime_cost is not None:
        table["hours"] = table["drop"] * study.system.hours_a_year
    if downtime_cost is not None:
        table["saving"] = saving = table["hours"] * downtime_cost
        table["payback"] = table["cost"] / np.where(saving > 0, saving, np.nan)
    return table
