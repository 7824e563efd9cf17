"""Writing a network as YAML, with gates as gates."""

from __future__ import annotations

from bbnrel.bbn.network import Network
from bbnrel.bbn.node import STATES, Node, event_state
from bbnrel.bbn.rules import And, AtLeast, NoisyMax, NoisyOr, Or
from bbnrel.files.yaml import dump_yaml

_COMMENT = """A Bayesian network. Ask it with: bbnrel network FILE --given NODE=STATE
A node that lists no states has the states present and absent."""


def write(network: Network) -> bytes:
    named = {"name": network.name} if network.name else {}
    nodes = {node.id: _entry(node) for node in network}
    return dump_yaml({"version": 1, **named, "nodes": nodes}, comment=_COMMENT)


def _entry(node: Node) -> dict[str, object]:
    rule = _rule(node)
    entry = {
        "name": node.name != node.id and node.name,
        "states": node.states != STATES and "probabilities" not in rule and list(node.states),
        **rule,
        "comment": node.comment,
        "position": node.position and [round(edge) for edge in node.position],
    }
    return {key: value for key, value in entry.items() if value or key in rule}


def _rule(node: Node) -> dict[str, object]:
    rule = node.rule
    if isinstance(rule, NoisyOr):
        return {"noisy_or": dict(rule.links), **({"leak": rule.leak} if rule.leak else {})}
    if isinstance(rule, NoisyMax):
        links = {name: list(row) for name, row in rule.links.items()}
        return {"noisy_max": links, **({"leak": list(rule.leak)} if rule.leak else {})}
    if isinstance(rule, AtLeast):
        return {"at_least": int(rule.k), "of": list(rule.inputs)}
    if isinstance(rule, Or | And):
        return {"or" if isinstance(rule, Or) else "and": list(rule.inputs)}
    parents = {"parents": list(rule.parents)} if rule.parents else {}
    if outcomes := rule._outcomes:
        return {**parents, "outcomes": [node.states[outcome] for outcome in outcomes]}
    if parents:
        return {**parents, "table": [list(row) for row in rule.rows]}
    row = rule.rows[0]
    if event_state(node.states) == 0 and row[1] == 1 - row[0]:
        return {"probability": row[0]}
    return {"probabilities": dict(zip(node.states, row, strict=True))}
