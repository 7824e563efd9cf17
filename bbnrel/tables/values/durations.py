"""Lengths of time as people write them: 90, 1:30, 1 h 30 min, PT90M, 0 days 01:30:00."""

from __future__ import annotations

import math
import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputError, quote
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import InputTable, Value
from bbnrel.tables.values.calendar import DAY, HOUR, Flags, Floats, calendar, means_blank
from bbnrel.tables.values.numbers import read_numbers, readings

UNITS = {"milliseconds": 0.001, "seconds": 1.0, "minutes": 60.0, "hours": HOUR, "days": DAY}

_LONGEST = 80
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
    return named.pop() if len(named) == 1 else None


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
            spelt[cell] = _seconds(cell, 1.0 if unit and unit < HOUR else 60.0)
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
    text = f"{cell:.2f}" if isinstance(cell, float) else cell
    found = isinstance(text, str) and re.fullmatch("([0-9]+)(?:[.,]([0-9]{1,2}))?", text)
    return f"{found[1]}:{found[2] or '':0<2}" if found else cell


def _seconds(cell: Value, after_colon: float) -> float | None:
    """NaN stands for a blank, and None for what cannot be read."""
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, time):
        return cell.hour * HOUR + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, datetime):
        # A day or more in a cell with a clock's format; spreadsheets count a 29 February 1900.
        zero = datetime(1899, 12, 31 if cell.month < 3 or cell.year < 1900 else 30)
        since = (cell.replace(tzinfo=None) - zero).total_seconds()
        return (since % DAY if since < 0 else since) if cell.year in (1899, 1900) else None
    text = str(cell or "").lower()
    if len(text) > _LONGEST:
        return None
    sign, text = (-1, text[1:]) if text.startswith(("-", "−")) else (1, text.removeprefix("+"))
    if found := _CLOCK.fullmatch(text):
        value = int(found["first"]) * 60.0 + int(found["second"])
        value *= 60 if found["third"] or found["days"] else after_colon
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
    return None if total is None else sign * total


def _terms(text: str) -> float | None:
    total, at, size = 0.0, 0, math.inf
    while found := _TERM.match(text, at):
        point, comma, _ = readings(found[1])
        # In 1h30 the minutes go without saying.
        unit = calendar().units.get(key(found[2])) if found[2] or size != HOUR else 60.0
        doubtful = "," in found[1] and point is not None
        if unit is None or unit >= size or doubtful:
            return None
        total += (point or comma or 0) * unit
        at, size = found.end(), unit
    return total if text and at == len(text) else None
