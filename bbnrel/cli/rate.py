"""`bbnrel rate`."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel rate assembly.csv --tables evidence.yaml -o rated.xlsx"


def command(
    worksheet: options.WorksheetFile,
    tables: Annotated[
        str, typer.Option(metavar="FILE", help="The YAML file of tables from evidence to ratings.")
    ],
    blank_only: Annotated[
        bool, typer.Option("--blank-only", help="Keep the ratings that the worksheet has.")
    ] = False,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
) -> Report:
    """Fill a worksheet's ratings from evidence: judgements, defect rates, catches and costs."""
    from bbnrel.ratings.evidence.rating import rate
    from bbnrel.report.ratings.rate import report

    result = rate(
        worksheet,
        tables=tables,
        blank_only=blank_only,
        scale=scale,
        sheet=sheet,
        columns=options.pairs("--column", columns),
        encoding=encoding,
    )
    return report(result)
