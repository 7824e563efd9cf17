"""MTTF, MTTR, MTBF and availability, from a downtime log or from plain totals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce
from bbnrel.files.reading import FilePath, Source
from bbnrel.life.lifetimes import check_confidence, check_positive
from bbnrel.life.repairable import Laplace
from bbnrel.maintenance.exposure import WEEK_HOURS, Exposure, measure, uptime_warnings
from bbnrel.maintenance.figures import (
    NEED_DOWNTIME,
    Figures,
    cause_columns,
    failure_costs,
    figure_columns,
    ranking_field,
    total_figures,
)
from bbnrel.maintenance.history import cross_columns, stop_columns
from bbnrel.maintenance.logs.fields import LogOptions
from bbnrel.maintenance.logs.reader import Log, read_log
from bbnrel.maintenance.logs.stops import Stops, merge
from bbnrel.maintenance.trends import Trend, find_trends, trend_columns
from bbnrel.options import option
from bbnrel.results.columns import Columns, frame, from_records, objects, only, take
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import building_rows

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Observed:
    """What a log shows beyond totals. The window is by the clock, and ages are running hours."""

    log: Log = field(repr=False)
    since: datetime
    until: datetime
    hours_per_week: float
    planned_hours: float
    trend: Trend
    exposure: Exposure = field(repr=False)

    @property
    def stops(self) -> Stops:
        """The failures that are counted, with those that overlap joined."""
        return self.exposure.failures


@dataclass(frozen=True, eq=False, repr=False)
class Mtbf:
    """MTTF, MTTR, MTBF and availability: in total, by asset and by cause. Times are hours.

    Attributes
    ----------
    total : named tuple
        `failures`, `mttf`, `mttr`, `mtbf`, `availability` and `failure_rate`, with bounds.
    assets : DataFrame
        The same for each asset, with its `trend`; the one with the most downtime first. With
        no downtime in the log, the `cost` or else the failures set the order.
    causes : DataFrame
        The Pareto table of downtime by cause.
    stops : DataFrame
        The cleaned stops by their start, with those of an asset that overlap made one.
    assets_by_causes : DataFrame
        The `failures` and `downtime_hours` of each `asset` and `cause` that go together.
    downtime_hours : float
        The unplanned downtime, with no hour counted twice. NaN if the log has no durations.
    events : int
        The lines read.
    lines : dict
        How many of them were failures, planned, open and so on.
    window : tuple of datetime, or None
        When observation began and ended.
    laplace : object or None
        The `u`, `p_value` and `trend` of the test for a trend, pooled over the assets.
    confidence : float
        The level of the bounds and the tests.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.maintenance import analyze_log
    >>> log = analyze_log("downtime.csv", hours_per_week=120)
    >>> log.total.failures, log.lines["planned"], round(log.downtime_hours)
    (89, 10, 238)
    """

    total: Figures
    confidence: float
    warnings: tuple[InputWarning, ...] = ()
    _: KW_ONLY
    asset_columns: Columns
    cause_columns: Columns
    observed: Observed | None = None
    sources: tuple[Source, ...] = ()

    def __repr__(self) -> str:
        total = self.total
        return (
            f"Mtbf(failures={total.failures}, mtbf={total.mtbf:.6g}, mttr={total.mttr:.6g}, "
            f"availability={total.availability:.6g})"
        )

    def _repr_html_(self) -> str:
        total = self.total
        lead = f"Failures in {total.uptime_hours:,.0f} running hours: {total.failures:,}."
        shown = ["name", "failures", "downtime_hours", "mttf", "mttr", "mtbf", "availability"]
        if self.observed:
            shown.append("trend")
        else:
            shown.append("mttf_at_least")
        tables = {"assets": only(self.asset_columns, *shown), "causes": self.cause_columns}
        return notebook_view(lead, "Times are hours.", tables, self.warnings)

    @property
    def lines(self) -> dict[str, int]:
        """How many of the log's lines were failures, planned, open and so on."""
        if self.observed is None:
            return {}
        return self.observed.log.lines._asdict()

    @property
    def events(self) -> int:
        """The lines read, whatever became of them."""
        return sum(self.lines.values())

    @property
    def window(self) -> tuple[datetime, datetime] | None:
        """When observation began and ended; None for plain totals."""
        if self.observed is None:
            return None
        return self.observed.since, self.observed.until

    @property
    def laplace(self) -> Laplace | None:
        """The test for a trend, pooled over the assets."""
        if self.observed is None:
            return None
        return self.observed.trend.test

    @property
    def downtime_hours(self) -> float:
        """The unplanned downtime of all assets."""
        return self.total.downtime_hours

    @property
    def assets(self) -> DataFrame:
        """A row for each asset, the one with the most downtime first."""
        return frame(self.asset_columns)

    @property
    def causes(self) -> DataFrame:
        """The Pareto table, whose hours add up to `downtime_hours`."""
        return frame(self.cause_columns)

    @cached_property
    def stop_columns(self) -> Columns:
        if self.observed is None:
            return {}
        return stop_columns(self.observed.log, self.observed.exposure)

    @cached_property
    def cross_columns(self) -> Columns:
        if self.observed is None:
            return {}
        return cross_columns(self.observed.log, self.observed.exposure)

    @property
    def stops(self) -> DataFrame:
        """A row for each cleaned stop, planned ones too."""
        return frame(self.stop_columns)

    @property
    def assets_by_causes(self) -> DataFrame:
        """A row for each asset and cause that go together, the worst first."""
        return frame(self.cross_columns)


def mtbf_from_totals(
    hours: float, failures: int, *, downtime: float | None = None, confidence: float = 0.95
) -> Mtbf:
    """Give the figures for `failures` in `hours` of running time, which excludes `downtime`.

    Parameters
    ----------
    hours : float
        The running hours.
    failures : int
        The failures in them. With none, the result still bounds the MTTF from below.
    downtime : float, optional
        The hours of repair. Without them the MTBF is the MTTF, and the MTTR and the
        availability are NaN.
    confidence : float
        The level of the chi-square bounds.

    Returns
    -------
    Mtbf

    Raises
    ------
    InputError
        If a number is negative, the hours are zero, or the failures are not a whole number.

    References
    ----------
    Epstein, B. (1960). Estimation from life test data. Technometrics 2(4), 447-454.

    Examples
    --------
    >>> from bbnrel.maintenance import mtbf_from_totals
    >>> round(mtbf_from_totals(8760, 0).total.mttf_at_least)
    2924
    """
    check_confidence(confidence)
    check_positive("hours", hours)
    check_positive("failures", failures, zero=True)
    check_positive("downtime", downtime or 0, zero=True)
    if failures != int(failures):
        raise InputError(f"{option('failures')} cannot be {failures:g}", mend="Give a whole number")
    total = total_figures(failures, hours, downtime or 0, confidence)
    if downtime is None:
        total = total._replace(downtime_hours=np.nan, mttr=np.nan, availability=np.nan)
    columns = from_records([{"name": "All", **total._asdict()}])
    return Mtbf(total, confidence, asset_columns=columns, cause_columns={})


def analyze_log(
    log: FilePath | DataFrame | Book,
    *,
    hours_per_week: float = WEEK_HOURS,
    confidence: float = 0.95,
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
) -> Mtbf:
    """Work out each asset's MTTF, MTTR, MTBF, availability and trend from a downtime log.

    Stops of an asset that overlap or touch are one failure. Planned stops count neither as
    uptime nor as downtime.

    Parameters
    ----------
    log : str, path or DataFrame
        A line to a stop, with two of its start, end and duration. With a start alone, as in
        work orders, the figures that need the downtime are NaN.
    hours_per_week : float
        The operating hours in a week.
    confidence : float
        The level of the bounds and of the tests for a trend.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file. Both are found by default.
    columns : mapping, optional
        The header of a field, as in ``{"end": "Back on"}``. "none" sets a field aside.
    all_stops : bool
        Count every line as a failure, planned or not.
    planned, unplanned : sequence of str
        Types or causes that are planned stops, and that are failures. ``*`` stands for any text.
    only : sequence of str
        Keep only the lines of these types or causes; the others count as uptime.
    since, until : str or date, optional
        The window of observation: by default, from the first start to the last end.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order in dates such as 01/02/2025.
    duration_unit : {"s", "min", "h", "d"}, optional
        The unit of durations that are bare numbers.
    timezone : str, optional
        The zone of times that name none, such as "Europe/Tallinn".

    Returns
    -------
    Mtbf

    Raises
    ------
    InputError
        If the columns, the order of day and month, or a duration's unit is unclear.

    References
    ----------
    Cox, D. R. and Lewis, P. A. W. (1966). The Statistical Analysis of Series of Events. Methuen.

    Examples
    --------
    >>> from bbnrel.maintenance import analyze_log
    >>> log = analyze_log("downtime.csv", hours_per_week=120)
    >>> round(log.total.mtbf, 1), round(log.total.availability, 4)
    (697.8, 0.9962)
    """
    check_confidence(confidence)
    check_positive("hours_per_week", hours_per_week, at_most=WEEK_HOURS)
    options = LogOptions(
        all_stops, planned, unplanned, only, since, until, date_order, duration_unit, timezone
    )
    with building_rows():
        read = read_log(log, options, sheet=sheet, columns=columns, encoding=encoding)
        result = summarize(read, hours_per_week, confidence)
    announce(result.warnings)
    return result


def summarize(log: Log, hours_per_week: float, confidence: float) -> Mtbf:
    joined, parts = merge(log.failures)
    exposure = measure(log, joined, log.window, hours_per_week)
    up, down = exposure.uptime, exposure.downtime
    failures = np.bincount(exposure.failures.asset, minlength=len(log.assets)).astype(float)
    trends, trend_warnings = find_trends(log, joined, exposure, hours_per_week, confidence)
    pooled = trends.pop()
    planned = np.maximum(exposure.stopped - down, 0)
    columns = {
        "name": objects(log.assets),
        **figure_columns(failures, up, down, confidence),
        "planned_hours": planned,
        **trend_columns(trends),
    }
    total = total_figures(failures.sum(), up.sum(), down.sum(), confidence)
    if log.costs is not None:
        columns["cost"] = np.bincount(log.failures.asset, failure_costs(log), len(log.assets))
    if not log.has_downtime:
        unknown = np.full(len(log.assets), np.nan)
        columns |= dict.fromkeys((*NEED_DOWNTIME, "planned_hours"), unknown)
        total = total._replace(downtime_hours=np.nan, mttr=np.nan, availability=np.nan)
    since, until = map(log.moment, log.window)
    return Mtbf(
        total,
        confidence,
        (*log.warnings, *uptime_warnings(log, joined, exposure, hours_per_week), *trend_warnings),
        asset_columns=take(columns, np.lexsort((-failures, -columns[ranking_field(log)]))),
        cause_columns=cause_columns(log, exposure.failures, parts.within(*log.window)),
        observed=Observed(
            log,
            since,
            until,
            hours_per_week,
            float(columns["planned_hours"].sum()),
            pooled,
            exposure,
        ),
        sources=tuple(filter(None, [log.table.source])),
    )
