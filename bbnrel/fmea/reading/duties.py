"""Who is to carry out an action and by when, which may stand together in one cell."""

from __future__ import annotations

import re
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from bbnrel.fmea.reading.cells import is_nothing
from bbnrel.fmea.reading.words import is_one_of
from bbnrel.tables.grid import Cell, cell_text
from bbnrel.tables.headers.texts import key

_LONGEST = 500
_TWO = "[0-9]{1,2}"
_YEAR = r"(?P<year>(?:19|20)[0-9]{2})"
_ANY_YEAR = r"'?(?P<year>(?:19|20)?[0-9]{2})"
_NAME = r"(?P<name>[^\W\d_]{3,12})\.?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er|\.)?"
_CLOCK = r"(?:[ T][0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)?"
# The fullest forms come first, since the others are parts of them.
_FORMS = [
    re.compile(rf"(?<![0-9])(?:{form})(?![0-9])", re.IGNORECASE)
    for form in (
        rf"{_YEAR} ?[-./年년] ?(?P<month>{_TWO}) ?[-./月월] ?(?P<day>{_TWO})[日일]?{_CLOCK}",
        rf"(?P<one>{_TWO})(?P<mark>[-./]) ?(?P<other>{_TWO})(?P=mark) ?{_ANY_YEAR}{_CLOCK}",
        rf"{_DAY}(?:[-/ ]| de | of )?{_NAME}(?:[-/ ]|, | de )?{_ANY_YEAR}",
        rf"\b{_NAME} {_DAY},? {_YEAR}",
        rf"\b{_NAME}(?:[-/ ]|, | de ){_YEAR}",
        rf"\b[QT](?P<quarter>[1-4])[-/ ]*{_ANY_YEAR}",
        rf"{_YEAR}[-/ ]?Q(?P<quarter>[1-4])",
        rf"\b(?:[CK]?W|wk|week)\.? ?(?P<week>{_TWO})[-/ ]+{_ANY_YEAR}",
        rf"{_YEAR}-?W(?P<week>{_TWO})",
        rf"(?<![-./])(?P<month>{_TWO})[-./]{_YEAR}",
        rf"{_YEAR}[-./年](?P<month>{_TWO})月?(?![-./][0-9])",
    )
]
# A spreadsheet's number for a day from 2009 to 2064, left where the cell lost its format.
_SERIAL = re.compile(r"[45][0-9]{4}(?:[.,]0+)?")
_SERIAL_ZERO = date(1899, 12, 30)
_EDGES = " \t\n,;:/|&-–—()[]"


class Duty(NamedTuple):
    """`due_text` is the date as typed. `doubt` says why it names no certain day, if so."""

    owner: str = ""
    due: date | None = None
    due_text: str = ""
    doubt: str = ""


class _Written(NamedTuple):
    """A date in a text, as it reads with the day first and with the month first."""

    text: str
    day_first: date | None
    month_first: date | None


def read_duties(owners: Sequence[Cell], dues: Sequence[Cell]) -> list[Duty]:
    """Read a column of owners and one of due dates; for one column with both, give it twice.

    The order of day and month is settled over the whole column. A month, quarter or week is due
    on its last day, and of several dates in a cell the latest counts.
    """
    pairs = list(zip(owners, dues, strict=True))
    found = {pair: _split(*pair) for pair in dict.fromkeys(pairs)}
    order = _order([each for _, _, dates in found.values() for each in dates])
    duties = {pair: _duty(*parts, order) for pair, parts in found.items()}
    return [duties[pair] for pair in pairs]


def names_a_date(cell: Cell) -> bool:
    """Whether a cell is a date, or has one among its words."""
    return bool(_take_dates(cell)[1])


def _split(owner: Cell, due: Cell) -> tuple[str, str, tuple[_Written, ...]]:
    """Give the owner, the date as typed, and the dates that it names."""
    name, dates = _take_dates(owner)
    if is_nothing(name):
        name = ""
    if due != owner and _SERIAL.fullmatch(typed := cell_text(due)):
        day = _SERIAL_ZERO + timedelta(days=int(typed[:5]))
        return name, typed, (_Written(typed, day, day),)
    if due != owner and not is_nothing(cell_text(due)):
        return name, cell_text(due), _take_dates(due)[1]
    return name, "; ".join(each.text for each in dates), dates


@lru_cache(maxsize=4096)
def _take_dates(cell: Cell) -> tuple[str, tuple[_Written, ...]]:
    """Give a cell's text without its dates, and the dates."""
    if isinstance(cell, datetime):
        cell = cell.date()
    if isinstance(cell, date):
        return "", (_Written(str(cell), cell, cell),)
    text = cell_text(cell)
    if len(text) > _LONGEST or not any(map(str.isdigit, text)):
        return " ".join(text.split()), ()
    dates = []
    for form in _FORMS:
        for found in list(form.finditer(text)):
            if written := _written(found):
                dates.append(written)
                text = text.replace(found[0], "\0", 1)
    names = (_without_lead_in(part) for part in text.split("\0"))
    if not dates:
        return " ".join(text.split()), ()
    return "; ".join(filter(None, dict.fromkeys(names))), tuple(dates)


def _without_lead_in(text: str) -> str:
    """Leave "Tooling" of "Tooling, due by"."""
    parts = text.strip(_EDGES).split()
    while parts and is_one_of("lead_ins", parts[-1]):
        parts.pop()
    return " ".join(parts).strip(_EDGES).removeprefix(". ").lstrip(".")


def _written(found: re.Match[str]) -> _Written | None:
    """None if the match is no date after all, as "Line 2027" is not."""
    parts = found.groupdict()
    year = int(parts["year"])
    if year < 100:
        year += 2000
    if "one" in parts:
        one, other = int(parts["one"]), int(parts["other"])
        day_first = _day(year, other, one)
        if parts["mark"] == "." and day_first:
            return _Written(found[0], day_first, day_first)
        return _Written(found[0], day_first, _day(year, one, other))
    if "week" in parts:
        try:
            day: date | None = date.fromisocalendar(year, int(parts["week"]), 7)
        except ValueError:
            day = None
        return _Written(found[0], day, day)
    if "name" in parts:
        from bbnrel.tables.values.calendar import calendar

        month = calendar().months.get(key(parts["name"]))
    elif "quarter" in parts:
        month = 3 * int(parts["quarter"])
    else:
        month = int(parts["month"])
    if month is None:
        return None
    if "day" in parts:
        day = _day(year, month, int(parts["day"]))
    elif 1 <= month <= 12:
        day = date(year, month, monthrange(year, month)[1])
    else:
        return None
    return _Written(found[0], day, day)


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _order(dates: Sequence[_Written]) -> str:
    """The one order of day and month that the dates bear out; "" if none or both."""
    day_first = any(each.day_first and not each.month_first for each in dates)
    month_first = any(each.month_first and not each.day_first for each in dates)
    if day_first == month_first:
        return ""
    if day_first:
        return "day_first"
    return "month_first"


def _duty(owner: str, text: str, dates: Sequence[_Written], order: str) -> Duty:
    if not text:
        return Duty(owner)
    days: list[date] = []
    for each in dates:
        readings = {day for day in (each.day_first, each.month_first) if day}
        if len(readings) > 1 and not order:
            return Duty(owner, None, text, "may have the day or the month first")
        if len(readings) > 1:
            readings = {getattr(each, order)}
        days += readings
    if not days or len(days) < len(dates):
        return Duty(owner, None, text, "is not a date")
    return Duty(owner, max(days), text)
