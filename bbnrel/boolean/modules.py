"""Simplifying a formula, and splitting it into independent modules (Dutuit and Rauzy 1996)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from bbnrel.boolean.formula import ALL, ODD, Formula, Gate, Term

Gates = Mapping[Term, Gate]

# Each round of merging and grouping can open the way for another, with quickly falling returns.
_ROUNDS = 2


class Subformula(NamedTuple):
    """A module: its gates, inputs first and `root` last. Any other input is a leaf to it."""

    root: Term
    gates: Gates


def split(formula: Formula, top: Term) -> tuple[list[Subformula], Term]:
    """The modules of an equivalent formula, inner ones first, and the term that is now its top."""
    for _ in range(_ROUNDS):
        formula, top = _merged(formula, top)
        formula, top = _grouped(formula, top)
    gates = _reachable(formula.gates, top)
    visits = _Visits(gates, abs(top))
    owner = {abs(top): abs(top)}
    for term, gate in reversed(gates.items()):
        for below in map(abs, gate.inputs):
            if below in gates:
                if visits.is_module(below):
                    owner[below] = below
                else:
                    owner[below] = owner[term]
    members: defaultdict[Term, dict[Term, Gate]] = defaultdict(dict)
    for term, gate in gates.items():
        members[owner[term]][term] = gate
    return [Subformula(root, members[root]) for root in sorted(members)], top


def _reachable(gates: Gates, top: Term) -> dict[Term, Gate]:
    wanted = {abs(top)}
    for term in reversed(list(gates)):
        if term in wanted:
            wanted.update(map(abs, gates[term].inputs))
    return {term: gate for term, gate in gates.items() if term in wanted}


class _Rewrite:
    """A new formula, and what the old one's terms have become in it."""

    def __init__(self, old: Formula) -> None:
        self.formula = Formula(old.variables)
        self.changed: dict[Term, Term] = {}

    def terms(self, old: Sequence[Term]) -> list[Term]:
        return list(map(self.changed.get, old, old))

    def put(self, term: Term, need: int, inputs: Sequence[Term]) -> None:
        if need == ALL:
            made = self.formula.all_of(inputs)
        elif need == ODD:
            made = self.formula.xor(inputs)
        else:
            made = self.formula.at_least(need, inputs)
        self.changed[term], self.changed[-term] = made, -made

    def result(self, top: Term) -> tuple[Formula, Term]:
        return self.formula, self.changed.get(top, top)


def _merged(formula: Formula, top: Term) -> tuple[Formula, Term]:
    """Merge each AND that only feeds an AND into it, and likewise each OR."""
    gates = _reachable(formula.gates, top)
    uses = Counter(map(abs, chain.from_iterable(gate.inputs for gate in gates.values())))
    absorbed = {
        below
        for gate in gates.values()
        if gate.need == ALL
        for below in gate.inputs
        if below in gates and uses[below] == 1 and gates[below].need == ALL
    }
    new = _Rewrite(formula)
    for term, (need, inputs) in gates.items():
        if term in absorbed:
            continue
        flat, waiting = [], list(inputs[::-1])
        while waiting:
            below = waiting.pop()
            if below in absorbed:
                waiting += gates[below].inputs[::-1]
            else:
                flat.append(below)
        new.put(term, need, new.terms(flat))
    return new.result(top)


def _grouped(formula: Formula, top: Term) -> tuple[Formula, Term]:
    """Give a gate of their own to the inputs of an AND that together are a module."""
    gates = _reachable(formula.gates, top)
    visits = _Visits(gates, abs(top))
    users: defaultdict[Term, list[Term]] = defaultdict(list)
    for term, (need, inputs) in gates.items():
        if need == ALL:
            user = term
        else:
            user = -term
        for below in inputs:
            users[below].append(user)
    # Modules that always stand side by side act as one, however often they are used.
    company: dict[tuple[Term, ...], Term] = {}
    leader = {
        below: company.setdefault(tuple(above), below)
        for below, above in users.items()
        if -below not in users and min(above) > 0 and visits.is_module(abs(below))
    }
    new = _Rewrite(formula)
    for term, (need, inputs) in gates.items():
        made = new.terms(inputs)
        if need == ALL:
            clusters: list[list[Term]] = []
            if len(inputs) > 2:
                clusters += visits.closed_clusters(term, inputs)
            first_of = {below: cluster[0] for cluster in clusters for below in cluster}
            groups: defaultdict[Term, list[Term]] = defaultdict(list)
            for below, now in zip(inputs, made, strict=True):
                groups[first_of.get(below) or leader.get(below, below)].append(now)
            made = [new.formula.all_of(one) if one[1:] else one[0] for one in groups.values()]
        new.put(term, need, made)
    return new.result(top)


class _Visits:
    """The dates of a depth-first walk. A module's descendants are seen only while it is open."""

    def __init__(self, gates: Gates, top: Term) -> None:
        self.opened = opened = {top: 0}
        self.closed: dict[Term, int] = {}
        last = {top: 0}
        date = 0
        stack = []
        if top in gates:
            stack = [(top, iter(gates[top].inputs))]
        while stack:
            for below in map(abs, stack[-1][1]):
                last[below] = date = date + 1
                if opened.setdefault(below, date) == date and below in gates:
                    stack.append((below, iter(gates[below].inputs)))
                    break
            else:
                term = stack.pop()[0]
                self.closed[term] = last[term] = date = date + 1
        # The first and last dates of each term and of all that is below it.
        self.earliest, self.latest = dict(opened), last
        self.entangled = set()
        for term, gate in gates.items():
            inputs = list(map(abs, gate.inputs))
            earliest = min(map(self.earliest.__getitem__, inputs))
            latest = max(map(last.__getitem__, inputs))
            if earliest < opened[term] or latest > self.closed[term]:
                self.entangled.add(term)
                self.earliest[term] = min(earliest, opened[term])
                last[term] = max(latest, last[term])

    def is_module(self, term: Term) -> bool:
        return term not in self.entangled

    def closed_clusters(self, gate: Term, inputs: Sequence[Term]) -> Iterator[list[Term]]:
        """Groups of the gate's inputs that share events among themselves and with nothing else."""
        clusters: list[list[Term]] = []
        ends = [-1]
        for below in sorted(inputs, key=lambda below: self.earliest[abs(below)]):
            if self.earliest[abs(below)] > ends[-1]:
                clusters.append([])
                ends.append(0)
            clusters[-1].append(below)
            ends[-1] = max(ends[-1], self.latest[abs(below)])
        for cluster, end in zip(clusters, ends[1:], strict=True):
            inside = self.earliest[abs(cluster[0])] > self.opened[gate] and end < self.closed[gate]
            if inside and 1 < len(cluster) < len(inputs):
                yield cluster
