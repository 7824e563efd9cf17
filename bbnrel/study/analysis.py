"""One process with its actions, and the tables and warnings that follow from them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from bbnrel.decision.arrays import Floats, Mask
from bbnrel.errors import InputError, InputWarning, Place, gather, quote
from bbnrel.fmea.critical import is_severe
from bbnrel.fmea.worksheet import Ratings
from bbnrel.options import option
from bbnrel.process.chains.structure import Chains
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.process.model import Process, rpn
from bbnrel.process.reading import CodedWorksheet
from bbnrel.results.columns import Columns, descending, take
from bbnrel.study.actions.reach import Reach
from bbnrel.study.effects import Effects
from bbnrel.study.limits import Limits
from bbnrel.study.potentials import (
    OrderBy,
    cause_table,
    class_table,
    critical_rows,
    row_order,
    row_table,
)
from bbnrel.study.ranking import CostModel, RankBy, action_table
from bbnrel.tables.names import folded

MAX_GROUPS = 1000
# Scales of severity end at 10, or else at no more than this.
_LONGEST_SHORT_SCALE = 6


@dataclass(frozen=True, eq=False)
class Analysis:
    """`rated` holds the actions on the process as first rated, `effects` on it as it is now."""

    reach: Reach
    rank_by: RankBy = "drop"
    order_by: OrderBy = "sheet"
    cost_model: CostModel | None = None
    limits: Limits = field(default_factory=Limits)

    @property
    def coded(self) -> CodedWorksheet:
        return self.reach.lines.coded

    @property
    def title(self) -> str:
        return Path(self.coded.worksheet.name).name

    @property
    def sheets(self) -> list[str]:
        """The names of the sheets that were read; none for a text file."""
        return list(dict.fromkeys(t.sheet for t in self.coded.worksheet.layouts if t.sheet))

    @property
    def meaning(self) -> str:
        """What the model's figure is, in one line."""
        return self.now.meaning

    @property
    def notes(self) -> Iterator[str]:
        """What a reader should know, though it puts no figure in doubt."""
        yield from self.now.notes
        yield from map(str, self.coded.worksheet.notes)
        yield from self.reach.lines.notes
        if self.scale_note:
            yield self.scale_note

    @property
    def scale_note(self) -> str:
        """Says so if no row is flagged on a scale that was only inferred."""
        worksheet = self.coded.worksheet
        if not worksheet.scale_is_inferred or self.sheet_rows["flagged"].any():
            return ""
        low, high = worksheet.scales.severity
        highest = math.ceil(max(row.ratings.severity for row in worksheet.rows))
        if highest <= low or is_severe(highest, worksheet.scales):
            return ""
        finding = "No rating is critical"
        if self.sheet_rows["critical"].any():
            finding = "Only special characteristics are critical"
        if highest > _LONGEST_SHORT_SCALE:
            return (
                f"{finding}: the highest severity is {highest}, on an inferred scale "
                f"of {low}-{high}."
            )
        return (
            f"{finding}, but the scale {low}-{high} is only inferred. If severity "
            f"ends at {highest}, add {option('scale', f'severity={low}-{highest}')}."
        )

    @cached_property
    def by_loss(self) -> Analysis:
        """The same rows and actions under the loss model: in money if every row has a cost."""
        try:
            coded = self.coded.by_loss(LossMeasure.of(self.coded.worksheet))
        except InputError:
            coded = self.coded.by_loss_index()
        lines = replace(self.reach.lines, coded=coded)
        return Analysis(Reach(lines, self.reach.indices))

    @cached_property
    def chains(self) -> Chains:
        """The rows as they are now, from cause to effect. A relative model has no such chances."""
        if self.now.relative:
            return self.by_loss.chains
        return Chains.of(self.now)

    @cached_property
    def rated(self) -> Effects:
        return self.reach.effects()

    @cached_property
    def effects(self) -> Effects:
        return self.rated.after(self.rated.done)

    @property
    def now(self) -> Process:
        return self.effects.process

    @cached_property
    def classes(self) -> Columns:
        return class_table(self.now)

    @cached_property
    def causes(self) -> Columns:
        return cause_table(self.now)

    @cached_property
    def sheet_rows(self) -> Columns:
        """The rows in the order of `now.rows`."""
        return row_table(self.now, self.coded.classifier)

    @cached_property
    def critical(self) -> Mask:
        """The column of that name in `sheet_rows`, at a fraction of the whole table's cost."""
        return critical_rows(self.now)

    @cached_property
    def critical_effects(self) -> Effects:
        """The actions on the critical rows alone."""
        return self.effects.within(self.critical)

    def critical_left(self, taken: Mask) -> Mask:
        """The critical rows that neither these actions nor a done one touch."""
        touched = self.rated.improved(taken | self.rated.done)
        return np.asarray(self.critical & ~touched)

    @property
    def ratings_now(self) -> Floats:
        """S, O and D of each row, with the revised ones where its action is done."""
        rows = self.sheet_rows
        return np.column_stack([rows[f"{name}_now"] for name in Ratings._fields]).astype(float)

    def ratings_after(self, names: Iterable[str]) -> Floats:
        """Each row's ratings under the strongest of these actions that gives it revised ones."""
        lines, chosen = self.reach.lines, set(names)
        places = {row.id: at for at, row in enumerate(self.now.rows)}
        ratings = self.now.ratings.copy()
        for line in descending(rpn(lines.after)):
            at = places.get(self.coded.worksheet.rows[lines.row[line]].id)
            taken = lines.actions[lines.action[line]].name in chosen
            if taken and at is not None and np.isnan(lines.efficiency[line]):
                ratings[at] = lines.after[line]
        return ratings

    @property
    def stays_certain(self) -> bool:
        """Whether the process is sure to fail even with every action that helps."""
        return self.effects.separation.stays_certain(self.effects.gains > 0)

    @cached_property
    def cause_labels(self) -> list[str]:
        """The names in `causes`, each after its code where the worksheet gives one."""
        coded = {code.cause_code for code in self.now.codes if code.coded}
        labels = []
        for code, name in zip(self.causes["code"], self.causes["name"], strict=True):
            if code in coded:
                name = f"{code} {name}"
            labels.append(name)
        return labels

    def rows_by(self, order_by: OrderBy) -> Columns:
        return take(self.sheet_rows, row_order(self.sheet_rows, self.now, order_by))

    @cached_property
    def rows(self) -> Columns:
        return self.rows_by(self.order_by)

    @cached_property
    def actions(self) -> Columns:
        """The open actions, each on top of those that are done."""
        return self._ranked(self.effects, self.rank_by, done=False)

    @cached_property
    def done(self) -> Columns:
        """The done actions, each with what it achieved on the worksheet as first rated."""
        return self._ranked(self.rated, "drop", done=True)

    @property
    def best_action(self) -> str | None:
        """The name of the open action that ranks first, if it achieves anything."""
        actions = self.actions
        if len(actions["name"]) and actions["drop"][0] > 0:
            return str(actions["name"][0])
        return None

    def _ranked(self, effects: Effects, rank_by: RankBy, *, done: bool) -> Columns:
        table = action_table(self.rated, effects, rank_by, self.cost_model)
        return take(table, table.pop("done") == done)

    @cached_property
    def over_limits(self) -> Columns:
        return self.limits.over(self.now.top_probability, self.sheet_rows)

    def split(self, column: str) -> dict[str, Analysis]:
        """An analysis for each text in a kept column, the greatest total RPN or loss first."""
        worksheet = self.coded.worksheet
        members: dict[str, tuple[str, list[int]]] = {}
        for index in self.coded.included:
            text = " ".join(worksheet.rows[index].extra.get(column, "").split()) or "(blank)"
            members.setdefault(folded(text), (text, []))[1].append(index)
        if len(members) > MAX_GROUPS:
            problem = f"{quote(column)} makes {len(members):,} groups; the limit is {MAX_GROUPS:,}"
            mend = f"Choose a coarser column for {option('by')}"
            raise InputError(problem, Place(worksheet.name), mend)
        weights = rpn(self.now.ratings)
        if self.now.loss_measure:
            weights = self.now.risk
        weight_of = dict(zip(self.coded.included, weights.tolist(), strict=True))
        groups = sorted(members.values(), key=lambda group: -sum(weight_of[at] for at in group[1]))
        return {
            name: replace(self, reach=Reach(self.reach.lines, indices), limits=Limits())
            for name, indices in groups
        }

    def check(self) -> None:
        """Refuse an option that needs a rating which the worksheet lacks."""
        place = Place(self.coded.worksheet.name)
        if self.limits.detection is not None and np.isnan(self.now.ratings[:, 2]).all():
            raise InputError(
                "There is no detection rating", place, f"Drop {option('max_detection')}"
            )
        if self.order_by == "ap" and not any(self.sheet_rows["action_priority"]):
            problem = "Action Priority needs severity, occurrence and detection rated 1-10"
            raise InputError(problem, place, f"Choose another {option('order_by')}")

    def warnings(self) -> Iterator[InputWarning]:
        yield from self.now.warnings(Place(self.coded.worksheet.name))
        actions, effects = self.effects.actions, self.effects
        worse = effects.gains < 0
        if worse.any():
            is_safer = self.critical_effects.gains > 0
            for problem, marked in (
                ("so it is never planned", worse & ~is_safer),
                ("but helps the critical rows, so only safety first plans it", worse & is_safer),
            ):
                yield from gather(
                    f"An action makes things worse, {problem}",
                    [actions[index].place for index in np.flatnonzero(marked)],
                    "Check its revised ratings",
                )
        if self.rank_by == "drop-per-cost":
            yield from gather(
                "An action with no cost is ranked after those that have one",
                [action.place for action in actions if action.cost is None and not action.done],
                "Give it a cost, which may be 0",
            )
