"""A catalogue's column of efficiencies, which may hold fractions or percentages."""

from __future__ import annotations

from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.numbers import has_share_sign
from bbnrel.tables.values.units import header_share


def read_efficiencies(table: InputTable) -> tuple[list[float | None], list[InputWarning]]:
    """Fractions of 1. Under a header such as "Efficiency (%)", a bare 50 is a half."""
    values = table.numbers("efficiency")
    pairs = enumerate(zip(values, table.texts("efficiency"), strict=True))
    bare = {at: value for at, (value, text) in pairs if value and not has_share_sign(text)}
    in_percent, warnings = _are_percentages(table, bare)
    if not in_percent:
        return values, warnings
    for at, value in bare.items():
        place = table.place(at, "efficiency")
        if not -1e5 <= value <= 100:
            raise InputError(f"The efficiency cannot be {value:,.15g}", place, "Give at most 100%")
        if 0 < value < 1:
            problem = f"Among percentages, {value:g} may mean {value:g}% or {value * 100:g}%"
            raise InputError(problem, place, "Write the whole column in one way")
        values[at] = value / 100
    return values, warnings


def _are_percentages(table: InputTable, bare: dict[int, float]) -> tuple[bool, list[InputWarning]]:
    """Whether the efficiencies with no sign are per cent, as their header may say."""
    header = table.header("efficiency")
    if not bare or header_share(header) != 100:
        return False, []
    if max(bare.values()) > 1:
        return True, []
    has_fractions = any(value % 1 for value in bare.values())
    # A workbook stores a cell that shows 90% as 0.9.
    if has_fractions and table.grid.sheet and not table.grid.lacks_percent_formats:
        return False, []
    in_percent = not has_fractions and not table.grid.sheet
    at, value = next(iter(bare.items()))
    meant = value * 100
    if in_percent:
        meant = value
    problem = f"Under {quote(header)}, {value:g} and the like are read as {meant:g}%"
    mend = "To settle it, type a % sign in each cell, or take it out of the header"
    return in_percent, [InputWarning(problem, table.place(at, "efficiency"), mend)]
