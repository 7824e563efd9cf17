"""Dates and clock times as people write them, with the order decided over whole columns.

A moment is a number of seconds from the start of 1970.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, nearest, quote
from bbnrel.options import option
from bbnrel.tables.headers.texts import words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import DAY, HOUR, Flags, Floats, calendar
from bbnrel.tables.values.date_spellings import Parts, take_apart

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
FIRST_YEAR, LAST_YEAR = 1902, 2199

_EPOCH = datetime(1970, 1, 1)
# The number of 1 January 1970 in a workbook, by whether it counts from 1904.
_SERIAL_OF_EPOCH = {False: 25569, True: 24107}
_HINTS = {
    "dmy": r"\b({day})\W?mm\W?({year})",
    "mdy": r"\bmm?\W?({day})\W?({year})",
    "ymd": r"({year})\W?mm\W?({day})",
}


class Moments(NamedTuple):
    """A column's midnights, times since midnight and offsets from UTC; NaN where not given."""

    day: Floats
    clock: Floats
    offset: Floats
    unreadable: Flags

    @property
    def has_days(self) -> bool:
        return not np.isnan(self.day).all()

    @property
    def has_clocks(self) -> bool:
        """Spreadsheets store a bare date as its midnight, so midnights alone do not count."""
        return bool((self.clock > 0).any())


def read_moments(
    table: InputTable, columns: Sequence[int], *, order: str | None = None
) -> tuple[dict[int, Moments], list[InputWarning]]:
    """Read columns of dates, clock times or both, which share one order of day and month.

    Raises InputError if the dates allow several orders, or contradict one another.
    """
    if order is not None and order.lower() not in ORDERS:
        problem = f"{option('date_order')} cannot be {quote(order)}"
        raise InputError(problem, mend="Give dmy, mdy or ymd")
    parts = {at: take_apart(table.texts(at)) for at in columns}
    order = (order or "").lower() or _decide_order(table, parts)
    found, warnings = {}, []
    for at, column in parts.items():
        warnings += _half_converted(table, at, column, order)
        texts = []
        if (column.number > 1).any():
            texts = table.texts(at)
        guessed = _read_numbers(column, texts, table.grid.from_1904)
        found[at] = _moments(column, order, from_1904=table.grid.from_1904)
        if guessed.any():
            row = int(guessed.argmax())
            moment = to_datetime(np.nan_to_num(found[at].day[row]) + found[at].clock[row])
            what, shown = "hours and minutes", str(moment.time())
            if found[at].has_days:
                what, shown = "a spreadsheet's dates", str(moment)
            problem = f"Numbers are read as {what}: {column.number[row]:.12g} is {shown}"
            mend = "If they are not, write dates or clock times in their place"
            warnings.append(InputWarning(problem, table.place(row, at), mend))
    return found, warnings


def are_dates(texts: Sequence[str]) -> bool:
    """Whether most of these filled cells are dates, in any order of day and month."""
    parts = take_apart(texts)
    is_dated = ~np.isnan(_midnights(parts, "dmy")) | ~np.isnan(_midnights(parts, "mdy"))
    return bool(2 * is_dated.sum() > len(texts))


def header_offset(header: str) -> float | None:
    """The offset from UTC of a zone that ends a header, as in "Start (CET)"."""
    return calendar().zones.get("".join(words(header)[-1:]))


def _midnights(parts: Parts, order: str) -> Floats:
    """NaN stands for no date, or for one that the calendar lacks."""
    year, month, day = parts.year, parts.month, parts.day
    if order == "mdy":
        month, day = np.where(parts.unordered, (day, month), (month, day))
    elif order == "ymd":
        year, day = np.where(parts.unordered, (day, year), (year, day))
    year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    first, following = (
        (months + step).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for step in (0, 1)
    )
    return np.where(valid & (day <= following - first), (first + day - 1) * DAY, np.nan)


def _decide_order(table: InputTable, columns: dict[int, Parts]) -> str:
    if not any(column.unordered.any() for column in columns.values()):
        return "dmy"
    whole = Parts(*map(np.concatenate, zip(*columns.values(), strict=True)))
    rows = np.flatnonzero(whole.unordered)
    written = Parts._make(values[rows] for values in whole)
    days = {order: _midnights(written, order) for order in ORDERS}
    fits = {order: ~np.isnan(values) for order, values in days.items()}

    def cell(among: Flags) -> tuple[int, int]:
        column, row = divmod(int(rows[among.argmax()]), len(table))
        return row, list(columns)[column]

    def shown(row: int, column: int) -> str:
        return quote(table.texts(column)[row])

    only_day, only_month = fits["dmy"] & ~fits["mdy"], fits["mdy"] & ~fits["dmy"]
    order = "dmy"
    if only_month.sum() > only_day.sum():
        order = "mdy"
    # 24/03/15 can be read year first as well. Days misread as years spread over decades.
    year_first = fits["ymd"].any() and fits["ymd"].sum() >= fits[order].sum()
    if year_first and fits[order].any():
        year_first = np.ptp(days["ymd"][fits["ymd"]]) < np.ptp(days[order][fits[order]])
    headers = " ".join(map(table.header, columns)).lower()
    letters = {
        part: "|".join(locales.terms("calendar.words", f"{part}_letters"))
        for part in ("day", "year")
    }
    for hinted, template in _HINTS.items():
        pattern = template.format_map(letters)
        if re.search(pattern, headers) and fits[hinted].sum() == max(map(np.sum, fits.values())):
            return hinted
    if only_day.any() and only_month.any():
        one, other = cell(only_day), cell(only_month)
        raise InputError(
            f"{shown(*one)} has the day first, but {shown(*other)} in "
            f"{table.place(*other).spot} has the month first",
            table.place(*one),
            f"Write all dates alike, or give {option('date_order')} to leave out those that do not "
            "fit",
        )
    differing = fits["dmy"] & (days["dmy"] != days["mdy"])
    if year_first or (differing.any() and not (only_day | only_month).any()):
        ambiguous = cell(differing)
        choices = ["dmy", "mdy"]
        if year_first:
            choices.append("ymd")
        offered = [f"{option('date_order', name)} ({ORDERS[name]})" for name in choices]
        raise InputError(
            f"{shown(*ambiguous)} is ambiguous, and no other date settles the order",
            table.place(*ambiguous),
            f"Give {' or '.join(offered)}",
        )
    return order


def _half_converted(table: InputTable, column: int, parts: Parts, order: str) -> list[InputWarning]:
    """A foreign spreadsheet converts the dates that it can, with day and month swapped."""
    converted = ~parts.unordered & (parts.year >= FIRST_YEAR) & (parts.year <= LAST_YEAR)
    days = parts.day[parts.unordered]
    if order == "mdy":
        days = parts.month[parts.unordered]
    if not (days.size and converted.any() and days.min() > 12 >= parts.day[converted].max()):
        return []
    return [
        InputWarning(
            "Dates up to the 12th are written in one way and later ones in another: "
            "a spreadsheet may have swapped day and month in the former",
            table.place(int(converted.argmax()), column),
            "Check them, and import the original file with its own date order",
        )
    ]


def _read_numbers(parts: Parts, texts: Sequence[str], from_1904: bool) -> Flags:
    """Fill in the cells that are plain numbers, and mark those that may mean something else."""
    number = parts.number
    given = ~np.isnan(number)
    if not given.any():
        return given
    if np.isnan(parts.year).all():
        padded = any(len(text) == 6 and text.startswith("0") for text in texts)
        clock = _clock_numbers(number[given], padded=padded)
        if clock is not None:
            parts.clock[given] = clock
            return (number > 1) & (number % 1 > 0)
    serial = (number >= 20_000) & (number < 80_000)
    seconds = np.where(serial, np.round((number - _SERIAL_OF_EPOCH[from_1904]) * DAY), np.nan)
    for per_second in (1, 1e3, 1e6, 1e9):
        unix = (number >= 3e8 * per_second) & (number < 5e9 * per_second)
        seconds[unix], parts.offset[unix] = number[unix] / per_second, 0
    known = ~np.isnan(seconds)
    days = (seconds[known] // DAY).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    parts.year[known], parts.month[known] = np.divmod(months.astype(np.int64), 12)
    parts.year[known] += 1970
    parts.month[known] += 1
    parts.day[known] = (days - months).astype(np.int64) + 1
    parts.clock[known] = seconds[known] % DAY
    for tail in (1, 1e4, 1e6):
        packed = (number >= 19e6 * tail) & (number < 22e6 * tail) & (np.floor(number) == number)
        head, rest = np.divmod(number[packed], tail)
        parts.year[packed], parts.month[packed] = head // 1e4, head // 100 % 100
        parts.day[packed], parts.clock[packed] = head % 100, _packed_clock(rest * 1e6 / tail)
        known[packed] = ~np.isnan(parts.clock[packed])
    parts.unreadable[given & ~known & (number != 0)] = True
    return serial


def _clock_numbers(values: Floats, *, padded: bool) -> Floats | None:
    """Read fractions of a day, or times such as 8.30, 0830 or 083000, which is `padded`."""
    top = values.max()
    if top <= 1:
        return np.round(values * DAY)
    # With quarters alone, 8.5 may as well be half past eight.
    if top <= 24 and (values % 0.25).any():
        factor = 10_000
    elif padded or 80_000 <= top <= 240_000:
        factor = 1
    elif 100 <= top <= 2400:
        factor = 100
    else:
        return None
    packed = np.round(values * factor, 6)
    clock = _packed_clock(packed)
    if (packed % min(factor, 100)).any() or np.isnan(clock).any():
        return None
    return clock


def _packed_clock(hhmmss: Floats) -> Floats:
    minute, second = hhmmss // 100 % 100, hhmmss % 100
    clock = hhmmss // 1e4 * HOUR + minute * 60 + second
    return np.where((minute < 60) & (second < 60) & (clock <= DAY), clock, np.nan)


def _moments(parts: Parts, order: str, *, from_1904: bool = False) -> Moments:
    day = _midnights(parts, order)
    # Databases write these for "no date", and spreadsheets put a bare clock time on day zero.
    never = np.isin(parts.year, (1753, 2099, 2999, 4712, 9999))
    never |= (parts.month == 0) & (parts.day == 0)
    never |= (parts.year <= 1) & (parts.month == 1) & (parts.day == 1) & ~parts.unordered
    day_zero = np.isin(parts.year, (1899, 1900)) | (day == 0)
    if from_1904:
        day_zero |= parts.year == 1904
    unreadable = parts.unreadable | (~np.isnan(parts.year) & np.isnan(day) & ~never & ~day_zero)
    day[never | day_zero | unreadable] = np.nan
    clock = np.where(never | unreadable, np.nan, parts.clock)
    if np.isnan(day).all():
        clock[day_zero & np.isnan(clock) & ~unreadable] = 0
    else:
        clock[np.isnan(day) & (day_zero | (clock == 0))] = np.nan
    return Moments(day, clock, parts.offset, unreadable)


def find_zone(name: str) -> tzinfo:
    """The time zone with an IANA name such as Europe/Tallinn, or an offset such as +02:00."""
    from zoneinfo import ZoneInfo, available_timezones

    offset = take_apart([f"00:00 {name}"]).offset[0]
    names = {known.casefold(): known for known in available_timezones()}
    if name.casefold() in names:
        return ZoneInfo(names[name.casefold()])
    if abs(offset) <= 14 * HOUR:
        return timezone(timedelta(seconds=offset))
    raise InputError(f"There is no time zone {quote(name)}", mend=nearest(name, names.values()))


def zone_offsets(local: Floats, zone: tzinfo) -> Floats:
    """The offsets from UTC at these times on the wall. An hour that comes twice is the first."""
    # Clocks change on the quarter of an hour.
    quarters, index = np.unique(np.nan_to_num(local) // 900, return_inverse=True)
    offsets = (zone.utcoffset(to_datetime(quarter * 900)) for quarter in quarters.tolist())
    return np.array([offset.total_seconds() if offset else 0.0 for offset in offsets])[index]


def to_datetime(seconds: float, zone: tzinfo | None = None) -> datetime:
    """A moment as a datetime: as it stands, or with a zone, converted from UTC."""
    moment = _EPOCH + timedelta(seconds=float(seconds))
    if zone is None:
        return moment
    return moment.replace(tzinfo=UTC).astimezone(zone)


def flag_moment(
    flag: str, value: str | date, zone: tzinfo | None = None, *, end_of_day: bool = False
) -> float:
    """Read the date of the option spelt `flag`, in `zone` unless it has its own."""
    parts = take_apart([str(value).strip()])
    day, clock, offset, _ = (values[0] for values in _moments(parts, "dmy"))
    if np.isnan(day) or parts.unordered[0]:
        mend = "Write it as 2025-03-31 or '2025-03-31 14:00'"
        raise InputError(f"{flag} cannot be {quote(value)}", mend=mend)
    local = float(day + np.nan_to_num(clock))
    if end_of_day and np.isnan(clock):
        local += DAY
    if zone is None:
        return local
    if np.isnan(offset):
        offset = zone_offsets(np.array([local]), zone)[0]
    return float(local - offset)
