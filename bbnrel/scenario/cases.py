"""From a file's scenarios to single cases: sweeps spread out, and every name looked up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, product
from typing import Any, NamedTuple, Protocol

from bbnrel.decision.actions import NameFinder
from bbnrel.decision.request import Request
from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.files.yaml import Document
from bbnrel.scenario.schema import MAX_SCENARIOS, Scenario, ScenarioFile, SystemFile

_PLAN_LIMITS = ("budget", "target", "max_actions")


class Subject(Protocol):
    """What the scenarios are about: a worksheet, or a system model."""

    @property
    def names(self) -> NameFinder:
        """Those of its actions."""

    @property
    def loss(self) -> float | None:
        """Today's objective, if that is no probability."""

    def label(self, change: Any) -> str:
        """What a change under `set` is made to."""

    def setting(self, change: Any, field: str, value: float, place: partial[Place]) -> Any:
        """Check one value of such a change. `place` takes the name of one of its keys."""


class Case(NamedTuple):
    """One line of the comparison. `swept` holds its value of each swept quantity."""

    name: str
    swept: dict[str, object]
    apply: list[int]
    settings: list[Any]
    request: Request
    revision: str | None


class Result(NamedTuple):
    """What a case comes to."""

    top: float
    cost: float | None
    actions: list[str]
    warnings: Sequence[InputWarning] = ()
    # The process probability, where `top` is a loss.
    probability: float | None = None


class _Option(NamedTuple):
    """One value along a sweep, and the key of the case that it goes to."""

    label: str
    shown: object
    key: str
    value: Any


def spread(file: ScenarioFile | SystemFile, document: Document, subject: Subject) -> list[Case]:
    """Every case in the file's order; in a sweep the last quantity changes fastest."""
    for index, count in enumerate(accumulate(each.sweep.size for each in file.scenarios)):
        if count > MAX_SCENARIOS:
            problem = f"The file has more than {MAX_SCENARIOS:,} scenarios"
            raise InputError(problem, document.place("scenarios", index), "Sweep over fewer values")
    cases: dict[str, Case] = {}
    for index, scenario in enumerate(file.scenarios):
        reader = _Reader(scenario, partial(document.place, "scenarios", index), subject)
        in_shares = _has_shares(document.data["scenarios"][index])
        for case in reader.cases(file.time_limit, in_shares=in_shares):
            if cases.setdefault(case.name, case) is not case:
                problem = f"Two scenarios are named {quote(case.name)}"
                raise InputError(problem, reader.place("name"), "Rename or remove one")
    return list(cases.values())


class _Reader:
    def __init__(self, scenario: Scenario, place: partial[Place], subject: Subject) -> None:
        self.scenario, self.place, self.subject = scenario, place, subject
        self.find = subject.names.find

    def setting(self, change: Any, field: str, value: float, *path: str | int) -> Any:
        return self.subject.setting(change, field, value, partial(self.place, *path))

    def cases(self, time_limit: float, *, in_shares: bool) -> Iterator[Case]:
        scenario, place, axes = self.scenario, self.place(), list(self.axes())
        for label, count in Counter(axis[0].label for axis in axes).items():
            if count > 1:
                raise InputError(f"{quote(label)} is swept twice", self.place("sweep"), "Keep one")
        highest = max([scenario.target or 0, *(scenario.sweep.target or ())])
        if highest > 1 and self.subject.loss is None:
            problem = f"The target cannot be {quote(f'{highest:g}')}"
            raise InputError(problem, place, "Give a probability, as 0.1 or 10%")
        self.check({axis[0].key for axis in axes})
        applied = self.find(scenario.apply, self.place("apply"))
        settings = [
            self.setting(change, field, value, "set", at)
            for at, change in enumerate(scenario.set)
            for field, value in change.values.items()
        ]
        terms = scenario.force, scenario.exclude, scenario.exclusive
        limits = getattr(scenario, "limits", {})
        for options in product(*axes):
            given = {option.key: option.value for option in options}
            budget, target, most = (given.get(key, getattr(scenario, key)) for key in _PLAN_LIMITS)
            # A target of a loss that is written as 70% is that share of today's.
            if in_shares and target is not None and target <= 1 and self.subject.loss is not None:
                target *= self.subject.loss
            request = Request(budget, target, most, *terms, time_limit, place, limits)
            words = ", ".join(f"{option.label} {_written(option.shown)}" for option in options)
            name = scenario.name
            if options:
                name += f" ({words})"
            yield Case(
                name,
                {option.label: option.shown for option in options},
                applied + given.get("apply", []),
                settings + [option.value for option in options if option.key == "set"],
                request,
                given.get("revision", scenario.revision),
            )

    def check(self, swept: set[str]) -> None:
        fixed = {key for key, value in self.scenario if value not in (None, [], {})} - {
            "name",
            "sweep",
        }
        keys = fixed | swept
        if twice := (fixed & swept) - {"apply", "set"}:
            problem = f"{quote(min(twice))} is both given and swept"
            raise InputError(problem, self.place(min(twice)), "Keep one of them")
        if "revision" in keys and len(keys) > 1:
            problem = f"A revision cannot be combined with {quote(min(keys - {'revision'}))}"
            raise InputError(problem, self.place(), "Make that a scenario of its own")
        if keys & {"force", "exclude", "exclusive"} and keys.isdisjoint([*_PLAN_LIMITS, "limits"]):
            problem = "force, exclude and exclusive are terms of a plan"
            raise InputError(problem, self.place(), "Add a budget, target or max_actions")

    def axes(self) -> Iterator[list[_Option]]:
        sweep = self.scenario.sweep
        if sweep.apply:
            yield [
                _Option(
                    "apply",
                    " + ".join(names) or "nothing",
                    "apply",
                    self.find(names, self.place("sweep", "apply", at)),
                )
                for at, names in enumerate(sweep.apply)
            ]
        for at, change in enumerate(sweep.set):
            subject = self.subject.label(change)
            for field, values in change.values.items():
                path = "sweep", "set", at
                yield [
                    _Option(f"{subject} {field}", v, "set", self.setting(change, field, v, *path))
                    for v in values
                ]
        for key in (*_PLAN_LIMITS, "revision"):
            if values := getattr(sweep, key):
                yield [_Option(key, value, key, value) for value in values]


def terms_of(request: Request) -> Request:
    """A request without its aim. Only whether it has a budget matters to a planner."""
    if request.budget is None:
        return replace(request, target=None)
    return replace(request, budget=0, target=None)


def _has_shares(scenario: Any) -> bool:
    """Whether a scenario, as it stands in the file, writes its targets with a % sign."""
    sweep = scenario.get("sweep") or {}
    return "%" in f"{scenario.get('target')} {sweep.get('target')}"


def _written(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.14g}"
    return str(value)
