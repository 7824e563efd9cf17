"""`bbnrel life`: fit life distributions, or test repaired assets for a trend."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from bbnrel.cli import numbers
from bbnrel.cli.log_options import (
    HoursPerWeek,
    LogFlags,
    Renews,
    refuse_without_log,
    with_log_flags,
)
from bbnrel.cli.options import READING, Columns, Confidence, Encoding, Sheet, pairs
from bbnrel.errors import InputError
from bbnrel.report.document import Report

EXAMPLE = "bbnrel life bearings.csv -o weibull.png"


@with_log_flags
def command(
    log_flags: LogFlags,
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A table of time, status (failed or suspended) and count; or a downtime log.",
        ),
    ],
    by: Annotated[
        str | None,
        typer.Option(
            metavar="COLUMN",
            help="Also fit each group in this column, such as each failure mode or asset.",
        ),
    ] = None,
    shape: Annotated[
        float | None,
        typer.Option(metavar="B", help="A known Weibull shape, for few or no failures."),
    ] = None,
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
            metavar="PERCENT",
            parser=numbers.per_cent,
            help="Give the age by which this percentage has failed. Repeatable.",
        ),
    ] = None,
    time: Annotated[
        list[float] | None,
        typer.Option(
            metavar="T",
            parser=numbers.duration,
            help="Give the reliability at this age. Repeatable.",
        ),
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
        typer.Option(
            metavar="NAME",
            help="Keep only this asset's lines. In a log, * is any text.",
            rich_help_panel=READING,
        ),
    ] = None,
    renews: Renews = None,
    hours_per_week: HoursPerWeek = 168,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
) -> Report:
    """Fit Weibull and other lives to life data or a log, or test the trend in repairs.

    The fields for --column are time, status, count, asset, last_good (the age at the last good
    inspection) and entry, or the dates installed, removed and failure_date. A log has those of
    bbnrel mtbf.
    """
    from bbnrel.life.analysis import B_LIVES, analyze_life
    from bbnrel.life.reading.logs import holds_a_log
    from bbnrel.report.life.view import report
    from bbnrel.tables.formats.book import open_book

    book, chosen = open_book(file, sheet=sheet, encoding=encoding), pairs("--column", columns)
    asked: dict[str, Any] = {
        "by": by,
        "shape": shape,
        "repairable": repairable,
        "b_lives": b_life or B_LIVES,
        "times": time or (),
        "confidence": confidence,
        "failed": failed or (),
        "asset": asset,
    }
    if not holds_a_log(book, chosen):
        dates = {name: log_flags.pop(name, None) for name in ("since", "until", "date_order")}
        refuse_without_log({**log_flags, "renews": renews, "hours_per_week": hours_per_week != 168})
        return report(analyze_life(book, gaps=gaps, columns=chosen, **dates, **asked))

    from bbnrel.maintenance.lives.analysis import fit_lives
    from bbnrel.maintenance.mtbf import analyze_log

    if gaps:
        raise InputError("--gaps is for a table of times, and this is a log", mend="Leave it out")
    try:
        log = analyze_log(
            book, hours_per_week=hours_per_week, confidence=confidence, columns=chosen, **log_flags
        )
    except InputError as error:
        hint = "The table is read as a log; if a column holds lives, give --column time=HEADER"
        mend = ". ".join(filter(None, (error.mend.removesuffix("."), hint)))
        raise InputError(error.problem, error.place, mend) from None
    return report(fit_lives(log, renews=renews or (), **asked))
