"""Passing messages through a junction tree.

Messages go up as logarithms, so no amount of evidence underflows and a zero is a true zero.
They come down as posteriors, which are too large to underflow wherever they matter.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce

import numpy as np

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.inference.fan import Fan, update
from bbnrel.bbn.inference.junction import Clique, JunctionTree, Relation

# Below this size one call to NumPy beats the five of the usual shift by the maximum.
_FEW_CELLS = 512


class Propagation:
    """The way up through a tree under some evidence; its methods take the way down.

    `log_total` is the log probability of the evidence or, when `maximising`, of the likeliest
    states together with it.
    """

    def __init__(
        self,
        tree: JunctionTree,
        given: Mapping[str, int],
        do: Mapping[str, int],
        *,
        maximising: bool = False,
    ) -> None:
        self._tree = tree
        self._fans: dict[int, tuple[Fan, list[Floats]]] = {}
        self._slots: list[Floats] = []
        with np.errstate(divide="ignore", under="ignore"):
            for table in tree.factors.under(given, do):
                if isinstance(table, Fan):
                    layers = table.collect()
                    self._fans[len(self._slots)] = table, layers
                    table = layers[-1][0]
                self._slots.append(table)
            total: Callable[[Floats, tuple[int, ...]], Floats] = _log_sum
            if maximising:
                total = np.max
            for clique in tree.cliques:
                self._slots.append(total(reduce(np.add, self._inflows(clique)), clique.summed))
        self.log_total = math.fsum(float(self._slots[slot]) for slot in tree.roots)

    def _inflows(self, clique: Clique) -> list[Floats]:
        return [
            self._table(source).transpose(axes).reshape(shape)
            for source, axes, shape in clique.inflows
        ]

    def _table(self, source: int | Relation) -> Floats:
        if isinstance(source, int):
            return self._slots[source]
        return relation_logs(source)

    def marginals(self) -> dict[str, list[float]]:
        """The posterior of every node that is not fixed."""
        found: dict[str, list[float]] = {}
        beliefs = dict.fromkeys(self._tree.roots, np.ones(()))
        first = len(self._tree.factors.tables)
        with np.errstate(divide="ignore", invalid="ignore", under="ignore"):
            for slot, clique in reversed(list(enumerate(self._tree.cliques, first))):
                change = update(beliefs.pop(slot), self._slots.pop())
                joint = reduce(np.add, self._inflows(clique))
                joint = joint + np.expand_dims(change, clique.summed)
                np.exp(joint, out=joint)
                for id, axis in clique.nodes:
                    chances = _sum(joint, [other != axis for other in range(joint.ndim)])
                    found[id] = (chances / chances.sum()).tolist()
                for source, _, shape in clique.inflows:
                    if isinstance(source, int) and (source >= first or source in self._fans):
                        beliefs[source] = _sum(joint, [size == 1 for size in shape])
            for slot, (fan, layers) in self._fans.items():
                chances = fan.distribute(layers, beliefs[slot])
                found.update(zip(fan.ids, chances.tolist(), strict=True))
        return found

    def likeliest(self) -> dict[str, int]:
        """The states that reach the maximum, of every node that is not fixed."""
        found: dict[str, int] = {}
        chosen: dict[int | Relation, list[int]] = {slot: [] for slot in self._tree.roots}
        first = len(self._tree.factors.tables)
        for slot, clique in reversed(list(enumerate(self._tree.cliques, first))):
            joint = reduce(np.add, self._inflows(clique))
            states = _best_states(joint, clique.summed, chosen.pop(slot))
            found.update((id, states[axis]) for id, axis in clique.nodes)
            for source, _, shape in clique.inflows:
                chosen[source] = [at for at, size in zip(states, shape, strict=True) if size > 1]
        return found


def _best_states(joint: Floats, free_axes: tuple[int, ...], known: list[int]) -> list[int]:
    """The index of the maximum along the free axes, with the others at their `known` states."""
    fixed_axes = [axis for axis in range(joint.ndim) if axis not in free_axes]
    states = dict(zip(fixed_axes, known, strict=True))
    rest = joint[tuple([states.get(axis, slice(None)) for axis in range(joint.ndim)])]
    best = np.unravel_index(rest.argmax(), rest.shape)
    states.update(zip(free_axes, map(int, best), strict=True))
    return [states[axis] for axis in range(joint.ndim)]


def _log_sum(logs: Floats, axes: tuple[int, ...]) -> Floats:
    if not axes:
        return logs
    if logs.size <= _FEW_CELLS:
        return np.asarray(np.logaddexp.reduce(logs, axis=axes))
    peak = logs.max(axis=axes, keepdims=True)
    peak[peak == -np.inf] = 0
    shifted = logs - peak
    return np.asarray(np.log(np.exp(shifted, out=shifted).sum(axis=axes)) + peak.squeeze(axes))


def _sum(table: Floats, dropped: list[bool]) -> Floats:
    axes = tuple([axis for axis, drop in enumerate(dropped) if drop])
    if table.size <= _FEW_CELLS:
        return np.asarray(table.sum(axis=axes))
    # Over many short axes at once NumPy is slow; from the first on, each sum has long runs.
    for done, axis in enumerate(axes):
        table = table.sum(axis=axis - done)
    return table


def relation_logs(relation: Relation) -> Floats:
    if math.prod(relation.sizes) <= _FEW_CELLS:
        return _small_relation_table(relation)
    return _relation_table(relation)


@lru_cache(maxsize=64)
def _small_relation_table(relation: Relation) -> Floats:
    return _relation_table(relation)


def _relation_table(relation: Relation) -> Floats:
    *parts, whole = relation.sizes
    level = np.arange(whole)
    if len(parts) == 2:
        level = relation.how.outcomes(*parts)
    return np.where(level[..., None] == np.arange(whole), 0.0, -np.inf)
