"""Writing a fault tree as Open-PSA MEF, in the strict form that SCRAM accepts."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence

from bbnrel.errors import InputWarning
from bbnrel.files.xml import escape
from bbnrel.fta.common_cause import first_level
from bbnrel.fta.formats.pruning import pruned
from bbnrel.fta.formats.scram import for_scram
from bbnrel.fta.model import CommonCause, Event, Expression, Gate, TreeDefinition, Value

Lines = list[str]

# SCRAM refuses these with one argument, which is then also their value.
_NEEDING_TWO = ("add", "sub", "mul", "div", "min", "max", "mean")


def to_mef(tree: TreeDefinition, *, top: str | None = None, time: float | None = None) -> bytes:
    """The tree under `top`. A name that MEF forbids is respelt, and kept as the label."""
    written, _ = for_scram(pruned(tree, top, time))
    return "\n".join([*_Writer(written).lines(), ""]).encode()


def mef_warnings(
    tree: TreeDefinition, *, top: str | None = None, time: float | None = None
) -> list[InputWarning]:
    """What SCRAM will refuse in the file that `to_mef` writes."""
    return for_scram(pruned(tree, top, time))[1]


def _element(tag: str, children: Iterable[Lines] = (), **attributes: object) -> Lines:
    start = tag + "".join(f' {key}="{escape(str(value))}"' for key, value in attributes.items())
    inside = [f"  {line}" for child in children for line in child]
    if inside:
        return [f"<{start}>", *inside, f"</{tag}>"]
    return [f"<{start}/>"]


def _legal(names: Sequence[str]) -> dict[str, str]:
    """Identifiers of ASCII letters, digits, _ and single hyphens, on which all XML tools agree."""
    fits = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII).fullmatch
    legal = {name: name for name in names if fits(name)}
    taken = dict.fromkeys(legal, 1)
    for name in names:
        if name not in legal:
            letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
            stem = re.sub(r"\W+", "_", letters).strip("_") or "event"
            if not fits(stem):
                stem = f"_{stem}"
            fresh = stem
            while fresh in taken:
                taken[stem] += 1
                fresh = f"{stem}_{taken[stem]}"
            legal[name], taken[fresh] = fresh, 1
    return legal


def _attributes(notes: Mapping[str, object]) -> Lines:
    given = [_element("attribute", name=key, value=value) for key, value in notes.items() if value]
    if given:
        return _element("attributes", given)
    return []


def _constant(state: bool) -> Lines:
    return _element("constant", value=str(state).lower())


class _Writer:
    def __init__(self, tree: TreeDefinition) -> None:
        self.tree = tree
        members = [name for group in tree.common_causes.values() for name in group.members]
        self.kinds = (
            dict.fromkeys(tree.gates, "gate")
            | dict.fromkeys([*tree.events, *members], "basic-event")
            | dict.fromkeys(tree.house_events, "house-event")
        )
        self.names = _legal(list(self.kinds))
        self.parameters = _legal(list(tree.parameters))

    def lines(self) -> Lines:
        tree = self.tree
        title = tree.name or tree.top or ""
        gates = (
            self._define("gate", name, gate.label, [self._formula(gate)])
            for name, gate in tree.gates.items()
        )
        groups = _legal(list(tree.common_causes))
        body = [
            _attributes({"mission-time": repr(float(tree.time))}),
            _element("define-fault-tree", gates, name=_legal([title])[title]),
            *(self._group(groups[name], group) for name, group in tree.common_causes.items()),
            _element("model-data", self._data()),
        ]
        return ['<?xml version="1.0" encoding="UTF-8"?>', *_element("opsa-mef", body)]

    def _define(self, kind: str, name: str, label: str, body: list[Lines]) -> Lines:
        if not label and self.names[name] != name:
            label = name
        return _element(f"define-{kind}", [_label(label), *body], name=self.names[name])

    def _data(self) -> Iterator[Lines]:
        for name in self.tree.events:
            event = self.tree.event(name)
            if event.probability is None:
                value = []
            else:
                value = self._value(event.probability)
            yield self._define("basic-event", name, event.label, [_notes(event), value])
        for name, state in self.tree.house_events.items():
            yield self._define("house-event", name, "", [_constant(state)])
        for name, given in self.tree.parameters.items():
            yield _element("define-parameter", [self._value(given)], name=self.parameters[name])

    def _input(self, part: str | Gate | bool) -> Lines:
        if isinstance(part, str):
            return _element(self.kinds[part], name=self.names[part])
        return _constant(bool(part))

    def _formula(self, gate: Gate) -> Lines:
        """SCRAM takes no input twice, no lone input, and no vote that is an AND or an OR."""
        kind, need = gate.kind, gate.k or 0
        parts = list(gate.inputs)
        if kind not in ("atleast", "xor"):
            parts = list(dict.fromkeys(parts))
        if kind == "atleast":
            need -= parts.count(True)
            parts = [part for part in parts if not isinstance(part, bool)]
            if not 0 < need <= len(parts):
                return _constant(need <= 0)
            if need == 1:
                kind = "or"
            elif need == len(parts):
                kind = "and"
        if kind == "xor":
            odd = parts.count(True) % 2 == 1
            inputs = [self._input(part) for part in parts if not isinstance(part, bool)]
            if odd or not inputs:
                inputs.append(_constant(odd))
            return _parity(inputs)
        inputs = [self._input(part) for part in parts]
        if len(inputs) == 1:
            if kind in ("not", "nand", "nor"):
                return _element("not", inputs)
            return inputs[0]
        if kind == "atleast":
            return _element(kind, inputs, min=need)
        return _element(kind, inputs)

    def _value(self, value: Value) -> Lines:
        if isinstance(value, str):
            return _element("parameter", name=self.parameters[value])
        if not isinstance(value, Expression):
            return _element("float", value=repr(float(value)))
        parts = list(map(self._value, value.arguments))
        if value.operator == "switch":
            parts = [*_paired("case", parts[:-1]), parts[-1]]
        elif value.operator == "histogram":
            parts = [parts[0], *_paired("bin", parts[1:])]
        elif len(parts) == 1 and value.operator in _NEEDING_TWO:
            return parts[0]
        return _element(value.operator, parts)

    def _group(self, name: str, group: CommonCause) -> Lines:
        levels = enumerate(group.factors, first_level(group.model, len(group.members)))
        factors = (_element("factor", [self._value(value)], level=at) for at, value in levels)
        body = [
            _label(group.label),
            _element("members", map(self._input, group.members)),
            _element("distribution", [self._value(group.probability)]),
            _element("factors", factors),
        ]
        return _element("define-CCF-group", body, name=name, model=group.model)


def _label(text: str) -> Lines:
    words = escape(text).split()
    if not words:
        return []
    return [f"<label>{' '.join(words)}</label>"]


def _notes(event: Event) -> Lines:
    return _attributes(
        {
            "flavor": event.undeveloped and "undeveloped",
            "fmea-cause": event.cause,
            "fmea-row": event.row,
            "fmea-escaped": event.escaped and "true",
        }
    )


def _parity(inputs: list[Lines]) -> Lines:
    """An XOR has two inputs."""
    if len(inputs) == 1:
        return inputs[0]
    half = len(inputs) // 2
    return _element("xor", [_parity(inputs[:half]), _parity(inputs[half:])])


def _paired(tag: str, parts: list[Lines]) -> list[Lines]:
    return [_element(tag, pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
