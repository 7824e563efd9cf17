"""`bbnrel life`: fit life distributions, or test repaired assets for a trend."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli.log_options import Confidence
from bbnrel.cli.options import READING, Columns, Encoding, Sheet, pairs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel life bearings.csv -o weibull.png"


def command(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A table of time, status (failed or suspended), count and asset."
        ),
    ],
    repairable: Annotated[
        bool,
        typer.Option(
            "--repairable", help="Times are cumulative ages: give Laplace and Crow-AMSAA."
        ),
    ] = False,
    gaps: Annotated[
        bool, typer.Option("--gaps", help="With --repairable: times are those between failures.")
    ] = False,
    b_life: Annotated[
        list[float] | None,
        typer.Option(
            metavar="PERCENT", help="Give the age at which so many have failed. Repeatable."
        ),
    ] = None,
    time: Annotated[
        list[float] | None,
        typer.Option(metavar="T", help="Give the reliability at this age. Repeatable."),
    ] = None,
    confidence: Confidence = 0.95,
    failed: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STATUS",
            help="A status that is a failure; all others are then suspensions. Repeatable.",
            rich_help_panel=READING,
        ),
    ] = None,
    asset: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Keep only this asset's lines.", rich_help_panel=READING),
    ] = None,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
) -> Report:
    """Weibull, lognormal and exponential fits to life data, or the trend in repairs."""
    from bbnrel.life.analysis import B_LIVES, analyze_life
    from bbnrel.report.life.view import report

    result = analyze_life(
        file,
        repairable=repairable,
        gaps=gaps,
        b_lives=b_life or B_LIVES,
        times=time or (),
        confidence=confidence,
        failed=failed or (),
        asset=asset,
        sheet=sheet,
        columns=pairs("--column", columns),
        encoding=encoding,
    )
    return report(result)
