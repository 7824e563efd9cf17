"""The joint distribution of a few nodes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.bbn.conditions import NamedConditions
from bbnrel.bbn.gates import Floats
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.circuit import Pass
from bbnrel.bbn.inference.query import Query
from bbnrel.bbn.node import count_text
from bbnrel.bbn.questions.weighing import Circuits, weights_of
from bbnrel.errors import InputError, InputWarning, listing
from bbnrel.results.columns import Columns, descending, frame, objects, take
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_NODES = 16
MAX_COMBINATIONS = 2**16


@dataclass(frozen=True, repr=False, eq=False)
class Joint:
    """The probability of each combination of some nodes' states.

    Attributes
    ----------
    nodes : tuple of str
        Their ids.
    probabilities : ndarray
        An axis for each node, along which its states are in their own order.
    table : DataFrame
        A column for each node and one for the `probability`, the likeliest combination first.
    warnings : tuple of InputWarning
        Those of the network.

    Examples
    --------
    >>> from bbnrel.bbn import read_network
    >>> pumps = read_network("coolant.yaml").joint(["pump_a", "pump_b"])
    >>> pumps.probabilities.round(4).tolist()
    [[0.0004, 0.0196], [0.0196, 0.9604]]
    """

    nodes: tuple[str, ...]
    probabilities: Floats
    conditions: NamedConditions
    network: Graph
    warnings: tuple[InputWarning, ...]

    @property
    def columns(self) -> Columns:
        chances = self.probabilities.ravel()
        indices = np.unravel_index(np.arange(len(chances)), self.probabilities.shape)
        pairs = zip(self.nodes, indices, strict=True)
        columns = {id: objects(self.network[id].states)[states] for id, states in pairs}
        header = "probability"
        while header in columns:
            header += "_"
        return take({**columns, header: chances}, descending(chances))

    @property
    def table(self) -> DataFrame:
        return frame(self.columns)

    def __repr__(self) -> str:
        return f"<Joint distribution {self.conditions.chance_of(listing(self.nodes))}>"

    def _repr_html_(self) -> str:
        lead = f"Joint distribution {self.conditions.chance_of(listing(self.nodes))}."
        return notebook_view(lead, "", {"table": self.columns}, self.warnings)


def joint(circuits: Circuits, asked: Query, names: Iterable[str]) -> Joint:
    """Weigh each combination as a case."""
    nodes = {node.id: node for node in asked.wanted(names)}
    if not nodes:
        raise InputError("A joint distribution needs some nodes", mend="Name two or more")
    shape = [len(node.states) for node in nodes.values()]
    count = math.prod(shape)
    if count > MAX_COMBINATIONS or len(shape) > MAX_NODES:
        problem = f"These {len(shape)} nodes have {count_text(count)} combinations of states"
        mend = f"Name at most {MAX_NODES} nodes, with at most {MAX_COMBINATIONS:,} combinations"
        raise InputError(problem, mend=mend)
    circuit = circuits.circuit(asked, nodes, ())
    states = np.unravel_index(np.arange(count), shape)
    logs = np.empty(count)
    for cases in circuit.batches(count):
        weights = weights_of(asked)
        for id, size, chosen in zip(nodes, shape, states, strict=True):
            is_chosen = np.arange(size)[:, None] == chosen[cases]
            weights[id] = weights.get(id, 1) * is_chosen.astype(float)
        upward = Pass(circuit, circuit.parameters.values, weights, cases.stop - cases.start)
        logs[cases] = upward.log_probability
    if np.isinf(logs).all():
        raise asked.impossible()
    chances = np.exp(logs - logs.max()).reshape(shape)
    network = asked.network
    return Joint(tuple(nodes), chances / chances.sum(), asked.named(), network, network.warnings)
