"""When two cells name the same thing."""

from __future__ import annotations

import unicodedata


def folded(name: str) -> str:
    """A name without what differs between two typists: letter case, spacing and Unicode form."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name)
    return " ".join(name.casefold().split())


def name_key(name: str) -> str:
    """The same without a final stop, for the names of assets and causes."""
    return folded(name).removesuffix(".")
