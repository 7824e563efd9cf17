"""The report of `bbnrel spares`."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from bbnrel.errors import listing
from bbnrel.maintenance.spares.plan import Spares
from bbnrel.options import option
from bbnrel.report.document import Chart, Column, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.life.view import counted, percent_level
from bbnrel.report.maintenance.mtbf import window_note
from bbnrel.report.spares import plots
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.results.columns import descending, records, take

_LITTLE_MORE = 1.1
_FEW_BACKORDERS = 0.01
_HIGHEST_SHOWN = 0.999
_BASES = {
    "rate": "rate",
    "mttf": "mean life",
    "demand": "demand",
    "failures": "failures and hours",
    "log asset": "asset in the log",
    "log cause": "cause in the log",
    "not in log": "no failure in the log",
}


def report(result: Spares) -> Report:
    whole = Report(
        title="Spare parts",
        answer=(*_answer(result), *_next_step(result), *_attention(result)),
        data=partial(_data, result),
        tables=(_parts(result), _curve(result)),
        figures=(
            Figure("curve", "What more stock buys", partial(plots.plot_spares, result)),
            Figure("backorders", "Backorders by part", partial(plots.draw_backorders, result)),
        ),
        notes=_notes(result),
        assumptions=_assumptions(result),
        warnings=result.warnings,
        sources=result.sources,
    )
    return fit_screen(whole)


def _answer(result: Spares) -> list[str]:
    stocked = int(np.count_nonzero(result.part_columns["stock"]))
    stock = f"Stock {counted(result.units, 'unit')} of {counted(stocked, 'part')}"
    if not math.isnan(result.cost):
        stock += f", worth {show(result.cost, 'money')}"
    service = (
        f"That fills {show(result.fill_rate, 'percent')} of demands from the shelf, and leaves "
        f"{show(result.backorders, 'rough')} backorders."
    )
    if result.target is not None:
        return [f"{stock}, for a fill rate of {percent_level(result.target)} on each.", service]
    budget = show(result.budget, "money")
    if not result.units:
        return [f"A budget of {budget} buys no part that is needed.", service]
    if result.gap:
        return [f"{stock}, within the budget of {budget}.", service]
    return [f"{stock}: the fewest backorders that {budget} can buy.", service]


def _next_step(result: Spares) -> list[str]:
    """A budget may fall just short of a dear part that would do much."""
    if result.budget is None:
        return []
    cost, backorders = result.curve_columns["cost"], result.curve_columns["backorders"]
    near = cost <= _LITTLE_MORE * result.budget
    better = np.flatnonzero(near & (backorders < result.backorders / 2))
    if not len(better) or result.backorders < _FEW_BACKORDERS:
        return []
    at = better[0]
    return [f"A budget of {show(cost[at], 'money')} would leave {show(backorders[at], 'rough')}."]


def _attention(result: Spares) -> list[str]:
    """The parts that a budget leaves out, and how the stock differs from what is on hand."""
    lines = take(result.part_columns, descending(result.part_columns["backorders"]))
    sentences = []
    left_out = lines["name"][(lines["stock"] == 0) & (lines["demand"] > 0)].tolist()
    if left_out:
        names = listing([name[:40] for name in left_out], 3)
        sentences.append(f"No spare, so that each failure waits for a delivery: {names}.")
    if "change" in lines:
        short, over = (int(np.sum(sign * lines["change"] > 0)) for sign in (1, -1))
        sentences.append(
            f"Against what is on hand: {counted(short, 'part')} to buy, {over:,} overstocked."
        )
    return sentences


def _notes(result: Spares) -> tuple[str, ...]:
    lines = result.part_columns
    notes = [
        "The fill rate is the share of demands met at once, not the chance of a year with no "
        "shortage. Backorders are the demands waiting, on average. Reorder each part that you use."
    ]
    uncertain = int(np.isfinite(lines["failures"]).sum())
    if uncertain:
        notes.append(
            f"Rates that rest on counted failures ({uncertain:,}) are taken as uncertain, which "
            "asks for more stock where they are few."
        )
    if "log cause" in lines["basis"]:
        notes.append("A cause's failures in the log are those of all units, whatever the quantity.")
    if not result.has_units:
        notes.append("No header names a unit, so rates and lead times are taken to share one.")
    if result.observed:
        notes.append(window_note(result.observed))
    return tuple(notes)


def _assumptions(result: Spares) -> tuple[str, ...]:
    found = [
        "Demands come one at a time, at a steady rate, and wait if the shelf is empty. The stock "
        "counts what is on the shelf and on order. Parts for planned work are not included.",
        f"Rates per hour are per running hour, at {result.hours_per_week:g} h a week "
        f"({option('hours_per_week')}). Lead times, and rates per day or longer, go by the clock.",
    ]
    if result.budget is not None:
        found.append(
            "The budget is the value of the whole stock. A wait for any part counts alike, so "
            "plan the parts that stop production in a run of their own."
        )
    if result.observed:
        found += result.observed.log.assumptions
    return tuple(found)


def _parts(result: Spares) -> ReportTable:
    lines = result.part_columns
    # A long row of nines would claim more than any rate is known to.
    most = max(result.target or 0, _HIGHEST_SHOWN)
    priced = not math.isnan(result.cost)
    columns = [Column("Part", lines["name"]), Column("Stock", lines["stock"], "integer")]
    if "on_hand" in lines:
        columns += [
            Column("On hand", lines["on_hand"], "integer"),
            Column("Change", lines["change"], "integer", terminal=False),
            Column(
                "Fill rate now",
                lines["fill_rate_on_hand"].clip(max=most),
                "percent",
                terminal=False,
            ),
        ]
    columns += [
        Column("Fill rate", lines["fill_rate"].clip(max=most), "percent"),
        Column("Backorders", lines["backorders"].round(3), "number"),
        Column("Value", lines["cost"], "money", terminal=priced),
        Column("Price", lines["price"], "money", terminal=False),
        Column("Installed", lines["quantity"], "integer", terminal=False),
        Column("Demand in a lead time", lines["demand"], "number", terminal=not result.has_units),
    ]
    if result.has_units:
        columns += [
            Column("Used/year", lines["yearly_demand"], "rough"),
            Column("Lead time, h", lines["lead_time"], "number", terminal=False),
        ]
    columns += [
        Column("Rests on", [_BASES[basis] for basis in lines["basis"]], terminal=False),
        Column("Failures counted", lines["failures"], "integer", terminal=False),
    ]
    note = ""
    if lines["fill_rate"].max() > most:
        note = f"Fill rates above {percent_level(most)} are shown as that."
    return ReportTable("stock", "Stock", tuple(columns), lines=12, note=note)


def _curve(result: Spares) -> ReportTable:
    lines = result.curve_columns
    columns = [
        Column("Units", lines["units"], "integer"),
        Column("Value", lines["cost"], "money"),
        Column("Fill rate", lines["fill_rate"], "percent"),
        Column("Backorders", lines["backorders"], "number"),
    ]
    if result.target is None:
        note = "Each line is the best stock for its value."
        chart = Chart("line", "Value", ("Backorders",))
    else:
        columns.insert(0, Column("Target for each part", lines["target"], "percent"))
        note, chart = "", Chart("line", "Units", ("Fill rate",))
    return ReportTable("curve", "Other stocks", tuple(columns), lines=0, note=note, chart=chart)


def _data(result: Spares) -> dict[str, object]:
    return {
        "parts": records(result.part_columns),
        "fill_rate": result.fill_rate,
        "backorders": result.backorders,
        "cost": result.cost,
        "gap": result.gap,
        "curve": records(result.curve_columns),
    }
