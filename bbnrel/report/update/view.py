"""The report of `bbnrel update`."""

from __future__ import annotations

from functools import partial

from bbnrel.convert.updated import OccurrenceUpdate
from bbnrel.report.copies import with_copies
from bbnrel.report.document import Column, Fact, Figure, Report, ReportTable
from bbnrel.report.life.view import counted, percent_level
from bbnrel.report.update.plots import plot_update
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.results.columns import records


def report(result: OccurrenceUpdate) -> Report:
    all_rows = counted(len(result.worksheet.rows), "row")
    unmatched = (
        Column("Cause", result.unmatched_columns["name"]),
        Column("Failures", result.unmatched_columns["failures"], "integer"),
    )
    whole = Report(
        title="Occurrence update",
        answer=(
            f"The counts cover {len(result.changes):,} of {all_rows}. "
            f"Occurrence rises in {result.raised:,} and falls in {result.lowered:,}.",
        ),
        data=partial(_data, result),
        facts=(
            Fact("Failures that escape, as rated", result.top_before, "ppm"),
            Fact("With the counts", result.top_probability, "ppm"),
        ),
        tables=(
            _rows(result),
            ReportTable("unmatched", "Failures with no row", unmatched, lines=3),
        ),
        figures=(Figure("rates", "Rated and updated rates", partial(plot_update, result)),),
        notes=(
            f"Rates are per unit made, by the occurrence model with the '{result.rating_tables}' "
            "tables. The revised copy (-o with an xlsx or csv) has them under 'Measured rate'.",
        ),
        assumptions=(
            f"Nine ratings in ten are taken to be right within a factor of {result.error_factor:g}."
            f" Bounds are credible intervals at {percent_level(result.confidence)}.",
            "Counts are of failures that occurred, whether the controls caught them or not.",
            "Rows that share a count keep their proportions. Rows with no count are unchanged.",
            "Where an action is done, the counts update the revised occurrence.",
        ),
        warnings=result.warnings,
        sources=result.sources,
    )
    return with_copies(fit_screen(whole), result.worksheet_copy)


def _rows(result: OccurrenceUpdate) -> ReportTable:
    values = result.row_columns
    columns = (
        Column("Row", values["row"]),
        Column("Cause", values["cause"]),
        Column("Failures", values["failures"], "integer"),
        Column("O was", values["occurrence_before"], "number"),
        Column("O now", values["occurrence"], "number"),
        Column("Rate was", values["rate_before"], "ppm"),
        Column("Rate now", values["rate"], "ppm"),
        Column("Lower", values["rate_lower"], "ppm", terminal=False),
        Column("Upper", values["rate_upper"], "ppm", terminal=False),
        Column("Counted as", values["counted_as"], terminal=False),
        Column("Rows sharing the count", values["shared_by"], "integer", terminal=False),
        Column("Volume", values["volume"], "integer", terminal=False),
    )
    note = ""
    if any(change.shared_by > 1 for change in result.changes):
        note = "Rows of one cause each show its whole count."
    return ReportTable("rows", "Rows, largest change first", columns, lines=9, note=note)


def _data(result: OccurrenceUpdate) -> dict[str, object]:
    rows = records(result.row_columns)
    for row in rows:
        row["rate_bounds"] = [row.pop("rate_lower"), row.pop("rate_upper")]
    return {
        "top_before": result.top_before,
        "top_probability": result.top_probability,
        "rating_tables": result.rating_tables,
        "rows": rows,
        "unmatched": records(result.unmatched_columns),
    }
