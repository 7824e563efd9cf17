"""What comes first on a worksheet: among its actions, its recommendations and its bare rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import TIE, Groups, Indices, Mask, mask
from bbnrel.decision.plans import Plan
from bbnrel.fmea.critical import why_critical
from bbnrel.process.model import present_ratings
from bbnrel.results.columns import Columns, descending, objects, only, take
from bbnrel.study.analysis import Analysis
from bbnrel.study.ranking import ranked_actions


@dataclass(frozen=True, eq=False)
class Priorities:
    """Under `safety_first`, the critical rows that no done action has touched lead every list."""

    analysis: Analysis
    safety_first: bool = True

    @cached_property
    def rows(self) -> Columns:
        """The rows in the sheet's order, as they are now. `why` says what makes one critical."""
        process, rows = self.analysis.now, self.analysis.sheet_rows
        why = np.full(len(process.rows), "", object)
        for at in np.flatnonzero(rows["critical"]).tolist():
            row = process.rows[at]
            why[at] = why_critical(row, present_ratings(row), process.scales)
        return {
            "row": rows["row"],
            "loss": rows["potential"],
            "critical": rows["critical"],
            "why": why,
            **only(rows, "step", "location", "mode", "effect", "cause"),
            **{name: rows[f"{name}_now"] for name in ("severity", "occurrence", "detection")},
            **only(rows, "action", "done"),
        }

    @cached_property
    def actions(self) -> Columns:
        """The open actions that have an estimate, the greatest drop first."""
        analysis = self.analysis
        effects = analysis.effects
        table = ranked_actions(analysis.rated, effects, analysis.rank_by)
        table = take(table, ~effects.done[table["index"]])
        on_critical = analysis.critical[effects.row] & (effects.residual < 1)
        return {
            **only(table, "name", "cost", "after", "drop", "drop_per_cost", "rows", "worse"),
            "critical": effects.by_action.max(on_critical.astype(float))[table["index"]] > 0,
            "critical_drop": analysis.critical_effects.separation.drops[table["index"]],
        }

    @cached_property
    def action_order(self) -> Indices:
        """The lines of `actions` in the order in which to take them, were money no object."""
        actions = self.actions
        if not self.safety_first:
            return np.arange(len(actions["name"]))
        return descending(actions["drop"] > 0, np.maximum(actions["critical_drop"], 0))

    @cached_property
    def untreated(self) -> Mask:
        """The critical rows that no done action touches."""
        return self.analysis.critical_left(self.analysis.effects.mask([]))

    @cached_property
    def row_order(self) -> Indices:
        rows = self.rows
        return descending(self.untreated & self.safety_first, rows["loss"], rows["severity"])

    @property
    def ties_with_first(self) -> list[str]:
        """The other rows that are just as urgent as the first."""
        rows, first, others = self.rows, self.row_order[0], self.row_order[1:]
        same = np.isclose(rows["loss"][others], rows["loss"][first], rtol=TIE, atol=0)
        if self.safety_first:
            same &= self.untreated[others] == self.untreated[first]
        return list(rows["row"][others[same]])

    def in_order(self, chosen: Mask) -> Indices:
        """These rows, the most urgent first."""
        return self.row_order[chosen[self.row_order]]

    def critical_left(self, plan: Plan | None) -> Indices:
        """The critical rows that a plan leaves or, with none, that no estimated action helps."""
        effects = self.analysis.effects
        taken = effects.gains > 0
        if plan:
            taken = effects.mask(effects.names.find(plan.actions))
        return self.in_order(self.analysis.critical_left(taken))

    @cached_property
    def _estimated(self) -> Mask:
        effects = self.analysis.effects
        return mask(len(self.untreated), effects.row[~effects.done[effects.action]])

    @cached_property
    def _proposals(self) -> dict[str, list[int]]:
        """The rows of each recommended action that has no estimate."""
        reach = self.analysis.reach
        position = {index: at for at, index in enumerate(reach.indices)}
        members = {
            proposal.name: [position[index] for index in proposal.rows if index in position]
            for proposal in reach.lines.proposals
        }
        return {name: rows for name, rows in members.items() if rows}

    @cached_property
    def candidates(self) -> Columns:
        """`at_most` is the drop if an action's rows were gone altogether."""
        process, proposals = self.analysis.now, self._proposals
        row = np.array([at for rows in proposals.values() for at in rows], np.intp)
        sizes = np.array([len(rows) for rows in proposals.values()], np.intp)
        proposal = np.repeat(np.arange(len(proposals)), sizes)
        count = len(process.rows)
        by_term = Groups(proposal * count + process.term_of[row])
        owner, term = np.divmod(by_term.keys, count)
        gains = process.terms.gain(term, by_term.sum((process.weights * process.risk)[row]))
        table = {
            "name": objects(proposals),
            "rows": objects([process.rows[at].id for at in rows] for rows in proposals.values()),
            "at_most": process.drop(Groups(owner).sum(gains)),
            "critical": Groups(proposal).max(self.rows["critical"][row].astype(float)) > 0,
        }
        return take(table, descending(table["critical"] & self.safety_first, table["at_most"]))

    @cached_property
    def bare_rows(self) -> Indices:
        """The rows with no open action, the most urgent first."""
        proposed = [at for rows in self._proposals.values() for at in rows]
        return self.in_order(~self._estimated & ~mask(len(self.untreated), proposed))

    @cached_property
    def rows_without_action(self) -> Columns:
        return take(self.rows, self.bare_rows)

    @cached_property
    def first_action(self) -> int | None:
        """The line of `actions` to start with, unless a critical row with no estimate is first."""
        if not len(self.action_order):
            return None
        first = int(self.action_order[0])
        if self.actions["drop"][first] <= 0:
            return None
        if self.safety_first and self.untreated.any() and not self.actions["critical"][first]:
            return None
        return first

    def proposal_on(self, row: int) -> str | None:
        """The name of a candidate that acts on this row."""
        return next((name for name, rows in self._proposals.items() if row in rows), None)
