"""What the reports call a network and its nodes."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from bbnrel.bbn.graph import Graph
from bbnrel.bbn.node import Node
from bbnrel.bbn.states import loosely
from bbnrel.errors import quote
from bbnrel.report.document import Column


def title_of(network: Graph) -> str:
    return network.name or PurePath(network.place.file).name or "The network"


def called(node: Node) -> str:
    if loosely(node.name) == loosely(node.id):
        return node.id
    return f"{quote(node.name)} ({node.id})"


def node_columns(nodes: Sequence[Node]) -> list[Column]:
    with_own_name = [node for node in nodes if called(node) != node.id]
    named = 2 * len(with_own_name) >= len(nodes)
    ids = Column("Node", [node.id for node in nodes])
    return [ids, Column("Name", [node.name for node in nodes], terminal=named)]
