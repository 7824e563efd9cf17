"""Columns whose headers have a clue, and the warning that they are read by a guess."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from bbnrel.errors import InputWarning, listing, quote
from bbnrel.maintenance.vocabulary import hints_at
from bbnrel.options import option
from bbnrel.tables.table import InputTable


def with_field(table: InputTable, field: str, column: int) -> InputTable:
    return replace(table, columns={**table.columns, field: column})


def hinted(table: InputTable, columns: Sequence[int], kind: str) -> list[int]:
    return [column for column in columns if hints_at(kind, table.header(column))]


def unhinted(table: InputTable, columns: Sequence[int], kind: str) -> list[int]:
    return [column for column in columns if not hints_at(kind, table.header(column))]


def announced(before: InputTable, after: InputTable) -> InputTable:
    guessed = {name: at for name, at in after.columns.items() if before.columns.get(name) != at}
    if not guessed:
        return after
    said = [f"{quote(after.header(at))} as {quote(name)}" for name, at in guessed.items()]
    flags = option("columns", dict.fromkeys(list(guessed)[:1], "HEADER"))
    warning = InputWarning(
        f"Columns whose headers are not known are read by what they hold: {listing(said)}",
        after.place(None, next(iter(guessed.values()))),
        f"If that is wrong, name the right ones, as in {flags}, or give none as the header",
    )
    return replace(after, warnings=(*after.warnings, warning))
