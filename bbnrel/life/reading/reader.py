"""Read a table of life data: times, whether each is a failure, counts and assets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, gather, nearest, quote
from bbnrel.life.lifetimes import Flags, Floats, Lifetimes, with_ages
from bbnrel.life.reading.ages import Dates, has_dates, settle_ages
from bbnrel.life.reading.grouping import with_groups
from bbnrel.life.reading.layout import settle_fields, unread_columns
from bbnrel.life.reading.lines import Lives, dated_lines, plain_lines, side_by_side
from bbnrel.life.reading.statuses import read_statuses
from bbnrel.life.reading.vocabulary import known_words, life_fields
from bbnrel.options import option
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import cell_text
from bbnrel.tables.headers.texts import chosen_fields, key
from bbnrel.tables.names import name_key, numbered
from bbnrel.tables.table import InputTable, read_table

_DATE_OPTIONS = "since", "until", "date_order"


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

    @property
    def are_days(self) -> bool:
        return self.running is not None

    @property
    def time_label(self) -> str:
        """The name of the lives' axis, with their unit if the table shows it."""
        table = self.table
        if self.are_days:
            return "Age, days"
        if table.has("installed"):
            return f"Age (from {table.header('installed')})"
        if table.has("last_good"):
            return f"Age ({table.header('time')})"
        return table.header("time") or "Time"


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
    warnings, are_days = list(table.warnings), False
    if table.has("installed"):
        are_days = any(dates) or has_dates(table)
        lives, date_warnings = dated_lines(table, dates, are_days=are_days)
        warnings += date_warnings
    elif any(dates):
        given = next(name for name, value in zip(_DATE_OPTIONS, dates, strict=True) if value)
        problem = f"{option(given)} is for a log, or for lives that are given as dates"
        raise InputError(problem, table.place(), "Leave it out")
    elif table.has("failures"):
        lives = side_by_side(table)
    else:
        lives = plain_lines(table)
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
    if are_days:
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


def _check_ages(table: InputTable, lives: Lives) -> None:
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


def _usable(table: InputTable, lives: Lives, asset: str | None) -> tuple[Lives, list[InputWarning]]:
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
    table: InputTable, lives: Lives, named: Sequence[str]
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
    warnings = statuses.warnings
    if table.has("last_good") and not (statuses.before | statuses.between).any():
        blank = lives.rows[failed & np.isnan(last_good)].tolist()
        warnings += gather(
            "A failure with no last good inspection is taken to have come at just its time",
            [table.place(row, "last_good") for row in blank],
            "If it did, repeat the time there. If the first inspection found it, give the start",
        )
    return failed, last_good, warnings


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
