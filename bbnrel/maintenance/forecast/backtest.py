"""How forecasts would have done on a log's own past, beside Poisson at each asset's mean rate."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.life.lifetimes import Floats
from bbnrel.maintenance.counts import Counts
from bbnrel.maintenance.forecast.downtime import forecast_downtime
from bbnrel.maintenance.forecast.rates import count_by_period, predict
from bbnrel.results.columns import Columns, Indices, frame, from_records

if TYPE_CHECKING:
    from pandas import DataFrame

LEVEL = 0.9
PARTS = 10
TESTED = 4

_PERIOD_KEYS = ("part", "failures", "expected", "lower", "upper", "assets", "held")


@dataclass(frozen=True, eq=False)
class Backtest:
    """Each of the last four tenths of the window, forecast from those before it.

    `coverage` is the share of the `forecasts`, one to an asset and tenth, whose bounds held.
    The scores are mean interval scores, and lower is better. All are NaN with no forecast.
    `far_misses` counts the outcomes that lay further from the bounds than these are apart.
    """

    coverage: float
    score: float
    poisson_score: float
    poisson_coverage: float
    downtime_coverage: float
    forecasts: int
    far_misses: int = field(repr=False)
    period_columns: Columns = field(repr=False)

    @property
    def periods(self) -> DataFrame:
        """For each tenth, the forecast of all assets together, and what came."""
        return frame(self.period_columns)


def miss(count: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.maximum(lower - count, 0) + np.maximum(count - upper, 0)


def interval_score(count: Floats, lower: Floats, upper: Floats) -> Floats:
    """The width, and 20 times any miss: the score of Gneiting and Raftery for 90% bounds."""
    return upper - lower + 20 * miss(count, lower, upper)


def run_backtest(
    asset: Indices, when: Floats, assets: int, hours: Floats | None = None
) -> Backtest:
    """`when` gives each failure's place in the window, from 0 to 1, and `hours` its downtime."""
    by_part = count_by_period(asset, when, assets, PARTS)
    outcomes, lines, downtime_held = [], [], []
    for part in range(PARTS - TESTED, PARTS):
        before = by_part[:, :part].sum(axis=1)
        seen = before > 0
        if not seen.any():
            continue
        past = when * PARTS < part
        among_seen = np.cumsum(seen)[asset[past]] - 1
        earlier = when[past] * PARTS / part
        forecast = predict(among_seen, earlier, int(seen.sum()), 1 / part)
        if hours is not None and hours[past].any():
            down = forecast_downtime(forecast, among_seen, earlier, hours[past], LEVEL)[0]
            lost = count_by_period(asset, when, assets, PARTS, hours)[seen, part]
            downtime_held += (miss(lost, down.lower, down.upper) == 0).tolist()
        came, bounds = by_part[seen, part], forecast.assets.bounds(LEVEL)
        outcomes.append([came, *bounds, *Counts.poisson(before[seen] / part).bounds(LEVEL)])
        lower, upper = (int(bound[0]) for bound in forecast.total.bounds(LEVEL))
        held = int(np.sum(miss(came, *bounds) == 0))
        total = int(by_part[:, part].sum()), float(forecast.total.mean[0]), lower, upper
        lines.append(dict(zip(_PERIOD_KEYS, (part, *total, len(came), held), strict=True)))
    periods = from_records(lines, _PERIOD_KEYS)
    if not outcomes:
        return Backtest(math.nan, math.nan, math.nan, math.nan, math.nan, 0, 0, periods)
    came, low, high, poisson_low, poisson_high = np.concatenate(outcomes, axis=1)
    downtime_coverage = math.nan
    if downtime_held:
        downtime_coverage = float(np.mean(downtime_held))
    return Backtest(
        coverage=float(np.mean(miss(came, low, high) == 0)),
        score=float(interval_score(came, low, high).mean()),
        poisson_score=float(interval_score(came, poisson_low, poisson_high).mean()),
        poisson_coverage=float(np.mean(miss(came, poisson_low, poisson_high) == 0)),
        downtime_coverage=downtime_coverage,
        forecasts=len(came),
        far_misses=int(np.sum(miss(came, low, high) > high - low + 1)),
        period_columns=periods,
    )
