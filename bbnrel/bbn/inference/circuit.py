"""A junction tree as a fixed list of products and sums, run for many cases at once.

The way up gives each case's probability. The way back is reverse-mode differentiation, and gives
its derivative by every number of the network and every posterior. Nothing is divided by a
probability, so numbers that are 0 have their derivatives too. The cases are the last axis.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbnrel.bbn.gates import Combination, Floats
from bbnrel.bbn.graph import resolve_input
from bbnrel.bbn.inference.engine import ancestry, too_dense
from bbnrel.bbn.inference.factors import Factor, Factors
from bbnrel.bbn.inference.junction import Clique, Relation, compile_tree
from bbnrel.bbn.inference.propagation import relation_logs
from bbnrel.bbn.node import Node
from bbnrel.bbn.parameters import Block, Parameters
from bbnrel.bbn.rules import NoisyMax, NoisyOr
from bbnrel.results.columns import Indices

Shape = tuple[int, ...]
# For some nodes, the weight of each state (a row) in each case (a column).
Weights = Mapping[str, Floats]

# A product is scaled after so many factors, long before it can underflow.
_MOST_OPERANDS = 8
_BATCH_CELLS = 2**23
_MOST_CASES_AT_ONCE = 2048
# Where a table takes a constant, its index points past the network's numbers.
_ZERO, _ONE = -2, -1


class _Numbered(Factors):
    """Factors whose cells are the network's numbers. `indices` says which, by slot."""

    def __init__(self, parameters: Parameters, nodes: Sequence[Node]) -> None:
        self._blocks = parameters.blocks
        self.indices: dict[int, Indices] = {}
        super().__init__(parameters.network, nodes, {})

    def _is_private(self, node: Node) -> bool:
        return False

    def _add_node(self, node: Node) -> None:
        block = self._blocks.get(node.id)
        if block is None:
            super()._add_node(node)
        elif isinstance(node.rule, NoisyOr | NoisyMax):
            self._add_noisy(block, list(node.rule.links))
        else:
            self._add_numbers([*node.parents, node.id], block.indices)

    def _add_numbers(self, ids: Sequence[str], indices: Indices, hub: int | None = None) -> None:
        scope = [self._variable(id) for id in ids if id not in self.fixed]
        reach = 0
        if hub is not None:
            scope.append(hub)
            reach = self.sizes[hub] - 1
        self.indices[len(self.tables)] = indices.reshape([self.sizes[v] for v in scope])
        self.tables.append(Factor(tuple(scope), np.zeros(()), hub, reach))

    def _add_noisy(self, block: Block, inputs: Sequence[str]) -> None:
        """Each parent draws a level, and so does the leak. Levels run from the absent state up."""
        node, rows = block.node, block.indices[:, ::-1]
        hub, levels = len(self.sizes), len(node.states)
        self.sizes.append(levels)
        self.hubs[hub] = Combination(False, levels)
        idle = [_ONE] + [_ZERO] * (levels - 1)
        draws = {id: np.tile(idle, (len(self._network[id].states), 1)) for id in node.parents}
        for text, row in zip(inputs, rows, strict=False):
            parent, state = resolve_input(self._network, node, text)
            draws[parent][state] = row
        for parent, draw in draws.items():
            self._add_numbers([parent], draw, hub)
        self._add_numbers([], rows[-1], hub)
        closing = np.log(np.eye(levels)[:, ::-1])
        self.tables.append(Factor((hub, self._variable(node.id)), closing, hub))


class _Operand(NamedTuple):
    """One of: a constant, some of the network's numbers, a node's weights, an earlier step."""

    shape: Shape
    constant: Floats | None = None
    indices: Indices | None = None
    node: str | None = None
    step: int | None = None


class _Step(NamedTuple):
    """Multiplies its operands and sums out the axes `summed`, among which are the `nodes`."""

    operands: list[_Operand]
    summed: Shape
    nodes: list[tuple[str, int]]
    shape: Shape


class Circuit:
    """The steps for cases that may hold findings on `observed`, and ask about `wanted`."""

    def __init__(
        self,
        parameters: Parameters,
        observed: Collection[str],
        wanted: Collection[str],
        memory: float,
    ) -> None:
        network = parameters.network
        self.parameters = parameters
        self.ids = ancestry(network, [*observed, *wanted], ())
        self._observed = set(observed)
        self._factors = _Numbered(parameters, [node for node in network if node.id in self.ids])
        tree = compile_tree(self._factors)
        task = "to weigh many cases or numbers at once"
        if tree.memory > memory:
            raise too_dense(network, tree, memory, task)
        self.steps: list[_Step] = []
        self._cells = 1
        self._step_of: dict[int, int] = {}
        for slot, clique in enumerate(tree.cliques, len(self._factors.tables)):
            self._step_of[slot] = self._add_clique(clique)
        roots = [self._operand(slot, (), ()) for slot in tree.roots]
        # A node with one state has no axis, and a finding on it is a plain factor.
        roots += [_Operand((), node=id) for id in self._factors.fixed if id in self._observed]
        self._add_product([_Operand((), np.ones(1)), *roots], (), [])
        # Every partial product is kept for the way back.
        self.bytes = 16.0 * self._cells
        if self.bytes > memory:
            raise too_dense(network, replace(tree, memory=self.bytes), memory, task)

    def _operand(self, source: int | Relation, axes: Shape, shape: Shape) -> _Operand:
        if isinstance(source, Relation):
            logs = relation_logs(source)
        elif source in self._step_of:
            return _Operand(shape, step=self._step_of[source])
        elif source in self._factors.indices:
            indices = self._factors.indices[source].transpose(axes)
            return _Operand(shape, indices=indices.reshape(*shape, 1))
        else:
            logs = np.asarray(self._factors.tables[source].logs)
        return _Operand(shape, np.exp(logs).transpose(axes).reshape(*shape, 1))

    def _add_clique(self, clique: Clique) -> int:
        operands = [self._operand(*inflow) for inflow in clique.inflows]
        whole = _union(operands)
        findings = []
        for id, axis in clique.nodes:
            if id in self._observed:
                shape = [1] * len(whole)
                shape[axis] = whole[axis]
                findings.append(_Operand(tuple(shape), node=id))
        # What is the same in all cases goes first, and is multiplied once.
        tables = [operand for operand in operands if operand.step is None]
        messages = [operand for operand in operands if operand.step is not None]
        return self._add_product([*tables, *findings, *messages], clique.summed, clique.nodes)

    def _add_product(
        self, operands: list[_Operand], summed: Shape, nodes: list[tuple[str, int]]
    ) -> int:
        taken: list[_Operand] = []
        for operand in operands:
            if len(taken) == _MOST_OPERANDS:
                taken = [_Operand(_union(taken), step=self._add_step(taken, (), []))]
            taken.append(operand)
        return self._add_step(taken, summed, nodes)

    def _add_step(
        self, operands: list[_Operand], summed: Shape, nodes: list[tuple[str, int]]
    ) -> int:
        shape = list(_union(operands))
        self._cells += len(operands) * math.prod(shape)
        for axis in summed:
            shape[axis] = 1
        self.steps.append(_Step(operands, summed, nodes, tuple(shape)))
        return len(self.steps) - 1

    def batches(self, count: int) -> Iterator[slice]:
        """Divide so many cases into runs whose tables stay small."""
        cells = self._cells + len(self.parameters)
        size = max(1, min(_MOST_CASES_AT_ONCE, _BATCH_CELLS // cells))
        for start in range(0, count, size):
            yield slice(start, min(start + size, count))


class Pass:
    """The way up for `count` cases; its methods take the way back.

    A case's probability is exp(`log_scale`) if it is `possible`, and otherwise 0.
    """

    def __init__(self, circuit: Circuit, values: Floats, weights: Weights, count: int) -> None:
        self._circuit = circuit
        self._count = count
        self._tape: list[tuple[list[Floats], list[Floats], Floats]] = []
        # The numbers are the same in all cases, or have a column for each.
        if values.ndim == 1:
            values = values[:, None]
        numbers = np.concatenate([values, np.repeat([[0.0], [1.0]], values.shape[1], axis=1)])
        messages: list[Floats] = []
        self.log_scale = np.zeros(count)
        for step in circuit.steps:
            factors = [_value(operand, numbers, weights, messages) for operand in step.operands]
            products = factors[:1]
            for factor in factors[1:]:
                products.append(products[-1] * factor)
            message = np.add.reduce(products[-1], axis=step.summed)
            message = message.reshape(-1, message.shape[-1])
            scale = np.add.reduce(message, axis=0)
            scale[scale == 0] = 1
            self.log_scale += np.log(scale)
            messages.append(message / scale)
            self._tape.append((factors, products, scale))
        self.possible = np.broadcast_to(messages[-1][0] > 0, count)

    @property
    def log_probability(self) -> Floats:
        return np.where(self.possible, self.log_scale, -np.inf)

    def gradient(self) -> Floats:
        """Each case's derivatives by every number, over exp(`log_scale`): a column to a case."""
        found = np.zeros((len(self._circuit.parameters) + 2, self._count))
        self._back(np.ones(self._count), gradient=found)
        return found[:_ZERO]

    def pooled_gradient(self, counts: Floats) -> Floats:
        """The derivatives of the log-likelihood of the possible cases, each with its count."""
        found = np.zeros((len(self._circuit.parameters) + 2, 1))
        self._back(counts * self.possible, gradient=found)
        return found[:_ZERO, 0]

    def marginals(self, ids: Collection[str]) -> dict[str, Floats]:
        """These nodes' posteriors: a row to a state, and NaN in an impossible case."""
        found = dict.fromkeys(ids, np.ones((1, self._count)))
        self._back(np.ones(self._count), beliefs=found)
        return {
            id: belief / np.where(self.possible, belief.sum(axis=0), np.nan)
            for id, belief in found.items()
        }

    def _back(
        self, seed: Floats, gradient: Floats | None = None, beliefs: dict[str, Floats] | None = None
    ) -> None:
        steps = self._circuit.steps
        pooled = gradient is not None and gradient.shape[1] == 1
        waiting = {len(steps) - 1: seed}
        for number in reversed(range(len(steps))):
            step, (factors, products, scale) = steps[number], self._tape[number]
            outer = waiting.pop(number).reshape(*step.shape, -1) / scale
            for id, axis in step.nodes:
                if beliefs is not None and id in beliefs:
                    others = tuple([other for other in range(len(step.shape)) if other != axis])
                    beliefs[id] = np.add.reduce(outer * products[-1], axis=others)
            for place in reversed(range(len(factors))):
                operand, factor = step.operands[place], factors[place]
                has_numbers = operand.indices is not None and gradient is not None
                if has_numbers or operand.step is not None:
                    inner = outer
                    if place:
                        inner = outer * products[place - 1]
                    inner = _filled(_summed_to(inner, factor.shape, pooled), operand.shape)
                    if operand.step is not None:
                        waiting[operand.step] = inner
                    elif gradient is not None and operand.indices is not None:
                        gradient[operand.indices[..., 0]] = inner
                if place:
                    outer = _summed_to(outer * factor, products[place - 1].shape, pooled)


def _union(operands: Sequence[_Operand]) -> Shape:
    return tuple(map(max, zip(*(operand.shape for operand in operands), strict=True)))


def _value(operand: _Operand, numbers: Floats, weights: Weights, messages: list[Floats]) -> Floats:
    if operand.step is not None:
        return messages[operand.step].reshape(*operand.shape, -1)
    if operand.indices is not None:
        return numbers[operand.indices[..., 0]]
    if operand.node is not None:
        return weights[operand.node].reshape(*operand.shape, -1)
    assert operand.constant is not None
    return operand.constant


def _summed_to(table: Floats, shape: Shape, pooled: bool) -> Floats:
    """Sum over the axes that `shape` lacks, and over the cases only if they are `pooled`."""
    if not pooled:
        shape = shape[:-1]
    axes = tuple([axis for axis, size in enumerate(shape) if size < table.shape[axis]])
    if not axes:
        return table
    return np.asarray(np.add.reduce(table, axis=axes, keepdims=True))


def _filled(table: Floats, shape: Shape) -> Floats:
    if table.shape[:-1] == shape:
        return table
    return np.broadcast_to(table, (*shape, table.shape[-1]))
