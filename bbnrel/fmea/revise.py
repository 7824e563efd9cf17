"""The one way to write a copy of a user's worksheet, with cells changed and columns added."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from types import MappingProxyType
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, OutputWarning, Place, quote
from bbnrel.fmea.flattening import flattened
from bbnrel.fmea.worksheet import Layout, Ratings, Row, Worksheet
from bbnrel.tables.editing.edits import Copy, DropDown, Edit, NewColumn, SheetEdits
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid, Merge, cell_text, filled, is_blank
from bbnrel.tables.headers.texts import key

SUFFIXES = (".xlsx", ".xlsm", ".csv")
# An analysis works these out itself, so their formulas stay and need no stored value.
_RESULTS = ("rpn", "revised_rpn")


class Unmarked(NamedTuple):
    """A value to write without a highlight."""

    value: str | float


class Added(NamedTuple):
    """The column to append where a sheet has none for a field. `choices` make a drop-down."""

    header: str
    choices: tuple[str, ...] = ()
    width: float = 14


Changes = Mapping[str, Mapping[str, str | float | date | Unmarked]]


def make_copy(
    worksheet: Worksheet,
    suffix: str,
    changes: Changes,
    added: Mapping[str, str | Added] = MappingProxyType({}),
    *,
    keep_formulas: bool = False,
    tables_only: bool = False,
) -> Copy:
    """Copy the file with `changes`, which map a row's id to new values by field.

    Changed cells are highlighted. A new rating brings the sheet's own RPN up to date, and rows
    that shared the old one, in a merged or "as above" cell, keep it. A value replaces a formula,
    with a warning, unless `keep_formulas` is set. With `tables_only`, the copy of a document leaves
    out its other tables, which on one sheet would pass for more rows.

    Raises
    ------
    InputError
        The copy cannot be of this kind, a field has no column and none is added, or a change
        falls inside an array formula.
    """
    from bbnrel.tables.editing.copy import Copier

    if suffix not in SUFFIXES:
        problem = f"A worksheet cannot be copied as {quote(suffix)}"
        raise InputError(problem, mend=f"End the name in one of {', '.join(SUFFIXES)}")
    book = _book(worksheet)
    if tables_only and not book.grids[0].sheet:
        own = {id(grid): grid for _, grid, _ in tables_of(worksheet)}
        book = replace(book, grids=tuple(own.values()))
    book = flattened(worksheet, book)
    tables = list(tables_of(replace(worksheet, _book=book)))
    copier = Copier(book, suffix)
    # New columns stand right of everything, where they move no cell that a formula reads.
    last_used: dict[str, int] = {}
    for layout, grid, rows in tables:
        sheet = layout.sheet
        formulas = copier.last_formula_column(sheet, layout.header_lines[0], _line(rows[-1]))
        last_used[sheet] = max(last_used.get(sheet, 0), formulas, _last_column(layout, grid, rows))
    edits = {sheet: SheetEdits(keeps_formulas=keep_formulas) for sheet in last_used}
    for layout, grid, rows in tables:
        editor = _TableEditor(layout, grid, rows, edits[layout.sheet])
        editor.add_columns(added, last_used[layout.sheet] + 1)
        editor.change(changes)
    copy = copier.copy(edits)
    return Copy(copy.content, (*_format_warnings(worksheet), *copy.warnings))


def _format_warnings(worksheet: Worksheet) -> list[InputWarning]:
    """Only an xlsx is edited in place, and another kind of workbook loses its look."""
    from bbnrel.tables.editing.copy import keeps_layout

    book = _book(worksheet)
    if keeps_layout(book) or not book.grids[0].sheet:
        return []
    problem = "The copy has this file's values and merged cells, but not its formats or formulas"
    return [OutputWarning(problem, Place(book.name), "Save it as xlsx first to keep them")]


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
        rows = members.get(id(layout))
        if rows:
            grids = (grid for grid in reversed(book.grids) if grid.sheet == layout.sheet)
            yield layout, next(grid for grid in grids if grid.first_line <= _line(rows[0])), rows


def _line(row: Row) -> int:
    return row.place.line or 0


def _last_column(layout: Layout, grid: Grid, rows: Sequence[Row]) -> int:
    """The last column that holds anything in the lines of a table."""
    top = max(layout.header_lines[0] - grid.first_line, 0)
    bottom = _line(rows[-1]) - grid.first_line
    used = [max(filled(cells), default=0) for cells in grid.rows[top : bottom + 1]]
    used += [column for row, column in grid.unsaved if top <= row <= bottom]
    used += [merge.right for merge in grid.merges if merge.bottom >= top and merge.top <= bottom]
    return max([*used, *layout.columns.values()])


def _edit(name: str, new: str | float | date | Unmarked) -> Edit:
    if isinstance(new, date):
        return Edit(new.isoformat(), marked=True, is_date=True)
    if isinstance(new, Unmarked):
        return Edit(new.value, result=name in _RESULTS)
    return Edit(new, marked=True, result=name in _RESULTS)


def _rpn(row: Row, edits: Mapping[str, Edit]) -> str | float:
    """The product of a row's ratings after the edits, or a blank if one is missing."""
    rpn = 1.0
    for name, rating in row.ratings._asdict().items():
        if name in edits:
            rating = edits[name].value
        if isinstance(rating, str):
            return ""
        if rating is not None:
            rpn *= rating
    if not math.isfinite(rpn):
        return ""
    return round(rpn, 6)


class _Sharing(NamedTuple):
    """A row, and the value that it has now in a cell that other rows may share."""

    row: Row
    value: str | float


class _TableEditor:
    """Turns the changes to one FMEA table into edits of its sheet."""

    def __init__(self, layout: Layout, grid: Grid, rows: list[Row], edits: SheetEdits) -> None:
        self.layout = layout
        self.grid = grid
        self.rows = rows
        self.edits = edits
        self.columns = dict(layout.columns)
        top, bottom = _line(rows[0]) - 1, _line(rows[-1]) - 1
        for name, column in layout.columns.items():
            if name not in _RESULTS:
                edits.inputs.append(Merge(top, column, bottom, column))

    def cell(self, row: Row, column: int) -> Cell:
        return self.grid.cell(_line(row) - self.grid.first_line, column)

    def add_columns(self, added: Mapping[str, str | Added], free: int) -> None:
        headed = {key(text): column for column, text in enumerate(self.layout.headers)}
        for name, new in added.items():
            if isinstance(new, str):
                new = Added(new)
            column = self.layout.columns.get(name, headed.get(key(new.header)))
            if column is None:
                column = free
                free += 1
                self.add_column(new, column)
            self.columns[name] = column
            if new.choices:
                lines = self.layout.header_lines[-1] + 1, _line(self.rows[-1])
                self.edits.drop_downs.append(DropDown(new.header, new.choices, column, *lines))

    def add_column(self, new: Added, column: int) -> None:
        own = self.layout.columns
        like = next(own[name] for name in ("cause", "mode", *own) if name in own)
        lines, first = self.layout.header_lines, self.grid.first_line
        # The header stands where that of the column it looks like does.
        headed_lines = (n for n in lines if n >= first and self.grid.cell(n - first, like) != "")
        top, bottom = next(headed_lines, lines[0]), lines[-1]
        self.edits.columns[column] = NewColumn(like, new.width)
        # Blank cells too, so that they take the borders of the table.
        for line in (*range(top, bottom + 1), *map(_line, self.rows)):
            self.edits.put(line, column, Edit(""))
        self.edits.put(top, column, Edit(new.header))
        if bottom > top:
            self.edits.merges.append(Merge(top - 1, column, bottom - 1, column))
        for upper, lower in self.tall_rows(like):
            for line in range(upper, lower + 1):
                self.edits.put(line, column, Edit(""))
            self.edits.merges.append(Merge(upper - 1, column, lower - 1, column))

    def tall_rows(self, column: int) -> Iterator[tuple[int, int]]:
        """The first and last line of each row that has a merged cell of its own in this column."""
        lines = list(map(_line, self.rows))
        following = dict(
            zip(lines, [*lines[1:], len(self.grid.rows) + self.grid.first_line + 1], strict=True)
        )
        for merge in self.grid.merges:
            upper, lower = merge.top + self.grid.first_line, merge.bottom + self.grid.first_line
            if merge.left == column and upper < lower < following.get(upper, 0):
                yield upper, lower

    def change(self, changes: Changes) -> None:
        edits = {
            row.id: {name: _edit(name, new) for name, new in changes.get(row.id, {}).items()}
            for row in self.rows
        }
        parted: set[str] = set()
        for name in dict.fromkeys(name for own in edits.values() for name in own):
            parted.update(row.id for row in self.write(name, edits))
        if "rpn" in self.columns:
            for row in self.rows:
                self.update_rpn(row, edits[row.id], is_parted=row.id in parted)

    def update_rpn(self, row: Row, edits: Mapping[str, Edit], *, is_parted: bool) -> None:
        rerated = not edits.keys().isdisjoint(Ratings._fields)
        if not (rerated or is_parted):
            return
        column = self.columns["rpn"]
        edit = edits.get("rpn", Edit(_rpn(row, edits), marked=rerated))
        changed = not self.holds(row, column, edit.value)
        if is_parted:
            # A formula may still point to the cell that the row no longer shares.
            self.edits.put(_line(row), column, Edit(edit.value, edit.marked and changed))
        elif changed:
            # A formula that did not give the old product, such as a weighted one, is no product.
            certain = self.holds(row, column, _rpn(row, {}))
            self.edits.put(_line(row), column, edit._replace(result=True, certain=certain))

    def write(self, name: str, edits: Mapping[str, Mapping[str, Edit]]) -> list[Row]:
        """Edit one field, and give the rows that no longer have the rating above them."""
        if name not in self.columns:
            place = self.rows[0].place._replace(line=self.layout.header_lines[-1])
            raise InputError(f"The table has no column for {quote(name)}", place, "Add one")
        column = self.columns[name]
        new = {}
        for row in self.rows:
            edit = edits[row.id].get(name)
            if edit and not self.holds(row, column, edit.value):
                new[row.id] = edit
        ratings_there = [other for other in Ratings._fields if self.columns.get(other) == column]
        if new and len(ratings_there) > 1:
            problem = "The ratings share one cell, so none can be changed alone"
            place = self.rows[0].place._replace(column=column)
            raise InputError(problem, place, "Give each rating a column")
        if new and name in self.layout.recoded:
            problem = f"The {name} cannot be changed, as it is read as {self.layout.recoded[name]}"
            place = self.rows[0].place._replace(column=column)
            raise InputError(problem, place, "Give it as a plain rating, with 1 as the best")
        if column in self.edits.columns:
            # No rows share a cell of a column that is only now added.
            for row in self.rows:
                if row.id in new:
                    self.edits.put(_line(row), column, new[row.id])
            return []
        parted = []
        for run in self.runs(name):
            if not any(row.id in new for row, _ in run):
                continue
            written = [(row, new.get(row.id, Edit(old, result=True))) for row, old in run]
            for row, edit in written:
                self.edits.put(_line(row), column, edit)
            if name in Ratings._fields:
                _, first = written[0]
                parted += [row for row, edit in written if edit.value != first.value]
        return parted

    def holds(self, row: Row, column: int, value: str | float) -> bool:
        """Whether the cell says this already. A blank one may stand for the cell above."""
        text = cell_text(self.cell(row, column))
        if not isinstance(value, str):
            value = cell_text(float(value))
        return bool(text) and text == value

    def runs(self, name: str) -> list[list[_Sharing]]:
        """The rows, in runs that take this field from one cell."""
        column = self.columns[name]
        merged = {
            index + self.grid.first_line: merge
            for merge in self.grid.merges
            if merge.left <= column <= merge.right
            for index in range(merge.top, min(merge.bottom + 1, len(self.grid.rows)))
        }
        runs: list[list[_Sharing]] = []
        merge_above = None
        for row in self.rows:
            merge = merged.get(_line(row))
            value = self.cell(row, column)
            continues = False
            if merge:
                value = self.grid.cell(merge.top, merge.left)
                continues = merge == merge_above
            rating = None
            if name in Ratings._fields:
                rating = getattr(row.ratings, name)
            if rating is not None and not math.isnan(rating):
                continues = continues or is_blank(value)
                value = rating
            elif not isinstance(value, float):
                value = cell_text(value)
            if not (runs and continues):
                runs.append([])
            runs[-1].append(_Sharing(row, value))
            merge_above = merge
        return runs
