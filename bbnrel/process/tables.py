"""The tables that turn occurrence and detection ratings into probabilities."""

from __future__ import annotations

import os
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, field_validator

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.files.schema import FileSchema, validate
from bbnrel.files.yaml import read_yaml
from bbnrel.options import option
from bbnrel.tables.values.numbers import readings

DEFAULT_TABLES = "thesis"

_SHIPPED = Path(__file__).parent / "data"


def with_unit(value: Any) -> Any:
    """Turn 10% or 300 ppm into a fraction, and leave anything else as it is."""
    if isinstance(value, str) and value.endswith(("%", "ppm")):
        fraction = readings(value).point
        if fraction is not None:
            return fraction
    return value


Chance = Annotated[float, Field(ge=0, le=1), BeforeValidator(with_unit)]
_Steps = Annotated[dict[float, Chance], Field(min_length=2)]


class _File(FileSchema):
    name: str = ""
    occurrence: _Steps
    escape: _Steps | None = None

    @field_validator("occurrence", "escape")
    @classmethod
    def _rising(cls, steps: dict[float, float] | None) -> dict[float, float] | None:
        for (_, low), (rating, high) in pairwise(sorted((steps or {}).items())):
            if high < low:
                raise ValueError(f"the probability falls at rating {rating:g}; it must rise")
        return steps


@dataclass(frozen=True)
class RatingTable:
    """Probabilities at rising ratings."""

    ratings: tuple[float, ...]
    probabilities: tuple[float, ...]

    def probability(self, rating: ArrayLike) -> Floats:
        """Look ratings up, interpolating on a log scale, or a plain one next to a zero."""
        steps = np.interp(np.asarray(rating, float), self.ratings, range(len(self.ratings)))
        below = steps.astype(int)
        table = np.array([*self.probabilities, self.probabilities[-1]])
        low, high, part = table[below], table[below + 1], steps - below
        return np.asarray(np.where(low > 0, low * ratio(high, low, 1.0) ** part, high * part))

    def rating(self, probability: float) -> float:
        """The fractional rating of a probability, kept within the table."""
        steps = zip(self.ratings, self.probabilities, strict=True)
        for (first, low), (second, high) in pairwise(steps):
            if probability <= low:
                return first
            if probability < high:
                part = probability / high
                if low:
                    part = np.log(probability / low) / np.log(high / low)
                return first + float(part) * (second - first)
        return self.ratings[-1]


@dataclass(frozen=True)
class RatingTables:
    """The chance that a cause occurs in a unit, and that its failure escapes the controls."""

    name: str
    occurrence: RatingTable
    escape: RatingTable
    warnings: tuple[InputWarning, ...] = ()


def load_tables(name: FilePath | None = None, *, scale: tuple[int, int] = (1, 10)) -> RatingTables:
    """Load shipped tables by name, or a user's file, and check that they fit the scale."""
    given = os.fspath(name or DEFAULT_TABLES)
    shipped = {path.stem: path for path in _SHIPPED.glob("*.yaml")}
    low, high = scale
    if path := shipped.get(given.casefold()):
        if scale != (1, 10):
            raise InputError(
                f"The worksheet is rated {low}-{high}, and the shipped rating tables are for 1-10",
                mend=f"Give tables for your scale with {option('rating_tables', 'FILE')}, "
                "or use the share model",
            )
        document = read_yaml(Source(path.name, path.read_bytes()))
    elif given.isalnum() and not Path(given).exists():
        raise InputError(f"No rating tables are named {quote(given)}", mend=nearest(given, shipped))
    else:
        document = read_yaml(given)
    if isinstance(document.data, dict) and "detection" in document.data:
        mend = "Call it `escape`, and give the chance that a failure is not detected"
        raise InputError("Unknown key 'detection'", document.place("detection"), mend)
    file = validate(_File, document)
    escape = file.escape or {rating: rating / high for rating in range(low, high + 1)}
    return RatingTables(
        file.name or given,
        _table(file.occurrence, scale, document.place("occurrence")),
        _table(escape, scale, document.place("escape")),
        document.warnings,
    )


def _table(steps: dict[float, float], scale: tuple[int, int], place: Place) -> RatingTable:
    ratings = sorted(steps)
    if ratings[0] > scale[0] or ratings[-1] != scale[1]:
        raise InputError(
            f"The table runs from {ratings[0]:g} to {ratings[-1]:g}, "
            f"but the worksheet is rated {scale[0]}-{scale[1]}",
            place,
            f"Give a probability for both ends of the scale, or set it with {option('scale')}",
        )
    return RatingTable(tuple(ratings), tuple(steps[rating] for rating in ratings))
