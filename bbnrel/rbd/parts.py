"""A parts list: a table with a block to a line, all of them in series."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, Place, gather, listing, quote
from bbnrel.files.reading import FilePath
from bbnrel.options import option
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.model import Block, Series
from bbnrel.tables.headers.vocabulary import is_total
from bbnrel.tables.stated_units import RATES, TIMES, stated_factor
from bbnrel.tables.table import InputTable, read_table, table_fields
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.shares import read_percentages

if TYPE_CHECKING:
    from pandas import DataFrame

_LAWS = ("rate", "mttf", "reliability", "unreliability", "shape")
_PER_CENT = 0.01
# Per hour, this is a part that lasts four days: such a figure is as a rule in another unit.
_UNLIKELY_RATE = 0.01

# For each field, the units that its header may state, and the factor to hours or a fraction.
_SHARES = {"fraction": 1, "percent": _PER_CENT}
_UNITS: dict[str, Mapping[str, float]] = {
    "rate": RATES,
    **dict.fromkeys(("mttf", "mttr", "scale"), TIMES),
    **dict.fromkeys(("reliability", "unreliability", "duty"), _SHARES),
    "quantity": {"pieces": 1},
}


class NotPartsList(InputError):
    """The file lacks the columns of a parts list, so it may be meant as something else."""


def read_parts(
    source: FilePath | DataFrame,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> BlockDiagram:
    """Read a table of parts, each with a name and a failure law, as a series of blocks.

    Parameters
    ----------
    source : path or DataFrame
        A header may name its unit, as in "Failure rate (FIT)" or "MTTR (min)"; the rest is hours.
    sheet, columns, encoding
        The sheet, the headers of fields that are not found, and a text file's encoding.

    Returns
    -------
    BlockDiagram

    Raises
    ------
    InputError
        For a missing column, an unknown unit, or a name that is blank or repeated.

    Examples
    --------
    >>> from bbnrel.rbd import analyze, read_parts
    >>> round(analyze(read_parts("cabinet.csv")).failure_rate * 1e6, 2)
    29.02
    """
    fields = table_fields("parts", required=["name"])
    try:
        table = read_table(source, fields, sheet=sheet, columns=columns, encoding=encoding)
    except InputError as error:
        raise NotPartsList(error.problem, error.place, error.mend) from None
    if not any(map(table.has, _LAWS)):
        problem = f"No column says how the parts fail: none is found for {listing(_LAWS)}"
        mend = f"Name it, as in {option('columns', {'rate': 'HEADER'})}"
        raise NotPartsList(problem, table.place(), mend)
    warnings = list(table.warnings)
    numeric = (name for name in table.columns if name not in ("name", "label"))
    numbers = {name: _scaled(table, name, warnings) for name in numeric}
    blocks: dict[str, Block] = {}
    totals, unfitted = [], []
    for index, (name, label) in enumerate(zip(*map(table.texts, ("name", "label")), strict=True)):
        place = table.place(index, "name")
        if is_total(name):
            totals.append(place)
            continue
        given = {field: values[index] for field, values in numbers.items()}
        if given.get("quantity") == 0:
            unfitted.append(table.place(index, "quantity"))
            continue
        if not name:
            raise InputError("The part has no name", place, "Name it, or remove the line")
        if name in blocks:
            problem = f"{quote(name)} is listed twice, first in {blocks[name].place.spot}"
            raise InputError(problem, place, "Rename one, or give one line a quantity")
        blocks[name] = _block(given, label, table.place(index))
    warnings += gather("A line of totals is left out", totals)
    warnings += gather("A part with a quantity of 0 is left out", unfitted)
    naming = option("columns", {"FIELD": "HEADER"})
    mend = f"If one holds a rate, a quantity or a duty cycle, give {naming}"
    warnings += warn_of_unused(table, mend)
    place = Place(table.name)
    system = Series(list(blocks), place)
    sources = tuple(filter(None, [table.source]))
    return BlockDiagram(
        blocks, system, sources=sources, warnings=tuple(warnings), place=place, is_parts_list=True
    )


def _block(given: Mapping[str, float | None], label: str, place: Place) -> Block:
    values: dict[str, Any] = {field: value for field, value in given.items() if value is not None}
    weibull = tuple(values.pop(field) for field in ("shape", "scale") if field in values)
    if len(weibull) == 1:
        raise InputError("A Weibull law needs a shape and a scale", place, "Fill in both")
    quantity = values.pop("quantity", 1)
    if quantity != int(quantity):
        raise InputError(f"The quantity cannot be {quantity:g}", place, "Give a whole number")
    # Lists often give both, one worked out from the other and rounded.
    if abs(values.get("rate", 0) * values.get("mttf", 0) - 1) < 0.01:
        del values["mttf"]
    if weibull:
        values["weibull"] = weibull
    return Block(**values, quantity=int(quantity), label=label, place=place)


def _scaled(table: InputTable, field: str, warnings: list[InputWarning]) -> list[float | None]:
    factor = stated_factor(
        table, field, _UNITS.get(field, {}), locales.terms("parts.headers", field)
    )
    if factor == _PER_CENT:
        values, found = read_percentages(table, field)
        warnings += found
        return values
    values = table.numbers(field)
    if field == "rate" and factor is None:
        warnings += gather(
            "A rate with no unit is read as failures per hour, which is very many",
            [table.place(at, field) for at, v in enumerate(values) if (v or 0) > _UNLIKELY_RATE],
            "End the header in (FIT), (FPMH), (/year) or (/h)",
        )
    return [None if value is None else value * (factor or 1) for value in values]
