"""The headers and words of downtime logs, from their data file."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from bbnrel.files.reading import Source
from bbnrel.files.yaml import read_yaml
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.table import Field


@cache
def _data() -> Any:
    path = Path(__file__).parent / "data" / "log.yaml"
    return read_yaml(Source(path.name, path.read_bytes())).data


@cache
def log_fields() -> dict[str, Field]:
    names = {field: _with_endings(field, text) for field, text in _data()["headers"].items()}
    names["asset"] += _with_endings("asset", _data()["groups"])
    return {field: Field(headers) for field, headers in names.items()}


def _with_endings(field: str, text: str) -> tuple[str, ...]:
    endings = _data()["endings"].get(field, "*").replace("*", "").split(", ")
    return tuple(f"{name} {ending}".strip() for name in text.split(", ") for ending in endings)


def last_resorts() -> dict[str, list[tuple[str, ...]]]:
    """The words of the headers that a field takes only if it has no other."""
    texts = _data()["last_resorts"]
    return {field: list(map(words, text.split(", "))) for field, text in texts.items()}


def may_be_a_group(header: str) -> bool:
    """Whether a header, such as "Line" or "Site", may name several assets at once."""
    groups = f"{_data()['groups']}, {_data()['places']}"
    return key(header) in map(key, _with_endings("asset", groups))


def is_total(text: str) -> bool:
    """Whether a cell heads a line of totals, as "Grand total" does and "Total station" does not."""
    return not known_words("totals").isdisjoint(words(text)[-1:])


@cache
def known_words(kind: str) -> frozenset[str]:
    return frozenset(map(key, _data()["words"][kind].split(", ")))


def twin_headers(header: str) -> set[str]:
    """The keys that the header of a date's clock time may have, or the other way round."""
    plain = key(header)
    pairs = [pair for twins in _data()["twins"].items() for pair in (twins, twins[::-1])]
    longer = {plain + clock for clock in _data()["clock_endings"].split(", ")}
    return {plain.replace(one, other) for one, other in pairs} - {plain} | longer
