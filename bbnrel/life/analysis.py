"""Life data from a table: the fitted distributions, and for repaired assets the trend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.life import fitting
from bbnrel.life.frames import Columns, frame
from bbnrel.life.lifetimes import Lifetimes, check_confidence, check_positive
from bbnrel.life.models import Exponential, Fit, Lognormal, Weibull
from bbnrel.life.reading.reader import Records, histories, read_records
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.life.repairable import CrowAmsaa, Histories, Laplace, crow_amsaa, laplace
from bbnrel.life.survival import Survival, kaplan_meier
from bbnrel.tables.headers.texts import words

if TYPE_CHECKING:
    from pandas import DataFrame

B_LIVES = (1.0, 5.0, 10.0, 50.0)
# With fewer failures, a Weibull shape comes out too high and its bounds too narrow.
FEW_FAILURES = 10


@dataclass(frozen=True)
class Repairable:
    """The trend in the failures of repaired assets. A part is None where it has no estimate."""

    laplace: Laplace | None
    crow_amsaa: CrowAmsaa | None
    _histories: Histories = field(repr=False)


@dataclass(frozen=True, eq=False)
class Life:
    """The fits to life data, each None where it has no estimate, and `no_estimate` then says why.

    With `repairable`, the fits are to the times between failures.
    """

    weibull: Weibull | None
    lognormal: Lognormal | None
    exponential: Exponential | None
    no_estimate: str
    confidence: float
    _unit: str = field(repr=False)
    _data: Lifetimes = field(repr=False)
    _survival: Survival = field(repr=False)
    _b_life_columns: Columns = field(repr=False)
    _reliability_columns: Columns = field(repr=False)
    repairable: Repairable | None = None
    warnings: tuple[InputWarning, ...] = ()
    _sources: tuple[Source, ...] = field(default=(), repr=False)

    @property
    def units(self) -> int:
        """How many units, or repaired assets, were watched."""
        return len(self.repairable._histories.end) if self.repairable else self._data.units

    @property
    def failures(self) -> int:
        return (self.repairable._histories if self.repairable else self._data).failures

    @property
    def fits(self) -> list[Fit]:
        """The fits that exist, best first by AIC."""
        found = (self.weibull, self.lognormal, self.exponential)
        return sorted((fit for fit in found if fit), key=lambda fit: fit.aic)

    @property
    def b_lives(self) -> DataFrame:
        """For each model, the ages by which given percentages have failed, with bounds."""
        return frame(self._b_life_columns)

    @property
    def reliability(self) -> DataFrame:
        """For each model, the chance of reaching each of the `times`, with bounds."""
        return frame(self._reliability_columns)

    @property
    def kaplan_meier(self) -> DataFrame:
        return frame(self._survival._asdict())


def analyze_life(
    source: FilePath | DataFrame,
    *,
    repairable: bool = False,
    gaps: bool = False,
    b_lives: Sequence[float] = B_LIVES,
    times: Sequence[float] = (),
    confidence: float = 0.95,
    failed: Sequence[str] = (),
    asset: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Life:
    """Fit Weibull, lognormal and exponential distributions to a table of `time` and `status`.

    With `repairable`, times are each asset's cumulative age (or with `gaps`, the times between
    its failures), and the result also holds the Laplace test and the Crow-AMSAA fit.

    Raises:
        InputError: if a time is negative, or a status is unknown or ambiguous.
    """
    check_confidence(confidence)
    for age in times:
        check_positive("--time", age)
    for percent in b_lives:
        check_positive("--b-life", percent, at_most=99.9999)
    if gaps and not repairable:
        raise InputError("--gaps is for repaired assets", mend="Add --repairable")
    records = read_records(
        source, failed=failed, asset=asset, sheet=sheet, columns=columns, encoding=encoding
    )
    data, trend, warnings = records.data, None, list(records.warnings)
    if repairable:
        past, doubts = histories(records, gaps=gaps)
        trend = Repairable(laplace(past, confidence), crow_amsaa(past, confidence), past)
        data = past.gaps()
        warnings += doubts
    else:
        warnings += _pooling(records)
    weibull = fitting.weibull(data, confidence)
    others = fitting.lognormal(data, confidence), fitting.exponential(data, confidence)
    fits = [fit for fit in (weibull, *others) if fit]
    place = records.table.grid.place()
    no_estimate = "" if weibull else why_no_estimate(data)
    if no_estimate and not repairable:
        warnings.append(InputWarning(f"No Weibull or lognormal fit exists: {no_estimate}", place))
    elif 0 < records.data.failures < FEW_FAILURES:
        problem = f"With so few failures ({records.data.failures}), the fit is rough"
        warnings.append(
            InputWarning(problem, place, "Go by the bounds, which err on the narrow side")
        )
    announce(warnings)
    return Life(
        weibull,
        *others,
        no_estimate,
        confidence,
        records.table.header("time") or "Time",
        data,
        kaplan_meier(data, confidence),
        _b_lives(fits, b_lives),
        _reliabilities(fits, times),
        trend,
        tuple(warnings),
        tuple(filter(None, [records.table.source])),
    )


def why_no_estimate(data: Lifetimes) -> str:
    if not data.failures:
        return "there are no failures"
    if data.failures == 1:
        return "the only failure is the last time, so the likelihood has no maximum"
    return "all failures are at the last time, so the likelihood has no maximum"


def _pooling(records: Records) -> list[InputWarning]:
    lines = np.bincount(records.asset)
    table = records.table
    if not known_words("cumulative").isdisjoint(words(table.header("time"))):
        problem = (
            f"Each line is taken as a life of its own, though under {quote(table.header('time'))}"
        )
        mend = "Give --repairable if they are the ages at which an asset failed again"
        return [InputWarning(problem, table.place(None, "time"), mend)]
    if len(lines) < 2 or lines.max() < 2:
        return []
    problem = f"All {len(lines):,} assets are pooled, and each line is taken as a life of its own"
    mend = "Give --repairable if the times are cumulative ages, or --asset NAME to fit one"
    return [InputWarning(problem, records.table.place(None, "asset"), mend)]


def _columns(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Columns:
    return {name: [row[at] for row in rows] for at, name in enumerate(names)}


def _b_lives(fits: Sequence[Fit], percents: Sequence[float]) -> Columns:
    rows = [
        (fit.name, percent, fit.b_life(percent), *fit.b_life_bounds(percent))
        for fit in fits
        for percent in percents
    ]
    return _columns(("model", "percent", "time", "lower", "upper"), rows)


def _reliabilities(fits: Sequence[Fit], ages: Sequence[float]) -> Columns:
    rows = [
        (fit.name, age, float(fit.reliability(age)), 1 - float(most), 1 - float(least))
        for fit in fits
        for age in ages
        for least, most in [fit.unreliability_bounds(age)]
    ]
    return _columns(("model", "time", "reliability", "lower", "upper"), rows)
