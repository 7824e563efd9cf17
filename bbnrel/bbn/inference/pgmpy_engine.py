"""Variable elimination by pgmpy, behind the checks for size and for impossible evidence."""

from __future__ import annotations

import math
from collections.abc import Sequence

from bbnrel.bbn.formats.pgmpy_model import quietly, to_pgmpy
from bbnrel.bbn.formats.splitting import table_nodes
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.engine import Marginals, States, ancestry, certain, intervened, too_dense
from bbnrel.bbn.inference.factors import Factors
from bbnrel.bbn.inference.junction import compile_tree

# pgmpy multiplies plain floats, which begin to lose digits near 1e-300.
_LEAST_LOG = math.log(1e-280)


def pgmpy_marginals(
    network: Graph, given: States, do: States, wanted: Sequence[str], memory: float
) -> Marginals:
    """The posteriors of at least the `wanted` nodes; none if the evidence is too unlikely."""
    needed = ancestry(network, [*wanted, *given, *do], do)
    relevant = Graph(intervened(node, do) for node in network if node.id in needed)
    tables = Graph(table_nodes(relevant))
    tree = compile_tree(Factors(tables, tables.nodes, {}))
    if tree.memory > memory:
        raise too_dense(network, tree, memory, "for pgmpy")
    with quietly():
        from pgmpy.inference import VariableElimination

    inference = VariableElimination(to_pgmpy(tables))
    evidence: dict[str, str] = {}

    def posterior(id: str) -> list[float]:
        found = inference.query([id], evidence, show_progress=False)
        return [float(chance) for chance in found.normalize(inplace=False).values]

    # pgmpy gives no probability of the evidence, so it is built by the chain rule.
    chances: dict[str, list[float]] = {}
    log_evidence = 0.0
    for id, state in given.items():
        chance = posterior(id)[state]
        if not chance > 0:
            return Marginals(-math.inf, {})
        log_evidence += math.log(chance)
        if log_evidence < _LEAST_LOG:
            return Marginals(-math.inf, {})
        evidence[id] = tables[id].states[state]
        chances[id] = certain(tables[id], state)
    chances |= {id: posterior(id) for id in wanted if id not in given}
    return Marginals(log_evidence, chances)
