"""What `kitting` says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from bbnrel.errors import InputError, Place, quote
from bbnrel.ratings.kits.form import fmea_workbook
from bbnrel.ratings.kits.result import FMEA_HEADERS, Assessment, Kitting
from bbnrel.ratings.kits.scores import CRITICALITIES, tables
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.kitting.plots import plot_kitting

_ASSUMPTIONS = (
    "An error that is not listed as prevented or as easy to detect counts as hard to detect.",
    "Preventing an error lowers D, which moves in steps, so one measure alone may save no PCN.",
    "Money saved is 1,000 kits × the error's rough probability (1e-4, 1e-3 or 1e-2) × its cost.",
)


def report(result: Kitting, *, fmea: bool = False) -> Report:
    """With `fmea`, a workbook or a CSV file holds the error modes as an FMEA worksheet."""
    parts = result.by_pcn
    worst = parts[0]
    critical, attention = (
        sum(part.criticality == name for part in parts) for name in ("critical", "needs attention")
    )
    answer = (
        f"{quote(worst.name, 30)} has the highest PCN, {worst.pcn:g}: {worst.criticality}.",
        f"Parts: {critical:,} critical, {attention:,} in need of attention, "
        f"{len(parts) - critical - attention:,} not critical.",
    )
    shown = [_parts(parts), _measures(result), _reasons(parts), _costs(parts)]
    exports: dict[str, Callable[[], bytes]] = {}
    if fmea:
        shown.insert(0, _worksheet(result))
        exports[".xlsx"] = partial(fmea_workbook, result)
    else:
        shown.append(_errors())
        if result.error_modes:
            shown.append(_worksheet(result))
    method = "the detailed score"
    if result.quick:
        method = "the quick score"
    return Report(
        title=f"Kitting criticality of {result.name}",
        answer=answer,
        data=lambda: {
            "parts": [part._asdict() for part in result.assessments],
            "measures": [measure._asdict() for measure in result.savings],
        },
        facts=(
            Fact("Its severity", worst.severity, "integer", worst.severity_reason),
            Fact("Its occurrence", worst.occurrence, "integer", worst.occurrence_reason),
            Fact("Its detection", worst.detection, "number", worst.detection_reason),
        ),
        tables=tuple(shown),
        figures=(Figure("parts", "Parts by criticality", partial(plot_kitting, result)),),
        notes=("PCN = (S + O) × D; above 5 needs attention, above 12 is critical.",),
        assumptions=(f"Occurrence is {method} of KEMCA (Caputo et al. 2017).", *_ASSUMPTIONS),
        warnings=result.warnings,
        sources=result.sources,
        exports=exports,
    )


def _parts(parts: Sequence[Assessment]) -> ReportTable:
    # Under a plain S, O and D, `analyze` would take these scores for an FMEA's ratings.
    columns = (
        Column("Part", [part.name for part in parts]),
        Column("PCN S", [part.severity for part in parts], "integer"),
        Column("PCN O", [part.occurrence for part in parts], "integer"),
        Column("PCN D", [part.detection for part in parts], "number"),
        Column("PCN", [part.pcn for part in parts], "number"),
        Column("Class", [part.criticality for part in parts], order=CRITICALITIES[::-1]),
        Column("Errors", [" ".join(part.errors) for part in parts]),
        Column("Detailed O", [part.occurrence_detailed for part in parts], "integer", False),
        Column("Quick O", [part.occurrence_quick for part in parts], "integer", False),
    )
    return ReportTable("parts", "Parts", columns, lines=6, chart=Chart("bar", "Part", ("PCN",)))


def _reasons(parts: Sequence[Assessment]) -> ReportTable:
    columns = (
        Column("Part", [part.name for part in parts]),
        Column("Severity", [part.severity_reason for part in parts]),
        Column("Occurrence", [part.occurrence_reason for part in parts]),
        Column("Detection", [part.detection_reason for part in parts]),
    )
    return ReportTable("reasons", "Reasons", columns, lines=0)


def _costs(parts: Sequence[Assessment]) -> ReportTable:
    columns = (
        Column("Part", [part.name for part in parts]),
        Column("Before assembly", [part.cost_before_assembly for part in parts], "money"),
        Column("End of line", [part.cost_end_of_line for part in parts], "money"),
        Column("Cost used", [part.error_cost for part in parts], "money"),
        Column("Cost ratio", [part.cost_ratio for part in parts], "number"),
    )
    return ReportTable("costs", "Cost of correcting one error", columns, lines=0)


def _measures(result: Kitting) -> ReportTable:
    found = result.savings
    columns = (
        Column("Part", [measure.part for measure in found]),
        Column("Error", [measure.error for measure in found], terminal=False),
        Column("Measure", [measure.measure for measure in found]),
        Column("PCN saved", [measure.pcn_saved for measure in found], "number"),
        Column("PCN after", [measure.pcn_after for measure in found], "number", False),
        Column("Class after", [measure.criticality_after for measure in found], terminal=False),
        Column("Money per 1,000 kits", [measure.cost_saved for measure in found], "money"),
    )
    return ReportTable("measures", "What prevention would save", columns, lines=3)


def _errors() -> ReportTable:
    errors = tables()["errors"]
    columns = (
        Column("Error", list(errors)),
        Column("What goes wrong", [error["name"] for error in errors.values()]),
    )
    return ReportTable("errors", "Error modes", columns, lines=0)


def _worksheet(result: Kitting) -> ReportTable:
    rows = result.error_modes
    if not rows:
        problem = "No error applies to any part, so the FMEA would be empty"
        raise InputError(problem, Place(result.name), "Fill in the parts' requirements")
    texts = ("step", "mode", "effect", "code", "cause", "controls", "action")
    columns = tuple(
        Column(
            header,
            [row.get(name) for row in rows],
            "text" if name in texts else "number",
            terminal=name in ("row", "cause", "code", "rpn", "pcn"),
        )
        for name, header in FMEA_HEADERS.items()
    )
    return ReportTable("fmea", "Error modes as an FMEA", columns, lines=0)
