"""The derivative of one posterior by every number of the network."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.bbn.conditions import NamedConditions
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.circuit import Pass
from bbnrel.bbn.inference.query import Query
from bbnrel.bbn.node import Node, state_index
from bbnrel.bbn.questions.weighing import Circuits, weights_of
from bbnrel.bbn.states import event_state
from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.results.columns import Columns, descending, frame, only, take
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

_CHANGE = 0.1
# Where two terms cancel to this share of their size, the rest is rounding.
_ROUNDING = 1e-13
_LARGEST_LOG = 600
_PUBLIC = ("node", "state", "parents", "value", "derivative", "change", "if_lower", "if_higher")


@dataclass(frozen=True, repr=False, eq=False)
class Sensitivity:
    """How one posterior hangs on each number of a network.

    Attributes
    ----------
    node, state : str
        The posterior that was asked about.
    probability : float
        Its value.
    table : DataFrame
        A row for each number, those that matter most first: its `node`, `state`, `parents` and
        `value`, and the posterior's `derivative` by it. `change` is 10% of the value or, above
        one half, of its complement. `if_lower` and `if_higher` are the exact posterior then.
    warnings : tuple of InputWarning
        Those of the network.

    Examples
    --------
    >>> from bbnrel.bbn import read_network
    >>> read_network("coolant.yaml").sensitivity("low_coolant").table["node"][0]
    'clogged_filter'
    """

    node: str
    state: str
    probability: float
    numbers: Columns
    conditions: NamedConditions
    network: Graph
    warnings: tuple[InputWarning, ...]

    @property
    def table(self) -> DataFrame:
        return frame(only(self.numbers, *_PUBLIC))

    @property
    def question(self) -> str:
        return self.conditions.chance_of(f"{self.node}={self.state}")

    @property
    def influential(self) -> Columns:
        """The numbers that move the posterior, with one of each row of two."""
        numbers = self.numbers
        moves = (numbers["derivative"] != 0) & (numbers["change"] > 0)
        return take(numbers, numbers["telling"] & moves)

    def __repr__(self) -> str:
        return f"<Sensitivity of {self.question} = {self.probability:.4g}>"

    def _repr_html_(self) -> str:
        lead = f"Sensitivity of {self.question} = {self.probability:.4g}."
        return notebook_view(lead, "", {"table": only(self.numbers, *_PUBLIC)}, self.warnings)


def sensitivity(circuits: Circuits, asked: Query, target: str) -> Sensitivity:
    """Weigh two cases in one pass: the evidence with the state, and with any other."""
    network = asked.network
    node, index = _target(asked, target)
    circuit = circuits.circuit(asked, [node.id], ())
    parameters, weights = circuit.parameters, weights_of(asked)
    if not len(parameters):
        raise InputError("The network has only logical gates, and no number to vary", network.place)
    chosen = np.arange(len(node.states)) == index
    weights[node.id] = weights.get(node.id, 1) * np.column_stack([chosen, ~chosen]).astype(float)
    values = parameters.values
    upward = Pass(circuit, values, weights, 2)
    if not upward.possible.any():
        raise asked.impossible()
    log_evidence = np.logaddexp.reduce(upward.log_probability)
    chance, rest = np.exp(upward.log_probability - log_evidence)
    gradient = upward.gradient() * np.exp(np.minimum(upward.log_scale - log_evidence, _LARGEST_LOG))
    slope, slope_of_rest = parameters.in_proportion(values, gradient).T
    derivative = rest * slope - chance * slope_of_rest
    size = parameters.row_sums(gradient @ [rest, chance])
    derivative[np.abs(derivative) <= _ROUNDING * size] = 0
    # Both probabilities are linear in each number, so their ratio is known for any change.
    change = _CHANGE * np.minimum(values, 1 - values)
    down, up = (
        derivative * move / (1 + (slope + slope_of_rest) * move) for move in (-change, change)
    )
    columns = {
        **parameters.labels,
        "value": values,
        "derivative": derivative,
        "change": change,
        "if_lower": chance + down,
        "if_higher": chance + up,
        "telling": parameters.telling,
    }
    order = descending(np.abs(up - down), np.abs(derivative))
    numbers = take(columns, order[parameters.written[order]])
    state = node.states[index]
    return Sensitivity(
        node.id, state, float(chance), numbers, asked.named(), network, network.warnings
    )


def _target(asked: Query, target: str) -> tuple[Node, int]:
    name, _, state = (part.strip() for part in str(target).partition("="))
    node = asked.unknown(name, "no number can change it")
    if state:
        return node, state_index(node, state, asked.network.place)
    index = event_state(node.states)
    if index is None:
        choices = listing([quote(f"{node.id}={state}") for state in node.states])
        raise InputError(f"The state of {quote(node.id)} is missing", mend=f"Give one of {choices}")
    return node, index
