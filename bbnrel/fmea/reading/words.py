"""The words that a worksheet's cells may hold, by their lists in `bbnrel.locales`."""

from __future__ import annotations

from bbnrel.tables.headers.texts import is_east_asian, key, words
from bbnrel.tables.headers.vocabulary import find_terms, known_keys

FACTORS = ("severity", "occurrence", "detection")

_SECTION = "worksheet.cells"


def is_one_of(kind: str, text: str) -> bool:
    """Whether a whole cell is one of the terms of this kind."""
    return len(text) < 40 and key(text) in known_keys(_SECTION, kind)


def mentions(kind: str, text: str) -> bool:
    """Whether a word of a cell, or a run of East Asian characters, is a term of this kind."""
    terms = known_keys(_SECTION, kind)
    for word in words(text):
        if word in terms or word.removesuffix("s") in terms:
            return True
        if is_east_asian(word) and any(term in word for term in terms):
            return True
    return False


def positions(kind: str, text: str) -> list[int]:
    """The numbers, from 0, of the words of a cell at which a term of this kind begins."""
    return find_terms(_SECTION, kind, text)


def begins_with(kind: str, text: str) -> bool:
    """Whether a cell's first words are a term of this kind."""
    first = words(text[:40])
    return any("".join(first[:count]) in known_keys(_SECTION, kind) for count in (1, 2))
