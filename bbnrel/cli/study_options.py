"""Flags of the commands that build a worksheet's network."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Annotated, Any, Literal

import typer

from bbnrel.errors import quote

MODEL = "Model"
ACTIONS = "Actions"
PLAN = "Plan"
SURE = "How sure"
WORKERS = "Many cores or machines"
LIMITS = "Limits, which give exit status 1"


def flag(panel: str, metavar: str, explanation: str) -> Any:
    return typer.Option(metavar=metavar, help=explanation, rich_help_panel=panel)


def switch(panel: str, name: str, explanation: str) -> Any:
    return typer.Option(name, help=explanation, rich_help_panel=panel)


def amount(panel: str, explanation: str) -> Any:
    """A number that may be written as the output writes it: 5,000."""
    parser = _parser(math.inf, "5000 or 12.5")
    return typer.Option(metavar="N", parser=parser, help=explanation, rich_help_panel=panel)


def chance(panel: str, explanation: str) -> Any:
    """A probability that may be written as the output writes it: 10% or 300ppm."""
    parser = _parser(1, "0.1, 10% or 300ppm")
    return typer.Option(metavar="P", parser=parser, help=explanation, rich_help_panel=panel)


def _parser(most: float, forms: str) -> Callable[[str], float]:
    def number(text: str) -> float:
        from bbnrel.tables.values.numbers import readings

        value = readings(text, amount=True).point
        if value is None or not 0 <= value <= most:
            raise typer.BadParameter(f"It cannot be {quote(text)}. Write it as {forms}.")
        return value

    return number


Model = Literal["share", "occurrence", "loss"]
ModelName = Annotated[
    Model,
    flag(
        MODEL,
        "NAME",
        "share (relative, from RPNs), occurrence (a chance per unit) or loss (by harm).",
    ),
]
RatingTables = Annotated[
    str | None, flag(MODEL, "NAME|FILE", "For occurrence and loss: thesis, noe or a YAML file.")
]
MinSeverity = Annotated[float | None, flag(MODEL, "N", "Keep the rows of this severity or more.")]
Suggest = Annotated[
    bool, switch(MODEL, "--suggest/--no-suggest", "Suggest a class for each uncoded cause.")
]
LearnFrom = Annotated[
    list[str] | None, flag(MODEL, "FILE", "An earlier, coded worksheet to learn from. Repeatable.")
]
GroupBy = Annotated[str | None, flag(MODEL, "COLUMN", "Take the classes from this column.")]
IncludeDone = Annotated[bool, switch(ACTIONS, "--include-done", "Treat done actions as open.")]
WorkerCount = Annotated[int, flag(WORKERS, "N", "Processes to run in.")]
Scheduler = Annotated[str | None, flag(WORKERS, "ADDRESS", "Run on this Dask scheduler.")]
