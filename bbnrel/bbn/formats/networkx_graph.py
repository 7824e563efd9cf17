"""A network's nodes and arcs for networkx, and through it as GraphML."""

from __future__ import annotations

import io
from typing import Any

import networkx

from bbnrel.bbn.graph import Graph
from bbnrel.bbn.rules import kind_of
from bbnrel.files.characters import without_controls


def to_networkx(network: Graph) -> Any:
    graph = networkx.DiGraph(name=network.name)
    for node in network:
        graph.add_node(node.id, name=node.name, states=node.states, rule=kind_of(node.rule))
        graph.add_edges_from((parent, node.id) for parent in node.parents)
    return graph


def to_graphml(network: Graph) -> bytes:
    """GraphML holds no lists and no control characters, so states are joined by a bar."""
    graph = to_networkx(network)
    graph.name = without_controls(graph.name)
    for _, data in graph.nodes(data=True):
        data["name"] = without_controls(data["name"])
        data["states"] = without_controls("|".join(data["states"]))
    graph = networkx.relabel_nodes(graph, without_controls)
    stream = io.BytesIO()
    networkx.write_graphml_xml(graph, stream)
    return stream.getvalue()
