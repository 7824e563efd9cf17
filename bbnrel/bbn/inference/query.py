"""One question to a network, from the names in it to its posterior."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, cast

from bbnrel.bbn.conditions import NamedConditions
from bbnrel.bbn.graph import Graph, find_node
from bbnrel.bbn.highlights import Chances
from bbnrel.bbn.inference.engine import Engine, Marginals, States
from bbnrel.bbn.inference.evidence import Conditions, state_names
from bbnrel.bbn.node import Node
from bbnrel.bbn.posterior import Explanation, Posterior
from bbnrel.bbn.rules import Table
from bbnrel.errors import InputError, check_choice, check_range, listing, quote
from bbnrel.options import option

if TYPE_CHECKING:
    from bbnrel.bbn import Network

ENGINES = ("bbnrel", "pgmpy")
MOST_MEMORY_GB = 1000
_MOST_CONFLICTING = 6


class Query:
    """The conditions of a question to a compiled network, and the bytes allowed.

    An uncertain finding becomes an added child that is observed, which every engine can weigh.
    So `given` and `compiled` include these children, and `network` does not.
    """

    def __init__(self, compiled: Engine, conditions: Conditions, max_memory: float) -> None:
        check_range("The memory in GB", max_memory, MOST_MEMORY_GB)
        self.compiled = compiled
        self.network = compiled.network
        self.conditions = conditions
        self.memory = max_memory * 1e9
        self.given = dict(conditions.given)
        self.do = conditions.do
        self._children: dict[str, str] = {}
        if conditions.weights:
            children = [self._child(id, weights) for id, weights in conditions.weights.items()]
            self.compiled = Engine(Graph([*self.network, *children], place=self.network.place))

    def _child(self, parent: str, weights: Sequence[float]) -> Node:
        id = f"finding on {parent}"
        while id in self.network or id in self._children:
            id += "'"
        self._children[id] = parent
        self.given[id] = 0
        shares = [weight / max(weights) for weight in weights]
        return Node(id, Table([[share, 1 - share] for share in shares], [parent]))

    def posterior(
        self,
        nodes: Iterable[str] | None,
        *,
        explain: bool = False,
        compare: bool = False,
        engine: str = "bbnrel",
    ) -> Posterior:
        check_choice("The engine", engine, ENGINES)
        wanted = self.wanted(nodes)
        log_evidence, chances = self._solve(self.given, self.do, wanted, engine)
        if log_evidence == -math.inf:
            raise self.impossible(engine)
        before = explanation = None
        if compare and (self.given or self.do):
            before = self._before(wanted, engine)
        if explain:
            explanation = self._explanation(log_evidence)
        log_evidence += sum(math.log(max(row)) for row in self.conditions.weights.values())
        given, do, likelihood = self.named()
        return Posterior(
            cast("Network", self.network),
            given,
            do,
            _by_state(wanted, chances),
            log_evidence,
            explanation,
            before,
            self.network.warnings,
            likelihood=likelihood,
        )

    def named(self) -> NamedConditions:
        given, do, weights = self.conditions
        return NamedConditions(
            state_names(self.network, given),
            state_names(self.network, do),
            _by_state([self.network[id] for id in weights], weights),
        )

    def unknown(self, name: str, purpose: str) -> Node:
        """The node of this name, which must be neither observed nor set."""
        node = find_node(self.network, name)
        if node.id in self.given or node.id in self.do:
            problem = f"{quote(node.id)} is given or set, so {purpose}"
            raise InputError(problem, mend="Ask about another node, or leave its state out")
        return node

    def wanted(self, names: Iterable[str] | None) -> Sequence[Node]:
        if names is None:
            return self.network.nodes
        if isinstance(names, str):
            names = [names]
        return [find_node(self.network, name) for name in names]

    def _solve(self, given: States, do: States, wanted: Sequence[Node], engine: str) -> Marginals:
        ids = [node.id for node in wanted]
        if engine == "pgmpy":
            from bbnrel.bbn.inference.pgmpy_engine import pgmpy_marginals

            return pgmpy_marginals(self.compiled.network, given, do, ids, self.memory)
        return self.compiled.marginals(given, do, ids, self.memory)

    def _before(self, wanted: Sequence[Node], engine: str) -> Chances | None:
        try:
            return _by_state(wanted, self._solve({}, {}, wanted, engine).chances)
        except InputError:
            # Evidence can make a network tractable that is not so without it.
            return None

    def _explanation(self, log_evidence: float) -> Explanation:
        from bbnrel.bbn.inference.explanation import explain, log_joint

        whole = self.compiled.network
        found = explain(whole, self.given, self.do, self.memory)
        log_chance = log_joint(whole, found, self.do) - log_evidence
        states = {node.id: found[node.id] for node in self.network}
        return Explanation(state_names(self.network, states), math.exp(min(log_chance, 0)))

    def _possible(self, ids: Iterable[str]) -> bool:
        return self.compiled.possible({id: self.given[id] for id in ids}, self.do, self.memory)

    def _shown(self, states: States) -> str:
        shown = []
        for id, state in states.items():
            if id in self._children:
                shown.append(f"the finding on {quote(self._children[id])}")
            else:
                shown.append(quote(f"{id}={self.network[id].states[state]}"))
        return listing(shown)

    def impossible(self, engine: str = "bbnrel") -> InputError:
        """The error for evidence whose probability came out as 0."""
        if self._possible(self.given):
            if engine == "bbnrel":
                problem = "The probability of this evidence is too small for this question"
                return InputError(problem, self.network.place, "Give fewer findings")
            problem = "The probability of this evidence is too small for pgmpy"
            return InputError(problem, self.network.place, f"Leave out {option('engine')}")
        conflict = {id: self.given[id] for id in self._conflict()}
        problem = (
            f"The evidence is impossible: in this network {self._shown(conflict)} cannot occur"
        )
        if len(conflict) > 1:
            problem += " together"
        if self.do:
            problem += f" with {self._shown(self.do)} set"
        mend = (
            "Check the states or, if they were really seen, give the gates a leak and the "
            "tables no 0"
        )
        return InputError(problem, self.network.place, mend)

    def _conflict(self) -> list[str]:
        """Narrow impossible evidence down, by bisection, to findings that are each needed."""
        candidates = list(self.given)
        needed: list[str] = []

        def is_impossible_up_to(last: int) -> bool:
            return not self._possible(needed + candidates[: last + 1])

        while self._possible(needed):
            if len(needed) == _MOST_CONFLICTING:
                return candidates + needed[::-1]
            last = bisect_left(range(len(candidates)), True, key=is_impossible_up_to)
            needed.append(candidates[last])
            del candidates[last:]
        return needed[::-1]


def _by_state(nodes: Iterable[Node], chances: Mapping[str, Sequence[float]]) -> Chances:
    return {node.id: dict(zip(node.states, chances[node.id], strict=True)) for node in nodes}
