"""What a study says in words: its answer, its figures and its assumptions."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from bbnrel.decision.plans import Plan
from bbnrel.errors import listing, quote
from bbnrel.fmea.classifying.classifier import UNCLASSIFIED
from bbnrel.report.document import Fact
from bbnrel.report.formats import duration, show
from bbnrel.report.study import safety
from bbnrel.report.study.notation import Notation
from bbnrel.study.analysis import Analysis
from bbnrel.study.ranking import CostModel, figures_after
from bbnrel.study.second_opinion import second_opinion
from bbnrel.study.study import Study


def plural(count: int, noun: str) -> str:
    if count == 1:
        return noun
    return f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(count, noun)}"


def for_cost(cost: float | None, lead: str) -> str:
    if not show(cost):
        return ""
    return f"{lead}for {show(cost, 'money')}"


def answer(study: Study, *, stability: bool) -> Iterator[str]:
    analysis, notation = study.analysis, Notation.of(study.analysis.now)
    subject = notation.subject.lower()
    if plan := study.requested_plan:
        yield from _planned(study, plan)
        if plan.actions and (plan.critical_left or study.safety_first):
            yield " ".join([*safety.critical_left(study, plan), *safety.given_up(study, plan)])
    else:
        yield _first_step(analysis)
    if opinion := " ".join(other_view(analysis)):
        yield opinion
    if drivers := " ".join(_drivers(analysis)):
        yield drivers
    done = analysis.done["rows"]
    if len(done):
        change = notation.from_to(analysis.rated.process.figure, notation.today)
        rows = counted(len({row for rows in done for row in rows}), "row")
        yield f"{counted(len(done), 'done action')} on {rows} took {subject} {change}."
    if stability:
        low, high = map(notation.show, study.default_stability.interval)
        yield f"In nine of ten redraws of the ratings, {subject} is {low} to {high}."
    over = len(analysis.over_limits["row"])
    if over == 1:
        yield "1 value is over the limits."
    elif over:
        yield f"{over:,} values are over the limits."


def _first_step(analysis: Analysis) -> str:
    notation = Notation.of(analysis.now)
    if name := analysis.best_action:
        action = f"Do first: {quote(name, 70)}{for_cost(analysis.actions['cost'][0], ', ')}."
        change = f"{notation.subject} {notation.falls(figures_after(analysis.actions)[0])}."
        return f"{action} {change}"
    causes, row = analysis.causes, analysis.rows_by("potential")["row"][0]
    change = notation.falls(max(notation.today - causes["potential"][0], 0))
    cause = quote(causes["name"][0], 56)
    return (
        f"Start with the cause {cause}, at row {row}. "
        f"Without that cause, {notation.subject.lower()} {change}."
    )


def other_view(analysis: Analysis) -> Iterator[str]:
    """Where the loss model would start elsewhere, and where the lead comes from pooled text."""
    opinion = second_opinion(analysis)
    if opinion.pooled_rows:
        rows = counted(opinion.pooled_rows, "row")
        yield f"The leader is first only because {rows} have the same cause text."
    if opinion.action:
        yield f"By expected loss, {quote(opinion.action, 30)} is first: see `bbnrel plan`."
    elif opinion.row:
        row = safety.row_list([opinion.row])
        if opinion.why:
            row += f" ({opinion.why})"
        yield f"By expected loss, {row} is first: see `bbnrel plan`."


def returns(cost_model: CostModel, cost: float | None, drop: float) -> str:
    """What a drop saves and how soon it pays back, as the rest of a sentence."""
    if drop < 0:
        return f"adds {show(cost_model.saving(-drop), 'rough')} a year to the cost of failures"
    saves = f"saves {show(cost_model.saving(drop), 'rough')} a year"
    if not cost:
        return saves
    years = float(cost_model.payback(cost, drop))
    if math.isinf(years):
        return saves
    return f"{saves}, and pays back in {duration(years)}"


def why_no_action(study: Study, plan: Plan) -> str:
    effects, request = study.analysis.effects, study.request
    helpful = effects.gains > 0
    if request.target is not None and plan.reached:
        return "the target is met"
    if effects.done.all():
        return "no open action has revised ratings"
    if not helpful.any():
        return "none helps"
    if study.analysis.stays_certain:
        return "failure stays certain whichever is taken"
    if request.needs_costs and np.isnan(effects.costs[helpful]).all():
        return "none has a cost"
    return "none fits its limits"


def _planned(study: Study, plan: Plan) -> Iterator[str]:
    analysis, notation = study.analysis, Notation.of(study.analysis.now)
    if not plan.actions:
        yield f"The plan has no action: {why_no_action(study, plan)}. {_first_step(analysis)}"
        if plan.critical_left:
            yield " ".join(safety.critical_left(study, plan))
        return
    means = f"{counted(len(plan.actions), 'action')}{for_cost(plan.cost, ' ')}"
    lead = "Best plan found" if plan.gap else "Best plan"
    change = f"{notation.subject} {notation.falls(plan.after)}"
    if notation.is_loss:
        yield f"{change}. {lead}: {means}."
    else:
        yield f"{lead}: {means}. {change}."
    if not plan.reached:
        yield f"The target of {notation.show(study.request.target or 0)} is out of reach."
    elif plan.by_rpn and not plan.without_safety_first:
        yield f"Picking by highest RPN would {_by_rpn(plan, plan.by_rpn, notation)}."
    if analysis.cost_model:
        yield f"The plan {returns(analysis.cost_model, plan.cost, plan.drop)}."


def _by_rpn(plan: Plan, by_rpn: Plan, notation: Notation) -> str:
    if set(by_rpn.actions) == set(plan.actions):
        return "lead to the same plan"
    if notation.is_loss:
        return f"cut it by {notation.part(by_rpn.drop)}"
    return f"reach {notation.contrasted(plan.after, by_rpn.after)[1]}"


def _drivers(analysis: Analysis) -> Iterator[str]:
    classes = analysis.classes
    # With no action to recommend, the first sentence has named the cause.
    if analysis.best_action:
        yield f"Worst cause: {quote(analysis.causes['name'][0], 50)}."
    at, lead = 0, "Worst class"
    if classes["code"][0] == UNCLASSIFIED:
        at, lead = 1, "Worst known class"
    if at < len(classes["code"]):
        notation = Notation.of(analysis.now)
        chance = f"{notation.part(classes['potential'][at])} of the loss"
        if not notation.is_loss:
            chance = notation.show(classes["probability"][at])
        if classes["suggested"][at]:
            chance += ", as suggested"
        yield f"{lead}: {quote(classes['name'][at], 30)} ({chance})."


def facts(analysis: Analysis) -> Iterator[Fact]:
    rpns, every = analysis.sheet_rows["rpn"], len(analysis.coded.worksheet.rows)
    notation = Notation.of(analysis.now)
    unit = "today's index" if notation.is_index else notation.unit
    yield Fact(notation.subject, notation.today * notation.factor, notation.kind, unit)
    out_of = ""
    if every > len(rpns):
        out_of = f"of {every:,}"
    yield Fact("Rated rows", len(rpns), "integer", out_of)
    yield Fact("Total RPN", rpns.sum())
    if sheets := analysis.sheets:
        names = listing([quote(sheet, 31) for sheet in sheets], limit=6)
        yield Fact(plural(len(sheets), "Sheet"), names, "text")


def assumptions(analysis: Analysis) -> Iterator[str]:
    low, high = analysis.now.scale
    yield analysis.now.assumption
    yield "Causes are independent. Where actions meet on a row, the strongest counts."
    classifier = quote(analysis.coded.classifier.name)
    yield f"Ratings run from {low} to {high}. The classifier is {classifier}."
    if analysis.reach.lines.whole_cause.any():
        yield "Some actions are taken to act on every row of their cause."
