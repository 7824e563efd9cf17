"""A plain table: one header, and under it a record to a line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, Place, gather, listing, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.options import option
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.grid import Cell, Grid, cell_text, filled, is_blank
from bbnrel.tables.headers.fields import Field, Header, find_header, match_fields, table_fields
from bbnrel.tables.headers.texts import chosen_fields
from bbnrel.tables.values.amounts import AmountColumn
from bbnrel.tables.values.numbers import read_numbers

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Field", "InputTable", "Value", "read_table", "table_fields"]

Value = str | float | datetime | time | timedelta | None


@dataclass(frozen=True, repr=False)
class InputTable:
    """The records under a header. A column is asked for by its field or its index from 0.

    `columns` maps each field that was found to its index, and `indices` gives each record's
    row in `grid`. A field that was not found reads as a blank column.
    """

    grid: Grid
    header_row: int
    headers: tuple[str, ...]
    columns: Mapping[str, int]
    indices: Sequence[int]
    warnings: tuple[InputWarning, ...] = ()
    source: Source | None = None

    @property
    def name(self) -> str:
        return self.grid.file

    def __len__(self) -> int:
        return len(self.indices)

    def has(self, field: str) -> bool:
        return field in self.columns

    def header(self, field: str | int) -> str:
        """A column's header as typed, which may name a unit."""
        column = self._column(field)
        if column is None:
            return ""
        return self.headers[column]

    def cells(self, field: str | int) -> list[Value]:
        """A column's values: text is trimmed, and blank is None."""
        return list(map(_value, self._raw(field)))

    def texts(self, field: str | int) -> list[str]:
        """A column as trimmed text; blank is ""."""
        return list(map(cell_text, self._raw(field)))

    def numbers(self, field: str | int, *, money: bool = False) -> list[float | None]:
        """A column as numbers; blank is None. With `money`, as `amounts(field).money()`."""
        if money:
            return self.amounts(field).money()
        return read_numbers(self._raw(field), self.grid, lambda at: self.place(at, field))

    def amounts(self, field: str | int) -> AmountColumn:
        """A column of money or of counts, where 2.500 is thousands and a header may say "k€"."""
        return AmountColumn(
            self._raw(field),
            self.header(field),
            self.grid,
            self.place(None, field),
            lambda at: self.place(at, field),
        )

    def place(self, index: int | None = None, field: str | int | None = None) -> Place:
        """The place of a record or one of its cells; with no index, that of the header."""
        row = self.header_row
        if index is not None:
            row = self.indices[index]
        return self.grid.place(row, self._column(field))

    def _column(self, field: str | int | None) -> int | None:
        if isinstance(field, str):
            return self.columns.get(field)
        return field

    def _raw(self, field: str | int) -> list[Cell]:
        column = self._column(field)
        if column is None:
            return [""] * len(self)
        rows = map(self.grid.rows.__getitem__, self.indices)
        return [row[column] if column < len(row) else "" for row in rows]


def _value(cell: Cell) -> Value:
    if isinstance(cell, str):
        return cell.strip() or None
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    return cell


def read_table(
    source: FilePath | DataFrame | Book,
    fields: Mapping[str, Field] | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> InputTable:
    """Read the table that has these fields, from the sheet whose header fits them best.

    `columns` maps a field to a header or a column letter. Empty lines and repeated headers are
    passed over. Raises InputError if a required field is missing or there is no record.
    """
    fields = fields or {}
    chosen = chosen_fields(columns, fields)
    book = open_book(source, sheet=sheet, encoding=encoding)
    headers = [find_header(grid, fields, chosen) for grid in book.grids]
    header = max(headers, key=lambda found: (found.merit, not found.grid.hidden))
    table = table_under(header, fields, chosen)
    warnings = (*book.warnings, *_passed_over(header, headers), *table.warnings)
    return replace(table, warnings=warnings, source=book.source)


def table_under(
    header: Header, fields: Mapping[str, Field], chosen: Mapping[str, str]
) -> InputTable:
    """The table under one grid's header, for a reader that chooses among the sheets itself."""
    matched, warnings = match_fields(header, fields, chosen)
    _fill_merges(header)
    indices, left_out = _records(header)
    if not indices and not left_out:
        place = header.grid.place(header.row)
        raise InputError("The table has a header and no rows", place, "Fill it in")
    if not indices:
        raise InputError(left_out[0].problem, left_out[0].place, left_out[0].mend)
    _check_formulas(header, matched)
    return InputTable(
        header.grid, header.row, header.texts, matched, indices, (*warnings, *left_out)
    )


def _passed_over(header: Header, headers: list[Header]) -> list[InputWarning]:
    alike = [other.grid for other in headers if other is not header and other.merit == header.merit]
    if not alike:
        return []
    mend = "Keep one table to a file"
    if header.grid.sheet:
        mend = f"Choose with {option('sheet')}"
    names = list(map(_grid_name, alike))
    problem = f"Only this table is read, though others may fit too: {listing(names)}"
    return [InputWarning(problem, header.grid.place(header.row), mend)]


def _grid_name(grid: Grid) -> str:
    if grid.sheet:
        return quote(grid.sheet)
    return f"line {grid.first_line}"


def _fill_merges(header: Header) -> None:
    """Repeat a cell that is merged downwards in each line that has anything of its own."""
    rows = header.grid.rows
    for top, left, bottom, _ in header.grid.merges:
        if header.row < top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                if left < len(row) and filled(row):
                    row[left] = rows[top][left]


def _records(header: Header) -> tuple[list[int], list[InputWarning]]:
    grid, width = header.grid, len(header.texts)
    own = grid.rows[header.row]
    fields = len(own)
    indices, too_long, comments = [], [], []
    for index in range(header.row + 1, len(grid.rows)):
        row = grid.rows[index]
        if not row or row == own:
            continue
        first = row[0]
        if is_blank(first) and not filled(row):
            continue
        if grid.separator and len(row) > fields and filled(row[fields:]):
            too_long.append(grid.place(index))
        elif width > 1 and str(first).startswith("#") and len(filled(row)) == 1:
            comments.append(grid.place(index))
        else:
            indices.append(index)
    return indices, [
        *gather(
            f"A line with more fields than the header's {fields} is left out",
            too_long,
            f"Put quotation marks round a cell that holds {grid.separator!r}",
        ),
        *gather("A comment line is left out", comments),
    ]


def _check_formulas(header: Header, matched: Mapping[str, int]) -> None:
    for row, column in header.grid.unsaved:
        if row > header.row and (not matched or column in matched.values()):
            raise InputError(
                "This formula has no stored value",
                header.grid.place(row, column),
                "Open the workbook in a spreadsheet program and save it again",
            )
