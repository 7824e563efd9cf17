"""`bbnrel plan`: the short road to a decision."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from bbnrel.cli import numbers, options, study_options
from bbnrel.cli.study_options import PLAN, amount, flag, switch
from bbnrel.errors import InputError, quote
from bbnrel.report.document import Report

if TYPE_CHECKING:
    from bbnrel.planning.advice import Advice

EXAMPLE = "bbnrel plan hose.csv --budget 8000"

WORKSHEET = "For a worksheet"
SYSTEM = "For a tree, diagram, Markov model or network"

_Names = list[str] | None
_Number = float | None


def command(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="MODEL",
            help="An FMEA worksheet, fault tree, block diagram, Markov model or network.",
        ),
    ],
    *,
    actions: Annotated[str | None, flag(PLAN, "FILE", study_options.ACTIONS_HELP)] = None,
    budget: Annotated[_Number, amount(PLAN, study_options.BUDGET_HELP)] = None,
    target: Annotated[
        str | None,
        flag(
            PLAN,
            "X",
            "Find the cheapest actions that leave at most this: 70% of the loss, 1e-4, 40h a year.",
        ),
    ] = None,
    max_actions: Annotated[int | None, flag(PLAN, "N", "Take at most this many actions.")] = None,
    limit: Annotated[
        _Names,
        flag(
            PLAN, "COLUMN=N", "Limit the sum of a column of the actions, as Hours=40. Repeatable."
        ),
    ] = None,
    force: Annotated[_Names, flag(PLAN, "NAME", "Always take this action. Repeatable.")] = None,
    exclude: Annotated[_Names, flag(PLAN, "NAME", "Never take this action. Repeatable.")] = None,
    time_limit: Annotated[float, flag(PLAN, "SECONDS", study_options.TIME_LIMIT_HELP)] = 60,
    safety_first: Annotated[
        bool,
        switch(WORKSHEET, "--safety-first/--no-safety-first", study_options.SAFETY_FIRST_HELP),
    ] = True,
    model: Annotated[
        study_options.Model,
        flag(
            WORKSHEET,
            "NAME",
            "loss (by harm), share (relative, from RPNs) or occurrence (a chance per unit).",
        ),
    ] = "loss",
    write_back: Annotated[
        str | None, flag(WORKSHEET, "COPY.xlsx", "Put the planned actions into a copy of the form.")
    ] = None,
    include_done: Annotated[
        bool, switch(WORKSHEET, "--include-done", "Treat done actions as open.")
    ] = False,
    failure_cost: Annotated[_Number, amount(WORKSHEET, study_options.FAILURE_COST_HELP)] = None,
    volume: Annotated[_Number, amount(WORKSHEET, study_options.VOLUME_HELP)] = None,
    rating_tables: Annotated[
        str | None, flag(WORKSHEET, "NAME|FILE", study_options.RATING_TABLES_HELP)
    ] = None,
    downtime_cost: Annotated[
        _Number, amount(SYSTEM, "What an hour of downtime costs, for saving and payback.")
    ] = None,
    hours_per_week: Annotated[
        _Number, flag(SYSTEM, "HOURS", "The operating hours in a week, if not all 168.")
    ] = None,
    top: Annotated[
        str | None, flag(SYSTEM, "NAME", "The gate, or the NODE=STATE, to make rarer.")
    ] = None,
    time: Annotated[
        _Number,
        typer.Option(
            metavar="T",
            parser=numbers.duration,
            help="The mission time, if not the file's.",
            rich_help_panel=SYSTEM,
        ),
    ] = None,
    sheet: options.Sheet = None,
    column: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
    explain: options.Explain = False,
) -> Report:
    """Say what to do first, and find the best actions for a budget or a target.

    A worksheet is weighed by expected loss, with its critical rows first. If it has no costs,
    write the action register with -o actions.xlsx, fill it in, and give it as --actions.

    -o also writes a page to try other choices on (html), or csv, json, svg, png or pdf.
    For any other model, -o better.yaml writes it with the plan's changes.
    """
    from bbnrel.planning.front_door import plan
    from bbnrel.report.plan.view import report

    if (force or exclude) and not limit and (budget, target, max_actions) == (None, None, None):
        problem = "--force and --exclude are terms of a plan"
        raise InputError(problem, mend="Add --budget, --target or --max-actions")
    # Only an Open-PSA MEF model can be spread over several files.
    source: str | list[str] = files
    if len(files) == 1:
        source = files[0]
    advice = plan(
        source,
        top=top,
        time=time,
        downtime_cost=downtime_cost,
        hours_per_week=hours_per_week,
        actions=actions,
        budget=budget,
        target=target,
        max_actions=max_actions,
        limits=_limits(limit),
        force=force or (),
        exclude=exclude or (),
        time_limit=time_limit,
        safety_first=safety_first,
        model=model,
        include_done=include_done,
        failure_cost=failure_cost,
        volume=volume,
        rating_tables=rating_tables,
        sheet=sheet,
        columns=options.pairs("--column", column),
        encoding=encoding,
        scale=scale,
    )
    shown = report(advice)
    if explain:
        shown = _with_reading(shown, advice)
    if write_back is not None:
        from bbnrel.planning.worksheet import WorksheetAdvice
        from bbnrel.report.register.write_back import with_write_back

        if not isinstance(advice, WorksheetAdvice):
            raise InputError("--write-back needs a worksheet", mend="Write the model with -o")
        return with_write_back(shown, advice, write_back)
    return shown


def _with_reading(shown: Report, advice: Advice) -> Report:
    from bbnrel.planning.worksheet import WorksheetAdvice
    from bbnrel.report.worksheet.reading import explain
    from bbnrel.report.writers.terminal import WHOLE

    if not isinstance(advice, WorksheetAdvice):
        raise InputError("--explain needs a worksheet", mend="Leave it out")
    tables = explain(advice.study.analysis.coded.worksheet)
    return replace(shown, tables=(*shown.tables, *(replace(one, lines=WHOLE) for one in tables)))


def _limits(given: list[str] | None) -> dict[str, float]:
    from bbnrel.tables.values.numbers import readings

    limits = {}
    for name, text in options.pairs("--limit", given).items():
        value = readings(text, amount=True).point
        if value is None:
            raise InputError(f"--limit cannot read {quote(text)}", mend="Write it as Hours=40")
        limits[name] = value
    return limits
