"""A column that names the currency of each cost."""

from __future__ import annotations

from collections.abc import Sequence

from bbnrel.errors import InputError, quote
from bbnrel.fmea.reading.records import Record
from bbnrel.fmea.reading.tables import FmeaTable
from bbnrel.tables.grid import cell_text
from bbnrel.tables.unused import suggests
from bbnrel.tables.values.amounts import Currency, check_one_currency
from bbnrel.tables.values.units import header_amount


def currencies_beside(table: FmeaTable, records: Sequence[Record]) -> list[Currency]:
    """Each text of a column Currency, where it first stands beside a cost."""
    costs = [at for name in ("cost", "failure_cost") for at in table.fields.get(name, ())]
    headed = {c.index for c in table.columns if suggests(c.label.text, ["currency"])}
    named: dict[str, Currency] = {}
    for at in sorted(headed.difference(costs)):
        for record in records:
            text = cell_text(record.line.cells[at])
            if text not in named and any(record.line.cells[cost] for cost in costs):
                place = table.grid.place(record.line.row, at)
                named[text] = Currency(header_amount(text).currencies, text, place)
    return list(named.values())


def cost_fault(in_costs: Sequence[Currency], beside: Sequence[Currency]) -> InputError | None:
    """Why the costs cannot be added up, by the currencies that stand in them and beside them."""
    for currency in beside:
        if header_amount(currency.text).power:
            problem = f"{quote(currency.text)} in a column of its own is not applied to the costs"
            mend = "Put it in their header, as in 'Cost (k€)', and take this column out"
            return InputError(problem, currency.place, mend)
    try:
        check_one_currency([*in_costs, *(currency for currency in beside if currency.codes)])
    except InputError as error:
        return error.with_traceback(None)
    return None
