"""An FMEA worksheet once it has been read."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, announce
from bbnrel.files.reading import FilePath
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid

_RATINGS = ("severity", "occurrence", "detection")
# What a column may hold: the names that `columns` takes and `Layout.columns` gives.
FIELDS = (
    *("row", "step", "mode", "effect", "cause", "controls", "code", "failure_class"),
    *(*_RATINGS, "rpn", "action", "action_taken", "status", "cost", "rate"),
    *(f"revised_{name}" for name in (*_RATINGS, "rpn")),
    *(f"{name}_sd" for name in _RATINGS),
    *("structure", "prevention", "detection_control", "special", "failure_cost"),
    *("owner", "due", "priority", "efficiency"),
)

Scale = tuple[int, int]
# The scale of occurrences that are given as probabilities.
PROBABILITY = (0, 1)


class Scales(NamedTuple):
    """The lowest and highest value of each rating."""

    severity: Scale
    occurrence: Scale
    detection: Scale

    @property
    def widest(self) -> Scale:
        """The scale that spans the ratings. Occurrences that are probabilities do not count."""
        rated = [scale for scale in self if scale != PROBABILITY] or [PROBABILITY]
        return min(low for low, _ in rated), max(high for _, high in rated)


class Effect(NamedTuple):
    """One effect of a failure.

    `level` says whom or what it affects, where the sheet tells levels apart. `severity` is None
    where several effects share one severity, which is then only known to be that of the worst.
    """

    text: str
    level: str = ""
    severity: float | None = None


class Ratings(NamedTuple):
    """Severity, occurrence and detection; detection is None where the sheet has no such column."""

    severity: float
    occurrence: float
    detection: float | None

    @property
    def rpn(self) -> float:
        if self.detection is None:
            return self.severity * self.occurrence
        return self.severity * self.occurrence * self.detection


@dataclass(frozen=True, slots=True)
class Row:
    """One rated line, with merged and "as above" cells filled in.

    `id` is unique in the worksheet. `revised` is None unless the sheet gives a revised rating,
    and repeats the first rating where one is blank. `code` and `failure_class` are as typed.
    `rate` is a measured probability per unit, and `sd` holds the ratings' standard deviations,
    NaN where the sheet gives none. `extra` holds the columns that the caller asked to keep.

    `structure` places the row in the product or process, outermost first. `effects` holds apart
    what `effect` joins, as `prevention` and `detection_control` do for `controls`; a control that
    the sheet does not class is in neither. `special` is the mark of a special characteristic.
    `due` is None where `due_text` is blank or names no certain day. `typed_rpn`, `typed_priority`,
    `status` and `action_taken` are as the sheet gives them. `efficiency` is the part of the row's
    risk that its action is planned to remove.
    """

    id: str
    place: Place
    ratings: Ratings
    revised: Ratings | None = None
    step: str = ""
    mode: str = ""
    effect: str = ""
    cause: str = ""
    controls: str = ""
    code: str = ""
    failure_class: str = ""
    action: str = ""
    done: bool = False
    cost: float | None = None
    rate: float | None = None
    sd: Ratings | None = None
    extra: Mapping[str, str] = field(default_factory=dict)
    _: KW_ONLY
    structure: tuple[str, ...] = ()
    effects: tuple[Effect, ...] = ()
    prevention: str = ""
    detection_control: str = ""
    special: str = ""
    failure_cost: float | None = None
    owner: str = ""
    due: date | None = None
    due_text: str = ""
    status: str = ""
    action_taken: str = ""
    typed_rpn: float | None = field(default=None, compare=False)
    typed_priority: str = ""
    efficiency: float | None = None

    @property
    def expected_efficiency(self) -> float | None:
        """The `efficiency`, until the action is done or the row is rated anew."""
        if self.done or self.revised not in (None, self.ratings):
            return None
        return self.efficiency

    @property
    def location(self) -> str:
        """The whole structure in one text, as in "Engine > Cooling > Water pump"."""
        return " > ".join(self.structure) or self.step

    @property
    def rated(self) -> bool:
        """False if a rating is NaN, which only `read_worksheet(unrated=True)` lets through."""
        return not math.isnan(self.ratings.rpn)


@dataclass(frozen=True)
class Layout:
    """Where one FMEA table stands: its header's lines, and the column (from 0) of each field.

    `joined` gives the further columns of a field whose text is joined from several. `recoded`
    says how a rating was read that does not stand in its cells as it is, such as one in words.
    """

    sheet: str
    header_lines: tuple[int, ...]
    headers: tuple[str, ...]
    columns: Mapping[str, int]
    joined: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    _: KW_ONLY
    recoded: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, repr=False)
class Worksheet:
    """The rated rows of every sheet that holds an FMEA.

    Attributes
    ----------
    name : str
        The file that was read.
    rows : tuple of Row
        Each has an `id`, its `place`, `ratings` and `revised` ratings, and its texts.
    scale : (int, int)
        The lowest and highest rating.
    scales : Scales
        The same for `severity`, `occurrence` and `detection`, each by itself.
    scale_is_inferred : bool
        Whether the scale was taken from the ratings, since nothing states it.
    layouts : tuple of Layout
        For each table, its header and the column that was chosen for each field.
    warnings : tuple of InputWarning
        What was left out or guessed.
    notes : tuple of InputWarning
        What could not be read and changes no figure, such as a due date. These are not issued.

    Examples
    --------
    >>> from bbnrel.fmea import read_worksheet
    >>> worksheet = read_worksheet("fmea.csv")
    >>> worksheet.scale
    (1, 10)
    """

    name: str
    rows: tuple[Row, ...]
    scale: tuple[int, int] = (1, 10)
    layouts: tuple[Layout, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    # The cells as they stand in the file, with nothing filled in.
    _book: Book | None = field(default=None, compare=False, repr=False)
    _: KW_ONLY
    scale_is_inferred: bool = False
    notes: tuple[InputWarning, ...] = ()
    # None where all three ratings are on `scale`.
    _scales: Scales | None = None
    _cost_fault: InputError | None = field(default=None, compare=False)

    @property
    def scales(self) -> Scales:
        return self._scales or Scales(self.scale, self.scale, self.scale)

    def check_costs(self) -> None:
        """Make sure that the costs can be added up, as whatever uses them must.

        Raises
        ------
        InputError
            If a column beside them names several currencies, or one such as "k€".

        Examples
        --------
        >>> from bbnrel.fmea import read_worksheet
        >>> read_worksheet("fmea.csv").check_costs()
        """
        if self._cost_fault:
            raise self._cost_fault

    def __repr__(self) -> str:
        return f"<Worksheet {self.name!r}: {self._summary()}>"

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        tables = {"rows": _plain_columns(self.rows, self.scales)}
        return notebook_view(self.name, self._summary(), tables, self.warnings)

    def _summary(self) -> str:
        count = f"{len(self.rows):,} rows"
        if len(self.rows) == 1:
            count = "1 row"
        return f"{count} on the scale {self.scale[0]}-{self.scale[1]}"

    def save(self, path: FilePath) -> None:
        """Write the rows as a plain table: a line to a row, under the usual English headers.

        Only what was read is written. The source's other columns and its formats are not.

        Parameters
        ----------
        path : str or path
            A name that ends in .xlsx or .csv.

        Raises
        ------
        InputError
            If the name ends otherwise, is that of the source, or cannot be written.

        Examples
        --------
        >>> from bbnrel.fmea import read_worksheet
        >>> read_worksheet("fmea.xlsx").save("plain.csv")
        """
        from bbnrel.files.writing import write_file
        from bbnrel.tables.editing.copy import Copier
        from bbnrel.tables.editing.edits import SheetEdits

        suffix = Path(path).suffix.lower()
        if suffix not in (".xlsx", ".csv"):
            problem = "A worksheet cannot be saved as this kind of file"
            raise InputError(problem, Place(str(path)), "End the name in .xlsx or .csv")
        columns = _plain_columns(self.rows, self.scales)
        lines: list[list[Cell]] = [list(columns), *map(list, zip(*columns.values(), strict=True))]
        book = Book(self.name, (Grid(self.name, "FMEA", lines),))
        copy = Copier(book, suffix).copy({"FMEA": SheetEdits()})
        write_file(path, copy.content, inputs=[self.name])
        announce(copy.warnings)

    def layout(self, row: Row) -> Layout | None:
        """The table that a row stands in."""
        above = (
            layout
            for layout in reversed(self.layouts)
            if layout.sheet == row.place.sheet and layout.header_lines[-1] < (row.place.line or 0)
        )
        return next(above, None)

    def cell(self, row: Row, field: str) -> Place:
        """The place of one of a row's fields, such as "code" or "cost"."""
        layout = self.layout(row)
        if layout is None:
            return row.place._replace(column=None)
        return row.place._replace(column=layout.columns.get(field))


def _plain_columns(rows: Sequence[Row], scales: Scales) -> dict[str, list[Cell]]:
    """The rows under headers that read back as the same fields, less the empty columns."""
    columns: dict[str, list[Cell]] = {}
    for row in rows:
        for header, cell in _plain_line(row, scales).items():
            is_missing = cell is None or (isinstance(cell, float) and math.isnan(cell))
            columns.setdefault(header, []).append("" if is_missing else cell)
    return {header: cells for header, cells in columns.items() if cells.count("") < len(cells)}


def _plain_line(row: Row, scales: Scales) -> dict[str, Any]:
    def rated(header: str, ratings: Ratings | None) -> dict[str, float | None]:
        named = zip(_RATINGS, scales, strict=True)
        headers = [header.format(name.capitalize(), *scale) for name, scale in named]
        return dict(zip(headers, ratings or (None, None, None), strict=True))

    status = row.status
    if row.done:
        status = status or "Done"
    elif row.action or row.revised:
        status = status or "Open"
    classed = {*row.prevention.split("; "), *row.detection_control.split("; ")}
    unclassed = [text for text in row.controls.split("; ") if text not in classed]
    line: dict[str, Any] = {
        "No": row.id,
        "Process step": row.location,
        "Failure mode": row.mode,
        "Effect": row.effect,
        "Cause": row.cause,
        "Current controls": "; ".join(unclassed),
        "Prevention controls": row.prevention,
        "Detection controls": row.detection_control,
        "Special characteristic": row.special,
        "Cause code": row.code,
        "Failure class": row.failure_class,
        **rated("{} ({}-{})", row.ratings),
        "RPN": row.ratings.rpn,
        "Recommended action": row.action,
        "Cost": row.cost,
        "Owner": row.owner,
        "Due date": row.due or row.due_text,
        "Status": status,
        **rated("Revised {}", row.revised),
        "Planned efficiency": row.efficiency,
        "Measured rate": row.rate,
        "Cost of failure": row.failure_cost,
        **rated("{} SD", row.sd),
    }
    for header, text in row.extra.items():
        line.setdefault(header, text)
    return line
