"""Corrective actions, and those that a worksheet's revised ratings stand for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from bbnrel.decision.actions import Action
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Ratings, Worksheet


class Line(NamedTuple):
    """An action's work on the worksheet's row at this index, or on that row's whole cause.

    It has either an `efficiency` or `revised` ratings, which are compared with the row's.
    """

    row: int
    efficiency: float | None = None
    revised: Ratings | None = None
    whole_cause: bool = False


def worksheet_actions(worksheet: Worksheet) -> list[Action[Line]]:
    """One action for each text and cost among the re-rated rows. Names may repeat or be empty."""
    members: dict[object, list[int]] = {}
    for index, row in enumerate(worksheet.rows):
        if row.revised and row.revised != row.ratings:
            key = text_key(row.action) or index, row.cost, row.done
            members.setdefault(key, []).append(index)
    actions = []
    for indices in members.values():
        first = worksheet.rows[indices[0]]
        name = ""
        if text_key(first.action):
            name = " ".join(first.action.split())
        lines = tuple(Line(index, revised=worksheet.rows[index].revised) for index in indices)
        actions.append(Action(name, first.cost, lines, first.place, first.done))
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
