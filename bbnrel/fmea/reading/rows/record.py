"""A row of a worksheet before it is checked: its lines, and the ratings read from them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from bbnrel.fmea.reading.cells import agrees, is_nothing, said_in
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.rows.lines import Line
from bbnrel.tables.grid import Cell, cell_text

# In these, "None" and "-" are the same as a blank.
_MAY_SAY_NOTHING = ("cause", "code", "failure_class", "action", "action_taken")
# These are not continued on further lines.
_ON_ONE_LINE = ("step", "code", "failure_class")


@dataclass(slots=True)
class Record:
    """A row before its ratings are checked. `more` holds the further lines that it spans.

    `values` are S, O and, if there is such a column, D; `stated` is the sheet's own RPN. `effects`
    lists those of the whole mode, if it takes their worst, and `members` their records. `revision`
    is a later line that rates the same cause again. `suspicion` says why it may be no row.
    `later` is its record in a table of revised ratings.
    """

    line: Line
    values: list[float | None]
    stated: float | None
    section: str
    more: list[Line] = field(default_factory=list)
    effects: str = ""
    members: Sequence[Record] = ()
    revision: Line | None = None
    suspicion: str = ""
    later: tuple[FmeaTable, Record] | None = None

    @property
    def product(self) -> float:
        return _product(self.values)

    def text(self, columns: Sequence[int], *, whole: bool = True) -> str:
        """The text in these columns: from all its lines if `whole`, and else from the first."""
        if len(columns) == 1 and not (whole and self.more):
            return cell_text(self.line.cells[columns[0]])
        lines = [self.line]
        if whole:
            lines += self.more
        texts = dict.fromkeys(cell_text(line.cells[at]) for line in lines for at in columns)
        return "; ".join([text for text in texts if not is_nothing(text)] or filter(None, texts))

    def last_cell(self, at: int) -> tuple[int, Cell]:
        """The row and value of the last of its cells in a column that holds anything."""
        for line in reversed(self.more):
            if at in line.own:
                return line.row, line.cells[at]
        return self.line.row, self.line.cells[at]

    def is_confirmed(self, values: Iterable[float | None] | None = None) -> bool:
        """Whether the sheet's RPN is the product of these ratings, or else of the record's."""
        return bool(self.stated) and agrees(_product(values or self.values), self.stated)


def _product(values: Iterable[float | None]) -> float:
    product = 1.0
    for value in values:
        if value is None:
            return math.nan
        product *= value
    return product


Records = list[tuple[FmeaTable, Record]]


def field_texts(table: FmeaTable, name: str, records: Sequence[Record]) -> list[str]:
    """Each record's text for a field; blanks if the table has no column for it."""
    columns = table.fields.get(name)
    if columns is None:
        return [""] * len(records)
    whole = name not in _ON_ONE_LINE
    if len(columns) == 1 and not (whole and any(map(attrgetter("more"), records))):
        (at,) = columns
        cells = [record.line.cells[at] for record in records]
        # A line's texts are trimmed already.
        texts = [cell if isinstance(cell, str) else cell_text(cell) for cell in cells]
    else:
        texts = [record.text(columns, whole=whole) for record in records]
    if name in _MAY_SAY_NOTHING:
        said = {text: said_in(text) for text in set(texts)}
        return [said[text] for text in texts]
    return texts
