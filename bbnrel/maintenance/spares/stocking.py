"""The stock for a fill rate or for a budget, when each part that is used is ordered again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputError
from bbnrel.life.lifetimes import Floats
from bbnrel.maintenance.counts import Counts
from bbnrel.maintenance.spares.knapsack import by_efficiency, pack
from bbnrel.options import option
from bbnrel.results.columns import Columns, from_records

MAX_UNITS = 10_000_000
# A unit that is needed less often than this is not bought, whatever the budget.
LEAST_GAIN = 1e-9

_TARGETS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999)
_CURVE_POINTS = 100
# The curve of a budget ends where this share of the backorders is left.
_CURVE_END = 1e-3


class Stocking(NamedTuple):
    """Each part's stock, the curve of other choices, and the backorders that may be avoidable."""

    stock: Floats
    curve: Columns
    gap: float = 0.0


def fill_rates(demand: Counts, stock: Floats) -> Floats:
    """The share of demands that find a part on the shelf. With no demand, none is missed."""
    return np.where(demand.mean > 0, 1 - demand.above(stock - 1), 1.0)


def overall(fill_rate: Floats, rate: Floats) -> float:
    """The share of all demands that is filled at once."""
    if not rate.any():
        return 1.0
    return min(float(np.average(fill_rate, weights=rate)), 1.0)


def value_of(stock: Floats, price: Floats) -> float:
    """What the stock of the parts that have a price costs; NaN if none has."""
    if np.isnan(price).all():
        return np.nan
    return round(float(np.nansum(stock * price)), 9)


def for_fill_rate(demand: Counts, rate: Floats, price: Floats, fill_rate: float) -> Stocking:
    """The least stock with which every part reaches the fill rate."""
    targets = sorted({*_TARGETS, fill_rate})
    stocks = [np.where(demand.mean > 0, demand.exceeded(1 - each) + 1, 0) for each in targets]
    lines = [
        {
            "target": target,
            "units": int(stock.sum()),
            "cost": value_of(stock, price),
            "fill_rate": overall(fill_rates(demand, stock), rate),
            "backorders": float(demand.excess(stock).sum()),
        }
        for target, stock in zip(targets, stocks, strict=True)
    ]
    return Stocking(stocks[targets.index(fill_rate)], from_records(lines))


def for_budget(demand: Counts, rate: Floats, price: Floats, budget: float) -> Stocking:
    """The stock with the fewest backorders that the budget can buy.

    A part's unit number s + 1 saves P(X > s) backorders. That falls with s, so the best choice
    among all units takes each part's in order, and the problem is a 0-1 knapsack.
    """
    useful = demand.exceeded(LEAST_GAIN)
    if useful.sum() > MAX_UNITS:
        raise InputError(
            f"A budget would have to choose among more units than the limit of {MAX_UNITS:,}",
            mend=f"Check the units of the rates, or stock bulk goods by {option('fill_rate')}",
        )
    counts = useful.astype(np.intp)
    part = np.repeat(np.arange(len(counts)), counts)
    held = np.arange(len(part)) - np.repeat(np.cumsum(counts) - counts, counts)
    gain = demand.take(part).above(held.astype(float))
    # The same unit lifts the fill rate by P(X = s).
    lift = np.where(held == 0, 1.0, np.roll(gain, 1)) - gain
    order = by_efficiency(gain, price[part])
    part, gain, lift = part[order], gain[order], lift[order]

    within = price[part] <= budget
    taken, gap = pack(gain[within], price[part[within]], budget)
    stock = np.bincount(part[within][taken], minlength=len(counts)).astype(float)
    filled = lift * rate[part] / (rate.sum() or 1)
    return Stocking(stock, _curve(price[part], gain, filled, demand, budget), gap)


def _curve(price: Floats, gain: Floats, filled: Floats, demand: Counts, budget: float) -> Columns:
    """Buying units in order of efficiency gives stocks that are each the best for their cost."""
    cost, saved, fill_rate = (np.append(0.0, np.cumsum(each)) for each in (price, gain, filled))
    whole = float(demand.mean.sum())
    enough = int(np.searchsorted(saved, whole * (1 - _CURVE_END)))
    past_budget = int(np.searchsorted(cost, 1.25 * budget))
    last = min(max(enough, past_budget), len(price))
    units = np.arange(last + 1)
    if last > _CURVE_POINTS:
        # Even steps of cost would skip the cheap units at the start, which do the most.
        by_cost = np.searchsorted(cost, np.linspace(0, cost[last], _CURVE_POINTS // 2))
        by_units = np.linspace(0, last, _CURVE_POINTS // 2).astype(np.intp)
        units = np.union1d(np.minimum(by_cost, last), by_units)
    return {
        "units": units,
        "cost": np.round(cost[units], 9),
        "fill_rate": np.minimum(fill_rate[units], 1),
        "backorders": np.maximum(whole - saved[units], 0),
    }
