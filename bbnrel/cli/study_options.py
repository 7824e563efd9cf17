"""Flags of the commands that build a worksheet's network."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import typer

from bbnrel.cli import numbers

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
    return typer.Option(metavar="N", parser=numbers.amount, help=explanation, rich_help_panel=panel)


def chance(panel: str, explanation: str) -> Any:
    return typer.Option(
        metavar="P", parser=numbers.probability, help=explanation, rich_help_panel=panel
    )


# What several commands say of the same flag, each in a panel of its own.
ACTIONS_HELP = "A filled action register, or a catalogue of further actions."
BUDGET_HELP = "Find the best actions for this money, such as 5000 or 45k."
FAILURE_COST_HELP = "What one failure costs, where its row does not say."
VOLUME_HELP = "The units made in a year, for yearly figures."
TIME_LIMIT_HELP = "Stop after this time, with the best plan found and its gap."
SAFETY_FIRST_HELP = "Lower the critical rows as far as possible before any other."
RATING_TABLES_HELP = "What the ratings stand for: thesis (the default), noe or a YAML file."


Model = Literal["share", "occurrence", "loss"]
ModelName = Annotated[
    Model,
    flag(
        MODEL,
        "NAME",
        "share (relative, from RPNs), occurrence (a chance per unit) or loss (by harm).",
    ),
]
RatingTables = Annotated[str | None, flag(MODEL, "NAME|FILE", RATING_TABLES_HELP)]
MinSeverity = Annotated[float | None, flag(MODEL, "N", "Keep the rows of this severity or more.")]
Suggest = Annotated[
    bool, switch(MODEL, "--suggest/--no-suggest", "Suggest a class for each uncoded cause.")
]
LearnFrom = Annotated[
    list[str] | None, flag(MODEL, "FILE", "An earlier, coded worksheet to learn from. Repeatable.")
]
GroupBy = Annotated[str | None, flag(MODEL, "COLUMN", "Take the classes from this column.")]
IncludeDone = Annotated[bool, switch(ACTIONS, "--include-done", "Treat done actions as open.")]
WorkerCount = Annotated[int, flag(WORKERS, "N", "Run in this many processes.")]
Scheduler = Annotated[str | None, flag(WORKERS, "ADDRESS", "Run on this Dask scheduler.")]
