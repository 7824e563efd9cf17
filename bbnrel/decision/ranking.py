"""What each action achieves alone, best first."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from bbnrel.decision.arrays import TIE, Floats
from bbnrel.decision.model import RiskModel, action_costs, baseline, evaluate_sets
from bbnrel.results.columns import Columns, descending, objects, take

RankBy = Literal["drop", "drop-per-cost"]


class Alone(NamedTuple):
    """The objective after each action alone, and its drop.

    `gains` have the sign and order of the drops, and keep both where a drop rounds to nothing.
    """

    after: Floats
    drops: Floats
    gains: Floats


def alone(model: RiskModel) -> Alone:
    if separation := model.separation:
        return Alone(separation.terms.after(separation.gains), separation.drops, separation.gains)
    before = baseline(model)
    after = evaluate_sets(model, [[index] for index in range(len(model.actions))])
    drops = np.where(np.isclose(after, before, rtol=TIE, atol=0), 0.0, before - after)
    return Alone(after, drops, drops)


def drop_per_cost(drops: Floats, costs: Floats) -> Floats:
    """Infinite for a free action that helps, and NaN for want of a cost."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(drops == 0, 0.0, drops / costs)


def rank(model: RiskModel, by: RankBy | Floats = "drop") -> Columns:
    """Every action, by drop, by drop per cost or by a figure of the caller's for each.

    `index` is the action's place in the model.
    """
    each, costs = alone(model), action_costs(model)
    table = {
        "name": objects(action.name for action in model.actions),
        "cost": costs,
        "after": each.after,
        "drop": each.drops,
        "drop_per_cost": drop_per_cost(each.drops, costs),
        "worse": each.gains < 0,
        "index": np.arange(len(costs)),
    }
    if isinstance(by, str):
        by = table[by.replace("-", "_")]
    # Whatever the ranking, an action that achieves nothing comes after all that do.
    return take(table, descending(np.sign(each.gains), np.sign(each.drops), by, each.drops))
