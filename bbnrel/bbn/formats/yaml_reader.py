"""Reading a network from YAML or JSON."""

from __future__ import annotations

from typing import Any

from pydantic import Field, model_validator

from bbnrel.bbn.formats.outlines import FROM_TREE, Contents
from bbnrel.bbn.node import Box, Node, outcome_table
from bbnrel.bbn.rules import And, AtLeast, NoisyMax, NoisyOr, Or, Rule, Table
from bbnrel.bbn.states import STATES
from bbnrel.errors import InputError, Place, listing, quote
from bbnrel.files.reading import Source
from bbnrel.files.schema import FileSchema, Schema, validate
from bbnrel.files.yaml import read_yaml

# Each key that gives a rule, and the key that may go with it.
_RULES = {
    "probability": None,
    "probabilities": None,
    "table": "parents",
    "outcomes": "parents",
    "noisy_or": "leak",
    "noisy_max": "leak",
    "or": None,
    "and": None,
    "at_least": "of",
    "atleast": "of",
}


class _Node(Schema):
    name: str = ""
    comment: str = ""
    position: Box | None = None
    states: list[str] | None = None
    probability: float | None = None
    probabilities: dict[str, float] | None = None
    parents: list[str] = Field(default_factory=list)
    table: list[list[float]] | None = None
    outcomes: list[str] | None = None
    noisy_or: dict[str, float] | None = None
    noisy_max: dict[str, list[float]] | None = None
    leak: float | list[float] | None = None
    any_of: list[str] | None = Field(None, alias="or")
    all_of: list[str] | None = Field(None, alias="and")
    at_least: int | None = None
    atleast: int | None = None
    of: list[str] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _bare_probability(cls, data: Any) -> Any:
        if isinstance(data, str):
            return {"probability": data}
        return data


class _File(FileSchema):
    name: str = ""
    nodes: dict[str, _Node]


def read(source: Source) -> Contents:
    document = read_yaml(source)
    if isinstance(document.data, dict) and document.data.keys() & {"gates", "nodes"} == {"gates"}:
        raise InputError("This is not a Bayesian network", document.place("gates"), FROM_TREE)
    model = validate(_File, document)
    nodes = []
    for id, entry in model.nodes.items():
        place, written = document.place("nodes", id), document.data["nodes"][id]
        if isinstance(written, dict):
            _check_keys(id, [key for key, value in written.items() if value is not None], place)
        nodes.append(
            Node(
                id,
                _rule(id, entry, place),
                states=entry.states,
                name=entry.name,
                position=entry.position,
                comment=entry.comment,
                place=place,
            )
        )
    return Contents(nodes, model.name, document.warnings)


def _check_keys(id: str, keys: list[str], place: Place) -> None:
    rules = [key for key in keys if key in _RULES]
    if len(rules) != 1:
        found = "no probabilities"
        if rules:
            found = f"both {quote(rules[0])} and {quote(rules[1])}"
        mend = f"Give it one of {listing(list(_RULES), len(_RULES))}"
        raise InputError(f"Node {quote(id)} has {found}", place, mend)
    for key in keys:
        if key in _RULES.values() and key != _RULES[rules[0]]:
            owners = " or ".join(quote(rule) for rule, extra in _RULES.items() if extra == key)
            problem = f"Node {quote(id)} has {quote(key)}, which goes only with {owners}"
            raise InputError(problem, place, "Remove it, or change the rule")


def _rule(id: str, entry: _Node, place: Place) -> Rule | float | dict[str, float]:
    if entry.noisy_or is not None:
        if isinstance(entry.leak, list):
            raise _wrong_leak(id, place)
        return NoisyOr(entry.noisy_or, entry.leak or 0.0)
    if entry.noisy_max is not None:
        if isinstance(entry.leak, float):
            raise _wrong_leak(id, place)
        return NoisyMax(entry.noisy_max, entry.leak or ())
    if entry.table is not None:
        return Table(entry.table, entry.parents)
    if entry.outcomes is not None:
        return outcome_table(id, entry.states or STATES, entry.outcomes, entry.parents, place)
    if entry.any_of is not None:
        return Or(entry.any_of)
    if entry.all_of is not None:
        return And(entry.all_of)
    if entry.at_least is not None:
        return AtLeast(entry.at_least, entry.of)
    if entry.atleast is not None:
        return AtLeast(entry.atleast, entry.of)
    if entry.probability is not None:
        return entry.probability
    return entry.probabilities or {}


def _wrong_leak(id: str, place: Place) -> InputError:
    mend = "Give a noisy-OR gate one number, and a noisy-MAX gate a list with one for each state"
    return InputError(f"Node {quote(id)} has the wrong kind of leak", place, mend)
