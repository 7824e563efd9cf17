"""The report of `bbnrel plan` on a worksheet."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from bbnrel.decision.plans import Plan
from bbnrel.planning.worksheet import WorksheetAdvice
from bbnrel.report.document import Report, ReportTable
from bbnrel.report.plan.json import advice_json, plan_json
from bbnrel.report.plan.worksheet import tables, words
from bbnrel.report.register.form import Form, with_form
from bbnrel.report.register.tasks import tasks_json
from bbnrel.report.study.tables import curve_table
from bbnrel.report.study.view import study_figures
from bbnrel.report.study.words import assumptions, facts
from bbnrel.report.writers.json import records
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.study.actions.assignments import tasks

_BESIDE_THE_ANSWER = ("plan", "without_safety_first", "critical_left")
_FIGURES = ("budget", "actions", "pareto", "matrix")


def worksheet_report(advice: WorksheetAdvice) -> Report:
    study, analysis = advice.study, advice.study.analysis
    figures = {figure.name: figure for figure in study_figures(study)}
    answer = tuple(words.answer(advice))
    notes = [note for note in analysis.notes if not any(note in line for line in answer)]
    found = Report(
        f"What to do first: {advice.title}",
        answer,
        partial(_json, advice),
        tables=tables.worksheet_tables(advice),
        figures=tuple(figures[name] for name in _FIGURES if name in figures),
        slow_tables=partial(_slow_tables, advice),
        notes=(*words.next_step(advice), *notes, analysis.meaning),
        assumptions=(*assumptions(analysis), words.CRITICAL),
        warnings=advice.warnings,
        sources=advice.sources,
    )
    found = fit_screen(found)

    leading = max(sum(table.name in _BESIDE_THE_ANSWER for table in found.tables), 1)

    def page() -> bytes:
        from bbnrel.report.study.page import study_page

        return study_page(study, replace(found, facts=tuple(facts(analysis))), leading=leading)

    def form() -> Form:
        from bbnrel.report.register.view import register_form

        return register_form(advice.register, f"Action register: {advice.title}")

    return with_form(replace(found, exports={".html": page}), form)


def _slow_tables(advice: WorksheetAdvice) -> tuple[ReportTable, ...]:
    if advice.study.has_curve:
        return (curve_table(advice.study),)
    return ()


def _json(advice: WorksheetAdvice) -> dict[str, object]:
    priorities, plan, cover = advice.priorities, advice.plan, advice.study.cover
    data = advice_json(advice) | {
        "model": advice.study.model,
        "meaning": advice.study.analysis.meaning,
        "safety_first": advice.study.safety_first,
        "rows": records(priorities.rows),
        "candidates": records(priorities.candidates),
        "rows_without_action": priorities.rows_without_action["row"],
    }
    if plan and cover:
        other = plan.without_safety_first
        data["plan"] = _plan(plan) | {
            "tasks": tasks_json(tasks(advice.study.analysis.reach.lines, plan.actions)),
            "cover": cover._asdict(),
            "without_safety_first": other and _plan(other),
        }
    return data


def _plan(plan: Plan) -> dict[str, object]:
    critical = {"critical_left": plan.critical_left, "critical_after": plan.critical_after}
    return plan_json(plan) | critical
