"""Plan: the actions for the budget, what they buy, and the critical rows that they leave."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from bbnrel.decision.request import TIME_LIMIT, Request
from bbnrel.errors import InputError
from bbnrel.planning.worksheet import WorksheetAdvice
from bbnrel.report.formats import clean, native, show
from bbnrel.report.plan.worksheet import words
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.safety import row_list
from bbnrel.report.wrapping import cut
from bbnrel.study.register.building import Standing
from bbnrel.web.jobs import Job
from bbnrel.web.register.draft import Draft
from bbnrel.web.register.lines import number_text
from bbnrel.web.state import State
from bbnrel.web.views.network import network
from bbnrel.web.wording import command, message, register_flags, repeated

_SHOWN_ROWS = 200


def view(state: State, job: Job) -> dict[str, Any]:
    answer = []
    with job.solving():
        advice, problem = _advice(state, state.advice)
        if not problem:
            answer = list(words.answer(advice))
    costs = advice.action_table["cost"][advice.action_table["drop"] > 0]
    left = advice.priorities.critical_left(advice.plan)
    return _headline(state, advice, problem) | {
        "answer": [clean(line) for line in answer if line],
        "budget": advice.study.request.budget,
        "all_cost": float(np.nansum(costs)),
        "actions": _actions(advice),
        "unestimated": len(advice.priorities.candidates["name"]),
        "set_aside": sum(map(len, state.draft().faults.values())),
        "critical_rows": [_row(advice, at) for at in left[:_SHOWN_ROWS].tolist()],
        "network": network(advice),
        "meaning": advice.study.analysis.meaning,
        "warnings": [message(warning) for warning in advice.warnings],
    }


def beside_register(state: State, job: Job) -> dict[str, Any]:
    """The plan as the step Actions shows it: its figures, and which lines are in it."""
    with job.solving():
        advice, problem = _advice(state, state.brief_advice)
    return _headline(state, advice, problem) | {"standing": _standing(state.draft(), advice)}


def _advice(state: State, find: Callable[[], WorksheetAdvice]) -> tuple[WorksheetAdvice, str]:
    """Terms that contradict each other leave the ranking on show, so that they can be changed."""
    try:
        return find(), ""
    except InputError as error:
        return state.advice(Request()), message(error)


def _headline(state: State, advice: WorksheetAdvice, problem: str) -> dict[str, Any]:
    # Terms that are refused belong in the command too, or it would give another answer.
    request = advice.study.request
    with suppress(InputError):
        request = state.request()
    return {
        "problem": problem,
        "has_plan": advice.plan is not None,
        "score": _score(advice),
        "estimated": len(advice.action_table["name"]),
        "critical_count": int(advice.priorities.rows["critical"].sum()),
        "critical_left": len(advice.priorities.critical_left(advice.plan)),
        "command": command(state, "plan", *_flags(state, request)),
    }


def _flags(state: State, request: Request) -> list[str]:
    flags = register_flags(state)
    if request.budget is not None:
        flags += ["--budget", number_text(request.budget)]
    flags += [*repeated("--force", request.force), *repeated("--exclude", request.exclude)]
    if request.time_limit != TIME_LIMIT:
        flags += ["--time-limit", f"{request.time_limit:g}"]
    if not state.settings.safety_first:
        flags.append("--no-safety-first")
    if state.settings.model != "loss":
        flags += ["--model", state.settings.model]
    return flags


def _score(advice: WorksheetAdvice) -> dict[str, Any]:
    notation, plan = Notation.of(advice.study.analysis.now), advice.plan
    unit = notation.unit
    if notation.is_index:
        unit = "index"
    score = {"subject": notation.subject, "unit": unit, "before": advice.before}
    if plan is None:
        return score | {"now": notation.contrasted(advice.before, advice.before)[0]}
    now, then = notation.contrasted(advice.before, plan.after)
    return score | {
        "after": plan.after,
        "now": now,
        "then": then,
        "cut": notation.part(plan.drop),
        "cost": show(plan.cost or 0, "money"),
        "budget": show(advice.study.request.budget, "money"),
        "count": len(plan.actions),
    }


def _actions(advice: WorksheetAdvice) -> list[dict[str, Any]]:
    table, analysis = advice.action_table, advice.study.analysis
    notation = Notation.of(analysis.now)
    planned = set(advice.plan.actions if advice.plan else ())
    duties = {action.name: (action.owner, action.due) for action in analysis.effects.actions}
    modes = {row.id: row.mode for row in analysis.now.rows}
    actions = []
    for at in advice.priorities.action_order.tolist():
        name, drop = table["name"][at], float(table["drop"][at])
        rows = table["rows"][at]
        about = row_list(rows, 4), cut(clean(modes[rows[0]]), 50), *map(show, duties[name])
        actions.append({
            "name": name,
            "about": " · ".join(filter(None, about)),
            "critical": bool(table["critical"][at]),
            "cost": show(table["cost"][at], "money"),
            "drop": native(drop),
            "cut": notation.part(drop),
            "planned": name in planned,
        })  # fmt: skip
    return actions


def _row(advice: WorksheetAdvice, at: int) -> dict[str, str]:
    rows = advice.priorities.rows
    return {name: clean(rows[name][at]) for name in ("row", "mode", "cause", "effect", "why")}


def _standing(draft: Draft, advice: WorksheetAdvice) -> dict[str, str]:
    """For each line of the register: whether it is planned, or what it still needs."""
    planned = advice.plan.actions if advice.plan else ()
    standing = Standing(draft.analysis.reach.lines, planned, ())
    pairs = zip(draft.kept, draft.entries, strict=True)
    return {line.id: standing.of(entry)[0] for line, entry in pairs if line.cells}
