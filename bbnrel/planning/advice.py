"""What `plan` returns, whatever the kind of model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.plans import Plan, change_in_words, count_of_actions
from bbnrel.errors import InputWarning
from bbnrel.files.reading import Source
from bbnrel.results.columns import Columns, frame, only, take
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.planning.systems.study import SystemStudy
    from bbnrel.study.study import Study


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Advice:
    """The ranked actions and the best plan, from `plan`.

    Attributes
    ----------
    objective : str
        The name of the figure that is made as low as possible.
    before : float
        That figure as it is now.
    actions : DataFrame
        Each action alone, best first: its `name`, `cost`, the figure `after` it, and the `drop`.
    plan : Plan or None
        None if no budget, target or other limit was given.
    study : Study or SystemStudy
        For more questions, alike on every kind of model: `what_if`, `what_if_many`, `plan` and
        `curve`, beside `objective` and `before`.
    warnings : tuple of InputWarning

    Examples
    --------
    >>> import bbnrel
    >>> advice = bbnrel.plan("hose.csv", budget=8000)
    >>> advice.objective, round(advice.before, 1), round(advice.plan.after, 1)
    ('expected loss', 4054.4, 2838.4)
    """

    title: str
    objective: str
    before: float
    action_table: Columns
    plan: Plan | None
    study: Study | SystemStudy
    sources: tuple[Source, ...] = ()
    warnings: tuple[InputWarning, ...] = ()

    @cached_property
    def actions(self) -> DataFrame:
        return frame(self.action_table)

    def _summary(self) -> str:
        if self.plan is None:
            count = count_of_actions(self.action_table["name"].tolist())
            return f"{self.objective} {self.before:.4g}, {count} ranked"
        change = change_in_words(self.plan.after, self.plan.drop, self.plan.cost)
        summary = f"{self.objective} {change}, with {count_of_actions(self.plan.actions)}"
        if self.plan.drop > 0:
            # The commands give this share, since an index alone says little.
            summary += f", a cut of {100 * self.plan.drop / self.before:.3g}%"
        if not self.plan.reached:
            summary += ", short of the target"
        return summary

    def __repr__(self) -> str:
        return f"<Advice on {self.title!r}: {self._summary()}>"

    def _notebook_tables(self) -> dict[str, Columns]:
        actions = only(self.action_table, "name", "cost", "after", "drop")
        if self.plan is None:
            return {"Actions": actions}
        planned = set(self.plan.actions)
        lines = [at for at, name in enumerate(actions["name"]) if name in planned]
        return {"The plan": take(actions, np.array(lines, np.intp)), "Actions": actions}

    def _repr_html_(self) -> str:
        lead = f"{self.title}: {self._summary()}."
        return notebook_view(lead, "", self._notebook_tables(), self.warnings)
