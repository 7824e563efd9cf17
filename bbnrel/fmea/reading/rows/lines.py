"""The lines of an FMEA table, with merged cells and ditto marks filled in."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import chain, compress, repeat
from operator import ne
from typing import NamedTuple

from bbnrel.fmea.reading.cells import is_ditto
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.words import FACTORS, begins_with, is_one_of
from bbnrel.tables.grid import Cell, column_index, filled
from bbnrel.tables.headers.meanings import meaning

_NONE: frozenset[int] = frozenset()
_REFERENCE = re.compile(r"(?:of:)?=?\+?(?:\[\.)?\$?([A-Z]{1,3})\$?([0-9]{1,7})\]?")
_LETTER = re.compile(r"[^\W\d_]")
_BANNER_COLUMNS = 3
_FIGURES = {*FACTORS, "rpn", "risk", "probability", "cost"}


class Line(NamedTuple):
    """A line's cells, with text trimmed.

    `held` are the columns merged from above, and `own` the others that hold anything. `surplus` is
    how many more fields than the header a line of a text file has, or fewer if negative.
    """

    row: int
    cells: list[Cell]
    own: list[int]
    held: Collection[int]
    is_banner: bool
    surplus: int

    def cell(self, column: int | None) -> Cell:
        """A cell, or a blank where the table has no such column."""
        if column is None:
            return ""
        return self.cells[column]

    @property
    def words(self) -> list[str]:
        cells = (self.cells[at] for at in self.own)
        return [cell for cell in cells if isinstance(cell, str) and _LETTER.search(cell)]

    def has_words_but(self, columns: Collection[int | None]) -> bool:
        return bool(self._replace(own=[at for at in self.own if at not in columns]).words)

    @property
    def is_total(self) -> bool:
        """Whether the only text is such as "Total" or "Average RPN", but not "Total failure"."""
        only = ""
        for at in self.own:
            cell = self.cells[at]
            if isinstance(cell, str) and not cell.isdigit() and _LETTER.search(cell):
                if only:
                    return False
                only = cell
        if not begins_with("total", only):
            return False
        rest = meaning(only.partition(" ")[2])
        is_figure = rest.is_name and (not rest.names or bool(rest.names & _FIGURES))
        return is_figure or is_one_of("total", only)

    @property
    def starts_legend(self) -> bool:
        """Whether the line is a heading such as "Rating scales" or "Revision history"."""
        return len(self.own) == 1 and is_one_of("legend", str(self.cells[self.own[0]]))

    def is_after(self, other: Line) -> bool:
        """Whether a cell says such as "After", where the other line says "Before"."""
        pairs = ((other.cells[at], self.cells[at]) for at in self.own)
        return any(
            _says(before, {"initial", "current"}) and _says(after, {"revised"})
            for before, after in pairs
        )

    @property
    def is_footer(self) -> bool:
        """Whether the line is one for signatures or notes, or part of a title block."""
        words = self.words
        terms = [is_one_of("footer", re.split("[:：]", text)[0]) for text in words]
        labels = sum(text.endswith((":", "：")) for text in words)
        return any(terms[:1]) or sum(terms) > 1 or (labels > 1 and 2 * labels >= len(words))


def _says(cell: Cell, concepts: set[str]) -> bool:
    if not isinstance(cell, str) or len(cell) >= 30:
        return False
    found = meaning(cell)
    return bool(found.concepts & concepts) and not found.unknown


def _covered(table: FmeaTable) -> tuple[dict[int, dict[int, int]], set[int]]:
    """Map each row to the row that each of its merged cells comes from; and find banners."""
    merges, end = table.grid.merges, table.body[-1]
    covered: dict[int, dict[int, int]] = {}
    banners, reached = set(), dict[int, int]()
    span = slice(*(bisect_left(merges, (row,)) for row in (table.heading.bottom + 1, end + 1)))
    for top, left, bottom, right in merges[span]:
        if right - left + 1 >= max(_BANNER_COLUMNS, len(table.columns) // 3):
            banners.add(top)
        elif left < len(table.columns) and top > reached.get(left, -1):
            reached[left] = bottom
            first, last = bisect_left(table.body, top + 1), bisect_left(table.body, bottom + 1)
            for row in table.body[first:last]:
                covered.setdefault(row, {})[left] = top
    return covered, banners


def _usual_fields(table: FmeaTable) -> tuple[int, int]:
    """The least and the most fields that a sound line of a delimited file has."""
    rows = table.grid.rows
    header = max(len(rows[row]) for row in range(table.heading.top, table.heading.bottom + 1))
    lengths = Counter(len(rows[row]) for row in table.body)
    usual = lengths.most_common(1)[0][0]
    # Some programs leave out a line's empty last fields, and some columns have no header.
    if lengths[usual] > 2:
        return min(header, usual), max(header, usual)
    return min(header, usual), header


def read_lines(table: FmeaTable) -> Iterator[Line]:
    """Give the lines under the header that hold anything."""
    if not table.body:
        return
    grid, width = table.grid, len(table.columns)
    covered, banners = _covered(table)
    least, most = _usual_fields(table)
    above: list[Cell] = [""] * width
    dittos = {c.index for c in table.columns if any(is_ditto(str(x)) for x in c.cells if x)}
    recoded = [(table.fields[name][0], recoding) for name, recoding in table.recodings.items()]
    untidy = _untidy_texts(table)
    for row in table.body:
        given = grid.rows[row]
        cells = given[:width]
        if untidy:
            cells = list(map(untidy.get, cells, cells))
        cells += [""] * (width - len(cells))
        held = covered.get(row, _NONE)
        if row in covered:
            for at, top in covered[row].items():
                cells[at] = _trimmed(grid.cell(top, at))
        if grid.unsaved:
            _fill_unsaved(table, row, cells, held)
        for at, others in table.spread.items():
            for other in others:
                if cells[at] == "":
                    cells[at], cells[other] = cells[other], ""
        for at in dittos:
            cell = cells[at]
            if isinstance(cell, str) and is_ditto(cell):
                cells[at] = above[at]
            above[at] = cells[at] or above[at]
        for at, recoding in recoded:
            cells[at] = recoding.value(cells[at])
        surplus = 0
        if grid.separator and not least <= len(given) <= most:
            surplus = _surplus(given, least, most)
        own = list(compress(range(width), map(ne, cells, repeat(""))))
        if held:
            own = [at for at in own if at not in held]
        if own:
            yield Line(row, cells, own, held, row in banners, surplus)


def _untidy_texts(table: FmeaTable) -> dict[Cell, Cell]:
    """Map each text with spaces around it, or non-breaking ones in it, to its plain form."""
    cells = set(chain.from_iterable(map(table.grid.rows.__getitem__, table.body)))
    texts = (cell for cell in cells if isinstance(cell, str))
    return {text: _trimmed(text) for text in texts if "\xa0" in text or text.strip() != text}


def _trimmed(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return cell.strip().replace("\xa0", " ")
    return cell


def _surplus(cells: list[Cell], least: int, most: int) -> int:
    """How many fields a line has too many, not counting blank ones, or too few if negative."""
    if extra := filled(cells[most:]):
        return extra[-1] + 1
    return min(len(cells) - least, 0)


def _fill_unsaved(table: FmeaTable, row: int, cells: list[Cell], held: Collection[int]) -> None:
    """Give the formulas with no stored value what can be known of them."""
    for at in range(len(cells)):
        if (row, at) not in table.grid.unsaved or at in held:
            continue
        referred = _referred(table, row, at)
        if referred is not None:
            cells[at] = _trimmed(referred)
        elif at in map(table.column, FACTORS):
            # A rating must not pass for a blank, which may mean "as above".
            cells[at] = "="
        else:
            cells[at] = ""


def _referred(table: FmeaTable, row: int, column: int) -> Cell | None:
    """Follow a formula with no stored value if it only names another cell, as =F12 does."""
    grid = table.grid
    for _ in range(20):
        found = _REFERENCE.fullmatch(grid.unsaved[row, column])
        if found is None:
            break
        row, column = int(found[2]) - 1, column_index(found[1])
        if (row, column) in grid.unsaved:
            continue
        if 0 <= row < len(grid.rows):
            return grid.cell(row, column)
        return ""
    return None
