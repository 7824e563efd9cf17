"""The days on which work is done."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, quote
from bbnrel.options import option

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
USUAL_WORKDAYS = frozenset(range(5))

# Day 0, the first of January 1970, was a Thursday.
_THURSDAY = 3


def week_of(day: int) -> int:
    """Weeks begin on Monday."""
    return (day + _THURSDAY) // 7


def monday_of(week: int) -> int:
    return week * 7 - _THURSDAY


class WorkCalendar(NamedTuple):
    """`workdays` count from 0 for Monday, and `holidays` are days from 1970."""

    workdays: frozenset[int]
    holidays: frozenset[int]

    def open_days(self, week: int) -> list[int]:
        days = (monday_of(week) + weekday for weekday in sorted(self.workdays))
        return [day for day in days if day not in self.holidays]

    @property
    def workday_names(self) -> list[str]:
        return [WEEKDAYS[weekday][:3].title() for weekday in sorted(self.workdays)]


def read_workdays(given: str | Sequence[str]) -> frozenset[int]:
    """Read "mon-fri", "sun-thu", "mon,wed,fri", "1-5", or a count of days from Monday."""
    text = str(given)
    if isinstance(given, list | tuple):
        text = ",".join(map(str, given))
    plain = re.sub(r"\s*(?:[-–]|\.\.|\bto\b)\s*", "-", text.strip().casefold())
    if re.fullmatch("[1-7]", plain):
        return frozenset(range(int(plain)))
    days: set[int] = set()
    for part in re.split(r"[,;\s]+", plain):
        first, dash, last = part.partition("-")
        start = end = _weekday(first, text)
        if dash:
            end = _weekday(last, text)
        days.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    return frozenset(days)


def _weekday(word: str, text: str) -> int:
    for number, name in enumerate(WEEKDAYS):
        if word == str(number + 1) or (len(word) > 1 and name.startswith(word.rstrip("."))):
            return number
    problem = f"{option('workdays')} cannot be {quote(text)}"
    raise InputError(problem, mend="Write it as mon-fri, sun-thu or mon,wed,fri")
