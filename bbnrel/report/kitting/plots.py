"""The criticality of kitted parts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.errors import wrong_type
from bbnrel.ratings.kits.result import Kitting
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_COLOURS = {"critical": style.ORANGE, "needs attention": style.BLUE}


def plot_kitting(result: Kitting, ax: Axes | None = None, *, limit: int = 20) -> Axes:
    """Draw the PCN of the `limit` most critical parts, each with its class.

    Parameters
    ----------
    result : Kitting
        What `kitting` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 20
        The most parts to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from bbnrel.ratings import kitting
    >>> from bbnrel.report import plot_kitting
    >>> plot_kitting(kitting("parts.csv")).get_xlabel()
    'PCN = (S + O) × D'
    """
    if not isinstance(result, Kitting):
        raise wrong_type("result", result, "the Kitting that kitting() returns")
    ax = style.axes(ax)
    parts = result.by_pcn[:limit]
    style.bars(
        ax,
        [part.name for part in parts],
        [part.pcn for part in parts],
        [f"{part.pcn:g}, {part.criticality}" for part in parts],
        [_COLOURS.get(part.criticality, style.GREY) for part in parts],
    )
    total = len(result.assessments)
    label = "PCN = (S + O) × D"
    if total > limit:
        label += f", for the highest {limit} of {total:,} parts"
    ax.set_xlabel(label)
    return ax
