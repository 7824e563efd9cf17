"""A worksheet's chains as a Bayesian network."""

from __future__ import annotations

from collections.abc import Iterator

from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import NoisyMax, Or
from bbnrel.errors import listing
from bbnrel.process.chains.structure import TOP, TOP_NAME, Chains, Failure

FAILURE_STATES = ("escaped", "caught", "absent")


def chain_network(chains: Chains, name: str = "") -> Network:
    """Causes, modes and effects bear their bare texts as names, by which records find them."""
    nodes = [
        Node(cause.id, prior, name=cause.name, comment=_whereabouts(chains, cause.step, cause.rows))
        for cause, prior in zip(chains.causes, chains.priors.tolist(), strict=True)
    ]
    nodes += _failure_nodes(chains)
    into_mode: list[list[str]] = [[] for _ in chains.modes]
    into_effect: list[list[str]] = [[] for _ in chains.effects]
    into_top = [effect.id for effect in chains.effects]
    for failure in chains.failures:
        escaped = f"{failure.id}=escaped"
        if failure.mode is not None:
            into_mode[failure.mode] += [escaped, f"{failure.id}=caught"]
        for effect in failure.effects:
            into_effect[effect].append(escaped)
        if not failure.effects:
            into_top.append(escaped)
    for symptom, inputs in zip(chains.modes + chains.effects, into_mode + into_effect, strict=True):
        nodes.append(Node(symptom.id, Or(inputs), name=symptom.text))
    return Network([*nodes, Node(TOP, Or(into_top), name=TOP_NAME)], name=name)


def _failure_nodes(chains: Chains) -> Iterator[Node]:
    cause_of = chains.by_cause.of.tolist()
    fires, escapes = chains.fires_given_cause.tolist(), chains.escapes_given_cause.tolist()
    for failure in chains.failures:
        # Rows that repeat a cause and a failure make one link: any of them may fire, or escape.
        links: dict[str, tuple[float, float]] = {}
        for row in failure.rows:
            cause = chains.causes[cause_of[row]].id
            fired, escaped = links.get(cause, (0.0, 0.0))
            links[cause] = fired + fires[row] * (1 - fired), escaped + escapes[row] * (1 - escaped)
        gate = NoisyMax({
            cause: (escaped, max(fired - escaped, 0), max(1 - fired, 0))
            for cause, (fired, escaped) in links.items()
        })  # fmt: skip
        yield Node(
            failure.id,
            gate,
            states=FAILURE_STATES,
            name=_failure_name(chains, failure),
            comment=_whereabouts(chains, failure.step, failure.rows),
        )


def _failure_name(chains: Chains, failure: Failure) -> str:
    """Never the bare text of the mode, which is the name of the mode's own node."""
    first = chains.rows[failure.rows[0]].id
    if failure.mode is None:
        return f"Failure of row {first}"
    return f"Failure of row {first}: {chains.modes[failure.mode].text}"


def _whereabouts(chains: Chains, step: str, rows: tuple[int, ...]) -> str:
    names = listing([chains.rows[row].id for row in rows])
    where = f"Rows {names}"
    if len(rows) == 1:
        where = f"Row {names}"
    if step:
        return f"{where}, at {step}"
    return where
