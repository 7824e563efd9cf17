"""The tables of a study."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from bbnrel.decision.plans import Plan
from bbnrel.errors import listing
from bbnrel.report.document import Chart, Column, Kind, ReportTable
from bbnrel.report.formats import chance_kind
from bbnrel.results.columns import Columns, descending, take
from bbnrel.study.analysis import Analysis
from bbnrel.study.stability import Stability
from bbnrel.study.study import Study

_WORST_ROWS = 3
_HIGHEST = 10
_NAMED = 100
_ORDERS = {
    "sheet": "Rows",
    "potential": "Rows, worst cause first",
    "rpn": "Rows by RPN",
    "s": "Rows by severity",
    "sxo": "Rows by severity × occurrence",
    "sxd": "Rows by severity × detection",
    "s-o-d": "Rows by severity, then occurrence, then detection",
    "ap": "Rows by Action Priority",
}


def marked(codes: Sequence[str] | Any, suggested: Sequence[bool] | Any) -> list[str]:
    """Class codes, with a question mark after each that is only suggested."""
    return [code + "?" * bool(guess) for code, guess in zip(codes, suggested, strict=True)]


def advice(rows: Columns) -> list[str]:
    """Each row's recommended action, or else the classifier's ideas. Never one that is done."""
    return [
        "(done)" if done else action or (f"Idea: {'; '.join(ideas)}" if ideas else "")
        for action, done, ideas in zip(rows["action"], rows["done"], rows["ideas"], strict=True)
    ]


def _more(header: str, values: Any, kind: Kind = "text") -> Column:
    return Column(header, values, kind, terminal=False)


def action_table(analysis: Analysis, actions: Columns, name: str, title: str) -> ReportTable:
    kind, done = chance_kind(analysis.now.model), name == "done"
    ranks = dict(zip(analysis.sheet_rows["row"], analysis.sheet_rows["rpn_rank"], strict=True))
    names = [
        f"WORSE: {text}" if worse else text
        for text, worse in zip(actions["name"], actions["worse"], strict=True)
    ]
    costed, paying = not np.isnan(actions["cost"]).all(), analysis.cost_model is not None
    best_ranks = [min(map(ranks.__getitem__, rows)) for rows in actions["rows"]]
    columns = [
        Column("Action", names),
        Column("Rows", [listing(rows, 12) for rows in actions["rows"]], terminal=not paying),
        Column("RPN rank", best_ranks, "integer", terminal=not (paying or done)),
        Column("Efficiency", actions["efficiency"], "percent"),
        Column("Cost", actions["cost"], "money", terminal=costed),
        Column("After", actions["top_after"], kind, terminal=not (paying or done)),
        Column("Drop", actions["drop"], kind),
    ]
    if paying:
        columns += [
            Column("Saves a year", actions["saving"], "rough"),
            Column("Payback, years", actions["payback_years"], "rough", terminal=costed),
        ]
    columns += [
        _more("Cause", actions["cause_code"]),
        _more("Cause before", actions["cause_before"], kind),
        _more("Cause after", actions["cause_after"], kind),
        _more("Class", actions["class_code"]),
        _more("Class before", actions["class_before"], kind),
        _more("Class after", actions["class_after"], kind),
    ]
    return ReportTable(name, title, tuple(columns), chart=Chart("bar", "Action", ("Drop",)))


def plan_table(analysis: Analysis, plan: Plan) -> ReportTable:
    position = {name: index for index, name in enumerate(analysis.actions["name"])}
    chosen = take(analysis.actions, np.array([position[name] for name in plan.actions], np.intp))
    columns = (
        Column("Action", chosen["name"]),
        Column("Rows", [listing(rows, 12) for rows in chosen["rows"]]),
        Column("Cost", chosen["cost"], "money", terminal=not np.isnan(chosen["cost"]).all()),
        Column("Drop alone", chosen["drop"], chance_kind(analysis.now.model)),
    )
    return ReportTable("plan", "The plan", columns)


def curve_table(curve: Columns, model: str) -> ReportTable:
    costed = not np.isnan(curve["cost"]).any()
    columns = (
        Column("Cost", curve["cost"], "money", terminal=costed),
        Column("Probability", curve["top_after"], chance_kind(model)),
        Column("Actions", [len(names) for names in curve["actions"]], "integer"),
        Column("Proven within", curve["gap"], "percent", terminal=bool(curve["gap"].any())),
        _more("Plan", list(map(_plan_in_a_cell, curve["actions"]))),
    )
    chart = Chart("step", "Cost" if costed else "Actions", ("Probability",))
    title = f"The best plan for each {'level of spending' if costed else 'number of actions'}"
    return ReportTable("plans", title, columns, chart=chart)


def _plan_in_a_cell(names: list[str]) -> str:
    rest = [f"and {len(names) - _NAMED:,} more"] * (len(names) > _NAMED)
    return "; ".join(names[:_NAMED] + rest)


def cause_table(analysis: Analysis) -> ReportTable:
    causes, kind = analysis.causes, chance_kind(analysis.now.model)
    rows = analysis.rows_by("potential")
    starts = np.cumsum(causes["rows"]) - causes["rows"]
    worst, coded = (
        take(rows, starts),
        {code.cause_code for code in analysis.now.codes if code.coded},
    )
    ends = starts + np.minimum(causes["rows"], _WORST_ROWS)
    names = zip(causes["code"], causes["name"], strict=True)
    recommended, ranked = advice(worst), bool(analysis.best_action)
    columns = (
        Column("Class", marked(causes["class_code"], causes["suggested"])),
        _more("Code", causes["code"]),
        Column("Cause", [f"{code} {name}" if code in coded else name for code, name in names]),
        Column("Potential", causes["potential"], kind),
        Column(
            "Worst rows", [", ".join(rows["row"][a:b]) for a, b in zip(starts, ends, strict=True)]
        ),
        Column("RPN rank", worst["rpn_rank"], "integer"),
        # Where actions are ranked, the summary has named them already.
        Column("Action", recommended, terminal=any(recommended) and not ranked, below=True),
        _more("Number of rows", causes["rows"], "integer"),
        _more("RPN", causes["rpn"], "number"),
        _more("Share", causes["share"], "percent"),
        _more("Probability", causes["probability"], kind),
        _more("Link", causes["link"], "percent"),
    )
    title = "Causes by potential: the drop if eliminated"
    return ReportTable("causes", title, columns, chart=Chart("bar", "Cause", ("Potential",)))


def class_table(analysis: Analysis) -> ReportTable:
    classes, kind = analysis.classes, chance_kind(analysis.now.model)
    columns = (
        Column("Class", marked(classes["code"], classes["suggested"])),
        Column("Name", classes["name"]),
        Column("Causes", classes["causes"], "integer"),
        Column("RPN", classes["rpn"], "number"),
        Column("Probability", classes["probability"], kind),
        Column("Potential", classes["potential"], kind),
    )
    return ReportTable("classes", "Classes", columns, chart=Chart("bar", "Name", ("Probability",)))


def _ratings(rows: Columns, suffix: str) -> list[Column]:
    priority = rows[f"action_priority{suffix}"]
    return [
        Column("S", rows[f"severity{suffix}"], "number"),
        Column("O", rows[f"occurrence{suffix}"], "number"),
        Column("D", rows[f"detection{suffix}"], "number", not np.isnan(rows["detection"]).all()),
        Column("RPN", rows[f"rpn{suffix}"], "number"),
        Column("AP", priority, terminal=any(priority)),
    ]


def _described(rows: Columns) -> list[str]:
    return [mode or cause for mode, cause in zip(rows["mode"], rows["cause"], strict=True)]


def watch_table(analysis: Analysis) -> ReportTable:
    """The rows of highest RPN, and every flagged one."""
    rows = analysis.sheet_rows
    order = descending(rows["rpn_now"])
    rows = take(rows, order[(np.arange(len(order)) < _HIGHEST) | rows["flagged"][order]])
    recommended = advice(rows)
    columns = (
        Column("Row", rows["row"]),
        Column("Failure mode", _described(rows)),
        *_ratings(rows, "_now"),
        Column("Flag", ["!" * bool(flag) for flag in rows["flagged"]]),
        Column("Action", recommended, terminal=any(recommended)),
    )
    return ReportTable(
        "highest_rpn", "Highest RPN and flagged rows", columns, note=_flagged(analysis)
    )


def _flagged(analysis: Analysis) -> str:
    rows = analysis.sheet_rows
    order = descending(rows["severity_now"], rows["rpn_now"])
    names = rows["row"][order][rows["flagged"][order]].tolist()
    if not names:
        return ""
    usual = analysis.now.scale == (1, 10)
    lead = f"Flagged for {'severity 9-10 or priority H' if usual else 'top severity'}: "
    lead += "row " if len(names) == 1 else "rows "
    fitting = (lead + listing(names, count) for count in range(12, 0, -1))
    return next((line for line in fitting if len(line) <= 80), f"{lead[:-7]}: {len(names):,} rows")


def row_table(analysis: Analysis) -> ReportTable:
    rows = analysis.rows
    rerated = bool((rows["rpn_now"] != rows["rpn"]).any())
    columns = (
        Column("Row", rows["row"]),
        _more("Step", rows["step"]),
        Column("Failure mode", _described(rows)),
        _more("Effect", rows["effect"]),
        _more("Cause", rows["cause"]),
        Column("Class", marked(rows["class_code"], rows["suggested"])),
        _more("Code", rows["cause_code"]),
        *_ratings(rows, ""),
        *([Column("RPN now", rows["rpn_now"], "number")] if rerated else []),
        _more("Criticality", rows["criticality"]),
        _more("Flag", ["!" * bool(flag) for flag in rows["flagged"]]),
        _more("RPN rank", rows["rpn_rank"], "integer"),
        Column("Potential", rows["potential"], chance_kind(analysis.now.model)),
        Column("Action", advice(rows)),
    )
    return ReportTable("rows", _ORDERS[analysis.order_by], columns)


def suggestion_table(analysis: Analysis) -> ReportTable:
    codes = list({code.cause_code: code for code in analysis.now.codes if code.suggested}.values())
    columns = (
        Column("Cause", [code.cause_name for code in codes]),
        Column("Suggested class", [f"{code.class_code} {code.class_name}" for code in codes]),
        Column("Suggested code", [code.suggested_cause for code in codes]),
        Column("Because of", [", ".join(code.words) for code in codes]),
    )
    return ReportTable("suggestions", "Suggested classes, which change no ranking", columns)


def group_table(study: Study) -> ReportTable:
    parts = [group.analysis for group in study.groups.values()]
    totals = np.array([part.sheet_rows["rpn"].sum() for part in parts], float)
    columns = (
        Column("Group", list(study.groups)),
        Column("Rows", [len(part.now.rows) for part in parts], "integer"),
        Column("RPN", totals, "number"),
        _more("Share of RPN", totals / (totals.sum() or 1), "percent"),
        Column(
            "Probability",
            [part.now.top_probability for part in parts],
            chance_kind(study.model),
            terminal=study.model != "share",
        ),
        Column("Worst cause", [part.causes["name"][0] for part in parts]),
        Column("Best action", [part.best_action for part in parts]),
    )
    title = "Groups, compared by total RPN"
    return ReportTable("groups", title, columns, chart=Chart("bar", "Group", ("RPN",)))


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
    rows, kind = stability.sensitivity_table, chance_kind(analysis.now.model)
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
        Column("One lower", rows["top_lower"], kind),
        Column("One higher", rows["top_higher"], kind),
    )
    title = f"How sure: {stability.draws:,} redraws of the ratings"
    return (
        ReportTable("stability", title, places),
        ReportTable("sensitivity", "The ratings that matter most", swings),
    )
