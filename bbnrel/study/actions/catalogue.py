"""A catalogue of actions: a table whose lines each act on a row or a cause."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from bbnrel.decision.actions import Action
from bbnrel.errors import InputError, InputWarning, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Ratings
from bbnrel.options import option
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.worksheet import Line, named_uniquely
from bbnrel.study.lookup import RowFinder
from bbnrel.tables.table import InputTable, read_table, table_fields
from bbnrel.tables.values.numbers import readings

if TYPE_CHECKING:
    from pandas import DataFrame

_HEADERS = (
    "Head a catalogue's columns Action, Row, Cause code, Efficiency, Severity, Occurrence, "
    "Detection, Cost and Status"
)
# The table reader's advice names these flags, but they reach the worksheet only.
_ADVICE = {
    "columns": _HEADERS,
    "sheet": "Give the catalogue a file of its own",
    "encoding": "Save the catalogue as UTF-8",
}

Message = TypeVar("Message", InputError, InputWarning)


def with_catalogue(
    own: Sequence[Action[Line]],
    source: FilePath | DataFrame,
    coded: CodedWorksheet,
    *,
    include_done: bool,
) -> tuple[list[Action[Line]], tuple[InputWarning, ...]]:
    """The worksheet's own actions and the catalogue's, with unique names.

    A catalogue action with the name of an open one in the worksheet extends it, or gives it its
    cost. At another cost it is another action.
    """
    try:
        table = read_table(source, table_fields("catalogue", required=["action"]))
    except InputError as error:
        raise _advised(error) from None
    listed = _Reader(table, coded).actions(include_done)
    open_names = Counter(text_key(action.name) for action in own if not action.done)
    joined = []
    for action in own:
        key = text_key(action.name)
        twin = listed.get(key) if open_names[key] == 1 and not action.done else None
        joined.append(_joined(action, listed.pop(key)) if twin and _agree(action, twin) else action)
    taken = [action.name for action in listed.values() if action.changes]
    actions = {text_key(a.name): a for a in named_uniquely(joined, coded.worksheet, taken)}
    for key, action in listed.items():
        if action.changes:
            actions[key] = _joined(actions[key], action) if key in actions else action
        else:
            actions[key] = _priced(action, actions)
    return list(actions.values()), (*map(_advised, table.warnings), *_unread(table))


def _advised(message: Message) -> Message:
    fitting = (text for name, text in _ADVICE.items() if option(name) in message.mend)
    mend = next(fitting, message.mend)
    return type(message)(message.problem, message.place, mend)


def _agree(one: Action[Line], other: Action[Line]) -> bool:
    return None in (one.cost, other.cost) or one.cost == other.cost


def _joined(action: Action[Line], more: Action[Line]) -> Action[Line]:
    if not _agree(action, more):
        problem = f"{quote(more.name)} costs {more.cost:,.15g} here, but {action.cost:,.15g} at"
        raise InputError(f"{problem} {action.place}", more.place, "Give an action one cost")
    if more.done and not action.done:
        problem = f"{quote(more.name)} is done here, but open at {action.place}"
        raise InputError(problem, more.place, "Give an action one status")
    cost = more.cost if action.cost is None else action.cost
    return replace(action, cost=cost, changes=action.changes + more.changes)


def _priced(price: Action[Line], actions: dict[str, Action[Line]]) -> Action[Line]:
    if known := actions.get(text_key(price.name)):
        return _joined(known, price)
    mend = nearest(price.name, (action.name for action in actions.values()))
    raise InputError(
        f"{quote(price.name)} names no row or cause, and is no action of the worksheet",
        price.place,
        f"Give it a row or a cause code. {mend}".strip(),
    )


def _unread(table: InputTable) -> list[InputWarning]:
    """A column of numbers that is not read may be the cost or a rating under another header."""
    return [
        InputWarning(f"The column {quote(header)} is not read", table.place(None, column), _HEADERS)
        for column, header in enumerate(table.headers)
        if column not in table.columns.values()
        and any(readings(text)[:2] != (None, None) for text in table.texts(column))
    ]


class _Reader:
    def __init__(self, table: InputTable, coded: CodedWorksheet) -> None:
        self.table, self.rows, self.codes = table, coded.worksheet.rows, coded.codes
        self.scale = coded.worksheet.scale
        self.finder = RowFinder(self.rows, self.codes, coded.classifier)
        self.texts = {name: table.texts(name) for name in ("action", "cause", "row", "status")}
        self.numbers = {
            name: table.numbers(name, money=name == "cost")
            for name in table_fields("catalogue")
            if name not in self.texts
        }
        self.efficiency_texts = table.texts("efficiency")
        self.worst: dict[str, int] = {}

    def actions(self, include_done: bool) -> dict[str, Action[Line]]:
        heads: dict[str, Action[Line]] = {}
        lines: dict[str, list[Line]] = {}
        for at, text in enumerate(self.texts["action"]):
            if not (key := text_key(text)):
                raise self.error(at, "action", "The action has no name", "Name it on every line")
            cost = self.number(at, "cost", 0, float("inf"), "Give 0 or more, or leave it blank")
            place = self.table.place(at, "cost" if cost is not None else "action")
            status = "" if include_done else self.texts["status"][at]
            head = Action(" ".join(text.split()), cost, (), place, is_done(status))
            if status and key in heads and heads[key].done != head.done:
                problem = f"{quote(text)} is done on one line and open on another"
                raise self.error(at, "status", problem, "Give an action one status")
            heads[key] = _joined(heads[key], head) if key in heads else head
            lines.setdefault(key, []).extend(self.line(at))
        return {key: replace(head, changes=tuple(lines[key])) for key, head in heads.items()}

    def error(self, at: int, field: str, problem: str, mend: str) -> InputError:
        return InputError(problem, self.table.place(at, field), mend)

    def number(self, at: int, field: str, low: float, high: float, mend: str) -> float | None:
        value = self.numbers[field][at]
        if value is not None and not low <= value <= high:
            raise self.error(at, field, f"The {field} cannot be {value:,.15g}", mend)
        return value

    def line(self, at: int) -> list[Line]:
        """The line's work, or nothing if it only gives a cost."""
        low, high = self.scale
        efficiency = self.efficiency(at)
        given = [
            self.number(at, field, low, high, f"The worksheet is rated {low}-{high}")
            for field in Ratings._fields
        ]
        rerated = given != [None] * 3
        if not (self.texts["row"][at] or self.texts["cause"][at]):
            if rerated or efficiency is not None:
                raise self.error(at, "row", "The line names no row or cause", "Give one of them")
            return []
        if rerated == (efficiency is not None):
            has = "both an efficiency and" if rerated else "neither an efficiency nor"
            problem = f"The line has {has} revised ratings"
            raise self.error(at, "efficiency", problem, "Give one or the other")
        lines = []
        for row in self.named_rows(at):
            before = self.rows[row].ratings
            if before.detection is None and given[2] is not None:
                problem = "The worksheet has no detection"
                raise self.error(at, "detection", problem, "Leave it blank")
            after = (old if new is None else new for old, new in zip(before, given, strict=True))
            revised = Ratings._make(after) if rerated else None
            lines.append(Line(row, efficiency, revised, whole_cause=not self.texts["row"][at]))
        return lines

    def efficiency(self, at: int) -> float | None:
        # Under a header such as "Efficiency (%)", a bare 50 is a half.
        if self.in_percent and "%" not in self.efficiency_texts[at]:
            value = self.number(at, "efficiency", -1e5, 100, "Give at most 100%")
            if value is not None and 0 < value < 1:
                problem = f"Among percentages, {value:g} may mean {value:g}% or {value * 100:g}%"
                raise self.error(at, "efficiency", problem, "Write the whole column in one way")
            return None if value is None else value / 100
        return self.number(at, "efficiency", -1e3, 1, "Give a fraction of at most 1, or write 50%")

    @cached_property
    def in_percent(self) -> bool:
        large = any(value is not None and value > 1 for value in self.numbers["efficiency"])
        return large and "%" in self.table.header("efficiency")

    def named_rows(self, at: int) -> list[int]:
        """The rows that the line names, or else the worst of its cause."""
        name, cause = self.texts["row"][at], self.texts["cause"][at]
        place = self.table.place(at, "cause")
        if not name:
            if cause not in self.worst:
                members = self.finder.cause(cause, place)
                self.worst[cause] = max(members, key=lambda row: self.rows[row].ratings.rpn)
            return [self.worst[cause]]
        rows = self.finder.rows(name, self.table.place(at, "row"))
        for row in rows:
            own = self.codes[row].cause_code
            # Beside a row, a cause is often its text, copied from the worksheet.
            copied = not cause or text_key(cause) == text_key(self.rows[row].cause)
            if not copied and own != self.codes[self.finder.cause(cause, place)[0]].cause_code:
                problem = f"Row {quote(self.rows[row].id)} has the cause {own}, not {quote(cause)}"
                raise InputError(problem, place, "Correct one of them, or give the row alone")
        return rows
