"""Tell a downtime log from life data, so that repair times are never fitted as lives."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from bbnrel.life.reading.vocabulary import known_words, life_fields, speaks_of
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid
from bbnrel.tables.headers.fields import Matcher, find_header
from bbnrel.tables.headers.texts import key, without_brackets
from bbnrel.tables.headers.vocabulary import find_terms, known_keys
from bbnrel.tables.table import InputTable

_SAMPLE = 200
_MAY_BE_DATE = re.compile(r"\d\D+\d+\D+\d|[^\W\d]{3}\W+\d+\W+\d|\d\W*[^\W\d]{3,}\W*\d\d")
_LOG_FIELDS = frozenset({"date", "start", "enddate", "end", "duration", "cause", "code", "type"})
# Beside a date, smaller numbers under a bare "Hours" are those of repairs.
_LONGEST_USUAL_REPAIR = 72


class _Content(Enum):
    LIVES = auto()
    LOG = auto()
    NEITHER = auto()


class _Survey(NamedTuple):
    """A sample of a sheet, its headers of dates and of clock times, and its times by header."""

    table: InputTable
    dated: list[str]
    clocked: list[str]
    times: dict[str, np.ndarray]


def holds_a_log(book: Book, columns: Mapping[str, str] | None = None) -> bool:
    """Whether no sheet has lives, and one has dated stops. The fields of `columns` go first."""
    named = set(map(key, columns or ()))
    if named & _LOG_FIELDS:
        return True
    if named & {key(name) for name in life_fields() if name != "asset"}:
        return False
    if not any(map(_may_have_dates, book.grids)):
        return False
    found = set(map(_content, book.grids))
    return _Content.LOG in found and _Content.LIVES not in found


def _may_have_dates(grid: Grid) -> bool:
    """A quick look, which spares plain life data the reading of dates."""
    return any(_may_be_date(cell) for row in grid.rows[:100] for cell in row)


def _may_be_date(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_MAY_BE_DATE.search(cell[:60])) or _heads_dates(cell)
    return isinstance(cell, date)


def _heads_dates(text: str) -> bool:
    return text[:1].isalpha() and bool(find_terms("log.clues", "date", text))


def _survey(grid: Grid) -> _Survey:
    from bbnrel.tables.values.date_spellings import take_apart
    from bbnrel.tables.values.dates import are_dates

    header = find_header(grid, life_fields(), {})
    lines = range(header.row + 1, len(grid.rows))
    table = InputTable(grid, header.row, header.texts, {}, lines[:: len(lines) // _SAMPLE + 1])
    matcher = Matcher(life_fields())
    dated, clocked, times = [], [], {}
    for column, text in enumerate(header.texts):
        cells = list(filter(None, table.texts(column)))
        parts = take_apart(cells)
        is_dated = are_dates(cells) or (_heads_dates(text) and (parts.number > 20_000).any())
        # A workbook shows an hour meter's 1500:30 as a day soon after 1900.
        is_meter = ((parts.year > 1800) & (parts.year < 1950)).any()
        if is_dated and not is_meter:
            dated.append(text)
        elif "time" in matcher.sure_fits(text):
            times[text] = parts.number
        if 2 * (parts.clock > 0).sum() > len(cells):
            clocked.append(text)
    return _Survey(table, dated, clocked, times)


def _content(grid: Grid) -> _Content:
    """The surest sign goes first."""
    table, dated, clocked, times = _survey(grid)
    if any(key(without_brackets(text)) not in known_words("any_time") for text in times):
        return _Content.LIVES
    if not dated:
        if times:
            return _Content.LIVES
        return _Content.NEITHER
    if any(speaks_of("repairs", text) for text in table.headers if text not in dated):
        return _Content.LOG
    if _has_life_statuses(table, is_timed=bool(clocked)):
        return _Content.LIVES
    if any(speaks_of("installed", text) for text in dated):
        others = [text for text in clocked if not speaks_of("installed", text)]
        if len(others) < 2:
            return _Content.LIVES
    if not clocked and _run_to_failure(dated):
        return _Content.LIVES
    if len(clocked) < 2 and times and _has_specimens(table):
        return _Content.LIVES
    if len(clocked) < 2 and any(_are_lives(text, numbers) for text, numbers in times.items()):
        return _Content.LIVES
    return _Content.LOG


def _run_to_failure(dated: list[str]) -> bool:
    """A "Start date" that a "Failure date" follows is when the unit began to run."""
    failing = [speaks_of("failure_date", text) for text in dated]
    return speaks_of("first_day", dated[0]) and not failing[0] and any(failing)


def _has_specimens(table: InputTable) -> bool:
    """A unit has one life, but many stops."""
    of_logs = known_keys("log.headers", "cause") | known_keys("log.headers", "duration")
    if not of_logs.isdisjoint(key(without_brackets(text)) for text in table.headers):
        return False
    columns = [at for at, text in enumerate(table.headers) if speaks_of("specimens", text)]
    return any(len(set(table.texts(column))) == len(table) > 2 for column in columns)


def _are_lives(header: str, numbers: np.ndarray) -> bool:
    given = numbers[numbers > 0]
    if key(without_brackets(header)) in known_keys("log.headers", "duration") or not given.size:
        return False
    return bool(np.median(given) > _LONGEST_USUAL_REPAIR)


def _has_life_statuses(table: InputTable, *, is_timed: bool) -> bool:
    """A log too has such words as "Running" and "Corrective", but none says "Suspended"."""
    matcher = Matcher(life_fields())
    ticks = known_words("affirmative") | known_words("negative")
    known = known_words("failed") | known_words("suspended") | ticks
    for column, text in enumerate(table.headers):
        if "status" in matcher.sure_fits(text):
            found = set(map(key, table.texts(column))) - {""}
            if found & known_words("only_of_lives") and found <= known:
                return True
            if len(found) == 2 and found <= ticks and speaks_of("outcome", text):
                return True
            if found and found <= known - known_words("also_of_logs") and not is_timed:
                return True
    return False
