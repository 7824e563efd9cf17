"""The table of actions: what each achieves alone, best first."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, hazard, probability, ratio
from bbnrel.decision.ranking import drop_per_cost, rank
from bbnrel.errors import InputError, check_range
from bbnrel.options import option
from bbnrel.process.model import Process
from bbnrel.results.columns import Columns, objects, only, take
from bbnrel.study.effects import Effects

RankBy = Literal["drop", "efficiency", "drop-per-cost"]


@dataclass(frozen=True)
class CostModel:
    """The units made in a year, and what one failure that escapes costs."""

    volume: float
    failure_cost: float

    @classmethod
    def of(
        cls, volume: float | None, failure_cost: float | None, model: Process
    ) -> CostModel | None:
        if measure := model.loss_measure:
            # A drop in a year's loss is itself the saving.
            return None if measure.volume is None else cls(1.0, 1.0)
        check_range("The volume", volume)
        check_range("The cost of a failure", failure_cost)
        if volume is None and failure_cost is None:
            return None
        if volume is None or failure_cost is None:
            mend = f"Give {option('volume')} and {option('failure_cost')}"
            raise InputError("A saving needs two figures", mend=mend)
        if model.relative:
            problem = f"The {model.model} model's figure is relative, so no saving follows from it"
            raise InputError(problem, mend=f"Add {option('model', 'occurrence')}")
        if math.isinf(float(volume) * failure_cost):
            problem = "The volume times the cost of a failure is too large"
            raise InputError(problem, mend="Correct them, or give the cost in a larger unit")
        return cls(volume, failure_cost)

    def saving(self, drop: Floats | float) -> Floats:
        return np.asarray(drop * self.volume * self.failure_cost)

    def payback(self, cost: Floats | float, drop: Floats | float) -> Floats:
        """In years, and infinite where nothing is saved."""
        return ratio(cost, self.saving(drop), np.inf)


def merit(rated: Effects, effects: Effects, rank_by: RankBy) -> Floats:
    """The figure that actions are ranked by; NaN for want of a cost."""
    if rank_by == "efficiency":
        return rated.efficiencies
    if rank_by == "drop":
        return effects.separation.drops
    return drop_per_cost(effects.separation.drops, effects.costs)


def ranked_actions(rated: Effects, effects: Effects, rank_by: RankBy) -> Columns:
    """Every action with its rows, and its drop in the model's objective."""
    ranking = rank(effects, merit(rated, effects, rank_by))
    ids = objects(effects.parameters)[effects.row].tolist()
    ends = np.searchsorted(effects.action, np.arange(len(effects.actions) + 1)).tolist()
    rows = objects(ids[start:end] for start, end in pairwise(ends))
    return {**ranking, "rows": rows[ranking["index"]]}


def action_table(
    rated: Effects, effects: Effects, rank_by: RankBy, cost_model: CostModel | None
) -> Columns:
    """Every action, with its own efficiency in `rated`, and what it adds to `effects`."""
    ranking = ranked_actions(rated, effects, rank_by)
    order = ranking["index"]
    table = {
        "name": ranking["name"],
        "efficiency": rated.efficiencies[order],
        "cost": ranking["cost"],
        "top_after": ranking["after"],
        **only(ranking, "drop", "drop_per_cost", "worse", "rows"),
        **take(_main_cause(effects), order),
        "done": effects.done[order],
        "index": order,
    }
    tops = effects.process.probabilities_after(
        effects.action, effects.row, effects.residual, *effects.chances
    )
    if tops is not None:
        table["top_after"], table["loss_after"] = tops[order], ranking["after"]
    if cost_model:
        table["saving"] = cost_model.saving(table["drop"])
        table["payback_years"] = cost_model.payback(table["cost"], table["drop"])
    return table


def figures_after(table: Columns) -> Floats:
    """The objective that each line of a table of actions or plans leaves."""
    return table.get("loss_after", table["top_after"])


def _main_cause(effects: Effects) -> Columns:
    """The cause that each action changes most, and its class, before and after."""
    process, row = effects.process, effects.row
    causes, classes = len(process.causes), len(process.classes)
    by_cause = Groups(effects.action * causes + process.cause_of[row])
    action, cause = np.divmod(by_cause.keys, causes)
    gains = np.zeros(len(by_cause))
    first_pair = effects.separation.by_term.argmin(np.zeros(len(row)))
    np.add.at(gains, by_cause.of[first_pair], effects.separation.term_gains)
    main = Groups(action).argmin(-np.abs(gains))

    present = process.presence(*process.state)
    factors = zip(process.state, (effects.residual, *effects.chances), strict=True)
    left = process.presence(*(part[row] * factor for part, factor in factors))
    presence = process.by_cause.sum(present)[cause] - by_cause.sum(present[row] - left)
    by_class = Groups(action * classes + process.class_of[cause])
    group = process.class_of[cause[main]]
    if process.loss_measure:
        # The classes' figures are probabilities, which lose a hazard and no loss.
        escapes = process.in_probabilities.risk[row]
        gains = by_cause.sum(hazard(escapes) - hazard(escapes * effects.chances[-1]))
    class_gains = by_class.sum(gains)[by_class.of[main]]
    return {
        "cause_code": objects(process.causes[index].code for index in cause[main]),
        "cause_before": process.priors[cause[main]],
        "cause_after": process.prior(presence[main]),
        "class_code": objects(process.classes[index].code for index in group),
        "class_before": process.class_probabilities[group],
        "class_after": probability(
            process.by_class.sum(process.cause_hazards)[group] - class_gains
        ),
    }
