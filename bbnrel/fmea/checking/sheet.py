"""A worksheet as the rules see it: its rows, the columns that each has, and the day."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from bbnrel.errors import Place, quote
from bbnrel.fmea.revise import tables_of
from bbnrel.fmea.worksheet import Layout, Ratings, Row, Worksheet
from bbnrel.tables.grid import Cell, Grid
from bbnrel.tables.names import folded

_REVISED = tuple(f"revised_{name}" for name in Ratings._fields)
_TEXTS = ("step", "mode", "effect", "cause", "controls", "prevention", "detection_control")


def plain(text: str) -> str:
    """Texts are the same if they differ only in case, spacing or closing punctuation."""
    return folded(text).rstrip(".。;,! ")


class FmeaPart(NamedTuple):
    """One table of the worksheet, with the indices of its rows and the fields that it has."""

    layout: Layout
    grid: Grid | None
    indices: list[int]
    fields: frozenset[str]

    def columns(self, field: str) -> tuple[int, ...]:
        if field not in self.layout.columns:
            return ()
        return self.layout.columns[field], *self.layout.joined.get(field, ())

    def cell(self, row: Row, column: int | None) -> Cell:
        """The cell as it stands in the row's first line."""
        if self.grid is None or column is None or row.place.line is None:
            return ""
        return self.grid.cell(row.place.line - self.grid.first_line, column)


class Sheet:
    def __init__(self, worksheet: Worksheet, today: date) -> None:
        self.rows, self.scales, self.today = worksheet.rows, worksheet.scales, today
        self.parts = list(_parts(worksheet))
        self._part_of = {at: part for part in self.parts for at in part.indices}
        self.plain: Callable[[str], str] = cache(plain)

    def each(self, parts: Sequence[FmeaPart]) -> Iterator[tuple[int, Row]]:
        return ((at, self.rows[at]) for part in parts for at in part.indices)

    def place(self, at: int, field: str) -> Place:
        """The cell of a row's field, or of the nearest thing to it that the table has."""
        columns = self._part_of[at].layout.columns
        stand_ins = {"due": "owner", "detection_control": "controls", "action": "action_taken"}
        names = (field, stand_ins.get(field, field), field.removeprefix("revised_"))
        column = next((columns[name] for name in names if name in columns), None)
        file, sheet, line, _ = self.rows[at].place
        return Place(file, sheet, line, column)


def _parts(worksheet: Worksheet) -> Iterator[FmeaPart]:
    if worksheet._book is None:
        rows = worksheet.rows
        filled = {
            name
            for name in (*_TEXTS, "action", "owner", "due")
            if any(getattr(row, name) for row in rows)
        }
        if any(row.ratings.detection is not None for row in rows):
            filled.add("detection")
        layout = Layout("", (0,), (), {})
        yield FmeaPart(layout, None, list(range(len(rows))), _fields(filled, layout, rows))
        return
    numbers = {row.id: at for at, row in enumerate(worksheet.rows)}
    for layout, grid, members in tables_of(worksheet):
        indices = [numbers[row.id] for row in members]
        yield FmeaPart(layout, grid, indices, _fields(set(layout.columns), layout, members))


def _fields(fields: set[str], layout: Layout, rows: Sequence[Row]) -> frozenset[str]:
    """Add what a table gives in another way than by a column of that name."""

    def columns(field: str) -> set[int | None]:
        return {layout.columns.get(field), *layout.joined.get(field, ())} - {None}

    if not fields.isdisjoint(_REVISED) or any(row.revised for row in rows):
        fields.add("revised")
    if "action_taken" in fields or any(row.action for row in rows):
        fields.add("action")
    if "priority" in fields or any(row.typed_rpn is not None for row in rows):
        fields.add("rpn")
    if fields >= {"severity", "occurrence"} or any(row.rated for row in rows):
        fields.add("ratings")
    if not layout.recoded:
        fields.add("typed_ratings")
    if any(row.location for row in rows):
        fields.add("step")
    unclassed = columns("controls") - columns("prevention") - columns("detection_control")
    if unclassed:
        fields.update(("unclassed_control", "prevention", "detection_control"))
    return frozenset(fields)


def named(row: Row) -> str:
    """A row's failure in a few words, for a message."""
    texts = [quote(text, 45) for text in (row.mode or row.effect, row.cause) if text]
    return " from ".join(texts) or "The row"
