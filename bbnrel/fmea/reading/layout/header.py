"""Find the headers in a sheet: under a title block, over several lines, repeated on each page."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from bbnrel.fmea.reading.cells import plain_number, rating
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.tables.grid import Cell, Grid, Merge, cell_text, filled
from bbnrel.tables.headers.meanings import Meaning, meaning
from bbnrel.tables.headers.texts import key

MAX_HEADER_LINES = 4
MAX_HEADER_COLUMNS = 500
# So many lines from the top are searched for a header of any kind; later ones must name ratings.
TITLE_LINES = 200
# The most characters in a name, and in one with its explanation.
_SHORT_NAME, _LONG_NAME = 40, 300

_USUAL_RATINGS = frozenset[Cell]([*map(float, range(1, 11)), *map(str, range(1, 11))])
# The letters of "1C" and "3D" are levels of probability, and name no rating.
_RISK_CODE = re.compile(r"[1-4] ?[A-F]")
_RANGE = re.compile(r"(?<![0-9])[01] ?(?:[-–~]|to) ?(?:10|[3-5])(?![0-9])")
_RATINGS = {*FACTORS, "rpn", "probability"}
_TEXTS = {"mode", "failure", "effect", "cause", "step", "item", "function", "controls", "action"}


@dataclass(frozen=True)
class Label:
    """A column's header: its own cells from the top, and those that span it with other columns."""

    own: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.own or self.groups[-1:]).split())

    @cached_property
    def meaning(self) -> Meaning:
        """The lowest line that names something speaks for the column; an explanation comes last."""
        parts = [part for part in self.own if "?" not in part and len(part) <= 80]
        joined = meaning(" ".join(parts), loosely=True)
        if not joined.names and len(parts) < len(self.own):
            parts = list(self.own)
            joined = meaning(" ".join(parts), loosely=True)
        if len(parts) > 2 and all(len(part) == 1 for part in parts):
            return joined
        for part in reversed(parts):
            found = meaning(part, loosely=True)
            # "Failure" and "Mode" may be the end of a name that began on the line above.
            if found.names - {"failure", "risk", "mode", "id"} and not found.letter & {"risk"}:
                marks = joined.concepts & {"revised", "current", "action"}
                return found._replace(concepts=found.concepts | marks)
            if found.letter:
                return found
        return joined

    @property
    def group(self) -> frozenset[str]:
        return frozenset[str]().union(*(meaning(text).concepts for text in self.groups[-2:]))


@dataclass(frozen=True)
class Heading:
    """A header, by the indices of its first and last row."""

    top: int
    bottom: int
    labels: tuple[Label, ...]

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(label.text for label in self.labels)

    @cached_property
    def names(self) -> set[str]:
        return {name for label in self.labels for name in label.meaning.names}

    @property
    def is_full(self) -> bool:
        """Whether it names a mode and a cause, or one of them and two ratings."""
        described = self.names & {"mode", "cause"}
        if len(self.names & _RATINGS) > 1:
            return bool(described)
        return len(described) == 2


def _texts(cells: Sequence[Cell]) -> dict[int, str]:
    return {at: cell_text(cells[at]) for at in filled(cells[:MAX_HEADER_COLUMNS])}


def _numbers(cells: Sequence[Cell]) -> int:
    return sum(_is_figure(cell) for cell in cells[:MAX_HEADER_COLUMNS] if cell)


def _is_figure(cell: Cell) -> bool:
    return plain_number(cell) is not None or bool(_RISK_CODE.fullmatch(str(cell)))


def _is_numbering(texts: Collection[str]) -> bool:
    """Whether a line numbers or letters the columns, perhaps with a few left out."""
    if all(re.fullmatch(r"\(?[a-z][0-9]?\)?", text) for text in texts):
        numbers = [float(ord(text.strip("(")[0])) for text in texts]
        return len(set(numbers)) > 4 and all(0 <= b - a <= 3 for a, b in pairwise(numbers))
    numbers = [plain_number(text) or math.nan for text in texts]
    return len(numbers) > 4 and all(0 < b - a <= 3 for a, b in pairwise(numbers))


def _is_label(text: str) -> bool:
    """Whether a cell belongs to a title block, as "Prepared by:" and "Item: Door" do."""
    return ":" in text or "：" in text


def _names(cells: Sequence[Cell], longest: int, loosely: bool) -> list[frozenset[str]]:
    typed = (cell for cell in cells[:MAX_HEADER_COLUMNS] if isinstance(cell, str))
    texts = (text for text in typed if not _RISK_CODE.fullmatch(text))
    found = (meaning(text, loosely=loosely) for text in texts if 0 < len(text) <= longest)
    return [each.names for each in found if each.is_name]


def _is_anchor(cells: Sequence[Cell], first: bool, chosen: Collection[str]) -> bool:
    """Whether a line is, beyond doubt, a line of some header. The `first` needs fewer signs."""
    if not first and _holds_a_rating(cells):
        return False
    numbers = _numbers(cells)
    if numbers > 2:
        # Figures may stand beside a header, but not among its names.
        gap = next((at for at, cell in enumerate(cells) if at > 3 and cell == ""), 0)
        return bool(gap) and not _numbers(cells[:gap]) and _is_anchor(cells[:gap], False, chosen)
    if first:
        return _is_first_anchor(cells, chosen, has_numbers=numbers > 0)
    names = _names(cells, _SHORT_NAME, loosely=False)
    return _count_named(names, _RATINGS) >= 2 and len(names) >= 3


def _holds_a_rating(cells: Sequence[Cell]) -> bool:
    if not _USUAL_RATINGS.isdisjoint(cells):
        return True
    return any(rating(cell) is not None for cell in cells[:MAX_HEADER_COLUMNS] if cell)


def _count_named(names: Iterable[frozenset[str]], wanted: set[str]) -> int:
    """How many different things of those wanted the cells of a line name."""
    return len({found & wanted for found in names if found & wanted})


def _is_first_anchor(cells: Sequence[Cell], chosen: Collection[str], has_numbers: bool) -> bool:
    texts = _texts(cells).values()
    labels = sum(map(_is_label, texts))
    names = _names(cells, _LONG_NAME, loosely=False)
    if 1 < len(names) < 5 and len(texts) - labels > 2:
        names += _names(cells, _SHORT_NAME, loosely=True)
    ratings = _count_named(names, _RATINGS) + sum(key(text) in chosen for text in texts)
    if ratings >= 2:
        return True
    is_title_block = 2 * labels > len(texts)
    if has_numbers or is_title_block:
        return False
    fields = _count_named(names, _TEXTS)
    if ratings + fields >= 3:
        return True
    if fields == 2 and len(texts) == 2:
        # Such as "Failure mode" and "Cause", on a sheet that is not rated yet.
        return True
    # The headers may be whole questions, each with the name of a rating in it.
    return _count_named((meaning(text).names for text in texts), _RATINGS) >= 3


class Headings:
    """The headers of one grid."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self._merges: dict[int, list[Merge]] = {}
        for merge in grid.merges:
            if merge.left < MAX_HEADER_COLUMNS:
                self._merges.setdefault(merge.top, []).append(merge)

    def find(self, chosen: Collection[str] = ()) -> list[Heading]:
        """Give the headers from the top down. `chosen` holds headers that the user has named."""
        rows, keys = self.grid.rows, {key(text) for text in chosen if len(text) > 2}
        headings: list[Heading] = []
        lines, floor, is_full = 0, 0, False
        for row, cells in enumerate(rows):
            if row < floor or not any(cells):
                continue
            lines += 1
            if _is_anchor(cells, lines <= TITLE_LINES and not is_full, keys):
                if headings and not headings[-1].names & _RATINGS:
                    # What was found before may be the top of this header.
                    top = headings[-1].top
                    if self.around(row, top).top == top:
                        floor = headings.pop().top
                heading = self.around(row, floor)
                headings.append(heading)
                floor = heading.bottom + 1
                # Under a full header, lines of text are rows, however much they sound like one.
                is_full = is_full or heading.is_full
        return headings

    def around(self, anchor: int, floor: int = 0) -> Heading:
        """Take in the lines above and below that belong to the same header."""
        rows = self.grid.rows
        top = bottom = anchor
        between: list[int] = []
        for row in range(anchor + 1, min(anchor + MAX_HEADER_LINES + 3, len(rows))):
            is_next = not between or between[-1] < bottom
            if (is_next or self._fills_gaps(bottom, row)) and self._continues(anchor, bottom, row):
                bottom = row
            elif _numbers(rows[row]) > 1:
                break
            elif filled(rows[row]):
                between.append(row)
        for row in range(anchor - 1, max(floor, anchor - MAX_HEADER_LINES + 1) - 1, -1):
            if _numbers(rows[row]) > 1:
                break
            if self._leads(row, top, bottom):
                top = row
        between += [
            r for r in range(anchor + 1, bottom + 1) if _is_numbering(_texts(rows[r]).values())
        ]
        lines = [row for row in range(top, bottom + 1) if row not in between]
        return Heading(top, bottom, self._labels(lines, anchor))

    def _fills_gaps(self, bottom: int, row: int) -> bool:
        """Whether a line names ratings under the blanks of a header, a remark standing between."""
        texts, above = _texts(self.grid.rows[row]), _texts(self.grid.rows[bottom])
        named = sum(bool(meaning(text).names & _RATINGS) for text in texts.values())
        return named > 1 and len(texts.keys() & above.keys()) <= 1

    def _continues(self, top: int, bottom: int, row: int) -> bool:
        cells = self.grid.rows[row]
        texts = _texts(cells)
        if _is_numbering(texts.values()):
            return True
        if _numbers(cells):
            return False
        reaching = (m for at in range(top, bottom + 1) for m in self._merges.get(at, ()))
        if sum(merge.bottom >= row for merge in reaching) > 1:
            return True
        found = [meaning(text) for text in texts.values()]
        hints = sum(
            "?" in text or text.strip("()[]").startswith(("1-", "1–")) for text in texts.values()
        )
        above = _texts(self.grid.rows[bottom])
        # Instructions such as "Rate from 1 to 10" stand where the ratings would.
        if sum(bool(_RANGE.search(t)) and rating(t) is None for t in texts.values()) > 2:
            return True
        if len(texts) == 1:
            # Under the first name of all, a lone text heads a section.
            first = min(at for line in self.grid.rows[top : bottom + 1] for at in filled(line))
            return found[0].is_name and not texts.keys() & {*above, first}
        stacked = [text for at, text in texts.items() if len(text) == 1 == len(above.get(at, ""))]
        if len(set(filter(str.isalpha, stacked)) - set("HML")) > 1:
            return True
        names = sum(each.is_name for each in found)
        ratings = sum(each.is_name and bool(each.names & _RATINGS) for each in found)
        if ratings > 1 and not any(rating(text) and len(text) > 2 for text in texts.values()):
            return True
        # A line that only stands under names must leave no doubt: it may be a row not yet rated.
        if not texts:
            return False
        if texts.keys() <= above.keys() and not hints:
            return names == len(texts)
        return names + hints >= 0.66 * len(texts)

    def _leads(self, row: int, top: int, bottom: int) -> bool:
        texts = {
            at: text for at, text in _texts(self.grid.rows[row]).items() if not _is_label(text)
        }
        below = {at for line in self.grid.rows[top : bottom + 1] for at in filled(line)}
        found = {at: meaning(text) for at, text in texts.items()}
        names = {at for at, each in found.items() if each.is_name and "never" not in each.concepts}
        if any(merge.bottom >= top and merge.left in texts for merge in self._merges.get(row, ())):
            return True
        if len(names - below) > 1:
            return True
        if row < top - 1 or not names:
            return False
        if len(texts) == 1:
            return min(names) > min(below) and len(_texts(self.grid.rows[row])) == 1
        return 2 * len(names) >= len(_texts(self.grid.rows[row]))

    def _labels(self, rows: Sequence[int], anchor: int) -> tuple[Label, ...]:
        lines = {row: _texts(self.grid.rows[row]) for row in rows}
        width = max(max(texts, default=0) for texts in lines.values()) + 1
        own: list[list[str]] = [[] for _ in range(width + 1)]
        groups: list[list[str]] = [[] for _ in range(width + 1)]
        for row, texts in lines.items():
            ends = {merge.left: merge.right + 1 for merge in self._merges.get(row, ())}
            lower = {at for other in rows if other > row for at in lines[other]}
            for at, text in texts.items():
                if (row < anchor and _is_label(text)) or plain_number(text) is not None:
                    continue
                # Where nothing is merged, a group's name is followed by blanks.
                if ends:
                    end = min(ends.get(at, at + 1), width + 1)
                else:
                    end = min((other for other in texts if other > at), default=width)
                spans = at in lower and at + 1 in lower and end > at + 1
                if not spans or (not ends and not meaning(text).concepts & {"revised", "initial"}):
                    own[at].append(text)
                if spans or at in ends:
                    for other in range(at, end):
                        groups[other].append(text)
        labels = [Label(tuple(a), tuple(b)) for a, b in zip(own, groups, strict=True)]
        if not labels[-1].groups:
            labels.pop()
        return tuple(labels)
