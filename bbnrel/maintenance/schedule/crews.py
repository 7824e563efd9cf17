"""A crew's hours, and the jobs that fall to it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from bbnrel.errors import InputError, nearest, quote, wrong_type
from bbnrel.maintenance.schedule.jobs import RecurringJob
from bbnrel.maintenance.schedule.workdays import WorkCalendar, week_of
from bbnrel.options import option
from bbnrel.tables.names import name_key

# A crew with few hours for planned work may still spend a whole shift on it.
SHIFT_HOURS = 8.0
MAX_CREW_HOURS = 1e9

_ROUNDING = 1e-9

# The hours that a job takes of each day, in the order of the days.
Slot = list[tuple[int, float]]


def daily_hours(weekly_hours: float, calendar: WorkCalendar) -> float:
    return min(max(weekly_hours / len(calendar.workdays), SHIFT_HOURS), weekly_hours)


def checked_crews(crews: Mapping[str, float | str]) -> dict[str, float]:
    if not isinstance(crews, Mapping):
        raise wrong_type("crews", crews, "a mapping of each crew's name to its weekly hours")
    checked: dict[str, float] = {}
    for name, given in crews.items():
        try:
            hours = float(str(given).replace(",", "."))
        except ValueError:
            hours = math.nan
        if not 0 < hours <= MAX_CREW_HOURS:
            problem = f"The crew {quote(name)} cannot have {quote(given)} hours a week"
            raise InputError(problem, mend=f"Write it as {option('crews', {name: 40})}")
        if name_key(name) in map(name_key, checked):
            raise InputError(f"The crew {quote(name)} is given twice", mend="Keep one of them")
        checked[name] = hours
    return checked


def with_crews(
    jobs: Sequence[RecurringJob], crews: Mapping[str, float], calendar: WorkCalendar, most: int
) -> list[RecurringJob]:
    """Give each job its crew, and split one on many like units into batches of a day's work."""
    names = {name_key(name): name for name in crews}
    batches: list[RecurringJob] = []
    for job in jobs:
        crew = _crew(job, names)
        _check_hours(job, crew, crews[crew])
        unit_hours = job.hours / job.units
        size = max(int(daily_hours(crews[crew], calendar) / unit_hours + _ROUNDING), 1)
        if len(batches) + job.units / size > most:
            problem = f"There are more jobs than the limit of {most:,}"
            raise InputError(problem, job.place, "Check the quantity, or split the table")
        for first in range(0, job.units, size):
            units = min(size, job.units - first)
            cost = job.cost / job.units * units
            batches.append(
                job._replace(crew=crew, units=units, cost=cost, hours=unit_hours * units)
            )
    return batches


def _crew(job: RecurringJob, names: Mapping[str, str]) -> str:
    if not job.crew:
        if len(names) == 1:
            return next(iter(names.values()))
        mend = f"Name it under 'crew'. {nearest('', names.values())}"
        raise InputError(f"The job on {quote(job.asset)} has no crew", job.place, mend)
    if name_key(job.crew) not in names:
        mend = f"Add {option('crews', {job.crew: 'HOURS'})}. {nearest(job.crew, names.values())}"
        raise InputError(f"No hours are given for the crew {quote(job.crew)}", job.place, mend)
    return names[name_key(job.crew)]


def _check_hours(job: RecurringJob, crew: str, weekly_hours: float) -> None:
    if math.isnan(job.hours):
        mend = "Give under 'hours' how many of the crew's hours it takes"
        raise InputError(f"The job on {quote(job.asset)} has no hours", job.place, mend)
    unit_hours = job.hours / job.units
    if unit_hours > weekly_hours + _ROUNDING:
        problem = (
            f"The job on {quote(job.asset)} takes {unit_hours:g} h, "
            f"and the crew {quote(crew)} has {weekly_hours:g} h a week"
        )
        raise InputError(problem, job.place, "Split the job, or give the crew more hours")


class CrewHours:
    """What is still free of a crew's hours, on the days from `first_day` on.

    A job stays within one week. It takes one day where it can, and else goes on over several.
    """

    def __init__(self, weekly_hours: float, calendar: WorkCalendar, first_day: int) -> None:
        self._weekly = weekly_hours
        self._daily = daily_hours(weekly_hours, calendar)
        self._calendar = calendar
        self._first_day = first_day
        self._days: dict[int, dict[int, float]] = {}
        self._weeks: dict[int, float] = {}

    def free_in(self, week: int) -> float:
        if week not in self._weeks:
            days = [day for day in self._calendar.open_days(week) if day >= self._first_day]
            self._days[week] = dict.fromkeys(days, self._daily)
            self._weeks[week] = 0.0
            if days:
                self._weeks[week] = min(self._weekly, self._daily * len(days))
        return self._weeks[week]

    def latest(self, hours: float, first: int, last: int) -> Slot | None:
        """The latest room for a job that begins and ends within these days."""
        for week in range(week_of(last), week_of(first) - 1, -1):
            if self.free_in(week) + _ROUNDING >= hours:
                free = self._free_days(week, first, last)[::-1]
                slot = _on_one_day(hours, free) or _over_days(hours, free)
                if slot:
                    return sorted(slot)
        return None

    def earliest(self, hours: float, first: int, last: int) -> Slot | None:
        for week in range(week_of(first), week_of(last) + 1):
            if self.free_in(week) + _ROUNDING >= hours:
                slot = _over_days(hours, self._free_days(week, first, last))
                if slot:
                    return slot
        return None

    def book(self, slot: Slot) -> None:
        for day, hours in slot:
            week = week_of(day)
            self._days[week][day] -= hours
            self._weeks[week] -= hours

    def _free_days(self, week: int, first: int, last: int) -> Slot:
        days = self._days[week].items()
        return [(day, free) for day, free in days if first <= day <= last and free > _ROUNDING]


def _on_one_day(hours: float, free: Slot) -> Slot | None:
    for day, room in free:
        if room + _ROUNDING >= hours:
            return [(day, hours)]
    return None


def _over_days(hours: float, free: Slot) -> Slot | None:
    slot = []
    for day, room in free:
        slot.append((day, min(room, hours)))
        hours -= room
        if hours <= _ROUNDING:
            return slot
    return None
