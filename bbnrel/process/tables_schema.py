"""The keys of a file of rating tables. Only users' files are checked: pydantic is slow to load."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from bbnrel.files.schema import FileSchema
from bbnrel.tables.values.numbers import readings


def with_unit(value: Any) -> Any:
    """Turn 10% or 300 ppm into a fraction, and leave anything else as it is."""
    if isinstance(value, str) and value.endswith(("%", "ppm")):
        fraction = readings(value).point
        if fraction is not None:
            return fraction
    return value


def _rising(what: str) -> AfterValidator:
    def check(steps: dict[float, float]) -> dict[float, float]:
        for (_, low), (rating, high) in pairwise(sorted(steps.items())):
            if high < low:
                raise ValueError(f"the {what} falls at rating {rating:g}; it must rise")
        return steps

    return AfterValidator(check)


Chance = Annotated[float, Field(ge=0, le=1), BeforeValidator(with_unit)]
_Amount = Annotated[float, Field(ge=0, le=1e15)]
_Chances = Annotated[dict[float, Chance], Field(min_length=2), _rising("probability")]
_Amounts = Annotated[dict[float, _Amount], Field(min_length=2), _rising("figure")]


class _Index(FileSchema):
    severity: _Amounts | None = None
    occurrence: _Amounts | None = None
    detection: _Amounts | None = None


class TablesFile(FileSchema):
    name: str = ""
    occurrence: _Chances | None = None
    escape: _Chances | None = None
    harm: _Amounts | None = None
    index: _Index | None = None
