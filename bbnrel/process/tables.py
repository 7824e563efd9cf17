"""The tables that turn ratings into probabilities, costs and the factors of the loss index."""

from __future__ import annotations

import os
from dataclasses import KW_ONLY, dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.fmea.worksheet import PROBABILITY, Scale, Scales
from bbnrel.options import option

DEFAULT_TABLES = "thesis"

_SHIPPED = Path(__file__).parent / "data"
_USUAL = (1, 10)
_Steps = dict[float, float]


class _File(NamedTuple):
    """What a file gives. A table that it leaves out is empty, or missing from `factors`."""

    name: str
    occurrence: _Steps
    escape: _Steps
    harm: _Steps
    factors: dict[str, _Steps]

    @classmethod
    def of(cls, data: dict[str, Any]) -> _File:
        def steps(table: dict[Any, Any]) -> _Steps:
            return {float(rating): float(figure) for rating, figure in table.items()}

        occurrence, escape, harm = (
            steps(data.get(key, {})) for key in ("occurrence", "escape", "harm")
        )
        index = data.get("index", {})
        factors = {rating: steps(index[rating]) for rating in Scales._fields if rating in index}
        return cls(data.get("name", ""), occurrence, escape, harm, factors)


@dataclass(frozen=True)
class RatingTable:
    """Probabilities, or other figures, at rising ratings."""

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


class IndexFactors(NamedTuple):
    """What each rating multiplies a row's loss index by."""

    severity: RatingTable
    occurrence: RatingTable
    detection: RatingTable


@dataclass(frozen=True)
class RatingTables:
    """The chance that a cause occurs in a unit, and that its failure escapes the controls.

    `harm` is the cost of a failure by its severity. `stretched` says that the chances were written
    for the scale 1-10, and are laid on another. `occurrence_is_chance` says that the worksheet
    gives probabilities in place of occurrence ratings.
    """

    name: str
    occurrence: RatingTable
    escape: RatingTable
    warnings: tuple[InputWarning, ...] = ()
    _: KW_ONLY
    index: IndexFactors
    harm: RatingTable | None = None
    stretched: bool = False
    occurrence_is_chance: bool = False

    def chances(self, ratings: Floats, rates: Floats | None = None) -> tuple[Floats, Floats]:
        """The chance that a failure occurs and escapes, and that it occurs, for S, O and D."""
        occurs = ratings[..., 1]
        if not self.occurrence_is_chance:
            occurs = self.occurrence.probability(occurs)
        if rates is not None:
            occurs = np.where(np.isnan(rates), occurs, rates)
        detection = ratings[..., 2]
        escape = self.escape.probability(np.nan_to_num(detection))
        return occurs * np.where(np.isnan(detection), 1, escape), occurs


def load_tables(
    name: FilePath | None = None, *, scale: Scale | Scales = _USUAL, stretch: bool = False
) -> RatingTables:
    """Load shipped tables by name, or a user's file, and check that they fit the scale.

    With `stretch`, a table for the scale 1-10 is laid linearly on any other.
    """
    scales = scale if isinstance(scale, Scales) else Scales(scale, scale, scale)
    occurrence_is_chance = scales.occurrence == PROBABILITY
    if occurrence_is_chance:
        scales = scales._replace(occurrence=_USUAL)
    given = os.fspath(name or DEFAULT_TABLES)
    document = _document(given)
    data = document.data
    if given.casefold() not in _shipped_names():
        data = _checked(document)
    file = _File.of(data)
    if not (file.occurrence or file.harm or "index" in data):
        mend = "Give the chance for each rating, as in `occurrence: {1: 1e-6, 10: 0.1}`"
        raise InputError("The key 'occurrence' is missing", document.place(), mend)
    unusual = [each for each in scales[1:] if each != _USUAL]
    is_shipped = given.casefold() in _shipped_names() or not file.occurrence
    if unusual and is_shipped and not stretch:
        low, high = unusual[0]
        raise InputError(
            f"The worksheet is rated {low}-{high}, and the shipped rating tables are for 1-10",
            mend=f"Give tables for your scale with {option('rating_tables', 'FILE')}, "
            "or use the share model",
        )

    def table(steps: dict[float, float], own: Scale, *path: str) -> RatingTable:
        if stretch or path[0] == "index":
            steps = _stretched(steps, own)
        return _table(steps, own, document.place(*path))

    occurrence = file.occurrence or _shipped(f"{DEFAULT_TABLES}.yaml").occurrence
    low, high = scales.detection
    escape = file.escape or {rating: rating / high for rating in range(low, high + 1)}
    harm = None
    if file.harm:
        harm = table(file.harm, scales.severity, "harm")
    factors = []
    for rating, own in scales._asdict().items():
        usual = _shipped("loss/index.yaml").factors[rating]
        factors.append(table(file.factors.get(rating, usual), own, "index", rating))
    return RatingTables(
        file.name or given,
        table(occurrence, scales.occurrence, "occurrence"),
        table(escape, scales.detection, "escape"),
        document.warnings,
        index=IndexFactors(*factors),
        harm=harm,
        occurrence_is_chance=occurrence_is_chance,
        stretched=_needs_stretching(occurrence, scales.occurrence)
        or _needs_stretching(escape, scales.detection),
    )


def _shipped_names() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.yaml"))


def _read_shipped(name: str) -> Document:
    return read_yaml(Source(name, (_SHIPPED / name).read_bytes()))


@cache
def _shipped(name: str) -> _File:
    return _File.of(_read_shipped(name).data)


def _checked(document: Document) -> dict[str, Any]:
    from bbnrel.files.schema import validate
    from bbnrel.process.tables_schema import TablesFile

    return validate(TablesFile, document).model_dump(exclude_none=True)


def _document(given: str) -> Document:
    if given.casefold() in _shipped_names():
        return _read_shipped(f"{given.casefold()}.yaml")
    if given.isalnum() and not Path(given).exists():
        mend = nearest(given, _shipped_names())
        raise InputError(f"No rating tables are named {quote(given)}", mend=mend)
    document = read_yaml(given)
    if isinstance(document.data, dict) and "detection" in document.data:
        mend = "Call it `escape`, and give the chance that a failure is not detected"
        raise InputError("Unknown key 'detection'", document.place("detection"), mend)
    return document


def _needs_stretching(steps: dict[float, float], scale: Scale) -> bool:
    return (min(steps), max(steps)) == _USUAL and scale != _USUAL


def _stretched(steps: dict[float, float], scale: Scale) -> dict[float, float]:
    if not _needs_stretching(steps, scale):
        return steps
    low, high = scale
    return {low + (rating - 1) * (high - low) / 9: value for rating, value in steps.items()}


def _table(steps: dict[float, float], scale: Scale, place: Place) -> RatingTable:
    ratings = sorted(steps)
    if ratings[0] > scale[0] or ratings[-1] != scale[1]:
        raise InputError(
            f"The table runs from {ratings[0]:g} to {ratings[-1]:g}, "
            f"but the worksheet is rated {scale[0]}-{scale[1]}",
            place,
            f"Give a figure for both ends of the scale, or set it with {option('scale')}",
        )
    return RatingTable(tuple(ratings), tuple(steps[rating] for rating in ratings))
