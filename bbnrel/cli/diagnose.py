"""`bbnrel diagnose`: something failed, so which cause is to blame."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options, study_options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel diagnose fmea.xlsx --given 3B=absent"


def command(
    worksheet: options.WorksheetFile,
    *,
    seen: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="A failure mode or effect that was seen. Repeatable."),
    ] = None,
    not_seen: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TEXT",
            help="A failure mode or effect that was looked for and not found. Repeatable.",
        ),
    ] = None,
    given: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE=STATE", help="A cause or class found present or absent. Repeatable."
        ),
    ] = None,
    model: study_options.ModelName = "share",
    classifier: options.ClassifierName = "machinery",
    rating_tables: study_options.RatingTables = None,
    min_severity: study_options.MinSeverity = None,
    suggest: study_options.Suggest = True,
    learn_from: study_options.LearnFrom = None,
    group_by: study_options.GroupBy = None,
    include_done: study_options.IncludeDone = False,
    sheet: options.Sheet = None,
    column: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
) -> Report:
    """Find the likeliest causes of a failure or a complaint, and what to check next.

    --seen and --not-seen always use the chain network of the loss model, whatever --model says.
    """
    from bbnrel.report.saving import report_of
    from bbnrel.study.analyze import analyze

    columns = options.pairs("--column", column)
    if seen or not_seen:
        # The chain network is the loss model's, and needs no cost of failure.
        model, columns = "loss", {"failure_cost": "none", **(columns or {})}
    study = analyze(
        worksheet,
        model=model,
        classifier=classifier,
        include_done=include_done,
        group_by=group_by,
        suggest=suggest,
        learn_from=learn_from or (),
        rating_tables=rating_tables,
        min_severity=min_severity,
        sheet=sheet,
        columns=columns,
        encoding=encoding,
        scale=scale,
    )
    causes = options.pairs("--given", given)
    return report_of(study.diagnose(causes, seen=seen or None, not_seen=not_seen or None))
