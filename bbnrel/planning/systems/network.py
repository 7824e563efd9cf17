"""Actions on a Bayesian network: on its root nodes, and on the links and leaks of noisy gates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bbnrel.bbn.asking import MAX_MEMORY_GB
from bbnrel.bbn.gates import table_of
from bbnrel.bbn.graph import find_node, resolve_input
from bbnrel.bbn.inference.circuit import Circuit, Pass
from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node, state_index
from bbnrel.bbn.parameters import Parameters
from bbnrel.bbn.rules import NoisyMax, NoisyOr, Table, inputs_of
from bbnrel.bbn.states import event_state, find_state
from bbnrel.decision.actions import Change
from bbnrel.decision.arrays import TIE, Floats
from bbnrel.errors import InputError, listing, quote
from bbnrel.options import option
from bbnrel.planning.systems import system
from bbnrel.planning.systems.system import VALUE, Changes, Inputs, System, refusal

_ROUNDING = 1e-9


class Spot(NamedTuple):
    """A row of a node's numbers, and the state in it: for a link, None is all but the last."""

    node: str
    row: int
    state: int | None


class NetworkSystem(System, Inputs):
    """Its inputs are the rows of its root nodes and noisy gates. A link is a hidden coin."""

    kind, target_words = "network", "root node or link"
    model: Network

    def __init__(self, network: Network, top: str | None) -> None:
        self.model, self.title, self.sources = network, network.name, network.sources
        self.warnings = network.warnings
        self._top, self._state = _top_of(network, top)
        named = f"{self._top.id}={self._top.states[self._state]}"
        self.objective, self.figure = "probability", f"the probability of {quote(named)}"
        self.spots: dict[str, Spot] = {}
        # The one name of each spot, under every name that it has.
        self._names: dict[str, str] = {}
        for node in network:
            self._add_spots(node)
        owners = {spot.node for spot in self.spots.values()}
        self._numbers = Parameters(network, fixed={node.id for node in network} - owners)
        rows: dict[tuple[str, int], list[str]] = {}
        for name, spot in self.spots.items():
            rows.setdefault((spot.node, spot.row), []).append(name)
        self.reads = list(rows.values())
        self._number_of = {name: at for at, names in enumerate(self.reads) for name in names}
        self._indices = [self._numbers.blocks[id].indices[row] for id, row in rows]
        self._circuit = Circuit(self._numbers, [self._top.id], [], MAX_MEMORY_GB * 1e9)
        above = (network[id] for id in self._circuit.ids)
        self.is_coherent = self._state == 0 and all(_is_coherent(network, node) for node in above)

    def _add_spots(self, node: Node) -> None:
        if len(node.states) == 1:
            return
        if isinstance(node.rule, Table) and not node.parents and not node.rule.outcomes:
            for state, name in enumerate(node.states):
                names = [f"{node.id}={name}"]
                if state == event_state(node.states):
                    names.insert(0, node.id)
                self._add(names, Spot(node.id, 0, state))
        elif isinstance(node.rule, NoisyOr | NoisyMax):
            for row, text in enumerate(node.rule.links):
                parent, state = resolve_input(self.model, node, text)
                tails = [text, f"{parent}={self.model[parent].states[state]}"]
                if len(node.rule.links) == len(node.parents):
                    tails.append(parent)
                self._add([f"{tail} -> {node.id}" for tail in tails], Spot(node.id, row, None))
            self._add([f"leak -> {node.id}"], Spot(node.id, len(node.rule.links), None))

    def _add(self, names: Sequence[str], spot: Spot) -> None:
        if names[0] not in self.spots:
            self.spots[names[0]] = spot
            self._names |= dict.fromkeys(names, names[0])

    @cached_property
    def targets(self) -> Sequence[str]:
        return list(self._names)

    def resolved(self, change: Change) -> list[Change]:
        if not self.has_target(change.target) and (node := self._node_named(change.target)):
            if node.id not in self._names:
                return self._on_states(change, node)
            change = replace(change, target=node.id)
        change = replace(change, target=self._names[self.target_of(change)])
        spot = self.spots[change.target]
        node, keys = self.model[spot.node], ["probability", VALUE]
        if spot.state is None:
            system.check_no_copies(change, "It is a link: name a root node")
            keys += ["link", "leak"]
            if change.values and len(node.states) > 2:
                raise refusal(change, "has several probabilities", "Give it an efficiency")
        system.check_keys(change, keys)
        system.check_one_of(change, keys)
        for key in change.values:
            system.check_value(change, key, 0, 1)
        return [system.without_key(change)]

    def _node_named(self, text: str) -> Node | None:
        try:
            return find_node(self.model, text)
        except InputError:
            return None

    def _on_states(self, change: Change, node: Node) -> list[Change]:
        """A node whose states do not say which is the failure."""
        own = [name for name, spot in self.spots.items() if spot.node == node.id]
        if node.parents or not own:
            mend = "Name a root node that it depends on"
            if own:
                mend += f", or a link such as {quote(own[0])}"
            raise refusal(change, "is no root node with probabilities of its own", mend)
        states = [find_state(node.states, key) for key in change.values]
        if change.efficiency is not None or change.copies is not None or None in states:
            mend = f"Name one of {listing([quote(name) for name in own])}"
            raise refusal(change, "does not say which of its states is meant", mend)
        return [
            resolved
            for state, value in zip(states, change.values.values(), strict=True)
            for resolved in self.resolved(
                Change(own[state or 0], {VALUE: value}, place=change.place)
            )
        ]

    def inputs(self, changes: Sequence[Change]) -> Inputs:
        return self

    def chances(self, number: int, changes: Changes) -> Sequence[float]:
        """The states that no change names take up the difference, in proportion."""
        old = self._numbers.values[self._indices[number]]
        new, is_named = old.copy(), np.zeros(len(old), bool)
        own = [changes[name] for name in self.reads[number] if name in changes]
        for change in own:
            state = self.spots[change.target].state
            states = list(range(len(old) - 1))
            if state is not None:
                states = [state]
            new[states] = change.values.get(VALUE, old[states])
            new[states] = (new[states] * system.remaining(change)) ** (change.copies or 1)
            is_named[states] = True
        if not own:
            return list(old)
        left, others = 1 - new[is_named].sum(), old[~is_named]
        if left < -_ROUNDING or (left > _ROUNDING and not len(others)):
            mend = "Leave one state free. If two actions do this, give them the same group"
            raise refusal(own[-1], "makes its node's probabilities miss a sum of 1", mend)
        if not others.any():
            others = np.ones(len(others))
        new[~is_named] = max(left, 0) * others / others.sum()
        return [system.tidy(chance) for chance in new.tolist()]

    def counts(self, number: int) -> bool:
        return self.spots[self.reads[number][0]].node in self._circuit.ids

    def _passes(self, changed: Mapping[int, Floats], cases: int) -> Iterator[tuple[slice, Pass]]:
        for some in self._circuit.batches(cases):
            count = some.stop - some.start
            values = np.repeat(self._numbers.values[:, None], count, axis=1)
            for number, chances in changed.items():
                values[self._indices[number]] = chances[:, some]
            seen = {self._top.id: np.eye(len(self._top.states))[:, [self._state]]}
            yield some, Pass(self._circuit, values, seen, count)

    def probability(self, changed: Mapping[int, Floats], cases: int) -> Floats:
        found = np.empty(cases)
        for some, upward in self._passes(changed, cases):
            found[some] = np.exp(upward.log_probability)
        return np.minimum(found, 1.0)

    def slopes(self, changed: Mapping[int, Floats], cases: int) -> tuple[Floats, dict[int, Floats]]:
        found, slopes = np.empty(cases), {number: np.empty(cases) for number in changed}
        for some, upward in self._passes(changed, cases):
            found[some] = np.exp(upward.log_probability)
            gradient = upward.gradient() * np.exp(upward.log_scale)
            for number, slope in slopes.items():
                first, second = self._indices[number]
                slope[some] = gradient[first] - gradient[second]
        return found, slopes

    def _rows(self, changes: Changes) -> dict[int, Floats]:
        numbers = {self._number_of[target] for target in changes}
        return {number: np.array([self.chances(number, changes)]).T for number in numbers}

    def solve(self, changes: Changes) -> float:
        return float(self.probability(self._rows(changes), 1)[0])

    def improved(self, changes: Changes) -> Network:
        values = self._numbers.values.copy()
        for number, chances in self._rows(changes).items():
            values[self._indices[number]] = chances[:, 0]
        return self.model.derived(self._numbers.nodes_with(values))

    def usual_changes(self) -> Iterator[tuple[str, Change]]:
        """Halve each state of a root that makes the top likelier, and each link."""
        before = self.solve({})
        for name, spot in self.spots.items():
            if spot.node not in self._circuit.ids:
                continue
            states = self.model[spot.node].states
            halved = Change(name, efficiency=0.5)
            if spot.state is None:
                if any(self.chances(self._number_of[name], {})[:-1]):
                    yield f"Halve the link {name}".replace("link leak ->", "leak of"), halved
            elif spot.state == event_state(states):
                yield f"Halve the chance of {name}", halved
                yield system.doubled(name)
            elif event_state(states) is None and self.solve({name: halved}) < before * (1 - TIE):
                yield f"Halve the chance of {name}", halved


def _is_coherent(network: Network, node: Node) -> bool:
    """Whether the first state of a parent never makes the first of the node's two less likely."""
    if len(node.states) != 2:
        return False
    if not isinstance(node.rule, Table):
        return all(resolve_input(network, node, text)[1] == 0 for text in inputs_of(node.rule))
    shape = [len(network[parent].states) for parent in node.parents]
    firsts = table_of(network, node)[:, 0].reshape(shape)
    return all((np.diff(firsts, axis=axis) <= 0).all() for axis in range(len(shape)))


def _top_of(network: Network, top: str | None) -> tuple[Node, int]:
    """By default, the event of the only node that has no children."""
    how = f"Give {option('top', 'NODE=STATE')}"
    if top is None:
        parents = {parent for node in network for parent in node.parents}
        ends = [node.id for node in network if node.id not in parents]
        if "process_failure" in ends:
            ends = ["process_failure"]
        if len(ends) > 1:
            problem = "The network does not say which event is to be made rarer"
            mend = f"{how}. Its last nodes are {listing([quote(id) for id in ends])}"
            raise InputError(problem, network.place, mend)
        top = ends[0]
    name, _, state = top.partition("=")
    node = find_node(network, name.strip())
    if state.strip():
        return node, state_index(node, state.strip(), network.place)
    event = event_state(node.states)
    if event is None:
        mend = f"{how}, with one of {listing([quote(state) for state in node.states])}"
        raise InputError(
            f"It is not clear which state of {quote(node.id)} is meant", network.place, mend
        )
    return node, event
