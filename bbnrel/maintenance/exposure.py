"""How long each asset of a log ran and stood within a window, and at what ages it failed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bbnrel.errors import InputWarning, listing, quote
from bbnrel.life.lifetimes import Floats
from bbnrel.life.repairable import Histories
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.logs.stops import Stops, merge, running_ages, together
from bbnrel.options import option
from bbnrel.tables.values.calendar import DAY, HOUR

WEEK_HOURS = 168.0


@dataclass(frozen=True, eq=False)
class Exposure:
    """The window is in seconds by the clock. Ages and the arrays by asset are in hours.

    `failures` are the joined failures that begin in the window, at `failure_ages`. `stops` are
    all joined stops, planned ones too. `pace` is the running time in an hour with no stop.
    """

    window: tuple[float, float]
    failures: Stops
    failure_ages: Floats
    stops: Stops
    uptime: Floats
    downtime: Floats
    stopped: Floats
    pace: Floats
    overrun: np.ndarray

    def ages(self, events: Stops) -> Floats:
        """The hours that its asset had run when each of these events, which are in order, began."""
        instants = events._replace(end=events.start).within(*self.window)
        stops = merge(together(self.stops, instants))[0]
        return _ages(instants, stops, self.window[0], self.pace, self.uptime)

    def histories(self, *, end_is_given: bool) -> Histories:
        """A failure that opens or closes the window was not free to fall elsewhere."""
        free = self.failure_ages > 0
        asset = self.failures.asset[free]
        closes = np.zeros(len(self.uptime), bool)
        if not end_is_given:
            closes[asset[self.failures.end[free] >= self.window[1]]] = True
        return Histories(asset, self.failure_ages[free], np.ones(len(asset)), self.uptime, closes)


def measure(
    log: Log, joined: Stops, window: tuple[float, float], hours_per_week: float
) -> Exposure:
    """`joined` holds the log's failures, with those that overlap made one."""
    size, (begin, end) = len(log.assets), window
    # A failure that began before the window adds downtime, and belongs to an earlier count.
    failures = joined.take((joined.start >= begin) & (joined.start <= end))
    stops = merge(together(joined, log.planned))[0].within(begin, end)
    downtime = joined.within(begin, end).seconds(size) / HOUR
    stopped = stops.seconds(size) / HOUR
    by_clock = (end - begin) / HOUR
    uptime = by_clock * hours_per_week / WEEK_HOURS - stopped
    overrun = uptime < -1e-6
    uptime[uptime < 1e-6] = 0
    # The log does not say which hours are worked, so each stretch shrinks alike.
    pace = uptime / np.maximum(by_clock - stopped, 1e-9)
    ages = _ages(failures, stops, begin, pace, uptime)
    return Exposure(window, failures, ages, stops, uptime, downtime, stopped, pace, overrun)


def _ages(events: Stops, stops: Stops, begin: float, pace: Floats, uptime: Floats) -> Floats:
    ages = running_ages(events, stops, begin) / HOUR * pace[events.asset]
    return np.minimum(ages, uptime[events.asset])


def uptime_warnings(
    log: Log, joined: Stops, exposure: Exposure, hours_per_week: float
) -> list[InputWarning]:
    def named(among: np.ndarray) -> str:
        return listing([quote(log.assets[at]) for at in np.flatnonzero(among)], 5)

    overrun = exposure.overrun
    mostly_down = (exposure.downtime > exposure.uptime) & ~overrun
    long = (joined.end - joined.start > DAY).sum()
    found = []
    if overrun.any():
        problem = f"The stops outlast the operating hours, and leave no uptime: {named(overrun)}"
        found.append((problem, f"Check {option('hours_per_week')}"))
    if mostly_down.any():
        problem = f"Down for most of the window: {named(mostly_down)}"
        mend = (
            f"Set the window with {option('since')} and {option('until')}; if not every line is "
            f"a stop, give {option('only')}"
        )
        found.append((problem, mend))
    if hours_per_week < WEEK_HOURS and long:
        problem = f"Failures of over a day ({long:,}) count in full, hours off work included"
        found.append((problem, "For operating hours alone, give their durations and no ends"))
    return [InputWarning(problem, log.place, mend) for problem, mend in found]
