"""The headers and words of life data."""

from __future__ import annotations

from bbnrel.tables.headers.vocabulary import known_keys
from bbnrel.tables.table import Field, table_fields


def life_fields() -> dict[str, Field]:
    return table_fields("life")


def known_words(kind: str) -> frozenset[str]:
    return known_keys("life.words", kind)
