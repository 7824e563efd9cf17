"""A study's own page, on which a reader ticks actions and tries budgets."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.decision.arrays import Floats
from bbnrel.process.model import Process
from bbnrel.report.chains.page import chain_data
from bbnrel.report.document import Report
from bbnrel.report.formats import clean
from bbnrel.report.study import outline
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.safety import CURVE_NOTE
from bbnrel.report.study.verdict import rows_named, verdict
from bbnrel.report.writers.html import pictures, render
from bbnrel.results.columns import descending
from bbnrel.study.ranking import figures_after

if TYPE_CHECKING:
    from bbnrel.study.study import Study

# The page's script shows these figures and this table in its own way.
_LIVE = ("classes", "budget")
_SLIDER = "plans"


def study_page(study: Study, report: Report, *, leading: int = 0) -> bytes:
    """Give the page of a study, with the figures, tables and warnings of its `report`.

    With a number of `leading` tables, the report's answer and those take the place of the cards.
    """
    cards = []
    if not leading:
        cards = verdict(study)
    drawn = pictures([figure for figure in report.figures if figure.name not in _LIVE])
    tables = tuple(table for table in report.tables if table.name != _SLIDER)
    return render(
        "study.html",
        report=replace(report, tables=tables),
        cards=cards,
        leading=leading,
        study=_data(study),
        chains=chain_data(study.analysis.chains),
        pictures=[picture for picture in drawn if picture.name != "network"],
        without_scripts=[picture for picture in drawn if picture.name == "network"],
    )


def _data(study: Study) -> dict[str, object]:
    """What the script needs to repeat the library's arithmetic."""
    analysis = study.analysis
    process, has_actions = analysis.now, len(analysis.actions["name"]) > 0
    notation = Notation.of(process)
    place = {name: at for at, name in enumerate(analysis.actions["name"])}

    def places(names: Iterable[str]) -> list[int]:
        """A done action has no place in the list."""
        return [place[name] for name in names if name in place]

    if has_actions:
        levers = _actions(study)
    else:
        levers = _removals(process, analysis.causes["potential"] * notation.factor)
    planned = []
    if study.requested_plan:
        planned = places(study.requested_plan.actions)
    effects = analysis.effects
    exclusive = [
        places(effects.actions[index].name for index in effects.names.find(names))
        for names in study.request.exclusive_sets
    ]

    return {
        "model": process.model,
        "kind": notation.kind,
        "subject": notation.subject,
        "top": notation.top,
        "axis": notation.axis,
        "safetyFirst": study.has_curve and "critical_after" in study.curve_table,
        "curveNote": CURVE_NOTE,
        "rpnTotal": process.rpn_total.item(),
        "rows": _rows(study),
        "causes": {
            "name": outline.cause_names(process),
            "class": process.class_of,
            "share": process.shares,
            "suggested": process.suggested.astype(int),
        },
        "classes": outline.class_names(process),
        "branches": [branch._asdict() for branch in outline.branches(process)],
        "acts": has_actions,
        "costed": bool(np.isfinite(analysis.actions["cost"]).any()),
        "levers": levers,
        "exclusive": exclusive,
        "plan": planned,
        "curve": _curve(study, place),
        "complete": study.has_curve and study.curve_is_complete,
        "budget": study.request.budget,
        "forced": places(study.forced),
        "excluded": places(study.excluded),
    }


def _rows(study: Study) -> dict[str, object]:
    process, rows = study.analysis.now, study.analysis.sheet_rows
    ratings = [
        rows[f"{name}_now"].tolist() for name in ("severity", "occurrence", "detection", "rpn")
    ]
    return {
        "id": [clean(row.id) for row in process.rows],
        "mode": [clean(row.mode) for row in process.rows],
        "text": [clean(row.cause) for row in process.rows],
        "ratings": list(zip(*ratings, strict=True)),
        "cause": process.cause_of,
        "risk": process.risk * Notation.of(process).factor,
        "critical": rows["critical"].astype(int),
        "untreated": study.analysis.critical_left(study.analysis.effects.mask([])).astype(int),
        "occurs": process.occurs,
    }


def _actions(study: Study) -> list[dict[str, object]]:
    table, effects = study.analysis.actions, study.analysis.effects
    ends = np.searchsorted(effects.action, np.arange(len(effects.actions) + 1))
    factor = Notation.of(effects.process).factor
    pairs = [slice(*pair) for pair in pairwise(ends.tolist())]
    return [
        {
            "name": clean(table["name"][at]),
            "note": rows_named(table["rows"][at]),
            "cost": table["cost"][at],
            "drop": table["drop"][at] * factor,
            "rows": effects.row[pairs[index]],
            "residual": effects.residual[pairs[index]],
            "occurs": effects.chances[0][pairs[index]],
        }
        for at, index in enumerate(table["index"])
    ]


def _removals(process: Process, potentials: Floats) -> list[dict[str, object]]:
    """With no action to tick, a reader may try the process without each cause."""
    names, levers = outline.cause_names(process), []
    for cause, potential in zip(descending(process.cause_gains), potentials, strict=True):
        rows = sorted(process.by_cause.members(cause).tolist(), key=lambda row: -process.risk[row])
        levers.append({
            "name": names[cause],
            "note": rows_named([process.rows[row].id for row in rows]),
            "cost": None,
            "drop": potential,
            "rows": rows,
            "residual": [0] * len(rows),
            "occurs": [0] * len(rows),
        })  # fmt: skip
    return levers


def _curve(study: Study, place: dict[str, int]) -> list[dict[str, object]]:
    if not study.has_curve or len(study.curve_table["cost"]) < 2:
        return []
    curve, plan = study.curve_table, study.requested_plan
    critical = curve.get("critical_after", np.full(len(curve["cost"]), np.nan))
    columns = curve["cost"], figures_after(curve), critical, curve["gap"], curve["actions"]
    plans = list(zip(*columns, strict=True))
    # A long curve is only sampled, and may lack the plan that the page opens with.
    if plan and plan.cost is not None and all(plan.cost != cost for cost, *_ in plans):
        own = np.nan if plan.critical_after is None else plan.critical_after
        plans.append((plan.cost, plan.after, own, plan.gap, plan.actions))
    factor = Notation.of(study.analysis.now).factor
    return [
        {
            "cost": cost,
            "top": top * factor,
            "critical": critical * factor,
            "gap": gap,
            "actions": [place[name] for name in names],
        }
        for cost, top, critical, gap, names in sorted(plans, key=lambda plan: plan[0])
    ]
