"""A log's trends. One that rests on a nearly empty end of the window, or on a day, is not named."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from bbnrel.errors import InputWarning, listing, quote
from bbnrel.life.lifetimes import Floats
from bbnrel.life.repairable import Histories, Laplace, laplace, laplace_by_asset
from bbnrel.maintenance.exposure import Exposure, measure
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.logs.stops import Stops
from bbnrel.options import option
from bbnrel.results.columns import Columns, objects
from bbnrel.tables.values.calendar import DAY

# An end of the window is nearly empty if it has no more than this share of the log's lines,
_STRAY_SHARE = 0.05
# where the rest of the log would lead one to expect so many lines,
_FEWEST_EXPECTED = 10
# and so many times those that it has.
_SHORTFALL = 5
# It counts if it is this share of the window, or could alone move Laplace's U so far.
_LONG_SHARE = 0.05
_TELLING_U = 2
# A day's failures are a burst if they are so many, and a steady rate would so rarely give them.
_SMALLEST_BURST = 3
_BURST_CHANCE = 0.05

Window = tuple[float, float]


@dataclass(frozen=True)
class Trend:
    """A test, if there can be one. `basis` says how it was narrowed, or what it rests on."""

    test: Laplace | None
    basis: str = ""

    @property
    def is_shown(self) -> bool:
        return self.test is not None and self.test.shows_trend

    @property
    def verdict(self) -> str:
        if self.test is None:
            return "unknown"
        return self.test.trend

    def retested(self, test: Laplace | None, basis: str) -> Trend:
        """Keep a trend that the narrower test bears out. Otherwise give that test."""
        if not self.is_shown or Trend(test).verdict == self.verdict:
            return self
        if test is not None and test.shows_trend:
            # The two tests point opposite ways.
            test = replace(test, trend="unknown")
        return Trend(test, basis)


def find_trends(
    log: Log, joined: Stops, exposure: Exposure, hours_per_week: float, confidence: float
) -> tuple[list[Trend], list[InputWarning]]:
    """Give the trend of each asset and, last, that of all together."""
    histories = exposure.histories(end_is_given=log.window_is_given[1])
    trends = [Trend(test) for test in _tests(histories, confidence)]
    warnings: list[InputWarning] = []
    if not any(trend.is_shown for trend in trends):
        return trends, warnings

    def tests_within(window: Window) -> list[Laplace | None]:
        end_is_given = log.window_is_given[1] or window[1] < log.window[1]
        narrow = measure(log, joined, window, hours_per_week)
        return _tests(narrow.histories(end_is_given=end_is_given), confidence)

    # The user vouches for an end of the window that they gave, so it is not cut.
    filled = filled_window(log)
    ends = zip(log.window_is_given, log.window, filled, strict=True)
    begin, end = (_choose_end(*each) for each in ends)
    # Cutting one end can turn the test as cutting both does not, so each cut is tried.
    cuts = dict.fromkeys([(begin, log.window[1]), (log.window[0], end), (begin, end)])
    whole = trends
    for window in cuts:
        if window != log.window:
            basis = _span_text(log, window)
            pairs = zip(trends, tests_within(window), strict=True)
            trends = [trend.retested(test, basis) for trend, test in pairs]
    if trends != whole:
        warnings.append(_window_warning(log, (begin, end)))
    if filled != (begin, end):
        for at, test in enumerate(tests_within(filled)):
            if trends[at].retested(test, "") is not trends[at]:
                basis = "only as the window given has a nearly empty start or end"
                trends[at] = replace(trends[at], basis=basis)

    starts = exposure.failures.start[exposure.failure_ages > 0]
    calmed = _without_bursts(log, trends, histories, starts, confidence)
    if calmed != trends:
        warnings.append(_burst_warning(log, trends, calmed))
    return calmed, warnings


def _tests(histories: Histories, confidence: float) -> list[Laplace | None]:
    return [*laplace_by_asset(histories, confidence), laplace(histories, confidence)]


def _choose_end(is_given: bool, whole: float, filled: float) -> float:
    if is_given:
        return whole
    return filled


def filled_window(log: Log) -> Window:
    """The window without a start or an end in which hardly any line, of any kind, begins."""
    begin, end = log.window
    starts = log.line_starts
    end -= _empty_lead(end - starts[::-1], end - begin)
    begin += _empty_lead(starts[starts <= end] - begin, end - begin)
    if end <= begin:
        return log.window
    if end - begin < 14 * DAY:
        return begin, end
    if begin > log.window[0]:
        begin = max(_nearest_midnight(log, begin), log.window[0])
    if end < log.window[1]:
        end = min(_nearest_midnight(log, end), log.window[1])
    return begin, end


def _empty_lead(offsets: Floats, length: float) -> float:
    """How long a span stays nearly empty, given the rising offsets of its lines; 0 if it does not.

    Of the places that qualify, this is the likeliest for a step in the rate of lines.
    """
    total = len(offsets)
    if total < _FEWEST_EXPECTED:
        return 0.0
    lead = offsets[: max(2, int(_STRAY_SHARE * total)) + 1]
    strays = np.flatnonzero((lead > 0) & (lead < length))
    lead = lead[strays]
    later_rate = (total - strays) / (length - lead)
    nearly_empty = later_rate * lead >= np.maximum(_FEWEST_EXPECTED, _SHORTFALL * strays)
    nearly_empty &= lead / length >= min(_LONG_SHARE, _TELLING_U / np.sqrt(3 * total))
    if not nearly_empty.any():
        return 0.0
    likelihood = strays * np.log(np.maximum(strays, 1) / lead)
    likelihood += (total - strays) * np.log(later_rate)
    return float(lead[nearly_empty][likelihood[nearly_empty].argmax()])


def _nearest_midnight(log: Log, moment: float) -> float:
    local = log.moment(moment)
    clock = (local - local.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()
    return float(round(moment - clock + round(clock / DAY) * DAY))


def flag_text(log: Log, moment: float, *, is_end: bool) -> str:
    """A moment as `since` or `until` takes it. A bare date as an end includes that day."""
    local = log.moment(moment)
    if local.hour or local.minute:
        return f"{local:%Y-%m-%d %H:%M}"
    if is_end:
        local -= timedelta(days=1)
    return f"{local:%Y-%m-%d}"


def _span_text(log: Log, window: Window) -> str:
    parts = []
    if window[0] > log.window[0]:
        parts.append(f"from {flag_text(log, window[0], is_end=False)}")
    if window[1] < log.window[1]:
        parts.append(f"up to {flag_text(log, window[1], is_end=True)}")
    return " ".join(parts)


def _window_warning(log: Log, window: Window) -> InputWarning:
    sides = (
        ("first", "since", window[0], log.line_starts < window[0]),
        ("last", "until", window[1], log.line_starts > window[1]),
    )
    parts, flags = [], []
    for (side, name, moment, strays), whole in zip(sides, log.window, strict=True):
        if moment != whole:
            days = abs(moment - whole) / DAY
            parts.append(f"{strays.sum():,} in the {side} {days:,.1f} days")
            flags.append(option(name, flag_text(log, moment, is_end=name == "until")))
    problem = (
        f"Part of the window is nearly empty: of {len(log.line_starts):,} lines, it has "
        f"{' and '.join(parts)}. A trend that rests on that part is not named, "
        "but its hours still count in the MTBF and the availability"
    )
    mend = (
        f"If the log is not complete there, give {' and '.join(flags)}. "
        "If it is, give the dates that it covers"
    )
    return InputWarning(problem, log.place, mend)


def _without_bursts(
    log: Log, trends: list[Trend], histories: Histories, starts: Floats, confidence: float
) -> list[Trend]:
    """Test each trend again with a burst, such as one afternoon's resets, as one failure."""
    edges = np.searchsorted(histories.asset, np.arange(len(log.assets) + 1))
    length = log.window[1] - log.window[0]
    result = list(trends)
    for at, trend in enumerate(trends):
        if trend.test is None or not trend.is_shown:
            continue
        if length <= DAY:
            result[at] = Trend(replace(trend.test, trend="unknown"), "from a single day")
            continue
        part, moments = histories, starts
        if at < len(log.assets):
            lines = slice(edges[at], edges[at + 1])
            part, moments = _of_asset(histories, at, lines), starts[lines]
        burst = _burst(moments, length)
        if len(burst):
            basis = f"with the burst of {log.moment(moments[burst[0]]):%Y-%m-%d} as one failure"
            result[at] = trend.retested(laplace(_as_one(part, burst), confidence), basis)
    return result


def _of_asset(histories: Histories, asset: int, lines: slice) -> Histories:
    return Histories(
        histories.asset[lines] - asset,
        histories.age[lines],
        histories.count[lines],
        histories.end[[asset]],
        histories.ends_in_failure[[asset]],
    )


def _burst(moments: Floats, length: float) -> np.ndarray:
    """The failures of the busiest 24 hours, in order, if chance would hardly crowd them so."""
    from scipy.special import gammainc

    order = np.argsort(moments, kind="stable")
    ordered = moments[order]
    within_a_day = np.searchsorted(ordered, ordered + DAY) - np.arange(len(order))
    first = int(within_a_day.argmax())
    size = int(within_a_day[first])
    if size < _SMALLEST_BURST:
        return order[:0]
    # For each failure, the Poisson chance that so many more follow within a day.
    chance = len(order) * gammainc(size - 1, len(order) * DAY / length)
    if chance > _BURST_CHANCE:
        return order[:0]
    return order[first : first + size]


def _as_one(histories: Histories, burst: np.ndarray) -> Histories:
    """Keep a burst's last failure, and any that closes the window, which the test takes out."""
    repeats = burst[:-1]
    asset = histories.asset[repeats]
    is_last = np.append(np.diff(histories.asset) != 0, True)[repeats]
    count = histories.count.copy()
    count[repeats[~(is_last & histories.ends_in_failure[asset])]] = 0
    return replace(histories, count=count)


def _burst_warning(log: Log, before: list[Trend], after: list[Trend]) -> InputWarning:
    names = [*map(quote, log.assets), "all assets together"]
    if len(log.assets) == 1:
        names = ["the log"]
    changed = [name for name, old, new in zip(names, before, after, strict=False) if old != new]
    problem = f"A trend that rests on the failures of one day is not named: {listing(changed, 5)}"
    mend = "If they were one fault, make them one stop, as each counts in the MTBF"
    return InputWarning(problem, log.place, mend)


def trend_columns(trends: list[Trend]) -> Columns:
    untested = Laplace(np.nan, np.nan, "unknown")
    tests = [trend.test or untested for trend in trends]
    return {
        "trend": objects(test.trend for test in tests),
        "laplace_u": np.array([test.u for test in tests]),
        "laplace_p": np.array([test.p_value for test in tests]),
        "trend_basis": objects(trend.basis for trend in trends),
    }
