"""Writing GeNIe's XDSL: valid ids, parents first, and a place on the sheet for every node."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from bbnrel.bbn.formats.identifiers import as_words, respelt
from bbnrel.bbn.formats.numbers import write_row
from bbnrel.bbn.formats.positions import positions
from bbnrel.bbn.graph import Graph, resolve_input
from bbnrel.bbn.node import Box, Node
from bbnrel.bbn.replacing import replace_nodes
from bbnrel.bbn.rules import NoisyMax, NoisyOr, Table, inputs_of, needed_parents
from bbnrel.errors import InputWarning, Place, listing, quote
from bbnrel.files.xml import escape

_MOST_TABLED_INPUTS = 8
_ROOT_COLOUR, _INNER_COLOUR = "e5f6f7", "fdeedf"


def spell_id(name: str) -> str:
    """A letter, then letters, digits and underscores."""
    is_one_word = name.isprintable() and len(name.split()) == 1
    if is_one_word and re.fullmatch(r"[A-Za-z\xa1-\ud7ff][\w\xa1-\ud7ff]*", name):
        return name
    words = as_words(name)
    if words[:1].isalpha():
        return words
    return f"x{words}"


spell_state = spell_id


def obstacles(network: Graph, place: Place) -> Iterator[InputWarning]:
    """What is written as it is, although GeNIe refuses it."""
    constant = [quote(node.id) for node in network if len(node.states) == 1]
    if constant:
        problem = f"GeNIe needs two states or more, and there is only one in {listing(constant)}"
        yield InputWarning(problem, place, "Add a state with probability 0, or remove the node")


def writable(network: Graph) -> Graph:
    """The network in GeNIe's terms, which are tables and noisy-MAX gates."""
    taken = {node.id for node in network}
    nodes = []
    reversed_gates = []
    for node in network:
        gate = _as_noisy_max(network, node)
        if isinstance(node.rule, Table):
            nodes.append(node)
        elif gate is None:
            from bbnrel.bbn.formats.splitting import split_gate

            nodes += split_gate(network, node, taken)
        elif gate.states == node.states:
            nodes.append(gate)
        else:
            nodes.append(node)
            reversed_gates.append(gate)
    if reversed_gates:
        # The tables of their children must follow the new order of their states.
        nodes, _ = replace_nodes(Graph(nodes), reversed_gates)
    return Graph(nodes, name=network.name)


def _as_noisy_max(network: Graph, node: Node) -> Node | None:
    rule, states = node.rule, node.states
    if isinstance(rule, Table):
        return None
    inputs = dict.fromkeys(resolve_input(network, node, text) for text in inputs_of(rule))
    if isinstance(rule, NoisyMax):
        rows, leak = list(rule.links.values()), rule.leak
    elif isinstance(rule, NoisyOr):
        rows, leak = [(p, 1 - p) for p in rule.links.values()], (rule.leak, 1 - rule.leak)
    elif needed_parents(rule) == 1:
        rows, leak = [(1, 0)] * len(inputs), ()
    elif needed_parents(rule) == len(rule.parents) > _MOST_TABLED_INPUTS:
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
    if gate.parents != rule.parents:
        return None
    return node.with_rule(gate, states)


def write(network: Graph) -> bytes:
    network = writable(network)
    ids = respelt([node.id for node in network], spell_id)
    boxes = positions(network)
    name = network.name or "Network"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<smile version="1.0" id="{spell_id(name)}" numsamples="10000">',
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


def _definition(network: Graph, node: Node, ids: Mapping[str, str]) -> Iterator[str]:
    states = list(respelt(node.states, spell_state).values())
    parts = {"parents": " ".join(ids[parent] for parent in node.parents)}
    if isinstance(node.rule, NoisyMax):
        tag = "noisymax"
        parts |= _gate_parts(network, node, node.rule)
    elif isinstance(node.rule, Table) and node.rule.outcomes:
        tag = "deterministic"
        parts["resultingstates"] = " ".join(states[outcome] for outcome in node.rule.outcomes)
    else:
        assert isinstance(node.rule, Table)
        tag = "cpt"
        parts["probabilities"] = " ".join(write_row(row) for row in node.rule.rows)
    yield f'<{tag} id="{ids[node.id]}">'
    yield from (f'\t<state id="{state}" />' for state in states)
    yield from (f"\t<{part}>{text}</{part}>" for part, text in parts.items() if text)
    yield f"</{tag}>"


def _gate_parts(network: Graph, node: Node, gate: NoisyMax) -> dict[str, str]:
    idle = (0.0,) * (len(node.states) - 1) + (1.0,)
    links = {resolve_input(network, node, text): tuple(row) for text, row in gate.links.items()}
    strengths, rows = [], []
    for id in gate.parents:
        own = {state: links.get((id, state), idle) for state in range(len(network[id].states))}
        strongest_first = sorted(own, key=own.__getitem__, reverse=True)
        strengths += strongest_first
        rows += [own[state] for state in strongest_first]
    parameters = " ".join(write_row(row) for row in [*rows, gate.leak or idle])
    return {"strengths": " ".join(map(str, strengths)), "parameters": parameters}


def _look(node: Node, ids: Mapping[str, str], box: Box) -> Iterator[str]:
    colour = _ROOT_COLOUR
    if node.parents:
        colour = _INNER_COLOUR
    yield f'<node id="{ids[node.id]}">'
    yield f"\t<name>{escape(node.name)}</name>"
    yield f'\t<interior color="{colour}" />'
    yield '\t<outline color="000080" />'
    yield '\t<font color="000000" name="Arial" size="8" />'
    yield f"\t<position>{' '.join(str(round(edge)) for edge in box)}</position>"
    if node.comment:
        yield f"\t<comment>{escape(node.comment)}</comment>"
    yield "</node>"
