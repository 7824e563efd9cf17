"""Reading a classifier from its YAML file, on top of the shipped one that it extends."""

from __future__ import annotations

import math
import os
import re
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from bbnrel.errors import InputError, Place, nearest, quote, wrong_type
from bbnrel.files.reading import FilePath, Source
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.fmea.classifying.classifier import (
    WEIGHTS,
    Cause,
    Classifier,
    FailureClass,
    SubCause,
    Words,
    code_key,
)

SHIPPED = ("machinery", "doe", "6m")
LONGEST_CODE = 20
MOST_SPELLINGS = 500

_Entry = TypeVar("_Entry", Cause, FailureClass)
_Keys = tuple[str, ...]


def shipped_folder() -> Path:
    return Path(import_module("bbnrel.classifiers").__path__[0])


def read_shipped(path: Path) -> Document:
    """Read a file of the package, which reports do not list among the user's inputs."""
    return read_yaml(Source(path.name, path.read_bytes()))


def load_classifier(name_or_path: FilePath | Classifier = "machinery") -> Classifier:
    """Load a shipped classifier, or a YAML file of your own.

    Parameters
    ----------
    name_or_path : str, path or Classifier
        "machinery", "doe", "6m" or a file. A `Classifier` is given back as it is.

    Returns
    -------
    Classifier

    Raises
    ------
    InputError
        There is no such classifier, or its file is broken.

    Examples
    --------
    >>> from bbnrel.fmea import load_classifier
    >>> load_classifier("classifier.yaml").name
    'frame shop'

    References
    ----------
    M. Kostina, *Reliability Management of Manufacturing Processes in Machinery Enterprises*
    (2012), Figure 3.3, for "machinery".
    """
    if isinstance(name_or_path, Classifier):
        return name_or_path
    if not isinstance(name_or_path, str | os.PathLike):
        raise wrong_type("The classifier", name_or_path, "a name, a path or a Classifier")
    given = os.fspath(name_or_path)
    if given.strip().casefold() in SHIPPED:
        return _shipped(given.strip().casefold())
    if re.fullmatch(r"[\w ]{0,40}", given) and not Path(given).exists():
        mend = f"A file of your own needs its whole name. {nearest(given, SHIPPED)}"
        raise InputError(f"There is no classifier {quote(given)}", mend=mend)
    return _read_file(given)


def _read_file(given: str) -> Classifier:
    from bbnrel.files.schema import validate
    from bbnrel.fmea.classifying.classifier_schema import ClassifierFile

    document = read_yaml(given)
    checked = validate(ClassifierFile, document)
    base = checked.extends.casefold()
    if base and base not in SHIPPED:
        problem = f"There is no shipped classifier {quote(checked.extends)} to extend"
        raise InputError(problem, document.place("extends"), nearest(base, SHIPPED))
    inherited: tuple[FailureClass, ...] = ()
    if base:
        inherited = _shipped(base).classes
    classes = _Builder(document, inherited, _topics()).classes()
    return Classifier(checked.name or Path(given).stem, classes, document.warnings)


@cache
def _shipped(name: str) -> Classifier:
    return Classifier(name, _Builder(read_shipped(shipped_folder() / f"{name}.yaml")).classes())


def _topics() -> frozenset[str]:
    english = shipped_folder().glob("vocabulary/en-*.yaml")
    return frozenset(topic for path in english for topic in read_shipped(path).data["topics"])


def _texts(given: str | list[str] | None) -> tuple[str, ...]:
    if isinstance(given, str):
        return (given,)
    return tuple(given or ())


def weighted_words(given: Any) -> Words:
    """Read `words`: lists or comma-separated text, under their strengths or else all strong."""
    levels = given
    if not isinstance(given, dict):
        levels = {"strong": given}
    return tuple(
        (term, WEIGHTS[level])
        for level, texts in levels.items()
        for text in _texts(texts)
        for term in map(str.strip, re.split("[,，、]", text))
        if term
    )


class _Builder:
    def __init__(
        self,
        document: Document,
        inherited: tuple[FailureClass, ...] = (),
        topics: frozenset[str] | None = None,
    ) -> None:
        self.document = document
        self.inherited = inherited
        self.topics = topics
        # Each code in use, with the codes above it.
        self.taken: dict[str, _Keys] = {}
        for group in inherited:
            self.taken[code_key(group.code)] = (group.code,)
            for cause in group.causes:
                self.taken[code_key(cause.code)] = (group.code, cause.code)
                for sub in cause.sub_causes:
                    self.taken[code_key(sub.code)] = (group.code, cause.code, sub.code)

    def classes(self) -> tuple[FailureClass, ...]:
        classes = {group.code: group for group in self.inherited}
        for code, given in self.document.data["classes"].items():
            keys = ("classes", code)
            self.claim(keys)
            old = classes.get(code, FailureClass(code, ""))
            causes = {cause.code: cause for cause in old.causes}
            for key, cause in _fields(given).get("causes", {}).items():
                known = causes.get(key, Cause(key, "", code))
                causes[key] = self.cause(known, _fields(cause), (*keys, "causes", key))
            common = self.common(old, _fields(given), keys)
            classes[code] = FailureClass(code, causes=tuple(causes.values()), **common)
        if not classes:
            place = self.document.place("classes")
            raise InputError("The classifier has no class", place, "Add one, as in `1: Machines`")
        return tuple(classes.values())

    def cause(self, old: Cause, given: dict[str, Any], keys: _Keys) -> Cause:
        self.claim(keys)
        subs = {sub.code: sub for sub in old.sub_causes}
        for code, name in given.get("sub_causes", {}).items():
            self.claim((*keys, "sub_causes", code))
            subs[code] = SubCause(code, name)
        return Cause(
            old.code,
            class_code=old.class_code,
            sub_causes=tuple(subs.values()),
            # A plant's own actions come before the general ones.
            actions=tuple(dict.fromkeys(_texts(given.get("actions")) + old.actions)),
            **self.common(old, given, keys),
        )

    def common(self, old: _Entry, given: dict[str, Any], keys: _Keys) -> dict[str, Any]:
        name = given.get("name", "").strip() or old.name
        if not name:
            raise InputError(f"{quote(old.code)} has no name", self.place(keys), "Add `name:`")
        topics = _texts(given.get("topics"))
        for topic in topics:
            if self.topics is not None and topic not in self.topics:
                place, mend = self.place((*keys, "topics")), nearest(topic, sorted(self.topics))
                raise InputError(f"There is no topic {quote(topic)}", place, mend)
        words = weighted_words(given.get("words"))
        for term, _ in words:
            self.check_term(term, (*keys, "words"))
        aliases = old.aliases
        if old.name not in ("", name):
            aliases += (old.name,)
        return {
            "name": name,
            "aliases": aliases + _texts(given.get("aliases")),
            "topics": old.topics + topics,
            "words": old.words + words,
        }

    def check_term(self, term: str, keys: _Keys) -> None:
        halves = term.split("+")
        counts = (math.prod(word.count("|") + 1 for word in half.split()) for half in halves)
        if len(halves) > 2:
            problem = f"{quote(term)} has more than one +"
        elif max(counts) > MOST_SPELLINGS:
            problem = f"{quote(term)} stands for more than {MOST_SPELLINGS} spellings"
        elif not all(re.search(r"[^\W_]", half) for half in halves):
            problem = f"{quote(term)} lacks a word"
        else:
            return
        raise InputError(problem, self.place(keys), "Write simpler terms, parted by commas")

    def claim(self, keys: _Keys) -> None:
        codes, code, key = keys[1::2], keys[-1], code_key(keys[-1])
        if not key or len(code) > LONGEST_CODE:
            problem = f"{quote(code)} cannot be a code"
            mend = f"Use up to {LONGEST_CODE} letters and digits, as in `3B: Inattention`"
        elif re.fullmatch(r"u\d*", key):
            problem, mend = f"The code {quote(code)} is kept for uncoded rows", "Choose another"
        elif self.taken.setdefault(key, codes) != codes:
            problem = f"The code {quote(code)} is already used, as {' > '.join(self.taken[key])}"
            mend = "Choose another, or write it in that place and spelling to add to it"
        else:
            return
        raise InputError(problem, self.place(keys), mend)

    def place(self, keys: _Keys) -> Place:
        return self.document.place(*keys)


def _fields(given: str | dict[str, Any]) -> dict[str, Any]:
    if isinstance(given, str):
        return {"name": given}
    return given
