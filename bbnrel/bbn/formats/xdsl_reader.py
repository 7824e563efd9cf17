"""Reading GeNIe's XDSL."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

from bbnrel.bbn.formats.numbers import read_numbers, table_rows
from bbnrel.bbn.formats.outlines import Contents, Outline, by_id, parents_of
from bbnrel.bbn.node import Box, Node, count_text, outcome_table
from bbnrel.bbn.rules import NoisyMax, NoisyOr, Or, Rule, Table
from bbnrel.bbn.states import event_state
from bbnrel.errors import InputError, InputWarning, Place, gather, listing, quote
from bbnrel.files.xml import Element, XmlDocument

_CHANCE_NODES = ("cpt", "deterministic", "noisymax")
_INFLUENCE = "an influence diagram", "make each decision a chance node and delete the utilities"
# What each other kind of node is called, what it makes of the file, and the way out in GeNIe.
_OTHER_NODES = {
    "decision": ("decision", *_INFLUENCE),
    "utility": ("utility", *_INFLUENCE),
    "mau": ("multi-attribute utility", *_INFLUENCE),
    "equation": ("equation", "a continuous model", "replace them with discrete chance nodes"),
    "noisyadder": ("noisy-adder", "a model with other gates", "change their type to general"),
}
_LONGEST_ID_WORDS = 12


def read(document: XmlDocument) -> Contents:
    root = document.root
    elements = [element for group in root.find_all("nodes") for element in group.children]
    for child in root.children:
        if child.tag in _CHANCE_NODES or child.tag in _OTHER_NODES:
            problem = f"Node {quote(child.attributes.get('id', ''))} stands outside <nodes>"
            raise InputError(problem, document.place(child), "Move it inside")
    _refuse_other_kinds(document, elements)
    known = by_id(_outline(document, element) for element in elements)
    genie = _genie_part(root)
    looks = _looks(genie)
    nodes = []
    for element, (id, states, place) in zip(elements, known.values(), strict=True):
        look = looks.get(id, element)
        nodes.append(
            Node(
                id,
                _rule(element, known[id], known),
                states=states,
                name=_text(look, "name"),
                position=_position(look),
                comment=_text(look, "comment"),
                place=place,
            )
        )
    about = genie.attributes
    unnamed = [
        document.place(element)
        for element in elements
        if not all(state.attributes.get("id", "").strip() for state in element.find_all("state"))
    ]
    warnings = list(document.warnings)
    warnings += gather("States without an id are called State0, State1, ...", unnamed, "Name them")
    lost = [id for id in looks if id not in known]
    if lost:
        problem = f"The layout has {listing([quote(id) for id in lost])}, but <nodes> does not"
        place = document.place(looks[lost[0]])
        warnings.append(InputWarning(problem, place, "Check that the file is whole"))
    if "agrum" in about.get("app", "").lower() and any(len(node.parents) > 1 for node in nodes):
        problem = (
            "pyAgrum wrote this file, and its version 3.3 lists each table with the parents in "
            "reverse. The file is read as GeNIe would read it, so the results may be wrong"
        )
        warnings.append(InputWarning(problem, Place(document.name), "Save it from pyAgrum as BIF"))
    name = about.get("name") or root.attributes.get("id", "")
    return Contents(nodes, name, warnings)


def _genie_part(root: Element) -> Element:
    """The element with names and positions, or an empty one."""
    for extensions in root.find_all("extensions"):
        genie = extensions.find("genie")
        if genie is not None:
            return genie
    return Element("genie", {}, root.line)


def _refuse_other_kinds(document: XmlDocument, elements: Sequence[Element]) -> None:
    def ids(found: Sequence[Element]) -> str:
        return listing([quote(element.attributes.get("id", "")) for element in found], 4)

    others = [element for element in elements if element.tag not in _CHANCE_NODES]
    if others:
        tags = list(dict.fromkeys(element.tag for element in others))
        unknown = "an unknown kind of model", "change their type to chance"
        kinds = {tag: _OTHER_NODES.get(tag, (quote(tag), *unknown)) for tag in tags[:4]}
        found = "; ".join(
            f"{kind[0]} nodes ({ids([element for element in others if element.tag == tag])})"
            for tag, kind in kinds.items()
        )
        _, model, mend = kinds[tags[0]]
        problem = f"This is {model}, not a plain Bayesian network. It has {found}"
        raise InputError(problem, document.place(others[0]), f"In GeNIe, {mend}")
    timed = [element for element in elements if "dynamic" in element.attributes]
    timed = timed or [node for part in document.root.find_all("dynamic") for node in part.children]
    if timed:
        problem = f"This is a dynamic network, not a plain one. It has dynamic nodes ({ids(timed)})"
        raise InputError(problem, document.place(timed[0]), "In GeNIe, unroll it and save that")


def _outline(document: XmlDocument, element: Element) -> Outline:
    id = element.attributes.get("id", "").strip()
    if not id:
        raise InputError("A node has no id", document.place(element), 'Add id="..."')
    states = [state.attributes.get("id", "").strip() for state in element.find_all("state")]
    named = [state or f"State{number}" for number, state in enumerate(states)]
    return Outline(id, tuple(named), document.place(element))


def _looks(genie: Element) -> dict[str, Element]:
    looks = {node.attributes.get("id", ""): node for node in genie.find_all("node")}
    for submodel in genie.find_all("submodel"):
        looks |= _looks(submodel)
    return looks


def _text(element: Element, tag: str) -> str:
    return " ".join(child.text for child in element.find_all(tag))


def _position(look: Element) -> Box | None:
    with suppress(ValueError, OverflowError):
        left, top, right, bottom = (round(float(word)) for word in _text(look, "position").split())
        return left, top, right, bottom
    return None


def _names(text: str, known: Mapping[str, object]) -> list[str]:
    """Split a list of ids, which pgmpy writes with the spaces that they hold."""
    words, names, start = text.split(), [], 0
    if all(word in known for word in words):
        return words
    while start < len(words):
        ends = range(start + _LONGEST_ID_WORDS, start, -1)
        end = next((end for end in ends if " ".join(words[start:end]) in known), start + 1)
        names.append(" ".join(words[start:end]))
        start = end
    return names


def _rule(element: Element, own: Outline, known: Mapping[str, Outline]) -> Rule:
    id, states, place = own
    parents = parents_of(id, _names(_text(element, "parents"), known), known, place)
    names, sizes = [parent.id for parent in parents], [len(parent.states) for parent in parents]
    if element.tag == "noisymax":
        return _simplest(_noisy_max(element, own, parents), states)
    if element.tag == "cpt":
        values = read_numbers(_text(element, "probabilities").split(), id, place)
        return Table(table_rows(values, len(states), sizes, id, place), names)
    outcomes = _names(_text(element, "resultingstates"), dict.fromkeys(states))
    if len(outcomes) != math.prod(sizes):
        problem = f"has {len(outcomes)} resulting states, and needs {count_text(math.prod(sizes))}"
        mend = "Give one for each combination of its parents' states"
        raise InputError(f"Node {quote(id)} {problem}", place, mend)
    return outcome_table(id, states, outcomes, names, place)


def _noisy_max(element: Element, own: Outline, parents: Sequence[Outline]) -> NoisyMax:
    id, states, place = own
    values = read_numbers(_text(element, "parameters").split(), id, place)
    size, count = len(states), sum(len(parent.states) for parent in parents)
    if len(values) != size * (count + 1):
        problem = f"Node {quote(id)} has {len(values)} parameters, and needs {size * (count + 1)}"
        raise InputError(problem, place, f"Give {size} for each state of each parent, and the leak")
    usual = [str(state) for parent in parents for state in range(len(parent.states))]
    strengths = _text(element, "strengths").split() or usual
    idle = [0.0] * (size - 1) + [1.0]
    links, start = {}, 0
    for parent in parents:
        end = start + len(parent.states)
        if sorted(strengths[start:end]) != sorted(usual[start:end]) or len(strengths) != count:
            problem = f"The strengths of node {quote(id)} do not fit its parent {quote(parent.id)}"
            raise InputError(problem, place, "List each parent's states once, counting from 0")
        rows = {int(strengths[i]): values[i * size : (i + 1) * size] for i in range(start, end)}
        # A parent without any effect keeps one link, and so its arc.
        for state in [s for s, row in rows.items() if row != idle] or [int(strengths[start])]:
            if state == event_state(parent.states):
                links[parent.id] = rows[state]
            else:
                links[f"{parent.id}={parent.states[state]}"] = rows[state]
        start = end
    leak = values[-size:]
    if leak == idle:
        return NoisyMax(links)
    return NoisyMax(links, leak)


def _simplest(gate: NoisyMax, states: Sequence[str]) -> Rule:
    """Give a gate of two states its everyday name, if that loses no digit that counts."""
    rows = [*gate.links.values(), gate.leak or (0.0, 1.0)]
    if len(states) != 2 or event_state(states) == 1:
        return gate
    if not all(
        0 <= row[0] <= 1 and math.isclose(1 - row[0], row[1], rel_tol=1e-12) for row in rows
    ):
        return gate
    if gate.links and not gate.leak and all(row[0] == 1 for row in gate.links.values()):
        return Or(list(gate.links))
    return NoisyOr({name: row[0] for name, row in gate.links.items()}, rows[-1][0])
