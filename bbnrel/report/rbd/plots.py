"""The drawing and the plots of a block diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.errors import wrong_type
from bbnrel.rbd.result import DiagramResult
from bbnrel.report.drawing import style
from bbnrel.report.formats import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _check(result: object) -> None:
    if not isinstance(result, DiagramResult):
        raise wrong_type("What is plotted", result, "the DiagramResult of bbnrel.rbd.analyze")


def plot_block_diagram(result: DiagramResult, ax: Axes | None = None) -> Axes:
    """Draw the diagram with each block's reliability; the bottleneck has a heavy outline.

    Parameters
    ----------
    result : DiagramResult
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel import rbd
    >>> from bbnrel.report import plot_block_diagram
    >>> ax = plot_block_diagram(rbd.analyze("pumps.yaml"))
    >>> any("pump" in text.get_text().lower() for text in ax.texts)
    True
    """
    from bbnrel.report.rbd.drawing import draw_diagram

    _check(result)
    return draw_diagram(result, style.axes(ax))


def plot_system_reliability(result: DiagramResult, ax: Axes | None = None) -> Axes:
    """Plot the system's reliability over time, with the mission time and the MTTF.

    Parameters
    ----------
    result : DiagramResult
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel import rbd
    >>> from bbnrel.report import plot_system_reliability
    >>> ax = plot_system_reliability(rbd.analyze("pumps.yaml"))
    >>> ax.get_ylabel()
    'Reliability'
    """
    _check(result)
    ax = style.axes(ax)
    curve = result.plotted_curve
    times = curve["time"]
    # Near 1, a reliability would be a flat line.
    if 0 < curve["unreliability"][-1] < 0.01:
        name, value, highest = "Unreliability", result.unreliability, None
    else:
        name, value, highest = "Reliability", result.reliability, 1.02
    ax.plot(times, curve[name.lower()], label=name)
    if result.time is not None and result.has_mission:
        label = f"At {show(result.time)}: {show(value, 'probability')}"
        ax.plot([result.time], [value], "o", color=style.ORANGE, label=label, clip_on=False)
    if result.mttf <= times[-1]:
        ax.axvline(
            result.mttf,
            color=style.MUTED,
            linestyle=":",
            label=f"MTTF without repair: {show(result.mttf)}",
        )
    ax.set_xlim(0, times[-1])
    ax.set_ylim(0, highest)
    ax.set_xlabel(style.label(f"Time ({result.diagram.time_unit})"))
    ax.set_ylabel(name)
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "number")
    ax.legend(frameon=False)
    return ax


def plot_bottlenecks(result: DiagramResult, ax: Axes | None = None) -> Axes:
    """Plot the share of the system's failures, downtime or lost output that each block decides.

    Parameters
    ----------
    result : DiagramResult
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel import rbd
    >>> from bbnrel.report import plot_bottlenecks
    >>> ax = plot_bottlenecks(rbd.analyze("pumps.yaml"))
    >>> ax.get_xlabel()
    'Criticality'
    """
    _check(result)
    blocks, by_downtime, shares, _, by_output = result.ranking
    names, xlabel = [block.name for block in blocks], "Criticality"
    if by_output:
        xlabel = "Lost output"
    elif by_downtime:
        xlabel = "Downtime"
    return style.pareto(ax, names, shares, kind="percent", xlabel=xlabel, cumulative=False)
