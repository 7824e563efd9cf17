"""The tables of a worksheet's plan."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from bbnrel.decision.arrays import Floats, Indices, Mask
from bbnrel.decision.plans import Plan
from bbnrel.planning.worksheet import WorksheetAdvice
from bbnrel.report.document import Chart, Column, ReportTable
from bbnrel.report.register.tasks import with_tasks
from bbnrel.report.study.findings import for_files, with_parts
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.tables import marked_names
from bbnrel.results.columns import take
from bbnrel.study.actions.assignments import tasks

_ROWS_WIDTH = 12


def worksheet_tables(advice: WorksheetAdvice) -> tuple[ReportTable, ...]:
    """The tables, each with the most lines that it may take of the summary."""
    priorities, plan = advice.priorities, advice.plan
    ranked = "Actions, the greatest drop first"
    if priorities.safety_first and advice.action_table["critical"].any():
        ranked = "Actions, those on critical rows first"
    lines = {"ranking": 10, "candidates": 8, "no_action": 8}
    found = []
    if plan and plan.actions:
        lines = {"plan": 12, "without_safety_first": 4, "critical_left": 4, "candidates": 3}
        planned = _lines_of(advice, plan)
        handed_out = tasks(
            advice.study.analysis.reach.lines, advice.action_table["name"][planned].tolist()
        )
        found.append(with_tasks(_action_table(advice, planned, "plan", "The plan"), handed_out))
        other = plan.without_safety_first
        if other and set(other.actions) != set(plan.actions):
            title = "The plan without safety first"
            found.append(
                _action_table(advice, _lines_of(advice, other), "without_safety_first", title)
            )
        left = priorities.critical_left(plan)
        found.append(_row_table(advice, left, "critical_left", "Critical rows that are left"))
    elif not len(advice.action_table["name"]) and not len(priorities.candidates["name"]):
        lines["no_action"] = 12
    found += [
        _action_table(advice, priorities.action_order, "ranking", ranked),
        _candidate_table(advice),
        _row_table(advice, priorities.bare_rows, "no_action", "The worst rows with no open action"),
    ]
    return tuple(replace(table, lines=lines.get(table.name, 0)) for table in found if len(table))


def _lines_of(advice: WorksheetAdvice, plan: Plan) -> Indices:
    planned, order = set(plan.actions), advice.priorities.action_order
    names = advice.action_table["name"]
    return np.array([at for at in order.tolist() if names[at] in planned], np.intp)


def _amounts(advice: WorksheetAdvice, header: str, amounts: Floats) -> Column:
    """An index has no unit, so its amounts read best as shares of today's loss."""
    notation = Notation.of(advice.study.analysis.now)
    if notation.is_index:
        return Column(header, amounts / (notation.today or 1), "percent")
    return notation.column(header, amounts)


def _rows(lists: Iterable[list[str]]) -> list[Column]:
    """A short list of each action's rows and, for the files, the whole where that is longer."""
    whole = [", ".join(rows) for rows in lists]
    short = [
        text if len(text) <= _ROWS_WIDTH or len(rows) == 1 else f"{rows[0]} +{len(rows) - 1:,}"
        for rows, text in zip(lists, whole, strict=True)
    ]
    if short == whole:
        return [Column("Rows", whole)]
    return [Column("Rows", short), for_files("All rows", whole)]


def _critical(marks: Mask) -> Column:
    return Column("Critical", np.where(marks, "yes", ""), terminal=bool(marks.any()))


def _action_table(advice: WorksheetAdvice, lines: Indices, name: str, title: str) -> ReportTable:
    actions = take(advice.action_table, lines)
    drop = "Loss cut" if advice.study.loss is not None else "Drop"
    columns = (
        Column("Action", marked_names(advice.study, actions)),
        *_rows(actions["rows"]),
        _critical(actions["critical"]),
        Column("Cost", actions["cost"], "money", terminal=not np.isnan(actions["cost"]).all()),
        _amounts(advice, drop, actions["drop"]),
    )
    return ReportTable(name, title, columns, chart=Chart("bar", "Action", (drop,)))


def _candidate_table(advice: WorksheetAdvice) -> ReportTable:
    candidates = advice.priorities.candidates
    columns = (
        Column("Action", candidates["name"]),
        *_rows(candidates["rows"]),
        _critical(candidates["critical"]),
        _amounts(advice, "Cuts at most", candidates["at_most"]),
    )
    return ReportTable("candidates", "Recommended actions with no estimate", columns)


def _row_table(advice: WorksheetAdvice, lines: Indices, name: str, title: str) -> ReportTable:
    rows = take(advice.priorities.rows, lines)
    weight = "Loss" if advice.study.loss is not None else "Potential"
    columns = (
        Column("Row", rows["row"]),
        for_files("Step", rows["location"]),
        Column(
            "Failure mode", with_parts(rows["mode"], rows["location"]), terminal=any(rows["mode"])
        ),
        for_files("Effect", rows["effect"]),
        Column("Cause", rows["cause"], terminal=any(rows["cause"])),
        Column("S", rows["severity"], "number"),
        Column("O", rows["occurrence"], "number"),
        Column("D", rows["detection"], "number", not np.isnan(rows["detection"]).all()),
        Column("Critical", rows["why"], terminal=any(rows["why"])),
        _amounts(advice, weight, rows["loss"]),
        for_files("Action", np.where(rows["done"], "(done)", rows["action"])),
    )
    return ReportTable(name, title, columns)
