"""Read a downtime log into stops, and account for every line that is not a closed one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.files.reading import FilePath
from bbnrel.maintenance.logs.assets import number_assets
from bbnrel.maintenance.logs.checks import check_failures
from bbnrel.maintenance.logs.costs import read_costs
from bbnrel.maintenance.logs.fields import LogOptions, causes_of, field_texts, read_fields
from bbnrel.maintenance.logs.fillers import is_filler, is_line_of_totals
from bbnrel.maintenance.logs.kinds import (
    Kind,
    cancelled_lines,
    running_lines,
    sort_stops,
)
from bbnrel.maintenance.logs.stops import Indices, Stops, end_to_end, until_the_next
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.logs.times import read_times
from bbnrel.maintenance.logs.window import find_window, touching
from bbnrel.maintenance.vocabulary import log_fields
from bbnrel.options import option
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import Flags, Floats
from bbnrel.tables.values.dates import to_datetime

if TYPE_CHECKING:
    from pandas import DataFrame


class Lines(NamedTuple):
    """What became of the log's lines. Each is counted once, under the first that applies."""

    unreadable: int
    ignored: int
    open: int
    end_before_start: int
    outside_window: int
    planned: int
    failure: int


@dataclass(frozen=True, eq=False)
class Log:
    """The closed stops of a log that touch the window, which is in seconds.

    Stops point by `row` into `causes` and `codes`, and by `asset` into `assets`. `non_failures`
    are all other lines that begin in the window, planned or not, and `line_starts` the starts of
    the lines of every kind in it, in order. Without `has_downtime`, the stops have no length.
    `types` and `costs` are by row too, and `texts` are all the distinct types and causes.
    """

    table: InputTable
    headers: Mapping[str, str]
    assets: tuple[str, ...]
    types: Sequence[str]
    causes: Sequence[str]
    texts: set[str]
    codes: Sequence[str]
    failures: Stops
    planned: Stops
    non_failures: Stops
    line_starts: Floats
    window: tuple[float, float]
    window_is_given: tuple[bool, bool]
    zone: tzinfo | None
    lines: Lines
    assumptions: tuple[str, ...]
    warnings: tuple[InputWarning, ...]
    has_downtime: bool
    costs: Floats | None
    sheets: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def place(self) -> Place:
        return self.table.grid.place()

    def moment(self, seconds: float) -> datetime:
        return to_datetime(seconds, self.zone)


class _Fates(NamedTuple):
    """Marks for the lines that have a start, and for what is wrong or right with their stops."""

    events: Flags
    dated: Flags
    ignored: Flags
    open: Flags
    backwards: Flags
    closed: Flags


def read_log(
    source: FilePath | DataFrame | Book,
    options: LogOptions,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Log:
    layout = read_fields(open_book(source, sheet=sheet, encoding=encoding), options, columns)
    table = layout.table
    running = running_lines(table)
    times = read_times(
        table,
        layout.named,
        options.date_order,
        options.duration_unit,
        options.timezone,
        has_states=bool(running.any()),
    )
    types, causes = table.texts("type"), causes_of(layout)
    kinds, texts, kind_warnings = sort_stops(
        table,
        types,
        causes,
        all_stops=options.all_stops,
        planned=options.planned,
        unplanned=options.unplanned,
        only=options.only,
        look_around="type" not in layout.chosen,
        causes_speak=layout.causes_speak,
    )
    cancelled = np.zeros(len(table), bool)
    if not options.all_stops:
        cancelled, more_warnings = cancelled_lines(table)
        kinds[cancelled] = Kind.IGNORED
        kind_warnings += more_warnings
    dated, events = _dated(times)
    names, asset = number_assets(times, field_texts(table, "asset", layout.parts), dated)
    if running.any() and not (times.end > times.start)[dated & ~running].any():
        _end_states(times, asset, dated & (asset >= 0))
    fates = _close_stops(times, kinds, asset, dated, events)

    usable = dated & ~fates.backwards & (asset >= 0)
    window = find_window(times, usable, options.since, options.until)
    inside = touching(times, window, fates.closed, end_is_given=bool(options.until))
    failures = _stops(times, asset, fates.closed & inside & (kinds == Kind.FAILURE)).in_order()
    planned = _stops(times, asset, fates.closed & inside & (kinds == Kind.PLANNED)).in_order()
    check_failures(
        times, failures, layout.parts.get("asset", ()), assets_are_sure=layout.assets_are_sure
    )

    begins_inside = usable & inside & (times.start >= window[0])
    others = _stops(times, asset, begins_inside & ~cancelled & (kinds != Kind.FAILURE))
    used = _headers(times) | {
        name: "+".join(map(table.header, columns)) for name, columns in layout.parts.items()
    }
    costs, cost_warnings = read_costs(
        table, layout.parts.get("cost", ()), are_named="cost" in layout.chosen
    )
    described = listing([f"{name} from {quote(header)}" for name, header in used.items()], 9)
    return Log(
        table=table,
        headers=used,
        assets=names,
        types=types,
        causes=causes,
        texts=texts,
        codes=table.texts("code"),
        failures=failures,
        planned=planned,
        non_failures=others._replace(end=np.fmax(others.start, others.end)),
        line_starts=np.sort(times.start[begins_inside]),
        window=window,
        window_is_given=(options.since is not None, options.until is not None),
        zone=times.zone,
        lines=_count_lines(fates, inside, planned, failures),
        assumptions=(f"Columns: {described}.", *times.assumptions),
        warnings=(*table.warnings, *times.warnings, *kind_warnings, *cost_warnings),
        has_downtime=times.has_downtime,
        costs=costs,
        sheets=layout.sheets,
        notes=layout.notes,
    )


def _close_stops(
    times: Times, kinds: NDArray[np.int8], asset: Indices, dated: Flags, events: Flags
) -> _Fates:
    """Find the stops that have a start and a later end, and warn of the others."""
    totals = dated & (asset < 0)
    _pass_over(times, kinds, totals)
    stops = dated & (kinds != Kind.IGNORED)
    is_open, backwards = stops & np.isnan(times.end), stops & (times.end < times.start)
    times.warn(is_open, "An open stop, which has no end, is left out", "Fill it in once it is over")
    times.warn(backwards, "A stop that ends before it starts is left out", "Correct its times")
    closed = stops & ~is_open & ~backwards
    if times.dates_only and (times.has_durations or not times.has_downtime):
        moved = end_to_end(_stops(times, asset, closed))
        times.start[moved.row], times.end[moved.row] = moved.start, moved.end
    return _Fates(events & ~totals, dated, dated & ~stops & ~totals, is_open, backwards, closed)


def _count_lines(fates: _Fates, inside: Flags, planned: Stops, failures: Stops) -> Lines:
    return Lines(
        unreadable=int((fates.events & ~fates.dated).sum()),
        ignored=int(fates.ignored.sum()),
        open=int(fates.open.sum()),
        end_before_start=int(fates.backwards.sum()),
        outside_window=int((fates.closed & ~inside).sum()),
        planned=len(planned.row),
        failure=len(failures.row),
    )


def _stops(times: Times, asset: Indices, among: Flags) -> Stops:
    rows = np.flatnonzero(among)
    return Stops(rows, asset[rows], times.start[rows], times.end[rows])


def _headers(times: Times) -> dict[str, str]:
    """The header of each field that was read."""
    table = times.table
    others = ["asset", "cause", "code", "type"]
    if times.has_durations:
        others.append("duration")
    used = {name: table.columns[name] for name in others if table.has(name)} | times.columns
    return {name: table.header(used[name]) for name in log_fields() if name in used}


def _dated(times: Times) -> tuple[Flags, Flags]:
    """Mark the lines that have a start, and all that are meant as events."""
    dated = ~np.isnan(times.start) & ~times.unreadable
    if not dated.any():
        problem = "No line has a start with both a date and a time"
        raise InputError(
            problem, times.table.place(), f"Check the columns, or name them: {option('columns')}"
        )
    fillers, totals = np.zeros((2, len(dated)), bool)
    for row in np.flatnonzero(~dated).tolist():
        totals[row] = is_line_of_totals(times.table, row)
        fillers[row] = is_filler(times.table, row)
    events = ~(fillers | totals)
    unreadable = times.unreadable & events
    times.warn(totals, "A line of totals is left out")
    times.warn(unreadable, "A line whose time cannot be read is left out", "Correct it")
    times.warn(events & ~dated & ~unreadable, "A line with no start is left out", "Fill it in")
    return dated, events


def _end_states(times: Times, asset: Indices, among: Flags) -> None:
    """In a log of changes between running and stopped, each line ends the one before."""
    states = until_the_next(_stops(times, asset, among))
    times.end[states.row], times.has_durations = states.end, False
    problem = "The lines are read as changes of state, each of which lasts until the asset's next"
    times.warn_of_column(
        problem, None, f"If a column has the ends, give {option('columns', {'end': 'HEADER'})}"
    )


def _pass_over(times: Times, kinds: NDArray[np.int8], totals: Flags) -> None:
    """Mark as no stops the lines of totals, and those that say a day had no downtime."""
    times.warn(totals, "A line of totals is left out")
    kinds[totals] = Kind.IGNORED
    if times.dates_only and times.has_durations:
        empty = (times.end == times.start) & (kinds != Kind.IGNORED)
        times.warn(empty, "A line with a date and no downtime is taken as no stop")
        kinds[empty] = Kind.IGNORED
