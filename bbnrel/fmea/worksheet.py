"""An FMEA worksheet once it has been read."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputWarning, Place

if TYPE_CHECKING:
    from bbnrel.tables.formats.book import Book

_RATINGS = ("severity", "occurrence", "detection")
# What a column may hold: the names that `columns` takes and `Layout.columns` gives.
FIELDS = (
    *("row", "step", "mode", "effect", "cause", "controls", "code", "failure_class"),
    *(*_RATINGS, "rpn", "action", "action_taken", "status", "cost", "rate"),
    *(f"revised_{name}" for name in (*_RATINGS, "rpn")),
    *(f"{name}_sd" for name in _RATINGS),
)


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

    @property
    def rated(self) -> bool:
        """False if a rating is NaN, which only `read_worksheet(unrated=True)` lets through."""
        return not math.isnan(self.ratings.rpn)


@dataclass(frozen=True)
class Layout:
    """Where one FMEA table stands: its header's lines, and the column (from 0) of each field.

    `joined` gives the further columns of a field whose text is joined from several.
    """

    sheet: str
    header_lines: tuple[int, ...]
    headers: tuple[str, ...]
    columns: Mapping[str, int]
    joined: Mapping[str, tuple[int, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Worksheet:
    """The rated rows of every sheet that holds an FMEA.

    `_book` holds the cells as they stand in the file, with nothing filled in.
    """

    name: str
    rows: tuple[Row, ...]
    scale: tuple[int, int] = (1, 10)
    layouts: tuple[Layout, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    _book: Book | None = field(default=None, compare=False, repr=False)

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
