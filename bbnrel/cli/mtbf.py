"""`bbnrel mtbf`: from a downtime log to MTBF, MTTR and availability."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.cli.log_options import (
    HoursPerWeek,
    LogFlags,
    refuse_without_log,
    with_log_flags,
)
from bbnrel.cli.options import Columns, Confidence, Encoding, Sheet, pairs
from bbnrel.errors import InputError
from bbnrel.report.document import Report

EXAMPLE = "bbnrel mtbf downtime.csv --hours-per-week 120 -o mtbf.html"

_TOTALS = "From totals, with no log"


@with_log_flags
def command(
    log_flags: LogFlags,
    log: Annotated[
        str | None,
        typer.Argument(metavar="LOG", help="A line per stop or work order, with its date."),
    ] = None,
    hours_per_week: HoursPerWeek = 168,
    confidence: Confidence = 0.95,
    hours: Annotated[
        float | None,
        typer.Option(
            metavar="HOURS",
            parser=numbers.duration,
            help="The hours run, without the downtime.",
            rich_help_panel=_TOTALS,
        ),
    ] = None,
    failures: Annotated[
        int | None,
        typer.Option(metavar="N", help="The failures in those hours.", rich_help_panel=_TOTALS),
    ] = None,
    downtime: Annotated[
        float | None,
        typer.Option(
            metavar="HOURS",
            parser=numbers.duration,
            help="The hours of repair.",
            rich_help_panel=_TOTALS,
        ),
    ] = None,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
) -> Report:
    """Give MTBF, MTTR, availability and the costliest causes, from a downtime log.

    The fields for --column are asset, date, start, end_date, end, duration, cause, code, type
    and cost.
    -o blocks.yaml writes the measured rates as blocks for bbnrel rbd.
    """
    from bbnrel.maintenance.mtbf import analyze_log, mtbf_from_totals
    from bbnrel.report.maintenance.mtbf import report

    if log is None and hours is not None and failures is not None:
        reading = {"sheet": sheet, "column": columns, "encoding": encoding}
        refuse_without_log({**log_flags, **reading, "hours_per_week": hours_per_week != 168})
        return report(mtbf_from_totals(hours, failures, downtime=downtime, confidence=confidence))
    if log is None or (hours, failures, downtime) != (None, None, None):
        raise InputError("Give either a log, or --hours and --failures", mend=f"Try: {EXAMPLE}")
    result = analyze_log(
        log,
        hours_per_week=hours_per_week,
        confidence=confidence,
        sheet=sheet,
        columns=pairs("--column", columns),
        encoding=encoding,
        **log_flags,
    )
    return report(result)
