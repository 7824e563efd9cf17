"""Reading BIF, as bnlearn, pgmpy, pyAgrum and JavaBayes write it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from itertools import product
from urllib.parse import unquote

from bbnrel.bbn.formats.bif_syntax import Statement, names, statements
from bbnrel.bbn.formats.numbers import check_length, read_numbers
from bbnrel.bbn.formats.outlines import Contents, Outline, by_id, parents_of
from bbnrel.bbn.node import MAX_TABLE_CELLS, Box, Node, count_text
from bbnrel.bbn.rules import Table
from bbnrel.errors import InputError, Place, nearest, quote
from bbnrel.files.reading import Source
from bbnrel.files.text import decode

_BLOCKS = ("network", "variable", "probability")
# BIF gives a point, and GeNIe needs a box.
_BOX = 100, 40


def read(source: Source) -> Contents:
    text, warnings = decode(source)
    blocks: dict[str, list[tuple[str, Statement]]] = {kind: [] for kind in _BLOCKS}
    for block in statements(text, source.name):
        kind = next((kind for kind in _BLOCKS if block.after(kind) is not None), None)
        if kind is None:
            problem = f"{quote(block.text)} is not BIF"
            raise InputError(problem, block.place, f"Begin each block with {', '.join(_BLOCKS)}")
        blocks[kind].append(((block.after(kind) or "").strip('"').strip(), block))
    known = by_id(Outline(id, _states(id, block), block.place) for id, block in blocks["variable"])
    tables = _Tables(known)
    for head, block in blocks["probability"]:
        tables.add(head, block)
    nodes = []
    for id, block in blocks["variable"]:
        if id not in tables.found:
            problem = f"Node {quote(id)} has no probability block"
            raise InputError(problem, block.place, "Add one, or check that the file is whole")
        table, place = tables.found[id]
        notes = properties([part.after("property") or "" for part in block.inner])
        nodes.append(described(known[id]._replace(place=place), table, notes))
    name = ""
    for head, block in blocks["network"]:
        notes = properties([part.after("property") or "" for part in block.inner])
        # BIF needs a name, so tools write this one for none.
        if head == "unknown":
            head = ""
        name = notes.get("label", head)
    return Contents(nodes, name, warnings)


def properties(texts: Sequence[str]) -> dict[str, str]:
    """The properties of the form `key = value`, with or without quotes."""
    pairs = (text.replace('"', "").partition("=") for text in texts)
    return {key.strip().lower(): unquote(value.strip()) for key, sign, value in pairs if sign}


def described(outline: Outline, table: Table, notes: Mapping[str, str]) -> Node:
    """A node with the name, comment and position among its properties."""
    return Node(
        outline.id,
        table,
        states=outline.states,
        name=notes.get("label", ""),
        position=_box(notes.get("position", ""), notes.get("size", "")),
        comment=notes.get("comment", ""),
        place=outline.place,
    )


def _box(position: str, size: str) -> Box | None:
    point, extent = (re.findall(r"(-?\d{1,9})(?:\.\d*)?", text) for text in (position, size))
    if len(point) != 2:
        return None
    left, top = map(int, point)
    width, height = _BOX
    if len(extent) == 2:
        width, height = map(int, extent)
    return left, top, left + width, top + height


def _states(id: str, block: Statement) -> tuple[str, ...]:
    parts = [part for part in block.inner if part.after("property") is None]
    stray = [part for part in parts if part.after("type") is None] or parts[1:]
    if stray:
        problem = f"Node {quote(id)} has the unreadable line {quote(stray[0].text)}"
        raise InputError(problem, stray[0].place, "Keep one `type` line, and `property` lines")
    found = parts and re.fullmatch(
        r"type\s+discrete\s*\[\s*(\d{1,9})\s*\]", parts[0].text, re.IGNORECASE
    )
    if not found:
        mend = "Give it one line such as `type discrete [ 2 ] { yes, no };`"
        raise InputError(f"Node {quote(id)} is not a discrete variable", block.place, mend)
    count, text = int(found[1]), ";".join(part.text for part in parts[0].inner)
    states = names(text)
    if count == 1 and text and "," not in text:
        # A single state may hold spaces, as no comma shows that they part nothing.
        states = [text.strip('"')]
    if len(states) != count:
        problem = f"Node {quote(id)} announces {count} states, and lists {len(states)}"
        raise InputError(problem, parts[0].place, "Put commas between states, and none in them")
    return tuple(states)


class _Tables:
    def __init__(self, known: Mapping[str, Outline]) -> None:
        self.known = known
        self.found: dict[str, tuple[Table, Place]] = {}
        self.cells = 0
        self.any_case: dict[str, list[str]] = {}
        for id in known:
            self.any_case.setdefault(id.casefold(), []).append(id)

    def declared(self, name: str) -> str:
        """The id as it was declared, if it differs only in letter case and is alone in that."""
        alike = self.any_case.get(name.casefold(), [])
        if len(alike) == 1:
            return alike[0]
        return name

    def ids(self, text: str) -> list[str]:
        whole = self.declared(text.strip())
        if whole in self.known:
            return [whole]
        return [self.declared(name) for name in names(text)]

    def add(self, head: str, block: Statement) -> None:
        own, _, given = head.removeprefix("(").removesuffix(")").partition("|")
        id, *others = [*(self.ids(own) or [""]), *self.ids(given)]
        if id not in self.known:
            problem = f"There are probabilities for the unknown node {quote(id)}"
            raise InputError(problem, block.place, nearest(id, self.known) or "Declare it")
        if id in self.found:
            problem = f"Node {quote(id)} has two probability blocks"
            raise InputError(problem, block.place, "Remove one")
        parents = parents_of(id, others, self.known, block.place)
        node = self.known[id]._replace(place=block.place)
        self.found[id] = Table(self.rows(node, parents, block), others), block.place

    def rows(self, node: Outline, parents: list[Outline], block: Statement) -> list[list[float]]:
        id, size = node.id, len(node.states)
        sizes = [len(parent.states) for parent in parents]
        # One default line can stand for a table of any size.
        self.cells += math.prod(sizes) * size
        if self.cells > 2 * MAX_TABLE_CELLS:
            problem = f"With node {quote(id)} the tables have {count_text(self.cells)} numbers"
            raise InputError(problem, node.place, f"Keep them below {2 * MAX_TABLE_CELLS:,}")
        combinations = list(product(*(parent.states for parent in parents)))
        rows: dict[tuple[str, ...] | None, list[float]] = {}
        allowed = set(combinations)
        for part in block.inner:
            new: dict[tuple[str, ...] | None, list[float]]
            if part.after("property") is not None:
                continue
            if (text := part.after("table")) is not None:
                values = _numbers(text, id, part.place)
                check_length(len(values), size, sizes, id, part.place)
                # In this form the node's own state changes slowest.
                new = {key: values[i :: len(combinations)] for i, key in enumerate(combinations)}
            elif (text := part.after("default")) is not None:
                new = {None: _numbers(text, id, part.place)}
            else:
                states, _, text = part.text.rpartition(")")
                key = _combination(id, states, parents, allowed, part)
                new = {key: _numbers(text, id, part.place)}
            if not rows.keys().isdisjoint(new):
                problem = f"Node {quote(id)} has a second row for the same states"
                raise InputError(problem, part.place, "Remove one")
            check_length(len(next(iter(new.values()))), size, (), id, part.place)
            rows |= new
        if None not in rows and len(rows) < len(combinations):
            missing = next(key for key in combinations if key not in rows)
            what = "no probabilities"
            if parents:
                what = f"no row for {quote(', '.join(missing))}"
            raise InputError(f"Node {quote(id)} has {what}", node.place, "Complete its table")
        return [rows.get(key) or rows[None] for key in combinations]


def _numbers(text: str, id: str, place: Place) -> list[float]:
    return read_numbers(text.replace(",", " ").split(), id, place)


def _combination(
    id: str, text: str, parents: list[Outline], allowed: set[tuple[str, ...]], part: Statement
) -> tuple[str, ...]:
    whole = text.removeprefix("(").strip()
    for key in (tuple(names(whole)), (whole,)):
        if key in allowed:
            return key
    states = names(whole)
    if len(states) == len(parents):
        for parent, state in zip(parents, states, strict=True):
            if state not in parent.states:
                problem = f"Node {quote(parent.id)} has no state {quote(state)}"
                raise InputError(problem, part.place, nearest(state, parent.states))
    problem = f"Node {quote(id)} has the unreadable row {quote(part.text)}"
    mend = f"Write a state of each of its {len(parents)} parents in brackets, numbers, and a ;"
    raise InputError(problem, part.place, mend)
