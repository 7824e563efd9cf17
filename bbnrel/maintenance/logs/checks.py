"""Signs that a log's lines are not one stop each, or that its totals rest on a slip."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from bbnrel.errors import quote
from bbnrel.maintenance.logs.layout import sample_texts, unread_columns
from bbnrel.maintenance.logs.stops import TOUCHING, Stops, lead_times, merge
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.vocabulary import known_words, may_be_a_group
from bbnrel.options import option
from bbnrel.tables.headers.texts import key
from bbnrel.tables.unused import warn_of_unused
from bbnrel.tables.values.calendar import DAY


def check_failures(
    times: Times, failures: Stops, asset_columns: Collection[int], *, assets_are_sure: bool
) -> None:
    """`failures` must be in order."""
    if times.has_downtime:
        _check_lengths(times, failures)
    _check_counts(times)
    mend = f"Choose lines with {option('only')}, and give the hours with {option('hours_per_week')}"
    times.warnings += warn_of_unused(times.table, mend, ["exclusion", "duty"])
    if times.dates_only:
        _check_repeats(times, failures)
    else:
        _check_joins(times, failures, asset_columns, assets_are_sure=assets_are_sure)


def _check_lengths(times: Times, failures: Stops) -> None:
    """A stop that nobody closed, or a slip in a year, can outweigh all the others."""
    lengths = failures.end - failures.start
    if len(lengths) >= 3:
        times.warn(
            failures.row[lengths > max(30 * DAY, 50 * float(np.median(lengths)))],
            "A stop of over 30 days, far longer than most, is counted in full",
            "Check its end",
        )
    if not times.dates_only:
        problem = "A stop of no length is counted as a failure, with no downtime"
        joined = failures
        if (lengths == 0).any():
            joined = merge(failures)[0]
        times.warn(
            joined.row[joined.end == joined.start], problem, "If nothing stopped, delete the line"
        )


def _check_counts(times: Times) -> None:
    table = times.table
    for column in unread_columns(table):
        header = table.header(column)
        if key(header) in known_words("counts") and set(sample_texts(table, column)) - {"1"}:
            problem = f"Each line counts as one stop, whatever it has under {quote(header)}"
            times.warn_of_column(
                problem,
                column,
                f"For totals, give {option('hours')}, {option('failures')} and "
                f"{option('downtime')}",
            )


def _check_repeats(times: Times, failures: Stops) -> None:
    """Stops with clock times are joined to their copies, but those with none would count twice."""
    table, seen, repeats = times.table, set(), []
    for row in sorted(failures.row.tolist()):
        cells = tuple(table.grid.rows[table.indices[row]])
        if cells in seen:
            repeats.append(row)
        seen.add(cells)
    problem = "A line that repeats an earlier one is counted again"
    times.warn(np.array(repeats, np.intp), problem, "Delete it if it is a copy")


def _check_joins(
    times: Times, failures: Stops, asset_columns: Collection[int], *, assets_are_sure: bool
) -> None:
    table, gaps = times.table, lead_times(failures)
    joined = gaps <= TOUCHING
    at_midnight = (failures.start % DAY == 0) & (gaps <= 60)
    times.warn(
        failures.row[~joined & ((gaps <= 1) | at_midnight)],
        "A stop that starts a moment after the last one ends is a failure of its own",
        "If it is the same stop, start it at that end",
    )
    if not joined.any():
        return
    for column in unread_columns(table, asset_columns):
        header = table.header(column)
        if may_be_a_group(header):
            groups = np.array(table.texts(column), object)[failures.row]
            times.warn(
                failures.row[joined & (groups != np.roll(groups, 1))],
                f"A stop is joined to one that has another {quote(header)}",
                "If they are of different assets, give both columns: "
                f"{option('columns', {'asset': 'ONE+OTHER'})}",
            )
    share = f"{joined.sum():,} of the {len(joined):,} stops"
    if not assets_are_sure:
        guess = "No asset column is found"
        if table.header("asset"):
            guess = f"Assets are told apart by {quote(table.header('asset'))}"
        mend = f"If they are of different assets, give {option('columns', {'asset': 'HEADER'})}"
        times.warn_of_column(f"{guess}, so overlap joins {share} to others", None, mend)
    elif joined.sum() >= max(5, len(joined) / 4):
        mend = (
            f"If not every line is a stop, choose with {option('only', 'TEXT')} and "
            f"{option('columns', {'type': 'HEADER'})}"
        )
        times.warn_of_column(
            f"{share} overlap or touch an earlier one, and are joined to it", None, mend
        )
