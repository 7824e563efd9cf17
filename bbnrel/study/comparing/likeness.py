"""How alike the texts of two rows are, and whether they could be the same failure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz, process

from bbnrel.results.columns import Floats, Indices, objects
from bbnrel.study.comparing.retyping import is_retyped, numbers_in, unnumbered

# Unrelated sentences of one language score about 0.4.
_ALIKE = 0.62
_WEIGHTS = np.array([0.2, 0.3, 0.15, 0.35])
_LOCATION, _MODE, _EFFECT, _CAUSE = range(4)
_LEAST_SCORE = 0.68
_OTHER_NUMBER = 0.03
_ONE_BLANK = 0.65
_WORDS_ADDED = 0.85
_MOVED = 0.92
# The time to compare two texts grows with the square of their length.
_LONGEST = 1000
_TYPING_SLIP = 0.9


class Wording(NamedTuple):
    """A row's texts in their plain form. The first four say which failure it is."""

    location: str
    mode: str
    effect: str
    cause: str
    controls: str
    action: str

    @property
    def whole(self) -> str:
        return " ".join(self[:4])


def _words(rows: Sequence[Wording]) -> frozenset[str]:
    texts = {text for row in rows for text in row[:4]}
    return frozenset(" ".join(texts).split())


class Likeness:
    """Scores pairs of an old and a new row, given by their indices."""

    def __init__(self, old: Sequence[Wording], new: Sequence[Wording]) -> None:
        self.old, self.new = old, new
        self.fields = [
            _Field([row[at] for row in old], [row[at] for row in new])
            for at in range(len(Wording._fields))
        ]
        self.is_retyped = cache(partial(is_retyped, words_of_both=_words(old) & _words(new)))
        self.steps = Counter(map(unnumbered, {row.location for row in new}))

    def scores(self, left: Indices, right: Indices) -> Floats:
        """From 0 to 1, and 0 where the two cannot be the same failure."""
        alike = np.array([field.likeness(left, right) for field in self.fields[:4]])
        unlike = alike < _ALIKE
        possible = ~(unlike[_MODE] | unlike[_CAUSE] | (unlike[_LOCATION] & unlike[_EFFECT]))
        for at in (_MODE, _CAUSE):
            # "Too short" did not become "too long" if both revisions have both.
            possible &= ~self.fields[at].both_stay(left, right) | (alike[at] >= _TYPING_SLIP)
        used = np.array([field.is_used for field in self.fields[:4]])
        weights = _WEIGHTS * used / (_WEIGHTS @ used or 1)
        scores = np.where(possible, weights @ alike, 0.0)
        # Controls and actions change from one review to the next, so they only break ties.
        for field in self.fields[4:]:
            scores[possible] -= 0.01 * (1 - field.likeness(left[possible], right[possible]))
        possible &= scores >= _LEAST_SCORE
        # "Line 1" is hardly further from "line 18" than a typing slip is, but means more.
        for field in self.fields[:4]:
            scores[possible] -= _OTHER_NUMBER * field.numbers_differ(
                left[possible], right[possible]
            )
        return np.where(possible, scores, 0.0)

    def moved_scores(self, left: Indices, right: Indices) -> Floats:
        """The same for rows that have about the same words, but in other columns."""
        alike = np.array([field.likeness(left, right) for field in self.fields[:4]])
        moved = np.flatnonzero((alike < _ALIKE).sum(axis=0) >= 2)
        olds = [self.old[at].whole[:_LONGEST] for at in left[moved].tolist()]
        news = [self.new[at].whole[:_LONGEST] for at in right[moved].tolist()]
        scores = np.zeros(len(left))
        scores[moved] = _scored(olds, news, fuzz.token_sort_ratio, _MOVED)
        return scores

    def is_only_retyped(self, old: int, new: int) -> bool:
        """Whether no word of the failure's texts has given way to another word."""
        for at in (_LOCATION, _MODE, _EFFECT, _CAUSE):
            one, other = self.old[old][at], self.new[new][at]
            if one == other:
                continue
            # A step's new number is a renumbering only if no other step has its name.
            if at != _LOCATION or self.steps[unnumbered(other)] == 1:
                one, other = unnumbered(one), unnumbered(other)
            if not self.is_retyped(one[:_LONGEST], other[:_LONGEST]):
                return False
        return True


class _Field:
    """One column of both revisions. Each distinct pair of texts is scored once in a call."""

    def __init__(self, old: list[str], new: list[str]) -> None:
        numbers = {text: at for at, text in enumerate(dict.fromkeys(["", *old, *new]))}
        self.texts = objects(text[:_LONGEST] for text in numbers)
        self.old = np.array([numbers[text] for text in old], np.intp)
        self.new = np.array([numbers[text] for text in new], np.intp)
        self.is_used = bool(self.old.any() and self.new.any())
        self.in_both = np.bincount(self.old, minlength=len(numbers)) > 0
        self.in_both &= np.bincount(self.new, minlength=len(numbers)) > 0
        self.in_both[0] = False

    @cached_property
    def numbers(self) -> Indices:
        """For each text, a code that it shares with those that have the same numbers."""
        codes: dict[tuple[str, ...], int] = {}
        keys = (tuple(numbers_in(text)) for text in self.texts)
        return np.array([codes.setdefault(key, len(codes)) for key in keys], np.intp)

    def numbers_differ(self, left: Indices, right: Indices) -> Floats:
        return np.where(self.numbers[self.old[left]] == self.numbers[self.new[right]], 0.0, 1.0)

    def both_stay(self, left: Indices, right: Indices) -> np.ndarray:
        return np.asarray(self.in_both[self.old[left]] & self.in_both[self.new[right]])

    def likeness(self, left: Indices, right: Indices) -> Floats:
        codes = self.old[left] * len(self.texts) + self.new[right]
        distinct, back = np.unique(codes, return_inverse=True)
        one, other = np.divmod(distinct, len(self.texts))
        alike = np.where(one == other, 1.0, _ONE_BLANK)
        differ = np.flatnonzero((one != other) & (one > 0) & (other > 0))
        alike[differ] = _scored(self.texts[one[differ]], self.texts[other[differ]], fuzz.ratio)
        far = differ[alike[differ] < _WORDS_ADDED]
        by_words = _scored(self.texts[one[far]], self.texts[other[far]], fuzz.token_set_ratio, 0.85)
        alike[far] = np.maximum(alike[far], _WORDS_ADDED * by_words + 0.1 * alike[far])
        return alike[back]


def _scored(
    old: Sequence[str] | np.ndarray,
    new: Sequence[str] | np.ndarray,
    scorer: Callable[..., float],
    least: float = 0,
) -> Floats:
    if not len(old):
        return np.zeros(0)
    found = process.cpdist(old, new, scorer=scorer, score_cutoff=100 * least)
    return np.asarray(found / 100, float)
