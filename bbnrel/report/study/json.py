"""The JSON keys of a study."""

from __future__ import annotations

from bbnrel.decision.plans import Plan
from bbnrel.report.register.tasks import tasks_json
from bbnrel.report.writers.json import records
from bbnrel.results.columns import without
from bbnrel.study.actions.assignments import tasks
from bbnrel.study.study import Study


def study_json(study: Study, *, curve: bool = False, stability: bool = False) -> dict[str, object]:
    analysis = study.analysis
    worksheet, tables, rpns = analysis.coded.worksheet, analysis.now.tables, analysis.rows["rpn"]
    data: dict[str, object] = {
        "model": study.model,
        "meaning": analysis.meaning,
        "rating_tables": tables and tables.name,
        "top_probability": study.top_probability,
        "top_ppm": tables and study.top_probability * 1e6,
        "top_first_rated": study.top_first_rated,
        "worksheet": {
            "name": worksheet.name,
            "sheets": analysis.sheets,
            "scale": worksheet.scale,
            "rated_rows": len(rpns),
            "rpn_total": rpns.sum(),
            "max_rpn": rpns.max(),
        },
        "classes": records(analysis.classes),
        "causes": records(analysis.causes),
        "rows": records(analysis.rows),
        "actions": records(without(analysis.actions, "index")),
        "done": records(without(analysis.done, "index")),
        "plan": study.requested_plan and _plan(study, study.requested_plan),
        "over_limits": records(analysis.over_limits),
    }
    if study.loss is not None:
        data["loss"] = study.loss
    if curve:
        data["curve"] = records(study.curve_table)
    if stability:
        found = study.default_stability
        data["stability"] = {
            "draws": found.draws,
            "seed": found.seed,
            "interval": found.interval,
            "actions": records(found.action_table),
            "causes": records(found.cause_table),
            "sensitivity": records(found.sensitivity_table),
        }
    if study.groups:
        data["groups"] = [
            {"name": name, **study_json(group), "warnings": list(map(str, group.warnings))}
            for name, group in study.groups.items()
        ]
    return data


def _plan(study: Study, plan: Plan) -> dict[str, object]:
    data = _reached(plan) | {"reached": plan.reached, "gap": plan.gap}
    data["tasks"] = tasks_json(tasks(study.analysis.reach.lines, plan.actions))
    data["by_rpn"] = plan.by_rpn and _reached(plan.by_rpn)
    data["critical_left"] = plan.critical_left
    if other := plan.without_safety_first:
        data["without_safety_first"] = _reached(other) | {"critical_left": other.critical_left}
    if cost_model := study.analysis.cost_model:
        data["saving"] = cost_model.saving(plan.drop)
        data["payback_years"] = None
        if plan.cost is not None:
            data["payback_years"] = cost_model.payback(plan.cost, plan.drop)
    return data


def _reached(plan: Plan) -> dict[str, object]:
    data: dict[str, object] = {
        "actions": plan.actions,
        "cost": plan.cost,
        "top_after": plan.top_after,
        "drop": plan.drop,
    }
    if plan.loss_after is not None:
        data["loss_after"] = plan.loss_after
    return data
