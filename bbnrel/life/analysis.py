"""Life data from a table: the fitted distributions, and for repaired assets the trend."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce, quote, wrong_type
from bbnrel.files.reading import FilePath, Source
from bbnrel.life import adequacy, fitting
from bbnrel.life.distribution import Fit
from bbnrel.life.lifetimes import Lifetimes, check_confidence, check_positive
from bbnrel.life.models import Exponential, Lognormal, Weibull
from bbnrel.life.reading.reader import Records, histories, read_records
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.life.repairable import CrowAmsaa, Histories, Laplace, crow_amsaa, laplace
from bbnrel.life.survival import Survival, kaplan_meier
from bbnrel.options import option
from bbnrel.results.columns import Columns, frame, from_records
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.headers.texts import words

if TYPE_CHECKING:
    from pandas import DataFrame

B_LIVES = (1.0, 5.0, 10.0, 50.0)


@dataclass(frozen=True)
class Repairable:
    """The trend in the failures of repaired assets. A part is None where it has no estimate."""

    laplace: Laplace | None
    crow_amsaa: CrowAmsaa | None
    histories: Histories = field(repr=False)

    @property
    def age(self) -> float:
        """The age of the asset that was watched longest."""
        return float(self.histories.end.max())

    @property
    def current_mtbf(self) -> float | None:
        """The time between failures at that age, by the Crow-AMSAA fit."""
        if self.crow_amsaa is None:
            return None
        return 1 / self.crow_amsaa.rate(self.age)


@dataclass(frozen=True, eq=False, repr=False)
class Life:
    """The distributions fitted to life data. For repaired assets, to the times between failures.

    Attributes
    ----------
    weibull : Weibull or None
        None where no estimate exists, and `no_estimate` then says why.
    lognormal, exponential : fit or None
        With the methods of a `Weibull`, and `mu` and `sigma`, or `rate`.
    fits : list
        The fits that exist, best first by AIC.
    repairable : object or None
        For repaired assets, the `laplace` test and the `crow_amsaa` fit.
    units, failures : int
        How many units or assets were watched, and how many failures they had.
    b_lives, reliability, kaplan_meier : DataFrame
        The B-lives, the reliabilities that were asked for, and the Kaplan-Meier estimate.
    confidence : float
        The level of all bounds.
    warnings : tuple of InputWarning
        What was left out or assumed, and figures that the data does not bear out.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> life = analyze_life("bearings.csv")
    >>> list(life.b_lives.columns)
    ['model', 'percent', 'time', 'lower', 'upper']
    """

    weibull: Weibull | None
    lognormal: Lognormal | None
    exponential: Exponential | None
    no_estimate: str
    confidence: float
    repairable: Repairable | None = None
    warnings: tuple[InputWarning, ...] = ()
    _: KW_ONLY
    time_label: str
    sample: Lifetimes
    survival: Survival
    b_life_columns: Columns
    reliability_columns: Columns
    fits_badly: bool
    sources: tuple[Source, ...]

    def __repr__(self) -> str:
        return f"Life(units={self.units}, failures={self.failures}, weibull={self.weibull})"

    def _repr_html_(self) -> str:
        lead = f"Failures: {self.failures:,}. Units: {self.units:,}."
        note = f"No Weibull fit exists: {self.no_estimate}."
        if self.weibull:
            note = f"{self.weibull}, phase: {self.weibull.phase}."
        if self.repairable and self.repairable.laplace:
            note += f" Trend: {self.repairable.laplace.trend}."
        tables = {"b_lives": self.b_life_columns, "reliability": self.reliability_columns}
        return notebook_view(lead, note, tables, self.warnings)

    @property
    def units(self) -> int:
        """How many units, or repaired assets, were watched."""
        if self.repairable:
            return len(self.repairable.histories.end)
        return self.sample.units

    @property
    def failures(self) -> int:
        """How many failures there were."""
        if self.repairable:
            return self.repairable.histories.failures
        return self.sample.failures

    @property
    def fits(self) -> list[Fit]:
        """The fits that exist, best first by AIC."""
        found = (self.weibull, self.lognormal, self.exponential)
        return sorted((fit for fit in found if fit), key=lambda fit: fit.aic)

    @property
    def b_lives(self) -> DataFrame:
        """For each model, the ages by which given percentages have failed, with bounds."""
        return frame(self.b_life_columns)

    @property
    def reliability(self) -> DataFrame:
        """For each model, the chance of reaching each of the `times`, with bounds."""
        return frame(self.reliability_columns)

    @property
    def kaplan_meier(self) -> DataFrame:
        """The share still working at each age of a failure, with bounds."""
        return frame(self.survival._asdict())

    def is_far_beyond(self, age: float) -> bool:
        """Whether a figure for this age rests on the model alone, as no unit came near it."""
        return adequacy.is_far_beyond(age, self.sample)


def analyze_life(
    source: FilePath | DataFrame,
    *,
    repairable: bool = False,
    gaps: bool = False,
    b_lives: float | Sequence[float] = B_LIVES,
    times: float | Sequence[float] = (),
    time: float | Sequence[float] = (),
    confidence: float = 0.95,
    failed: Sequence[str] = (),
    asset: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Life:
    """Fit Weibull, lognormal and exponential distributions to a table of `time` and `status`.

    Parameters
    ----------
    source : str, path or DataFrame
        A line to a life, with its time, and optionally its status, count and asset.
    repairable : bool
        The times are each asset's cumulative age. The result then also holds the Laplace test
        and the Crow-AMSAA fit.
    gaps : bool
        With `repairable`: the times are those between failures.
    b_lives : float or sequence of float
        The percentages failed for which to give the age.
    times, time : float or sequence of float
        The ages for which to give the reliability, by either name.
    confidence : float
        The level of the two-sided bounds.
    failed : sequence of str
        The statuses that are failures. All others are then suspensions.
    asset : str, optional
        Keep only this asset's lines.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file. Both are found by default.
    columns : mapping, optional
        The header of a field, as in ``{"time": "Hours run"}``. "none" sets a field aside.

    Returns
    -------
    Life

    Raises
    ------
    InputError
        If a time is negative, or a status is unknown or ambiguous.

    References
    ----------
    Meeker, W. Q. and Escobar, L. A. (1998). Statistical Methods for Reliability Data. Wiley.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> life = analyze_life("bearings.csv", time=3000)
    >>> life.weibull.phase, round(life.weibull.b10)
    ('wear-out', 2035)
    >>> analyze_life("repairs.csv", repairable=True).repairable.laplace.trend
    'worsening'
    """
    check_confidence(confidence)
    ages = [*_positive_numbers("times", times), *_positive_numbers("time", time)]
    percents = _positive_numbers("b_lives", b_lives, at_most=99.9999)
    if gaps and not repairable:
        problem = f"{option('gaps', True)} is for repaired assets"
        raise InputError(problem, mend=f"Add {option('repairable', True)}")
    records = read_records(
        source, failed=failed, asset=asset, sheet=sheet, columns=columns, encoding=encoding
    )
    data, trend, warnings = records.data, None, list(records.warnings)
    if repairable:
        past, history_warnings = histories(records, gaps=gaps)
        trend = Repairable(laplace(past, confidence), crow_amsaa(past, confidence), past)
        data = past.gaps()
        warnings += history_warnings
    else:
        warnings += _pooling(records)

    weibull = fitting.weibull(data, confidence)
    lognormal = fitting.lognormal(data, confidence)
    exponential = fitting.exponential(data, confidence)
    fits = [fit for fit in (weibull, lognormal, exponential) if fit]

    place = records.table.grid.place()
    no_estimate, fits_badly = "", False
    if weibull is None:
        no_estimate = why_no_estimate(data)
    if no_estimate and not repairable:
        warnings.append(InputWarning(f"No Weibull or lognormal fit exists: {no_estimate}", place))
    elif 0 < records.data.failures < adequacy.FEW_FAILURES:
        warnings.append(adequacy.few_failures_warning(records.data.failures, place))
    if weibull and not repairable:
        fits_badly = adequacy.fits_badly(weibull, data)
        if fits_badly:
            warnings.append(adequacy.bad_fit_warning(place))
        if adequacy.is_far_beyond(weibull.b10, data):
            warnings.append(adequacy.extrapolation_warning(weibull, data, place))
    announce(warnings)
    return Life(
        weibull,
        lognormal,
        exponential,
        no_estimate,
        confidence,
        trend,
        tuple(warnings),
        time_label=records.table.header("time") or "Time",
        sample=data,
        survival=kaplan_meier(data, confidence),
        b_life_columns=_b_lives(fits, percents),
        reliability_columns=_reliabilities(fits, ages),
        fits_badly=fits_badly,
        sources=tuple(filter(None, [records.table.source])),
    )


def _positive_numbers(name: str, given: object, at_most: float = 1e15) -> list[float]:
    if isinstance(given, Real):
        given = [given]
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise wrong_type(option(name), given, "a number or a list of numbers")
    numbers = list(given)
    for number in numbers:
        check_positive(name, number, at_most=at_most)
    return numbers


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
        mend = (
            f"Give {option('repairable', True)} if they are the ages at which an asset failed again"
        )
        return [InputWarning(problem, table.place(None, "time"), mend)]
    if len(lines) < 2 or lines.max() < 2:
        return []
    problem = f"All {len(lines):,} assets are pooled, and each line is taken as a life of its own"
    mend = (
        f"Give {option('repairable', True)} if the times are cumulative ages, "
        f"or {option('asset', 'NAME')} to fit one"
    )
    return [InputWarning(problem, records.table.place(None, "asset"), mend)]


def _b_lives(fits: Sequence[Fit], percents: Sequence[float]) -> Columns:
    names = "model", "percent", "time", "lower", "upper"
    lines = []
    for fit in fits:
        for percent in percents:
            values = fit.name, percent, fit.b_life(percent), *fit.b_life_bounds(percent)
            lines.append(dict(zip(names, values, strict=True)))
    return from_records(lines, names)


def _reliabilities(fits: Sequence[Fit], ages: Sequence[float]) -> Columns:
    names = "model", "time", "reliability", "lower", "upper"
    lines = []
    for fit in fits:
        for age in ages:
            fewest, most = map(float, fit.unreliability_bounds(age))
            values = fit.name, age, float(fit.reliability(age)), 1 - most, 1 - fewest
            lines.append(dict(zip(names, values, strict=True)))
    return from_records(lines, names)
