"""When each line of a log starts and ends, from whichever columns say so."""

from __future__ import annotations

from collections.abc import Collection
from datetime import timedelta, timezone

import numpy as np

from bbnrel.errors import InputError, listing, quote
from bbnrel.maintenance.logs import layout
from bbnrel.maintenance.logs.durations import use_durations
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.options import option
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY, HOUR, Flags, Floats
from bbnrel.tables.values.dates import Moments, find_zone, header_offset, read_moments, zone_offsets
from bbnrel.tables.values.durations import header_unit


def read_times(
    table: InputTable,
    named: Collection[str],
    order: str | None,
    unit: str | None,
    zone: str | None,
    *,
    has_states: bool,
) -> Times:
    """Read the starts and ends. `named` holds the fields whose columns the user chose.

    A log that `has_states`, running among them, needs no ends.
    """
    blank = np.full(len(table), np.nan)
    times = Times(table, blank, blank.copy(), np.zeros(len(table), bool))
    if zone:
        times.zone = find_zone(zone)
    starts, ends = layout.moment_columns(times, named)
    times.has_durations = table.has("duration") and table.columns["duration"] not in starts
    has_lengths = times.has_durations or (has_states and not ends)
    if not starts and not (ends and has_lengths):
        raise layout.missing_start(table)
    times.has_downtime = bool(ends) or has_lengths
    moments, date_warnings = read_moments(table, list(dict.fromkeys(starts + ends)), order=order)
    times.warnings += date_warnings
    start, start_columns = _join(times, starts, moments, is_end=False)
    end, end_columns = _join(times, ends, moments, is_end=True)
    times.columns = _fields("date", "start", start_columns) | _fields(
        "end_date", "end", end_columns
    )
    first = end
    if starts:
        first = start
    if not first.has_days:
        raise InputError(
            "This column holds no dates",
            table.place(None, (starts or ends)[0]),
            f"Name the column of dates with {option('columns', {'date': 'HEADER'})}",
        )
    by_clock = np.isnan(end.day) & ~np.isnan(end.clock)
    times.dates_only = not (start.has_clocks or end.has_clocks)
    if starts and by_clock.any() and np.isnan(start.clock).all():
        problem = "The ends have clock times, but the starts have none"
        raise InputError(
            problem, table.place(None, starts[0]), f"Give {option('columns', {'start': 'HEADER'})}"
        )
    times.start = start.day + np.nan_to_num(start.clock)
    times.end = np.where(by_clock, start.day, end.day) + np.nan_to_num(end.clock)
    past_midnight = by_clock & (times.end < times.start)
    times.end[past_midnight] += DAY
    _to_utc(times, *_offsets(times, start.offset, end.offset, by_clock))
    if past_midnight.any():
        times.assumptions.append(f"Stops that run past midnight: {past_midnight.sum():,}.")
    confirmed = np.zeros_like(by_clock)
    bare = [part for part in (start, end) if part.has_days and np.isnan(part.clock).all()]
    if not times.has_downtime:
        times.end = times.start.copy()
    elif times.has_durations:
        chosen = "duration" in named and {"end", "end_date"}.isdisjoint(named)
        rules = times.dates_only or chosen or bool(bare)
        confirmed = use_durations(times, unit, by_clock, durations_rule=rules)
    elif bare and not times.dates_only:
        problem = "Only one of start and end has clock times; the other is taken at midnight"
        mend = f"Name its column of clock times with {option('columns')}"
        times.warn_of_column(problem, None, mend)
    for part, columns in ((start, start_columns), (end, end_columns)):
        _check_clocks(times, part, columns, confirmed)
    times.warn(
        past_midnight & ~confirmed & (times.end - times.start > 12 * HOUR),
        "An end before its start is read as on the next day, over 12 hours later",
        "Correct it if it is a slip, or a 12-hour clock with no AM or PM",
    )
    if times.has_downtime:
        _check_unused(times, {*starts, *ends}, by_clock=bool((by_clock & ~confirmed).any()))
    else:
        _warn_of_no_downtime(times, starts)
    return times


def _fields(dated: str, main: str, columns: list[int]) -> dict[str, int]:
    return dict(zip((dated, main)[2 - len(columns) :], columns, strict=True))


def _join(
    times: Times, columns: list[int], moments: dict[int, Moments], *, is_end: bool
) -> tuple[Moments, list[int]]:
    """Take the day from the first column that has days, and the clock time likewise.

    Also gives the one or two columns that are used.
    """
    blank = np.full(len(times.table), np.nan)
    if not columns:
        return Moments(blank, blank, blank, np.zeros(len(blank), bool)), []
    dated = next((at for at in columns if moments[at].has_days), columns[0])
    # A second column with days is another event, such as the report of the failure.
    clocks = [at for at in columns if at != dated and not moments[at].has_days]
    is_whole = dated == columns[0] and moments[dated].has_clocks
    timed = dated
    if clocks and not is_whole:
        timed = clocks[0]
    used = list(dict.fromkeys((dated, timed)))
    mend = f"Write it as 2025-03-31 14:00, or name another column with {option('columns')}"
    for at in used:
        times.refuse_many(moments[at].unreadable, at, "a date or a time", mend)
    unreadable = moments[dated].unreadable | moments[timed].unreadable
    day, clock = moments[dated].day, moments[timed].clock
    if timed != dated and not np.isnan(clock).all():
        if is_end:
            # SAP writes no end as a blank date and 00:00:00.
            clock = np.where(np.isnan(day) & (clock == 0), np.nan, clock)
            day = np.where(np.isnan(clock), np.nan, day)
        else:
            day = _carry_days(times, day, np.isnan(day) & (clock > 0) & ~unreadable, dated)
            if times.has_downtime and not times.has_durations:
                day = np.where(np.isnan(clock), np.nan, day)
    times.unreadable |= unreadable
    return Moments(day, clock, moments[timed].offset, unreadable), used


def _carry_days(times: Times, day: Floats, wanting: Flags, column: int) -> Floats:
    """A log kept by hand, with its days in order, has each day's date on its first line only."""
    steps = np.diff(day[~np.isnan(day)])
    if not wanting.any() or not ((steps > 0).all() or (steps < 0).all()):
        return day
    above = day[np.maximum.accumulate(np.where(wanting, 0, np.arange(len(day))))]
    times.warn(wanting & ~np.isnan(above), "A blank date is read as the one above", "", column)
    return above


def _check_clocks(times: Times, part: Moments, columns: list[int], confirmed: Flags) -> None:
    untimed = np.isnan(part.clock) & ~np.isnan(part.day) & ~confirmed
    if not (part.has_clocks and untimed.any()):
        return
    if len(columns) == 1:
        # A workbook's midnight shows as a bare date.
        untimed &= np.array([isinstance(cell, str) for cell in times.table.cells(columns[0])])
    problem = "A date with no clock time is taken at midnight"
    times.warn(untimed, problem, "Fill in its time", columns[-1])


def _offsets(times: Times, start: Floats, end: Floats, by_clock: Flags) -> tuple[Floats, Floats]:
    """Zones in the headers matter only where they differ, as in "Start (UTC)" and "End (CET)"."""
    first, last = (
        header_offset(times.table.header(times.columns.get(name, name)))
        for name in ("start", "end")
    )
    if first is not None and last is not None and first != last:
        start, end = np.nan_to_num(start, nan=first), np.nan_to_num(end, nan=last)
    return start, np.where(by_clock & np.isnan(end), start, end)


def _to_utc(times: Times, *offsets: Floats) -> None:
    pairs = list(zip((times.start, times.end), offsets, strict=True))
    stated = np.concatenate([offset[~np.isnan(offset + local)] for local, offset in pairs])
    if times.zone is None and stated.size:
        times.zone = timezone(timedelta(seconds=stated[0]))
        bare = np.any([np.isnan(offset) & ~np.isnan(local) for local, offset in pairs], axis=0)
        mend = f"Name theirs, as in {option('timezone', 'Europe/Tallinn')}"
        if bare.any() and np.ptp(stated) > 0:
            problem = "Some times have no time zone, and the others have several"
            raise InputError(problem, times.table.place(int(bare.argmax())), mend)
        times.warn(bare, f"A time with no zone is read as {times.zone}, like the rest", mend)
    if times.zone is not None:
        for local, offset in pairs:
            bare = np.isnan(offset)
            local[bare] -= zone_offsets(local[bare], times.zone)
            local[~bare] -= offset[~bare]


def _warn_of_no_downtime(times: Times, used: Collection[int]) -> None:
    table = times.table
    problem = (
        "No column gives an end or a duration, so the downtime, the MTTR and the availability are "
        "unknown, and repairs count as running time"
    )
    flags = f"{option('columns', {'end': 'HEADER'})} or {option('columns', {'duration': 'HEADER'})}"
    mend = f"If one does, give {flags}"
    spare = [
        quote(table.header(at))
        for at in layout.unread_columns(table, used)
        if layout.holds_dates(table, at) or header_unit(table.header(at))
    ]
    if spare:
        mend += f". There are dates or times under {listing(spare)}"
    times.warn_of_column(problem, None, mend)


def _check_unused(times: Times, used: set[int], *, by_clock: bool) -> None:
    """Say so where the times lack a part that another column may hold."""
    if not (by_clock or times.dates_only):
        return
    table, holds = times.table, layout.holds_dates
    if times.dates_only:
        holds = layout.holds_clocks
    spare = [
        quote(table.header(at)) for at in layout.unread_columns(table, used) if holds(table, at)
    ]
    if times.dates_only and times.has_durations:
        problem = "With no clock times, overlaps cannot be seen: each line is a stop of its own."
        mend = f"If a column has them, give {option('columns', {'start': 'HEADER'})}"
    elif times.dates_only:
        problem = "With no clock times, stops last whole days, and those within a day last 0 h."
        mend = f"Name the columns of clock times or durations with {option('columns')}"
    elif spare:
        problem = "The ends have no dates, so no stop lasts more than a day."
        mend = f"If one has them, give {option('columns', {'end_date': 'HEADER'})}"
    else:
        return
    if spare:
        problem += f" These columns are not read: {listing(spare)}"
    times.warn_of_column(problem, None, mend)
