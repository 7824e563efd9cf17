"""The keys of a scenario file."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from bbnrel.decision.request import TIME_LIMIT
from bbnrel.files.schema import FileSchema, Schema
from bbnrel.process.tables_schema import Chance, with_unit

MAX_SCENARIOS = 100_000

T = TypeVar("T")
Amount = Annotated[float, Field(ge=0)]
_Target = Annotated[float, Field(ge=0), BeforeValidator(with_unit)]
Count = Annotated[int, Field(ge=0)]


def _listed(value: Any) -> Any:
    if value is None:
        return []
    if isinstance(value, list):
        return value
    return [value]


def _sets(value: Any) -> Any:
    """A plain list of names is one set."""
    names = _listed(value)
    if names and all(isinstance(name, str) for name in names):
        return [names]
    return names


@dataclass(frozen=True)
class _Span:
    """A range whose numbers are not made until a file's scenarios have been counted."""

    first: float
    step: float
    count: int

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> float:
        return float(f"{self.first + self.step * range(self.count)[index]:.14g}")


def _spanned(value: Any, check: ValidatorFunctionWrapHandler) -> Any:
    """A list of numbers, or a range as in `{from: 0, to: 10, step: 2}`."""
    if not isinstance(value, dict):
        return check(_listed(value))
    try:
        first, last, step = (float(with_unit(value[key])) for key in ("from", "to", "step"))
        count = math.floor((last - first) / step + 1e-9) + 1
    except (KeyError, TypeError, ValueError, ArithmeticError):
        count = 0
    if len(value) != 3 or count < 1:
        raise ValueError("write a range as {from: 0, to: 10000, step: 1000}")
    if count > MAX_SCENARIOS:
        raise ValueError(f"the range has more than {MAX_SCENARIOS:,} values; lengthen its step")
    span = _Span(first, step, count)
    check([span[0], span[1 % count], span[-1]])
    return span


# One value stands for a list of one.
Several = Annotated[list[T], BeforeValidator(_listed)]
Swept = Annotated[list[T], Field(min_length=1), WrapValidator(_spanned)]


class _Subject(Schema):
    row: str | None = None
    cause: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.row is None) == (self.cause is None):
            raise ValueError("name either a row or a cause")
        if not self.values:
            raise ValueError("give a severity, occurrence, detection or rate")
        return self

    @property
    def values(self) -> dict[str, Any]:
        given = {key: value for key, value in self if value is not None}
        return {key: value for key, value in given.items() if key not in ("row", "cause")}


class Change(_Subject):
    severity: float | None = None
    occurrence: float | None = None
    detection: float | None = None
    rate: Chance | None = None


class SweptChange(_Subject):
    severity: Swept[float] | None = None
    occurrence: Swept[float] | None = None
    detection: Swept[float] | None = None
    rate: Swept[Chance] | None = None


class Sweep(Schema):
    apply: Annotated[list[Several[str]], Field(min_length=1)] | None = None
    set: Several[SweptChange] = Field(default_factory=list)
    budget: Swept[Amount] | None = None
    target: Swept[_Target] | None = None
    max_actions: Swept[Count] | None = None
    revision: Annotated[Several[str], Field(min_length=1)] | None = None

    @property
    def size(self) -> int:
        """How many combinations there are."""
        axes = [values for key, values in self if key != "set" and values]
        axes += [values for change in self.set for values in change.values.values()]
        return math.prod(map(len, axes))


class Scenario(Schema):
    name: Annotated[str, Field(min_length=1)]
    apply: Several[str] = Field(default_factory=list)
    set: Several[Change] = Field(default_factory=list)
    budget: Amount | None = None
    target: _Target | None = None
    max_actions: Count | None = None
    force: Several[str] = Field(default_factory=list)
    exclude: Several[str] = Field(default_factory=list)
    exclusive: Annotated[list[list[str]], BeforeValidator(_sets)] = Field(default_factory=list)
    revision: str | None = None
    sweep: Sweep = Sweep()


class ScenarioFile(FileSchema):
    worksheet: str
    scenarios: Annotated[list[Scenario], Field(min_length=1)]
    model: Literal["share", "occurrence", "loss"] = "share"
    safety_first: bool = False
    failure_cost: Amount | None = None
    volume: Amount | None = None
    classifier: str = "machinery"
    actions: str | None = None
    action_scope: Literal["row", "cause"] = "row"
    include_done: bool = False
    rating_tables: str | None = None
    min_severity: float | None = None
    time_limit: Amount = TIME_LIMIT
    sheet: str | None = None
    columns: dict[str, str] | None = None
    encoding: str | None = None
    scale: str | None = None


class SystemChange(BaseModel):
    """A target, and new values under the model's own keys, or an efficiency or copies."""

    model_config = ConfigDict(extra="allow", frozen=True, allow_inf_nan=False)
    __pydantic_extra__: dict[str, _Target] = Field(init=False)

    target: str

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.values:
            raise ValueError("give the target a value, as in {target: pump, mttr: 4}")
        return self

    @property
    def values(self) -> dict[str, Any]:
        return dict(self.model_extra or {})


class SweptSystemChange(SystemChange):
    __pydantic_extra__: dict[str, Swept[_Target]] = Field(init=False)  # type: ignore[assignment]


class SystemSweep(Sweep):
    set: Several[SweptSystemChange] = Field(default_factory=list)  # type: ignore[assignment]


class SystemScenario(Scenario):
    set: Several[SystemChange] = Field(default_factory=list)  # type: ignore[assignment]
    limits: dict[str, Amount] = Field(default_factory=dict)
    sweep: SystemSweep = SystemSweep()


class SystemFile(FileSchema):
    """The model's file stands under `model`, or under `worksheet` as for an FMEA."""

    model: Several[str] = Field(default_factory=list)
    worksheet: str | None = None
    scenarios: Annotated[list[SystemScenario], Field(min_length=1)]
    actions: str | None = None
    top: str | None = None
    time: Amount | None = None
    include_done: bool = False
    time_limit: Amount = TIME_LIMIT
    sheet: str | None = None
    columns: dict[str, str] | None = None
    encoding: str | None = None
