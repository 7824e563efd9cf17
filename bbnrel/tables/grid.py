"""Cells as they stand in a file, before anything is known of headers."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from bbnrel.errors import InputError, Place

# An empty cell is "".
Cell = str | float | date | time | timedelta

MAX_CELLS = 30_000_000
# Progress is told once in so many lines.
PROGRESS_LINES = 2000
# How the two kinds of workbook file begin.
ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Merge(NamedTuple):
    """A merged range, by the indices of its first and last row and column."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    """A sheet, a delimited file, or one table of a document. Rows may differ in length.

    `separator` is set for delimited text and Markdown, where a line can have too many fields.
    `unsaved` holds the formulas that have no stored value, by row and column. `title` is the
    heading above a document's table. `from_1904` says that the workbook counts days from that year.
    `money_formats` holds what a cell's format writes beside it, in a workbook with several
    currencies or with thousands such as "k€". `lacks_percent_formats` if no cell shows 0.9 as 90%.
    `prose` holds the numbered lines of a document that may be a legend, on its first grid.
    """

    file: str
    sheet: str
    rows: list[list[Cell]]
    first_line: int = 1
    merges: Sequence[Merge] = ()
    separator: str = ""
    hidden: bool = False
    unsaved: Mapping[tuple[int, int], str] = field(default_factory=dict)
    title: str = ""
    from_1904: bool = False
    money_formats: Mapping[tuple[int, int], str] = field(default_factory=dict)
    lacks_percent_formats: bool = False
    prose: Sequence[tuple[int, str]] = ()

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        if row is None:
            return Place(self.file, self.sheet, None, column)
        return Place(self.file, self.sheet, row + self.first_line, column)

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows[row]
        if column < len(cells):
            return cells[column]
        return ""


def column_index(letters: str) -> int:
    """Number a column from its letters: A is 0, AA is 26."""
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and (not cell or cell.isspace())


def filled(cells: Sequence[Cell]) -> list[int]:
    """The columns of a row that hold something."""
    return [column for column, cell in enumerate(cells) if cell != "" and not is_blank(cell)]


def cell_text(cell: Cell | None) -> str:
    """Write a cell as a spreadsheet shows it: the number 7.0 is "7"."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime) and cell.time() == time() and cell.tzinfo is None:
        return str(cell.date())
    if cell is None:
        return ""
    return str(cell)


def check_cells(count: int, place: Place) -> None:
    """Refuse a file whose tables span more than `MAX_CELLS`."""
    if count > MAX_CELLS:
        raise InputError(
            f"The tables span more than the limit of {MAX_CELLS:,} cells",
            place,
            "Delete stray cells far below or right of the table, or split the file",
        )


@contextmanager
def building_rows() -> Iterator[None]:
    """Pause the cycle collector, which would walk every row so far again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
