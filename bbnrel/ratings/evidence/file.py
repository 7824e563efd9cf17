"""The YAML file of tables that turn evidence into ratings."""

from __future__ import annotations

import re
import tomllib
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.files.reading import FilePath
from bbnrel.files.schema import FileSchema, Schema, validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.options import option
from bbnrel.ratings.vocabulary import FACTORS
from bbnrel.tables.values.numbers import readings

MAX_TABLES = 100
MAX_COMBINATIONS = 2000
ANY = "any"

_RATING = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_KINDS = ("judgement", "defect_rate", "share_detected", "cost", "net_present_value")


def _number(given: object) -> object:
    """Read 0.5% and 200 ppm; all else is left to the schema, which refuses a decimal comma."""
    if not isinstance(given, str) or "," in given:
        return given
    value = readings(given).point
    if value is None:
        return given
    return value


def _listed(given: object) -> object:
    if isinstance(given, list):
        return given
    return [given]


Number = Annotated[float, BeforeValidator(_number)]
# The header of a worksheet's column, or one number for every row.
Quantity = Annotated[float | str, BeforeValidator(_number)]
Texts = Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)]
Unit = Literal["fraction", "percent", "ppm"]


def _either(one: object, pair: tuple[object, object], wanted: str) -> None:
    only_one = one is not None and pair == (None, None)
    only_pair = one is None and None not in pair
    if not (only_one or only_pair):
        raise ValueError(f"give {wanted}")


class DefectRate(Schema):
    rate: str | None = None
    unit: Unit | None = None
    defects: str | None = None
    units: Quantity | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        _either(self.rate, (self.defects, self.units), "either rate, or defects and units")
        return self


class ShareDetected(Schema):
    share: str | None = None
    unit: Unit | None = None
    caught: str | None = None
    escaped: str | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        _either(self.share, (self.caught, self.escaped), "either share, or caught and escaped")
        return self


class Cost(Schema):
    damage: str | None = None
    hours_down: str | None = None
    margin_per_hour: Quantity | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.hours_down is None) != (self.margin_per_hour is None):
            raise ValueError("give hours_down and margin_per_hour together")
        if isinstance(self.margin_per_hour, float) and self.margin_per_hour < 0:
            raise ValueError("write margin_per_hour with no minus sign")
        if self.damage is None and self.hours_down is None:
            raise ValueError("give damage, or hours_down and margin_per_hour, or all three")
        return self


class NetPresentValue(Schema):
    cash_flows: Texts
    discount_rate: Annotated[Number, Field(ge=0, le=1)]
    now: str | None = None


class Bands(Schema):
    """Ratings with their limits, which count as inside the band."""

    up_to: dict[float, Number] | None = None
    at_least: dict[float, Number] | None = None
    otherwise: float | None = None

    @cached_property
    def steps(self) -> list[tuple[float, float]]:
        """Each limit with its rating, in the order in which they are tried."""
        stated = self.up_to or self.at_least or {}
        return sorted(((limit, rating) for rating, limit in stated.items()), reverse=not self.up_to)

    @property
    def ratings(self) -> list[float]:
        ratings = [rating for _, rating in self.steps]
        if self.otherwise is not None:
            ratings.append(self.otherwise)
        return ratings

    def rating(self, value: float) -> float | None:
        for limit, rating in self.steps:
            # 99.9% and 999 of 1,000 differ in their last binary digit.
            if abs(value - limit) <= 1e-12 * abs(limit):
                return rating
            if (self.up_to and value < limit) or (not self.up_to and value > limit):
                return rating
        return self.otherwise


class RatingTable(Bands):
    """One way to rate a factor, for the rows that `when` admits."""

    name: str = ""
    when: dict[str, Texts] = Field(default_factory=dict)
    judgement: Texts | None = None
    combinations: list[list[str]] = Field(default_factory=list, max_length=MAX_COMBINATIONS)
    defect_rate: DefectRate | None = None
    share_detected: ShareDetected | None = None
    cost: Cost | None = None
    net_present_value: NetPresentValue | None = None

    @property
    def kinds(self) -> list[str]:
        return [kind for kind in _KINDS if getattr(self, kind) is not None]

    @property
    def title(self) -> str:
        return self.name or self.kinds[0].replace("_", " ")

    @property
    def bands(self) -> Bands:
        if self.steps:
            return self
        return _default_bands()[self.kinds[0]]


Tables = Annotated[list[RatingTable], BeforeValidator(_listed), Field(max_length=MAX_TABLES)]


class _File(FileSchema):
    severity: Tables = Field(default_factory=list)
    occurrence: Tables = Field(default_factory=list)
    detection: Tables = Field(default_factory=list)


class PlacedTable(NamedTuple):
    """A table, with the factor that it rates and the way to its lines in the file."""

    table: RatingTable
    factor: str
    number: int
    document: Document

    def place(self, *path: str | int) -> Place:
        return self.document.place(self.factor, self.number, *path)


@cache
def _default_bands() -> dict[str, Bands]:
    text = (Path(__file__).parent / "data" / "evidence.toml").read_text(encoding="utf-8")
    stated: dict[str, Any] = tomllib.loads(text)
    return {kind: Bands.model_validate(bands) for kind, bands in stated.items()}


def read_tables(
    path: FilePath, scale: tuple[int, int]
) -> tuple[list[PlacedTable], tuple[InputWarning, ...]]:
    """Read the file, and check that every table gives ratings on this scale."""
    document = read_yaml(path)
    file = validate(_File, document)
    tables = [
        PlacedTable(table, factor, number, document)
        for factor in FACTORS
        for number, table in enumerate(getattr(file, factor))
    ]
    if not tables:
        mend = "Put one under severity, occurrence or detection"
        raise InputError("The file holds no table", document.place(), mend)
    for placed in tables:
        if len(placed.table.kinds) != 1:
            problem = "A table needs exactly one kind of evidence"
            raise InputError(problem, placed.place(), f"Give one of {listing(_KINDS)}")
        if placed.table.judgement:
            _check_combinations(placed, scale)
        else:
            _check_bands(placed, scale)
    return tables, document.warnings


def _check_rating(rating: float, scale: tuple[int, int], place: Place) -> None:
    if not scale[0] <= rating <= scale[1]:
        problem = f"The rating {rating:g} is off the worksheet's scale of {scale[0]} to {scale[1]}"
        raise InputError(problem, place, f"Mend it, or give the scale with {option('scale')}")


def _check_combinations(placed: PlacedTable, scale: tuple[int, int]) -> None:
    table, questions = placed.table, placed.table.judgement or []
    if not table.combinations or table.ratings:
        problem = "A judgement table takes its ratings from combinations, and has no bands"
        raise InputError(problem, placed.place(), "List them, as in combinations: [[easy, 2]]")
    for number, combination in enumerate(table.combinations):
        place = placed.place("combinations", number)
        if len(combination) != len(questions) + 1 or not _RATING.fullmatch(combination[-1]):
            problem = f"The combination {quote(', '.join(combination))} does not fit the table"
            mend = f"Give an answer or {ANY} for {listing(questions)}, and then the rating"
            raise InputError(problem, place, mend)
        _check_rating(float(combination[-1]), scale, place)


def _check_bands(placed: PlacedTable, scale: tuple[int, int]) -> None:
    table, kind = placed.table, placed.table.kinds[0]
    if table.combinations:
        problem = "Only a judgement table has combinations"
        raise InputError(problem, placed.place("combinations"), "Give up_to or at_least")
    own_factor = {"defect_rate": "occurrence", "share_detected": "detection"}.get(kind)
    by_default = own_factor == placed.factor and table.otherwise is None
    if (table.up_to and table.at_least) or not (table.steps or by_default):
        problem = "The table needs its bands, as either up_to or at_least"
        mend = "Give each rating's limit, as in up_to: {2: 100, 5: 1000}"
        raise InputError(problem, placed.place(), mend)
    place, bands = placed.place("at_least"), table.bands
    if table.up_to:
        place = placed.place("up_to")
    if not table.steps and scale[1] != 10:
        problem = f"The default bands rate from 1 to 10, and the scale ends at {scale[1]}"
        raise InputError(problem, place, "Give bands of your own, as up_to or at_least")
    for rating in bands.ratings:
        if not scale[0] <= rating <= scale[1]:
            mend = f"Write each band as rating: limit, on the scale that {option('scale')} gives"
            problem = f"The rating {rating:g} is off the scale of {scale[0]} to {scale[1]}"
            raise InputError(problem, place, mend)
    limits = [limit for limit, _ in bands.steps]
    rises = {one < other for one, other in pairwise(bands.ratings) if one != other}
    if len(set(limits)) < len(limits) or len(rises) > 1:
        problem = "The ratings do not rise or fall steadily with their limits"
        raise InputError(problem, place, "Give each rating a limit of its own, in order")
    if own_factor and not 0 <= min(limits) <= max(limits) <= 1:
        raise InputError("A share must be from 0 to 1", place, "Write it as 0.95, 95% or 200 ppm")
