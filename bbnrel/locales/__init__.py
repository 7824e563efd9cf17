"""Every word that a reader knows, a file to a language. `en.toml` explains the form."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent

_SECTION = re.compile(r"\n\[([a-z_.]+)\]\n")
_REFERENCE = "@"


@cache
def _languages() -> list[dict[str, str]]:
    """The unparsed text of each section, for English and then for every other language."""
    paths = sorted(FOLDER.glob("*.toml"), key=lambda path: (path.stem != "en", path.stem))
    languages = []
    for path in paths:
        pieces = _SECTION.split("\n" + path.read_text(encoding="utf-8-sig"))
        languages.append(dict(zip(pieces[1::2], pieces[2::2], strict=True)))
    return languages


@cache
def _lists(name: str) -> dict[str, list[list[str]]]:
    """A section's terms, by list and by rank. A job parses only the sections that it reads."""
    lists: dict[str, list[list[str]]] = {}
    for language in _languages():
        for kind, entry in tomllib.loads(language.get(name, "")).items():
            if isinstance(entry, str):
                entry = [entry]
            merged = lists.setdefault(kind, [])
            for rank, text in enumerate(entry):
                if rank == len(merged):
                    merged.append([])
                merged[rank] += _split(text)
    return lists


def _split(text: str) -> list[str]:
    found = (term.strip() for term in text.replace("\n", "|").split("|"))
    return [term for term in found if term]


@cache
def ranks(name: str, kind: str) -> tuple[tuple[str, ...], ...]:
    """The terms of one list in all languages, rank by rank."""
    return tuple(_expanded(rank) for rank in _lists(name)[kind])


def _expanded(listed: list[str]) -> tuple[str, ...]:
    found: list[str] = []
    for term in listed:
        if term.startswith(_REFERENCE):
            name, _, kind = term.removeprefix(_REFERENCE).rpartition(".")
            found += terms(name, kind)
        else:
            found.append(term)
    return tuple(dict.fromkeys(found))


@cache
def terms(name: str, kind: str) -> tuple[str, ...]:
    """The terms of one list in all languages, best first: `terms("common", "yes")`."""
    return tuple(term for rank in ranks(name, kind) for term in rank)


def section(name: str) -> dict[str, tuple[str, ...]]:
    """Every list of a section with its terms, in the order of `en.toml`."""
    return {kind: terms(name, kind) for kind in _lists(name)}
