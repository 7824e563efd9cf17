"""The flags and the printing that every command shares."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from bbnrel.cli.options import Scale
from bbnrel.errors import InputError, OutputWarning
from bbnrel.files.reading import tracked
from bbnrel.report.document import Report
from bbnrel.report.writers.json import to_json

_PANEL = "Output"

Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write a file, of the kind that its extension names. Repeatable.",
        rich_help_panel=_PANEL,
    ),
]


class LimitExceededError(Exception):
    """The report is out, and a value in it is over a limit that the user set."""


def tell(label: str, message: object) -> None:
    """Print a warning or an error on standard error, free of control characters."""
    text = str(message)
    unprintable = {letter for letter in text if not letter.isprintable()} - {"\n"}
    text = text.translate(dict.fromkeys(map(ord, unprintable), " "))
    print(f"{label}: {text}", file=sys.stderr)


def _refuse_warnings(report: Report) -> None:
    refused = [warning for warning in report.warnings if not isinstance(warning, OutputWarning)]
    if refused:
        found = "\n".join(f"  {warning}" for warning in refused)
        raise InputError(f"--strict allows no warnings, and there are these:\n{found}")


def _emit(
    report: Report,
    *,
    outputs: Outputs = None,
    figure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The figure for an svg, png or pdf.", rich_help_panel=_PANEL
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.", rich_help_panel=_PANEL)
    ] = False,
    show_all: Annotated[
        bool, typer.Option("--all", help="Print every table in full.", rich_help_panel=_PANEL)
    ] = False,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict", help="Stop with exit status 2 at any warning.", rich_help_panel=_PANEL
        ),
    ] = False,
) -> None:
    report = replace(report, sources=tracked())
    check = None
    if strict:
        _refuse_warnings(report)
        # Writing may give further ones.
        check = _refuse_warnings
    if outputs or report.files:
        from bbnrel.report.outputs import write_outputs

        report = write_outputs(report, outputs or (), figure=figure, check=check)
    for warning in report.warnings:
        tell("Warning", warning)
    if as_json:
        print(to_json(report))
    else:
        from bbnrel.report.writers.terminal import print_report

        print_report(report, full=show_all)
    sys.stdout.flush()
    for path in (*(outputs or ()), *report.files):
        tell("Wrote", path)
    if report.exceeded:
        raise LimitExceededError


def _repeatable(parameter: inspect.Parameter) -> inspect.Parameter:
    """Let `--scale` be given once for each rating. The library takes them all as one text."""
    if parameter.annotation != Scale:
        return parameter
    return parameter.replace(annotation=Annotated[list[str] | None, get_args(Scale)[1]])


def reporting(command: Callable[..., Report]) -> Callable[..., None]:
    """Give a command the output flags, and show and write the report that it returns.

    A command that depends on one of them, such as `outputs`, names it among its own parameters.
    """
    own = inspect.signature(command, eval_str=True).parameters
    _, *shared = inspect.signature(_emit, eval_str=True).parameters.values()
    names = [parameter.name for parameter in shared]

    def run(**given: Any) -> None:
        if isinstance(given.get("scale"), list):
            given["scale"] = "; ".join(given["scale"]) or None
        report = command(**{name: given[name] for name in own})
        _emit(report, **{name: given[name] for name in names})

    parameters = [_repeatable(one) for name, one in own.items() if name not in names] + shared
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__doc__ = command.__doc__
    return run
