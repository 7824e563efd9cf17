"""Gates as plain tables, for tools that know no gates. A wide gate becomes a tree of small ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from bbnrel.bbn.gates import Floats, Levels, levels_of
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.node import MAX_TABLE_CELLS, Node, count_text, fault
from bbnrel.bbn.rules import Table

MAX_ROWS = 256


class _Input(NamedTuple):
    id: str
    draw: Floats


def table_nodes(network: Graph) -> list[Node]:
    """The same distribution over the same nodes, with added ones such as `gate_part1`."""
    taken = {node.id for node in network}
    nodes = [part for node in network for part in split_gate(network, node, taken)]
    return [_plain(node) for node in nodes]


def _plain(node: Node) -> Node:
    rule = node.rule
    if isinstance(rule, Table) and rule.deterministic:
        return node.with_rule(Table(rule.rows, rule.parents))
    return node


def split_gate(network: Graph, node: Node, taken: set[str]) -> list[Node]:
    """The nodes that stand for this one, itself last. New ids are added to those `taken`."""
    if isinstance(node.rule, Table):
        return [node]
    gate = levels_of(network, node)
    inputs = [_Input(parent, gate.draw(i)) for i, parent in enumerate(node.parents)]
    numbers = (n for n in count(1) if f"{node.id}_part{n}" not in taken)
    parts = []
    groups = list(_groups(inputs))
    while len(groups) > 1:
        inputs = []
        for group in groups:
            if len(group) == 1 and not _shrinks(group[0]):
                inputs += group
                continue
            number, rows = next(numbers), _combined(node, gate, group)[:, ::-1]
            levels = range(rows.shape[1])[::-1]
            states = node.states
            if gate.how.adds:
                states = tuple(f"count_{level}" for level in levels)
            parts.append(
                Node(
                    f"{node.id}_part{number}",
                    Table(rows.tolist(), [id for id, _ in group], deterministic=gate.how.adds),
                    states=states,
                    name=f"{node.name} (part {number})",
                )
            )
            inputs.append(_Input(parts[-1].id, np.eye(len(levels))[::-1]))
        groups = list(_groups(inputs))
    taken.update(part.id for part in parts)
    rows = gate.close(_combined(node, gate, inputs))
    table = Table(rows.tolist(), [id for id, _ in inputs], deterministic=gate.how.adds)
    return [*parts, node.with_rule(table)]


def _shrinks(one: _Input) -> bool:
    """Tell whether a parent has more states than the levels that it draws."""
    return bool(one.draw.shape[0] > one.draw.shape[1])


def _groups(inputs: Sequence[_Input]) -> Iterator[list[_Input]]:
    group: list[_Input] = []
    rows = 1
    for one in inputs:
        full = rows * len(one.draw) > MAX_ROWS or len(group) == math.log2(MAX_ROWS)
        worth_a_node = len(group) > 1 or any(map(_shrinks, group))
        if full and worth_a_node:
            yield group
            group, rows = [], 1
        group.append(one)
        rows *= len(one.draw)
    yield group


def _combined(node: Node, gate: Levels, group: Sequence[_Input]) -> Floats:
    cells = math.prod([one.draw.size for one in group[-2:]])
    if cells > 16 * MAX_TABLE_CELLS:
        problem = f"needs a table of {count_text(cells)} numbers even when it is split"
        raise fault(node, problem, "Keep the network in YAML, or count fewer parents")
    return gate.how.jointly([one.draw for one in group])
