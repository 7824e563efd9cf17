"""When two cells name the same thing."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence


def folded(name: str) -> str:
    """A name without what differs between two typists: letter case, spacing and Unicode form."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name)
    return " ".join(name.casefold().split())


def name_key(name: str) -> str:
    """The same without a final stop, for the names of assets and causes."""
    return folded(name).removesuffix(".")


def numbered(texts: Sequence[str], blank: str = "") -> tuple[list[str], list[int]]:
    """The distinct names as they are first spelt, and each text's number among them."""
    names: dict[str, tuple[int, str]] = {}
    numbers = {
        text: names.setdefault(name_key(text), (len(names), text or blank))[0]
        for text in dict.fromkeys(texts)
    }
    return [name for _, name in names.values()], list(map(numbers.__getitem__, texts))
