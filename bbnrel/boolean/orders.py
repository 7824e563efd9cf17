"""Ways to order a module's leaves. The size of its diagram depends on little else.

None of them is best on all trees, and each is a hundred times worse than another on some.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from bbnrel.boolean.formula import Term
from bbnrel.boolean.modules import Subformula

# Past this many leaves times inputs, a set of leaves for each gate takes too long to keep.
_MAX_SET_WORK = 2 * 10**7
_SETTLING_ROUNDS = 20


class Shape:
    """A module's gates without their kinds and signs, inputs first."""

    def __init__(self, part: Subformula) -> None:
        self.root = part.root
        self.inputs = {term: list(map(abs, gate.inputs)) for term, gate in part.gates.items()}
        self.uses = Counter(below for inputs in self.inputs.values() for below in inputs)
        self.leaves = [term for term in self.uses if term not in self.inputs]

    def weights(self) -> dict[Term, float]:
        """The leaves under each term, counted once for each way down to them."""
        weights = dict.fromkeys(self.leaves, 1.0)
        for term, inputs in self.inputs.items():
            weights[term] = sum(map(weights.__getitem__, inputs))
        return weights

    def depth_first(self, key: Callable[[Term], tuple[float, ...]]) -> list[Term]:
        seen, order, waiting = set(), [], [self.root]
        while waiting:
            term = waiting.pop()
            if term not in seen:
                seen.add(term)
                if term in self.inputs:
                    waiting += sorted(self.inputs[term], key=key)[::-1]
                else:
                    order.append(term)
        return order


class Method(NamedTuple):
    """An order, and about how many nodes could be built in the time that it takes to find."""

    order: Callable[[Shape], list[Term]]
    cost: int


def methods(shape: Shape) -> list[Method]:
    edges = shape.uses.total()
    work = edges * len(shape.leaves)
    plain = [
        Method(_largest_first, 50 * edges),
        Method(_leaves_and_most_used_first, 50 * edges),
        Method(_settled, 100 * edges),
    ]
    if work > _MAX_SET_WORK:
        return [Method(_smallest_first, 0), *plain]
    return [Method(_fewest_new_first, 0), Method(_by_flow, 20 * edges + work // 20), *plain]


def _smallest_first(shape: Shape) -> list[Term]:
    weights = shape.weights()
    return shape.depth_first(lambda term: (weights[term],))


def _largest_first(shape: Shape) -> list[Term]:
    weights = shape.weights()
    return shape.depth_first(lambda term: (-weights[term],))


def _leaves_and_most_used_first(shape: Shape) -> list[Term]:
    weights = shape.weights()
    return shape.depth_first(lambda term: (term in shape.inputs, -shape.uses[term], -weights[term]))


def _fewest_new_first(shape: Shape) -> list[Term]:
    """Depth first, always into the input that brings the fewest leaves not yet placed."""
    under = {leaf: 1 << index for index, leaf in enumerate(shape.leaves)}
    for term, inputs in shape.inputs.items():
        under[term] = 0
        for below in inputs:
            under[term] |= under[below]
    order, unplaced, path = [], under[shape.root], [shape.root]
    while path:
        choices = [
            ((under[below] & unplaced).bit_count(), -shape.uses[below], position, below)
            for position, below in enumerate(shape.inputs[path[-1]])
            if under[below] & unplaced
        ]
        if not choices:
            path.pop()
        elif (best := min(choices)[-1]) in shape.inputs:
            path.append(best)
        else:
            order.append(best)
            unplaced ^= under[best]
    return order


def _by_flow(shape: Shape) -> list[Term]:
    """Pour a unit in at the top, place the leaf that gets most, remove it, and pour again.

    This is the dynamic weight assignment of Minato, Ishiura and Yajima (1990).
    """
    inputs = {term: list(below) for term, below in reversed(shape.inputs.items())}
    users: dict[Term, list[Term]] = {term: [] for term in (shape.root, *shape.uses)}
    for term, parts in inputs.items():
        for below in parts:
            users[below].append(term)
    order, unplaced = [], list(shape.leaves)
    while unplaced:
        flow = dict.fromkeys(users, 0.0)
        flow[shape.root] = 1.0
        for term, parts in inputs.items():
            share = flow[term] / len(parts)
            for below in parts:
                flow[below] += share
        order.append(max(unplaced, key=flow.__getitem__))
        unplaced.remove(order[-1])
        spent = [order[-1]]
        for below in spent:
            for term in users.pop(below):
                inputs[term].remove(below)
                if not inputs[term]:
                    del inputs[term]
                    spent.append(term)
    return order


def _settled(shape: Shape) -> list[Term]:
    """Move each term to the centre of its gates, again and again (FORCE; Aloul et al. 2003)."""
    place: dict[Term, float] = {leaf: at for at, leaf in enumerate(_largest_first(shape))}
    for term, inputs in shape.inputs.items():
        place[term] = sum(map(place.__getitem__, inputs)) / len(inputs)
    gates = [[term, *inputs] for term, inputs in shape.inputs.items()]
    degree = Counter(term for gate in gates for term in gate)
    for _ in range(_SETTLING_ROUNDS):
        pull = dict.fromkeys(place, 0.0)
        for gate in gates:
            centre = sum(map(place.__getitem__, gate)) / len(gate)
            for term in gate:
                pull[term] += centre / degree[term]
        place = {term: at for at, term in enumerate(sorted(pull, key=pull.__getitem__))}
    return sorted(shape.leaves, key=place.__getitem__)
