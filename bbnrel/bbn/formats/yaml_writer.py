"""Writing a network as YAML, with gates as gates."""

from __future__ import annotations

from bbnrel.bbn.graph import Graph
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import And, AtLeast, NoisyMax, NoisyOr, Or, Table
from bbnrel.bbn.states import STATES, event_state
from bbnrel.files.yaml import dump_yaml

_COMMENT = """A Bayesian network. Ask it with: bbnrel network FILE --given NODE=STATE
A node that lists no states has the states present and absent."""


def write(network: Graph) -> bytes:
    data: dict[str, object] = {"version": 1}
    if network.name:
        data["name"] = network.name
    data["nodes"] = {node.id: _entry(node) for node in network}
    return dump_yaml(data, comment=_COMMENT)


def _entry(node: Node) -> dict[str, object]:
    rule = _rule(node)
    entry: dict[str, object] = {}
    if node.name != node.id:
        entry["name"] = node.name
    if node.states != STATES and "probabilities" not in rule:
        entry["states"] = list(node.states)
    entry.update(rule)
    if node.comment:
        entry["comment"] = node.comment
    if node.position:
        entry["position"] = [round(edge) for edge in node.position]
    return entry


def _rule(node: Node) -> dict[str, object]:
    rule = node.rule
    if isinstance(rule, NoisyOr):
        return _with_leak({"noisy_or": dict(rule.links)}, rule.leak)
    if isinstance(rule, NoisyMax):
        links = {name: list(row) for name, row in rule.links.items()}
        return _with_leak({"noisy_max": links}, list(rule.leak))
    if isinstance(rule, AtLeast):
        return {"at_least": int(rule.k), "of": list(rule.inputs)}
    if isinstance(rule, Or):
        return {"or": list(rule.inputs)}
    if isinstance(rule, And):
        return {"and": list(rule.inputs)}
    return _table(node, rule)


def _with_leak(gate: dict[str, object], leak: object) -> dict[str, object]:
    if leak:
        gate["leak"] = leak
    return gate


def _table(node: Node, table: Table) -> dict[str, object]:
    entry: dict[str, object] = {}
    if table.parents:
        entry["parents"] = list(table.parents)
    outcomes, first_row = table.outcomes, table.rows[0]
    if outcomes:
        entry["outcomes"] = [node.states[outcome] for outcome in outcomes]
    elif table.parents:
        entry["table"] = [list(row) for row in table.rows]
    elif event_state(node.states) == 0 and first_row[1] == 1 - first_row[0]:
        entry["probability"] = first_row[0]
    else:
        entry["probabilities"] = dict(zip(node.states, first_row, strict=True))
    return entry
