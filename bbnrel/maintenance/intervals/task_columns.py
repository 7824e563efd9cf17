"""The columns of the table of assets that say which task a line is, and what that task needs."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bbnrel import locales
from bbnrel.errors import InputError, Place, listing, quote
from bbnrel.maintenance.intervals.tasks import FIND, INSPECT, REPLACE, TASKS
from bbnrel.maintenance.vocabulary import known_words
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.headers.vocabulary import find_terms, known_keys
from bbnrel.tables.stated_units import TIMES, stated_factor
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY, HOUR, means_blank
from bbnrel.tables.values.durations import header_unit, read_durations
from bbnrel.tables.values.numbers import has_share_sign, read_numbers
from bbnrel.tables.values.shares import read_percentages
from bbnrel.tables.values.units import header_share

TASK_FIELDS = ("task", "unavailability", "pf_interval")

_LONGEST_HOURS = 1e15
_MOST_UNAVAILABLE = 0.5
_NUMBER_AND_WORD = re.compile(r"([0-9][0-9.,]*)\s*([^\W\d_]+)\.?")


class Task(NamedTuple):
    """What a line asks for. `job` is the user's name for it, and times are hours."""

    kind: str = REPLACE
    job: str = ""
    mttf: float | None = None
    unavailability: float | None = None
    pf_interval: float | None = None
    detection_chance: float | None = None
    miss_chance: float | None = None


def read_tasks(
    table: InputTable, rows: Sequence[int], lifeless: set[int]
) -> tuple[dict[int, Task], list[str]]:
    """Give the task of each of these rows, and notes.

    `lifeless` are the rows with no shape and no log to fit one from. A cell is read only where its
    task needs it, so a column of the same name that serves something else does no harm.
    """
    kinds, jobs, notes = _kinds(table, rows)
    finding = [row for row in rows if kinds[row] == FIND]
    inspecting = [row for row in rows if kinds[row] == INSPECT]
    with_mttf = finding + [row for row in rows if kinds[row] == REPLACE and row in lifeless]
    mttf = read_hours(table, "mttf", with_mttf)
    available = _chances(table, "availability", finding)
    accepted = {row: 1 - share for row, share in available.items()}
    accepted |= _chances(table, "unavailability", finding)
    pf_interval = read_hours(table, "pf_interval", inspecting)
    detection = _chances(table, "detection_chance", inspecting)
    miss = _chances(table, "miss_chance", inspecting)
    for row in finding:
        if row not in accepted:
            mend = "Give under 'unavailability' the share of the time that it may lie failed, as 1%"
            raise _lacking(table, row, "unavailability", "A failure-finding test", mend)
        if accepted[row] > _MOST_UNAVAILABLE:
            problem = f"This lets the item lie failed {accepted[row]:.0%} of the time"
            mend = "Give the unavailability, as 1%, or an 'availability', as 99%"
            raise InputError(problem, table.place(row, "unavailability"), mend)
    for row in inspecting:
        if row not in pf_interval:
            mend = "Give under 'pf_interval' the time from a defect's first sign to the failure"
            raise _lacking(table, row, "pf_interval", "An inspection", mend)
        if row in miss and row not in detection:
            mend = "Give under 'detection_chance' the chance that one inspection finds the defect"
            raise _lacking(table, row, "detection_chance", "An accepted chance of a miss", mend)
    columns = (mttf, accepted, pf_interval, detection, miss)
    tasks = {
        row: Task(kinds[row], jobs[row], *(column.get(row) for column in columns)) for row in rows
    }
    return tasks, notes


def _lacking(table: InputTable, row: int, field: str, what: str, mend: str) -> InputError:
    return InputError(f"{what} needs {quote(field)}", table.place(row, field), mend)


def _kinds(
    table: InputTable, rows: Sequence[int]
) -> tuple[dict[int, str], dict[int, str], list[str]]:
    texts, job_texts = table.texts("task"), table.texts("job")
    has = {
        field: [not means_blank(text) for text in table.texts(field)]
        for field in ("shape", "mttf", "unavailability", "pf_interval")
    }
    kind_of = {text: _named_kind(text) for text in set(texts)}
    bare_words = set().union(*(known_keys("costs.tasks", kind) for kind in TASKS))
    kinds, jobs, unknown = {}, {}, []
    for row in rows:
        kind = kind_of[texts[row]]
        if kind is None:
            kind = REPLACE
            if has["pf_interval"][row] and not has["shape"][row]:
                kind = INSPECT
            elif has["unavailability"][row] and has["mttf"][row] and not has["shape"][row]:
                kind = FIND
            if texts[row]:
                unknown.append(f"{quote(texts[row])} in {table.place(row, 'task').spot} as {kind}")
        kinds[row], jobs[row] = kind, job_texts[row]
        if not jobs[row] and key(texts[row]) not in bare_words:
            jobs[row] = texts[row]
    notes = []
    if unknown:
        notes.append(
            f"The tasks are replace, find and inspect. Other words are read by what their line "
            f"holds: {listing(unknown, 3)}."
        )
    return kinds, jobs, notes


def _named_kind(text: str) -> str | None:
    """The task whose word comes first, as in "Inspect belt, replace if worn"."""
    starts = {}
    for kind in TASKS:
        found = find_terms("costs.tasks", kind, text)
        if found:
            starts[kind] = found[0]
    return min(starts, key=starts.__getitem__, default=None)


def _only(table: InputTable, rows: Sequence[int]) -> InputTable:
    return replace(table, indices=[table.indices[row] for row in rows])


def _filled(table: InputTable, field: str, rows: Sequence[int]) -> list[int]:
    if not rows or not table.has(field):
        return []
    texts = table.texts(field)
    return [row for row in rows if not means_blank(texts[row])]


def read_hours(table: InputTable, field: str, rows: Sequence[int]) -> dict[int, float]:
    """The filled cells of these rows, in hours. The header or a cell may name another unit."""
    rows = _filled(table, field, rows)
    if not rows:
        return {}
    part, unit = _only(table, rows), _header_hours(table, field)
    durations = read_durations(part, table.columns[field], unit * HOUR)
    hours = (durations.in_seconds(unit * HOUR) / HOUR).tolist()
    for at, text in enumerate(part.texts(field)):
        if durations.unreadable[at]:
            hours[at] = _in_long_unit(part, at, field, text)
        if field == "hours" and _names_days(text):
            raise _not_work(text, part.place(at, field))
        if not 1e-9 <= hours[at] <= _LONGEST_HOURS:
            problem = f"{quote(table.header(field))} cannot be {quote(text)}"
            mend = "Give a time above 0, in hours or as '6 weeks'"
            if field == "hours":
                mend = "Give the crew's hours, above 0"
            raise InputError(problem, part.place(at, field), mend)
    return dict(zip(rows, hours, strict=True))


def _hours_in(word: str) -> float:
    for name, hours in TIMES.items():
        if key(word) in known_keys("parts.units", name):
            return hours
    return math.nan


def _names_days(text: str) -> bool:
    found = _NUMBER_AND_WORD.fullmatch(text)
    return found is not None and _hours_in(found[2]) >= DAY / HOUR


def _not_work(text: str, place: Place) -> InputError:
    problem = f"{quote(text)} does not say how much work the job is"
    return InputError(problem, place, "Give the crew's hours: two people for 8 h are 16")


def _in_long_unit(table: InputTable, row: int, field: str, text: str) -> float:
    """Such as months and years, which no duration of a stop is given in; NaN for any other text."""
    found = _NUMBER_AND_WORD.fullmatch(text)
    if not found:
        return math.nan
    number = read_numbers([found[1]], table.grid, lambda _: table.place(row, field))[0]
    return (number or math.nan) * _hours_in(found[2])


def _header_hours(table: InputTable, field: str) -> float:
    header = table.header(field)
    if field == "hours":
        seconds = header_unit(header) or HOUR
        if seconds >= DAY or any(_hours_in(word) > 1 for word in words(header) if len(word) > 2):
            raise _not_work(header, table.place(None, field))
        return seconds / HOUR
    hours = stated_factor(table, field, TIMES, locales.terms("costs.headers", field))
    if hours is None and not known_words("not_hours").isdisjoint(words(header)):
        problem = f"{quote(header)} is not a time, which the schedule needs"
        raise InputError(problem, table.place(None, field), "Convert it to hours")
    return hours or 1


def _chances(table: InputTable, field: str, rows: Sequence[int]) -> dict[int, float]:
    rows = _filled(table, field, rows)
    if not rows:
        return {}
    part = _only(table, rows)
    values, texts = part.numbers(field), part.texts(field)
    whole = header_share(table.header(field))
    if whole:
        _check_no_formatted_shares(part, field)
    chances = {}
    for at, row in enumerate(rows):
        chance = values[at] or 0.0
        if whole and not has_share_sign(texts[at]):
            chance /= whole
        is_certain_detection = field == "detection_chance" and chance == 1
        if not 1e-12 <= chance < 1 and not is_certain_detection:
            problem = f"{quote(table.header(field))} cannot be {quote(texts[at])}"
            mend = "Give a chance between 0 and 1, as 0.01 or 1%"
            raise InputError(problem, part.place(at, field), mend)
        chances[row] = chance
    return chances


def _check_no_formatted_shares(table: InputTable, field: str) -> None:
    """A workbook stores a cell that shows 1% as 0.01, which under "%" may also be 0.01%."""
    _, unclear = read_percentages(table, field)
    is_likely_fraction = bool(table.grid.sheet) or field == "detection_chance"
    if unclear and is_likely_fraction:
        problem = f"Under {quote(table.header(field))}, these may be fractions or per cent"
        mend = "If they are fractions, or formatted as per cent, take the % out of the header"
        raise InputError(problem, unclear[0].place, mend)
