"""The table of actions: what each achieves alone, best first."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, probability, ratio
from bbnrel.errors import InputError, check_range
from bbnrel.results.columns import Columns, descending, objects, take
from bbnrel.study.effects import Effects

RankBy = Literal["drop", "efficiency", "drop-per-cost"]


@dataclass(frozen=True)
class Economy:
    """The units made in a year, and what one failure that escapes costs."""

    volume: float
    failure_cost: float

    @classmethod
    def of(cls, volume: float | None, failure_cost: float | None, model: str) -> Economy | None:
        check_range("The volume", volume)
        check_range("The cost of a failure", failure_cost)
        if volume is None and failure_cost is None:
            return None
        if volume is None or failure_cost is None:
            raise InputError("A saving needs two figures", mend="Give --volume and --failure-cost")
        if model == "share":
            problem = "The share model's figure is relative, so no saving follows from it"
            raise InputError(problem, mend="Add --model occurrence")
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
        return effects.drops
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(effects.drops == 0, 0.0, effects.drops / effects.costs)


def action_table(
    rated: Effects, effects: Effects, rank_by: RankBy, economy: Economy | None
) -> Columns:
    """Every action, with its own efficiency in `rated`, and what it adds to `effects`."""
    process = effects.process
    ids = objects(row.id for row in process.rows)[effects.row].tolist()
    ends = np.searchsorted(effects.action, np.arange(len(effects.actions) + 1)).tolist()
    table = {
        "name": objects(action.name for action in effects.actions),
        "efficiency": rated.efficiencies,
        "cost": effects.costs,
        "top_after": probability(process.hazard - effects.gains),
        "drop": effects.drops,
        "drop_per_cost": merit(rated, effects, "drop-per-cost"),
        "worse": effects.gains < 0,
        "rows": objects(ids[start:end] for start, end in pairwise(ends)),
        **_main_cause(effects),
        "done": effects.done,
        "index": np.arange(len(effects.actions)),
    }
    if economy:
        table["saving"] = economy.saving(effects.drops)
        table["payback_years"] = economy.payback(effects.costs, effects.drops)
    # Whatever the ranking, an action that achieves nothing comes after all that do.
    keys = np.sign(effects.gains), merit(rated, effects, rank_by), effects.drops
    return take(table, descending(*keys))


def _main_cause(effects: Effects) -> Columns:
    """The cause that each action changes most, and its class, before and after."""
    process, row = effects.process, effects.row
    causes, classes = len(process.causes), len(process.classes)
    by_cause = Groups(effects.action * causes + process.cause_of[row])
    action, cause = np.divmod(by_cause.keys, causes)
    gains = np.zeros(len(by_cause))
    first_pair = effects.by_term.argmin(np.zeros(len(row)))
    np.add.at(gains, by_cause.of[first_pair], effects.term_gains)
    main = Groups(action).argmin(-np.abs(gains))

    present = process.presence(process.risk, process.occurs)
    left = process.presence(
        process.risk[row] * effects.residual, process.occurs[row] * effects.occurs
    )
    presence = process.by_cause.sum(present)[cause] - by_cause.sum(present[row] - left)
    by_class = Groups(action * classes + process.class_of[cause])
    group = process.class_of[cause[main]]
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
