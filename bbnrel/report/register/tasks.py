"""A plan's owners, dates and ratings, as columns of its table and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bbnrel.fmea.worksheet import Ratings
from bbnrel.report.document import Column, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.register.spans import span
from bbnrel.study.actions.assignments import Task

_LETTERS = "SOD"


def with_tasks(table: ReportTable, tasks: Sequence[Task]) -> ReportTable:
    """Add them to a table with a line for each task. The terminal has them under each action."""
    columns = [Column("Owner", [task.owner for task in tasks], terminal=False)]
    columns.append(Column("Due", [task.due for task in tasks], "date", terminal=False))
    columns.append(Column("Status", [task.status for task in tasks], terminal=False))
    for word, ratings in (("before", _before), ("after", _after)):
        for at, letter in enumerate(_LETTERS):
            values = [ratings(task, at) for task in tasks]
            if any(_before(task, at) for task in tasks):
                columns.append(Column(f"{letter} {word}", values, "number", terminal=False))
    efficiencies = [_efficiency(task) for task in tasks]
    if any(efficiencies):
        columns.append(Column("Removes", efficiencies, terminal=False))
    return replace(table, columns=(*table.columns, *columns), remarks=list(map(_summary, tasks)))


def _before(task: Task, at: int) -> float | str:
    return span(each.before[at] for each in task.rows)


def _after(task: Task, at: int) -> float | str:
    return span(each.after[at] for each in task.rows if each.after)


def _efficiency(task: Task) -> str:
    given = [each.efficiency for each in task.rows if each.efficiency is not None]
    if not given:
        return ""
    return f"{show(span(round(100 * value, 1) for value in given))}%"


def _summary(task: Task) -> str:
    """Such as "S 10, O 3 → 2, D 4. Tooling, 2027-03-01, Open"."""
    ratings = []
    for at, letter in enumerate(_LETTERS):
        before, after = _before(task, at), _after(task, at)
        if after and after != before:
            ratings.append(f"{letter} {show(before)} → {show(after)}")
        elif before:
            ratings.append(f"{letter} {show(before)}")
    if removed := _efficiency(task):
        ratings.append(f"removes {removed}")
    duty = filter(None, (task.owner, show(task.due), task.status))
    return f"{', '.join(ratings)}. {', '.join(duty)}"


def tasks_json(tasks: Sequence[Task]) -> list[dict[str, object]]:
    return [
        {
            "name": task.name,
            "owner": task.owner or None,
            "due": str(task.due) or None,
            "status": task.status,
            "rows": [
                {
                    "row": each.row.id,
                    "before": _ratings(each.before),
                    "after": each.after and _ratings(each.after),
                    "efficiency": each.efficiency,
                }
                for each in task.rows
            ],
        }
        for task in tasks
    ]


def _ratings(ratings: Ratings) -> dict[str, float | None]:
    return ratings._asdict()
