"""Probabilities given as a pandas table, whose labels name states. This imports no pandas."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from bbnrel.errors import InputError, listing, quote


class Labelled(NamedTuple):
    """A table's numbers, with as much of their meaning as its labels give."""

    rows: list[list[float]]
    parents: tuple[str, ...]
    states: tuple[str, ...]
    row_states: tuple[tuple[str, ...], ...]


def is_pandas(given: object, kind: str) -> bool:
    """Tell whether this is a `DataFrame` or a `Series`, as `kind` asks."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, getattr(pandas, kind))


def state_labels(index: Any) -> tuple[str, ...]:
    """The labels of an axis, or none where pandas only numbered it."""
    if index.name is None and list(map(str, index)) == list(map(str, range(len(index)))):
        return ()
    return tuple(map(str, index))


def read_frame(frame: Any, parents: Sequence[str]) -> Labelled:
    """Read a column for each state, with the parents' states in the index or in columns."""
    if parents and all(parent in frame.columns for parent in parents):
        frame = frame.set_index(list(parents))
    try:
        rows = frame.to_numpy(dtype=float).tolist()
    except (TypeError, ValueError):
        mend = "Put the parents' states in its index, or name their columns as the parents"
        raise InputError("The table holds something else than probabilities", mend=mend) from None
    states = state_labels(frame.columns)
    levels = [str(name) for name in frame.index.names if name is not None]
    parents = tuple(parents or levels)
    only_numbered = not levels and frame.index.dtype.kind == "i"
    if only_numbered or not parents:
        return Labelled(rows, parents, states, ())
    if frame.index.nlevels != len(parents):
        problem = f"The table's index does not fit the parents {listing(list(map(quote, parents)))}"
        raise InputError(problem, mend="Give the index one level for each parent")
    # A level that has a parent's name is that parent's. The others are taken in order.
    names = [str(name) for name in frame.index.names]
    other_levels = iter([level for level, name in enumerate(names) if name not in parents])
    columns = []
    for parent in parents:
        if parent not in names:
            names[next(other_levels, 0)] = parent
        level = names.index(parent)
        columns.append(map(str, frame.index.get_level_values(level)))
    return Labelled(rows, parents, states, tuple(zip(*columns, strict=True)))
