"""What is to change in a sheet, and the copy that comes of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from bbnrel.errors import InputWarning
from bbnrel.tables.grid import Merge

HIGHLIGHT = "FFF2A8"


class Edit(NamedTuple):
    """A cell's new value.

    A `result` leaves a formula in place, as its stored value. If it is not `certain` that the
    formula gives this result, the formula is left without a stored value. With `is_date` the value
    is a day in the form 2027-03-31, which a workbook gets as a date.
    """

    value: str | float
    marked: bool = False
    result: bool = False
    certain: bool = True
    is_date: bool = False


# By line (from 1), then column (from 0).
CellEdits = dict[int, dict[int, Edit]]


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
    """What changes in one sheet.

    With `keeps_formulas`, an edit that would replace a formula is left out. `inputs` are the
    areas that an analysis of the copy will read, where a formula needs its stored value.
    """

    cells: CellEdits = field(default_factory=dict)
    columns: dict[int, NewColumn] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    drop_downs: list[DropDown] = field(default_factory=list)
    inputs: list[Merge] = field(default_factory=list)
    keeps_formulas: bool = False

    def put(self, line: int, column: int, edit: Edit) -> None:
        self.cells.setdefault(line, {})[column] = edit


class Copy(NamedTuple):
    """A copy's content, and what could not be carried over into it."""

    content: bytes
    warnings: tuple[InputWarning, ...] = ()
