"""What each column of a table of answers holds."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, column_letters, gather, listing, quote
from bbnrel.options import option
from bbnrel.ratings.vocabulary import factor_and_rater, factor_of, meaning, vocabulary
from bbnrel.tables.grid import cell_text
from bbnrel.tables.headers.texts import chosen_fields, find_column, key, seen
from bbnrel.tables.names import folded
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.numbers import readings

_VALUES = {"score": "scores", "rank": "ranks", "points": "points", "ranking": "rankings"}
_NAMES = ("row", "item", "cause")


class Answering(NamedTuple):
    """A column of answers, with what its header says; the rest stands in each line."""

    column: int
    rater: str = ""
    factor: str = ""
    item: str = ""


class AnswerLayout(NamedTuple):
    """The column of each field, and those of the answers; `kind` is "" if no header tells."""

    fields: dict[str, int]
    answers: list[Answering]
    kind: str
    warnings: list[InputWarning]
    wide: bool = True


def is_unknown(text: str) -> bool:
    """Whether a cell is empty, or says that the rater does not know."""
    return not text or text.casefold() in vocabulary("other")["unknown"]


def is_summary(text: str) -> bool:
    return meaning("other", text)[0] == "summaries"


def find_layout(
    table: InputTable, columns: Mapping[str, str] | None, raters: Sequence[str], only_rater: str
) -> AnswerLayout:
    """Tell a long table from a wide one. `only_rater` answers in a table that names none."""
    fields = _fields(table, columns)
    free = [at for at in range(len(table.headers)) if at not in fields.values()]
    by_factor = [
        Answering(at, factor=factor) for at in free if (factor := factor_of(table.headers[at]))
    ]
    value = next((name for name in _VALUES if name in fields), "")
    named = any(name in fields for name in _NAMES)
    if value and (named or value == "ranking"):
        answers, kind = [Answering(fields[value])], _VALUES[value]
        if kind == "rankings" and holds_numbers(table, fields[value]):
            # In an FMEA a "ranking" is as often a score as a rank.
            kind = ""
            if not named:
                raise _no_column(table, "item")
        elif kind == "rankings" and "item" in fields:
            # A ranking holds the items, so a column "Name" holds the raters.
            fields.setdefault("rater", fields.pop("item"))
    elif (by_factor and named and "rater" in fields) or _is_one_raters(table, free, raters):
        answers, kind = by_factor, ""
        if not named:
            kind = "rankings"
    elif value:
        raise _no_column(table, "item")
    else:
        return _wide(table, fields, free, raters)
    if "rater" not in fields:
        answers = [answer._replace(rater=only_rater) for answer in answers]
    return AnswerLayout(fields, answers, kind, [], wide=False)


def _is_one_raters(table: InputTable, free: list[int], raters: Sequence[str]) -> bool:
    """Whether there is one column for each factor, and none for each rater."""
    factors = {at: factor for at in free if (factor := factor_of(table.headers[at]))}
    if not factors or len(set(factors.values())) < len(factors):
        return False
    # S, O and D may be raters' initials, but then they are named, or there are other raters too.
    if any(table.headers[at] in raters for at in factors):
        return False
    spelt_out = sum(len(key(table.headers[at])) > 3 for at in factors) > 1
    others = (at for at in free if at not in factors and not meaning("other", table.headers[at])[0])
    return spelt_out or not any(holds_numbers(table, at) for at in others)


def _fields(table: InputTable, columns: Mapping[str, str] | None) -> dict[str, int]:
    chosen = chosen_fields(columns, vocabulary("fields"))
    fields = {
        name: find_column(text, table.headers, table.place()) for name, text in chosen.items()
    }
    found: dict[tuple[str, int], list[int]] = {}
    for at, header in enumerate(table.headers):
        if at not in fields.values():
            found.setdefault(meaning("fields", header), []).append(at)
    for (name, _), places in sorted(found.items()):
        # Several columns headed "Score (A)", "Score (B)" are one rater's each.
        if name and len(places) == 1:
            fields.setdefault(name, places[0])
    for name, at in table.columns.items():
        if at not in fields.values():
            fields.setdefault(name, at)
    idle = _idle_fields(table, fields) - chosen.keys()
    return {name: at for name, at in fields.items() if name not in idle}


def _idle_fields(table: InputTable, fields: Mapping[str, int]) -> set[str]:
    """Beside a column for each rater, "Rank" sums them up, and "Criterion" may list the items."""
    others = [
        at
        for at, header in enumerate(table.headers)
        if at not in fields.values() and not (meaning("other", header)[0] or factor_of(header))
    ]
    if "rater" in fields or sum(holds_numbers(table, at) for at in others) < 2:
        return set()
    idle = {
        name
        for name, at in fields.items()
        if name in _VALUES and ">" not in "".join(table.texts(at))
    }
    if "factor" in fields and fields.keys().isdisjoint(_NAMES):
        texts = table.texts(fields["factor"])
        if len(set(texts)) == len(texts):
            idle.add("factor")
    return idle


def _no_column(table: InputTable, field: str) -> InputError:
    return InputError(
        f"No column is found for {field}. The headers are: {seen(table.headers)}",
        table.place(),
        f"Name it with {option('columns', {field: 'HEADER'})}",
    )


def _is_number(text: str) -> bool:
    return text.isdecimal() or readings(text)[:2] != (None, None)


def holds_numbers(table: InputTable, column: int) -> bool:
    """Whether most of what a column holds are numbers, so that the rest are slips."""
    given = [text for text in table.texts(column)[:200] if not is_unknown(text)]
    return 2 * sum(map(_is_number, given)) >= max(len(given), 1)


def _wide(
    table: InputTable, fields: dict[str, int], free: list[int], raters: Sequence[str]
) -> AnswerLayout:
    """A column for each rater or, if a column names the raters, for each item."""
    warnings: list[InputWarning] = []
    named = any(name in fields for name in _NAMES)
    if "rater" in fields and named:
        raise _no_column(table, "score")
    if "rater" not in fields and not named and free and _names_items(table, free, warnings):
        fields["item"] = free.pop(0)
    answering, left_out = [], []
    # Alone, Max or Min is somebody's name.
    derived = set()
    if {"min", "max"} <= set(map(key, table.headers)):
        derived = {"min", "max"}
    derived |= {key(word) for name in _VALUES for word in (name, *vocabulary("fields")[name])}
    for at in free:
        header, texts = table.headers[at], table.texts(at)
        remark = meaning("other", header)[0] == "remarks" or meaning("fields", header)[0] in _NAMES
        summary = is_summary(header) or key(header) in derived
        blank, numeric = all(map(is_unknown, texts)), holds_numbers(table, at)
        can_be_answers = numeric or (blank and header)
        can_be_rater = header in raters or not (remark or summary)
        if can_be_answers and can_be_rater:
            answering.append(at)
        elif not blank and not raters and (numeric or not remark):
            left_out.append(at)
    if not answering:
        raise InputError(
            f"No column holds scores or rankings. The headers are: {seen(table.headers)}",
            table.place(),
            "Give a row for each item and a column for each rater, or the columns rater, factor "
            f"and ranking; name a column with {option('columns', {'ranking': 'HEADER'})}",
        )
    if left_out:
        shown = listing([quote(table.headers[at] or column_letters(at)) for at in left_out])
        problem = f"Left out, as text or a summary and not as a rater's numbers: {shown}"
        warnings += gather(problem, [table.place(None, left_out[0])])
    _check_header(table, answering, known=named or "rater" in fields)
    if "rater" in fields:
        return AnswerLayout(
            fields, [Answering(at, item=table.headers[at]) for at in answering], "", warnings
        )
    return AnswerLayout(fields, _rater_columns(table, answering), "", warnings)


def _names_items(table: InputTable, free: list[int], warnings: list[InputWarning]) -> bool:
    """Whether the first column, whose header is no known one, names items and not a rater."""
    header, texts = table.headers[free[0]], table.texts(free[0])
    if not header or not holds_numbers(table, free[0]):
        return any(texts)

    def stem(text: str) -> str:
        return re.sub(r"[0-9]+|\b\w\b|[\W_]", "", text.casefold())

    # "Rater 1, Rater 2" and "A, B" are runs of raters, but the X of "X, A, B" is R's index.
    following = ""
    if len(free) > 1:
        following = table.headers[free[1]]
    if stem(header) == stem(following) and (stem(header) or header < following):
        return False
    if len(set(texts)) < len(texts) or not all(text.isdecimal() for text in texts):
        return False
    rising = all(float(one) < float(other) for one, other in pairwise(texts))
    if rising:
        role, mend = "the items", "If it is not, add a column 'Item'"
    else:
        role, mend = "a rater", "If it is not, head it 'Item'"
    problem = f"The column {quote(header)} is read as {role}"
    warnings.append(InputWarning(problem, table.place(None, free[0]), mend))
    return rising


def _check_header(table: InputTable, answering: list[int], *, known: bool) -> None:
    headers = [table.headers[at] for at in answering]
    counted = headers == [str(number + 1) for number in range(len(headers))]
    if "" in headers:
        place = table.place(None, answering[headers.index("")])
        raise InputError("This column of numbers has no header", place, "Type its name above it")
    if not known and not counted and all(map(_is_number, headers)):
        problem = "The first line holds numbers where the raters' names are due"
        raise InputError(problem, table.place(), "Add a header line, such as Item,A,B,C")


def _rater_columns(table: InputTable, answering: list[int]) -> list[Answering]:
    """Take each column's factor from its header, or from a heading on the line above."""
    split = [factor_and_rater(table.headers[at]) for at in answering]
    if all(factor for factor, _ in split) and len({key(rater) for _, rater in split}) > 1:
        return [
            Answering(at, rater, factor)
            for at, (factor, rater) in zip(answering, split, strict=True)
        ]
    heading, headings = "", []
    for at in range(len(table.headers)):
        if table.header_row:
            heading = cell_text(table.grid.cell(table.header_row - 1, at)) or heading
        headings.append(heading)
    if all(factor_of(headings[at]) for at in answering):
        return [Answering(at, table.headers[at], factor_of(headings[at])) for at in answering]
    if all(factor_of(table.headers[at]) and headings[at] for at in answering):
        return [Answering(at, headings[at], factor_of(table.headers[at])) for at in answering]
    first: dict[str, int] = {}
    for at in answering:
        if first.setdefault(folded(table.headers[at]), at) != at:
            problem = f"Two columns are headed {quote(table.headers[at])}"
            raise InputError(problem, table.place(None, at), "Give each rater a name of their own")
    return [Answering(at, table.headers[at]) for at in answering]
