"""A forecast from a log, and the warnings that its back-test earns."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import MAXYEAR, timedelta

import numpy as np

from bbnrel.errors import InputError, InputWarning
from bbnrel.life.lifetimes import Floats
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.forecast.backtest import LEVEL, PARTS, Backtest, miss, run_backtest
from bbnrel.maintenance.forecast.downtime import Downtime, forecast_downtime
from bbnrel.maintenance.forecast.rates import count_by_period, predict, quiet_start
from bbnrel.maintenance.forecast.result import Estimate, Forecast, FromLog
from bbnrel.maintenance.lives.renewals import LogLives
from bbnrel.maintenance.logs.stops import Stops
from bbnrel.maintenance.mtbf import Observed
from bbnrel.maintenance.trends import filled_window, flag_text
from bbnrel.options import option
from bbnrel.results.columns import Columns, descending, objects, take
from bbnrel.tables.values.calendar import HOUR

_FEW_FAILURES = 10
_LEAST_COVERAGE = 0.8
_LEAST_DOWNTIME_COVERAGE = 0.7
_MOST_WINDOWS = 1000


def forecast_log(
    observed: Observed, horizon: float, renews: Sequence[str], *, shows_backtest: bool
) -> Forecast:
    log, (begin, end) = observed.log, observed.exposure.window
    by_clock = horizon * WEEK_HOURS / observed.hours_per_week
    windows = _in_windows(observed, horizon, by_clock)
    stops = _failures(observed, renews)
    when = np.clip((stops.start - begin) / (end - begin), 0, 1)
    counts = predict(stops.asset, when, len(log.assets), windows)
    past = np.bincount(stops.asset, minlength=len(log.assets))

    lower, upper = counts.assets.bounds(LEVEL)
    columns = {
        "name": objects(log.assets),
        "expected": counts.assets.mean,
        "lower": lower.astype(np.int64),
        "upper": upper.astype(np.int64),
        "chance": counts.assets.above(np.zeros(len(log.assets))),
        "at_mean_rate": past * windows,
        "past_failures": past,
    }
    hours, downtime = (stops.end - stops.start) / HOUR, None
    if log.has_downtime and hours.any():
        # No asset can stand for longer than the horizon lasts, nor at all unless it fails.
        within = np.minimum(hours, by_clock)
        each, whole = forecast_downtime(counts, stops.asset, when, within, LEVEL)
        each = each._replace(expected=np.minimum(each.expected, columns["chance"] * by_clock))
        each = Downtime._make(np.minimum(values, by_clock) for values in each)
        whole = Downtime._make(np.minimum(values, by_clock * len(past)) for values in whole)
        names = "downtime_hours", "downtime_lower", "downtime_upper"
        columns |= dict(zip(names, each, strict=True))
        downtime = Estimate(float(each.expected.sum()), (whole.lower.item(), whole.upper.item()))
    fewest, most = counts.total.bounds(LEVEL)
    backtest = run_backtest(stops.asset, when, len(log.assets), hours)
    since = None
    if counts.start:
        since = log.moment(begin + counts.start * (end - begin))
    basis = FromLog(
        observed,
        since,
        observed.until + timedelta(hours=by_clock),
        counts.settings,
        _history(observed, when),
        period_hours=horizon / windows / PARTS,
        at_mean_rate=len(when) * windows,
        renewals=len(observed.stops.row) - len(when),
        shows_backtest=shows_backtest,
    )
    doubts = _check_history(observed, when, windows) + _check_backtest(observed, backtest)
    return Forecast(
        horizon=horizon,
        total=Estimate(counts.total.mean.item(), (int(fewest[0]), int(most[0]))),
        downtime=downtime,
        backtest=backtest,
        asset_columns=take(columns, descending(columns["expected"], columns["past_failures"])),
        basis=basis,
        warnings=(*log.warnings, *doubts),
        sources=tuple(filter(None, [log.table.source])),
    )


def _in_windows(observed: Observed, horizon: float, by_clock: float) -> float:
    """The horizon as a multiple of the log's window."""
    begin, end = observed.exposure.window
    window = f"{option('since')} and {option('until')}"
    if end <= begin:
        problem = "The log covers no length of time"
        raise InputError(problem, observed.log.place, f"Say when it was kept, with {window}")
    windows = by_clock * HOUR / (end - begin)
    if windows > _MOST_WINDOWS or observed.until.year + by_clock / 8760 >= MAXYEAR - 1:
        raise InputError(
            f"The horizon of {horizon:,g} h is too long for a log of {(end - begin) / HOUR:,g} h",
            observed.log.place,
            f"Give a shorter one, or set the window with {window}",
        )
    return windows


def _failures(observed: Observed, renews: Sequence[str]) -> Stops:
    if not renews:
        return observed.stops
    return observed.stops.take(LogLives(observed, renews).true_failures())


def _history(observed: Observed, when: Floats) -> Columns:
    edges = [observed.log.moment(at) for at in np.linspace(*observed.exposure.window, PARTS + 1)]
    failures = count_by_period(np.zeros(len(when), np.intp), when, 1, PARTS)[0]
    return {"since": objects(edges[:-1]), "until": objects(edges[1:]), "failures": failures}


def _check_history(observed: Observed, when: Floats, windows: float) -> list[InputWarning]:
    found, failures = [], len(when)
    log, quiet = observed.log, quiet_start(1 - when)
    filled_until = filled_window(log)[1]
    if quiet > 1 / PARTS / 4:
        begin, end = observed.exposure.window
        day = observed.log.moment(end - quiet * (end - begin)).date().isoformat()
        problem = (
            f"The log is nearly empty after {day}, with {np.sum(1 - when < quiet):,} of its "
            f"{failures:,} failures, and the forecast takes that for a real fall"
        )
        found.append((problem, f"If the records end there, give {option('until', day)}"))
    elif filled_until < log.window[1] and not log.window_is_given[1]:
        # The failures alone may be too few to show where the records end.
        day = flag_text(log, filled_until, is_end=True)
        problem = (
            f"The log is nearly empty after {day}, with {np.sum(log.line_starts > filled_until):,} "
            f"of its {len(log.line_starts):,} lines, and the forecast takes that for a real fall"
        )
        found.append((problem, f"If the records end there, give {option('until', day)}"))
    if failures < _FEW_FAILURES:
        problem = f"The forecast rests on few failures ({failures}), too few to test it on"
        found.append((problem, "Go by its bounds"))
    if windows > 1:
        problem = f"The horizon is {windows:,.3g} times as long as the log, which cannot test that"
        found.append((problem, f"Give a shorter {option('horizon')}, or a longer log"))
    return [InputWarning(problem, observed.log.place, mend) for problem, mend in found]


def _check_backtest(observed: Observed, test: Backtest) -> list[InputWarning]:
    """One near miss among a few forecasts is what 90% bounds should give, and is no warning."""
    place, periods = observed.log.place, test.period_columns
    if not test.forecasts:
        if len(observed.stops.row) < _FEW_FAILURES:
            return []
        problem = "The forecast cannot be back-tested, as all failures are in the log's last tenth"
        return [
            InputWarning(problem, place, f"If it was kept for less long, give {option('since')}")
        ]
    came, lower, upper = periods["failures"], periods["lower"], periods["upper"]
    outside = miss(came, lower, upper)
    misses = round((1 - test.coverage) * test.forecasts)
    findings = []
    if test.coverage < _LEAST_COVERAGE and (misses > 1 or test.far_misses):
        findings.append(f"the assets' 90% bounds held only {test.coverage:.0%} of the time")
    if test.downtime_coverage < _LEAST_DOWNTIME_COVERAGE:
        findings.append(
            f"the bounds on downtime held only {test.downtime_coverage:.0%} of the time"
        )
    if np.count_nonzero(outside) > 1:
        findings.append(
            f"the bounds on the total held in {np.sum(outside == 0)} of {len(came)} periods"
        )
    mend = f"Do not rely on the bounds. If the plant has changed, give {option('since')}"
    is_quiet, is_surge = came[-1] < lower[-1] / 2, came[-1] > 1.5 * upper[-1]
    if (is_quiet or is_surge) and outside[-1] >= 3:
        findings.append(
            f"{lower[-1]:,} to {upper[-1]:,} failures were forecast for its last tenth, and "
            f"{came[-1]:,} came"
        )
        if is_quiet:
            mend = "Do not rely on the bounds, and check that the log is complete to its end"
    if not findings:
        return []
    problem = f"Such forecasts did badly in the back-test on this log: {'; '.join(findings)}"
    return [InputWarning(problem, place, mend)]
