"""The one way to write a copy of a user's worksheet, with cells changed and columns added."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.fmea.worksheet import Layout, Ratings, Row, Worksheet
from bbnrel.tables.editing.copy import (
    DropDown,
    Edit,
    NewColumn,
    SheetEdits,
    copy_as_csv,
    copy_as_workbook,
    keeps_layout,
)
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid, Merge, cell_text, filled, is_blank
from bbnrel.tables.headers.texts import key

SUFFIXES = (".xlsx", ".xlsm", ".csv")


class Unmarked(NamedTuple):
    """A value to write without a highlight."""

    value: str | float


class Added(NamedTuple):
    """The column to append where a sheet has none for a field. `choices` make a drop-down."""

    header: str
    choices: tuple[str, ...] = ()
    width: float = 14


Changes = Mapping[str, Mapping[str, str | float | Unmarked]]


def revised_copy(
    worksheet: Worksheet,
    suffix: str,
    changes: Changes,
    added: Mapping[str, str | Added] = MappingProxyType({}),
) -> bytes:
    """Give the file's content with `changes`, which map a row's id to new values by field.

    Changed cells are highlighted. A new rating brings the sheet's own RPN up to date, and rows
    that shared the old one, in a merged or "as above" cell, keep it.

    Raises:
        InputError: the copy cannot be of this kind, or a field has no column and none is added.
    """
    if suffix not in SUFFIXES:
        problem = f"A worksheet cannot be copied as {quote(suffix)}"
        raise InputError(problem, mend=f"End the name in one of {', '.join(SUFFIXES)}")
    book = _book(worksheet)
    wanted = {name: Added(new) if isinstance(new, str) else new for name, new in added.items()}
    edits: dict[str, SheetEdits] = {}
    tables = list(tables_of(worksheet))
    free: dict[str, int] = {}
    for layout, grid, rows in tables:
        free[layout.sheet] = max(free.get(layout.sheet, 0), _first_free(layout, grid, rows))
    for layout, grid, rows in tables:
        table = _Table(layout, grid, rows, edits.setdefault(layout.sheet, SheetEdits()))
        table.add_columns(wanted, free[layout.sheet])
        table.change(changes)
    if suffix == ".csv":
        return copy_as_csv(book, edits)
    return copy_as_workbook(book, edits, macros=suffix == ".xlsm")


def copy_warnings(worksheet: Worksheet) -> list[InputWarning]:
    """What a copy of this worksheet cannot keep, for the commands that write one."""
    book = _book(worksheet)
    if keeps_layout(book) or not book.grids[0].sheet:
        return []
    problem = "The copy has this file's values and merged cells, but not its formats or formulas"
    return [InputWarning(problem, Place(book.name), "Save it as xlsx first to keep them")]


def _book(worksheet: Worksheet) -> Book:
    if worksheet._book is None:
        raise InputError("This worksheet was not read from a table, so it cannot be copied")
    return worksheet._book


def tables_of(worksheet: Worksheet) -> Iterator[tuple[Layout, Grid, list[Row]]]:
    """Each table that has rows: its layout, the cells that it stands in, and its rows."""
    book = _book(worksheet)
    members: dict[int, list[Row]] = {}
    for row in worksheet.rows:
        members.setdefault(id(worksheet.layout(row)), []).append(row)
    for layout in worksheet.layouts:
        if rows := members.get(id(layout)):
            grids = (grid for grid in reversed(book.grids) if grid.sheet == layout.sheet)
            yield layout, next(grid for grid in grids if grid.first_line <= _line(rows[0])), rows


def _line(row: Row) -> int:
    return row.place.line or 0


def _first_free(layout: Layout, grid: Grid, rows: Sequence[Row]) -> int:
    """The first column right of the table; putting new ones there moves no formula's cells."""
    top = max(layout.header_lines[0] - grid.first_line, 0)
    bottom = _line(rows[-1]) - grid.first_line
    used = [columns[-1] for cells in grid.rows[top : bottom + 1] if (columns := filled(cells))]
    used += [column for row, column in grid.unsaved if top <= row <= bottom]
    used += [merge.right for merge in grid.merges if merge.bottom >= top and merge.top <= bottom]
    return max([*used, *layout.columns.values()]) + 1


def _edit(name: str, new: str | float | Unmarked) -> Edit:
    marked, value = (False, new.value) if isinstance(new, Unmarked) else (True, new)
    return Edit(value, marked, result=name in ("rpn", "revised_rpn"))


def _rpn(row: Row, edits: Mapping[str, Edit]) -> str | float:
    """The product of a row's ratings after the edits, or a blank if one is missing."""
    new = {name: edits[name].value for name in Ratings._fields if name in edits}
    factors = [value for value in (row.ratings._asdict() | new).values() if value is not None]
    rpn = math.prod(math.nan if isinstance(value, str) else value for value in factors)
    return round(rpn, 6) if math.isfinite(rpn) else ""


class _Table:
    def __init__(self, layout: Layout, grid: Grid, rows: list[Row], edits: SheetEdits) -> None:
        self.layout = layout
        self.grid = grid
        self.rows = rows
        self.edits = edits
        self.columns = dict(layout.columns)

    def cell(self, row: Row, column: int) -> Cell:
        return self.grid.cell(_line(row) - self.grid.first_line, column)

    def add_columns(self, added: Mapping[str, Added], free: int) -> None:
        headed = {key(text): column for column, text in enumerate(self.layout.headers)}
        own = self.layout.columns
        like = next(own[name] for name in ("cause", "mode", *own) if name in own)
        lines, first = self.layout.header_lines, self.grid.first_line
        # The header stands where that of the column it looks like does.
        headed_lines = (n for n in lines if n >= first and self.grid.cell(n - first, like) != "")
        top, bottom = next(headed_lines, lines[0]), lines[-1]
        for name, (header, choices, width) in added.items():
            column = own.get(name, headed.get(key(header)))
            if column is None:
                column, free = free, free + 1
                self.edits.columns[column] = NewColumn(like, width)
                # Blank cells too, so that they take the borders of the table.
                for line in (*range(top, bottom + 1), *map(_line, self.rows)):
                    self.edits.put(line, column, Edit(header if line == top else ""))
                if bottom > top:
                    self.edits.merges.append(Merge(top - 1, column, bottom - 1, column))
            self.columns[name] = column
            if choices:
                drop_down = DropDown(header, choices, column, bottom + 1, _line(self.rows[-1]))
                self.edits.drop_downs.append(drop_down)

    def change(self, changes: Changes) -> None:
        edits = {
            row.id: {name: _edit(name, new) for name, new in changes.get(row.id, {}).items()}
            for row in self.rows
        }
        names = dict.fromkeys(name for own in edits.values() for name in own)
        parted = {row.id for name in names for row in self.write(name, edits)}
        if "rpn" not in self.columns:
            return
        for row in self.rows:
            own = edits[row.id]
            rerated = not own.keys().isdisjoint(Ratings._fields)
            edit = own.get("rpn", Edit(_rpn(row, own), rerated, result=True))
            changed = not self.holds(row, self.columns["rpn"], edit)
            # A formula may still point to the cell that the row no longer shares.
            if row.id in parted or (rerated and changed):
                edit = Edit(edit.value, edit.marked and changed, result=row.id not in parted)
                self.edits.put(_line(row), self.columns["rpn"], edit)

    def write(self, name: str, edits: Mapping[str, Mapping[str, Edit]]) -> list[Row]:
        """Edit one field, and give the rows that no longer have the rating above them."""
        if name not in self.columns:
            place = self.rows[0].place._replace(line=self.layout.header_lines[-1])
            raise InputError(f"The table has no column for {quote(name)}", place, "Add one")
        column = self.columns[name]
        new = {
            row.id: edit
            for row in self.rows
            if (edit := edits[row.id].get(name)) and not self.holds(row, column, edit)
        }
        if new and sum(self.columns.get(other) == column for other in Ratings._fields) > 1:
            problem = "The ratings share one cell, so none can be changed alone"
            place = self.rows[0].place._replace(column=column)
            raise InputError(problem, place, "Give each rating a column")
        parted = []
        for sharing in self.sharing(name):
            if any(row.id in new for row, _ in sharing):
                written = [(row, new.get(row.id, Edit(old, result=True))) for row, old in sharing]
                for row, edit in written:
                    self.edits.put(_line(row), column, edit)
                if name in Ratings._fields:
                    parted += [row for row, edit in written if edit.value != written[0][1].value]
        return parted

    def holds(self, row: Row, column: int, edit: Edit) -> bool:
        """Whether the cell says this already. A blank one may stand for the cell above."""
        text = cell_text(self.cell(row, column))
        new = edit.value if isinstance(edit.value, str) else cell_text(float(edit.value))
        return bool(text) and text == new

    def sharing(self, name: str) -> list[list[tuple[Row, str | float]]]:
        """The rows in runs that take this field from one cell, each with its present value."""
        column = self.columns[name]
        merged = {
            index + self.grid.first_line: merge
            for merge in self.grid.merges
            if merge.left <= column <= merge.right
            for index in range(merge.top, min(merge.bottom + 1, len(self.grid.rows)))
        }
        runs: list[list[tuple[Row, str | float]]] = []
        for row in self.rows:
            merge = merged.get(_line(row))
            old = self.grid.cell(merge.top, merge.left) if merge else self.cell(row, column)
            joined = (
                bool(runs) and merge is not None and merge == merged.get(_line(runs[-1][-1][0]))
            )
            rating = getattr(row.ratings, name) if name in Ratings._fields else None
            if rating is not None and not math.isnan(rating):
                old, joined = rating, joined or (bool(runs) and is_blank(old))
            if not joined:
                runs.append([])
            runs[-1].append((row, old if isinstance(old, float) else cell_text(old)))
        return runs
