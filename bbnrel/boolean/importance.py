"""What each variable does to the function, for all variables in one pass."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bbnrel.boolean.diagram import Diagram, Module, node_probabilities


class Influence(NamedTuple):
    """The function's chances with one variable fixed, none of them found by subtraction.

    `birnbaum` is `true_if_true - true_if_false`, summed node by node to keep its digits.
    """

    birnbaum: float
    true_if_true: float
    true_if_false: float
    false_if_true: float
    false_if_false: float


def influences(diagram: Diagram, true: Sequence[float], false: Sequence[float]) -> list[Influence]:
    """Each variable's influence, from the chances that each is true and that it is false."""
    true, false = list(true), list(false)
    local = []
    for module in diagram.modules:
        ends = node_probabilities(module, true, false)
        local.append(list(_within(module, true, false, *ends)))
        true.append(ends[0][module.root])
        false.append(ends[1][module.root])
    found = [Influence(0.0, true[-1], true[-1], false[-1], false[-1])] * len(true)
    found[-1] = Influence(1.0, 1.0, 0.0, 0.0, 1.0)
    for index in reversed(range(len(local))):
        outer = found[diagram.variables + index]
        for variable, inner in local[index]:
            found[variable] = _through(outer, inner)
    return found[: diagram.variables]


def _through(outer: Influence, inner: Influence) -> Influence:
    """A variable's influence on the function, from that on its module and the module's own."""
    return Influence(
        outer.birnbaum * inner.birnbaum,
        outer.true_if_true * inner.true_if_true + outer.true_if_false * inner.false_if_true,
        outer.true_if_true * inner.true_if_false + outer.true_if_false * inner.false_if_false,
        outer.false_if_true * inner.true_if_true + outer.false_if_false * inner.false_if_true,
        outer.false_if_true * inner.true_if_false + outer.false_if_false * inner.false_if_false,
    )


def _within(
    module: Module,
    true: Sequence[float],
    false: Sequence[float],
    ends_true: Sequence[float],
    ends_false: Sequence[float],
) -> Iterator[tuple[int, Influence]]:
    depth = [len(module.layers)] * module.size
    for level, layer in enumerate(module.layers):
        for node in layer.nodes:
            depth[node] = level
    reach = [0.0] * module.size
    reach[module.root] = 1.0
    # The paths that are under way, by the level of their next node. Those that skip a variable
    # count whatever its state.
    passing_true, passing_false = _Sums(len(module.layers)), _Sums(len(module.layers))
    passing_true.add(depth[module.root], ends_true[module.root])
    passing_false.add(depth[module.root], ends_false[module.root])
    for level, (variable, nodes, lows, highs) in enumerate(module.layers):
        p, q = true[variable], false[variable]
        true_if_true = true_if_false = passing_true.beyond(level)
        false_if_true = false_if_false = passing_false.beyond(level)
        birnbaum = 0.0
        to_true: defaultdict[int, float] = defaultdict(float)
        to_false: defaultdict[int, float] = defaultdict(float)
        for node, low, high in zip(nodes, lows, highs, strict=True):
            here = reach[node]
            reach[high] += here * p
            reach[low] += here * q
            high_true, high_false = here * ends_true[high], here * ends_false[high]
            low_true, low_false = here * ends_true[low], here * ends_false[low]
            true_if_true += high_true
            true_if_false += low_true
            false_if_true += high_false
            false_if_false += low_false
            if low_true < low_false:
                birnbaum += high_true - low_true
            else:
                birnbaum += low_false - high_false
            to_true[depth[high]] += p * high_true
            to_true[depth[low]] += q * low_true
            to_false[depth[high]] += p * high_false
            to_false[depth[low]] += q * low_false
        for target, chance in to_true.items():
            passing_true.add(target, chance)
            passing_false.add(target, to_false[target])
        yield (
            variable,
            Influence(birnbaum, true_if_true, true_if_false, false_if_true, false_if_false),
        )


class _Sums:
    """Amounts by level, with the sum beyond any level (a Fenwick tree, which only ever adds)."""

    def __init__(self, last: int) -> None:
        self.cells = [0.0] * (last + 1)

    def add(self, level: int, amount: float) -> None:
        while level:
            self.cells[level] += amount
            level &= level - 1

    def beyond(self, level: int) -> float:
        total, index = 0.0, level + 1
        while index < len(self.cells):
            total += self.cells[index]
            index += index & -index
        return total
