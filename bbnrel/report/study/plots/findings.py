"""The figures of what a study finds in the worksheet."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bbnrel.bbn.network import Network
from bbnrel.errors import wrong_type
from bbnrel.report.document import Kind
from bbnrel.report.drawing import style
from bbnrel.report.drawing.style import BLUE, ORANGE
from bbnrel.report.formats import show
from bbnrel.report.study import outline
from bbnrel.report.study.notation import Notation
from bbnrel.results.columns import descending
from bbnrel.study.analysis import Analysis
from bbnrel.study.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BARS = 12
CHART = (6.8, 4.2)


def analysis_of(study: object, wanted: str = "a Study from bbnrel.analyze") -> Analysis:
    if not isinstance(study, Study):
        if isinstance(getattr(study, "study", None), Study):
            wanted = "a Study, such as this result's .study"
        raise wrong_type("study", study, wanted)
    return study.analysis


def caveat(analysis: Analysis) -> str:
    """A further line for the title of an axis whose figures are relative."""
    if analysis.now.relative:
        return f"\n{outline.RELATIVE}"
    return ""


def plot_network(
    study: Study | Network, ax: Axes | None = None, *, causes: int = outline.MOST_CAUSES
) -> Axes:
    """Draw cause → class → process with the probabilities, or any network.

    Parameters
    ----------
    study : Study or bbn.Network
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    causes : int
        How many of a study's largest causes are named; the others are folded.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_network(bbnrel.analyze("fmea.xlsx"))
    """
    if isinstance(study, Network):
        from bbnrel.report.network.plots.beliefs import plot_beliefs

        return plot_beliefs(study, ax)
    from bbnrel.report.study.diagrams import draw_network

    process = analysis_of(study, "a Study or a Network").now
    ax = style.axes(ax)
    draw_network(ax, process, causes)
    return ax


def plot_fishbone(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the causes by class or, where most have no class, by process step.

    Parameters
    ----------
    study : Study
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_fishbone(bbnrel.analyze("fmea.xlsx"))
    """
    from bbnrel.report.study.diagrams import draw_fishbone

    process = analysis_of(study).now
    ax = style.axes(ax)
    draw_fishbone(ax, process)
    return ax


def plot_pareto(study: Study, ax: Axes | None = None, *, limit: int = BARS) -> Axes:
    """Draw the causes by RPN, escaping failures or loss, with their running share.

    Parameters
    ----------
    study : Study
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    limit : int
        The most bars.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_pareto(bbnrel.analyze("fmea.xlsx"))
    """
    analysis = analysis_of(study)
    process = analysis.now
    kind: Kind = "ppm"
    title = "Escaping failures"
    notation = Notation.of(process)
    if notation.is_loss:
        kind, title = notation.kind, notation.axis
    if process.relative:
        kind, title = "number", "RPN of the cause"
        if analysis.rated.done.any():
            title += ", after done actions"
    return style.pareto(
        style.axes(ax, CHART),
        outline.cause_names(process),
        (process.cause_risks * notation.factor).tolist(),
        kind=kind,
        xlabel=title,
        limit=limit,
        others="other causes",
    )


def plot_classes(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the probability of each class of cause. A star marks one that holds suggestions.

    Parameters
    ----------
    study : Study
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_classes(bbnrel.analyze("fmea.xlsx"))
    """
    analysis = analysis_of(study)
    process = analysis.now
    names, title = outline.class_names(process), "Probability of the class"
    notation = Notation.of(process)
    if notation.is_loss:
        title = notation.axis
    for index in np.unique(process.class_of[process.suggested]):
        names[index] += " *"
    if process.suggested.any():
        title += "\n* holds causes put there by suggestion"
    return style.pareto(
        style.axes(ax, CHART),
        names,
        (process.class_figures * notation.factor).tolist(),
        kind=notation.kind,
        xlabel=title + caveat(analysis),
        limit=BARS,
        cumulative=False,
    )


def plot_rows(study: Study, ax: Axes | None = None, *, limit: int = BARS) -> Axes:
    """Draw the rows of highest RPN, marking those of top severity or high Action Priority.

    Parameters
    ----------
    study : Study
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.
    limit : int
        The most bars.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_rows(bbnrel.analyze("fmea.xlsx"))
    """
    rows = analysis_of(study).sheet_rows
    worst = descending(rows["rpn_now"], rows["severity_now"])[:limit]
    names, notes, colours = [], [], []
    for at in worst:
        name = f"Row {rows['row'][at]}: {rows['mode'][at] or rows['cause'][at]}".rstrip(": ")
        if rows["step"][at]:
            name += f" ({rows['step'][at]})"
        note, colour = show(rows["rpn_now"][at]), BLUE
        if rows["flagged"][at]:
            note, colour = f"{note} ▲", ORANGE
        names.append(name)
        notes.append(note)
        colours.append(colour)
    ax = style.axes(ax, CHART)
    style.bars(ax, names, rows["rpn_now"][worst].tolist(), notes, colours)
    style.ticks(ax.xaxis, "number")
    title = "RPN"
    if ORANGE in colours:
        title += "\n▲ top severity or high Action Priority"
    ax.set_xlabel(title)
    return ax


def plot_matrix(study: Study, ax: Axes | None = None) -> Axes:
    """Count the rows by severity and occurrence, before and after the actions.

    "After" takes the done actions and the study's plan or, without one, every action that helps.

    Parameters
    ----------
    study : Study
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_matrix(bbnrel.analyze("fmea.xlsx"))
    """
    from bbnrel.report.study.diagrams import draw_matrix

    analysis, plan = analysis_of(study), study.requested_plan
    actions = analysis.actions
    if plan:
        which, names = "the plan", plan.actions
    else:
        which, names = "all actions", actions["name"][actions["drop"] > 0].tolist()
        if not names:
            which = "the done actions"
    before = analysis.now.ratings
    after = analysis.ratings_after([*names, *analysis.done["name"]])
    moved = int((after[:, :2] != before[:, :2]).any(axis=1).sum())
    panels = [("As first rated", before)]
    caption = "Each number counts rows. The darker the ground, the higher severity × occurrence."
    if moved:
        panels.append((f"After {which}", after))
        caption += (
            f" {moved:,} of {len(before):,} rows move; an action given as an efficiency, "
            "or one that only improves detection, moves none."
        )
    else:
        caption += " No action revises either rating, so there is no matrix for after."
    ax = style.axes(ax)
    draw_matrix(ax, panels, analysis.now.scale, caption)
    return ax
