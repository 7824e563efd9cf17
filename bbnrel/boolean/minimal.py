"""Minimal cut sets and minimal paths, held as a zero-suppressed diagram (Rauzy 1993)."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, islice
from typing import NamedTuple, TypeAlias

from bbnrel._progress import progress
from bbnrel.boolean.diagram import Diagram, Layer, Module
from bbnrel.boolean.nodes import MAX_NODES, Function, tabulate, under_growing_cap
from bbnrel.errors import InputError

# The members of all the sets in one list.
MAX_MEMBERS = 50_000_000

# The cost of an impossible event: more than that of any product of doubles that is not zero.
_IMPOSSIBLE = 1e6
# Of sets that are equally likely, the shorter goes first.
_PER_MEMBER = 1e-10

# Linked lists, so that the candidates share what they have in common.
_Chosen: TypeAlias = "tuple[int, _Chosen] | None"
_Pending: TypeAlias = "tuple[int, int, _Pending] | None"


class MinimalSets(NamedTuple):
    """A family of sets of variables. Each path to node 1 is one set: that of its high edges."""

    family: Diagram

    def total(self) -> int:
        """The number of sets, found without listing them."""
        counts = [1] * self.family.variables
        for module in self.family.modules:
            below = [0, 1] + [0] * (module.size - 2)
            for variable, nodes, lows, highs in reversed(module.layers):
                for node, low, high in zip(nodes, lows, highs, strict=True):
                    below[node] = below[low] + counts[variable] * below[high]
            counts.append(below[module.root])
        return counts[-1]

    def singles(self) -> list[int]:
        """The variables that are a set on their own."""
        alone = [[variable] for variable in range(self.family.variables)]
        for module in self.family.modules:
            table, found, node = _by_node(module), [], module.root
            while node > 1:
                variable, node, high = table[node]
                if high == 1:
                    found += alone[variable]
            alone.append(found)
        return sorted(alone[-1])

    def likeliest(self, limit: int, chances: Sequence[float]) -> list[tuple[int, ...]]:
        """The `limit` sets with the greatest product of their members' chances, greatest first."""
        limit = min(limit, self.total())
        found: list[tuple[int, ...]] = []
        with progress("Listing the minimal sets", limit) as advance:
            for members in islice(self._ranked(chances, limit), limit):
                if not found and limit * len(members) > MAX_MEMBERS:
                    raise _too_long(limit, len(members))
                found.append(members)
                advance(1)
        return found

    def _ranked(self, chances: Sequence[float], wanted: int) -> Iterator[tuple[int, ...]]:
        """Follow the best way to a set, and keep each turn not taken as a candidate."""
        variables, modules = self.family
        costs = [_PER_MEMBER + (-math.log(p) if p > 0 else _IMPOSSIBLE) for p in chances]
        best = []
        for module in modules:
            best.append(_least_costs(module, costs))
            costs.append(best[-1][module.root])
        tables = [_by_node(module) for module in modules]
        age = count()
        heap: list[tuple[float, int, _Chosen, _Pending]] = []
        if modules[-1].root:
            heap.append((0.0, next(age), None, (len(modules) - 1, modules[-1].root, None)))

        def take(variable: int, chosen: _Chosen, pending: _Pending) -> tuple[_Chosen, _Pending]:
            if variable < variables:
                return (variable, chosen), pending
            return chosen, (variable - variables, modules[variable - variables].root, pending)

        # A candidate that costs this much or more has enough better ones before it.
        cutoff = math.inf
        while heap:
            if len(heap) > 2 * wanted:
                heap.sort()
                del heap[wanted:]
                cutoff = heap[-1][0]
            wanted -= 1
            cost, _, chosen, pending = heapq.heappop(heap)
            while pending:
                index, node, pending = pending
                if node == 1:
                    continue
                variable, low, high = tables[index][node]
                regret = best[index][low] - costs[variable] - best[index][high]
                detour = cost + abs(regret)
                if regret >= 0:
                    if detour < cutoff:
                        heapq.heappush(heap, (detour, next(age), chosen, (index, low, pending)))
                    chosen, pending = take(variable, chosen, (index, high, pending))
                else:
                    if detour < cutoff:
                        with_it = take(variable, chosen, (index, high, pending))
                        heapq.heappush(heap, (detour, next(age), *with_it))
                    pending = index, low, pending
            members = []
            while chosen:
                variable, chosen = chosen
                members.append(variable)
            yield tuple(sorted(members))


def _too_long(sets: int, size: int) -> InputError:
    return InputError(
        f"{sets:,} minimal sets of about {size:,} members each are past the limit of "
        f"{MAX_MEMBERS:,} members in one list",
        mend=f"Ask for at most {MAX_MEMBERS // size:,}; all of them are counted in any case",
    )


def _by_node(module: Module) -> list[tuple[int, int, int]]:
    table = [(0, 0, 0)] * module.size
    for variable, nodes, lows, highs in module.layers:
        for node, low, high in zip(nodes, lows, highs, strict=True):
            table[node] = variable, low, high
    return table


def _least_costs(module: Module, costs: Sequence[float]) -> list[float]:
    least = [math.inf] + [0.0] * (module.size - 1)
    for variable, nodes, lows, highs in reversed(module.layers):
        for node, low, high in zip(nodes, lows, highs, strict=True):
            least[node] = min(least[low], costs[variable] + least[high])
    return least


def minimal_sets(
    diagram: Diagram, *, value: bool = True, monotone: bool = False, max_nodes: int = MAX_NODES
) -> MinimalSets:
    """The minimal sets of variables that give the function `value` by having that value themselves.

    All other variables have the opposite value. For a function that is true on failure, True gives
    the minimal cut sets and False the minimal paths. `monotone` promises that the function has no
    negations, which saves a step.
    """
    # Each variable's value while nothing is in the set. A module is in the set by leaving it.
    resting = [not value] * diagram.variables
    turned, goals = [], []
    for module in diagram.modules:
        layers = tuple(
            Layer(variable, nodes, highs, lows)
            if resting[variable]
            else Layer(variable, nodes, lows, highs)
            for variable, nodes, lows, highs in module.layers
        )
        turned.append(module._replace(layers=layers))
        node = module.root
        for _, nodes, lows, _ in layers:
            if node in nodes:
                node = lows[nodes.index(node)]
        resting.append(bool(node))
        goals.append(1 - node)
    goals[-1] = int(value)
    if not monotone:
        turned = under_growing_cap(partial(_closures, turned, goals), turned, max_nodes)
        goals = [1] * len(goals)
    families = under_growing_cap(partial(_minimal, turned, goals), turned, max_nodes)
    return MinimalSets(Diagram(diagram.variables, tuple(families)))


def _closures(modules: list[Module], goals: list[int], cap: int, levels: int) -> list[Module]:
    """For each module, the least monotone function that is true wherever it ends at its goal."""
    from oxidd.bcdd import BCDDManager

    manager = BCDDManager(cap, cap // 8, 1)
    manager.add_vars(levels)
    ends = manager.false(), manager.true()
    return [
        _remade(module, goal, ends, manager.var, lambda test, low, high: test.ite(high | low, low))
        for module, goal in zip(modules, goals, strict=True)
    ]


def _minimal(modules: list[Module], goals: list[int], cap: int, levels: int) -> list[Module]:
    """In a monotone function, a set needs a variable only if it is no solution without it."""
    from oxidd.zbdd import ZBDDManager

    manager = ZBDDManager(cap, cap // 8, 1)
    manager.add_vars(levels)
    ends, single = (manager.empty(), manager.base()), manager.singleton
    return [
        _remade(module, goal, ends, single, lambda test, low, high: test.make_node(high - low, low))
        for module, goal in zip(modules, goals, strict=True)
    ]


def _remade(
    module: Module,
    goal: int,
    ends: tuple[Function, Function],
    variable: Callable[[int], Function],
    join: Callable[[Function, Function, Function], Function],
) -> Module:
    """Build a module again from the bottom up, with `join` at each node and `goal` as its 1."""
    made = {1 - goal: ends[0], goal: ends[1]}
    for level, (_, nodes, lows, highs) in reversed(list(enumerate(module.layers))):
        test = variable(level)
        for node, low, high in zip(nodes, lows, highs, strict=True):
            made[node] = join(test, made[low], made[high])
    root = made[module.root]
    made.clear()
    return tabulate(root, *ends, [layer.variable for layer in module.layers])
