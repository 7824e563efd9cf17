"""Turn records into rows: their texts, revised ratings, status, cost and measured rate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from bbnrel._progress import Advance
from bbnrel.errors import Place
from bbnrel.fmea.reading.cells import agrees, later_rating, rating, said_in, stated_rpn
from bbnrel.fmea.reading.layout.details import priority_letter, special_marks
from bbnrel.fmea.reading.layout.joint import joint_ratings
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.actions import Actions
from bbnrel.fmea.reading.rows.amounts import Amounts
from bbnrel.fmea.reading.rows.checks import Fault, cell_fault
from bbnrel.fmea.reading.rows.effects import effects_of
from bbnrel.fmea.reading.rows.record import Record, field_texts
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.fmea.worksheet import PROBABILITY, Ratings, Row, Scales
from bbnrel.tables.grid import PROGRESS_LINES, Cell, cell_text

_TEXTS = (
    *("step", "mode", "effect", "cause", "code", "failure_class", "priority"),
    *("controls", "prevention", "detection_control"),
)
_AMOUNTS = ("failure_cost", "efficiency", "rate", *(f"{name}_sd" for name in FACTORS))


def _deviations(given: Sequence[float | None]) -> Ratings | None:
    if given.count(None) == len(given):
        return None
    return Ratings._make(math.nan if value is None else value for value in given)


class RowMaker:
    """Makes the rows of one table."""

    def __init__(
        self, table: FmeaTable, extra: Mapping[str, int | None], scales: Scales, notes: Notes
    ) -> None:
        self.table, self.extra, self.scales, self.notes = table, extra, scales, notes
        self.advice = Notes()
        self.amounts = Amounts(table, notes)
        self.actions = Actions(notes, self.advice)
        self.columns = [
            (index, table.fields[name][0], table.column(f"revised_{name}"))
            for index, name in enumerate(FACTORS)
            if name in table.fields
        ]
        self.rating_columns = [at for _, *pair in self.columns for at in pair if at is not None]
        # A long worksheet has the same ratings many times over, and each is worked out once.
        self.known_first: dict[tuple[float | None, ...], Ratings] = {}
        self.known_revised: dict[object, Ratings | None] = {}

    def rows(self, records: Sequence[Record], ids: Sequence[str], advance: Advance) -> list[Row]:
        texts = {name: field_texts(self.table, name, records) for name in _TEXTS}
        amounts = {name: self.amounts.read(name, records) for name in _AMOUNTS}
        if self.scales.occurrence == PROBABILITY and "rate" not in self.table.fields:
            amounts["rate"] = [record.values[1] for record in records]
        given_sd = list(zip(*(amounts[f"{name}_sd"] for name in FACTORS), strict=True))
        deviations = {given: _deviations(given) for given in set(given_sd)}
        priorities = list(map(priority_letter, texts["priority"]))
        structures, marks = self._structures(records), self._special_marks(records)
        actions = self.actions.read(self.table, records)
        rows = []
        for index, (record, sd) in enumerate(zip(records, given_sd, strict=True)):
            if index % PROGRESS_LINES == PROGRESS_LINES - 1:
                advance(PROGRESS_LINES)
            first = self._first(record)
            revised = self._revised(record, first, ids[index])
            action, extra = actions[index], {}
            for name, at in self.extra.items():
                extra[name] = cell_text(record.line.cell(at))
            rows.append(
                Row(
                    ids[index],
                    self.table.grid.place(record.line.row),
                    first,
                    revised,
                    step=texts["step"][index] or record.section,
                    mode=texts["mode"][index],
                    effect=record.effects or texts["effect"][index],
                    cause=texts["cause"][index],
                    controls=texts["controls"][index],
                    code=texts["code"][index],
                    failure_class=texts["failure_class"][index],
                    action=action.text,
                    done=bool(action.text or revised) and action.is_finished,
                    cost=action.cost,
                    rate=amounts["rate"][index],
                    sd=deviations[sd],
                    extra=extra,
                    structure=structures[index],
                    effects=effects_of(record, self.table),
                    prevention=texts["prevention"][index],
                    detection_control=texts["detection_control"][index],
                    special=marks[index],
                    failure_cost=amounts["failure_cost"][index],
                    owner=action.duty.owner,
                    due=action.duty.due,
                    due_text=action.duty.due_text,
                    status=action.status,
                    action_taken=action.taken,
                    efficiency=amounts["efficiency"][index],
                    typed_rpn=record.stated,
                    typed_priority=priorities[index],
                )
            )
        return rows

    def _structures(self, records: Sequence[Record]) -> list[tuple[str, ...]]:
        columns = self.table.fields.get("structure") or self.table.fields.get("step", ())
        parts_by_column = ([record.line.cells[at] for record in records] for at in columns)
        keys = list(zip([record.section for record in records], *parts_by_column, strict=True))
        found = {}
        for cells in dict.fromkeys(keys):
            section, *parts = (" ".join(cell_text(cell).split()) for cell in cells)
            parts = list(filter(said_in, parts))
            # A document's heading may be a mere title, where a line across the table is not.
            if section and not (parts and cells[0] == self.table.grid.title):
                parts.insert(0, section)
            found[cells] = tuple(dict.fromkeys(parts))
        return [found[cells] for cells in keys]

    def _special_marks(self, records: Sequence[Record]) -> list[str]:
        found = [""] * len(records)
        for at in self.table.fields.get("special", ()):
            texts = [record.text((at,)) for record in records]
            marks = special_marks(self.table.columns[at], texts)
            for index, text in enumerate(texts):
                if marks[text]:
                    found[index] = found[index] or text
                elif marks[text] is None:
                    self.advice.add(
                        "A class that is not known marks no special characteristic",
                        self._place(records[index].line.row, at),
                        "To mark one, write CC or SC",
                    )
        return found

    def _first(self, record: Record) -> Ratings:
        given = tuple(record.values)
        if given not in self.known_first:
            self.known_first[given] = self._on_scale(given)
        return self.known_first[given]

    def _on_scale(self, given: Sequence[float | None]) -> Ratings:
        values = [
            value if value is not None and low <= value <= high else math.nan
            for value, (low, high) in zip(given, self.scales, strict=False)
        ]
        if len(values) == 2:
            return Ratings(values[0], values[1], None)
        return Ratings._make(values)

    def _revised(self, record: Record, first: Ratings, name: str) -> Ratings | None:
        if record.later:
            return self._rated_again(*record.later, first, name)
        is_plain = not (record.more or record.revision or self.table.grid.unsaved)
        cells = (first, *map(record.line.cells.__getitem__, self.rating_columns))
        if is_plain and cells in self.known_revised:
            known = self.known_revised[cells]
            self._check_revised_rpn(record, known or first, given=known is not None)
            return known
        values, given = list(first), False
        for index, row, at, cell in self._revised_cells(record):
            if cell == "":
                if (row, at) in self.table.grid.unsaved:
                    problem = (
                        "A revised rating is a formula with no stored value, and counts as blank"
                    )
                    mend = "Open the workbook in a spreadsheet program and save it again"
                    self.notes.add(problem, self._place(row, at), mend)
                continue
            order = self.table.ratings.joint.get(at)
            value = later_rating(cell) or rating(cell)
            if order:
                value = joint_ratings(cell, order)[index]
            # A formula that copies a blank cell gives 0.
            if not (value or said_in(cell_text(cell))):
                continue
            values[index], given = value, True
            fault = cell_fault(f"revised {FACTORS[index]}", cell, value, at, self.scales[index])
            if fault:
                self._leave_out(fault, self._place(row, at), name)
                return None
        revised = None
        if given:
            revised = Ratings._make(values)
        if is_plain:
            self.known_revised[cells] = revised
        self._check_revised_rpn(record, revised or first, given)
        return revised

    def _rated_again(
        self, table: FmeaTable, again: Record, first: Ratings, name: str
    ) -> Ratings | None:
        """The ratings from a later table. One left blank there is unchanged."""
        values = list(first)
        for index, value in enumerate(again.values):
            at = table.column(FACTORS[index])
            cell = again.line.cell(at)
            if values[index] is None or (value is None and not said_in(cell_text(cell))):
                continue
            values[index] = value
            fault = cell_fault(f"revised {FACTORS[index]}", cell, value, at, self.scales[index])
            if fault:
                self._leave_out(fault, table.grid.place(again.line.row, at), name)
                return None
        if not any(again.values):
            return None
        return Ratings._make(values)

    def _leave_out(self, fault: Fault, place: Place, name: str) -> None:
        self.notes.add(
            f"A row's revised ratings are left out, as {fault.kind}",
            place,
            fault.mend,
            f"The revised ratings of row {name} are left out: {fault.detail}",
        )

    def _revised_cells(self, record: Record) -> Iterator[tuple[int, int, int, Cell]]:
        """Give the index of each revised rating, with the row, column and value of its cell."""
        line, again = record.line, record.revision
        for index, first, at in self.columns:
            if again and first in again.own:
                yield index, again.row, first, again.cells[first]
            elif again:
                yield index, again.row, first, ""
            elif later_rating(line.cells[first]):
                yield index, line.row, first, line.cells[first]
            elif at is not None:
                row, cell = record.last_cell(at)
                yield index, row, at, cell

    def _check_revised_rpn(self, record: Record, ratings: Ratings, given: bool) -> None:
        for at in self.table.fields.get("revised_rpn", ()):
            row, cell = record.last_cell(at)
            stated = stated_rpn(cell)
            if not stated or agrees(ratings.rpn, stated) or math.isnan(ratings.rpn):
                continue
            if given:
                problem = "The revised RPN differs from the product of the ratings, which is used"
                self.notes.add(problem, self._place(row, at), "Correct the RPN or the ratings")
            else:
                problem = "A revised RPN with no revised ratings is not used"
                self.notes.add(problem, self._place(row, at), "Give the revised ratings")

    def _place(self, row: int, column: int | None) -> Place:
        return self.table.grid.place(row, column)
