"""A worksheet's numbers other than its ratings: costs, measured rates and deviations."""

from __future__ import annotations

import math
from collections.abc import Sequence

from bbnrel.errors import InputError, quote
from bbnrel.fmea.reading.cells import said_in
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.notes import Notes
from bbnrel.fmea.reading.rows.record import Record
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.tables.grid import Cell, cell_text
from bbnrel.tables.unused import suggests
from bbnrel.tables.values.amounts import AmountColumn, Currency, check_one_currency
from bbnrel.tables.values.numbers import has_share_sign, is_number, read_numbers
from bbnrel.tables.values.units import header_amount, header_share, is_unit

# The most that each amount may be, and what to say of one that is not usable.
_AMOUNTS = {
    "cost": (math.inf, "cost", "Give an amount of 0 or more"),
    "failure_cost": (math.inf, "cost of failure", "Give an amount of 0 or more"),
    "efficiency": (1.0, "planned efficiency", "Give a part of the risk, as in 40%"),
    "rate": (1.0, "measured rate", "Give a probability per unit, as in 0.002, 0.2% or 2000 ppm"),
    **{f"{name}_sd": (math.inf, "standard deviation", "Give a number") for name in FACTORS},
}
# An action may add to a row's risk.
_LEAST = {"efficiency": -1e3}
_MONEY = ("cost", "failure_cost")


class Amounts:
    """Reads the amounts of one table, and collects the currencies that they name."""

    def __init__(self, table: FmeaTable, notes: Notes) -> None:
        self.table, self.notes = table, notes
        self.currencies: list[Currency] = []

    def read(self, field: str, records: Sequence[Record]) -> list[float | None]:
        """Read a column of numbers; a cell that is none is left out with a warning."""
        if (at := self.table.column(field)) is None:
            return [None] * len(records)
        most, name, mend = _AMOUNTS[field]
        found = [record.last_cell(at) for record in records]
        numeric = {cell: _is_amount(cell, field) for cell in {cell for _, cell in found}}
        column = AmountColumn(
            [cell if numeric[cell] else None for _, cell in found],
            self._header_with_unit(at, records[0].line.row),
            self.table.grid,
            self.table.grid.place(self.table.heading.bottom, at),
            lambda index: self.table.grid.place(found[index][0], at),
        )
        values = self._in_whole_units(field, column)
        for index, ((row, cell), value) in enumerate(zip(found, values, strict=True)):
            if value is not None and _LEAST.get(field, 0) <= value <= most:
                continue
            values[index] = None
            if (cell == "" and (row, at) in self.table.grid.unsaved) or said_in(cell_text(cell)):
                shown = quote(cell_text(cell)) if cell != "" else "formula, with no stored value,"
                detail = f"The {name} {shown} cannot be used and is left out"
                problem = f"A {name} that cannot be used is left out"
                self.notes.add(problem, self.table.grid.place(row, at), mend, detail)
        return values

    def _header_with_unit(self, column: int, first_row: int) -> str:
        """A column's header, with any unit that stands on a line of its own, as "(k€)" may."""
        header = self.table.columns[column].label.text
        for row in range(self.table.heading.top, first_row):
            text = cell_text(self.table.grid.cell(row, column)).strip("()[]")
            if text not in header and is_unit(text) and not is_number(text):
                header += f" ({text})"
        return header

    def _in_whole_units(self, field: str, column: AmountColumn) -> list[float | None]:
        """Apply what the header says: thousands for a cost, and per cent or ppm for a rate."""
        if field in _MONEY:
            for warning in column.unapplied_note():
                self.notes.add(warning.problem, warning.place, warning.mend)
            self.currencies += column.currencies()
            return column.money()
        values = read_numbers(column.cells, column.grid, column.place)
        whole = header_share(column.header)
        if field not in ("rate", "efficiency") or whole is None:
            return values
        is_stored = whole == 100 and bool(column.grid.sheet)
        if is_stored and field == "efficiency" and all((value or 0) <= 1 for value in values):
            # A workbook stores a cell that shows 90% as 0.9, and no action is planned for 0.9%.
            return values
        if is_stored and float in map(type, column.cells):
            problem = "The numbers stored in this column are read as per cent, as its header says"
            mend = "If the cells are formatted as percentages, take the % out of the header"
            self.notes.add(problem, column.header_place, mend)
        for index, (cell, value) in enumerate(zip(column.cells, values, strict=True)):
            if value and not has_share_sign(cell_text(cell)):
                values[index] = value / whole
        return values


def _is_amount(cell: Cell, field: str) -> bool:
    if isinstance(cell, str) and field in _MONEY:
        return is_number(cell, amount=True) and not has_share_sign(cell)
    if isinstance(cell, str):
        return is_number(cell)
    return isinstance(cell, float) and math.isfinite(cell)


def currencies_beside(table: FmeaTable, records: Sequence[Record]) -> list[Currency]:
    """Each text of a column Currency, where it first stands beside a cost."""
    costs = [at for name in _MONEY for at in table.fields.get(name, ())]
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
