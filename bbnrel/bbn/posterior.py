"""The answer to a query."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from bbnrel.bbn.conditions import NamedConditions
from bbnrel.bbn.graph import find_node
from bbnrel.bbn.highlights import Chances, Highlight, headline, highlights
from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.options import option
from bbnrel.results.columns import Columns, frame, from_records
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

    # Results only hand the network back, so its public name serves type checkers alone.
    from bbnrel.bbn import Network


@dataclass(frozen=True)
class Explanation:
    """The likeliest `states` of all the nodes together, and their chance given the evidence."""

    states: Mapping[str, str]
    probability: float


@dataclass(frozen=True, repr=False)
class Posterior:
    """What a network believes. `posterior[node][state]` is a probability.

    Attributes
    ----------
    network : Network
        The network that was asked.
    given, do : dict
        The states that were observed, and those that were set.
    likelihood : dict
        For each node with an uncertain finding, the weight of each of its states.
    marginals : dict
        For each node's id, the probability of each of its states.
    table : DataFrame
        The same, with a row for each state: `node`, `name`, `state` and `probability`.
    evidence_probability, log_evidence_probability : float
        The probability of `given`, and its natural log, which is never too small for a float.
        Uncertain findings enter it with their weights.
    explanation : Explanation or None
        With `explain`: the likeliest `states` of all nodes together, and their `probability`.
    before : dict or None
        With `compare`: the marginals with nothing observed or set.
    warnings : tuple of InputWarning
        Those of the network.

    Examples
    --------
    >>> from bbnrel.bbn import query
    >>> query("coolant.yaml", {"scrap": "present", "chatter": "absent"}, compare=True)
    <Posterior of 11 nodes: P(clogged_filter=present | scrap=present, chatter=absent) = 0.4353>
    """

    network: Network
    given: Mapping[str, str]
    do: Mapping[str, str]
    marginals: Chances
    log_evidence_probability: float
    explanation: Explanation | None = None
    before: Chances | None = None
    warnings: tuple[InputWarning, ...] = ()
    likelihood: Chances = field(default_factory=dict, kw_only=True)

    def __getitem__(self, node: str) -> Mapping[str, float]:
        id = find_node(self.network, node).id
        if id not in self.marginals:
            raise InputError(f"{quote(id)} was not asked for", mend=f"Add it to {option('nodes')}")
        return self.marginals[id]

    @property
    def evidence_probability(self) -> float:
        return math.exp(self.log_evidence_probability)

    @property
    def conditions(self) -> NamedConditions:
        return NamedConditions(self.given, self.do, self.likelihood)

    @property
    def table(self) -> DataFrame:
        return frame(self._columns())

    @cached_property
    def highlights(self) -> tuple[Highlight, ...]:
        """One state of each node that was neither observed nor set, the most telling first."""
        known = {*self.given, *self.do}
        unknown = {id: chances for id, chances in self.marginals.items() if id not in known}
        return tuple(highlights(self.network, unknown, self.before or {}))

    @property
    def headline(self) -> Highlight | None:
        """The highlight that says most, unless every node is known."""
        return headline(self.highlights)

    def _columns(self) -> Columns:
        lines = [
            {"node": id, "name": self.network[id].name, "state": state, "probability": chance}
            for id, chances in self.marginals.items()
            for state, chance in chances.items()
        ]
        return from_records(lines, ["node", "name", "state", "probability"])

    def _summary(self) -> str:
        lead = self.headline
        if lead is None:
            return "every node asked for is known"
        chance = self.conditions.chance_of(f"{lead.node.id}={lead.state}")
        return f"{chance} = {lead.probability:.4g}"

    def __repr__(self) -> str:
        if len(self.marginals) == 1:
            return f"<Posterior: {self._summary()}>"
        return f"<Posterior of {len(self.marginals):,} nodes: {self._summary()}>"

    def _repr_html_(self) -> str:
        note = ""
        if self.given or self.likelihood:
            note = f"The evidence has the probability {self.evidence_probability:.4g}."
        lead = f"Posterior: {self._summary()}."
        return notebook_view(lead, note, {"table": self._columns()}, self.warnings)
