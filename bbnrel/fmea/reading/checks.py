"""Check records: the scale of their ratings, why one is left out, and the sheet's own RPNs."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, column_letters, quote
from bbnrel.fmea.reading.cells import agrees, is_nothing
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.records import Record
from bbnrel.fmea.reading.tables import FmeaTable
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.options import option
from bbnrel.tables.grid import Cell, cell_text

Scale = tuple[int, int]

USUAL_SCALE = (1, 10)
# Fewer rows than this may all be rated low by chance.
ROWS_TO_INFER = 4

_RANGE = re.compile(r"(?<![0-9.,])([0-9]{1,3}) ?(?:[-–—~～:]|to|\.{2,3}) ?([0-9]{1,4})(?![0-9])")
_DATE = re.compile(r"[0-9]{1,2}[-. ]+[^\W\d]{3,4}\.?|[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}.*")


class Fault(NamedTuple):
    """Why a cell or line cannot be used: `kind` fits any such place, and `detail` this one."""

    kind: str
    detail: str
    column: int | None
    mend: str
    is_of_rating: bool = True
    is_blank: bool = False


def parse_scale(scale: str | Scale) -> Scale:
    """Read a scale that the user states: 1-5, or the top alone."""
    if not isinstance(scale, str):
        scale = "-".join(map(str, scale))
    text = scale.strip()
    if text.isdigit():
        text = f"1-{text}"
    found = _RANGE.fullmatch(text)
    if not found or int(found[1]) >= int(found[2]):
        mend = "Give the lowest and the highest rating, as in 1-5"
        raise InputError(f"{option('scale')} cannot read {quote(scale)}", mend=mend)
    return int(found[1]), int(found[2])


def infer_scale(
    tables: Sequence[FmeaTable], records: Sequence[Record]
) -> tuple[Scale, list[InputWarning]]:
    """Take the scale that the headers state, or else the smallest usual one that fits."""
    stated = _stated_scales(tables)
    tops = [max(filter(None, r.values)) for r in records if all(r.values) and not r.line.surplus]
    usual = [top for top in tops if top <= 10]
    highest = max((high for _, high in stated), default=0)
    above = sum(top > highest for top in usual)
    if stated and above > 1 and 10 * above > len(tops):
        # One such rating is a slip, but many show that the headers are those of an old form.
        problem = f"The headers say that ratings go up to {highest}, but {above} rows go higher"
        other = option("scale", f"1-{highest}")
        mend = f"The scale is taken to be 1-10. If that is wrong, give {other}"
        return USUAL_SCALE, [InputWarning(problem, tables[0].place, mend)]
    if stated:
        scale, reason = (min(low for low, _ in stated), highest), "as the headers say"
    elif len(tops) < ROWS_TO_INFER:
        return USUAL_SCALE, []
    elif 2 * len(usual) < len(tops):
        scale, reason = (1, 100), "as most rows have a rating above 10"
    else:
        scale = 1, next(high for high in (3, 4, 5, 10) if max(usual) <= high)
        reason = f"as no rating is above {scale[1]}"
    if scale[1] == USUAL_SCALE[1]:
        return USUAL_SCALE, []
    problem = f"The rating scale is taken to be {scale[0]}-{scale[1]}, {reason}"
    place = Place(tables[0].grid.file)
    mend = f"If that is wrong, give {option('scale', 'LOW-HIGH')}"
    return scale, [InputWarning(problem, place, mend)]


def _stated_scales(tables: Sequence[FmeaTable]) -> set[Scale]:
    """The ranges in the headers of the ratings, as in "Severity (1-5)"."""
    stated = set()
    for table in tables:
        columns = [at for name in FACTORS for at in table.fields.get(name, ())]
        for at in columns:
            found = _RANGE.search(table.columns[at].label.text)
            if found and int(found[1]) <= 1 and 3 <= int(found[2]) <= 100:
                stated.add((int(found[1]), int(found[2])))
    return stated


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


def record_fault(record: Record, table: FmeaTable, scale: Scale) -> Fault | None:
    """Why a record cannot be used, if there is a reason."""
    line = record.line
    if record.suspicion:
        mend = "If it is a row, give it a failure mode"
        return Fault(record.suspicion, record.suspicion, None, mend, is_of_rating=False)
    fault = None
    for name, value in zip(FACTORS, record.values, strict=False):
        if value is not None and scale[0] <= value <= scale[1]:
            continue
        at = table.column(name)
        fault = cell_fault(name, line.cell(at), value, at, scale)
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
    if stop and len(differing) > 1 and 2 * len(differing) > compared:
        raise _most_rpns_differ(differing, compared)
    for table, record in wrong:
        notes.add(
            "The sheet's RPN differs from the product of the ratings, which is used",
            table.grid.place(record.line.row, table.fields["rpn"][0]),
            "Correct the RPN or the ratings",
            f"The sheet's RPN is {record.stated:g}, but {_sum(record)}, which is used",
        )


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
    return InputError(
        problem,
        table.grid.place(record.line.row, table.fields["rpn"][0]),
        f"{mend}, or give {option('columns', {'rpn': 'none'})} to pass over the sheet's RPNs",
    )


def _sum(record: Record) -> str:
    return " × ".join(f"{value:g}" for value in record.values) + f" = {record.product:g}"
