"""The laws of a fault tree's events, under the keys of its YAML file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bbnrel.decision.actions import Change
from bbnrel.fta.model import MISSION_TIME, Expression, Value
from bbnrel.planning.systems.system import check_one_of, refusal, remaining, tidy

# For each law and number of arguments, where its keys stand. A repair is held as a rate.
_PLACES: dict[tuple[str, int], dict[str, int]] = {
    ("exponential", 2): {"rate": 0},
    ("GLM", 4): {"rate": 1, "mttr": 2},
    ("Weibull", 4): {"scale": 0, "shape": 1},
    ("periodic-test", 4): {"rate": 0, "test_interval": 1},
    ("periodic-test", 5): {"rate": 0, "mttr": 1, "test_interval": 2},
    ("periodic-test", 11): {"rate": 0, "mttr": 2, "test_interval": 3},
}
# The arguments that an efficiency scales: the rates, and the chance of failing on demand.
_FAILURES = {("GLM", 4): (0, 1), ("periodic-test", 11): (0, 1)}


def law_of(value: Value | None, parameters: Mapping[str, Value]) -> Expression | None:
    """The built-in law that a value is, or that the parameter of this name is."""
    while isinstance(value, str):
        value = parameters[value]
    if isinstance(value, Expression) and _form(value) in _PLACES:
        return value
    return None


def _form(law: Expression) -> tuple[str, int]:
    return law.operator, len(law.arguments)


def arguments_of(law: Expression | None) -> dict[str, Value]:
    """A law's arguments by their keys."""
    if law is None:
        return {}
    found = {key: law.arguments[place] for key, place in _PLACES[_form(law)].items()}
    if "mttr" in found:
        found["mttr"] = _inverse(found["mttr"])
    return found


def _inverse(value: Value) -> Value:
    match value:
        case Expression("div", [1, inner]):
            return inner
    return Expression("div", (1.0, value))


def changed_law(value: Value, change: Change, parameters: Mapping[str, Value]) -> Value:
    """An event's probability with the values set, and then the efficiency."""
    if change.values:
        value = _with_values(law_of(value, parameters), change)
    return scaled(value, remaining(change), parameters)


def _with_values(law: Expression | None, change: Change) -> Value:
    values = change.values
    for key in values.keys() - {"probability"}:
        check_one_of(change, ("probability", key))
    if "probability" in values:
        return values["probability"]
    own = arguments_of(law)
    if law is not None and values.keys() <= own.keys():
        return _set_in(law, values)
    given = own | dict(values)
    if values.keys() & {"shape", "scale"}:
        if values.keys() != {"shape", "scale"}:
            mend = "Set both shape and scale, and nothing else"
            raise refusal(change, "has no Weibull law yet", mend)
        return Expression("Weibull", (given["scale"], given["shape"], 0.0, MISSION_TIME))
    if "rate" not in given:
        problem = f"has no constant failure rate, so its {min(values)} has no effect"
        raise refusal(change, problem, "Set a rate or an mttf too, or give an efficiency")
    repair = []
    if "mttr" in given:
        repair = [_inverse(given["mttr"])]
    if "test_interval" in given:
        tests = [given["test_interval"]] * 2
        return Expression("periodic-test", (given["rate"], *repair, *tests, MISSION_TIME))
    if repair:
        return Expression("GLM", (0.0, given["rate"], *repair, MISSION_TIME))
    return Expression("exponential", (given["rate"], MISSION_TIME))


def _set_in(law: Expression, values: Mapping[str, float]) -> Expression:
    arguments = list(law.arguments)
    for key, value in values.items():
        place = _PLACES[_form(law)][key]
        # A first test that comes after one interval moves with it.
        if key == "test_interval" and arguments[place + 1] == arguments[place]:
            arguments[place + 1] = value
        arguments[place] = value
        if key == "mttr":
            arguments[place] = _inverse(value)
    return replace(law, arguments=tuple(arguments))


def scaled(value: Value, factor: float, parameters: Mapping[str, Value]) -> Value:
    """Scale a law's failure rate, or any other value itself."""
    if factor == 1:
        return value
    law = law_of(value, parameters)
    if law is None or factor == 0:
        return _times(value, factor)
    arguments = list(law.arguments)
    if law.operator == "Weibull":
        scale, shape = arguments[:2]
        if isinstance(shape, int | float):
            arguments[0] = _times(scale, factor ** (-1 / shape))
        else:
            root = Expression("pow", (factor, _inverse(shape)))
            arguments[0] = Expression("div", (scale, root))
    else:
        for place in _FAILURES.get(_form(law), (0,)):
            arguments[place] = _times(arguments[place], factor)
    return replace(law, arguments=tuple(arguments))


def _times(value: Value, factor: float) -> Value:
    if factor == 0:
        return 0.0
    if isinstance(value, str | Expression):
        return Expression("mul", (factor, value))
    return tidy(float(value) * factor)
