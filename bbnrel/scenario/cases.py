"""From a file's scenarios to single cases: sweeps spread out, and every name looked up."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, product
from typing import Any, NamedTuple

from bbnrel.decision.request import Request
from bbnrel.errors import InputError, Place, quote
from bbnrel.files.yaml import Document
from bbnrel.scenario.schema import MAX_SCENARIOS, Change, Scenario, ScenarioFile, SweptChange
from bbnrel.study.analysis import Analysis
from bbnrel.study.lookup import RowFinder

_PLAN_LIMITS = ("budget", "target", "max_actions")


class Setting(NamedTuple):
    """A new rating or rate, for the rows at these indices."""

    rows: tuple[int, ...]
    field: str
    value: float


class Case(NamedTuple):
    """One line of the comparison. `swept` holds its value of each swept quantity."""

    name: str
    swept: dict[str, object]
    apply: list[int]
    settings: list[Setting]
    request: Request
    revision: str | None


class _Option(NamedTuple):
    """One value along a sweep, and the key of the case that it goes to."""

    label: str
    shown: object
    key: str
    value: Any


def spread(file: ScenarioFile, document: Document, analysis: Analysis) -> list[Case]:
    """Every case in the file's order; in a sweep the last quantity changes fastest."""
    finder = RowFinder(analysis.now.rows, analysis.now.codes, analysis.coded.classifier)
    for index, count in enumerate(accumulate(each.sweep.size for each in file.scenarios)):
        if count > MAX_SCENARIOS:
            problem = f"The file has more than {MAX_SCENARIOS:,} scenarios"
            raise InputError(problem, document.place("scenarios", index), "Sweep over fewer values")
    cases: dict[str, Case] = {}
    for index, scenario in enumerate(file.scenarios):
        reader = _Reader(scenario, partial(document.place, "scenarios", index), analysis, finder)
        in_shares = _has_shares(document.data["scenarios"][index])
        for case in reader.cases(file.time_limit, in_shares=in_shares):
            if cases.setdefault(case.name, case) is not case:
                problem = f"Two scenarios are named {quote(case.name)}"
                raise InputError(problem, reader.place("name"), "Rename or remove one")
    return list(cases.values())


class _Reader:
    def __init__(
        self, scenario: Scenario, place: partial[Place], analysis: Analysis, finder: RowFinder
    ) -> None:
        self.scenario, self.place, self.finder = scenario, place, finder
        self.process, self.find = analysis.now, analysis.effects.names.find

    def cases(self, time_limit: float, *, in_shares: bool) -> Iterator[Case]:
        scenario, place, axes = self.scenario, self.place(), list(self.axes())
        for label, count in Counter(axis[0].label for axis in axes).items():
            if count > 1:
                raise InputError(f"{quote(label)} is swept twice", self.place("sweep"), "Keep one")
        self.check_targets()
        self.check({axis[0].key for axis in axes})
        applied = self.find(scenario.apply, self.place("apply"))
        settings = [
            self.setting(change, field, value, "set", at)
            for at, change in enumerate(scenario.set)
            for field, value in change.values.items()
        ]
        terms = scenario.force, scenario.exclude, scenario.exclusive
        for options in product(*axes):
            given = {option.key: option.value for option in options}
            budget, target, most = (given.get(key, getattr(scenario, key)) for key in _PLAN_LIMITS)
            request = Request(
                budget, self.target(target, in_shares), most, *terms, time_limit, place
            )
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

    def target(self, target: float | None, in_shares: bool) -> float | None:
        """A target of a loss that is written as 70% is that share of today's."""
        if target is None:
            return None
        if in_shares and target <= 1 and self.process.loss_measure:
            return target * self.process.figure
        return target

    def check_targets(self) -> None:
        highest = max([self.scenario.target or 0, *(self.scenario.sweep.target or ())])
        if highest > 1 and not self.process.loss_measure:
            problem = f"The target cannot be {quote(f'{highest:g}')}"
            raise InputError(problem, self.place(), "Give a probability, as 0.1 or 10%")

    def check(self, swept: set[str]) -> None:
        fixed = {key for key, value in self.scenario if value not in (None, [])} - {"name", "sweep"}
        keys = fixed | swept
        if twice := (fixed & swept) - {"apply", "set"}:
            problem = f"{quote(min(twice))} is both given and swept"
            raise InputError(problem, self.place(min(twice)), "Keep one of them")
        if "revision" in keys and len(keys) > 1:
            problem = f"A revision cannot be combined with {quote(min(keys - {'revision'}))}"
            raise InputError(problem, self.place(), "Make that a scenario of its own")
        if keys & {"force", "exclude", "exclusive"} and keys.isdisjoint(_PLAN_LIMITS):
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
            subject = f"row {change.row}" if change.row else f"cause {change.cause}"
            for field, values in change.values.items():
                path = "sweep", "set", at
                yield [
                    _Option(f"{subject} {field}", v, "set", self.setting(change, field, v, *path))
                    for v in values
                ]
        for key in (*_PLAN_LIMITS, "revision"):
            if values := getattr(sweep, key):
                yield [_Option(key, value, key, value) for value in values]

    def setting(
        self, change: Change | SweptChange, field: str, value: float, *path: str | int
    ) -> Setting:
        place, (low, high) = self.place(*path, field), self.process.scale
        if field == "rate" and self.process.relative:
            problem = f"The {self.process.model} model has no rates"
            raise InputError(problem, place, "Add `model: occurrence`")
        if field == "detection" and self.process.rows[0].ratings.detection is None:
            raise InputError("The worksheet has no detection rating", place, "Remove this key")
        if field != "rate" and not low <= value <= high:
            problem = f"The {field} cannot be {value:g}"
            raise InputError(problem, place, f"The worksheet is rated {low}-{high}")
        if change.row is None:
            rows = self.finder.cause(change.cause or "", self.place(*path, "cause"))
        else:
            rows = [self.finder.row(change.row, self.place(*path, "row"))]
        return Setting(tuple(rows), field, value)


def _has_shares(scenario: Any) -> bool:
    """Whether a scenario, as it stands in the file, writes its targets with a % sign."""
    sweep = scenario.get("sweep") or {}
    return "%" in f"{scenario.get('target')} {sweep.get('target')}"


def _written(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.14g}"
    return str(value)
