"""The figures that follow from failures, uptime and downtime, and the downtime by cause."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats
from bbnrel.life.rates import rate_bounds
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.logs.stops import Stops
from bbnrel.results.columns import Columns, records
from bbnrel.tables.names import name_key
from bbnrel.tables.values.calendar import HOUR


class Figures(NamedTuple):
    """The figures of an asset or a fleet, in hours; NaN where one is undefined.

    The bounds are two-sided, apart from `mttf_at_least`.
    """

    failures: int
    uptime_hours: float
    downtime_hours: float
    mttf: float
    mttr: float
    mtbf: float
    availability: float
    failure_rate: float
    rate_lower: float
    rate_upper: float
    mttf_lower: float
    mttf_upper: float
    mttf_at_least: float


def figure_columns(
    failures: Floats, up: Floats, down: Floats, confidence: float
) -> dict[str, Floats]:
    lower, upper, one_sided = rate_bounds(failures, up, confidence)
    some = np.where(failures > 0, failures, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        means = up / some, down / some, (up + down) / some
        availability = up / (up + down)
        rates = np.where(up > 0, failures / up, np.nan), lower, upper
        lives = 1 / upper, 1 / lower, 1 / one_sided
    values = failures.astype(int), up, down, *means, availability, *rates, *lives
    return dict(zip(Figures._fields, values, strict=True))


def total_figures(failures: float, up: float, down: float, confidence: float) -> Figures:
    columns = figure_columns(np.array([failures]), np.array([up]), np.array([down]), confidence)
    return Figures(**records(columns)[0])


def cause_columns(log: Log, failures: Stops, parts: Stops) -> Columns:
    """Where stops overlap, the hours go to the one that began first."""
    names: dict[str, tuple[int, str]] = {}
    numbers = {
        text: names.setdefault(name_key(text), (len(names), text or "(no cause)"))[0]
        for text in dict.fromkeys(log.causes)
    }
    cause, size = np.array([numbers[text] for text in log.causes]), len(names)
    hours = np.bincount(cause[parts.row], parts.end - parts.start, size) / HOUR
    lines = np.bincount(cause[parts.row], minlength=size)
    order = np.lexsort((-lines, -hours))[: np.count_nonzero(lines)]
    share = hours[order] / (hours.sum() or np.nan)
    return {
        "cause": np.array([text for _, text in names.values()], object)[order],
        "failures": np.bincount(cause[failures.row], minlength=size)[order],
        "downtime_hours": hours[order],
        "share": share,
        "cumulative_share": np.minimum(np.cumsum(share), 1),
    }
