"""Turn records into rows: their texts, revised ratings, status, cost and measured rate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from bbnrel._progress import Advance
from bbnrel.errors import Place, quote
from bbnrel.fmea.reading.cells import agrees, is_nothing, later_rating, rating, stated_rpn
from bbnrel.fmea.reading.checks import Fault, cell_fault
from bbnrel.fmea.reading.details import priority_letter, special_marks
from bbnrel.fmea.reading.duties import Duty, read_duties
from bbnrel.fmea.reading.effects import effects_of
from bbnrel.fmea.reading.joint import joint_ratings
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.progress import Progress, is_done, progress
from bbnrel.fmea.reading.records import Record
from bbnrel.fmea.reading.tables import FmeaTable
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.fmea.worksheet import PROBABILITY, Ratings, Row, Scales
from bbnrel.tables.grid import PROGRESS_LINES, Cell, cell_text
from bbnrel.tables.values.amounts import AmountColumn, Currency
from bbnrel.tables.values.numbers import has_share_sign, is_number, read_numbers
from bbnrel.tables.values.units import header_share, is_unit

# The most that each amount may be, and what to say of one that is not usable.
_AMOUNTS = {
    "cost": (math.inf, "cost", "Give an amount of 0 or more"),
    "failure_cost": (math.inf, "cost of failure", "Give an amount of 0 or more"),
    "rate": (1.0, "measured rate", "Give a probability per unit, as in 0.002, 0.2% or 2000 ppm"),
    **{f"{name}_sd": (math.inf, "standard deviation", "Give a number") for name in FACTORS},
}
# In these, "None" and "-" are the same as a blank.
_MAY_SAY_NOTHING = ("cause", "code", "failure_class", "action", "action_taken")
_CONTROLS = ("controls", "prevention", "detection_control")
_TEXTS = ("step", "mode", "effect", "status", "priority", *_CONTROLS, *_MAY_SAY_NOTHING)
_MONEY = ("cost", "failure_cost")


def _text(record: Record, columns: Sequence[int], *, whole: bool = False) -> str:
    """A field's text; if `whole`, from all the lines of the record."""
    if len(columns) == 1 and not (whole and record.more):
        return cell_text(record.line.cells[columns[0]])
    lines = [record.line]
    if whole:
        lines += record.more
    texts = dict.fromkeys(cell_text(line.cells[at]) for line in lines for at in columns)
    return "; ".join([text for text in texts if not is_nothing(text)] or filter(None, texts))


def _joined_cells(records: Sequence[Record], at: int | None) -> list[Cell]:
    if at is None:
        return [""] * len(records)
    return [_text(record, (at,), whole=True) for record in records]


def _said(text: str) -> str:
    if len(text) < 30 and is_nothing(text):
        return ""
    return text


def _deviations(given: Sequence[float | None]) -> Ratings | None:
    if given.count(None) == len(given):
        return None
    return Ratings._make(math.nan if value is None else value for value in given)


def _last(record: Record, at: int) -> tuple[int, Cell]:
    """The row and value of the last of a record's cells in a column that holds anything."""
    for line in reversed(record.more):
        if at in line.own:
            return line.row, line.cells[at]
    return record.line.row, record.line.cells[at]


class RowMaker:
    """Makes the rows of one table."""

    def __init__(
        self, table: FmeaTable, extra: Mapping[str, int | None], scales: Scales, notes: Notes
    ) -> None:
        self.table, self.extra, self.scales, self.notes = table, extra, scales, notes
        self.advice = Notes()
        self.currencies: list[Currency] = []
        self.columns = [
            (index, table.fields[name][0], table.column(f"revised_{name}"))
            for index, name in enumerate(FACTORS)
            if name in table.fields
        ]

    def rows(self, records: Sequence[Record], ids: Sequence[str], advance: Advance) -> list[Row]:
        texts = {name: self._texts(name, records) for name in _TEXTS}
        amounts = {name: self._amounts(name, records) for name in _AMOUNTS}
        if self.scales.occurrence == PROBABILITY and "rate" not in self.table.fields:
            amounts["rate"] = [record.values[1] for record in records]
        spreads = zip(*(amounts[f"{name}_sd"] for name in FACTORS), strict=True)
        structures, marks = self._structures(records), self._special_marks(records)
        duties = self._duties(records)
        rows = []
        for index, (record, sd) in enumerate(zip(records, spreads, strict=True)):
            if index % PROGRESS_LINES == PROGRESS_LINES - 1:
                advance(PROGRESS_LINES)
            first = self._first(record)
            revised = self._revised(record, first, ids[index])
            taken, status = texts["action_taken"][index], texts["status"][index].strip("-")
            action = texts["action"][index] or taken or self._later_action(record)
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
                    action=action,
                    done=bool(action or revised) and self._is_finished(record, status, taken),
                    cost=amounts["cost"][index],
                    rate=amounts["rate"][index],
                    sd=_deviations(sd),
                    extra={
                        name: cell_text(record.line.cell(at)) for name, at in self.extra.items()
                    },
                    structure=structures[index],
                    effects=effects_of(record, self.table),
                    prevention=texts["prevention"][index],
                    detection_control=texts["detection_control"][index],
                    special=marks[index],
                    failure_cost=amounts["failure_cost"][index],
                    owner=duties[index].owner,
                    due=duties[index].due,
                    due_text=duties[index].due_text,
                    status=status,
                    action_taken=taken,
                    typed_rpn=record.stated,
                    typed_priority=priority_letter(texts["priority"][index]),
                )
            )
        return rows

    def _is_finished(self, record: Record, status: str, taken: str) -> bool:
        """The status decides, or else the text of the action taken."""
        if status:
            return all(map(is_done, status.split("; ")))
        if not taken:
            return False
        said = progress(taken)
        if said is Progress.UNCLEAR:
            self.notes.add(
                "An action taken may not be finished, and counts as open",
                self.table.grid.place(record.line.row, self.table.column("action_taken")),
                "To settle it, add a column Status that says Done or Open",
                f"The action taken {quote(taken)} may not be finished, and counts as open",
            )
        return said is Progress.DONE

    def _texts(self, field: str, records: Sequence[Record]) -> list[str]:
        columns = self.table.fields.get(field)
        if columns is None:
            return [""] * len(records)
        whole = field not in ("step", "code", "failure_class")
        texts = [_text(record, columns, whole=whole) for record in records]
        if field in _MAY_SAY_NOTHING:
            said = {text: _said(text) for text in set(texts)}
            return [said[text] for text in texts]
        return texts

    def _structures(self, records: Sequence[Record]) -> list[tuple[str, ...]]:
        columns = self.table.fields.get("structure") or self.table.fields.get("step", ())
        keys = [(r.section, *map(r.line.cells.__getitem__, columns)) for r in records]
        found = {}
        for cells in dict.fromkeys(keys):
            section, *parts = (" ".join(cell_text(cell).split()) for cell in cells)
            parts = list(filter(_said, parts))
            # A document's heading may be a mere title, where a line across the table is not.
            if section and not (parts and cells[0] == self.table.grid.title):
                parts.insert(0, section)
            found[cells] = tuple(dict.fromkeys(parts))
        return [found[cells] for cells in keys]

    def _special_marks(self, records: Sequence[Record]) -> list[str]:
        found = [""] * len(records)
        for at in self.table.fields.get("special", ()):
            texts = [_text(record, (at,), whole=True) for record in records]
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

    def _duties(self, records: Sequence[Record]) -> list[Duty]:
        owner, due = self.table.column("owner"), self.table.column("due")
        if owner is None and due is None:
            return [Duty()] * len(records)
        duties = read_duties(_joined_cells(records, owner), _joined_cells(records, due))
        for record, duty in zip(records, duties, strict=True):
            if duty.doubt:
                self.advice.add(
                    f"A due date {duty.doubt}, and is not used",
                    self._place(record.line.row, owner if due is None else due),
                    "Write it as in 2027-03-31",
                    f"The due date {quote(duty.due_text)} {duty.doubt}, and is not used",
                )
        return duties

    def _later_action(self, record: Record) -> str:
        """The action beside the revised ratings, on a later line or in a later table."""
        if record.later:
            table, again = record.later
            columns = table.fields.get("action") or table.fields.get("action_taken")
            return _said(_text(again, columns or table.fields.get("controls", ()), whole=True))
        line = record.revision
        if line is None:
            return ""
        columns = self.table.fields.get("controls", ())
        return "; ".join(filter(None, (_said(cell_text(line.cells[at])) for at in columns)))

    def _first(self, record: Record) -> Ratings:
        values = [
            value if value is not None and low <= value <= high else math.nan
            for value, (low, high) in zip(record.values, self.scales, strict=False)
        ]
        if len(values) == 2:
            return Ratings(values[0], values[1], None)
        return Ratings._make(values)

    def _revised(self, record: Record, first: Ratings, name: str) -> Ratings | None:
        if record.later:
            return self._rated_again(*record.later, first, name)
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
            if not (value or _said(cell_text(cell))):
                continue
            values[index], given = value, True
            fault = cell_fault(f"revised {FACTORS[index]}", cell, value, at, self.scales[index])
            if fault:
                self._leave_out(fault, self._place(row, at), name)
                return None
        revised = None
        if given:
            revised = Ratings._make(values)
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
            if values[index] is None or (value is None and not _said(cell_text(cell))):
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
                row, cell = _last(record, at)
                yield index, row, at, cell

    def _check_revised_rpn(self, record: Record, ratings: Ratings, given: bool) -> None:
        for at in self.table.fields.get("revised_rpn", ()):
            row, cell = _last(record, at)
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

    def _amounts(self, field: str, records: Sequence[Record]) -> list[float | None]:
        """Read a column of numbers; a cell that is none is left out with a warning."""
        if (at := self.table.column(field)) is None:
            return [None] * len(records)
        most, name, mend = _AMOUNTS[field]
        found = [_last(record, at) for record in records]
        numeric = {cell: _is_amount(cell, field) for cell in {cell for _, cell in found}}
        column = AmountColumn(
            [cell if numeric[cell] else None for _, cell in found],
            self._header_with_unit(at, records[0].line.row),
            self.table.grid,
            self._place(self.table.heading.bottom, at),
            lambda index: self._place(found[index][0], at),
        )
        values = self._in_whole_units(field, column)
        for index, ((row, cell), value) in enumerate(zip(found, values, strict=True)):
            if value is not None and 0 <= value <= most:
                continue
            values[index] = None
            if (cell == "" and (row, at) in self.table.grid.unsaved) or _said(cell_text(cell)):
                shown = quote(cell_text(cell)) if cell != "" else "formula, with no stored value,"
                detail = f"The {name} {shown} cannot be used and is left out"
                problem = f"A {name} that cannot be used is left out"
                self.notes.add(problem, self._place(row, at), mend, detail)
        return values

    def _header_with_unit(self, column: int, first_row: int) -> str:
        """A column's header, with any unit that stands on a line of its own, as "(k€)" may."""
        header = self.table.columns[column].label.text
        for row in range(self.table.heading.top, first_row):
            text = cell_text(self.table.grid.cell(row, column)).strip("()[]")
            if text not in header and is_unit(text) and not is_number(text):
                header += f" ({text})"
        return header

    def _in_whole_units(self, field: str, column: AmountColumn) -> list[float | None]:
        """Apply what the header says: thousands for a cost, and per cent or ppm for a rate."""
        if field in _MONEY:
            for warning in column.unapplied_note():
                self.notes.add(warning.problem, warning.place, warning.mend)
            self.currencies += column.currencies()
            return column.money()
        values = read_numbers(column.cells, column.grid, column.place)
        whole = header_share(column.header)
        if field != "rate" or whole is None:
            return values
        if whole == 100 and column.grid.sheet and float in map(type, column.cells):
            problem = "The numbers stored in this column are read as per cent, as its header says"
            mend = "If the cells are formatted as percentages, take the % out of the header"
            self.notes.add(problem, column.header_place, mend)
        for index, (cell, value) in enumerate(zip(column.cells, values, strict=True)):
            if value and not has_share_sign(cell_text(cell)):
                values[index] = value / whole
        return values


def _is_amount(cell: Cell, field: str) -> bool:
    if isinstance(cell, str) and field in _MONEY:
        return is_number(cell, amount=True) and not has_share_sign(cell)
    if isinstance(cell, str):
        return is_number(cell)
    return isinstance(cell, float) and math.isfinite(cell)
