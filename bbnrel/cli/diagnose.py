"""`bbnrel diagnose`: the process failed, so which cause is to blame."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import options, study_options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel diagnose fmea.xlsx --given 3B=absent"


def command(
    worksheet: options.WorksheetFile,
    *,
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
    """The process failed: find the likeliest causes, and what to check next."""
    from bbnrel.report.diagnosis.view import report
    from bbnrel.study.analyze import analyze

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
        columns=options.pairs("--column", column),
        encoding=encoding,
        scale=scale,
    )
    return report(study.diagnose(options.pairs("--given", given)))
