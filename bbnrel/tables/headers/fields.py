"""Find a plain table's header line, and the column of each field in it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, column_letters, listing, quote
from bbnrel.tables.grid import Grid, cell_text, filled
from bbnrel.tables.headers.texts import (
    columns_named,
    find_column,
    is_misspelling,
    key,
    seen,
    without_brackets,
    words,
)

HEADER_SEARCH_LINES = 60


class Field(NamedTuple):
    """A column to look for: the headers that it may have, best first, besides its own name."""

    names: tuple[str, ...] = ()
    required: bool = False


def table_fields(table: str, required: Collection[str] = ()) -> dict[str, Field]:
    """The fields of a kind of table, with their headers from its section of `bbnrel.locales`."""
    headers = locales.section(f"{table}.headers")
    return {name: Field(names, name in required) for name, names in headers.items()}


class Header(NamedTuple):
    """A grid's likeliest header line; `merit` counts the required fields in it, then all."""

    grid: Grid
    row: int
    texts: tuple[str, ...]
    merit: tuple[int, int]


class _Fit(IntEnum):
    EXACT = 0
    PART = 1  # Apart from a unit, a number or a second language.
    MISSPELT = 2
    AMONG_WORDS = 3


def find_header(grid: Grid, fields: Mapping[str, Field], chosen: Mapping[str, str]) -> Header:
    """Take the line that names the most fields, or else the first as wide as the table."""
    lines = ((row, columns) for row, cells in enumerate(grid.rows) if (columns := filled(cells)))
    top = dict(islice(lines, HEADER_SEARCH_LINES))
    ends = Counter(columns[-1] for columns in top.values())
    end = max(ends, key=lambda column: (ends[column] * min(column + 1, 3), column))
    counts = sorted(len(columns) for columns in top.values() if columns[-1] == end)
    usual = counts[len(counts) // 2]
    width = max(columns[-1] for columns in top.values()) + 1
    names = _names(fields)
    best: tuple[tuple[int, int, bool], int] | None = None
    for row, columns in top.items():
        texts = [cell_text(cell) for cell in grid.rows[row][:width]]
        is_wide = columns[-1] >= end and len(columns) >= max(usual - 1, min(usual, 2))
        found = {name for text in texts for name in _plain_fits(text, names)}
        found |= {name for name, header in chosen.items() if columns_named(header, texts)}
        if not is_wide and len(found) < 2:
            found = set()
        merit = (sum(fields[name].required for name in found), len(found), is_wide)
        if best is None or merit > best[0]:
            best = merit, row
        if is_wide and len(found) == len(fields):
            break
    assert best is not None
    merit, row = best
    width = max(columns[-1] for at, columns in top.items() if at >= row) + 1
    headers = tuple(" ".join(cell_text(grid.cell(row, at)).split()) for at in range(width))
    return Header(grid, row, headers, merit[:2])


def _names(fields: Mapping[str, Field]) -> dict[str, dict[str, int]]:
    """Map each known header's key to the fields that it names, with its rank among their names."""
    names: dict[str, dict[str, int]] = {}
    for name, field in fields.items():
        for rank, text in enumerate((*field.names, name)):
            names.setdefault(key(text), {}).setdefault(name, rank)
    names.pop("", None)
    return names


def _plain_fits(text: str, names: dict[str, dict[str, int]]) -> dict[str, tuple[_Fit, int]]:
    fits = {name: (_Fit.EXACT, rank) for name, rank in names.get(key(text), {}).items()}
    bare = re.sub(r"^\W*[0-9]+[.)]", "", without_brackets(text))
    for part in () if fits else (bare, *re.split(r" / |\n|, ", bare)):
        for name, rank in names.get(key(part), {}).items():
            fits.setdefault(name, (_Fit.PART, rank))
    return fits


def _fits(text: str, fields: Mapping[str, Field]) -> dict[str, tuple[_Fit, int]]:
    fits = _plain_fits(text, _names(fields))
    if fits or not text:
        return fits
    bare = without_brackets(text)
    spaced = f" {' '.join(words(bare))} "
    for name, field in fields.items():
        for rank, known in enumerate((*field.names, name)):
            if is_misspelling(key(bare), key(known)):
                fits.setdefault(name, (_Fit.MISSPELT, rank))
            elif field.required and len(known) > 2 and f" {' '.join(words(known))} " in spaced:
                fits.setdefault(name, (_Fit.AMONG_WORDS, 0))
    return fits


def match_fields(
    header: Header, fields: Mapping[str, Field], chosen: Mapping[str, str]
) -> tuple[dict[str, int], list[InputWarning]]:
    """Give each field its column, the closest fits first, with a warning for each guess."""
    place, texts = header.grid.place(header.row), header.texts
    matched = {name: find_column(text, texts, place) for name, text in chosen.items()}
    candidates: dict[tuple[_Fit, int, int, str], list[int]] = {}
    order = list(fields)
    for column, text in enumerate(texts):
        for name, fit in _fits(text, fields).items():
            candidates.setdefault((*fit, order.index(name), name), []).append(column)
    warnings = []
    for (closeness, _, _, name), columns in sorted(candidates.items()):
        free = [column for column in columns if column not in matched.values()]
        if name in matched or not free:
            continue
        if len(free) > 1:
            letters = [column_letters(column) for column in free]
            shown = listing([f"{column_letters(at)} {quote(texts[at])}" for at in free])
            raise InputError(
                f"Several columns could hold {quote(name)}: {shown}",
                place,
                f"Choose one, as in --column {name}={letters[0]}",
            )
        matched[name] = free[0]
        if closeness > _Fit.PART:
            problem = f"The column {quote(texts[free[0]])} is read as {quote(name)}"
            mend = f"If that is wrong, give --column {name}=HEADER"
            warnings.append(InputWarning(problem, place._replace(column=free[0]), mend))
    if missing := [name for name in order if fields[name].required and name not in matched]:
        raise InputError(
            f"No column is found for {listing(missing)}. The headers are: {seen(texts)}",
            place,
            "Name it with " + " ".join(f'--column {name}="HEADER"' for name in missing),
        )
    return {name: matched[name] for name in order if name in matched}, warnings
