"""The report of `bbnrel mtbf`."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from bbnrel.errors import listing
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.figures import ranking_field
from bbnrel.maintenance.mtbf import Mtbf, Observed
from bbnrel.options import option
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.life.view import counted, laplace_data, percent_level
from bbnrel.report.maintenance import plots
from bbnrel.report.maintenance.stops import workbook_tables
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.results.columns import Columns, descending, records, take

_DEFINITION = (
    "MTTF = uptime / failures, which many systems call MTBF. MTTR = downtime / failures. "
    "MTBF = MTTF + MTTR. Availability = MTTF / MTBF."
)
_LONGEST_NAME = 40
# For each figure that may set the order: its column, and its name in a title.
_RANKINGS = {
    "downtime_hours": ("Down, h", "downtime"),
    "cost": ("Cost", "cost"),
    "failures": ("Failures", "failures"),
}
_NEED_DOWNTIME = "Down, h", "MTTR, h", "MTBF, h", "Available", "Planned, h"
_LEFT_OUT = {
    "planned": "planned",
    "open": "open",
    "end_before_start": "ending before the start",
    "outside_window": "outside the window",
    "ignored": "not stops or not chosen",
    "unreadable": "with no readable time",
}


def report(result: Mtbf) -> Report:
    from bbnrel.convert.blocks import measured_blocks

    observed = result.observed
    has_causes = observed is not None and any(observed.log.causes)
    tables, figures, notes = [], [], []
    if observed:
        tables.append(_assets(result, observed))
        figures = _figures(result, observed, has_causes=has_causes)
        notes += [window_note(observed), *observed.log.notes]
        if observed.log.has_downtime and observed.log.costs is not None:
            tables.append(_costs(result))
        if has_causes:
            tables.append(_causes(result, observed))
        else:
            notes.append(
                f"No causes are found. To rank them, give {option('columns', {'cause': 'HEADER'})}."
            )
    if observed and len(observed.log.assets) > 1:
        count = len(observed.log.assets)
        notes.append(f"MTBF and availability are those of an average asset, not of all {count:,}.")
    whole = Report(
        title="MTBF and availability",
        answer=(_answer(result), *_worst_assets(result)),
        data=partial(_data, result),
        facts=_facts(result),
        tables=tuple(tables),
        figures=tuple(figures),
        notes=(*notes, _DEFINITION),
        assumptions=_assumptions(result),
        warnings=result.warnings,
        sources=result.sources,
        slow_tables=partial(workbook_tables, result),
        exports=dict.fromkeys((".yaml", ".yml"), partial(measured_blocks, result)),
    )
    return fit_screen(whole)


def _figures(result: Mtbf, observed: Observed, *, has_causes: bool) -> list[Figure]:
    figures = []
    field = ranking_field(observed.log)
    if has_causes and result.cause_columns[field].sum() > 0:
        title = f"{_RANKINGS[field][1].capitalize()} by cause"
        figures.append(Figure("pareto", title, partial(plots.plot_downtime, result)))
    if observed.log.has_downtime:
        lost = partial(plots.plot_availability, result)
        figures.append(Figure("availability", "Time lost to failures", lost))
    if result.total.failures:
        figures.append(Figure("trend", "Failures over time", partial(plots.plot_failures, result)))
    return figures


def _worst_assets(result: Mtbf) -> list[str]:
    """Name the asset that loses the most, and those whose failures come ever more often."""
    values = result.asset_columns
    if result.observed is None or not result.observed.log.table.has("asset"):
        return []
    if not result.total.failures:
        return []
    name, hours = short_name(values["name"][0]), show(values["downtime_hours"][0])
    if len(values["name"]) == 1:
        return [f"All stops are of {name}."]
    failures = counted(values["failures"][0], "failure")
    sentences = []
    if result.observed.log.has_downtime:
        sentences.append(f"Most downtime: {name}, with {hours} h in {failures}.")
    if "cost" in values:
        worst = int(values["cost"].argmax())
        cost, count = show(values["cost"][worst], "money"), values["failures"][worst]
        costliest = short_name(values["name"][worst])
        sentences.append(f"Costliest: {costliest}, with {cost} in {counted(count, 'failure')}.")
    text = " ".join(sentences) or f"Most failures: {name}, with {failures}."
    worsening = values["name"][values["trend"] == "worsening"]
    if len(worsening):
        text += f" Getting worse: {listing([short_name(each) for each in worsening], 2)}."
    return [text]


def short_name(name: str) -> str:
    """An asset's name for a sentence: not a bare number, nor so long as to fill the screen."""
    if name.isdigit():
        name = f"asset {name}"
    if len(name) <= _LONGEST_NAME:
        return name
    return f"{name[: _LONGEST_NAME - 3]}..."


def _answer(result: Mtbf) -> str:
    total = result.total
    if not total.failures:
        text = f"No failures in {show(total.uptime_hours)} running hours"
        if not total.uptime_hours:
            return f"{text}."
        level = percent_level(result.confidence)
        return (
            f"{text}: with {level} confidence the MTTF is at least {show(total.mttf_at_least)} h."
        )
    failures = counted(total.failures, "failure")
    if not total.uptime_hours and math.isnan(total.downtime_hours):
        return f"{failures}, with no time between them."
    if math.isnan(total.downtime_hours):
        return f"{failures} in {show(total.uptime_hours)} h: one every {show(total.mttf)} h."
    return (
        f"{failures} cost {show(total.downtime_hours)} h of downtime. "
        f"Availability is {show(total.availability, 'percent') or 'undefined'}."
    )


def _facts(result: Mtbf) -> tuple[Fact, ...]:
    total, level = result.total, percent_level(result.confidence)
    facts = [
        Fact("MTBF, h", total.mtbf),
        Fact("MTTR, h", total.mttr),
        Fact("MTTF, h", total.mttf, note=f"{level}: {_span(total.mttf_lower, total.mttf_upper)}"),
        Fact("Failures/h", total.failure_rate, note=_span(total.rate_lower, total.rate_upper)),
    ]
    if result.observed and result.observed.trend.test:
        test, basis = result.observed.trend.test, result.observed.trend.basis
        note = f"p = {test.p_value:.2g} {basis}".strip()
        facts.append(Fact("Trend", test.trend, "text", note))
    return tuple(fact for fact in facts if show(fact.value))


def _span(lower: float, upper: float) -> str:
    if math.isnan(lower):
        return "no bounds"
    return f"{show(lower)} to {show(upper)}"


def window_note(observed: Observed) -> str:
    """Which window and operating hours were used, and which lines are not failures."""
    since, until = (
        show(at.replace(tzinfo=None), "date") for at in (observed.since, observed.until)
    )
    if observed.log.zone:
        until += f" {observed.log.zone}"
    source = {
        (False, False): "first to last stop",
        (True, False): "to the last stop",
        (False, True): "from the first stop",
        (True, True): "as given",
    }[observed.log.window_is_given]
    lines = observed.log.lines._asdict()
    others = [f"{lines[name]:,} {what}" for name, what in _LEFT_OUT.items() if lines[name]]
    joined = observed.log.lines.failure - len(observed.stops.row)
    if joined:
        others.insert(0, f"{joined:,} joined to an earlier stop")
    read = counted(sum(observed.log.lines), "line")
    if others:
        read += f": {', '.join(others)}"
    return (
        f"Window: {since} to {until} ({source}), {observed.hours_per_week:g} h a week. Read {read}."
    )


def _assumptions(result: Mtbf) -> tuple[str, ...]:
    bounds = (
        f"Bounds are two-sided at {percent_level(result.confidence)}, by chi-square, and assume a "
        "constant failure rate and a window that was not chosen by the failures."
    )
    observed = result.observed
    if observed is None:
        return bounds, "The hours are running hours, and exclude the downtime."
    shifts = []
    if observed.hours_per_week < WEEK_HOURS:
        shifts.append("All stops are taken to fall within the operating hours.")
    stops = ["Each order that is not planned is a failure, and takes no time."]
    if observed.log.has_downtime:
        stops = [
            "Stops of an asset that overlap or touch are one failure. Open stops are left out.",
            f"Planned stops ({show(observed.planned_hours)} h) are neither uptime nor downtime.",
        ]
    if observed.log.costs is not None:
        stops.append("Costs are those of the failures; planned work is left out.")
    return (
        *observed.log.assumptions,
        *stops,
        "Every asset is taken to be in service for the whole window. An asset that never "
        "stopped is not in the log, and so not in the total.",
        *shifts,
        bounds,
        "The trend is by the Laplace test on running hours, and unknown with under four failures.",
    )


def _assets(result: Mtbf, observed: Observed) -> ReportTable:
    values = result.asset_columns
    has_trend = not {"worsening", "improving"}.isdisjoint(values["trend"])
    columns = [
        Column("Asset", values["name"]),
        Column("Failures", values["failures"], "integer"),
        *_cost_column(values, terminal=not observed.log.has_downtime),
        Column("Down, h", values["downtime_hours"], "number"),
        Column("MTTF, h", values["mttf"], "number"),
        Column("MTTR, h", values["mttr"], "number"),
        Column("MTBF, h", values["mtbf"], "number"),
        Column("Available", values["availability"], "percent"),
        Column("Trend", values["trend"], terminal=has_trend),
        Column("Trend p", values["laplace_p"], "probability", terminal=False),
        Column("Failures/h", values["failure_rate"], "number", terminal=False),
        Column("Rate, lower", values["rate_lower"], "number", terminal=False),
        Column("Rate, upper", values["rate_upper"], "number", terminal=False),
        Column("Up, h", values["uptime_hours"], "number", terminal=False),
        Column("Planned, h", values["planned_hours"], "number", terminal=False),
    ]
    if any(values["trend_basis"]):
        columns.append(Column("Trend tested", values["trend_basis"], terminal=False))
    return _ranked("assets", columns, observed, lines=6)


def _cost_column(values: Columns, *, terminal: bool) -> list[Column]:
    if "cost" not in values:
        return []
    return [Column("Cost", values["cost"], "money", terminal=terminal)]


def _ranked(name: str, columns: list[Column], observed: Observed, *, lines: int) -> ReportTable:
    header, figure = _RANKINGS[ranking_field(observed.log)]
    if not observed.log.has_downtime:
        columns = [column for column in columns if column.header not in _NEED_DOWNTIME]
    chart = Chart("bar", columns[0].header, (header,))
    title = f"{name.capitalize()}, by {figure}"
    return ReportTable(name, title, tuple(columns), lines=lines, chart=chart)


def _costs(result: Mtbf) -> ReportTable:
    values = take(result.asset_columns, descending(result.asset_columns["cost"]))
    columns = (
        Column("Asset", values["name"]),
        Column("Cost", values["cost"], "money"),
        Column("Failures", values["failures"], "integer"),
        Column("Down, h", values["downtime_hours"], "number"),
    )
    chart = Chart("bar", "Asset", ("Cost",))
    return ReportTable("costs", "Assets, by cost", columns, lines=3, chart=chart)


def _causes(result: Mtbf, observed: Observed) -> ReportTable:
    values = result.cause_columns
    columns = [
        Column("Cause", values["cause"]),
        Column("Failures", values["failures"], "integer"),
        *_cost_column(values, terminal=True),
        Column("Down, h", values["downtime_hours"], "number"),
        Column("Share", values["share"], "percent"),
        Column("Running share", values["cumulative_share"], "percent"),
    ]
    return _ranked("causes", columns, observed, lines=4)


def _paired(figures: dict[str, Any]) -> dict[str, Any]:
    for name, stem in (("failure_rate_bounds", "rate"), ("mttf_bounds", "mttf")):
        figures[name] = [figures.pop(f"{stem}_lower"), figures.pop(f"{stem}_upper")]
    return figures


def _data(result: Mtbf) -> dict[str, object]:
    observed = result.observed
    data: dict[str, object] = {
        "events": result.events,
        "downtime_hours": result.downtime_hours,
        "confidence": result.confidence,
        "definition": _DEFINITION,
        "total": _paired(result.total._asdict()),
        "assets": list(map(_paired, records(result.asset_columns))),
        "causes": records(result.cause_columns),
    }
    if observed:
        data |= {
            "window": [observed.since, observed.until],
            "hours_per_week": observed.hours_per_week,
            "planned_hours": observed.planned_hours,
            "lines": result.lines,
            "columns": dict(observed.log.headers),
            "sheets": observed.log.sheets,
            "laplace": laplace_data(observed.trend.test),
            "trend_basis": observed.trend.basis,
        }
    return data
