"""The pictures of the advice on a system."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputWarning
from bbnrel.planning.systems.advice import SystemAdvice
from bbnrel.report.document import Kind
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.report.plan.system.words import hours_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.bbn.network import Network
    from bbnrel.fta.tree import FaultTree
    from bbnrel.markov.model import MarkovModel
    from bbnrel.rbd.diagram import BlockDiagram

_MOST_BARS = 15


def _units(advice: SystemAdvice) -> tuple[float, Kind, str]:
    if advice.study.system.is_time_share:
        return advice.hours_a_year, "loss", hours_name(advice)
    return 1.0, "probability", advice.objective


def draw_actions(advice: SystemAdvice, ax: Axes) -> Axes:
    """What each action cuts alone, with those of the plan in green."""
    ax, table = style.axes(ax), advice.action_table
    factor, kind, name = _units(advice)
    planned = np.zeros(len(table["name"]), bool)
    if advice.plan:
        planned = np.isin(table["name"], advice.plan.actions)
    first = np.argsort(~planned, kind="stable")[:_MOST_BARS]
    shown = np.sort(first)
    drops = (table["drop"][shown] * factor).tolist()
    notes = [show(drop, kind) for drop in drops]
    for at, cost in enumerate(table["cost"][shown]):
        if np.isfinite(cost):
            notes[at] += f" for {show(cost, 'money')}"
    colours = np.where(planned[shown], style.GREEN, style.BLUE).tolist()
    names = np.where(planned[shown], table["name"][shown] + " (planned)", table["name"][shown])
    style.bars(ax, names.tolist(), drops, notes, colours)
    style.ticks(ax.xaxis, kind)
    label = f"Cut in {name}, each action alone"
    if len(shown) < len(planned):
        label += f" ({len(shown)} of {len(planned):,})"
    ax.set_xlabel(label)
    return ax


def draw_curve(advice: SystemAdvice, ax: Axes) -> Axes:
    """The best that each budget buys."""
    ax, curve, plan = style.axes(ax), advice.study.curve_table, advice.plan
    factor, kind, name = _units(advice)
    points = dict(zip(curve["cost"].tolist(), curve["after"].tolist(), strict=True))
    if plan and plan.cost is not None:
        points[plan.cost] = min(plan.after, points.get(plan.cost, 1))
    costs = sorted(points)
    values = np.minimum.accumulate([points[cost] * factor for cost in costs])
    ax.step(costs, values, where="post", color=style.BLUE, marker="o", markersize=3)
    if plan and plan.cost is not None and plan.actions:
        spot = plan.cost, plan.after * factor
        ax.plot(*spot, "D", color=style.GREEN, markersize=8)
        text = f"The plan: {show(spot[1], kind)} for {show(plan.cost, 'money')}"
        # The curve comes down from the upper left, so the label keeps clear of that corner.
        side, offset = "left", (7, 9)
        if plan.cost > 0.7 * costs[-1]:
            side, offset = "right", (-9, -12)
        ax.annotate(text, spot, offset, textcoords="offset points", ha=side, color=style.INK)
    if values[-1] > 0 and values[0] > 100 * values[-1]:
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
        style.ticks(ax.yaxis, kind)
    style.ticks(ax.xaxis, "money")
    ax.set_xlabel("Spending")
    ax.set_ylabel(name[:1].upper() + name[1:])
    return ax


def draw_model(advice: SystemAdvice, ax: Axes) -> Axes:
    """The model as the plan leaves it, with what the plan changes in green."""
    study = advice.study
    now = study.what_if([]).model
    after = advice.improved or now
    # The advice has said all that there is to warn of.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        if study.system.kind == "fault tree":
            return _draw_tree(now, after, ax)
        if study.system.kind == "block diagram":
            return _draw_diagram(now, after, ax)
        if study.system.kind == "Markov model":
            return _draw_states(now, after, ax)
        return _draw_network(now, after, ax)


def _draw_tree(now: FaultTree, after: FaultTree, ax: Axes) -> Axes:
    from bbnrel.fta.analysis import analyze
    from bbnrel.fta.logic import resolve
    from bbnrel.fta.values import event_chances
    from bbnrel.report.fta.drawing import draw_tree

    result, logic = analyze(after), resolve(now)
    old = dict(zip(logic.events, event_chances(logic, now.time)[0], strict=True))
    changed = {name for name, new in result.event_probabilities.items() if new != old.get(name)}
    return draw_tree(result, ax, 10, changed)


def _draw_diagram(now: BlockDiagram, after: BlockDiagram, ax: Axes) -> Axes:
    from bbnrel.rbd.analysis import analyze
    from bbnrel.report.rbd.drawing import draw_diagram

    changed = {name for name, block in after.blocks.items() if block != now.blocks.get(name)}
    changed |= {name for name, group in after.groups.items() if group != now.groups.get(name)}
    if now.crews != after.crews:
        ax.set_title(f"Repair crews: {now.crews} → {after.crews}", color=style.GREEN, loc="left")
    return draw_diagram(analyze(after), style.axes(ax), changed)


def _draw_states(now: MarkovModel, after: MarkovModel, ax: Axes) -> Axes:
    from bbnrel.markov.analysis import analyze
    from bbnrel.report.markov.drawing import draw_states

    old = set(map(tuple, now.transitions))
    changed = {
        (tail, head) for tail, head, rate in after.transitions if (tail, head, rate) not in old
    }
    if after.proof_test and after.proof_test != now.proof_test:
        for state, ends in after.proof_test.restores.items():
            if isinstance(ends, str):
                ends = {ends: 1.0}
            changed |= {(state, end) for end in ends}
    return draw_states(analyze(after), style.axes(ax), changed)


def _draw_network(now: Network, after: Network, ax: Axes) -> Axes:
    from bbnrel.report.network.plots.beliefs import draw_beliefs

    changed = {node.id for node in after if node != now[node.id]}
    return draw_beliefs(after.query(), ax, 80, changed)
