"""Reading a fault tree from its short YAML form."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import Field

from bbnrel.errors import InputError, Place, nearest, quote
from bbnrel.files.reading import Source
from bbnrel.files.schema import FileSchema, Schema, validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.fta.formats.numerals import is_number, number, truth, whole_number
from bbnrel.fta.formats.yaml_writer import TIME_WORD
from bbnrel.fta.model import (
    DEFAULT_TIME,
    GATE_KINDS,
    MISSION_TIME,
    CommonCause,
    Event,
    Expression,
    Gate,
    Value,
)
from bbnrel.fta.tree import FaultTree

_Path = tuple[str | int, ...]

_KINDS = (*(kind for kind in GATE_KINDS if kind != "atleast"), "at_least", "constant")
_LAWS = ("probability", "rate", "mttf", "weibull")
_LAW_KEYS = (*_LAWS, "mttr", "test_interval")
_DURATIONS = ("mttf", "mttr", "test_interval")
_EVENT_KEYS = (*_LAW_KEYS, "cause", "row", "escaped", "label", "undeveloped")
_GROUP_KEYS = (*_LAW_KEYS, "model", "members", "factors", "label")
_OTHER_MODELS = {
    "nodes": "It is a Bayesian network, for `bbnrel network`",
    "blocks": "Make one from a block diagram with `bbnrel rbd FILE -o tree.xml`",
}


class _Worksheet(Schema):
    file: str
    model: str | None = None
    sheet: str | None = None
    classifier: str | None = None
    rating_tables: str | None = None


class _File(FileSchema):
    name: str = ""
    top: str | None = None
    time: float = Field(DEFAULT_TIME, ge=0)
    worksheet: str | _Worksheet | None = None
    gates: dict[str, Any] = Field(min_length=1)
    events: dict[str, Any] = Field(default_factory=dict)
    house_events: dict[str, bool] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    common_causes: dict[str, Any] = Field(default_factory=dict)


def read_yaml_tree(source: Source) -> FaultTree:
    document = read_yaml(source)
    if isinstance(document.data, dict) and "gates" not in document.data:
        for key in _OTHER_MODELS.keys() & document.data.keys():
            raise InputError("This is not a fault tree", document.place(key), _OTHER_MODELS[key])
    file = validate(_File, document)
    reader = _Reader(document, file)
    options = {}
    if isinstance(file.worksheet, str):
        options = {"file": file.worksheet}
    elif file.worksheet:
        options = file.worksheet.model_dump(exclude_none=True)
    for key, name in options.items():
        beside = os.path.normpath(Path(source.name).parent / name)
        if key == "file" or (key in ("classifier", "rating_tables") and Path(name).suffix):
            options[key] = beside
    if file.top is not None and file.top not in file.gates:
        problem = f"There is no gate {quote(file.top)}"
        raise InputError(problem, document.place("top"), nearest(file.top, file.gates))
    return FaultTree(
        gates={name: reader.gate(given, ("gates", name)) for name, given in file.gates.items()},
        events={name: reader.event(given, ("events", name)) for name, given in file.events.items()},
        house_events=file.house_events,
        parameters={
            name: reader.value(given, ("parameters", name))
            for name, given in file.parameters.items()
        },
        common_causes={
            name: reader.group(given, ("common_causes", name))
            for name, given in file.common_causes.items()
        },
        top=file.top,
        name=file.name,
        time=file.time,
        worksheet=options.pop("file", None),
        worksheet_options=options,
        warnings=document.warnings,
        _parameter_places={name: document.place("parameters", name) for name in file.parameters},
    )


class _Reader:
    """Formulas and expressions nest freely, so they are walked here and not by a schema."""

    def __init__(self, document: Document, file: _File) -> None:
        self.document = document
        self.parameters = file.parameters

    def place(self, path: _Path) -> Place:
        return self.document.place(*path)

    def fault(self, path: _Path, problem: str, mend: str) -> InputError:
        return InputError(f"{quote(path[1])} {problem}", self.place(path), mend)

    def keys(self, given: Any, path: _Path, known: tuple[str, ...], like: str) -> dict[str, Any]:
        if not isinstance(given, dict):
            raise self.fault(path, "should hold keys and values", f"Write it like {like}")
        for key, value in given.items():
            if key not in known:
                comma = value is None and key[:1].isdigit()
                if comma:
                    mend = "Use a decimal point and no comma"
                else:
                    mend = nearest(key, known)
                raise InputError(f"Unknown key {quote(key)}", self.place((*path, key)), mend)
        return given

    def text(self, given: dict[str, Any], key: str, path: _Path, default: str = "") -> str:
        if key not in given and (default or key == "label"):
            return default
        value = given.get(key)
        if not isinstance(value, str):
            raise self.fault((*path, key), f"needs one plain value for {quote(key)}", "Give it one")
        return value.strip()

    def items(self, given: dict[str, Any], key: str, path: _Path) -> list[tuple[Any, _Path]]:
        """A list's items, each with its path. A single item needs no brackets."""
        value = given.get(key)
        if value is None:
            raise self.fault(path, f"has nothing for {quote(key)}", "Give a list, as in [a, b]")
        if not isinstance(value, list):
            return [(value, (*path, key))]
        return [(item, (*path, key, index)) for index, item in enumerate(value)]

    def one_of(self, given: dict[str, Any], keys: tuple[str, ...], path: _Path) -> str:
        found = [key for key in keys if key in given]
        if len(found) != 1:
            if found:
                problem = f"has both {found[0]} and {found[1]}"
            else:
                problem = "is not complete"
            raise self.fault(path, problem, f"Give it one of {', '.join(keys)}")
        return found[0]

    def gate(self, given: Any, path: _Path) -> Gate:
        if isinstance(given, dict) and "atleast" in given and "at_least" not in given:
            given = dict(given)
            given["at_least"] = given.pop("atleast")
        given = self.keys(given, path, (*_KINDS, "of", "label"), "{or: [a, b]}")
        kind, place = self.one_of(given, _KINDS, path), self.place(path)
        label = self.text(given, "label", path)
        if "of" in given and kind != "at_least":
            raise self.fault(path, "has `of` with no `at_least`", f"List the inputs after {kind}")
        if kind == "constant":
            return Gate("or", (truth(self.text(given, kind, path), place),), None, label, place)
        listed_under = kind
        if kind == "at_least":
            listed_under = "of"
        inputs = tuple(self.input(*item) for item in self.items(given, listed_under, path))
        if kind != "at_least":
            return Gate(kind, inputs, None, label, place)
        need = whole_number(self.text(given, kind, path), place)
        return Gate("atleast", inputs, need, label, place)

    def input(self, given: Any, path: _Path) -> str | Gate:
        if isinstance(given, str):
            return given
        return self.gate(given, path)

    def value(self, given: Any, path: _Path) -> Value:
        if isinstance(given, dict) and len(given) == 1:
            (operator,) = given
            items = self.items(given, operator, path)
            return Expression(operator, tuple(self.value(*i) for i in items), self.place(path))
        if not isinstance(given, str):
            mend = "Give a number, a parameter's name, or an expression like {mul: [2, rate]}"
            raise self.fault(path, "has a value that cannot be read", mend)
        if is_number(given) or (given not in self.parameters and not given[:1].isidentifier()):
            return number(given, self.place(path))
        if given == TIME_WORD and given not in self.parameters:
            return MISSION_TIME
        return given

    def law(self, given: dict[str, Any], law: str, path: _Path) -> Value | None:
        def value(key: str) -> Value:
            found = self.value(given[key], (*path, key))
            if key in _DURATIONS and isinstance(found, float) and found <= 0:
                raise self.fault((*path, key), f"has {found:g} for {key}", "Give hours above 0")
            return found

        place = self.place(path)
        upkeep = [key for key in ("mttr", "test_interval") if key in given]
        if upkeep and law not in ("rate", "mttf"):
            raise self.fault(path, f"has {upkeep[0]} with {law}", "It goes with a rate or an mttf")
        if law not in _LAWS:
            return None
        if law == "probability":
            return value(law)
        if law == "weibull":
            at = (*path, law)
            shape = self.keys(given[law], at, ("shape", "scale"), "{shape: 1.5, scale: 9000}")
            if len(shape) < 2:
                raise self.fault(at, "needs a shape and a scale", "Give both")
            numbers = (self.value(shape[key], (*at, key)) for key in ("scale", "shape"))
            return Expression("Weibull", (*numbers, 0.0, MISSION_TIME), place)
        if law == "rate":
            rate = value(law)
        else:
            rate = Expression("div", (1.0, value(law)), place)
        repair = []
        if "mttr" in given:
            repair = [Expression("div", (1.0, value("mttr")), place)]
        if "test_interval" in given:
            tests = [value("test_interval")] * 2
            return Expression("periodic-test", (rate, *repair, *tests, MISSION_TIME), place)
        if repair:
            return Expression("GLM", (0.0, rate, *repair, MISSION_TIME), place)
        return Expression("exponential", (rate, MISSION_TIME), place)

    def event(self, given: Any, path: _Path) -> Event:
        place = self.place(path)
        if given is None:
            return Event(place=place)
        if isinstance(given, str):
            return Event(self.value(given, path), place=place)
        given = self.keys(given, path, _EVENT_KEYS, "0.001 or {rate: 1e-5}")
        event = Event(
            label=self.text(given, "label", path),
            escaped=truth(self.text(given, "escaped", path, "false"), place),
            undeveloped=truth(self.text(given, "undeveloped", path, "false"), place),
            place=place,
        )
        if given.keys() <= {"label", "undeveloped"}:
            return event
        law = self.one_of(given, (*_LAWS, "cause", "row"), path)
        if event.escaped and law in _LAWS:
            raise self.fault(path, f"has escaped with {law}", "It goes with a cause or a row")
        event = replace(event, probability=self.law(given, law, path))
        if law == "cause":
            return replace(event, cause=self.text(given, law, path))
        if law == "row":
            return replace(event, row=self.text(given, law, path))
        return event

    def group(self, given: Any, path: _Path) -> CommonCause:
        like = "{members: [a, b], probability: 0.01, factors: [0.1]}"
        given = self.keys(given, path, _GROUP_KEYS, like)
        members = [item for item, _ in self.items(given, "members", path)]
        if not all(isinstance(member, str) for member in members):
            raise self.fault(path, "has a member that is not a name", f"Write it like {like}")
        total = self.law(given, self.one_of(given, _LAWS, path), path)
        assert total is not None
        return CommonCause(
            model=self.text(given, "model", path, "beta-factor"),
            members=members,
            probability=total,
            factors=[self.value(*item) for item in self.items(given, "factors", path)],
            label=self.text(given, "label", path),
            place=self.place(path),
        )
