"""For each asset, whether and how often to replace, test or inspect it, and the dates."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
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
from bbnrel.maintenance.intervals.tasks import REPLACE
from bbnrel.maintenance.mtbf import Mtbf, Observed, analyze_log
from bbnrel.maintenance.schedule.crews import checked_crews
from bbnrel.maintenance.schedule.dating import LateJob, date_notes, make_schedule, recurring_jobs
from bbnrel.maintenance.schedule.holidays import read_holidays
from bbnrel.maintenance.schedule.workdays import USUAL_WORKDAYS, WorkCalendar, read_workdays
from bbnrel.options import option
from bbnrel.results.columns import Columns, frame, from_records, only
from bbnrel.results.notebook import notebook_view
from bbnrel.tables.values.dates import flag_moment, to_datetime

if TYPE_CHECKING:
    from pandas import DataFrame

YEAR_DAYS = 365


@dataclass(frozen=True, eq=False, repr=False)
class MaintenancePlan:
    """Whether and how often to replace, test or inspect each asset, what that saves, and the dates.

    Attributes
    ----------
    assets : DataFrame
        In the table's order: each line's `task`, its `interval` in hours (missing where none is
        advised), the `reason`, the cost rates of one unit, its life, and the `yearly_saving`.
    schedule : DataFrame
        The `date`, `asset`, `cost` and `note` of each job; its `task`, its name (`job`), the day
        that it is `due`, its last day (`until`), and its `units`, `hours` and `crew`.
    workload : DataFrame
        For each `week` (its Monday) and `crew`: the `jobs`, their `hours`, and those `available`.
    late : tuple
        The jobs that the crews' hours or the working days cannot hold in time, each with its
        `asset`, `task`, `job`, `crew`, `due` and `date`. The date is None if there is no room.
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
    >>> plan.schedule["asset"][0]
    'Crane hoist rope'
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
    workload_columns: Columns
    late: tuple[LateJob, ...]
    crews: Mapping[str, float]
    calendar: WorkCalendar | None
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return (
            f"MaintenancePlan(assets={len(self.advice)}, replaced={len(self.replaced)}, "
            f"yearly_saving={self.yearly_saving:.6g})"
        )

    def _repr_html_(self) -> str:
        lead = f"Assets to replace on a schedule: {len(self.replaced):,} of {len(self.advice):,}."
        note = f"The yearly saving is {self.yearly_saving:,.0f}. Intervals are hours."
        assets = only(self.asset_columns, "name", "task", "interval", "yearly_saving", "reason")
        tables = {"assets": assets, "schedule": self.schedule_columns}
        return notebook_view(lead, note, tables, self.warnings)

    @property
    def replaced(self) -> list[Advice]:
        """The assets that have a replacement interval, the largest saving first."""
        planned = [each for each in self.advice if each.task == REPLACE and each.interval]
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
        """The planned jobs, by date."""
        return frame(self.schedule_columns)

    @property
    def workload(self) -> DataFrame:
        """The hours of planned work, by week and crew."""
        return frame(self.workload_columns)


def plan_maintenance(
    costs: FilePath | DataFrame,
    *,
    log: Mtbf | FilePath | DataFrame | None = None,
    renews: str | Sequence[str] = (),
    reliability: float | None = None,
    start: str | date | None = None,
    days: int = YEAR_DAYS,
    hours_per_week: float | None = None,
    crews: Mapping[str, float | str] | None = None,
    workdays: str | Sequence[str] | None = None,
    holidays: FilePath | DataFrame | Iterable[date | str] | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> MaintenancePlan:
    """Find how often to replace, test or inspect each asset, and give the jobs their dates.

    Parameters
    ----------
    costs : str, path or DataFrame
        A line to an asset, with `cost_preventive` and `cost_corrective`, and optionally `shape`,
        `scale`, `quantity`, `reliability` and `last_replaced`. A line whose `task` is "find" has
        `mttf` and `unavailability` in their place, and one with "inspect" has `pf_interval`,
        `detection_chance` and `miss_chance`. Any line may have `job`, `hours` and `crew`.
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
    crews : mapping, optional
        Each crew's hours a week for planned work, as in ``{"Mechanics": 40}``.
    workdays : str or sequence of str, optional
        The days on which jobs are done, as "mon-sat". With `crews` or `holidays` the default is
        Monday to Friday. With none of the three, each job is dated as it falls due.
    holidays : str, path, DataFrame or iterable of dates, optional
        The days off: a list or table of dates, or an .ics file.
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
        If a figure that a task needs is missing, an asset has neither parameters nor a log,
        `renews` matches no line of the log, or a job is longer than its crew's week.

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

    weekly_hours = checked_crews(crews or {})

    with tracking():
        assets, warnings, notes = read_assets(
            costs,
            has_log=log is not None,
            has_crews=bool(weekly_hours),
            date_order=date_order,
            sheet=sheet,
            columns=columns,
            encoding=encoding,
        )
        calendar, holiday_warnings = _calendar(weekly_hours, workdays, holidays, date_order)
        sources = tuple(tracked())
    assets, lives, fit_warnings = life_models(assets, log, renews)
    duty = hours_per_week / WEEK_HOURS
    advice = [
        advise(asset, life, asset.reliability or reliability, duty * 24 * YEAR_DAYS)
        for asset, life in zip(assets, lives, strict=True)
    ]
    jobs = recurring_jobs(assets, advice, lives, first, duty)
    schedule = make_schedule(jobs, first, days, weekly_hours, calendar)
    if jobs:
        notes += date_notes(assets, first, days, calendar)
    warnings += holiday_warnings + fit_warnings + schedule.warnings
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
        workload_columns=schedule.workload,
        late=schedule.late,
        crews=weekly_hours,
        calendar=calendar,
        notes=tuple(notes),
    )


def _calendar(
    crews: Mapping[str, float],
    workdays: str | Sequence[str] | None,
    holidays: FilePath | DataFrame | Iterable[date | str] | None,
    date_order: str | None,
) -> tuple[WorkCalendar | None, list[InputWarning]]:
    if not crews and workdays is None and holidays is None:
        return None, []
    weekdays = USUAL_WORKDAYS
    if workdays is not None:
        weekdays = read_workdays(workdays)
    if holidays is None:
        return WorkCalendar(weekdays, frozenset()), []
    days_off, warnings = read_holidays(holidays, date_order)
    return WorkCalendar(weekdays, days_off), warnings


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
