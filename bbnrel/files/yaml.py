"""YAML (and so JSON) with the line of every value.

Scalars stay text, as in YAML 1.2's failsafe schema, and the file's `Schema` says which of them
are numbers. So `1e-4` is a rate where a rate is due, while the code `1E1` and the state `no`
keep their spelling.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar

import yaml

from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.files.reading import FilePath, Source, read_source
from bbnrel.files.text import decode

MAX_YAML_BYTES = 32 * 2**20
MAX_DEPTH = 256
MAX_VALUES = 2_000_000

_NO_BREAK_SPACE = re.compile(r"(?:^ *-?|:)\xa0|\xa0:", re.MULTILINE)
_HALVES = re.compile(r"(?<!\\)\\u[dD][89abAB][\da-fA-F]{2}\\u[dD][c-fC-F][\da-fA-F]{2}")
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})


class _Mapping(dict[str, Any]):
    lines: dict[str, int]


class _Sequence(list[Any]):
    lines: list[int]


@dataclass(frozen=True)
class Document:
    """A YAML file's content: dicts, lists, text and None."""

    name: str
    data: Any
    warnings: tuple[InputWarning, ...] = ()

    def place(self, *path: str | int) -> Place:
        """The line of the value under these keys and indices; steps not found are passed over."""
        node, line = self.data, None
        for step in path:
            with suppress(LookupError, TypeError, AttributeError):
                line, node = node.lines[step], node[step]
        return Place(self.name, line=line)


def read_yaml(path: FilePath | Source) -> Document:
    """Read one YAML document, refusing repeated keys and anything past the limits."""
    source = path if isinstance(path, Source) else read_source(path, limit=MAX_YAML_BYTES)
    text, warnings = decode(source, has_option=False)
    if text.lstrip().startswith("{"):
        # JSON escapes a character past U+FFFF in two halves, which the YAML parser refuses.
        text = _HALVES.sub(lambda found: json.loads(f'"{found[0]}"'), text)
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        data = _Builder(source.name, yaml.parse(text, loader)).document()
    except yaml.YAMLError as error:
        raise _invalid(error, text, source.name) from None
    return Document(source.name, data, tuple(warnings))


def _invalid(error: Exception, text: str, name: str) -> InputError:
    mark = getattr(error, "problem_mark", None)
    reason = getattr(error, "problem", None) or getattr(error, "reason", "")
    mend = "Indent with spaces, close every bracket, and quote text that holds a colon"
    # Pasted from a web page or a letter, it looks right and fails some lines further on.
    unseen = _NO_BREAK_SPACE.search(text)
    if unseen:
        line = text.count("\n", 0, unseen.start()) + 1
        mend = f"Line {line} has a no-break space: type a plain one. {mend}"
    place = Place(name)
    if mark:
        place = Place(name, line=mark.line + 1)
    return InputError(f"This is not valid YAML: {reason}", place, mend)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


class _Builder:
    def __init__(self, name: str, events: Iterator[Any]) -> None:
        self.name = name
        self.events = events
        self.count = 0
        self.deepest = 0
        self.anchors: dict[str, tuple[Any, int, int]] = {}

    def error(self, event: Any, problem: str, mend: str) -> InputError:
        return InputError(problem, Place(self.name, line=_line(event)), mend)

    def document(self) -> Any:
        data = None
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self.value(next(self.events), 0)
                if value is None:
                    continue
                if data is not None:
                    raise self.error(event, "A second document starts here", "Keep one a file")
                data = value
        if data is None:
            raise InputError("The file is empty", Place(self.name), "Start from `bbnrel example`")
        return data

    def grow(self, event: Any, count: int, depth: int) -> None:
        self.count += count
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH or self.count > MAX_VALUES:
            raise self.error(
                event,
                f"The file is past the limit of {MAX_DEPTH} levels or {MAX_VALUES:,} values",
                "Flatten or split the model",
            )

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"*{event.anchor} is not defined above", "Quote the text")
            # An alias counts as all that it stands for, or ten lines could mean billions.
            value, count, height = self.anchors[event.anchor]
            self.grow(event, count, depth + height)
            return value
        if event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|bool)", event.tag):
            raise self.error(event, f"The tag {quote(event.tag)} is not read", "Quote the text")
        count, deepest, self.deepest = self.count, self.deepest, depth
        self.grow(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value
            if not event.style and value in _NULLS:
                value = None
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(depth + 1)
        else:
            value = self.mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - count, self.deepest - depth
        self.deepest = max(deepest, self.deepest)
        return value

    def sequence(self, depth: int) -> _Sequence:
        items = _Sequence()
        items.lines = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.lines.append(_line(event))
            items.append(self.value(event, depth))
        return items

    def mapping(self, depth: int) -> _Mapping:
        items = _Mapping()
        items.lines = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "A key must be a plain name", "Quote it")
            key = event.value
            if key in items:
                problem = f"{quote(key)} is given twice, first on line {items.lines[key]}"
                raise self.error(event, problem, "Rename or remove one")
            items.lines[key] = _line(event)
            items[key] = self.value(next(self.events), depth)
        merged = items.get("<<")
        if isinstance(merged, _Mapping):
            del items["<<"]
            items.lines = merged.lines | items.lines
            items.update(merged | items)
        return items


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    # Quote text that a YAML 1.2 reader would take for a number.
    yaml_implicit_resolvers: ClassVar = {
        first: [*resolvers, ("tag:yaml.org,2002:float", re.compile(r"[-+]?[\d.]+[eE][-+]?\d+$"))]
        for first, resolvers in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }

    def ignore_aliases(self, data: object) -> bool:
        return True


def dump_yaml(data: object, *, comment: str = "") -> bytes:
    """Write plain dicts, lists, text and numbers, the innermost on one line each."""
    body = yaml.dump(
        data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=96
    )
    return ("".join(f"# {line}\n" for line in comment.splitlines()) + body).encode()
