"""Reading the fault trees of an Open-PSA Model Exchange Format (MEF) model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import Source
from bbnrel.files.xml import Element
from bbnrel.fta.common_cause import MODELS, first_level
from bbnrel.fta.deviates import histogram_mean, standard_histogram_mean
from bbnrel.fta.formats.mef_files import (
    NOTES,
    Scope,
    Walk,
    attribute,
    is_private,
    keyword,
    unsupported,
)
from bbnrel.fta.formats.numerals import number, truth, whole_number
from bbnrel.fta.logic import defined_twice
from bbnrel.fta.model import DEFAULT_TIME, GATE_KINDS, CommonCause, Event, Expression, Gate, Value
from bbnrel.fta.operators import OPERATORS
from bbnrel.fta.tree import FaultTree

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_FORMULAS = (*_REFERENCES, "constant", *GATE_KINDS, "iff", "imply", "cardinality")
_VALUES = ("float", "int", "bool", "parameter", *OPERATORS)
_LEAVES = frozenset({*_REFERENCES, "constant", "float", "int", "bool", "parameter"})
_PAIRS = {"switch": "case", "histogram": "bin"}

_At = tuple[Element, Scope]


class _Entry(NamedTuple):
    """A definition. Its `name` is its own if it is public, and else its full path."""

    name: str
    kind: str
    place: Place


class _Names:
    """One name space. A name is looked for in its container, among the public, then outwards."""

    def __init__(self) -> None:
        self.entries: dict[str, _Entry] = {}
        self.by_path: dict[str, _Entry] = {}

    def add(self, element: Element, scope: Scope, kind: str) -> str:
        own = attribute(element, "name", scope)
        path = scope.path_of(own)
        name = own
        if is_private(element, scope):
            name = path
        entry = _Entry(name, kind, scope.place(element))
        if first := self.entries.get(entry.name) or self.by_path.get(path):
            raise defined_twice(entry.name, first.place, entry.place)
        self.entries[entry.name] = self.by_path[path] = entry
        return entry.name

    def _meanings(self, name: str, outer: str) -> Iterator[_Entry | None]:
        yield self.by_path.get(f"{outer}.{name}")
        yield self.entries.get(name)
        while outer := outer.rpartition(".")[0]:
            yield self.by_path.get(f"{outer}.{name}")
        yield self.by_path.get(name)

    def find(self, element: Element, scope: Scope, kind: str) -> str:
        """A reference that names a kind passes over a nearer namesake of another kind."""
        name = attribute(element, "name", scope)
        for entry in self._meanings(name, scope.path):
            if entry and kind in ("event", entry.kind):
                return entry.name
        what = kind.replace("-", " ")
        if entry := next(filter(None, self._meanings(name, scope.path)), None):
            problem = f"{quote(name)} is used as a {what}, but is a {entry.kind.replace('-', ' ')}"
            raise InputError(problem, scope.place(element), f"Write <{entry.kind}> or <event>")
        hidden = [known for known in self.entries if known.endswith(f".{name}")]
        mend = "Define it, or name the file that does."
        if hidden:
            mend = f"From here, the private one is called {quote(hidden[0])}"
        elif (close := nearest(name, self.entries)).startswith("Did"):
            mend = f"{mend} {close}"
        raise InputError(f"The {what} {quote(name)} is not defined", scope.place(element), mend)


def read_mef(sources: Sequence[Source]) -> FaultTree:
    return _Reader(sources).tree()


def _label(element: Element) -> str:
    label = element.find("label")
    if label:
        return " ".join(label.text.split())
    return ""


def _attributes(element: Element) -> dict[str, str]:
    holder = element.find("attributes")
    if holder is None:
        return {}
    pairs = (child.attributes for child in holder.children)
    return {pair.get("name", "").strip(): pair.get("value", "").strip() for pair in pairs}


def _only(parent: Element, scope: Scope, tags: Sequence[str] = ()) -> Element:
    """The one child that is not a label or attributes, or the one with one of these tags."""
    if tags:
        found = [child for child in parent.children if child.tag in tags]
    else:
        found = [child for child in parent.children if child.tag not in NOTES]
    if len(found) != 1:
        name = parent.attributes.get("name")
        subject = f"<{parent.tag}>"
        if name:
            subject += f" {quote(name)}"
        if tags:
            what = f"<{tags[0]}>"
        else:
            what = "formula or expression"
        problem = f"{subject} needs one {what}, and has {len(found)}"
        raise InputError(problem, scope.place(parent), "Give it exactly one")
    return found[0]


def _is_empty(element: Element) -> bool:
    return all(child.tag in NOTES for child in element.children)


def _check_content(definition: Element, scope: Scope) -> None:
    """Refuse what the reader would otherwise pass over: bare text, and anything inside a leaf."""
    elements = [definition]
    for element in elements:
        if element.tag in NOTES:
            continue
        if element.text:
            problem = f"The bare text {quote(element.text)} is not read"
            mend = 'Write it as in <float value="0.1"/>, <event name="a"/> or <label>a</label>'
            raise InputError(problem, scope.place(element), mend)
        if element.children:
            if element.tag in _LEAVES:
                problem = f"<{element.tag}> cannot hold <{element.children[0].tag[:60]}>"
                raise InputError(problem, scope.place(element), "Close it at once, with />")
            elements += element.children


class _Reader:
    def __init__(self, sources: Sequence[Source]) -> None:
        self.file = sources[0].name
        self.walk = Walk()
        self.events, self.parameters, groups = _Names(), _Names(), _Names()
        self.found: dict[str, list[tuple[str, _At]]] = {}
        spaces = {"parameter": self.parameters, "CCF-group": groups}
        for element, scope in self.walk.definitions(sources):
            _check_content(element, scope)
            kind = element.tag.removeprefix("define-")
            name = spaces.get(kind, self.events).add(element, scope, kind)
            self.found.setdefault(kind, []).append((name, (element, scope)))
        self.units = {name: keyword(at[0], "unit") for name, at in self._all("parameter")}
        self.members = {name: list(self._members(*at)) for name, at in self._all("CCF-group")}

    def _all(self, kind: str) -> list[tuple[str, _At]]:
        return self.found.get(kind, [])

    def tree(self) -> FaultTree:
        if not self._all("gate"):
            mend = "Name the file that holds the fault tree too"
            raise InputError("The model has no gate", Place(self.file), mend)
        root, scope = self.walk.roots[0]
        time = DEFAULT_TIME
        stated = _attributes(root).get("mission-time")
        if stated:
            time = number(stated, scope.place(root))
        return FaultTree(
            gates={name: self._gate(*at) for name, at in self._all("gate")},
            events={name: self._event(*at) for name, at in self._all("basic-event")},
            house_events={name: _house(*at) for name, at in self._all("house-event")},
            parameters={name: self._parameter(*at) for name, at in self._all("parameter")},
            common_causes={name: self._group(name, *at) for name, at in self._all("CCF-group")},
            name=root.attributes.get("name") or next(iter(self.walk.tree_names), ""),
            time=time,
            warnings=tuple(self.walk.warnings),
            _parameter_places={name: e.place for name, e in self.parameters.entries.items()},
        )

    def _gate(self, element: Element, scope: Scope) -> Gate:
        formula, place = self._formula(_only(element, scope), scope), scope.place(element)
        if isinstance(formula, Gate):
            return Gate(formula.kind, formula.inputs, formula.k, _label(element), place)
        return Gate("or", (formula,), None, _label(element), place)

    def _formula(self, element: Element, scope: Scope) -> str | Gate | bool:
        tag = element.tag
        if tag in _REFERENCES:
            return self.events.find(element, scope, keyword(element, "type", tag))
        place = scope.place(element)
        if tag == "constant":
            return truth(attribute(element, "value", scope), place)
        if tag not in _FORMULAS:
            raise unsupported(element, scope, _FORMULAS)
        inputs = tuple([self._formula(child, scope) for child in element.children])
        if tag == "iff":
            odd = Gate("xor", inputs, place=place)
            if len(inputs) % 2:
                return odd
            return Gate("not", (odd,), place=place)
        if tag == "imply":
            if len(inputs) != 2:
                raise InputError(f"<imply> has {len(inputs)} inputs", place, "Give it two")
            return Gate("or", (Gate("not", inputs[:1], place=place), inputs[1]), place=place)
        if tag not in ("atleast", "cardinality"):
            return Gate(tag, inputs, place=place)
        least = whole_number(attribute(element, "min", scope), place)
        vote = Gate("atleast", inputs, least, place=place)
        if tag == "atleast":
            return vote
        most = whole_number(attribute(element, "max", scope), place)
        if most < least:
            raise InputError("<cardinality> has its max below its min", place, "Swap them")
        if most >= len(inputs):
            return vote
        excess = Gate("atleast", inputs, most + 1, place=place)
        return Gate("and", (vote, Gate("not", (excess,), place=place)), place=place)

    def _event(self, element: Element, scope: Scope) -> Event:
        notes, place = _attributes(element), scope.place(element)
        probability = None
        if not _is_empty(element):
            probability = self._value(_only(element, scope), scope)
        return Event(
            probability,
            _label(element),
            cause=notes.get("fmea-cause"),
            row=notes.get("fmea-row"),
            escaped=truth(notes.get("fmea-escaped", "false"), place),
            undeveloped=notes.get("flavor") == "undeveloped",
            place=place,
        )

    def _parameter(self, element: Element, scope: Scope) -> Value:
        unit = keyword(element, "unit")
        if unit in ("years", "years-1", "fit"):
            problem = f"The unit {quote(unit)} is not converted: the value is used as it stands"
            mend = "The mission time is in hours, so check that the expressions convert it"
            self.walk.warnings.append(InputWarning(problem, scope.place(element), mend))
        return self._value(_only(element, scope), scope)

    def _parameter_used(self, element: Element, scope: Scope) -> str:
        name = self.parameters.find(element, scope, "parameter")
        wanted, given = keyword(element, "unit"), self.units[name]
        if wanted and given and wanted != given:
            problem = f"{quote(name)} is used in {quote(wanted)}, but defined in {quote(given)}"
            raise InputError(problem, scope.place(element), "Units are not converted: use one")
        return name

    def _value(self, element: Element, scope: Scope) -> Value:
        tag, place = element.tag, scope.place(element)
        if tag in ("float", "int"):
            return number(attribute(element, "value", scope), place)
        if tag == "bool":
            return float(truth(attribute(element, "value", scope), place))
        if tag == "parameter":
            return self._parameter_used(element, scope)
        if tag == "mission-time":  # As XFTA spells it.
            tag = "system-mission-time"
        if tag not in OPERATORS:
            raise unsupported(element, scope, _VALUES)
        if tag == "system-mission-time" and keyword(element, "unit", "hours") != "hours":
            problem = f"A mission time in {quote(element.attributes['unit'])} is not supported"
            raise InputError(problem, place, "Give it in hours")
        parts = []
        for child in element.children:
            if child.tag == _PAIRS.get(tag) and len(child.children) != 2:
                problem = f"<{child.tag}> needs two expressions, and has {len(child.children)}"
                raise InputError(problem, scope.place(child), "Give it exactly two")
            if child.tag == _PAIRS.get(tag):
                parts += child.children
            else:
                parts += [child]
        arguments = tuple([self._value(part, scope) for part in parts])
        if tag == "histogram":
            self.walk.warnings += _histogram_warnings(arguments, place)
        return Expression(tag, arguments, place)

    def _members(self, group: Element, scope: Scope) -> Iterator[str]:
        inner = scope._replace(private=is_private(group, scope))
        for member in _only(group, scope, ["members"]).children:
            if member.tag != "basic-event":
                raise unsupported(member, scope, ["basic-event"])
            yield self.events.add(member, inner, "basic-event")

    def _group(self, name: str, group: Element, scope: Scope) -> CommonCause:
        known = ("members", "distribution", "factors", "factor", *NOTES)
        model, members = attribute(group, "model", scope), self.members[name]
        holder = _only(group, scope, known[2:4])
        if holder.tag == "factors":
            factors = holder.children
        else:
            factors = [holder]
        strays = [c for c in group.children if c.tag not in known]
        strays += [factor for factor in factors if factor.tag != "factor"]
        if strays:
            raise unsupported(strays[0], scope, known)
        start = first_level(model, len(members))
        by_level, level = {}, start - 1
        for factor in factors:
            given = factor.attributes.get("level", str(level + 1))
            level = whole_number(given.strip(), scope.place(factor))
            by_level[level] = self._value(_only(factor, scope), scope)
        if model in MODELS and sorted(by_level) != list(range(start, start + len(factors))):
            problem = f"The factors of {quote(name)} repeat or skip a level"
            mend = f"With {len(members)} members and this model, they count up from {start}"
            raise InputError(problem, scope.place(holder), mend)
        total = self._value(_only(_only(group, scope, ["distribution"]), scope), scope)
        values = [by_level[level] for level in sorted(by_level)]
        return CommonCause(model, members, total, values, _label(group), scope.place(group))


def _house(element: Element, scope: Scope) -> bool:
    if _is_empty(element):
        return False
    constant = _only(element, scope)
    if constant.tag != "constant":
        raise unsupported(constant, scope, ["constant"])
    return truth(attribute(constant, "value", scope), scope.place(constant))


def _histogram_warnings(arguments: Sequence[Value], place: Place) -> list[InputWarning]:
    """A file does not say by which of the two readings its histogram was written."""
    problem = "SCRAM and the Open-PSA standard read a histogram differently"
    numbers = [argument for argument in arguments if isinstance(argument, float)]
    if len(numbers) == len(arguments):
        with suppress(ArithmeticError, ValueError):
            used, standard = histogram_mean(*numbers), standard_histogram_mean(*numbers)
            if math.isclose(used, standard):
                return []
            problem += (
                f": this one's mean is {used:.4g} by SCRAM and {standard:.4g} by the standard"
            )
    mend = (
        "SCRAM's reading is used, in which a bin is an upper bound and a weight. In the standard "
        "the bounds give the weights, and the second number is the value. Check which is meant"
    )
    return [InputWarning(problem, place, mend)]
