"""What a header means, read term by term, as the free wording of worksheets needs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from bbnrel import locales
from bbnrel.tables.headers.texts import (
    MAX_HEADER_LENGTH,
    is_east_asian,
    is_misspelling,
    key,
    without_brackets,
    words,
)

_RATINGS = frozenset({"severity", "occurrence", "detection", "rpn", "probability"})
# Concepts that qualify a column's name and are none themselves.
QUALIFIERS = frozenset({"filler", "current", "initial", "revised", "score", "pooled"})

_PLURAL = re.compile(r"(?<=[^\W\d])\((?:e?s|e?n|e|i|x|ы)\)|(?<=[A-Z]{4})\(S\)")
_NUMERO = re.compile(r"\b[Nn]\.? ?°|^N\.$")
_BRACKETED = re.compile(r"[(\[（]\s*(\w{1,2})\s*[)\]）]")
_LONGEST_TERM = 14
_SHORTEST_STEM = 4
_SENTENCE = 8


class Meaning(NamedTuple):
    """The concepts that a text names, those of its single letter, and how much else it holds."""

    concepts: frozenset[str] = frozenset()
    letter: frozenset[str] = frozenset()
    known: int = 0
    unknown: int = 0

    @property
    def names(self) -> frozenset[str]:
        return (self.concepts - QUALIFIERS) or self.letter

    @property
    def is_name(self) -> bool:
        """Whether the text reads as a header, and not as a sentence with such a word in it."""
        return bool(self.concepts or self.letter) and self.known >= 1.5 * self.unknown


class _Vocabulary(NamedTuple):
    terms: dict[str, set[str]]
    stems: dict[str, set[str]]
    letters: dict[str, set[str]]
    connectives: frozenset[str]


@cache
def _vocabulary() -> _Vocabulary:
    headers = locales.section("worksheet.headers")
    connectives = frozenset(map(key, headers.pop("connectives")))
    found = _Vocabulary({}, {}, {}, connectives)
    for concept, terms in headers.items():
        for term in terms:
            if term.endswith("*"):
                found.stems.setdefault(key(term), set()).add(concept)
            else:
                found.terms.setdefault("".join(_units(term, connectives)), set()).add(concept)
    for concept, letters in locales.section("worksheet.letters").items():
        for letter in letters:
            found.letters.setdefault(key(letter), set()).add(concept)
    return found


def _units(text: str, connectives: frozenset[str]) -> list[str]:
    """Split into words in the singular, and East Asian text into characters."""
    units: list[str] = []
    for word in words(text):
        if word in connectives or word.isdigit():
            continue
        if is_east_asian(word):
            units.extend(word)
        elif len(word) > 3 and word.endswith("s") and not word.endswith("ss"):
            units.append(word[:-1])
        else:
            units.append(word)
    return units


def _compound(word: str) -> set[str]:
    """Read an inflected or compound word by its stem and its last part."""
    terms, stems, *_ = _vocabulary()
    sizes = range(len(word), _SHORTEST_STEM - 1, -1)
    found = set(next((stems[word[:size]] for size in sizes if word[:size] in stems), ()))
    for start in range(3, len(word) - 4):
        tail = terms.get(word[start:])
        if not tail and start > 4:
            tail = stems.get(word[start:])
        if tail:
            # In Entdeckungsmaßnahme both parts count, and in Fehlerursache they agree.
            return found | tail | terms.get(word[:start], set())
    return found


@lru_cache(maxsize=4096)
def _misspelt(word: str) -> set[str]:
    terms, stems, *_ = _vocabulary()
    near = (
        concepts
        for known in (terms, stems)
        for term, concepts in known.items()
        if term[0] == word[0] and abs(len(term) - len(word)) < 3
        if is_misspelling(word, term) or (len(word) == 5 and sorted(word) == sorted(term))
    )
    return next(near, set()) - {"never"}


def _unlisted(word: str, loosely: bool) -> set[str]:
    """The concepts of a word that is no term itself."""
    if len(word) <= _SHORTEST_STEM:
        return set()
    concepts = _compound(word)
    if loosely and not concepts:
        return _misspelt(word)
    return concepts


def _pieces(text: str, loosely: bool) -> Iterator[tuple[str, set[str]]]:
    """Cut a text into the longest terms known, so that spaced or stacked letters join up."""
    terms, stems, _, connectives = _vocabulary()
    units = _units(text, connectives)
    if len(units) > 2 and all(len(unit) == 1 and not is_east_asian(unit) for unit in units):
        units = _units("".join(units), connectives)
    start = 0
    while start < len(units):
        for end in range(min(len(units), start + _LONGEST_TERM), start, -1):
            piece = "".join(units[start:end])
            if concepts := terms.get(piece) or stems.get(piece):
                break
        else:
            concepts = _unlisted(piece, loosely)
        yield piece, concepts
        start = end


def _read(text: str, loosely: bool) -> Meaning:
    letters = _vocabulary().letters
    pieces = list(_pieces(text, loosely))
    concepts = frozenset[str]().union(*(found for _, found in pieces))
    known = sum(len(piece) for piece, found in pieces if found or piece in letters)
    rest = [piece for piece, found in pieces if piece in letters or not found & QUALIFIERS]
    letter: set[str] = set()
    if len(rest) == 1:
        letter = letters.get(rest[0], letter)
    unknown = sum(len(piece) for piece, _ in pieces) - known
    return Meaning(concepts, frozenset(letter), known, unknown)


@lru_cache(maxsize=4096)
def meaning(text: str, *, loosely: bool = False) -> Meaning:
    """Read a header, by its name before any explanation; `loosely` allows for misspelling."""
    text = _NUMERO.sub("No ", _PLURAL.sub("", text[:MAX_HEADER_LENGTH]))
    whole = _read(text, loosely)
    if text.replace(" ", "").isalpha():
        return whole
    name = re.split(r"[:：?]| [-–—=] ", without_brackets(text))[0]
    is_short = len(words(text)) <= _SENTENCE
    if not is_short:
        first = _read(name.strip().partition("\n")[0], loosely)
        if first.is_name and first.names & _RATINGS:
            return first
    found = whole
    if name != text:
        found = _read(name, loosely)
    if not found.names and whole.names:
        found = whole
    if is_short:
        marks = whole.concepts & {"revised", "initial", "current", "spread"}
        found = found._replace(concepts=found.concepts | marks)
    if not found.letter and (bracketed := _BRACKETED.search(text)):
        letter = frozenset(_vocabulary().letters.get(key(bracketed[1]), ()))
        found = found._replace(letter=letter)
        if letter and is_short:
            found = found._replace(unknown=0)
    return found
