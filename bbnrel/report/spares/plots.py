"""Plots of a stock of spare parts."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from bbnrel.errors import wrong_type
from bbnrel.maintenance.spares.plan import Spares
from bbnrel.report.drawing import style
from bbnrel.report.formats import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_spares(result: Spares, ax: Axes | None = None) -> Axes:
    """Draw what a larger or smaller stock gives: backorders for a budget, else the fill rate.

    Parameters
    ----------
    result : Spares
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel.maintenance import plan_spares
    >>> from bbnrel.report import plot_spares
    >>> plot_spares(plan_spares("spares.csv", budget=8000)).get_ylabel()
    'Backorders: demands waiting, on average'
    """
    if not isinstance(result, Spares):
        raise wrong_type("result", result, "the Spares from plan_spares")
    ax, curve = style.axes(ax), result.curve_columns
    across, x, xlabel = curve["cost"], result.cost, "Value of the stock"
    if math.isnan(result.cost):
        across, x, xlabel = curve["units"], result.units, "Units in stock"
    if result.budget is None:
        up, y, offset = curve["fill_rate"], result.fill_rate, (8, -16)
        ax.set_ylabel("Fill rate: demands filled from the shelf")
        style.ticks(ax.yaxis, "percent")
    else:
        up, y, offset = curve["backorders"], result.backorders, (8, 8)
        ax.set_ylabel("Backorders: demands waiting, on average")
        style.ticks(ax.yaxis, "number")
    ax.plot(across, up, color=style.BLUE, marker="o", markersize=3)
    ax.plot([x], [y], color=style.ORANGE, marker="D", markersize=8, clip_on=False)
    ax.annotate(
        f"This stock fills {show(result.fill_rate, 'percent')}", (x, y), offset,
        textcoords="offset points", fontsize=style.FONT_SIZE, color=style.INK,
    )  # fmt: skip
    if result.budget is not None:
        ax.set_ylim(bottom=0)
    style.ticks(ax.xaxis, "number")
    ax.locator_params(axis="x", nbins=6)
    ax.set_xlabel(xlabel)
    ax.set_title("What more stock buys")
    return ax


def draw_backorders(result: Spares, ax: Axes | None = None) -> Axes:
    """Draw the parts that are waited for most."""
    names, backorders = result.part_columns["name"], result.part_columns["backorders"]
    xlabel = "Demands waiting, on average"
    ax = style.pareto(
        ax, list(names), list(backorders.round(3)), xlabel=xlabel, others="other parts"
    )
    ax.set_title("Backorders by part")
    return ax
