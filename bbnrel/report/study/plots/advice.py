"""The figures of a study's advice: its actions, the curve of plans, and how sure it is."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.arrays import ratio
from bbnrel.decision.plans import Plan
from bbnrel.errors import InputError
from bbnrel.report.document import Kind
from bbnrel.report.drawing import style
from bbnrel.report.drawing.style import BLUE, FONT_SIZE, INK, ORANGE
from bbnrel.report.formats import contrasted, show
from bbnrel.report.study import outline
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.plots.findings import BARS, CHART, analysis_of, caveat
from bbnrel.results.columns import Columns, descending
from bbnrel.study.ranking import figures_after
from bbnrel.study.stability import Stability
from bbnrel.study.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKERS = 40


def plot_actions(study: Study, ax: Axes | None = None, *, limit: int = BARS) -> Axes:
    """Draw the part of the process probability that each open action removes, and its cost.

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

    Raises
    ------
    InputError
        If the study has no open action.

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_actions(bbnrel.analyze("fmea.xlsx"))
    """
    actions = analysis_of(study).actions
    count = len(actions["name"])
    if not count:
        mend = "Give revised ratings in the worksheet, or a catalogue of actions"
        raise InputError("There are no open actions to draw", mend=mend)
    parts = ratio(actions["drop"][:limit], study.analysis.now.figure, 0.0).tolist()
    notes, colours = [], []
    for part, cost in zip(parts, actions["cost"], strict=False):
        note, colour = show(abs(part), "percent"), BLUE
        if part < 0:
            note, colour = f"{note} worse", ORANGE
        if not np.isnan(cost):
            note += f" for {show(cost, 'money')}"
        notes.append(note)
        colours.append(colour)
    ax = style.axes(ax, CHART)
    style.bars(ax, actions["name"][:limit].tolist(), parts, notes, colours)
    style.ticks(ax.xaxis, "percent")
    title = f"Part of the {study.analysis.now.objective} removed"
    if count > limit:
        title += f"\nThe first {limit} of {count:,}"
    ax.set_xlabel(title)
    return ax


def plot_stability(study: Study | Stability, ax: Axes | None = None) -> Axes:
    """Draw how often each action, or else each cause, leads when the ratings are redrawn.

    Parameters
    ----------
    study : Study or Stability
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_stability(bbnrel.analyze("fmea.xlsx").stability(draws=200))
    """
    if isinstance(study, Stability):
        stability = study
    else:
        analysis_of(study, "a Study or a Stability")
        stability = study.page_stability
    what, table, names = "cause", stability.cause_table, stability.cause_labels
    if len(stability.action_table["name"]) > 1:
        what, table = "action", stability.action_table
        names = table["name"].tolist()
    leading = descending(table["first"] + table["top_three"])[:8]
    leading = leading[table["top_three"][leading] >= min(0.005, table["top_three"].max())]
    first, three = table["first"][leading], table["top_three"][leading]
    ax = style.axes(ax, CHART)
    notes = [f"{outline.often(a)} / {outline.often(b)}" for a, b in zip(first, three, strict=True)]
    style.bars(ax, [names[at] for at in leading], three.tolist(), notes, "#c3d7ea")
    ax.barh(range(len(first)), first, height=0.36, color=BLUE)
    ax.set_xticks([0, 0.5, 1], ["0%", "50%", "100%"])
    ax.grid(False)
    ax.set_xlabel(
        f"The {what}'s place in {stability.draws:,} redraws:\n"
        "first (narrow bar) / top three (wide bar)"
    )
    return ax


def plot_budget(study: Study | Plan, ax: Axes | None = None) -> Axes:
    """Draw the lowest process probability that each budget buys, and the plan asked for.

    Parameters
    ----------
    study : Study or Plan
        A plan is drawn on the curve of the other plans on its terms.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If no open action has a cost.

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_budget(bbnrel.analyze("fmea.xlsx").plan(budget=5000))
    """
    if isinstance(study, Plan):
        return _budget_of_plan(study, ax)
    analysis = analysis_of(study, "a Study or a Plan")
    if not study.has_curve:
        raise _no_curve()
    notation = Notation.of(analysis.now)
    ax = _draw_curve(ax, study.curve_table, study.requested_plan, notation.kind, notation.factor)
    ax.set(
        xlabel=f"Money spent{caveat(analysis)}{_why_rising(study.curve_table)}",
        ylabel=notation.axis,
    )
    return ax


def _budget_of_plan(plan: Plan, ax: Axes | None) -> Axes:
    curve = plan.curve_table
    if curve is None or np.isnan(curve["cost"]).any():
        raise _no_curve()
    kind: Kind = "percent"
    if "loss_after" in curve:
        kind = "loss"
    elif curve["top_after"][0] < 0.01:
        kind = "ppm"
    ax = _draw_curve(ax, curve, plan, kind)
    ax.set(xlabel=f"Money spent{_why_rising(curve)}", ylabel=plan.objective.capitalize())
    return ax


def _why_rising(curve: Columns) -> str:
    if (np.diff(figures_after(curve)) > 0).any():
        return "\nThe total rises where a costly action on a critical row comes within reach"
    return ""


def _no_curve() -> InputError:
    mend = "Give each action a cost, in the worksheet or in a catalogue of actions"
    return InputError("There is no curve of best plans without costs", mend=mend)


def _draw_curve(
    ax: Axes | None, curve: Columns, plan: Plan | None, kind: Kind, factor: float = 1.0
) -> Axes:
    costs, tops = curve["cost"], figures_after(curve) * factor
    ax = style.axes(ax, CHART)
    (line,) = ax.step(costs, tops, where="post", color=BLUE, markersize=3.5, label="Best plans")
    if len(costs) <= _MOST_MARKERS:
        line.set_marker("o")
    if "critical_after" in curve:
        critical = curve["critical_after"] * factor
        ax.step(costs, critical, "--", where="post", color=ORANGE, label="In the critical rows")
    start, end = contrasted(tops[0], tops[-1], kind)
    for at, text, rise, ha, va in ((0, start, 7, "left", "bottom"), (-1, end, -7, "right", "top")):
        ax.annotate(
            text, (costs[at], tops[at]), (0, rise), textcoords="offset points",
            fontsize=FONT_SIZE, color=INK, ha=ha, va=va,
        )  # fmt: skip
    if plan:
        _mark(ax, plan, "The plan", "D", INK, kind, factor)
        if plan.by_rpn and plan.by_rpn.drop < plan.drop:
            _mark(ax, plan.by_rpn, "Highest RPN first", "X", ORANGE, kind, factor)
        if other := plan.without_safety_first:
            _mark(ax, other, "Without safety first", "s", style.GREY, kind, factor)
    if plan or "critical_after" in curve:
        ax.legend(loc="upper right", frameon=False)
    ax.margins(x=0.03, y=0.12)
    style.ticks(ax.xaxis, "money")
    style.ticks(ax.yaxis, kind)
    ax.locator_params(nbins=6)
    return ax


def _mark(
    ax: Axes, plan: Plan, name: str, marker: str, colour: str, kind: Kind, factor: float
) -> None:
    if plan.cost is not None:
        text = f"{name}: {show(plan.after * factor, kind)} for {show(plan.cost, 'money')}"
        ax.plot(plan.cost, plan.after * factor, marker, color=colour, markersize=8, label=text)
