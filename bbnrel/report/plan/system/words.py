"""The sentences of the advice on a system, in the user's units."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from bbnrel.decision.actions import Change
from bbnrel.decision.plans import Plan, count_of_actions
from bbnrel.errors import listing, quote
from bbnrel.options import option
from bbnrel.planning.systems.advice import SystemAdvice
from bbnrel.planning.systems.system import HOURS_A_YEAR, VALUE
from bbnrel.report.formats import contrasted, duration, share, show

_NEARLY_SURE = 0.999


def hours_name(advice: SystemAdvice) -> str:
    if advice.objective == "lost output":
        return "hours of full output lost a year"
    return "hours of downtime a year"


def _change(advice: SystemAdvice, after: float) -> str:
    """Such as "downtime from 105 to 48.4 hours a year"."""
    system = advice.study.system
    if not system.is_time_share:
        before, later = show(advice.before, "probability"), show(after, "probability")
        return f"{system.figure} from {before} to {later}"
    before, later = contrasted(
        advice.before * advice.hours_a_year, after * advice.hours_a_year, "loss"
    )
    if advice.objective == "lost output":
        return f"lost output from {before} to {later} hours of full output a year"
    return f"downtime from {before} to {later} hours a year"


def _today(advice: SystemAdvice) -> str:
    system = advice.study.system
    sentence = f"Today {system.figure} is {show(advice.before, 'probability')}"
    if system.is_time_share:
        sentence += f", or {show(advice.before * advice.hours_a_year, 'loss')} {hours_name(advice)}"
    return f"{sentence}."


def answer(advice: SystemAdvice) -> Iterator[str]:
    plan = advice.plan
    if plan and plan.actions:
        yield from _plan(advice, plan)
        return
    yield _today(advice)
    if plan and (reason := _why_nothing(advice, plan)):
        yield reason
    yield from _ranking(advice)


def _plan(advice: SystemAdvice, plan: Plan) -> Iterator[str]:
    lead = f"Take {count_of_actions(plan.actions)}"
    if len(plan.actions) == 1:
        lead = f"Take {quote(plan.actions[0])}"
    if plan.cost is not None:
        lead += f" for {show(plan.cost, 'money')}"
    if not plan.reached:
        lead = f"The target is out of reach. To come nearest, t{lead[1:]}"
    if plan.drop > 0:
        cut = share(plan.drop / advice.before)
        yield f"{lead}. That cuts {_change(advice, plan.after)}, by {cut}."
    else:
        yield f"{lead}. That takes {_change(advice, plan.after)}, which is no gain."
    if advice.saving is not None and advice.saving > 0:
        sentence = f"It saves {show(advice.saving, 'loss')} a year"
        if advice.payback:
            sentence += f", and pays back in {duration(advice.payback)}"
        yield f"{sentence}."


def planned(advice: SystemAdvice) -> Iterator[str]:
    """For a page, where the plan's table comes only after the figures."""
    if advice.plan and len(advice.plan.actions) > 1:
        yield f"The actions are {listing([quote(name) for name in advice.plan.actions], 8)}."


def _why_nothing(advice: SystemAdvice, plan: Plan) -> str:
    table = advice.action_table
    if advice.study.request.target is not None and plan.reached:
        return "That meets the target already."
    costs = table["cost"][table["drop"] > 0]
    if np.isfinite(costs).any():
        cheapest = show(np.nanmin(costs), "money")
        return f"No action that helps fits the limits. The cheapest costs {cheapest}."
    return ""


def _ranking(advice: SystemAdvice) -> Iterator[str]:
    table = advice.action_table
    if not len(table["name"]):
        yield "There is no open action to rank."
        return
    if not table["drop"][0] > 0:
        yield "No action gains anything alone."
        return
    cut = share(table["drop"][0] / advice.before)
    yield f"The greatest cut, {cut}, comes from {quote(table['name'][0])}."
    yield from _without_doubling(advice)
    for best in np.flatnonzero(table["rank_per_cost"] == 1):
        if best == 0:
            yield "It also gives the most for its cost."
        else:
            yield f"The most for the money comes from {quote(table['name'][best])}."


def _without_doubling(advice: SystemAdvice) -> Iterator[str]:
    """An event may be a slip or a state of wear, of which nobody can fit a second."""
    study, table = advice.study, advice.action_table
    if not study.catalogue.is_suggested or study.system.kind == "block diagram":
        return
    doubling = {line.action for line in study.catalogue.lines if line.change.copies}
    others = [at for at, name in enumerate(table["name"]) if name not in doubling]
    if others and others[0] > 0 and table["drop"][others[0]] > 0:
        cut, name = share(table["drop"][others[0]] / advice.before), table["name"][others[0]]
        yield (
            "Doubling takes a second, independent part that must also fail. Of the other cuts "
            f"the greatest, {cut}, comes from {quote(name)}."
        )


def notes(advice: SystemAdvice) -> Iterator[str]:
    study, table = advice.study, advice.action_table
    yield from study.system.notes
    if done := [quote(action.name, 40) for action in study.effects.actions if action.done]:
        yield f"Today's figure includes what is done: {listing(done, 3)}."
    if worse := [quote(name, 40) for name in table["name"][table["worse"]]]:
        yield f"Taken alone, these make things worse: {listing(worse, 3)}."
    if advice.downtime_cost is not None and not study.system.is_time_share:
        yield "For the saving, the top probability is taken as the share of the time that is lost."
    if study.system.is_time_share or advice.downtime_cost is not None:
        year = f"{advice.hours_a_year:,.0f} operating hours"
        if advice.hours_a_year == HOURS_A_YEAR:
            yield f"A year is {year}. For fewer, give {option('hours_per_week')}."
        else:
            yield f"A year is {year}, and the model's lives and repair times count only those."
    if advice.objective == "unreliability" and advice.before > _NEARLY_SURE:
        yield (
            "Failure is all but certain over so long a mission, which hides what the actions gain. "
            f"Give a shorter {option('time')}."
        )
    if study.catalogue.is_suggested:
        yield (
            "These are trials with no prices. For a plan, write them out with "
            f"{option('output', 'actions.xlsx')}, fill in the costs, and give that file as "
            f"{option('actions')}."
        )
    elif advice.plan is None and study.has_curve:
        yield f"Gains do not add up. For the best set of actions add {option('budget', 'N')}."


def assumptions(advice: SystemAdvice) -> Iterator[str]:
    yield f"The objective is {advice.study.system.figure}."
    yield (
        "An action sets its values first, then applies its efficiency, and then adds its copies. "
        "Where actions meet on a target, the strongest efficiency, the most copies and the better "
        "value count."
    )
    if advice.plan and advice.plan.actions:
        yield "An action's cut in the plan is what would be lost if it alone were left out."
    yield "Copies run in parallel, and fail independently of each other."


def settings(change: Change) -> str:
    """A change's values, as a catalogue holds them."""
    pairs = (f"{key}={value:.15g}" for key, value in change.values.items())
    return "; ".join(pair.removeprefix(f"{VALUE}=") for pair in pairs)


def described(change: Change) -> str:
    """Such as "pump: mttr=12, 50% less, 2 copies"."""
    parts = [settings(change)]
    if change.efficiency is not None:
        parts.append(f"{change.efficiency * 100:.4g}% less")
    if (change.copies or 1) > 1:
        parts.append(f"{change.copies} copies")
    return f"{change.target}: {', '.join(filter(None, parts))}".removesuffix(": ")
