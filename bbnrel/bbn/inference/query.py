"""One question to a network, from the names in it to its posterior."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence

from bbnrel.bbn.graph import find_node
from bbnrel.bbn.highlights import Chances
from bbnrel.bbn.inference.engine import Engine, Marginals, States
from bbnrel.bbn.inference.evidence import Evidence, state_indices, state_names
from bbnrel.bbn.node import Node
from bbnrel.bbn.posterior import Explanation, Posterior
from bbnrel.errors import InputError, check_choice, check_range, listing, quote
from bbnrel.options import option

ENGINES = ("bbnrel", "pgmpy")
MOST_MEMORY_GB = 1000
_MOST_CONFLICTING = 6


class Query:
    """The states that are observed and set in a compiled network, and the bytes allowed."""

    def __init__(
        self, compiled: Engine, given: Evidence | None, do: Evidence | None, max_memory: float
    ) -> None:
        check_range("The memory in GB", max_memory, MOST_MEMORY_GB)
        self.compiled = compiled
        self.network = compiled.network
        self.memory = max_memory * 1e9
        self.given = state_indices(self.network, given, "The evidence")
        self.do = state_indices(self.network, do, "The states to set")
        both = [quote(id) for id in self.given if id in self.do]
        if both:
            problem = f"{listing(both)} cannot be both given and set"
            raise InputError(problem, mend="Keep one of them")

    def posterior(
        self, nodes: Iterable[str] | None, *, explain: bool, compare: bool, engine: str
    ) -> Posterior:
        check_choice("The engine", engine, ENGINES)
        wanted = self._wanted(nodes)
        log_evidence, chances = self._solve(self.given, self.do, wanted, engine)
        if log_evidence == -math.inf:
            raise self._impossible()
        before = explanation = None
        if compare and (self.given or self.do):
            before = self._before(wanted, engine)
        if explain:
            explanation = self._explanation(log_evidence)
        return Posterior(
            self.network,
            state_names(self.network, self.given),
            state_names(self.network, self.do),
            _by_state(wanted, chances),
            log_evidence,
            explanation,
            before,
            self.network.warnings,
        )

    def _wanted(self, names: Iterable[str] | None) -> Sequence[Node]:
        if names is None:
            return self.network.nodes
        if isinstance(names, str):
            names = [names]
        return [find_node(self.network, name) for name in names]

    def _solve(self, given: States, do: States, wanted: Sequence[Node], engine: str) -> Marginals:
        ids = [node.id for node in wanted]
        if engine == "pgmpy":
            from bbnrel.bbn.inference.pgmpy_engine import pgmpy_marginals

            return pgmpy_marginals(self.network, given, do, ids, self.memory)
        return self.compiled.marginals(given, do, ids, self.memory)

    def _before(self, wanted: Sequence[Node], engine: str) -> Chances | None:
        try:
            return _by_state(wanted, self._solve({}, {}, wanted, engine).chances)
        except InputError:
            # Evidence can make a network tractable that is not so without it.
            return None

    def _explanation(self, log_evidence: float) -> Explanation:
        from bbnrel.bbn.inference.explanation import explain, log_joint

        found = explain(self.network, self.given, self.do, self.memory)
        states = {node.id: found[node.id] for node in self.network}
        log_chance = log_joint(self.network, states, self.do) - log_evidence
        return Explanation(state_names(self.network, states), math.exp(min(log_chance, 0)))

    def _possible(self, ids: Iterable[str]) -> bool:
        return self.compiled.possible({id: self.given[id] for id in ids}, self.do, self.memory)

    def _shown(self, states: States) -> str:
        named = state_names(self.network, states)
        return listing([quote(f"{id}={state}") for id, state in named.items()])

    def _impossible(self) -> InputError:
        if self._possible(self.given):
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
