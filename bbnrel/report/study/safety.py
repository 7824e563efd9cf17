"""What is said of the critical rows: those that a plan leaves, and the price of safety first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from bbnrel.decision.plans import Plan
from bbnrel.errors import listing, quote
from bbnrel.report.formats import clean, share, show
from bbnrel.report.study.notation import Notation
from bbnrel.report.wrapping import cut
from bbnrel.study.study import Study

CURVE_NOTE = (
    "Under safety first the total can rise with the budget: when a costly action on a critical "
    "row comes within reach, it takes the place of cheaper ones on other rows."
)
_NAMED = 6


def row_list(ids: Sequence[str], limit: int = _NAMED) -> str:
    """As in "row 4" or "rows 4, 5, 9 and 12 more"."""
    names = [cut(clean(row), 24) for row in ids[:limit]] + list(ids[limit:])
    if len(names) == 1:
        return f"row {names[0]}"
    return f"rows {listing(names, limit)}"


def critical_left(study: Study, plan: Plan) -> Iterator[str]:
    """Which critical rows the plan leaves, and what covering them would cost."""
    if not study.analysis.sheet_rows["critical"].any():
        return
    cover = study.cover
    if not plan.critical_left or cover is None:
        yield "It leaves no critical row untouched."
        return
    yield f"It leaves the critical {row_list(plan.critical_left)}."
    them = "it" if len(plan.critical_left) == 1 else "them"
    if not cover.actions:
        yield f"No further action with a cost and an estimate covers {them}."
        return
    if cover.beyond:
        them = row_list(cover.rows, 3)
    means = f"{len(cover.actions):,} actions"
    if len(cover.actions) == 1:
        means = quote(cover.actions[0], 44)
    yield f"Covering {them} would cost {show(cover.cost, 'money')} more, with {means}."
    if cover.beyond:
        yield "The rest have no action with a cost and an estimate."


def given_up(study: Study, plan: Plan) -> Iterator[str]:
    """What the plan without safety first would do for the same budget or target."""
    other, notation = plan.without_safety_first, Notation.of(study.analysis.now)
    if other is None:
        return
    if set(other.actions) == set(plan.actions):
        yield "Safety first gives up nothing: the plan is the same without it."
        return
    result = f"reach {notation.contrasted(plan.after, other.after)[1]}"
    if notation.is_loss:
        result = f"cut the loss by {notation.part(other.drop)}"
    if not other.actions:
        result = "take no action"
    elif other.cost is not None:
        result += f" for {show(other.cost, 'money')}"
    planned_left = set(plan.critical_left)
    exposed = [row for row in other.critical_left if row not in planned_left]
    critical = study.analysis.critical_effects.process.figure
    cuts = [share(1 - (each.critical_after or 0) / (critical or 1)) for each in (other, plan)]
    price = "do a little less for the critical rows"
    if cuts[0] != cuts[1]:
        price = "cut the critical rows' risk by {} in place of {}".format(*cuts)
    if exposed:
        price = f"also leave the critical {row_list(exposed, 4)}"
        if not planned_left:
            price = price.removeprefix("also ")
    link = "but" if other.actions else "and"
    yield f"Without safety first the plan would {result}, {link} {price}."
