"""One table of a worksheet: its header, its rows, and the columns of each field."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bbnrel.errors import Place
from bbnrel.fmea.reading.cells import is_level
from bbnrel.fmea.reading.layout.columns import Column, is_ladder, is_scale
from bbnrel.fmea.reading.layout.details import effect_severities
from bbnrel.fmea.reading.layout.header import Heading
from bbnrel.fmea.reading.layout.joint import holds_codes
from bbnrel.fmea.reading.layout.product import agreement, confirms
from bbnrel.fmea.reading.layout.ratings import RATINGS, RatingColumns
from bbnrel.fmea.reading.layout.recoding import Recoding
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.fmea.worksheet import Layout
from bbnrel.tables.grid import Grid


@dataclass
class FmeaTable:
    """A header, the rows under it, and the columns of each field.

    `stray` holds the rows that follow a legend or another small table, and may not be rows at all.
    `recodings` turn the cells of some ratings into numbers, and `unsettled` is a column of
    detection in words that may mean either. `is_shifted` if the header lacks its first field.
    """

    grid: Grid
    heading: Heading
    body: list[int]
    columns: list[Column]
    ratings: RatingColumns
    fields: dict[str, tuple[int, ...]]
    structure: list[int]
    chosen: Mapping[str, int | None]
    stray: set[int] = field(default_factory=set)
    recodings: dict[str, Recoding] = field(default_factory=dict)
    unsettled: int | None = None
    title: str = ""
    is_shifted: bool = False

    def column(self, name: str) -> int | None:
        if name in self.fields:
            return self.fields[name][0]
        return None

    @cached_property
    def spread(self) -> dict[int, list[int]]:
        """The other columns under a rating's merged header, if the rating is in one or another.

        Tables that were converted from a PDF are often so.
        """
        spread = {}
        for at in {self.fields[name][0] for name in RATINGS if name in self.fields}:
            own = self.columns[at]
            alike = [c for c in self.columns if c.label.groups[-1:] == (own.label.text,)]
            near = [c for c in alike if abs(c.index - at) < 4 and c.values and c is not own]
            lines = zip(*(column.numbers for column in (own, *near)), strict=True)
            if near and all(sum(map(bool, line)) < 2 for line in lines):
                spread[at] = [column.index for column in near]
        return spread

    @cached_property
    def effect_severities(self) -> dict[int, int]:
        return effect_severities(self.columns, self.fields)

    @cached_property
    def rival_severities(self) -> list[int]:
        """The columns of which a row takes the worst severity; none where one sums them up."""
        own = list(self.effect_severities.values())
        if "severity" in self.chosen or "severity" not in self.fields:
            return []
        if self.column("severity") in own:
            return own
        return self._severities_by_kind()

    def _severities_by_kind(self) -> list[int]:
        """Severities for safety, output and the like, if the RPNs are those of the worst."""
        rpn = self.column("rpn")
        kinds = [c for c in self.columns[:rpn] if "severity" in c.concepts and c.is_small]
        if rpn is None or len(kinds) < 2:
            return []
        lines = zip(*(column.numbers for column in kinds), strict=True)
        worst = {-1: [max(filter(None, line), default=None) for line in lines]}
        others = [self.fields[name][0] for name in FACTORS[1:] if name in self.fields]
        numbers = {**self.ratings.numbers, **worst}
        by_worst, compared = agreement(numbers, [-1, *others], rpn)
        by_one, _ = agreement(numbers, [self.fields["severity"][0], *others], rpn)
        if by_worst > by_one and 2 * by_worst > compared:
            return [column.index for column in kinds]
        return []

    @cached_property
    def has_rpns(self) -> bool:
        return any(self.columns[at].values for at in self.fields.get("rpn", ()))

    @property
    def place(self) -> Place:
        return self.grid.place(self.heading.top)

    @property
    def layout(self) -> Layout:
        first = self.grid.first_line
        return Layout(
            self.grid.sheet,
            tuple(range(first + self.heading.top, first + self.heading.bottom + 1)),
            self.heading.texts,
            {name: columns[0] for name, columns in self.fields.items()},
            {name: columns[1:] for name, columns in self.fields.items() if columns[1:]},
        )

    @property
    def is_rated(self) -> bool:
        """Whether there are columns for severity and occurrence."""
        return {"severity", "occurrence"} <= self.fields.keys() and bool(self._factors)

    @property
    def has_ratings(self) -> bool:
        """Whether two rating columns hold numbers."""
        return bool(self.ratings.joint) or sum(bool(c.values) for c in self._factors) > 1

    @property
    def _factors(self) -> list[Column]:
        """The columns of S, O and D; none if they only list a scale."""
        found = [self.columns[self.fields[name][0]] for name in FACTORS if name in self.fields]
        if "rpn" in self.fields or self.ratings.joint or {"mode", "cause"} <= self.fields.keys():
            return found
        if self.has_words:
            return found
        if is_ladder(found) or (is_scale(found) and not self.is_described):
            return []
        return found

    @property
    def has_words(self) -> bool:
        """Whether severity or occurrence is given in words."""
        return any(name in self.recodings and self.recodings[name].words for name in FACTORS[:2])

    @property
    def has_codes(self) -> bool:
        """Whether the ratings are risk assessment codes, such as "1C"."""
        columns = (self.columns[at] for at in self.ratings.joint)
        return any(holds_codes(column.label.text, column.texts) for column in columns)

    @property
    def is_described(self) -> bool:
        """Whether the table says what fails or why."""
        return "mode" in self.fields or "cause" in self.fields

    @property
    def has_texts(self) -> bool:
        """Whether any column holds more than numbers and letters such as H, M and L."""
        texts = (text for column in self.columns if not column.is_numeric for text in column.texts)
        return self.is_described or any(len(text) > 1 and not is_level(text) for text in texts)

    @property
    def is_revision(self) -> bool:
        """Whether the only ratings are those after the actions, as in a separate action plan."""
        factors = [self.fields[name][0] for name in FACTORS if name in self.fields]
        at = self.column("revised_rpn")
        if at is not None and not self.ratings.confirmed:
            return "revised_occurrence" not in self.fields and confirms(
                self.ratings.numbers, factors, at
            )
        marked = all("revised" in self.columns[at].concepts for at in factors[:2])
        return marked and not self.chosen.keys() & set(FACTORS)

    @property
    def is_sure(self) -> bool:
        named = self.ratings.confirmed and len(self.ratings.guessed) < 2
        return self.is_rated and (self.is_described or named)
