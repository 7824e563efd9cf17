"""Read the days off: a list of dates, a table of them, or a calendar file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from datetime import date, datetime, time
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, column_letters, listing, quote
from bbnrel.files.reading import FilePath, read_source
from bbnrel.maintenance.schedule.jobs import day_of, to_day
from bbnrel.options import option
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.grid import Grid, filled
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.dates import flag_moment, read_moments

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_HOLIDAYS = 40_000

_LONGEST_BREAK = 366
_LIKE_A_DATE = re.compile(
    r"\d{4}\D\d\d?\D{1,2}\d|(?<!\d)\d\d?\D{1,16}\d{4}|\d[-./]\w+[-./]\d|\d{8}"
)
# A spreadsheet's number of a day from 2009 to 2064.
_DAY_NUMBER = re.compile(r"^[45]\d{4}(?:\.0)?$")


def read_holidays(
    source: FilePath | DataFrame | Iterable[date | str], date_order: str | None
) -> tuple[frozenset[int], list[InputWarning]]:
    if isinstance(source, str | os.PathLike):
        if os.fspath(source).lower().endswith(".ics"):
            return _from_calendar(source), []
    elif not hasattr(source, "columns"):
        moments = (flag_moment(option("holidays"), when) for when in source)
        return frozenset(map(day_of, moments)), []
    book = open_book(source)  # type: ignore[arg-type]
    days: set[int] = set()
    warnings = list(book.warnings)
    for grid in book.grids:
        found, grid_warnings = _from_grid(grid, date_order)
        days |= found
        warnings += grid_warnings
    return frozenset(days), warnings


def _from_grid(grid: Grid, date_order: str | None) -> tuple[set[int], list[InputWarning]]:
    """A column of dates, or two for the first and last day of a break. A header is optional."""
    rows = [row for row, cells in enumerate(grid.rows) if filled(cells)]
    if len(rows) > MAX_HOLIDAYS:
        problem = f"There are more holidays than the limit of {MAX_HOLIDAYS:,}"
        raise InputError(problem, Place(grid.file, grid.sheet), "List only those of the schedule")
    table, columns = _dated_part(grid, [row for row in rows if not _is_comment(grid, row)])
    moments, warnings = read_moments(table, columns, order=date_order)
    first, last = moments[columns[0]], moments[columns[-1]]
    # Several breaks that all run backwards have their last day in the first column.
    if (last.day < first.day).sum() > 1 and not (last.day > first.day).any():
        first, last, columns = last, first, columns[::-1]
    days: set[int] = set()
    for at in range(len(table)):
        for column in columns:
            is_missing = column == columns[0] and np.isnan(first.day[at])
            if is_missing or moments[column].unreadable[at]:
                problem = f"{quote(table.texts(column)[at])} is not a date"
                raise InputError(problem, table.place(at, column), "Write it as 2026-12-25")
        end = last.day[at]
        if np.isnan(end):
            end = first.day[at]
        days.update(_break(day_of(first.day[at]), day_of(end), table.place(at)))
    return days, warnings


def _is_comment(grid: Grid, row: int) -> bool:
    return str(grid.cell(row, 0)).startswith("#") and len(filled(grid.rows[row])) == 1


def _dated_cells(grid: Grid, rows: list[int], pattern: re.Pattern[str]) -> dict[int, list[int]]:
    """For each column that has dates, their rows."""
    dated: dict[int, list[int]] = {}
    for row in rows:
        for column, cell in enumerate(grid.rows[row]):
            if isinstance(cell, date) or pattern.search(str(cell)):
                dated.setdefault(column, []).append(row)
    return dated


def _dated_part(grid: Grid, rows: list[int]) -> tuple[InputTable, list[int]]:
    """The lines under any title and header, and their columns of dates."""
    dated = _dated_cells(grid, rows, _LIKE_A_DATE) or _dated_cells(grid, rows, _DAY_NUMBER)
    if not dated:
        mend = "Give a date such as 2026-12-25 on each line"
        raise InputError("No dates are found", Place(grid.file, grid.sheet), mend)
    columns = sorted(dated)
    if len(columns) > 2:
        problem = f"Dates stand in the columns {listing(list(map(column_letters, columns)))}"
        mend = "Keep one column, or two for the first and the last day of each break"
        raise InputError(problem, Place(grid.file, grid.sheet), mend)
    top = min(dated[column][0] for column in columns)
    # Above the first date, a cell that begins with a digit is a mistyped one, and no header.
    mistyped = [row for row in rows if row < top and str(grid.cell(row, columns[0]))[:1].isdigit()]
    lines = [row for row in rows if row >= top or row in mistyped]
    header_row = max((row for row in rows if row < lines[0]), default=lines[0])
    headers = [""] * (columns[-1] + 1)
    if header_row < lines[0]:
        headers = [str(grid.cell(header_row, column)) for column in range(len(headers))]
    return InputTable(grid, header_row, tuple(headers), {}, lines), columns


def _break(first: int, last: int, place: Place) -> range:
    if not 0 <= last - first < _LONGEST_BREAK:
        problem = "This break ends before it begins, or lasts over a year"
        raise InputError(problem, place, "Give its first day, and then its last")
    return range(first, last + 1)


def _from_calendar(path: FilePath) -> frozenset[int]:
    from icalendar import Calendar

    place = Place(os.fspath(path))
    content = read_source(path).data
    try:
        events = Calendar.from_ical(content).events
        spans = [(event.start, event.end) for event in events]
    except ValueError as error:
        problem = f"This calendar cannot be read: {quote(error)}"
        raise InputError(problem, place, "Export it again, or list the dates in a table") from None
    days: set[int] = set()
    for event, (start, end) in zip(events, spans, strict=True):
        if "RRULE" in event or "RDATE" in event:
            problem = f"{quote(event.get('SUMMARY', 'An event'))} repeats by a rule"
            raise InputError(problem, place, "List its dates one by one")
        last = to_day(end)
        # An event ends before its last moment, so one that ends at midnight leaves that day free.
        if not isinstance(end, datetime) or end.time() == time():
            last -= 1
        days.update(_break(to_day(start), max(last, to_day(start)), place))
    return frozenset(days)
