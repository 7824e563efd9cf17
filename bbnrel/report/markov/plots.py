"""The state diagram and the curves of a Markov model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from bbnrel.report.drawing import style
from bbnrel.report.formats import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.markov.analysis import MarkovResult, Moment

_DRAWN_CURVES = 8
# A second set of curves is quick for a chain of this size, however long its life.
_SMALL_CHAIN = 200


def plot_state_diagram(result: MarkovResult, ax: Axes | None = None) -> Axes:
    """Draw the states with their long-run probabilities, and the rates between them."""
    from bbnrel.report.markov.drawing import draw_states

    return draw_states(result, style.axes(ax))


def availability_name(result: MarkovResult) -> str:
    """Which of the two is plotted: near 1, what availability leaves is easier to read."""
    small = result.unavailability < 0.01 or result.pfd_avg is not None
    return "Unavailability" if small else "Availability"


def plot_markov_availability(
    result: MarkovResult, ax: Axes | None = None, *, until: float | None = None
) -> Axes:
    """Plot availability, or unavailability if that is small, with its mean and its limit."""
    moments, key = _curve(result, until), availability_name(result).lower()
    ax = _over_time(ax, result, moments, key.capitalize())
    times = [moment.time for moment in moments]
    ax.plot(times, [getattr(moment, key) for moment in moments], label="At each time")
    ax.plot(
        times, [getattr(moment, f"mean_{key}") for moment in moments], "--", label="Mean so far"
    )
    limit = getattr(result, key)
    name = "Long run" if result.pfd_avg is None else "PFDavg"
    ax.axhline(
        limit, color=style.MUTED, linestyle=":", label=f"{name}: {show(limit, 'probability')}"
    )
    if key == "unavailability":
        ax.set_ylim(bottom=0)
    return _with_legend(ax)


def plot_markov_reliability(
    result: MarkovResult, ax: Axes | None = None, *, until: float | None = None
) -> Axes:
    """Plot the chance that the system has not yet failed, by default over three mean lives."""
    size = len(result.model.up) + len(result.model.down)
    if until is None and size <= _SMALL_CHAIN and 0 < result.mttf < math.inf:
        until = min(3 * result.mttf, 1e30)
    moments = _curve(result, until)
    ax = _over_time(ax, result, moments, "Reliability")
    ax.plot([m.time for m in moments], [m.reliability for m in moments], label="Reliability")
    if result.mttf <= moments[-1].time:
        ax.axvline(
            result.mttf, color=style.MUTED, linestyle=":", label=f"MTTF: {show(result.mttf)}"
        )
    ax.set_ylim(0, 1.02)
    return _with_legend(ax)


def plot_state_probabilities(
    result: MarkovResult, ax: Axes | None = None, *, until: float | None = None
) -> Axes:
    """Plot the probabilities of the likeliest states, on a log scale if they lie far apart."""
    import numpy as np

    moments = _curve(result, until)
    names = [*result.model.up, *result.model.down]
    chances = np.array([moment.probabilities for moment in moments])
    peaks = chances.max(axis=0)
    drawn = [s for s in sorted(np.argsort(-chances.mean(axis=0))[:_DRAWN_CURVES]) if peaks[s] > 0]
    rest = f" ({len(drawn)} of {len(names):,} states)" if len(names) > _DRAWN_CURVES else ""
    ax = _over_time(ax, result, moments, f"Probability{rest}")
    for state, dashes in zip(drawn, cycle(style.DASHES)):
        label = style.label(names[state], 24)
        ax.plot([moment.time for moment in moments], chances[:, state], dashes, label=label)
    if peaks[drawn].min() < 0.02:
        ax.set_yscale("log", nonpositive="mask")
        ax.set_ylim(peaks[drawn].min() / 100, 2)
    return _with_legend(ax)


def _curve(result: MarkovResult, until: float | None) -> list[Moment]:
    from bbnrel.markov.analysis import curve

    return curve(result, until)


def _over_time(
    ax: Axes | None, result: MarkovResult, moments: Sequence[Moment], ylabel: str
) -> Axes:
    ax = style.axes(ax)
    ax.set_xlabel(style.label(f"Time ({result.model.time_unit})"))
    ax.set_ylabel(ylabel)
    ax.set_xlim(0, moments[-1].time)
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "number")
    return ax


def _with_legend(ax: Axes) -> Axes:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    return ax
