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


def is_retyped(old: str, new: str) -> bool:
    """Whether two plain texts differ only by slips, word order and words such as "the"."""
    if not (old and new) or numbers_in(old) != numbers_in(new):
        return False
    if old.replace(" ", "") == new.replace(" ", ""):
        return True
    old_words, new_words = set(old.split()), set(new.split())
    gone, come = old_words - new_words, new_words - old_words
    unexplained = [word for word in gone if not any(_is_slip(word, other) for other in come)]
    unexplained += [word for word in come if not any(_is_slip(word, other) for other in gone)]
    if "a" in unexplained and (old.endswith(" a") or new.endswith(" a")):
        return False
    return _fillers().issuperset(unexplained)


def _is_slip(word: str, other: str) -> bool:
    """Whether two words are one, misspelt, inflected or cut short."""
    shorter, longer = sorted((word, other), key=len)
    if is_east_asian(word):
        return len(longer) > len(shorter) > _SHORT_WORD and OSA.distance(word, other) == 1
    if len(shorter) > _SHORT_WORD and longer.startswith(shorter) and len(longer) < len(shorter) + 4:
        return True
    distance = OSA.distance(word, other, score_cutoff=2)
    if len(longer) <= _SHORT_WORD:
        is_swap = sorted(word) == sorted(other)
        return distance == 1 and len(longer) > 1 and (is_swap or len(shorter) < len(longer))
    # "Increase" is two letters from "decrease".
    return distance == 1 or (distance == 2 and len(shorter) >= _LONG_WORD and word[:3] == other[:3])
