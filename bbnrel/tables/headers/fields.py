"""Find a plain table's header line, and the column of each field in it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, Place, column_letters, listing, quote
from bbnrel.options import option
from bbnrel.tables.grid import Grid, cell_text, filled
from bbnrel.tables.headers.meanings import meaning
from bbnrel.tables.headers.texts import (
    columns_named,
    find_column,
    has_column,
    is_misspelling,
    key,
    seen,
    without_brackets,
    words,
)
from bbnrel.tables.values.units import without_unit

HEADER_SEARCH_LINES = 60
_DATE = re.compile(r"\d{1,4}([-./])(?:\d\d?|[^\W\d]{3})\1\d{2,4}(?!\d)")


class Field(NamedTuple):
    """A column to look for: the headers that it may have, best first, besides its own name.

    Each of `concepts` is what a header may mean in a worksheet, such as "cost action".
    """

    names: tuple[str, ...] = ()
    required: bool = False
    concepts: tuple[str, ...] = ()


def table_fields(table: str, required: Collection[str] = ()) -> dict[str, Field]:
    """The fields of a kind of table, with their headers from its section of `bbnrel.locales`."""
    concepts = locales.section(f"{table}.concepts")
    return {
        name: Field(headers, name in required, concepts.get(name, ()))
        for name, headers in locales.section(f"{table}.headers").items()
    }


class Header(NamedTuple):
    """A grid's likeliest header line; `merit` counts the required fields in it, then all."""

    grid: Grid
    row: int
    texts: tuple[str, ...]
    merit: tuple[int, int]


class _Fit(IntEnum):
    EXACT = 0
    PART = 1  # Apart from a unit, a number or a second language.
    MEANING = 2
    MISSPELT = 3
    AMONG_WORDS = 4


# For each field that a header may name: how closely, and the name's rank among the field's.
_Fits = dict[str, tuple[_Fit, int]]


class Matcher:
    """Tells which fields a header may name."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self.fields = fields
        self._ranks: dict[str, dict[str, int]] = {}
        for name, field in fields.items():
            for rank, text in enumerate((*field.names, name)):
                self._ranks.setdefault(key(text), {}).setdefault(name, rank)
        self._ranks.pop("", None)

    def ranks(self, text: str) -> Mapping[str, int]:
        """The fields that have just this header, each with the header's rank among its names."""
        return self._ranks.get(key(text), {})

    def sure_fits(self, text: str) -> _Fits:
        """The fits that need no warning."""
        if exact := self.ranks(text):
            return {name: (_Fit.EXACT, rank) for name, rank in exact.items()}
        fits: _Fits = {}
        bare = re.sub(r"^\W*[0-9]+[.)]", "", without_brackets(text))
        for part in (bare, without_unit(bare), *re.split(r" / |\n|, ", bare)):
            for name, rank in self.ranks(part).items():
                fits.setdefault(name, (_Fit.PART, rank))
        return fits

    def fits(self, text: str) -> _Fits:
        """The sure fits, or else those by meaning, or else guesses."""
        if not text:
            return {}
        return self.sure_fits(text) or self._by_meaning(text) or self._guesses(text)

    def _by_meaning(self, text: str) -> _Fits:
        fits: _Fits = {}
        for name, field in self.fields.items():
            if not field.concepts:
                continue
            found = meaning(text)
            # A rating before the action is no field of a plain table.
            if found.unknown or found.concepts & {"initial", "current"}:
                break
            named = found.concepts & found.names
            if not any(named == set(concepts.split()) for concepts in field.concepts):
                continue
            if "revised" in found.concepts:
                fits[name] = (_Fit.MEANING, 0)
            else:
                fits[name] = (_Fit.MEANING, 1)
        return fits

    def _guesses(self, text: str) -> _Fits:
        fits: _Fits = {}
        bare = without_brackets(text)
        bare_key, spaced = key(bare), _spaced(bare)
        for name, field in self.fields.items():
            for rank, known in enumerate((*field.names, name)):
                if is_misspelling(bare_key, key(known)):
                    fits.setdefault(name, (_Fit.MISSPELT, rank))
                elif field.required and len(known) > 2 and _spaced(known) in spaced:
                    fits.setdefault(name, (_Fit.AMONG_WORDS, 0))
        return fits


def _spaced(text: str) -> str:
    return f" {' '.join(words(text))} "


def find_header(grid: Grid, fields: Mapping[str, Field], chosen: Mapping[str, str]) -> Header:
    """Take the line that names the most fields, or else the first as wide as the table."""
    top = _top_lines(grid)
    last_column, usual_count = _usual_shape(list(top.values()))
    least_count = max(usual_count - 1, min(usual_count, 2))
    width = max(columns[-1] for columns in top.values()) + 1
    matcher = Matcher(fields)
    merits: dict[int, tuple[int, int, bool]] = {}
    for row, columns in top.items():
        texts = [cell_text(cell) for cell in grid.rows[row][:width]]
        is_wide = columns[-1] >= last_column and len(columns) >= least_count
        found = {name for text in texts for name in matcher.sure_fits(text)}
        found |= {name for name, header in chosen.items() if columns_named(header, texts)}
        if not is_wide and len(found) < 2:
            found = set()
        # A record may well say "Planned" or "Failure", under a header that is not known.
        if len(found) < 3 and any(map(_DATE.match, texts)):
            found = set()
        required = [name for name in found if fields[name].required]
        merits[row] = (len(required), len(found), is_wide)
        if is_wide and len(found) == len(fields):
            break
    best = max(merits, key=merits.__getitem__)
    width = max(columns[-1] for row, columns in top.items() if row >= best) + 1
    headers = tuple(" ".join(cell_text(grid.cell(best, at)).split()) for at in range(width))
    return Header(grid, best, headers, merits[best][:2])


def _top_lines(grid: Grid) -> dict[int, list[int]]:
    """The filled columns of the first lines that hold anything, by row."""
    lines = enumerate(map(filled, grid.rows))
    return dict(islice(((row, columns) for row, columns in lines if columns), HEADER_SEARCH_LINES))


def _usual_shape(lines: Sequence[list[int]]) -> tuple[int, int]:
    """The column in which the table's lines end, and how many cells they fill as a rule."""
    ends = Counter(columns[-1] for columns in lines)
    # Lines of one or two cells, such as titles, count for less.
    end = max(ends, key=lambda column: (ends[column] * min(column + 1, 3), column))
    counts = sorted(len(columns) for columns in lines if columns[-1] == end)
    return end, counts[len(counts) // 2]


def match_fields(
    header: Header, fields: Mapping[str, Field], chosen: Mapping[str, str]
) -> tuple[dict[str, int], list[InputWarning]]:
    """Give each field its column, the closest fits first, with a warning for each guess."""
    place, texts = header.grid.place(header.row), header.texts
    unknown = {name: text for name, text in chosen.items() if not has_column(text, texts)}
    matched = {
        name: find_column(text, texts, place)
        for name, text in chosen.items()
        if name not in unknown
    }
    matcher, order = Matcher(fields), list(fields)
    candidates: dict[tuple[_Fit, int, int, str], list[int]] = {}
    for column, text in enumerate(texts):
        for name, (closeness, rank) in matcher.fits(text).items():
            candidates.setdefault((closeness, rank, order.index(name), name), []).append(column)
    warnings = []
    for (closeness, _, _, name), columns in sorted(candidates.items()):
        free = [column for column in columns if column not in matched.values()]
        if name in matched or name in unknown or not free:
            continue
        if len(free) > 1:
            if closeness == _Fit.MEANING and not fields[name].required:
                continue
            raise _several_columns(name, free, texts, place)
        matched[name] = free[0]
        if closeness >= _Fit.MISSPELT:
            problem = f"The column {quote(texts[free[0]])} is read as {quote(name)}"
            mend = f"If that is wrong, give {option('columns', {name: 'HEADER'})}"
            warnings.append(InputWarning(problem, place._replace(column=free[0]), mend))
    missing = [name for name in order if fields[name].required and name not in matched]
    if unknown:
        raise _no_such_columns(unknown, missing, texts, place)
    if missing:
        raise InputError(
            f"No column is found for {listing(missing)}. The headers are: {seen(texts)}",
            place,
            f"Name it with {option('columns', dict.fromkeys(missing, 'HEADER'))}",
        )
    return {name: matched[name] for name in order if name in matched}, warnings


def _no_such_columns(
    unknown: Mapping[str, str], missing: Sequence[str], texts: Sequence[str], place: Place
) -> InputError:
    problem = f"There is no column {' and no column '.join(map(quote, unknown.values()))}"
    mend = "Give one of these headers, or its letter"
    if others := [name for name in missing if name not in unknown]:
        problem += f", and none is found for {listing(others)}"
        mend += f", also with {option('columns', dict.fromkeys(others, 'HEADER'))}"
    return InputError(f"{problem}. The headers are: {seen(texts)}", place, mend)


def _several_columns(
    name: str, columns: Sequence[int], texts: Sequence[str], place: Place
) -> InputError:
    shown = listing([f"{column_letters(at)} {quote(texts[at])}" for at in columns])
    return InputError(
        f"Several columns could hold {quote(name)}: {shown}",
        place,
        f"Choose one, as in {option('columns', {name: column_letters(columns[0])})}",
    )
