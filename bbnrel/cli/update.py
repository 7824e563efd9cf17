"""`bbnrel update`: revise a worksheet's occurrence from the failures that were counted."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.cli.log_options import (
    LogColumns,
    LogFlags,
    LogSheet,
    second_log,
    with_log_flags,
)
from bbnrel.cli.options import (
    READING,
    ClassifierName,
    Columns,
    Confidence,
    Encoding,
    Scale,
    Sheet,
    WorksheetFile,
    pairs,
)
from bbnrel.cli.spelling import as_flag
from bbnrel.cli.study_options import RATING_TABLES_HELP
from bbnrel.options import spelling
from bbnrel.report.document import Report

EXAMPLE = "bbnrel update fmea.xlsx --log downtime.csv --volume 60000 -o updated.xlsx"


@with_log_flags
def command(
    log_flags: LogFlags,
    worksheet: WorksheetFile,
    counts: Annotated[
        str | None,
        typer.Argument(
            metavar="COUNTS", help="A table of row, code or cause, failures and volume."
        ),
    ] = None,
    log: Annotated[
        str | None, typer.Option(metavar="FILE", help="Count the failures in this downtime log.")
    ] = None,
    volume: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            parser=numbers.amount,
            help="The units made while the failures were counted, not in a year.",
        ),
    ] = None,
    error_factor: Annotated[
        float, typer.Option(metavar="F", help="Nine ratings in ten are right within this factor.")
    ] = 10,
    confidence: Confidence = 0.95,
    rating_tables: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help=RATING_TABLES_HELP)
    ] = None,
    classifier: ClassifierName = "machinery",
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
    scale: Scale = None,
    counts_sheet: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Read this sheet of the counts.", rich_help_panel=READING
        ),
    ] = None,
    counts_column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FIELD=HEADER", help="As --column, for the counts.", rich_help_panel=READING
        ),
    ] = None,
    log_sheet: LogSheet = None,
    log_columns: LogColumns = None,
) -> Report:
    """Update a worksheet's occurrence ratings from counted failures.

    -o with an xlsx, xlsm or csv writes the revised copy, for bbnrel analyze --model occurrence.
    """
    from bbnrel.convert.counts import check_causes
    from bbnrel.convert.occurrence import update_occurrence
    from bbnrel.report.update.view import report

    mtbf = second_log(log, log_flags, log_sheet, log_columns, encoding=encoding)
    if mtbf and mtbf.observed:
        with spelling(_as_log_flag):
            check_causes(mtbf.observed)
    with spelling(_as_own_flag):
        result = update_occurrence(
            worksheet,
            counts,
            log=mtbf,
            volume=volume,
            error_factor=error_factor,
            confidence=confidence,
            rating_tables=rating_tables,
            classifier=classifier,
            sheet=sheet,
            columns=pairs("--column", columns),
            encoding=encoding,
            scale=scale,
            counts_sheet=counts_sheet,
            counts_columns=pairs("--counts-column", counts_column),
        )
    return report(result)


def _as_log_flag(name: str, value: object) -> str:
    return as_flag({"columns": "log_column"}.get(name, name), value)


def _as_own_flag(name: str, value: object) -> str:
    return as_flag({"counts_columns": "counts_column"}.get(name, name), value)
