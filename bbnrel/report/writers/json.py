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
    lists = map(_plain_column, columns.values())
    return _Plain(dict(zip(columns, line, strict=True)) for line in zip(*lists, strict=True))


def _plain_column(values: Any) -> Any:
    if values.dtype.kind == "f":
        return list(map(plain, values.tolist()))
    return values.tolist()


def to_json(report: Report) -> str:
    """Give ASCII, which survives any console, with null for infinite and undefined numbers."""
    warnings = [str(warning) for warning in report.warnings]
    return json.dumps(plain({"schema": SCHEMA, **report.data(), "warnings": warnings}))


def plain(value: object) -> object:
    """Turn NumPy values, tuples and dates into what JSON can hold."""
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return value
    if isinstance(value, int):
        if value.bit_length() > _MOST_BITS:
            return None
        return value
    if value is None or isinstance(value, (str, _Plain)):
        return value
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, (dict, Mapping)):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if hasattr(value, "isoformat"):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")
