"""Ids and states respelt for a format that allows only some characters."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable

Speller = Callable[[str], str]

_SIGNS = {"<=": "le", ">=": "ge", "<": "lt", ">": "gt", "+": "plus", "%": "pct"}


def as_words(name: str) -> str:
    """The letters and digits of a name, joined by underscores. Signs that matter become words."""
    worded = re.sub(r"[<>]=?|[+%]", lambda sign: f" {_SIGNS[sign[0]]} ", name)
    worded = re.sub(r"^-(?=\d)", "minus ", worded)
    return "_".join(re.findall(r"[^\W_]+", worded))


def respelt(names: Iterable[str], spell: Speller) -> dict[str, str]:
    """Give each name a spelling that no other has in any letter case. Valid ones keep theirs."""
    spellings = {name: spell(name) for name in names}
    owners: dict[str, str] = {}
    for name in sorted(spellings, key=lambda name: spellings[name] != name):
        owners.setdefault(spellings[name].casefold(), name)
    numbers: Counter[str] = Counter()
    for name, stem in spellings.items():
        while owners.setdefault(spellings[name].casefold(), name) != name:
            numbers[stem.casefold()] += 1
            spellings[name] = f"{stem}_{numbers[stem.casefold()] + 1}"
    return spellings


def respellings(names: Iterable[str], spell: Speller) -> list[tuple[str, str]]:
    """The names that `respelt` changes, each with its new spelling."""
    return [(old, new) for old, new in respelt(names, spell).items() if old != new]
