"""The drawing and the plots of a block diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.report.drawing import style
from bbnrel.report.formats import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.rbd.analysis import DiagramResult


def plot_block_diagram(result: DiagramResult, ax: Axes | None = None) -> Axes:
    """Draw the diagram with each block's reliability; the bottleneck has a heavy outline."""
    from bbnrel.report.rbd.drawing import draw_diagram

    return draw_diagram(result, style.axes(ax))


def plot_system_reliability(result: DiagramResult, ax: Axes | None = None) -> Axes:
    """Plot the system's reliability over time, with the mission time and the MTTF."""
    from bbnrel.rbd.analysis import curve

    ax = style.axes(ax)
    times, unreliability, reliability = curve(result)
    small = 0 < unreliability[-1] < 0.01
    name = "Unreliability" if small else "Reliability"
    ax.plot(times, unreliability if small else reliability, label=name)
    if result.time is not None:
        value = result.unreliability if small else result.reliability
        label = f"At {show(result.time)}: {show(value, 'probability')}"
        ax.plot([result.time], [value], "o", color=style.ORANGE, label=label, clip_on=False)
    if result.mttf <= times[-1]:
        ax.axvline(
            result.mttf, color=style.MUTED, linestyle=":", label=f"MTTF: {show(result.mttf)}"
        )
    ax.set_xlim(0, times[-1])
    ax.set_ylim(0, None if small else 1.02)
    ax.set_xlabel(style.label(f"Time ({result.diagram.time_unit})"))
    ax.set_ylabel(name)
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "number")
    ax.legend(frameon=False)
    return ax


def plot_bottlenecks(result: DiagramResult, ax: Axes | None = None) -> Axes:
    """Plot the share of the system's failures, or of its downtime, that each block decides."""
    from bbnrel.rbd.analysis import details

    blocks, by_downtime, shares, _ = details(result).ranking
    names, xlabel = [block.name for block in blocks], "Downtime" if by_downtime else "Criticality"
    return style.pareto(ax, names, shares, kind="percent", xlabel=xlabel, cumulative=False)
