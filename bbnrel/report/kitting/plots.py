"""The criticality of kitted parts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.ratings.kits.result import Kitting

_COLOURS = {"critical": style.ORANGE, "needs attention": style.BLUE}


def plot_kitting(result: Kitting, ax: Axes | None = None, *, limit: int = 20) -> Axes:
    """Draw the PCN of the `limit` most critical parts, each with its class."""
    ax = style.axes(ax)
    parts = sorted(result._assessments, key=lambda part: -part.pcn)[:limit]
    style.bars(
        ax,
        [part.name for part in parts],
        [part.pcn for part in parts],
        [f"{part.pcn:g}, {part.criticality}" for part in parts],
        [_COLOURS.get(part.criticality, style.GREY) for part in parts],
    )
    total = len(result._assessments)
    shown = f", for the highest {limit} of {total:,} parts" if total > limit else ""
    ax.set_xlabel(f"PCN = (S + O) × D{shown}")
    return ax
