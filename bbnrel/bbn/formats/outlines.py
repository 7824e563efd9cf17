"""What the readers share. They outline all nodes first, as a rule needs its parents' states."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from bbnrel.bbn.node import Node
from bbnrel.errors import InputError, InputWarning, Place, nearest, quote

FROM_TREE = "Make one from a fault tree with `bbnrel fta FILE -o net.xdsl`"


class Contents(NamedTuple):
    """What a reader found. The network that is made of it checks the nodes against one another."""

    nodes: Sequence[Node]
    name: str
    warnings: Sequence[InputWarning]


class Outline(NamedTuple):
    id: str
    states: tuple[str, ...]
    place: Place


def by_id(outlines: Iterable[Outline]) -> dict[str, Outline]:
    known: dict[str, Outline] = {}
    for outline in outlines:
        id, states, place = outline
        if id in known:
            problem = f"Node {quote(id)} is defined twice, first on line {known[id].place.line}"
            raise InputError(problem, place, "Rename or remove one")
        if not states:
            raise InputError(f"Node {quote(id)} has no states", place, "List them")
        known[id] = outline
    return known


def parents_of(
    id: str, names: Sequence[str], known: Mapping[str, Outline], place: Place
) -> list[Outline]:
    for name in names:
        if name not in known:
            problem = f"Node {quote(id)} has the unknown parent {quote(name)}"
            raise InputError(problem, place, nearest(name, known.keys() - {id}) or "Add it")
    if len(set(names)) < len(names):
        raise InputError(f"Node {quote(id)} lists a parent twice", place, "Remove one")
    return [known[name] for name in names]
