"""A faults classifier, and reading its codes as people type them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bbnrel.errors import InputWarning
from bbnrel.files.reading import FilePath
from bbnrel.files.writing import write_file

UNCLASSIFIED = "U"
UNCLASSIFIED_NAME = "Unclassified"

# Words that suggest a class or cause, each with its weight.
Words = tuple[tuple[str, float], ...]
WEIGHTS = {"strong": 4.0, "fair": 2.0, "weak": 1.0}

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


@dataclass(frozen=True, repr=False)
class Classifier:
    """A tree of classes, causes and sub-causes: the template of a worksheet's network.

    `load_classifier` gives one.

    Attributes
    ----------
    name : str
        What reports call it.
    classes : tuple
        The failure classes, each with a `code`, a `name` and its `causes`.
    causes : tuple
        The causes of every class, each with a `code` and a `name`.
    warnings : tuple of InputWarning
        What was doubtful in its file.

    Examples
    --------
    >>> from bbnrel.fmea import load_classifier
    >>> [(group.code, group.name) for group in load_classifier("machinery").classes][2]
    ('3', 'Personnel error')
    """

    name: str
    classes: tuple[FailureClass, ...]
    warnings: tuple[InputWarning, ...] = ()

    def __repr__(self) -> str:
        return f"Classifier({self.name!r}, {len(self.classes)} classes, {len(self.causes)} causes)"

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        classes = {
            "code": [group.code for group in self.classes],
            "name": [group.name for group in self.classes],
            "causes": [[cause.name for cause in group.causes] for group in self.classes],
        }
        note = f"{len(self.classes)} classes and {len(self.causes)} causes."
        return notebook_view(f"Classifier {self.name}.", note, {"classes": classes}, self.warnings)

    def save(self, path: FilePath) -> None:
        """Write the classifier as a YAML file that stands alone, to be edited and loaded again.

        Parameters
        ----------
        path : str or path
            The file to write.

        Raises
        ------
        InputError
            The file cannot be written.

        Examples
        --------
        >>> from bbnrel.fmea import load_classifier
        >>> load_classifier("6m").save("ours.yaml")
        >>> len(load_classifier("ours.yaml").classes)
        6
        """
        import yaml

        classes = {group.code: _as_data(group) for group in self.classes}
        data = {"version": 1, "name": self.name, "classes": classes}
        write_file(path, yaml.safe_dump(data, allow_unicode=True, sort_keys=False).encode())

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
        if isinstance(found, Cause):
            return found
        return None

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
        coded = self._codes.get(_key(parts))
        if coded:
            return coded
        named = self._names.get("".join(parts))
        if named:
            # A cause may bear the name of its class; any other shared name is ambiguous.
            if all(_holds(entry, named[-1]) for entry in named):
                return named[-1]
            return None
        # The longest code at the start of the text, or else at its end.
        sizes = range(min(len(parts) - 1, _MOST_CODE_PARTS), 0, -1)
        splits = [(parts[:size], parts[size:]) for size in sizes]
        splits += [(parts[-size:], parts[:-size]) for size in sizes]
        for code, rest in splits:
            coded = self._codes.get(_key(code))
            if coded:
                return self._agreed(coded, rest)
        return None

    def _agreed(self, coded: Cause | FailureClass, rest: list[str]) -> Cause | FailureClass | None:
        """What a code means beside other words: nothing, if they name something else."""
        others = self._names.get("".join(rest), [])
        if any(other is coded for other in others):
            return coded
        if not others:
            causes = self._causes_coded_in(rest)
            if not all(_holds(coded, cause) for cause in causes):
                return None
            others = [*causes[-1:]]
        for other in others:
            if _holds(coded, other):
                return other
        if any(_holds(other, coded) for other in others):
            return coded
        if others:
            return None
        # `3 Personnel` is class 3, but `3 Z` and `3 bolts missing` are not.
        if isinstance(coded, Cause) or "".join(_parts(coded.name)).startswith("".join(rest)):
            return coded
        return None

    def _causes_coded_in(self, words: list[str]) -> list[Cause]:
        # A bare number or letter among words is not a code.
        mixed = [word for word in words if not (word.isdigit() or word.isalpha())]
        found = [self._codes.get(_key([word])) for word in mixed]
        return [entry for entry in found if isinstance(entry, Cause)]


def _as_data(entry: Cause | FailureClass) -> dict[str, Any]:
    """An entry with the keys that a classifier's file gives it."""
    strengths = {weight: strength for strength, weight in WEIGHTS.items()}
    words: dict[str, list[str]] = {}
    for term, weight in entry.words:
        words.setdefault(strengths[weight], []).append(term)
    data: dict[str, Any] = {
        "name": entry.name,
        "aliases": list(entry.aliases),
        "topics": list(entry.topics),
        "words": words,
    }
    if isinstance(entry, Cause):
        data["sub_causes"] = {sub.code: sub.name for sub in entry.sub_causes}
        data["actions"] = list(entry.actions)
    else:
        data["causes"] = {cause.code: _as_data(cause) for cause in entry.causes}
    return {key: value for key, value in data.items() if value}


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
