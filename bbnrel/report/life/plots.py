"""Plots of life data."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

    from bbnrel.life.analysis import Life
    from bbnrel.life.lifetimes import Floats
    from bbnrel.life.models import Weibull

MOST_POINTS = 1500

_STYLES = {
    "Weibull": (style.BLUE, "-"),
    "Lognormal": (style.ORANGE, "--"),
    "Exponential": (style.GREEN, ":"),
}
_SHARES = np.array(
    [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 0.999]
)


def thinned(size: int) -> np.ndarray:
    """The indices of few enough points to draw, with the sparse early ones all kept."""
    if size <= MOST_POINTS:
        return np.arange(size)
    spreads = np.geomspace(1, size, MOST_POINTS // 2), np.linspace(1, size, MOST_POINTS // 2)
    return np.asarray(np.unique(np.round(np.concatenate(spreads)).astype(int)) - 1)


def log_ticks(axis: Axis, low: float, high: float) -> None:
    """Put plain numbers on a logarithmic axis, however short or long it is."""
    from matplotlib.ticker import LogLocator, NullFormatter

    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < low * 300 else (1,)))
    axis.set_minor_formatter(NullFormatter())
    style.ticks(axis, "number")


def _weibull(result: Life) -> Weibull:
    if result.weibull is None:
        raise InputError(f"There is no fit to draw: {result.no_estimate}")
    return result.weibull


def _finish(ax: Axes, result: Life, title: str, ylabel: str) -> Axes:
    ax.set(title=title, xlabel=style.label(result._unit, 60), ylabel=ylabel)
    ax.legend(frameon=False, fontsize=style.FONT_SIZE)
    return ax


def _paper(share: Floats) -> Floats:
    """The scale on which a Weibull distribution is a straight line."""
    return np.log(-np.log1p(-np.clip(share, 1e-300, 1 - 1e-16)))


def plot_weibull(result: Life, ax: Axes | None = None) -> Axes:
    """Draw the failures on Weibull paper, with each fit and the Weibull fit's bounds."""
    weibull, ax = _weibull(result), style.axes(ax)
    kept = thinned(len(result._survival.time))
    times, heights = result._survival.time[kept], _paper(result._survival.positions[kept])
    margin = (result._data.time.max() / times[0]) ** 0.12
    ages = np.geomspace(times[0] / margin, result._data.time.max() * margin, 200)
    lower, upper = map(_paper, weibull.unreliability_bounds(ages))
    band = f"Weibull, {result.confidence * 100:g}% bounds"
    ax.fill_between(ages, lower, upper, color=style.PALE_BLUE, label=band)
    for fit in result.fits:
        colour, dash = _STYLES[fit.name]
        ax.plot(ages, _paper(fit.unreliability(ages)), dash, color=colour, label=fit.name)
    ax.plot(times, heights, "o", color=style.INK, markersize=3.5, label="Failures")
    bottom, top = heights[0] - 1, min(heights[-1] + 1, max(heights[-1] + 0.1, 2))
    shares = _SHARES if top - bottom < 10 else _SHARES[[0, 1, 2, 3, 4, 5, 6, 9, 11, 13]]
    ax.set_yticks(_paper(shares), [f"{share * 100:g}%" for share in shares])
    ax.set(xscale="log", xlim=(ages[0], ages[-1]), ylim=(bottom, top))
    log_ticks(ax.xaxis, ages[0], ages[-1])
    return _finish(ax, result, "Weibull probability plot", "Share failed")


def plot_hazard(result: Life, ax: Axes | None = None) -> Axes:
    """Draw each fit's failure rate by age: the part of the bathtub curve that the data covers."""
    _weibull(result)
    ax, last = style.axes(ax), result._data.time.max()
    ages = np.linspace(last / 100, last, 200)
    for fit in result.fits:
        colour, dash = _STYLES[fit.name]
        ax.plot(ages, fit.hazard(ages), dash, color=colour, label=fit.name)
    ax.set(xlim=(0, last), ylim=(0, None))
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "number")
    return _finish(ax, result, "Failure rate by age", "Failures per unit of time")


def plot_survival(result: Life, ax: Axes | None = None) -> Axes:
    """Draw the Kaplan-Meier estimate with its bounds, and the Weibull fit where there is one."""
    ax, curve, last = style.axes(ax), result._survival, result._data.time.max()
    kept = thinned(len(curve.time))
    times = np.concatenate(([0], curve.time[kept], [last]))
    estimate, lower, upper = (
        np.pad(np.concatenate(([1], values[kept])), (0, 1), "edge")
        for values in (curve.reliability, curve.lower, curve.upper)
    )
    band = f"{result.confidence * 100:g}% bounds"
    ax.fill_between(times, lower, upper, step="post", color=style.GRID, label=band)
    ax.step(times, estimate, where="post", color=style.INK, label="Kaplan-Meier")
    if result.weibull:
        ages = np.linspace(0, last, 200)
        ax.plot(ages, result.weibull.reliability(ages), "--", color=style.BLUE, label="Weibull")
    ax.set_xlim(0, last * 1.01)
    ax.set_ylim(max(ax.get_ylim()[0], 0), None)
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "percent")
    return _finish(ax, result, "Share still working", "Reliability")


def plot_growth(result: Life, ax: Axes | None = None) -> Axes:
    """Draw the mean number of failures per repaired asset by age, with the Crow-AMSAA fit."""
    if result.repairable is None:
        raise InputError("This plot is for repaired assets", mend="Give repairable=True")
    ax, past, growth = style.axes(ax), result.repairable._histories, result.repairable.crow_amsaa
    ages, failures = past.mean_cumulative()
    kept = thinned(len(ages))
    steps = np.append(0, ages[kept]), np.append(0, failures[kept])
    ax.step(*steps, where="post", color=style.INK, label="Observed")
    grid = np.linspace(0, past.end.max(), 200)
    if growth:
        name = f"Crow-AMSAA, beta {growth.beta:.3g}"
        ax.plot(grid, growth.failures(grid), "--", color=style.BLUE, label=name)
    ax.plot(grid, grid * past.failures / past.end.sum(), ":", color=style.GREEN, label="No trend")
    ax.set(xlim=(0, grid[-1]), ylim=(0, None))
    style.ticks(ax.xaxis, "number")
    return _finish(ax, result, "Failures per asset, by age", "Failures per asset")
