"""Plots of downtime logs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import InputError, wrong_type
from bbnrel.maintenance.figures import ranking_field
from bbnrel.maintenance.mtbf import Mtbf, Observed
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.report.life.plots import thinned
from bbnrel.report.maintenance.axes import (
    MOST_LINES,
    MOST_ROWS,
    date_axis,
    series_look,
    side_legend,
    some_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
    worst = np.argsort(available, kind="stable")[:MOST_ROWS]
    notes = [f"{show(1 - share, 'percent')} lost" for share in available[worst]]
    style.bars(ax, list(values["name"][worst]), (1 - available[worst]).tolist(), notes)
    style.ticks(ax.xaxis, "percent")
    xlabel = f"Share of operating time{some_of(len(worst), len(available), 'worst')}"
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
    most = np.argsort(-counts, kind="stable")[: min(MOST_LINES, np.count_nonzero(counts))]
    for number, asset in enumerate(most):
        starts = stops.start[stops.asset == asset]
        drawn = thinned(len(starts))
        moments = (log.window[0], *starts[drawn], log.window[1])
        dates: Any = [log.moment(moment).replace(tzinfo=None) for moment in moments]
        name = style.label(log.assets[asset])
        ax.step(
            dates, [0, *(drawn + 1), len(starts)], where="post", label=name, **series_look(number)
        )
    ylabel = f"Failures so far{some_of(len(most), int((counts > 0).sum()), 'worst')}"
    ax.set(title="Failures over time", ylabel=ylabel, ylim=(0, None))
    ax.locator_params(axis="y", integer=True)
    date_axis(ax)
    side_legend(ax)
    return ax
