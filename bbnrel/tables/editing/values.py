"""Copies that hold a source's values alone: a CSV file, or a new workbook."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import count
from typing import Any

from bbnrel.errors import InputError, InputWarning, OutputWarning, Place, gather, quote
from bbnrel.files.characters import not_markup, without_controls
from bbnrel.options import option
from bbnrel.tables.editing.areas import MAX_LINES
from bbnrel.tables.editing.edits import Copy, SheetEdits
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid, cell_text, filled

LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
# Excel keeps this name for its list of tracked changes.
_RESERVED_NAME = "history"


def copy_as_csv(book: Book, edits: Mapping[str, SheetEdits]) -> Copy:
    """Write the one edited sheet, with the separator that it had."""
    if len(edits) != 1:
        problem = "A CSV file holds one sheet, and this worksheet has several"
        mend = f"Write an xlsx, or choose one with {option('sheet')}"
        raise InputError(problem, Place(book.name), mend)
    ((sheet, changed),) = edits.items()
    grids = [grid for grid in book.grids if grid.sheet == sheet]
    separator = grids[0].separator
    if separator not in (";", "\t"):
        separator = ","
    rows = _lines(grids)
    _fill_merged(rows, grids)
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
    return Copy(stream.getvalue().encode("utf-8-sig", errors="replace"))


def _fill_merged(rows: list[list[Cell]], grids: Sequence[Grid]) -> None:
    """What a merged cell meant must be spelt out where there is no merging."""
    for grid in grids:
        for top, left, bottom, _ in grid.merges:
            for row in rows[top + grid.first_line : bottom + grid.first_line]:
                if left < len(row) and left not in filled(row) and top < len(grid.rows):
                    row[left] = grid.cell(top, left)


def _csv_text(cell: Cell, separator: str) -> str:
    if isinstance(cell, float) and separator == ";":
        return cell_text(cell).replace(".", ",")
    if not isinstance(cell, str):
        return cell_text(cell)
    text = without_controls(cell)
    looks_like_formula = len(text) > 1 and text.lstrip("\t\r").startswith(("=", "+", "-", "@"))
    if looks_like_formula and not re.fullmatch(r"[-+][\d.,]+", text):
        # A spreadsheet would run it. With a space in front it reads back as the same text.
        return f" {text}"
    return text


def _lines(grids: Sequence[Grid]) -> list[list[Cell]]:
    """The rows of one sheet, or of a document's tables, each at its own line."""
    rows: list[list[Cell]] = []
    for grid in grids:
        rows += [[] for _ in range(grid.first_line - 1 - len(rows))]
        rows += map(list, grid.rows)
    while rows and not rows[-1]:
        rows.pop()
    return rows


class ValuesWorkbook:
    """A workbook of a source's values and merged cells. `names` are its sheets' names there."""

    def __init__(self, book: Book) -> None:
        import xlsxwriter

        self.names = _sheet_names([grid.sheet for grid in book.grids])
        self._file = book.name
        self._cut: list[Place] = []
        self._date_styles: dict[str, Any] = {}
        stream = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(stream, {"in_memory": True, "remove_timezone": True})
        self._style = self._workbook.add_format({"text_wrap": True, "valign": "top"})
        for name in self.names:
            self._add_sheet(name, [grid for grid in book.grids if grid.sheet == name])
        self._workbook.close()
        self.content = stream.getvalue()

    @property
    def warnings(self) -> list[InputWarning]:
        problem = f"A workbook's cell holds {LONGEST_TEXT:,} characters, so the copy cuts this text"
        warnings = gather(problem, self._cut, "Write a CSV file to keep all of it")
        for old, new in self.names.items():
            if old and old != new:
                problem = f"Excel does not allow this sheet's name, so the copy has {quote(new)}"
                warnings.append(OutputWarning(problem, Place(self._file, old)))
        return warnings

    def _add_sheet(self, name: str, grids: Sequence[Grid]) -> None:
        rows = _lines(grids)
        if len(rows) > MAX_LINES:
            problem = f"A workbook holds at most {MAX_LINES:,} lines to a sheet"
            raise InputError(problem, Place(self._file, name), "Write a CSV file")
        sheet = self._workbook.add_worksheet(self.names[name])
        if grids[0].hidden and sheet.index > 0:
            sheet.hide()
        for grid in grids:
            above = grid.first_line - 1
            for top, left, bottom, right in grid.merges:
                # Filling the range, as merge_range does, could take for ever on a huge one.
                sheet.merge.append([top + above, left, bottom + above, right])
        widths = _widths(rows)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width, self._style)
        for index, row in enumerate(rows):
            if sheet.merge:
                # Beside merged cells a line does not grow to fit its texts.
                sheet.set_row(index, _height(row, widths))
            for column in filled(row):
                cell = _typed(row[column], grids[0].separator)
                if isinstance(cell, str) and _is_too_long(cell):
                    self._cut.append(Place(self._file, name, index + 1, column))
                    cell = _cut_short(cell)
                self._write(sheet, index, column, cell)

    def _write(self, sheet: Any, row: int, column: int, cell: Cell) -> None:
        if isinstance(cell, str):
            sheet.write_string(row, column, not_markup(cell), self._style)
        elif isinstance(cell, float):
            sheet.write_number(row, column, cell, self._style)
        else:
            pattern = _date_format(cell)
            if pattern not in self._date_styles:
                look = {"num_format": pattern, "valign": "top"}
                self._date_styles[pattern] = self._workbook.add_format(look)
            sheet.write_datetime(row, column, cell, self._date_styles[pattern])


def _is_too_long(text: str) -> bool:
    """Excel counts a character such as an emoji twice."""
    if 2 * len(text) <= LONGEST_TEXT:
        return False
    return len(text.encode("utf-16-le", "replace")) > 2 * LONGEST_TEXT


def _cut_short(text: str) -> str:
    units = text.encode("utf-16-le", "replace")
    return units[: 2 * LONGEST_TEXT].decode("utf-16-le", "ignore")


def _sheet_names(given: Sequence[str]) -> dict[str, str]:
    """For each sheet a name that Excel allows, and that no other has."""
    taken = {_RESERVED_NAME}
    names = {}
    for name in dict.fromkeys(given):
        plain = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", name)[:_LONGEST_NAME].strip("'")
        if not plain.strip():
            plain = "FMEA"
        allowed, numbers = plain, count(2)
        while allowed.casefold() in taken:
            allowed = f"{plain[: _LONGEST_NAME - 6]} {next(numbers)}"
        taken.add(allowed.casefold())
        names[name] = allowed
    return names


def _date_format(cell: date | time | timedelta) -> str:
    if isinstance(cell, timedelta):
        return "[h]:mm:ss"
    if not isinstance(cell, datetime | time):
        return "yyyy-mm-dd"
    clock = "hh:mm"
    if cell.second:
        clock = "hh:mm:ss"
    if isinstance(cell, time):
        return clock
    if cell.time() == time():
        return "yyyy-mm-dd"
    return f"yyyy-mm-dd {clock}"


def _typed(cell: Cell, separator: str) -> Cell:
    """Make a text file's number a number, where that changes neither its look nor its meaning."""
    if isinstance(cell, float) and not math.isfinite(cell):
        return str(cell)
    if isinstance(cell, date) and cell.year < 1900:
        # Excel's calendar starts then.
        return cell_text(cell)
    if isinstance(cell, str) and separator:
        mark = r"\."
        if separator == ";":
            mark = ","
        if re.fullmatch(rf"-?(0|[1-9][0-9]{{0,9}})({mark}([0-9]?|[0-9]{{3,4}})[1-9])?", cell):
            return float(cell.replace(",", "."))
    return cell


def _height(row: Sequence[Cell], widths: Sequence[float]) -> float:
    lines = (len(cell_text(cell)) / width for cell, width in zip(row, widths, strict=False))
    return 15 * min(int(max(lines, default=0) * 1.1) + 1, 8)


def _widths(rows: Sequence[Sequence[Cell]]) -> list[float]:
    """Columns wide enough for most texts in two lines, for their longest word, and for dates."""
    cells: dict[int, list[Cell]] = {}
    for row in rows[:200]:
        for column in filled(row):
            cells.setdefault(column, []).append(row[column])
    widths = [4.0] * (max(cells, default=-1) + 1)
    for column, found in cells.items():
        texts = [cell_text(cell) for cell in found]
        usual = sorted(map(len, texts))[len(texts) * 3 // 4]
        word = max(len(word) for text in texts for word in text.split() or [""])
        dates = [len(cell_text(cell)) + 2 for cell in found if isinstance(cell, date)]
        widths[column] = min(max(usual * 0.7, min(word, 16) + 2, 6, *dates), 45)
    return widths
