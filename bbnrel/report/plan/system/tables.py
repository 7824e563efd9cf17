"""The tables of the advice on a system, and its register."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bbnrel.decision.arrays import Floats
from bbnrel.decision.plans import Plan
from bbnrel.options import option
from bbnrel.planning.systems.advice import SystemAdvice
from bbnrel.planning.systems.catalogue import WRITTEN
from bbnrel.report.document import Chart, Column, ReportTable
from bbnrel.report.formats import duration, show
from bbnrel.report.plan.system.words import described, settings
from bbnrel.report.register.form import Form, FormColumn
from bbnrel.results.columns import Columns, take
from bbnrel.study.register.lines import STATUSES
from bbnrel.tables.names import name_key

# On a screen, what the plan's other columns leave for a name and its cut alone.
_ROOM = 45


def _changes(advice: SystemAdvice, names: list[str]) -> Column:
    texts: dict[str, list[str]] = {}
    for line in advice.study.catalogue.lines:
        if line.is_estimated and not line.is_rejected:
            texts.setdefault(name_key(line.action), []).append(described(line.change))
    return Column("Changes", ["; ".join(texts[name_key(name)]) for name in names], terminal=False)


def _drops(advice: SystemAdvice, header: str, drops: Floats) -> Column:
    """In hours a year where the objective is a share of the time."""
    if advice.study.system.is_time_share:
        return Column(f"{header}, h/year", drops * advice.hours_a_year, "loss")
    return Column(header, drops, "probability")


def _share(advice: SystemAdvice, drops: Floats) -> Floats:
    return drops / (advice.before or np.nan)


def _money(table: Columns) -> list[Column]:
    if "saving" not in table:
        return []
    has_costs = bool(np.isfinite(table["cost"]).any())
    paybacks = [duration(years) if np.isfinite(years) else "" for years in table["payback"]]
    return [
        Column("Saves a year", table["saving"], "loss"),
        Column("Payback", paybacks, terminal=has_costs),
        Column("Payback, years", table["payback"], "number", terminal=False),
    ]


def ranking_table(advice: SystemAdvice) -> ReportTable:
    table = advice.action_table
    has_costs = bool(np.isfinite(table["cost"]).any())
    is_brief = "saving" in table
    drops = _drops(advice, "Cut", table["drop"])
    columns = (
        Column("Action", table["name"]),
        Column("Cost", table["cost"], "money", terminal=has_costs),
        drops,
        Column("Share", _share(advice, table["drop"]), "percent", terminal=not is_brief),
        Column("Rank by cost", table["rank_per_cost"], "integer", has_costs and not is_brief),
        *_money(table),
        Column("After", table["after"], "probability", terminal=not has_costs),
        Column("Drop", table["drop"], "probability", terminal=False),
        Column("Drop per cost", table["drop_per_cost"], "probability", terminal=False),
        _changes(advice, table["name"].tolist()),
    )
    note = "'Rank by cost' is the place by drop per cost. Each action is taken alone."
    chart = Chart("bar", "Action", (drops.header,))
    found = ReportTable("actions", "Each action alone", columns, 12, chart=chart)
    if has_costs and not is_brief and advice.plan is None:
        return replace(found, note=note)
    return found


def plan_table(advice: SystemAdvice, plan: Plan) -> ReportTable:
    places = {name: at for at, name in enumerate(advice.action_table["name"])}
    table = take(advice.action_table, np.array([places[name] for name in plan.actions], np.intp))
    effects = advice.study.effects
    actions = [effects.actions[index] for index in effects.names.find(plan.actions)]
    limited = advice.study.planner.request.limits
    alone = _drops(advice, "Cut alone", table["drop"])
    columns = [
        Column("Action", table["name"]),
        Column("Cost", table["cost"], "money", terminal=plan.cost is not None),
        *(Column(name, [dict(a.uses).get(name) for a in actions], "number") for name in limited),
        replace(alone, terminal=max(map(len, plan.actions)) + len(alone.header) <= _ROOM),
        _drops(advice, "Cut in the plan", advice.losses_without),
        _changes(advice, plan.actions),
    ]
    if any(action.owner or action.due or action.due_text or action.status for action in actions):
        columns += [
            Column("Owner", [action.owner for action in actions], terminal=False),
            Column("Due", [a.due or a.due_text for a in actions], "date", terminal=False),
            Column("Status", [action.status for action in actions], terminal=False),
        ]
    used = (sum(dict(action.uses).get(name, 0) for action in actions) for name in limited)
    note = " ".join(
        f"{name}: {show(amount)} of {show(limit)}."
        for (name, limit), amount in zip(limited.items(), used, strict=True)
    )
    return ReportTable("plan", "The plan", tuple(columns), 14, note)


def curve_table(advice: SystemAdvice) -> ReportTable:
    curve = advice.study.curve_table
    columns = [
        Column("Cost", curve["cost"], "money"),
        Column("After", curve["after"], "probability"),
    ]
    if advice.study.system.is_time_share:
        columns.append(Column("Hours a year", curve["after"] * advice.hours_a_year, "loss"))
    chart = Chart("step", "Cost", (columns[-1].header,))
    if curve["gap"].any():
        columns.append(Column("Gap", curve["gap"], "percent"))
    columns.append(Column("Actions", ["; ".join(names) for names in curve["actions"]]))
    return ReportTable("curve", "The best plan for each budget", tuple(columns), 0, chart=chart)


def register_form(advice: SystemAdvice) -> Form:
    """Every line of the catalogue: those of the plan first, and then the greatest drop first."""
    table, catalogue = advice.action_table, advice.study.catalogue
    shares = dict(zip(map(name_key, table["name"]), _share(advice, table["drop"]), strict=True))
    planned = set()
    if advice.plan:
        planned = set(map(name_key, advice.plan.actions))
    places = {key: at for at, key in enumerate(shares)}

    def order(key: str) -> tuple[bool, int]:
        return key not in planned, places.get(key, len(places))

    lines = sorted(catalogue.lines, key=lambda line: order(name_key(line.action)))
    keys = [name_key(line.action) for line in lines]
    changes = [line.change for line in lines]
    rows, standing, cuts = WRITTEN
    columns = [
        FormColumn("Action", [line.action for line in lines], 38, typed=True),
        FormColumn(standing, ["Planned" if key in planned else "" for key in keys], 9),
        FormColumn(cuts, [_finite(shares.get(key)) for key in keys], 8, "percent"),
        FormColumn("Cost", [line.cost for line in lines], 11, "money", typed=True),
        FormColumn("Target", [change.target for change in changes], 22, typed=True),
        FormColumn("Efficiency", [change.efficiency for change in changes], 11, "percent", True),
        FormColumn("Set", list(map(settings, changes)), 20, typed=True),
        FormColumn("Copies", [change.copies for change in changes], 8, "number", typed=True),
        FormColumn("Group", [line.group for line in lines], 12, typed=True),
        FormColumn("Owner", [line.owner for line in lines], 14, typed=True),
        FormColumn("Due", [line.due for line in lines], 12, "date", typed=True),
        FormColumn("Status", [line.status for line in lines], 12, typed=True, choices=STATUSES),
    ]
    for header in dict.fromkeys(header for line in lines for header, _ in line.extra):
        cells = [dict(line.extra).get(header) for line in lines]
        amounts = [dict(line.uses).get(header) for line in lines]
        if any(amount is not None for amount in amounts):
            columns.append(FormColumn(header, amounts, 12, "number", typed=True))
        else:
            columns.append(FormColumn(header, cells, 18, typed=True))
    # Every register has this column. A system has no rows, and its lines name targets.
    columns.append(FormColumn(rows, [None] * len(lines), hidden=True))
    return Form(f"Action register: {advice.title}", columns, _guide(advice), (), catalogue.file)


def _finite(value: float | None) -> float | None:
    if value is None or np.isnan(value):
        return None
    return float(value)


def _guide(advice: SystemAdvice) -> tuple[str, ...]:
    system = advice.study.system
    return (
        "On the sheet Actions, give a cost to each action that you could take. Change, add or "
        "remove lines freely. An action with no cost is ranked, and is left out of a plan.",
        f"Cuts is the share by which the action alone lowers {system.figure}.",
        f"Target names a {system.target_words} of the model. Efficiency is the share of its "
        "failures that the action removes. Set gives it new values, as in mttr=12; rate=1e-4. "
        "Copies is how many of it then run in parallel, counting the one that is there.",
        "Lines with the same name are one action, which is paid for once. A plan takes at most one "
        "action of a Group. A further column, such as shutdown hours, can be held to a limit.",
        "An action with the status Done counts as carried out, so remove its line once the model "
        "itself has been changed. One with the status Rejected is left out.",
        f"Then plan on the same model again, with this file as {option('actions')} and a budget.",
    )
