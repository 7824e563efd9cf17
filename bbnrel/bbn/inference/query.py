"""Questions to a network, and their answers."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bbnrel.bbn.network import MAX_MEMORY_GB, Network, find_node
from bbnrel.bbn.node import state_index
from bbnrel.errors import InputError, InputWarning, check_choice, check_range, listing, quote
from bbnrel.files.reading import FilePath

if TYPE_CHECKING:
    import pandas as pd

ENGINES = ("bbnrel", "pgmpy")
MOST_MEMORY_GB = 1000
_MOST_CULPRITS = 6


@dataclass(frozen=True)
class Explanation:
    """The likeliest `states` of all the nodes together, and their chance given the evidence."""

    states: Mapping[str, str]
    probability: float


@dataclass(frozen=True)
class Posterior:
    """What a network believes: `marginals[node][state]`, also written `posterior[node][state]`.

    `given` and `do` hold the states that were observed and set. The probability of very much
    evidence is too small for a float; `log_evidence_probability`, a natural log, never is.
    `before` has the marginals with nothing observed or set, if `compare` asked for them.
    """

    network: Network
    given: Mapping[str, str]
    do: Mapping[str, str]
    marginals: Mapping[str, Mapping[str, float]] = field(repr=False)
    log_evidence_probability: float
    explanation: Explanation | None = None
    before: Mapping[str, Mapping[str, float]] | None = field(default=None, repr=False)
    warnings: tuple[InputWarning, ...] = ()

    def __getitem__(self, node: str) -> Mapping[str, float]:
        id = find_node(self.network, node).id
        if id not in self.marginals:
            raise InputError(f"{quote(id)} was not asked for", mend="Add it to `nodes`")
        return self.marginals[id]

    @property
    def evidence_probability(self) -> float:
        return math.exp(self.log_evidence_probability)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each state of each node: `node`, `name`, `state` and `probability`."""
        import pandas as pd

        rows = [
            (id, self.network[id].name, state, chance)
            for id, chances in self.marginals.items()
            for state, chance in chances.items()
        ]
        return pd.DataFrame(rows, columns=["node", "name", "state", "probability"])


def query(
    network: FilePath | Network,
    given: Mapping[str, str] | None = None,
    *,
    do: Mapping[str, str] | None = None,
    nodes: Iterable[str] | None = None,
    explain: bool = False,
    compare: bool = False,
    engine: str = "bbnrel",
    max_memory: float = MAX_MEMORY_GB,
) -> Posterior:
    """Answer one query of a network or of its file; `Network.query` describes the options."""
    if not isinstance(network, Network):
        from bbnrel.bbn.formats.exchange import read_network

        network = read_network(network)
    check_choice("The engine", engine, ENGINES)
    check_range("The memory in GB", max_memory, MOST_MEMORY_GB)
    seen, forced, memory = _states(network, given), _states(network, do), max_memory * 1e9
    if both := [quote(id) for id in seen if id in forced]:
        raise InputError(f"{listing(both)} cannot be both given and set", mend="Keep one of them")
    names = [nodes] if isinstance(nodes, str) else nodes
    wanted = list(network) if names is None else [find_node(network, name) for name in names]
    solve = network._engine.marginals
    if engine == "pgmpy":
        from bbnrel.bbn.formats.pgmpy_model import PgmpyEngine

        solve = PgmpyEngine(network).marginals
    log_evidence, chances = solve(seen, forced, [node.id for node in wanted], memory)
    if log_evidence == -math.inf:
        raise _impossible(network, seen, forced, memory)
    before = None
    if compare and (seen or forced):
        # Evidence can make a network tractable that is not so without it.
        with suppress(InputError):
            ids = [node.id for node in wanted]
            before = query(network, nodes=ids, engine=engine, max_memory=max_memory).marginals
    return Posterior(
        network,
        _named(network, seen),
        _named(network, forced),
        {node.id: dict(zip(node.states, chances[node.id], strict=True)) for node in wanted},
        log_evidence,
        _explanation(network, seen, forced, memory, log_evidence) if explain else None,
        before,
        network.warnings,
    )


def _states(network: Network, named: Mapping[str, str] | None) -> dict[str, int]:
    states: dict[str, int] = {}
    for name, text in (named or {}).items():
        node = find_node(network, name)
        state = state_index(node, str(text), network.place)
        if states.setdefault(node.id, state) != state:
            raise InputError(f"{quote(node.id)} is given two states", mend="Keep one of them")
    return states


def _named(network: Network, states: Mapping[str, int]) -> dict[str, str]:
    return {id: network[id].states[state] for id, state in states.items()}


def _explanation(
    network: Network, given: dict[str, int], do: dict[str, int], memory: float, log_evidence: float
) -> Explanation:
    from bbnrel.bbn.inference.explanation import explain, log_joint

    found = explain(network, given, do, memory)
    states = {node.id: found[node.id] for node in network}
    chance = math.exp(min(log_joint(network, states, do) - log_evidence, 0))
    return Explanation(_named(network, states), chance)


def _impossible(
    network: Network, given: dict[str, int], do: dict[str, int], memory: float
) -> InputError:
    def possible(ids: list[str]) -> bool:
        return network._engine.possible({id: given[id] for id in ids}, do, memory)

    def shown(states: Mapping[str, int]) -> str:
        return listing([quote(f"{id}={state}") for id, state in _named(network, states).items()])

    if possible(list(given)):
        problem = "The probability of this evidence is too small for pgmpy"
        return InputError(problem, network.place, "Leave out --engine")
    culprits = {id: given[id] for id in _conflict(list(given), possible)}
    verdict = "cannot occur" if len(culprits) == 1 else "cannot occur together"
    setting = f" with {shown(do)} set" if do else ""
    return InputError(
        f"The evidence is impossible: in this network {shown(culprits)} {verdict}{setting}",
        network.place,
        "Check the states or, if they were really seen, give the gates a leak and the tables no 0",
    )


def _conflict(ids: list[str], possible: Callable[[list[str]], bool]) -> list[str]:
    """Narrow impossible evidence down, by bisection, to findings that are each needed."""
    found: list[str] = []
    while possible(found):
        if len(found) == _MOST_CULPRITS:
            return ids + found[::-1]
        last = bisect_left(range(len(ids)), True, key=lambda n: not possible(found + ids[: n + 1]))
        found.append(ids[last])
        ids = ids[:last]
    return found[::-1]
