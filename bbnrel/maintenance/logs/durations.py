"""A log's durations: their unit, their check against the times, and the ends that they give."""

from __future__ import annotations

import numpy as np

from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.maintenance.logs.layout import sample_texts, unread_columns
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.vocabulary import known_words
from bbnrel.options import option
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY, HOUR, Flags, Floats, calendar
from bbnrel.tables.values.durations import UNITS, Durations, flag_unit, header_unit, read_durations

LONGEST_STOP = 100 * 365 * DAY


def _agrees(stated: Floats, elapsed: Floats, by_clock: Flags, step: float) -> Flags:
    """Allow for rounding, and for whole days where the end has a clock time alone."""
    gap = stated - elapsed
    gap = np.where(by_clock & (gap > 0), gap - np.round(gap / DAY) * DAY, gap)
    return np.abs(gap) <= np.maximum(step, 0.01 * np.abs(elapsed))


def _fitting_unit(durations: Durations, elapsed: Floats, by_clock: Flags) -> str | None:
    """The unit in which most bare numbers come near the time from start to end."""
    both = (durations.numbers > 0) & (elapsed > 0)
    near = {}
    for name, size in UNITS.items():
        stated = durations.numbers.clip(0, LONGEST_STOP) * size
        close = np.abs(stated - elapsed) < 0.2 * elapsed
        near[name] = (both & (close | _agrees(stated, elapsed, by_clock, 1))).sum()
    best = max(near, key=lambda name: near[name])
    if near[best] * 2 > both.sum():
        return best
    return None


def _with_neighbour(times: Times, durations: Durations, unit: float | None) -> Durations:
    """Heed the next column if it holds each line's unit, or the minutes beside whole hours."""
    table, beside = times.table, times.table.columns["duration"] + 1
    if beside >= len(table.headers):
        return durations
    units, numbers, sample = calendar().units, durations.numbers, sample_texts(table, beside)
    header = quote(table.header(beside))
    if sample and all(key(text) in units for text in sample) and _may_hold_units(table, beside):
        texts = table.texts(beside)
        known = {text: units.get(key(text), np.nan) for text in set(texts)}
        sizes = np.array([known[text] for text in texts])
        times.assumptions.append(f"Each duration's unit is taken from {header}.")
        told = ~np.isnan(sizes + numbers)
        seconds = np.where(told, numbers.clip(-1e15, 1e15) * sizes, durations.seconds)
        return durations._replace(seconds=seconds, numbers=np.where(told, np.nan, numbers))
    if unit != HOUR or header_unit(table.header(beside)) != 60 or (numbers % 1 > 0).any():
        return durations
    if not all(text.isdigit() for text in sample):
        return durations
    minutes = read_durations(table, beside, 60).numbers
    if (minutes >= 60).any() or not (minutes > 0).any():
        return durations
    times.warn_of_column(f"{header} is added to {quote(table.header('duration'))}", beside)
    added = np.nan_to_num(numbers) + np.nan_to_num(minutes) / 60
    return durations._replace(numbers=np.where(np.isnan(minutes), numbers, added))


def _may_hold_units(table: InputTable, column: int) -> bool:
    """A "Shift" may be D, and a "Trade" M."""
    header = words(table.header(column))
    return not header or not known_words("units").isdisjoint(header)


def _check_decimals(times: Times, hours: Floats) -> None:
    fractions = np.unique(np.round(hours[hours > 1] % 1, 4))
    if len(fractions) >= 8 and fractions.max() < 0.6:
        times.warn_of_column(
            "No decimals reach .60, but 1.30 is read as 1.3 hours and not as 1:30",
            times.table.columns["duration"],
            "If they are minutes, add (h.mm) to the header",
        )


def _check_other_durations(times: Times) -> None:
    """A repair takes less time than the stop, which holds the wait for it too."""
    table = times.table
    for column in unread_columns(table):
        header = table.header(column)
        if header_unit(header) and not known_words("downtime").isdisjoint(words(header)):
            problem = f"Durations are from {quote(table.header('duration'))}, not {quote(header)}"
            times.warn_of_column(
                problem,
                column,
                f"If that is wrong, give {option('columns', {'duration': 'HEADER'})}",
            )


def use_durations(
    times: Times, given_unit: str | None, by_clock: Flags, *, durations_rule: bool
) -> Flags:
    """Fill in and check the ends, and mark the lines whose duration bears them out.

    With `durations_rule`, a duration goes before the times where the two differ.
    """
    table, column = times.table, times.table.columns["duration"]
    if given_unit:
        unit: float | None = flag_unit(option("duration_unit"), given_unit)
    else:
        unit = header_unit(table.header(column))
    elapsed = times.end - times.start
    needed = _lacks_one_time(times) | durations_rule
    durations = _read(times, unit, needed)
    if durations is None:
        return np.zeros(len(needed), dtype=bool)
    if not given_unit:
        unit = _unit_from_times(times, unit, _fitting_unit(durations, elapsed, by_clock))
    _check_unit(times, durations, unit, needed)
    stated = _in_seconds(times, durations, unit, needed)

    rounding = max(60, 0.05 * (unit or 0))
    if times.dates_only:
        rounding = DAY
    agrees = _agrees(stated, elapsed, by_clock, rounding)
    differs = ~agrees & ~np.isnan(stated + elapsed)
    # Times that most durations bear out are the more exact of the two.
    times_are_borne_out = not times.dates_only and differs.sum() <= agrees.sum()
    if durations_rule and not times_are_borne_out:
        taken = _prefer_durations(times, stated, differs)
    else:
        taken = _prefer_times(times, stated, differs)
        times.end += np.where(by_clock & agrees, np.round((stated - elapsed) / DAY) * DAY, 0)
    if not agrees.any():
        _check_colons(times, taken & durations.doubtful)
    no_start = np.isnan(times.start)
    times.start = np.where(taken & no_start, times.end - stated, times.start)
    times.end = np.where(taken & ~no_start, times.start + stated, times.end)
    return agrees


def _lacks_one_time(times: Times) -> Flags:
    return np.asarray(np.isnan(times.end) != np.isnan(times.start))


def _read(times: Times, unit: float | None, needed: Flags) -> Durations | None:
    """None if the column cannot be read, and no line needs it."""
    column = times.table.columns["duration"]
    try:
        durations = read_durations(times.table, column, unit)
    except InputError as error:
        if needed.any():
            raise
        problem = f"The times are not checked against the durations: {error.problem}"
        times.warnings.append(InputWarning(problem, error.place, error.mend))
        return None
    mend = f"Write it as 90, 1:30 or 1 h 30 min, or name another column with {option('columns')}"
    times.refuse_many(durations.unreadable & needed, column, "a duration", mend)
    return _with_neighbour(times, durations, unit)


def _unit_from_times(times: Times, unit: float | None, fitting: str | None) -> float | None:
    """The unit that fits the times goes before that of the header."""
    if fitting is None or unit == UNITS[fitting]:
        return unit
    header = quote(times.table.header("duration"))
    if unit is None:
        times.assumptions.append(f"{header} is in {fitting}, as the times show.")
    elif times.dates_only:
        return unit
    else:
        problem = f"{header} is read in {fitting}, as the times show"
        mend = f"If its header is right, give {option('duration_unit')}"
        times.warn_of_column(problem, times.table.columns["duration"], mend)
    return UNITS[fitting]


def _check_unit(times: Times, durations: Durations, unit: float | None, needed: Flags) -> None:
    table, column = times.table, times.table.columns["duration"]
    if np.isnan(times.end - times.start).all():
        if unit == HOUR:
            _check_decimals(times, durations.numbers)
        if known_words("downtime").isdisjoint(words(table.header(column))):
            _check_other_durations(times)
    bare = durations.numbers > 0
    if unit is not None or not bare.any():
        return
    if (needed & bare).any():
        problem = f"{quote(table.header(column))} has no unit, and no end times show it"
        mend = f"Give {option('duration_unit', 'min')}, or s, h or d"
        raise InputError(problem, table.place(None, column), mend)
    problem = "These durations fit the times in no unit, so only the times are used"
    times.warn_of_column(
        problem,
        column,
        f"To use them instead, give {option('columns', {'end': 'none'})} and "
        f"{option('duration_unit')}",
    )


def _in_seconds(times: Times, durations: Durations, unit: float | None, needed: Flags) -> Floats:
    """NaN for a duration that is blank, unreadable or absurd."""
    with np.errstate(over="ignore"):
        stated = np.round(durations.in_seconds(unit or np.nan), 3)
    stated[durations.numbers == 0] = 0
    absurd = np.abs(stated) > LONGEST_STOP
    column = times.table.columns["duration"]
    times.refuse_many(absurd & needed, column, "a likely duration", "Check its unit")
    stated[absurd] = np.nan
    times.unreadable |= (durations.unreadable | absurd) & needed
    return stated


def _warn_of_differences(times: Times, differs: Flags, outcome: str, used: str) -> None:
    problem = f"The duration differs from the time between start and end; {outcome}"
    mend = f"To choose the other, give {option('columns', {used: 'none'})}"
    times.warn(differs, problem, mend, times.table.columns["duration"])


def _prefer_durations(times: Times, stated: Floats, differs: Flags) -> Flags:
    """Mark the lines whose duration is taken: all that have one."""
    _warn_of_differences(times, differs, "the duration is used", "duration")
    taken = ~np.isnan(stated)
    if times.dates_only:
        problem = "A line with no duration is counted by its dates alone"
        column = times.table.columns["duration"]
        times.warn(~taken & (times.end >= times.start), problem, "Fill it in", column)
    return taken


def _prefer_times(times: Times, stated: Floats, differs: Flags) -> Flags:
    """Mark the lines whose duration is taken: those that lack a start or an end."""
    _warn_of_differences(times, differs, "the times are used", "end")
    if np.isnan(times.end - times.start).all():
        return _lacks_one_time(times) & ~np.isnan(stated)
    # Systems write 0 for the duration of a stop that is still open.
    taken = _lacks_one_time(times) & (stated > 0)
    times.warn(taken, "A missing start or end is worked out from the duration")
    return taken


def _check_colons(times: Times, guessed: Flags) -> None:
    if guessed.any():
        problem = "Durations such as 5:30 are read as hours and minutes"
        mend = f"If they are minutes and seconds, give {option('duration_unit', 'min')}"
        place = times.table.place(int(guessed.argmax()), "duration")
        times.warnings.append(InputWarning(problem, place, mend))
