"""Advice for a downtime log that is given in place of another table."""

from __future__ import annotations

from contextlib import suppress

from bbnrel.errors import InputError
from bbnrel.life.reading.logs import holds_a_log
from bbnrel.options import option
from bbnrel.tables.formats.book import Book


def seems_a_log(book: Book) -> bool:
    """Whether a table has dated lines, and they are not the due dates of a worksheet."""
    from bbnrel.fmea.reading.layout.assigning import Guidance
    from bbnrel.fmea.reading.layout.finding import find_tables

    with suppress(InputError):
        if holds_a_log(book):
            tables = find_tables(book.grids, Guidance({}, {}, False))
            return not any(table.is_rated for table in tables)
    return False


def with_hint_for_a_log(error: InputError, book: Book, wanted: str) -> InputError:
    """Lead a table's refusal with where a log belongs, if it looks like one."""
    if not seems_a_log(book):
        return error
    hint = (
        f"If this is a downtime log, give it as {option('log')}, beside a table with the columns "
        f"{wanted}."
    )
    return InputError(f"{hint} {error.problem}", error.place, error.mend)
