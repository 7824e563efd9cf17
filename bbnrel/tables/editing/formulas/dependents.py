"""The formulas that read some cells, directly or through other formulas."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from bbnrel.tables.editing.areas import MAX_LINES, cell_count, cells_in
from bbnrel.tables.editing.formulas.finding import Address, Formula
from bbnrel.tables.editing.formulas.references import References
from bbnrel.tables.grid import Merge

# An area of up to this many cells is indexed cell by cell.
_SMALL_AREA = 24
# Each pass looks at every larger area. After so many, all of them are taken to have changed.
_MOST_PASSES = 30
_IN_ONE_LINE = re.compile(r"\$?[A-Z]{1,3}(\d{1,7})(?:[-+*/]\$?[A-Z]{1,3}\1)*")


class Dependents:
    """An index from cells to their readers. `untraced` formulas may read any cell."""

    def __init__(self, formulas: Iterable[Formula], references: References) -> None:
        self.untraced: list[Formula] = []
        self._of_cell: dict[Address, list[Formula]] = {}
        self._of_area: dict[tuple[str, Merge], list[Formula]] = {}
        self._references = references
        # Most formulas are a row's own RPN. They are indexed only once that line is asked about.
        self._of_line: dict[tuple[str, int], list[Formula]] = {}
        for formula in formulas:
            if line := _only_line_read(formula):
                self._of_line.setdefault((formula.sheet, line), []).append(formula)
            else:
                self._index(formula)

    def _index(self, formula: Formula) -> None:
        areas, complete = self._references.precedents(formula)
        if not complete:
            self.untraced.append(formula)
        for sheet, area in areas:
            if cell_count(area) > _SMALL_AREA:
                self._of_area.setdefault((sheet, area), []).append(formula)
                continue
            for line, column in cells_in(area):
                self._of_cell.setdefault((sheet, line, column), []).append(formula)

    def _by_cell(self, cell: Address) -> Sequence[Formula]:
        for formula in self._of_line.pop(cell[:2], ()):
            self._index(formula)
        return self._of_cell.get(cell, ())

    def direct(self, cells: list[Address]) -> list[Formula]:
        """The formulas that name one of these cells."""
        by_cell = [formula for cell in cells for formula in self._by_cell(cell)]
        return by_cell + self._by_area(cells)

    def following(self, formulas: Iterable[Formula]) -> list[Formula]:
        """These formulas and all that depend on them, each after the one that led to it."""
        found: dict[Formula, None] = {}
        waiting = list(formulas)
        passes = 0
        while waiting:
            reached: list[Address] = []
            while waiting:
                formula = waiting.pop()
                if formula in found:
                    continue
                found[formula] = None
                for cell in formula.cells:
                    reached.append(cell)
                    waiting += self._by_cell(cell)
            passes += 1
            if passes == _MOST_PASSES:
                waiting = [formula for readers in self._of_area.values() for formula in readers]
            else:
                waiting = self._by_area(reached)
        return list(found)

    def _by_area(self, cells: list[Address]) -> list[Formula]:
        lines: dict[str, dict[int, list[int]]] = {}
        for sheet, line, column in sorted(cells):
            lines.setdefault(sheet, {}).setdefault(column, []).append(line)
        found = []
        for (sheet, area), readers in self._of_area.items():
            if _holds_any(area, lines.get(sheet, {})):
                found += readers
        return found


def _only_line_read(formula: Formula) -> int | None:
    """The line of a formula such as `C2*E2*F2`."""
    found = _IN_ONE_LINE.fullmatch(formula.text)
    if not found:
        return None
    return (int(found[1]) - 1 + formula.shift[0]) % MAX_LINES + 1


def _holds_any(area: Merge, lines_by_column: dict[int, list[int]]) -> bool:
    for column, lines in lines_by_column.items():
        if area.left <= column <= area.right:
            first = bisect_right(lines, area.top)
            if first < len(lines) and lines[first] <= area.bottom + 1:
                return True
    return False
