"""Find the tables of a file: each header, with its title and the rows under it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from bbnrel.errors import InputError
from bbnrel.fmea.reading.cells import plain_number
from bbnrel.fmea.reading.layout.assigning import Guidance, make_table
from bbnrel.fmea.reading.layout.header import TITLE_LINES, Heading, Headings
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.words import names_round
from bbnrel.options import option
from bbnrel.tables.grid import Cell, Grid, cell_text, filled

MAX_TABLES = 2000
TITLE_BLOCK_LINES = 20


def _unnamed_heading(grid: Grid) -> Heading | None:
    """With no known word to go by, the header is the widest line of text above the numbers."""
    lines = islice((row for row, cells in enumerate(grid.rows) if filled(cells)), TITLE_LINES)
    above: list[int] = []
    for row in lines:
        if sum(plain_number(cell) is not None for cell in grid.rows[row][:100]) > 1:
            if above and max(len(filled(grid.rows[at])) for at in above) > 2:
                break
        else:
            above.append(row)
    if not above:
        return None
    return Headings(grid).around(max(above, key=lambda row: len(filled(grid.rows[row]))))


def _blocks(grid: Grid, names: Mapping[str, str]) -> Iterator[tuple[Heading, list[int]]]:
    headings = Headings(grid).find(names.values())
    if not headings:
        unnamed = _unnamed_heading(grid)
        if unnamed is None:
            return
        headings = [unnamed]
    ends = [heading.top for heading in headings[1:]] + [len(grid.rows)]
    # What is printed on each page holds no rows: the title block, and the columns' numbers.
    above = grid.rows[: headings[0].bottom + 1]
    titles = [cells for cells in above if any(cells)][-TITLE_BLOCK_LINES:]
    worded = set(map(_without_numbers, titles)) - {()}
    for heading, end in zip(headings, ends, strict=False):
        rows = range(heading.bottom + 1, end)
        body = [
            row
            for row, cells in zip(rows, grid.rows[rows.start : end], strict=True)
            if cells not in titles and cells.count("") < len(cells)
        ]
        # Above the next header, only the page's number may differ.
        while body and end < len(grid.rows) and _without_numbers(grid.rows[body[-1]]) in worded:
            body.pop()
        yield heading, body


def _without_numbers(cells: Sequence[Cell]) -> tuple[tuple[int, str], ...]:
    texts = ((at, re.sub("[0-9]", "", cell_text(cells[at]))) for at in filled(cells))
    return tuple((at, text) for at, text in texts if text)


def _same(heading: Heading, other: Heading) -> bool:
    """Whether a header repeats another, perhaps without some of its lines."""
    pairs = list(zip(heading.labels, other.labels, strict=False))
    return len(heading.labels) <= len(other.labels) and all(
        set(label.own) <= set(known.own) or label.text == known.text for label, known in pairs
    )


def _lone_text(cells: Sequence[Cell]) -> str:
    columns = filled(cells)
    if len(columns) == 1:
        return cell_text(cells[columns[0]])
    return ""


def _round_line(grid: Grid, heading: Heading) -> int | None:
    """The line above a header, if it is a title such as "Before" or "After the changes"."""
    for row in reversed(range(max(heading.top - 3, 0), heading.top + 1)):
        cells = grid.rows[row]
        if names_round(_lone_text(cells)):
            return row
        if row < heading.top and filled(cells):
            break
    return None


def find_tables(grids: Sequence[Grid], guidance: Guidance) -> list[FmeaTable]:
    """Give every table that has a header, FMEA or not. A header that repeats starts no new one."""
    tables: list[FmeaTable] = []
    for grid in grids:
        pages: list[tuple[Heading, list[int]]] = []
        for heading, body in _blocks(grid, guidance.names):
            is_round = _round_line(grid, heading) is not None
            if pages and _same(heading, pages[-1][0]) and not is_round:
                pages[-1][1].extend(body)
            else:
                pages.append((heading, body))
        if len(tables) + len(pages) > MAX_TABLES:
            problem = f"The file has more than the limit of {MAX_TABLES:,} tables"
            raise InputError(problem, grid.place(), f"Split it, or choose one {option('sheet')}")
        current: FmeaTable | None = None
        for heading, body in pages:
            table = make_table(grid, heading, body, guidance)
            table.title = grid.title
            row = _round_line(grid, heading)
            if row is not None:
                table.title = _lone_text(grid.rows[row])
                if current and current.body[-1:] == [row]:
                    current.body.pop()
            if current and _same(heading, current.heading) and row is None:
                current.body += body
            elif current and not (table.is_rated or table.is_described):
                current.body += body
                current.stray.update(body)
            else:
                tables.append(table)
                current = None
                if table.is_sure:
                    current = table
    return tables
