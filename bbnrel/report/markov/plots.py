"""The state diagram and the curves of a Markov model."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import wrong_type
from bbnrel.markov.analysis import analyze
from bbnrel.markov.model import MarkovModel
from bbnrel.markov.moments import Moment
from bbnrel.markov.result import MarkovResult
from bbnrel.report.drawing import style
from bbnrel.report.formats import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DRAWN_CURVES = 8


def plot_state_diagram(result: MarkovResult | MarkovModel, ax: Axes | None = None) -> Axes:
    """Draw the states with their long-run probabilities, and the rates between them.

    Parameters
    ----------
    result : MarkovResult or MarkovModel
        A model is solved first.
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import markov, report
    >>> ax = report.plot_state_diagram(markov.analyze("compressor.yaml"))
    """
    result = _solved(result)
    from bbnrel.report.markov.drawing import draw_states

    return draw_states(result, style.axes(ax))


def availability_name(result: MarkovResult) -> str:
    """Which of the two is plotted: near 1, what availability leaves is easier to read."""
    if result.unavailability < 0.01 or result.pfd_avg is not None:
        return "Unavailability"
    return "Availability"


def plot_markov_availability(
    result: MarkovResult | MarkovModel, ax: Axes | None = None, *, until: float | None = None
) -> Axes:
    """Plot availability, or unavailability if that is small, with its mean and its limit.

    Parameters
    ----------
    result : MarkovResult or MarkovModel
        A model is solved first.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    until : float, optional
        The last time. By default, that of `MarkovResult.curves`.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import markov, report
    >>> ax = report.plot_markov_availability(markov.analyze("compressor.yaml"))
    """
    result = _solved(result)
    moments, key = result.curve_moments(until), availability_name(result).lower()
    ax = _over_time(ax, result, moments, key.capitalize())
    times = [moment.time for moment in moments]
    ax.plot(times, [getattr(moment, key) for moment in moments], label="At each time")
    ax.plot(
        times, [getattr(moment, f"mean_{key}") for moment in moments], "--", label="Mean so far"
    )
    limit = getattr(result, key)
    name = "Long run"
    if result.pfd_avg is not None:
        name = "PFDavg"
    ax.axhline(
        limit, color=style.MUTED, linestyle=":", label=f"{name}: {show(limit, 'probability')}"
    )
    if key == "unavailability":
        ax.set_ylim(bottom=0)
    return _with_legend(ax)


def plot_markov_reliability(
    result: MarkovResult | MarkovModel, ax: Axes | None = None, *, until: float | None = None
) -> Axes:
    """Plot the chance that the system has not yet failed.

    Parameters
    ----------
    result : MarkovResult or MarkovModel
        A model is solved first.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    until : float, optional
        The last time. By default, three mean lives.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import markov, report
    >>> ax = report.plot_markov_reliability(markov.analyze("compressor.yaml"))
    """
    result = _solved(result)
    moments = result.life_moments(until)
    ax = _over_time(ax, result, moments, "Reliability")
    ax.plot([m.time for m in moments], [m.reliability for m in moments], label="Reliability")
    if result.mttf <= moments[-1].time:
        ax.axvline(
            result.mttf, color=style.MUTED, linestyle=":", label=f"MTTF: {show(result.mttf)}"
        )
    ax.set_ylim(0, 1.02)
    return _with_legend(ax)


def plot_state_probabilities(
    result: MarkovResult | MarkovModel, ax: Axes | None = None, *, until: float | None = None
) -> Axes:
    """Plot the probabilities of the likeliest states, on a log scale if they lie far apart.

    Parameters
    ----------
    result : MarkovResult or MarkovModel
        A model is solved first.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    until : float, optional
        The last time. By default, that of `MarkovResult.curves`.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import markov, report
    >>> ax = report.plot_state_probabilities(markov.analyze("compressor.yaml"))
    """
    result = _solved(result)
    moments = result.curve_moments(until)
    names = result.model.state_names
    chances = np.array([moment.probabilities for moment in moments])
    peaks = chances.max(axis=0)
    likeliest = np.argsort(-chances.mean(axis=0))[:_DRAWN_CURVES]
    drawn = [state for state in sorted(likeliest) if peaks[state] > 0]
    ylabel = "Probability"
    if len(names) > _DRAWN_CURVES:
        ylabel += f" ({len(drawn)} of {len(names):,} states)"
    ax = _over_time(ax, result, moments, ylabel)
    for state, dashes in zip(drawn, cycle(style.DASHES)):
        label = style.label(names[state], 24)
        ax.plot([moment.time for moment in moments], chances[:, state], dashes, label=label)
    if peaks[drawn].min() < 0.02:
        ax.set_yscale("log", nonpositive="mask")
        ax.set_ylim(peaks[drawn].min() / 100, 2)
    return _with_legend(ax)


def _solved(result: MarkovResult | MarkovModel) -> MarkovResult:
    if isinstance(result, MarkovModel):
        return analyze(result)
    if not isinstance(result, MarkovResult):
        raise wrong_type("The result to plot", result, "a MarkovResult or a MarkovModel")
    return result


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
