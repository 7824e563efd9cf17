"""The headers and words of life data, from their data file."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from bbnrel.files.reading import Source
from bbnrel.files.yaml import read_yaml
from bbnrel.tables.headers.texts import key
from bbnrel.tables.table import Field


@cache
def _known(part: str) -> dict[str, list[str]]:
    path = Path(__file__).parents[1] / "data" / "lifetimes.yaml"
    data: Any = read_yaml(Source(path.name, path.read_bytes())).data
    return {name: text.split(", ") for name, text in data[part].items()}


def life_fields() -> dict[str, Field]:
    return {name: Field(tuple(names)) for name, names in _known("headers").items()}


@cache
def known_words(kind: str) -> frozenset[str]:
    return frozenset(map(key, _known("words")[kind]))
