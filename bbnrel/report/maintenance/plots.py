"""Plots of downtime logs and maintenance plans."""

from __future__ import annotations

from datetime import timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import InputError, wrong_type
from bbnrel.maintenance.figures import ranking_field
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.maintenance.mtbf import Mtbf, Observed
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.report.life.plots import thinned

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MOST_LINES = 6
_MOST_ROWS = 20
_PARETO_LABELS = {
    "downtime_hours": ("Downtime", "Downtime, h"),
    "cost": ("Cost", "Cost"),
    "failures": ("Failures", "Failures"),
}


def _observed(result: Mtbf) -> Observed:
    if not isinstance(result, Mtbf):
        raise wrong_type("result", result, "an Mtbf from analyze_log")
    if result.observed is None:
        raise InputError("Plain totals have nothing to draw", mend="Give a log")
    return result.observed


def _check_plan(result: MaintenancePlan) -> None:
    if not isinstance(result, MaintenancePlan):
        raise wrong_type("result", result, "a MaintenancePlan from plan_maintenance")


def _some(shown: int, total: int, which: str) -> str:
    if shown == total:
        return ""
    return f" (the {shown} {which} of {total:,})"


def _series(number: int) -> dict[str, Any]:
    return {"color": style.PALETTE[number], "linestyle": style.DASHES[number % 4]}


def _rows(ax: Axes, names: list[str]) -> None:
    style.resize(ax, height=1.6 + 0.3 * max(len(names), 2))
    ax.set_yticks(range(len(names)), [style.label(name, 40) for name in names])
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def _legend(ax: Axes) -> None:
    ax.legend(frameon=False, fontsize=style.FONT_SIZE, loc="upper left", bbox_to_anchor=(1, 1))


def _dates(ax: Axes) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    locator = AutoDateLocator(minticks=3)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]


def plot_downtime(result: Mtbf, ax: Axes | None = None) -> Axes:
    """Draw the Pareto chart of downtime by cause, or if that is unknown of cost or failures.

    Parameters
    ----------
    result : Mtbf
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the result is of plain totals.

    Examples
    --------
    >>> from bbnrel.maintenance import analyze_log
    >>> from bbnrel.report import plot_downtime
    >>> ax = plot_downtime(analyze_log("downtime.csv"))
    >>> ax.get_title()
    'Downtime by cause'
    """
    field = ranking_field(_observed(result).log)
    figure, xlabel = _PARETO_LABELS[field]
    names, values = result.cause_columns["cause"], result.cause_columns[field]
    ax = style.pareto(ax, list(names), list(values), xlabel=xlabel, others="other causes")
    ax.set_title(f"{figure} by cause")
    return ax


def plot_availability(result: Mtbf, ax: Axes | None = None) -> Axes:
    """Draw the share of its time that each asset loses to failures, the worst first.

    Parameters
    ----------
    result : Mtbf
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the result is of plain totals.

    Examples
    --------
    >>> from bbnrel.maintenance import analyze_log
    >>> from bbnrel.report import plot_availability
    >>> ax = plot_availability(analyze_log("downtime.csv"))
    >>> ax.get_title()
    'Time lost to failures'
    """
    if not _observed(result).log.has_downtime:
        raise InputError("The log has no downtime to draw", mend="Give one with ends or durations")
    ax, values = style.axes(ax), result.asset_columns
    available = np.nan_to_num(values["availability"], nan=1)
    worst = np.argsort(available, kind="stable")[:_MOST_ROWS]
    notes = [f"{show(1 - share, 'percent')} lost" for share in available[worst]]
    style.bars(ax, list(values["name"][worst]), (1 - available[worst]).tolist(), notes)
    style.ticks(ax.xaxis, "percent")
    xlabel = f"Share of operating time{_some(len(worst), len(available), 'worst')}"
    ax.set(title="Time lost to failures", xlabel=xlabel)
    return ax


def plot_failures(result: Mtbf, ax: Axes | None = None) -> Axes:
    """Draw each asset's running count of failures. A line that bends upwards is worsening.

    Parameters
    ----------
    result : Mtbf
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the result is of plain totals.

    Examples
    --------
    >>> from bbnrel.maintenance import analyze_log
    >>> from bbnrel.report import plot_failures
    >>> ax = plot_failures(analyze_log("downtime.csv"))
    >>> ax.get_title()
    'Failures over time'
    """
    observed, ax = _observed(result), style.axes(ax)
    log, stops = observed.log, observed.stops
    counts = np.bincount(stops.asset)
    most = np.argsort(-counts, kind="stable")[: min(_MOST_LINES, np.count_nonzero(counts))]
    for number, asset in enumerate(most):
        starts = stops.start[stops.asset == asset]
        drawn = thinned(len(starts))
        moments = (log.window[0], *starts[drawn], log.window[1])
        dates: Any = [log.moment(moment).replace(tzinfo=None) for moment in moments]
        name = style.label(log.assets[asset])
        ax.step(dates, [0, *(drawn + 1), len(starts)], where="post", label=name, **_series(number))
    ylabel = f"Failures so far{_some(len(most), int((counts > 0).sum()), 'worst')}"
    ax.set(title="Failures over time", ylabel=ylabel, ylim=(0, None))
    ax.locator_params(axis="y", integer=True)
    _dates(ax)
    _legend(ax)
    return ax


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
    planned = [(advice, advice.interval) for advice in result.advice if advice.interval]
    best = sorted(planned, key=lambda pair: -pair[0].yearly_saving)[:_MOST_LINES]
    reach = max((3 * interval for _, interval in best), default=1)
    ages, top = np.geomspace(reach / 1e4, reach, 600), 1.5
    ax.axhline(1, color=style.MUTED, linewidth=1, label="Run to failure")
    for number, (advice, interval) in enumerate(best):
        whole, look = advice.run_to_failure_cost_rate, _series(number)
        name = f"{style.label(advice.name)}: {show(interval)} h"
        ax.plot(ages, advice.item.cost_rate(ages) / whole, label=name, **look)
        ax.plot(interval, advice.cost_rate / whole, "o", color=look["color"])
        top = max(top, 1.1 * advice.cost_rate / whole)
    xlabel = f"Interval, running hours{_some(len(best), len(planned), 'largest savings')}"
    ax.set(title="Cost by replacement interval", xlabel=xlabel, xlim=(0, reach), ylim=(0, top))
    ax.set_ylabel("Cost per hour, as a share of running to failure")
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "percent")
    _legend(ax)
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
    names = list(dates)[:_MOST_ROWS]
    for row, name in enumerate(names):
        days = list(dates[name])
        ax.plot(days, [row] * len(days), "D", color=style.BLUE, markersize=5, clip_on=False)
    _rows(ax, names or [""])
    span = result.start - timedelta(days=result.days // 50), result.start + timedelta(result.days)
    ax.set(title="Job dates", xlim=span, xlabel=_some(len(names), len(dates), "first"))
    _dates(ax)
    return ax
