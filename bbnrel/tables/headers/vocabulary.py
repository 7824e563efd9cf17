"""The words of `bbnrel.locales`, in the form in which headers and cells are compared."""

from __future__ import annotations

from functools import cache

from bbnrel import locales
from bbnrel.tables.headers.texts import key


@cache
def known_keys(section: str, kind: str) -> frozenset[str]:
    """The keys of one list's terms, in all languages."""
    return frozenset(map(key, locales.terms(section, kind)))


def is_total(text: str) -> bool:
    """Whether a whole cell says "Total" or the like, in any language."""
    return key(text) in known_keys("common", "total")
