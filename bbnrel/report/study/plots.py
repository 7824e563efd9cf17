"""The figures of a study. Each takes the study and an optional Axes, and returns the Axes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.errors import InputError
from bbnrel.process.model import rpn
from bbnrel.report.document import Figure
from bbnrel.report.drawing import style
from bbnrel.report.drawing.style import BLUE, FONT_SIZE, INK, ORANGE
from bbnrel.report.formats import chance_kind, contrasted, show
from bbnrel.report.study import outline
from bbnrel.results.columns import descending

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.study.study import Study

_BARS = 12
_CHART = (6.8, 4.2)
_NO_ACTIONS = "Give revised ratings in the worksheet, or a catalogue of actions"


def study_figures(study: Study) -> tuple[Figure, ...]:
    """The figures that have something to show for this study. None is drawn yet."""
    analysis = study.analysis
    acts, several = len(analysis.actions["name"]), len(analysis.now.causes) > 1
    offered = (
        ("network", "From causes to the failure of the process", plot_network, True),
        ("pareto", "The causes that weigh most", plot_pareto, True),
        ("actions", "What each action buys, taken alone", plot_actions, acts > 0),
        ("rows", "The rows of highest RPN", plot_rows, True),
        ("stability", "How sure the ranking is", plot_stability, several or acts > 1),
        ("budget", "The best plan for each budget", plot_budget, has_curve(study)),
        ("classes", "Failure by class of cause", plot_classes, len(analysis.now.classes) > 1),
        ("matrix", "Rows by severity and occurrence", plot_matrix, True),
        ("fishbone", "Fishbone of the causes", plot_fishbone, True),
    )
    return tuple(
        Figure(name, title, partial(plot, study), _CHART)
        for name, title, plot, worthwhile in offered
        if worthwhile
    )


def has_curve(study: Study) -> bool:
    """Whether money buys anything, which is known without tracing the curve."""
    effects = study.analysis.effects
    costs = effects.costs[effects.gains > 0]
    planned_by_count = not study.request.needs_costs and np.isnan(costs).any()
    return bool((costs > 0).any() and not planned_by_count)


def plot_network(
    study: Study, ax: Axes | None = None, *, causes: int = outline.MOST_CAUSES
) -> Axes:
    """Draw cause → class → process with the probabilities, folding all but the largest `causes`."""
    from bbnrel.report.study.diagrams import draw_network

    ax = style.axes(ax)
    draw_network(ax, study.analysis.now, causes)
    return ax


def plot_fishbone(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the causes by class or, where most have no class, by process step."""
    from bbnrel.report.study.diagrams import draw_fishbone

    ax = style.axes(ax)
    draw_fishbone(ax, study.analysis.now)
    return ax


def plot_pareto(study: Study, ax: Axes | None = None, *, limit: int = _BARS) -> Axes:
    """Draw the causes by RPN, or by escaping failures, with their running share."""
    process = study.analysis.now
    names, risks = outline.cause_names(process), process.by_cause.sum(process.risk).tolist()
    ax = style.axes(ax, _CHART)
    if process.model == "share":
        title = "RPN of the cause" + (
            ", after done actions" if study.analysis.rated.done.any() else ""
        )
        return style.pareto(ax, names, risks, xlabel=title, limit=limit, others="other causes")
    title = "Escaping failures"
    return style.pareto(
        ax, names, risks, kind="ppm", xlabel=title, limit=limit, others="other causes"
    )


def plot_classes(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the probability of each class of cause. A star marks one that holds suggestions."""
    process = study.analysis.now
    marks = np.bincount(process.class_of, process.suggested) > 0
    names = [
        name + " *" * bool(mark)
        for name, mark in zip(outline.class_names(process), marks, strict=True)
    ]
    title = "Probability of the class" + (
        "\n* holds causes put there by suggestion" * bool(marks.any())
    )
    return style.pareto(
        style.axes(ax, _CHART),
        names,
        process.class_probabilities.tolist(),
        kind=chance_kind(process.model),
        xlabel=title + _caveat(study),
        limit=_BARS,
        cumulative=False,
    )


def plot_rows(study: Study, ax: Axes | None = None, *, limit: int = _BARS) -> Axes:
    """Draw the rows of highest RPN, marking those of top severity or high Action Priority."""
    rows = study.analysis.sheet_rows
    worst = descending(rows["rpn_now"], rows["severity_now"])[:limit]
    names = [
        f"Row {rows['row'][at]}: {rows['mode'][at] or rows['cause'][at]}".rstrip(": ")
        + f" ({rows['step'][at]})" * bool(rows["step"][at])
        for at in worst
    ]
    flagged = rows["flagged"][worst].tolist()
    ax = style.axes(ax, _CHART)
    style.bars(
        ax,
        names,
        rows["rpn_now"][worst].tolist(),
        [show(rows["rpn_now"][at]) + " ▲" * flag for at, flag in zip(worst, flagged, strict=True)],
        [ORANGE if flag else BLUE for flag in flagged],
    )
    style.ticks(ax.xaxis, "number")
    ax.set_xlabel("RPN" + "\n▲ top severity or high Action Priority" * any(flagged))
    return ax


def plot_actions(study: Study, ax: Axes | None = None, *, limit: int = _BARS) -> Axes:
    """Draw the part of the process probability that each open action removes, and its cost.

    Raises:
        InputError: the study has no open action.
    """
    actions = study.analysis.actions
    if not len(actions["name"]):
        raise InputError("There are no open actions to draw", mend=_NO_ACTIONS)
    parts = ratio(actions["drop"][:limit], study.top_probability, 0.0).tolist()
    notes = [
        (show(part, "percent") if part >= 0 else f"{show(-part, 'percent')} worse")
        + ("" if np.isnan(cost) else f" for {show(cost, 'money')}")
        for part, cost in zip(parts, actions["cost"], strict=False)
    ]
    ax = style.axes(ax, _CHART)
    colours = [BLUE if part >= 0 else ORANGE for part in parts]
    style.bars(ax, actions["name"][:limit].tolist(), parts, notes, colours)
    style.ticks(ax.xaxis, "percent")
    shown = f"\nThe first {limit} of {len(actions['name']):,}" * (len(actions["name"]) > limit)
    ax.set_xlabel(f"Part of the process probability removed{shown}")
    return ax


def plot_stability(study: Study, ax: Axes | None = None) -> Axes:
    """Draw how often each action, or else each cause, leads when the ratings are redrawn."""
    ranked = len(study.analysis.actions["name"]) > 1
    table, names = outline.contenders(study, actions=ranked)
    leading = descending(table["first"] + table["top_three"])[:8]
    leading = leading[table["top_three"][leading] >= min(0.005, table["top_three"].max())]
    first, three = table["first"][leading], table["top_three"][leading]
    ax = style.axes(ax, _CHART)
    notes = [f"{outline.often(a)} / {outline.often(b)}" for a, b in zip(first, three, strict=True)]
    style.bars(ax, [names[at] for at in leading], three.tolist(), notes, "#c3d7ea")
    ax.barh(range(len(first)), first, height=0.36, color=BLUE)
    ax.set_xticks([0, 0.5, 1], ["0%", "50%", "100%"])
    ax.grid(False)
    what = "action" if ranked else "cause"
    ax.set_xlabel(
        f"The {what}'s place in {study.default_stability.draws:,} redraws:\n"
        "first (narrow bar) / top three (wide bar)"
    )
    return ax


def plot_budget(study: Study, ax: Axes | None = None) -> Axes:
    """Draw the lowest process probability that each budget buys, and the plan asked for.

    Raises:
        InputError: no open action has a cost.
    """
    if not has_curve(study):
        mend = "Give each action a cost, in the worksheet or in a catalogue of actions"
        raise InputError("There is no curve of best plans without costs", mend=mend)
    costs, tops = study.curve_table["cost"], study.curve_table["top_after"]
    kind = chance_kind(study.model)
    ax = style.axes(ax, _CHART)
    marker = "o" if len(costs) <= 40 else ""
    ax.step(
        costs, tops, where="post", color=BLUE, marker=marker, markersize=3.5, label="Best plans"
    )
    start, end = contrasted(tops[0], tops[-1], kind)
    for x, y, text, side in ((costs[0], tops[0], start, 1), (costs[-1], tops[-1], end, -1)):
        ax.annotate(
            text, (x, y), (0, 7 * side), textcoords="offset points", fontsize=FONT_SIZE, color=INK,
            ha="left" if side > 0 else "right", va="bottom" if side > 0 else "top",
        )  # fmt: skip
    plan = study.requested_plan
    rival = plan.by_rpn if plan and plan.by_rpn and plan.by_rpn.drop < plan.drop else None
    for one, name, mark, colour in (
        (plan, "The plan", "D", INK),
        (rival, "Highest RPN first", "X", ORANGE),
    ):
        if one and one.cost is not None:
            text = f"{name}: {show(one.top_after, kind)} for {show(one.cost, 'money')}"
            ax.plot(one.cost, one.top_after, mark, color=colour, markersize=8, label=text)
    if plan:
        ax.legend(loc="upper right", frameon=False)
    ax.margins(x=0.03, y=0.12)
    style.ticks(ax.xaxis, "money")
    style.ticks(ax.yaxis, kind)
    ax.locator_params(nbins=6)
    ax.set(xlabel=f"Money spent{_caveat(study)}", ylabel="Probability that the process fails")
    return ax


def plot_matrix(study: Study, ax: Axes | None = None) -> Axes:
    """Count the rows by severity and occurrence, before and after the actions.

    "After" takes the done actions and the study's plan or, without one, every action that helps.
    """
    from bbnrel.report.study.diagrams import draw_matrix

    analysis, plan = study.analysis, study.requested_plan
    effects, before = analysis.effects, analysis.now.ratings
    open_ones = effects.mask(effects.names.find(plan.actions)) if plan else effects.gains > 0
    names = [effects.actions[at].name for at in np.flatnonzero(open_ones | effects.done)]
    after = _revised(study, names)
    moved = int((after[:, :2] != before[:, :2]).any(axis=1).sum())
    panels = [("As first rated", before)]
    caption = "Each number counts rows. The darker the ground, the higher severity × occurrence."
    if moved:
        which = "the plan" if plan else "all actions" if open_ones.any() else "the done actions"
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


def _caveat(study: Study) -> str:
    return f"\n{outline.RELATIVE}" if study.model == "share" else ""


def _revised(study: Study, names: Sequence[str]) -> Floats:
    """Each row's ratings under the strongest of these actions that gives it revised ones."""
    analysis, chosen = study.analysis, set(names)
    places = {row.id: at for at, row in enumerate(analysis.now.rows)}
    lines = analysis.reach.lines
    ratings = analysis.now.ratings.copy()
    for line in descending(rpn(lines.after)):
        at = places.get(analysis.coded.worksheet.rows[lines.row[line]].id)
        taken = lines.actions[lines.action[line]].name in chosen
        if taken and at is not None and np.isnan(lines.efficiency[line]):
            ratings[at] = lines.after[line]
    return ratings
