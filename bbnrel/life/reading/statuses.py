"""Which lines of life data are failures, by their statuses and the header above them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, nearest, quote
from bbnrel.life.lifetimes import Flags
from bbnrel.life.reading.grouping import is_no_mode
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.options import option
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.numbers import readings

_LEGEND = re.compile(r"\b([01]) ?[=:-] ?([^\W\d]+(?: [^\W\d]+)*)")


class Statuses(NamedTuple):
    """Of the units that `failed`, some did so `before` their time, or `between` two ages."""

    failed: Flags
    before: Flags
    between: Flags
    warnings: list[InputWarning]


def read_statuses(table: InputTable, rows: NDArray[np.intp], named: Sequence[str]) -> Statuses:
    """Whether each of the `rows` is a failure. The user may have `named` the failures."""
    if not table.has("status"):
        if named:
            problem = f"{option('failed')} is given, but no column of statuses is found"
            raise InputError(
                problem, table.place(), f"Give {option('columns', {'status': 'HEADER'})}"
            )
        problem = "No column of statuses is found, so every time counts as a failure"
        if table.has("installed"):
            problem = "No column of statuses is found, so every removal counts as a failure"
        mend = f"If some units still ran, give {option('columns', {'status': 'HEADER'})}"
        never = np.zeros(len(rows), bool)
        return Statuses(~never, never, never, [InputWarning(problem, table.place(), mend)])
    column = table.texts("status")
    texts = [column[row] for row in rows.tolist()]
    # "+" and "-1" would lose their signs in a key.
    plain = {text: _plain(text) for text in dict.fromkeys(texts)}
    meanings, warnings = _meanings(table, set(plain.values()), named)
    if table.columns["status"] == table.columns.get("group") and not named:
        meanings = {status: not is_no_mode(text) for text, status in plain.items()} | meanings
    meanings |= dict.fromkeys(known_words("before") | known_words("between"), True)
    for text, status in plain.items():
        if status not in meanings:
            place = table.place(int(rows[texts.index(text)]), "status")
            problem = "The status is blank"
            if text:
                problem = f"The status {quote(text)} is not known"
            mend = (
                "Write failed or suspended, or name each value that is a failure with "
                f"{option('failed')}. If they are failure modes, give "
                f"{option('by', table.header('status'))}"
            )
            raise InputError(problem, place, mend)
    numbers = {text: number for number, text in enumerate(plain)}
    index = np.fromiter(map(numbers.__getitem__, texts), np.intp, len(texts))
    failed = np.array([meanings[status] for status in plain.values()])
    before, between = (
        np.array([status in known_words(kind) for status in plain.values()])
        for kind in ("before", "between")
    )
    return Statuses(failed[index], before[index], between[index], warnings)


def _plain(text: str) -> str:
    number = readings(text).point
    if number is None:
        return key(text) or text
    return f"{number:g}"


def _meanings(
    table: InputTable, found: set[str], named: Sequence[str]
) -> tuple[dict[str, bool], list[InputWarning]]:
    """Whether each known status means a failure."""
    header, place = table.header("status"), table.place(None, "status")
    if named:
        for text in named:
            if _plain(text) not in found:
                raise InputError(f"No status is {quote(text)}", place, nearest(text, found))
        failing = set(map(_plain, named))
        return {status: status in failing for status in found}, []
    yes, no = known_words("affirmative"), known_words("negative")
    is_ticked = "" in found and len(found) == 2 and found - {""} <= yes
    if not (found <= yes | no or is_ticked) or found == {"f"}:
        meanings = dict.fromkeys(known_words("failed"), True)
        return meanings | dict.fromkeys(known_words("suspended"), False), []
    yes_fails = _yes_is_failure(table, max(found))
    fails = yes_fails is not False
    meanings = dict.fromkeys(yes, fails) | dict.fromkeys((*no, ""), not fails)
    if yes_fails is not None and not is_ticked:
        return meanings, []
    one, other = "suspension", "failure"
    if fails:
        one, other = other, one
    rest, mend = "0 or no", f"If it is the reverse, give {option('failed', '0')}"
    if is_ticked:
        rest, mend = "a blank", "Fill in the blanks"
    problem = f"Under {quote(header)}, 1 or yes is read as a {one}, and {rest} as a {other}"
    return meanings, [InputWarning(problem, place, mend)]


def _yes_is_failure(table: InputTable, example: str) -> bool | None:
    """What the header says of 1 and yes, if anything."""
    header = table.header("status")
    legend: set[bool] = {
        (digit == "1") == (key(word) in known_words("failed"))
        for digit, word in _LEGEND.findall(header)
        if key(word) in known_words("failed") | known_words("suspended")
    }
    if len(legend) == 1:
        return legend.pop()
    said = set(words(header))
    says_failed = bool(said & known_words("failed") - {"f"})
    says_suspended = bool(said & known_words("survival"))
    says_both = says_failed and says_suspended
    is_ambiguous = bool(said & known_words("doubtful")) and not says_failed
    if says_both or is_ambiguous or "0" in said:
        raise InputError(
            f"Under {quote(header)}, {quote(example)} may mean a failure or a suspension",
            table.place(None, "status"),
            f"Name the value that is a failure, as in {option('failed', example)}",
        )
    if not (says_failed or says_suspended):
        return None
    is_negated = bool(said & {"not", "non", "un"})
    return says_failed != is_negated
