"""Exact marginals: by one junction tree that serves every query, or piece by piece."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.factors import Factors
from bbnrel.bbn.inference.junction import JunctionTree, compile_tree
from bbnrel.bbn.inference.propagation import Propagation
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import Table
from bbnrel.errors import InputError, listing, quote
from bbnrel.options import option

States = Mapping[str, int]

# A tree of this many cells answers in about a second, so no smaller one is looked for.
_QUICK_CELLS = 2**24
# Compiling a table and passing its messages takes about as long as this many cells.
_CELLS_PER_TABLE = 5000


class Marginals(NamedTuple):
    log_evidence: float
    chances: dict[str, list[float]]


class Engine:
    """A network's junction tree, compiled when it is first needed and then kept."""

    def __init__(self, network: Graph) -> None:
        self.network = network

    @cached_property
    def whole(self) -> JunctionTree:
        return compile_tree(Factors(self.network, self.network.nodes, {}))

    def marginals(
        self, given: States, do: States, wanted: Sequence[str], memory: float
    ) -> Marginals:
        """The posteriors of at least the `wanted` nodes; none if the evidence is impossible."""
        chances: dict[str, list[float]] = {}
        for tree in self._trees(given, do, wanted, memory):
            upward = Propagation(tree, given, do)
            if upward.log_total == -math.inf:
                break
            chances |= upward.marginals()
            for id, state in tree.factors.fixed.items():
                chances[id] = certain(self.network[id], state)
        if not given:
            return Marginals(0.0, chances)
        return Marginals(min(upward.log_total, 0.0), chances)

    def possible(self, given: States, do: States, memory: float) -> bool:
        [tree] = self._trees(given, do, [], memory)
        return Propagation(tree, given, do).log_total > -math.inf

    def _trees(
        self, given: States, do: States, wanted: Sequence[str], memory: float
    ) -> Iterable[JunctionTree]:
        whole = self.whole
        if whole.memory <= memory and whole.cells <= _QUICK_CELLS:
            return [whole]
        pieces = _Pieces(self.network, given, do, memory).cover(wanted)
        if whole.memory > memory:
            return (tree for tree, _ in pieces)
        trees, spent = [], 0.0
        try:
            for tree, share in pieces:
                trees.append(tree)
                spent += tree.cells + _overhead(tree)
                if spent > whole.cells * min(1, 3 * share):
                    return [whole]
        except TooDense:
            return [whole]
        return trees


class TooDense(InputError):
    """A junction tree that does not fit in the memory allowed."""


def certain(node: Node, state: int) -> list[float]:
    return [float(other == state) for other in range(len(node.states))]


def intervened(node: Node, do: States) -> Node:
    """The node, without its parents if it is set from outside."""
    if node.id not in do:
        return node
    return node.with_rule(Table([certain(node, do[node.id])]))


def ancestry(network: Graph, ids: Iterable[str], cut: Collection[str]) -> set[str]:
    """These nodes and all that they depend on; a `cut` node depends on none."""
    found = set(ids)
    waiting = list(found)
    while waiting:
        id = waiting.pop()
        if id not in cut:
            new = [parent for parent in network[id].parents if parent not in found]
            found.update(new)
            waiting += new
    return found


def _overhead(tree: JunctionTree) -> float:
    return _CELLS_PER_TABLE * len(tree.factors.tables)


class _Pieces:
    """Trees for one query of a dense network.

    A posterior depends only on the ancestors of its node and of the evidence, and an observed
    node ties none of its neighbours to its children. Such a piece can be far smaller.
    """

    def __init__(self, network: Graph, given: States, do: States, memory: float) -> None:
        self.network = network
        self.fixed = {**given, **do}
        self.do = do
        self.memory = memory
        self.places = {node.id: place for place, node in enumerate(network)}

    def nodes(self, ids: Iterable[str]) -> list[Node]:
        found = ancestry(self.network, ids, self.do)
        return [self.network[id] for id in sorted(found, key=self.places.__getitem__)]

    def tree(self, ids: Iterable[str]) -> JunctionTree:
        nodes = self.nodes([*ids, *self.fixed])
        return compile_tree(Factors(self.network, nodes, self.fixed, self.do))

    def cover(self, wanted: Sequence[str]) -> Iterator[tuple[JunctionTree, float]]:
        """Trees that fit, each with the share of the job that is done with it.

        The last nodes are taken in batches, which grow for as long as a tree stays cheap.
        """
        core = self.tree([])
        if core.memory > self.memory:
            raise too_dense(self.network, core, self.memory, "to weigh this evidence")
        nodes = self.nodes(wanted)
        inner = {parent for node in nodes if node.id not in self.do for parent in node.parents}
        inner.update(core.factors.homes, self.fixed)
        # The deepest go first, so that a refusal comes early.
        ends = [node.id for node in reversed(nodes) if node.id not in inner]
        if not ends:
            yield core, 1
        done, size = 0, 1
        while done < len(ends):
            batch = ends[done : done + size]
            tree = self.tree(batch)
            fair = 2 * (core.cells + _overhead(tree))
            if len(batch) > 1 and (tree.memory > self.memory or tree.cells > 2 * fair):
                size = len(batch) // 2
                continue
            if tree.memory > self.memory:
                raise too_dense(self.network, tree, self.memory, f"to work out {quote(batch[0])}")
            done += len(batch)
            if tree.cells <= fair / 2 + core.cells:
                size += 1 + size // 4
            yield tree, done / len(ends)


def too_dense(network: Graph, tree: JunctionTree, memory: float, task: str) -> TooDense:
    """Say how large the tree is, and which nodes are most worth observing."""
    ties = Counter(variable for factor in tree.factors.tables for variable in factor.scope)
    busiest = sorted(tree.factors.variables.items(), key=lambda item: -ties[item[1]])[:3]
    size = f"at least {tree.memory / 1e9:.3g} GB"
    if tree.cliques:
        size = f"about {tree.memory / 1e9:.3g} GB"
    return TooDense(
        f"The network is too dense for exact inference: {task}, its junction tree needs {size} "
        f"of memory, and the limit is {memory / 1e9:.3g} GB",
        network.place,
        f"Ask for fewer nodes with {option('nodes')}, give the state of much-linked ones such as "
        f"{listing([quote(id) for id, _ in busiest])}, remove weak arcs, or raise "
        f"{option('max_memory')}",
    )
