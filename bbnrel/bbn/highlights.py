"""The one state of each node that a summary shows, with the most telling nodes first."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bbnrel.bbn.graph import Graph, steps_to_last_effect
from bbnrel.bbn.node import Node
from bbnrel.bbn.states import event_state

# For each node's id, the probability of each state.
Chances = Mapping[str, Mapping[str, float]]

# Rounding moves a node that the evidence does not reach by less than this.
_NO_CHANGE = 1e-12


class Highlight(NamedTuple):
    """`before` is None where there is nothing to compare with."""

    node: Node
    state: str
    probability: float
    before: float | None
    has_children: bool

    @property
    def change(self) -> float:
        if self.before is None or abs(self.probability - self.before) <= _NO_CHANGE:
            return 0.0
        return self.probability - self.before


def highlights(network: Graph, marginals: Chances, before: Chances) -> list[Highlight]:
    """The nodes of `marginals` by their change, and then from effects to causes."""
    steps = steps_to_last_effect(network)
    depth: dict[str, int] = {}
    for node in network:
        depth[node.id] = max((depth[id] + 1 for id in node.parents), default=0)
    found = []
    for id, chances in marginals.items():
        node, earlier = network[id], before.get(id, {})
        state = _telling_state(node, chances, earlier)
        found.append(Highlight(node, state, chances[state], earlier.get(state), steps[id] > 0))

    def rank(highlight: Highlight) -> tuple[float, int, int, float]:
        id = highlight.node.id
        return -abs(highlight.change), steps[id], -depth[id], -highlight.probability

    return sorted(found, key=rank)


def _telling_state(node: Node, chances: Mapping[str, float], before: Mapping[str, float]) -> str:
    """The event if the node is one, else the state that gained most, else the likeliest."""
    event = event_state(node.states)
    if event is not None:
        return node.states[event]
    gains = {state: chances[state] - chance for state, chance in before.items()}
    if max(gains.values(), default=0) > _NO_CHANGE:
        return max(gains, key=gains.__getitem__)
    return max(chances, key=chances.__getitem__)


def headline(found: Sequence[Highlight]) -> Highlight | None:
    """The first cause that changed most or else the last effect, as these say most."""
    changed = [highlight for highlight in found if highlight.change]
    causes = [highlight for highlight in changed if not highlight.node.parents]
    effects = [highlight for highlight in changed if not highlight.has_children]
    return next(iter([*causes, *effects, *found]), None)
