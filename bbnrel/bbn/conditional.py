"""One node's conditional probability table, as a report shows it."""

from __future__ import annotations

from typing import NamedTuple

from bbnrel.bbn.gates import Floats, table_of
from bbnrel.bbn.graph import Graph, find_node, parent_states
from bbnrel.bbn.node import Node


class ConditionalTable(NamedTuple):
    """`probabilities` has a column for each state; `conditions` one for each parent's id."""

    node: Node
    conditions: dict[str, tuple[str, ...]]
    probabilities: Floats


def conditional_table(network: Graph, name: str) -> ConditionalTable:
    node = find_node(network, name)
    # This goes first, as it refuses a table that is too large.
    probabilities = table_of(network, node)
    columns = zip(*parent_states(network, node), strict=True)
    return ConditionalTable(node, dict(zip(node.parents, columns, strict=True)), probabilities)
