"""The hours of planned work in each week, beside those that each crew has."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from bbnrel.maintenance.schedule.crews import CrewHours
from bbnrel.maintenance.schedule.jobs import Visit, to_date
from bbnrel.maintenance.schedule.workdays import WorkCalendar, monday_of, week_of
from bbnrel.results.columns import Columns, from_records

_NAMES = ("week", "crew", "jobs", "hours", "available")


def weekly_workload(
    visits: Sequence[Visit], crews: Mapping[str, float], calendar: WorkCalendar | None, first: int
) -> Columns:
    """A line for each crew and week with work of known length. `week` is its Monday."""
    booked: dict[tuple[int, str], list[float]] = {}
    for visit in visits:
        if visit.day is not None and not math.isnan(visit.job.hours):
            booked.setdefault((week_of(visit.day), visit.job.crew), []).append(visit.job.hours)
    unbooked = {}
    if calendar is not None:
        unbooked = {name: CrewHours(hours, calendar, first) for name, hours in crews.items()}
    lines = []
    for (week, crew), hours in sorted(booked.items()):
        available = math.nan
        if crew in unbooked:
            available = unbooked[crew].free_in(week)
        values = (to_date(monday_of(week)), crew, len(hours), math.fsum(hours), available)
        lines.append(dict(zip(_NAMES, values, strict=True)))
    return from_records(lines, _NAMES)
