"""Rectangles of cells, and the names that a workbook gives them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product

from bbnrel.errors import column_letters
from bbnrel.tables.grid import Merge, column_index

MAX_LINES = 1_048_576
MAX_COLUMNS = 16_384


def read_area(name: str) -> Merge:
    """Read `B2:C3`, `B2`, `B:C` or `2:3`."""
    corners = re.findall(r"([A-Z]{0,3})(\d{0,7}):", f"{name.replace('$', '').upper()}:")
    (left, top), (right, bottom) = corners[0], corners[-1]
    last_column = MAX_COLUMNS - 1
    if right:
        last_column = column_index(right)
    last_line = int(bottom or MAX_LINES)
    return Merge(int(top or 1) - 1, column_index(left or "A"), last_line - 1, last_column)


def area_name(area: Merge) -> str:
    top, left, bottom, right = area
    return f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}"


def cell_count(area: Merge) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)


def cells_in(area: Merge) -> Iterator[tuple[int, int]]:
    """The line (from 1) and column (from 0) of each cell."""
    return product(range(area.top + 1, area.bottom + 2), range(area.left, area.right + 1))


def contains(area: Merge, line: int, column: int) -> bool:
    return area.top <= line - 1 <= area.bottom and area.left <= column <= area.right
