"""The figures that follow from failures, uptime and downtime, and the downtime by cause."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats
from bbnrel.life.rates import rate_bounds
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.logs.stops import Indices, Stops
from bbnrel.results.columns import Columns, objects, records, take
from bbnrel.tables.names import numbered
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


# What cannot be known from a log with no ends or durations.
NEED_DOWNTIME = "downtime_hours", "mttr", "availability"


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


def number_causes(log: Log) -> tuple[list[str], Indices]:
    """The causes' names, whatever the case and spacing, and each row's number among them."""
    names, numbers = numbered(log.causes, "(no cause)")
    return names, np.array(numbers)


def failure_costs(log: Log) -> Floats:
    """What each of the log's failure lines cost; one that began before the window is left out."""
    if log.costs is None:
        return np.zeros(len(log.failures.row))
    return np.where(log.failures.start >= log.window[0], log.costs[log.failures.row], 0.0)


def cause_columns(log: Log, failures: Stops, parts: Stops) -> Columns:
    """Where stops overlap, the hours go to the one that began first.

    The shares are of the downtime, or if that is unknown of the cost, or else of the failures.
    """
    names, cause = number_causes(log)
    size = len(names)
    hours = np.bincount(cause[parts.row], parts.end - parts.start, size) / HOUR
    lines = np.bincount(cause[parts.row], minlength=size)
    columns: Columns = {
        "cause": objects(names),
        "failures": np.bincount(cause[failures.row], minlength=size),
        "downtime_hours": hours,
    }
    if log.costs is not None:
        columns["cost"] = np.bincount(cause[log.failures.row], failure_costs(log), size)
    if not log.has_downtime:
        columns["downtime_hours"] = np.full(size, np.nan)
    harm = columns[ranking_field(log)]
    order = np.lexsort((-lines, -harm))
    order = order[lines[order] > 0]
    share = harm[order] / (harm.sum() or np.nan)
    # Adding up the shares themselves may end just short of 1.
    running = np.cumsum(harm[order])
    cumulative = running / (running.max(initial=0) or np.nan)
    return take(columns, order) | {"share": share, "cumulative_share": cumulative}


def ranking_field(log: Log) -> str:
    """The figure by which assets and causes are put in order."""
    if log.has_downtime:
        return "downtime_hours"
    if log.costs is not None:
        return "cost"
    return "failures"
