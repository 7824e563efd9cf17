"""The words of `bbnrel.locales`, in the form in which headers and cells are compared."""

from __future__ import annotations

from functools import cache

from bbnrel import locales
from bbnrel.tables.headers.texts import is_east_asian, key, words

_MOST_WORDS = 4


@cache
def known_keys(section: str, kind: str) -> frozenset[str]:
    """The keys of one list's terms, in all languages."""
    return frozenset(map(key, locales.terms(section, kind)))


def is_total(text: str) -> bool:
    """Whether a whole cell says "Total" or the like, in any language."""
    return key(text) in known_keys("common", "total")


@cache
def _phrases(section: str, kind: str) -> tuple[frozenset[tuple[str, ...]], frozenset[str]]:
    """A list's terms as words and, apart, those of scripts that leave no space between words."""
    phrases = set(map(words, locales.terms(section, kind))) - {()}
    unspaced = {word for word, *rest in phrases if not rest and is_east_asian(word)}
    return frozenset(phrases), frozenset(unspaced)


def find_terms(section: str, kind: str, text: str) -> list[int]:
    """The numbers, from 0, of the words of a text at which a term of this list begins."""
    phrases, unspaced = _phrases(section, kind)
    found = words(text)
    starts = []
    for at, word in enumerate(found):
        is_phrase = any(found[at : at + count] in phrases for count in range(1, _MOST_WORDS + 1))
        if is_phrase or (is_east_asian(word) and any(term in word for term in unspaced)):
            starts.append(at)
    return starts
