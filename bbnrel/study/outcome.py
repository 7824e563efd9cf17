"""The process that a choice of actions leaves."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.arrays import Mask, drop
from bbnrel.process.model import Process
from bbnrel.results.columns import descending, frame, objects, only
from bbnrel.results.notebook import notebook_view
from bbnrel.study.effects import Effects
from bbnrel.study.potentials import cause_table, class_table

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.network import Network


@dataclass(frozen=True, eq=False)
class Outcome:
    """The process after these `actions`. `cost` is None if one of them has none."""

    actions: list[str]
    cost: float | None
    top_probability: float
    drop: float
    _process: Process = field(repr=False)

    @cached_property
    def classes(self) -> DataFrame:
        return frame(class_table(self._process))

    @cached_property
    def causes(self) -> DataFrame:
        return frame(cause_table(self._process))

    @cached_property
    def network(self) -> Network:
        from bbnrel.process.network import process_network

        return process_network(self._process)

    def _repr_html_(self) -> str:
        classes = only(class_table(self._process), "code", "name", "probability")
        tables = {"Actions": {"name": objects(self.actions)}, "Classes": classes}
        return notebook_view(falling(self.top_probability, self.drop, self.cost), "", tables)


def falling(after: float, by: float, cost: float | None) -> str:
    price = "" if cost is None else f", for {cost:,.15g}"
    return f"The process probability goes from {after + by:.4g} to {after:.4g}{price}."


def outcome(effects: Effects, chosen: Mask) -> Outcome:
    """Apply the chosen actions. One that is done already changes and costs nothing."""
    chosen = chosen & ~effects.done
    order = np.flatnonzero(chosen)[descending(effects.gains[chosen])]
    before, after = effects.process, effects.after(chosen).process
    cost = math.fsum(effects.costs[chosen])
    return Outcome(
        [effects.actions[index].name for index in order],
        None if math.isnan(cost) else cost,
        after.top_probability,
        float(drop(before.hazard, before.hazard - after.hazard)),
        after,
    )
