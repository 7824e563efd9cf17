"""A catalogue of actions: a table whose lines each act on a row or a cause."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from bbnrel.decision.actions import Action
from bbnrel.errors import InputError, InputWarning, gather, nearest, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Ratings, Worksheet
from bbnrel.options import spelling
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.worksheet import Line, named_uniquely
from bbnrel.study.lookup import RowFinder
from bbnrel.tables.grid import cell_text, filled
from bbnrel.tables.headers import texts
from bbnrel.tables.headers.vocabulary import is_total, known_keys
from bbnrel.tables.table import InputTable, read_table, table_fields
from bbnrel.tables.unused import not_read, unused_columns
from bbnrel.tables.values.amounts import AmountColumn, Currency, check_one_currency
from bbnrel.tables.values.currencies import currencies_of
from bbnrel.tables.values.numbers import has_share_sign, is_number
from bbnrel.tables.values.units import header_share

if TYPE_CHECKING:
    from pandas import DataFrame

_HEADERS = (
    "Head a catalogue's columns Action, Row, Cause code, Efficiency, Severity, Occurrence, "
    "Detection, Cost and Status"
)
# A catalogue has no options of its own, so the table reader's advice names these in their place.
_IN_PLACE_OF = {
    "sheet": "a workbook that holds the catalogue alone",
    "encoding": "a copy of the catalogue that is saved as UTF-8",
}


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
    with spelling(_without_options):
        table = read_table(source, table_fields("catalogue", required=["action"]))
    table = _without_totals(table)
    currencies = currencies_of(table, ["cost"])
    if currencies:
        check_one_currency([*_worksheet_currencies(coded.worksheet), *currencies])
    reader = _Reader(table, coded)
    listed = reader.actions(include_done)
    open_names = Counter(text_key(action.name) for action in own if not action.done)
    joined = []
    for action in own:
        key = text_key(action.name)
        is_only_open = open_names[key] == 1 and not action.done
        if is_only_open and key in listed and _agree(action, listed[key]):
            action = _joined(action, listed.pop(key))
        joined.append(action)
    taken = [action.name for action in listed.values() if action.changes]
    actions = {text_key(a.name): a for a in named_uniquely(joined, coded.worksheet, taken)}
    for key, action in listed.items():
        if not action.changes:
            actions[key] = _priced(action, actions)
        elif key in actions:
            actions[key] = _joined(actions[key], action)
        else:
            actions[key] = action
    note = table.amounts("cost").unapplied_note()
    return list(actions.values()), (*table.warnings, *reader.warnings, *note, *_unread(table))


def _without_options(name: str, value: object) -> str:
    if isinstance(value, Mapping):
        headers = " and ".join(quote(field.capitalize()) for field in value)
        return f"the header {headers} on one column"
    return _IN_PLACE_OF.get(name, "another header")


def _without_totals(table: InputTable) -> InputTable:
    """Leave out each line that begins with "Total", if it is the last or has nothing to act on."""
    totals, others = [], []
    targets = zip(table.texts("row"), table.texts("cause"), table.texts("action"), strict=True)
    for at, (row, cause, action) in enumerate(targets):
        cells = table.grid.rows[table.indices[at]]
        first = cell_text(cells[filled(cells)[0]])
        has_target = any(text and not _says_total(text) for text in (row, cause))
        # A sum that is dragged across the last line adds up the row numbers too.
        is_last = 0 < at == len(table) - 1
        if _says_total(action or first) and (is_last or not has_target):
            totals.append(table.place(at))
        else:
            others.append(table.indices[at])
    warnings = (*table.warnings, *gather("A line of totals is left out", totals))
    return replace(table, indices=others, warnings=warnings)


def _says_total(text: str) -> bool:
    """True of "Total" and "Total cost (€)", and not of "Total productive maintenance"."""
    words = texts.without_brackets(text).split()
    if is_total(" ".join(words)):
        return True
    names_cost = any(texts.key(word) in known_keys("catalogue.headers", "cost") for word in words)
    return len(words) == 2 and names_cost and any(map(is_total, words))


def _worksheet_currencies(worksheet: Worksheet) -> list[Currency]:
    """The worksheet's costs are added to the catalogue's, so their currencies must agree."""
    from bbnrel.fmea.revise import tables_of

    if all(row.cost is None for row in worksheet.rows):
        return []
    found = []
    for layout, grid, rows in tables_of(worksheet):
        column = layout.columns.get("cost")
        if column is None:
            continue
        places = [row.place._replace(column=column) for row in rows]
        cells = [grid.cell((place.line or 0) - grid.first_line, column) for place in places]
        top = places[0]._replace(line=layout.header_lines[-1])
        costs = AmountColumn(cells, layout.headers[column], grid, top, places.__getitem__)
        found += costs.currencies()
    return found


def _agree(one: Action[Line], other: Action[Line]) -> bool:
    return None in (one.cost, other.cost) or one.cost == other.cost


def _joined(action: Action[Line], more: Action[Line]) -> Action[Line]:
    if not _agree(action, more):
        problem = f"{quote(more.name)} costs {more.cost:,.15g} here, but {action.cost:,.15g} at"
        raise InputError(f"{problem} {action.place}", more.place, "Give an action one cost")
    if more.done and not action.done:
        problem = f"{quote(more.name)} is done here, but open at {action.place}"
        raise InputError(problem, more.place, "Give an action one status")
    cost = action.cost
    if cost is None:
        cost = more.cost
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
    suggestive = unused_columns(table, ["cost", "efficiency", "quantity", "exclusion"])
    columns = [
        column
        for column in unused_columns(table)
        if column in suggestive or any(is_number(text, amount=True) for text in table.texts(column))
    ]
    return not_read(table.headers, columns, table.place(), _HEADERS)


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
        self.warnings: list[InputWarning] = []

    def actions(self, include_done: bool) -> dict[str, Action[Line]]:
        heads: dict[str, Action[Line]] = {}
        lines: dict[str, list[Line]] = {}
        for at, text in enumerate(self.texts["action"]):
            key = text_key(text)
            if not key:
                raise self.error(at, "action", "The action has no name", "Name it on every line")
            cost = self.number(at, "cost", 0, float("inf"), "Give 0 or more, or leave it blank")
            place = self.table.place(at, "action")
            if cost is not None:
                place = self.table.place(at, "cost")
            status = self.texts["status"][at]
            if include_done:
                status = ""
            head: Action[Line] = Action(" ".join(text.split()), cost, (), place, is_done(status))
            if status and key in heads and heads[key].done != head.done:
                problem = f"{quote(text)} is done on one line and open on another"
                raise self.error(at, "status", problem, "Give an action one status")
            if key in heads:
                head = _joined(heads[key], head)
            heads[key] = head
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
            problem = "The line has neither an efficiency nor revised ratings"
            if rerated:
                problem = "The line has both an efficiency and revised ratings"
            raise self.error(at, "efficiency", problem, "Give one or the other")
        lines = []
        for row in self.named_rows(at):
            before = self.rows[row].ratings
            if before.detection is None and given[2] is not None:
                problem = "The worksheet has no detection"
                raise self.error(at, "detection", problem, "Leave it blank")
            revised = None
            if rerated:
                stated = zip(Ratings._fields, given, strict=True)
                revised = before._replace(**{name: new for name, new in stated if new is not None})
            lines.append(Line(row, efficiency, revised, whole_cause=not self.texts["row"][at]))
        return lines

    def efficiency(self, at: int) -> float | None:
        # Under a header such as "Efficiency (%)", a bare 50 is a half.
        if self.in_percent and not has_share_sign(self.efficiency_texts[at]):
            value = self.number(at, "efficiency", -1e5, 100, "Give at most 100%")
            if value is not None and 0 < value < 1:
                problem = f"Among percentages, {value:g} may mean {value:g}% or {value * 100:g}%"
                raise self.error(at, "efficiency", problem, "Write the whole column in one way")
            return value and value / 100
        return self.number(at, "efficiency", -1e3, 1, "Give a fraction of at most 1, or write 50%")

    @cached_property
    def in_percent(self) -> bool:
        """Whether the efficiencies with no sign are per cent, as their header may say."""
        header = self.table.header("efficiency")
        pairs = enumerate(zip(self.numbers["efficiency"], self.efficiency_texts, strict=True))
        bare = {at: value for at, (value, text) in pairs if value and not has_share_sign(text)}
        if not bare or header_share(header) != 100:
            return False
        if max(bare.values()) > 1:
            return True
        has_fractions = any(value % 1 for value in bare.values())
        # A workbook stores a cell that shows 90% as 0.9, and its format is not read.
        if has_fractions and self.table.grid.sheet:
            return False
        in_percent = not has_fractions and not self.table.grid.sheet
        at, value = next(iter(bare.items()))
        meant = value * 100
        if in_percent:
            meant = value
        problem = f"Under {quote(header)}, {value:g} and the like are read as {meant:g}%"
        mend = "To settle it, type a % sign in each cell, or take it out of the header"
        self.warnings.append(InputWarning(problem, self.table.place(at, "efficiency"), mend))
        return in_percent

    def listed_rows(self, at: int) -> list[int]:
        """Read "35,32" as two rows, unless the worksheet has a row of that name."""
        name, place = self.texts["row"][at], self.table.place(at, "row")
        try:
            return self.finder.rows(name, place)
        except InputError:
            # In a file with decimal commas, 3,5 may also be the missing row 3.5.
            if not re.search(r",\S", name) or self.has_dotted_rows:
                raise
        return self.finder.rows(name.replace(",", ", "), place)

    @cached_property
    def has_dotted_rows(self) -> bool:
        return any(re.fullmatch("[0-9]+[.,][0-9]+", row.id) for row in self.rows)

    def named_rows(self, at: int) -> list[int]:
        """The rows that the line names, or else the worst of its cause."""
        name, cause = self.texts["row"][at], self.texts["cause"][at]
        place = self.table.place(at, "cause")
        if not name:
            if cause not in self.worst:
                members = self.finder.cause(cause, place)
                self.worst[cause] = max(members, key=lambda row: self.rows[row].ratings.rpn)
            return [self.worst[cause]]
        rows = self.listed_rows(at)
        for row in rows:
            own = self.codes[row].cause_code
            # Beside a row, a cause is often its text, copied from the worksheet.
            copied = not cause or text_key(cause) == text_key(self.rows[row].cause)
            if not copied and own != self.codes[self.finder.cause(cause, place)[0]].cause_code:
                problem = f"Row {quote(self.rows[row].id)} has the cause {own}, not {quote(cause)}"
                raise InputError(problem, place, "Correct one of them, or give the row alone")
        return rows
