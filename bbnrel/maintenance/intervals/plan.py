"""For each asset, whether and when to replace it before it fails, and the dates that follow."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, announce, wrong_type
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.life.lifetimes import check_positive
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.intervals.advice import Advice, advise
from bbnrel.maintenance.intervals.costs import read_assets
from bbnrel.maintenance.intervals.life_models import life_models
from bbnrel.maintenance.intervals.schedule import make_schedule
from bbnrel.maintenance.mtbf import Mtbf, Observed, analyze_log
from bbnrel.options import option
from bbnrel.results.columns import Columns, frame, from_records, only
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.values.dates import flag_moment, to_datetime

if TYPE_CHECKING:
    from pandas import DataFrame

YEAR_DAYS = 365


@dataclass(frozen=True, eq=False, repr=False)
class MaintenancePlan:
    """Whether and when to replace each asset, what that saves, and the dates.

    Attributes
    ----------
    assets : DataFrame
        In the table's order: each asset's `interval` in running hours (missing where none is
        advised), the `reason`, the cost rates of one unit, its life, and the `yearly_saving`.
    schedule : DataFrame
        The `date`, `asset`, `cost` and `note` of each replacement.
    yearly_saving : float
        Of all assets, against running them to failure.
    start : datetime.date
        The schedule's first day.
    days : int
        Its length.
    hours_per_week : float
        The operating hours, which turn running hours into dates.
    warnings : tuple of InputWarning
        Those of the log, the table and the fits.

    Examples
    --------
    >>> from bbnrel.maintenance import plan_maintenance
    >>> plan = plan_maintenance("wear-parts.csv", start="2026-01-01", days=180)
    >>> list(plan.schedule.columns)
    ['date', 'asset', 'cost', 'note']
    """

    advice: tuple[Advice, ...]
    start: date
    days: int
    hours_per_week: float
    warnings: tuple[InputWarning, ...] = ()
    _: KW_ONLY
    schedule_columns: Columns
    overdue: Mapping[str, date]
    observed: Observed | None
    renews: tuple[str, ...]
    sources: tuple[Source, ...]

    def __repr__(self) -> str:
        return (
            f"MaintenancePlan(assets={len(self.advice)}, replaced={len(self.replaced)}, "
            f"yearly_saving={self.yearly_saving:.6g})"
        )

    def _repr_html_(self) -> str:
        lead = f"Assets to replace on a schedule: {len(self.replaced):,} of {len(self.advice):,}."
        note = f"The yearly saving is {self.yearly_saving:,.0f}. Intervals are running hours."
        assets = only(self.asset_columns, "name", "interval", "yearly_saving", "reason", "caution")
        tables = {"assets": assets, "schedule": self.schedule_columns}
        return notebook_view(lead, note, tables, self.warnings)

    @property
    def replaced(self) -> list[Advice]:
        """The assets that have an interval, the largest saving first."""
        planned = [advice for advice in self.advice if advice.interval is not None]
        return sorted(planned, key=lambda advice: -advice.yearly_saving)

    @property
    def yearly_saving(self) -> float:
        """What the plan saves in a year, against running every asset to failure."""
        return math.fsum(advice.yearly_saving for advice in self.advice)

    @cached_property
    def asset_columns(self) -> Columns:
        return from_records([advice._asdict() for advice in self.advice])

    @property
    def assets(self) -> DataFrame:
        """The advice for each asset, in the table's order."""
        # From lists, pandas takes a column of numbers with gaps as numbers.
        return frame({name: values.tolist() for name, values in self.asset_columns.items()})

    @property
    def schedule(self) -> DataFrame:
        """The planned replacements, by date."""
        return frame(self.schedule_columns)


def plan_maintenance(
    costs: FilePath | DataFrame,
    *,
    log: Mtbf | FilePath | DataFrame | None = None,
    renews: str | Sequence[str] = (),
    reliability: float | None = None,
    start: str | date | None = None,
    days: int = YEAR_DAYS,
    hours_per_week: float | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> MaintenancePlan:
    """Find each asset's cheapest replacement interval, or the one that holds a `reliability`.

    Parameters
    ----------
    costs : str, path or DataFrame
        A line to an asset, with `cost_preventive` and `cost_corrective`, and optionally `shape`,
        `scale`, `quantity`, `reliability` and `last_replaced`.
    log : Mtbf, str, path or DataFrame, optional
        The downtime log from which to fit the assets that have no shape and scale. For one that
        needs options of its own, give the result of `analyze_log`.
    renews : str or sequence of str
        The types or causes of the log's planned stops that replace the part, and so end a life
        as a suspension. ``*`` stands for any text, and "none" says that no stop does.
    reliability : float, optional
        The chance of no failure within an interval, to hold whatever it costs.
    start : str or date, optional
        The schedule's first day: by default the end of the log, or else today.
    days : int
        The length of the schedule.
    hours_per_week : float, optional
        The operating hours: by default those of the log, or else 168.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order in dates such as 01/02/2025.
    sheet, encoding : str, optional
        The sheet of a workbook of costs, and the encoding of a text file.
    columns : mapping, optional
        The header of a field of `costs`, as in ``{"asset": "Part"}``.

    Returns
    -------
    MaintenancePlan

    Raises
    ------
    InputError
        If a cost is missing, an asset has neither parameters nor a log, or `renews` matches no
        line of the log.

    References
    ----------
    Barlow, R. and Hunter, L. (1960). Optimum preventive maintenance policies. Operations
    Research 8(1), 90-100.

    Examples
    --------
    >>> from bbnrel.maintenance import plan_maintenance
    >>> plan = plan_maintenance("costs.csv", log="downtime.csv", hours_per_week=120)
    >>> round(plan.yearly_saving), int(plan.assets["interval"].count())
    (36479, 3)
    """
    if log is not None:
        log = _analyzed(log, hours_per_week, date_order)
    observed, first_day = None, date.today()
    if log is not None and log.observed is not None:
        observed, first_day = log.observed, log.observed.until.date()
        if hours_per_week is None:
            hours_per_week = observed.hours_per_week
    if hours_per_week is None:
        hours_per_week = WEEK_HOURS
    if isinstance(renews, str):
        renews = [renews]
    if renews and log is None:
        problem = f"{option('renews')} is for a log, and none is given"
        raise InputError(problem, mend=f"Add {option('log', 'FILE')}, or leave it out")
    check_positive("hours_per_week", hours_per_week, at_most=WEEK_HOURS)
    check_positive("days", days, at_most=100 * YEAR_DAYS)
    if reliability is not None and not 1e-6 <= reliability < 1:
        problem = f"{option('reliability')} cannot be {reliability:g}"
        raise InputError(problem, mend="Give a fraction, as 0.9")
    first = flag_moment(option("start"), start or first_day)

    with tracking():
        assets, warnings = read_assets(
            costs, date_order=date_order, sheet=sheet, columns=columns, encoding=encoding
        )
        sources = tuple(tracked())
    assets, lives, fit_warnings = life_models(assets, log, renews)
    duty = hours_per_week / WEEK_HOURS
    advice = [
        advise(asset, life, asset.reliability or reliability, duty * 24 * YEAR_DAYS)
        for asset, life in zip(assets, lives, strict=True)
    ]
    schedule = make_schedule(assets, advice, lives, first, days, duty)
    warnings += fit_warnings + schedule.warnings
    announce(warnings)
    if log is not None:
        warnings = [*log.warnings, *warnings]
        sources += log.sources
    return MaintenancePlan(
        tuple(advice),
        to_datetime(first).date(),
        days,
        hours_per_week,
        tuple(warnings),
        schedule_columns=schedule.columns,
        overdue=schedule.overdue,
        observed=observed,
        renews=tuple(renews),
        sources=tuple(dict.fromkeys(sources)),
    )


def _analyzed(
    log: Mtbf | FilePath | DataFrame, hours_per_week: float | None, date_order: str | None
) -> Mtbf:
    if isinstance(log, Mtbf):
        if log.observed is None:
            raise InputError("Plain totals hold no lives to fit", mend="Give a log of the stops")
        return log
    if not isinstance(log, str | os.PathLike) and not hasattr(log, "columns"):
        raise wrong_type("log", log, "a result of analyze_log, a path or a DataFrame")
    return analyze_log(log, hours_per_week=hours_per_week or WEEK_HOURS, date_order=date_order)
