"""Plots of a fault tree's analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from bbnrel.errors import InputError, wrong_type
from bbnrel.fta.result import TreeAnalysis
from bbnrel.options import option
from bbnrel.report.formats import show

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_Shown = TypeVar("_Shown")


def _check(result: object) -> None:
    if not isinstance(result, TreeAnalysis):
        raise wrong_type("What is plotted", result, "the TreeAnalysis of bbnrel.fta.analyze")


def _asked(part: _Shown | None, name: str, value: object) -> _Shown:
    if part is None:
        mend = f"Analyse with {option(name, value)}"
        raise InputError("The result lacks what this plot shows", mend=mend)
    return part


def plot_fault_tree(result: TreeAnalysis, ax: Axes | None = None, *, columns: int = 16) -> Axes:
    """The tree with its gate and event symbols. A large one is folded to `columns` boxes across.

    Parameters
    ----------
    result : TreeAnalysis
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.
    columns : int, default 16
        The most boxes side by side.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from bbnrel import fta
    >>> from bbnrel.report import plot_fault_tree
    >>> ax = plot_fault_tree(fta.analyze("press.yaml"))
    >>> any("injur" in text.get_text().lower() for text in ax.texts)
    True
    """
    from bbnrel.report.fta.drawing import draw_tree

    _check(result)
    return draw_tree(result, ax, columns)


def plot_cut_sets(result: TreeAnalysis, ax: Axes | None = None, *, limit: int = 10) -> Axes:
    """The likeliest minimal cut sets, as bars.

    Parameters
    ----------
    result : TreeAnalysis
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.
    limit : int, default 10
        The most cut sets to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the tree was analysed without `cut_sets`.

    Examples
    --------
    >>> from bbnrel import fta
    >>> from bbnrel.report import plot_cut_sets
    >>> ax = plot_cut_sets(fta.analyze("press.yaml", cut_sets=5))
    >>> ax.get_xlabel()
    'Probability'
    """
    from bbnrel.report.drawing import style

    _check(result)
    sets = _asked(result.likeliest_cut_sets, "cut_sets", 10)[:limit]
    names = [" & ".join(one.events) or "(no event)" for one in sets]
    chances = [one.probability for one in sets]
    ax = style.axes(ax)
    style.bars(ax, names, chances, [show(chance, "probability") for chance in chances])
    ax.xaxis.set_major_formatter(lambda value, _: show(value))
    ax.set_xlabel("Probability")
    return ax


def plot_importance(result: TreeAnalysis, ax: Axes | None = None, *, limit: int = 10) -> Axes:
    """The events by criticality: the part of the top probability that goes if each is removed.

    Parameters
    ----------
    result : TreeAnalysis
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.
    limit : int, default 10
        The most events to draw.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the tree was analysed without `importance`.

    Examples
    --------
    >>> from bbnrel import fta
    >>> from bbnrel.report import plot_importance
    >>> ax = plot_importance(fta.analyze("press.yaml", importance=True))
    >>> ax.get_xlabel()
    'Criticality'
    """
    from bbnrel.report.drawing import style

    _check(result)
    measures = _asked(result.measures, "importance", True)
    values = [one.criticality for one in measures.values()]
    return style.pareto(
        ax,
        list(measures),
        values,
        kind="percent",
        xlabel="Criticality",
        limit=limit,
        cumulative=False,
    )


def plot_top_curve(result: TreeAnalysis, ax: Axes | None = None) -> Axes:
    """The top event's probability over the mission, with its mean.

    Parameters
    ----------
    result : TreeAnalysis
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the tree was analysed without `curve`.

    Examples
    --------
    >>> from bbnrel import fta
    >>> from bbnrel.report import plot_top_curve
    >>> ax = plot_top_curve(fta.analyze("press.yaml", curve=20))
    >>> ax.get_xlabel()
    'Hours'
    """
    from bbnrel.report.drawing import style

    _check(result)
    curve = _asked(result.over_time, "curve", 101)
    ax = style.axes(ax)
    ax.plot(curve.times, curve.probabilities, color=style.BLUE, linewidth=1.4)
    if mean := show(curve.mean, "probability"):
        ax.axhline(curve.mean, color=style.ORANGE, linestyle="--", label=f"Mean {mean}")
        ax.legend(frameon=False, fontsize=style.FONT_SIZE, loc="upper left")
    ax.set(xlabel="Hours", ylabel=f"Probability of {style.label(result.top)}")
    ax.set(xlim=(0, result.time or 1), ylim=(0, 1.15 * curve.probabilities.max() or 1))
    style.ticks(ax.xaxis, "number")
    ax.yaxis.set_major_formatter(lambda value, _: show(value))
    return ax


def plot_top_uncertainty(result: TreeAnalysis, ax: Axes | None = None) -> Axes:
    """A histogram of the top probability over the draws, with its bounds and mean.

    Parameters
    ----------
    result : TreeAnalysis
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the tree was analysed without `samples`.

    Examples
    --------
    >>> from bbnrel import fta
    >>> from bbnrel.report import plot_top_uncertainty
    >>> ax = plot_top_uncertainty(fta.analyze("press.yaml", samples=200))
    >>> ax.get_xlabel()
    'Probability of injury'
    """
    import numpy as np

    from bbnrel.report.drawing import style

    _check(result)
    spread = _asked(result.uncertainty, "samples", 10000)
    least, most = spread.samples.min(), spread.samples.max()
    ax = style.axes(ax)
    if most > 30 * least > 0:
        ax.set_xscale("log")
        bins = np.geomspace(least, most, 51)
    else:
        if most - least > 1e-9 * most:
            margin = 0.0
        else:
            margin = 0.05 * most or 0.05
        bins = np.linspace(least - margin, most + margin, 51)
        ax.locator_params(axis="x", nbins=5)
        ax.xaxis.set_major_formatter(lambda value, _: show(value))
    ax.hist(spread.samples, bins.tolist(), color=style.BLUE)
    bounds = " to ".join(show(bound, "probability") for bound in spread.bounds)
    within = f"{spread.confidence * 100:g}% within {bounds}"
    ax.axvspan(*spread.bounds, color=style.PALE_BLUE, zorder=0, label=within)
    mean = f"Mean {show(spread.mean, 'probability')}"
    ax.axvline(spread.mean, color=style.ORANGE, linestyle="--", label=mean)
    ax.margins(y=0.25)
    ax.legend(fontsize=style.FONT_SIZE, loc="upper right", edgecolor="none", framealpha=1)
    ax.set(xlabel=f"Probability of {style.label(result.top)}", ylabel="Draws")
    return ax
