"""Header texts: their plain form, and the column that a user names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import groupby

from bbnrel.errors import InputError, Place, column_letters, listing, nearest, quote
from bbnrel.options import option
from bbnrel.tables.grid import column_index

MAX_HEADER_LENGTH = 300

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[0-9]+|[^\W\d_]+|#")
_ACCENT = re.compile("[\u0300-\u036f\u00ad\u200b-\u200d]")
_BRACKETS = re.compile(r"[(\[（【][^()\[\]（）【】]*[)\]）】]")
# "Due" must not become the French "du".
_UMLAUT = re.compile(r"(?<=[aou])e(?!(?<=\bdue)\b)")


def is_east_asian(text: str) -> bool:
    """Whether a text begins with kana, an ideograph or hangul, which need no spaces."""
    return "\u3040" <= text < "\ud7b0"


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Split a header into words without case or accents; "ä" and "ae" come out alike."""
    plain = text[:MAX_HEADER_LENGTH]
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", plain)))
        plain = " ".join("".join(run) for _, run in groupby(plain, is_east_asian))
    if not plain.islower():
        plain = _CAMEL.sub(" ", plain)
    return tuple(_WORD.findall(_UMLAUT.sub("", plain.casefold())))


def key(text: str) -> str:
    """What is left of a header without case, accents, spaces and punctuation."""
    return "".join(words(text))


def without_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", text[:MAX_HEADER_LENGTH])


def is_misspelling(found: str, known: str) -> bool:
    """Whether one key is another with a slip of the keyboard, or two slips if it is long."""
    allowed = 1
    if len(known) > 9:
        allowed = 2
    if len(known) < 6 or abs(len(found) - len(known)) > allowed or found[:1] != known[0]:
        return False
    # Counting letters rules out nearly every pair, and saves a slow import.
    if sum(abs(found.count(each) - known.count(each)) for each in set(found + known)) > 2 * allowed:
        return False
    from rapidfuzz.distance import OSA

    return OSA.distance(found, known, score_cutoff=allowed) <= allowed


def seen(headers: Sequence[str]) -> str:
    """List headers for a message, each with its column's letter."""
    named = [f"{column_letters(at)} {quote(text, 40)}" for at, text in enumerate(headers) if text]
    return listing(named, limit=40) or "none"


def chosen_fields(columns: Mapping[str, str] | None, known: Collection[str]) -> dict[str, str]:
    """Check the field names of `columns`, which may be in any case, with spaces or hyphens."""
    fields = {key(name): name for name in known}
    for name in columns or {}:
        if key(name) not in fields:
            problem = f"{option('columns')} knows no field {quote(name)}"
            raise InputError(problem, mend=nearest(name, known))
    return {fields[key(name)]: str(header) for name, header in (columns or {}).items()}


def columns_named(name: str, headers: Sequence[str]) -> list[int]:
    """The columns with this header, spelt exactly if there are any, else loosely."""
    exact = [at for at, text in enumerate(headers) if text.split() == name.split()]
    if exact or not key(name):
        return exact
    return [at for at, text in enumerate(headers) if key(text) == key(name)] or [
        at for at, text in enumerate(headers) if key(without_brackets(text)) == key(name)
    ]


def column_at(letters: str, width: int) -> int | None:
    """The index of a column given as `C` or, where a header is also called C, as `C:C`."""
    found = re.fullmatch(r"([A-Z]{1,3})(?::\1)?", letters.strip().upper())
    if found is None or column_index(found[1]) >= width:
        return None
    return column_index(found[1])


def has_column(name: str, headers: Sequence[str]) -> bool:
    """Whether a name is that of any column, as its header or its letter."""
    return bool(columns_named(name, headers)) or column_at(name, len(headers)) is not None


def find_column(name: str, headers: Sequence[str], place: Place) -> int:
    """The one column that a user names, by header or else by letter."""
    named = []
    if not re.fullmatch(r"(\w+):\1", name):
        named = columns_named(name, headers)
    if len(named) > 1:
        letters = [column_letters(at) for at in named]
        raise InputError(
            f"Columns {listing(letters)} are all headed {quote(name)}",
            place,
            f"Name the one you mean by its letter, as in {letters[0]}:{letters[0]}",
        )
    if named:
        return named[0]
    column = column_at(name, len(headers))
    if column is None:
        raise InputError(
            f"There is no column {quote(name)}. The headers are: {seen(headers)}",
            place,
            "Give one of these headers, or its letter",
        )
    return column
