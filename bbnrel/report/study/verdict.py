"""The first screen of a study's page: what to do first, what it buys and how sure that is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.decision.plans import Plan
from bbnrel.errors import listing
from bbnrel.report.formats import clean, show
from bbnrel.report.study import outline, safety
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.words import counted, other_view, plural, returns, why_no_action
from bbnrel.report.wrapping import cut
from bbnrel.results.columns import descending
from bbnrel.study.analysis import Analysis

if TYPE_CHECKING:
    from bbnrel.study.study import Study

_RANKED_BY = {
    "drop": "lowers the {} most",
    "efficiency": "removes the largest part of its own rows' risk",
    "drop-per-cost": "buys most for its cost",
}
_RELATIVE = (
    "It compares causes and actions within this worksheet. It is no scrap rate, and cannot be "
    "set against another worksheet. The occurrence model gives failures per unit."
)
# The least chance of ranking first that earns each word.
_SURENESS = ((0.8, "Firm"), (0.5, "Likely"), (0.0, "A close call"))


class Card(NamedTuple):
    """A question, its answer in a few words, and the sentences behind that.

    `gauges` are small bars as (name, length from 0 to 1, figure); `then` names the runners-up.
    """

    question: str
    answer: str
    lines: list[str]
    gauges: Sequence[tuple[str, float, str]] = ()
    then: Sequence[str] = ()


def verdict(study: Study) -> list[Card]:
    """The lead card, three that stand side by side below it, and then any others."""
    analysis, plan = study.analysis, study.requested_plan
    if plan and plan.actions:
        first, buys = _planned(study, plan)
    elif analysis.best_action:
        first, buys = _action(study)
    else:
        first, buys = _cause(study)
    others = [*_safety(study), *_other_view(study)]
    if plan and not plan.actions:
        others += [Card(_aim(study), "No action", [f"{why_no_action(study, plan).capitalize()}."])]
    return [first, buys, _sure(study), _meaning(study), *others, *_flags(study)]


def _subject(study: Study) -> str:
    if study.loss is None:
        return "probability of failure"
    return "expected loss"


def _safety(study: Study) -> list[Card]:
    plan = study.requested_plan
    if plan is None or not (plan.critical_left or plan.without_safety_first):
        return []
    lines = [*safety.critical_left(study, plan), *safety.given_up(study, plan)]
    return [Card("Critical rows", lines[0], [" ".join(lines[1:])])]


def _other_view(study: Study) -> list[Card]:
    lines = [line.replace("`", "") for line in other_view(study.analysis)]
    if not lines:
        return []
    return [Card("A second opinion", lines[-1], lines[:-1])]


def rows_named(ids: list[str]) -> str:
    return f"{plural(len(ids), 'row')} {listing([cut(clean(row), 30) for row in ids], 4)}"


def _short(text: str, width: int = 80) -> str:
    return f"“{cut(clean(text), width)}”"


def _reach(analysis: Analysis, at: int) -> str:
    actions, process = analysis.actions, analysis.now
    codes = [cause.code for cause in process.causes]
    cause = outline.cause_names(process)[codes.index(actions["cause_code"][at])]
    return (
        f"It removes {show(actions['efficiency'][at], 'percent')} of the risk of "
        f"{rows_named(actions['rows'][at])}, under the cause {_short(cause)}."
    )


def _price(analysis: Analysis, cost: float | None, drop: float) -> str:
    price = "No cost is given."
    if show(cost):
        price = f"It costs {show(cost, 'money')}."
    if analysis.cost_model:
        price += f" It {returns(analysis.cost_model, cost, drop)}."
    return price


def _action(study: Study) -> tuple[Card, Card]:
    analysis = study.analysis
    names, drop = analysis.actions["name"], analysis.actions["drop"][0]
    merit = _RANKED_BY[analysis.rank_by].format(_subject(study))
    reason = f"Of {len(names):,} open actions, it {merit}."
    if len(names) == 1:
        reason = "It is the only open action."
    line = f"{reason} {_reach(analysis, 0)}"
    next_in_line = [
        name for name in names[analysis.actions["drop"] > 0] if name not in study.excluded
    ]
    then = [cut(clean(name), 52) for name in next_in_line[1:4]]
    return (
        Card("Do this first", cut(clean(names[0]), 160), [line], then=then),
        _buys(study, "What it buys", drop, _price(analysis, analysis.actions["cost"][0], drop)),
    )


def _aim(study: Study) -> str:
    request = study.request
    if request.target is not None:
        return f"The plan to reach {Notation.of(study.analysis.now).show(request.target)}"
    if request.budget is not None:
        return f"The plan for a budget of {show(request.budget, 'money')}"
    return "The plan"


def _planned(study: Study, plan: Plan) -> tuple[Card, Card]:
    """With a plan, its largest step leads: the best action of all may be past the budget."""
    analysis, names = study.analysis, plan.actions
    size = "this action alone"
    if len(names) > 1:
        size = f"{len(names):,} actions, and this one buys most"
    at = analysis.actions["name"].tolist().index(names[0])
    lines = [f"{_aim(study)} has {size}. {_reach(analysis, at)}"]
    if names[0] in study.forced:
        lines.append("It was forced into the plan.")
    if not plan.reached:
        lines.append("The target is out of reach; this plan comes nearest to it.")
    then = [cut(clean(name), 52) for name in names[1:5]]
    if len(names) > 5:
        then[-1] = f"… and {len(names) - 4:,} more"
    more = _price(analysis, plan.cost, plan.drop)
    if plan.by_rpn and plan.by_rpn.after > plan.after:
        by_rpn = Notation.of(analysis.now).contrasted(plan.after, plan.by_rpn.after)[1]
        more += f" Taking the highest RPNs first would leave {by_rpn}."
    return (
        Card("Do this first", cut(clean(names[0]), 160), lines, then=then),
        _buys(study, "What the plan buys", plan.drop, more),
    )


def _cause(study: Study) -> tuple[Card, Card]:
    analysis = study.analysis
    process, rows = analysis.now, analysis.sheet_rows
    order = descending(process.cause_gains)
    every = outline.cause_names(process)
    members = process.by_cause.members(order[0])
    members = members[descending(rows["potential"][members])]
    lines = [
        f"Of {counted(len(order), 'cause')}, it weighs most. It is the cause in "
        f"{rows_named(rows['row'][members].tolist())}."
    ]
    advised = [at for at in members if rows["action"][at] and not rows["done"][at]]
    if advised:
        lines[0] += f" The worksheet recommends: {_short(rows['action'][advised[0]], 200)}"
    elif ideas := rows["ideas"][members[0]]:
        lines[0] += f" An idea from the classifier: {_short(ideas[0], 200)}"
    then = [cut(every[at], 52) for at in order[1:4]]
    ceiling = (
        "That is with the cause gone altogether; revised ratings would tell what an action buys."
    )
    return (
        Card("Start with this cause", cut(every[order[0]], 160), lines, then=then),
        _buys(study, "The most it can buy", analysis.causes["potential"][0], ceiling),
    )


def _buys(study: Study, question: str, drop: float, more: str) -> Card:
    notation = Notation.of(study.analysis.now)
    top = notation.today
    before, after = notation.contrasted(top, max(top - drop, 0))
    part = drop / (top or 1)
    verb, gauges = "falls", (("Now", 1.0, before), ("After", 1 - part, after))
    if drop < 0:
        verb, gauges = "rises", (("Now", 1 / (1 - part), before), ("After", 1.0, after))
    if notation.is_loss:
        return Card(question, f"Expected loss {verb} by {notation.part(abs(drop))}", [more], gauges)
    text = f"The {_subject(study)} {verb} by {show(abs(part), 'percent')} of what it is now."
    return Card(question, f"{before} → {after}", [text, more], gauges)


def _sure(study: Study) -> Card:
    """How often the action or cause of the lead card comes first among those it was chosen from."""
    analysis, plan, stability = study.analysis, study.requested_plan, study.page_stability
    question, field = "How sure that is", ""
    chances, names, at = stability.cause_table, stability.cause_labels, 0
    if plan and plan.actions:
        chances, names = stability.contender_table, stability.contender_table["name"].tolist()
        at = names.index(plan.actions[0])
        field = (
            f" The bars are for {_short(names[at], 50)}, "
            f"among the {len(names):,} actions that the plan may take."
        )
    elif analysis.best_action:
        chances, names = stability.action_table, stability.action_table["name"].tolist()
    if len(names) == 1:
        return Card(question, "It has no rival", ["There is nothing to rank it against."])
    first, three = chances["first"][at], chances["top_three"][at]
    word = next(word for least, word in _SURENESS if first >= least)
    gauges = [("First", first, outline.often(first))]
    if len(names) > 3:
        gauges.append(("Top three", three, outline.often(three)))
    notation = Notation.of(analysis.now)
    low, high = notation.contrasted(*stability.interval)
    outside = ""
    if not stability.interval[0] <= notation.today <= stability.interval[1]:
        outside = " The sheet's own figure lies outside, as moves up and down do not cancel out."
    text = (
        f"Ratings are opinions, so all were redrawn {stability.draws:,} times. "
        f"Nine in ten put today's figure between {low} and {high}.{outside}{field}"
    )
    runner_up = next(other for other in descending(chances["first"]) if other != at)
    chance = chances["first"][runner_up]
    if chance >= 0.1:
        text += f" {_short(names[runner_up], 50)} came first in {outline.often(chance)}."
    if plan and names[at] in study.forced:
        word = "Forced"
    elif plan and plan.actions and chances["first"][runner_up] > first and at > 0:
        # A plan weighs cost too, so its lead need not be the strongest action that fits.
        word = "Chosen for its cost"
    return Card(question, f"{word}: first in {outline.often(first)}", [text], gauges)


def _meaning(study: Study) -> Card:
    analysis = study.analysis
    notation = Notation.of(analysis.now)
    lines = [analysis.meaning]
    if analysis.now.relative:
        lines = [_RELATIVE]
    if analysis.rated.done.any():
        first = notation.contrasted(analysis.rated.process.figure, notation.today)[0]
        lines.append(f"It was {first} before the actions that are done.")
    top = study.top_probability
    if notation.is_index:
        answer = "An index of harm, and no scrap rate"
    elif notation.is_loss:
        answer = f"Failures cost {notation.show(notation.today)}"
    elif analysis.now.relative:
        answer = f"{notation.show(top)} is a relative figure"
    elif 1e-9 < top < 0.5:
        answer = f"About 1 unit in {float(f'{1 / top:.2g}'):,.0f} fails"
    else:
        answer = f"{show(top, 'percent')} of units fail"
    return Card("What the figure means", answer, lines)


def _flags(study: Study) -> list[Card]:
    rows = study.analysis.sheet_rows
    flagged = np.flatnonzero(rows["critical"])
    if not len(flagged):
        return []
    flagged = flagged[descending(rows["severity_now"][flagged], rows["rpn_now"][flagged])]
    named = []
    for at in flagged[:3]:
        name = f"row {cut(clean(rows['row'][at]), 30)}"
        if text := rows["mode"][at] or rows["cause"][at]:
            name += f" {_short(text, 50)}"
        named.append(f"{name} (S {show(rows['severity_now'][at])})")
    answer = f"{counted(len(flagged), 'row')} of top severity or high Action Priority"
    if not rows["flagged"][flagged].all():
        answer = counted(len(flagged), "critical row")
    text = f"{'; '.join(named)}."
    if len(flagged) > 3:
        text = f"The most severe: {text}"
    return [Card("Needs a look whatever its rank", answer, [text[0].upper() + text[1:]])]
