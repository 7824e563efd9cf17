"""Fit the jobs into working days and the crews' hours, as late as can be without being late.

Each turn of a job starts its interval anew, so a job that comes early pulls the next one with it.
"""

from __future__ import annotations

import heapq
import math
import random
from bisect import bisect_right, insort
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bbnrel.maintenance.schedule.crews import CrewHours, Slot
from bbnrel.maintenance.schedule.jobs import RecurringJob, Visit, day_of
from bbnrel.maintenance.schedule.workdays import WorkCalendar
from bbnrel.tables.names import name_key
from bbnrel.tables.values.calendar import DAY

# A job joins an earlier stop of its asset if that wastes no more than this share of its interval.
LIFE_WASTED_FOR_A_STOP = 0.1
# How long after the schedule's end a late job may still get a date.
GRACE_DAYS = 365

# Other orders of the jobs are tried until this many visits are placed, and at least twice.
_SEARCH_VISITS = 20_000
_FEWEST_TRIES = 3
_MOST_TRIES = 300


class Horizon(NamedTuple):
    """From the moment `start` up to `end`, with at most `most_turns` turns of one job."""

    start: float
    end: float
    most_turns: int


def level(
    jobs: Sequence[RecurringJob],
    crews: Mapping[str, float],
    calendar: WorkCalendar,
    horizon: Horizon,
) -> list[Visit]:
    """The visits, in no order. With no crews, only the calendar moves them."""
    attempt = _Attempt(jobs, crews, calendar, horizon, share_stops=True)
    ranks = [0.0] * len(jobs)
    if not crews:
        return attempt.run(ranks)
    best = attempt.run(ranks)
    least_delay, late, placed = attempt.delay, attempt.late, len(best)
    shuffler = random.Random(0)
    for tries in range(1, _MOST_TRIES):
        if not least_delay or (tries >= _FEWEST_TRIES and placed > _SEARCH_VISITS):
            break
        # Packing jobs into weeks has no quick exact method. The late ones go first next time.
        if tries >= _FEWEST_TRIES:
            ranks = [shuffler.random() for _ in jobs]
        for number in late:
            ranks[number] -= 0.5
        attempt = _Attempt(jobs, crews, calendar, horizon, share_stops=tries % 2 == 1)
        visits = attempt.run(ranks)
        late = attempt.late
        placed += len(visits)
        if attempt.delay < least_delay:
            best, least_delay = visits, attempt.delay
    return best


class _Turn(NamedTuple):
    """A visit that waits for its day. They are placed in the order of the first five fields."""

    rank: float
    due_day: int
    step: float
    minus_hours: float
    number: int
    turn: int
    due: float
    earliest: int


class _Attempt:
    """One pass over the jobs. `delay` sums the days late, and `late` numbers the jobs that are."""

    def __init__(
        self,
        jobs: Sequence[RecurringJob],
        crews: Mapping[str, float],
        calendar: WorkCalendar,
        horizon: Horizon,
        *,
        share_stops: bool,
    ) -> None:
        self.delay = 0
        self.late: set[int] = set()
        self._jobs, self._horizon, self._share_stops = jobs, horizon, share_stops
        self._first_day = day_of(horizon.start)
        self._last_day = day_of(horizon.end) + GRACE_DAYS
        self._crews = {
            name: CrewHours(hours, calendar, self._first_day) for name, hours in crews.items()
        }
        self._anybody = CrewHours(math.inf, calendar, self._first_day)
        self._stops: dict[str, list[tuple[int, int]]] = {}

    def run(self, ranks: Sequence[float]) -> list[Visit]:
        waiting = [
            self._turn(ranks[number], number, 0, job.first_due, self._first_day)
            for number, job in enumerate(self._jobs)
            if job.first_due < self._horizon.end
        ]
        heapq.heapify(waiting)
        visits = []
        while waiting:
            turn = heapq.heappop(waiting)
            visit = self._place(turn)
            visits.append(visit)
            if visit.day is None or turn.turn + 1 >= self._horizon.most_turns:
                continue
            due = visit.moment + visit.job.step
            if due < self._horizon.end:
                earliest = min(visit.day + 1, day_of(due))
                following = self._turn(turn.rank, turn.number, turn.turn + 1, due, earliest)
                heapq.heappush(waiting, following)
        return visits

    def _turn(self, rank: float, number: int, turn: int, due: float, earliest: int) -> _Turn:
        job = self._jobs[number]
        return _Turn(rank, day_of(due), job.step, -self._hours(job), number, turn, due, earliest)

    def _hours(self, job: RecurringJob) -> float:
        if self._crews:
            return job.hours
        return 0.0

    def _place(self, turn: _Turn) -> Visit:
        job = self._jobs[turn.number]
        crew, hours = self._crews.get(job.crew, self._anybody), self._hours(job)
        stops = self._stops.setdefault(name_key(job.asset), [])
        shared = self._at_a_stop(turn, crew, stops)
        slot = (
            shared
            or crew.latest(hours, turn.earliest, turn.due_day)
            or crew.earliest(hours, turn.earliest, self._last_day)
        )
        if not slot:
            self._count_delay(turn, self._last_day + 1)
            return Visit(job, turn.turn, turn.due_day, None, None, turn.due)
        crew.book(slot)
        day = slot[0][0]
        insort(stops, (day, turn.number))
        self._count_delay(turn, day)
        moment = day * DAY
        if job.step < DAY and day == turn.due_day:
            moment = turn.due
        return Visit(job, turn.turn, turn.due_day, day, slot[-1][0], moment, bool(shared))

    def _count_delay(self, turn: _Turn, day: int) -> None:
        # What was overdue at the start is late only by the days that it waits from then on.
        delay = day - max(turn.due_day, self._first_day)
        if delay > 0:
            self.delay += delay
            self.late.add(turn.number)

    def _at_a_stop(self, turn: _Turn, crew: CrewHours, stops: list[tuple[int, int]]) -> Slot | None:
        """Room on the latest day on which another job stops the asset, if that is near enough."""
        if not self._share_stops:
            return None
        job = self._jobs[turn.number]
        first = max(turn.due_day - int(LIFE_WASTED_FOR_A_STOP * job.step / DAY), turn.earliest)
        at = bisect_right(stops, (turn.due_day, len(self._jobs))) - 1
        if at < 0:
            return None
        day, other = stops[at]
        # Batches of one line are other units, which stop by themselves.
        if day < first or self._jobs[other].place == job.place:
            return None
        return crew.latest(self._hours(job), day, day)
