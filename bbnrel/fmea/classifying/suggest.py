"""Suggesting a class and cause from a row's text: offline, deterministic, with its reasons."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from bbnrel.fmea.classifying.classifier import WEIGHTS, Cause, Classifier, FailureClass, Words
from bbnrel.fmea.classifying.classifier_file import (
    read_shipped,
    shipped_folder,
    weighted_words,
)
from bbnrel.fmea.classifying.terms import (
    Hit,
    Index,
    Language,
    Phrase,
    Span,
    Term,
    cover,
    spell,
    tokens,
)

# A class is suggested when its words weigh this much, and this many times any other class'.
LEAST_WEIGHT = WEIGHTS["fair"]
LEAST_LEAD = 1.5
# A plant's own word outweighs a general one of the same strength.
OWN_FACTOR = 1.5
# What stands before "due to" or after "leads to" is an effect, and counts this much.
EFFECT_FACTOR = 0.4
# The share of the coded texts with a word that must agree before the word is learnt.
LEAST_AGREEMENT = 0.75
SAME_TEXT = "same text as a coded row"
_MOST_WORDS = 5
# The targets of the phrases that part a cause from its effect.
_BECAUSE, _SO = -1, -2
_WEIGHT = attrgetter("weight")
_OTHER_SCRIPTS = ("ja", "ko", "ru", "zh")


class Suggestion(NamedTuple):
    """A class, a cause in it (empty if the words name none), and the words that led there."""

    class_code: str
    cause_code: str
    words: tuple[str, ...]


class _Vocabulary(NamedTuple):
    language: Language
    common: frozenset[str]
    compounds: tuple[str, ...]
    links: tuple[Term, ...]
    topics: dict[str, Words]


class _Verdict(NamedTuple):
    class_code: str
    cause_code: str
    spans: tuple[tuple[Span, ...], ...]


@cache
def _vocabulary(plain: bool) -> _Vocabulary:
    """The shipped words; `plain` leaves out the scripts that ASCII text cannot hold."""
    paths = sorted((shipped_folder() / "vocabulary").glob("*.yaml"))
    files = [read_shipped(p).data for p in paths if not (plain and p.stem in _OTHER_SCRIPTS)]

    def lines(key: str) -> list[list[str]]:
        return [line.split() for data in files for line in data.get(key, ())]

    def words(key: str) -> list[str]:
        return [word for data in files for word in data.get(key, "").split()]

    language = Language(lines("synonyms"), lines("exact"), words("fillers"))
    topics: dict[str, Words] = {}
    for data in files:
        for topic, given in data.get("topics", {}).items():
            topics[topic] = topics.get(topic, ()) + weighted_words(given)
    links = tuple(
        language.term(text, target, 0.0)
        for data in files
        for key, target in (("because", _BECAUSE), ("so", _SO))
        for text, _ in weighted_words(data.get(key))
    )
    common, compounds = ([language[w] for w in words(key)] for key in ("common", "compounds"))
    return _Vocabulary(language, frozenset(common), tuple(compounds), links, topics)


class Suggester:
    """Weighs a text's words for each class: the classifier's, and those of coded examples.

    An example is a text with its class code and its cause code, which may be empty. `plain`
    promises that the texts to come are ASCII, which saves loading the other scripts.
    """

    def __init__(
        self,
        classifier: Classifier,
        examples: Iterable[tuple[str, str, str]] = (),
        *,
        plain: bool = False,
    ) -> None:
        self._vocabulary = vocabulary = _vocabulary(plain)
        self._language = vocabulary.language
        entries: list[Cause | FailureClass] = [*classifier.causes, *classifier.classes]
        self._targets = [(cause.class_code, cause.code) for cause in classifier.causes]
        self._targets += [(group.code, "") for group in classifier.classes]
        numbers = {target: number for number, target in enumerate(self._targets)}
        self._seen: dict[Phrase, Counter[int]] = {}
        for (text, group, cause), count in Counter(examples).items():
            stems = _without_marks(self._language.phrase(text))
            if stems:
                self._seen.setdefault(stems, Counter())[numbers[group, cause]] += count
        self._learnt = dict(self._learn())
        self._index = Index([*self._terms(entries), *vocabulary.links], vocabulary.compounds)
        self._index.stems.update(word for phrase in self._learnt for word in phrase)
        self._known = cache(self._index.known)
        self._judge = lru_cache(maxsize=2**14)(self._weigh)

    def suggest(self, text: str, *, within: str | None = None) -> Suggestion | None:
        """Suggest a class and cause, or only a cause `within` a class; None is an abstention."""
        language = self._language
        words = tokens(text)
        stems = tuple(filter(None, map(language.__getitem__, words)))
        same = self._as_coded(stems, within)
        if same and same.cause_code:
            return same
        if same:
            within = same.class_code
        # Texts that differ only in unknown words get the same verdict.
        verdict = self._judge(tuple(map(self._known, stems)), within)
        if not verdict:
            return same
        places = [at for at, word in enumerate(words) if language[word]]
        reasons = (_spell(words, places, spans) for spans in verdict.spans)
        return Suggestion(verdict.class_code, verdict.cause_code, tuple(reasons))

    def _as_coded(self, stems: Phrase, within: str | None) -> Suggestion | None:
        """What the coded rows with this very text say, if they agree."""
        if not self._seen:
            return None
        targets = self._seen.get(_without_marks(stems))
        hits = [Hit(target, count * LEAST_WEIGHT, ()) for target, count in (targets or {}).items()]
        verdict = self._decide([], hits, within)
        if not verdict:
            return None
        return Suggestion(verdict.class_code, verdict.cause_code, (SAME_TEXT,))

    def _terms(self, entries: Sequence[Cause | FailureClass]) -> Iterator[Term]:
        read = self._language.term
        own = [
            read(text, target, weight * OWN_FACTOR)
            for target, entry in enumerate(entries)
            for text, weight in entry.words
        ]
        yield from own
        # A plant's own use of a word, stated or shown in several rows, replaces the general one.
        replaced = {phrase for term in own if not term.partners for phrase in term.phrases}
        replaced |= {
            phrase
            for phrase, (target, weight) in self._learnt.items()
            if weight >= LEAST_WEIGHT and self._targets[target][1]
        }
        owners = {topic: target for target, entry in enumerate(entries) for topic in entry.topics}
        general = [
            read(text, target, weight)
            for topic, target in owners.items()
            for text, weight in self._vocabulary.topics.get(topic, ())
        ]
        for target, entry in enumerate(entries):
            general += self._name_terms(entry, target)
        for term in general:
            if replaced and not term.partners:
                term = term._replace(phrases=tuple(p for p in term.phrases if p not in replaced))
            yield term

    def _name_terms(self, entry: Cause | FailureClass, target: int) -> Iterator[Term]:
        """An entry's own name suggests it: strongly, unless it is a single word."""
        names = [entry.name]
        if isinstance(entry, Cause):
            names += [sub.name for sub in entry.sub_causes]
        for phrase in map(self._language.phrase, names):
            if len(phrase) > 1:
                yield Term((phrase,), (), target, WEIGHTS["strong"])
            elif phrase:
                yield Term((phrase,), (), target, WEIGHTS["fair"])

    def _learn(self) -> Iterator[tuple[Phrase, tuple[int, float]]]:
        """Words on which the coded texts agree, weighing more the more texts hold them."""
        counts: dict[Phrase, Counter[int]] = {}
        for stems, targets in self._seen.items():
            for phrase in _telling(stems, self._vocabulary.common):
                counts.setdefault(phrase, Counter()).update(targets.keys())
        for phrase, targets in counts.items():
            target = targets.most_common(1)[0][0]
            group = self._targets[target][0]
            agreeing = sum(n for other, n in targets.items() if self._targets[other][0] == group)
            if agreeing >= LEAST_AGREEMENT * targets.total():
                # One text gives 1.4, too little alone; two give 2.3, and many nearly 7.
                yield phrase, (target, 7 * agreeing / (targets.total() + 4))

    def _weigh(self, stems: Phrase, within: str | None) -> _Verdict | None:
        hits = _discount_effects(self._index.find(stems))
        if not self._learnt:
            return self._decide(hits, [], within)
        telling = _telling(stems, self._vocabulary.common)
        learnt = [
            Hit(*self._learnt[phrase], (span,))
            for phrase, span in telling.items()
            if phrase in self._learnt
        ]
        return self._decide(hits, learnt, within)

    def _decide(self, listed: list[Hit], learnt: list[Hit], within: str | None) -> _Verdict | None:
        """Each further listed word of a class counts half: many parts named prove little."""
        classes: dict[str, list[Hit]] = {}
        for hit in sorted(listed, key=_WEIGHT, reverse=True):
            same = classes.setdefault(self._targets[hit.target][0], [])
            if same:
                hit = Hit(hit.target, hit.weight * 0.5 ** len(same), hit.spans)
            same.append(hit)
        for hit in learnt:
            classes.setdefault(self._targets[hit.target][0], []).append(hit)
        weights = {
            group: sum(map(_WEIGHT, hits))
            for group, hits in classes.items()
            if within is None or within == group
        }
        if not weights:
            return None
        best = max(weights, key=weights.__getitem__)
        weight = weights.pop(best)
        runner_up = max(weights.values(), default=0.0)
        if weight < LEAST_WEIGHT or weight < LEAST_LEAD * runner_up:
            return None
        hits = sorted(classes[best], key=_WEIGHT, reverse=True)
        causes: dict[str, float] = {}
        for hit in hits:
            _, cause = self._targets[hit.target]
            if cause:
                causes[cause] = causes.get(cause, 0.0) + hit.weight
        cause = max(causes, key=causes.__getitem__, default="")
        return _Verdict(best, cause, _distinct(hits))


def _discount_effects(found: list[Hit]) -> list[Hit]:
    """In `leak due to poor design` the cause is the design."""
    hits = [hit for hit in found if hit.target >= 0]
    for link in found:
        if link.target >= 0:
            continue
        before = [hit.spans[-1][1] <= link.spans[0][0] for hit in hits]
        if any(before) and not all(before):
            effect_is_before = link.target == _BECAUSE
            for index, hit in enumerate(hits):
                if before[index] == effect_is_before:
                    hits[index] = hit._replace(weight=hit.weight * EFFECT_FACTOR)
            break
    return hits


def _distinct(hits: list[Hit]) -> tuple[tuple[Span, ...], ...]:
    """The spans of the first few hits that each add a word."""
    covered, chosen = 0, []
    for hit in hits:
        own = cover(hit.spans)
        if own & ~covered:
            covered |= own
            chosen.append(hit.spans)
    return tuple(chosen[:_MOST_WORDS])


def _spell(words: list[str], places: list[int], spans: tuple[Span, ...]) -> str:
    """The text's own words, with the fillers between them. `places` leaves the fillers out."""
    if spans[0][1] == spans[-1][0]:
        spans = ((spans[0][0], spans[-1][1]),)
    return " + ".join(spell(words[places[start] : places[end - 1] + 1]) for start, end in spans)


def _without_marks(stems: Phrase) -> Phrase:
    return tuple(stem for stem in stems if stem[:1].isalnum())


def _telling(stems: Phrase, common: frozenset[str]) -> dict[Phrase, Span]:
    """A text's words, or its pairs of characters where a character is a token."""
    telling: dict[Phrase, Span] = {
        (word,): (at, at + 1)
        for at, word in enumerate(stems)
        if len(word) > 2 and word not in common and not word.isdigit()
    }
    for at, pair in enumerate(pairwise(stems)):
        if min(pair) > "\u3040":
            telling[pair] = at, at + 2
    return telling
