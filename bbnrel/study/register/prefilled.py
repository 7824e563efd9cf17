"""What the worksheet itself puts on a line of the register, and what the user typed over it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.study.actions.worksheet import assignment_of, is_estimated, is_rerated
from bbnrel.study.register.lines import RegisterLine

_ROW_IN_NAME = re.compile(r"(?:^Action on row .+| \(row .+\)\**)$")
_SINGLE_FIELDS = ("cost", "owner", "due", "status")
_BLANK = RegisterLine()


def without_row(name: str) -> str:
    """The key of an action's text, less the row that was added to make its name unique."""
    return text_key(_ROW_IN_NAME.sub("", name))


def recommends(row: Row, origin: str | None) -> bool:
    """Whether the row's own action has this key. Revised ratings with no text have the key ""."""
    return text_key(row.action) == origin and bool(origin or is_estimated(row))


def origin_among(rows: Sequence[Row], name: str) -> str | None:
    """The key of the action of these rows that has this name, if there is one."""
    for key in (text_key(name), without_row(name)):
        if any(recommends(row, key) for row in rows):
            return key
    return None


def prefilled(rows: Sequence[Row], origin: str | None) -> RegisterLine:
    """The cells that the worksheet gives to a line on these rows for its action `origin`."""
    own = [row for row in rows if recommends(row, origin)]
    if not own:
        return _BLANK
    owner, due, status = assignment_of(own)
    line = RegisterLine(
        cost=_common([row.cost for row in own]), owner=owner, due=due, status=status
    )
    efficiencies = [row.expected_efficiency for row in own]
    if len(own) == len(rows) and None not in efficiencies:
        return replace(line, efficiency=_common(efficiencies))
    revised = [row.revised for row in own if row.revised and is_rerated(row)]
    if len(revised) < len(rows):
        return line
    ratings: dict[str, Any] = {}
    for at, name in enumerate(Ratings._fields):
        after = [each[at] for each in revised]
        if after != [row.ratings[at] for row in own]:
            ratings[name] = _common(after)
    return replace(line, **ratings)


def _common(values: Sequence[float | None]) -> float | None:
    given = {value for value in values if value is not None}
    if len(given) == 1:
        return given.pop()
    return None


def _is_same(one: object, other: object) -> bool:
    """A spreadsheet keeps 15 digits of a number, and a cell's text is written on one line."""
    if isinstance(one, int | float) and isinstance(other, int | float):
        return f"{one:.14g}" == f"{other:.14g}"
    if isinstance(one, str) and isinstance(other, str):
        return one.split() == other.split()
    return one == other


def typed_over(line: RegisterLine, given: RegisterLine) -> RegisterLine:
    """The line without the cells that still say what the worksheet gave.

    Those then follow the worksheet when it changes. The three ratings go or stay together.
    """
    same = [name for name in _SINGLE_FIELDS if _is_same(getattr(line, name), getattr(given, name))]
    if all(map(_is_same, line.ratings, given.ratings)):
        same += Ratings._fields
    if _is_same(line.efficiency, given.efficiency):
        same.append("efficiency")
    return replace(line, **{name: getattr(_BLANK, name) for name in same})


def filled_in(typed: RegisterLine, given: RegisterLine) -> RegisterLine:
    """The line with the worksheet's cells wherever nothing is typed."""
    blank = [name for name in _SINGLE_FIELDS if getattr(typed, name) in (None, "")]
    if not typed.is_estimated:
        blank += (*Ratings._fields, "efficiency")
    return replace(typed, **{name: getattr(given, name) for name in blank})


def has_typed_cells(line: RegisterLine) -> bool:
    """Whether anything but its name and rows is filled in."""
    return replace(line, action="", rows="") != _BLANK
