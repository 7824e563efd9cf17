"""Corrective actions, and those that a worksheet's revised ratings stand for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from bbnrel.decision.actions import Action
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Ratings, Row, Worksheet


class Line(NamedTuple):
    """An action's work on the worksheet's row at this index, or on that row's whole cause.

    It has either an `efficiency` or `revised` ratings, which are compared with the row's.
    """

    row: int
    efficiency: float | None = None
    revised: Ratings | None = None
    whole_cause: bool = False


class Assignment(NamedTuple):
    """Who is to carry out an action, by when, and how far it is. A vague date stays a text."""

    owner: str = ""
    due: date | str = ""
    status: str = ""


def is_rerated(row: Row) -> bool:
    return row.revised is not None and row.revised != row.ratings


def is_estimated(row: Row) -> bool:
    return is_rerated(row) or row.expected_efficiency is not None


def _own_line(index: int, row: Row) -> Line:
    if is_rerated(row):
        return Line(index, revised=row.revised)
    return Line(index, efficiency=row.expected_efficiency)


def due_of(row: Row) -> date | str:
    return row.due or " ".join(row.due_text.split())


def status_of(row: Row) -> str:
    """A row's status, which the text of an action taken may give in place of a Status column."""
    if row.done and not row.status:
        return "Done"
    return row.status


def assignment_of(rows: Sequence[Row]) -> Assignment:
    return together([Assignment(row.owner, due_of(row), status_of(row)) for row in rows])


def together(parts: Sequence[Assignment]) -> Assignment:
    """One action's assignment from those of its rows or lines: all owners, the earliest date."""
    if len(parts) == 1:
        return parts[0]
    owners, dues, statuses = zip(*parts, strict=True)
    days = [due for due in dues if isinstance(due, date)]
    due = min(days, default=None) or next(filter(None, dues), "")
    return Assignment(_each_once(owners), due, _each_once(statuses))


def _each_once(texts: Iterable[str]) -> str:
    parts = (part for text in texts for part in text.split("; ") if part)
    return "; ".join({part.casefold(): part for part in parts}.values())


def assignment(action: Action[Line]) -> Assignment:
    return Assignment(action.owner, action.due or action.due_text, action.status)


def assigned(action: Action[Line], given: Assignment) -> Action[Line]:
    due = None
    if isinstance(given.due, date):
        due = given.due
    return replace(action, owner=given.owner, due=due, due_text=str(given.due), status=given.status)


def worksheet_actions(worksheet: Worksheet) -> list[Action[Line]]:
    """One action for each text and cost among the estimated rows. Names may repeat or be empty."""
    members: dict[object, list[int]] = {}
    for index, row in enumerate(worksheet.rows):
        if is_estimated(row):
            key = text_key(row.action) or index, row.cost, row.done
            members.setdefault(key, []).append(index)
    actions = []
    for indices in members.values():
        first = worksheet.rows[indices[0]]
        name = ""
        if text_key(first.action):
            name = " ".join(first.action.split())
        lines = tuple(_own_line(index, worksheet.rows[index]) for index in indices)
        if first.cost is not None:
            worksheet.check_costs()
        action = Action(name, first.cost, lines, first.place, first.done)
        given = assignment_of([worksheet.rows[index] for index in indices])
        if any(given):
            action = assigned(action, given)
        actions.append(action)
    return actions


def named_uniquely(
    actions: Sequence[Action[Line]], worksheet: Worksheet, taken: Iterable[str] = ()
) -> list[Action[Line]]:
    """Add its first row to each name that is missing, repeated, or among those `taken`."""
    counts = Counter(map(text_key, (*taken, *(action.name for action in actions))))
    named = []
    for action in actions:
        if not action.name or counts[text_key(action.name)] > 1:
            row = worksheet.rows[action.changes[0].row].id
            name = f"Action on row {row}"
            if action.name:
                name = f"{action.name} (row {row})"
            while counts[text_key(name)]:
                name += "*"
            counts[text_key(name)] += 1
            action = replace(action, name=name)
        named.append(action)
    return named
