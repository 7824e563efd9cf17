"""Networks to and from pgmpy, and queries answered by it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from bbnrel.bbn.formats.splitting import as_tables
from bbnrel.bbn.gates import table_of
from bbnrel.bbn.inference.engine import Marginals, States, ancestry, certain, intervened, too_dense
from bbnrel.bbn.inference.factors import Factors
from bbnrel.bbn.inference.junction import compile_tree
from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import Table
from bbnrel.errors import InputError, quote

# pgmpy multiplies plain floats, which begin to lose digits near 1e-300.
_LEAST_LOG = math.log(1e-280)


@contextmanager
def _quietly() -> Iterator[None]:
    """Keep pgmpy's notices about its own future from our users."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        yield


def to_pgmpy(network: Network) -> Any:
    with _quietly():
        from pgmpy.factors.discrete import TabularCPD
        from pgmpy.models import DiscreteBayesianNetwork

    tables = as_tables(network)
    model = DiscreteBayesianNetwork()
    model.name = network.name
    for node in tables:
        model.add_node(node.id, label=node.name)
        model.add_edges_from([(parent, node.id) for parent in node.parents])
        states = {id: list(tables[id].states) for id in (node.id, *node.parents)}
        sizes = [len(states[parent]) for parent in node.parents]
        values = table_of(tables, node).T
        # `add_cpds` would search the whole model for each one.
        model.cpds.append(
            TabularCPD(node.id, len(node.states), values, list(node.parents), sizes, states)
        )
    # The check looks each table up by a search through all of them, unless it is given an index.
    index = {cpd.variable: cpd for cpd in model.cpds}
    model.get_cpds = lambda node: index[node]
    model.check_model()
    del model.get_cpds
    return model


def from_pgmpy(model: Any) -> Network:
    if type(model).__name__ == "DynamicBayesianNetwork" or not hasattr(model, "cpds"):
        problem = f"A {type(model).__name__} is not a plain Bayesian network"
        raise InputError(problem, mend="Give a DiscreteBayesianNetwork")
    cpds = {cpd.variable: cpd for cpd in model.cpds}
    for variable in model.nodes:
        if not hasattr(cpds.get(variable), "get_values"):
            raise InputError(f"Node {quote(variable)} has no table", mend="Add a TabularCPD")
    nodes = [_node(model, cpds, variable) for variable in model.nodes]
    return Network(nodes, name=str(model.name or ""))


def _node(model: Any, cpds: Mapping[Any, Any], variable: Any) -> Node:
    cpd = cpds[variable]
    parents = cpd.variables[1:]
    if set(parents) != set(model.predecessors(variable)):
        problem = f"The table of {quote(variable)} has other parents than the graph"
        raise InputError(problem, mend="Make its evidence and its arcs agree")
    for parent in parents:
        # A table that names no states gets 0, 1, ... from pgmpy, and means them in order.
        named, own = list(cpd.state_names[parent]), list(cpds[parent].state_names[parent])
        if named not in (own, list(range(len(own)))):
            problem = f"The table of {quote(variable)} has other states for {quote(parent)}"
            raise InputError(problem, mend="List the same states, in the same order")
    return Node(
        str(variable),
        Table(cpd.get_values().T.tolist(), [str(parent) for parent in parents]),
        states=cpd.state_names[variable],
        name=str(model.nodes[variable].get("label", "")),
    )


class PgmpyEngine:
    """Variable elimination by pgmpy, behind the checks for size and for impossible evidence."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def marginals(
        self, given: States, do: States, wanted: Sequence[str], memory: float
    ) -> Marginals:
        needed = ancestry(self._network, [*wanted, *given, *do], do)
        network = as_tables(Network(intervened(n, do) for n in self._network if n.id in needed))
        tree = compile_tree(Factors(network, network.nodes, {}))
        if tree.memory > memory:
            raise too_dense(self._network, tree, memory, "for pgmpy")
        with _quietly():
            from pgmpy.inference import VariableElimination

        inference = VariableElimination(to_pgmpy(network))

        def posterior(id: str, evidence: Mapping[str, str]) -> list[float]:
            found = inference.query([id], evidence, show_progress=False)
            return [float(chance) for chance in found.normalize(inplace=False).values]

        # pgmpy gives no probability of the evidence, so it is built by the chain rule.
        evidence: dict[str, str] = {}
        chances: dict[str, list[float]] = {}
        log_evidence = 0.0
        for id, state in given.items():
            chance = posterior(id, evidence)[state]
            log_evidence += math.log(chance) if chance > 0 else -math.inf
            if log_evidence < _LEAST_LOG:
                return Marginals(-math.inf, {})
            evidence[id] = network[id].states[state]
            chances[id] = certain(network[id], state)
        chances |= {id: posterior(id, evidence) for id in wanted if id not in given}
        return Marginals(log_evidence, chances)
