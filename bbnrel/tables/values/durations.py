"""Lengths of time as people write them: 90, 1:30, 1 h 30 min, PT90M, 0 days 01:30:00."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputError, quote
from bbnrel.tables.grid import Grid
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import InputTable, Value
from bbnrel.tables.values.calendar import DAY, HOUR, Flags, Floats, calendar, means_blank
from bbnrel.tables.values.numbers import read_numbers, readings
from bbnrel.tables.values.units import header_amount

UNITS = {"milliseconds": 0.001, "seconds": 1.0, "minutes": 60.0, "hours": HOUR, "days": DAY}

_LONGEST = 80
# A later date in a column of durations is a date: 100,000 hours end in 1915.
_LAST_YEAR_OF_DURATIONS = 1920
_PLAIN = re.compile(r"[-+]?[\d.,．' \u00a0\u202f]*\d\.?(?:[eE][-+]?[0-9]+)?")
_CLOCK = re.compile(
    r"(?:(?P<days>[0-9]+)(?: ?d(?:ays?)?,? ?| |\.|:(?=..:..:)))?"
    r"(?P<first>[0-9]+):(?P<second>[0-5][0-9])(?::(?P<third>[0-5]?[0-9](?:[.,][0-9]+)?))?(?: ?h)?"
)
_SHORT = re.compile("[0-9]+:[0-9]{2}")
# Headers that spell out the form of their cells.
_HOURS_FIRST = re.compile(r"\bhh?(?:ou)?r?s? ?: ?m", re.IGNORECASE)
_DAYS_FIRST = re.compile(r"\bdd?:hh?:mm?(?![:m])", re.IGNORECASE)
_POINT_FOR_COLON = re.compile(r"\bhh?[.,]mm\b", re.IGNORECASE)
# Neither "per day", "min/day", "B/D" nor "d'arrêt" names a unit of days.
_NO_UNIT = re.compile(r"\b(?:per|pro|par|por) \w+|\b\w/\w\b|(?<=\w)/(?:day|week)|\b\w['’]", re.I)
_TERM = re.compile(r"([0-9]*[.,]?[0-9]+) ?([^\W\d_]*)(?:\(s\))?[.,:]? ?(?:and )?")


class Durations(NamedTuple):
    """A column's `seconds` where cells say their unit, and its bare `numbers`; else NaN.

    `doubtful` marks texts such as 5:30 that were read as hours and minutes with nothing to say so.
    """

    seconds: Floats
    numbers: Floats
    unreadable: Flags
    doubtful: Flags

    def in_seconds(self, unit: float | Floats) -> Floats:
        return np.where(np.isnan(self.numbers), self.seconds, self.numbers * unit)


def flag_unit(flag: str, name: str) -> float:
    """The seconds in the unit that a flag names."""
    if key(name) not in calendar().units:
        raise InputError(f"{flag} cannot be {quote(name)}", mend="Give s, min, h or d")
    return calendar().units[key(name)]


def header_unit(header: str) -> float | None:
    """The seconds in the one unit that a header names, as in "Downtime (min)"."""
    if re.search(r"(?<![:h])mm:ss", header, re.IGNORECASE):
        return 60.0
    if _HOURS_FIRST.search(header):
        # A bare number under "h:mm" may be a spreadsheet's fraction of a day.
        return None
    plain = _NO_UNIT.sub(" ", header).replace("(s)", " s ")
    # A lone letter is a unit only at the end or in brackets, and not in "M/C" or "Line D stops".
    plain = re.sub(r"(?<![^\W_])[A-Za-z](?=[ _.-]+\w)", " ", plain)
    named = {calendar().units.get(word) for word in words(plain)} - {None}
    if len(named) > 1:
        # "Minute(s)" names no seconds.
        named.discard(1.0)
    if len(named) != 1:
        return None
    return (named.pop() or 1) * 10.0 ** header_amount(header).power


def hour_meter_cells(cells: Sequence[Value], header: str, grid: Grid) -> Sequence[Value]:
    """Turn readings such as 1500:30 into numbers: in the header's unit, or else in hours.

    Under a header with no unit, a column that never reaches 24:00 may hold times of day, and is
    left as it is.
    """
    unit = header_unit(header)
    seconds = {}
    for cell in dict.fromkeys(cells):
        is_reading = isinstance(cell, str) and ":" in cell and _CLOCK.fullmatch(cell)
        if is_reading or isinstance(cell, timedelta | time | datetime):
            value = _seconds(cell, _after_colon(unit), grid.from_1904)
            if value is not None:
                seconds[cell] = value
    if not seconds or (unit is None and max(seconds.values()) < DAY):
        return cells
    numbers: dict[Value, Value] = {cell: value / (unit or HOUR) for cell, value in seconds.items()}
    return [numbers.get(cell, cell) for cell in cells]


def _after_colon(unit: float | None) -> float:
    """The seconds in the 30 of 1:30, in a column of this unit."""
    if unit and unit < HOUR:
        return 1.0
    return 60.0


def read_durations(table: InputTable, column: int, unit: float | None = None) -> Durations:
    """Read a column. 1:30 is hours and minutes, unless the column's `unit` is a shorter one."""
    cells, header = table.cells(column), table.header(column)
    if _POINT_FOR_COLON.search(header):
        cells = list(map(_with_colon, cells))
    elif _DAYS_FIRST.search(header):
        cells = [cell.replace(":", " ", 1) if isinstance(cell, str) else cell for cell in cells]
    plain: dict[Value, str | float] = {}
    spelt: dict[Value, float | None] = {}
    for cell in dict.fromkeys(cells):
        if isinstance(cell, float) or (isinstance(cell, str) and _PLAIN.fullmatch(cell)):
            plain[cell] = cell
        else:
            spelt[cell] = _seconds(cell, _after_colon(unit), table.grid.from_1904)
    bare = [plain.get(cell) for cell in cells]
    numbers = read_numbers(bare, table.grid, lambda row: table.place(row, column))
    seconds = [spelt.get(cell, math.nan) for cell in cells]
    unreadable = np.array([value is None for value in seconds])
    is_told = unit is not None or _HOURS_FIRST.search(header) or _POINT_FOR_COLON.search(header)
    short = {
        cell for cell in spelt if not is_told and isinstance(cell, str) and _SHORT.fullmatch(cell)
    }
    doubtful = np.array([cell in short for cell in cells])
    return Durations(np.array(seconds, float), np.array(numbers, float), unreadable, doubtful)


def _with_colon(cell: Value) -> Value:
    """1.3 as 1:30."""
    text = str(cell)
    if isinstance(cell, float):
        text = f"{cell:.2f}"
    found = re.fullmatch("([0-9]+)(?:[.,]([0-9]{1,2}))?", text)
    if not found:
        return cell
    return f"{found[1]}:{found[2] or '':0<2}"


def _since_day_zero(moment: datetime, from_1904: bool) -> float | None:
    """A day or more in a cell with a clock's format comes as one of the earliest dates."""
    zero = datetime(1899, 12, 30)
    if from_1904 and moment.year >= 1904:
        zero = datetime(1904, 1, 1)
    elif moment < datetime(1900, 3, 1, tzinfo=moment.tzinfo):
        # Spreadsheets count a 29 February 1900.
        zero = datetime(1899, 12, 31)
    if not 1899 <= moment.year <= _LAST_YEAR_OF_DURATIONS:
        return None
    since = (moment.replace(tzinfo=None) - zero).total_seconds()
    if since < 0:
        return since % DAY
    return since


def _seconds(cell: Value, after_colon: float, from_1904: bool) -> float | None:
    """NaN stands for a blank, and None for what cannot be read."""
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, time):
        return cell.hour * HOUR + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, datetime):
        return _since_day_zero(cell, from_1904)
    text = str(cell or "").lower()
    if len(text) > _LONGEST:
        return None
    sign = 1
    if text.startswith(("-", "−")):
        sign, text = -1, text[1:]
    else:
        text = text.removeprefix("+")
    if found := _CLOCK.fullmatch(text):
        if found["third"] or found["days"]:
            after_colon = 60.0
        value = (int(found["first"]) * 60.0 + int(found["second"])) * after_colon
        value += float((found["third"] or "0").replace(",", ".")) + int(found["days"] or 0) * DAY
        return sign * value
    if means_blank(text):
        return math.nan
    if text.startswith("p"):
        days, _, rest = text[1:].partition("t")
        if "m" in days:
            return None
        text = days + rest
    total = _terms(text)
    if total is None:
        return None
    return sign * total


def _terms(text: str) -> float | None:
    total, at, size = 0.0, 0, math.inf
    while found := _TERM.match(text, at):
        point, comma, _ = readings(found[1])
        unit = calendar().units.get(key(found[2]))
        if not found[2] and size == HOUR:
            # In 1h30 the minutes go without saying.
            unit = 60.0
        is_ambiguous = "," in found[1] and point is not None
        if unit is None or unit >= size or is_ambiguous:
            return None
        total += (point or comma or 0) * unit
        at, size = found.end(), unit
    if not text or at < len(text):
        return None
    return total
