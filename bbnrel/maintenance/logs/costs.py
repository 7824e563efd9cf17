"""What each line of a log cost, if it says."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, gather
from bbnrel.maintenance.logs.layout import unread_columns
from bbnrel.maintenance.vocabulary import hints_at, known_words
from bbnrel.options import option
from bbnrel.tables.headers.texts import words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.amounts import AmountColumn, check_one_currency
from bbnrel.tables.values.calendar import Floats
from bbnrel.tables.values.numbers import readings

_PLAIN = re.compile(r"[0-9.,]+")
_MOST_TEXTS = 0.2


def find_costs(table: InputTable) -> list[int]:
    """The column of the whole cost, or else those of its parts, such as labour and material."""
    found = [
        column
        for column in unread_columns(table)
        if hints_at("cost", table.header(column)) and not hints_at("no_cost", table.header(column))
    ]
    whole = [at for at in found if not known_words("totals").isdisjoint(words(table.header(at)))]
    parts = [column for column in found if hints_at("cost_part", table.header(column))]
    others = [column for column in found if column not in parts]
    return whole[:1] or others[:1] or parts


def read_costs(
    table: InputTable, columns: Sequence[int], *, are_named: bool
) -> tuple[Floats | None, list[InputWarning]]:
    """Add up the columns; a blank costs nothing. No figure but the costs needs them."""
    if not columns:
        return None, []
    amounts, warnings = [], []
    for column in columns:
        numbers, unreadable = _without_texts(table.amounts(column))
        amounts.append(numbers)
        warnings += gather("A cost that is not a number is left out", unreadable, "Correct it")
    try:
        check_one_currency(found for column in amounts for found in column.currencies())
        values = np.array([column.money() for column in amounts], float)
    except InputError as error:
        if are_named:
            raise
        mend = f"Correct it, or give {option('columns', {'cost': 'none'})}"
        return None, [InputWarning(f"Costs are not ranked: {error.problem}", error.place, mend)]
    if not np.nan_to_num(values).any():
        return None, []
    return np.nansum(values, axis=0), warnings + amounts[0].unapplied_note()


def _without_texts(column: AmountColumn) -> tuple[AmountColumn, list[Place]]:
    """Blank the odd cell that is no number. Many of them mean a wrong column, and are kept."""
    texts = {cell for cell in column.cells if isinstance(cell, str) and cell.strip()}
    wrong = {text for text in texts if not _PLAIN.fullmatch(text) and _is_no_number(text)}
    if not wrong:
        return column, []
    rows = [row for row, cell in enumerate(column.cells) if cell in wrong]
    if len(rows) > max(1, _MOST_TEXTS * len(column.cells)):
        return column, []
    cells = list(column.cells)
    for row in rows:
        cells[row] = None
    return column._replace(cells=cells), list(map(column.place, rows))


def _is_no_number(text: str) -> bool:
    return readings(text, amount=True)[:2] == (None, None)
