"""Read the table of spare parts."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, gather, quote
from bbnrel.files.reading import FilePath
from bbnrel.life.lifetimes import Flags, Floats
from bbnrel.maintenance.mistaken import with_hint_for_a_log
from bbnrel.options import option
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.grid import cell_text
from bbnrel.tables.headers.texts import chosen_fields, key
from bbnrel.tables.headers.vocabulary import is_total
from bbnrel.tables.names import name_key
from bbnrel.tables.stated_units import RATES, TIMES, stated_factor, with_unit_endings
from bbnrel.tables.table import Field, InputTable, Value, read_table, table_fields
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.calendar import HOUR
from bbnrel.tables.values.numbers import read_numbers

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_PARTS = 200_000

_NO_COLUMN = "none"
_LARGEST = 1e15
_RATES = {**RATES, "per_month": 1 / 730, "per_week": 1 / 168, "per_day": 1 / 24}
_TIMES = {**TIMES, "working_day": 168 / 5}
_UNITS: dict[str, Mapping[str, float]] = {
    "rate": _RATES,
    "demand": _RATES,
    "mttf": _TIMES,
    "hours": {"hour": 1},
    "lead_time": _TIMES,
}
_BY_THE_CLOCK = [_RATES[f"per_{unit}"] for unit in ("year", "month", "week", "day")]
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([^\W\d_][^\d]*)")


@dataclass(frozen=True, eq=False)
class Parts:
    """The lines of the table, with NaN for a blank. Times are hours, and rates are per hour.

    `by_the_clock` holds the fields that are stated in days or longer, and so not in running
    hours. `bare` holds those whose header names no unit.
    """

    table: InputTable
    names: list[str]
    numbers: Mapping[str, Floats]
    by_the_clock: frozenset[str]
    bare: frozenset[str]
    warnings: tuple[InputWarning, ...]

    def refuse(self, among: Flags, field: str | None, problem: str, mend: str) -> None:
        """Raise an error at the first of these lines, if any. The problem follows its name."""
        if among.any():
            row = int(among.argmax())
            if among.sum() > 1:
                problem += f" (the first of {among.sum():,} such parts)"
            place = self.table.place(row, field)
            raise InputError(f"{quote(self.names[row])} {problem}", place, mend)

    def warn(self, among: Flags, field: str, problem: str, mend: str) -> list[InputWarning]:
        places = [self.table.place(row, field) for row in np.flatnonzero(among).tolist()]
        return gather(problem, places, mend)


@cache
def _fields() -> dict[str, Field]:
    fields = table_fields("spares", required=["part", "lead_time"])
    spellings = locales.section("parts.units")
    for field, units in _UNITS.items():
        fields[field] = with_unit_endings(field, fields[field], units)
    per_unit = [f"failures {text}" for unit in _RATES for text in spellings[unit]]
    fields["rate"] = fields["rate"]._replace(names=(*fields["rate"].names, *per_unit))
    return fields


def read_parts(
    source: FilePath | DataFrame,
    *,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> Parts:
    chosen = chosen_fields(columns, _fields())
    dropped = {
        name
        for name, header in chosen.items()
        if header.casefold() == _NO_COLUMN and not _fields()[name].required
    }
    fields = {name: field for name, field in _fields().items() if name not in dropped}
    named = {name: header for name, header in chosen.items() if name not in dropped}
    book = open_book(source, sheet=sheet, encoding=encoding)
    try:
        table = read_table(book, fields, columns=named)
    except InputError as error:
        raise with_hint_for_a_log(error, book, "part, cause and lead_time") from None
    if len(table) > MAX_PARTS:
        problem = f"There are more parts than the limit of {MAX_PARTS:,}"
        raise InputError(problem, table.place(), "Split the table")
    table, warnings = _without_totals(table)
    names = _names(table)

    factors = {
        field: stated_factor(table, field, units, locales.terms("spares.headers", field))
        for field, units in _UNITS.items()
        if table.has(field)
    }
    bare = {field for field, factor in factors.items() if factor is None}
    numbers = {field: _numbers(table, field) for field in ("rate", "demand", "mttf")}
    numbers["hours"] = _checked(table, "hours", table.amounts("hours").counts())
    for field in numbers:
        numbers[field] *= factors.get(field) or 1
    numbers["lead_time"], all_have_units = _lead_times(table, factors["lead_time"])
    if all_have_units:
        bare.discard("lead_time")
    for field in ("quantity", "failures", "on_hand"):
        numbers[field] = _checked(table, field, table.amounts(field).counts(), whole=True)
    numbers["price"] = _checked(table, "price", table.amounts("price").money())
    by_the_clock = {field for field in ("rate", "demand") if factors.get(field) in _BY_THE_CLOCK}
    if (factors.get("mttf") or 1) > 1:
        by_the_clock.add("mttf")

    warnings += table.amounts("price").unapplied_note()
    if not dropped:
        warnings += _unused(table)
    parts = Parts(table, names, numbers, frozenset(by_the_clock), frozenset(bare), tuple(warnings))
    mend = "Give the time from an order to its delivery"
    parts.refuse(~(numbers["lead_time"] > 0), "lead_time", "has no lead time", mend)
    for field in ("mttf", "hours"):
        problem = f"has 0 under {quote(table.header(field))}"
        parts.refuse(numbers[field] == 0, field, problem, "Correct it, or leave it blank")
    return parts


def _unused(table: InputTable) -> list[InputWarning]:
    kinds = ["currency", "duty"]
    if not table.has("quantity"):
        kinds.append("quantity")
    if not table.has("price"):
        kinds.append("cost")
    mend = (
        f"If it holds the units installed or the price, give "
        f"{option('columns', {'FIELD': 'HEADER'})}. Prices must be in one currency, and the "
        f"operating hours come from {option('hours_per_week')}"
    )
    return warn_of_unused(table, mend, kinds)


def _without_totals(table: InputTable) -> tuple[InputTable, list[InputWarning]]:
    totals = [row for row, name in enumerate(table.texts("part")) if is_total(name)]
    warnings = [*table.warnings]
    warnings += gather("A line of totals is left out", [table.place(row) for row in totals])
    if len(totals) == len(table):
        raise InputError("The table has no parts", table.place(), "Give a line to each")
    return replace(table, indices=np.delete(table.indices, totals).tolist()), warnings


def _names(table: InputTable) -> list[str]:
    names = table.texts("part")
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            raise InputError("The part has no name", table.place(row, "part"), "Fill it in")
        first = rows.setdefault(name_key(name), row)
        if first != row:
            raise InputError(
                f"{quote(name)} is already in {table.place(first).spot}",
                table.place(row, "part"),
                "One stock serves all its uses, so give one line with the quantities added up. If "
                f"another column tells them apart, give {option('columns', {'part': 'HEADER'})}",
            )
    return names


def _numbers(table: InputTable, field: str) -> Floats:
    return _checked(table, field, table.numbers(field))


def _checked(
    table: InputTable, field: str, values: list[float | None], *, whole: bool = False
) -> Floats:
    numbers = np.array(values, float)
    wrong = (numbers < 0) | (numbers > _LARGEST) | ((numbers > 0) & (numbers < 1 / _LARGEST))
    mend = f"Give 0, or a number from {1 / _LARGEST:g} to {_LARGEST:g}"
    if whole:
        wrong |= numbers % 1 > 0
        mend = "Give a whole number from 0 up"
    if wrong.any():
        row = int(wrong.argmax())
        problem = f"{quote(table.header(field))} cannot be {numbers[row]:g}"
        raise InputError(problem, table.place(row, field), mend)
    return numbers


def _lead_times(table: InputTable, factor: float | None) -> tuple[Floats, bool]:
    """In hours, and whether every cell names its unit, as "6 weeks" does."""
    spellings = locales.section("parts.units")
    hours = {key(text): size for unit, size in _TIMES.items() for text in spellings[unit]}
    cells: list[Value] = table.cells("lead_time")
    own = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        if isinstance(cell, timedelta):
            cells[row], own[row] = cell.total_seconds() / HOUR, 1
        elif isinstance(cell, str):
            found = _WITH_UNIT.fullmatch(cell_text(cell))
            if found and key(found[2]) in hours:
                cells[row], own[row] = found[1], hours[key(found[2])]
    values = read_numbers(cells, table.grid, lambda row: table.place(row, "lead_time"))
    numbers = _checked(table, "lead_time", values)
    lacking = np.isnan(own) & (numbers > 0)
    if factor is None and lacking.any() and not np.isnan(own).all():
        place = table.place(int(lacking.argmax()), "lead_time")
        raise InputError("This lead time has no unit, and others have", place, "Add its unit")
    return numbers * np.where(np.isnan(own), factor or 1, own), not lacking.any()
