"""A fault tree: gates over basic events, whose probabilities are numbers or expressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import Source

DEFAULT_TIME = 8760.0
GATE_KINDS = ("and", "or", "atleast", "not", "xor", "nand", "nor")

_NOWHERE = Place()

# A number, the name of a parameter, or an expression.
Value: TypeAlias = "float | str | Expression"


@dataclass(frozen=True)
class Expression:
    """An operation, law or deviate, with the name and the arguments that it has in Open-PSA MEF.

    >>> from bbnrel.fta import MISSION_TIME, Event, Expression
    >>> rate = Expression("lognormal-deviate", [1e-5, 3, 0.95])
    """

    operator: str
    arguments: Sequence[Value] = ()
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


MISSION_TIME = Expression("system-mission-time")


@dataclass(frozen=True)
class Event:
    """A basic event. It has a `probability`, or takes that of a worksheet's `cause` or `row`.

    With `escaped`, the cause or row must also get past its controls. An `undeveloped` event is one
    whose own causes were not analysed; it differs only in its symbol.
    """

    probability: Value | None = None
    label: str = ""
    cause: str | None = None
    row: str | None = None
    escaped: bool = False
    undeveloped: bool = False
    place: Place = field(default=_NOWHERE, compare=False, repr=False)

    @classmethod
    def exponential(cls, rate: Value, *, label: str = "") -> Event:
        """Fails at a constant rate per hour, and is not repaired."""
        return cls(Expression("exponential", (rate, MISSION_TIME)), label)

    @classmethod
    def repairable(cls, rate: Value, mttr: Value, *, label: str = "") -> Event:
        """Fails at a constant rate, is noticed at once, and takes `mttr` hours to repair."""
        repair_rate = Expression("div", (1.0, mttr))
        return cls(Expression("GLM", (0.0, rate, repair_rate, MISSION_TIME)), label)

    @classmethod
    def weibull(cls, shape: Value, scale: Value, *, label: str = "") -> Event:
        """Wears by a Weibull law, and is not repaired."""
        return cls(Expression("Weibull", (scale, shape, 0.0, MISSION_TIME)), label)

    @classmethod
    def tested(cls, rate: Value, interval: Value, *, label: str = "") -> Event:
        """Fails unnoticed at a constant rate, and is restored by a test every `interval` hours."""
        return cls(Expression("periodic-test", (rate, interval, interval, MISSION_TIME)), label)


@dataclass(frozen=True)
class Gate:
    """A gate: and, or, atleast (`k` of its inputs), not, xor, nand or nor.

    An input is the name of an event or a gate, a nested gate, or a constant.
    """

    kind: str
    inputs: Sequence[str | Gate | bool]
    k: int | None = None
    label: str = ""
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class CommonCause:
    """Basic events, each of total `probability`, that can fail together from one cause.

    `model` is beta-factor (one factor), MGL (a factor for each of the levels 2 to n), or
    alpha-factor or phi-factor (levels 1 to n). The group defines its members.
    """

    model: str
    members: Sequence[str]
    probability: Value
    factors: Sequence[Value]
    label: str = ""
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class FaultTree:
    """Gates, events, house events (switches), parameters and common-cause groups, by name.

    `top` may be left out if only one gate feeds no other. `time` is the mission time in hours, and
    `worksheet` the FMEA from which events take their probability, read with `worksheet_options`.

    >>> from bbnrel.fta import Event, FaultTree, Gate
    >>> tree = FaultTree(
    ...     gates={"no_flow": Gate("or", ["valve", Gate("and", ["pump_a", "pump_b"])])},
    ...     events={"valve": 0.001, "pump_a": Event.exponential(1e-5), "pump_b": 0.1},
    ... )
    """

    gates: Mapping[str, Gate]
    events: Mapping[str, Event | float] = field(default_factory=dict)
    house_events: Mapping[str, bool] = field(default_factory=dict)
    parameters: Mapping[str, Value] = field(default_factory=dict)
    common_causes: Mapping[str, CommonCause] = field(default_factory=dict)
    top: str | None = None
    name: str = ""
    time: float = DEFAULT_TIME
    worksheet: str | None = None
    worksheet_options: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[InputWarning, ...] = field(default=(), compare=False, repr=False)
    sources: tuple[Source, ...] = field(default=(), compare=False, repr=False)
    _parameter_places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)

    def event(self, name: str) -> Event:
        """The event of this name, also where it was given as a bare number."""
        event = self.events[name]
        return event if isinstance(event, Event) else Event(event)
