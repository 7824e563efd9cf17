"""A log's table with each field in its column: as named, by header, or by content."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from bbnrel.errors import listing, quote
from bbnrel.maintenance.logs.clues.texts import (
    find_asset,
    find_cause,
    find_split_assets,
    find_split_causes,
    find_work_type,
)
from bbnrel.maintenance.logs.costs import find_costs
from bbnrel.maintenance.logs.kinds import (
    find_type,
)
from bbnrel.maintenance.logs.sheets import Request, log_table
from bbnrel.maintenance.vocabulary import log_fields, may_be_a_group
from bbnrel.tables.formats.book import Book
from bbnrel.tables.headers.texts import chosen_fields, columns_named, find_column
from bbnrel.tables.table import InputTable

NO_COLUMN = "none"


class LogOptions(NamedTuple):
    """How to read a log: each field is the flag of the same name."""

    all_stops: bool
    planned: Sequence[str]
    unplanned: Sequence[str]
    only: Sequence[str]
    since: str | date | None
    until: str | date | None
    date_order: str | None
    duration_unit: str | None
    timezone: str | None


class Fields(NamedTuple):
    """A table with its fields found. `chosen` holds the headers that the user gave.

    `named` are those of them that name one column, and `parts` the columns of the others.
    """

    table: InputTable
    chosen: Mapping[str, str]
    named: Mapping[str, str]
    parts: Mapping[str, list[int]]
    sheets: tuple[str, ...]
    notes: tuple[str, ...]
    causes_speak: bool

    @property
    def assets_are_sure(self) -> bool:
        if "asset" in self.chosen:
            return True
        return self.table.has("asset") and not may_be_a_group(self.table.header("asset"))


def read_fields(book: Book, options: LogOptions, columns: Mapping[str, str] | None) -> Fields:
    chosen = chosen_fields(columns, [*log_fields(), "cost"])
    dropped = {name for name, header in chosen.items() if header.casefold() == NO_COLUMN}
    spread = {name: chosen[name] for name in ("asset", "cause") if "+" in chosen.get(name, "")}
    if "cost" in chosen and "cost" not in dropped:
        spread["cost"] = chosen["cost"]
    plain = {name: field for name, field in log_fields().items() if name not in {*dropped, *spread}}
    named = {name: header for name, header in chosen.items() if name in plain}
    table, sheets = log_table(book, Request(plain, named, chosen))
    parts = {name: _spread_over(table, text) for name, text in spread.items()}
    if "cost" not in chosen and (costs := find_costs(table)):
        parts["cost"] = costs
    table = replace(table, columns={**table.columns, **{name: at[0] for name, at in parts.items()}})
    if "type" not in chosen:
        table = find_work_type(table)
    overruled = options.planned or options.unplanned or options.only
    type_is_settled = "type" in chosen or (overruled and table.has("type"))
    if not type_is_settled and not options.all_stops:
        table = find_type(table)
    notes = []
    if "asset" not in chosen and (split := find_split_assets(table)):
        parts["asset"] = split
        table = replace(table, columns={**table.columns, "asset": split[0]})
        notes.append(f"Assets are taken from {_headers(table, split)}.")
    elif "asset" not in chosen:
        table = find_asset(table)
    if len(book.grids) > 1 and sheets:
        notes.append(f"The log is read from {_sheet_names(sheets)}.")
    causes_speak = True
    if "cause" not in chosen and not table.has("cause") and (guessed := _guess_causes(table)):
        parts["cause"] = guessed
        table = replace(table, columns={**table.columns, "cause": guessed[0]})
        notes.append(f"Causes are taken from {_headers(table, guessed)}.")
        # "Cooler needs cleaning" in a free text must not overrule a plant's own types.
        causes_speak = len(guessed) == 1 and not table.has("type")
    return Fields(table, chosen, named, parts, sheets, tuple(notes), causes_speak)


def _guess_causes(table: InputTable) -> list[int]:
    if table.has("code"):
        return []
    return find_split_causes(table) or find_cause(table)


def _headers(table: InputTable, columns: Sequence[int]) -> str:
    return listing([quote(table.header(column)) for column in columns])


def _sheet_names(sheets: Sequence[str]) -> str:
    if len(sheets) == 1:
        return f"the sheet {quote(sheets[0])}"
    return f"{len(sheets)} sheets, {quote(sheets[0])} to {quote(sheets[-1])}"


def causes_of(layout: Fields) -> list[str]:
    if layout.table.has("cause"):
        return field_texts(layout.table, "cause", layout.parts)
    return layout.table.texts("code")


def _spread_over(table: InputTable, named: str) -> list[int]:
    """The columns of "Hardware+Software", unless one header is spelt so."""
    names = named.split("+")
    if columns_named(named, table.headers):
        names = [named]
    return [find_column(name.strip(), table.headers, table.place()) for name in names]


def field_texts(table: InputTable, field: str, parts: Mapping[str, list[int]]) -> list[str]:
    """A field's texts. An asset's columns make one name, and a cause's keep their headers."""
    if len(parts.get(field, ())) < 2:
        return table.texts(field)
    texts = [table.texts(column) for column in parts[field]]
    between = " "
    if field == "cause":
        between = "; "
        for column, cells in zip(parts[field], texts, strict=True):
            header = table.header(column)
            cells[:] = [text and f"{header}: {text}" for text in cells]
    return [between.join(filter(None, line)) for line in zip(*texts, strict=True)]
