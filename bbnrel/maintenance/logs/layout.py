"""Which columns of a log hold its starts and ends, by their headers and by their cells."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.vocabulary import known_words, last_resorts, twin_headers
from bbnrel.options import option
from bbnrel.tables.headers.texts import key, seen, words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.date_spellings import Parts, take_apart
from bbnrel.tables.values.dates import FIRST_YEAR


def sample_of(table: InputTable) -> InputTable:
    """Some lines from all along a table."""
    return replace(table, indices=table.indices[:: len(table) // 200 + 1])


def sample_texts(table: InputTable, column: str | int) -> list[str]:
    """Filled cells from all along a column."""
    return list(filter(None, sample_of(table).texts(column)))


def unread_columns(table: InputTable, used: Collection[int] = ()) -> list[int]:
    taken = {*table.columns.values(), *used}
    return [column for column in range(len(table.headers)) if column not in taken]


def _sample(table: InputTable, column: int) -> Parts:
    return take_apart(sample_texts(table, column))


def holds_dates(table: InputTable, column: int) -> bool:
    sample = _sample(table, column)
    return bool((sample.year > FIRST_YEAR).sum() * 2 > len(sample.year))


def holds_clocks(table: InputTable, column: int) -> bool:
    """Whether a column has clock times, with or without dates."""
    return bool((_sample(table, column).clock > 0).any())


def _is_whole(table: InputTable, column: int) -> bool:
    """Whether a column has both dates and clock times, and so needs no other."""
    sample = _sample(table, column)
    return bool(((sample.year > FIRST_YEAR) & (sample.clock > 0)).any())


def _has_times(table: InputTable, column: int) -> bool:
    sample = _sample(table, column)
    numbers = (sample.number > 0) & (sample.number != 1)
    return bool((numbers | (sample.year >= 0) | (sample.clock >= 0)).any())


def without_false_friends(table: InputTable, told: Collection[str]) -> InputTable:
    """A "Failure type" is no misspelt "Failure time", as its cells show."""
    doubted = [each for each in table.warnings if each.place.line == table.place().line]
    for field in ("date", "start", "end_date", "end", "duration"):
        if not table.has(field) or field in told:
            continue
        guesses = [each for each in doubted if each.place.column == table.columns[field]]
        if guesses and not _may_hold(table, field):
            columns = {name: at for name, at in table.columns.items() if name != field}
            warnings = tuple(each for each in table.warnings if each not in guesses)
            table = replace(table, columns=columns, warnings=warnings)
    return table


def _may_hold(table: InputTable, field: str) -> bool:
    if field == "duration":
        return any(any(map(str.isdigit, text)) for text in sample_texts(table, field))
    sample = _sample(table, table.columns[field])
    numbers_the_lines = len(sample.number) > 2 and np.ptp(np.diff(sample.number)) == 0
    return not numbers_the_lines and bool(2 * sample.unreadable.sum() <= len(sample.number))


def settle_fields(table: InputTable, told: Collection[str]) -> InputTable:
    """Place the headers that have several meanings. The user has settled the fields `told`."""
    columns = dict(table.columns)
    if "duration" in columns and "duration" not in told and holds_dates(table, columns["duration"]):
        del columns["duration"]
    holds = {"date": holds_dates, "end_date": holds_dates, "start": _has_times}
    for field, headers in last_resorts().items():
        found = [
            at
            for header in headers
            for at, text in enumerate(table.headers)
            if words(text) == header and at not in columns.values()
            if field not in holds or holds[field](table, at)
        ]
        if found and field not in columns and field not in told:
            columns[field] = found[0]
    table = replace(table, columns=columns)
    if not _stop_is_start(table) or not {"start", "end"}.isdisjoint(told):
        return table
    swapped = {"start": "end", "end": "start"}
    if key(table.header("date")) in twin_headers(table.header("start")):
        swapped |= {"date": "end_date", "end_date": "date"}
    problem = f"{quote(table.header('end'))} is read as when the asset stopped, and so as the start"
    mend = f"If it is the end, give {option('columns', {'end': 'HEADER'})}"
    return replace(
        table,
        columns={swapped.get(name, name): at for name, at in columns.items()},
        warnings=(*table.warnings, InputWarning(problem, table.place(None, "end"), mend)),
    )


def _stop_is_start(table: InputTable) -> bool:
    """A "Stop time" ends an outage where it follows a "Start time", and else it begins one."""
    if key(table.header("end")) not in known_words("either_end"):
        return False
    if not _has_times(table, table.columns["end"]):
        return False
    if table.has("start"):
        return table.columns["end"] < table.columns["start"]
    return not (table.has("date") and _is_whole(table, table.columns["date"]))


def moment_columns(times: Times, named: Collection[str]) -> tuple[list[int], list[int]]:
    """The columns that may hold a part of the start, and of the end, the likeliest first."""
    table = times.table
    ends = _columns(times, "end", "end_date", named, ())
    # Beside "Down Date" and "Up Time", a column "Down Time" is a clock time and no duration.
    is_guess = "duration" not in named and any(holds_clocks(table, at) for at in ends)
    yielding = []
    if is_guess:
        yielding.append("duration")
    return _columns(times, "start", "date", named, yielding), ends


def _columns(
    times: Times, main: str, dated: str, named: Collection[str], yielding: Collection[str]
) -> list[int]:
    """The `yielding` fields give up their column if its header pairs with the moment's."""
    table = times.table
    fields = main, dated
    if dated in named and main not in named:
        fields = dated, main
    found = [table.columns[name] for name in fields if table.has(name)]
    if main == "end" and table.has("duration") and set(fields).isdisjoint(named):
        # "Resolved" may hold yes or no, and "To" a place.
        found = [column for column in found if _has_times(table, column)]
    if not found:
        return []
    if _is_whole(table, found[0]):
        if found[1:] and fields[0] not in named and _is_whole(table, found[1]):
            first, second = (quote(table.header(column)) for column in found)
            problem = f"The {main} is taken from {first}, and not from {second}"
            mend = f"If that is wrong, give {option('columns', {main: 'HEADER'})}"
            times.warn_of_column(problem, found[0], mend)
        return found[:1]
    twins = twin_headers(table.header(found[0]))
    taken = {at for name, at in table.columns.items() if name not in (*yielding, *fields)}
    twin = [at for at, text in enumerate(table.headers) if key(text) in twins and at not in taken]
    if len(found) == 2 and fields[1] not in named:
        found = [found[0], *twin[:1], found[1]]
    found = list(dict.fromkeys(found + twin[:1]))
    if not any(holds_clocks(table, column) for column in found):
        found[1:1] = _clock_beside(times, main, dated, found[0])
    return found


def _clock_beside(times: Times, main: str, dated: str, column: int) -> list[int]:
    """The column after one of bare dates, if it holds nothing but clock times."""
    table, beside = times.table, column + 1
    if beside not in unread_columns(table) or not holds_dates(table, column):
        return []
    sample = _sample(table, beside)
    if not ((sample.clock >= 0) & ~sample.unreadable & ~(sample.year > FIRST_YEAR)).all():
        return []
    if not (sample.clock > 0).any():
        return []
    date, clock = quote(table.header(column)), quote(table.header(beside))
    problem = f"{clock} is read as the clock time of {date}, which it follows"
    flags = option("columns", {dated: "HEADER", main: "HEADER"})
    mend = f"If that is wrong, name the columns with {flags}"
    times.warn_of_column(problem, beside, mend)
    return [beside]


def missing_start(table: InputTable) -> InputError:
    flag = option("columns", {"start": "HEADER"})
    mend = f"Name it, as in {flag}; other fields are date, end, end_date and duration"
    dated = [quote(table.header(at)) for at in unread_columns(table) if holds_dates(table, at)]
    if dated:
        mend += f". There are dates under {listing(dated)}"
    problem = (
        f"No column is found for the start of each stop. The headers are: {seen(table.headers)}"
    )
    return InputError(problem, table.place(), mend)
