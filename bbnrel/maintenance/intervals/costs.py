"""Read the table of assets and what it costs to replace them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, gather, quote
from bbnrel.files.reading import FilePath
from bbnrel.maintenance.vocabulary import is_total, known_words, log_fields
from bbnrel.options import option
from bbnrel.tables.headers.texts import words
from bbnrel.tables.names import name_key
from bbnrel.tables.table import Field, InputTable, Value, read_table, table_fields
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.amounts import check_one_currency
from bbnrel.tables.values.calendar import HOUR
from bbnrel.tables.values.currencies import currencies_of
from bbnrel.tables.values.dates import read_moments
from bbnrel.tables.values.durations import header_unit
from bbnrel.tables.values.numbers import read_numbers
from bbnrel.tables.values.units import header_amount, header_share

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_ASSETS = 100_000
MAX_QUANTITY = 10**9

_RANGES = {
    "cost_preventive": (1e-9, 1e15),
    "cost_corrective": (1e-9, 1e15),
    "shape": (0.05, 1000.0),
    "scale": (1e-9, 1e15),
    "reliability": (1e-6, 1 - 1e-12),
}


class Asset(NamedTuple):
    """A line of the table, with None for a blank. `scale` is hours, and `replaced` a moment."""

    name: str
    place: Place
    cost_preventive: float
    cost_corrective: float
    shape: float | None
    scale: float | None
    reliability: float | None
    replaced: float | None
    quantity: int


def _fields() -> dict[str, Field]:
    fields = table_fields("costs", required=["cost_preventive", "cost_corrective"])
    fields["asset"] = Field(log_fields()["asset"].names + fields["asset"].names, required=True)
    return fields


def read_assets(
    source: FilePath | DataFrame,
    *,
    date_order: str | None,
    sheet: str | None,
    columns: Mapping[str, str] | None,
    encoding: str | None,
) -> tuple[list[Asset], list[InputWarning]]:
    table = read_table(source, _fields(), sheet=sheet, columns=columns, encoding=encoding)
    if len(table) > MAX_ASSETS:
        problem = f"There are more assets than the limit of {MAX_ASSETS:,}"
        raise InputError(problem, table.place(), "Split the table")
    values = {name: _numbers(table, name) for name in _RANGES}
    hours = _hours_in_scale(table)
    dates, warnings = _dates(table, date_order)
    planned, failed = table.amounts("cost_preventive"), table.amounts("cost_corrective")
    check_one_currency(currencies_of(table, ["cost_preventive", "cost_corrective"]))
    warnings += planned.unapplied_note() or failed.unapplied_note()
    quantities, quantity_warnings = _quantities(table)
    warnings += quantity_warnings
    assets: dict[str, Asset] = {}
    for row, name in enumerate(table.texts("asset")):
        preventive, corrective, shape, scale, reliability = (values[name][row] for name in _RANGES)
        if is_total(name):
            warnings.append(InputWarning("A line of totals is left out", table.place(row)))
            continue
        if not name:
            raise InputError("The asset has no name", table.place(row, "asset"), "Fill it in")
        first = assets.get(name_key(name))
        if first:
            problem = f"{quote(name)} is already in {first.place.spot}"
            raise InputError(problem, table.place(row, "asset"), "Keep one line to an asset")
        if preventive is None:
            raise InputError("The cost is blank", table.place(row, "cost_preventive"), "Fill it in")
        if corrective is None:
            raise InputError("The cost is blank", table.place(row, "cost_corrective"), "Fill it in")
        for field, other in (("shape", "scale"), ("scale", "shape")):
            if values[field][row] is None and values[other][row] is not None:
                place = table.place(row, field)
                raise InputError("A shape and a scale go together", place, "Give both or neither")
        if scale is not None:
            scale *= hours
        assets[name_key(name)] = Asset(
            name,
            table.place(row),
            preventive,
            corrective,
            shape,
            scale,
            reliability,
            dates[row],
            quantities[row],
        )
    if not assets:
        raise InputError("The table has no assets", table.place(), "Give a line to each")
    swapped = [
        each.place for each in assets.values() if each.cost_corrective < each.cost_preventive
    ]
    mend = "Its cost must hold the part, the damage and the lost production"
    warnings += gather("A failure costs less than a planned replacement", swapped, mend)
    mend = (
        f"If it counts the units, give {option('columns', {'quantity': 'HEADER'})}. Each cost must "
        f"be the whole of it, and the operating hours come from {option('hours_per_week')}"
    )
    warnings += warn_of_unused(table, mend, ["quantity", "cost", "duty", "weight", "exclusion"])
    return list(assets.values()), [*table.warnings, *warnings]


def _quantities(table: InputTable) -> tuple[list[int], list[InputWarning]]:
    """How many like units each line stands for. A blank is one."""
    cells = table.cells("quantity")
    try:
        numbers = table.amounts("quantity").counts()
    except InputError:
        numbers = [_number_or_nan(table, cell) for cell in cells]
    quantities, unreadable = [], []
    for row, number in enumerate(numbers):
        if number is None:
            number = 1
        elif not 1 <= number <= MAX_QUANTITY or number % 1:
            unreadable.append(table.place(row, "quantity"))
            number = 1
        quantities.append(int(number))
    problem = "A quantity that is not a whole number of units, from 1 up, is read as 1"
    return quantities, gather(problem, unreadable, "Correct it, or delete the line")


def _number_or_nan(table: InputTable, cell: Value) -> float | None:
    try:
        return read_numbers([cell], table.grid, lambda _: table.place(), money=True)[0]
    except InputError:
        return math.nan


def _hours_in_scale(table: InputTable) -> float:
    header = table.header("scale")
    if not known_words("not_hours").isdisjoint(words(header)):
        problem = f"{quote(header)} is not in running hours, which the schedule needs"
        raise InputError(problem, table.place(None, "scale"), "Convert it, and head it 'scale (h)'")
    seconds = header_unit(header) or HOUR * 10.0 ** header_amount(header).power
    return seconds / HOUR


def _numbers(table: InputTable, field: str) -> list[float | None]:
    values = table.numbers(field, money=field.startswith("cost"))
    if field == "reliability" and header_share(table.header(field)) == 100:
        for row, value in enumerate(values):
            if value is not None and value > 1:
                values[row] = value / 100
    least, most = _RANGES[field]
    for row, value in enumerate(values):
        if value is not None and not least <= value <= most:
            mend = f"Give a number from {least:g} to {most:g}"
            if field == "reliability":
                mend = "Give a fraction such as 0.9, or 90%"
            problem = f"{quote(table.header(field))} cannot be {value:g}"
            raise InputError(problem, table.place(row, field), mend)
    return values


def _dates(table: InputTable, order: str | None) -> tuple[list[float | None], list[InputWarning]]:
    if not table.has("last_replaced"):
        return [None] * len(table), []
    column = table.columns["last_replaced"]
    found, warnings = read_moments(table, [column], order=order)
    day, clock, _, unreadable = found[column]
    wrong = unreadable | (np.isnan(day) & ~np.isnan(clock))
    if wrong.any():
        row = int(wrong.argmax())
        problem = f"{quote(table.texts(column)[row])} is not a date"
        raise InputError(problem, table.place(row, column), "Write it as 2025-03-31")
    moments = (day + np.nan_to_num(clock)).astype(object)
    moments[np.isnan(day)] = None
    return moments.tolist(), warnings
