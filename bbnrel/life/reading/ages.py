"""Ages besides the plain time: at the last good inspection, at entry, and from dates."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import NamedTuple

import numpy as np

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.life.lifetimes import Flags, Floats
from bbnrel.life.reading.vocabulary import known_words, speaks_of
from bbnrel.options import option
from bbnrel.tables.grid import cell_text
from bbnrel.tables.headers.texts import key, without_brackets, words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY
from bbnrel.tables.values.numbers import readings

AGES = "last_good", "entry"
ENDS = "failure_date", "removed"
_MOMENTS = "installed", *ENDS, *AGES
_SAMPLE = 200


class Dates(NamedTuple):
    """The options for lives that are given as dates."""

    since: str | date | None = None
    until: str | date | None = None
    order: str | None = None


class DatedLives(NamedTuple):
    """Ages, with NaN for a blank. `failed` is None unless a column of failure dates says it."""

    time: Floats
    last_good: Floats
    entry: Floats
    running: Flags
    failed: Flags | None
    warnings: list[InputWarning]


def _sample(table: InputTable, column: int) -> list[str]:
    """The first filled cells."""
    cells = (cell_text(table.grid.cell(row, column)) for row in table.indices)
    return list(islice(filter(None, cells), _SAMPLE))


def _holds_numbers(table: InputTable, column: int) -> bool:
    texts = _sample(table, column)
    return 2 * sum(readings(text)[:2] != (None, None) for text in texts) > len(texts)


def _holds_dates(table: InputTable, column: int) -> bool:
    if _holds_numbers(table, column):
        return False
    from bbnrel.tables.values.dates import are_dates

    return are_dates(_sample(table, column))


def _numbers_the_lines(table: InputTable, column: int) -> bool:
    """An "Entry" may be 1, 2, 3 and so on."""
    texts = _sample(table, column)
    return texts == [str(line + 1) for line in range(len(texts))]


def _without_false_time(table: InputTable, told: Collection[str]) -> InputTable:
    """A "Failure type" is no misspelt "Failure time", as its cells show."""
    guesses = [each for each in table.warnings if each.place == table.place(None, "time")]
    if "time" in told or not table.has("time") or not guesses:
        return table
    if _holds_numbers(table, table.columns["time"]) or _holds_dates(table, table.columns["time"]):
        return table
    columns = {name: at for name, at in table.columns.items() if name != "time"}
    warnings = tuple(each for each in table.warnings if each not in guesses)
    return replace(table, columns=columns, warnings=warnings)


def _heads_an_age(field: str, header: str) -> bool:
    """As "Hours at last inspection" does, and "Hours since last inspection" does not."""
    if not speaks_of(field, header):
        return False
    terms = *locales.terms("life.clues", field), *locales.terms("life.words", "of_an_age")
    allowed = {word for term in terms for word in words(term)}
    return set(words(without_brackets(header))) <= allowed


def settle_ages(table: InputTable, told: Collection[str]) -> InputTable:
    """Find these fields by a word in the header and by their cells, unless they are `told`."""
    table = _without_false_time(table, told)
    guessed = {*AGES, *ENDS, "installed"}.difference(told)
    columns = {name: at for name, at in table.columns.items() if name not in guessed}
    dated = _dated_columns(table, columns, guessed, told)
    if dated:
        return replace(table, columns=dated)
    spare = [at for at in range(len(table.headers)) if at not in columns.values()]
    for name in AGES:
        found = [at for at in spare if _heads_an_age(name, table.headers[at])]
        found = [at for at in found if _holds_numbers(table, at)]
        found = [at for at in found if not _numbers_the_lines(table, at)]
        if found and name in guessed:
            columns[name] = found[0]
            spare.remove(found[0])
    lower, upper = (_headed(table, spare, ends) for ends in ("lower_ends", "upper_ends"))
    if lower and upper and {"time", "last_good"}.isdisjoint({*columns, *told}):
        columns |= {"last_good": lower[0], "time": upper[0]}
    return replace(table, columns=columns)


def _headed(table: InputTable, columns: Sequence[int], kind: str) -> list[int]:
    return [at for at in columns if key(without_brackets(table.headers[at])) in known_words(kind)]


def _meter_columns(table: InputTable, spare: Sequence[int]) -> list[int]:
    """Readings of a meter at fitting and at removal, which serve as dates do."""
    numeric = [at for at in spare if _holds_numbers(table, at)]
    first = [at for at in numeric if speaks_of("installed", table.headers[at])]
    last = [at for at in numeric if any(speaks_of(kind, table.headers[at]) for kind in ENDS)]
    if first and set(last) - set(first) and _rises(table, first[0], last[-1]):
        return first + last
    return []


def _rises(table: InputTable, first: int, last: int) -> bool:
    """Unlike "Units installed" and "Units failed"."""
    pairs = zip(table.numbers(first), table.numbers(last), strict=True)
    steps = [end - start for start, end in pairs if start is not None and end is not None]
    return 2 * sum(step > 0 for step in steps) > len(steps)


def has_dates(table: InputTable) -> bool:
    return not _holds_numbers(table, table.columns["installed"])


def _dated_columns(
    table: InputTable, settled: dict[str, int], guessed: set[str], told: Collection[str]
) -> dict[str, int]:
    """All the fields if the lives are dates, and else none. A column of times goes first."""
    columns = dict(settled)
    times_go_first = "time" in told or {"installed", *ENDS}.isdisjoint(columns)
    if times_go_first and "time" in columns and not _holds_dates(table, columns["time"]):
        return {}
    columns.pop("time", None)
    if "status" in columns and "status" not in told and _holds_dates(table, columns["status"]):
        del columns["status"]
    spare = [at for at in range(len(table.headers)) if at not in columns.values()]
    dated = [at for at in spare if _holds_dates(table, at)]
    if not dated and "time" not in settled:
        dated = _meter_columns(table, spare)
    blank = [at for at in spare if not _sample(table, at)]
    wanted = [
        (name, name) for name in ("last_good", "entry", "installed", "removed", "failure_date")
    ]
    for name, kind in (*wanted, ("installed", "first_day"), ("removed", "last_day")):
        found = [at for at in dated + blank if speaks_of(kind, table.headers[at])]
        found = [at for at in found if at not in columns.values()]
        if found and name in guessed and name not in columns:
            columns[name] = found[0]
    if "installed" not in columns and "entry" in columns and "entry" in guessed:
        columns["installed"] = columns.pop("entry")
    if "installed" not in columns:
        return {}
    if set(ENDS).isdisjoint(columns):
        raise InputError(
            "There are dates of fitting, but none of removal or failure, and no ages",
            table.place(),
            f"Name them with {option('columns', {'removed': 'HEADER'})}, or the ages with "
            f"{option('columns', {'time': 'HEADER'})}",
        )
    if {"status", "failure_date"}.isdisjoint({*columns, *told}):
        known = known_words("failed") | known_words("suspended")
        filled = [at for at in spare if at not in blank and at not in columns.values()]
        found = [at for at in filled if set(map(key, _sample(table, at))) <= known]
        if found:
            columns["status"] = found[0]
    return columns


def read_dates(table: InputTable, options: Dates, *, are_days: bool) -> DatedLives:
    """A unit with no date of failure or removal still runs when the records end."""
    from bbnrel.tables.values.dates import flag_moment, to_datetime

    warnings: list[InputWarning] = []
    if are_days:
        moments, warnings = _moments(table, options.order)
    else:
        moments = {name: np.array(table.numbers(name), float) * DAY for name in _MOMENTS}
    installed = moments["installed"]
    end = np.where(np.isnan(moments["failure_date"]), moments["removed"], moments["failure_date"])
    for name in ENDS:
        refuse_first(table, moments[name] < installed, name, "is before the unit was fitted")
    refuse_first(
        table, moments["last_good"] < installed, "last_good", "is before the unit was fitted"
    )
    running = np.isnan(end) & ~np.isnan(installed)
    if running.any() and not are_days:
        raise InputError(
            "This unit has a reading at its fitting, and none at its end",
            table.place(int(running.argmax()), "installed"),
            "Give the present reading, with the status suspended. If the numbers are a "
            f"spreadsheet's dates, give {option('until', 'DATE')}",
        )
    failed = None
    if table.has("failure_date"):
        failed = ~np.isnan(moments["failure_date"])
    if options.until is not None:
        last = flag_moment(option("until"), options.until)
        running |= end >= flag_moment(option("until"), options.until, end_of_day=True)
    else:
        last = float(np.nan_to_num(list(moments.values()), nan=-np.inf).max())
    if running.any() and options.until is None:
        problem = (
            f"Units with no date of removal ({running.sum():,}) are taken to have run up to "
            f"{to_datetime(last):%Y-%m-%d}, the latest date in the table"
        )
        mend = f"Give the day on which the records end with {option('until', 'DATE')}"
        warnings.append(InputWarning(problem, table.place(int(running.argmax())), mend))
    end = np.where(running, np.maximum(last, installed), end)
    entry = moments["entry"]
    if options.since is not None:
        # A unit that was gone by then is left out, as one that entered at its end.
        entry = np.fmax(entry, np.minimum(flag_moment(option("since"), options.since), end))
    last_good = np.where(running, np.nan, moments["last_good"])
    ages = [(moment - installed) / DAY for moment in (end, last_good, entry)]
    return DatedLives(ages[0], ages[1], np.maximum(ages[2], 0), running, failed, warnings)


def _moments(table: InputTable, order: str | None) -> tuple[dict[str, Floats], list[InputWarning]]:
    from bbnrel.tables.values.dates import read_moments

    moments = dict.fromkeys(_MOMENTS, np.full(len(table), np.nan))
    columns = {name: table.columns[name] for name in moments if table.has(name)}
    found, warnings = read_moments(table, list(columns.values()), order=order)
    for name, column in columns.items():
        day, clock, offset, unreadable = found[column]
        if name in ENDS and unreadable.any():
            # "In service" may stand for a date of removal.
            in_service = [key(text) in known_words("suspended") for text in table.texts(column)]
            unreadable = unreadable & ~np.array(in_service)
        refuse_first(table, unreadable, name, "is not a date", "Write it as 2025-03-31")
        moments[name] = day + np.nan_to_num(clock) - np.nan_to_num(offset)
    return moments, warnings


def refuse_first(
    table: InputTable, among: Flags, field: str, problem: str, mend: str = "Correct the dates"
) -> None:
    """Raise an error that quotes the first of these cells, if there is one."""
    if among.any():
        row = int(among.argmax())
        problem = f"{quote(table.texts(field)[row])} {problem}"
        raise InputError(problem, table.place(row, field), mend)
