"""`bbnrel maintain`: intervals for replacing, testing and inspecting, and a schedule."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.cli.log_options import (
    HoursPerWeek,
    LogColumns,
    LogFlags,
    LogSheet,
    Renews,
    second_log,
    with_log_flags,
)
from bbnrel.cli.options import Columns, Confidence, Encoding, Sheet, pairs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel maintain costs.csv --log downtime.csv --hours-per-week 120 -o plan.xlsx"


@with_log_flags
def command(
    log_flags: LogFlags,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A table of assets, with their costs and lives, or with tests and inspections.",
        ),
    ],
    log: Annotated[
        str | None, typer.Option(metavar="FILE", help="A downtime log to fit the lives from.")
    ] = None,
    renews: Renews = None,
    reliability: Annotated[
        float | None,
        typer.Option(
            metavar="P",
            parser=numbers.fraction,
            help="Hold this chance of no failure in an interval, as 0.9 or 90%.",
        ),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="DATE", help="The schedule's first day: by default the log's last, or today."
        ),
    ] = None,
    days: Annotated[
        int, typer.Option(metavar="N", help="The length of the schedule, in days.")
    ] = 365,
    crews: Annotated[
        list[str] | None,
        typer.Option(
            "--crew",
            metavar="NAME=HOURS",
            help="A crew and its hours a week for planned work. Repeatable.",
        ),
    ] = None,
    workdays: Annotated[
        str | None,
        typer.Option(
            metavar="DAYS",
            help="The days on which jobs are done, as mon-sat. With a crew or holidays: mon-fri.",
        ),
    ] = None,
    holidays: Annotated[
        str | None, typer.Option(metavar="FILE", help="The days off: a list of dates, or an .ics.")
    ] = None,
    hours_per_week: HoursPerWeek = 168,
    confidence: Confidence = 0.95,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
    log_sheet: LogSheet = None,
    log_columns: LogColumns = None,
) -> Report:
    """Say how often to replace, test or inspect each asset, and schedule the crews' jobs.

    FILE needs the columns asset, cost_preventive and cost_corrective, and either shape and scale
    or a downtime log given with --log. A hidden failure needs mttf and unavailability instead, and
    an inspection pf_interval. With --crew, each line also needs its hours.
    """
    from bbnrel.maintenance.intervals.plan import plan_maintenance
    from bbnrel.report.maintain.view import report

    # The table of costs may have dates too, so this flag needs no log.
    date_order = log_flags.get("date_order")
    if log is None:
        log_flags.pop("date_order", None)
    common = {"hours_per_week": hours_per_week, "confidence": confidence, "encoding": encoding}
    result = plan_maintenance(
        file,
        log=second_log(log, log_flags, log_sheet, log_columns, **common),
        renews=renews or (),
        reliability=reliability,
        start=start,
        days=days,
        crews=pairs("--crew", crews),
        workdays=workdays,
        holidays=holidays,
        hours_per_week=hours_per_week,
        date_order=date_order,
        sheet=sheet,
        columns=pairs("--column", columns),
        encoding=encoding,
    )
    return report(result)
