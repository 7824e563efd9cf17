"""MTTF, MTTR, MTBF and availability, from a downtime log or from plain totals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce, listing, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.life.frames import Columns, frame, records
from bbnrel.life.lifetimes import Floats, check_confidence, check_positive
from bbnrel.life.rates import rate_bounds
from bbnrel.life.repairable import Histories, Laplace, laplace, laplace_by_asset
from bbnrel.maintenance.logs.reader import Log, LogOptions, read_log
from bbnrel.maintenance.logs.stops import Stops, merge, running_ages, together
from bbnrel.tables.names import name_key
from bbnrel.tables.values.calendar import DAY, HOUR

if TYPE_CHECKING:
    from pandas import DataFrame

WEEK_HOURS = 168.0


class Figures(NamedTuple):
    """The figures of an asset or a fleet, in hours; NaN where one is undefined.

    The bounds are two-sided, apart from `mttf_at_least`.
    """

    failures: int
    uptime_hours: float
    downtime_hours: float
    mttf: float
    mttr: float
    mtbf: float
    availability: float
    failure_rate: float
    rate_lower: float
    rate_upper: float
    mttf_lower: float
    mttf_upper: float
    mttf_at_least: float


@dataclass(frozen=True, eq=False)
class Observed:
    """What a log shows beyond totals. The window is by the clock, and ages are running hours."""

    log: Log = field(repr=False)
    since: datetime
    until: datetime
    hours_per_week: float
    planned_hours: float
    trend: Laplace | None
    stops: Stops = field(repr=False)
    histories: Histories = field(repr=False)


@dataclass(frozen=True, eq=False)
class Mtbf:
    """The figures in `total`, by asset and by cause."""

    total: Figures
    confidence: float
    _asset_columns: Columns = field(repr=False)
    _cause_columns: Columns = field(repr=False)
    _observed: Observed | None = field(default=None, repr=False)
    warnings: tuple[InputWarning, ...] = ()
    _sources: tuple[Source, ...] = field(default=(), repr=False)

    @property
    def lines(self) -> dict[str, int]:
        """How many of the log's lines were failures, planned, open and so on."""
        return self._observed.log.lines._asdict() if self._observed else {}

    @property
    def events(self) -> int:
        """The lines read, whatever became of them."""
        return sum(self.lines.values())

    @property
    def window(self) -> tuple[datetime, datetime] | None:
        """When observation began and ended; None for plain totals."""
        return (self._observed.since, self._observed.until) if self._observed else None

    @property
    def laplace(self) -> Laplace | None:
        """The test for a trend, pooled over the assets."""
        return self._observed.trend if self._observed else None

    @property
    def downtime_hours(self) -> float:
        return self.total.downtime_hours

    @property
    def assets(self) -> DataFrame:
        """A row for each asset, the one with the most downtime first."""
        return frame(self._asset_columns)

    @property
    def causes(self) -> DataFrame:
        """The Pareto table, whose hours add up to `downtime_hours`."""
        return frame(self._cause_columns)


def _figures(failures: Floats, up: Floats, down: Floats, confidence: float) -> dict[str, Floats]:
    lower, upper, one_sided = rate_bounds(failures, up, confidence)
    some = np.where(failures > 0, failures, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        means = up / some, down / some, (up + down) / some
        availability = up / (up + down)
        rates = np.where(up > 0, failures / up, np.nan), lower, upper
        lives = 1 / upper, 1 / lower, 1 / one_sided
    values = failures.astype(int), up, down, *means, availability, *rates, *lives
    return dict(zip(Figures._fields, values, strict=True))


def _total(failures: float, up: float, down: float, confidence: float) -> Figures:
    columns = _figures(np.array([failures]), np.array([up]), np.array([down]), confidence)
    return Figures(**records(columns)[0])


def mtbf_from_totals(
    hours: float, failures: int, *, downtime: float | None = None, confidence: float = 0.95
) -> Mtbf:
    """Give the figures for `failures` in `hours` of running time, which excludes `downtime`.

    With no downtime, the MTBF is the MTTF, and the MTTR and the availability are undefined.
    """
    check_confidence(confidence)
    check_positive("--hours", hours)
    check_positive("--failures", failures, zero=True)
    check_positive("--downtime", downtime or 0, zero=True)
    if failures != int(failures):
        raise InputError(f"--failures cannot be {failures:g}", mend="Give a whole number")
    total = _total(failures, hours, downtime or 0, confidence)
    if downtime is None:
        total = total._replace(downtime_hours=np.nan, mttr=np.nan, availability=np.nan)
    columns = {name: np.array([value]) for name, value in total._asdict().items()}
    return Mtbf(total, confidence, {"name": ["All"], **columns}, {})


def analyze_log(
    log: FilePath | DataFrame,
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
    uptime nor as downtime. The keywords are the flags of `bbnrel mtbf`.

    Raises:
        InputError: if the columns, the order of day and month, or a duration's unit is unclear.
    """
    check_confidence(confidence)
    check_positive("--hours-per-week", hours_per_week, at_most=WEEK_HOURS)
    options = LogOptions(
        all_stops, planned, unplanned, only, since, until, date_order, duration_unit, timezone
    )
    read = read_log(log, options, sheet=sheet, columns=columns, encoding=encoding)
    result = summarize(read, hours_per_week, confidence)
    announce(result.warnings)
    return result


def summarize(log: Log, hours_per_week: float, confidence: float) -> Mtbf:
    size, (begin, end) = len(log.assets), log.window
    joined, parts = merge(log.failures)
    # A failure that began before the window adds downtime, and belongs to an earlier count.
    counted = joined.take(joined.start >= begin)
    every = merge(together(joined, log.planned))[0].within(begin, end)
    down = joined.within(begin, end).seconds(size) / HOUR
    stopped = every.seconds(size) / HOUR
    by_clock = (end - begin) / HOUR
    up = by_clock * hours_per_week / WEEK_HOURS - stopped
    overrun = up < -1e-6
    up[up < 1e-6] = 0
    failures = np.bincount(counted.asset, minlength=size).astype(float)

    # The log does not say which hours are worked, so each stretch shrinks alike.
    pace = up / np.maximum(by_clock - stopped, 1e-9)
    ages = running_ages(counted, every, begin) / HOUR * pace[counted.asset]
    histories = _histories(log, counted, np.minimum(ages, up[counted.asset]), up)
    pooled, trends = laplace(histories, confidence), laplace_by_asset(histories, confidence)

    columns = {
        "name": np.array(log.assets, object),
        **_figures(failures, up, down, confidence),
        "planned_hours": np.maximum(stopped - down, 0),
        "trend": np.array([test.trend if test else "unknown" for test in trends], object),
        "laplace_u": np.array([test.u if test else np.nan for test in trends]),
        "laplace_p": np.array([test.p_value if test else np.nan for test in trends]),
    }
    order = np.lexsort((-failures, -down))
    planned_hours = float(columns["planned_hours"].sum())
    window = log.moment(begin), log.moment(end)
    return Mtbf(
        _total(failures.sum(), up.sum(), down.sum(), confidence),
        confidence,
        {name: values[order] for name, values in columns.items()},
        _pareto(log, counted, parts.within(begin, end)),
        Observed(log, *window, hours_per_week, planned_hours, pooled, counted, histories),
        (*log.warnings, *_doubts(log, joined, down > up, overrun, hours_per_week)),
        tuple(filter(None, [log.table.source])),
    )


def _histories(log: Log, failures: Stops, ages: Floats, up: Floats) -> Histories:
    """A failure that opens or closes the window was not free to fall elsewhere."""
    free = ages > 0
    closes = np.zeros(len(up), bool)
    if not log.window_is_given[1]:
        closes[failures.asset[free & (failures.end >= log.window[1])]] = True
    return Histories(failures.asset[free], ages[free], np.ones(free.sum()), up, closes)


def _pareto(log: Log, failures: Stops, parts: Stops) -> Columns:
    """Where stops overlap, the hours go to the one that began first."""
    names: dict[str, tuple[int, str]] = {}
    numbers = {
        text: names.setdefault(name_key(text), (len(names), text or "(no cause)"))[0]
        for text in dict.fromkeys(log.causes)
    }
    cause, size = np.array([numbers[text] for text in log.causes]), len(names)
    hours = np.bincount(cause[parts.row], parts.end - parts.start, size) / HOUR
    lines = np.bincount(cause[parts.row], minlength=size)
    order = np.lexsort((-lines, -hours))[: np.count_nonzero(lines)]
    share = hours[order] / (hours.sum() or np.nan)
    return {
        "cause": np.array([text for _, text in names.values()], object)[order],
        "failures": np.bincount(cause[failures.row], minlength=size)[order],
        "downtime_hours": hours[order],
        "share": share,
        "cumulative_share": np.minimum(np.cumsum(share), 1),
    }


def _doubts(
    log: Log, joined: Stops, mostly_down: np.ndarray, overrun: np.ndarray, hours_per_week: float
) -> list[InputWarning]:
    def named(among: np.ndarray) -> str:
        return listing([quote(log.assets[at]) for at in np.flatnonzero(among)], 5)

    found = []
    if overrun.any():
        problem = f"The stops outlast the operating hours, and leave no uptime: {named(overrun)}"
        found.append((problem, "Check --hours-per-week"))
    if (mostly_down & ~overrun).any():
        problem = f"Down for most of the window: {named(mostly_down & ~overrun)}"
        mend = "Set the window with --since and --until; if not every line is a stop, give --only"
        found.append((problem, mend))
    if hours_per_week < WEEK_HOURS and (long := (joined.end - joined.start > DAY).sum()):
        problem = f"Failures of over a day ({long:,}) count in full, hours off work included"
        found.append((problem, "For operating hours alone, give their durations and no ends"))
    return [InputWarning(problem, log.place, mend) for problem, mend in found]
