"""Life data from a table: the fitted distributions, and for repaired assets the trend."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, announce, quote, wrong_type
from bbnrel.files.reading import FilePath, Source
from bbnrel.life import adequacy, fitting
from bbnrel.life.distribution import Fit
from bbnrel.life.groups import Grouping, fit_groups
from bbnrel.life.lifetimes import Lifetimes, check_confidence, check_positive, check_shape
from bbnrel.life.reading.ages import Dates
from bbnrel.life.reading.grouping import are_modes
from bbnrel.life.reading.histories import histories
from bbnrel.life.reading.logs import holds_a_log
from bbnrel.life.reading.reader import Records, read_records
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.life.repairable import crow_amsaa, laplace
from bbnrel.life.result import Life, Repairable
from bbnrel.life.survival import kaplan_meier
from bbnrel.options import option
from bbnrel.results.columns import Columns, from_records
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.headers.texts import words

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["B_LIVES", "Life", "Origin", "Request", "analyze_life", "checked_request", "describe"]

B_LIVES = (1.0, 5.0, 10.0, 50.0)


class Request(NamedTuple):
    """What is asked of the fits."""

    confidence: float
    shape: float | None
    percents: Sequence[float]
    ages: Sequence[float]


class Origin(NamedTuple):
    """Where lives come from, and what is said of them. `cautions` qualify the answer."""

    place: Place
    time_label: str
    sources: tuple[Source, ...]
    warnings: Sequence[InputWarning]
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def analyze_life(
    source: FilePath | DataFrame | Book,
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
    by: str | None = None,
    shape: float | None = None,
    since: str | date | None = None,
    until: str | date | None = None,
    date_order: str | None = None,
) -> Life:
    """Fit Weibull, lognormal and exponential distributions to a table of `time` and `status`.

    Parameters
    ----------
    source : str, path or DataFrame
        A line to a life, with its time, and optionally its status, count and asset, its age
        when `last_good` and at `entry`. Dates when `installed` and `removed` give ages in days.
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
    by : str, optional
        The header of a column of failure modes, or of kinds of unit. Each is also fitted apart.
    shape : float, optional
        A known Weibull shape, for data with few or no failures.
    since, until : str or date, optional
        For lives that are given as dates: when the records begin, and when they end.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order in dates such as 01/02/2025.

    Returns
    -------
    Life

    Raises
    ------
    InputError
        If a time is negative, a status is unknown or ambiguous, or an inspection or an entry is
        after the end. Also if the table is a downtime log: see `bbnrel.maintenance.fit_lives`.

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
    request = checked_request(confidence, shape, b_lives, times, time)
    if gaps and not repairable:
        problem = f"{option('gaps', True)} is for repaired assets"
        raise InputError(problem, mend=f"Add {option('repairable', True)}")
    if by is not None and repairable:
        problem = f"{option('by')} is for lives, and not for {option('repairable', True)}"
        raise InputError(problem, mend=f"Choose one asset with {option('asset', 'NAME')}")
    book = open_book(source, sheet=sheet, encoding=encoding)
    if holds_a_log(book, columns):
        raise InputError(
            "This is a downtime log, whose durations are repair times and not lives",
            Place(book.name),
            "Give it to bbnrel.maintenance.fit_lives. If a column does hold lives, give "
            f"{option('columns', {'time': 'HEADER'})}",
        )
    dates = Dates(since, until, date_order)
    records = read_records(book, failed=failed, asset=asset, columns=columns, by=by, dates=dates)
    table, data, warnings = records.table, records.data, list(records.warnings)
    trend = grouping = None
    if repairable:
        past, history_warnings = histories(records, gaps=gaps)
        trend = Repairable(laplace(past, confidence), crow_amsaa(past, confidence), past)
        data = past.gaps()
        warnings += history_warnings
    elif by is not None:
        grouping = _grouping(records, request)
    if not repairable and by is None:
        warnings += _pooling(records)
    notes = []
    if records.are_days:
        notes.append(f"Ages are days from {quote(table.header('installed'))}.")
    elif table.has("installed"):
        notes.append(f"Ages are counted from the reading under {quote(table.header('installed'))}.")
    sources = tuple(filter(None, [table.source]))
    origin = Origin(table.grid.place(), records.time_label, sources, warnings, tuple(notes))
    result = describe(data, request, origin, trend=trend, grouping=grouping)
    announce(result.warnings)
    return result


def checked_request(
    confidence: float, shape: float | None, b_lives: object, times: object, time: object = ()
) -> Request:
    check_confidence(confidence)
    check_shape(shape)
    ages = [*_positive_numbers("times", times), *_positive_numbers("time", time)]
    return Request(confidence, shape, _positive_numbers("b_lives", b_lives, at_most=99.9999), ages)


def _grouping(records: Records, request: Request) -> Grouping:
    header, texts = records.table.header("group"), records.table.texts("group")
    labels = [texts[row] for row in records.rows.tolist()]
    is_status = records.table.columns["group"] == records.table.columns.get("status")
    return fit_groups(
        records.data,
        labels,
        header,
        compete=is_status or are_modes(header, labels, records.data.failed),
        confidence=request.confidence,
        shape=request.shape,
    )


def describe(
    data: Lifetimes,
    request: Request,
    origin: Origin,
    *,
    trend: Repairable | None = None,
    grouping: Grouping | None = None,
) -> Life:
    """Fit each distribution, and say where the data does not bear the Weibull fit out."""
    confidence, place = request.confidence, origin.place
    weibull = fitting.weibull(data, confidence, shape=request.shape)
    lognormal = fitting.lognormal(data, confidence)
    exponential = fitting.exponential(data, confidence)
    fits = [fit for fit in (weibull, lognormal, exponential) if fit]
    no_estimate = ""
    if weibull is None:
        no_estimate = fitting.why_no_estimate(data)
    fits_badly = trend is None and weibull is not None and adequacy.fits_badly(weibull, data)

    warnings, failures = list(origin.warnings), data.failures
    if trend:
        failures = trend.histories.failures
    if no_estimate and trend is None:
        mend = ""
        if request.shape is None:
            mend = f"If the shape is known from elsewhere, give {option('shape')}"
        problem = f"No Weibull or lognormal fit exists: {no_estimate}"
        warnings.append(InputWarning(problem, place, mend))
    elif grouping:
        warnings += grouping.warnings(place)
    elif request.shape is None and 0 < failures < adequacy.FEW_FAILURES:
        warnings.append(adequacy.few_failures_warning(failures, place))
    if weibull and failures and trend is None and grouping is None:
        if fits_badly:
            warnings.append(adequacy.bad_fit_warning(place))
        if adequacy.is_far_beyond(weibull.b10, data):
            warnings.append(adequacy.extrapolation_warning(weibull, data, place))
        warnings += adequacy.shape_warnings(request.shape, data, confidence, place)
    return Life(
        weibull,
        lognormal,
        exponential,
        no_estimate,
        confidence,
        trend,
        tuple(warnings),
        time_label=origin.time_label,
        sample=data,
        survival=kaplan_meier(data, confidence),
        b_life_columns=_b_lives(fits, request.percents),
        reliability_columns=_reliabilities(fits, request.ages),
        fits_badly=fits_badly,
        sources=origin.sources,
        grouping=grouping,
        notes=origin.notes,
        cautions=origin.cautions,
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


def _pooling(records: Records) -> list[InputWarning]:
    lines = np.bincount(records.asset)
    table = records.table
    if table.has("installed"):
        return []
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
        f"{option('by', 'asset')} to fit each, or {option('asset', 'NAME')} to fit one"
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
