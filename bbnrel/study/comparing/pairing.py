"""Pairing the rows of two revisions, one to one, by their texts."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from bbnrel.fmea.worksheet import Row
from bbnrel.results.columns import Floats, Indices
from bbnrel.study.comparing.likeness import Likeness, Wording
from bbnrel.study.comparing.neighbours import Signatures, neighbours, salted, signatures
from bbnrel.study.comparing.retyping import numbers_in
from bbnrel.tables.grid import building_rows
from bbnrel.tables.names import folded

_NOT_A_WORD = re.compile(r"[\W_]+")
_TIE = 0.002


class Pair(NamedTuple):
    """The indices of one failure's row in the old and the new revision.

    `reworded` says that its structure, mode, effect or cause differs by more than case, spacing
    and punctuation. It is not `sure` if a word gave way to another, or another row fits as well.
    """

    old: int
    new: int
    reworded: bool = False
    sure: bool = True


def pair_rows(old: Sequence[Row], new: Sequence[Row]) -> list[Pair]:
    """The pairs, in the order of `old`. A row that is in none was removed or added.

    Rows are known by structure, mode, effect and cause; a column that one side leaves wholly
    blank is ignored. Controls, actions, ratings and ids only decide between rows that fit alike.
    `old` may be a few of a worksheet's rows.
    """
    if not (old and new):
        return []
    with building_rows():
        pairing = _Pairing(old, new)
        pairing.pair_equal_texts()
        pairing.pair_like_texts()
    return sorted(pairing.pairs)


def _plain(text: str) -> str:
    return _NOT_A_WORD.sub(" ", folded(text)).strip()


def _wordings(old: Sequence[Row], new: Sequence[Row]) -> tuple[list[Wording], list[Wording]]:
    plain = cache(_plain)
    sides = []
    for rows in (old, new):
        texts = (
            (row.location, row.mode, row.effect, row.cause or row.code, row.controls, row.action)
            for row in rows
        )
        sides.append([list(map(plain, column)) for column in zip(*texts, strict=True)])
    return (
        list(map(Wording._make, zip(*sides[0], strict=True))),
        list(map(Wording._make, zip(*sides[1], strict=True))),
    )


def _shared_columns(old: list[Wording], new: list[Wording]) -> tuple[list[Wording], list[Wording]]:
    """The same texts, less a column that one side leaves wholly blank."""
    olds, news = list(zip(*old, strict=True)), list(zip(*new, strict=True))
    for at in range(len(olds)):
        if not (any(olds[at]) and any(news[at])):
            olds[at], news[at] = ("",) * len(old), ("",) * len(new)
    return (
        list(map(Wording._make, zip(*olds, strict=True))),
        list(map(Wording._make, zip(*news, strict=True))),
    )


def _numbers(texts: Wording) -> str:
    return " ".join(numbers_in(texts.whole))


def _location(texts: Wording) -> str:
    return texts.location


def _nothing(texts: Wording) -> str:
    return ""


# Each search's least score, and what its pairs should share. Copies of one FMEA for twenty lines
# differ only in a number or a name, which likeness alone would lose among the typing slips.
_ROUNDS = (
    (0.88, [_numbers]),
    (0.88, [_location]),
    (0.0, [_numbers, _nothing]),
    (0.0, [_nothing]),
)

_Key = Callable[[Wording, Row], Hashable]


class _Pairing:
    def __init__(self, old: Sequence[Row], new: Sequence[Row]) -> None:
        self.old, self.new = old, new
        self.all_texts = _wordings(old, new)
        self.old_texts, self.new_texts = _shared_columns(*self.all_texts)
        self.old_left, self.new_left = list(range(len(old))), list(range(len(new)))
        self.pairs: list[Pair] = []
        # Old twins that were all retyped alike: their new texts, and whether that is sure.
        self.retyped: dict[int, tuple[Wording, bool]] = {}

    def pair_equal_texts(self) -> None:
        # Rows that agree in all of this can stand for one another.
        self._pair_by(lambda texts, row: (texts, row.ratings), any_will_do=True)
        self._pair_by(lambda texts, row: texts)
        self._pair_by(lambda texts, row: texts[:5])
        self._pair_by(lambda texts, row: (texts[:4], row.ratings), any_will_do=True)
        self._pair_by(lambda texts, row: texts[:4], guess=True)

    def _pair_by(self, key: _Key, *, any_will_do: bool = False, guess: bool = False) -> None:
        """Pair rows with equal keys: only a lone row with a lone row, unless told otherwise."""
        groups: dict[Hashable, tuple[list[int], list[int]]] = {}
        for at in self.old_left:
            texts = self.old_texts[at]
            if at in self.retyped:
                texts = self.retyped[at][0]
            groups.setdefault(key(texts, self.old[at]), ([], []))[0].append(at)
        for at in self.new_left:
            if group := groups.get(key(self.new_texts[at], self.new[at])):
                group[1].append(at)
        found = []
        for olds, news in groups.values():
            is_lone = len(olds) == len(news) == 1
            if news and (is_lone or any_will_do or guess):
                has_texts = any(self.old_texts[olds[0]][:4])
                sure = has_texts and (is_lone or any_will_do)
                found += [self._equal(*both, sure) for both in self._in_order(olds, news)]
        self._take(found)

    def _equal(self, old: int, new: int, sure: bool) -> Pair:
        if old in self.retyped:
            return Pair(old, new, True, sure and self.retyped[old][1])
        return Pair(old, new, False, sure)

    def _take_with_twins(self, found: list[Pair], is_plain: Callable[[int, int], bool]) -> None:
        """Where twins are paired with twins, all of them go together, as equal texts do."""
        twins: dict[tuple[str, ...], list[int]] = {}
        for at in self.old_left:
            twins.setdefault(self.old_texts[at][:4], []).append(at)
        new_twins = Counter(self.new_texts[at][:4] for at in self.new_left)
        single = []
        for pair in found:
            olds, texts = twins[self.old_texts[pair.old][:4]], self.new_texts[pair.new][:4]
            if len(olds) == 1 or new_twins[texts] == 1:
                single.append(pair)
            elif pair.old not in self.retyped:
                sure = is_plain(pair.old, pair.new)
                for at in olds:
                    self.retyped[at] = Wording(*texts, *self.old_texts[at][4:]), sure
        self._take(single)
        if self.retyped:
            self.pair_equal_texts()
            self.retyped = {}

    def _in_order(self, olds: list[int], news: list[int]) -> list[tuple[int, int]]:
        """Among rows that nothing else tells apart, the same ids go together, then the order."""
        if len(olds) == len(news) == 1:
            return [(olds[0], news[0])]
        by_id = {self.new[at].id: at for at in news}
        same = {at: by_id.pop(self.old[at].id) for at in olds if self.old[at].id in by_id}
        taken = set(same.values())
        rest = [at for at in olds if at not in same], [at for at in news if at not in taken]
        return [*same.items(), *zip(*rest, strict=False)]

    def _take(self, found: list[Pair]) -> None:
        self.pairs += found
        olds, news = {pair.old for pair in found}, {pair.new for pair in found}
        self.old_left = [at for at in self.old_left if at not in olds]
        self.new_left = [at for at in self.new_left if at not in news]

    def pair_like_texts(self) -> None:
        if not (self.old_left and self.new_left):
            return
        likeness = Likeness(self.old_texts, self.new_texts)
        old_start, new_start = np.array(self.old_left), np.array(self.new_left)
        old_marks = signatures([self.all_texts[0][at].whole for at in self.old_left])
        new_marks = signatures([self.all_texts[1][at].whole for at in self.new_left])
        for seed, (threshold, keys) in enumerate(_ROUNDS):
            olds, news = np.array(self.old_left), np.array(self.new_left)
            marks = (
                old_marks[np.searchsorted(old_start, olds)],
                new_marks[np.searchsorted(new_start, news)],
            )
            codes = [self._candidates(*marks, key, seed) for key in keys]
            left, right = np.divmod(np.unique(np.concatenate(codes)), len(news))
            left, right = olds[left], news[right]
            scores = likeness.scores(left, right)
            found = self._best(left, right, scores, threshold, likeness.is_only_retyped)
            if threshold:
                # An unsure pair waits, since a later search may find a better partner.
                found = [pair for pair in found if pair.sure]
            self._take_with_twins(found, likeness.is_only_retyped)
            if not (self.old_left and self.new_left):
                return
        free = np.isin(left, self.old_left) & np.isin(right, self.new_left)
        left, right = left[free], right[free]
        scores = Likeness(*self.all_texts).moved_scores(left, right)
        self._take(self._best(left, right, scores, 0.0, self._has_same_words))

    def _candidates(
        self, old: Signatures, new: Signatures, key: Callable[[Wording], str], seed: int
    ) -> Indices:
        """Like rows that share a key, each pair as one number that counts the rows left."""
        left, right = neighbours(
            salted(old, [key(self.old_texts[at]) for at in self.old_left]),
            salted(new, [key(self.new_texts[at]) for at in self.new_left]),
            seed,
        )
        return left * len(new) + right

    def _has_same_words(self, old: int, new: int) -> bool:
        one, other = self.all_texts[0][old], self.all_texts[1][new]
        return sorted(one.whole.split()) == sorted(other.whole.split())

    def _best(
        self,
        left: Indices,
        right: Indices,
        scores: Floats,
        threshold: float,
        is_plain: Callable[[int, int], bool],
    ) -> list[Pair]:
        """Take the best pair that is left, again and again, down to the threshold."""
        kept = scores > threshold
        offers = []
        for score, old, new in zip(*(x[kept].tolist() for x in (scores, left, right)), strict=True):
            if self.old[old].ratings == self.new[new].ratings:
                score += 2 * _TIE
            offers.append((-score, old, new))
        offers.sort()
        by_old: dict[int, tuple[int, float]] = {}
        by_new: dict[int, tuple[int, float]] = {}
        contested = set()
        for loss, old, new in offers:
            if old not in by_old and new not in by_new:
                by_old[old], by_new[new] = (new, loss), (old, loss)
            elif old in by_old and loss - by_old[old][1] < _TIE:
                contested.add(old)
            elif new in by_new and loss - by_new[new][1] < _TIE:
                contested.add(by_new[new][0])
        return [
            Pair(old, new, True, old not in contested and is_plain(old, new))
            for old, (new, _) in by_old.items()
        ]
