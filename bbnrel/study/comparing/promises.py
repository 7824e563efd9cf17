"""What each open action of the old revision promised, beside what the new one shows."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from bbnrel.fmea.checking import wording
from bbnrel.fmea.checking.rules.actions import is_open, possible_dates
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Row
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.study.actions.worksheet import is_estimated
from bbnrel.study.comparing.changes import RowChange, losses_in_steps

# What needs the review's attention first.
OUTCOMES = (
    "overdue",
    "worse",
    "no effect",
    "not rerated",
    "rows removed",
    "dropped",
    "severity lowered",
    "partly achieved",
    "postponed",
    "achieved",
    # Last, or a sheet's many untouched actions would hide the few that were done.
    "open",
)
# The parts of a row's change that are set against its action.
_SHOWN = ("actions", "rated_better", "rated_worse", "costs_and_rates")
_MARGIN = 1e-9


class Promise(NamedTuple):
    """An action that was open in the old revision, with the ids that its `rows` had there.

    `promised` is the drop in loss that its estimate stood for, or None without one.
    `achieved` is the drop that its rows show, less that of a lowered severity, which is
    `by_severity`. `due` is its date now, and `was_due` that of the old revision.
    """

    name: str
    rows: tuple[str, ...]
    promised: float | None
    achieved: float
    by_severity: float
    outcome: str
    owner: str
    due: date | None
    was_due: date | None


def promises(changes: Sequence[RowChange], measure: LossMeasure, today: date) -> list[Promise]:
    """Those that need attention first, and among them the largest promise first."""
    members: dict[str, list[RowChange]] = {}
    for change in changes:
        if change.old and change.old.rated and _promises(change.old):
            members.setdefault(text_key(change.old.action) or change.old.id, []).append(change)
    rows = [change.old for own in members.values() for change in own if change.old]
    steps = losses_in_steps(measure, rows, [row.revised or row.ratings for row in rows])
    hoped = {row.id: loss * _kept(row) for row, (_, loss) in zip(rows, steps, strict=True)}
    found = [_promise(own, hoped, today) for own in members.values()]
    return sorted(found, key=lambda each: (OUTCOMES.index(each.outcome), -(each.promised or 0)))


class Planned(NamedTuple):
    """The open actions that only the new revision has, and the drop in loss that they promise."""

    actions: int
    promised: float


def newly_planned(changes: Sequence[RowChange], measure: LossMeasure) -> Planned:
    """An action that has gained an estimate, or a row, counts as new there."""
    rows, now = [], 0.0
    for change in changes:
        old, new = change.old, change.new
        if new is None or not (new.rated and _promises(new)):
            continue
        was_open = old is not None and _promises(old) and _is_still_open(new, old)
        if not was_open or (old and not _has_estimate(old) and _has_estimate(new)):
            rows.append(new)
            now += change.after
    hoped = measure.of_rows(rows, [row.revised or row.ratings for row in rows]).tolist()
    left = sum(loss * _kept(row) for row, loss in zip(rows, hoped, strict=True))
    return Planned(len({text_key(row.action) or row.id for row in rows}), now - left)


def _has_estimate(row: Row) -> bool:
    return row.revised is not None or row.expected_efficiency is not None


def _kept(row: Row) -> float:
    """The part of a row's loss that the efficiency of its action leaves."""
    return 1 - (row.expected_efficiency or 0)


def _promises(row: Row) -> bool:
    if row.action:
        return is_open(row)
    return not row.done and is_estimated(row)


def _promise(changes: list[RowChange], hoped: dict[str, float], today: date) -> Promise:
    olds = [change.old for change in changes if change.old]
    news = [change.new for change in changes if change.new and change.new.rated]
    promised = None
    if any(map(_has_estimate, olds)):
        promised = sum(each.before for each in changes) - sum(hoped[row.id] for row in olds)
    by_severity = abs(sum(change.part("severity_lowered") for change in changes))
    achieved = 0.0 - sum(change.part(*_SHOWN) for change in changes)
    name = " ".join(olds[0].action.split()) or f"Action on row {olds[0].id}"
    still_open = [row for row in news if _is_still_open(row, olds[0])]
    latest = [*still_open, *(row for row in news if row.done), *olds]
    was_due = min((row.due for row in olds if row.due), default=None)
    promise = Promise(
        name,
        tuple(row.id for row in olds),
        promised,
        achieved,
        by_severity,
        "",
        next((row.owner for row in latest if row.owner), ""),
        min((row.due for row in still_open if row.due), default=was_due),
        was_due,
    )
    return promise._replace(outcome=_outcome(promise, news, still_open, today))


def _is_still_open(new: Row, old: Row) -> bool:
    """Whether a new row carries on the old row's action, perhaps in other words."""
    if not old.action:
        return _promises(new)
    if not is_open(new):
        return False
    if text_key(new.action) == text_key(old.action):
        return True
    from rapidfuzz import fuzz

    return fuzz.token_set_ratio(text_key(new.action)[:500], text_key(old.action)[:500]) >= 70


def _outcome(promise: Promise, news: list[Row], still_open: list[Row], today: date) -> str:
    if not news:
        return "rows removed"
    has_moved = bool(promise.achieved or promise.by_severity)
    # Many forms have no status, and show a finished action by its new first ratings alone.
    is_tracked = any(row.status or row.due or row.due_text for row in still_open)
    if still_open and (is_tracked or not has_moved):
        return _while_open(promise, still_open, today)
    if promise.achieved < 0 and not promise.by_severity:
        return "worse"
    if not has_moved:
        done = [row for row in news if row.done and not wording.is_dropped(row.status)]
        if not done:
            return "dropped"
        if any(row.revised for row in done):
            return "no effect"
        return "not rerated"
    is_enough = promise.achieved >= (promise.promised or 0) * (1 - _MARGIN)
    if is_enough and promise.achieved > 0:
        return "achieved"
    if promise.by_severity:
        return "severity lowered"
    return "partly achieved"


def _while_open(promise: Promise, rows: list[Row], today: date) -> str:
    days = [own[-1] for own in map(possible_dates, rows) if own]
    due = min(days, default=promise.was_due)
    if due and due < today:
        return "overdue"
    if due and promise.was_due and due > promise.was_due:
        return "postponed"
    return "open"
