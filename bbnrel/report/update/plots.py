"""The plot of `bbnrel update`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.convert.updated import OccurrenceUpdate
from bbnrel.errors import wrong_type
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 20


def plot_update(result: OccurrenceUpdate, ax: Axes | None = None) -> Axes:
    """Draw each row's rate as rated and as updated, with the bounds of the latter.

    Parameters
    ----------
    result : OccurrenceUpdate
        What `update_occurrence` gave. Its 20 largest changes are drawn.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    TypeError
        `result` is no `OccurrenceUpdate`.

    Examples
    --------
    >>> from bbnrel.convert import update_occurrence
    >>> from bbnrel.report import plot_update
    >>> plot_update(update_occurrence("fmea.csv", "counts.csv")).get_xlabel()
    'Chance per unit'
    """
    if not isinstance(result, OccurrenceUpdate):
        raise wrong_type("result", result, "an OccurrenceUpdate, as update_occurrence gives")
    ax = style.axes(ax)
    changes = result.changes[:_MOST_ROWS]
    lines = range(len(changes))
    lower = [change.rate_lower for change in changes]
    upper = [change.rate_upper for change in changes]
    ax.hlines(lines, lower, upper, style.BLUE, label=f"{result.confidence * 100:g}% bounds")
    rated = [change.rate_before for change in changes]
    ax.plot(rated, lines, "s", color=style.ORANGE, fillstyle="none", label="As rated")
    ax.plot([change.rate for change in changes], lines, "o", color=style.BLUE, label="Updated")

    style.resize(ax, height=1.6 + 0.3 * max(len(changes), 2))
    ax.set_yticks(lines, [style.label(f"{change.row} {change.cause}", 40) for change in changes])
    ax.set_ylim(len(changes) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)
    xlabel = "Chance per unit"
    if len(changes) < len(result.changes):
        xlabel += f" (the {len(changes)} largest changes of {len(result.changes):,})"
    ax.set(title="Rated and updated rates", xscale="log", xlabel=xlabel)
    style.ticks(ax.xaxis, "ppm")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.legend(frameon=False, fontsize=style.FONT_SIZE, loc="upper left", bbox_to_anchor=(1, 1))
    return ax
