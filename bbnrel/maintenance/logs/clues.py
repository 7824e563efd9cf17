"""Find a log's columns where their headers are unknown: by their cells, and by single words."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.maintenance.logs.layout import sample_of, sample_texts, unread_columns
from bbnrel.maintenance.vocabulary import hints_at, may_be_a_group
from bbnrel.options import option
from bbnrel.tables.headers.texts import words
from bbnrel.tables.table import InputTable
from bbnrel.tables.values.calendar import HOUR
from bbnrel.tables.values.date_spellings import take_apart
from bbnrel.tables.values.dates import are_dates, read_moments
from bbnrel.tables.values.durations import header_unit, read_durations

# A plant's tag, such as P-101, CNC_07 or 21-PU-004A.
_TAG = re.compile(r"(?:\d+[-_./])?[^\W\d_]{1,12}(?:[-_ ./#]*\d+[^\W\d_]?)+")
_LONGEST_NAME = 60
# Under a bare "Hours", larger numbers are an hour meter's.
_LONGEST_USUAL_STOP = 100 * HOUR


def has_days(table: InputTable, field: str | int) -> bool:
    return are_dates(sample_texts(table, field))


def _has_clocks(table: InputTable, field: str | int) -> bool:
    return bool((take_apart(sample_texts(table, field)).clock > 0).any())


def _is_clock(table: InputTable, column: int) -> bool:
    parts = take_apart(sample_texts(table, column))
    return not has_days(table, column) and 2 * (parts.clock > 0).sum() > len(parts.clock)


def _with(table: InputTable, field: str, column: int) -> InputTable:
    return replace(table, columns={**table.columns, field: column})


def _hinted(table: InputTable, columns: Sequence[int], kind: str) -> list[int]:
    return [column for column in columns if hints_at(kind, table.header(column))]


def _unhinted(table: InputTable, columns: Sequence[int], kind: str) -> list[int]:
    return [column for column in columns if not hints_at(kind, table.header(column))]


def find_moments(table: InputTable, told: Collection[str]) -> InputTable:
    """Find the start, and the end or the duration. The user has settled the fields `told`."""
    found = table
    has_length = any(map(table.has, ("end", "end_date", "duration")))
    start_is_dated = table.has("date") or (table.has("start") and not _is_clock_field(table))
    follows_from_end = table.has("duration") and table.has("end") and has_days(table, "end")
    if not start_is_dated and not follows_from_end and "date" not in told:
        found = _find_start_day(found)
    if not (has_length and start_is_dated) and "start" not in told:
        found = _find_start_clock(found)
    if not has_length:
        if "duration" not in told:
            found = _find_duration(found)
        if {"end", "end_date"}.isdisjoint(told):
            found = _find_end(found)
    return _announced(table, found)


def _is_clock_field(table: InputTable) -> bool:
    return _is_clock(table, table.columns["start"])


def _announced(before: InputTable, after: InputTable) -> InputTable:
    guessed = {name: at for name, at in after.columns.items() if before.columns.get(name) != at}
    if not guessed:
        return after
    said = [f"{quote(after.header(at))} as {quote(name)}" for name, at in guessed.items()]
    flags = option("columns", dict.fromkeys(list(guessed)[:1], "HEADER"))
    warning = InputWarning(
        f"Columns whose headers are not known are read by what they hold: {listing(said)}",
        after.place(None, next(iter(guessed.values()))),
        f"If that is wrong, name the right ones, as in {flags}, or give none as the header",
    )
    return replace(after, warnings=(*after.warnings, warning))


def _event_columns(table: InputTable) -> list[int]:
    """The unread columns, without such as "Date installed" or "Estimated return"."""
    return _unhinted(table, unread_columns(table), "no_event")


def _varies(table: InputTable, column: int) -> bool:
    parts = take_apart(sample_texts(table, column))
    return len(np.unique(parts.day + 100 * parts.month)) > 1


def _find_start_day(table: InputTable) -> InputTable:
    dated = [column for column in _event_columns(table) if has_days(table, column)]
    early = _unhinted(table, dated, "end")
    # The day of an export, or of an import, is the same on every line.
    early = [column for column in early if _varies(table, column)] or early
    kinds = "start", "failure", "opening"
    likely = next(filter(None, (_hinted(table, early, kind) for kind in kinds)), early)
    if not likely and not table.has("end") and not table.has("end_date"):
        # Many lists of work orders have only the day of completion.
        likely = dated
    if not likely:
        return table
    fullest = max(len(sample_texts(table, column)) for column in likely)
    column = next(at for at in likely if 2 * len(sample_texts(table, at)) > fullest)
    if table.has("start") or not _has_clocks(table, column):
        return _with(table, "date", column)
    return _with(table, "start", column)


def _clock_columns(table: InputTable) -> list[int]:
    unread = _unhinted(table, _event_columns(table), "duration")
    return [column for column in unread if _is_clock(table, column)]


def _find_start_clock(table: InputTable) -> InputTable:
    if table.has("start") or not table.has("date") or _has_clocks(table, "date"):
        return table
    clocks = _unhinted(table, _clock_columns(table), "end")
    kinds = "start", "failure", "opening"
    likely = [column for kind in kinds for column in _hinted(table, clocks, kind)]
    if not likely and (table.has("end") or len(_clock_columns(table)) > 1):
        likely = clocks
    if likely:
        return _with(table, "start", likely[0])
    return table


def _find_duration(table: InputTable) -> InputTable:
    unread = _unhinted(table, unread_columns(table), "no_duration")
    bare = [at for at in unread if len(words(table.header(at))) == 1 and _unit(table, at) == HOUR]
    timed = [at for at in unread if _unit(table, at)]
    likely = _hinted(table, unread, "duration") + _hinted(table, timed, "repair") + bare
    for column in likely:
        try:
            lengths = read_durations(sample_of(table), column, _unit(table, column))
        except InputError:
            continue
        seconds = lengths.in_seconds(_unit(table, column) or 1)
        seconds = seconds[seconds > 0]
        is_tick = not _unit(table, column) and set(sample_texts(table, column)) <= {"0", "1"}
        if is_tick or len(seconds) <= lengths.unreadable.sum():
            continue
        if column not in bare or np.median(seconds) < _LONGEST_USUAL_STOP:
            return _with(table, "duration", column)
    return table


def _unit(table: InputTable, column: int) -> float | None:
    return header_unit(table.header(column))


def _find_end(table: InputTable) -> InputTable:
    day = next((name for name in ("date", "start") if has_days(table, name)), None)
    if day is None:
        return table
    start_is_timed = _has_clocks(table, "start") or _has_clocks(table, "date")
    dated = [column for column in _event_columns(table) if has_days(table, column)]
    # An order is often closed weeks after the repair, or not at all.
    closings = _hinted(table, dated, "closing")
    timed = [column for column in dated if _has_clocks(table, column)]
    likely = [column for column in _hinted(table, dated, "end") if column not in closings]
    if start_is_timed and not table.has("duration"):
        likely += [column for column in closings if column in timed]
    if not likely and start_is_timed and not table.has("duration"):
        likely = timed
        for kind in ("start", "failure", "opening"):
            likely = _unhinted(table, likely, kind)
    later = [column for column in likely if _follows(table, table.columns[day], column)]
    if later and _has_clocks(table, later[0]):
        return _with(table, "end", later[0])
    if later:
        table = _with(table, "end_date", later[0])
    clocks = _unhinted(table, _clock_columns(table), "start")
    likely = _hinted(table, clocks, "end")
    if not likely and len(clocks) == 1 and not table.has("duration"):
        likely = clocks
    if likely and start_is_timed:
        return _with(table, "end", likely[0])
    return table


def _follows(table: InputTable, start: int, end: int) -> bool:
    """Whether one column's moments hardly ever come before the other's, and often after."""
    try:
        moments, _ = read_moments(sample_of(table), [start, end])
    except InputError:
        # The order of day and month is asked for later, of the whole columns.
        return end > start
    first, last = moments[start], moments[end]
    gaps = last.day - first.day
    if last.has_clocks:
        gaps += np.nan_to_num(last.clock) - np.nan_to_num(first.clock)
    gaps = gaps[~np.isnan(gaps)]
    return bool(gaps.size and (gaps < 0).mean() <= 0.2 and (gaps > 0).any())


def _names(table: InputTable, column: int) -> list[str]:
    """A column's sample, if it holds names or whole numbers, and else nothing."""
    texts = sample_texts(table, column)
    parts = take_apart(texts)
    are_moments = are_dates(texts) or 2 * (parts.clock > 0).sum() > len(texts)
    if are_moments or (parts.number % 1 > 0).any():
        return []
    return texts


def _share(texts: Sequence[str], kind: str) -> float:
    distinct = set(texts)
    return sum(hints_at(kind, text) for text in distinct) / max(len(distinct), 1)


def _asset_evidence(table: InputTable, column: int) -> int:
    """3 for a header that hints at assets, 2 for names of machines, 1 for tags, and else 0."""
    header, texts = table.header(column), _names(table, column)
    if 2 * len(texts) < len(sample_of(table)) or max(map(len, texts)) > _LONGEST_NAME:
        return 0
    if hints_at("no_asset", header):
        return 0
    if hints_at("asset", header):
        return 3
    repeats = len(set(texts)) < len(texts) or len(set(table.texts(column))) < 0.8 * len(table)
    if not repeats or hints_at("cause", header) or hints_at("failure", header):
        return 0
    if hints_at("remark", header) or _share(texts, "symptoms") > 0.2:
        return 0
    if _share(texts, "machines") >= 0.4:
        return 2
    return int(all(map(_TAG.fullmatch, set(texts))))


def find_asset(table: InputTable) -> InputTable:
    """Take the column that looks most like the assets, or say which ones might be."""
    if table.has("asset") and not may_be_a_group(table.header("asset")):
        return table
    evidence = {column: _asset_evidence(table, column) for column in unread_columns(table)}
    best = max(evidence.values(), default=0)
    if best == 0 and not table.has("asset"):
        return _with_possible_assets(table)
    likely = [column for column, found in evidence.items() if found == best]
    if table.has("asset"):
        if best < 3:
            return table
        groups = _distinct(table, "asset")
        likely = [column for column in likely if _distinct(table, column) > groups]
    if not likely:
        return table
    return _announced(
        table, _with(table, "asset", max(likely, key=lambda at: _distinct(table, at)))
    )


def _distinct(table: InputTable, field: str | int) -> int:
    return len(set(sample_texts(table, field)))


def _with_possible_assets(table: InputTable) -> InputTable:
    possible = []
    for column in unread_columns(table):
        header, texts = table.header(column), _names(table, column)
        if any(hints_at(kind, header) for kind in ("no_asset", "cause", "failure", "remark")):
            continue
        is_filled = 2 * len(texts) > len(sample_of(table))
        if is_filled and 1 < len(set(texts)) < len(texts) and _share(texts, "symptoms") <= 0.2:
            possible.append(column)
    if not possible:
        return table
    names = listing([quote(table.header(column)) for column in possible], 4)
    warning = InputWarning(
        f"No asset column is known, so all stops are taken to be of one asset. {names} may name "
        "the assets",
        table.place(None, possible[0]),
        f"Give {option('columns', {'asset': table.header(possible[0])})} or the like, or "
        f"{option('columns', {'asset': 'none'})}",
    )
    return replace(table, warnings=(*table.warnings, warning))


def find_work_type(table: InputTable) -> InputTable:
    """A header such as "PMType" or "WO class" is of the types of work."""
    if table.has("type"):
        return table
    likely = _hinted(table, _hinted(table, unread_columns(table), "type"), "work")
    if likely:
        return _with(table, "type", likely[0])
    return table


def find_cause(table: InputTable) -> InputTable:
    """The best header goes first, then cells that speak of faults."""
    if table.has("cause") or table.has("code"):
        return table
    unread = _unhinted(table, unread_columns(table), "no_cause")
    named = [column for column in unread if _names(table, column)]
    worded = [at for at in named if not all(map(str.isdigit, sample_texts(table, at)))]
    shares = {column: _share(sample_texts(table, column), "symptoms") for column in worded}
    speaking = [column for column in worded if shares[column] > 0.2]
    kinds = _hinted(table, worded, "cause") or _hinted(table, worded, "failure")
    likely = kinds or _hinted(table, named, "cause") or speaking or _hinted(table, worded, "remark")
    if not likely:
        return table
    # Of a category and a free text, the category adds up to more.
    varied = [column for column in likely if _distinct(table, column) > 1] or likely
    return _with(table, "cause", min(varied, key=lambda column: _distinct(table, column)))


def find_split_assets(table: InputTable) -> list[int]:
    """Columns such as "Truck" and "Excavator", of which each line fills one."""
    columns = _unhinted(table, _hinted(table, unread_columns(table), "asset"), "no_asset")
    if table.has("asset"):
        columns = sorted([*columns, table.columns["asset"]])
    if len(columns) < 2:
        return []
    filled = np.array([list(map(bool, sample_of(table).texts(column))) for column in columns])
    if filled.sum(axis=0).max() > 1 or filled.any(axis=1).sum() < 2:
        return []
    return columns
