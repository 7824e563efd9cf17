"""The process that a choice of actions leaves."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.actions import total_cost
from bbnrel.decision.arrays import Mask
from bbnrel.decision.plans import change_in_words, count_of_actions
from bbnrel.process.model import Process
from bbnrel.results.columns import descending, frame, objects, only
from bbnrel.results.notebook import notebook_view
from bbnrel.study.effects import Effects
from bbnrel.study.potentials import cause_table, class_table

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.network import Network


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """The process after a choice of actions, from `Study.what_if`.

    Attributes
    ----------
    actions : list of str
        The names, the greatest drop first. Those that are done already are left out.
    cost : float or None
        None if one of the actions has no cost.
    top_probability, drop : float
        The process probability after them, and how far the model's objective falls.
    loss : float or None
        The expected loss after them, under that model.
    after : float
        The objective: `loss` under that model, and otherwise `top_probability`.
    classes, causes : DataFrame
        As those of a `Study`, after the actions.
    network : bbn.Network

    Examples
    --------
    >>> import bbnrel
    >>> bbnrel.analyze("fmea.xlsx").what_if("Poka-Yoke")
    <Outcome of 1 action: process probability from 0.1371 to 0.1216, for 3,500>
    """

    actions: list[str]
    cost: float | None
    top_probability: float
    drop: float
    _process: Process
    _: KW_ONLY
    loss: float | None = None

    @property
    def after(self) -> float:
        if self.loss is None:
            return self.top_probability
        return self.loss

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

    def __repr__(self) -> str:
        change = change_in_words(self._process.figure, self.drop, self.cost)
        return f"<Outcome of {count_of_actions(self.actions)}: {self._process.objective} {change}>"

    def _repr_html_(self) -> str:
        classes = only(class_table(self._process), "code", "name", "probability")
        tables = {"Actions": {"name": objects(self.actions)}, "Classes": classes}
        change = change_in_words(self._process.figure, self.drop, self.cost)
        return notebook_view(f"The {self._process.objective} goes {change}.", "", tables)


def outcome(effects: Effects, chosen: Mask) -> Outcome:
    """Apply the chosen actions. One that is done already changes and costs nothing."""
    chosen = chosen & ~effects.done
    order = np.flatnonzero(chosen)[descending(effects.gains[chosen])]
    actions = [effects.actions[index] for index in order]
    before, after = effects.process, effects.after(chosen).process
    top, fall = after.top_probability, 0.0
    if top < 1 or not after.terms.certain.any():
        fall = float(before.drop(np.array([before.terms.total - after.terms.total]))[0])
    loss = None
    if after.loss_measure:
        loss = after.figure
    return Outcome(
        [action.name for action in actions],
        total_cost(actions),
        top,
        fall,
        after,
        loss=loss,
    )
