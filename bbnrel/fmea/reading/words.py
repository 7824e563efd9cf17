"""The words that a worksheet's cells may hold, by their lists in `bbnrel.locales`."""

from __future__ import annotations

import re
from functools import cache

from bbnrel.tables.headers.meanings import meaning
from bbnrel.tables.headers.texts import is_east_asian, key, words
from bbnrel.tables.headers.vocabulary import find_terms, known_keys

FACTORS = ("severity", "occurrence", "detection")

# The header of the column of remarks in a written-back copy.
PLAN_NOTE = re.compile(r"Plan note \(scale ([-0-9, ]+)\)")

_SECTION = "worksheet.cells"
# Three letters that a key leaves as they are, as it does not "ae", "oe" and "ue".
_PLAIN_START = re.compile("(?!.?[aou]e)[a-z]{3}")


def is_one_of(kind: str, text: str) -> bool:
    """Whether a whole cell is one of the terms of this kind."""
    if len(text) >= 40:
        return False
    start = text[:3].lower()
    # Nearly every cell can be ruled out by its start, which is far quicker than its key.
    if _PLAIN_START.fullmatch(start) and start not in _starts(kind):
        return False
    return key(text) in known_keys(_SECTION, kind)


@cache
def _starts(kind: str) -> frozenset[str]:
    return frozenset(term[:3] for term in known_keys(_SECTION, kind))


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


def names_round(title: str) -> str:
    """Whether a title says "initial" or "revised" of the ratings under it; "" if neither."""
    if not title or len(title) > 100:
        return ""
    concepts = meaning(re.sub("[:：?(]| [-–—=] ", " ", title)).concepts
    named = concepts & {"initial", "revised"}
    if len(named) == 1:
        return min(named)
    return ""


def is_sample(title: str) -> bool:
    """Whether a sheet's name is such as "Example" or "Sample FMEA", but not "Sample intake"."""
    if positions("examples", title):
        return True
    return _is_named_only("samples", title)


def is_template(title: str) -> bool:
    """Whether a sheet's name is such as "Template" or "Blank FMEA", but not "Blank cutting"."""
    return _is_named_only("templates", title)


def _is_named_only(kind: str, title: str) -> bool:
    name = re.split("[:：(]| [-–—] ", title)[0]
    rest = [word for word in words(name) if not is_one_of(kind, word)]
    is_bare = meaning(" ".join(rest)).unknown == 0 and not meaning(" ".join(rest)).names
    return len(rest) < len(words(name)) and is_bare
