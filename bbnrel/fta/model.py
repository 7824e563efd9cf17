"""A fault tree: gates over basic events, whose probabilities are numbers or expressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import SupportsFloat, TypeAlias

from bbnrel.errors import InputWarning, Place, quote, wrong_type
from bbnrel.files.reading import Source
from bbnrel.results.notebook import ShowsFields

DEFAULT_TIME = 8760.0
GATE_KINDS = ("and", "or", "atleast", "not", "xor", "nand", "nor")

_NOWHERE = Place()

# A number, the name of a parameter, or an expression.
Value: TypeAlias = "float | str | Expression"


@dataclass(frozen=True)
class Expression(ShowsFields):
    """An operation, law or deviate, with the name and the arguments that it has in Open-PSA MEF.

    Parameters
    ----------
    operator : str
        Such as "mul", "exponential" or "lognormal-deviate".
    arguments : sequence
        Numbers, names of parameters, other expressions, or `MISSION_TIME`.

    Examples
    --------
    >>> from bbnrel.fta import Event, Expression, FaultTree, Gate, analyze
    >>> chance = Expression("uniform-deviate", [0.25, 0.75])
    >>> analyze(FaultTree({"top": Gate("or", ["a"])}, {"a": Event(chance)})).probability
    0.5
    """

    operator: str
    arguments: Sequence[Value] = ()
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


MISSION_TIME = Expression("system-mission-time")


@dataclass(frozen=True)
class Event(ShowsFields):
    """A basic event. It has a probability, or takes that of a worksheet's cause or row.

    Parameters
    ----------
    probability : float, str or Expression, optional
        A number, a parameter's name or an expression. The class methods make the usual laws.
    label : str
        A description.
    cause, row : str, optional
        The worksheet's cause code or row from which `convert.with_worksheet` fills it.
    escaped : bool
        The cause or row must also get past its controls.
    undeveloped : bool
        Its own causes were not analysed. It differs only in its symbol.

    Examples
    --------
    >>> from bbnrel.fta import Event
    >>> Event(0.001, "Valve sticks").probability
    0.001
    """

    probability: Value | None = None
    label: str = ""
    cause: str | None = None
    row: str | None = None
    escaped: bool = False
    undeveloped: bool = False
    place: Place = field(default=_NOWHERE, compare=False, repr=False)

    @classmethod
    def exponential(
        cls, rate: Value | None = None, *, mttf: Value | None = None, label: str = ""
    ) -> Event:
        """An event that occurs at a constant rate, and is not repaired.

        Parameters
        ----------
        rate, mttf : float, str or Expression
            Failures per hour, or the mean hours to failure. Give one of the two.
        label : str
            A description.

        Returns
        -------
        Event

        Examples
        --------
        >>> from bbnrel.fta import Event, FaultTree, Gate, analyze
        >>> tree = FaultTree({"top": Gate("or", ["a"])}, {"a": Event.exponential(mttf=1000)})
        >>> round(analyze(tree, time=1000).probability, 4)
        0.6321
        """
        return cls(Expression("exponential", (_rate(rate, mttf), MISSION_TIME)), label)

    @classmethod
    def repairable(
        cls,
        rate: Value | None = None,
        mttr: Value | None = None,
        *,
        mttf: Value | None = None,
        label: str = "",
    ) -> Event:
        """An event that occurs at a constant rate, is noticed at once, and is repaired.

        Parameters
        ----------
        rate, mttf : float, str or Expression
            Failures per hour, or the mean hours to failure. Give one of the two.
        mttr : float, str or Expression
            The mean hours to repair.
        label : str
            A description.

        Returns
        -------
        Event

        Examples
        --------
        >>> from bbnrel.fta import Event, FaultTree, Gate, analyze
        >>> tree = FaultTree({"top": Gate("or", ["a"])}, {"a": Event.repairable(0.01, 25)})
        >>> round(analyze(tree, time=1000).probability, 4)
        0.2
        """
        if mttr is None:
            raise TypeError("A repairable event needs its mttr")
        repair_rate = Expression("div", (1.0, mttr))
        return cls(Expression("GLM", (0.0, _rate(rate, mttf), repair_rate, MISSION_TIME)), label)

    @classmethod
    def weibull(cls, shape: Value, scale: Value, *, label: str = "") -> Event:
        """An event that occurs by a Weibull law, and is not repaired.

        Parameters
        ----------
        shape, scale : float, str or Expression
            Of the law; the scale is in hours.
        label : str
            A description.

        Returns
        -------
        Event

        Examples
        --------
        >>> from bbnrel.fta import Event, FaultTree, Gate, analyze
        >>> tree = FaultTree({"top": Gate("or", ["a"])}, {"a": Event.weibull(2, 2000)})
        >>> round(analyze(tree, time=1000).probability, 4)
        0.2212
        """
        return cls(Expression("Weibull", (scale, shape, 0.0, MISSION_TIME)), label)

    @classmethod
    def tested(
        cls,
        rate: Value | None = None,
        interval: Value | None = None,
        *,
        mttf: Value | None = None,
        label: str = "",
    ) -> Event:
        """An event that occurs unnoticed at a constant rate, until a test restores it.

        Parameters
        ----------
        rate, mttf : float, str or Expression
            Failures per hour, or the mean hours to failure. Give one of the two.
        interval : float, str or Expression
            The hours between tests.
        label : str
            A description.

        Returns
        -------
        Event

        Examples
        --------
        >>> from bbnrel.fta import Event, FaultTree, Gate, analyze
        >>> tree = FaultTree({"top": Gate("or", ["a"])}, {"a": Event.tested(1e-3, 900)})
        >>> round(analyze(tree, time=1000).probability, 4)
        0.0952
        """
        if interval is None:
            raise TypeError("A tested event needs its interval")
        arguments = (_rate(rate, mttf), interval, interval, MISSION_TIME)
        return cls(Expression("periodic-test", arguments), label)


def _rate(rate: Value | None, mttf: Value | None) -> Value:
    if rate is not None and mttf is None:
        return rate
    if mttf is not None and rate is None:
        return Expression("div", (1.0, mttf))
    raise TypeError("Give either a rate or an mttf")


@dataclass(frozen=True)
class Gate(ShowsFields):
    """A gate of a fault tree.

    Parameters
    ----------
    kind : str
        "and", "or", "atleast" (or "at_least"), "not", "xor", "nand" or "nor".
    inputs : sequence
        Names of events or gates, nested gates, or the constants True and False.
    k : int, optional
        How many inputs an "atleast" gate needs.
    label : str
        A description.

    Examples
    --------
    >>> from bbnrel.fta import FaultTree, Gate, analyze
    >>> vote = Gate("atleast", ["a", "b", "c"], k=2)
    >>> analyze(FaultTree({"top": vote}, dict.fromkeys("abc", 0.5))).probability
    0.5
    """

    kind: str
    inputs: Sequence[str | Gate | bool]
    k: int | None = None
    label: str = ""
    place: Place = field(default=_NOWHERE, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.kind == "at_least":
            object.__setattr__(self, "kind", "atleast")


@dataclass(frozen=True)
class CommonCause(ShowsFields):
    """Basic events that can fail together from one cause. The group defines its members.

    Parameters
    ----------
    model : str
        "beta-factor", "MGL", "alpha-factor" or "phi-factor".
    members : sequence of str
        The events' names.
    probability : float, str or Expression
        Each member's total probability.
    factors : sequence
        One beta factor; for MGL the levels from 2 up, and for the others those from 1 up.
    label : str
        A description.

    Examples
    --------
    >>> from bbnrel.fta import CommonCause, FaultTree, Gate, analyze
    >>> pumps = CommonCause("beta-factor", ["a", "b"], 0.1, [0.1])
    >>> tree = FaultTree({"top": Gate("and", ["a", "b"])}, common_causes={"pumps": pumps})
    >>> round(analyze(tree).probability, 6)
    0.018019
    """

    model: str
    members: Sequence[str]
    probability: Value
    factors: Sequence[Value]
    label: str = ""
    place: Place = field(default=_NOWHERE, compare=False, repr=False)


@dataclass(frozen=True)
class TreeDefinition:
    """All that a `FaultTree` holds. The checks and the writers, which a tree calls, take this."""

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
        if isinstance(event, Event):
            return event
        if not isinstance(event, (float, int, str, Expression, type(None), SupportsFloat)):
            raise wrong_type(f"The event {quote(name)}", event, "a probability or an Event")
        return Event(event)
