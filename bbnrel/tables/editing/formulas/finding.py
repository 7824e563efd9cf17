"""Finding the formulas in the XML of a sheet."""

from __future__ import annotations

from html import unescape
from typing import NamedTuple

from bbnrel.tables.editing.areas import MAX_LINES, cell_count, cells_in, read_area
from bbnrel.tables.editing.cells import ADDRESS, column_number, give_addresses
from bbnrel.tables.editing.markup import XmlPart, attribute
from bbnrel.tables.grid import Merge

# A sheet's name, a line (from 1) and a column (from 0).
Address = tuple[str, int, int]


class Formula(NamedTuple):
    """A formula, and the cells that it fills: several, if it is an array formula.

    A shared formula has the text of the first cell that shares it, and `shift` says how many
    lines and columns it stands from that cell.
    """

    sheet: str
    area: Merge
    text: str
    shift: tuple[int, int] = (0, 0)

    @property
    def cells(self) -> list[Address]:
        return [(self.sheet, line, column) for line, column in cells_in(self.area)]

    @property
    def first_cell(self) -> Address:
        return self.sheet, self.area.top + 1, self.area.left


def find_formulas(name: str, sheet: XmlPart) -> dict[Address, Formula]:
    """The formula of each cell that one fills."""
    found = _formula_elements(sheet)
    if found is None:
        give_addresses(sheet)
        found = _formula_elements(sheet) or []
    formulas: dict[Address, Formula] = {}
    shared: dict[str, tuple[str, int, int]] = {}
    # Arrays cannot fill more cells than the file holds, unless it is damaged.
    room = max(len(sheet.text), 2 * MAX_LINES)
    for line, column, element, text in found:
        formula = Formula(name, Merge(line - 1, column, line - 1, column), text)
        kind = ""
        if not element.startswith("<f>"):
            kind = attribute(element, "t")
        if kind == "shared":
            group = attribute(element, "si")
            text, first_line, first_column = shared.setdefault(group, (text, line, column))
            formula = Formula(name, formula.area, text, (line - first_line, column - first_column))
        elif kind in ("array", "dataTable") and attribute(element, "ref"):
            formula = formula._replace(area=read_area(attribute(element, "ref")))
            room -= cell_count(formula.area)
            if room < 0:
                raise ValueError("array formulas larger than the sheet")
            formulas.update(dict.fromkeys(formula.cells, formula))
        formulas[name, line, column] = formula
    return formulas


def _formula_elements(sheet: XmlPart) -> list[tuple[int, int, str, str]] | None:
    """The line, column, element and text of each formula; None if a cell has no address."""
    text, cell_start = sheet.text, f"<{sheet.prefix}c"
    found = []
    searched = 0
    for element in sheet.pattern("f").finditer(text):
        # A formula is the first thing in its cell.
        start = text.rfind(cell_start, searched, element.start())
        searched = element.end()
        if start < 0:
            continue
        address = ADDRESS.match(text, start)
        if not address:
            return None
        line, column = int(address[2]), column_number(address[1])
        found.append((line, column, element[0], unescape(element[1] or "")))
    return found
