"""A copy of a user's table with some cells changed, as a workbook or as CSV."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bbnrel.errors import InputError, Place
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid, Merge, cell_text, filled

HIGHLIGHT = "FFF2A8"
MAX_LINES = 1_048_576
MAX_COLUMNS = 16_384
_LONGEST_TEXT = 32_767


class Edit(NamedTuple):
    """A cell's new value. A `result` leaves a formula in place, as its stored value."""

    value: str | float
    marked: bool = False
    result: bool = False


class NewColumn(NamedTuple):
    """An added column, which takes the look of the column `like`."""

    like: int
    width: float


class DropDown(NamedTuple):
    """Choices to offer in a column, from one line to another."""

    title: str
    choices: tuple[str, ...]
    column: int
    first_line: int
    last_line: int


@dataclass
class SheetEdits:
    """What changes in one sheet. `cells` are keyed by line (from 1), then column (from 0)."""

    cells: dict[int, dict[int, Edit]] = field(default_factory=dict)
    columns: dict[int, NewColumn] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    drop_downs: list[DropDown] = field(default_factory=list)

    def put(self, line: int, column: int, edit: Edit) -> None:
        self.cells.setdefault(line, {})[column] = edit


def keeps_layout(book: Book) -> bool:
    """Whether a workbook copy has the source's formats and formulas, and not just its values."""
    from bbnrel.tables.editing.package import is_package

    return book.source is not None and is_package(book.source.data)


def copy_as_workbook(book: Book, edits: Mapping[str, SheetEdits], *, macros: bool = False) -> bytes:
    """Edit an xlsx or xlsm as it is, and any other source as a workbook of its values."""
    from bbnrel.tables.editing.package import edit_package

    for sheet, changed in edits.items():
        if max(changed.columns, default=0) >= MAX_COLUMNS:
            problem = "The sheet has no room for more columns"
            raise InputError(problem, Place(book.name, sheet), "Delete the stray cells far right")
    if book.source and keeps_layout(book):
        return edit_package(book.source.data, edits, book.name, macros=macros)
    data, names = _plain_workbook(book)
    renamed = {names[sheet]: changed for sheet, changed in edits.items()}
    return edit_package(data, renamed, book.name, macros=macros)


def copy_as_csv(book: Book, edits: Mapping[str, SheetEdits]) -> bytes:
    """Write the one edited sheet, with the separator that it had."""
    if len(edits) != 1:
        problem = "A CSV file holds one sheet, and this worksheet has several"
        raise InputError(problem, Place(book.name), "Write an xlsx, or choose one with --sheet")
    ((sheet, changed),) = edits.items()
    grids = [grid for grid in book.grids if grid.sheet == sheet]
    separator = grids[0].separator if grids[0].separator in (";", "\t") else ","
    rows = _lines(grids)
    for grid in grids:
        # What a merged cell meant must be spelt out where there is no merging.
        for top, left, bottom, _ in grid.merges:
            for row in rows[top + grid.first_line : bottom + grid.first_line]:
                if left < len(row) and left not in filled(row) and top < len(grid.rows):
                    row[left] = grid.cell(top, left)
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    for line, row in enumerate(rows, 1):
        cells = changed.cells.get(line, {})
        if cells or (changed.columns and filled(row)):
            row += [""] * (max([*cells, *changed.columns]) + 1 - len(row))
        for column, edit in cells.items():
            row[column] = edit.value
        writer.writerow(_csv_text(cell, separator) for cell in row)
    # Without the byte-order mark Excel reads the file in the local code page.
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def _csv_text(cell: Cell, separator: str) -> str:
    if not isinstance(cell, str):
        text = cell_text(cell)
        return text.replace(".", ",") if separator == ";" and isinstance(cell, float) else text
    # A spreadsheet would run such text as a formula; a space in front reads back as the same text.
    runs = len(cell) > 1 and cell[0] in "=+-@" and not re.fullmatch(r"[-+][\d.,]+", cell)
    return f" {cell}" if runs else cell


def _lines(grids: Sequence[Grid]) -> list[list[Cell]]:
    """The rows of one sheet, or of a document's tables, each at its own line."""
    rows: list[list[Cell]] = []
    for grid in grids:
        rows += [[] for _ in range(grid.first_line - 1 - len(rows))]
        rows += map(list, grid.rows)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _plain_workbook(book: Book) -> tuple[bytes, dict[str, str]]:
    """The source's values and merged cells, and the name that each sheet has there."""
    import xlsxwriter

    stream = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd", "remove_timezone": True}
    workbook = xlsxwriter.Workbook(stream, options)
    style = workbook.add_format({"text_wrap": True, "valign": "top"})
    names: dict[str, str] = {}
    for name in dict.fromkeys(grid.sheet for grid in book.grids):
        grids = [grid for grid in book.grids if grid.sheet == name]
        rows = _lines(grids)
        if len(rows) > MAX_LINES:
            problem = f"A workbook holds at most {MAX_LINES:,} lines to a sheet"
            raise InputError(problem, Place(book.name, name), "Write a CSV file")
        fit = re.sub(r"[\[\]:*?/\\]", " ", name)[:31].strip("' ") or "FMEA"
        taken = fit.casefold() in map(str.casefold, names.values())
        names[name] = f"{fit[:25]} {len(names) + 1}" if taken else fit
        sheet = workbook.add_worksheet(names[name])
        if grids[0].hidden and len(names) > 1:
            sheet.hide()
        _write_values(sheet, grids, rows, style)
    workbook.close()
    return stream.getvalue(), names


def _write_values(sheet: Any, grids: Sequence[Grid], rows: list[list[Cell]], style: Any) -> None:
    for grid in grids:
        for top, left, bottom, right in grid.merges:
            # Filling the range, as merge_range does, could take for ever on a huge one.
            above = grid.first_line - 1
            sheet.merge.append([top + above, left, bottom + above, right])
    widths = _widths(rows)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width, style)
    for line, row in enumerate(rows):
        if sheet.merge:
            # Beside merged cells a line does not grow to fit its texts.
            needs = (len(cell_text(c)) / width for c, width in zip(row, widths, strict=False))
            sheet.set_row(line, 15 * min(int(max(needs, default=0) * 1.1) + 1, 8))
        for column in filled(row):
            cell = _typed(row[column], grids[0].separator)
            if isinstance(cell, str):
                sheet.write_string(line, column, cell[:_LONGEST_TEXT], style)
            elif isinstance(cell, float):
                sheet.write_number(line, column, cell, style)
            else:
                sheet.write_datetime(line, column, cell)


def _typed(cell: Cell, separator: str) -> Cell:
    """Make a text file's number a number, where that changes neither its look nor its meaning."""
    if isinstance(cell, float) and not math.isfinite(cell):
        return str(cell)
    if isinstance(cell, str) and separator:
        mark = "," if separator == ";" else r"\."
        if re.fullmatch(rf"-?(0|[1-9][0-9]{{0,9}})({mark}([0-9]?|[0-9]{{3,4}})[1-9])?", cell):
            return float(cell.replace(",", "."))
    return cell


def _widths(rows: Sequence[Sequence[Cell]]) -> list[float]:
    """Columns wide enough for most texts in two lines, and for their longest word."""
    texts: dict[int, list[str]] = {}
    for row in rows[:200]:
        for column in filled(row):
            texts.setdefault(column, []).append(cell_text(row[column]))
    widths = [4.0] * (max(texts, default=-1) + 1)
    for column, found in texts.items():
        usual = sorted(map(len, found))[len(found) * 3 // 4]
        word = max(len(word) for text in found for word in text.split() or [""])
        widths[column] = min(max(usual * 0.7, min(word, 16) + 2, 6), 45)
    return widths
