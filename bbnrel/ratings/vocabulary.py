"""The three factors, and the words by which tables of answers name things."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from bbnrel import locales
from bbnrel.tables.headers.fields import Field, Matcher
from bbnrel.tables.headers.texts import without_brackets

FACTORS = ("severity", "occurrence", "detection")

_RATING = re.compile(r"[ _](?:rating|ranking|score)s?\b", re.IGNORECASE)


@cache
def vocabulary(section: str) -> dict[str, tuple[str, ...]]:
    """One of the sections on ratings in `bbnrel.locales`."""
    return locales.section(f"ratings.{section}")


@cache
def _matcher(section: str) -> Matcher:
    return Matcher({name: Field((name, *known)) for name, known in vocabulary(section).items()})


@lru_cache(maxsize=4096)
def meaning(section: str, text: str) -> tuple[str, int]:
    """What a word stands for ("" if nothing), and its rank among the words that do."""
    matcher = _matcher(section)
    ranks = matcher.ranks(text) or matcher.ranks(without_brackets(text))
    return next(reversed(list(ranks.items())), ("", 0))


def factor_of(text: str) -> str:
    """The factor that a text such as "S", "Severity (1-10)" or "Severity rating" names, or ""."""
    return meaning("factors", _RATING.sub("", text))[0]


def factor_and_rater(header: str) -> tuple[str, str]:
    """Split a header such as "Severity A", "A_S" or "O (Rater 2)"; the factor may be ""."""
    first = re.fullmatch(r"([^\W\d_]+)[\W_]*(.+?)\)?", header)
    last = re.fullmatch(r"(.+?)[\W_]+([^\W\d_]+)\)?", header)
    if first and not header.isalpha() and (factor := factor_of(first[1])):
        return factor, first[2]
    if last and (factor := factor_of(last[2])):
        return factor, last[1]
    return "", header


def several(names: str | Sequence[str]) -> list[str]:
    """A list of names, of which a script may give just one: "12" is not rows 1 and 2."""
    return [names] if isinstance(names, str) else list(map(str, names))
