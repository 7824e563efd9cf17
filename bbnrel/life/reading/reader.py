"""Read a table of life data: times, whether each is a failure, counts and assets."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, gather, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.life.lifetimes import Flags, Floats, Lifetimes
from bbnrel.life.reading.layout import SIDES, settle_fields, unread_columns
from bbnrel.life.reading.statuses import read_statuses
from bbnrel.life.reading.vocabulary import known_words, life_fields
from bbnrel.life.repairable import Histories
from bbnrel.options import option
from bbnrel.tables.grid import cell_text
from bbnrel.tables.headers.texts import chosen_fields, key, words
from bbnrel.tables.names import name_key
from bbnrel.tables.table import InputTable, Value, read_table
from bbnrel.tables.values.durations import hour_meter_cells
from bbnrel.tables.values.numbers import read_numbers

if TYPE_CHECKING:
    from pandas import DataFrame

# Beyond these, squares of times and sums of counts leave the range of a float.
TIME_RANGE = 1e-100, 1e100
MAX_COUNT = 1e12


@dataclass(frozen=True, eq=False)
class Records:
    """The usable lines of a table, at `rows`. `asset` numbers their assets from 0."""

    table: InputTable
    rows: NDArray[np.intp]
    data: Lifetimes
    asset: NDArray[np.intp]
    warnings: tuple[InputWarning, ...]


class _Lives(NamedTuple):
    """What the table's `rows` say, with NaN for a blank. `failed` is None if statuses say it."""

    rows: NDArray[np.intp]
    time: Floats
    units: Floats
    failed: Flags | None


def read_records(
    source: FilePath | DataFrame,
    *,
    failed: Sequence[str],
    asset: str | None,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> Records:
    chosen = chosen_fields(columns, life_fields())
    named = {name: header for name, header in chosen.items() if header.casefold() != "none"}
    fields = {
        name: field for name, field in life_fields().items() if name in named or name not in chosen
    }
    table = read_table(source, fields, sheet=sheet, columns=named, encoding=encoding)
    if isinstance(failed, str):
        failed = [failed]
    settled = set(named)
    if failed:
        settled.add("status")
    table = settle_fields(table, settled)
    if table.has("failures"):
        rows, time, count, flags = _side_by_side(table)
    else:
        rows, time, count, flags = _lines(table)
    warnings = list(table.warnings)

    def warn(among: Flags, field: str | None, problem: str, mend: str = "") -> None:
        places = [table.place(row, field) for row in rows[among].tolist()]
        warnings.extend(gather(problem, places, mend))

    labels = table.texts("asset")
    wanted = np.ones(len(rows), bool)
    if asset is not None:
        wanted = _of_asset(table, labels, asset)[rows]
    summing = _summaries(table)[rows]
    warn(wanted & summing, None, "A line that sums up the others is left out")
    wanted &= ~summing
    usable = wanted & (time > 0) & (count != 0)
    warn(wanted & np.isnan(time), "time", "A line with no time is left out", "Fill it in")
    warn(
        wanted & (time == 0),
        "time",
        "A time of zero is left out, as no life distribution allows it",
        "Count units that were dead on arrival apart, or give the short time that they ran",
    )
    if table.has("count"):
        warn(usable & np.isnan(count), "count", "A blank count is read as 1")
    if not usable.any():
        raise InputError("No line has a time above zero", table.place(None, "time"), "Fill them in")
    if flags is None:
        flags, status_warnings = read_statuses(table, rows[usable], failed)
        warnings += status_warnings
    else:
        flags = flags[usable]
    rows, numbers = rows[usable], dict[str, int]()
    numbered = [numbers.setdefault(name_key(labels[row]), len(numbers)) for row in rows.tolist()]
    data = Lifetimes(time[usable], flags, np.nan_to_num(count[usable], nan=1))
    return Records(table, rows, data, np.array(numbered), (*warnings, *unread_columns(table)))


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


def _lines(table: InputTable) -> _Lives:
    """With no statuses, 120+ and >120 are suspensions, as books print them."""
    rows, count = np.arange(len(table)), _counts(table, "count")
    if table.has("status"):
        return _Lives(rows, _times(table, "time"), count, None)
    cells = table.cells("time")
    bare = list(map(_without_mark, cells))
    failed = None
    if bare != cells:
        failed = np.array(list(map(operator.eq, bare, cells)))
    return _Lives(rows, _times(table, "time", bare), count, failed)


def _without_mark(cell: Value) -> Value:
    if isinstance(cell, str):
        return cell.removeprefix(">").removesuffix("+")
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
    return _Lives(rows[order], time[order], count[order], failed[order])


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


def histories(records: Records, *, gaps: bool) -> tuple[Histories, list[InputWarning]]:
    """Take times as cumulative ages or, with `gaps`, as times since the asset's last line."""
    table, size = records.table, int(records.asset.max()) + 1
    order = np.argsort(records.asset, kind="stable")
    rows, asset, data = records.rows[order], records.asset[order], records.data
    age, failed, count = data.time[order], data.failed[order], data.count[order]

    def refuse(among: Flags, field: str, problem: str, mend: str) -> None:
        if among.any():
            raise InputError(problem, table.place(int(rows[among.argmax()]), field), mend)

    if gaps:
        refuse(
            count > 1,
            "count",
            f"With {option('gaps', True)}, a line is one event",
            "Repeat the line",
        )
        parts = np.split(age, np.flatnonzero(np.diff(asset)) + 1)
        age = np.concatenate([np.cumsum(part) for part in parts])
    end = np.zeros(size)
    np.maximum.at(end, asset, age)
    refuse(
        ~failed & (age < end[asset]),
        "time",
        "A suspension ends the watch on its asset, but the asset has a later time",
        f"Give one suspension per asset, with {option('columns', {'asset': 'HEADER'})} if "
        "there are several, "
        f"and {option('gaps', True)} if the times are those between failures",
    )
    failures = np.bincount(asset, failed, size)
    refuse(
        ~failed & (count > 1) & (failures[asset] > 0),
        "count",
        "An asset with failures can be suspended only once",
        "Give the assets that never failed a name of their own",
    )
    watched = np.bincount(asset, np.where(failed, 0, count), size)
    copies = np.where(failures > 0, 1, watched).astype(int)
    if copies.sum() > 10**7:
        raise InputError("There are more than 10,000,000 assets", table.place(None, "count"))
    warnings = []
    steps = np.diff(age[failed])[np.diff(asset[failed]) == 0]
    says_gaps = not gaps and not known_words("gaps").isdisjoint(words(table.header("time")))
    if says_gaps or ((steps < 0).any() and (steps > 0).any()):
        why = "they do not rise from line to line"
        if says_gaps:
            why = "their header says otherwise"
        problem = f"The times are read as cumulative ages, though {why}"
        mend = f"If they are the times between failures, give {option('gaps', True)}"
        warnings.append(InputWarning(problem, table.place(None, "time"), mend))
    first = np.cumsum(copies) - copies
    events = np.flatnonzero(failed)[np.lexsort((age[failed], asset[failed]))]
    ends = np.repeat(end, copies), np.repeat(watched == 0, copies)
    return Histories(first[asset[events]], age[events], count[events], *ends), warnings
