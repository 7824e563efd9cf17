"""`bbnrel compare`."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options
from bbnrel.cli.check import FailOn, Rules, Today
from bbnrel.cli.study_options import FAILURE_COST_HELP, MODEL, VOLUME_HELP, RatingTables, amount
from bbnrel.report.document import Report

EXAMPLE = "bbnrel compare review-spring.csv review-autumn.csv --today 2027-10-01 -o review.html"


def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The earlier revision of an FMEA.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The later revision.")],
    *,
    today: Today = None,
    rules: Rules = None,
    fail_on: FailOn = None,
    rating_tables: RatingTables = None,
    failure_cost: Annotated[float | None, amount(MODEL, FAILURE_COST_HELP)] = None,
    volume: Annotated[float | None, amount(MODEL, VOLUME_HELP)] = None,
    sheet: options.Sheet = None,
    old_sheet: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The old revision's sheet, if it is another.",
            rich_help_panel=options.READING,
        ),
    ] = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
) -> Report:
    """Compare two revisions: what changed, what the actions achieved, and what is overdue.

    Rows are paired by their texts, so they may be reordered, renumbered and retyped.
    """
    from bbnrel.report.audit.compare import report
    from bbnrel.study.comparing.review import compare

    review = compare(
        old,
        new,
        today=today,
        rules=rules,
        rating_tables=rating_tables,
        failure_cost=failure_cost,
        volume=volume,
        sheet=sheet,
        old_sheet=old_sheet,
        columns=options.pairs("--column", columns),
        encoding=encoding,
        scale=scale,
    )
    return report(review, fail_on=fail_on)
