"""Read a table of life data: times, whether each is a failure, counts and assets."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, gather, nearest, quote
from bbnrel.life.lifetimes import Flags, Floats, Lifetimes, with_ages
from bbnrel.life.reading.ages import ENDS, Dates, read_dates, settle_ages
from bbnrel.life.reading.grouping import with_groups
from bbnrel.life.reading.layout import SIDES, settle_fields, unread_columns
from bbnrel.life.reading.statuses import read_statuses
from bbnrel.life.reading.vocabulary import known_words, life_fields
from bbnrel.options import option
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import cell_text
from bbnrel.tables.headers.texts import chosen_fields, key, without_brackets
from bbnrel.tables.names import name_key, numbered
from bbnrel.tables.table import InputTable, Value, read_table
from bbnrel.tables.values.durations import hour_meter_cells
from bbnrel.tables.values.numbers import read_numbers

# Beyond these, squares of times and sums of counts leave the range of a float.
TIME_RANGE = 1e-100, 1e100
MAX_COUNT = 1e12

_DATE_OPTIONS = "since", "until", "date_order"
# What programs write for the open end of an interval.
_OPEN_ENDS = frozenset({"", "inf", "infinity", "∞", "*", "na", "nan", "n/a"})


@dataclass(frozen=True, eq=False)
class Records:
    """The usable lines of a table, at `rows`. `asset` numbers their assets from 0."""

    table: InputTable
    rows: NDArray[np.intp]
    data: Lifetimes
    asset: NDArray[np.intp]
    warnings: tuple[InputWarning, ...]
    # For lives given as dates, the units that have not been removed.
    running: Flags | None = None


class _Lives(NamedTuple):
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

    def take(self, which: Flags) -> _Lives:
        return _Lives._make(values if values is None else values[which] for values in self)


def read_records(
    book: Book,
    *,
    failed: Sequence[str],
    asset: str | None,
    columns: Mapping[str, str] | None,
    by: str | None,
    dates: Dates,
) -> Records:
    if isinstance(failed, str):
        failed = [failed]
    table = _read_layout(book, columns, by, has_named_failures=bool(failed))
    warnings = list(table.warnings)
    if table.has("installed"):
        lives, date_warnings = _dated_lines(table, dates)
        warnings += date_warnings
    elif any(dates):
        given = next(name for name, value in zip(_DATE_OPTIONS, dates, strict=True) if value)
        problem = f"{option(given)} is for a log, or for lives that are given as dates"
        raise InputError(problem, table.place(), "Leave it out")
    elif table.has("failures"):
        lives = _side_by_side(table)
    else:
        lives = _lines(table)
    _check_ages(table, lives)
    lives, left_out = _usable(table, lives, asset)
    flags, last_good, status_warnings = _outcomes(table, lives, failed)
    data = Lifetimes(lives.time, flags, np.nan_to_num(lives.units, nan=1))
    assets = np.zeros(len(lives.rows), np.intp)
    if table.has("asset"):
        labels = table.texts("asset")
        assets = np.array(numbered([labels[row] for row in lives.rows.tolist()])[1])
    warnings += [*left_out, *status_warnings, *unread_columns(table)]
    data = with_ages(data, last_good, lives.entry)
    running = None
    if table.has("installed"):
        running = lives.running
    return Records(table, lives.rows, data, assets, tuple(warnings), running)


def _read_layout(
    book: Book, columns: Mapping[str, str] | None, by: str | None, *, has_named_failures: bool
) -> InputTable:
    chosen = chosen_fields(columns, life_fields())
    named = {name: header for name, header in chosen.items() if header.casefold() != "none"}
    fields = {
        name: field for name, field in life_fields().items() if name in named or name not in chosen
    }
    table = settle_ages(read_table(book, fields, columns=named), chosen)
    if by is not None:
        table = with_groups(table, by, chosen)
    settled = set(named)
    if has_named_failures:
        settled.add("status")
    return settle_fields(table, settled)


def _check_ages(table: InputTable, lives: _Lives) -> None:
    for field, wrong, what in (
        ("last_good", lives.last_good > lives.time, "The last good inspection"),
        ("entry", lives.entry > lives.time, "The entry"),
    ):
        if wrong.any():
            row = int(lives.rows[wrong.argmax()])
            raise InputError(
                f"{what}, {quote(table.texts(field)[row])}, is after the end of the life",
                table.place(row, field),
                f"Correct it. If the column holds something else, give "
                f"{option('columns', {field: 'none'})}",
            )


def _usable(
    table: InputTable, lives: _Lives, asset: str | None
) -> tuple[_Lives, list[InputWarning]]:
    rows, time, count = lives.rows, lives.time, lives.units
    warnings: list[InputWarning] = []

    def warn(among: Flags, field: str | None, problem: str, mend: str = "") -> None:
        places = [table.place(row, field) for row in rows[among].tolist()]
        warnings.extend(gather(problem, places, mend))

    wanted = np.ones(len(rows), bool)
    if asset is not None:
        wanted = _of_asset(table, table.texts("asset"), asset)[rows]
    summing = _summaries(table)[rows]
    warn(wanted & summing, None, "A line that sums up the others is left out")
    wanted &= ~summing
    warn(wanted & np.isnan(time), "time", "A line with no time is left out", "Fill it in")
    warn(
        wanted & (time == 0) & ~lives.running,
        "time",
        "A time of zero is left out, as no life distribution allows it",
        "Count units that were dead on arrival apart, or give the short time that they ran",
    )
    usable = wanted & (time > 0) & (count != 0)
    unwatched = usable & (lives.entry == time)
    warn(unwatched, "entry", "A life that ends as the watch on it begins, or before, is left out")
    usable &= ~unwatched
    if table.has("count"):
        warn(usable & np.isnan(count), "count", "A blank count is read as 1")
    if not usable.any():
        raise InputError("No line has a time above zero", table.place(None, "time"), "Fill them in")
    return lives.take(usable), warnings


def _outcomes(
    table: InputTable, lives: _Lives, named: Sequence[str]
) -> tuple[Flags, Floats, list[InputWarning]]:
    """Whether each unit failed, and when it was last seen good."""
    if lives.failed is not None:
        return lives.failed & ~lives.running, lives.last_good, []
    failed, last_good, ended = np.zeros(len(lives.rows), bool), lives.last_good, ~lives.running
    if table.has("status") and not table.has("installed"):
        # A failure with no age must not pass for a survivor.
        texts = table.texts("status")
        for row in lives.rows[lives.running].tolist():
            if key(texts[row]) in known_words("failed") or texts[row] in named:
                problem = "The unit failed, but the age at which that was found is blank"
                raise InputError(problem, table.place(row, "time"), "Fill it in")
    if not ended.any():
        return failed, last_good, []
    statuses = read_statuses(table, lives.rows[ended], named)
    failed[ended] = statuses.failed
    is_blank = np.isnan(last_good[ended])
    if (statuses.between & is_blank).any():
        row = int(lives.rows[ended][(statuses.between & is_blank).argmax()])
        problem = "The unit failed in an interval, but no age is given at which it was last good"
        mend = f"Give it in a column, named with {option('columns', {'last_good': 'HEADER'})}"
        raise InputError(problem, table.place(row, "status"), mend)
    last_good[np.flatnonzero(ended)[statuses.before]] = 0
    return failed, last_good, statuses.warnings


def _refuse(table: InputTable, among: Flags, field: str, problem: str, mend: str) -> None:
    if among.any():
        row = int(among.argmax())
        problem = f"{quote(table.texts(field)[row])} {problem}"
        raise InputError(problem, table.place(row, field), mend)


def _times(table: InputTable, field: str, cells: Sequence[Value] | None = None) -> Floats:
    if cells is None:
        cells = table.cells(field)
    cells = hour_meter_cells(cells, table.header(field), table.grid)
    time = np.array(read_numbers(cells, table.grid, lambda row: table.place(row, field)), float)
    _refuse(table, time < 0, field, "is a negative time", "Give the age at failure or suspension")
    extreme = (time > TIME_RANGE[1]) | (time > 0) & (time < TIME_RANGE[0])
    _refuse(table, extreme, field, "is outside the range of 1e-100 to 1e100", "Use another unit")
    return time


def _counts(table: InputTable, field: str) -> Floats:
    count = np.array(table.amounts(field).counts(), float)
    wrong = (count < 0) | (count > MAX_COUNT) | (count % 1 > 0)
    _refuse(table, wrong, field, "is not a number of units", "Give a whole number up to 1e12")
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


def _lines(table: InputTable) -> _Lives:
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
    return _Lives(
        rows, np.where(running, last_good, time), count, failed, last_good, entry, running
    )


def _dated_lines(table: InputTable, dates: Dates) -> tuple[_Lives, list[InputWarning]]:
    time, last_good, entry, running, failed, warnings = read_dates(table, dates)
    if table.has("status"):
        failed, statuses = None, table.texts("status")
        ends = list(zip(*map(table.texts, ENDS), strict=True))
        for row in np.flatnonzero(running).tolist():
            if key(statuses[row]) in known_words("failed") and not any(ends[row]):
                problem = "The unit failed, but has no date of failure or removal"
                raise InputError(problem, table.place(row, "status"), "Fill it in")
    rows, count = np.arange(len(table)), _counts(table, "count")
    return _Lives(rows, time, count, failed, last_good, entry, running), warnings


def _without_mark(cell: Value) -> Value:
    if isinstance(cell, str):
        return cell.removeprefix(">").removeprefix("<").removesuffix("+")
    return cell


def _side_by_side(table: InputTable) -> _Lives:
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
    return _Lives(rows, time[order], count[order], failed[order], last_good, entry, running)


def _summaries(table: InputTable) -> Flags:
    """Mark the last lines that begin with a word such as "Total" or "Mean"."""
    marked = np.zeros(len(table), bool)
    for row in range(len(table))[-10:]:
        first = cell_text(table.grid.cell(table.indices[row], 0))
        marked[row] = key(first) in known_words("summaries")
    return marked


def _of_asset(table: InputTable, labels: list[str], asset: str) -> Flags:
    wanted = name_key(asset)
    found = np.array([name_key(label) == wanted for label in labels])
    if not found.any():
        mend = (
            nearest(asset, set(labels) - {""}) or f"Give {option('columns', {'asset': 'HEADER'})}"
        )
        raise InputError(f"There is no asset {quote(asset)}", table.place(None, "asset"), mend)
    return found
