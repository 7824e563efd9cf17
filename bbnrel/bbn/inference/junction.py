"""Compiling tables into a junction tree. No table is computed, so its size is known first.

A wide gate is decomposed along the tree: where two branches that each hold some of its inputs
meet, a hidden variable for their combined level is put in. So parents that several gates share
cost no more than they must, in whatever order the gates list them.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from bbnrel.bbn.gates import Combination
from bbnrel.bbn.inference.factors import Factors
from bbnrel.bbn.inference.fan import Fan
from bbnrel.bbn.inference.ordering import elimination_order

# A variable's label begins with its place in the order, and tables keep their axes sorted by
# label. So no message is transposed, and most sums run over the first axis, which is fastest.
Label = tuple[int, int]


class Relation(NamedTuple):
    """The table that makes the last of its hidden variables the combination of the others."""

    how: Combination
    sizes: tuple[int, ...]


class Inflow(NamedTuple):
    """What a clique takes in: a slot's table or a relation, and how to lay it along the clique."""

    source: int | Relation
    axes: tuple[int, ...]
    shape: tuple[int, ...]


class Clique(NamedTuple):
    """Adds its inflows and sums out the axes `summed`. `nodes` gives the ids among these."""

    inflows: list[Inflow]
    summed: tuple[int, ...]
    nodes: list[tuple[str, int]]


@dataclass(frozen=True)
class JunctionTree:
    """Cliques from the leaves up. The slots hold the factors, and then each clique's message.

    `roots` are the slots that hold a single number, `cells` measures the work of a query, and
    `memory` is its bytes. A tree that is far too large has no cliques.
    """

    factors: Factors
    cliques: list[Clique]
    roots: list[int]
    cells: float
    memory: float


def compile_tree(factors: Factors) -> JunctionTree:
    order = elimination_order((factor.scope for factor in factors.tables), factors.sizes)
    if not order.complete:
        return JunctionTree(factors, [], [], order.cells, 8 * order.cells)
    builder = _Builder(factors, order.variables)
    for variable in order.variables:
        builder.eliminate(variable)
    # The messages are kept for the way down, beside three copies of the clique in hand.
    memory = 8.0 * (builder.message_cells + 3 * builder.largest)
    return JunctionTree(factors, builder.cliques, builder.roots, builder.cells, memory)


class _End(NamedTuple):
    """A branch's hidden variable for a gate, and the `reach` of the inputs within the branch.

    It is the level of those inputs or, if the branch has the `gate` itself, of all the others.
    """

    label: Label
    reach: int
    gate: bool


@dataclass(eq=False, slots=True)
class _Branch:
    source: int | Relation
    scope: Sequence[Label]
    ends: dict[int, _End]


class _Builder:
    def __init__(self, factors: Factors, order: Sequence[int]) -> None:
        self.factors = factors
        self.labels = {variable: (place, 0) for place, variable in enumerate(order)}
        self.sizes = {label: factors.sizes[variable] for variable, label in self.labels.items()}
        self.ids = {self.labels[variable]: id for id, variable in factors.variables.items()}
        self.holders: dict[Label, dict[_Branch, None]] = {label: {} for label in self.sizes}
        self.serial = count(1)
        self.cliques: list[Clique] = []
        self.roots: list[int] = []
        fans = [factor.logs.cells for factor in factors.tables if isinstance(factor.logs, Fan)]
        self.cells = self.message_cells = sum(fans)
        self.largest = max(fans, default=0)
        self.reach: Counter[int | None] = Counter()
        for factor in factors.tables:
            self.reach[factor.hub] += factor.reach
        for slot, (scope, _, hub, reach) in enumerate(factors.tables):
            labels = [self.labels[variable] for variable in scope]
            ends = {}
            if hub is not None:
                ends[hub] = self.end(hub, reach, gate=not reach)
                labels[scope.index(hub)] = ends[hub].label
            self.hold(_Branch(slot, labels, ends))

    def end(self, hub: int, reach: int, *, gate: bool) -> _End:
        label = self.labels[hub][0], next(self.serial)
        highest = reach
        if gate:
            highest = self.reach[hub] - reach
        self.sizes[label] = min(self.factors.hubs[hub].levels, highest + 1)
        return _End(label, reach, gate)

    def keys(self, branch: _Branch) -> list[Label]:
        """The nodes and hubs that a branch touches."""
        return [(place, 0) for place, _ in branch.scope]

    def hold(self, branch: _Branch) -> _Branch:
        for key in self.keys(branch):
            self.holders[key][branch] = None
        if not branch.scope and isinstance(branch.source, int):
            self.roots.append(branch.source)
        return branch

    def eliminate(self, variable: int) -> None:
        """Join all the branches that touch a variable: like with like, then small to large."""
        alike: dict[frozenset[Label], list[_Branch]] = {}
        for branch in self.holders[self.labels[variable]]:
            alike.setdefault(frozenset(self.keys(branch)), []).append(branch)
        branches = []
        for group in alike.values():
            while len(group) > 1 and group[0].ends:
                pairs = [self.merge(*pair) for pair in zip(group[::2], group[1::2], strict=False)]
                group = pairs + group[2 * len(pairs) :]
            branches += group
        waiting: list[_Branch] = []
        hubs: set[int] = set()
        for branch in sorted(branches, key=lambda branch: self.size(branch.scope)):
            if hubs.isdisjoint(branch.ends):
                waiting.append(branch)
            elif len(waiting) == 1:
                waiting = [self.merge(waiting[0], branch)]
            else:
                waiting = [self.merge(self.gather(waiting), branch)]
            hubs.update(branch.ends)
        if self.holders[self.labels[variable]]:
            self.gather(waiting)

    def size(self, scope: Iterable[Label]) -> int:
        return math.prod([self.sizes[label] for label in scope])

    def gather(self, branches: Sequence[_Branch]) -> _Branch:
        """Join branches that share no gate."""
        ends = {hub: end for branch in branches for hub, end in branch.ends.items()}
        return self.join(branches, ends, {end.label for end in ends.values()})

    def merge(self, one: _Branch, other: _Branch) -> _Branch:
        """Join two branches, after the smaller has taken in the relation of each shared gate."""
        small, large = sorted((one, other), key=lambda branch: self.size(branch.scope))
        ends = small.ends | large.ends
        for hub in sorted(small.ends.keys() & large.ends.keys()):
            mine, theirs = small.ends[hub], large.ends[hub]
            reach, gate = mine.reach + theirs.reach, mine.gate or theirs.gate
            if gate and reach == self.reach[hub]:
                del ends[hub]
                parts = [mine, theirs]
            else:
                ends[hub] = self.end(hub, reach, gate=gate)
                parts = sorted([mine, theirs, ends[hub]], key=lambda end: end.gate)
                if gate:
                    # The branch with the gate holds the level of all the other inputs.
                    parts[1], parts[2] = parts[2], parts[1]
            scope = [end.label for end in parts]
            relation = Relation(self.factors.hubs[hub], tuple([self.sizes[v] for v in scope]))
            hidden = {label for label in (*small.scope, *scope) if label[1]} - {mine.label}
            small = self.join([small, _Branch(relation, scope, {})], small.ends, hidden)
        return self.join([small, large], ends, {end.label for end in ends.values()})

    def join(self, branches: Sequence[_Branch], ends: dict[int, _End], keep: set[Label]) -> _Branch:
        """Make a clique. It passes on the hidden variables in `keep`, and the nodes still due."""
        scope = sorted({label for branch in branches for label in branch.scope})
        inflows = []
        for branch in branches:
            for key in self.keys(branch):
                self.holders[key].pop(branch, None)
            axes = sorted(range(len(branch.scope)), key=branch.scope.__getitem__)
            shape = [self.sizes[label] if label in branch.scope else 1 for label in scope]
            inflows.append(Inflow(branch.source, tuple(axes), tuple(shape)))
        separator = [label for label in scope if label in keep or self.holders.get(label)]
        summed = tuple([axis for axis, label in enumerate(scope) if label not in separator])
        nodes = [(self.ids[scope[axis]], axis) for axis in summed if scope[axis] in self.ids]
        self.cliques.append(Clique(inflows, summed, nodes))
        self.cells += self.size(scope)
        self.largest = max(self.largest, self.size(scope))
        self.message_cells += self.size(separator)
        return self.hold(_Branch(len(self.factors.tables) + len(self.cliques) - 1, separator, ends))
