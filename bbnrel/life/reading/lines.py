"""The numbers on the lines of life data, in each of its layouts."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning
from bbnrel.life.lifetimes import Flags, Floats
from bbnrel.life.reading.ages import ENDS, Dates, read_dates, refuse_first
from bbnrel.life.reading.layout import SIDES
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.tables.headers.texts import key, without_brackets
from bbnrel.tables.table import InputTable, Value
from bbnrel.tables.values.durations import hour_meter_cells
from bbnrel.tables.values.numbers import read_numbers

# Beyond these, squares of times and sums of counts leave the range of a float.
TIME_RANGE = 1e-100, 1e100
MAX_COUNT = 1e12

# What programs write for the open end of an interval.
_OPEN_ENDS = frozenset({"", "inf", "infinity", "∞", "*", "na", "nan", "n/a"})


class Lives(NamedTuple):
    """What the table's `rows` say, with NaN for a blank.

    `failed` is None if statuses say it. Units that are `running` have no end, and need no status.
    """

    rows: NDArray[np.intp]
    time: Floats
    units: Floats
    failed: Flags | None
    last_good: Floats
    entry: Floats
    running: Flags

    def take(self, which: Flags) -> Lives:
        return Lives._make(values if values is None else values[which] for values in self)


def _times(table: InputTable, field: str, cells: Sequence[Value] | None = None) -> Floats:
    if cells is None:
        cells = table.cells(field)
    cells = hour_meter_cells(cells, table.header(field), table.grid)
    time = np.array(read_numbers(cells, table.grid, lambda row: table.place(row, field)), float)
    refuse_first(
        table, time < 0, field, "is a negative time", "Give the age at failure or suspension"
    )
    extreme = (time > TIME_RANGE[1]) | (time > 0) & (time < TIME_RANGE[0])
    refuse_first(
        table, extreme, field, "is outside the range of 1e-100 to 1e100", "Use another unit"
    )
    return time


def _counts(table: InputTable, field: str) -> Floats:
    count = np.array(table.amounts(field).counts(), float)
    wrong = (count < 0) | (count > MAX_COUNT) | (count % 1 > 0)
    refuse_first(table, wrong, field, "is not a number of units", "Give a whole number up to 1e12")
    return count


def _ages(table: InputTable, field: str) -> Floats:
    if not table.has(field):
        return np.full(len(table), np.nan)
    return _times(table, field, list(map(_without_infinity, table.cells(field))))


def _without_infinity(cell: Value) -> Value:
    if isinstance(cell, str) and cell.casefold().strip("+-") in _OPEN_ENDS:
        return None
    if isinstance(cell, float) and math.isinf(cell):
        return None
    return cell


def plain_lines(table: InputTable) -> Lives:
    """With no statuses, 120+ and >120 are suspensions, as books print them, and <120 a failure."""
    rows, count = np.arange(len(table)), _counts(table, "count")
    last_good, entry = _ages(table, "last_good"), _ages(table, "entry")
    cells, failed = table.cells("time"), None
    if table.has("last_good"):
        cells = list(map(_without_infinity, cells))
    if key(without_brackets(table.header("last_good"))) in known_words("lower_ends"):
        last_good = np.nan_to_num(last_good)
    if not table.has("status"):
        bare = list(map(_without_mark, cells))
        if bare != cells:
            is_before = np.array([str(cell).startswith("<") for cell in cells])
            failed = np.array(list(map(operator.eq, bare, cells))) | is_before
            last_good[is_before] = 0
        cells = bare
    time = _times(table, "time", cells)
    running = np.isnan(time) & (last_good > 0)
    if running.any() and not table.has("status") and failed is None:
        failed = ~running
    return Lives(rows, np.where(running, last_good, time), count, failed, last_good, entry, running)


def dated_lines(
    table: InputTable, dates: Dates, *, are_days: bool
) -> tuple[Lives, list[InputWarning]]:
    time, last_good, entry, running, failed, warnings = read_dates(table, dates, are_days=are_days)
    if table.has("status"):
        failed, statuses = None, table.texts("status")
        ends = list(zip(*map(table.texts, ENDS), strict=True))
        for row in np.flatnonzero(running).tolist():
            if key(statuses[row]) in known_words("failed") and not any(ends[row]):
                problem = "The unit failed, but has no date of failure or removal"
                raise InputError(problem, table.place(row, "status"), "Fill it in")
    rows, count = np.arange(len(table)), _counts(table, "count")
    return Lives(rows, time, count, failed, last_good, entry, running), warnings


def _without_mark(cell: Value) -> Value:
    if isinstance(cell, str):
        return cell.removeprefix(">").removeprefix("<").removesuffix("+")
    return cell


def side_by_side(table: InputTable) -> Lives:
    rows = np.tile(np.arange(len(table)), 2)
    failed = np.arange(len(rows)) < len(table)
    if table.has("time"):
        time = _times(table, "time")[rows]
        count = np.concatenate([_counts(table, side) for side in SIDES])
        given = count > 0
    else:
        time, count = np.concatenate([_times(table, side) for side in SIDES]), np.ones(len(rows))
        given = ~np.isnan(time)
    order = np.flatnonzero(given)[np.argsort(rows[given], kind="stable")]
    rows, running = rows[order], np.zeros(len(order), bool)
    last_good, entry = _ages(table, "last_good")[rows], _ages(table, "entry")[rows]
    return Lives(rows, time[order], count[order], failed[order], last_good, entry, running)
