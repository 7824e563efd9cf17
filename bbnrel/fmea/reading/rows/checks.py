"""Check records: the scale of their ratings, why one is left out, and the sheet's own RPNs."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, column_letters, quote
from bbnrel.fmea.reading.cells import agrees, is_nothing
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.record import Record
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.fmea.worksheet import Scale, Scales
from bbnrel.options import option
from bbnrel.tables.grid import Cell, cell_text

_DATE = re.compile(r"[0-9]{1,2}[-. ]+[^\W\d]{3,4}\.?|[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}.*")


class Fault(NamedTuple):
    """Why a cell or line cannot be used: `kind` fits any such place, and `detail` this one."""

    kind: str
    detail: str
    column: int | None
    mend: str
    is_of_rating: bool = True
    is_blank: bool = False


def cell_fault(
    name: str, cell: Cell, value: float | None, at: int | None, scale: Scale
) -> Fault | None:
    """What is wrong with one rating, if anything."""
    low, high = scale
    if value is not None and low <= value <= high:
        return None
    text, mend = cell_text(cell), f"Give a rating from {low} to {high}"
    if value is not None:
        off = f"is off the scale {low}-{high}"
        mend = f"{mend}, or {option('scale')}"
        return Fault(f"a rating {off}", f"its {name} {value:g} {off}", at, mend)
    if is_nothing(text):
        return Fault("a rating is missing", f"it has no {name}", at, mend, is_blank=True)
    if not isinstance(cell, str | float) or _DATE.fullmatch(text):
        detail = f"its {name} has been turned into the date {quote(text)}"
        mend = "Format the cell as a number and type the rating again"
        return Fault("a rating has been turned into a date", detail, at, mend)
    return Fault("a rating is not a number", f"its {name} {quote(text)} is not a number", at, mend)


def record_fault(record: Record, table: FmeaTable, scales: Scales) -> Fault | None:
    """Why a record cannot be used, if there is a reason."""
    line = record.line
    if record.suspicion:
        mend = "If it is a row, give it a failure mode"
        return Fault(record.suspicion, record.suspicion, None, mend, is_of_rating=False)
    fault = None
    for name, value, scale in zip(FACTORS, record.values, scales, strict=False):
        if value is not None and scale[0] <= value <= scale[1]:
            continue
        at = table.column(name)
        fault = cell_fault(name, line.cell(at), value, at, scale)
        recoding = table.recodings.get(name)
        if fault and value is None and not fault.is_blank and recoding and recoding.words:
            word = quote(cell_text(line.cell(at)))
            mend = f"Use the column's other words, or list them all with {option('scale')}"
            fault = Fault("a rating is an unknown word", f"its {name} {word} is unknown", at, mend)
        if at is not None and (line.row, at) in table.grid.unsaved and value is None:
            kind = "is a formula with no stored value"
            mend = "Open the workbook in a spreadsheet program and save it again"
            fault = Fault(f"a rating {kind}", f"its {name} {kind}", at, mend)
        break
    if line.surplus and _is_shifted(record, table, fault):
        more = "fewer"
        if line.surplus > 0:
            more = "more"
        mend = (
            f"Give it a field for each column, and quote a text that holds {table.grid.separator!r}"
        )
        kind = f"it has {more} fields than the header, so its ratings may be in the wrong columns"
        return Fault(kind, kind, None, mend, is_of_rating=False)
    return fault


def _is_shifted(record: Record, table: FmeaTable, fault: Fault | None) -> bool:
    """A line with the wrong number of fields is trusted only as far as its RPN bears it out."""
    if fault is None and record.is_confirmed():
        return False
    return record.line.surplus > 0 or table.has_rpns or fault is not None


def check_rpns(rated: Sequence[tuple[FmeaTable, Record]], notes: Notes, *, stop: bool) -> None:
    """Note each RPN of one sheet that is not the product. Raises InputError if most are not."""
    stated = [(table, record) for table, record in rated if record.stated is not None]
    compared = sum(bool(record.stated) for _, record in stated)
    wrong = [(table, r) for table, r in stated if compared and not agrees(r.product, r.stated)]
    differing = [(table, record) for table, record in wrong if record.stated]
    is_most = len(differing) > 1 and 2 * len(differing) > compared
    if is_most and _are_averages(differing):
        table = differing[0][0]
        problem = "The ratings and RPNs seem to be averages, so the product of the ratings is used"
        mend = f"To pass over the sheet's RPNs, give {option('columns', {'rpn': 'none'})}"
        notes.add(problem, table.place._replace(column=table.column("rpn")), mend)
        return
    if stop and is_most:
        raise _most_rpns_differ(differing, compared)
    for table, record in wrong:
        notes.add(
            "The sheet's RPN differs from the product of the ratings, which is used",
            table.grid.place(record.line.row, table.fields["rpn"][0]),
            "Correct the RPN or the ratings",
            f"The sheet's RPN is {record.stated:g}, but {_sum(record)}, which is used",
        )


def _are_averages(differing: Sequence[tuple[FmeaTable, Record]]) -> bool:
    """The mean of several raters' RPNs is near the product of their mean ratings, but is not it."""
    near = sum(
        any((value or 0) % 1 for value in record.values)
        and 0.5 <= record.product / (record.stated or 1) <= 2
        for _, record in differing
    )
    return 4 * near >= 3 * len(differing) and _are_beyond_doubt(differing[0][0])


def _most_rpns_differ(differing: Sequence[tuple[FmeaTable, Record]], compared: int) -> InputError:
    table, record = differing[0]
    read = ", ".join(
        f"{name} from {column_letters(at)} {quote(table.columns[at].label.text, 30)}"
        for name in FACTORS
        for at in table.fields.get(name, ())
    )
    problem = (
        f"In {len(differing)} of {compared} rows the sheet's RPN disagrees with the product of "
        f"the ratings, as here: {_sum(record)}, not {record.stated:g}. Read were {read}"
    )
    field = "FIELD"
    if "detection" not in table.fields:
        field = "detection"
        problem += ", and no detection column is found"
    mend = f"Name the right column with {option('columns', {field: 'HEADER'})}"
    if all(agrees(math.prod(filter(None, r.values[:2])), r.stated) for _, r in differing):
        without = option("columns", {"detection": "none"})
        mend = f"The RPNs are severity × occurrence: give {without} to follow them"
    if _are_beyond_doubt(table):
        mend += f", or give {option('columns', {'rpn': 'none'})} to pass over the sheet's RPNs"
    return InputError(problem, table.grid.place(record.line.row, table.fields["rpn"][0]), mend)


def _are_beyond_doubt(table: FmeaTable) -> bool:
    """Whether the ratings are rightly read, so that doing without the RPNs gives a true total."""
    taken = {at for columns in table.fields.values() for at in columns}
    free = [column for column in table.columns if column.index not in taken]
    has_rival = any(column.is_rating_like and not column.counts for column in free)
    is_shifted = any(column.texts and not column.label.text for column in free[-1:])
    return not (table.ratings.guessed or is_shifted or has_rival)


def _sum(record: Record) -> str:
    return " × ".join(f"{value:g}" for value in record.values) + f" = {record.product:g}"
