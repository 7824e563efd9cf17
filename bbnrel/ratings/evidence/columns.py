"""A worksheet's columns of evidence, read as words, numbers or shares."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bbnrel.errors import InputError, Place, quote
from bbnrel.fmea.worksheet import Layout, Row
from bbnrel.ratings.vocabulary import vocabulary
from bbnrel.tables.grid import Cell, Grid, cell_text
from bbnrel.tables.headers.texts import columns_named, find_column
from bbnrel.tables.values.amounts import AmountColumn
from bbnrel.tables.values.calendar import HOUR
from bbnrel.tables.values.durations import header_unit
from bbnrel.tables.values.numbers import has_share_sign, read_numbers
from bbnrel.tables.values.units import header_share

_PER = {"fraction": 1.0, "percent": 100.0, "ppm": 1e6}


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

    def amounts(self, header: str) -> AmountColumn:
        column = self.column(header)
        return AmountColumn(
            [None if is_blank(cell_text(cell)) else cell for cell in self._cells(header)],
            self.layout.headers[column],
            self.grid,
            self.header_place()._replace(column=column),
            lambda at: self.place(self.rows[at], header),
        )

    def numbers(self, header: str) -> list[float | None]:
        column = self.amounts(header)
        return read_numbers(column.cells, self.grid, column.place)

    def money(self, header: str) -> list[float | None]:
        return self.amounts(header).money()

    def counts(self, header: str) -> list[float | None]:
        return self.amounts(header).counts()

    def hours(self, header: str) -> list[float | None]:
        """In hours, though the header may name minutes or days."""
        hours = (header_unit(self.amounts(header).header) or HOUR) / HOUR
        return [value and value * hours for value in self.numbers(header)]

    def shares(self, header: str, unit: str | None) -> list[float | None]:
        """Fractions of 1. A cell's own % or ppm goes before `unit`, and that before the header."""
        typed = self.layout.headers[self.column(header)]
        whole = header_share(typed)
        in_percent = unit is None and whole == 100
        if unit is not None:
            whole = _PER[unit]
        shares: list[float | None] = []
        for row, text, value in zip(
            self.rows, self.texts(header), self.numbers(header), strict=True
        ):
            if value and not has_share_sign(text):
                # A workbook stores 0.5% as 0.005, so a header's % sign settles nothing.
                if in_percent or (whole is None and value > 1):
                    raise InputError(
                        f"{quote(text)} under {quote(typed)} has no unit: it may be a fraction, "
                        "per cent or ppm",
                        self.place(row, header),
                        "Add unit: percent, fraction or ppm to the table; a cell formatted as per "
                        "cent holds a fraction",
                    )
                value /= whole or 1
            if value is not None and not 0 <= value <= 1:
                problem = f"{quote(text)} is not a share from 0 to 100%"
                raise InputError(problem, self.place(row, header), "Mend it, or the table's unit")
            shares.append(value)
        return shares
