"""A job that comes round, and one turn of it in a schedule."""

from __future__ import annotations

import math
from datetime import date, timedelta
from typing import NamedTuple

from bbnrel.errors import Place
from bbnrel.tables.values.calendar import DAY

_DAY_ZERO = date(1970, 1, 1)


def day_of(moment: float) -> int:
    """Days are counted as moments are, from 1970."""
    return math.floor(moment / DAY)


def to_date(day: int) -> date:
    return _DAY_ZERO + timedelta(days=day)


def to_day(when: date) -> int:
    return when.toordinal() - _DAY_ZERO.toordinal()


class RecurringJob(NamedTuple):
    """`first_due` is a moment, which may lie before the schedule, and `step` is seconds.

    `cost` and `hours` are those of all its `units` together, and NaN where they are not known.
    """

    asset: str
    task: str
    job: str
    place: Place
    first_due: float
    step: float
    cost: float
    hours: float
    crew: str
    units: int
    note: str


class Visit(NamedTuple):
    """Turn number `turn`, from 0, of `job`. `day` is None if the crew has no room for it at all.

    The work goes on until `last_day`. `moment` orders the visits of one day.
    """

    job: RecurringJob
    turn: int
    due: int
    day: int | None
    last_day: int | None
    moment: float
    shares_stop: bool = False
