"""Reading XMLBIF 0.3, which Weka and JavaBayes save under the extension of BIF too."""

from __future__ import annotations

from bbnrel.bbn.formats.bif_reader import described, properties
from bbnrel.bbn.formats.numbers import read_numbers, table_rows
from bbnrel.bbn.formats.outlines import Contents, Outline, by_id, parents_of
from bbnrel.bbn.rules import Table
from bbnrel.errors import InputError, Place, nearest, quote
from bbnrel.files.xml import Element, XmlDocument


def read(document: XmlDocument) -> Contents:
    networks = _children(document.root, "network")
    if len(networks) != 1:
        problem = f"The file holds {len(networks)} networks"
        raise InputError(problem, document.place(document.root), "Keep one in a file")
    variables = _children(networks[0], "variable")
    known = by_id(_outline(document, variable) for variable in variables)
    tables: dict[str, tuple[Table, Place]] = {}
    for definition in _children(networks[0], "definition"):
        id, place = " ".join(_texts(definition, "for")), document.place(definition)
        if id not in known:
            problem = f"There is a definition for the unknown node {quote(id)}"
            raise InputError(problem, place, nearest(id, known) or "Declare it")
        if id in tables:
            raise InputError(f"Node {quote(id)} has two definitions", place, "Remove one")
        given = _texts(definition, "given")
        sizes = [len(parent.states) for parent in parents_of(id, given, known, place)]
        values = read_numbers(" ".join(_texts(definition, "table")).split(), id, place)
        tables[id] = (
            Table(table_rows(values, len(known[id].states), sizes, id, place), given),
            place,
        )
    nodes = []
    for variable, outline in zip(variables, known.values(), strict=True):
        if outline.id not in tables:
            problem = f"Node {quote(outline.id)} has no definition"
            raise InputError(problem, outline.place, "Add one, with its table")
        table, place = tables[outline.id]
        notes = properties(_texts(variable, "property"))
        nodes.append(described(outline._replace(place=place), table, notes))
    name = " ".join(_texts(networks[0], "name"))
    return Contents(nodes, name, document.warnings)


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element.children if child.tag.lower() == tag]


def _texts(element: Element, tag: str) -> list[str]:
    return [child.text for child in _children(element, tag)]


def _outline(document: XmlDocument, variable: Element) -> Outline:
    id, place = " ".join(_texts(variable, "name")), document.place(variable)
    kind = variable.attributes.get("TYPE", variable.attributes.get("type", "")).lower()
    if kind in ("decision", "utility"):
        problem = f"This is an influence diagram, not a plain Bayesian network: {quote(id)} is a "
        raise InputError(f"{problem}{kind} node", place, "Keep only the chance nodes")
    return Outline(id, tuple(_texts(variable, "outcome")), place)
