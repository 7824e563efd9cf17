"""Who does each action of a plan by when, and what it makes of its rows' ratings."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from bbnrel.decision.actions import Action
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.process.model import present_ratings
from bbnrel.study.actions.reach import Lines
from bbnrel.study.actions.worksheet import Line


class Rerating(NamedTuple):
    """What an action does to a row: it gives new ratings or, with `after` None, an efficiency."""

    row: Row
    before: Ratings
    after: Ratings | None
    efficiency: float | None


class Task(NamedTuple):
    """An action as a plan hands it out. `due` is a text if it is blank or names no certain day."""

    name: str
    cost: float | None
    owner: str
    due: date | str
    status: str
    rows: tuple[Rerating, ...]


def tasks(lines: Lines, names: Sequence[str]) -> list[Task]:
    """The actions with these names, in this order."""
    wanted = set(names)
    actions = {action.name: action for action in lines.actions if action.name in wanted}
    return [_task(actions[name], lines) for name in names]


def _task(action: Action[Line], lines: Lines) -> Task:
    rows: dict[int, Rerating] = {}
    for line in action.changes:
        for index, rerating in _reratings(line, lines):
            if index not in rows or _residual(rerating) < _residual(rows[index]):
                rows[index] = rerating
    due = action.due or action.due_text
    found = tuple(rows[index] for index in sorted(rows))
    return Task(action.name, action.cost, action.owner, due, action.status or "Open", found)


def _reratings(line: Line, lines: Lines) -> list[tuple[int, Rerating]]:
    """New ratings for a whole cause are those of its worst row. The others fall by as much."""
    rows, codes = lines.coded.worksheet.rows, lines.coded.codes
    indices = [line.row]
    if line.whole_cause:
        cause = codes[line.row].cause_code
        indices = [index for index, code in enumerate(codes) if code.cause_code == cause]
    found = []
    for index in indices:
        after = None
        if index == line.row:
            after = line.revised
        rerating = Rerating(rows[index], present_ratings(rows[index]), after, line.efficiency)
        found.append((index, rerating))
    return found


def _residual(rerating: Rerating) -> float:
    """Roughly the part of the row's risk that is left, to tell which of two lines to show."""
    if rerating.after is not None:
        return rerating.after.rpn / (rerating.row.ratings.rpn or 1)
    return 1 - (rerating.efficiency or 0)
