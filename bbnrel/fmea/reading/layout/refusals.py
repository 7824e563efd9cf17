"""Say why a file has no FMEA that can be read, with all that it lacks in one error."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from bbnrel.errors import InputError, Place, column_letters, listing, quote
from bbnrel.fmea.reading.cells import rating
from bbnrel.fmea.reading.layout.columns import HINT, Column, named_ratings
from bbnrel.fmea.reading.layout.recoding import best_ladder, holds_grades
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.words import FACTORS, positions
from bbnrel.options import option
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import cell_text, filled
from bbnrel.tables.headers.meanings import meaning
from bbnrel.tables.headers.texts import seen

_REQUIRED = FACTORS[:2]
_HOW_TO_RATE = (
    "Add the columns Severity and Occurrence, and if you like Detection, each from 1 to 10. "
    "`bbnrel template` has the scales, `bbnrel panel` collects a team's ratings, and "
    "`bbnrel rate` derives them from data"
)
# A column with more kinds of text than this holds no ratings in words.
_MOST_WORDS = 10
_WORD = re.compile(r"[\w /+-]{1,30}")


def likeliest(tables: Sequence[FmeaTable]) -> FmeaTable:
    """The table that an error should speak of."""
    return max(tables, key=lambda table: (table.is_described, len(table.fields), len(table.body)))


def no_columns(headers: Sequence[str], table: FmeaTable) -> InputError:
    """The error for the headers that the user names and the file lacks."""
    named = " and no column ".join(map(quote, headers))
    return InputError(
        f"There is no column {named}. The headers are: {seen(table.heading.texts)}",
        table.place,
        "Give one of these headers, or its letter",
    )


def naming(*fields: str) -> str:
    """How the user names the columns of these fields."""
    return option("columns", dict.fromkeys(fields, "HEADER"))


def no_fmea(tables: Sequence[FmeaTable], book: Book) -> InputError:
    if not tables:
        problem = "No FMEA is found: there is no header with severity and occurrence"
        return InputError(problem, Place(book.name), "Add a header line above the rows")
    if sideways := next((table for table in tables if _is_sideways(table)), None):
        problem = "No FMEA is read: the ratings are named down a column, and not in a header"
        mend = "Turn the table, so that each failure is a line (Paste Special, Transpose)"
        return InputError(problem, sideways.place, mend)
    table = likeliest(tables)
    if all(name in table.fields for name in _REQUIRED):
        problem = "No FMEA is found, only a table of rating scales"
        mend = f"Name the file or {option('sheet')} that holds the rows"
        return InputError(problem, table.place, mend)
    return _lacking_ratings(table)


def _lacking_ratings(table: FmeaTable) -> InputError:
    missing = [name for name in _REQUIRED if name not in table.fields]
    taken = {at for columns in table.fields.values() for at in columns}
    free = [column for column in table.columns if column.index not in taken and column.texts]
    worded = {name: column for name in missing if (column := _in_words(name, free))}
    absent = [name for name in missing if name not in worded]
    others = [c for c in free if c not in worded.values() and _may_be_ratings(c)]
    if table.is_described and len(absent) == len(_REQUIRED) and not others:
        problem = (
            "The worksheet has failures, but no ratings: no column holds severity or occurrence"
        )
        if table.has_rpns or any("rpn" in column.concepts for column in free):
            problem = "The worksheet has RPNs, but not the severity and occurrence behind them"
        return InputError(problem, table.place, _HOW_TO_RATE)
    problems, mends = _of_words(worded)
    if absent:
        problems.insert(0, f"No column is found for {' or '.join(absent)}")
        if not (table.is_described or worded):
            problems[0] = f"No FMEA is found: there is no column for {' or '.join(absent)}"
        problems += _candidates(others, free, absent)
        mends.insert(0, f"Give {naming(*absent)}, or add what is missing")
    elif not mends:
        problems = ["The ratings are words, and no column is found for the failure that they rate"]
        mends = [f"Give {naming('mode')}"]
    problems.append(f"The headers are: {seen(table.heading.texts)}")
    place = table.place
    if not absent:
        place = place._replace(column=next(iter(worded.values())).index)
    return InputError(". ".join(problems), place, ". ".join(mends))


def _shown(column: Column) -> str:
    return f"{column_letters(column.index)} {quote(column.label.text, 40)}"


def _in_words(name: str, free: Sequence[Column]) -> Column | None:
    """A column that is named for this rating, and holds a few texts in place of numbers."""
    for column in free:
        fit = named_ratings(column.label.meaning).get(name, 0)
        if fit > HINT and not column.is_numeric:
            return column
        if fit and (holds_grades(column) or best_ladder(name, column.texts)):
            return column
    return None


def _of_words(worded: Mapping[str, Column]) -> tuple[list[str], list[str]]:
    problems, mends = [], []
    for name, column in worded.items():
        words = list(dict.fromkeys(column.texts))
        sample = quote(words[0], 30)
        if best_ladder(name, column.texts):
            problems.append(
                f"The {name} in {_shown(column)} is a word such as {sample}, and can be read"
            )
        elif len(words) <= _MOST_WORDS and all(map(_WORD.fullmatch, words)):
            known = listing([quote(word) for word in words], _MOST_WORDS)
            problems.append(
                f"The {name} in {_shown(column)} is in words that are not known: {known}"
            )
            if len(words) < 2:
                words = ["BEST", *words, "WORST"]
            example = option("scale", f"{name}={','.join(words)}")
            mends.append(f"Put them in order, from the best to the worst, in {example}")
        else:
            problems.append(
                f"The column {_shown(column)} holds texts such as {sample}, not ratings"
            )
            mends.append(f"Give the {name} as a number, or name its column with {naming(name)}")
    return problems, mends


def _may_be_ratings(column: Column) -> bool:
    if column.is_numeric:
        return column.is_small and not column.counts and not column.concepts & {"id", "never"}
    return holds_grades(column)


def _candidates(
    others: Sequence[Column], free: Sequence[Column], absent: Sequence[str]
) -> list[str]:
    found = []
    if others:
        found.append(f"Ratings may stand in {listing([_shown(column) for column in others])}")
    rates = [c for c in free if positions("rates", c.label.text) and c.values and c not in others]
    if rates and "occurrence" in absent:
        prose = [text for text in rates[0].texts if rating(text) is None]
        problem = f"The column {_shown(rates[0])} holds rates, which are no probabilities per unit"
        if prose:
            problem += f" and are mixed with texts such as {quote(prose[0], 30)}"
        found.append(problem)
    return found


def _is_sideways(table: FmeaTable) -> bool:
    """Whether lines begin with the names of ratings, and hold ratings."""
    lines = (table.grid.rows[row][:10] for row in table.body[:30])
    rated = (cells for cells in lines if any(map(rating, cells)))
    found = (meaning(cell_text(cells[filled(cells)[0]])) for cells in rated)
    return set(_REQUIRED) <= {name for each in found if each.is_name for name in each.concepts}
