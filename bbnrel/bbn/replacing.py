"""Putting nodes in the place of others, so that their children keep their meaning."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product

from bbnrel.bbn.graph import Graph, index_nodes, resolve_input
from bbnrel.bbn.node import Node, fault
from bbnrel.bbn.rules import Gate, NoisyMax, NoisyOr, Table, inputs_of
from bbnrel.bbn.states import StateMatch, event_state, find_state, loosely, match_states
from bbnrel.errors import InputWarning, listing, nearest, quote

# Looking for the nearest id takes a pass over all of them.
_MOST_SUGGESTIONS = 8


def replace_nodes(network: Graph, nodes: Iterable[Node]) -> tuple[list[Node], list[InputWarning]]:
    """All the nodes after the change, and a warning for each guess or likely slip in it."""
    new = index_nodes(nodes)
    children = _Children(network, new)
    merged = {}
    for node in network:
        if node.id in new:
            merged[node.id] = new[node.id]
        else:
            merged[node.id] = children.adapted(node)
    merged.update(new)
    warnings = [*children.warnings.values(), *_loose_node_warnings(network, new)]
    return list(merged.values()), warnings


class _Children:
    """Rewrites the rules that were written for the old states of a replaced parent."""

    def __init__(self, network: Graph, new: Mapping[str, Node]) -> None:
        self.network = network
        self.changed = {
            id: node
            for id, node in new.items()
            if id in network and node.states != network[id].states
        }
        self.warnings: dict[str, InputWarning] = {}

    def adapted(self, child: Node) -> Node:
        if self.changed.keys().isdisjoint(child.parents):
            return child
        if isinstance(child.rule, Table):
            return child.with_rule(self.table(child, child.rule))
        return child.with_rule(self.gate(child, child.rule))

    def match(self, id: str, child: Node) -> StateMatch:
        parent, old_states = self.changed[id], self.network[id].states
        match = match_states(old_states, parent.states)
        if match is None:
            problem = f"no longer has the states that its child {quote(child.id)} was written for"
            mend = f"Keep {listing([quote(state) for state in old_states])}, or replace both nodes"
            raise fault(parent, problem, mend)
        if match.renamed:
            self.warnings[id] = InputWarning(
                f"Node {quote(id)} has states of other names than before, so its children take "
                f"them by position: {match.renamed_text}",
                parent.place,
                "If that is wrong, give the states their old names",
            )
        return match

    def table(self, child: Node, table: Table) -> Table:
        old_ranges = [range(len(self.network[id].states)) for id in table.parents]
        rows = dict(zip(product(*old_ranges), table.rows, strict=True))
        new_orders = [list(indices) for indices in old_ranges]
        for position, id in enumerate(table.parents):
            if id in self.changed:
                new_orders[position] = self.match(id, child).old_indices
        ordered = [rows[key] for key in product(*new_orders)]
        return Table(ordered, table.parents, deterministic=table.deterministic)

    def gate(self, child: Node, gate: Gate) -> Gate:
        inputs = [self.input(child, text) for text in inputs_of(gate)]
        if isinstance(gate, NoisyOr):
            return NoisyOr(dict(zip(inputs, gate.links.values(), strict=True)), gate.leak)
        if isinstance(gate, NoisyMax):
            return NoisyMax(dict(zip(inputs, gate.links.values(), strict=True)), gate.leak)
        return replace(gate, inputs=inputs)

    def input(self, child: Node, text: str) -> str:
        id, old_index = resolve_input(self.network, child, text)
        if id not in self.changed:
            return text
        states, old_name = self.changed[id].states, self.network[id].states[old_index]
        if "=" not in text and event_state(states) is not None:
            return text
        if find_state(states, old_name) is not None:
            return f"{id}={old_name}"
        old_indices = self.match(id, child).old_indices
        if old_index not in old_indices:
            problem = f"lacks the state {quote(old_name)}, which acts on {quote(child.id)}"
            raise fault(self.changed[id], problem, "Keep that state, or replace both nodes")
        return f"{id}={states[old_indices.index(old_index)]}"


def _loose_node_warnings(network: Graph, new: Mapping[str, Node]) -> list[InputWarning]:
    """An added node that no arc touches, or that is spelt like another, is most often a slip."""
    added = [node for node in new.values() if node.id not in network]
    if not added:
        return []
    used = {parent for node in new.values() for parent in node.parents}
    spellings = {loosely(text): node.id for node in network for text in (node.name, node.id)}
    warnings = []
    loose = []
    for node in added:
        if node.id in used:
            continue
        alike = spellings.get(loosely(node.id))
        if alike is not None:
            problem = f"There is no node {quote(node.id)} to replace, so it is added"
            warnings.append(InputWarning(problem, node.place, f"Did you mean {quote(alike)}?"))
        elif not node.parents:
            loose.append(node)
    for node in loose[:_MOST_SUGGESTIONS]:
        problem = f"There is no node {quote(node.id)} to replace, so it is added with no arc"
        mend = nearest(node.id, [known.id for known in network])
        warnings.append(InputWarning(problem, node.place, mend))
    others = [quote(node.id) for node in loose[_MOST_SUGGESTIONS:]]
    if others:
        problem = f"Further nodes are added with no arc: {listing(others)}"
        warnings.append(InputWarning(problem, mend="Check their ids"))
    return warnings
