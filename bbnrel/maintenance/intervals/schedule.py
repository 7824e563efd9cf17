"""The dates of the planned replacements, if nothing fails first."""

from __future__ import annotations

import math
from datetime import date
from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputWarning, gather
from bbnrel.maintenance.intervals.advice import Advice
from bbnrel.maintenance.intervals.costs import Asset
from bbnrel.maintenance.intervals.life_models import LifeModel
from bbnrel.options import option
from bbnrel.results.columns import Columns, objects
from bbnrel.tables.values.calendar import DAY, HOUR
from bbnrel.tables.values.dates import to_datetime

MAX_SCHEDULE = 100_000


class Job(NamedTuple):
    moment: float
    asset: str
    cost: float
    note: str


class Schedule(NamedTuple):
    """`overdue` gives the day on which each such asset fell due, the earliest first."""

    columns: Columns
    overdue: dict[str, date]
    warnings: list[InputWarning]


def make_schedule(
    assets: list[Asset],
    advice: list[Advice],
    lives: list[LifeModel],
    start: float,
    days: int,
    duty: float,
) -> Schedule:
    """What is overdue is due at the start. `duty` is the share of all hours that are run."""
    jobs: list[Job] = []
    overdue, cut_short = [], []
    replaced = [item for item in advice if item.interval is not None]
    room = MAX_SCHEDULE // max(len(replaced), 1)
    for asset, item, life in zip(assets, advice, lives, strict=True):
        if item.interval is None:
            continue
        step = item.interval / duty * HOUR
        last = asset.replaced or life.renewed
        if last is None:
            due, note = start + step, "taken as new at the start"
        elif last + step < start:
            due, note = start, "overdue"
            overdue.append((last + step, asset.name))
        else:
            due, note = last + step, ""
        count = math.ceil((start + days * DAY - due) / step)
        if count > room:
            cut_short.append(asset.place)
        for turn in range(min(count, room)):
            jobs.append(
                Job(due + turn * step, asset.name, item.cost_preventive * item.quantity, note)
            )
            note = ""
    jobs.sort()
    columns = {
        "date": objects(to_datetime(job.moment).date() for job in jobs),
        "asset": objects(job.asset for job in jobs),
        "cost": np.array([job.cost for job in jobs], float),
        "note": objects(job.note for job in jobs),
    }
    problem = f"The schedule lists only the first {room:,} replacements of this asset"
    mend = f"Give fewer {option('days')}, and check that the scale is in hours"
    fell_due = {name: to_datetime(moment).date() for moment, name in sorted(overdue)}
    return Schedule(columns, fell_due, gather(problem, cut_short, mend))
