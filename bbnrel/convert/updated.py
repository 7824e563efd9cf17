"""The result of updating occurrence, and the revised worksheet that it writes."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.convert.counts import Count
from bbnrel.errors import InputWarning, announce
from bbnrel.files.reading import FilePath, Source
from bbnrel.files.writing import write_file
from bbnrel.fmea.revise import Added, Unmarked, make_copy
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.results.columns import Columns, frame, from_records
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.editing.edits import Copy

if TYPE_CHECKING:
    from pandas import DataFrame


class Change(NamedTuple):
    """One row's occurrence before and after. `failures` is the count for all the `shared_by` rows.

    For a row whose action is `done`, the ratings are the revised ones.
    """

    row: str
    cause: str
    counted_as: str
    failures: int
    volume: float
    shared_by: int
    occurrence_before: float
    occurrence: float
    rate_before: float
    rate: float
    rate_lower: float
    rate_upper: float
    done: bool


@dataclass(frozen=True, eq=False, repr=False)
class OccurrenceUpdate:
    """Occurrence ratings after they are weighed against counts, as `update_occurrence` gives them.

    Attributes
    ----------
    rows : DataFrame
        The rows that a count covers, largest change first: the `failures` and `volume`, the
        `occurrence` and `rate` before and after, and the bounds `rate_lower` and `rate_upper`.
    unmatched : DataFrame
        The `name` and `failures` of each count that fits no row.
    top_before, top_probability : float
        The chance per unit that a failure escapes, as rated and with the counts.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.convert import update_occurrence
    >>> update = update_occurrence("fmea.csv", "counts.csv")
    >>> f"{update.top_before * 1e6:.0f} ppm as rated"
    '575 ppm as rated'
    """

    changes: tuple[Change, ...]
    top_before: float
    top_probability: float
    unmatched_counts: tuple[Count, ...]
    rating_tables: str
    error_factor: float
    confidence: float
    worksheet: Worksheet
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    def __repr__(self) -> str:
        return (
            f"OccurrenceUpdate({self.worksheet.name!r}, {self.raised:,} raised, "
            f"{self.lowered:,} lowered, top_probability={self.top_probability:.4g})"
        )

    def _repr_html_(self) -> str:
        lead = f"Occurrence rises in {self.raised:,} and falls in {self.lowered:,} of the rows."
        note = (
            f"A failure escapes with a chance per unit of {self.top_before:.4g} as rated, "
            f"and of {self.top_probability:.4g} with the counts."
        )
        tables = {"rows": self.row_columns, "unmatched": self.unmatched_columns}
        return notebook_view(lead, note, tables, self.warnings)

    @property
    def raised(self) -> int:
        """The number of rows whose rating rises."""
        return len([each for each in self.changes if each.occurrence > each.occurrence_before])

    @property
    def lowered(self) -> int:
        """The number of rows whose rating falls."""
        return len([each for each in self.changes if each.occurrence < each.occurrence_before])

    @property
    def row_columns(self) -> Columns:
        return from_records([change._asdict() for change in self.changes], Change._fields)

    @property
    def rows(self) -> DataFrame:
        """The rows that a count covers, largest change first."""
        return frame(self.row_columns)

    @property
    def unmatched_columns(self) -> Columns:
        lines = [{"name": each.name, "failures": each.failures} for each in self.unmatched_counts]
        return from_records(lines, ("name", "failures"))

    @property
    def unmatched(self) -> DataFrame:
        """The failures that fit no row of the worksheet."""
        return frame(self.unmatched_columns)

    def worksheet_copy(self, suffix: str) -> Copy:
        """The revised worksheet, as ".xlsx", ".xlsm" or ".csv"."""
        added = {"rate": Added("Measured rate"), "update": Added("Update note", width=44)}
        if any(change.done for change in self.changes):
            added["revised_occurrence"] = Added("Revised Occurrence")
        cells = {change.row: _cells(change) for change in self.changes}
        return make_copy(self.worksheet, suffix, cells, added)

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet with the new ratings, the measured rates and a note.

        What the copy cannot keep is raised as an `InputWarning`.

        Parameters
        ----------
        path : str or path
            An xlsx, xlsm or CSV file.

        Raises
        ------
        InputError
            The path is an input, is of another kind or cannot be written, or a rating that
            changes is part of an array formula.

        Examples
        --------
        >>> from bbnrel.convert import update_occurrence
        >>> update_occurrence("fmea.xlsx", "counts.csv").write_worksheet("revised.xlsx")
        """
        copy = self.worksheet_copy(Path(path).suffix.lower())
        write_file(path, copy.content, inputs=[source.name for source in self.sources])
        announce(copy.warnings)


def _cells(change: Change) -> dict[str, str | float | Unmarked]:
    before, after = change.occurrence_before, change.occurrence
    field = "occurrence"
    if change.done:
        field = "revised_occurrence"
    cells: dict[str, str | float | Unmarked] = {}
    note = f"O stays {before:g}"
    if after != before:
        cells[field] = after
        note = f"O {before:g} to {after:g}"
    note += f": {change.failures:,} in {change.volume:,.0f} units"
    if change.shared_by > 1:
        note += f", shared by {change.shared_by} rows"
    cells["update"] = Unmarked(note)
    if not change.done:
        cells["rate"] = change.rate
    return cells
