"""Writing BIF. It has no gates, so they become tables; names and positions are properties."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import product
from urllib.parse import quote

from bbnrel.bbn.formats.identifiers import respelt
from bbnrel.bbn.formats.numbers import write_numbers
from bbnrel.bbn.network import Network
from bbnrel.bbn.node import Node
from bbnrel.bbn.rules import Table


def spell(name: str) -> str:
    """No spaces, and none of the signs of BIF itself."""
    parts = re.split(r'(?:[\s\x00-\x1f\x7f\ufeff,;(){}|"]|/[/*])+', name)
    return "_".join(filter(None, parts)) or "x"


def writable(network: Network) -> Network:
    return network.as_tables()


def write(network: Network) -> bytes:
    network = writable(network)
    ids = respelt([node.id for node in network], spell)
    states = {node.id: list(respelt(node.states, spell).values()) for node in network}
    # Other readers take nothing but one plain word here.
    word = "_".join(re.findall(r"[A-Za-z]\w*", network.name, re.ASCII)).title() or "unknown"
    lines = [f"network {word} {{", *_property("label", network.name, unless=word), "}"]
    for node in network:
        lines += _variable(node, ids[node.id], states[node.id])
    for node in network:
        lines += _probability(node, ids, states)
    return "\n".join([*lines, ""]).encode(errors="replace")


def _property(key: str, text: str, unless: str = "") -> Iterator[str]:
    if text not in ("", unless):
        risky = r'[\x00-\x1f\x7f\ufeff%";{}]|^\s|\s$|(?<=v)a(?=riable)|(?<=p)r(?=obability)'
        # BIF has no escapes, and pgmpy takes its keywords for blocks even within quotes.
        safe = re.sub(risky, lambda found: _percent(found[0]), text)
        yield f'  property {key} = "{safe}";'


def _percent(letter: str) -> str:
    return f"%{ord(letter):02X}" if letter.isascii() else quote(letter)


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
    given = f" | {', '.join(ids[parent] for parent in node.parents)}" if node.parents else ""
    yield f"probability ( {ids[node.id]}{given} ) {{"
    combinations = product(*(states[parent] for parent in node.parents))
    for combination, row in zip(combinations, node.rule.rows, strict=True):
        start = f"({', '.join(combination)})" if combination else "table"
        yield f"  {start} {write_numbers(row, ', ')};"
    yield "}"
