"""What a study says in words: its answer, its figures and its assumptions."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from bbnrel.decision.plans import Plan
from bbnrel.errors import listing, quote
from bbnrel.fmea.classifying.classifier import UNCLASSIFIED
from bbnrel.report.document import Fact
from bbnrel.report.formats import chance_kind, contrasted, duration, show
from bbnrel.study.analysis import Analysis
from bbnrel.study.ranking import CostModel
from bbnrel.study.study import Study


def plural(count: int, noun: str) -> str:
    if count == 1:
        return noun
    return f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(count, noun)}"


def _for_cost(cost: float | None, lead: str) -> str:
    if not show(cost):
        return ""
    return f"{lead}for {show(cost, 'money')}"


def _from_to(analysis: Analysis, after: float, before: float | None = None) -> str:
    if before is None:
        before = analysis.now.top_probability
    return "from {} to {}".format(*contrasted(before, after, chance_kind(analysis.now.model)))


def answer(study: Study, *, stability: bool) -> Iterator[str]:
    analysis = study.analysis
    if study.requested_plan:
        yield from _planned(study, study.requested_plan)
    else:
        yield _first_step(analysis)
    if drivers := " ".join(_drivers(analysis)):
        yield drivers
    done = analysis.done["rows"]
    if len(done):
        change = _from_to(analysis, study.top_probability, study.top_first_rated)
        rows = counted(len({row for rows in done for row in rows}), "row")
        yield f"{counted(len(done), 'done action')} on {rows} took process failure {change}."
    if stability:
        low, high = (
            show(end, chance_kind(study.model)) for end in study.default_stability.interval
        )
        yield f"In nine of ten redraws of the ratings, process failure is {low} to {high}."
    over = len(analysis.over_limits["row"])
    if over == 1:
        yield "1 value is over the limits."
    elif over:
        yield f"{over:,} values are over the limits."


def _first_step(analysis: Analysis) -> str:
    if name := analysis.best_action:
        cost, after = analysis.actions["cost"][0], analysis.actions["top_after"][0]
        price = _for_cost(cost, ", ")
        change = _from_to(analysis, after)
        return f"Do first: {quote(name, 70)}{price}. Process failure falls {change}."
    causes, row = analysis.causes, analysis.rows_by("potential")["row"][0]
    change = _from_to(analysis, max(analysis.now.top_probability - causes["potential"][0], 0))
    cause = quote(causes["name"][0], 56)
    return (
        f"Start with the cause {cause}, at row {row}. "
        f"Without that cause, process failure falls {change}."
    )


def returns(cost_model: CostModel, cost: float | None, drop: float) -> str:
    """What a drop saves and how soon it pays back, as the rest of a sentence."""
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
    analysis, kind = study.analysis, chance_kind(study.model)
    if not plan.actions:
        yield f"The plan has no action: {why_no_action(study, plan)}. {_first_step(analysis)}"
        return
    price = _for_cost(plan.cost, " ")
    lead = "Best plan found" if plan.gap else "Best plan"
    change = _from_to(analysis, plan.top_after)
    yield f"{lead}: {counted(len(plan.actions), 'action')}{price}. Process failure falls {change}."
    if not plan.reached:
        yield f"The target of {show(study.request.target, kind)} is out of reach."
    elif plan.by_rpn and set(plan.by_rpn.actions) == set(plan.actions):
        yield "Picking by highest RPN would lead to the same plan."
    elif plan.by_rpn:
        by_rpn = contrasted(plan.top_after, plan.by_rpn.top_after, kind)[1]
        yield f"Picking by highest RPN would reach {by_rpn}."
    if analysis.cost_model:
        yield f"The plan {returns(analysis.cost_model, plan.cost, plan.drop)}."


def _drivers(analysis: Analysis) -> Iterator[str]:
    classes = analysis.classes
    # With no action to recommend, the first sentence has named the cause.
    if analysis.best_action:
        yield f"Worst cause: {quote(analysis.causes['name'][0], 50)}."
    at, lead = 0, "Worst class"
    if classes["code"][0] == UNCLASSIFIED:
        at, lead = 1, "Worst known class"
    if at < len(classes["code"]):
        chance = show(classes["probability"][at], chance_kind(analysis.now.model))
        if classes["suggested"][at]:
            chance += ", as suggested"
        yield f"{lead}: {quote(classes['name'][at], 30)} ({chance})."


def facts(analysis: Analysis) -> Iterator[Fact]:
    rpns, every = analysis.sheet_rows["rpn"], len(analysis.coded.worksheet.rows)
    yield Fact("Process failure", analysis.now.top_probability, chance_kind(analysis.now.model))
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
