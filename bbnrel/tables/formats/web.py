"""The tables of a web page, which is what many programs export under the name of .xls."""

from __future__ import annotations

import re
from html.parser import HTMLParser

from bbnrel.errors import InputError, Place
from bbnrel.tables.grid import Cell, Grid, Merge, check_cells

_MAX_SPAN = 1000


class _PageTable:
    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []
        self.merges: list[Merge] = []
        # The last row that a cell from above covers, in each column.
        self.covered: dict[int, int] = {}
        self.cell: tuple[int, list[str]] | None = None

    def open_cell(self, down: int, across: int) -> int:
        """Start a cell, and give the number of places that it takes up in its row."""
        self.close_cell()
        if not self.rows:
            self.rows.append([])
        row, cells = len(self.rows) - 1, self.rows[-1]
        start = column = len(cells)
        while self.covered.get(column, -1) >= row:
            column += 1
        cells += [""] * (column + across - start)
        if down > 1 or across > 1:
            self.merges.append(Merge(row, column, row + down - 1, column + across - 1))
            self.covered.update(dict.fromkeys(range(column, column + across), row + down - 1))
        self.cell = column, []
        return len(cells) - start

    def close_cell(self) -> None:
        if self.cell:
            column, pieces = self.cell
            lines = (" ".join(line.split()) for line in "".join(pieces).split("\n"))
            self.rows[-1][column] = "\n".join(filter(None, lines))
        self.cell = None


def _span(attributes: list[tuple[str, str | None]], name: str) -> int:
    given = dict(attributes).get(name) or ""
    if re.fullmatch("[1-9][0-9]{0,6}", given):
        return int(given)
    return 1


class _Parser(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.place = Place(file)
        self.tables: list[_PageTable] = []
        self.open: list[_PageTable] = []
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(_PageTable())
            self.open.append(self.tables[-1])
        elif not self.open:
            return
        table = self.open[-1]
        if tag == "tr":
            table.close_cell()
            table.rows.append([])
        elif tag in ("td", "th"):
            down, across = _span(attrs, "rowspan"), _span(attrs, "colspan")
            self.cells += table.open_cell(down, min(across, _MAX_SPAN))
            check_cells(self.cells, self.place)
        elif tag in ("br", "p", "li", "div") and table.cell:
            table.cell[1].append("\n")

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag in ("td", "th", "table"):
            self.open[-1].close_cell()
            if tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1].cell:
            self.open[-1].cell[1].append(data.replace("\n", " "))


def read_page(text: str, file: str) -> list[Grid]:
    """Give a grid for each table, as the sheets "table 1", "table 2" and so on."""
    parser = _Parser(file)
    try:
        parser.feed(text)
    except AssertionError:
        # This is how html.parser refuses a malformed declaration.
        raise InputError("The page is damaged", Place(file), "Export it again") from None
    for table in parser.open:
        table.close_cell()
    return [
        Grid(file, f"table {number}", table.rows, merges=table.merges)
        for number, table in enumerate(parser.tables, 1)
    ]
