"""Ratings that are written as words, and occurrences that are written as probabilities."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from bbnrel import locales
from bbnrel.fmea.reading.cells import is_ditto, is_nothing, rating
from bbnrel.fmea.reading.layout.columns import NOT_RATINGS, Column, named_ratings
from bbnrel.fmea.worksheet import Scale
from bbnrel.tables.grid import Cell, cell_text
from bbnrel.tables.headers.texts import key
from bbnrel.tables.values.numbers import has_share_sign, readings

# With these, "High" may say that a failure is likely to be found, or that it is hard to find.
GRADES = ("three", "four", "five")

_SECTION = "worksheet.ladders"
# The first ladder that holds the most cells is taken.
_LADDERS = {
    "severity": (*GRADES, "mil_severity", "minor_to_critical", "harm"),
    "occurrence": (*GRADES, "mil_levels", "frequency"),
    "detection": (*GRADES, "easy_to_hard", "difficulty"),
}
_REMARK = re.compile(r"[(\[（:：\n,;]| [-–—] |\. ")
_OUT_OF = re.compile(r"([1-5]) ?/ ?([3-5])")
_SPAN = re.compile(r"\s*(?:[-–—/~→]|\bto\b)\s*")

Words = Mapping[str, float]


@dataclass(frozen=True)
class Recoding:
    """How the cells of one rating become numbers. With no `words` they are probabilities."""

    scale: Scale
    words: Words | None = None
    ladder: str = ""

    def value(self, cell: Cell) -> Cell:
        """The number that a cell stands for, or else the cell itself."""
        if not isinstance(cell, str) or not cell:
            return cell
        if self.words is None:
            number = _probability(cell)
        else:
            number = _step(cell, self.words)
        if number is None:
            return cell
        return number

    def turned(self) -> Recoding:
        """The same words, with the first as the worst."""
        low, high = self.scale
        words = {word: low + high - step for word, step in (self.words or {}).items()}
        return Recoding(self.scale, words, self.ladder)

    def shown(self, texts: Iterable[str]) -> str:
        """The words in use with their numbers, as in "Low = 1, High = 3"."""
        steps: dict[str, tuple[float, str]] = {}
        for text in texts:
            if isinstance(step := self.value(text), float):
                word = _REMARK.split(text)[0].strip() or text
                steps.setdefault(key(word), (step, word[:30]))
        return ", ".join(f"{word} = {step:g}" for step, word in sorted(steps.values())[:12])


def of_words(words: Words, scale: Scale) -> Recoding:
    return Recoding(scale, {key(word): step for word, step in words.items()})


@cache
def ladder(name: str) -> Recoding:
    """One of the lists of words, from the best to the worst, in `bbnrel.locales`."""
    steps = locales.ranks(_SECTION, name)
    words = {key(word): float(step) for step, rank in enumerate(steps, 1) for word in rank}
    return Recoding((1, len(steps)), words, name)


def best_ladder(rating_name: str, texts: Sequence[str]) -> Recoding | None:
    """The ladder that holds the most of these cells, if that is most of them."""
    counts = Counter(texts)

    def held(recoding: Recoding) -> int:
        return sum(n for text, n in counts.items() if isinstance(recoding.value(text), float))

    best = max(map(ladder, _LADDERS[rating_name]), key=held)
    if 2 * held(best) > len(texts):
        return best
    return None


def _step(text: str, words: Words) -> float | None:
    """A word may have a remark after it. Of two, as in "Medium-High", the worse counts."""
    for keys in _readings(text[:200]):
        if keys and all(each in words for each in keys):
            return max(words[each] for each in keys)
    return None


@lru_cache(maxsize=4096)
def _readings(text: str) -> tuple[tuple[str, ...], ...]:
    head = _REMARK.split(text)[0]
    if len(head) == 1 and text[1:2] in (":", ",", ";"):
        # "D: visual check" is a control, and no level D.
        return ((key(text),),)
    spanned = _SPAN.split(re.split(r"[(\[（]", text)[0].strip())
    return (key(text),), tuple(map(key, spanned)), (key(head),), tuple(map(key, _SPAN.split(head)))


@lru_cache(maxsize=4096)
def _probability(text: str) -> float | None:
    found = readings(text)
    plain = [value for value in (found.point, found.comma) if value is not None and value <= 1]
    return min(plain, default=None)


def holds_probabilities(column: Column) -> bool:
    """Whether no number is above 1 and most are below, or most are such as 5% or 20 ppm."""
    values = [_probability(text) for text in column.texts if any(map(str.isdigit, text))]
    small = [value for value in values if value is not None]
    if 10 * len(small) < 9 * len(values) or 2 * len(small) <= len(column.texts):
        return False
    signed = sum(map(has_share_sign, column.texts))
    return 2 * max(signed, sum(0 < value < 1 for value in small)) >= len(small)


def worded_columns(
    columns: Sequence[Column],
    name: str,
    chosen: Mapping[str, int | None],
    given: Recoding | None,
    taken: Collection[int],
) -> list[tuple[Column, Recoding]]:
    """The columns that are named for a rating and hold its words, the likeliest first."""
    found = []
    for column in columns:
        fit = named_ratings(column.label.meaning).get(name, 0)
        is_chosen = column.index in (chosen.get(name), chosen.get(f"revised_{name}"))
        is_open = fit and not column.concepts & NOT_RATINGS and column.index not in taken
        if not (is_chosen or is_open) or not column.texts:
            continue
        recoding = _recoding_of(column, name, given)
        if recoding:
            is_revised = "revised" in column.concepts | column.label.group
            rank = (column.index != chosen.get(name), is_revised, -fit, "risk" in column.concepts)
            found.append((rank, column.index, recoding))
    return [(columns[at], recoding) for _, at, recoding in sorted(found, key=lambda f: f[:2])]


def _recoding_of(column: Column, name: str, given: Recoding | None) -> Recoding | None:
    if given and any(isinstance(given.value(text), float) for text in column.texts):
        return given
    if 2 * sum(rating(text) is not None for text in column.texts) >= len(column.texts):
        return None
    return best_ladder(name, column.texts) or _out_of(column.texts)


def _out_of(texts: Sequence[str]) -> Recoding | None:
    """Read "2/5" as two out of five, if no cell has another top, as a chance of 1/20 would."""
    fractions = [_OUT_OF.fullmatch(text) for text in texts if "/" in text]
    tops = {int(found[2]) for found in fractions if found}
    if len(tops) != 1 or None in fractions or 2 * len(fractions) <= len(texts):
        return None
    (top,) = tops
    return of_words({f"{step}/{top}": float(step) for step in range(1, top + 1)}, (1, top))


def holds_grades(column: Column) -> bool:
    """Whether a column holds words such as "Low" and "High", and so no text of a failure."""
    texts = column.texts[:30]
    if not texts or 2 * sum(len(text) < 25 for text in texts) < len(texts):
        return False
    ladders = map(ladder, ("five", "harm", "frequency"))
    held = (sum(isinstance(each.value(text), float) for text in texts) for each in ladders)
    return 2 * max(held) > len(texts)


def words_in(cells: Iterable[Cell]) -> list[str]:
    """The cells that say anything."""
    texts = map(cell_text, cells)
    return [text for text in texts if text and not (is_nothing(text) or is_ditto(text))]
