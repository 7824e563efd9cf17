"""Find the FMEA tables of a file, and pass over its covers, scales, legends and summaries."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from bbnrel.errors import InputError, Place
from bbnrel.fmea.reading.cells import is_level, plain_number
from bbnrel.fmea.reading.columns import Column, is_ladder, is_scale
from bbnrel.fmea.reading.details import choose_details, effect_severities
from bbnrel.fmea.reading.header import MAX_HEADER_COLUMNS, TITLE_LINES, Heading, Headings, Label
from bbnrel.fmea.reading.product import confirms
from bbnrel.fmea.reading.ratings import RATINGS, RatingColumns
from bbnrel.fmea.reading.texts import choose_texts
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.fmea.worksheet import Layout
from bbnrel.options import option
from bbnrel.tables.grid import Cell, Grid, cell_text, filled
from bbnrel.tables.headers.texts import column_at, columns_named, find_column

SAMPLE_LINES = 300
MAX_TABLES = 2000
TITLE_BLOCK_LINES = 20
NO_COLUMN = "none"


@dataclass
class FmeaTable:
    """A header, the rows under it, and the columns of each field.

    `stray` holds the rows that follow a legend or another small table, and may not be rows at all.
    """

    grid: Grid
    heading: Heading
    body: list[int]
    columns: list[Column]
    ratings: RatingColumns
    fields: dict[str, tuple[int, ...]]
    structure: list[int]
    chosen: Mapping[str, int | None]
    stray: set[int] = field(default_factory=set)

    def column(self, name: str) -> int | None:
        if name in self.fields:
            return self.fields[name][0]
        return None

    @cached_property
    def spread(self) -> dict[int, list[int]]:
        """The other columns under a rating's merged header, if the rating is in one or another.

        Tables that were converted from a PDF are often so.
        """
        spread = {}
        for at in {self.fields[name][0] for name in RATINGS if name in self.fields}:
            own = self.columns[at]
            alike = [c for c in self.columns if c.label.groups[-1:] == (own.label.text,)]
            near = [c for c in alike if abs(c.index - at) < 4 and c.values and c is not own]
            lines = zip(*(column.numbers for column in (own, *near)), strict=True)
            if near and all(sum(map(bool, line)) < 2 for line in lines):
                spread[at] = [column.index for column in near]
        return spread

    @cached_property
    def effect_severities(self) -> dict[int, int]:
        return effect_severities(self.columns, self.fields)

    @cached_property
    def has_rpns(self) -> bool:
        return any(self.columns[at].values for at in self.fields.get("rpn", ()))

    @property
    def place(self) -> Place:
        return self.grid.place(self.heading.top)

    @property
    def layout(self) -> Layout:
        first = self.grid.first_line
        return Layout(
            self.grid.sheet,
            tuple(range(first + self.heading.top, first + self.heading.bottom + 1)),
            self.heading.texts,
            {name: columns[0] for name, columns in self.fields.items()},
            {name: columns[1:] for name, columns in self.fields.items() if columns[1:]},
        )

    @property
    def is_rated(self) -> bool:
        """Whether there are columns for severity and occurrence."""
        return {"severity", "occurrence"} <= self.fields.keys() and bool(self._factors)

    @property
    def has_ratings(self) -> bool:
        """Whether two rating columns hold numbers."""
        return bool(self.ratings.joint) or sum(bool(c.values) for c in self._factors) > 1

    @property
    def _factors(self) -> list[Column]:
        """The columns of S, O and D; none if they only list a scale."""
        found = [self.columns[self.fields[name][0]] for name in FACTORS if name in self.fields]
        if "rpn" in self.fields or self.ratings.joint or {"mode", "cause"} <= self.fields.keys():
            return found
        if is_ladder(found) or (is_scale(found) and not self.is_described):
            return []
        return found

    @property
    def is_described(self) -> bool:
        """Whether the table says what fails or why."""
        return "mode" in self.fields or "cause" in self.fields

    @property
    def has_texts(self) -> bool:
        """Whether any column holds more than numbers and letters such as H, M and L."""
        texts = (text for column in self.columns if not column.is_numeric for text in column.texts)
        return self.is_described or any(len(text) > 1 and not is_level(text) for text in texts)

    @property
    def is_revision(self) -> bool:
        """Whether the only ratings are those after the actions, as in a separate action plan."""
        factors = [self.fields[name][0] for name in FACTORS if name in self.fields]
        at = self.column("revised_rpn")
        if at is not None and not self.ratings.confirmed:
            return "revised_occurrence" not in self.fields and confirms(
                self.ratings.numbers, factors, at
            )
        marked = all("revised" in self.columns[at].concepts for at in factors[:2])
        return marked and not self.chosen.keys() & set(FACTORS)

    @property
    def is_sure(self) -> bool:
        named = self.ratings.confirmed and len(self.ratings.guessed) < 2
        return self.is_rated and (self.is_described or named)


def locate(name: str, heading: Heading, width: int, place: Place) -> int | None:
    """The column that a user names by its header, a line of its header, or its letter."""
    texts = heading.texts
    if not re.fullmatch(r"(\w+):\1", name):
        if columns_named(name, texts):
            return find_column(name, texts, place)
        for at, label in enumerate(heading.labels):
            if columns_named(name, label.own):
                return at
    return column_at(name, width)


def _sample(grid: Grid, body: Sequence[int]) -> list[int]:
    """Lines from the top and from all over, those with numbers if there are such."""
    spread = body[SAMPLE_LINES // 2 :: max(1, 2 * len(body) // SAMPLE_LINES)]
    lines = [*body[: SAMPLE_LINES // 2], *spread]
    numbered = [
        row
        for row in lines
        if sum(plain_number(cell) is not None for cell in grid.rows[row][:100] if cell) > 1
    ]
    return numbered or [row for row in lines if len(filled(grid.rows[row])) > 1]


def _table(grid: Grid, heading: Heading, body: list[int], names: Mapping[str, str]) -> FmeaTable:
    sample = _sample(grid, body)
    used = (filled(grid.rows[row][:MAX_HEADER_COLUMNS]) for row in sample)
    width = max([len(heading.labels), *(columns[-1] + 1 for columns in used if columns)])
    labels = heading.labels + (Label(),) * (width - len(heading.labels))
    columns = [
        Column(
            at,
            label,
            [grid.cell(row, at) for row in sample],
            unsaved=bool(grid.unsaved) and any((row, at) in grid.unsaved for row in sample),
        )
        for at, label in enumerate(labels)
    ]
    chosen: dict[str, int | None] = {}
    for name, header in names.items():
        at = locate(header, heading, width, grid.place(heading.top))
        if at is not None or header.casefold() == NO_COLUMN:
            chosen[name] = at
    ratings = RatingColumns(columns, chosen)
    fields, structure = choose_texts(columns, ratings.found, chosen)
    named = heading.names & {"mode", "failure", "cause", "effect"}
    if ratings.is_lettered and not (named and (ratings.confirmed or "detection" in ratings.found)):
        # Columns headed a, b and c are not the German A and B.
        ratings = RatingColumns(columns, dict.fromkeys(RATINGS) | chosen)
        fields, structure = choose_texts(columns, ratings.found, chosen)
    fields |= {name: (at,) for name, at in ratings.found.items()}
    if "controls" not in chosen:
        kinds = [at for name in ("prevention", "detection_control") for at in fields.get(name, ())]
        if kinds:
            fields["controls"] = tuple(sorted({*kinds, *fields.get("controls", ())}))
    fields |= choose_details(columns, fields, chosen)
    return FmeaTable(grid, heading, body, columns, ratings, fields, structure, chosen)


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


def find_tables(grids: Sequence[Grid], names: Mapping[str, str]) -> list[FmeaTable]:
    """Give every table that has a header, FMEA or not. A header that repeats starts no new one."""
    tables: list[FmeaTable] = []
    for grid in grids:
        pages: list[tuple[Heading, list[int]]] = []
        for heading, body in _blocks(grid, names):
            if pages and _same(heading, pages[-1][0]):
                pages[-1][1].extend(body)
            else:
                pages.append((heading, body))
        if len(tables) + len(pages) > MAX_TABLES:
            problem = f"The file has more than the limit of {MAX_TABLES:,} tables"
            raise InputError(problem, grid.place(), f"Split it, or choose one {option('sheet')}")
        current: FmeaTable | None = None
        for heading, body in pages:
            table = _table(grid, heading, body, names)
            if current and _same(heading, current.heading):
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
