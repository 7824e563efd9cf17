"""The worksheet that ratings go back into: the names of its rows, and its revised copy."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, Place, announce, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.files.writing import write_file
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option
from bbnrel.ratings.vocabulary import FACTORS
from bbnrel.tables.names import folded

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.tables.editing.edits import Copy

LABEL_LENGTH = 100
BASIS = "rating_basis"

_HEADERS = {
    **{factor: factor.capitalize() for factor in FACTORS},
    **{f"{factor}_sd": f"{factor.capitalize()} SD" for factor in FACTORS},
    BASIS: "Rating basis",
}


def as_worksheet(source: FilePath | DataFrame | Worksheet | None) -> Worksheet | None:
    """Read every row of a worksheet, rated or not, unless the caller has done so."""
    if source is None or isinstance(source, Worksheet):
        return source
    from bbnrel.fmea.reading.reader import read_worksheet

    return read_worksheet(source, unrated=True)


def row_label(row: Row) -> str:
    """A row's number and failure mode, which is how a rater's form names it."""
    start = (row.mode or row.cause or row.effect)[: 4 * LABEL_LENGTH]
    text = " ".join("".join(c if c.isprintable() else " " for c in start).split())
    if not text:
        return row.id
    if len(text) > LABEL_LENGTH:
        text = f"{text[: LABEL_LENGTH - 1].rstrip()}…"
    return f"{row.id}: {text}"


class RowFinder:
    """Finds the row that an answer names by its number, its failure mode or its cause."""

    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet = worksheet
        self._renumbered: dict[str, Place] = {}
        self._by_number: dict[str, Row] = {}
        self._by_text: dict[str, list[Row]] = {}
        for row in worksheet.rows:
            texts = {folded(t) for t in (row.mode, row.cause, f"{row.mode} / {row.cause}") if t}
            for name in (row.id, row_label(row), *(f"{row.id}: {text}" for text in texts)):
                self._by_number[folded(name)] = row
            for text in texts:
                self._by_text.setdefault(text, []).append(row)

    def find(self, name: str, place: Place) -> Row:
        if row := self._by_number.get(folded(name)):
            return row
        rows = self._by_text.get(folded(name))
        if not rows:
            _, _, without_number = name.partition(": ")
            rows = self._by_text.get(folded(without_number))
            if rows:
                self._renumbered.setdefault(name, place)
        if not rows:
            labels = [row_label(row) for row in self.worksheet.rows]
            problem = f"Unknown failure mode {quote(name)}: {self.worksheet.name} has no such row"
            raise InputError(problem, place, nearest(name, labels))
        if len(rows) > 1:
            problem = (
                f"{quote(name)} fits rows {listing([row.id for row in rows])} of the worksheet"
            )
            raise InputError(problem, place, "Name the row by its number")
        return rows[0]

    @property
    def warnings(self) -> list[InputWarning]:
        problem = "The worksheet gives this failure mode another number, so it is found by its text"
        return gather(problem, list(dict.fromkeys(self._renumbered.values())))


@dataclass(frozen=True, repr=False)
class Revision:
    """New cells for a worksheet, by row id and field."""

    worksheet: Worksheet
    changes: Mapping[str, Mapping[str, float | str]]
    cautions: tuple[InputWarning, ...]

    def copy(self, suffix: str) -> Copy:
        """The copy as a file with this extension, and what matters only once it is written."""
        from bbnrel.fmea.revise import make_copy

        fields = {name for cells in self.changes.values() for name in cells}
        added = {name: header for name, header in _HEADERS.items() if name in fields}
        copy = make_copy(self.worksheet, suffix, self.changes, added)
        return copy._replace(warnings=(*copy.warnings, *self.cautions))


def write_revision(revision: Revision | None, path: FilePath, inputs: Sequence[Source]) -> None:
    """Write the copy of the worksheet, as the extension of `path` says."""
    from bbnrel.fmea.revise import SUFFIXES

    suffix = PurePath(path).suffix.lower()
    if revision is None:
        raise InputError(
            "There is no worksheet to copy", mend=f"Give one with {option('worksheet')}"
        )
    if suffix not in SUFFIXES:
        problem = f"A worksheet cannot be written as {quote(suffix)}"
        raise InputError(problem, Place(str(path)), f"End the name in one of {listing(SUFFIXES)}")
    names = [revision.worksheet.name, *(source.name for source in inputs)]
    copy = revision.copy(suffix)
    write_file(path, copy.content, inputs=names)
    announce(copy.warnings)


def revise(
    worksheet: Worksheet,
    cells: Mapping[str, Mapping[str, float | str]],
    cautions: Sequence[InputWarning] = (),
) -> Revision:
    """Set these ratings, and bring along the cells that would otherwise contradict them."""
    changes, overtaken = {}, []
    for row in worksheet.rows:
        if not cells.get(row.id):
            continue
        new = changes[row.id] = dict(cells[row.id])
        layout = worksheet.layout(row)
        columns: Mapping[str, int] = {}
        if layout:
            columns = layout.columns
        after = list(row.revised or ())
        for at, factor in enumerate(FACTORS):
            rating = new.get(factor)
            if not isinstance(rating, float):
                continue
            if f"{factor}_sd" in columns:
                new.setdefault(f"{factor}_sd", "")
            # A rating that the row's action left alone must stay so, or the action would change.
            if after and after[at] == row.ratings[at]:
                after[at] = rating
                if f"revised_{factor}" in columns:
                    new[f"revised_{factor}"] = rating
            elif after and (after[at] or 0) > rating:
                overtaken.append(worksheet.cell(row, f"revised_{factor}"))
        rpn = math.prod(rating for rating in after if rating is not None)
        if row.revised and "revised_rpn" in columns and math.isfinite(rpn):
            new["revised_rpn"] = round(rpn, 6)
    warnings = gather(
        "A revised rating is now above the new one, so its action seems to make things worse",
        overtaken,
        "Judge it again in the copy",
    )
    return Revision(worksheet, changes, (*cautions, *warnings))
