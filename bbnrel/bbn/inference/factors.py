"""A network as small tables of log probabilities, whose sum is the log of its joint distribution.

A wide gate becomes a star: a table from each parent to the gate's hub, and one from the hub to
the gate. The junction tree decides later in which order the parents' levels are combined.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.bbn.gates import Combination, Floats, Levels, levels_of, scaled, table_of
from bbnrel.bbn.graph import Graph, row_count
from bbnrel.bbn.inference.fan import Fan
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import Table

# Up to this size a gate's own table is cheaper than its parts.
_NARROW_CELLS = 32
_NARROW_PARENTS = 4


class Factor(NamedTuple):
    """A table over variables. One that feeds a `hub` can raise its level by `reach`.

    The hub's own table to the gate has no reach.
    """

    scope: tuple[int, ...]
    logs: Floats | Fan
    hub: int | None = None
    reach: int = 0


class Factors:
    """The tables of some nodes, which must include all their parents.

    `fixed` nodes are in a known state and get no variable; `cut` ones, of these, were set from
    outside and get no table either.
    """

    def __init__(
        self,
        network: Graph,
        nodes: Sequence[Node],
        fixed: Mapping[str, int],
        cut: Collection[str] = (),
        *,
        maximising: bool = False,
    ) -> None:
        self._network = network
        self._maximising = maximising
        self.fixed = {node.id: 0 for node in nodes if len(node.states) == 1} | dict(fixed)
        self.tables: list[Factor] = []
        self.sizes: list[int] = []
        self.variables: dict[str, int] = {}
        self.hubs: dict[int, Combination] = {}
        # The table whose last axis is the node, and for a cause in a fan its row there.
        self.homes: dict[str, tuple[int, int]] = {}
        nodes = [node for node in nodes if node.id not in cut]
        self._children = Counter(parent for node in nodes for parent in node.parents)
        with np.errstate(divide="ignore"):
            # Children go first, as a gate may take its causes into a fan.
            for node in reversed(nodes):
                if node.id not in self.homes:
                    self._add_node(node)

    def _variable(self, id: str) -> int:
        if id not in self.variables:
            self.variables[id] = len(self.sizes)
            self.sizes.append(len(self._network[id].states))
        return self.variables[id]

    def _sliced(self, ids: Sequence[str], logs: Floats) -> tuple[tuple[int, ...], Floats]:
        """Leave out the axes of fixed nodes; `ids` name the first axes."""
        if not self.fixed:
            return tuple(map(self._variable, ids)), logs
        index = tuple([self.fixed.get(id, slice(None)) for id in ids])
        return tuple([self._variable(id) for id in ids if id not in self.fixed]), logs[index]

    def _add_node(self, node: Node) -> None:
        if isinstance(node.rule, Table):
            # NumPy allows 64 axes, and parents with one state can exceed that in a small table.
            ids = [id for id in node.parents if len(self._network[id].states) > 1] + [node.id]
            shape = [len(self._network[id].states) for id in ids]
            logs = np.log(table_of(self._network, node)).reshape(shape)
            self.tables.append(Factor(*self._sliced(ids, logs)))
        else:
            gate = levels_of(self._network, node)
            logged = gate._replace(draws=np.log(gate.draws), closing=np.log(gate.closing))
            if is_silent(gate, self.fixed.get(node.id)):
                self._add_silent(node, logged)
            elif self._is_narrow(node) or (self._maximising and not gate.how.adds):
                self._add_whole(node, logged)
            else:
                self._add_star(node, logged)
        self.homes[node.id] = len(self.tables) - 1, 0

    def _is_narrow(self, node: Node) -> bool:
        count = len(node.parents)
        if count == 0:
            return True
        if count > _NARROW_PARENTS:
            return False
        return row_count(self._network, node) * len(node.states) <= _NARROW_CELLS

    def _add_silent(self, node: Node, gate: Levels) -> None:
        for number, parent in enumerate(node.parents):
            self.tables.append(Factor(*self._sliced([parent], gate.draw(number)[:, 0])))
        self.tables.append(Factor(*self._sliced([node.id], gate.closing[0])))

    def _add_whole(self, node: Node, gate: Levels) -> None:
        parts = [self._sliced([id], gate.draw(i)) for i, id in enumerate(node.parents)]
        parts.sort(key=lambda part: len(part[0]))
        combined = gate.how.jointly([np.atleast_2d(draw) for _, draw in parts], logs=True)
        own, closing = self._sliced([node.id], gate.closing[: combined.shape[1]].T)
        logs = np.logaddexp.reduce(combined[:, None] + np.atleast_2d(closing), axis=2)
        scope = (*(variable for variables, _ in parts for variable in variables), *own)
        self.tables.append(Factor(scope, logs.reshape([self.sizes[v] for v in scope])))

    def _add_star(self, node: Node, gate: Levels) -> None:
        hub, reach = len(self.sizes), gate.draws.shape[1] - 1
        self.sizes.append(gate.how.levels)
        self.hubs[hub] = gate.how
        private: dict[int, dict[int, Node]] = {}
        for number, id in enumerate(node.parents):
            parent = self._network[id]
            if self._is_private(parent):
                private.setdefault(len(parent.states), {})[gate.starts[number]] = parent
            else:
                scope, logs = self._sliced([id], gate.draw(number))
                self.tables.append(Factor((*scope, hub), logs, hub, reach))
        for states, causes in private.items():
            ids = [cause.id for cause in causes.values()]
            priors = scaled([c.rule.rows[0] for c in causes.values() if isinstance(c.rule, Table)])
            rows = np.add.outer(list(causes), np.arange(states))
            fan = Fan(ids, gate.how, np.log(priors), gate.draws[rows])
            self.homes |= {id: (len(self.tables), row) for row, id in enumerate(ids)}
            self.tables.append(Factor((hub,), fan, hub, fan.reach))
        scope, logs = self._sliced([node.id], gate.closing.T)
        self.tables.append(Factor((hub, *scope), logs.T, hub))

    def _is_private(self, node: Node) -> bool:
        root = isinstance(node.rule, Table) and not node.rule.parents
        lone = self._children[node.id] == 1 and node.id not in self.fixed
        return root and lone and not self._maximising

    def under(self, given: Mapping[str, int], do: Mapping[str, int]) -> list[Floats | Fan]:
        """The tables with these states observed and set, which leaves their shapes alone."""
        tables = [factor.logs for factor in self.tables]
        for id, state in (*given.items(), *do.items()):
            if id in self.fixed or id not in self.homes:
                continue
            slot, row = self.homes[id]
            table = tables[slot]
            if isinstance(table, Fan):
                if table is self.tables[slot].logs:
                    table = tables[slot] = table._replace(priors=table.priors.copy())
                logs = table.priors[row]
            else:
                logs = tables[slot] = table.copy()
            logs[..., :state] = logs[..., state + 1 :] = -math.inf
            if id in do:
                logs[..., state] = 0
        return tables


def is_silent(gate: Levels, state: int | None) -> bool:
    """Tell whether this state means that no parent acted, which leaves the parents independent."""
    return state is not None and not gate.closing[1:, state].any()
