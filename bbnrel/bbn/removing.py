"""Taking arcs and nodes out of a network."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from bbnrel.bbn.gates import scaled
from bbnrel.bbn.graph import Graph, resolve_input
from bbnrel.bbn.node import Node, fault
from bbnrel.bbn.rules import AtLeast, NoisyMax, NoisyOr, Table, inputs_of
from bbnrel.errors import listing, quote

# The probabilities of a node's states, with nothing observed.
Marginal = Callable[[str], Sequence[float]]


def without_parents(network: Graph, node: Node, gone: Collection[str], marginal: Marginal) -> Node:
    """A gate loses these parents' inputs, and a table is averaged over their states."""
    lost = [id for id in node.parents if id in gone]
    rule = node.rule
    if not lost:
        return node
    if isinstance(rule, Table):
        return node.with_rule(_averaged(network, rule, lost, marginal))
    kept = [text for text in inputs_of(rule) if resolve_input(network, node, text)[0] not in lost]
    if isinstance(rule, NoisyOr):
        return node.with_rule(NoisyOr({text: rule.links[text] for text in kept}, rule.leak))
    if isinstance(rule, NoisyMax):
        return node.with_rule(NoisyMax({text: rule.links[text] for text in kept}, rule.leak))
    needed = 1
    if isinstance(rule, AtLeast):
        needed = rule.k
    if len(node.parents) - len(lost) < needed:
        problem = f"would have too few inputs without {listing(list(map(quote, lost)))}"
        raise fault(node, problem, "Remove it too, or first give it another rule")
    return node.with_rule(replace(rule, inputs=kept))


def _averaged(network: Graph, table: Table, lost: Sequence[str], marginal: Marginal) -> Table:
    rows, parents = scaled(table.rows), list(table.parents)
    width = rows.shape[1]
    for id in lost:
        slower = [len(network[other].states) for other in parents[: parents.index(id)]]
        chances = marginal(id)
        rows = np.einsum("asb,s->ab", rows.reshape(int(np.prod(slower)), len(chances), -1), chances)
        parents.remove(id)
    return Table(scaled(rows.reshape(-1, width).tolist()).tolist(), parents)
