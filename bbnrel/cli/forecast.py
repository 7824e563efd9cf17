"""`bbnrel forecast`: the failures and downtime to expect, from a log or from life data."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.cli.log_options import HoursPerWeek, LogFlags, Renews, with_log_flags
from bbnrel.cli.options import Columns, Encoding, Sheet, pairs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel forecast downtime.csv --horizon 2190 --backtest -o forecast.html"

_LIVES = "Life data"


@with_log_flags
def command(
    log_flags: LogFlags,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A downtime log, or life data with units that are still running."
        ),
    ],
    horizon: Annotated[
        float,
        typer.Option(
            metavar="HOURS",
            parser=numbers.duration,
            help="The operating hours ahead: a quarter is 2190, round the clock. "
            "For lives in cycles or km, that unit.",
        ),
    ],
    backtest: Annotated[
        bool, typer.Option("--backtest", help="Show how such forecasts would have done on the log.")
    ] = False,
    renews: Renews = None,
    hours_per_week: HoursPerWeek = 168,
    shape: Annotated[
        float | None,
        typer.Option(
            metavar="B",
            help="A known Weibull shape, for few or no failures.",
            rich_help_panel=_LIVES,
        ),
    ] = None,
    failed: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STATUS", help="A status that is a failure. Repeatable.", rich_help_panel=_LIVES
        ),
    ] = None,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
) -> Report:
    """Forecast failures and downtime, with 90% bounds, from a log or from life data."""
    from bbnrel.maintenance.forecast.analysis import forecast_failures
    from bbnrel.report.forecast.view import report

    result = forecast_failures(
        file,
        horizon=horizon,
        backtest=backtest,
        hours_per_week=hours_per_week,
        renews=renews or (),
        shape=shape,
        failed=failed or (),
        sheet=sheet,
        columns=pairs("--column", columns),
        encoding=encoding,
        **log_flags,
    )
    return report(result)
