"""A crew's schedule."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

import numpy as np
import pandas as pd

from bbnrel.maintenance import plan_maintenance
from benchmarks.harness import Measure, best_time

START = date(2030, 1, 7)


def inspections(count: int) -> pd.DataFrame:
    """Each comes once a year, on an asset that has two such jobs."""
    random = np.random.default_rng(1)
    due = random.integers(0, 360, count).tolist()
    return pd.DataFrame(
        {
            "asset": [f"Asset {number // 2}" for number in range(count)],
            "job": [f"Job {number % 2}" for number in range(count)],
            "pf_interval": 2 * 24 * 730,
            "last_done": [START + timedelta(days - 730) for days in due],
            "hours": random.integers(1, 9, count),
            "crew": random.choice(["Fitters", "Electricians"], count),
        }
    )


def seconds(count: int, load: float) -> float:
    table = inspections(count)
    weekly = table["hours"].sum() / 2 / 52 / load
    crews = {"Fitters": weekly, "Electricians": weekly}
    job = partial(plan_maintenance, table, start=START, crews=crews)
    assert len(job().schedule) == count
    return best_time(job, 5)


def measure() -> Iterator[Measure]:
    for name, load in (("half", 0.5), ("nine tenths", 0.9)):
        large, small = seconds(5000, load), seconds(500, load)
        what = f"A schedule of 5,000 jobs ÷ a tenth of that, with crews {name} full"
        detail = f"{large:.2f} s and {small:.3f} s of CPU time"
        yield Measure(what, large / small, at_most=12, detail=detail)
