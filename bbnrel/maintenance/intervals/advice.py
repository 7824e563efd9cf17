"""For one asset, whether and how often to replace, test or inspect it."""

from __future__ import annotations

import math
from typing import NamedTuple

from bbnrel.maintenance.intervals import tasks
from bbnrel.maintenance.intervals.costs import Asset
from bbnrel.maintenance.intervals.life_models import RENEWALS_IGNORED, LifeModel
from bbnrel.maintenance.intervals.replacement import Item

# A smaller share of the cost is not worth a work order.
LEAST_SAVING = 0.001
# From this many times the planned job, a failure is too dear to be waited for without a thought.
DEAR_FAILURE = 10


class Advice(NamedTuple):
    """What to do with one asset. Times are running hours, and NaN is a figure that is unknown.

    `interval` is None where none is advised. `failures` counts the lives behind a fitted shape.
    Costs and cost rates are those of one unit, and `yearly_saving` that of all `quantity`.
    The interval of a test or an inspection is calendar hours. A test has its `unavailability`, and
    an inspection the `miss_chance` that all of those within the P-F interval miss the defect.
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
    quantity: int
    task: str = tasks.REPLACE
    job: str = ""
    unavailability: float = math.nan
    miss_chance: float = math.nan

    @property
    def item(self) -> Item:
        return Item(self.shape, self.scale, self.cost_preventive, self.cost_corrective)

    @property
    def is_undecided(self) -> bool:
        return self.reason == RENEWALS_IGNORED

    @property
    def needs_another_task(self) -> bool:
        """Replacing does not help, and yet a failure is too dear to be waited for."""
        if self.interval is not None or self.is_undecided:
            return False
        return self.cost_corrective >= DEAR_FAILURE * self.cost_preventive


def advise(asset: Asset, life: LifeModel, target: float | None, yearly_hours: float) -> Advice:
    """`target` is the chance of no failure to hold within an interval, if there is one."""
    if asset.task.kind == tasks.FIND:
        return _failure_finding(asset)
    if asset.task.kind == tasks.INSPECT:
        return _inspection(asset)
    item = Item(life.shape, life.scale, asset.cost_preventive, asset.cost_corrective)
    run_to_failure = math.nan
    if life.mean:
        run_to_failure = asset.cost_corrective / life.mean
    interval, reason = _interval(item, life, target, run_to_failure)
    rate, saving, reliability = run_to_failure, 0.0, math.nan
    if interval:
        rate = float(item.cost_rate(interval))
        saving = (run_to_failure - rate) * yearly_hours * asset.quantity
        reliability = item.reliability(interval)
    elif RENEWALS_IGNORED in life.cautions:
        reason = RENEWALS_IGNORED
    return Advice(
        asset.name,
        interval,
        reason,
        rate,
        run_to_failure,
        saving,
        reliability,
        life.shape,
        *life.bounds,
        life.scale,
        life.failures,
        ", and ".join(life.cautions),
        asset.cost_preventive,
        asset.cost_corrective,
        asset.quantity,
        job=asset.task.job,
    )


def _failure_finding(asset: Asset) -> Advice:
    mttf, accepted, caution = asset.task.mttf, asset.task.unavailability, ""
    if mttf is None:
        assert asset.shape is not None and asset.scale is not None
        mttf = Item(asset.shape, asset.scale, 1, 1).mean_life
        if asset.shape != 1:
            caution = "its life is taken at its mean"
    assert accepted is not None
    advice = _periodic(asset, tasks.finding_interval(mttf, accepted), "hidden failure")
    return advice._replace(unavailability=accepted, caution=caution)


def _inspection(asset: Asset) -> Advice:
    task = asset.task
    assert task.pf_interval is not None
    count = tasks.inspections_needed(task.detection_chance, task.miss_chance)
    advice = _periodic(asset, task.pf_interval / count, f"{count:,} in the P-F interval")
    if task.detection_chance is None:
        return advice
    return advice._replace(miss_chance=(1 - task.detection_chance) ** count)


def _periodic(asset: Asset, interval: float, reason: str) -> Advice:
    """A task that renews nothing. What it saves is not known, and counts as nothing."""
    return Advice(
        name=asset.name,
        interval=interval,
        reason=reason,
        cost_rate=asset.cost_preventive / interval,
        run_to_failure_cost_rate=math.nan,
        yearly_saving=0.0,
        reliability=math.nan,
        shape=math.nan,
        shape_lower=math.nan,
        shape_upper=math.nan,
        scale=math.nan,
        failures=None,
        caution="",
        cost_preventive=asset.cost_preventive,
        cost_corrective=asset.cost_corrective,
        quantity=asset.quantity,
        task=asset.task.kind,
        job=asset.task.job,
    )


def _interval(
    item: Item, life: LifeModel, target: float | None, run_to_failure: float
) -> tuple[float | None, str]:
    if life.objection:
        return None, life.objection
    if target:
        return item.interval_for(target), "reliability target"
    interval = item.best_interval()
    if interval is None or item.cost_rate(interval) > run_to_failure * (1 - LEAST_SAVING):
        return None, "replacing saves nothing"
    return interval, "lowest cost"
