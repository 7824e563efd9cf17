"""A log's durations: their unit, their check against the times, and the ends that they give."""

from __future__ import annotations

import numpy as np

from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.maintenance.logs.layout import sample_texts, unread_columns
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.vocabulary import known_words
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY, HOUR, Flags, Floats, calendar
from bbnrel.tables.values.durations import UNITS, Durations, flag_unit, header_unit, read_durations

LONGEST_STOP = 100 * 365 * DAY
_DURATION_MEND = "Write it as 90, 1:30 or 1 h 30 min, or name another column with --column"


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
    return best if near[best] * 2 > both.sum() else None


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
    times.doubt(f"{header} is added to {quote(table.header('duration'))}", beside)
    added = np.nan_to_num(numbers) + np.nan_to_num(minutes) / 60
    return durations._replace(numbers=np.where(np.isnan(minutes), numbers, added))


def _may_hold_units(table: InputTable, column: int) -> bool:
    """A "Shift" may be D, and a "Trade" M."""
    header = words(table.header(column))
    return not header or not known_words("units").isdisjoint(header)


def _check_decimals(times: Times, hours: Floats) -> None:
    fractions = np.unique(np.round(hours[hours > 1] % 1, 4))
    if len(fractions) >= 8 and fractions.max() < 0.6:
        times.doubt(
            "No decimals reach .60, but 1.30 is read as 1.3 hours and not as 1:30",
            times.table.columns["duration"],
            "If they are minutes, add (h.mm) to the header",
        )


def _check_rivals(times: Times) -> None:
    """A repair takes less time than the stop, which holds the wait for it too."""
    table = times.table
    for column in unread_columns(table):
        header = table.header(column)
        if header_unit(header) and not known_words("downtime").isdisjoint(words(header)):
            problem = f"Durations are from {quote(table.header('duration'))}, not {quote(header)}"
            times.doubt(problem, column, 'If that is wrong, give --column duration="HEADER"')


def use_durations(
    times: Times, flag: str | None, by_clock: Flags, *, durations_rule: bool
) -> Flags:
    """Fill in and check the ends, and mark the lines whose duration bears them out."""
    table, column = times.table, times.table.columns["duration"]
    unit = flag_unit("--duration-unit", flag) if flag else header_unit(table.header(column))
    elapsed = times.end - times.start
    lacking = np.isnan(times.end) != np.isnan(times.start)
    needed = np.ones_like(lacking) if durations_rule else lacking
    try:
        durations = read_durations(table, column, unit)
    except InputError as error:
        if needed.any():
            raise
        problem = f"The times are not checked against the durations: {error.problem}"
        times.warnings.append(InputWarning(problem, error.place, error.mend))
        return np.zeros(len(needed), dtype=bool)
    times.refuse_many(durations.unreadable & needed, column, "a duration", _DURATION_MEND)
    durations = _with_neighbour(times, durations, unit)
    name = None if flag else _fitting_unit(durations, elapsed, by_clock)
    if name and unit is None:
        unit = UNITS[name]
        times.assumptions.append(f"{quote(table.header(column))} is in {name}, as the times show.")
    elif name and unit != UNITS[name] and not times.dates_only:
        unit = UNITS[name]
        problem = f"{quote(table.header(column))} is read in {name}, as the times show"
        times.doubt(problem, column, "If its header is right, give --duration-unit")
    if unit == HOUR and np.isnan(elapsed).all():
        _check_decimals(times, durations.numbers)
    if np.isnan(elapsed).all() and known_words("downtime").isdisjoint(words(table.header(column))):
        _check_rivals(times)
    if unit is None and (needed & (durations.numbers > 0)).any():
        raise InputError(
            f"{quote(table.header(column))} has no unit, and no end times show it",
            table.place(None, column),
            "Give --duration-unit s, min, h or d",
        )
    if unit is None and (durations.numbers > 0).any():
        problem = "These durations fit the times in no unit, so only the times are used"
        mend = "To use them instead, give --column end=none and --duration-unit"
        times.doubt(problem, column, mend)
    with np.errstate(over="ignore"):
        stated = np.round(durations.in_seconds(unit or np.nan), 3)
    stated[durations.numbers == 0] = 0
    absurd = np.abs(stated) > LONGEST_STOP
    times.refuse_many(absurd & needed, column, "a likely duration", "Check its unit")
    stated[absurd] = np.nan
    times.unreadable |= (durations.unreadable | absurd) & needed
    step = DAY if times.dates_only else max(60, 0.05 * (unit or 0))
    agrees = _agrees(stated, elapsed, by_clock, step)
    differs = ~agrees & ~np.isnan(stated + elapsed)
    has_both = not np.isnan(elapsed).all()
    if durations_rule and not times.dates_only and differs.sum() <= agrees.sum():
        durations_rule = False
    times.warn(
        differs,
        "The duration differs from the time between start and end; the "
        + ("duration is used" if durations_rule else "times are used"),
        f"To choose the other, give --column {'duration' if durations_rule else 'end'}=none",
        column,
    )
    if durations_rule:
        taken = ~np.isnan(stated)
        problem = "A line with no duration is counted by its dates alone"
        times.warn(~taken & (elapsed >= 0) & times.dates_only, problem, "Fill it in", column)
    else:
        # Systems write 0 for the duration of a stop that is still open.
        taken = lacking & ((stated > 0) if has_both else ~np.isnan(stated))
        times.warn(taken & has_both, "A missing start or end is worked out from the duration")
        times.end += np.where(by_clock & agrees, np.round((stated - elapsed) / DAY) * DAY, 0)
    if (guessed := taken & durations.doubtful).any() and not agrees.any():
        problem = "Durations such as 5:30 are read as hours and minutes"
        mend = "If they are minutes and seconds, give --duration-unit min"
        place = table.place(int(guessed.argmax()), column)
        times.warnings.append(InputWarning(problem, place, mend))
    no_start = np.isnan(times.start)
    times.start = np.where(taken & no_start, times.end - stated, times.start)
    times.end = np.where(taken & ~no_start, times.start + stated, times.end)
    return agrees
