"""The headers and words of life data."""

from __future__ import annotations

from bbnrel.tables.headers.vocabulary import find_terms, known_keys
from bbnrel.tables.table import Field, table_fields


def life_fields() -> dict[str, Field]:
    return table_fields("life")


def known_words(kind: str) -> frozenset[str]:
    return known_keys("life.words", kind)


def speaks_of(kind: str, header: str) -> bool:
    """Whether a header has a term of one list of clues among its words."""
    return bool(find_terms("life.clues", kind, header))
