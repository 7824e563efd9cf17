"""Flags that the rating commands share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from bbnrel.cli.options import READING, pairs
from bbnrel.cli.spelling import as_flag
from bbnrel.errors import InputError
from bbnrel.options import spelling

if TYPE_CHECKING:
    from bbnrel.fmea.worksheet import Worksheet

_COPY = "The worksheet"

Factor = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="severity, occurrence or detection: the one to use, or the one that the table rates.",
    ),
]
Values = Annotated[
    str | None,
    typer.Option(
        metavar="KIND",
        help="What the numbers are: scores, ranks (1 is the highest) or points.",
        rich_help_panel=READING,
    ),
]
Raters = Annotated[
    list[str] | None, typer.Option(metavar="A,B,C", help="Use these raters only. Repeatable.")
]
Target = Annotated[
    str | None,
    typer.Option(
        "--worksheet",
        metavar="FILE",
        help="The FMEA that is rated. An xlsx or csv output is then its copy with the new ratings.",
        rich_help_panel=_COPY,
    ),
]
TargetSheet = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="As --sheet, for the FMEA.", rich_help_panel=_COPY),
]
TargetColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--worksheet-column",
        metavar="FIELD=HEADER",
        help="As --column, for the FMEA.",
        rich_help_panel=_COPY,
    ),
]


def names(given: Sequence[str] | None) -> list[str]:
    """Read a repeatable flag whose values are separated by commas."""
    return [name.strip() for each in given or () for name in each.split(",") if name.strip()]


def target(
    path: str | None,
    sheet: str | None,
    columns: Sequence[str] | None,
    scale: str | None,
    encoding: str | None = None,
) -> Worksheet | None:
    """Read every row of the worksheet that the flags name."""
    if path is None:
        if sheet or columns:
            raise InputError("There is no worksheet to read", mend="Name it with --worksheet")
        return None
    from bbnrel.fmea.reading.reader import read_worksheet

    chosen = pairs("--column", columns)
    with spelling(_as_worksheet_flag):
        return read_worksheet(
            path, sheet=sheet, columns=chosen, scale=scale, encoding=encoding, unrated=True
        )


def _as_worksheet_flag(name: str, value: object) -> str:
    """Beside a table of answers, the worksheet's sheet and columns have flags of their own."""
    own = {"sheet": "worksheet_sheet", "columns": "worksheet_column"}
    return as_flag(own.get(name, name), value)
