"""The dates of the planned jobs, if nothing fails first."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputWarning, gather, listing
from bbnrel.maintenance.intervals.advice import Advice
from bbnrel.maintenance.intervals.costs import Asset
from bbnrel.maintenance.intervals.life_models import LifeModel
from bbnrel.maintenance.intervals.tasks import REPLACE
from bbnrel.maintenance.schedule.crews import with_crews
from bbnrel.maintenance.schedule.jobs import RecurringJob, Visit, day_of, to_date, to_day
from bbnrel.maintenance.schedule.levelling import Horizon, level
from bbnrel.maintenance.schedule.workdays import WorkCalendar
from bbnrel.maintenance.schedule.workload import weekly_workload
from bbnrel.options import option
from bbnrel.results.columns import Columns, objects
from bbnrel.tables.values.calendar import DAY, HOUR

MAX_SCHEDULE = 100_000

_OVERDUE = "overdue"


class LateJob(NamedTuple):
    """A job that the calendar or its crew cannot hold in time. `date` is None if never."""

    asset: str
    task: str
    job: str
    crew: str
    due: date
    date: date | None


class Schedule(NamedTuple):
    """`overdue` gives the day on which each such asset fell due, the earliest first."""

    columns: Columns
    workload: Columns
    overdue: dict[str, date]
    late: tuple[LateJob, ...]
    warnings: list[InputWarning]


def recurring_jobs(
    assets: list[Asset], advice: list[Advice], lives: list[LifeModel], start: float, duty: float
) -> list[RecurringJob]:
    """`duty` is the share of all hours that are run."""
    jobs = []
    for asset, item, life in zip(assets, advice, lives, strict=True):
        if item.interval is None:
            continue
        step, note = item.interval * HOUR, "taken as done at the start"
        # A part wears as it runs, but a hidden failure or a crack does not wait for that.
        if item.task == REPLACE:
            step, note = item.interval / duty * HOUR, "taken as new at the start"
        last = asset.replaced or life.renewed
        if last is None:
            last = start
        elif last + step < start:
            note = _OVERDUE
        else:
            note = ""
        job = RecurringJob(
            asset=asset.name,
            task=item.task,
            job=item.job,
            place=asset.place,
            first_due=last + step,
            step=step,
            cost=item.cost_preventive * item.quantity,
            hours=asset.hours * item.quantity,
            crew=asset.crew,
            units=item.quantity,
            note=note,
        )
        jobs.append(job)
    return jobs


def make_schedule(
    jobs: list[RecurringJob],
    start: float,
    days: int,
    crews: Mapping[str, float],
    calendar: WorkCalendar | None,
) -> Schedule:
    """With no calendar each job is done as it falls due, and what is overdue at the start."""
    if crews and calendar:
        jobs = with_crews(jobs, crews, calendar, MAX_SCHEDULE)
    horizon = Horizon(start, start + days * DAY, MAX_SCHEDULE // max(len(jobs), 1))
    if calendar is None:
        visits = [visit for job in jobs for visit in _as_due(job, horizon)]
    else:
        visits = level(jobs, crews, calendar, horizon)
    visits.sort(key=lambda visit: (visit.moment, visit.job.asset, visit.job.place, visit.turn))
    dated = [visit for visit in visits if visit.day is not None]
    overdue: dict[str, date] = {}
    for job in sorted(jobs, key=lambda job: (job.first_due, job.asset)):
        if job.note == _OVERDUE:
            overdue.setdefault(job.asset, to_date(day_of(job.first_due)))
    first_day = day_of(start)
    late = [visit for visit in visits if _is_late(visit, first_day)]
    return Schedule(
        _columns(dated, first_day),
        weekly_workload(dated, crews, calendar, first_day),
        overdue,
        tuple(map(_late_job, sorted(late, key=lambda visit: visit.due))),
        _cut_short(dated, horizon),
    )


def date_notes(
    assets: Sequence[Asset], start: float, days: int, calendar: WorkCalendar | None
) -> list[str]:
    """Point to the dates that look like slips: each moves or hides jobs with no other sign."""
    notes = []
    first_day, today = day_of(start), to_day(date.today())
    if first_day < today:
        given = option("start", date.today().isoformat())
        notes.append(f"The schedule starts in the past. To plan from today, give {given}.")
    ahead = [
        asset.place.spot
        for asset in assets
        if asset.replaced is not None and day_of(asset.replaced) > max(first_day, today)
    ]
    if ahead:
        notes.append(
            f"A job is given as last done on a day that is yet to come "
            f"({listing(list(dict.fromkeys(ahead)), 3)}), and is not planned before then."
        )
    scheduled = range(first_day, first_day + days)
    if calendar and calendar.holidays and calendar.holidays.isdisjoint(scheduled):
        notes.append("None of the holidays falls within the schedule.")
    return notes


def _as_due(job: RecurringJob, horizon: Horizon) -> list[Visit]:
    first = max(job.first_due, horizon.start)
    count = min(math.ceil((horizon.end - first) / job.step), horizon.most_turns)
    visits = []
    for turn in range(count):
        moment = first + turn * job.step
        day = due = day_of(moment)
        if turn == 0:
            due = day_of(job.first_due)
        visits.append(Visit(job, turn, due, day, day, moment))
    return visits


def _is_late(visit: Visit, first_day: int) -> bool:
    return visit.day is None or visit.day > max(visit.due, first_day)


def _late_job(visit: Visit) -> LateJob:
    job, when = visit.job, None
    if visit.day is not None:
        when = to_date(visit.day)
    return LateJob(job.asset, job.task, job.job, job.crew, to_date(visit.due), when)


def _cut_short(visits: Sequence[Visit], horizon: Horizon) -> list[InputWarning]:
    places = [
        visit.job.place
        for visit in visits
        if visit.turn + 1 == horizon.most_turns and visit.moment + visit.job.step < horizon.end
    ]
    problem = f"The schedule lists only the first {horizon.most_turns:,} turns of this job"
    mend = f"Give fewer {option('days')}, and check that the scale is in hours"
    return gather(problem, sorted(set(places)), mend)


def _note(visit: Visit, first_day: int) -> str:
    notes = []
    if visit.turn == 0 and visit.job.note:
        notes.append(visit.job.note)
    if _is_late(visit, first_day) and _OVERDUE not in notes:
        notes.append("late")
    if visit.shares_stop:
        notes.append("shares a stop")
    return ", ".join(notes)


def _columns(visits: Sequence[Visit], first_day: int) -> Columns:
    jobs = [visit.job for visit in visits]
    days = {day for visit in visits for day in (visit.day, visit.due, visit.last_day)}
    dates: dict[int | None, date] = {day: to_date(day) for day in days if day is not None}
    return {
        "date": objects(dates[visit.day] for visit in visits),
        "asset": objects(job.asset for job in jobs),
        "cost": np.array([job.cost for job in jobs], float),
        "note": objects(_note(visit, first_day) for visit in visits),
        "task": objects(job.task for job in jobs),
        "job": objects(job.job for job in jobs),
        "due": objects(dates[visit.due] for visit in visits),
        "until": objects(dates[visit.last_day] for visit in visits),
        "units": np.array([job.units for job in jobs], np.int64),
        "hours": np.array([job.hours for job in jobs], float),
        "crew": objects(job.crew for job in jobs),
    }
