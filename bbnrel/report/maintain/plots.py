"""The plots of a maintenance plan."""

from __future__ import annotations

from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import InputError, wrong_type
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.report.maintenance.axes import (
    MOST_LINES,
    MOST_ROWS,
    date_axis,
    label_rows,
    series_look,
    side_legend,
    some_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CREWS = 4
_HATCHES = ("", "////", "....", "xxxx")
_BAR_DAYS = 6


def _check_plan(result: MaintenancePlan) -> None:
    if not isinstance(result, MaintenancePlan):
        raise wrong_type("result", result, "a MaintenancePlan from plan_maintenance")


def plot_intervals(result: MaintenancePlan, ax: Axes | None = None) -> Axes:
    """Draw how each asset's cost depends on its interval, against running it to failure.

    Parameters
    ----------
    result : MaintenancePlan
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel.maintenance import plan_maintenance
    >>> from bbnrel.report import plot_intervals
    >>> ax = plot_intervals(plan_maintenance("wear-parts.csv"))
    >>> ax.get_title()
    'Cost by replacement interval'
    """
    _check_plan(result)
    ax = style.axes(ax)
    planned = [(advice, advice.interval) for advice in result.replaced if advice.interval]
    best = planned[:MOST_LINES]
    reach = max((3 * interval for _, interval in best), default=1)
    ages, top = np.geomspace(reach / 1e4, reach, 600), 1.5
    ax.axhline(1, color=style.MUTED, linewidth=1, label="Run to failure")
    for number, (advice, interval) in enumerate(best):
        whole, look = advice.run_to_failure_cost_rate, series_look(number)
        part = ", ".join(filter(None, [advice.name, advice.job]))
        name = f"{style.label(part)}: {show(interval)} h"
        ax.plot(ages, advice.item.cost_rate(ages) / whole, label=name, **look)
        ax.plot(interval, advice.cost_rate / whole, "o", color=look["color"])
        top = max(top, 1.1 * advice.cost_rate / whole)
    xlabel = f"Interval, running hours{some_of(len(best), len(planned), 'largest savings')}"
    ax.set(title="Cost by replacement interval", xlabel=xlabel, xlim=(0, reach), ylim=(0, top))
    ax.set_ylabel("Cost per hour, as a share of running to failure")
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "percent")
    side_legend(ax)
    return ax


def plot_schedule(result: MaintenancePlan, ax: Axes | None = None) -> Axes:
    """Draw the dates of the planned jobs, a line to an asset.

    Parameters
    ----------
    result : MaintenancePlan
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel.maintenance import plan_maintenance
    >>> from bbnrel.report import plot_schedule
    >>> ax = plot_schedule(plan_maintenance("wear-parts.csv"))
    >>> ax.get_title()
    'Job dates'
    """
    _check_plan(result)
    ax, values = style.axes(ax), result.schedule_columns
    dates: dict[str, dict[Any, None]] = {}
    for asset, date in zip(values["asset"], values["date"], strict=True):
        dates.setdefault(asset, {})[date] = None
    names = list(dates)[:MOST_ROWS]
    for row, name in enumerate(names):
        days = list(dates[name])
        ax.plot(days, [row] * len(days), "D", color=style.BLUE, markersize=5, clip_on=False)
    label_rows(ax, names or [""])
    span = result.start - timedelta(days=result.days // 50), result.start + timedelta(result.days)
    ax.set(title="Job dates", xlim=span, xlabel=some_of(len(names), len(dates), "first"))
    date_axis(ax)
    return ax


def plot_workload(result: MaintenancePlan, ax: Axes | None = None) -> Axes:
    """Draw each week's hours of planned work, with a line at the hours that each crew has.

    Parameters
    ----------
    result : MaintenancePlan
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If no job in the schedule has hours.

    Examples
    --------
    >>> from bbnrel.maintenance import plan_maintenance
    >>> from bbnrel.report import plot_workload
    >>> plan = plan_maintenance("tasks.csv", crews={"Fitters": 24, "Electricians": 8})
    >>> plot_workload(plan).get_ylabel()
    'Hours of planned work'
    """
    from matplotlib.dates import date2num

    _check_plan(result)
    values = result.workload_columns
    if not len(values["week"]):
        raise InputError("No job in the schedule has hours", mend="Add a column 'hours'")
    ax = style.axes(ax)
    totals = {crew: values["hours"][values["crew"] == crew].sum() for crew in set(values["crew"])}
    crews = sorted(totals, key=lambda crew: (-totals[crew], crew))[:_MOST_CREWS]
    width = _BAR_DAYS / len(crews)
    for number, crew in enumerate(crews):
        own, color = values["crew"] == crew, style.PALETTE[number]
        name = style.label(crew or "No crew named")
        left = date2num(values["week"][own].tolist()) + number * width  # type: ignore[no-untyped-call]
        look = {"color": color, "hatch": _HATCHES[number], "edgecolor": "white", "linewidth": 0}
        ax.bar(left, values["hours"][own], width, align="edge", label=name, **look)  # type: ignore[arg-type]
        if crew in result.crews:
            hours, dashes = result.crews[crew], style.DASHES[number]
            ax.axhline(hours, color=color, linestyle=dashes, label=f"{name}: {hours:g} h a week")
    last = max(values["week"][-1], result.start + timedelta(result.days))
    ax.set(xlim=(result.start - timedelta(7), last + timedelta(7)), ylim=(0, None))
    ax.set(title="Workload by week", ylabel="Hours of planned work")
    if len(totals) > len(crews):
        ax.set_xlabel(f"The {len(crews)} busiest of {len(totals):,} crews")
    date_axis(ax)
    side_legend(ax)
    return ax
