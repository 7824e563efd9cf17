"""The nodes of a network in order, with the checks that need all of them.

Inference and the file formats work on a `Graph`. `Network` stands above both, and offers them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Self

from bbnrel.bbn.node import NOWHERE, Node, count_text, distributions, fault, state_index
from bbnrel.bbn.rules import RowStates, Table, inputs_of
from bbnrel.bbn.states import STATES, event_state, loosely
from bbnrel.errors import (
    InputError,
    InputWarning,
    Place,
    gather,
    listing,
    nearest,
    quote,
    wrong_type,
)
from bbnrel.files.reading import Source
from bbnrel.ordering import CycleError, topological_order

# A row that misses 1 by less is scaled without a word: no printed figure shows it.
_SILENT_ROUNDING = 1e-5
_LONGEST_CYCLE_SHOWN = 20


@dataclass(frozen=True, init=False, repr=False)
class Graph:
    """A directed acyclic graph of nodes that fit one another. `sources` are the files read."""

    nodes: tuple[Node, ...]
    name: str
    warnings: tuple[InputWarning, ...] = field(compare=False)
    place: Place = field(compare=False)
    sources: tuple[Source, ...] = field(compare=False)
    _by_id: Mapping[str, Node] = field(compare=False)

    def __init__(
        self,
        nodes: Iterable[Node],
        *,
        name: str = "",
        warnings: Iterable[InputWarning] = (),
        place: Place = NOWHERE,
        sources: Iterable[Source] = (),
    ) -> None:
        by_id = index_nodes(nodes)
        if not by_id:
            raise InputError("The network has no nodes", place, "Add one")
        put = object.__setattr__
        put(self, "name", name)
        put(self, "place", place)
        put(self, "sources", tuple(sources))
        put(self, "_by_id", by_id)
        order = _parents_first(by_id)
        for id in order:
            node = by_id[id]
            if not isinstance(node.rule, Table):
                _check_inputs(self, node, inputs_of(node.rule))
            elif node.rule.row_states:
                by_id[id] = _rows_in_order(self, node, node.rule)
            else:
                _check_row_count(self, node, node.rule)
        put(self, "nodes", tuple([by_id[id] for id in order]))
        put(self, "warnings", (*warnings, *_rounding_warnings(self.nodes)))

    def __getitem__(self, id: str) -> Node:
        if id not in self._by_id:
            mend = nearest(str(id), self._by_id)
            raise InputError(f"There is no node {quote(id)}", self.place, mend)
        return self._by_id[id]

    def __contains__(self, id: object) -> bool:
        return id in self._by_id

    def __iter__(self) -> Iterator[Node]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def arc_count(self) -> int:
        return sum(len(node.parents) for node in self.nodes)

    def derived(self, nodes: Iterable[Node], warnings: Iterable[InputWarning] = ()) -> Self:
        """A network of these nodes, with this one's name and file."""
        return type(self)(
            nodes, name=self.name, warnings=warnings, place=self.place, sources=self.sources
        )


def index_nodes(nodes: Iterable[Node]) -> dict[str, Node]:
    """The nodes by their ids, each of which must be new."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise wrong_type("The nodes", nodes, "a list of Node (read_network reads a file)")
    by_id: dict[str, Node] = {}
    for node in nodes:
        if not isinstance(node, Node):
            raise wrong_type("Each node", node, "a bbnrel.bbn.Node")
        if node.id in by_id:
            problem = "is defined twice"
            line = by_id[node.id].place.line
            if line:
                problem += f", first on line {line}"
            raise fault(node, problem, "Rename or remove one")
        by_id[node.id] = node
    return by_id


def find_node(network: Graph, text: str) -> Node:
    """The node with this id or else, if that leaves no doubt, with an id or a name like it."""
    if text in network:
        return network[text]
    key = loosely(str(text))
    found = [node for node in network if loosely(node.id) == key]
    if not found:
        found = [node for node in network if loosely(node.name) == key]
    if len(found) > 1:
        mend = f"Use one of the ids {listing([quote(node.id) for node in found])}"
        raise InputError(f"Several nodes are called {quote(text)}", network.place, mend)
    if found:
        return found[0]
    return network[text]


def parent_states(network: Graph, node: Node) -> Iterator[RowStates]:
    """The states of a node's parents in each row of its table."""
    return product(*(network[parent].states for parent in node.parents))


def row_count(network: Graph, node: Node) -> int:
    """The number of combinations of the parents' states."""
    return math.prod([len(network[parent].states) for parent in node.parents])


def steps_to_last_effect(network: Graph) -> dict[str, int]:
    """For each node, the number of arcs on the longest path that leaves it."""
    steps: dict[str, int] = {}
    for node in reversed(network.nodes):
        steps.setdefault(node.id, 0)
        for parent in node.parents:
            steps[parent] = max(steps.get(parent, 0), steps[node.id] + 1)
    return steps


def resolve_input(network: Graph, gate: Node, text: str) -> tuple[str, int]:
    """The parent, and the index of its state, that one input of a gate names."""
    id, sign, state = text.partition("=")
    parent = network[id.strip()]
    if sign:
        return parent.id, state_index(parent, state.strip(), gate.place)
    if parent.states is STATES:
        return parent.id, 0
    event = event_state(parent.states)
    if event is None:
        choices = listing([quote(f"{parent.id}={name}") for name in parent.states])
        problem = f"does not say which state of {quote(parent.id)} acts on it"
        raise fault(gate, problem, f"Write one or more of {choices}")
    return parent.id, event


def _parents_first(by_id: Mapping[str, Node]) -> list[str]:
    if _is_in_order(by_id):
        return list(by_id)
    parents = {id: node.parents for id, node in by_id.items()}
    for id, names in parents.items():
        for name in names:
            if name not in by_id:
                mend = nearest(name, by_id.keys() - {id}) or "Add it"
                raise fault(by_id[id], f"has the unknown parent {quote(name)}", mend)
    try:
        return topological_order(by_id, parents, "nodes", lambda id: by_id[id].place)
    except CycleError as error:
        first = error.names[0]
        along_arcs = [first, *reversed(error.names)]
        if len(along_arcs) > _LONGEST_CYCLE_SHOWN:
            along_arcs[15:-3] = ["..."]
        problem = f"The network has a cycle: {' -> '.join(along_arcs)}"
        raise InputError(problem, by_id[first].place, "Remove one of these arcs") from None


def _is_in_order(by_id: Mapping[str, Node]) -> bool:
    """Most networks are built with parents first, and a look costs far less than a sort."""
    seen: set[str] = set()
    for id, node in by_id.items():
        if not seen.issuperset(node.rule.parents):
            return False
        seen.add(id)
    return True


def _check_row_count(network: Graph, node: Node, table: Table) -> None:
    needed = 1
    if table.parents:
        needed = row_count(network, node)
    if len(table.rows) == needed:
        return
    rows = f"{len(table.rows):,} rows"
    if len(table.rows) == 1:
        rows = "1 row"
    problem = f"has {rows} in its table, and needs {count_text(needed)}"
    raise fault(node, problem, "Give one for each combination of its parents' states")


def _rows_in_order(network: Graph, node: Node, table: Table) -> Node:
    """Sort the rows of a table that names the parents' states of each."""
    parents = [network[id] for id in table.parents]
    rows = {}
    for names, row in zip(table.row_states, table.rows, strict=True):
        pairs = zip(parents, names, strict=True)
        key = tuple([state_index(parent, name, node.place) for parent, name in pairs])
        if key in rows:
            raise fault(node, f"has two rows for {quote(', '.join(names))}", "Remove one")
        rows[key] = row
    _check_row_count(network, node, table)
    ordered = [rows[key] for key in sorted(rows)]
    return node.with_rule(Table(ordered, table.parents, deterministic=table.deterministic))


def _check_inputs(network: Graph, gate: Node, inputs: Iterable[str]) -> None:
    seen = set()
    for text in inputs:
        found = resolve_input(network, gate, text)
        if found in seen:
            raise fault(gate, f"lists the input {quote(text)} twice", "Remove one")
        seen.add(found)


def _rounding_warnings(nodes: Iterable[Node]) -> list[InputWarning]:
    rounded = {
        node.id: node.place
        for node in nodes
        for _, row in distributions(node)
        if abs(sum(row) - 1) > _SILENT_ROUNDING
    }
    if not rounded:
        return []
    names = listing([quote(id) for id in rounded])
    problem = f"Rounded probabilities of {names} miss a sum of 1, and are scaled to it"
    places = [place for place in rounded.values() if place.line]
    return gather(problem, places or [NOWHERE], "Give more digits")
