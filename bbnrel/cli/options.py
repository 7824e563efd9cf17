"""Flags that several commands share, so that they are spelt and explained alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.errors import InputError, quote

READING = "Reading"

WorksheetFile = Annotated[
    str,
    typer.Argument(
        metavar="WORKSHEET",
        help="An FMEA as xlsx, xlsm, xlsb, xls, ods, CSV or Markdown; - reads standard input.",
    ),
]
Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="Read this sheet only.", rich_help_panel=READING)
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="FIELD=HEADER",
        help="Take a field from the column with this header or letter. Repeatable.",
        rich_help_panel=READING,
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="A text file's encoding, such as cp1251.", rich_help_panel=READING
    ),
]
Scale = Annotated[
    str | None,
    typer.Option(
        metavar="LOW-HIGH",
        help="The scale: 1-5, severity=1-4, or words as in detection=Easy,Hard. Repeatable.",
        rich_help_panel=READING,
    ),
]
ClassifierName = Annotated[
    str,
    typer.Option(
        "--classifier", metavar="NAME|FILE", help="machinery, doe, 6m, or a YAML file of your own."
    ),
]
MissionTime = Annotated[
    float | None,
    typer.Option(
        metavar="T",
        parser=numbers.duration,
        help="The mission time: by default the file's, or 8,760 hours.",
    ),
]
CutSets = Annotated[
    int | None,
    typer.Option(metavar="N", help="Count the minimal cut sets, and list the N likeliest."),
]
Explain = Annotated[
    bool,
    typer.Option("--explain", help="Show which column was read as what.", rich_help_panel=READING),
]
Confidence = Annotated[
    float,
    typer.Option(
        metavar="P", parser=numbers.fraction, help="The confidence of the bounds, as 0.9 or 90%."
    ),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="The seed of the random draws.")]


def pairs(flag: str, given: Sequence[str] | None) -> dict[str, str]:
    """Read a repeated NAME=VALUE flag."""
    found: dict[str, str] = {}
    for item in given or ():
        name, sign, value = (part.strip() for part in item.partition("="))
        if not (name and sign and value):
            raise InputError(f"{flag} cannot read {quote(item)}", mend="Write it as NAME=VALUE")
        if found.setdefault(name, value) != value:
            problem = f"{flag} gives {quote(name)} both {quote(found[name])} and {quote(value)}"
            raise InputError(problem, mend="Keep one of them")
    return found
