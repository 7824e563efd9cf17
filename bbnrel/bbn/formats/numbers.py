"""Lists of probabilities, as XDSL and BIF hold them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from bbnrel.bbn.node import count_text
from bbnrel.errors import InputError, Place, quote

# A sum that misses 1 by no more is as near as floats come.
_LAST_DIGITS = 1e-14


def read_numbers(words: Sequence[str], id: str, place: Place) -> list[float]:
    try:
        return [float(word) for word in words]
    except ValueError:
        number = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
        word = next(word for word in words if not re.fullmatch(number, word[:400]))
        mend = "Write numbers with a decimal point, and with spaces between them"
        raise InputError(f"Node {quote(id)} has {quote(word)} for a number", place, mend) from None


def table_rows(
    values: list[float], states: int, parents: Sequence[int], id: str, place: Place
) -> list[list[float]]:
    """Cut a flat table, whose node's own state changes fastest, into rows."""
    check_length(len(values), states, parents, id, place)
    return [values[start : start + states] for start in range(0, len(values), states)]


def check_length(found: int, states: int, parents: Sequence[int], id: str, place: Place) -> None:
    rows = math.prod(parents)
    if found != rows * states:
        problem = f"has {found:,} probabilities in its table, and needs {count_text(rows * states)}"
        mend = f"Give one for each of its {states} states"
        if parents:
            mend += f" in each of {count_text(rows)} combinations of its parents"
        raise InputError(f"Node {quote(id)} {problem}", place, mend)


def write_row(row: Sequence[float], separator: str = " ") -> str:
    """A distribution as inference takes it, with a sum of 1, in the shortest exact digits."""
    values = [max(0.0, value) for value in row]
    total = math.fsum(values)
    if abs(total - 1) > _LAST_DIGITS:
        values = [value / total for value in values]
    return separator.join([repr(value).removesuffix(".0") for value in values])
