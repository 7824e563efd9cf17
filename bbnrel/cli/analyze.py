"""`bbnrel analyze`: what to fix first."""

from __future__ import annotations

from typing import Annotated, Literal

from bbnrel.cli import options, study_options
from bbnrel.cli.study_options import (
    ACTIONS,
    LIMITS,
    MODEL,
    PLAN,
    SURE,
    amount,
    chance,
    flag,
    switch,
)
from bbnrel.errors import InputError
from bbnrel.report.document import Report

EXAMPLE = "bbnrel analyze fmea.xlsx --budget 5000 -o report.html"

_Names = list[str] | None
_Number = float | None


def command(
    worksheet: options.WorksheetFile,
    *,
    model: study_options.ModelName = "share",
    classifier: options.ClassifierName = "machinery",
    rating_tables: study_options.RatingTables = None,
    min_severity: study_options.MinSeverity = None,
    suggest: study_options.Suggest = True,
    learn_from: study_options.LearnFrom = None,
    group_by: study_options.GroupBy = None,
    by: Annotated[
        str | None, flag(MODEL, "COLUMN", "Also analyse each route or station of this column.")
    ] = None,
    order_by: Annotated[
        Literal["sheet", "potential", "rpn", "s", "sxo", "sxd", "s-o-d", "ap"],
        flag(MODEL, "KEY", "List the rows by sheet, potential, rpn, s, sxo, sxd, s-o-d or ap."),
    ] = "sheet",
    actions: Annotated[str | None, flag(ACTIONS, "FILE", study_options.ACTIONS_HELP)] = None,
    action_scope: Annotated[
        Literal["row", "cause"],
        flag(ACTIONS, "row|cause", "Whether an action reaches its row, or its whole cause."),
    ] = "row",
    rank_by: Annotated[
        Literal["drop", "efficiency", "drop-per-cost"],
        flag(ACTIONS, "KEY", "Rank by drop, efficiency or drop-per-cost."),
    ] = "drop",
    include_done: study_options.IncludeDone = False,
    volume: Annotated[_Number, amount(ACTIONS, study_options.VOLUME_HELP)] = None,
    failure_cost: Annotated[_Number, amount(ACTIONS, study_options.FAILURE_COST_HELP)] = None,
    budget: Annotated[_Number, amount(PLAN, study_options.BUDGET_HELP)] = None,
    target: Annotated[
        str | None,
        flag(
            PLAN, "X", "Find the cheapest actions that leave at most this: 300ppm, 70% of a loss."
        ),
    ] = None,
    max_actions: Annotated[int | None, flag(PLAN, "N", "Take at most this many actions.")] = None,
    force: Annotated[_Names, flag(PLAN, "NAME", "Always take this action. Repeatable.")] = None,
    exclude: Annotated[_Names, flag(PLAN, "NAME", "Never take this action. Repeatable.")] = None,
    exclusive: Annotated[
        _Names, flag(PLAN, '"A|B"', "Take at most one of these actions. Repeatable.")
    ] = None,
    time_limit: Annotated[float, flag(PLAN, "SECONDS", study_options.TIME_LIMIT_HELP)] = 60,
    safety_first: Annotated[
        bool, switch(PLAN, "--safety-first/--no-safety-first", study_options.SAFETY_FIRST_HELP)
    ] = False,
    curve: Annotated[bool, switch(PLAN, "--curve", "Show the best plan for each budget.")] = False,
    stability: Annotated[
        bool, switch(SURE, "--stability", "Redraw the ratings, and show what holds.")
    ] = False,
    draws: Annotated[int, flag(SURE, "N", "How often to redraw them.")] = 2000,
    seed: Annotated[int, flag(SURE, "N", "The seed of the random draws.")] = 0,
    workers: study_options.WorkerCount = 1,
    scheduler: study_options.Scheduler = None,
    max_probability: Annotated[_Number, chance(LIMITS, "On the process probability.")] = None,
    max_rpn: Annotated[_Number, flag(LIMITS, "N", "On each row's RPN.")] = None,
    max_severity: Annotated[_Number, flag(LIMITS, "N", "On each row's severity.")] = None,
    max_occurrence: Annotated[_Number, flag(LIMITS, "N", "On each row's occurrence.")] = None,
    max_detection: Annotated[_Number, flag(LIMITS, "N", "On each row's detection.")] = None,
    sheet: options.Sheet = None,
    column: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
    explain: options.Explain = False,
) -> Report:
    """Study a worksheet in depth: rank its causes, failure classes and actions.

    By default this is the method of Kostina's thesis, whose figure is a relative probability. To
    decide what to do first, by harm and with safety first, use `bbnrel plan`.

    -o writes a report (html, xlsx, csv, json, svg, png, pdf), the network (yaml, xdsl, bif) or a
    fault tree (xml).
    """
    from bbnrel.report.study.view import report
    from bbnrel.study.analyze import analyze

    planned = curve or (budget, target, max_actions) != (None, None, None)
    if (force or exclude or exclusive) and not planned:
        problem = "--force, --exclude and --exclusive are terms of a plan"
        raise InputError(problem, mend="Add --budget, --target or --max-actions")
    study = analyze(
        worksheet,
        model=model,
        classifier=classifier,
        actions=actions,
        action_scope=action_scope,
        rank_by=rank_by,
        order_by=order_by,
        include_done=include_done,
        by=by,
        group_by=group_by,
        suggest=suggest,
        learn_from=learn_from or (),
        rating_tables=rating_tables,
        min_severity=min_severity,
        volume=volume,
        failure_cost=failure_cost,
        budget=budget,
        target=target,
        max_actions=max_actions,
        force=force or (),
        exclude=exclude or (),
        exclusive=[[name.strip() for name in names.split("|")] for names in exclusive or ()],
        time_limit=time_limit,
        safety_first=safety_first,
        draws=draws,
        seed=seed,
        workers=workers,
        scheduler=scheduler,
        max_probability=max_probability,
        max_rpn=max_rpn,
        max_severity=max_severity,
        max_occurrence=max_occurrence,
        max_detection=max_detection,
        sheet=sheet,
        columns=options.pairs("--column", column),
        encoding=encoding,
        scale=scale,
    )
    return report(study, curve=curve, stability=stability, explain=explain)
