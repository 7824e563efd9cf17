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


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _from_to(analysis: Analysis, after: float, before: float | None = None) -> str:
    before = analysis.now.top_probability if before is None else before
    return "from {} to {}".format(*contrasted(before, after, chance_kind(analysis.now.model)))


def answer(study: Study, *, stability: bool) -> Iterator[str]:
    analysis = study.analysis
    if study.requested_plan:
        yield from _planned(study, study.requested_plan)
    else:
        yield _first_step(analysis)
    if drivers := " ".join(_drivers(analysis)):
        yield drivers
    if len(done := analysis.done["rows"]):
        change = _from_to(analysis, study.top_probability, study.top_first_rated)
        rows = counted(len({row for rows in done for row in rows}), "row")
        yield f"{counted(len(done), 'done action')} on {rows} took process failure {change}."
    if stability:
        low, high = (
            show(end, chance_kind(study.model)) for end in study.default_stability.interval
        )
        yield f"In nine of ten redraws of the ratings, process failure is {low} to {high}."
    if over := len(analysis.over_limits["row"]):
        yield f"{counted(over, 'value')} {'is' if over == 1 else 'are'} over the limits."


def _first_step(analysis: Analysis) -> str:
    if name := analysis.best_action:
        cost, after = analysis.actions["cost"][0], analysis.actions["top_after"][0]
        price = f", for {show(cost, 'money')}" if show(cost) else ""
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
    years = float(cost_model.payback(cost, drop)) if cost else math.inf
    return f"{saves}, and pays back in {duration(years)}" if math.isfinite(years) else saves


def why_no_action(study: Study, plan: Plan) -> str:
    effects, request = study.analysis.effects, study.request
    helpful = effects.gains > 0
    if request.target is not None and plan.reached:
        return "the target is met"
    if not helpful.any():
        return "no open action has revised ratings" if effects.done.all() else "none helps"
    if request.needs_costs and np.isnan(effects.costs[helpful]).all():
        return "none has a cost"
    return "none fits its limits"


def _planned(study: Study, plan: Plan) -> Iterator[str]:
    analysis, kind = study.analysis, chance_kind(study.model)
    if not plan.actions:
        yield f"The plan has no action: {why_no_action(study, plan)}. {_first_step(analysis)}"
        return
    price = "" if plan.cost is None else f" for {show(plan.cost, 'money')}"
    lead = "Best plan found" if plan.gap else "Best plan"
    change = _from_to(analysis, plan.top_after)
    yield f"{lead}: {counted(len(plan.actions), 'action')}{price}. Process failure falls {change}."
    if not plan.reached:
        yield f"The target of {show(study.request.target, kind)} is out of reach."
    elif plan.by_rpn and set(plan.by_rpn.actions) == set(plan.actions):
        yield "Picking by highest RPN would lead to the same plan."
    elif plan.by_rpn:
        rival = contrasted(plan.top_after, plan.by_rpn.top_after, kind)[1]
        yield f"Picking by highest RPN would reach {rival}."
    if analysis.cost_model:
        yield f"The plan {returns(analysis.cost_model, plan.cost, plan.drop)}."


def _drivers(analysis: Analysis) -> Iterator[str]:
    classes = analysis.classes
    # With no action to recommend, the first sentence has named the cause.
    if analysis.best_action:
        yield f"Worst cause: {quote(analysis.causes['name'][0], 50)}."
    at = int(classes["code"][0] == UNCLASSIFIED)
    if at < len(classes["code"]):
        guess = ", as suggested" * bool(classes["suggested"][at])
        chance = show(classes["probability"][at], chance_kind(analysis.now.model))
        yield f"Worst {'known ' * at}class: {quote(classes['name'][at], 30)} ({chance}{guess})."


def facts(analysis: Analysis) -> Iterator[Fact]:
    rpns, every = analysis.sheet_rows["rpn"], len(analysis.coded.worksheet.rows)
    yield Fact("Process failure", analysis.now.top_probability, chance_kind(analysis.now.model))
    yield Fact("Rated rows", len(rpns), "integer", f"of {every:,}" if every > len(rpns) else "")
    yield Fact("Total RPN", rpns.sum())
    if sheets := analysis.sheets:
        names = listing([quote(sheet, 31) for sheet in sheets], limit=6)
        yield Fact("Sheet" if len(sheets) == 1 else "Sheets", names, "text")


def assumptions(analysis: Analysis) -> Iterator[str]:
    low, high = analysis.now.scale
    if analysis.now.model == "share":
        yield (
            "Share model: a cause's probability, and the strength of its link, are its share of "
            "the total RPN. The total and the links stay as first rated when actions are applied. "
            "The figure cannot be compared between worksheets or with a scrap rate."
        )
    else:
        yield (
            "Occurrence model: a row's chance per unit comes from its occurrence rating or "
            "measured rate, times the chance that it escapes the controls. Severity does not "
            "enter. The rating tables are assumptions: replace them with --rating-tables."
        )
    yield "Causes are independent. Where actions meet on a row, the strongest counts."
    classifier = quote(analysis.coded.classifier.name)
    yield f"Ratings run from {low} to {high}. The classifier is {classifier}."
    if analysis.reach.lines.whole_cause.any():
        yield "Some actions are taken to act on every row of their cause."
