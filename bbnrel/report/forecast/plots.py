"""Plots of a forecast."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import wrong_type
from bbnrel.maintenance.forecast.result import Forecast, FromLives, FromLog
from bbnrel.report.drawing import style
from bbnrel.report.maintenance.axes import date_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ASSETS = 15


def plot_forecast(result: Forecast, ax: Axes | None = None) -> Axes:
    """Draw a log's failures with the back-test and the forecast, or those of lives as time passes.

    Parameters
    ----------
    result : Forecast
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel.maintenance import forecast_failures
    >>> from bbnrel.report import plot_forecast
    >>> plot_forecast(forecast_failures("downtime.csv", horizon=2190)).get_ylabel()
    'Failures per 2,190 h'
    """
    if not isinstance(result, Forecast):
        raise wrong_type("result", result, "a Forecast from forecast_failures")
    ax = style.axes(ax)
    if isinstance(result.basis, FromLog):
        _history(ax, result, result.basis)
    else:
        _growth(ax, result.basis)
    ax.set_ylim(bottom=0)
    style.ticks(ax.yaxis, "number")
    ax.legend(
        frameon=False, fontsize=style.FONT_SIZE, loc="upper center", bbox_to_anchor=(0.5, -0.14),
        ncols=4,
    )  # fmt: skip
    return ax


def _history(ax: Axes, result: Forecast, basis: FromLog) -> None:
    """Past counts are scaled to the length of the horizon, so that heights can be compared."""
    from matplotlib.dates import date2num

    moments = [*basis.history["since"], basis.observed.until, basis.until]
    days = date2num([moment.replace(tzinfo=None) for moment in moments])  # type: ignore[no-untyped-call]
    edges, width = days[:-1], days[1] - days[0]
    scale = result.horizon / basis.period_hours
    middles = edges[:-1] + width / 2
    past = basis.history["failures"] * scale
    ax.bar(middles, past, 0.9 * width, color=style.GREY, label="Failures in the log")
    if result.backtest and result.backtest.forecasts:
        tested = result.backtest.period_columns
        at, lower, upper = middles[tested["part"]], tested["lower"] * scale, tested["upper"] * scale
        ax.vlines(at, lower, upper, color=style.BLUE, linewidth=1.5)
        ax.plot(at, tested["expected"] * scale, "o", color=style.BLUE, label="Back-test")
    expected, (fewest, most) = result.total
    # A very short horizon would be too thin to see.
    ahead = [days[-2], max(days[-1], days[-2] + width / 4)]
    ax.fill_between(ahead, fewest, most, color=style.PALE_ORANGE, label="90% bounds")
    ax.plot(ahead, [expected] * 2, color=style.ORANGE, linewidth=2.5, label="Forecast")
    date_axis(ax)
    ax.set_ylabel(f"Failures per {result.horizon:,.10g} h")
    ax.set_title("Failures so far, and the forecast")


def _growth(ax: Axes, basis: FromLives) -> None:
    ahead, expected, lower, upper = (np.append(0, values) for values in basis.curve.values())
    ax.fill_between(ahead, lower, upper, color=style.PALE_ORANGE, label="90% bounds")
    ax.plot(ahead, expected, color=style.ORANGE, linewidth=2, label="Expected")
    style.ticks(ax.xaxis, "number")
    ax.set_xlim(0, ahead[-1])
    ax.set_xlabel("Hours from now")
    if basis.unit_hours is None:
        ax.set_xlabel(f"From now: {style.label(basis.time_label, 60)}")
    ax.set_ylabel("Failures")
    ax.set_title("Failures among the units still running")


def draw_assets(result: Forecast, ax: Axes | None = None) -> Axes:
    """Draw the forecasts of a log's assets, the most failures first."""
    ax, lines = style.axes(ax), result.asset_columns
    names, expected, lower, upper = (
        lines[name][:_MOST_ASSETS] for name in ("name", "expected", "lower", "upper")
    )
    rows = range(len(names))
    ax.hlines(rows, lower, upper, color=style.GREY, linewidth=5)
    ax.plot(expected, rows, "o", color=style.ORANGE, clip_on=False)
    style.resize(ax, height=1.6 + 0.3 * max(len(names), 2))
    ax.set_yticks(rows, [style.label(name, 40) for name in names])
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.set_xlim(left=0)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    style.ticks(ax.xaxis, "number")
    xlabel = f"Failures in {result.horizon:,.10g} h, with 90% bounds"
    if len(names) < len(lines["name"]):
        xlabel += f" (the first {len(names)} of {len(lines['name']):,} assets)"
    ax.set_xlabel(xlabel)
    ax.set_title("Forecast by asset")
    return ax
