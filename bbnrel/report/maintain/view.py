"""The report of `bbnrel maintain`."""

from __future__ import annotations

from functools import partial

from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.report.document import Figure, Report
from bbnrel.report.maintain import plots, tables, words
from bbnrel.report.maintain.calendar_file import to_calendar
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.results.columns import records


def report(result: MaintenancePlan) -> Report:
    figures = []
    if result.replaced:
        costs = partial(plots.plot_intervals, result)
        figures.append(Figure("costs", "Cost by replacement interval", costs))
    if len(result.schedule_columns["date"]):
        figures.append(Figure("schedule", "Job dates", partial(plots.plot_schedule, result)))
    if len(result.workload_columns["week"]):
        figures.append(Figure("workload", "Workload by week", partial(plots.plot_workload, result)))
    whole = Report(
        title="Maintenance plan",
        answer=words.answer(result),
        data=partial(_data, result),
        tables=tables.tables(result),
        figures=tuple(figures),
        notes=words.notes(result),
        assumptions=words.assumptions(result),
        warnings=result.warnings,
        sources=result.sources,
        exports={".ics": partial(to_calendar, result)},
    )
    return fit_screen(whole)


def _data(result: MaintenancePlan) -> dict[str, object]:
    assets = records(result.asset_columns)
    for asset, advice in zip(assets, result.advice, strict=True):
        asset["shape_bounds"] = [asset.pop("shape_lower"), asset.pop("shape_upper")]
        asset["advice"] = words.advice_text(advice)
    return {
        "assets": assets,
        "yearly_saving": result.yearly_saving,
        "hours_per_week": result.hours_per_week,
        "schedule": records(result.schedule_columns),
        "late": [job._asdict() for job in result.late],
        "workload": records(result.workload_columns),
        "notes": list(result.notes),
    }
