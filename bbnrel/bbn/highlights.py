"""The one state of each node that a summary shows, with the most telling nodes first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.bbn.inference.query import Posterior
from bbnrel.bbn.node import Node, event_state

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
        change = 0 if self.before is None else self.probability - self.before
        return change if abs(change) > _NO_CHANGE else 0.0


def highlights(posterior: Posterior) -> list[Highlight]:
    """The nodes that were not observed or set: by their change, then from effects to causes.

    The state is the event if the node is one, else the state that gained most, else the likeliest.
    """
    network = posterior.network
    steps: dict[str, int] = {}
    for node in reversed(network.nodes):
        steps.setdefault(node.id, 0)
        steps.update({id: max(steps.get(id, 0), steps[node.id] + 1) for id in node.parents})
    depth: dict[str, int] = {}
    for node in network:
        depth[node.id] = max((depth[id] + 1 for id in node.parents), default=0)
    found = []
    for id, chances in posterior.marginals.items():
        if id in posterior.given or id in posterior.do:
            continue
        node, before = network[id], posterior.before[id] if posterior.before else {}
        gains = {state: chances[state] - chance for state, chance in before.items()}
        ranked = gains if max(gains.values(), default=0) > _NO_CHANGE else chances
        event = event_state(node.states)
        state = max(ranked, key=ranked.__getitem__) if event is None else node.states[event]
        found.append(Highlight(node, state, chances[state], before.get(state), steps[id] > 0))
    found.sort(key=lambda h: (steps[h.node.id], -depth[h.node.id], -h.probability))
    return sorted(found, key=lambda h: -abs(h.change))


def headline(found: Sequence[Highlight]) -> Highlight:
    """The first cause that changed most or else the last effect, as these say most."""
    changed = [highlight for highlight in found if highlight.change]
    causes = [highlight for highlight in changed if not highlight.node.parents]
    effects = [highlight for highlight in changed if not highlight.has_children]
    return (causes or effects or found)[0]
