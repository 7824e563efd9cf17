"""Pictures of a network's numbers: which of them matter, and what learning did to them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from bbnrel.bbn.learning.result import Learning
from bbnrel.bbn.questions.sensitivity import Sensitivity
from bbnrel.errors import wrong_type
from bbnrel.report.drawing import style
from bbnrel.results.columns import take

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A change between smaller probabilities cannot be seen on a linear axis.
_RARE = 0.01


def plot_sensitivity(result: Sensitivity, ax: Axes | None = None, *, limit: int = 12) -> Axes:
    """Draw a tornado chart: the posterior when each number is 10% lower, and 10% higher.

    Parameters
    ----------
    result : Sensitivity
        What `Network.sensitivity` returns.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    limit : int, default 12
        The most numbers.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import bbn, report
    >>> ax = report.plot_sensitivity(bbn.read_network("coolant.yaml").sensitivity("scrap"))
    """
    if not isinstance(result, Sensitivity):
        raise wrong_type("The result to draw", result, "a Sensitivity")
    numbers, base = take(result.influential, slice(limit)), result.probability
    rows = range(len(numbers["number"]))
    ax = style.axes(ax)
    style.resize(ax, height=1.5 + 0.4 * max(len(rows), 2))
    for side, colour, hatch in (("lower", style.BLUE, ""), ("higher", style.ORANGE, "//")):
        ax.barh(
            rows, numbers[f"if_{side}"] - base, 0.66, base, color=colour, hatch=hatch,
            edgecolor="white", linewidth=0, label=f"The number is {side}",
        )  # fmt: skip
    ax.axvline(base, color=style.INK, linewidth=1)
    ax.set_yticks(rows, [style.label(name, 46, 2) for name in numbers["number"]])
    ax.use_sticky_edges = False
    ax.margins(x=0.05)
    ax.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    ax.locator_params(axis="x", nbins=5)
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.set_xlabel(style.label(result.question, 56, 2))
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    return ax


def plot_learning(result: Learning, ax: Axes | None = None, *, limit: int = 12) -> Axes:
    """Draw the best supported changes: each number before, and after with its 90% bounds.

    Parameters
    ----------
    result : Learning
        What `Network.learn` returns.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    limit : int, default 12
        The most numbers.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import bbn, report
    >>> ax = report.plot_learning(bbn.read_network("coolant.yaml").learn("shifts.csv"))
    """
    if not isinstance(result, Learning):
        raise wrong_type("The result to draw", result, "a Learning")
    numbers = take(result.changes, slice(limit))
    rows = range(len(numbers["number"]))
    ax = style.axes(ax)
    style.resize(ax, height=1.5 + 0.4 * max(len(rows), 2))
    ax.hlines(rows, numbers["lower"], numbers["upper"], color=style.BLUE, label="90% bounds")
    ax.plot(numbers["before"], rows, "D", color=style.ORANGE, label="Before", clip_on=False)
    ax.plot(numbers["after"], rows, "o", color=style.BLUE, label="After", clip_on=False)
    ax.set_yticks(rows, [style.label(name, 46, 2) for name in numbers["number"]])
    ax.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    values = sorted(value for value in (*numbers["before"], *numbers["after"]) if value > 0)
    leading = zip(numbers["before"][:3], numbers["after"][:3], strict=True)
    if values and any(max(pair) < _RARE for pair in leading):
        # Linear below the least value, so that a 0 still has its place.
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(max(values[0], 1e-9))))
    ax.set_xlim(0, min(ax.get_xlim()[1], 1))
    ax.tick_params(axis="y", length=0)
    ax.set_xlabel("Probability")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    return ax
