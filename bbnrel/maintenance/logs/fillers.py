"""Lines of a log that are no events: what filled-down formulas leave, and totals."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from bbnrel.errors import InputError, gather
from bbnrel.maintenance.vocabulary import is_total
from bbnrel.tables.grid import cell_text
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import HOUR
from bbnrel.tables.values.durations import header_unit, read_durations

# What a formula gives for blank cells: nothing, a zero in any format, an error or FALSE.
_NOTHING = re.compile(
    r"[\s0:.,%$€£-]*|#.*|false|(?:1899-12-3[01]|1900-01-0[01]|0?[01]/0?[01]/1900)[ 0:]*"
    r"|12:00(?::00)? am",
    re.IGNORECASE,
)
_MOMENTS = "date", "start", "end_date", "end"
_TEXTS = "asset", "cause", "code"


def _text(table: InputTable, row: int, field: str) -> str:
    if not table.has(field):
        return ""
    return cell_text(table.grid.cell(table.indices[row], table.columns[field]))


def _lacks(table: InputTable, row: int, *fields: str) -> bool:
    return all(_NOTHING.fullmatch(_text(table, row, field)) for field in fields)


def is_filler(table: InputTable, row: int) -> bool:
    return _lacks(table, row, *_MOMENTS, "duration", *_TEXTS)


def _is_unused_day(table: InputTable, row: int) -> bool:
    """A form may have its dates filled in ahead of the stops."""
    has_texts = any(map(table.has, _TEXTS))
    has_lengths = table.has("duration") or table.has("end")
    is_blank = _lacks(table, row, "start", "end", "end_date", "duration", *_TEXTS)
    return has_texts and has_lengths and is_blank


def is_line_of_totals(table: InputTable, row: int) -> bool:
    """One that says "Total" in place of its asset, or anywhere if it has no moment."""
    if is_total(_text(table, row, "asset")):
        return True
    moments = [_text(table, row, field) for field in ("date", "start")]
    if any(re.search("[1-9]", text) and not _says_total(text) for text in moments):
        return False
    return any(_says_total(cell_text(cell)) for cell in table.grid.rows[table.indices[row]])


def _says_total(text: str) -> bool:
    """As "Total", "Grand total" and "Total downtime (h):" do."""
    return is_total(text) or is_total(text.partition(" ")[0])


def _adds_up(table: InputTable, row: int) -> bool:
    """Whether a line has nothing but the sum of the durations above it."""
    if _lacks(table, row, "duration") or not _lacks(table, row, *_MOMENTS, *_TEXTS):
        return False
    so_far = replace(table, indices=table.indices[: row + 1])
    unit = header_unit(table.header("duration")) or HOUR
    try:
        seconds = read_durations(so_far, table.columns["duration"], unit).in_seconds(unit)
    except InputError:
        return False
    return bool(np.isclose(np.nansum(seconds[:-1]), seconds[-1], rtol=0.01))


def without_tail(table: InputTable) -> InputTable:
    """Cut off what stands below the last stop."""
    size, totals = len(table), []
    if not any(map(table.has, _MOMENTS)):
        return table
    while size > 1:
        if is_line_of_totals(table, size - 1) or _adds_up(table, size - 1):
            totals.append(table.place(size - 1))
        elif not is_filler(table, size - 1) and not _is_unused_day(table, size - 1):
            break
        size -= 1
    if size == len(table):
        return table
    warnings = gather("A line of totals is left out", totals[::-1])
    return replace(table, indices=table.indices[:size], warnings=(*table.warnings, *warnings))
