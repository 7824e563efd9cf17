"""Whether the column that groups a table's lives holds failure modes, or kinds of unit."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from bbnrel.life.lifetimes import Flags
from bbnrel.life.reading.vocabulary import known_words, speaks_of
from bbnrel.tables.headers.texts import columns_named, find_column, key
from bbnrel.tables.names import name_key
from bbnrel.tables.table import InputTable


def with_groups(table: InputTable, by: str, told: Collection[str]) -> InputTable:
    """`by` is a header, a letter or a field. With no statuses, a column of modes serves as them."""
    if table.has(by) and not columns_named(by, table.headers):
        column = table.columns[by]
    else:
        column = find_column(by, table.headers, table.place())
    columns = {**table.columns, "group": column}
    if "status" not in {*columns, *told} and not table.has("failure_date"):
        says_running = any(
            key(text) in known_words("suspended") for text in set(table.texts(column))
        )
        if says_running or speaks_of("modes", table.header(column)):
            columns["status"] = column
    return replace(table, columns=columns)


def is_no_mode(text: str) -> bool:
    """Whether a cell in a column of failure modes says that the unit did not fail."""
    return key(text) in known_words("suspended") or key(text) in {"", *known_words("no_mode")}


def are_modes(header: str, labels: Sequence[str], failed: Flags) -> bool:
    """A unit has a kind from the start, but a mode only once it has failed."""
    pairs = set(zip(labels, failed.tolist(), strict=True))
    of_failures = {name_key(label) for label, has_failed in pairs if has_failed}
    of_others = {label for label, has_failed in pairs if not has_failed}
    named = {name_key(label) for label in of_others if not is_no_mode(label)}
    if named & of_failures:
        return False
    return speaks_of("modes", header) or bool(of_others and not named)
