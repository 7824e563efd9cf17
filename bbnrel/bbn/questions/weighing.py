"""A question's conditions, as a circuit takes them."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.circuit import Circuit
from bbnrel.bbn.inference.engine import certain, intervened
from bbnrel.bbn.inference.query import Query
from bbnrel.bbn.parameters import Parameters


class Circuits:
    """A network's numbers, and its last circuit, which the next question often needs again."""

    def __init__(self, network: Graph) -> None:
        self.parameters = Parameters(network)
        self._last: tuple[object, Circuit] | None = None

    def circuit(self, asked: Query, varied: Collection[str], wanted: Collection[str]) -> Circuit:
        """For the query's findings, and further ones on the `varied` nodes."""
        observed = {*asked.conditions.given, *asked.conditions.weights, *varied}
        key = observed, set(wanted), asked.do, asked.memory
        last = self._last
        if last is None or last[0] != key:
            parameters = self.parameters
            if asked.do:
                network = parameters.network
                nodes = [intervened(node, asked.do) for node in network]
                parameters = Parameters(Graph(nodes, place=network.place), fixed=asked.do)
            last = self._last = key, Circuit(parameters, observed, wanted, asked.memory)
        return last[1]


def weights_of(asked: Query) -> dict[str, Floats]:
    """The query's findings as one case, with no weight above 1."""
    given, _, weights = asked.conditions
    rows = {id: certain(asked.network[id], state) for id, state in given.items()} | weights
    return {id: np.array(row)[:, None] / max(row) for id, row in rows.items()}
