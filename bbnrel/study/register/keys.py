"""The hidden cell that says which failures and which action a line was written for.

It stays with the line when the sheet is sorted, or saved alone as CSV.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bbnrel.fmea.worksheet import Row
from bbnrel.tables.names import folded

_NOT_A_WORD = re.compile(r"[\W_]+")
_ACTION = re.compile(r"\ba-([0-9a-f]{8})\b")
_ROW = re.compile(r"\br-([0-9a-f]{8})-([0-9a-f]{8})\b")


@lru_cache(maxsize=4096)
def digest(*texts: str) -> str:
    """Eight digits for these texts, whatever their case, spacing and punctuation."""
    plain = "|".join(_NOT_A_WORD.sub("", folded(text)) for text in texts)
    return _checksum(plain)


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode('utf-8', 'replace')):08x}"


def failure_digest(row: Row) -> str:
    texts = row.location, row.mode, row.effect, row.cause or row.code
    if any(texts):
        return digest(*texts)
    # Nothing but its ratings tells such a row from another.
    return _checksum(" ".join(f"{rating or 0:g}" for rating in row.ratings))


def write_key(rows: Iterable[Row], origin: str | None) -> str:
    """`origin` is the text of the worksheet's action that the line stands for, if any."""
    parts = [f"r-{_checksum(row.id)}-{failure_digest(row)}" for row in rows]
    if origin is not None:
        parts.insert(0, f"a-{digest(origin)}")
    return " ".join(parts)


class Key(NamedTuple):
    """The digest of the action's text, and those of the failures by those of their rows' names."""

    action: str | None
    failures: dict[str, str]

    @classmethod
    def read(cls, text: str) -> Key:
        action = _ACTION.search(text)
        return cls(action[1] if action else None, dict(_ROW.findall(text)))

    def failure(self, name: str) -> str | None:
        return self.failures.get(_checksum(name))
