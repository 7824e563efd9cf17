"""The tables of the rating results, which are worked out line by line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bbnrel.results import columns

if TYPE_CHECKING:
    from pandas import DataFrame

Records = Sequence[Mapping[str, Any]]


def as_columns(records: Records, names: Iterable[str] = ()) -> dict[str, list[Any]]:
    """Columns as lists, so that pandas reads a gap among numbers as NaN."""
    table = columns.from_records(records, names)
    return {name: columns.as_list(values) for name, values in table.items()}


def as_frame(records: Records, names: Iterable[str] = ()) -> DataFrame:
    return columns.frame(as_columns(records, names))
