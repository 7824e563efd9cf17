"""A faults classifier, and reading its codes as people type them."""

from __future__ import annotations

import os
import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property

from bbnrel.errors import InputWarning
from bbnrel.files.reading import FilePath

UNCLASSIFIED = "U"
UNCLASSIFIED_NAME = "Unclassified"

# Words that suggest a class or cause, each with its weight.
Words = tuple[tuple[str, float], ...]

# A code typed on a Cyrillic or Greek keyboard looks right and is not.
_LOOKALIKES = str.maketrans("авсенкмортхαβεζηικμνορτχ", "abcehkmoptxabezhikmnoptx")
_LONGEST_TEXT = 300
_MOST_CODE_PARTS = 6


@dataclass(frozen=True)
class SubCause:
    """A finer cause, which counts as the cause that holds it."""

    code: str
    name: str


@dataclass(frozen=True)
class Cause:
    """A cause, with typical `actions` against it. `topics` and `words` serve suggestions."""

    code: str
    name: str
    class_code: str
    sub_causes: tuple[SubCause, ...] = ()
    actions: tuple[str, ...] = ()
    aliases: tuple[str, ...] = field(default=(), repr=False)
    topics: tuple[str, ...] = field(default=(), repr=False)
    words: Words = field(default=(), repr=False)


@dataclass(frozen=True)
class FailureClass:
    """A class of causes."""

    code: str
    name: str
    causes: tuple[Cause, ...] = ()
    aliases: tuple[str, ...] = field(default=(), repr=False)
    topics: tuple[str, ...] = field(default=(), repr=False)
    words: Words = field(default=(), repr=False)


@dataclass(frozen=True)
class Classifier:
    """A tree of classes, causes and sub-causes: the template of a worksheet's network."""

    name: str
    classes: tuple[FailureClass, ...]
    warnings: tuple[InputWarning, ...] = ()

    @cached_property
    def causes(self) -> tuple[Cause, ...]:
        """The causes of every class, in order."""
        return tuple(cause for group in self.classes for cause in group.causes)

    @property
    def class_labels(self) -> tuple[str, ...]:
        """Each class as a drop-down offers it: `3 Personnel error`."""
        return tuple(f"{group.code} {group.name}" for group in self.classes)

    @property
    def cause_labels(self) -> tuple[str, ...]:
        """Each cause, and after it its sub-causes, as a drop-down offers them."""
        labels = []
        for cause in self.causes:
            labels.append(f"{cause.code} {cause.name}")
            labels += [f"{sub.code} {sub.name}" for sub in cause.sub_causes]
        return tuple(labels)

    def find(self, text: str) -> Cause | None:
        """The cause meant by `3b`, `3B.`, `3B - Inattention`, its name or one of its sub-causes."""
        found = self._read(text)
        return found if isinstance(found, Cause) else None

    def find_class(self, text: str) -> FailureClass | None:
        """The class meant by its code or name, or by one of its causes."""
        found = self._read(text)
        if isinstance(found, Cause):
            return next(group for group in self.classes if group.code == found.class_code)
        return found

    @cached_property
    def _entries(self) -> list[tuple[str, tuple[str, ...], Cause | FailureClass]]:
        entries: list[tuple[str, tuple[str, ...], Cause | FailureClass]] = []
        for group in self.classes:
            entries.append((group.code, (group.name, *group.aliases), group))
            for cause in group.causes:
                entries.append((cause.code, (cause.name, *cause.aliases), cause))
                entries += [(sub.code, (sub.name,), cause) for sub in cause.sub_causes]
        return entries

    @cached_property
    def _codes(self) -> dict[str, Cause | FailureClass]:
        return {code_key(code): entry for code, _, entry in self._entries}

    @cached_property
    def _names(self) -> dict[str, list[Cause | FailureClass]]:
        named: dict[str, list[Cause | FailureClass]] = {}
        for _, names, entry in self._entries:
            for name in names:
                sharing = named.setdefault("".join(_parts(name)), [])
                if not sharing or sharing[-1] is not entry:
                    sharing.append(entry)
        return named

    def _read(self, text: str) -> Cause | FailureClass | None:
        parts = _parts(text[:_LONGEST_TEXT])
        if found := self._codes.get(_key(parts)):
            return found
        if named := self._names.get("".join(parts)):
            # A cause may bear the name of its class; any other shared name is ambiguous.
            return named[-1] if all(_holds(entry, named[-1]) for entry in named) else None
        for size in range(min(len(parts) - 1, _MOST_CODE_PARTS), 0, -1):
            if found := self._codes.get(_key(parts[:size])):
                return self._agreed(found, parts[size:])
        for size in range(min(len(parts) - 1, _MOST_CODE_PARTS), 0, -1):
            if found := self._codes.get(_key(parts[-size:])):
                return self._agreed(found, parts[:-size])
        return None

    def _agreed(self, coded: Cause | FailureClass, rest: list[str]) -> Cause | FailureClass | None:
        """What a code means beside other words: nothing, if they name something else."""
        others = self._names.get("".join(rest), [])
        if any(other is coded for other in others):
            return coded
        for part in [] if others else rest:
            other = self._codes.get(_key([part]))
            # A bare number or letter among words is not a second code.
            if isinstance(other, Cause) and not (part.isdigit() or part.isalpha()):
                if not _holds(coded, other):
                    return None
                others = [other]
        if others:
            inner = next((other for other in others if _holds(coded, other)), None)
            return inner or (coded if any(_holds(other, coded) for other in others) else None)
        if isinstance(coded, Cause):
            return coded
        # `3 Personnel` is class 3, but `3 Z` and `3 bolts missing` are not.
        return coded if "".join(_parts(coded.name)).startswith("".join(rest)) else None


def _holds(outer: Cause | FailureClass, inner: Cause | FailureClass) -> bool:
    return outer is inner or (isinstance(inner, Cause) and inner.class_code == outer.code)


def _parts(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())


def _key(parts: list[str]) -> str:
    # A mark between two digits matters: 1.1 is not 11.
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(parts)).translate(_LOOKALIKES)


def code_key(code: str) -> str:
    """What is left of a code without its letter case and punctuation."""
    return _key(_parts(code))


def load_classifier(name_or_path: FilePath | Classifier = "machinery") -> Classifier:
    """Load a shipped classifier (`machinery`, `doe` or `6m`) or a YAML file of your own.

    Raises:
        InputError: there is no such classifier, or its file is broken.
    """
    if isinstance(name_or_path, Classifier):
        return name_or_path
    from bbnrel.fmea.classifying.classifier_file import read_classifier

    return read_classifier(os.fspath(name_or_path))
