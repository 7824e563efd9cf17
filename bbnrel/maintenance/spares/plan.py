"""The stock of spare parts for a fill rate or a budget."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce, listing, quote, wrong_type
from bbnrel.files.reading import FilePath, Source
from bbnrel.life.lifetimes import Floats, check_positive
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.mtbf import Mtbf, Observed, analyze_log
from bbnrel.maintenance.spares import stocking
from bbnrel.maintenance.spares.demand import Demand, find_demand, replayed_fill_rate
from bbnrel.maintenance.spares.parts import Parts, read_parts
from bbnrel.options import option
from bbnrel.results.columns import Columns, frame, objects, only
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

DEFAULT_FILL_RATE = 0.95

_YEAR_HOURS = 8760
# Shortages come in runs, so a replay must fall this far short, in share and number, to tell.
_REPLAY_SHORTFALL = 0.1
_REPLAY_MISSES = 5


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spares:
    """How many of each spare part to stock, and the service that this gives.

    Attributes
    ----------
    parts : DataFrame
        In the table's order: each part's `name`, `stock`, `fill_rate`, `backorders` and `cost`,
        and what they rest on, such as its mean `demand` in a lead time.
    curve : DataFrame
        The `units`, `cost`, `fill_rate` and `backorders` of smaller and larger stocks.
    fill_rate : float
        The share of all demands that is filled from the shelf at once.
    backorders : float
        The mean number of demands that are waiting for a part.
    cost : float
        The value of the whole stock; NaN if no part has a price.
    target, budget : float or None
        The fill rate that each part had to reach, or else the budget.
    gap : float
        How many backorders fewer the best stock for the budget may have. It is 0 unless a
        warning says that the search was cut short.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.maintenance import plan_spares
    >>> spares = plan_spares("spares.csv", budget=8000)
    >>> spares.cost <= 8000, spares.gap
    (True, 0.0)
    """

    fill_rate: float
    backorders: float
    cost: float
    target: float | None
    budget: float | None
    gap: float
    part_columns: Columns
    curve_columns: Columns
    hours_per_week: float
    has_units: bool
    observed: Observed | None
    warnings: tuple[InputWarning, ...]
    sources: tuple[Source, ...]

    def __repr__(self) -> str:
        return (
            f"Spares(parts={len(self.part_columns['name'])}, units={self.units}, "
            f"fill_rate={self.fill_rate:.6g}, backorders={self.backorders:.6g})"
        )

    def _repr_html_(self) -> str:
        lead = f"Units to stock: {self.units:,}."
        note = f"They fill {self.fill_rate:.1%} of demands from the shelf."
        shown = only(self.part_columns, "name", "stock", "fill_rate", "backorders", "cost")
        return notebook_view(lead, note, {"parts": shown}, self.warnings)

    @property
    def units(self) -> int:
        """The stock of all parts together."""
        return int(self.part_columns["stock"].sum())

    @property
    def parts(self) -> DataFrame:
        """A row for each part, in the table's order."""
        return frame(self.part_columns)

    @property
    def curve(self) -> DataFrame:
        """What smaller and larger stocks cost and give."""
        return frame(self.curve_columns)


def plan_spares(
    parts: FilePath | DataFrame,
    *,
    fill_rate: float | None = None,
    budget: float | None = None,
    log: Mtbf | FilePath | DataFrame | None = None,
    hours_per_week: float | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Spares:
    """Find the least stock that gives a fill rate, or the best stock that a budget buys.

    Each part that is used is ordered again at once, so the stock must cover the demand in a
    lead time. That is Poisson, or negative binomial where the rate rests on counted failures.

    Parameters
    ----------
    parts : str, path or DataFrame
        A line to a part, with its `lead_time`, its `rate`, the `quantity` installed and its
        `price`. An `mttf`, a `demand`, or `failures` and `hours` may stand for the rate.
    fill_rate : float, optional
        The share of each part's demands to fill from the shelf: 0.95 if there is no budget.
    budget : float, optional
        The most that the whole stock may be worth. It buys the fewest backorders, exactly.
    log : Mtbf, str, path or DataFrame, optional
        A downtime log, or the result of `analyze_log`, for the parts that have no rate.
    hours_per_week : float, optional
        The operating hours in a week, for rates per running hour: the log's, or else 168.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file. Both are found by default.
    columns : mapping, optional
        The header of a field, as in ``{"price": "Each"}``. "none" sets a field aside.

    Returns
    -------
    Spares

    Raises
    ------
    InputError
        If a part has no lead time or no rate, or no price where there is a budget.

    References
    ----------
    Sherbrooke, C. C. (2004). Optimal Inventory Modeling of Systems, 2nd edition. Kluwer.

    Examples
    --------
    >>> import pandas as pd
    >>> from bbnrel.maintenance import plan_spares
    >>> seal = {"part": ["Seal"], "rate": [0.001], "quantity": [6], "lead_time": [500]}
    >>> spares = plan_spares(pd.DataFrame(seal), fill_rate=0.95)
    >>> spares.parts["stock"].tolist(), round(spares.fill_rate, 5)
    ([7], 0.96649)
    """
    _check_goal(fill_rate, budget)
    if hours_per_week is not None:
        check_positive("hours_per_week", hours_per_week, at_most=WEEK_HOURS)
    table = read_parts(parts, sheet=sheet, columns=columns, encoding=encoding)
    if log is not None and not isinstance(log, Mtbf):
        log = analyze_log(log, hours_per_week=hours_per_week or WEEK_HOURS)
    observed = None
    if log is not None:
        if log.observed is None:
            raise wrong_type(option("log"), log.total, "a log, or the result of analyze_log")
        observed = log.observed
        hours_per_week = hours_per_week or observed.hours_per_week
    hours_per_week = hours_per_week or WEEK_HOURS
    demand = find_demand(table, observed, hours_per_week)

    price, warnings = table.numbers["price"], [*table.warnings, *demand.warnings]
    if budget is None:
        fill_rate = fill_rate or DEFAULT_FILL_RATE
        chosen = stocking.for_fill_rate(demand.in_lead_time, demand.rate, price, fill_rate)
        if not np.isnan(price).all():
            problem = "A part with no price is left out of the cost"
            warnings += table.warn(np.isnan(price), "price", problem, "Fill it in")
    else:
        _check_prices(table)
        chosen = stocking.for_budget(demand.in_lead_time, demand.rate, price, budget)
    if chosen.gap:
        problem = f"The search is cut short: the best stock may save {chosen.gap:.2g} backorders"
        warnings.append(InputWarning(problem, table.table.grid.place()))
    lines = _part_columns(table, demand, chosen.stock)
    warnings += _check_replay(table, demand, lines)
    announce(warnings)
    sources = list(filter(None, [table.table.source]))
    if log is not None and observed is not None:
        # The log's trends are for mtbf to warn of. The replay tells whether they matter here.
        warnings = [*observed.log.warnings, *warnings]
        sources += log.sources
    return Spares(
        fill_rate=stocking.overall(lines["fill_rate"], demand.rate),
        backorders=float(lines["backorders"].sum()),
        cost=stocking.value_of(chosen.stock, price),
        target=fill_rate,
        budget=budget,
        gap=chosen.gap,
        part_columns=lines,
        curve_columns=chosen.curve,
        hours_per_week=hours_per_week,
        has_units="lead_time" not in table.bare or not set(demand.basis) <= table.bare,
        observed=observed,
        warnings=tuple(warnings),
        sources=tuple(sources),
    )


def _check_goal(fill_rate: float | None, budget: float | None) -> None:
    if fill_rate is not None and budget is not None:
        raise InputError(f"Give {option('fill_rate')} or {option('budget')}, and not both")
    if budget is not None:
        check_positive("budget", budget, zero=True)
    if fill_rate is None:
        return
    if isinstance(fill_rate, int | float) and not 0.01 <= fill_rate <= 0.999999:
        mend = "Give a fraction from 0.01 to 0.999999, such as 0.95. No stock fills every demand"
        raise InputError(f"{option('fill_rate')} cannot be {fill_rate:g}", mend=mend)
    check_positive("fill_rate", fill_rate, at_most=0.999999)


def _check_prices(parts: Parts) -> None:
    if not parts.table.has("price"):
        mend = f"Add one, or name it with {option('columns', {'price': 'HEADER'})}"
        raise InputError("A budget needs a column of prices", parts.table.place(), mend)
    mend = "A budget needs a price above 0 for every part"
    parts.refuse(~(parts.numbers["price"] > 0), "price", "has no price", mend)


def _part_columns(parts: Parts, demand: Demand, stock: Floats) -> Columns:
    counts, numbers = demand.in_lead_time, parts.numbers
    lines = {
        "name": objects(parts.names),
        "stock": stock.astype(np.int64),
        "fill_rate": stocking.fill_rates(counts, stock),
        "backorders": counts.excess(stock),
        "cost": stock * numbers["price"],
        "price": numbers["price"],
        "quantity": demand.quantity.astype(np.int64),
        "lead_time": numbers["lead_time"],
        "demand": counts.mean,
        "yearly_demand": demand.rate * _YEAR_HOURS,
        "basis": demand.basis,
        "failures": demand.failures,
    }
    if parts.table.has("on_hand"):
        on_hand = numbers["on_hand"]
        now = stocking.fill_rates(counts, np.nan_to_num(on_hand))
        lines["on_hand"] = on_hand
        lines["fill_rate_on_hand"] = np.where(np.isnan(on_hand), np.nan, now)
        lines["change"] = stock - on_hand
    return lines


def _check_replay(parts: Parts, demand: Demand, lines: Columns) -> list[InputWarning]:
    """Real failures come in bursts, so try the stock on those that the log shows."""
    short = []
    for row, moments in demand.moments.items():
        if len(moments) < _REPLAY_MISSES:
            continue
        filled = replayed_fill_rate(moments, lines["lead_time"][row], lines["stock"][row])
        shortfall = lines["fill_rate"][row] - filled
        if shortfall > _REPLAY_SHORTFALL and shortfall * len(moments) >= _REPLAY_MISSES:
            short.append(f"{quote(parts.names[row])} ({filled:.0%})")
    if not short:
        return []
    problem = (
        "The log's failures come in bursts or at a changing rate, and this stock would have "
        f"filled far fewer of them than its fill rate says: {listing(short, 5)}"
    )
    mend = f"Hold more of these, or keep to the recent part of the log with {option('since')}"
    return [InputWarning(problem, parts.table.grid.place(), mend)]
