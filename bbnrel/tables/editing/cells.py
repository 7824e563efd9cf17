"""The XML of a sheet's rows and cells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from bbnrel.errors import column_letters
from bbnrel.files.xml import escape
from bbnrel.tables.editing.markup import XmlPart, attribute, start_tag, with_attributes
from bbnrel.tables.grid import column_index

ADDRESS = re.compile(r"""<[^>]*?\sr\s*=\s*["']([A-Za-z]{1,3})(\d{0,7})""")
# Every row has the same few letters.
column_number = lru_cache(maxsize=2**10)(column_index)


def numbered_rows(sheet: XmlPart, body: str) -> Iterator[tuple[int, str]]:
    """Each row with its line. One that gives none follows the row before it."""
    line = 0
    for row in sheet.all("row", body):
        line = int(attribute(row, "r") or line + 1)
        yield line, row


def cells_of(sheet: XmlPart, row: str, line: int) -> dict[int, str]:
    """A row's cells by their column, each with its address."""
    cells = {}
    column = -1
    for cell in sheet.all("c", row):
        address = ADDRESS.match(cell)
        if address:
            column = column_number(address[1])
            cells[column] = cell
        else:
            column += 1
            cells[column] = with_attributes(cell, r=f"{column_letters(column)}{line}")
    return cells


def row_of(row: str, line: int, cells: dict[int, str]) -> str:
    """A row like `row`, with these cells."""
    content = "".join(cells[column] for column in sorted(cells))
    return f"{start_tag(with_attributes(row, r=line, spans=None))}>{content}</row>"


def give_addresses(sheet: XmlPart) -> None:
    """Spell out the addresses that some programs leave to be counted."""
    body = sheet.all("sheetData")[0]
    rows = (
        row_of(row, line, cells_of(sheet, row, line)) for line, row in numbered_rows(sheet, body)
    )
    sheet.fill("sheetData", "".join(rows))


def value_cell(attributes: str, value: str | float) -> str:
    if not isinstance(value, str):
        return f"<c {attributes}><v>{value:.15g}</v></c>"
    if not value:
        return f"<c {attributes}/>"
    text = _literal(value)
    return f'<c {attributes} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def with_stored_value(sheet: XmlPart, cell: str, value: str | float | None) -> str:
    """A formula's cell with another stored value, or with none."""
    kind, stored = None, ""
    if isinstance(value, str):
        kind, stored = "str", f"<v>{_literal(value)}</v>"
    elif value is not None:
        stored = f"<v>{value:.15g}</v>"
    # `vm` points to more about the old value. `cm`, which marks a dynamic array, stays.
    start = start_tag(with_attributes(cell, t=kind, vm=None))
    return f"{start}>{''.join(sheet.all('f', cell))}{stored}</c>"


def _literal(text: str) -> str:
    # In a workbook _x0041_ stands for "A", unless its own first sign is written that way.
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", escape(text))
