"""The report of `bbnrel maintain`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from bbnrel.errors import listing, quote
from bbnrel.maintenance.intervals.advice import Advice
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.maintenance.lives.renewals import NO_RENEWALS
from bbnrel.options import option
from bbnrel.report.document import Chart, Column, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.life.view import counted
from bbnrel.report.maintenance import plots
from bbnrel.report.maintenance.mtbf import short_name, window_note
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.results.columns import records


def report(result: MaintenancePlan) -> Report:
    figures = []
    if result.replaced:
        costs = partial(plots.plot_intervals, result)
        figures.append(Figure("costs", "Cost by replacement interval", costs))
    if len(result.schedule_columns["date"]):
        dates = partial(plots.plot_schedule, result)
        figures.append(Figure("schedule", "Replacement dates", dates))
    whole = Report(
        title="Maintenance plan",
        answer=(*_answer(result), *_due(result)),
        data=partial(_data, result),
        tables=(_assets(result), _schedule(result)),
        figures=tuple(figures),
        notes=_notes(result),
        assumptions=_assumptions(result),
        warnings=result.warnings,
        sources=result.sources,
    )
    return fit_screen(whole)


def _names(names: Iterable[str]) -> str:
    return listing([short_name(name) for name in names], 3)


def _answer(result: MaintenancePlan) -> list[str]:
    replaced = result.replaced
    undecided = [advice.name for advice in result.advice if advice.is_undecided]
    sentences = []
    if replaced:
        saving = abs(result.yearly_saving)
        if saving >= 100:
            saving = round(saving)
        verb = "saves"
        if result.yearly_saving < 0:
            verb = "costs"
        sentences.append(
            f"Replace {len(replaced):,} of {counted(len(result.advice), 'asset')} on a schedule. "
            f"Against running to failure, that {verb} {show(saving, 'money')} a year."
        )
    elif not undecided:
        sentences.append("Run every asset to failure: the data supports no preventive replacement.")
    if undecided:
        sentences.append(
            f"No advice yet for {_names(undecided)}: the log seems to hold planned replacements, "
            f"which the fit ignored. Name them with {option('renews', 'TEXT')}."
        )
    return sentences


def _due(result: MaintenancePlan) -> list[str]:
    """What is overdue, or else what comes first."""
    if result.overdue:
        late = [f"{short_name(name)} (since {day})" for name, day in result.overdue.items()]
        return [f"Overdue on {result.start}: {listing(late, 3)}."]
    dates, assets = result.schedule_columns["date"], result.schedule_columns["asset"]
    if len(dates):
        return [f"First due: {_names(dict.fromkeys(assets[dates == dates[0]]))}, on {dates[0]}."]
    return []


def _notes(result: MaintenancePlan) -> tuple[str, ...]:
    notes = [f"Times are running hours, at {result.hours_per_week:g} h a week."]
    if result.observed:
        notes = [window_note(result.observed)]
    if result.replaced:
        notes.append("An interval starts anew at each replacement, planned or not.")
    if _has_quantities(result):
        notes.append("Savings and scheduled costs are of all units; costs and lives, of one.")
    return tuple(notes)


def _assumptions(result: MaintenancePlan) -> tuple[str, ...]:
    policy = (
        "Age replacement: the asset is renewed at the interval or on failure, whichever comes "
        "first. Costs include the downtime, and are not discounted. A year has 365 days."
    )
    if result.observed is None:
        return (policy,)
    renewals = "no planned stop does"
    if result.renews and result.renews != (NO_RENEWALS,):
        texts = listing([quote(text) for text in result.renews])
        renewals = f"so is each planned stop for {texts}, which ends a life as a suspension"
    fitted = (
        "Lives are the running hours between failures, all causes together: each repair is taken "
        f"to leave the asset as new, and {renewals}. Wear-out counts as shown when the "
        "lower bound of the shape is above 1."
    )
    return policy, fitted, *result.observed.log.assumptions


def _has_quantities(result: MaintenancePlan) -> bool:
    return any(advice.quantity != 1 for advice in result.advice)


def _advice_text(advice: Advice) -> str:
    if advice.is_undecided:
        return f"undecided: {advice.reason}"
    if advice.interval is None:
        return f"run to failure: {advice.reason}"
    if advice.caution:
        return f"replace: {advice.reason} (unsound)"
    return f"replace: {advice.reason}"


def _saving(advice: Advice) -> float | None:
    if advice.interval is None:
        return None
    return round(advice.yearly_saving, 2)


def _assets(result: MaintenancePlan) -> ReportTable:
    values = result.asset_columns
    advice = list(map(_advice_text, result.advice))
    savings = list(map(_saving, result.advice))
    quantities = []
    if _has_quantities(result):
        quantities.append(Column("Units", values["quantity"], "integer"))
    columns = (
        Column("Asset", values["name"]),
        *quantities,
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
    values = result.schedule_columns
    columns = (
        Column("Date", values["date"], "date"),
        Column("Asset", values["asset"]),
        Column("Cost", values["cost"], "money"),
        Column("Note", values["note"]),
    )
    title = f"Schedule, {counted(result.days, 'day')} from {result.start}"
    return ReportTable("schedule", title, columns, lines=4)


def _data(result: MaintenancePlan) -> dict[str, object]:
    assets = records(result.asset_columns)
    for asset in assets:
        asset["shape_bounds"] = [asset.pop("shape_lower"), asset.pop("shape_upper")]
    return {
        "assets": assets,
        "yearly_saving": result.yearly_saving,
        "hours_per_week": result.hours_per_week,
        "schedule": records(result.schedule_columns),
    }
