"""`bbnrel classify`."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel classify uncoded.csv --learn-from fmea.xlsx -o coded.xlsx"


def command(
    worksheet: options.WorksheetFile,
    classifier: options.ClassifierName = "machinery",
    learn_from: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="An earlier, coded worksheet to learn from. Repeatable."),
    ] = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
) -> Report:
    """Suggest a failure class and a cause code for each row.

    With -o and an xlsx, xlsm or CSV file, write a copy of the worksheet that holds them.
    """
    from bbnrel.fmea.classifying.classification import classify
    from bbnrel.report.worksheet.classify import report

    result = classify(
        worksheet,
        classifier=classifier,
        learn_from=learn_from or (),
        sheet=sheet,
        columns=options.pairs("--column", columns),
        encoding=encoding,
        scale=scale,
    )
    return report(result)
