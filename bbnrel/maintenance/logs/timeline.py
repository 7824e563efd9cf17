"""The starts and ends of a log's lines, and what is said of them while they are read."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import tzinfo
from itertools import islice

import numpy as np

from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.maintenance.logs.stops import Indices
from bbnrel.maintenance.vocabulary import is_total
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import Flags, Floats

# More unreadable cells than this mean a wrong column or spelling, and not a slip of the pen.
UNREADABLE_SHARE = 0.05


@dataclass
class Times:
    """Each line's moments, NaN where unknown. They are in UTC if there is a `zone`.

    `dates_only` says that the starts have no clock time, so that overlaps cannot be seen.
    Without `has_downtime`, as in a list of work orders, each stop ends as it starts. `columns`
    holds the fields that were read.
    """

    table: InputTable
    start: Floats
    end: Floats
    unreadable: Flags
    zone: tzinfo | None = None
    dates_only: bool = False
    has_durations: bool = False
    has_downtime: bool = True
    columns: dict[str, int] = field(default_factory=dict)
    warnings: list[InputWarning] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def warn_of_column(self, problem: str, column: int | None, mend: str = "") -> None:
        """Warn of a whole column, or of the table."""
        self.warnings.append(InputWarning(problem, self.table.place(None, column), mend))

    def warn(
        self, among: Flags | Indices, problem: str, mend: str = "", column: int | None = None
    ) -> None:
        """Make one warning, with a count and the first places, of the lines marked or listed."""
        if among.dtype == bool:
            among = np.flatnonzero(among)
        rows = np.sort(among)
        places = [self.table.place(row, column) for row in rows[:5].tolist()]
        if len(rows) > 1:
            spots = listing([at.spot for at in places])
            if places[0].sheet != self.table.grid.sheet:
                spots = listing([f"{at.spot} of {quote(at.sheet)}" for at in places])
            if len(rows) > len(places):
                spots += f" and {len(rows) - len(places):,} more"
            problem += f" ({len(rows):,} places: {spots})"
            self.warnings.append(InputWarning(problem, self.table.grid.place(), mend))
        elif places:
            self.warnings.append(InputWarning(problem, places[0], mend))

    def refuse_many(self, among: Flags, column: int, what: str, mend: str) -> None:
        """Refuse a column with too many such cells, lines of totals apart."""
        if among.sum() <= UNREADABLE_SHARE * len(among):
            return
        texts = self.table.texts(column)
        rows = (row for row in np.flatnonzero(among).tolist() if not is_total(texts[row]))
        first = list(islice(rows, int(UNREADABLE_SHARE * len(among)) + 1))
        if len(first) > UNREADABLE_SHARE * len(among):
            problem = f"{quote(texts[first[0]])} is not {what}"
            raise InputError(problem, self.table.place(first[0], column), mend)
