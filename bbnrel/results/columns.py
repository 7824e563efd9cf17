"""The one way to hold a result table: as named columns, so that a command needs no pandas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, NDArray[Any]]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def objects(values: Iterable[object]) -> NDArray[Any]:
    """A column of texts, or of lists."""
    return np.fromiter(values, object)


def whole(values: Floats) -> NDArray[Any]:
    """Ratings as integers, unless one of them is fractional or missing."""
    return values.astype(np.int64) if np.all(values == np.round(values)) else values


def take(columns: Columns, lines: Indices | NDArray[np.bool_] | slice) -> Columns:
    return {name: values[lines] for name, values in columns.items()}


def only(columns: Columns, *names: str) -> Columns:
    return {name: columns[name] for name in names}


def without(columns: Columns, name: str) -> Columns:
    return {other: values for other, values in columns.items() if other != name}


def descending(*keys: NDArray[Any]) -> Indices:
    """The order that puts the largest first, key by key; ties keep their place, NaN goes last."""
    return np.lexsort([-rounded(key) for key in reversed(keys)])


def rounded(values: NDArray[Any]) -> Floats:
    """To twelve digits, which keeps the last bits of a sum from deciding a tie."""
    digits, power = np.frexp(np.asarray(values, float))
    return np.asarray(np.ldexp(np.round(digits, 12), power))


def from_records(lines: Sequence[Mapping[str, Any]], names: Iterable[str] = ()) -> Columns:
    """Turn a table's lines into its columns. `names` gives the columns of a table with no line."""
    if lines:
        names = dict.fromkeys(name for line in lines for name in line)
    return {name: column([line.get(name) for line in lines]) for name in names}


def column(values: Sequence[Any]) -> NDArray[Any]:
    """Numbers and truth values as such; texts, lists and anything with gaps as objects."""
    if values and all(isinstance(value, int | float | np.number | np.bool_) for value in values):
        return np.array(values)
    return objects(values)


def as_list(values: Iterable[Any]) -> list[Any]:
    """A column as Python's own values."""
    if isinstance(values, np.ndarray):
        return list(values.tolist())
    return list(values)


def records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A table's lines, as JSON holds them."""
    lines = zip(*map(as_list, columns.values()), strict=True)
    return [dict(zip(columns, line, strict=True)) for line in lines]


def frame(columns: Mapping[str, Any]) -> DataFrame:
    """The table that a result shows to its user."""
    import pandas

    return pandas.DataFrame(dict(columns))
