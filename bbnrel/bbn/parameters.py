"""The numbers of a network as one vector, which learning changes and sensitivity varies.

They come in rows that sum to 1: those of a table, or the links and then the leak of a noisy gate.
Logical gates, tables of outcomes and nodes with one state have none.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.bbn.gates import Floats, scaled
from bbnrel.bbn.graph import Graph, parent_states, resolve_input
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import NoisyMax, NoisyOr, Rule, Table
from bbnrel.bbn.states import STATES, event_state
from bbnrel.results.columns import Columns, Indices, objects

Mask = NDArray[np.bool_]


class Block(NamedTuple):
    """One node's numbers: so many `rows`, from `start` on."""

    node: Node
    start: int
    rows: int

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + self.rows * len(self.node.states))

    @property
    def indices(self) -> Indices:
        return np.arange(self.span.start, self.span.stop).reshape(self.rows, -1)


class Parameters:
    """`values` has the numbers, `row` the row of each, and `blocks` their place by node."""

    def __init__(self, network: Graph, *, fixed: Collection[str] = ()) -> None:
        self.network = network
        self.blocks: dict[str, Block] = {}
        parts = [np.zeros(0)]
        widths: list[int] = []
        start = 0
        for node in network:
            rows = _rows(node)
            if rows is not None and node.id not in fixed:
                self.blocks[node.id] = Block(node, start, len(rows))
                parts.append(rows.ravel())
                widths += [len(node.states)] * len(rows)
                start += rows.size
        self.values: Floats = np.concatenate(parts)
        self.row_widths = np.array(widths, dtype=np.intp)
        self.row_starts = np.cumsum(self.row_widths) - self.row_widths
        self.row = np.repeat(np.arange(len(widths)), self.row_widths)

    def __len__(self) -> int:
        return len(self.values)

    def row_sums(self, values: Floats) -> Floats:
        """For each number, the sum over its row. Further axes are kept."""
        return np.asarray(np.add.reduceat(values, self.row_starts, axis=0)[self.row])

    def normalized(self, values: Floats) -> Floats:
        return values / self.row_sums(values)

    def largest(self, values: Floats) -> Mask:
        """Mark one number in each row: its largest."""
        order = np.lexsort([-values, self.row])
        marks = np.zeros(len(self), bool)
        marks[order[self.row_starts]] = True
        return marks

    def in_proportion(self, values: Floats, gradient: Floats) -> Floats:
        """Turn partial derivatives into those where the rest of the row moves in proportion.

        `gradient` has a column for each case. The rest of a row that holds a 1 moves evenly.
        """
        # Subtracting the largest number from its row's sum would lose the digits of a rare rest.
        largest = self.largest(values)
        small = np.where(largest, 0, values)
        certain = self.row_sums(small) == 0
        small[certain & ~largest] = 1
        large = self.row_sums(np.where(largest, values, 0)) * ~largest
        rest = self.row_sums(small) - small + large
        weighted = small[:, None] * gradient
        of_largest = gradient[largest][self.row]
        others = self.row_sums(weighted) - weighted + large[:, None] * of_largest
        mean = others / rest[:, None]
        beside_one = certain & ~largest
        mean[beside_one] = of_largest[beside_one]
        return np.asarray(gradient - mean)

    @cached_property
    def labels(self) -> Columns:
        """For each number its `node`, `state`, `parents`, `kind` of row, and name as `number`."""
        namer = _Namer(self.network)
        lines = [
            (id, state, parents, kind, namer.number(id, state, parents, kind))
            for id, block in self.blocks.items()
            for kind, parents in _conditions(self.network, block.node)
            for state in block.node.states
        ]
        names = ("node", "state", "parents", "kind", "number")
        return {name: objects(line[at] for line in lines) for at, name in enumerate(names)}

    @cached_property
    def written(self) -> Mask:
        """The numbers that a file holds: a noisy-OR gate has none for its absent state."""
        marks = np.ones(len(self), bool)
        for block in self.blocks.values():
            if isinstance(block.node.rule, NoisyOr):
                marks[block.indices[:, 1]] = False
        return marks

    @cached_property
    def telling(self) -> Mask:
        """The numbers that a summary shows: one of a row of two, and no gate's absent state."""
        marks = np.ones(len(self), bool)
        for block in self.blocks.values():
            states = block.node.states
            if not isinstance(block.node.rule, Table):
                marks[block.indices[:, -1]] = False
            elif len(states) == 2:
                marks[block.indices[:, 1 - (event_state(states) or 0)]] = False
        return marks

    def nodes_with(self, values: Floats) -> list[Node]:
        """The network's nodes with these numbers. A node whose numbers are the same is kept."""
        nodes = []
        for node in self.network:
            block = self.blocks.get(node.id)
            if block is None or np.array_equal(values[block.span], self.values[block.span]):
                nodes.append(node)
            else:
                nodes.append(node.with_rule(_rule(node.rule, values[block.indices].tolist())))
        return nodes


class _Namer:
    """What people call a number, such as `P(Alarm | Tampering, Fire=absent)`."""

    def __init__(self, network: Graph) -> None:
        uses = Counter(node.name for node in network)
        self._names = {node.id: node.name for node in network}
        for node in network:
            if uses[node.name] > 1:
                self._names[node.id] = f"{node.name} [{node.id}]"

    def event(self, id: str, state: str) -> str:
        if state == STATES[0]:
            return self._names[id]
        return f"{self._names[id]}={state}"

    def number(self, id: str, state: str, parents: dict[str, str], kind: str) -> str:
        event = self.event(id, state)
        condition = ", ".join([self.event(*parent) for parent in parents.items()])
        if kind == "leak":
            return f"leak of '{event}'"
        if kind == "link":
            return f"link from '{condition}' to '{event}'"
        if condition:
            return f"P({event} | {condition})"
        return f"P({event})"


def _rows(node: Node) -> Floats | None:
    rule = node.rule
    if len(node.states) == 1:
        return None
    if isinstance(rule, NoisyOr):
        chances = np.array([*rule.links.values(), rule.leak])
        return np.column_stack([chances, 1 - chances])
    if isinstance(rule, NoisyMax):
        no_leak = np.eye(len(node.states))[-1].tolist()
        return scaled([*rule.links.values(), rule.leak or no_leak])
    if isinstance(rule, Table) and not rule.outcomes:
        return scaled(rule.rows)
    return None


def _conditions(network: Graph, node: Node) -> Iterator[tuple[str, dict[str, str]]]:
    if isinstance(node.rule, NoisyOr | NoisyMax):
        for text in node.rule.links:
            parent, state = resolve_input(network, node, text)
            yield "link", {parent: network[parent].states[state]}
        yield "leak", {}
    else:
        for states in parent_states(network, node):
            yield "table", dict(zip(node.parents, states, strict=True))


def _rule(old: Rule, rows: list[list[float]]) -> Rule:
    if isinstance(old, NoisyOr):
        *links, leak = [row[0] for row in rows]
        return NoisyOr(dict(zip(old.links, links, strict=True)), leak)
    if isinstance(old, NoisyMax):
        leak_row = rows[-1]
        if not old.leak and not any(leak_row[:-1]):
            leak_row = []
        return NoisyMax(dict(zip(old.links, rows[:-1], strict=True)), leak_row)
    return Table(rows, old.parents)
