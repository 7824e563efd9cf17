"""A Bayesian network: its nodes, and the checks that need all of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any

from bbnrel.bbn.node import (
    NOWHERE,
    STATES,
    Node,
    count_text,
    distributions,
    event_state,
    fault,
    loosely,
    state_index,
)
from bbnrel.bbn.rules import Table, inputs_of
from bbnrel.errors import InputError, InputWarning, Place, announce, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath, Source

if TYPE_CHECKING:
    import pandas as pd

    from bbnrel.bbn.inference.engine import Engine
    from bbnrel.bbn.inference.query import Posterior

MAX_MEMORY_GB = 2.0

# A row that misses 1 by less is scaled without a word: no printed figure shows it.
_SILENT_ROUNDING = 1e-5


@dataclass(frozen=True, init=False, repr=False)
class Network:
    """A directed acyclic graph of discrete nodes, which may be given in any order.

    `nodes` holds them parents first. `network["id"]` finds one. `place` names the file that
    the network was read from.

    Raises:
        InputError: for a repeated id, an unknown parent or state, a cycle, or a table of the
            wrong length.
    """

    nodes: tuple[Node, ...]
    name: str
    warnings: tuple[InputWarning, ...] = field(compare=False)
    place: Place = field(compare=False)
    _by_id: Mapping[str, Node] = field(compare=False)
    _sources: tuple[Source, ...] = field(default=(), compare=False)

    def __init__(
        self,
        nodes: Iterable[Node],
        *,
        name: str = "",
        warnings: Iterable[InputWarning] = (),
        place: Place = NOWHERE,
    ) -> None:
        by_id = _index(nodes)
        if not by_id:
            raise InputError("The network has no nodes", place, "Add one")
        put = object.__setattr__
        put(self, "place", place)
        put(self, "_by_id", by_id)
        put(self, "name", name)
        put(self, "nodes", _parents_first(by_id))
        for node in self.nodes:
            _check_fit(self, node)
        put(self, "warnings", (*warnings, *_rounding(self.nodes)))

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

    def __repr__(self) -> str:
        return f"<Network {self.name!r} of {len(self):,} nodes>"

    def with_nodes(self, *nodes: Node) -> Network:
        """A copy with these nodes added; one with a known id takes the place of the old one."""
        return self._derived({**self._by_id, **_index(nodes)}.values())

    def _derived(self, nodes: Iterable[Node]) -> Network:
        return Network(nodes, name=self.name, place=self.place)._read_from(self._sources)

    def _read_from(self, sources: tuple[Source, ...]) -> Network:
        object.__setattr__(self, "_sources", sources)
        return self

    def query(
        self,
        given: Mapping[str, str] | None = None,
        *,
        do: Mapping[str, str] | None = None,
        nodes: Iterable[str] | None = None,
        explain: bool = False,
        compare: bool = False,
        engine: str = "bbnrel",
        max_memory: float = MAX_MEMORY_GB,
    ) -> Posterior:
        """The exact probabilities of all nodes, or of `nodes`, with the states `given` observed.

        `do` sets states from outside, which says nothing about their causes. `explain` adds the
        most probable explanation. `compare` adds the probabilities before anything was observed or
        set. `engine` may be "pgmpy". The first query compiles the network for all later ones.

        Raises:
            InputError: for an unknown node or state, impossible evidence, or a network that
                needs more than `max_memory` GB.
        """
        from bbnrel.bbn.inference.query import query

        return query(
            self,
            given,
            do=do,
            nodes=nodes,
            explain=explain,
            compare=compare,
            engine=engine,
            max_memory=max_memory,
        )

    @cached_property
    def _engine(self) -> Engine:
        from bbnrel.bbn.inference.engine import Engine

        return Engine(self)

    def cpt(self, node: str) -> pd.DataFrame:
        """A node's conditional probability table, indexed by the states of its parents.

        Raises:
            InputError: for a gate whose table would have more than 2^22 numbers.
        """
        import pandas as pd

        from bbnrel.bbn.gates import table_of

        found = find_node(self, node)
        table = pd.DataFrame(table_of(self, found), columns=pd.Index(found.states, name=found.id))
        if found.parents:
            states = [self[parent].states for parent in found.parents]
            table.index = pd.MultiIndex.from_product(states, names=list(found.parents))
        return table

    def as_tables(self) -> Network:
        """A copy without gates. A wide one is split over added nodes, such as `gate_part1`."""
        from bbnrel.bbn.formats.splitting import as_tables

        return as_tables(self)

    def to_pgmpy(self) -> Any:
        """A checked `DiscreteBayesianNetwork` with the nodes of `as_tables`."""
        from bbnrel.bbn.formats.pgmpy_model import to_pgmpy

        return to_pgmpy(self)

    @staticmethod
    def from_pgmpy(model: Any) -> Network:
        """The network of a `DiscreteBayesianNetwork`. Its variables and states become text."""
        from bbnrel.bbn.formats.pgmpy_model import from_pgmpy

        return from_pgmpy(model)

    def save(self, path: FilePath) -> None:
        """Write the network as YAML, XDSL or BIF, but never over the file that it came from."""
        from bbnrel.bbn.formats.exchange import write_network

        announce(write_network(self, path))


def find_node(network: Network, text: str) -> Node:
    """The node with this id or else, if that leaves no doubt, with an id or a name like it."""
    if text in network:
        return network[text]
    key = loosely(str(text))
    found = [node for node in network if loosely(node.id) == key]
    found = found or [node for node in network if loosely(node.name) == key]
    if len(found) > 1:
        mend = f"Use one of the ids {listing([quote(node.id) for node in found])}"
        raise InputError(f"Several nodes are called {quote(text)}", network.place, mend)
    return found[0] if found else network[text]


def parent_states(network: Network, node: Node) -> Iterator[tuple[str, ...]]:
    """The states of a node's parents in each row of its table."""
    return product(*(network[parent].states for parent in node.parents))


def resolve_input(network: Network, gate: Node, text: str) -> tuple[str, int]:
    """The parent, and the index of its state, that one input of a gate names."""
    id, sign, state = text.partition("=")
    parent = network[id.strip()]
    if sign:
        return parent.id, state_index(parent, state.strip(), gate.place)
    if parent.states is STATES:
        return parent.id, 0
    if (event := event_state(parent.states)) is None:
        choices = listing([quote(f"{parent.id}={name}") for name in parent.states])
        problem = f"does not say which state of {quote(parent.id)} acts on it"
        raise fault(gate, problem, f"Write one or more of {choices}")
    return parent.id, event


def _index(nodes: Iterable[Node]) -> dict[str, Node]:
    by_id: dict[str, Node] = {}
    for node in nodes:
        if node.id in by_id:
            line = by_id[node.id].place.line
            first = f", first on line {line}" if line else ""
            raise fault(node, f"is defined twice{first}", "Rename or remove one")
        by_id[node.id] = node
    return by_id


def _parents_first(by_id: Mapping[str, Node]) -> tuple[Node, ...]:
    """Sort by a depth-first walk, which leaves nodes that are in order as they are."""
    done: dict[str, Node] = {}
    for start in by_id.values():
        if not start.parents:
            done[start.id] = start
            continue
        path = {start.id: iter(start.parents)}
        while path:
            id = next(reversed(path))
            parent = next((name for name in path[id] if name not in done), None)
            if parent is None:
                done[path.popitem()[0]] = by_id[id]
            elif parent not in by_id:
                problem = f"has the unknown parent {quote(parent)}"
                raise fault(by_id[id], problem, nearest(parent, by_id.keys() - {id}) or "Add it")
            elif parent in path:
                raise _cycle(by_id[parent], list(path))
            else:
                path[parent] = iter(by_id[parent].parents)
    return tuple(done.values())


def _cycle(node: Node, path: list[str]) -> InputError:
    ring = [node.id, *reversed(path[path.index(node.id) :])]
    shown = ring if len(ring) <= 20 else [*ring[:15], "...", *ring[-3:]]
    problem = f"The network has a cycle: {' -> '.join(shown)}"
    return InputError(problem, node.place, "Remove one of these arcs")


def _check_fit(network: Network, node: Node) -> None:
    if isinstance(node.rule, Table):
        needed = math.prod([len(network[parent].states) for parent in node.parents])
        if len(node.rule.rows) != needed:
            rows = len(node.rule.rows)
            problem = (
                f"has {rows:,} row{'s' * (rows != 1)} in its table, and needs {count_text(needed)}"
            )
            raise fault(node, problem, "Give one for each combination of its parents' states")
        return
    seen = set()
    for text in inputs_of(node.rule):
        if (found := resolve_input(network, node, text)) in seen:
            raise fault(node, f"lists the input {quote(text)} twice", "Remove one")
        seen.add(found)


def _rounding(nodes: Iterable[Node]) -> list[InputWarning]:
    rounded = {
        node.id: node.place
        for node in nodes
        for _, row in distributions(node)
        if abs(sum(row) - 1) > _SILENT_ROUNDING
    }
    names = listing([quote(id) for id in rounded])
    problem = f"Rounded probabilities of {names} miss a sum of 1, and are scaled to it"
    places = [place for place in rounded.values() if place.line]
    return gather(problem, places or [Place()] * bool(rounded), "Give more digits")
