"""Finding the modes, effects and causes that a user names, however loosely."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from bbnrel.errors import InputError, listing, nearest, quote, wrong_type
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.coding import Code
from bbnrel.options import option
from bbnrel.process.chains.closed_form import chain_key
from bbnrel.process.chains.structure import ChainCause, Chains, Symptom
from bbnrel.study.diagnosis.classes import is_present
from bbnrel.study.lookup import RowFinder

_KIND = re.compile(r"\s*(mode|effect)\s*:(.*)", re.IGNORECASE | re.DOTALL)
_ACCENTS = re.compile("[\u0300-\u036f]")
# Chinese and Japanese are written without spaces, so each of their signs counts as a word.
_WORD = re.compile(r"[\u3040-\u9fff]|[^\W_\u3040-\u9fff]+")
# A shorter word must be whole, and a longer one may be the start of another.
_SHORTEST_STEM = 4


def _words(text: str) -> tuple[str, ...]:
    text = text.casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return tuple(_WORD.findall(text))


def _holds(words: Sequence[str], wanted: str) -> bool:
    if len(wanted) < _SHORTEST_STEM or wanted.isdigit():
        return wanted in words
    return any(word.startswith(wanted) for word in words)


class _Texts:
    """Texts, found by the closest of three kinds of likeness."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._texts = texts

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, text in enumerate(self._texts):
            found.setdefault(chain_key(text), []).append(index)
        return found

    @cached_property
    def _words(self) -> list[tuple[str, ...]]:
        return [_words(text) for text in self._texts]

    def same(self, text: str) -> list[int]:
        """Those that differ at most in case and spacing, or else in accents and punctuation."""
        if found := self._by_key.get(chain_key(text)):
            return found
        joined = "".join(_words(text))
        return [at for at, words in enumerate(self._words) if joined and "".join(words) == joined]

    def holding(self, text: str) -> list[int]:
        """Those that hold all its words."""
        wanted = _words(text)
        if not wanted:
            return []
        return [
            index
            for index, words in enumerate(self._words)
            if all(_holds(words, word) for word in wanted)
        ]


class SymptomFinder:
    """Modes and effects, by their ids or texts."""

    def __init__(self, chains: Chains) -> None:
        self._chains = chains
        self._symptoms = (*chains.modes, *chains.effects)
        self._by_id = {symptom.id: symptom for symptom in (*self._symptoms, chains.top)}
        self._texts = _Texts([symptom.text for symptom in self._symptoms])

    def all(self, name: str, texts: str | Iterable[str] | None) -> tuple[Symptom, ...]:
        """The distinct findings that the argument `name` gives."""
        if texts is None:
            return ()
        if isinstance(texts, str):
            texts = [texts]
        if not isinstance(texts, Iterable) or isinstance(texts, Mapping):
            raise wrong_type(name, texts, "the text of a mode or effect, or a list of them")
        found = [self.one(str(text)) for text in texts]
        return tuple({symptom.id: symptom for symptom in found}.values())

    def one(self, text: str) -> Symptom:
        if text in self._by_id:
            return self._by_id[text]
        found = [self._symptoms[at] for at in self._texts.same(text)]
        if not found and _words(text) == _words(self._chains.top.text):
            return self._chains.top
        if not found:
            found = self._loosely(text)
        if len(found) > 1:
            raise _ambiguous(text, found)
        if not found:
            raise self._unknown(text)
        return found[0]

    def _loosely(self, text: str) -> list[Symptom]:
        kinds = ["mode", "effect"]
        if prefixed := _KIND.fullmatch(text):
            kinds, text = [prefixed[1].casefold()], prefixed[2]
        for search in (self._texts.same, self._texts.holding):
            found = [self._symptoms[at] for at in search(text) if self._symptoms[at].kind in kinds]
            if found:
                return found
        return []

    def akin(self, symptom: Symptom) -> list[Symptom]:
        """The others of its kind whose texts hold all its words."""
        found = (self._symptoms[at] for at in self._texts.holding(symptom.text))
        return [other for other in found if other.kind == symptom.kind and other.id != symptom.id]

    def _unknown(self, text: str) -> InputError:
        problem = f"The worksheet has no failure mode or effect {quote(text)}"
        if chain_key(text) in {chain_key(cause.name) for cause in self._chains.causes}:
            given = option("given", {text: "present"})
            return InputError(problem, mend=f"It is a cause: if it was found, give {given}")
        if not self._symptoms:
            mend = f"Name its column of modes, as in {option('columns', {'mode': 'HEADER'})}"
            return InputError(problem, mend=mend)
        return InputError(problem, mend=_nearest(text, [each.text for each in self._symptoms]))


def _nearest(text: str, known: Sequence[str]) -> str:
    """A short text is unlike a long one as a whole, so their words are compared first."""
    from difflib import SequenceMatcher, get_close_matches

    words = {each: set(_words(each)) for each in known}
    vocabulary = set().union(*words.values())
    wanted = [word for word in _words(text)[:20] if len(word) >= _SHORTEST_STEM]
    like = [set(get_close_matches(word[:40], vocabulary, n=5, cutoff=0.8)) for word in wanted]
    shared = {each: sum(not own.isdisjoint(near) for near in like) for each, own in words.items()}
    most = max(shared.values())
    if not most:
        return nearest(text, known)

    def likeness(other: str) -> tuple[float, float]:
        matcher = SequenceMatcher(None, text[:200].casefold(), other[:200].casefold())
        return matcher.ratio(), matcher.quick_ratio()

    best = sorted((each for each in shared if shared[each] == most), key=likeness, reverse=True)
    return f"Did you mean {' or '.join(quote(each, 100) for each in best[:3])}?"


def _ambiguous(text: str, found: Sequence[Symptom]) -> InputError:
    if len({chain_key(symptom.text) for symptom in found}) == 1:
        choices = " or ".join(quote(f"{symptom.kind}: {text}", 100) for symptom in found)
        return InputError(f"{quote(text)} is both a mode and an effect", mend=f"Write {choices}")
    shortest_first = sorted(found, key=lambda symptom: len(symptom.text))
    choices = listing([quote(f"{each.kind}: {each.text}", 100) for each in shortest_first], 6)
    problem = f"{quote(text)} fits {len(found):,} modes and effects"
    return InputError(problem, mend=f"Choose from {choices}")


class CauseFinder:
    """The causes of the chains, by id, code, text or class."""

    def __init__(self, chains: Chains, codes: Sequence[Code], classifier: Classifier) -> None:
        self._chains, self._codes = chains, codes
        self._rows = RowFinder(chains.rows, codes, classifier)
        self._texts = _Texts([cause.name for cause in chains.causes])

    def fixed(self, given: Mapping[str, str | bool]) -> dict[int, bool]:
        """Whether each of the causes that `given` names is present."""
        fixed: dict[int, bool] = {}
        for name, said in given.items():
            state = is_present(name, said)
            for cause in self._find(str(name), state):
                if fixed.setdefault(cause, state) != state:
                    text = quote(self._chains.causes[cause].name)
                    raise InputError(f"{text} is given as both present and absent", mend="Keep one")
        return fixed

    def _find(self, name: str, state: bool) -> list[int]:
        causes = self._chains.causes
        if found := [at for at, cause in enumerate(causes) if cause.id == name]:
            return found
        key = chain_key(name)
        rows = [at for at, code in enumerate(self._codes) if code.cause_code.casefold() == key]
        if found := self._of_rows(rows) or self._texts.same(name):
            return found
        if found := self._of_class(name, state) or self._by_classifier(name):
            return found
        found = self._texts.holding(name)
        if len({chain_key(causes[at].name) for at in found}) > 1:
            raise _ambiguous_cause(name, [causes[at] for at in found])
        if not found:
            mend = _nearest(name, [cause.name for cause in causes])
            raise InputError(f"The worksheet has no cause {quote(name)}", mend=mend)
        return found

    def _of_rows(self, rows: list[int]) -> list[int]:
        return list(dict.fromkeys(self._chains.by_cause.of[rows].tolist()))

    def _of_class(self, name: str, state: bool) -> list[int]:
        key = name.strip().casefold().removeprefix("class_")
        rows = [
            at
            for at, code in enumerate(self._codes)
            if key in (code.class_code.casefold(), code.class_name.casefold())
        ]
        if rows and state:
            problem = f"{quote(name)} is a class, which does not say which of its causes is present"
            raise InputError(problem, mend="Name the cause that was found")
        return self._of_rows(rows)

    def _by_classifier(self, name: str) -> list[int]:
        try:
            return self._of_rows(self._rows.cause(name.removeprefix("cause_")))
        except InputError:
            return []


def _ambiguous_cause(text: str, found: Sequence[ChainCause]) -> InputError:
    choices = listing([quote(name, 100) for name in dict.fromkeys(c.name for c in found)], 6)
    return InputError(f"{quote(text)} fits {len(found):,} causes", mend=f"Choose from {choices}")
