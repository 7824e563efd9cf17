"""The columns of a log's starts, ends and durations."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence

import numpy as np

from bbnrel.errors import InputError
from bbnrel.maintenance.logs.clues.guesses import announced, hinted, unhinted, with_field
from bbnrel.maintenance.logs.layout import sample_of, sample_texts, unread_columns
from bbnrel.maintenance.vocabulary import hints_at
from bbnrel.tables.headers.texts import words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY, HOUR
from bbnrel.tables.values.date_spellings import take_apart
from bbnrel.tables.values.dates import are_dates, read_moments
from bbnrel.tables.values.durations import header_unit, read_durations

# Under a bare "Hours", larger numbers are an hour meter's.
_LONGEST_USUAL_STOP = 100 * HOUR
_PROMPT_CLOSING = 2 * DAY


def has_days(table: InputTable, field: str | int) -> bool:
    """Numbers such as 20250331 count only under a header that speaks of a date."""
    texts = sample_texts(table, field)
    if (
        texts
        and hints_at("date", table.header(field))
        and not np.isnan(take_apart(texts).number).any()
    ):
        column = table.place(None, field).column or 0
        return read_moments(sample_of(table), [column])[0][column].has_days
    return are_dates(texts)


def _has_clocks(table: InputTable, field: str | int) -> bool:
    return bool((take_apart(sample_texts(table, field)).clock > 0).any())


def _is_clock(table: InputTable, column: int) -> bool:
    parts = take_apart(sample_texts(table, column))
    return not has_days(table, column) and 2 * (parts.clock > 0).sum() > len(parts.clock)


def find_moments(table: InputTable, told: Collection[str]) -> InputTable:
    """Find the start, and the end or the duration. The user has settled the fields `told`."""
    found = table
    has_length = any(map(table.has, ("end", "end_date", "duration")))
    start_is_dated = table.has("date") or (table.has("start") and not _is_clock_field(table))
    follows_from_end = table.has("duration") and table.has("end") and has_days(table, "end")
    if not start_is_dated and not follows_from_end and "date" not in told:
        found = _find_start_day(found)
    if not (has_length and start_is_dated) and "start" not in told:
        found = _find_start_clock(found)
    if not has_length:
        if "duration" not in told:
            found = _find_duration(found)
        if {"end", "end_date"}.isdisjoint(told):
            found = _find_end(found)
    return announced(table, found)


def _is_clock_field(table: InputTable) -> bool:
    return _is_clock(table, table.columns["start"])


def _event_columns(table: InputTable) -> list[int]:
    """The unread columns, without such as "Date installed" or "Estimated return"."""
    return unhinted(table, unread_columns(table), "no_event")


def _actual_first(table: InputTable, columns: Sequence[int]) -> list[int]:
    return hinted(table, columns, "actual") + unhinted(table, columns, "actual")


def _varies(table: InputTable, column: int) -> bool:
    parts = take_apart(sample_texts(table, column))
    return len(np.unique(parts.day + 100 * parts.month)) > 1


def _find_start_day(table: InputTable) -> InputTable:
    dated = [column for column in _event_columns(table) if has_days(table, column)]
    early = unhinted(table, dated, "end")
    # The day of an export, or of an import, is the same on every line.
    early = [column for column in early if _varies(table, column)] or early
    kinds = "start", "failure", "opening"
    likely = next(filter(None, (hinted(table, early, kind) for kind in kinds)), early)
    if not likely and not table.has("end") and not table.has("end_date"):
        # Many lists of work orders have only the day of completion.
        likely = dated
    if not likely:
        return table
    fullest = max(len(sample_texts(table, column)) for column in likely)
    likely = _actual_first(table, likely)
    column = next(at for at in likely if 2 * len(sample_texts(table, at)) > fullest)
    if table.has("start") or not _has_clocks(table, column):
        return with_field(table, "date", column)
    return with_field(table, "start", column)


def _clock_columns(table: InputTable) -> list[int]:
    unread = unhinted(table, _event_columns(table), "duration")
    return [column for column in unread if _is_clock(table, column)]


def _find_start_clock(table: InputTable) -> InputTable:
    if table.has("start") or not table.has("date") or _has_clocks(table, "date"):
        return table
    dated = [column for column in _event_columns(table) if has_days(table, column)]
    whole = unhinted(table, [column for column in dated if _has_clocks(table, column)], "end")
    if whole and not table.has("duration") and _gap(table, table.columns["date"], whole[0]) < DAY:
        return with_field(table, "start", whole[0])
    clocks = unhinted(table, _clock_columns(table), "end")
    kinds = "start", "failure", "opening"
    likely = [column for kind in kinds for column in hinted(table, clocks, kind)]
    if not likely and (table.has("end") or len(_clock_columns(table)) > 1):
        likely = clocks
    if likely:
        return with_field(table, "start", likely[0])
    return table


def _find_duration(table: InputTable) -> InputTable:
    unread = unhinted(table, unread_columns(table), "no_duration")
    bare = [at for at in unread if len(words(table.header(at))) == 1 and _unit(table, at) == HOUR]
    timed = [at for at in unread if _unit(table, at)]
    likely = hinted(table, unread, "duration") + hinted(table, timed, "repair") + bare
    for column in likely:
        try:
            lengths = read_durations(sample_of(table), column, _unit(table, column))
        except InputError:
            continue
        seconds = lengths.in_seconds(_unit(table, column) or 1)
        seconds = seconds[seconds > 0]
        is_tick = not _unit(table, column) and set(sample_texts(table, column)) <= {"0", "1"}
        if is_tick or len(seconds) <= lengths.unreadable.sum():
            continue
        if column not in bare or np.median(seconds) < _LONGEST_USUAL_STOP:
            return with_field(table, "duration", column)
    return table


def _unit(table: InputTable, column: int) -> float | None:
    return header_unit(table.header(column))


def _find_end(table: InputTable) -> InputTable:
    day = next((name for name in ("start", "date") if has_days(table, name)), None)
    if day is None:
        return table
    start_is_timed = _has_clocks(table, "start") or _has_clocks(table, "date")
    dated = [column for column in _event_columns(table) if has_days(table, column)]
    # An order is often closed weeks after the repair, or not at all.
    closings = hinted(table, dated, "closing")
    timed = [column for column in dated if _has_clocks(table, column)]
    likely = [column for column in hinted(table, dated, "end") if column not in closings]
    if start_is_timed and not table.has("duration"):
        prompt = [at for at in closings if _gap(table, table.columns[day], at) < _PROMPT_CLOSING]
        likely += [column for column in prompt if column in timed]
    if not likely and start_is_timed and not table.has("duration"):
        likely = timed
        for kind in ("start", "opening", "closing"):
            likely = unhinted(table, likely, kind)
    likely = _actual_first(table, likely)
    later = [column for column in likely if _gap(table, table.columns[day], column) < math.inf]
    if later and _has_clocks(table, later[0]):
        return with_field(table, "end", later[0])
    if later:
        table = with_field(table, "end_date", later[0])
    clocks = unhinted(table, _clock_columns(table), "start")
    likely = hinted(table, clocks, "end")
    if not likely and len(clocks) == 1 and not table.has("duration"):
        likely = clocks
    if likely and start_is_timed:
        return with_field(table, "end", likely[0])
    return table


def _gap(table: InputTable, start: int, end: int) -> float:
    """The usual seconds from one column's moments to another's; infinite unless they follow."""
    try:
        moments, _ = read_moments(sample_of(table), [start, end])
    except InputError:
        # The order of day and month is asked for later, of the whole columns.
        if end > start:
            return 0.0
        return math.inf
    first, last = moments[start], moments[end]
    gaps = last.day - first.day
    if last.has_clocks:
        gaps += np.nan_to_num(last.clock) - np.nan_to_num(first.clock)
    gaps = gaps[~np.isnan(gaps)]
    if not (gaps > 0).any() or (gaps < 0).mean() > 0.2:
        return math.inf
    return float(np.median(gaps))
