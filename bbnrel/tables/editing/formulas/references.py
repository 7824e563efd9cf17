"""The cells that a formula reads, found from its text. No formula is ever evaluated."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from bbnrel.tables.editing.areas import MAX_COLUMNS, MAX_LINES
from bbnrel.tables.editing.formulas.finding import Address, Formula
from bbnrel.tables.grid import Merge, column_index

_COLUMN, _LINE = r"\$?[A-Za-z]{1,3}", r"\$?\d{1,7}"
_CELL = _COLUMN + _LINE
_AREA = rf"{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_LINE}:{_LINE}"
_SHEET = r"'(?:[^']|'')++'|(?:\[\d+\])?[\w.]++(?::[\w.]++)?"
# In `Table1[[#This Row],[Cost]]`, an apostrophe takes the meaning from the sign after it.
_IN_BRACKETS = r"(?:'.|[^\[\]'])"
_SPECIFIER = rf"\[(?:{_IN_BRACKETS}|\[{_IN_BRACKETS}*+\])*+\]"
_TOKEN = re.compile(
    rf'"[^"]*+"|(?:(?P<sheet>{_SHEET})!)?'
    rf"(?:(?P<area>{_AREA})(?![\w.(\[])|(?P<name>[\w.\\]++|:)(?P<specifier>{_SPECIFIER})?)"
)
# The digits after a column of one letter, which cannot be the end of a defined name.
_LINE_OF_CELL = re.compile(r"(?<=[A-Z])(?<![\w.][A-Z])\d++(?![\w.])")
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")
# These make a reference while the workbook is calculated, as the colon of `A1:INDEX(…)` does.
_COMPUTED = frozenset(("indirect", "offset", ":"))
# With constant arguments they need no calculation: `OFFSET(E3,-1,0)` and `INDIRECT("E2")`.
_CONSTANT_CALL = re.compile(
    rf'"[^"]*+"|\bOFFSET\( *(?:(?P<sheet>{_SHEET})!)?(?P<area>{_AREA}) *,'
    r" *(?P<down>-?\d{1,7}) *, *(?P<right>-?\d{1,5}) *\)"
    rf'|\bINDIRECT\( *"(?:(?P<named_sheet>{_SHEET})!)?(?P<named>{_AREA})" *\)'
)


class ExcelTable(NamedTuple):
    """Where a table stands, and its headers in lower case."""

    sheet: str
    area: Merge
    headers: Sequence[str]


class Precedents(NamedTuple):
    """The areas that a formula reads, by sheet. Unless `complete`, it may read any other too."""

    areas: list[tuple[str, Merge]]
    complete: bool


class References:
    """Resolves references, with the workbook's sheets, defined names and tables."""

    def __init__(
        self,
        sheets: Iterable[str],
        names: Mapping[str, Sequence[str]],
        tables: Mapping[str, ExcelTable],
    ) -> None:
        self.sheets = {name.casefold(): name for name in sheets}
        self.names = names
        self.tables = tables

    def precedents(self, formula: Formula) -> Precedents:
        areas: list[tuple[str, Merge]] = []
        # A data table has no text, and reads whatever its formulas do.
        complete = bool(formula.text)
        texts = [(formula.text, formula.shift)]
        expanded = set()
        while texts:
            text, shift = texts.pop()
            if "OFFSET" in text or "INDIRECT" in text:
                areas += self._constant_calls(text, shift, formula)
                text = _CONSTANT_CALL.sub("0", text)
            for sheet, area, given, specifier in _TOKEN.findall(text):
                name = given.casefold()
                if area:
                    moved = _area(area, shift)
                    areas += [(each, moved) for each in self._sheets(sheet, formula)]
                elif name in _COMPUTED:
                    complete = False
                elif name in self.tables:
                    areas.append(_table_area(self.tables[name], specifier, formula))
                elif name in self.names and name not in expanded:
                    expanded.add(name)
                    # A defined name's references are written as seen from A1.
                    from_corner = formula.area.top, formula.area.left
                    texts += [(meaning, from_corner) for meaning in self.names[name]]
        return Precedents(areas, complete)

    def _constant_calls(
        self, text: str, shift: tuple[int, int], formula: Formula
    ) -> Iterator[tuple[str, Merge]]:
        for call in _CONSTANT_CALL.finditer(text):
            if call["named"]:
                sheet, area = call["named_sheet"], _area(call["named"], (0, 0))
            elif call["area"]:
                top, left, bottom, right = _area(call["area"], shift)
                down, across = int(call["down"]), int(call["right"])
                sheet = call["sheet"]
                area = Merge(top + down, left + across, bottom + down, right + across)
            else:
                continue
            yield from ((each, area) for each in self._sheets(sheet, formula))

    def last_columns(self, formulas: Iterable[Formula]) -> dict[str, int]:
        """The last column of each sheet that any of these formulas names."""
        # Formulas that differ only in their lines name the same columns, so one stands for all.
        samples = {}
        for formula in formulas:
            text = formula.text
            if "!" not in text and "[" not in text:
                text = _LINE_OF_CELL.sub("1", text)
            samples[formula.sheet, formula.area.left, formula.shift[1], text] = formula
        last: dict[str, int] = {}
        for formula in samples.values():
            for sheet, area in self.precedents(formula).areas:
                last[sheet] = max(last.get(sheet, 0), area.right)
        return last

    def copied_cell(self, formula: Formula) -> Address | None:
        """The one cell that a formula such as `=E3` repeats."""
        token = _TOKEN.fullmatch(formula.text.strip().removeprefix("+"))
        if not token or not token["area"] or ":" in token[0]:
            return None
        area = _area(token["area"], formula.shift)
        sheets = self._sheets(token["sheet"], formula)
        if not sheets:
            return None
        return sheets[0], area.top + 1, area.left

    def _sheets(self, given: str | None, formula: Formula) -> list[str]:
        """The sheets that a reference names; none if it is to another workbook."""
        if not given:
            return [formula.sheet]
        if given.startswith("'"):
            given = given[1:-1].replace("''", "'")
        if ":" in given:
            return list(self.sheets.values())
        if given.casefold() in self.sheets:
            return [self.sheets[given.casefold()]]
        return []


def _area(name: str, shift: tuple[int, int]) -> Merge:
    """A reference's area, with its relative parts moved by so many lines and columns."""
    first, _, last = name.partition(":")
    top, left = _corner(first, shift)
    bottom, right = top, left
    if last:
        bottom, right = _corner(last, shift)
    if top is None or bottom is None:
        top, bottom = 0, MAX_LINES - 1
    if left is None or right is None:
        left, right = 0, MAX_COLUMNS - 1
    return Merge(min(top, bottom), min(left, right), max(top, bottom), max(left, right))


@lru_cache(maxsize=2**10)
def _corner(name: str, shift: tuple[int, int]) -> tuple[int | None, int | None]:
    fixed_column, letters, fixed_row, digits = _CORNER.findall(name)[0]
    row = column = None
    if digits:
        row = int(digits) - 1
        if not fixed_row:
            row = (row + shift[0]) % MAX_LINES
    if letters:
        column = column_index(letters)
        if not fixed_column:
            column = (column + shift[1]) % MAX_COLUMNS
    return row, column


def _table_area(table: ExcelTable, specifier: str, formula: Formula) -> tuple[str, Merge]:
    """The part of a table that `[Cost]` or `[[#This Row],[S]:[D]]` names; else all of it."""
    items = re.findall(rf"\[({_IN_BRACKETS}*+)\]", specifier)
    named = [re.sub("'(.)", r"\1", item).casefold() for item in items]
    area = table.area
    columns = [area.left + table.headers.index(name) for name in named if name in table.headers]
    if columns:
        area = area._replace(left=min(columns), right=max(columns))
    if "#this row" in named:
        area = area._replace(top=formula.area.top, bottom=formula.area.bottom)
    return table.sheet, area
