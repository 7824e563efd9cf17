"""Texts as sequences of word stems, and finding a vocabulary's terms in them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

# Chinese, Japanese and Korean are matched a character at a time, as they mark no word's end.
_SYLLABLES = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"
_TOKEN = re.compile(rf"[{_SYLLABLES}]|[^\W_{_SYLLABLES}]+(?:'t)?|[,;:.()。、]")
_PLAIN_TOKEN = re.compile(r"[a-z0-9]+(?:'t)?|[,;:.()]")
_SYLLABLE = re.compile(f"[{_SYLLABLES}]")
_ENDING = re.compile(
    r"(?<=[a-z]{3})(?:ings?|ed|(?<![su])s|(?<!p)ly)$"
    r"|(?<=[а-я]{3})(?:ого|его|ому|ами|ями|[аяоеыи][яеимхв]|ую|[аяоеыиуюь])$"
)
_BREAKS = frozenset(",;.。、")

LONGEST_TEXT = 1000
# The halves of a pair have at most this many words, or characters, between them.
WIDEST_GAP = 4
_SHORTEST_COMPOUND = 8

Phrase = tuple[str, ...]
Span = tuple[int, int]


class Term(NamedTuple):
    """Any of some phrases, near any of their `partners` if there are such, and what it counts."""

    phrases: tuple[Phrase, ...]
    partners: tuple[Phrase, ...]
    target: int
    weight: float


class Hit(NamedTuple):
    """A term found in a text, and the spans of tokens that it covers."""

    target: int
    weight: float
    spans: tuple[Span, ...]


def tokens(text: str) -> list[str]:
    """A text's words in lower case, with the marks that end a phrase."""
    text = text[:LONGEST_TEXT]
    if text.isascii():
        return _PLAIN_TOKEN.findall(text.lower())
    return _TOKEN.findall(unicodedata.normalize("NFKC", text).casefold().replace("’", "'"))


def spell(words: list[str]) -> str:
    """Put tokens together again."""
    if _SYLLABLE.match(words[0]):
        return "".join(words)
    return " ".join(words)


@lru_cache(maxsize=2**16)
def stem(word: str) -> str:
    """Drop accents and the commonest endings. Both sides are cut alike, so it may be rough."""
    if not word.isascii():
        if _SYLLABLE.match(word) or word in _BREAKS:
            return word
        word = word.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
        word = "".join(c for c in unicodedata.normalize("NFD", word) if c.isalnum()) or word
    word = _ENDING.sub("", word)
    if len(word) > 3 and word.isalpha():
        if word[-1] == "e" or (word[-1] == word[-2] and word[-1] != "s"):
            word = word[:-1]
        elif word[-1] == "y":
            word = f"{word[:-1]}i"
    return word.replace("iz", "is")


class Language(dict[str, str]):
    """Maps a token to its stem, or to the first of its synonyms, or to "" for a filler word."""

    def __init__(
        self,
        synonyms: Iterable[list[str]] = (),
        exact: Iterable[list[str]] = (),
        fillers: Iterable[str] = (),
    ) -> None:
        self.synonyms = {stem(word): stem(group[0]) for group in synonyms for word in group}
        super().__init__({word: group[0] for group in exact for word in group})
        self.update(dict.fromkeys(fillers, ""))

    def __missing__(self, token: str) -> str:
        root = stem(token)
        self[token] = root = self.synonyms.get(root, root)
        return root

    def phrase(self, text: str) -> Phrase:
        return tuple(filter(None, map(self.__getitem__, tokens(text))))

    def phrases(self, text: str) -> tuple[Phrase, ...]:
        """The phrases that `wrong tool|die` stands for: each choice of its alternatives."""
        if not text:
            return ()
        if "|" not in text:
            phrase = self.phrase(text)
            if not phrase:
                return ()
            return (phrase,)
        choices = product(*(map(self.phrase, word.split("|")) for word in text.split()))
        return tuple(filter(None, (sum(choice, ()) for choice in choices)))

    def term(self, text: str, target: int, weight: float) -> Term:
        """Read a term: a phrase, or `one + other` for two near each other."""
        first, _, second = text.partition("+")
        return Term(self.phrases(first), self.phrases(second), target, weight)


class Index:
    """Finds terms in a text, in a time that does not grow with the vocabulary."""

    def __init__(self, terms: Iterable[Term], compounds: Iterable[str] = ()) -> None:
        self.alone: dict[Phrase, dict[int, float]] = {}
        self.pairs: list[Term] = []
        # The pairs, by number, of which a phrase is the first half, and the second.
        self.firsts: dict[Phrase, set[int]] = {}
        self.seconds: dict[Phrase, set[int]] = {}
        for term in terms:
            if term.partners:
                for halves, phrases in ((self.firsts, term.phrases), (self.seconds, term.partners)):
                    for phrase in phrases:
                        halves.setdefault(phrase, set()).add(len(self.pairs))
                self.pairs.append(term)
            else:
                for phrase in term.phrases:
                    targets = self.alone.setdefault(phrase, {})
                    targets[term.target] = max(term.weight, targets.get(term.target, 0.0))
        self.phrases = {*self.alone, *self.firsts, *self.seconds}
        self.starts = {phrase[:end] for phrase in self.phrases for end in range(1, len(phrase))}
        self.stems = {word for phrase in self.phrases for word in phrase} | _BREAKS
        self.compounds = tuple(compounds)

    def known(self, root: str) -> str:
        """The stem itself, or a known one that it is compounded of, or else ""."""
        if root in self.stems:
            return root
        if len(root) < _SHORTEST_COMPOUND:
            return ""
        return next((part for part in self.compounds if part in root), "")

    def find(self, stems: Phrase) -> list[Hit]:
        """The terms in a text. One inside another yields to it, as in `operator fatigue`."""
        found = list(self._phrases(stems))
        hits = [
            Hit(target, weight, (span,))
            for phrase, span in found
            for target, weight in self.alone.get(phrase, {}).items()
        ]
        hits += self._pairs(stems, found)
        for wide in tuple(hits):
            if wide.spans[-1][1] - wide.spans[0][0] > 1:
                hits = [hit for hit in hits if not _yields(hit, wide)]
        return hits

    def _phrases(self, stems: Phrase) -> Iterator[tuple[Phrase, Span]]:
        """Every known phrase, where it first stands."""
        seen = set()
        for start, word in enumerate(stems):
            if not word:
                continue
            for end in range(start + 1, len(stems) + 1):
                phrase = stems[start:end]
                if phrase in self.phrases and phrase not in seen:
                    seen.add(phrase)
                    yield phrase, (start, end)
                if phrase not in self.starts:
                    break

    def _pairs(self, stems: Phrase, found: list[tuple[Phrase, Span]]) -> Iterator[Hit]:
        seconds = [(self.seconds[phrase], span) for phrase, span in found if phrase in self.seconds]
        for phrase, span in found:
            if phrase not in self.firsts:
                continue
            for numbers, other in seconds:
                for number in sorted(numbers & self.firsts[phrase]):
                    left, right = sorted((span, other))
                    between = stems[left[1] : right[0]]
                    near = left[1] <= right[0] and len(between) <= WIDEST_GAP
                    if near and _BREAKS.isdisjoint(between):
                        term = self.pairs[number]
                        yield Hit(term.target, term.weight, (left, right))


@lru_cache(maxsize=2**12)
def cover(spans: tuple[Span, ...]) -> int:
    """The tokens in these spans, as one bit each."""
    return sum((1 << end) - (1 << start) for start, end in spans)


def _yields(hit: Hit, wide: Hit) -> bool:
    """A longer phrase always knows better than a term inside it; a pair if it weighs as much."""
    own, other = cover(hit.spans), cover(wide.spans)
    is_inside = own != other and own & other == own
    if not is_inside:
        return False
    return len(wide.spans) == 1 or wide.weight >= hit.weight
