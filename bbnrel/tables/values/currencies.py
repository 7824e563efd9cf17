"""The currency of a plain table, whose costs may stand in several columns."""

from __future__ import annotations

from collections.abc import Iterable

from bbnrel.errors import InputError, quote
from bbnrel.tables.table import InputTable
from bbnrel.tables.unused import unused_columns
from bbnrel.tables.values.amounts import Currency
from bbnrel.tables.values.units import header_amount


def currencies_of(table: InputTable, fields: Iterable[str]) -> list[Currency]:
    """Those that these columns of money name, and those in a column headed "Currency"."""
    found = [currency for field in fields for currency in table.amounts(field).currencies()]
    for column in unused_columns(table, ["currency"]):
        named: dict[frozenset[str], Currency] = {}
        for at, text in enumerate(table.texts(column)):
            unit = header_amount(text)
            if unit.power:
                problem = f"{quote(text)} in a column of its own is not applied to the costs"
                mend = "Put it in their header, as in 'Cost (k€)', and take this column out"
                raise InputError(problem, table.place(at, column), mend)
            if unit.currencies and unit.currencies not in named:
                named[unit.currencies] = Currency(unit.currencies, text, table.place(at, column))
        found += named.values()
    return found
