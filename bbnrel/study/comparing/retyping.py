"""Telling a text that was typed again from one that names something else."""

from __future__ import annotations

import re
from functools import cache

from rapidfuzz.distance import OSA

from bbnrel import locales
from bbnrel.tables.headers.texts import is_east_asian

_NUMBER = re.compile(r"\d+")
_NUMBERING = re.compile(r"^(?:op ?|step )?\d[\d ]*(?=[^\d ])")
# In a word this short another letter makes another word, as in LH and RH.
_SHORT_WORD = 3
_LONG_WORD = 9


def unnumbered(text: str) -> str:
    """A plain text without the number that heads it, as in "op20 drill"."""
    return _NUMBERING.sub("", text)


def numbers_in(text: str) -> list[str]:
    return sorted(_NUMBER.findall(text))


@cache
def _fillers() -> frozenset[str]:
    terms = locales.terms("worksheet.checks", "small_words")
    return frozenset(term.casefold() for term in terms)


def is_retyped(old: str, new: str, words_of_both: frozenset[str]) -> bool:
    """Whether two plain texts differ only by slips, word order and words such as "the".

    One of the words that both revisions use is no slip for another: "burn" is not "burr".
    """

    def is_slip(word: str, other: str) -> bool:
        if _is_inflected(word, other):
            return True
        return not {word, other} <= words_of_both and _is_misspelt(word, other)

    if not (old and new) or numbers_in(old) != numbers_in(new):
        return False
    if old.replace(" ", "") == new.replace(" ", ""):
        return True
    if _has_swapped_roles(old.split(), new.split()):
        return False
    old_words, new_words = set(old.split()), set(new.split())
    gone, come = old_words - new_words, new_words - old_words
    unexplained = [word for word in gone if not any(is_slip(word, other) for other in come)]
    unexplained += [word for word in come if not any(is_slip(word, other) for other in gone)]
    if "a" in unexplained and (old.endswith(" a") or new.endswith(" a")):
        return False
    return _fillers().issuperset(unexplained)


def _has_swapped_roles(old: list[str], new: list[str]) -> bool:
    """Whether two words have changed places across others, as in "oil in water"."""
    if len(old) != len(new):
        return False
    moved = [at for at, word in enumerate(old) if word != new[at]]
    if len(moved) != 2:
        return False
    first, last = moved
    return last > first + 1 and (old[first], old[last]) == (new[last], new[first])


def _is_inflected(word: str, other: str) -> bool:
    """Whether one word is the other with an ending, or cut short."""
    shorter, longer = sorted((word, other), key=len)
    if is_east_asian(word) or len(shorter) <= _SHORT_WORD:
        return False
    return longer.startswith(shorter) and len(longer) < len(shorter) + 4


def _is_misspelt(word: str, other: str) -> bool:
    shorter, longer = sorted((word, other), key=len)
    if is_east_asian(word):
        return len(longer) > len(shorter) > _SHORT_WORD and OSA.distance(word, other) == 1
    distance = OSA.distance(word, other, score_cutoff=2)
    if len(longer) <= _SHORT_WORD:
        is_swap = sorted(word) == sorted(other)
        return distance == 1 and len(longer) > 1 and (is_swap or len(shorter) < len(longer))
    # "Increase" is two letters from "decrease".
    return distance == 1 or (distance == 2 and len(shorter) >= _LONG_WORD and word[:3] == other[:3])
