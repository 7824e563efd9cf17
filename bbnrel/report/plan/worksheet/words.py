"""The first lines of a worksheet's plan."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bbnrel.decision.arrays import TIE
from bbnrel.decision.plans import Plan
from bbnrel.errors import quote
from bbnrel.options import option
from bbnrel.planning.worksheet import WorksheetAdvice
from bbnrel.report.formats import duration, share, show
from bbnrel.report.study import safety
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.safety import row_list
from bbnrel.report.study.words import counted, for_cost, returns, why_no_action

CRITICAL = (
    "A row is critical if its severity is 9 or 10, or as high on another scale, if its Action "
    "Priority is high (AP H), or if it is marked as a special characteristic. Safety first takes "
    "these rows as low as they can go, and then the rest."
)


def answer(advice: WorksheetAdvice) -> Iterator[str]:
    notation, plan = Notation.of(advice.study.analysis.now), advice.plan
    if plan and plan.actions:
        yield from _planned(advice, plan, notation)
        return
    if plan and plan.reached and advice.study.request.target is not None:
        yield "The target is met as things are."
    elif plan and _has_prices(advice):
        yield _no_action(advice, plan)
        if plan.critical_left:
            yield " ".join(safety.critical_left(advice.study, plan))
    first = advice.priorities.first_action
    if first is None:
        yield from _first_row(advice, notation)
    else:
        yield _first_action(advice, first, notation)
    yield " ".join([*_critical_rows(advice, notation), *_heavier(advice, notation)])
    yield from _done(advice, notation)


def _no_action(advice: WorksheetAdvice, plan: Plan) -> str:
    actions, budget = advice.action_table, advice.study.request.budget
    costs = actions["cost"][(actions["drop"] > 0) & np.isfinite(actions["cost"])]
    if budget is not None and len(costs) and costs.min() > budget:
        return f"No action fits the budget: the cheapest costs {show(costs.min(), 'money')}."
    return f"The plan has no action: {why_no_action(advice.study, plan)}."


def _done(advice: WorksheetAdvice, notation: Notation) -> Iterator[str]:
    analysis = advice.study.analysis
    first, count = analysis.rated.process.figure, len(analysis.done["name"])
    if count and first > notation.today:
        part = share(1 - notation.today / first)
        yield f"So far, {counted(count, 'done action')} cut the {advice.objective} by {part}."


def _has_prices(advice: WorksheetAdvice) -> bool:
    return bool(np.isfinite(advice.action_table["cost"]).any())


def _planned(advice: WorksheetAdvice, plan: Plan, notation: Notation) -> Iterator[str]:
    study = advice.study
    means = f"{counted(len(plan.actions), 'action')}{for_cost(plan.cost, ' ')}"
    lines = [f"{notation.subject} {notation.falls(plan.after)}, with {means}."]
    aim, target = "", study.request.target
    if target is not None and notation.is_index and target < notation.today:
        # "70%" is easily taken for the cut, and not for what is left.
        aim = f", a cut of {notation.part(notation.today - target)}"
    if not plan.reached:
        lines.append(f"That is short of the target{aim}.")
    elif aim:
        lines.append(f"That meets the target{aim}.")
    if plan.gap:
        lines.append("It is the best plan found in the time limit.")
    cost_model = study.analysis.cost_model
    if cost_model and notation.is_loss:
        # The fall in the loss is the saving.
        if plan.cost and plan.drop > 0:
            lines.append(f"It pays back in {duration(plan.cost / plan.drop)}.")
    elif cost_model:
        lines.append(f"It {returns(cost_model, plan.cost, plan.drop)}.")
    yield " ".join(lines)
    for sentences in (safety.critical_left(study, plan), safety.given_up(study, plan)):
        if text := " ".join(sentences):
            yield text


def _first_action(advice: WorksheetAdvice, at: int, notation: Notation) -> str:
    actions = advice.action_table
    where = row_list(actions["rows"][at], 4)
    rows = advice.priorities.rows
    critical = set(rows["row"][rows["critical"]])
    if own := [row for row in actions["rows"][at] if row in critical]:
        where = f"the critical {row_list(own, 4)}"
    lead = "Do first"
    if advice.plan and _has_prices(advice):
        lead = "Without that limit, do first"
    return (
        f"{lead}: {quote(actions['name'][at], 100)}{for_cost(actions['cost'][at], ', ')}. "
        f"It acts on {where}. {notation.subject} {notation.falls(actions['after'][at])}."
    )


def _first_row(advice: WorksheetAdvice, notation: Notation) -> Iterator[str]:
    """Where nothing with an estimate comes first, the most urgent row does."""
    priorities = advice.priorities
    at, rows = int(priorities.row_order[0]), priorities.rows
    lead = f"Start with {row_list([rows['row'][at]])}"
    if rows["mode"][at]:
        lead += f", {quote(rows['mode'][at], 70)}"
    row = advice.study.analysis.now.rows[at]
    if where := (row.structure or (row.step,))[-1]:
        lead += f" in {quote(where, 40)}"
    if rows["cause"][at]:
        lead += f", caused by {quote(rows['cause'][at], 70)}"
    weight = f"holds {notation.part(rows['loss'][at])} of the {advice.objective}"
    if rows["critical"][at]:
        weight = f"is critical ({rows['why'][at]}) and {weight}"
    lead += f". It {weight}"
    if ties := priorities.ties_with_first:
        verb = "does" if len(ties) == 1 else "do"
        lead += f", as {verb} {row_list(ties, 3)}"
    effect = ""
    if rows["effect"][at]:
        effect = f" Its effect: {quote(rows['effect'][at], 70)}."
    yield f"{lead}.{effect}"
    if name := priorities.proposal_on(at):
        yield f"Its recommended action: {quote(name.rstrip('.'), 130)}."
    elif rows["done"][at]:
        yield "Its action is done, and it has no further one."
    elif at in priorities.bare_rows:
        yield "It has no action yet."


def _critical_rows(advice: WorksheetAdvice, notation: Notation) -> Iterator[str]:
    priorities = advice.priorities
    rows = priorities.rows
    count = int(rows["critical"].sum())
    if not count:
        yield advice.study.analysis.scale_note or "No row is critical."
        return
    ids, bare = rows["row"], priorities.bare_rows[priorities.untreated[priorities.bare_rows]]
    if count == 1 and priorities.first_action is None and rows["critical"][priorities.row_order[0]]:
        yield "No other row is critical."
        return
    total = f"{count:,} of the {len(ids):,} rows are critical"
    if count == 1:
        total = f"1 of the {len(ids):,} rows is critical"
    if notation.is_loss:
        total += f", with {notation.part(rows['loss'][rows['critical']].sum())} of the loss"
    yield f"{total}."
    if len(bare) == count > 1:
        yield "None of them has an action."
    elif len(bare):
        yield f"There is no action on the critical {row_list(ids[bare].tolist())}."
    unestimated = np.setdiff1d(priorities.critical_left(None), bare, assume_unique=True)
    if len(unestimated) and len(advice.action_table["name"]):
        yield f"No estimate shows a gain on {row_list(ids[unestimated].tolist())}."


def _heavier(advice: WorksheetAdvice, notation: Notation) -> Iterator[str]:
    """What safety first has passed over, so that the greatest loss is never out of sight."""
    priorities, actions = advice.priorities, advice.action_table
    first, rows = priorities.first_action, priorities.rows
    if first is not None:
        if actions["drop"][0] > actions["drop"][first] * (1 + TIE):
            drop = notation.show(actions["drop"][0])
            if notation.is_index:
                drop = notation.part(actions["drop"][0])
            yield f"The greatest cut of all, {drop}, comes from {quote(actions['name'][0], 50)}."
        return
    heaviest = int(rows["loss"].argmax())
    if rows["loss"][heaviest] > rows["loss"][priorities.row_order[0]] * (1 + TIE):
        row, part = row_list([rows["row"][heaviest]]), notation.part(rows["loss"][heaviest])
        yield f"The greatest share of all, {part}, is in {row}."


def next_step(advice: WorksheetAdvice) -> Iterator[str]:
    """What would turn this answer into a plan, or a better one."""
    register = (
        f"fill in the register that {option('output', 'actions.xlsx')} writes, and add "
        f"{option('actions', 'actions.xlsx')}"
    )
    if advice.study.analysis.reach.lines.listing.register.lines:
        register = f"type them into the register that is given as {option('actions')}"
    needs = "A plan needs"
    if advice.study.request.budget is not None:
        needs = "The budget is not used, as a plan needs"
    if advice.plan and advice.plan.actions:
        return
    if not len(advice.action_table["name"]):
        yield f"{needs} costs and estimates: {register}."
    elif not _has_prices(advice):
        yield f"{needs} costs: {register}."
    elif advice.plan is None and (advice.action_table["drop"] > 0).sum() > 1:
        costs = advice.action_table["cost"][advice.action_table["drop"] > 0]
        total = show(np.nansum(costs), "money")
        yield f"For the best set of actions add {option('budget', 'N')}. All of them cost {total}."
