"""Read a downtime log into stops, and account for every line that is not a closed one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.files.reading import FilePath
from bbnrel.maintenance.logs.checks import check_failures
from bbnrel.maintenance.logs.kinds import Kind, find_type, running_lines, sort_stops
from bbnrel.maintenance.logs.layout import settle_fields
from bbnrel.maintenance.logs.stops import Indices, Stops, end_to_end, until_the_next
from bbnrel.maintenance.logs.timeline import Times
from bbnrel.maintenance.logs.times import read_times
from bbnrel.maintenance.vocabulary import is_total, log_fields, may_be_a_group
from bbnrel.tables.headers.texts import chosen_fields, columns_named, find_column
from bbnrel.tables.names import name_key
from bbnrel.tables.table import InputTable, read_table
from bbnrel.tables.values.calendar import DAY, Flags
from bbnrel.tables.values.dates import flag_moment, to_datetime

if TYPE_CHECKING:
    from pandas import DataFrame

NO_COLUMN = "none"


class LogOptions(NamedTuple):
    """How to read a log: each field is the flag of the same name."""

    all_stops: bool
    planned: Sequence[str]
    unplanned: Sequence[str]
    only: Sequence[str]
    since: str | date | None
    until: str | date | None
    date_order: str | None
    duration_unit: str | None
    timezone: str | None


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

    `failures` and `planned` point by `row` into `causes` and `codes`, and by `asset` into `assets`.
    """

    table: InputTable
    headers: Mapping[str, str]
    assets: tuple[str, ...]
    causes: Sequence[str]
    codes: Sequence[str]
    failures: Stops
    planned: Stops
    window: tuple[float, float]
    window_is_given: tuple[bool, bool]
    zone: tzinfo | None
    lines: Lines
    assumptions: tuple[str, ...]
    warnings: tuple[InputWarning, ...]

    @property
    def place(self) -> Place:
        return self.table.grid.place()

    def moment(self, seconds: float) -> datetime:
        return to_datetime(seconds, self.zone)


def read_log(
    source: FilePath | DataFrame,
    options: LogOptions,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Log:
    chosen = chosen_fields(columns, log_fields())
    dropped = {name for name, header in chosen.items() if header.casefold() == NO_COLUMN}
    spread = {name: chosen[name] for name in ("asset", "cause") if "+" in chosen.get(name, "")}
    plain = {name: field for name, field in log_fields().items() if name not in {*dropped, *spread}}
    named = {name: header for name, header in chosen.items() if name in plain}
    table = read_table(source, plain, sheet=sheet, columns=named, encoding=encoding)
    table = settle_fields(table, chosen)
    parts = {name: _spread_over(table, text) for name, text in spread.items()}
    table = replace(table, columns={**table.columns, **{name: at[0] for name, at in parts.items()}})
    overruled = options.planned or options.unplanned or options.only
    if not ("type" in chosen or options.all_stops or (overruled and table.has("type"))):
        table = find_type(table)
    running = running_lines(table)
    times = read_times(
        table,
        named,
        options.date_order,
        options.duration_unit,
        options.timezone,
        has_states=bool(running.any()),
    )
    causes = _texts(table, "cause" if table.has("cause") else "code", parts)
    kinds, guesses = sort_stops(
        table,
        causes,
        all_stops=options.all_stops,
        planned=options.planned,
        unplanned=options.unplanned,
        only=options.only,
        look_around="type" not in chosen,
    )
    dated = _dated(times)
    names, asset = _assets(times, _texts(table, "asset", parts), dated)
    if running.any() and not (times.end > times.start)[dated & ~running].any():
        _end_states(times, asset, dated & (asset >= 0))
    _pass_over(times, kinds, dated & (asset < 0))
    stops = dated & (kinds != Kind.IGNORED)
    is_open, backwards = stops & np.isnan(times.end), stops & (times.end < times.start)
    times.warn(is_open, "An open stop, which has no end, is left out", "Fill it in once it is over")
    times.warn(backwards, "A stop that ends before it starts is left out", "Correct its times")
    closed = stops & ~is_open & ~backwards
    if times.dates_only and times.has_durations:
        moved = end_to_end(_stops(times, asset, closed))
        times.start[moved.row], times.end[moved.row] = moved.start, moved.end
    since, until = options.since, options.until
    window = _window(times, dated & ~backwards & (asset >= 0), since, until)
    inside = (times.start >= window[0]) | (times.end > window[0])
    inside &= times.start < window[1] if until else times.start <= window[1]
    failures, planned = (
        _stops(times, asset, closed & inside & (kinds == kind)).in_order()
        for kind in (Kind.FAILURE, Kind.PLANNED)
    )
    left_out = ~dated, dated & ~stops, is_open, backwards, closed & ~inside
    lines = Lines._make(
        [*(int(mask.sum()) for mask in left_out), len(planned.row), len(failures.row)]
    )
    if closed.any() and not (closed & inside).any():
        times.doubt("No stop lies in the window", None, "Check --since and --until")
    is_sure = "asset" in chosen or (
        table.has("asset") and not may_be_a_group(table.header("asset"))
    )
    check_failures(times, failures, parts.get("asset", ()), assets_are_sure=is_sure)
    used = _headers(times) | spread
    described = listing([f"{name} from {quote(header)}" for name, header in used.items()], 9)
    return Log(
        table,
        used,
        names,
        causes,
        table.texts("code"),
        failures,
        planned,
        window,
        (since is not None, until is not None),
        times.zone,
        lines,
        (f"Columns: {described}.", *times.assumptions),
        (*table.warnings, *times.warnings, *guesses),
    )


def _stops(times: Times, asset: Indices, among: Flags) -> Stops:
    rows = np.flatnonzero(among)
    return Stops(rows, asset[rows], times.start[rows], times.end[rows])


def _headers(times: Times) -> dict[str, str]:
    """The header of each field that was read."""
    table = times.table
    others = ("asset", "cause", "code", "type", *["duration"] * times.has_durations)
    used = {name: table.columns[name] for name in others if table.has(name)} | times.columns
    return {name: table.header(used[name]) for name in log_fields() if name in used}


def _spread_over(table: InputTable, named: str) -> list[int]:
    """The columns of "Hardware+Software", unless one header is spelt so."""
    names = [named] if columns_named(named, table.headers) else named.split("+")
    return [find_column(name.strip(), table.headers, table.place()) for name in names]


def _texts(table: InputTable, field: str, parts: Mapping[str, list[int]]) -> list[str]:
    """A field's texts. An asset's columns make one name, and a cause's keep their headers."""
    if len(parts.get(field, ())) < 2:
        return table.texts(field)
    texts = [
        [text and (text if field == "asset" else f"{table.header(at)}: {text}") for text in column]
        for at in parts[field]
        for column in [table.texts(at)]
    ]
    between = " " if field == "asset" else "; "
    return [between.join(filter(None, line)) for line in zip(*texts, strict=True)]


def _dated(times: Times) -> Flags:
    dated = ~np.isnan(times.start) & ~times.unreadable
    if not dated.any():
        problem = "No line has a start with both a date and a time"
        raise InputError(problem, times.table.place(), "Check the columns, or name them: --column")
    times.warn(times.unreadable, "A line whose time cannot be read is left out", "Correct it")
    times.warn(~dated & ~times.unreadable, "A line with no start is left out", "Fill it in")
    return dated


def _end_states(times: Times, asset: Indices, among: Flags) -> None:
    """In a log of changes between running and stopped, each line ends the one before."""
    states = until_the_next(_stops(times, asset, among))
    times.end[states.row], times.has_durations = states.end, False
    problem = "The lines are read as changes of state, each of which lasts until the asset's next"
    times.doubt(problem, None, 'If a column has the ends, give --column end="HEADER"')


def _pass_over(times: Times, kinds: NDArray[np.int8], totals: Flags) -> None:
    """Mark as no stops the lines of totals, and those that say a day had no downtime."""
    times.warn(totals, "A line of totals is left out")
    kinds[totals] = Kind.IGNORED
    if times.dates_only and times.has_durations:
        empty = (times.end == times.start) & (kinds != Kind.IGNORED)
        times.warn(empty, "A line with a date and no downtime is taken as no stop")
        kinds[empty] = Kind.IGNORED


def _assets(times: Times, texts: list[str], dated: Flags) -> tuple[tuple[str, ...], Indices]:
    """Number the assets in order of appearance, whatever the case and spacing; totals get -1."""
    table = times.table
    if not table.has("asset"):
        return ("All",), np.zeros(len(table), np.intp)
    texts = _carry_names(times, texts)
    names: dict[str, tuple[int, str]] = {}
    numbers, respelt = {}, []
    for text in dict.fromkeys(
        text for text, kept in zip(texts, dated.tolist(), strict=True) if kept
    ):
        if is_total(text):
            continue
        numbers[text], first = names.setdefault(name_key(text), (len(names), text))
        if first != text:
            respelt.append(f"{quote(text)} as {quote(first)}")
    if respelt:
        problem = f"Names that are spelt almost alike are one asset: {listing(respelt)}"
        times.doubt(problem, table.columns["asset"])
    if not names:
        problem = "Every line is one of totals"
        raise InputError(problem, table.place(None, "asset"), "Give a line to each stop")
    asset = np.array([numbers.get(text, -1) for text in texts], np.intp)
    if "" in numbers:
        problem = "Lines that name no asset are counted together as '(no asset)'"
        times.warn(dated & (asset == numbers[""]), problem, "Fill it in", table.columns["asset"])
    return tuple(text or "(no asset)" for _, text in names.values()), asset


def _carry_names(times: Times, texts: list[str]) -> list[str]:
    """A grouped report names each asset once, on the first of its lines."""
    blanks = texts.count("")
    if not texts[0] or 2 * blanks < len(texts) or len(set(texts)) <= len(texts) - blanks:
        return texts
    blank = np.array([not text for text in texts])
    times.warn(blank, "A blank asset is read as the one above", "", times.table.columns["asset"])
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(texts))))
    return [texts[row] for row in above.tolist()]


def _window(
    times: Times, usable: Flags, since: str | date | None, until: str | date | None
) -> tuple[float, float]:
    if not usable.any():
        problem = "Every stop ends before it starts"
        raise InputError(problem, times.table.place(), "Check that the columns are not swapped")
    starts = np.sort(times.start[usable])
    first, last = float(starts[0]), float(np.fmax(times.start, times.end)[usable].max())
    begin = first if since is None else flag_moment("--since", since, times.zone)
    end = last if until is None else flag_moment("--until", until, times.zone, end_of_day=True)
    if end <= begin and (since or until):
        span = " to ".join(f"{to_datetime(at, times.zone):%Y-%m-%d}" for at in (first, last))
        problem = f"The window ends before it begins; the log runs from {span}"
        raise InputError(problem, times.table.grid.place(), "Check --since and --until")
    gaps = np.diff(starts)
    if len(starts) >= 10 and gaps.max() > max(0.5 * (starts[-1] - first), 90 * DAY):
        at = int(gaps.argmax())
        is_early = at < len(starts) / 2
        stray = times.start <= starts[at] if is_early else times.start > starts[at]
        times.warn(
            stray & usable & ((since if is_early else until) is None),
            f"A stop {gaps.max() / DAY:,.0f} days away from the rest stretches the window",
            "Correct its date, or set the window with --since and --until",
        )
    return begin, end
