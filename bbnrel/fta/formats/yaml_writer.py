"""Writing a fault tree in its short YAML form."""

from __future__ import annotations

from collections.abc import Mapping

from bbnrel.errors import InputError
from bbnrel.files.yaml import dump_yaml
from bbnrel.fta.formats.pruning import pruned
from bbnrel.fta.model import MISSION_TIME, Event, Expression, Gate, TreeDefinition, Value

TIME_WORD = "mission_time"
# Each operation takes two of the levels that a YAML file may have.
_DEEPEST = 100


def to_yaml(tree: TreeDefinition, *, top: str | None = None, time: float | None = None) -> bytes:
    """The tree under `top`. An event that has a probability is no longer tied to a worksheet."""
    tree = pruned(tree, top, time)

    def value(given: Value, depth: int = 0) -> object:
        if given == MISSION_TIME and TIME_WORD not in tree.parameters:
            return TIME_WORD
        if isinstance(given, Expression):
            if depth == _DEEPEST:
                problem = f"YAML takes no expression nested more than {_DEEPEST} deep"
                raise InputError(problem, given.place, "Make a part of it a parameter")
            return {given.operator: [value(part, depth + 1) for part in given.arguments]}
        if isinstance(given, str):
            return given
        return float(given)

    def law(given: Value) -> dict[str, object]:
        match given:
            case Expression("exponential", [rate, time]) if time == MISSION_TIME:
                return {"rate": value(rate)}
            case Expression("GLM", [0, rate, Expression("div", [1, mttr]), time]) if (
                time == MISSION_TIME
            ):
                return {"rate": value(rate), "mttr": value(mttr)}
            case Expression("Weibull", [scale, shape, 0, time]) if time == MISSION_TIME:
                return {"weibull": {"shape": value(shape), "scale": value(scale)}}
        return {"probability": value(given)}

    def event(given: Event) -> object:
        link = _filled({"cause": given.cause, "row": given.row, "escaped": given.escaped})
        if given.probability is None:
            keys = link
        else:
            keys = law(given.probability)
        keys |= _filled({"label": given.label, "undeveloped": given.undeveloped})
        bare = keys.keys() == {"probability"} and not isinstance(keys["probability"], dict)
        if bare:
            return keys["probability"]
        return keys

    groups = {
        name: {
            "model": group.model,
            "members": list(group.members),
            **law(group.probability),
            "factors": list(map(value, group.factors)),
            **_filled({"label": group.label}),
        }
        for name, group in tree.common_causes.items()
    }
    linked = any(tree.event(name).probability is None for name in tree.events)
    worksheet = None
    if linked and tree.worksheet:
        worksheet = {"file": tree.worksheet, **tree.worksheet_options}
    parts = {
        "gates": {name: _gate(gate) for name, gate in tree.gates.items()},
        "events": {name: event(tree.event(name)) for name in tree.events},
        "house_events": dict(tree.house_events),
        "parameters": {name: value(given) for name, given in tree.parameters.items()},
        "common_causes": groups,
    }
    head = _filled({"version": 1, "name": tree.name, "worksheet": worksheet})
    return dump_yaml(head | {"time": float(tree.time)} | _filled(parts))


def _filled(keys: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value}


def _gate(gate: Gate) -> dict[str, object]:
    inputs = [{"constant": part} if isinstance(part, bool) else part for part in gate.inputs]
    label = _filled({"label": gate.label})
    if gate.kind == "atleast":
        return {**label, "at_least": int(gate.k or 0), "of": inputs}
    return {**label, gate.kind: inputs}
