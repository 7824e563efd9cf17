"""A sheet to a month, whose lines may give only the day."""

from __future__ import annotations

from calendar import monthrange
from dataclasses import replace
from datetime import date

from bbnrel import locales
from bbnrel.tables.grid import Cell, cell_text
from bbnrel.tables.headers.fields import Header
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.headers.vocabulary import known_keys


def months_meant(word: str) -> set[int]:
    """The months, from 1, whose name in any language begins with this word."""
    if len(word) < 3:
        return set()
    names = locales.section("calendar.months").values()
    return {
        month
        for month, terms in enumerate(names, 1)
        if any(key(term).startswith(word) for term in terms)
    }


def is_year(word: str) -> bool:
    return len(word) == 4 and word.isdigit() and word.startswith(("19", "20"))


def _month_of(title: str) -> date | None:
    """The first day of the one month that a title such as "Jan 2025" or "2025-01" names."""
    found = words(title)
    years = [int(word) for word in found if is_year(word)]
    months = {month for word in found for month in months_meant(word)}
    numbers = [int(word) for word in found if word.isdigit() and not is_year(word)]
    # In "2025 W03" the number is that of a week.
    if not months and all(
        word.isdigit() or word in known_keys("calendar.words", "fillers") for word in found
    ):
        months, numbers = set(numbers), []
    if len(years) != 1 or len(months) != 1 or numbers or not 1 <= min(months) <= 12:
        return None
    return date(years[0], min(months), 1)


def with_dates(header: Header) -> Header:
    """Turn a column of days into dates, if the sheet's name gives their month and year."""
    grid = header.grid
    dated = [
        at for at, text in enumerate(header.texts) if key(text) in known_keys("log.headers", "date")
    ]
    if len(dated) != 1:
        return header
    first = _month_of(grid.sheet)
    if first is None:
        return header
    (column,) = dated
    _, length = monthrange(first.year, first.month)
    days: dict[str, Cell] = {str(day): first.replace(day=day) for day in range(1, length + 1)}
    rows = list(grid.rows)
    for row in range(header.row + 1, len(rows)):
        cell = grid.cell(row, column)
        if isinstance(cell, date):
            return header
        if cell_text(cell) in days:
            rows[row] = [*rows[row][:column], days[cell_text(cell)], *rows[row][column + 1 :]]
    return header._replace(grid=replace(grid, rows=rows))
