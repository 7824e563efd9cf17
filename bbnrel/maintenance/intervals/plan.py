"""For each asset, whether and when to replace it before it fails, and the dates that follow."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.life import fitting
from bbnrel.life.analysis import FEW_FAILURES
from bbnrel.life.frames import Columns, frame
from bbnrel.life.lifetimes import Bounds, Lifetimes, check_positive
from bbnrel.maintenance.intervals.costs import Asset, read_assets
from bbnrel.maintenance.intervals.replacement import Item
from bbnrel.maintenance.mtbf import WEEK_HOURS, Mtbf, Observed
from bbnrel.tables.names import name_key
from bbnrel.tables.values.calendar import DAY, HOUR
from bbnrel.tables.values.dates import flag_moment, to_datetime

if TYPE_CHECKING:
    from pandas import DataFrame

YEAR_DAYS = 365
MAX_SCHEDULE = 100_000
# Two or three failures that happen to be evenly spaced look like certain wear-out.
FEWEST_FAILURES = 5
# A smaller share of the cost is not worth a work order.
LEAST_SAVING = 0.001


class Advice(NamedTuple):
    """What to do with one asset. Times are running hours, and NaN is a figure that is unknown.

    `interval` is None for running to failure. `failures` counts the lives behind a fitted shape.
    """

    name: str
    interval: float | None
    reason: str
    cost_rate: float
    run_to_failure_cost_rate: float
    yearly_saving: float
    reliability: float
    shape: float
    shape_lower: float
    shape_upper: float
    scale: float
    failures: int | None
    caution: str
    cost_preventive: float
    cost_corrective: float

    @property
    def item(self) -> Item:
        return Item(self.shape, self.scale, self.cost_preventive, self.cost_corrective)


@dataclass(frozen=True, eq=False)
class MaintenancePlan:
    """The advice for the `assets`, in the table's order, and the `schedule` from `start`."""

    _advice: tuple[Advice, ...] = field(repr=False)
    start: date
    days: int
    hours_per_week: float
    _schedule_columns: Columns = field(repr=False)
    _log: Mtbf | None = field(default=None, repr=False)
    warnings: tuple[InputWarning, ...] = ()
    _sources: tuple[Source, ...] = field(default=(), repr=False)

    @property
    def yearly_saving(self) -> float:
        return math.fsum(advice.yearly_saving for advice in self._advice)

    @property
    def _asset_columns(self) -> Columns:
        return dict(zip(Advice._fields, map(list, zip(*self._advice, strict=True)), strict=True))

    @property
    def assets(self) -> DataFrame:
        return frame(self._asset_columns)

    @property
    def schedule(self) -> DataFrame:
        return frame(self._schedule_columns)


class _Life(NamedTuple):
    """`objection` is a reason to run to failure, whatever the costs."""

    shape: float = math.nan
    scale: float = math.nan
    bounds: Bounds = (math.nan, math.nan)
    mean: float = math.nan
    failures: int | None = None
    objection: str = ""
    caution: str = ""
    renewed: float | None = None


def plan_maintenance(
    costs: FilePath | DataFrame,
    *,
    log: Mtbf | None = None,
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

    An asset with no shape and scale in `costs` is fitted from `log`, a result of `analyze_log`.
    The schedule covers `days` from `start`: by default the end of the log, or else today.

    Raises:
        InputError: if a cost is missing, or an asset has neither parameters nor a log.
    """
    observed = log._observed if isinstance(log, Mtbf) else None
    if log is not None and observed is None:
        raise InputError("log must be a result of analyze_log", mend="Give log=analyze_log(FILE)")
    if hours_per_week is None:
        hours_per_week = observed.hours_per_week if observed else WEEK_HOURS
    check_positive("--hours-per-week", hours_per_week, at_most=WEEK_HOURS)
    check_positive("--days", days, at_most=100 * YEAR_DAYS)
    if reliability is not None and not 1e-6 <= reliability < 1:
        raise InputError(f"--reliability cannot be {reliability:g}", mend="Give a fraction, as 0.9")
    first = flag_moment("--start", start or (observed.until.date() if observed else date.today()))
    with tracking():
        assets, warnings = read_assets(
            costs, date_order=date_order, sheet=sheet, columns=columns, encoding=encoding
        )
        sources = tuple(dict.fromkeys((*tracked(), *(log._sources if log else ()))))
    lives, doubts = _lives(assets, log)
    duty = hours_per_week / WEEK_HOURS
    advice = [
        _advise(asset, life, asset.reliability or reliability, duty * 24 * YEAR_DAYS)
        for asset, life in zip(assets, lives, strict=True)
    ]
    renewed = [asset.replaced or life.renewed for asset, life in zip(assets, lives, strict=True)]
    schedule, cut = _schedule(assets, advice, renewed, first, days, duty)
    found = (*(log.warnings if log else ()), *warnings, *doubts, *cut)
    announce((*warnings, *doubts, *cut))
    day = to_datetime(first).date()
    return MaintenancePlan(tuple(advice), day, days, hours_per_week, schedule, log, found, sources)


def _lives(assets: list[Asset], log: Mtbf | None) -> tuple[list[_Life], list[InputWarning]]:
    observed = log._observed if log else None
    names = observed.log.assets if observed else ()
    numbers = {name_key(name): number for number, name in enumerate(names)}
    if observed and not observed.log.table.has("asset") and len(assets) == 1:
        numbers = {name_key(assets[0].name): 0}
    trends = dict(zip(*map(log._asset_columns.get, ("name", "trend")), strict=True)) if log else {}
    lives, warnings = [], list[InputWarning]()
    for asset in assets:
        number = numbers.pop(name_key(asset.name), None)
        if asset.shape is not None and asset.scale is not None:
            item = Item(asset.shape, asset.scale, 1, 1)
            objection = "" if asset.shape > 1 else "no wear-out"
            lives.append(_Life(asset.shape, asset.scale, mean=item.mean_life, objection=objection))
        elif not log or not observed:
            problem = f"{quote(asset.name)} has no shape and scale"
            raise InputError(problem, asset.place, "Fill them in, or fit them with --log FILE")
        elif number is None:
            problem = f"{quote(asset.name)} is not in the log, so it is left to run to failure"
            mend = nearest(asset.name, names) if len(warnings) < 20 else ""
            warnings.append(InputWarning(problem, asset.place, mend))
            lives.append(_Life(failures=0, objection="not in the log"))
        else:
            lives.append(_fit(observed, number, trends[names[number]], log.confidence))
            if lives[-1].caution:
                problem = f"The fit for {quote(asset.name)} is unsound: {lives[-1].caution}"
                warnings.append(InputWarning(problem, asset.place, _mend(lives[-1])))
    if numbers and observed:
        unpriced = listing([quote(names[number]) for number in numbers.values()])
        warnings.append(InputWarning(f"No costs are given for {unpriced}", observed.log.place))
    return lives, warnings


def _mend(life: _Life) -> str:
    if "rate" in life.caution:
        return "Repairs do not leave it as new; find out why, or fit a steady period with --since"
    return "Collect more, or give a shape and a scale"


def _fit(observed: Observed, number: int, trend: str, confidence: float) -> _Life:
    """Fit the running hours between failures. The time before the first is a suspension."""
    past, stops = observed.histories, observed.stops
    span = slice(*np.searchsorted(stops.asset, [number, number + 1]))
    ages = past.age[slice(*np.searchsorted(past.asset, [number, number + 1]))]
    count = span.stop - span.start
    times = np.diff(ages, prepend=0.0, append=past.end[number])
    failed = np.arange(len(times)) < len(ages)
    failed[0] &= count > len(ages)
    data = Lifetimes(times[times > 0], failed[times > 0], np.ones((times > 0).sum()))
    last = observed.log.moment(stops.end[span][-1]).replace(tzinfo=None) if count else None
    life = _Life(
        mean=float(past.end[number] / count) if count else math.nan,
        failures=data.failures,
        renewed=(last - to_datetime(0)).total_seconds() if last else None,
    )
    cautions = []
    if trend in ("worsening", "improving"):
        cautions.append(f"its failure rate is {'rising' if trend == 'worsening' else 'falling'}")
    if data.failures < FEW_FAILURES:
        cautions.append(f"too few failures ({count})")
    life = life._replace(caution=", and ".join(cautions))
    fit = fitting.weibull(data, confidence) if data.failures >= FEWEST_FAILURES else None
    if fit is None:
        few = data.failures < FEWEST_FAILURES
        return life._replace(objection="too few failures" if few else "no fit exists")
    objection = {"early": "early failures", "constant": "wear-out not shown"}.get(fit.phase, "")
    return life._replace(
        shape=fit.shape,
        scale=fit.scale,
        bounds=fit.shape_bounds,
        mean=life.mean if objection else fit.mean,
        objection=objection,
    )


def _advise(asset: Asset, life: _Life, target: float | None, yearly_hours: float) -> Advice:
    item = Item(life.shape, life.scale, asset.cost_preventive, asset.cost_corrective)
    unplanned = asset.cost_corrective / life.mean if life.mean else math.nan
    interval, reason = None, life.objection
    if not reason and target:
        interval, reason = item.interval_for(target), "reliability target"
    elif not reason:
        interval, reason = item.best_interval(), "lowest cost"
        if interval is None or item.cost_rate(interval) > unplanned * (1 - LEAST_SAVING):
            interval, reason = None, "replacing saves nothing"
    rate = float(item.cost_rate(interval)) if interval else unplanned
    return Advice(
        asset.name,
        interval,
        reason,
        rate,
        unplanned,
        (unplanned - rate) * yearly_hours if interval else 0.0,
        item.reliability(interval) if interval else math.nan,
        life.shape,
        *life.bounds,
        life.scale,
        life.failures,
        life.caution,
        asset.cost_preventive,
        asset.cost_corrective,
    )


def _schedule(
    assets: list[Asset],
    advice: list[Advice],
    renewed: list[float | None],
    start: float,
    days: int,
    duty: float,
) -> tuple[Columns, list[InputWarning]]:
    """The dates if nothing fails first. What is overdue is due at the start."""
    entries: list[tuple[float, str, float, str]] = []
    cut = []
    room = MAX_SCHEDULE // max(sum(item.interval is not None for item in advice), 1)
    for asset, item, last in zip(assets, advice, renewed, strict=True):
        if item.interval is None:
            continue
        step = item.interval / duty * HOUR
        due = (start if last is None else last) + step
        note = "taken as new at the start" if last is None else "overdue" if due < start else ""
        due = max(due, start)
        count = math.ceil((start + days * DAY - due) / step)
        if count > room:
            cut.append(asset.place)
        entries += [
            (due + turn * step, item.name, item.cost_preventive, "" if turn else note)
            for turn in range(min(count, room))
        ]
    entries.sort()
    columns = {
        "date": [to_datetime(entry[0]).date() for entry in entries],
        **{
            name: [entry[at] for entry in entries]
            for at, name in enumerate(("asset", "cost", "note"), 1)
        },
    }
    problem = f"The schedule lists only the first {room:,} replacements of this asset"
    return columns, gather(problem, cut, "Give fewer --days, and check that the scale is in hours")
