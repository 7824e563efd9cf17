"""The next register: a line for each action, and for each bad row that has none."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bbnrel.files.reading import Source
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Row
from bbnrel.study.actions.catalogue import name_of
from bbnrel.study.actions.reach import Lines
from bbnrel.study.actions.worksheet import is_estimated, named_uniquely, worksheet_actions
from bbnrel.study.analysis import Analysis
from bbnrel.study.register.finding import named_rows
from bbnrel.study.register.keys import write_key
from bbnrel.study.register.lines import Register, RegisterLine
from bbnrel.study.register.listing import Entry, Listing
from bbnrel.study.register.prefilled import (
    filled_in,
    has_typed_cells,
    origin_among,
    prefilled,
    recommends,
    typed_over,
    without_row,
)

PLANNED, NOT_PLANNED, DONE, REJECTED = "Planned", "Not planned", "Done", "Rejected"
NEEDS_COST, NEEDS_ESTIMATE, NEEDS_ACTION = "Needs a cost", "Needs an estimate", "Needs an action"
LOST = "Row not found"
_ORDER = (PLANNED, NOT_PLANNED, NEEDS_COST, NEEDS_ESTIMATE, NEEDS_ACTION, LOST, DONE, REJECTED)
# A cell holds 32,767 characters, so an action on more rows takes several lines.
_MOST_ROWS = 400
_LOST_MARK = "was "
_IN_MEMORY = "a register in memory"


def register_of(
    analysis: Analysis,
    *,
    planned: Sequence[str] = (),
    order: Sequence[str] = (),
    bare: Sequence[str] = (),
    sources: tuple[Source, ...] = (),
) -> Register:
    """The register of an analysed worksheet, with all that its catalogue or register holds.

    The `planned` actions lead. The others keep the `order` of their names, and the rows
    named in `bare` get a line each, for an action to be written on.
    """
    lines = analysis.reach.lines
    listing = lines.listing
    entries = [*listing.entries, *_unlisted(listing)]
    taken = {index for entry in entries if not entry.is_rejected for index in entry.rows}
    index_of = {row.id: index for index, row in enumerate(listing.worksheet.rows)}
    free = [index_of[name] for name in bare if index_of[name] not in taken]
    entries += [Entry(RegisterLine(), (index,)) for index in free]
    standing = Standing(lines, planned, order)
    lost = _lost_rows(listing)
    ranked = [(standing.of(entry), entry) for entry in entries]
    ranked.sort(key=lambda pair: (_ORDER.index(pair[0][0]), pair[0][1]))
    written = [
        replace(line, standing=word)
        for (word, _), entry in ranked
        for line in _lines(listing, entry, lost)
    ]
    rows = analysis.sheet_rows
    risk = analysis.now.risk
    return Register(
        tuple(written),
        rows=(*listing.worksheet.rows, *lost.values()),
        scales=listing.worksheet.scales,
        shares=dict(zip(rows["row"], (risk / (risk.sum() or 1)).tolist(), strict=True)),
        critical=frozenset(rows["row"][rows["critical"]]),
        sources=sources,
        carried_from=_source_name(listing),
    )


def _source_name(listing: Listing) -> str:
    if not listing.entries:
        return ""
    return Path(listing.register.place.file).name or _IN_MEMORY


def carried_from(register: Register) -> str:
    """Where a register's typed cells come from, or "" if it has only what the worksheet says."""
    if register.carried_from:
        return register.carried_from
    for line, rows in zip(register.lines, named_rows(register), strict=True):
        origin = origin_among(rows, line.action)
        is_named = bool(line.action) and origin is None
        if is_named or has_typed_cells(typed_over(line, prefilled(rows, origin))):
            return Path(register.place.file).name or _IN_MEMORY
    return ""


def _unlisted(listing: Listing) -> Iterator[Entry]:
    """The worksheet's own actions, on the rows for which no line stands yet."""
    worksheet = listing.worksheet
    rows = worksheet.rows
    listed = {
        index
        for entry in listing.entries
        for index in entry.rows
        if recommends(rows[index], entry.origin)
    }
    for action in named_uniquely(worksheet_actions(worksheet), worksheet):
        if indices := tuple(line.row for line in action.changes if line.row not in listed):
            yield Entry(RegisterLine(action.name), indices, text_key(rows[indices[0]].action))
    groups: dict[tuple[str, bool], list[int]] = {}
    for index, row in enumerate(rows):
        if text_key(row.action) and not is_estimated(row) and index not in listed:
            groups.setdefault((text_key(row.action), row.done), []).append(index)
    for (key, _), members in groups.items():
        yield Entry(RegisterLine(" ".join(rows[members[0]].action.split())), tuple(members), key)


def _lost_rows(listing: Listing) -> dict[str, Row]:
    """The rows that were not found again, by their old names, each under a name that is free."""
    names = {row.id for row in listing.worksheet.rows}
    lost: dict[str, Row] = {}
    for entry in listing.entries:
        for each in entry.lost:
            if each.name in lost:
                continue
            name = _LOST_MARK + each.name.removeprefix(_LOST_MARK)
            while name in names:
                name += "*"
            names.add(name)
            row = each.recorded or _unknown_row(entry.line, listing.worksheet.rows[0])
            lost[each.name] = replace(row, id=name)
    return lost


def _unknown_row(line: RegisterLine, like: Row) -> Row:
    mode, cause = line.failure
    if not (mode or cause):
        mode = "(a failure that is no longer in the worksheet)"
    return Row("", line.place, like.ratings, mode=mode, cause=cause)


def _lines(listing: Listing, entry: Entry, lost: dict[str, Row]) -> Iterator[RegisterLine]:
    rows = [*listing.rows_of(entry), *(lost[each.name] for each in entry.lost)]
    for start in range(0, max(len(rows), 1), _MOST_ROWS):
        part = rows[start : start + _MOST_ROWS]
        origin = None
        if any(recommends(row, entry.origin) for row in part):
            origin = entry.origin
        line = filled_in(entry.line, prefilled(part, origin))
        # Beside a row, a cause only repeats the worksheet.
        if part:
            line = replace(line, cause="")
        names = ", ".join(row.id for row in part)
        yield replace(line, rows=names, key=write_key(part, origin), failure=("", ""))


class Standing:
    """Tells for a line whether its action is planned, or what it needs, and its rank among such."""

    def __init__(self, lines: Lines, planned: Sequence[str], ranked: Sequence[str]) -> None:
        self.worksheet, self.planned = lines.listing.worksheet, set(planned)
        self.ranks: dict[str, int] = {}
        for name in (*planned, *ranked):
            self.ranks.setdefault(text_key(name), len(self.ranks))
        self.by_name = {text_key(action.name): action for action in lines.actions}
        self.by_row = {
            (without_row(action.name), line.row): action
            for action in lines.actions
            for line in action.changes
        }

    def of(self, entry: Entry) -> tuple[str, int]:
        name = name_of(entry, self.worksheet)
        last = len(self.ranks)
        if entry.is_rejected:
            return REJECTED, last
        if entry.is_void:
            return LOST, last
        stem = without_row(name)
        action = next(filter(None, (self.by_row.get((stem, row)) for row in entry.rows)), None)
        if not entry.rows:
            action = self.by_name.get(text_key(name))
        if action is None:
            return self._unestimated(entry), self.ranks.get(text_key(name), last)
        rank = self.ranks.get(text_key(action.name), last)
        if action.done:
            return DONE, rank
        if action.name in self.planned:
            return PLANNED, rank
        if action.cost is None:
            return NEEDS_COST, rank
        return NOT_PLANNED, rank

    def _unestimated(self, entry: Entry) -> str:
        if not text_key(entry.line.action):
            return NEEDS_ACTION
        rows = [self.worksheet.rows[index] for index in entry.rows]
        done = [row.done and recommends(row, entry.origin) for row in rows]
        if is_done(entry.line.status) or (done and all(done)):
            return DONE
        return NEEDS_ESTIMATE
