"""Give each column under a header its field: as the user names it, or by name and content."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bbnrel.errors import InputError, Place, column_letters, quote
from bbnrel.fmea.reading.cells import plain_number
from bbnrel.fmea.reading.layout.columns import Column, named_ratings
from bbnrel.fmea.reading.layout.details import choose_details
from bbnrel.fmea.reading.layout.header import MAX_HEADER_COLUMNS, Heading, Label
from bbnrel.fmea.reading.layout.ratings import RATINGS, RatingColumns
from bbnrel.fmea.reading.layout.recoding import Recoding
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.layout.texts import choose_texts
from bbnrel.fmea.reading.layout.worded import Worded, recode
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.options import option
from bbnrel.tables.grid import Grid, filled
from bbnrel.tables.headers.texts import column_at, columns_named, find_column

SAMPLE_LINES = 300
NO_COLUMN = "none"


class Guidance(NamedTuple):
    """What is known beforehand: the user's columns and words, and the legend on detection."""

    names: Mapping[str, str]
    words: Mapping[str, Recoding]
    high_is_good: bool | None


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


def make_table(grid: Grid, heading: Heading, body: list[int], guidance: Guidance) -> FmeaTable:
    table = _table(grid, heading, body, guidance)
    if not _is_one_short(grid, heading, body) or table.ratings.confirmed:
        return table
    # R and pandas can write the names of the rows with no field for them in the header.
    shifted = _table(grid, replace(heading, labels=(Label(), *heading.labels)), body, guidance)
    first = table.columns[0]
    is_index = first.counts and "id" not in first.concepts
    is_better = shifted.has_ratings and (is_index or not table.has_ratings)
    if shifted.ratings.confirmed or is_better or _has_text_as_rating(table, shifted):
        shifted.is_shifted = True
        return shifted
    return table


def _is_one_short(grid: Grid, heading: Heading, body: Sequence[int]) -> bool:
    """Whether every line of a delimited file fills just one field more than its header."""
    if not (grid.separator and body):
        return False
    width = len(grid.rows[heading.bottom])
    lines = [grid.rows[row] for row in body[:SAMPLE_LINES]]
    return all(len(cells) == width + 1 for cells in lines) and any(cells[-1] for cells in lines)


def _has_text_as_rating(table: FmeaTable, shifted: FmeaTable) -> bool:
    """Whether more of the ratings' headers stand over numbers once they are shifted."""
    return len(shifted.ratings.found) > len(table.ratings.found) and shifted.has_ratings


def _table(grid: Grid, heading: Heading, body: list[int], guidance: Guidance) -> FmeaTable:
    columns = _columns(grid, heading, body)
    chosen = _chosen(guidance.names, heading, columns, grid.place(heading.top))
    ratings = RatingColumns(columns, chosen)
    named = heading.names & {"mode", "failure", "cause", "effect"}
    is_borne_out = named and (ratings.confirmed or "detection" in ratings.found)
    if ratings.is_lettered and ratings.found.keys() & set(FACTORS) and not is_borne_out:
        # Columns headed a, b and c are not the German A and B.
        ratings = RatingColumns(columns, dict.fromkeys(RATINGS) | chosen)
    worded = recode(columns, ratings, guidance.words, guidance.high_is_good)
    table = _with_texts(grid, heading, body, worded, chosen)
    if table.has_words and not _lists_failures(table):
        # Words such as "High" also fill legends and risk matrices.
        return _with_texts(grid, heading, body, Worded(columns, ratings, {}), chosen)
    return table


def _lists_failures(table: FmeaTable) -> bool:
    """Whether a header names what is rated, or else the ratings do not run as a scale's steps."""
    described = (
        table.columns[at] for name in ("mode", "cause") for at in table.fields.get(name, ())
    )
    if any(column.label.meaning.names for column in described):
        return True
    if any(not table.columns[at].is_numeric for at in table.fields.get("row", ())):
        return True
    factors = (table.columns[table.fields[name][0]] for name in FACTORS[:2])
    return table.is_described and not any(column.counts for column in factors)


def _columns(grid: Grid, heading: Heading, body: Sequence[int]) -> list[Column]:
    sample = _sample(grid, body)
    used = (filled(grid.rows[row][:MAX_HEADER_COLUMNS]) for row in sample)
    width = max([len(heading.labels), *(columns[-1] + 1 for columns in used if columns)])
    labels = heading.labels + (Label(),) * (width - len(heading.labels))
    return [
        Column(
            at,
            label,
            [grid.cell(row, at) for row in sample],
            unsaved=bool(grid.unsaved) and any((row, at) in grid.unsaved for row in sample),
        )
        for at, label in enumerate(labels)
    ]


def _chosen(
    names: Mapping[str, str], heading: Heading, columns: Sequence[Column], place: Place
) -> dict[str, int | None]:
    chosen: dict[str, int | None] = {}
    for field, name in names.items():
        at = locate(name, heading, len(columns), place)
        lettered = column_at(name, len(columns))
        if at is not None and lettered not in (None, at):
            _check_letter(field, columns[at], columns[lettered or 0], place)
        if at is not None or name.casefold() == NO_COLUMN:
            chosen[field] = at
    return chosen


def _check_letter(field: str, headed: Column, lettered: Column, place: Place) -> None:
    """Refuse a name that is one column's header and another's letter, if either could be meant."""
    found = headed.label.meaning
    wanted = field.removeprefix("revised_")
    if wanted in named_ratings(found) or wanted in found.concepts:
        return
    if lettered.texts and lettered.is_numeric == (wanted in RATINGS):
        one, other = column_letters(lettered.index), column_letters(headed.index)
        by_letter, by_header = (option("columns", {field: f"{x}:{x}"}) for x in (one, other))
        raise InputError(
            f"{quote(one)} is both the letter of the column {quote(lettered.label.text)} and the "
            f"header of column {other}",
            place,
            f"Give {by_letter} for the first, or {by_header} for the second",
        )


def _with_texts(
    grid: Grid, heading: Heading, body: list[int], worded: Worded, chosen: Mapping[str, int | None]
) -> FmeaTable:
    columns, ratings = worded.columns, worded.ratings
    taken = dict(ratings.found)
    if worded.unsettled is not None:
        taken["unsettled"] = worded.unsettled
        taken.pop("detection", None)
    fields, structure = choose_texts(columns, taken, chosen)
    fields |= {name: (at,) for name, at in taken.items() if name != "unsettled"}
    kinds = [at for name in ("prevention", "detection_control") for at in fields.get(name, ())]
    if kinds and "controls" not in chosen:
        fields["controls"] = tuple(sorted({*kinds, *fields.get("controls", ())}))
    fields |= choose_details(columns, fields, chosen)
    table = FmeaTable(grid, heading, body, columns, ratings, fields, structure, chosen)
    table.recodings, table.unsettled = worded.recodings, worded.unsettled
    return table
