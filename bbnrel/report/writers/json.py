"""A report as one JSON object."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

from bbnrel.report.document import Report

SCHEMA = 1
# Python writes and reads no whole number of more than 4,300 digits.
_MOST_BITS = 14_000


class _Plain(list[object]):
    """A list that JSON can hold as it is."""


def records(columns: Mapping[str, Any]) -> list[object]:
    """An object for each line of a table of arrays, whose objects are texts, lists or None.

    A column at a time, this is several times quicker than leaving each value to `plain`.
    """
    lists = (
        list(map(plain, values.tolist())) if values.dtype.kind == "f" else values.tolist()
        for values in columns.values()
    )
    return _Plain(dict(zip(columns, line, strict=True)) for line in zip(*lists, strict=True))


def to_json(report: Report) -> str:
    """Give ASCII, which survives any console, with null for infinite and undefined numbers."""
    warnings = [str(warning) for warning in report.warnings]
    return json.dumps(plain({"schema": SCHEMA, **report.data(), "warnings": warnings}))


def plain(value: object) -> object:
    """Turn NumPy values, tuples and dates into what JSON can hold."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, int):
        return value if value.bit_length() <= _MOST_BITS else None
    if value is None or isinstance(value, (str, _Plain)):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if hasattr(value, "isoformat"):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")
