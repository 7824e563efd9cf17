"""New ratings as a form writes its own: in words, from the other end, or in one cell."""

from __future__ import annotations

import math
from collections.abc import Sequence

from bbnrel.fmea.reading.cells import is_ditto, rating
from bbnrel.fmea.worksheet import PROBABILITY, Layout, Ratings, Row, Scales
from bbnrel.tables.grid import Grid, cell_text

# The field of the column that is added where a form's ratings share a cell.
JOINT = "revised_ratings"


def labelled(ratings: Ratings | None) -> str:
    pairs = zip("SOD", ratings or (), strict=False)
    return ", ".join(f"{letter} {value:g}" for letter, value in pairs if value is not None)


class Spelling:
    """How one table writes its ratings. Its words are known from the rows that use them."""

    def __init__(self, layout: Layout, grid: Grid, rows: Sequence[Row], scales: Scales) -> None:
        self.layout, self.scales = layout, scales
        self.words: dict[str, dict[float, str]] = {}
        self.turned: set[str] = set()
        for name in layout.recoded:
            if getattr(scales, name) == PROBABILITY:
                continue
            used = self._used(name, grid, rows)
            if any(rating(text) is not None for text in used.values()):
                self.turned.add(name)
            else:
                self.words[name] = used

    def _used(self, name: str, grid: Grid, rows: Sequence[Row]) -> dict[float, str]:
        """The shortest text of each value, which is the one without a remark."""
        used: dict[float, str] = {}
        for row in rows:
            for field, ratings in ((name, row.ratings), (f"revised_{name}", row.revised)):
                if ratings is None or field not in self.layout.columns:
                    continue
                line = (row.place.line or 0) - grid.first_line
                text = cell_text(grid.cell(line, self.layout.columns[field]))
                if text and not is_ditto(text):
                    value = getattr(ratings, name)
                    used[value] = min(used.get(value, text), text, key=len)
        return used

    def cells(self, ratings: Ratings) -> dict[str, str | float] | None:
        """The cells of these revised ratings, by field. None if the form has no word for one."""
        written: dict[str, str | float] = {}
        for name, value in ratings._asdict().items():
            if value is None:
                continue
            if name in self.turned:
                value = sum(getattr(self.scales, name)) - value
            elif name in self.words:
                if value not in self.words[name]:
                    return None
                value = self.words[name][value]
            written[name] = value
        numbers = [value for value in written.values() if not isinstance(value, str)]
        cells = self._placed(written)
        if "revised_rpn" in self.layout.columns and len(numbers) == len(written):
            cells["revised_rpn"] = round(math.prod(numbers), 6)
        return cells

    def _placed(self, written: dict[str, str | float]) -> dict[str, str | float]:
        columns = self.layout.columns
        prefix, field = "", JOINT
        if "revised_severity" in columns:
            prefix, field = "revised_", "revised_severity"
        if columns[f"{prefix}severity"] != columns.get(f"{prefix}occurrence"):
            return {f"revised_{name}": value for name, value in written.items()}
        parts = (f"{name[0].upper()} {cell_text(value)}" for name, value in written.items())
        return {field: ", ".join(parts)}
