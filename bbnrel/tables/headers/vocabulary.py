"""The words of `bbnrel.locales`, in the form in which headers and cells are compared."""

from __future__ import annotations

from functools import cache

from bbnrel import locales
from bbnrel.tables.headers.texts import is_east_asian, key, words


@cache
def known_keys(section: str, kind: str) -> frozenset[str]:
    """The keys of one list's terms, in all languages."""
    return frozenset(map(key, locales.terms(section, kind)))


def is_total(text: str) -> bool:
    """Whether a whole cell says "Total" or the like, in any language."""
    return key(text) in known_keys("common", "total")


@cache
def _phrases(section: str, kind: str) -> dict[str, list[tuple[str, ...]]]:
    """A list's terms as words, by their first word."""
    phrases: dict[str, list[tuple[str, ...]]] = {}
    for phrase in filter(None, map(words, locales.terms(section, kind))):
        phrases.setdefault(phrase[0], []).append(phrase)
    return phrases


@cache
def _unspaced(section: str, kind: str) -> tuple[str, ...]:
    """The terms in scripts that leave no space between words."""
    return tuple(filter(is_east_asian, known_keys(section, kind)))


def find_terms(section: str, kind: str, text: str) -> list[int]:
    """The numbers, from 0, of the words of a text at which a term of this list begins."""
    phrases, found = _phrases(section, kind), words(text)
    if text.isascii() and phrases.keys().isdisjoint(found):
        return []
    starts = []
    for at, word in enumerate(found):
        is_phrase = any(found[at : at + len(one)] == one for one in phrases.get(word, ()))
        is_inside = is_east_asian(word) and any(term in word for term in _unspaced(section, kind))
        if is_phrase or is_inside:
            starts.append(at)
    return starts
