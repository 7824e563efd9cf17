"""`bbnrel check`."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Literal

import typer

from bbnrel.cli import options
from bbnrel.cli.output import Outputs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel check review-spring.csv --today 2027-03-01 -o marked.xlsx"

Today = Annotated[
    str | None,
    typer.Option(metavar="DATE", help="The day by which actions are overdue: by default, today."),
]
Rules = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A YAML file that switches rules off or accepts findings."),
]
FailOn = Annotated[
    Literal["error", "warning", "advice"] | None,
    typer.Option(
        metavar="LEVEL",
        case_sensitive=False,
        help="Exit with status 1 for a finding of this level or worse: error, warning or advice.",
    ),
]


def command(
    worksheet: options.WorksheetFile,
    *,
    today: Today = None,
    rules: Rules = None,
    fail_on: FailOn = None,
    outputs: Outputs = None,
    show_all: bool = False,
    marked: Annotated[
        bool,
        typer.Option(
            "--marked/--no-marked",
            help="Make an xlsx output a marked copy of your form, or only a list of findings.",
        ),
    ] = True,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
) -> Report:
    """Find what an auditor would: critical rows with no action, ratings at odds, late actions.

    With -o and an xlsx file, write a copy of the worksheet with the cells marked and commented.
    """
    from bbnrel.fmea.checking.audit import check
    from bbnrel.report.audit.check import report

    audit = check(
        worksheet,
        today=today,
        rules=rules,
        sheet=sheet,
        columns=options.pairs("--column", columns),
        encoding=encoding,
        scale=scale,
    )
    shown = report(audit, fail_on=fail_on, marked=marked)
    if outputs or show_all or not audit.findings:
        return shown
    hint = "--all lists every finding, and -o marked.xlsx marks their cells in a copy."
    return replace(shown, notes=(*shown.notes, hint))
