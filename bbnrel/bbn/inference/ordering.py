"""The order in which variables are summed out, which decides the size of a junction tree."""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

Graph = dict[int, set[int]]
_Score = Callable[[Graph, int], float]

# No machine holds a table of 2^40 numbers, so an order that needs one is given up.
_WIDEST = 40
# About as many table cells are worked through while one variable is being ordered.
_CELLS_PER_VARIABLE = 20_000
_HOPELESS_CELLS = 2**35
_MOST_TRIES = 10


class Order(NamedTuple):
    """Variables in order, and the cells of all their cliques.

    A hopeless order is not `complete`: `cells` then counts as far as it was followed.
    """

    cells: float
    complete: bool
    variables: list[int]


def elimination_order(scopes: Iterable[Sequence[int]], sizes: Sequence[int]) -> Order:
    """Find a cheap order by greedy heuristics, trying more of them the dearer the best one is."""
    graph: Graph = {}
    for scope in scopes:
        for variable in scope:
            graph.setdefault(variable, set()).update(scope)
    for variable, neighbours in graph.items():
        neighbours.discard(variable)
    orders = _orders(graph, sizes)
    best = next(orders)
    for tried in range(1, _MOST_TRIES):
        cheap = best.cells <= _CELLS_PER_VARIABLE * len(graph) * tried
        # Only the second order is of another kind; the later ones gain a factor of ten at best.
        if cheap or (best.cells > _HOPELESS_CELLS and tried > 1):
            break
        best = min(best, next(orders), key=lambda order: (not order.complete, order.cells))
    return best


def _orders(graph: Graph, sizes: Sequence[int]) -> Iterator[Order]:
    def weight(graph: Graph, variable: int) -> float:
        return sizes[variable] * math.prod([float(sizes[other]) for other in graph[variable]])

    def fill(graph: Graph, variable: int) -> float:
        around = graph[variable]
        return sum([len(around - graph[other]) for other in around]) - len(around)

    def weighted_fill(graph: Graph, variable: int) -> float:
        around = graph[variable]
        return sum(sizes[a] * sizes[b] for a in around for b in around - graph[a] if a < b)

    yield _greedy(graph, sizes, fill, weight)
    sweep = _sweep(graph)
    yield _greedy(graph, sizes, lambda _, variable: sweep[variable], lambda *_: 0)
    yield _greedy(graph, sizes, weighted_fill, weight)
    yield _greedy(graph, sizes, weight, fill)
    draw = random.Random(0).uniform
    while True:
        yield _greedy(graph, sizes, lambda *at: weighted_fill(*at) * draw(1, 1.6), weight)


def _sweep(graph: Graph) -> dict[int, int]:
    """Number the variables from one end to the other, which suits grids and time slices."""
    import networkx

    ordered = networkx.utils.reverse_cuthill_mckee_ordering(networkx.Graph(graph))
    return {variable: place for place, variable in enumerate(ordered)}


def _greedy(start: Graph, sizes: Sequence[int], score: _Score, tie: _Score) -> Order:
    graph = {variable: set(neighbours) for variable, neighbours in start.items()}

    def rank(variable: int) -> tuple[float, float, int]:
        degree = len(graph[variable])
        # Scoring a gate's hub anew for each of its thousand parents would take quadratic time.
        if degree >= _WIDEST:
            return math.inf, degree, variable
        if degree <= 1:
            return -1, 0, variable
        return score(graph, variable), tie(graph, variable), variable

    ranks = {variable: rank(variable) for variable in graph}
    heap = sorted(ranks.values())
    order: list[int] = []
    cells = 0.0
    while graph:
        entry = heapq.heappop(heap)
        variable = entry[2]
        if variable not in graph or ranks[variable] != entry:
            continue
        around = graph.pop(variable)
        clique = sizes[variable] * math.prod([sizes[other] for other in around])
        cells += min(clique, 10**300)
        if clique > 2**_WIDEST:
            return Order(cells, False, order)
        order.append(variable)
        changed = set(around)
        for one in around:
            graph[one].discard(variable)
            for other in around - graph[one] - {one}:
                if min(len(graph[one]), len(graph[other])) < _WIDEST:
                    changed |= graph[one] & graph[other]
                graph[one].add(other)
                graph[other].add(one)
        for other in changed:
            ranks[other] = rank(other)
            heapq.heappush(heap, ranks[other])
    return Order(cells, True, order)
