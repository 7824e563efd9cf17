"""Networks to and from pgmpy."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from bbnrel.bbn.formats.outlines import Contents
from bbnrel.bbn.formats.splitting import table_nodes
from bbnrel.bbn.gates import table_of
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import Table
from bbnrel.bbn.states import match_states
from bbnrel.errors import InputError, InputWarning, quote


@contextmanager
def quietly() -> Iterator[None]:
    """Keep pgmpy's notices about its own future from our users."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        yield


def to_pgmpy(network: Graph) -> Any:
    with quietly():
        from pgmpy.factors.discrete import TabularCPD
        from pgmpy.models import DiscreteBayesianNetwork

    tables = Graph(table_nodes(network))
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


def from_pgmpy(model: Any) -> Contents:
    if type(model).__name__ == "DynamicBayesianNetwork" or not hasattr(model, "cpds"):
        problem = f"A {type(model).__name__} is not a plain Bayesian network"
        raise InputError(problem, mend="Give a DiscreteBayesianNetwork")
    cpds = {cpd.variable: cpd for cpd in model.cpds}
    for variable in model.nodes:
        if not hasattr(cpds.get(variable), "get_values"):
            raise InputError(f"Node {quote(variable)} has no table", mend="Add a TabularCPD")
    guesses: list[InputWarning] = []
    nodes = [_node(model, cpds, variable, guesses) for variable in model.nodes]
    return Contents(nodes, str(model.name or ""), guesses)


def _node(model: Any, cpds: Mapping[Any, Any], variable: Any, guesses: list[InputWarning]) -> Node:
    cpd = cpds[variable]
    parents = cpd.variables[1:]
    if set(parents) != set(model.predecessors(variable)):
        problem = f"The table of {quote(variable)} has other parents than the graph"
        raise InputError(problem, mend="Make its evidence and its arcs agree")
    # The first axis is the node's own.
    values = cpd.values
    for axis, parent in enumerate(parents, 1):
        order = _state_order(cpd, cpds[parent], guesses)
        values = values.take(order, axis=axis)
    rows = values.reshape(len(values), -1).T.tolist()
    return Node(
        str(variable),
        Table(rows, [str(parent) for parent in parents]),
        states=cpd.state_names[variable],
        name=str(model.nodes[variable].get("label", "")),
    )


def _state_order(child: Any, parent: Any, guesses: list[InputWarning]) -> Sequence[int]:
    """Where the child's table has each of the parent's states."""
    listed = [str(state) for state in child.state_names[parent.variable]]
    own = [str(state) for state in parent.state_names[parent.variable]]
    match = match_states(listed, own)
    problem = f"The table of {quote(child.variable)} has other states for {quote(parent.variable)}"
    if match is None or len(listed) != len(own):
        raise InputError(problem, mend="List the same states")
    # A table that names no states gets 0, 1, ... from pgmpy, and means them in order.
    only_numbered = listed == [str(number) for number in range(len(listed))]
    if match.renamed and only_numbered:
        return range(len(own))
    if match.renamed:
        problem += f", so they are taken by position: {match.renamed_text}"
        guesses.append(InputWarning(problem, mend="Give them the same names"))
    return match.old_indices
