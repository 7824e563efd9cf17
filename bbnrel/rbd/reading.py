"""The YAML file of a block diagram."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.files.schema import FileSchema, Schema, validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import LARGEST
from bbnrel.rbd.model import (
    AtLeast,
    Block,
    Graph,
    Member,
    Mention,
    Parallel,
    Series,
    Standby,
    Structure,
)

YAML_EXTENSIONS = (".yaml", ".yml", ".json")

_Path = tuple[str | int, ...]
# Each kind of structure, with the other keys that may stand beside it.
_KINDS = {
    "series": (),
    "parallel": (),
    "at_least": ("of",),
    "standby": ("switch",),
    "edges": ("links",),
    "links": (),
}
_KEYS = (*_KINDS, "of", "switch")


class _Weibull(Schema):
    shape: float
    scale: float


class _Block(Schema):
    reliability: Decimal | None = None
    unreliability: float | None = None
    rate: float | None = None
    mttf: float | None = None
    weibull: _Weibull | None = None
    mttr: float | None = None
    quantity: int = 1
    duty: float = 1.0
    capacity: float | None = None
    label: str = ""


class _File(FileSchema):
    name: str = ""
    time: float | None = Field(default=None, ge=0, le=LARGEST)
    time_unit: str = "hours"
    crews: int | None = Field(default=None, ge=1)
    blocks_from: Annotated[
        list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
    ] = Field(default_factory=list)
    blocks: dict[str, _Block] = Field(default_factory=dict)
    # Structures are read by hand, which gives each name its line.
    groups: dict[str, Any] = Field(default_factory=dict)
    system: Any = None
    edges: Any = None
    links: Any = None


def read_diagram(path: FilePath) -> BlockDiagram:
    """Read a block diagram, with the blocks of any files that it names under `blocks_from`.

    Parameters
    ----------
    path : path
        A YAML file.

    Returns
    -------
    BlockDiagram

    Raises
    ------
    InputError
        With the line, for a file that does not have this form.

    Examples
    --------
    >>> from bbnrel.rbd import read_diagram
    >>> read_diagram("pumps.yaml").blocks["valve"]
    Block(reliability=0.995)
    """
    with tracking():
        return from_document(read_yaml(path))


def from_document(document: Document) -> BlockDiagram:
    """Make a diagram of a YAML file that has been read."""
    file = validate(_File, document)
    blocks, warnings = _own_blocks(file, document), list(document.warnings)
    for position in range(len(file.blocks_from)):
        more, found = _other_blocks(file, position, document)
        warnings += found
        for name, block in more.items():
            if blocks.setdefault(name, block) is not block:
                problem = f"The block {quote(name)} is also defined in {block.place}"
                raise InputError(problem, blocks[name].place, "Rename or remove one")
    if not blocks:
        mend = "Define them under 'blocks', or name their file under 'blocks_from'"
        raise InputError("The diagram has no blocks", document.place("blocks"), mend)
    reader = _Structures(document)
    groups = {
        name: replace(
            reader.structure(value, ("groups", name)), place=document.place("groups", name)
        )
        for name, value in file.groups.items()
    }
    return BlockDiagram(
        blocks,
        _system(file, reader, list(blocks)),
        groups,
        name=file.name,
        time=file.time,
        time_unit=file.time_unit,
        crews=file.crews,
        sources=tracked(),
        warnings=tuple(warnings),
        place=Place(document.name),
    )


def _own_blocks(file: _File, document: Document) -> dict[str, Block]:
    blocks = {}
    for name, entry in file.blocks.items():
        values = dict(entry)
        if entry.weibull:
            values["weibull"] = entry.weibull.shape, entry.weibull.scale
        if (typed := entry.reliability) is not None:
            values["reliability"] = float(typed)
            # More nines than a double holds: keep what they leave.
            lost = 0.5 < typed < 1 and Decimal(repr(float(typed))) != typed
            if lost and entry.unreliability is None:
                values |= {"reliability": None, "unreliability": float(1 - typed)}
        blocks[name] = Block(**values, place=document.place("blocks", name))
    return blocks


def _other_blocks(
    file: _File, position: int, document: Document
) -> tuple[dict[str, Block], tuple[InputWarning, ...]]:
    place = document.place("blocks_from", position)
    given = file.blocks_from[position].replace("\\", "/")
    path = Path(document.name).parent / given
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        mend = "Give its path from the folder of this file"
        raise InputError(f"There is no file {quote(given)}", place, mend)
    if path.suffix.lower() in YAML_EXTENSIONS:
        other = read_yaml(path)
        theirs = validate(_File, other)
        if theirs.blocks_from:
            problem = f"{quote(given)} takes blocks from yet another file"
            raise InputError(problem, place, "Name each file of blocks here, and none there")
        blocks, warnings, unit = _own_blocks(theirs, other), other.warnings, theirs.time_unit
    else:
        from bbnrel.rbd.parts import read_parts

        parts = read_parts(path)
        blocks, warnings, unit = dict(parts.blocks), parts.warnings, parts.time_unit
    if unit != file.time_unit:
        problem = f"{quote(given)} is in {quote(unit)}, and this file in {quote(file.time_unit)}"
        raise InputError(problem, place, "Give both in one unit of time")
    return blocks, warnings


def _system(file: _File, reader: _Structures, blocks: list[str]) -> Member:
    place = reader.document.place("system")
    graph = {key: value for key in ("edges", "links") if (value := getattr(file, key)) is not None}
    if graph and file.system is not None:
        problem = f"The diagram has both 'system' and {quote(min(graph))}"
        raise InputError(problem, place, "Keep one; a graph can also be a group of the system")
    if graph:
        return reader.structure(graph, ())
    if file.system is None:
        mend = "Add 'system', 'edges' or 'links'. For a parts list, write `system: series`"
        raise InputError("The file does not say how its blocks are joined", place, mend)
    if file.system == "series" and "series" not in (*blocks, *file.groups):
        return Series(blocks, place)
    return reader.member(file.system, ("system",))


class _Structures:
    def __init__(self, document: Document) -> None:
        self.document = document

    def error(self, path: _Path, problem: str, mend: str) -> InputError:
        return InputError(problem, self.document.place(*path), mend)

    def name(self, value: Any, path: _Path) -> Mention:
        if not isinstance(value, str):
            raise self.error(path, "A name is due here", "Name a block, or a group of 'groups'")
        name = Mention(value)
        name.place = self.document.place(*path)
        return name

    def member(self, value: Any, path: _Path) -> Member:
        if value is None:
            raise self.error(
                path, "A member is empty", 'Name it; a name such as "null" needs quotes'
            )
        if isinstance(value, str):
            return self.name(value, path)
        return self.structure(value, path)

    def items(self, data: Any, key: str, path: _Path) -> list[tuple[Any, _Path]]:
        if not isinstance(data.get(key), list):
            if key in data:
                fault = "should be a list"
            else:
                fault = "is missing"
            raise self.error((*path, key), f"{quote(key)} {fault}", f"Write `{key}: [...]`")
        return [(item, (*path, key, index)) for index, item in enumerate(data[key])]

    def members(self, data: Any, key: str, path: _Path) -> list[Member]:
        return [self.member(*item) for item in self.items(data, key, path)]

    def rows(self, data: Any, key: str, path: _Path, form: str) -> list[Any]:
        if key not in data:
            return []
        rows = []
        for row, at in self.items(data, key, path):
            if not isinstance(row, list) or len(row) != form.count(",") + 1:
                raise self.error(at, f"This entry of {quote(key)} is not {form}", "Write it so")
            rows.append(tuple(self.name(name, (*at, index)) for index, name in enumerate(row)))
        return rows

    def number(self, data: Any, key: str, path: _Path, kind: type[int | float]) -> Any:
        try:
            return kind(re.sub(r"\.0+$", "", data[key]))
        except (TypeError, ValueError):
            if kind is int:
                mend = "Give a whole number"
            else:
                mend = "Give a number, such as 0.95"
            if data[key] is None:
                shown = "empty"
            else:
                shown = quote(data[key])
            raise self.error((*path, key), f"{quote(key)} cannot be {shown}", mend) from None

    def structure(self, data: Any, path: _Path) -> Structure:
        if isinstance(data, dict) and "atleast" in data and "at_least" not in data:
            data = dict(data)
            data["at_least"] = data.pop("atleast")
        kind = self.kind(data, path)
        place = self.document.place(*path, kind)
        if kind == "at_least":
            return AtLeast(
                self.number(data, kind, path, int), self.members(data, "of", path), place
            )
        if kind == "standby":
            if "switch" in data:
                switch = self.number(data, "switch", path, float)
            else:
                switch = 1.0
            return Standby(self.members(data, kind, path), switch, place)
        if kind == "series":
            return Series(self.members(data, kind, path), place)
        if kind == "parallel":
            return Parallel(self.members(data, kind, path), place)
        edges = self.rows(data, "edges", path, "[from, to]")
        return Graph(edges, self.rows(data, "links", path, "[end, block, end]"), place)

    def kind(self, data: Any, path: _Path) -> str:
        keys = []
        if isinstance(data, dict):
            keys = list(data)
        for key in keys:
            if key not in _KEYS:
                mend = nearest(key, _KEYS)
                if key == "capacity":
                    mend = "Give it to a block: a series carries what its smallest block does"
                if key.isdigit():
                    mend = "If this is the rest of a number, write it with a decimal point"
                raise self.error((*path, key), f"Unknown key {quote(key)}", mend)
        kind = next((kind for kind in _KINDS if kind in keys), None)
        if kind is None:
            mend = f"Use one of {', '.join(_KINDS)}, as in {{series: [a, b]}}"
            raise self.error(path, "This does not say how blocks are joined", mend)
        for key in keys:
            if key != kind and key not in _KINDS[kind]:
                mend = "Remove it"
                if key in _KINDS:
                    mend = "Nest one in the other, as in {series: [a, {parallel: [b, c]}]}"
                problem = f"{quote(key)} cannot stand beside {quote(kind)}"
                raise self.error((*path, key), problem, mend)
        return kind
