"""The failures and downtime to expect, from a log or from life data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, Place, announce, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.life.lifetimes import check_positive, check_shape
from bbnrel.life.reading.ages import Dates
from bbnrel.life.reading.logs import holds_a_log
from bbnrel.life.reading.reader import read_records
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.forecast.from_lives import forecast_lives
from bbnrel.maintenance.forecast.from_log import forecast_log
from bbnrel.maintenance.forecast.result import Forecast
from bbnrel.maintenance.logs.fields import LogOptions
from bbnrel.maintenance.logs.reader import read_log
from bbnrel.maintenance.mtbf import Mtbf, summarize
from bbnrel.options import option
from bbnrel.tables.formats.book import open_book

if TYPE_CHECKING:
    from pandas import DataFrame

_OF_DATED_LIVES = ("since", "until", "date_order")


def forecast_failures(
    source: FilePath | DataFrame | Mtbf,
    *,
    horizon: float,
    backtest: bool = False,
    hours_per_week: float | None = None,
    renews: Sequence[str] = (),
    shape: float | None = None,
    failed: Sequence[str] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    all_stops: bool = False,
    planned: Sequence[str] = (),
    unplanned: Sequence[str] = (),
    only: Sequence[str] = (),
    since: str | date | None = None,
    until: str | date | None = None,
    date_order: str | None = None,
    duration_unit: str | None = None,
    timezone: str | None = None,
) -> Forecast:
    """Forecast the failures in a horizon, with 90% bounds, from a log or from life data.

    From a log, the bounds allow for failures that cluster and drift, and the forecast is tested
    on the log's own past. From lives, it is of the units still running, by a Weibull fit whose
    error the bounds cover.

    Parameters
    ----------
    source : str, path, DataFrame or Mtbf
        A downtime log, the result of `analyze_log`, or life data. The content tells which.
    horizon : float
        The operating hours ahead. For lives in cycles, km or no stated unit, it is in that unit.
    backtest : bool
        Show the back-test of a log in full in the report. The result holds it in any case.
    hours_per_week : float, optional
        The operating hours in a week: 168 by default.
    renews : sequence of str
        A log's types or causes that are planned replacements, and so no failures.
    shape : float, optional
        For lives: a Weibull shape that is known, which allows few failures or none.
    failed : sequence of str
        For lives: the statuses that are failures.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file. Both are found by default.
    columns : mapping, optional
        The header of a field, as in ``{"end": "Back on"}``. "none" sets a field aside.
    all_stops, planned, unplanned, only, duration_unit, timezone
        How to read a log, as for `analyze_log`.
    since, until, date_order
        The window and the order of day and month, for a log or for lives with dates.

    Returns
    -------
    Forecast

    Raises
    ------
    InputError
        If no unit is still running, no fit exists, or an option is for the other kind of data.

    References
    ----------
    Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction, and
    estimation. Journal of the American Statistical Association 102(477), 359-378.

    Escobar, L. A. and Meeker, W. Q. (1999). Statistical prediction based on censored life data.
    Technometrics 41(2), 113-124.

    Examples
    --------
    >>> from bbnrel.maintenance import forecast_failures
    >>> quarter = forecast_failures("downtime.csv", horizon=1560, hours_per_week=120)
    >>> round(quarter.total.expected), quarter.total.bounds
    (11, (5, 19))
    >>> round(forecast_failures("bearings.csv", horizon=1000).total.expected, 1)
    2.8
    """
    check_positive("horizon", horizon)
    check_shape(shape)
    if hours_per_week is not None:
        check_positive("hours_per_week", hours_per_week, at_most=WEEK_HOURS)
    options = LogOptions(
        all_stops, planned, unplanned, only, since, until, date_order, duration_unit, timezone
    )
    of_lives = {"shape": shape, "failed": failed}
    if isinstance(source, Mtbf):
        if source.observed is None:
            raise wrong_type("source", source.total, "a log, or the result of analyze_log")
        reading: dict[str, object] = {"sheet": sheet, "columns": columns, "encoding": encoding}
        if hours_per_week != source.observed.hours_per_week:
            reading["hours_per_week"] = hours_per_week
        _refuse(options._asdict() | reading | of_lives, "a log that is read already", Place())
        result = forecast_log(source.observed, horizon, renews, shows_backtest=backtest)
        announce(result.warnings)
        return result

    book, week = open_book(source, sheet=sheet, encoding=encoding), hours_per_week or WEEK_HOURS
    if holds_a_log(book, columns):
        _refuse(of_lives, "a log", Place(book.name))
        observed = summarize(read_log(book, options, columns=columns), week, 0.95).observed
        assert observed is not None
        result = forecast_log(observed, horizon, renews, shows_backtest=backtest)
    else:
        dates = Dates(since, until, date_order)
        records = read_records(
            book, failed=failed, asset=None, columns=columns, by=None, dates=dates
        )
        of_logs = {
            name: on for name, on in options._asdict().items() if name not in _OF_DATED_LIVES
        }
        _refuse({**of_logs, "backtest": backtest, "renews": renews}, "life data", Place(book.name))
        result = forecast_lives(records, horizon, week, shape, has_named_failures=bool(failed))
    announce(result.warnings)
    return result


def _refuse(options: Mapping[str, object], kind: str, place: Place) -> None:
    for name, value in options.items():
        if value:
            raise InputError(
                f"This is {kind}, which {option(name)} is not for", place, "Leave it out"
            )
