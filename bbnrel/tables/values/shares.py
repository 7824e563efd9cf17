"""A column of shares under a header that says per cent."""

from __future__ import annotations

from bbnrel.errors import InputWarning, quote
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.numbers import has_share_sign


def read_percentages(
    table: InputTable, field: str
) -> tuple[list[float | None], list[InputWarning]]:
    """Give fractions of 1, whether the cells hold 95, 95% or a workbook's formatted 0.95."""
    values = table.numbers(field)
    bare = [
        at for at, text in enumerate(table.texts(field)) if values[at] and not has_share_sign(text)
    ]
    warnings = []
    if bare and all(abs(values[at] or 0) <= 1 for at in bare):
        value, header = values[bare[0]] or 0, quote(table.header(field))
        # A workbook stores a cell that shows 95% as 0.95, and its format is not read.
        meant = value
        if table.grid.sheet:
            meant *= 100
        problem = f"Under {header}, {value:g} and the like are read as {meant:g}%"
        mend = "If that is wrong, type a % sign in each cell"
        warnings.append(InputWarning(problem, table.place(bare[0], field), mend))
        if table.grid.sheet:
            return values, warnings
    for at in bare:
        values[at] = (values[at] or 0) / 100
    return values, warnings
