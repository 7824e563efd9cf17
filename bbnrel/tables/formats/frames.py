"""A pandas DataFrame as a grid, with its column names as the first line."""

from __future__ import annotations

import unicodedata
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real

import pandas as pd

from bbnrel.errors import InputError, Place
from bbnrel.tables.grid import Cell, Grid, check_cells

NAME = "DataFrame"


def read_frame(frame: object) -> Grid:
    """Lay a frame out as `to_csv` would; an index counts only if it is named or holds text."""
    if not isinstance(frame, pd.DataFrame):
        problem = f"A table cannot be read from {type(frame).__name__!r}"
        raise InputError(problem, mend="Give a file's path or a pandas DataFrame")
    check_cells(frame.size, Place(NAME))
    if any(frame.index.names) or frame.index.inferred_type == "string":
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    rows = [
        [_header(name) for name in frame.columns.get_level_values(level)]
        for level in range(frame.columns.nlevels)
    ]
    columns = [_cells(frame.iloc[:, column]) for column in range(frame.shape[1])]
    rows.extend(map(list, zip(*columns, strict=True)))
    return Grid(NAME, "", rows)


def _header(name: object) -> Cell:
    # This is what pandas calls a column whose header cell was empty.
    if pd.isna([name]).all() or str(name).startswith("Unnamed: "):
        return ""
    return _cell(name)


def _cells(column: pd.Series) -> list[Cell]:
    values = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else _cell(value) for value, missing in values]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and abs(value) >= 10**15:
        return str(value)
    if isinstance(value, float | int | Decimal | Real):
        return float(value)
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime(warn=False)
    if isinstance(value, pd.Timedelta):
        return value.to_pytimedelta()
    if isinstance(value, date | time | timedelta):
        return value
    if isinstance(value, list | tuple):
        # The results' tables list an action's rows so, and may come back as a catalogue.
        return "; ".join(map(str, value))
    return str(value)
