"""The tables of a study's actions, plans, groups, limits and stability."""

from __future__ import annotations

import numpy as np

from bbnrel.decision.plans import Plan
from bbnrel.errors import listing
from bbnrel.report.document import Chart, Column, ReportTable
from bbnrel.report.formats import chance_kind
from bbnrel.report.register.tasks import with_tasks
from bbnrel.report.study.findings import for_files
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.safety import CURVE_NOTE
from bbnrel.results.columns import Columns, take
from bbnrel.study.actions.assignments import tasks
from bbnrel.study.analysis import Analysis
from bbnrel.study.ranking import figures_after
from bbnrel.study.stability import Stability
from bbnrel.study.study import Study

_NAMED = 100


def marked_names(study: Study, actions: Columns) -> list[str]:
    """The actions' names, each after a word that says if it is harmful, excluded or forced."""
    marks = dict.fromkeys(study.forced, "FORCED: ") | dict.fromkeys(study.excluded, "EXCLUDED: ")
    marks |= dict.fromkeys(actions["name"][actions["worse"]], "WORSE: ")
    return [marks.get(name, "") + name for name in actions["name"]]


def action_table(study: Study, actions: Columns, name: str, title: str) -> ReportTable:
    analysis = study.analysis
    kind, done = chance_kind(analysis.now.relative), name == "done"
    notation = Notation.of(analysis.now)
    ranks = dict(zip(analysis.sheet_rows["row"], analysis.sheet_rows["rpn_rank"], strict=True))
    costed, paying = not np.isnan(actions["cost"]).all(), analysis.cost_model is not None
    best_ranks = [min(map(ranks.__getitem__, rows)) for rows in actions["rows"]]
    columns = [
        Column("Action", marked_names(study, actions)),
        Column("Rows", [listing(rows, 12) for rows in actions["rows"]], terminal=not paying),
        Column("RPN rank", best_ranks, "integer", terminal=not (paying or done)),
        Column("Efficiency", actions["efficiency"], "percent"),
        Column("Cost", actions["cost"], "money", terminal=costed),
        notation.column("After", figures_after(actions), terminal=not (paying or done)),
        notation.column("Drop", actions["drop"]),
    ]
    if paying:
        columns += [
            Column("Saves a year", actions["saving"], "rough"),
            Column("Payback, years", actions["payback_years"], "rough", terminal=costed),
        ]
    columns += [
        for_files("Cause", actions["cause_code"]),
        for_files("Cause before", actions["cause_before"], kind),
        for_files("Cause after", actions["cause_after"], kind),
        for_files("Class", actions["class_code"]),
        for_files("Class before", actions["class_before"], kind),
        for_files("Class after", actions["class_after"], kind),
    ]
    return ReportTable(name, title, tuple(columns), chart=Chart("bar", "Action", ("Drop",)))


def plan_table(study: Study, plan: Plan) -> ReportTable:
    analysis = study.analysis
    position = {name: index for index, name in enumerate(analysis.actions["name"])}
    chosen = take(analysis.actions, np.array([position[name] for name in plan.actions], np.intp))
    columns = (
        Column("Action", marked_names(study, chosen)),
        Column("Rows", [listing(rows, 12) for rows in chosen["rows"]]),
        Column("Cost", chosen["cost"], "money", terminal=not np.isnan(chosen["cost"]).all()),
        Notation.of(analysis.now).column("Drop alone", chosen["drop"]),
    )
    handed_out = tasks(analysis.reach.lines, plan.actions)
    return with_tasks(ReportTable("plan", "The plan", columns), handed_out)


def curve_table(study: Study) -> ReportTable:
    curve, notation = study.curve_table, Notation.of(study.analysis.now)
    figures, note = [notation.column(notation.header, figures_after(curve))], ""
    if "critical_after" in curve:
        figures.append(notation.column("In critical rows", curve["critical_after"]))
        note = CURVE_NOTE
    costed = not np.isnan(curve["cost"]).any()
    columns = (
        Column("Cost", curve["cost"], "money", terminal=costed),
        *figures,
        Column("Actions", [len(names) for names in curve["actions"]], "integer"),
        Column("Proven within", curve["gap"], "percent", terminal=bool(curve["gap"].any())),
        for_files("Plan", list(map(_plan_in_a_cell, curve["actions"]))),
    )
    axis, level = "Actions", "number of actions"
    if costed:
        axis, level = "Cost", "level of spending"
    chart = Chart("step", axis, tuple(column.header for column in figures))
    return ReportTable("plans", f"The best plan for each {level}", columns, note=note, chart=chart)


def _plan_in_a_cell(names: list[str]) -> str:
    if len(names) > _NAMED:
        names = [*names[:_NAMED], f"and {len(names) - _NAMED:,} more"]
    return "; ".join(names)


def group_table(study: Study) -> ReportTable:
    parts = [group.analysis for group in study.groups.values()]
    notation = Notation.of(study.analysis.now)
    totals = np.array([part.sheet_rows["rpn"].sum() for part in parts], float)
    columns = (
        Column("Group", list(study.groups)),
        Column("Rows", [len(part.now.rows) for part in parts], "integer"),
        Column("RPN", totals, "number"),
        for_files("Share of RPN", totals / (totals.sum() or 1), "percent"),
        notation.column(
            notation.header,
            np.array([part.now.figure for part in parts]),
            terminal=not study.analysis.now.relative,
        ),
        Column("Worst cause", [part.causes["name"][0] for part in parts]),
        Column("Best action", [part.best_action for part in parts]),
    )
    title, charted = "Groups, compared by total RPN", "RPN"
    if notation.is_loss:
        title, charted = "Groups, compared by expected loss", notation.header
    return ReportTable("groups", title, columns, chart=Chart("bar", "Group", (charted,)))


def limit_table(analysis: Analysis) -> ReportTable:
    over = analysis.over_limits
    columns = (
        Column("Row", [row or "process" for row in over["row"]]),
        Column("Quantity", [name.replace("rpn", "RPN") for name in over["quantity"]]),
        Column("Value", over["value"], "number"),
        Column("Limit", over["limit"], "number"),
    )
    return ReportTable("over_limits", "Over the limits", columns)


def stability_tables(analysis: Analysis, stability: Stability) -> tuple[ReportTable, ReportTable]:
    chances, what = stability.action_table, Column("Action", stability.action_table["name"])
    if not len(what.values):
        chances, what = stability.cause_table, Column("Cause", analysis.causes["name"])
    rows, notation = stability.sensitivity_table, Notation.of(analysis.now)
    places = (
        what,
        Column("Ranks first", chances["first"], "percent"),
        Column("In the top three", chances["top_three"], "percent"),
    )
    swings = (
        Column("Row", rows["row"]),
        Column("Failure mode", rows["mode"]),
        Column("Rating", rows["rating"]),
        Column("Now", rows["value"], "number"),
        notation.column("One lower", rows["top_lower"]),
        notation.column("One higher", rows["top_higher"]),
    )
    title = f"How sure: {stability.draws:,} redraws of the ratings"
    return (
        ReportTable("stability", title, places),
        ReportTable("sensitivity", "The ratings that matter most", swings),
    )
