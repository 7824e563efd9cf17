"""Respelling the expressions that SCRAM 0.16.2 refuses, without changing their value.

SCRAM wants some arguments above 0 that may be 0 here, and wants every possible draw of a deviate
to lie in range. So each expression is given the span of its draws, as SCRAM works it out.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

from bbnrel.errors import InputWarning, Place, gather
from bbnrel.fta.logic import parts_of
from bbnrel.fta.model import Expression, TreeDefinition, Value
from bbnrel.fta.operators import FRACTION, NOT_NEGATIVE, POSITIVE, form_of
from bbnrel.ordering import topological_order

# Stands for 0 where SCRAM wants more. No probability that is printed can tell them apart.
_TINY = 1e-30
# The lower end of draws that come as close to 0 as one likes.
_ABOVE_ZERO = 1e-300
_LAWS = ("exponential", "GLM", "Weibull", "periodic-test")
_FOLDED = ("add", "sub", "mul", "div", "min", "max")


class _Span(NamedTuple):
    """A value as it is to be written, its mean, and the lowest and highest that it can take."""

    value: Value
    mean: float
    low: float
    high: float

    @property
    def is_zero(self) -> bool:
        return self.low == self.high == 0


def _number(value: float) -> _Span:
    return _Span(value, value, value, value)


def for_scram(tree: TreeDefinition) -> tuple[TreeDefinition, list[InputWarning]]:
    """A checked tree in a form that SCRAM takes, and warnings of what has no such form."""
    respeller = _Respeller(tree)
    events = {}
    for name in tree.events:
        event = tree.event(name)
        if isinstance(event.probability, str | Expression):
            event = replace(event, probability=respeller.fraction(event.probability))
        events[name] = event
    groups = {
        name: replace(
            group,
            probability=respeller.fraction(group.probability),
            factors=[respeller.fraction(factor) for factor in group.factors],
        )
        for name, group in tree.common_causes.items()
    }
    parameters = {name: respeller.parameters[name].value for name in tree.parameters}
    warnings = []
    for (what, mend), places in respeller.refusals.items():
        warnings += gather(f"SCRAM will refuse the written file, for {what}", places, mend)
    return replace(tree, events=events, parameters=parameters, common_causes=groups), warnings


class _Respeller:
    def __init__(self, tree: TreeDefinition) -> None:
        self.time = float(tree.time)
        self.refusals: dict[tuple[str, str], list[Place]] = {}
        self.parameters: dict[str, _Span] = {}
        uses = {name: list(parts_of([value])) for name, value in tree.parameters.items()}
        for name in topological_order(uses, uses, "parameters", lambda _: Place()):
            self.parameters[name] = self.span(tree.parameters[name])

    def fraction(self, value: Value) -> Value:
        return _clipped(self.span(value), 0.0, 1.0).value

    def span(self, value: Value) -> _Span:
        if isinstance(value, str):
            return self.parameters[value]._replace(value=value)
        if not isinstance(value, Expression):
            return _number(float(value))
        if value.operator == "system-mission-time":
            # The file may be solved at another time, so this is never taken for a constant.
            return _Span(value, self.time, 0.0, max(self.time, 1.0))
        arguments = list(map(self.span, value.arguments))
        form = form_of(value.operator, arguments, value.place)
        mean = _applied(form.value, [argument.mean for argument in arguments])
        if value.operator in _LAWS:
            return _Span(self.law(value, arguments), mean, 0.0, 1.0)
        written = replace(value, arguments=tuple([argument.value for argument in arguments]))
        if form.draw:
            low, high = _draws(value.operator, [argument.mean for argument in arguments])
            if low == high:
                return _Span(_without_width(written), mean, mean, mean)
            return _Span(written, mean, low, high)
        if value.operator == "div" and any(one.low <= 0 <= one.high for one in arguments[1:]):
            mend = "Narrow the deviate, or use a lognormal one"
            self.refuse("a divisor that can be 0", mend, value.place)
        return _Span(written, mean, *_range(value.operator, form.value, arguments))

    def law(self, law: Expression, arguments: list[_Span]) -> Value:
        form = form_of(law.operator, arguments, law.place)
        named = dict(zip(form.domains, arguments, strict=True))
        if law.operator == "GLM" and named["failure rate"].is_zero:
            return _only_on_demand(named)
        if law.operator == "periodic-test" and len(named) <= 5 and named["failure rate"].is_zero:
            return 0.0
        if "test duration" in named and named["test duration"].high > named["test interval"].low:
            self.refuse("a test that outlasts its interval", "Shorten the test", law.place)
        written = []
        for name, argument in named.items():
            domain = form.domains[name]
            is_positive_rate = name == "failure rate" and law.operator != "exponential"
            if domain is POSITIVE or is_positive_rate or name == "test duration":
                argument = _positive(argument)
            elif domain is NOT_NEGATIVE:
                argument = _clipped(argument, 0.0, math.inf)
            elif domain is FRACTION:
                argument = _clipped(argument, 0.0, 1.0)
            written.append(argument.value)
        return replace(law, arguments=tuple(written))

    def refuse(self, what: str, mend: str, place: Place) -> None:
        self.refusals.setdefault((what, mend), []).append(place)


def _only_on_demand(named: dict[str, _Span]) -> Value:
    """What cannot fail in service is down only until a failure at the start is repaired."""
    on_demand = named["probability on demand"]
    if on_demand.is_zero:
        return 0.0
    repair_rate = _clipped(named["repair rate"], 0.0, math.inf)
    repaired = Expression("exponential", (repair_rate.value, named["time"].value))
    at_start = _clipped(on_demand, 0.0, 1.0).value
    return Expression("mul", (at_start, Expression("sub", (1.0, repaired))))


def _without_width(deviate: Expression) -> Value:
    if deviate.operator == "lognormal-deviate" and len(deviate.arguments) == 2:
        return Expression("exp", deviate.arguments[:1])
    return deviate.arguments[0]


def _clipped(span: _Span, least: float, most: float) -> _Span:
    """Set draws that are out of range to the nearer end. A mean out of range stays a fault."""
    if not least <= span.mean <= most:
        return span
    if span.low < least:
        span = span._replace(value=Expression("max", (span.value, least)), low=least)
    if span.high > most:
        span = span._replace(value=Expression("min", (span.value, most)), high=most)
    return span


def _positive(span: _Span) -> _Span:
    if span.low > 0 or not span.mean >= 0:
        return span
    return span._replace(value=Expression("max", (span.value, _TINY)), low=_TINY)


def _applied(function: Callable[..., float], numbers: Sequence[float]) -> float:
    try:
        return float(function(*numbers))
    except (ArithmeticError, ValueError):
        return math.nan


def _range(
    operator: str, function: Callable[..., float], arguments: list[_Span]
) -> tuple[float, float]:
    """The least and the greatest result, of an operation that is monotone in each argument."""
    ends = [(argument.low, argument.high) for argument in arguments]
    if all(low == high for low, high in ends):
        return _extremes([_applied(function, [low for low, _ in ends])])
    if operator in ("ite", "switch"):
        outcomes = [*ends[1::2], ends[-1]]
        return _extremes([end for outcome in outcomes for end in outcome])
    if operator in ("sin", "cos"):
        return -1.0, 1.0
    if operator in _FOLDED or len(ends) == 2:
        found = ends[0]
        for following in ends[1:]:
            found = _extremes([_applied(function, (a, b)) for a in found for b in following])
        return found
    return _extremes([_applied(function, corner) for corner in zip(*ends, strict=True)])


def _extremes(values: list[float]) -> tuple[float, float]:
    if any(map(math.isnan, values)):
        return -math.inf, math.inf
    return min(values), max(values)


def _draws(deviate: str, means: list[float]) -> tuple[float, float]:
    """The span that SCRAM allows for a deviate's draws."""
    if deviate == "uniform-deviate":
        return means[0], means[1]
    if deviate == "normal-deviate":
        return means[0] - 6 * means[1], means[0] + 6 * means[1]
    if deviate == "histogram":
        return means[0], means[-2]
    if deviate == "lognormal-deviate":
        has_no_width = (len(means), means[1]) in ((2, 0), (3, 1))
        if has_no_width:
            return means[0], means[0]
        return _ABOVE_ZERO, _applied(_lognormal_reach, means)
    if deviate == "gamma-deviate":
        from scipy.special import gammaincc

        return _ABOVE_ZERO, _applied(lambda k, scale: scale / float(gammaincc(k, 0.01)), means)
    # SCRAM's upper end for a beta deviate is the inverse of a probability, and so above 1.
    return 0.0, math.inf


def _lognormal_reach(first: float, second: float, level: float | None = None) -> float:
    """Three standard deviations up, from mu and sigma, or a mean and an error factor."""
    if level is None:
        return math.exp(first + 3 * second)
    sigma = math.log(second) / NormalDist().inv_cdf(level)
    return first * math.exp(3 * sigma - sigma**2 / 2)
