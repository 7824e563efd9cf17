"""`bbnrel concordance`."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options, rating_options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel concordance scores.csv"


def command(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A row per item and a column per rater, or a line per answer."
        ),
    ],
    factor: rating_options.Factor = None,
    raters: rating_options.Raters = None,
    permutations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Shuffles for the permutation test; as a rule 9,999."),
    ] = None,
    seed: options.Seed = 0,
    values: rating_options.Values = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
    worksheet: rating_options.Target = None,
    worksheet_sheet: rating_options.TargetSheet = None,
    worksheet_columns: rating_options.TargetColumns = None,
) -> Report:
    """Test whether raters agree (Kendall's W), and give the ratings to adopt."""
    from bbnrel.ratings.agreement.analysis import concordance
    from bbnrel.report.ratings.concordance import report

    result = concordance(
        file,
        factor=factor,
        values=values,
        raters=rating_options.names(raters),
        permutations=permutations,
        seed=seed,
        worksheet=rating_options.target(worksheet, worksheet_sheet, worksheet_columns, scale),
        sheet=sheet,
        columns=options.pairs("--column", columns),
        encoding=encoding,
    )
    return report(result)
