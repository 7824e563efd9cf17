"""`bbnrel panel`."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated

import typer

from bbnrel.cli import options, rating_options
from bbnrel.cli.output import Outputs
from bbnrel.errors import InputError, quote
from bbnrel.report.document import Report

EXAMPLE = "bbnrel panel rankings.csv --worksheet fmea.csv -o rated.xlsx"


def command(
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE",
            help="Tables of rater, factor and ranking, as the form saves them, or of scores.",
        ),
    ] = None,
    form: Annotated[
        str | None,
        typer.Option(
            metavar="WORKSHEET", help="Write the raters' form for this FMEA to -o FILE.html."
        ),
    ] = None,
    modes: Annotated[
        list[str] | None,
        typer.Option(metavar="1,2,7", help="The failure modes, or the rows, to rate. Repeatable."),
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="3,9", help="Strike these modes from every answer. Repeatable."),
    ] = None,
    weights: Annotated[
        str, typer.Option(metavar="S/O/D", help="The weights of the additive model.")
    ] = "40/30/30",
    factor: rating_options.Factor = None,
    raters: rating_options.Raters = None,
    values: rating_options.Values = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
    worksheet: rating_options.Target = None,
    worksheet_sheet: rating_options.TargetSheet = None,
    worksheet_columns: rating_options.TargetColumns = None,
    outputs: Outputs = None,
) -> Report:
    """Make ratings, with their uncertainty, from raters' incomplete rankings."""
    listed = rating_options.names(modes)
    if form is not None:
        from bbnrel.ratings.panels.form import form_for
        from bbnrel.report.ratings import panel_form

        if files or worksheet:
            raise InputError("--form comes before any answers", mend="Give it the worksheet alone")
        if not any(path.suffix.lower() in (".html", ".htm") for path in outputs or ()):
            raise InputError("The form needs a page to be written to", mend="Add -o form.html")
        asked = rating_options.target(
            form, sheet or worksheet_sheet, columns or worksheet_columns, scale, encoding
        )
        assert asked is not None
        return panel_form.report(form_for(asked, modes=listed, factor=factor))
    if not files:
        mend = "Name the raters' files, or write their form with --form WORKSHEET -o form.html"
        raise InputError("There are no answers to merge", mend=mend)
    from bbnrel.ratings.panels.pooling import panel
    from bbnrel.report.ratings.panel import report

    result = panel(
        [path for pattern in files for path in _expanded(pattern)],
        worksheet=rating_options.target(worksheet, worksheet_sheet, worksheet_columns, scale),
        modes=listed,
        without=rating_options.names(without),
        weights=_weights(weights),
        factor=factor,
        values=values,
        scale=scale,
        raters=rating_options.names(raters),
        sheet=sheet,
        columns=options.pairs("--column", columns),
        encoding=encoding,
    )
    return report(result)


def _expanded(pattern: str) -> list[str]:
    """Windows' shells leave answers-*.csv for the program to expand."""
    path = Path(pattern)
    if path.name.count("*") != 1:
        return [pattern]
    return sorted(map(str, path.parent.glob(path.name))) or [pattern]


def _weights(text: str) -> list[float]:
    parts = re.split("[,:; ]+", text.strip())
    if "/" in text:
        parts = text.replace(",", ".").split("/")
    try:
        return [float(part.strip().removesuffix("%")) for part in parts]
    except ValueError:
        raise InputError(
            f"--weights cannot read {quote(text)}", mend="Write it as 40/30/30"
        ) from None
