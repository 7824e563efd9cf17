"""A worksheet's columns of evidence, read as words, numbers or shares."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bbnrel.errors import InputError, Place, quote
from bbnrel.fmea.worksheet import Layout, Row
from bbnrel.ratings.vocabulary import vocabulary
from bbnrel.tables.grid import Cell, Grid, cell_text
from bbnrel.tables.headers.texts import columns_named, find_column
from bbnrel.tables.values.numbers import read_numbers

_PER = {"fraction": 1.0, "percent": 100.0, "ppm": 1e6}
_OWN_UNIT = re.compile("(?:[%％‰]|ppm)$", re.IGNORECASE)


def is_blank(text: str) -> bool:
    return not text or text.casefold() in vocabulary("judgements")["blank"]


@dataclass(frozen=True)
class Evidence:
    """The cells of some rows that stand under one header."""

    grid: Grid
    layout: Layout
    rows: Sequence[Row]

    def only(self, rows: Sequence[Row]) -> Evidence:
        return replace(self, rows=rows)

    def has(self, header: str) -> bool:
        return bool(columns_named(header, self.layout.headers))

    def header_place(self) -> Place:
        return self.grid.place()._replace(line=self.layout.header_lines[-1])

    def column(self, header: str) -> int:
        return find_column(header, self.layout.headers, self.header_place())

    def place(self, row: Row, header: str) -> Place:
        return row.place._replace(column=self.column(header))

    def _cells(self, header: str) -> list[Cell]:
        grid, column = self.grid, self.column(header)
        merged = {
            index: grid.cell(merge.top, merge.left)
            for merge in grid.merges
            if merge.left <= column <= merge.right
            for index in range(merge.top, min(merge.bottom + 1, len(grid.rows)))
        }
        indices = ((row.place.line or 0) - grid.first_line for row in self.rows)
        return [merged.get(index, grid.cell(index, column)) for index in indices]

    def texts(self, header: str) -> list[str]:
        return list(map(cell_text, self._cells(header)))

    def numbers(self, header: str, *, whole: bool = False) -> list[float | None]:
        """With `whole`, for counts and money, 1,200 and 1.200 are both twelve hundred."""
        cells = [None if is_blank(cell_text(cell)) else cell for cell in self._cells(header)]
        return read_numbers(
            cells, self.grid, lambda at: self.place(self.rows[at], header), money=whole
        )

    def shares(self, header: str, unit: str | None) -> list[float | None]:
        """Fractions of 1. A cell's own % or ppm goes before `unit`, and that before the header."""
        typed = self.layout.headers[self.column(header)]
        unit = unit or ("ppm" if re.search(r"\b(?:d?ppm|dpmo)\b", typed.casefold()) else None)
        in_percent = re.search("%|per ?cent", typed.casefold())
        shares: list[float | None] = []
        for row, text, value in zip(
            self.rows, self.texts(header), self.numbers(header), strict=True
        ):
            if value and not _OWN_UNIT.search(text):
                # A workbook stores 0.5% as 0.005, so a header's % sign settles nothing.
                if unit is None and (in_percent or value > 1):
                    raise InputError(
                        f"{quote(text)} under {quote(typed)} has no unit: it may be a fraction, "
                        "per cent or ppm",
                        self.place(row, header),
                        "Add unit: percent, fraction or ppm to the table; a cell formatted as per "
                        "cent holds a fraction",
                    )
                value /= _PER[unit or "fraction"]
            if value is not None and not 0 <= value <= 1:
                problem = f"{quote(text)} is not a share from 0 to 100%"
                raise InputError(problem, self.place(row, header), "Mend it, or the table's unit")
            shares.append(value)
        return shares
