"""Columns of money and of counts, whose header or cells may say thousands or a currency."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.tables.grid import Cell, Grid, cell_text
from bbnrel.tables.values.numbers import has_share_sign, read_numbers, readings, shifted
from bbnrel.tables.values.units import Unit, header_amount, header_share

_NOTE_LINES = 10


class Currency(NamedTuple):
    """A header or a cell that names a currency, with the codes that it may mean."""

    codes: frozenset[str]
    text: str
    place: Place


class AmountColumn(NamedTuple):
    """Some cells of `grid` under a header. `place` gives the place of the cell at an index."""

    cells: Sequence[Cell | None]
    header: str
    grid: Grid
    header_place: Place
    place: Callable[[int], Place]

    def money(self) -> list[float | None]:
        """Read whole units of one currency, so that 45 under "Cost (k€)" is 45,000."""
        check_one_currency(self.currencies())
        return self._read(header_amount(self.header))

    def counts(self) -> list[float | None]:
        """Read numbers of things, so that 12 under "Units (thousands)" is 12,000."""
        unit = header_amount(self.header)
        if unit.per or header_share(self.header):
            problem = f"{quote(self.header)} holds rates, where counts are needed"
            raise InputError(problem, self.header_place, "Give the numbers that were counted")
        # A volume may well be in metres, tonnes or miles.
        if unit.unclear.isalpha() and not re.search(r"\b(?:MM?|[Kk])\b|\b[Mm]il\b", self.header):
            unit = unit._replace(unclear="")
        return self._read(unit)

    def currencies(self) -> list[Currency]:
        """Where each currency is first named: in the header, and then in the cells."""
        found = {}
        codes = header_amount(self.header).currencies
        if codes:
            found[codes] = Currency(codes, self.header, self.header_place)
        for text, unit in self._units().items():
            if unit.currencies and unit.currencies not in found:
                found[unit.currencies] = Currency(unit.currencies, text, self._place_of(text))
        return [*found.values(), *self._formats()]

    def _formats(self) -> list[Currency]:
        """The currencies that only the cells' formats show, if they differ within the column."""
        found = [shown for shown in self._shown_by_formats().values() if shown.codes]
        if len(found) < 2:
            return []
        return found

    def _shown_by_formats(self) -> dict[str, Currency]:
        """Each text that a format writes beside a number, with the first cell that has it."""
        found: dict[str, Currency] = {}
        if self.grid.money_formats:
            for index, cell in enumerate(self.cells):
                place = self.place(index)
                row = (place.line or 0) - self.grid.first_line
                sign = self.grid.money_formats.get((row, place.column or 0))
                if sign and cell and sign not in found:
                    shown = f"{cell_text(cell)} {sign}"
                    found[sign] = Currency(header_amount(sign).currencies, shown, place)
        return found

    def unapplied_note(self) -> list[InputWarning]:
        """Warn of thousands that the header lacks, in a format or a note such as "All in k€"."""
        for sign, shown in self._shown_by_formats().items():
            if header_amount(sign).power not in (0, header_amount(self.header).power):
                problem = f"This cell shows {quote(shown.text)}, but its format is not applied"
                return [
                    InputWarning(problem, shown.place, "Put it in the header, as in 'Cost (k€)'")
                ]
        if header_amount(self.header) != Unit() or not any(self.cells):
            return []
        header_row = (self.header_place.line or 0) - self.grid.first_line
        for row in range(max(0, header_row - _NOTE_LINES), header_row):
            for column, cell in enumerate(self.grid.rows[row]):
                if isinstance(cell, str) and _states_multiple(cell):
                    problem = f"{quote(cell)} is not applied to the column {quote(self.header)}"
                    mend = "If it holds for that column, put it in the header, as in 'Cost (k€)'"
                    return [InputWarning(problem, self.grid.place(row, column), mend)]
        return []

    def _units(self) -> dict[str, Unit]:
        texts = (cell for cell in dict.fromkeys(self.cells) if isinstance(cell, str))
        return {text: readings(text, amount=True).unit for text in texts if not text.isdigit()}

    def _place_of(self, cell: Cell) -> Place:
        return self.place(self.cells.index(cell))

    def _read(self, stated: Unit) -> list[float | None]:
        if stated.unclear and any(self.cells):
            raise InputError(
                f"It is not clear whether {quote(self.header)} holds thousands or millions",
                self.header_place,
                f"Write (thousands) or (millions) there, or take out {quote(stated.unclear)}",
            )
        units = self._units()
        for text in units:
            if has_share_sign(text):
                problem = f"{quote(text)} is a share, where an amount is needed"
                raise InputError(problem, self._place_of(text), "Write the amount itself")
        values = read_numbers(
            self.cells, self.grid, self.place, money=True, in_thousands=stated.power > 0
        )
        if not stated.power:
            return values
        self._check_plain_money(units, values)
        for at, (cell, value) in enumerate(zip(self.cells, values, strict=True)):
            # A cell's own multiplier goes before the header's.
            if not value or (isinstance(cell, str) and units.get(cell, Unit()).power):
                continue
            values[at] = scaled = shifted(value, stated.power)
            if math.isinf(scaled):
                raise InputError(f"{value:g} is too large", self.place(at), "Mend it")
        return values

    def _check_plain_money(self, units: dict[str, Unit], values: list[float | None]) -> None:
        """Under "k€", a "€" in every cell is a format. In some cells only, it may mean euros."""
        signed = [text for text, unit in units.items() if unit.currencies and not unit.power]
        given = {cell for cell, value in zip(self.cells, values, strict=True) if value}
        if given.intersection(signed) and given.difference(signed):
            raise InputError(
                f"Under {quote(self.header)}, {quote(signed[0])} may or may not be multiplied",
                self._place_of(signed[0]),
                "Write the whole column in one way",
            )


def _states_multiple(text: str) -> bool:
    """The "Budget: 50 k€" of a title is an amount, and says nothing of the table."""
    if not header_amount(text).power:
        return False
    without_years = re.sub(r"\b20[1-9][0-9]\b", "", text)
    return not re.search(r"[2-9]|1(?![,. ']?000\b)", without_years)


def check_one_currency(named: Iterable[Currency]) -> None:
    """Refuse amounts in two currencies. "$" agrees with "USD", and "kr" with "SEK"."""
    earlier: dict[frozenset[str], Currency] = {}
    for currency in named:
        for other in earlier.values():
            if other.codes.isdisjoint(currency.codes):
                where = str(other.place)
                if other.place[:2] == currency.place[:2]:
                    where = other.place.spot
                raise InputError(
                    f"There are two currencies: {quote(currency.text)} here, and "
                    f"{quote(other.text)} in {where}",
                    currency.place,
                    "Convert all amounts to one of them",
                )
        earlier.setdefault(currency.codes, currency)
