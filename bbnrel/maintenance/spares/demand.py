"""Each part's demand in a lead time, from the table's own figures or from a log."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from fnmatch import filter as matching_names

import numpy as np

from bbnrel.errors import InputError, InputWarning, nearest, quote
from bbnrel.life.lifetimes import Flags, Floats
from bbnrel.maintenance.counts import PRIOR_FAILURES, Counts
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.mtbf import Observed
from bbnrel.maintenance.spares.parts import Parts
from bbnrel.options import option
from bbnrel.results.columns import objects
from bbnrel.tables.names import name_key
from bbnrel.tables.values.calendar import HOUR

MAX_DEMAND = 1e9

# A rate and a mean life that differ by more are not one figure and its rounded inverse.
_SAME_RATE = 0.05


@dataclass(frozen=True, eq=False)
class Demand:
    """`rate` is the demands in an hour by the clock, of all of a part's units together.

    `basis` names the field that it comes from, or else is "log asset", "log cause" or "not in
    log". `failures` is the number that it rests on, or NaN if it is taken as known. `moments`
    holds the hours at which the log shows the whole demand of a part, by the part's line.
    """

    in_lead_time: Counts
    rate: Floats
    quantity: Floats
    failures: Floats
    basis: np.ndarray
    warnings: tuple[InputWarning, ...]
    moments: dict[int, Floats] = field(default_factory=dict)


def find_demand(parts: Parts, observed: Observed | None, hours_per_week: float) -> Demand:
    numbers = parts.numbers
    quantity = np.nan_to_num(numbers["quantity"], nan=1)
    running = hours_per_week / WEEK_HOURS
    failures = numbers["failures"].copy()
    # In order of precedence. A demand is that of all units, and the others are of one.
    stated = {
        "rate": numbers["rate"] * quantity,
        "mttf": quantity / numbers["mttf"],
        "demand": numbers["demand"],
        "failures": (failures + PRIOR_FAILURES) / numbers["hours"] * quantity,
    }
    rate, basis = np.full(len(quantity), np.nan), objects([""] * len(quantity))
    for name, values in stated.items():
        used = np.isnan(rate) & ~np.isnan(values)
        rate[used], basis[used] = values[used], name
        if name not in parts.by_the_clock:
            rate[used] *= running

    warnings, moments = [], {}
    if observed is not None:
        from_log = _LogRates(observed, parts)
        for row in np.flatnonzero(np.isnan(rate)).tolist():
            basis[row], starts, per_hour = from_log.of_part(row, float(quantity[row]))
            failures[row] = len(starts)
            rate[row] = (len(starts) + PRIOR_FAILURES) * per_hour * running
            if basis[row] == "log cause" or quantity[row] == 1:
                moments[row] = starts
        warnings += _check_log(parts, basis, from_log)
    _refuse_missing(parts, np.isnan(rate))
    warnings += _check_units(parts, basis)
    warnings += _check_table(parts, basis)

    mean = rate * numbers["lead_time"]
    problem = f"has a demand in its lead time of more than the limit of {MAX_DEMAND:,.0f}"
    parts.refuse(mean > MAX_DEMAND, None, problem, "Check the units of its rate and lead time")
    size = np.nan_to_num(failures + PRIOR_FAILURES, nan=np.inf)
    return Demand(Counts(mean, size), rate, quantity, failures, basis, tuple(warnings), moments)


class _LogRates:
    """Finds a part's failures in a log: by its cause, or by its name as an asset or a cause."""

    def __init__(self, observed: Observed, parts: Parts) -> None:
        log, stops = observed.log, observed.stops
        self.parts, self.causes = parts, parts.table.texts("cause")
        self.starts, self.uptime = stops.start / HOUR, observed.exposure.uptime
        self.assets = {name_key(name): at for at, name in enumerate(log.assets)}
        self.edges = np.searchsorted(stops.asset, np.arange(len(log.assets) + 1))
        self.texts = {*log.assets, *log.causes} - {""}
        # A cause that only planned stops have is known too, with no failure.
        self.by_cause: dict[str, set[int]] = defaultdict(set)
        for text in {*log.causes, *log.codes} - {""}:
            self.by_cause[name_key(text)] = set()
        # A line that is joined to an earlier stop may still have used a part of its own.
        begins_inside = log.failures.start >= log.window[0]
        lines = log.failures.take(begins_inside)
        whole = stops.asset + 1j * stops.start
        holders = np.searchsorted(whole, lines.asset + 1j * lines.start, side="right") - 1
        for row, asset, stop in zip(lines.row, lines.asset, holders.tolist(), strict=True):
            if stop >= 0 and stops.asset[stop] == asset:
                for text in filter(None, (log.causes[row], log.codes[row])):
                    self.by_cause[name_key(text)].add(stop)

    def of_part(self, row: int, quantity: float) -> tuple[str, Floats, float]:
        """The basis, the hours of the failures, and the demand per running hour that each makes."""
        name, cause = name_key(self.parts.names[row]), name_key(self.causes[row])
        if not cause and name in self.assets:
            asset = self.assets[name]
            starts = self.starts[self.edges[asset] : self.edges[asset + 1]]
            return "log asset", starts, quantity / self._hours(row, self.uptime[asset])
        texts = [cause or name]
        if "*" in cause:
            pattern = cause.replace("[", "[[]").replace("?", "[?]")
            texts = matching_names(self.by_cause, pattern)
        known = [self.by_cause[text] for text in texts if text in self.by_cause]
        per_hour = 1 / self._hours(row, self.uptime.mean())
        if not known:
            return "not in log", np.empty(0), per_hour
        return "log cause", np.sort(self.starts[list(set().union(*known))]), per_hour

    def _hours(self, row: int, uptime: float) -> float:
        if uptime <= 0:
            problem = f"The log shows no running time for {quote(self.parts.names[row])}"
            mend = f"Give its rate, or set the window with {option('since')} and {option('until')}"
            raise InputError(problem, self.parts.table.place(row), mend)
        return float(uptime)


def _check_log(parts: Parts, basis: np.ndarray, from_log: _LogRates) -> list[InputWarning]:
    missing = basis == "not in log"
    if not np.isin(basis, ("log asset", "log cause")).any():
        if not missing.any():
            problem = "The log is not used, as every part has a rate of its own"
            mend = "Leave blank the rates that should come from the log"
            return [InputWarning(problem, parts.table.place(), mend)]
        row = int(missing.argmax())
        text = from_log.causes[row] or parts.names[row]
        mend = "Name the part as the log does, or give the log's text in a column headed 'cause'. "
        raise InputError(
            f"{quote(text)} is no asset or cause in the log",
            parts.table.place(row, "part"),
            (mend + nearest(text, from_log.texts)).strip(),
        )
    problem = "A part that is no asset or cause in the log is taken to have had no failure"
    mend = "Give its rate, or the log's text in a column headed 'cause', where * is any text"
    return parts.warn(missing, "part", problem, mend)


def _refuse_missing(parts: Parts, missing: Flags) -> None:
    mend = f"Give a rate, an MTBF, a demand, or failures with their hours; or give {option('log')}"
    if not any(map(parts.table.has, ("rate", "mttf", "demand", "failures"))) and missing.any():
        mend += f". To name a column, give {option('columns', {'rate': 'HEADER'})}"
        raise InputError("No column says how often the parts are needed", parts.table.place(), mend)
    parts.refuse(missing, "rate", "has no rate", mend)


def _check_units(parts: Parts, basis: np.ndarray) -> list[InputWarning]:
    """Rates and lead times that both name no unit share one. If only one does, that is a guess."""
    table, used = parts.table, set(basis.tolist())
    bare_rates = sorted(used & parts.bare)
    if "lead_time" in parts.bare:
        if used <= parts.bare:
            return []
        header = table.header("lead_time")
        problem = f"{quote(header)} names no unit"
        mend = f"End the header in its unit, as in {quote(header + ' (days)')}"
        if used & parts.by_the_clock:
            raise InputError(problem, table.place(None, "lead_time"), mend)
        problem += ", and is read as hours"
        return [InputWarning(problem, table.place(None, "lead_time"), mend)]
    warnings = []
    for name in bare_rates:
        problem, place = f"{quote(table.header(name))} names no unit", table.place(None, name)
        if name == "demand":
            raise InputError(problem, place, "End the header in (/year), (/month) or (/h)")
        if name == "mttf":
            warnings.append(InputWarning(f"{problem}, and is read as hours", place, "Add (h)"))
        else:
            mend = "End the header in (/h), (/year), (FIT) or (FPMH)"
            warnings.append(InputWarning(f"{problem}, and is read as per hour", place, mend))
    return warnings


def _check_table(parts: Parts, basis: np.ndarray) -> list[InputWarning]:
    numbers, warnings = parts.numbers, []
    if parts.table.has("quantity"):
        counts = np.isin(basis, ("rate", "mttf", "failures", "log asset"))
        blank = counts & np.isnan(numbers["quantity"])
        warnings += parts.warn(blank, "quantity", "A blank quantity is read as 1", "Fill it in")
    differs = np.abs(numbers["rate"] * numbers["mttf"] - 1) > _SAME_RATE
    problem = "The mean life disagrees with the rate, which is used"
    warnings += parts.warn(differs, "mttf", problem, "Keep one of them")
    both = (basis != "demand") & ~np.isnan(numbers["demand"])
    problem = "The demand is not used, as the part has a rate or a mean life"
    return warnings + parts.warn(both, "demand", problem, "Keep one of them")


def replayed_fill_rate(moments: Floats, lead_time: float, stock: float) -> float:
    """The share of these demands, in order, that would have found a part on the shelf."""
    on_order = np.arange(len(moments)) - np.searchsorted(moments, moments - lead_time, "right")
    return float(np.mean(on_order < stock))
