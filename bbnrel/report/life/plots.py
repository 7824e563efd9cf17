"""Plots of life data."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputError, wrong_type
from bbnrel.life.distribution import Fit
from bbnrel.life.models import Weibull
from bbnrel.life.result import Life
from bbnrel.options import option
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

    from bbnrel.life.lifetimes import Floats, Lifetimes
    from bbnrel.life.survival import Survival

MOST_POINTS = 1500
_MOST_GROUPS = 6
_MARKERS = "os^Dv<"

_STYLES = {
    "Weibull": (style.BLUE, "-"),
    "Lognormal": (style.ORANGE, "--"),
    "Exponential": (style.GREEN, ":"),
}
_SHARES = np.array(
    [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 0.999]
)
_MINOR_SHARES = 0.02, 0.05, 0.2, 0.9


def thinned(size: int) -> np.ndarray:
    """The indices of few enough points to draw, with the sparse early ones all kept."""
    if size <= MOST_POINTS:
        return np.arange(size)
    spreads = np.geomspace(1, size, MOST_POINTS // 2), np.linspace(1, size, MOST_POINTS // 2)
    return np.asarray(np.unique(np.round(np.concatenate(spreads)).astype(int)) - 1)


def estimator(sample: Lifetimes) -> str:
    if sample.last_good is None:
        return "Kaplan-Meier"
    return "Turnbull"


def log_ticks(axis: Axis, low: float, high: float) -> None:
    """Put plain numbers on a logarithmic axis, however short or long it is."""
    from matplotlib.ticker import LogLocator, NullFormatter

    multiples = [1.0]
    if high < low * 300:
        multiples = [1, 2, 5]
    axis.set_major_locator(LogLocator(subs=multiples))
    axis.set_minor_formatter(NullFormatter())
    style.ticks(axis, "number")


class _Subject(NamedTuple):
    """What the plots need of a whole result, or of a Weibull fit alone."""

    weibull: Weibull | None
    fits: list[Fit]
    survival: Survival
    sample: Lifetimes
    confidence: float
    time_label: str = "Time"
    no_estimate: str = ""

    def required_weibull(self) -> Weibull:
        if self.weibull is None:
            raise InputError(f"There is no fit to draw: {self.no_estimate}")
        return self.weibull


def _subject(result: Life | Weibull) -> _Subject:
    if isinstance(result, Weibull):
        return _Subject(result, [result], result.survival, result.sample, result.confidence)
    if not isinstance(result, Life):
        raise wrong_type("result", result, "a Life from analyze_life, or a Weibull")
    return _Subject(
        result.weibull,
        result.fits,
        result.survival,
        result.sample,
        result.confidence,
        result.time_label,
        result.no_estimate,
    )


def _finish(ax: Axes, title: str, xlabel: str, ylabel: str) -> Axes:
    ax.set(title=title, xlabel=style.label(xlabel, 60), ylabel=ylabel)
    ax.legend(frameon=False, fontsize=style.FONT_SIZE)
    return ax


def _paper(share: Floats) -> Floats:
    """The scale on which a Weibull distribution is a straight line."""
    return np.log(-np.log1p(-np.clip(share, 1e-300, 1 - 1e-16)))


def plot_weibull(result: Life | Weibull, ax: Axes | None = None) -> Axes:
    """Draw the failures on Weibull paper, with each fit and the Weibull fit's bounds.

    Parameters
    ----------
    result : Life or Weibull
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the data has no Weibull fit.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> from bbnrel.report import plot_weibull
    >>> ax = plot_weibull(analyze_life("bearings.csv").weibull)
    >>> ax.get_title()
    'Weibull probability plot'
    """
    life = _subject(result)
    weibull, ax = life.required_weibull(), style.axes(ax)
    times, heights = _points(life.sample, life.survival)
    margin = max((life.sample.longest / times[0]) ** 0.12, 1.1)
    ages = np.geomspace(times[0] / margin, life.sample.longest * margin, 200)
    lower, upper = map(_paper, weibull.unreliability_bounds(ages))
    band = f"Weibull, {life.confidence * 100:g}% bounds"
    ax.fill_between(ages, lower, upper, color=style.PALE_BLUE, label=band)
    for fit in life.fits:
        colour, dash = _STYLES[fit.name]
        ax.plot(ages, _paper(fit.unreliability(ages)), dash, color=colour, label=fit.name)
    ax.plot(times, heights, "o", color=style.INK, markersize=3.5, label="Failures")
    _paper_axes(ax, ages, heights)
    return _finish(ax, "Weibull probability plot", life.time_label, "Share failed")


def _points(sample: Lifetimes, survival: Survival) -> tuple[Floats, Floats]:
    """After an inspection the share failed is known, so its point is at the top of the step."""
    if not sample.failures:
        raise InputError("There are no failures to draw", mend="Draw the share still working")
    shares = survival.positions
    if sample.last_good is not None:
        shares = np.where(survival.reliability > 1e-5, 1 - survival.reliability, shares)
    drawn = thinned(len(survival.time))
    return survival.time[drawn], _paper(np.minimum(shares[drawn], 0.9999))


def _paper_axes(ax: Axes, ages: Floats, heights: Floats) -> None:
    bottom, top = heights.min() - 1, min(heights.max() + 1, max(heights.max() + 0.1, 2))
    shares = _SHARES
    if top - bottom >= 10:
        shares = np.setdiff1d(_SHARES, _MINOR_SHARES)
    ax.set_yticks(_paper(shares), [f"{share * 100:g}%" for share in shares])
    ax.set(xscale="log", xlim=(ages[0], ages[-1]), ylim=(bottom, top))
    log_ticks(ax.xaxis, ages[0], ages[-1])


def plot_groups(result: Life, ax: Axes | None = None) -> Axes:
    """Draw the groups with the most failures on one Weibull paper. A steeper line is more wear.

    Parameters
    ----------
    result : Life
        One that was fitted with `by`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If no group has a fit.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> from bbnrel.report import plot_groups
    >>> ax = plot_groups(analyze_life("seals.csv", by="Failure mode"))
    >>> ax.get_title()
    'Weibull probability plot, by group'
    """
    if not isinstance(result, Life):
        raise wrong_type("result", result, "a Life from analyze_life")
    fits = [(name, fit) for name, fit in result.group_fits.items() if fit and fit.sample.failures]
    if not fits:
        raise InputError("No group has a fit to draw", mend=f"Give {option('by', 'HEADER')}")
    ax = style.axes(ax)
    points = [_points(fit.sample, fit.survival) for _, fit in fits[:_MOST_GROUPS]]
    first, last = min(times[0] for times, _ in points), result.sample.longest
    margin = max((last / first) ** 0.08, 1.1)
    ages = np.geomspace(first / margin, last * margin, 200)
    for number, ((name, fit), (times, heights)) in enumerate(zip(fits, points, strict=False)):
        colour, label = style.PALETTE[number], f"{style.label(name)}: shape {fit.shape:.3g}"
        line = _paper(fit.unreliability(ages))
        ax.plot(ages, line, color=colour, linestyle=style.DASHES[number % 4], label=label)
        ax.plot(times, heights, _MARKERS[number], color=colour, markersize=3.5)
    _paper_axes(ax, ages, np.concatenate([heights for _, heights in points]))
    ylabel = "Share failed"
    if len(fits) > len(points):
        ylabel += f" (the {len(points)} largest of {len(fits):,} groups)"
    return _finish(ax, "Weibull probability plot, by group", result.time_label, ylabel)


def plot_hazard(result: Life | Weibull, ax: Axes | None = None) -> Axes:
    """Draw each fit's failure rate by age: the part of the bathtub curve that the data covers.

    Parameters
    ----------
    result : Life or Weibull
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the data has no Weibull fit.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> from bbnrel.report import plot_hazard
    >>> ax = plot_hazard(analyze_life("bearings.csv"))
    >>> ax.get_title()
    'Failure rate by age'
    """
    life = _subject(result)
    life.required_weibull()
    ax, last = style.axes(ax), life.sample.longest
    ages = np.linspace(last / 100, last, 200)
    for fit in life.fits:
        colour, dash = _STYLES[fit.name]
        ax.plot(ages, fit.hazard(ages), dash, color=colour, label=fit.name)
    ax.set(xlim=(0, last), ylim=(0, None))
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "number")
    return _finish(ax, "Failure rate by age", life.time_label, "Failures per unit of time")


def plot_survival(result: Life | Weibull, ax: Axes | None = None) -> Axes:
    """Draw the Kaplan-Meier estimate with its bounds, and the Weibull fit where there is one.

    Parameters
    ----------
    result : Life or Weibull
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> from bbnrel.report import plot_survival
    >>> ax = plot_survival(analyze_life("bearings.csv"))
    >>> ax.get_title()
    'Share still working'
    """
    life = _subject(result)
    ax, curve, last = style.axes(ax), life.survival, life.sample.longest
    drawn = thinned(len(curve.time))
    times = np.concatenate(([0], curve.time[drawn], [last]))
    estimate, lower, upper = (
        np.pad(np.concatenate(([1], values[drawn])), (0, 1), "edge")
        for values in (curve.reliability, curve.lower, curve.upper)
    )
    band = f"{life.confidence * 100:g}% bounds"
    if np.isfinite(curve.lower).any():
        ax.fill_between(times, lower, upper, step="post", color=style.GRID, label=band)
    ax.step(times, estimate, where="post", color=style.INK, label=estimator(life.sample))
    ages = np.linspace(0, last, 200)
    if life.weibull and not life.sample.failures:
        least = 1 - life.weibull.unreliability_bounds(ages)[1]
        name = f"At least, with {life.confidence * 100:g}% confidence"
        ax.plot(ages, least, "--", color=style.BLUE, label=name)
    elif life.weibull:
        ax.plot(ages, life.weibull.reliability(ages), "--", color=style.BLUE, label="Weibull")
    ax.set_xlim(0, last * 1.01)
    ax.set_ylim(max(ax.get_ylim()[0], 0), None)
    style.ticks(ax.xaxis, "number")
    style.ticks(ax.yaxis, "percent")
    return _finish(ax, "Share still working", life.time_label, "Reliability")


def plot_growth(result: Life, ax: Axes | None = None) -> Axes:
    """Draw the mean number of failures per repaired asset by age, with the Crow-AMSAA fit.

    Parameters
    ----------
    result : Life
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the result is not of repaired assets.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> from bbnrel.report import plot_growth
    >>> ax = plot_growth(analyze_life("repairs.csv", repairable=True))
    >>> ax.get_title()
    'Failures per asset, by age'
    """
    if not isinstance(result, Life):
        raise wrong_type("result", result, "a Life from analyze_life")
    if result.repairable is None:
        raise InputError(
            "This plot is for repaired assets", mend=f"Give {option('repairable', True)}"
        )
    ax, past, growth = style.axes(ax), result.repairable.histories, result.repairable.crow_amsaa
    ages, failures = past.mean_cumulative()
    drawn = thinned(len(ages))
    steps = np.append(0, ages[drawn]), np.append(0, failures[drawn])
    ax.step(*steps, where="post", color=style.INK, label="Observed")
    grid = np.linspace(0, past.end.max(), 200)
    if growth:
        name = f"Crow-AMSAA, beta {growth.beta:.3g}"
        ax.plot(grid, growth.failures(grid), "--", color=style.BLUE, label=name)
    ax.plot(grid, grid * past.failures / past.end.sum(), ":", color=style.GREEN, label="No trend")
    ax.set(xlim=(0, grid[-1]), ylim=(0, None))
    style.ticks(ax.xaxis, "number")
    return _finish(ax, "Failures per asset, by age", result.time_label, "Failures per asset")
