"""The headers and words of downtime logs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from bbnrel import locales
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.headers.vocabulary import find_terms, known_keys
from bbnrel.tables.table import Field


@cache
def log_fields() -> dict[str, Field]:
    headers = locales.section("log.headers")
    headers["asset"] += locales.terms("log.words", "groups")
    return {field: Field(_with_endings(field, names)) for field, names in headers.items()}


def _with_endings(field: str, names: Sequence[str]) -> tuple[str, ...]:
    endings = locales.section("log.endings").get(field, ("*",))
    return tuple(f"{name} {ending}".removesuffix(" *") for name in names for ending in endings)


def last_resorts() -> dict[str, list[tuple[str, ...]]]:
    """The words of the headers that a field takes only if it has no other."""
    headers = locales.section("log.last_resorts")
    return {field: list(map(words, names)) for field, names in headers.items()}


def may_be_a_group(header: str) -> bool:
    """Whether a header, such as "Line" or "Site", may name several assets at once."""
    groups = locales.terms("log.words", "groups") + locales.terms("log.words", "places")
    return key(header) in map(key, _with_endings("asset", groups))


def is_total(text: str) -> bool:
    """Whether a cell heads a line of totals, as "Grand total" does and "Total station" does not."""
    return not known_words("totals").isdisjoint(words(text)[-1:])


def known_words(kind: str) -> frozenset[str]:
    return known_keys("log.words", kind)


def hints_at(kind: str, text: str) -> bool:
    """Whether a header or a cell has a term of one list of clues among its words."""
    return bool(find_terms("log.clues", kind, text))


def twin_headers(header: str) -> set[str]:
    """The keys that the header of a date's clock time may have, or the other way round."""
    plain = key(header)
    twins = {plain + ending for ending in known_words("clock_endings")}
    for pair in locales.terms("log.words", "twins"):
        date, clock = map(key, pair.split("="))
        twins |= {plain.replace(date, clock), plain.replace(clock, date)}
    return twins - {plain}
