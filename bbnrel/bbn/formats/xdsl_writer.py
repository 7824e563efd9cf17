"""Writing GeNIe's XDSL: valid ids, parents first, and a place on the sheet for every node."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from bbnrel.bbn.formats.identifiers import respelt
from bbnrel.bbn.formats.numbers import write_numbers
from bbnrel.bbn.formats.positions import positions
from bbnrel.bbn.network import Network, resolve_input
from bbnrel.bbn.node import Box, Node
from bbnrel.bbn.rules import And, AtLeast, NoisyMax, NoisyOr, Or, Table, inputs_of
from bbnrel.files.xml import escape

_SIGNS = {"<=": "le", ">=": "ge", "<": "lt", ">": "gt", "+": "plus", "%": "pct"}
_MOST_TABLED_INPUTS = 8
_ROOT_COLOUR, _INNER_COLOUR = "e5f6f7", "fdeedf"


def spell(name: str) -> str:
    """A letter, then letters, digits and underscores."""
    if re.fullmatch(r"[A-Za-z\xa1-\ud7ff][\w\xa1-\ud7ff]*", name) and len(name.split()) == 1:
        return name
    worded = re.sub(r"[<>]=?|[+%]", lambda sign: f" {_SIGNS[sign[0]]} ", name)
    worded = re.sub(r"^-(?=\d)", "minus ", worded)
    joined = "_".join(re.findall(r"[^\W_]+", worded))
    return joined if joined[:1].isalpha() else f"x{joined}"


def writable(network: Network) -> Network:
    """The network in GeNIe's terms, which are tables and noisy-MAX gates."""
    taken = {node.id for node in network}
    nodes = []
    for node in network:
        if isinstance(node.rule, Table):
            nodes.append(node)
        elif gate := _as_noisy_max(network, node):
            nodes.append(gate)
        else:
            from bbnrel.bbn.formats.splitting import split_gate

            nodes += split_gate(network, node, taken)
    return Network(nodes, name=network.name)


def _as_noisy_max(network: Network, node: Node) -> Node | None:
    rule, states = node.rule, node.states
    assert not isinstance(rule, Table)
    inputs = dict.fromkeys(resolve_input(network, node, text) for text in inputs_of(rule))
    needed = rule.k if isinstance(rule, AtLeast) else len(rule.parents)
    if isinstance(rule, NoisyMax):
        rows, leak = list(rule.links.values()), rule.leak
    elif isinstance(rule, NoisyOr):
        rows, leak = [(p, 1 - p) for p in rule.links.values()], (rule.leak, 1 - rule.leak)
    elif isinstance(rule, Or) or needed == 1:
        rows, leak = [(1, 0)] * len(inputs), ()
    elif (isinstance(rule, And) or needed == len(rule.parents)) and needed > _MOST_TABLED_INPUTS:
        # All inputs hold unless one does not: an OR gate whose strong state is the absent one.
        every = ((id, state) for id in rule.parents for state in range(len(network[id].states)))
        inputs = dict.fromkeys(pair for pair in every if pair not in inputs)
        rows, leak, states = [(1, 0)] * len(inputs), (), states[::-1]
    else:
        return None
    # GeNIe needs a state of each parent that has no effect, and an arc needs one that is listed.
    acting = Counter(id for (id, _), row in zip(inputs, rows, strict=True) if any(row[:-1]))
    if any(count == len(network[id].states) for id, count in acting.items()):
        return None
    names = [f"{id}={network[id].states[state]}" for id, state in inputs]
    gate = NoisyMax(dict(zip(names, rows, strict=True)), leak)
    return node.with_rule(gate, states) if gate.parents == rule.parents else None


def write(network: Network) -> bytes:
    network = writable(network)
    ids = respelt([node.id for node in network], spell)
    boxes = positions(network)
    name = network.name or "Network"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<smile version="1.0" id="{spell(name)}" numsamples="10000">',
        "\t<nodes>",
        *(f"\t\t{line}" for node in network for line in _definition(network, node, ids)),
        "\t</nodes>",
        "\t<extensions>",
        f'\t\t<genie version="1.0" app="bbnrel" name="{escape(name)}">',
        *(f"\t\t\t{line}" for node in network for line in _look(node, ids, boxes[node.id])),
        "\t\t</genie>",
        "\t</extensions>",
        "</smile>\n",
    ]
    return "\n".join(lines).encode()


def _definition(network: Network, node: Node, ids: Mapping[str, str]) -> Iterator[str]:
    states = list(respelt(node.states, spell).values())
    parts = {"parents": " ".join(ids[parent] for parent in node.parents)}
    if isinstance(node.rule, NoisyMax):
        tag = "noisymax"
        parts |= _gate_parts(network, node, node.rule)
    elif isinstance(node.rule, Table) and (outcomes := node.rule._outcomes):
        tag = "deterministic"
        parts["resultingstates"] = " ".join(states[outcome] for outcome in outcomes)
    else:
        assert isinstance(node.rule, Table)
        tag = "cpt"
        parts["probabilities"] = " ".join(write_numbers(row) for row in node.rule.rows)
    yield f'<{tag} id="{ids[node.id]}">'
    yield from (f'\t<state id="{state}" />' for state in states)
    yield from (f"\t<{part}>{text}</{part}>" for part, text in parts.items() if text)
    yield f"</{tag}>"


def _gate_parts(network: Network, node: Node, gate: NoisyMax) -> dict[str, str]:
    idle = (0.0,) * (len(node.states) - 1) + (1.0,)
    links = {resolve_input(network, node, text): tuple(row) for text, row in gate.links.items()}
    strengths, rows = [], []
    for id in gate.parents:
        own = {state: links.get((id, state), idle) for state in range(len(network[id].states))}
        strongest_first = sorted(own, key=own.__getitem__, reverse=True)
        strengths += strongest_first
        rows += [own[state] for state in strongest_first]
    parameters = " ".join(write_numbers(row) for row in [*rows, gate.leak or idle])
    return {"strengths": " ".join(map(str, strengths)), "parameters": parameters}


def _look(node: Node, ids: Mapping[str, str], box: Box) -> Iterator[str]:
    yield f'<node id="{ids[node.id]}">'
    yield f"\t<name>{escape(node.name)}</name>"
    yield f'\t<interior color="{_INNER_COLOUR if node.parents else _ROOT_COLOUR}" />'
    yield '\t<outline color="000080" />'
    yield '\t<font color="000000" name="Arial" size="8" />'
    yield f"\t<position>{' '.join(str(round(edge)) for edge in box)}</position>"
    if node.comment:
        yield f"\t<comment>{escape(node.comment)}</comment>"
    yield "</node>"
