"""The report of `bbnrel maintain`."""

from __future__ import annotations

from functools import partial

from bbnrel.life.frames import records
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.report.document import Chart, Column, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.life.view import counted
from bbnrel.report.maintenance import plots
from bbnrel.report.maintenance.mtbf import window_note
from bbnrel.report.writers.terminal import fit_screen


def report(result: MaintenancePlan) -> Report:
    observed = result._log._observed if result._log else None
    planned = sum(advice.interval is not None for advice in result._advice)
    figures = (
        Figure("costs", "Cost by replacement interval", partial(plots.plot_intervals, result)),
        Figure("schedule", "Replacement dates", partial(plots.plot_schedule, result)),
    )
    week = f"Times are running hours, at {result.hours_per_week:g} h a week."
    fitted = (
        "Lives are the running hours between failures, all causes together: each repair is taken "
        "to leave the asset as new, and no planned stop does. Wear-out counts as shown when the "
        "lower bound of the shape is above 1."
    )
    whole = Report(
        title="Maintenance plan",
        answer=(_answer(result, planned),),
        data=partial(_data, result),
        tables=(_assets(result), _schedule(result)),
        figures=figures[: bool(planned) + bool(result._schedule_columns["date"])],
        notes=(
            window_note(observed) if observed else week,
            *(["An interval starts anew at each replacement, planned or not."] if planned else []),
        ),
        assumptions=(
            "Age replacement: the asset is renewed at the interval or on failure, whichever comes "
            "first. Costs include the downtime, and are not discounted. A year has 365 days.",
            *([fitted, *observed.log.assumptions] if observed else []),
        ),
        warnings=result.warnings,
        sources=result._sources,
    )
    return fit_screen(whole)


def _answer(result: MaintenancePlan, planned: int) -> str:
    if not planned:
        return "Run every asset to failure: the data supports no preventive replacement."
    saving = result.yearly_saving
    amount = show(round(abs(saving)) if abs(saving) >= 100 else abs(saving), "money")
    return (
        f"Replace {planned:,} of {counted(len(result._advice), 'asset')} on a schedule. "
        f"Against running to failure, that {'saves' if saving >= 0 else 'costs'} {amount} a year."
    )


def _assets(result: MaintenancePlan) -> ReportTable:
    values = result._asset_columns
    advice = [
        f"{'replace' if item.interval else 'run to failure'}: {item.reason}"
        + (" (unsound)" if item.interval and item.caution else "")
        for item in result._advice
    ]
    savings = [round(item.yearly_saving, 2) if item.interval else None for item in result._advice]
    columns = (
        Column("Asset", values["name"]),
        Column("Every, h", values["interval"], "number"),
        Column("Saves/year", savings, "number"),
        Column("Advice", advice),
        *(
            Column(header, values[name], "number", terminal=False)
            for header, name in (
                ("Cost/h", "cost_rate"),
                ("Cost/h, run to failure", "run_to_failure_cost_rate"),
                ("Shape", "shape"),
                ("Shape, lower", "shape_lower"),
                ("Shape, upper", "shape_upper"),
                ("Scale, h", "scale"),
                ("Lives fitted", "failures"),
            )
        ),
        Column("Reach the interval", values["reliability"], "percent", terminal=False),
        Column("Caution", values["caution"], terminal=False),
    )
    return ReportTable(
        "plan", "Assets", columns, lines=8, chart=Chart("bar", "Asset", ("Saves/year",))
    )


def _schedule(result: MaintenancePlan) -> ReportTable:
    values = result._schedule_columns
    columns = (
        Column("Date", values["date"], "date"),
        Column("Asset", values["asset"]),
        Column("Cost", values["cost"], "money"),
        Column("Note", values["note"]),
    )
    title = f"Schedule, {counted(result.days, 'day')} from {result.start}"
    return ReportTable("schedule", title, columns, lines=4)


def _data(result: MaintenancePlan) -> dict[str, object]:
    assets = records(result._asset_columns)
    for asset in assets:
        asset["shape_bounds"] = [asset.pop("shape_lower"), asset.pop("shape_upper")]
    return {
        "assets": assets,
        "yearly_saving": result.yearly_saving,
        "hours_per_week": result.hours_per_week,
        "schedule": records(result._schedule_columns),
    }
