"""Writing BIF. It has no gates, so they become tables; names and positions are properties."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import product
from urllib.parse import quote as percent_encoded

from bbnrel.bbn.formats.identifiers import as_words, respelt
from bbnrel.bbn.formats.numbers import write_row
from bbnrel.bbn.formats.splitting import table_nodes
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import Table
from bbnrel.errors import InputWarning, OutputWarning, Place, listing, quote
from bbnrel.files.characters import without_controls

_KEYWORDS = frozenset(
    {"default", "discrete", "network", "probability", "property", "table", "type", "variable"}
)
# pyAgrum reads a number here, and not the start of a word.
_NUMBER = re.compile(r"\d+($|[eE])")


def spell_id(name: str) -> str:
    """Letters, digits and underscores, as R's bnlearn needs, and neither a keyword nor a number."""
    if not re.fullmatch(r"\w+", name):
        name = as_words(name) or "x"
    if name in _KEYWORDS:
        return f"{name}_"
    if _NUMBER.match(name):
        return f"x{name}"
    return name


def spell_state(name: str) -> str:
    """As an id, but a state may also be a whole number, or a word with a hyphen."""
    if name not in _KEYWORDS and re.fullmatch(r"-?\d+|[^\W\d][\w-]*", name):
        return name
    return spell_id(name)


def obstacles(network: Graph, place: Place) -> Iterator[InputWarning]:
    """What is written as it is, although some readers refuse it."""
    constant = [quote(node.id) for node in network if len(node.states) == 1]
    if constant:
        problem = (
            "pyAgrum and bnlearn need two states or more, and there is only one in "
            f"{listing(constant)}"
        )
        yield InputWarning(problem, place, "Add a state with probability 0, or remove the node")
    names = dict.fromkeys(name for node in network for name in (node.id, *node.states))
    foreign = [quote(name) for name in names if not name.isascii() and not spell_id(name).isascii()]
    if foreign:
        problem = (
            f"pyAgrum refuses ids and states that are not ASCII, such as {listing(foreign, 4)}"
        )
        yield OutputWarning(problem, place, "For that program, respell them; names may stay")


def writable(network: Graph) -> Graph:
    return Graph(table_nodes(network), name=network.name)


def write(network: Graph) -> bytes:
    network = writable(network)
    ids = respelt([node.id for node in network], spell_id)
    states = {node.id: list(respelt(node.states, spell_state).values()) for node in network}
    # Other readers take nothing but one plain word here.
    word = "_".join(re.findall(r"[A-Za-z]\w*", network.name, re.ASCII)).title() or "unknown"
    lines = [f"network {word} {{", *_property("label", network.name, unless=word), "}"]
    for node in network:
        lines += _variable(node, ids[node.id], states[node.id])
    for node in network:
        lines += _probability(node, ids, states)
    return "\n".join([*lines, ""]).encode(errors="replace")


def _property(key: str, text: str, unless: str = "") -> Iterator[str]:
    if text in ("", unless):
        return
    # BIF has no escapes. Even within quotes, pgmpy takes its keywords for blocks, and bnlearn two
    # slashes for a comment.
    risky = r'[\t\n\r\ufeff%";{}]|^\s|\s$|(?<=/)/|(?<=v)a(?=riable)|(?<=p)r(?=obability)'
    safe = re.sub(risky, lambda found: _percent(found[0]), without_controls(text))
    yield f'  property {key} = "{safe}";'


def _percent(letter: str) -> str:
    if letter.isascii():
        return f"%{ord(letter):02X}"
    return percent_encoded(letter)


def _variable(node: Node, id: str, states: list[str]) -> Iterator[str]:
    yield f"variable {id} {{"
    yield f"  type discrete [ {len(states)} ] {{ {', '.join(states)} }};"
    yield from _property("label", node.name, unless=id)
    yield from _property("comment", node.comment)
    if node.position:
        left, top, right, bottom = node.position
        yield from _property("position", f"({left}, {top})")
        yield from _property("size", f"({right - left}, {bottom - top})")
    yield "}"


def _probability(
    node: Node, ids: Mapping[str, str], states: Mapping[str, list[str]]
) -> Iterator[str]:
    assert isinstance(node.rule, Table)
    if not node.parents:
        yield f"probability ( {ids[node.id]} ) {{"
        yield f"  table {write_row(node.rule.rows[0], ', ')};"
    else:
        yield f"probability ( {ids[node.id]} | {', '.join(ids[id] for id in node.parents)} ) {{"
        combinations = product(*(states[parent] for parent in node.parents))
        for combination, row in zip(combinations, node.rule.rows, strict=True):
            yield f"  ({', '.join(combination)}) {write_row(row, ', ')};"
    yield "}"
