"""The tables of a maintenance plan. A column that no line fills is left out."""

from __future__ import annotations

import numpy as np

from bbnrel.maintenance.intervals.advice import Advice
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.maintenance.intervals.tasks import REPLACE
from bbnrel.report.document import Chart, Column, ReportTable
from bbnrel.report.life.view import counted
from bbnrel.report.maintain.words import VERBS, advice_text, has_quantities

_DETAILS = {
    "Cost/h": "cost_rate",
    "Cost/h, run to failure": "run_to_failure_cost_rate",
    "Shape": "shape",
    "Shape, lower": "shape_lower",
    "Shape, upper": "shape_upper",
    "Scale, h": "scale",
    "Lives fitted": "failures",
}


def tables(result: MaintenancePlan) -> tuple[ReportTable, ...]:
    found = [_assets(result), _schedule(result)]
    if result.late:
        found.append(_late(result))
    if len(result.workload_columns["week"]):
        found.append(_workload(result))
    return tuple(found)


def _saving(advice: Advice) -> float | None:
    if advice.interval is None or advice.task != REPLACE:
        return None
    return round(advice.yearly_saving, 2)


def _assets(result: MaintenancePlan) -> ReportTable:
    values = result.asset_columns
    columns = [Column("Asset", values["name"])]
    if any(values["job"]):
        columns.append(Column("Job", values["job"]))
    if has_quantities(result):
        columns.append(Column("Units", values["quantity"], "integer"))
    columns += [
        Column("Every, h", values["interval"], "number"),
        Column("Saves/year", list(map(_saving, result.advice)), "number"),
        Column("Advice", list(map(advice_text, result.advice))),
    ]
    for header, name in _DETAILS.items():
        columns.append(Column(header, values[name], "number", terminal=False))
    columns += [
        Column("Reach the interval", values["reliability"], "percent", terminal=False),
        Column("Caution", values["caution"], terminal=False),
    ]
    chart = Chart("bar", "Asset", ("Saves/year",))
    return ReportTable("plan", "Assets", tuple(columns), lines=8, chart=chart)


def _schedule(result: MaintenancePlan) -> ReportTable:
    values = result.schedule_columns
    columns = [
        Column("Date", values["date"], "date"),
        Column("Asset", values["asset"]),
        Column("Cost", values["cost"], "money", terminal=not any(values["job"])),
        Column("Note", values["note"]),
    ]
    if any(values["task"] != REPLACE):
        tasks = [VERBS[task].lower() for task in values["task"]]
        columns.append(Column("Task", tasks, terminal=not all(values["job"])))
    if any(values["job"]):
        columns.append(Column("Job", values["job"]))
    if has_quantities(result):
        columns.append(Column("Units", values["units"], "integer", terminal=False))
    if not np.isnan(values["hours"]).all():
        columns.append(Column("Hours", values["hours"], "number"))
    if any(values["crew"]):
        columns.append(Column("Crew", values["crew"], terminal=len(result.crews) > 1))
    if result.calendar:
        columns.append(Column("Due", values["due"], "date", terminal=False))
    if any(values["until"] != values["date"]):
        columns.append(Column("Until", values["until"], "date", terminal=False))
    title = f"Schedule, {counted(result.days, 'day')} from {result.start}"
    return ReportTable("schedule", title, tuple(columns), lines=4)


def _late(result: MaintenancePlan) -> ReportTable:
    late = result.late
    columns = (
        Column("Asset", [job.asset for job in late]),
        Column("Job", [job.job or VERBS[job.task].lower() for job in late]),
        Column("Crew", [job.crew for job in late]),
        Column("Due", [job.due for job in late], "date"),
        Column("Date", [job.date for job in late], "date"),
    )
    return ReportTable("late", "Jobs that come late", columns, lines=0)


def _workload(result: MaintenancePlan) -> ReportTable:
    values = result.workload_columns
    columns = (
        Column("Week of", values["week"], "date"),
        Column("Crew", values["crew"]),
        Column("Jobs", values["jobs"], "integer"),
        Column("Hours", values["hours"], "number"),
        Column("Available", values["available"], "number"),
    )
    chart = Chart("bar", "Week of", ("Hours",))
    return ReportTable("workload", "Workload by week", columns, lines=0, chart=chart)
