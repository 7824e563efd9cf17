"""Walking the containers and included files of an Open-PSA MEF model, down to its definitions."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import Source, read_source
from bbnrel.files.xml import MAX_XML_BYTES, Element, read_xml

MAX_DEFINITIONS = 500_000

DEFINITIONS = (
    "define-gate",
    "define-basic-event",
    "define-house-event",
    "define-parameter",
    "define-CCF-group",
)
NOTES = ("label", "attributes")

_NAMED_CONTAINERS = ("define-fault-tree", "define-component")
_INNER_CONTAINERS = ("model-data", *_NAMED_CONTAINERS)
# The second is XFTA's.
_ROOTS = ("opsa-mef", "open-psa")
_OTHER_ROOTS = {
    "smile": "It is a Bayesian network, for `bbnrel network`",
    "scram": "It is a configuration of SCRAM: name the model's files that it lists",
}
_BEYOND_FAULT_TREES = (
    r"define-(event-tree|initiating-event|rule|consequence|alignment|mission|substitution|extern)"
)
_STEP = r"""/([\w*-]+)(?:\[@name=["']([^"']*)["']\])?"""


class Scope(NamedTuple):
    """Where a definition stands: its file, its containers' names, and whether they are private.

    `folder` is the model's, and `including` are the files through which it was reached.
    """

    file: str
    folder: str
    including: tuple[str, ...]
    path: str = ""
    private: bool = False

    def path_of(self, name: str) -> str:
        if not self.path:
            return name
        return f"{self.path}.{name}"

    def place(self, element: Element) -> Place:
        return Place(self.file, "", element.line)


def attribute(element: Element, name: str, scope: Scope) -> str:
    """An attribute that the element must have."""
    value = element.attributes.get(name, "").strip()
    if not value:
        problem = f"<{element.tag}> has no {name}"
        raise InputError(problem, scope.place(element), f'Add {name}="..."')
    return value


def keyword(element: Element, name: str, default: str = "") -> str:
    """An optional attribute that holds one of the format's words, where spaces do not count."""
    return element.attributes.get(name, "").strip() or default


def is_private(element: Element, scope: Scope) -> bool:
    role = element.attributes.get("role")
    if role is None:
        return scope.private
    if role.strip() not in ("private", "public"):
        problem = f"The role {quote(role)} is not known"
        raise InputError(problem, scope.place(element), "Write private or public")
    return role.strip() == "private"


def unsupported(element: Element, scope: Scope, known: Sequence[str]) -> InputError:
    mend = nearest(element.tag, known)
    if re.match(_BEYOND_FAULT_TREES, element.tag):
        mend = "Only fault trees are solved: take it out, or leave out its file"
    return InputError(f"<{element.tag[:60]}> is not supported here", scope.place(element), mend)


class Walk:
    """Finds the definitions of a model's files. `roots` are the outermost elements."""

    def __init__(self) -> None:
        self.warnings: list[InputWarning] = []
        self.roots: list[tuple[Element, Scope]] = []
        self.tree_names: list[str] = []
        self._opened: dict[str, Element] = {}
        self._entered: set[tuple[Element, str]] = set()

    def definitions(self, sources: Sequence[Source]) -> Iterator[tuple[Element, Scope]]:
        for source in sources:
            real = os.path.realpath(source.name)
            folder = os.path.realpath(Path(source.name).parent)
            root, scope = self._root(source, real), Scope(source.name, folder, (real,))
            if root.tag not in _ROOTS:
                problem = f"The outermost element is <{root.tag[:60]}>, so this is not Open-PSA MEF"
                mend = _OTHER_ROOTS.get(root.tag, "A model starts with <opsa-mef>")
                raise InputError(problem, scope.place(root), mend)
            self.roots.append((root, scope))
            yield from self._within(root, scope)

    def _root(self, source: Source, real: str) -> Element:
        if real not in self._opened:
            document = read_xml(source)
            self.warnings += document.warnings
            self._opened[real] = document.root
        return self._opened[real]

    def _within(self, root: Element, scope: Scope) -> Iterator[tuple[Element, Scope]]:
        waiting = [(root, scope)]
        repeated: dict[str, Place] = {}
        while waiting:
            element, scope = waiting.pop()
            tag = element.tag
            # One file may serve several private components, each with a copy of its own.
            visit = element, ""
            if scope.private:
                visit = element, scope.path
            if visit in self._entered:
                repeated.setdefault(scope.file, Place(scope.file))
                continue
            self._entered.add(visit)
            if len(self._entered) > MAX_DEFINITIONS:
                problem = f"The model is past the limit of {MAX_DEFINITIONS:,} definitions"
                raise InputError(problem, scope.place(element), "Solve its parts one at a time")
            if tag in DEFINITIONS:
                yield element, scope
            elif tag in _INNER_CONTAINERS or tag in _ROOTS:
                inner = self._entering(element, scope)
                waiting += [(child, inner) for child in reversed(element.children)]
            elif tag.rpartition(":")[2] == "include":
                waiting += reversed(self._included(element, scope))
            elif tag not in NOTES:
                raise unsupported(element, scope, DEFINITIONS + _INNER_CONTAINERS)
        problem = "The file is named or included more than once, and counts once"
        self.warnings += [InputWarning(problem, place) for place in repeated.values()]

    def _entering(self, container: Element, scope: Scope) -> Scope:
        if container.tag not in _NAMED_CONTAINERS:
            return scope
        name = attribute(container, "name", scope)
        if not scope.path:
            self.tree_names.append(name)
        return scope._replace(path=scope.path_of(name), private=is_private(container, scope))

    def _included(self, element: Element, scope: Scope) -> list[tuple[Element, Scope]]:
        from urllib.parse import unquote

        place = scope.place(element)
        if "file" in element.attributes:
            given = attribute(element, "file", scope)
        else:
            given = attribute(element, "href", scope)
        if keyword(element, "parse", "xml") != "xml":
            raise InputError("An include as text is not supported", place, "Include XML")
        name = os.path.normpath(Path(scope.file).parent / unquote(given).replace("\\", "/"))
        remote = re.match(r"\w+:|[/\\]{2}", given) or "\0" in name
        # The name is judged before the disk is asked, which could reach a network share.
        if remote:
            real = ""
        else:
            real = os.path.realpath(name)
        if remote or not Path(real).is_relative_to(scope.folder):
            problem = f"The included file {quote(given)} is not under the model's folder"
            raise InputError(problem, place, "Move it there, or name it on the command line")
        if real in scope.including:
            problem = f"The includes form a cycle at {quote(given)}"
            raise InputError(problem, place, "Remove this include")
        if not os.path.isfile(real):  # noqa: PTH113 - Path.is_file raises on a very long name
            problem = f"The included file {quote(given)} does not exist"
            raise InputError(problem, place, "Name it from the folder of the file that includes it")
        root = self._opened.get(real) or self._root(read_source(name, limit=MAX_XML_BYTES), real)
        inner = scope._replace(file=name, including=(*scope.including, real))
        pointer = element.attributes.get("xpointer")
        if not pointer:
            return [(root, inner)]
        return [(part, inner) for part in _pointed(root, pointer, place)]


def _pointed(root: Element, pointer: str, place: Place) -> list[Element]:
    """The elements that a plain XPointer path selects."""
    path = re.fullmatch(rf"\s*xpointer\(((?:{_STEP})+)\)\s*", pointer)
    if path is None:
        problem = f"The xpointer {quote(pointer)} is not supported"
        raise InputError(problem, place, "Use a plain path, as in xpointer(/opsa-mef/*)")
    chosen, choices = [], [root]
    for tag, name in re.findall(_STEP, path[1]):
        chosen = [
            element
            for element in choices
            if tag in ("*", element.tag) and name in ("", element.attributes.get("name"))
        ]
        choices = [child for element in chosen for child in element.children]
    if not chosen:
        raise InputError(f"The xpointer {quote(pointer)} selects nothing", place, "Check its path")
    return chosen
