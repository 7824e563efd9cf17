"""For one asset, whether and when to replace it."""

from __future__ import annotations

import math
from typing import NamedTuple

from bbnrel.maintenance.intervals.costs import Asset
from bbnrel.maintenance.intervals.life_models import RENEWALS_IGNORED, LifeModel
from bbnrel.maintenance.intervals.replacement import Item

# A smaller share of the cost is not worth a work order.
LEAST_SAVING = 0.001


class Advice(NamedTuple):
    """What to do with one asset. Times are running hours, and NaN is a figure that is unknown.

    `interval` is None where none is advised. `failures` counts the lives behind a fitted shape.
    Costs and cost rates are those of one unit, and `yearly_saving` that of all `quantity`.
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

    @property
    def item(self) -> Item:
        return Item(self.shape, self.scale, self.cost_preventive, self.cost_corrective)

    @property
    def is_undecided(self) -> bool:
        return self.reason == RENEWALS_IGNORED


def advise(asset: Asset, life: LifeModel, target: float | None, yearly_hours: float) -> Advice:
    """`target` is the chance of no failure to hold within an interval, if there is one."""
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
