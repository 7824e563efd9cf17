"""`bbnrel spares`: the stock of spare parts for a fill rate or a budget."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.cli.log_options import (
    HoursPerWeek,
    LogColumns,
    LogFlags,
    LogSheet,
    second_log,
    with_log_flags,
)
from bbnrel.cli.options import Columns, Encoding, Sheet, pairs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel spares spares.csv --budget 8000 -o stock.xlsx"


@with_log_flags
def command(
    log_flags: LogFlags,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A table of part, rate, quantity, lead_time and price."
        ),
    ],
    fill_rate: Annotated[
        float | None,
        typer.Option(
            metavar="P",
            parser=numbers.fraction,
            help="The share of each part's demands to fill at once: 95% by default.",
        ),
    ] = None,
    budget: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            parser=numbers.amount,
            help="Find the best stock for this money, such as 5000 or 45k.",
        ),
    ] = None,
    log: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="A downtime log, for the parts that have no rate."),
    ] = None,
    hours_per_week: HoursPerWeek = 168,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
    log_sheet: LogSheet = None,
    log_columns: LogColumns = None,
) -> Report:
    """Say how many of each spare part to stock, for a fill rate or a budget.

    The fields for --column are part, rate, quantity, lead_time, price, on_hand and cause.
    An mttf, a demand, or failures and hours may stand for the rate.
    """
    from bbnrel.maintenance.spares.plan import plan_spares
    from bbnrel.report.spares.view import report

    common = {"hours_per_week": hours_per_week, "encoding": encoding}
    result = plan_spares(
        file,
        fill_rate=fill_rate,
        budget=budget,
        log=second_log(log, log_flags, log_sheet, log_columns, **common),
        hours_per_week=hours_per_week,
        sheet=sheet,
        columns=pairs("--column", columns),
        encoding=encoding,
    )
    return report(result)
