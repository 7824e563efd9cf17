"""What follows a plan onto the page, since it takes longer: how sure it is, and other budgets."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from bbnrel.report.study.notation import Notation
from bbnrel.report.study.verdict import verdict
from bbnrel.study.ranking import figures_after
from bbnrel.study.study import Study
from bbnrel.web.jobs import Job
from bbnrel.web.state import State


def sure(state: State, job: Job) -> dict[str, Any]:
    with job.solving():
        study = state.advice().study
    lead, _, card, *_ = verdict(study)
    return card._asdict() | {"subject": lead.answer}


def curve(state: State, job: Job) -> dict[str, Any]:
    with job.solving():
        study = state.advice().study
        request = replace(study.request, budget=None)
        inputs = state.draft(), study.safety_first, request
        return {"curve": state.memo.get("curve", inputs, lambda: _curve(study))}


def _curve(study: Study) -> list[tuple[float, float]]:
    """The cost of each best plan, and the part of today's figure that it leaves."""
    if not study.has_curve:
        return []
    table, today = study.curve_table, Notation.of(study.analysis.now).today or 1
    return list(zip(table["cost"].tolist(), (figures_after(table) / today).tolist(), strict=True))
