"""Every kind of gate in one form, from which its table and its decompositions are made.

Each parent draws a level, where 0 means no effect. The levels are combined, by their maximum in
a noisy gate and by a capped sum in a logical one, and the result decides the gate's state.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.bbn.graph import Graph, resolve_input, row_count
from bbnrel.bbn.node import MAX_TABLE_CELLS, Node, count_text, fault
from bbnrel.bbn.rules import NoisyMax, NoisyOr, Table, inputs_of, needed_parents

Floats = NDArray[np.float64]


class Combination(NamedTuple):
    """How levels combine: by sum if `adds`, else by maximum, and never past `levels - 1`."""

    adds: bool
    levels: int

    def outcomes(self, first: int, second: int) -> NDArray[np.intp]:
        """The level that each pair of levels gives, for so many of each."""
        operation: np.ufunc = np.maximum
        if self.adds:
            operation = np.add
        return np.minimum(operation.outer(np.arange(first), np.arange(second)), self.levels - 1)

    def convolve(self, first: Floats, second: Floats, *, logs: bool = False) -> Floats:
        """The combined level of two independent ones, along the last axis."""
        times: np.ufunc = np.multiply
        plus: np.ufunc = np.add
        if logs:
            times, plus = np.add, np.logaddexp
        order, starts = _runs(self, first.shape[-1], second.shape[-1])
        pairs = times(first[..., :, None], second[..., None, :])
        flat = pairs.reshape(*pairs.shape[:-2], -1)
        return np.asarray(plus.reduceat(flat[..., order], starts, axis=-1))

    def jointly(self, draws: Sequence[Floats], *, logs: bool = False) -> Floats:
        """The combined level for each combination of the parents' states, the first slowest."""
        total = np.ones((1, 1))
        if logs:
            total = np.log(total)
        for draw in draws:
            pairs = self.convolve(total[:, None], draw[None], logs=logs)
            total = pairs.reshape(-1, pairs.shape[-1])
        return total


@lru_cache(maxsize=64)
def _runs(how: Combination, first: int, second: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    outcomes = how.outcomes(first, second).ravel()
    order = np.argsort(outcomes, kind="stable")
    return order, np.searchsorted(outcomes[order], np.arange(outcomes.max() + 1))


class Levels(NamedTuple):
    """A gate. `draws` has a row for each state of each parent; a parent's begin at `starts`.

    `closing` has a row for each combined level, with the chances of the gate's own states.
    """

    how: Combination
    draws: Floats
    starts: list[int]
    closing: Floats

    def draw(self, parent: int) -> Floats:
        return self.draws[self.starts[parent] : self.starts[parent + 1]]

    def close(self, combined: Floats) -> Floats:
        return combined @ self.closing[: combined.shape[-1]]


def levels_of(network: Graph, node: Node) -> Levels:
    """Put a gate in the common form."""
    rule = node.rule
    assert not isinstance(rule, Table)
    starts = [0, *accumulate([len(network[parent].states) for parent in rule.parents])]
    first_row = dict(zip(rule.parents, starts, strict=False))
    inputs = (resolve_input(network, node, text) for text in inputs_of(rule))
    acting = [first_row[parent] + state for parent, state in inputs]
    if isinstance(rule, NoisyOr | NoisyMax):
        how = Combination(False, len(node.states))
        links, leak = _noisy_rows(rule, how.levels)
        draws = np.zeros((starts[-1], how.levels))
        draws[:, 0] = 1
        draws[acting] = links
        return Levels(how, draws, starts, how.convolve(np.eye(how.levels), leak)[:, ::-1])
    count = len(rule.parents)
    needed = needed_parents(rule)
    counted = np.zeros(starts[-1])
    counted[acting] = 1
    # Counting the parents that do not act takes fewer levels when most of them must.
    reverse = 2 * needed > count + 1
    if reverse:
        counted, needed = 1 - counted, count - needed + 1
    present = np.arange(needed + 1) == needed
    if reverse:
        present = ~present
    closing = np.column_stack([present, ~present]).astype(float)
    draws = np.column_stack([1 - counted, counted])
    return Levels(Combination(True, needed + 1), draws, starts, closing)


def _noisy_rows(rule: NoisyOr | NoisyMax, levels: int) -> tuple[Floats, Floats]:
    if isinstance(rule, NoisyOr):
        chances = np.array([*rule.links.values(), rule.leak])
        rows = np.column_stack([1 - chances, chances])
    else:
        rows = scaled([*rule.links.values(), rule.leak or np.eye(levels)[-1].tolist()])[:, ::-1]
    return rows[:-1], rows[-1]


def scaled(rows: Sequence[Sequence[float]]) -> Floats:
    """Rows of probabilities, freed of what rounding did to their sums."""
    values = np.maximum(np.array(rows, dtype=float), 0)
    return np.asarray(values / values.sum(axis=1, keepdims=True))


def table_of(network: Graph, node: Node) -> Floats:
    """A node's conditional probability table, with the first parent changing slowest."""
    if isinstance(node.rule, Table):
        return scaled(node.rule.rows)
    rows = row_count(network, node)
    if rows * len(node.states) > MAX_TABLE_CELLS:
        problem = f"has {len(node.parents):,} parents, so its table has {count_text(rows)} rows"
        raise fault(node, problem, "Look at its links, or query it with its parents given")
    gate = levels_of(network, node)
    return gate.close(gate.how.jointly([gate.draw(i) for i in range(len(node.parents))]))
