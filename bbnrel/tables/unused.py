"""The warning for filled columns that a command does not read, and that could change its answer."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from bbnrel.errors import InputWarning, Place, column_letters, listing, quote
from bbnrel.tables.headers.vocabulary import find_terms
from bbnrel.tables.table import InputTable


def suggests(header: str, kinds: Collection[str]) -> bool:
    """Whether a header has a word of one of these lists of the locales' section `unused`."""
    return any(find_terms("unused", kind, header) for kind in kinds)


def unused_columns(table: InputTable, kinds: Collection[str] | None = None) -> list[int]:
    """The filled columns that no field took; with `kinds`, only those that suggest one."""
    taken = set(table.columns.values())
    spare = [at for at, header in enumerate(table.headers) if header and at not in taken]
    if kinds is not None:
        spare = [at for at in spare if suggests(table.headers[at], kinds)]
    return [at for at in spare if any(table.texts(at))]


def not_read(
    headers: Sequence[str], columns: Sequence[int], place: Place, mend: str
) -> list[InputWarning]:
    """Name these columns in one warning, if there are any. `place` is that of the header."""
    if not columns:
        return []
    names = [quote(headers[at] or column_letters(at)) for at in columns]
    if len(names) == 1:
        problem = f"The column {names[0]} is not read"
    else:
        problem = f"These columns are not read: {listing(names)}"
    return [InputWarning(problem, place._replace(column=columns[0]), mend)]


def warn_of_unused(
    table: InputTable, mend: str, kinds: Collection[str] | None = None
) -> list[InputWarning]:
    """Name the `unused_columns` of a plain table."""
    return not_read(table.headers, unused_columns(table, kinds), table.place(), mend)
