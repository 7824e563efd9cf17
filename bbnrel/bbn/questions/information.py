"""What to look at next: the mutual information of each unobserved node with a target."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.bbn.conditions import NamedConditions
from bbnrel.bbn.gates import Floats
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.query import Query
from bbnrel.errors import InputWarning
from bbnrel.results.columns import Columns, frame, objects
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

# Rounding gives a node that says nothing less than this share of the target's entropy.
_ROUNDING = 1e-12


@dataclass(frozen=True, repr=False)
class Information:
    """How much a look at each unobserved node would tell about a target.

    Attributes
    ----------
    node : str
        The target.
    entropy : float
        What is unknown about it, in bits.
    bits : dict
        For each other node's id, its mutual information with the target, the largest first.
    table : DataFrame
        The same, with `node`, `name`, `bits`, and their `share` of the entropy.
    warnings : tuple of InputWarning
        Those of the network.

    Examples
    --------
    >>> from bbnrel.bbn import read_network
    >>> found = read_network("coolant.yaml").information("loose_clamp", {"scrap": "present"})
    >>> found.table["node"][0]
    'heat'
    """

    node: str
    entropy: float
    bits: Mapping[str, float]
    conditions: NamedConditions
    network: Graph
    warnings: tuple[InputWarning, ...]

    @property
    def columns(self) -> Columns:
        bits = np.array(list(self.bits.values()))
        return {
            "node": objects(self.bits),
            "name": objects(self.network[id].name for id in self.bits),
            "bits": bits,
            "share": bits / (self.entropy or 1),
        }

    @property
    def table(self) -> DataFrame:
        return frame(self.columns)

    def _summary(self) -> str:
        best, bits = next(iter(self.bits.items()), ("", 0))
        if not bits:
            return f"Information on {self.node}: no node tells anything"
        return f"Information on {self.node}: {best} tells {bits:.3g} of {self.entropy:.3g} bits"

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        return notebook_view(f"{self._summary()}.", "", {"table": self.columns}, self.warnings)


def information(asked: Query, name: str, nodes: Iterable[str] | None) -> Information:
    """One query for each state of the target gives its joint distribution with every node."""
    target = asked.unknown(name, "nothing more can be learnt about it")
    known = {target.id, *asked.given, *asked.do}
    ids = [node.id for node in asked.wanted(nodes) if node.id not in known]
    answers = [
        asked.compiled.marginals({**asked.given, target.id: state}, asked.do, ids, asked.memory)
        for state in range(len(target.states))
    ]
    answers = [answer for answer in answers if answer.log_evidence > -math.inf]
    if not answers:
        raise asked.impossible()
    logs = np.array([answer.log_evidence for answer in answers])
    logs -= np.logaddexp.reduce(logs)
    chances = np.exp(logs)
    entropy = abs(float(chances @ logs)) / math.log(2)
    bits = {}
    for id in ids:
        found = _mutual_bits(chances, np.array([answer.chances[id] for answer in answers]))
        if found <= _ROUNDING * entropy:
            found = 0.0
        bits[id] = min(found, entropy)
    ranked = dict(sorted(bits.items(), key=lambda item: -item[1]))
    network = asked.network
    return Information(target.id, entropy, ranked, asked.named(), network, network.warnings)


def _mutual_bits(chances: Floats, conditional: Floats) -> float:
    joint = chances[:, None] * conditional
    row, column = np.nonzero(joint)
    return float(joint[row, column] @ np.log2(conditional[row, column] / joint.sum(axis=0)[column]))
