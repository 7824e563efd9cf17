"""A column of an FMEA table, and the ratings that its header and cells suggest."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from bbnrel.fmea.reading.cells import is_ditto, is_nothing, plain_number, stated_rpn
from bbnrel.fmea.reading.layout.header import Label
from bbnrel.fmea.reading.words import FACTORS
from bbnrel.tables.grid import Cell, cell_text
from bbnrel.tables.headers.meanings import Meaning
from bbnrel.tables.headers.texts import is_east_asian

# How surely a header names a rating.
HINT, LIKELY, NAMED = 1, 2, 3

_INITIALS = {"S", "O", "D"}
_HINTS = {"gravity": "severity", "escape": "detection", "risk": "rpn"}
_BESIDE = {"effect": "severity", "cause": "occurrence", "controls": "detection"}
NOT_RATINGS = {"never", "spread", "cost", "rate", "code", "failure_class", "status"}
_OF_TEXT = {"controls", "measure", "action", "prevention", "other", "mode", "count"}


class Column:
    """A column's header, and a sample of its cells; `unsaved` if formulas only look blank."""

    def __init__(self, index: int, label: Label, cells: Sequence[Cell], unsaved: bool) -> None:
        self.index, self.label, self.cells, self.unsaved = index, label, cells, unsaved
        self.texts = [t for t in map(cell_text, cells) if not (is_nothing(t) or is_ditto(t))]
        self.numbers = [stated_rpn(cell) if cell != "" else None for cell in cells]
        self.values = [value for value in self.numbers if value]

    @property
    def concepts(self) -> frozenset[str]:
        return self.label.meaning.concepts

    @cached_property
    def is_numeric(self) -> bool:
        """Repeated texts count once, so that a remark copied down does not outvote numbers."""
        words = {text for text in self.texts if stated_rpn(text) is None}
        return bool(self.values) and len(self.values) >= len(words)

    @cached_property
    def is_small(self) -> bool:
        """Whether the numbers look like ratings."""
        small = sum(1 <= value <= 10 for value in self.values)
        return self.is_numeric and 2 * small >= len(self.values)

    @cached_property
    def is_prose(self) -> bool:
        """Whether most cells hold several words."""
        worded = sum(" " in text or (is_east_asian(text) and len(text) > 3) for text in self.texts)
        return 2 * worded > len(self.texts) and not self.is_numeric

    @property
    def is_bare(self) -> bool:
        return 2 * sum(plain_number(cell) is not None for cell in self.cells) >= len(self.values)

    @property
    def is_rating_like(self) -> bool:
        return self.is_small and self.is_bare and "count" not in self.concepts

    @property
    def counts(self) -> bool:
        """Whether the numbers run in steps of one, as in a list of rows or a rating scale."""
        steps = {b - a for a, b in zip(self.values, self.values[1:], strict=False)}
        return len(self.values) > 3 and steps in ({1}, {-1})


def is_scale(factors: Sequence[Column]) -> bool:
    """Whether rating columns list the steps of a scale: they count, or are all the same."""
    alike = len({tuple(column.values) for column in factors}) == 1 and len(factors[0].values) > 1
    return alike or all(column.counts for column in factors)


def is_ladder(factors: Sequence[Column]) -> bool:
    """Whether rating columns all climb between 1 and the same top, as scales side by side do."""
    ladders = [list(column.values) for column in factors]
    for steps in ladders:
        if steps[-1:] == [1]:
            steps.reverse()
    return len({tuple(steps[-1:]) for steps in ladders}) == 1 and all(
        len(steps) > 3 and steps[0] == 1 and steps == sorted(set(steps)) for steps in ladders
    )


def named_ratings(found: Meaning) -> dict[str, int]:
    """The ratings that a header may name, each with how surely."""
    concepts = found.concepts
    if "rpn" in concepts:
        return {"rpn": NAMED}
    named = concepts & set(FACTORS)
    if len(named) > 1 or {"severity", "probability"} <= concepts:
        return {"rpn": HINT}
    if named:
        if concepts & _OF_TEXT and not named & found.letter:
            return dict.fromkeys(named, HINT)
        return dict.fromkeys(named, NAMED)
    if {"probability", "escape"} <= concepts:
        return {"detection": LIKELY}
    if "probability" in concepts:
        return {"occurrence": LIKELY}
    fits = {_HINTS[name]: HINT for name in (concepts | found.letter) & set(_HINTS)}
    return fits | dict.fromkeys(found.letter & set(FACTORS), LIKELY)


def rating_fits(columns: Sequence[Column]) -> dict[int, dict[str, int]]:
    """For each column, the ratings that it may hold by name and content, with how surely."""
    fits: dict[int, dict[str, int]] = {}
    # Beside S, O and D, a column N or P is something else.
    has_initials = {c.label.text for c in columns if c.is_small} >= _INITIALS
    for column in columns:
        if column.concepts & NOT_RATINGS or (column.texts and not column.is_numeric):
            continue
        letter = column.label.text
        if has_initials and len(letter) == 1 and letter not in {*_INITIALS, "R", "C"}:
            continue
        fit = named_ratings(column.label.meaning)
        if column.is_numeric and not column.label.meaning.names - {"id"} and not column.counts:
            fit = _borrowed(columns, column)
        elif not fit and column.is_small and "score" in column.concepts:
            fit = {_BESIDE[name]: HINT for name in column.concepts & set(_BESIDE)}
        elif column.is_rating_like and column.concepts & fit.keys():
            fit = {name: max(sure, LIKELY) for name, sure in fit.items()}
        if column.values and not column.is_small:
            fit = {name: sure for name, sure in fit.items() if name == "rpn" or sure > HINT}
        if not column.values:
            fit = {name: sure for name, sure in fit.items() if sure > HINT}
        if "%" in column.label.text:
            # A share of failures found is good when it is high, unlike a rating.
            fit.pop("detection", None)
        fits[column.index] = fit
    return fits


def _borrowed(columns: Sequence[Column], column: Column) -> dict[str, int]:
    """A number headed "Rating", or nothing, takes its name from above or from beside it."""
    if above := named_ratings(Meaning(column.label.group)):
        return above
    if column.label.own and "score" not in column.concepts:
        return {}
    beside = [c for c in columns[max(column.index - 1, 0) : column.index + 2] if not c.is_numeric]
    for other in beside:
        named = named_ratings(other.label.meaning)
        if NAMED in named.values() or LIKELY in named.values():
            return dict.fromkeys(named, LIKELY)
        if column.is_small and (texts := other.concepts & set(_BESIDE)):
            return {_BESIDE[name]: HINT for name in texts}
    return {"rpn": HINT}
