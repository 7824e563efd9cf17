"""A text file's tables, with what stood around them spelt out so that a copy means the same."""

from __future__ import annotations

from dataclasses import replace

from bbnrel.fmea.reading.meaning.legend import speaks_of_ratings
from bbnrel.fmea.reading.words import names_round
from bbnrel.fmea.worksheet import Layout, Worksheet
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Grid

_STEP = "Process step"


def flattened(worksheet: Worksheet, book: Book) -> Book:
    """Every cell keeps its line, and every cell under a header its column."""
    if book.grids[0].sheet:
        return book
    steps = {row.place.line: row.step for row in worksheet.rows}
    grids = []
    for grid in book.grids:
        layouts = [each for each in worksheet.layouts if each.header_lines[-1] in _lines(grid)]
        mended = grid
        for layout in layouts:
            mended = _with_whole_header(mended, layout)
        if grid.title and len(layouts) == 1:
            mended = _with_steps(mended, layouts[0], steps)
        grids.append(mended)
    grids += _headings_and_legend(book)
    return replace(book, grids=tuple(sorted(grids, key=lambda grid: grid.first_line)))


def _lines(grid: Grid) -> range:
    return range(grid.first_line, grid.first_line + len(grid.rows))


def _with_whole_header(grid: Grid, layout: Layout) -> Grid:
    """R and pandas leave out the header's first field, which only a ragged file can show."""
    at = layout.header_lines[-1] - grid.first_line
    header = grid.rows[at]
    is_short = len(layout.headers) == len(header) + 1 and not layout.headers[0]
    if not (grid.separator and is_short and header[0]):
        return grid
    return replace(grid, rows=[*grid.rows[:at], ["", *header], *grid.rows[at + 1 :]])


def _with_steps(grid: Grid, layout: Layout, steps: dict[int | None, str]) -> Grid:
    """Give a column to the steps that were taken from the table's heading."""
    if "step" in layout.columns or not any(map(steps.get, _lines(grid))):
        return grid
    texts = steps | {layout.header_lines[-1]: _STEP}
    width = max(map(len, grid.rows))
    rows = [list(cells) for cells in grid.rows]
    for line, cells in zip(_lines(grid), rows, strict=True):
        if line in texts:
            cells.extend([""] * (width - len(cells)))
            cells.append(texts[line])
    return replace(grid, rows=rows)


def _headings_and_legend(book: Book) -> list[Grid]:
    """Titles such as "After the changes", and lines such as "1 = worst", each as a table."""
    first = book.grids[0]
    texts = {line: text.lstrip(": ") for line, text in first.prose if speaks_of_ratings(text)}
    texts |= {grid.first_line - 1: grid.title for grid in book.grids if names_round(grid.title)}
    return [
        Grid(first.file, "", [[text]], line, separator=first.separator)
        for line, text in texts.items()
        if line > 0 and not any(line in _lines(grid) for grid in book.grids)
    ]
