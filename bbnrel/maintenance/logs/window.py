"""The window in which a log's assets were observed."""

from __future__ import annotations

from datetime import date

import numpy as np

from bbnrel.errors import InputError
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.options import option
from bbnrel.tables.values.calendar import DAY, Flags, Floats
from bbnrel.tables.values.dates import flag_moment, to_datetime


def find_window(
    times: Times, usable: Flags, since: str | date | None, until: str | date | None
) -> tuple[float, float]:
    """From `since` to `until`, or else from the first start to the last end."""
    if not usable.any():
        problem = "Every stop ends before it starts"
        raise InputError(problem, times.table.place(), "Check that the columns are not swapped")
    starts = np.sort(times.start[usable])
    first, last = float(starts[0]), float(np.fmax(times.start, times.end)[usable].max())
    begin, end = first, last
    if since is not None:
        begin = flag_moment(option("since"), since, times.zone)
    if until is not None:
        end = flag_moment(option("until"), until, times.zone, end_of_day=True)
    if end <= begin and (since or until):
        span = " to ".join(f"{to_datetime(at, times.zone):%Y-%m-%d}" for at in (first, last))
        problem = f"The window ends before it begins; the log runs from {span}"
        raise InputError(
            problem, times.table.grid.place(), f"Check {option('since')} and {option('until')}"
        )
    _check_strays(times, usable, starts, (since is not None, until is not None))
    return begin, end


def _check_strays(times: Times, usable: Flags, starts: Floats, given: tuple[bool, bool]) -> None:
    """A slip in a year puts a stop far from the rest."""
    gaps = np.diff(starts)
    if len(starts) < 10 or gaps.max() <= max(0.5 * (starts[-1] - starts[0]), 90 * DAY):
        return
    at = int(gaps.argmax())
    if at < len(starts) / 2:
        strays, end_is_given = times.start <= starts[at], given[0]
    else:
        strays, end_is_given = times.start > starts[at], given[1]
    if not end_is_given:
        times.warn(
            strays & usable,
            f"A stop {gaps.max() / DAY:,.0f} days away from the rest stretches the window",
            f"Correct its date, or set the window with {option('since')} and {option('until')}",
        )


def touching(
    times: Times, window: tuple[float, float], closed: Flags, *, end_is_given: bool
) -> Flags:
    """Mark the lines that touch the window."""
    inside = (times.start >= window[0]) | (times.end > window[0])
    if end_is_given:
        inside &= times.start < window[1]
    else:
        inside &= times.start <= window[1]
    if closed.any() and not (closed & inside).any():
        times.warn_of_column(
            "No stop lies in the window", None, f"Check {option('since')} and {option('until')}"
        )
    return inside
