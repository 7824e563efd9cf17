"""Common-cause groups as independent events, one for each set of members that fails together."""

from __future__ import annotations

from itertools import combinations
from math import comb
from typing import NamedTuple

from bbnrel.errors import InputError, nearest, quote
from bbnrel.fta.model import CommonCause, Event, Expression, Gate, Value

MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")
MAX_GROUP_EVENTS = 5000


class Expansion(NamedTuple):
    """Each member as a gate over the new events, and the parameters that these share.

    `fractions` names the parameters that must lie between 0 and 1, with what a message calls them.
    """

    gates: dict[str, Gate]
    events: dict[str, Event]
    parameters: dict[str, Value]
    fractions: dict[str, str]


def first_level(model: str, members: int) -> int:
    """The number of members that fail together at a group's first factor."""
    return {"beta-factor": members, "MGL": 2}.get(model, 1)


def expand(name: str, group: CommonCause) -> Expansion:
    """`[a b]` is the event that a and b fail together, and `[a]` that a fails alone."""
    _check(name, group)
    size, of_group = len(group.members), f"of the common-cause group {quote(name)}"
    total = f"[{name}] total"
    start = first_level(group.model, size)
    factors = [f"[{name}] factor {start + index}" for index in range(len(group.factors))]
    parameters = {total: group.probability, **dict(zip(factors, group.factors, strict=True))}
    fractions = {total: f"The probability {of_group}"} | dict.fromkeys(
        factors, f"A factor {of_group}"
    )
    shares = _shares(group.model, size, factors)
    if sum(comb(size, level) for level in shares) > MAX_GROUP_EVENTS:
        problem = f"The group {quote(name)} is past the limit of {MAX_GROUP_EVENTS:,} combinations"
        raise InputError(problem, group.place, "Give fewer levels, or use the beta-factor model")
    events = {}
    causes: dict[str, list[str]] = {member: [] for member in group.members}
    for level, share in shares.items():
        chance = f"[{name}] level {level}"
        parameters[chance] = Expression("mul", (share, total), group.place)
        for members in combinations(group.members, level):
            event = f"[{' '.join(members)}]"
            if level > 1:
                label = f"Common cause: {group.label or name}"
            else:
                label = ""
            events[event] = Event(chance, label, place=group.place)
            for member in members:
                causes[member].append(event)
    gates = {member: Gate("or", inputs, place=group.place) for member, inputs in causes.items()}
    return Expansion(gates, events, parameters, fractions)


def _shares(model: str, size: int, factors: list[str]) -> dict[int, Value]:
    """For each level, the part of a member's probability that one event of that level has."""
    if model == "beta-factor":
        return {1: Expression("sub", (1.0, factors[0])), size: factors[0]}
    if model == "phi-factor":
        return dict(enumerate(factors, 1))
    parts: list[Value]
    if model == "MGL":
        onward: list[Value] = [*factors, 0.0]
        parts = [
            Expression("mul", (*factors[:level], Expression("sub", (1.0, beyond))))
            for level, beyond in enumerate(onward)
        ]
    else:
        weighted = [Expression("mul", (level, alpha)) for level, alpha in enumerate(factors, 1)]
        parts = [Expression("div", (part, Expression("add", weighted))) for part in weighted]
    return {
        level: Expression("div", (part, comb(size - 1, level - 1)))
        for level, part in enumerate(parts, 1)
    }


def _check(name: str, group: CommonCause) -> None:
    def fault(problem: str, mend: str) -> InputError:
        return InputError(f"The common-cause group {quote(name)} {problem}", group.place, mend)

    if group.model not in MODELS:
        raise fault(f"has the unknown model {quote(group.model)}", nearest(group.model, MODELS))
    size = len(group.members)
    if size < 2 or len(set(group.members)) < size:
        raise fault("needs two or more different members", "List each member once")
    most = size - first_level(group.model, size) + 1
    if not 1 <= len(group.factors) <= most:
        if most == 1:
            mend = "Give one"
        else:
            mend = f"Give one for each level up to {size}"
        raise fault(f"has {len(group.factors)} factors for {size} members", mend)
    numbers = [factor for factor in group.factors if isinstance(factor, int | float)]
    whole = group.model == "phi-factor" and len(numbers) == len(group.factors)
    if whole and abs(sum(numbers) - 1) > 1e-4:
        raise fault(f"has phi factors that sum to {sum(numbers):g}", "Make them sum to 1")
