"""A register laid on the worksheet as it is now: what is typed on each line, and for which rows."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property

from bbnrel.errors import InputError, InputWarning, Place, gather, listing, quote
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Ratings, Row, Worksheet
from bbnrel.options import option
from bbnrel.study.actions.worksheet import is_rerated, named_uniquely, worksheet_actions
from bbnrel.study.register.finding import Finder, Found
from bbnrel.study.register.keys import Key, digest
from bbnrel.study.register.lines import ROWS_SHEET, Register, RegisterLine
from bbnrel.study.register.prefilled import (
    has_typed_cells,
    origin_among,
    prefilled,
    recommends,
    typed_over,
)
from bbnrel.tables.headers.texts import key as header_key
from bbnrel.tables.headers.vocabulary import known_keys

# How alike two texts of an action must be for one to be the other, retyped.
_RETYPED = 0.8


@dataclass(frozen=True, slots=True)
class Entry:
    """A line, with the indices of its rows in the worksheet and the rows that are `lost`.

    `origin` is the key of the worksheet's own action that the line stands for, if any. A line that
    `amends` holds only what was typed, and that goes before what the worksheet says. `recorded`
    are its rows as they were when it was typed.
    """

    line: RegisterLine
    rows: tuple[int, ...] = ()
    origin: str | None = None
    amends: bool = False
    lost: tuple[Found, ...] = ()
    recorded: tuple[Row, ...] = ()

    @property
    def is_rejected(self) -> bool:
        rejected = known_keys("catalogue.words", "rejected")
        return self.amends and header_key(self.line.status) in rejected

    def is_raised(self, rating: int, rows: Sequence[Row]) -> bool:
        """Whether the new rating at this index is meant to be worse than that of the rows.

        They must all be rated alike, and below it both now and when it was typed.
        """
        new = self.line.ratings[rating]
        if new is None or len({row.ratings for row in rows}) != 1:
            return False
        return all(new > (row.ratings[rating] or 0) for row in (*rows, *self.recorded))

    @property
    def is_void(self) -> bool:
        """Whether all its rows are lost."""
        return bool(self.lost) and not self.rows


@dataclass(frozen=True)
class Listing:
    """The lines of a register that add something to a worksheet."""

    worksheet: Worksheet
    register: Register = field(default_factory=Register)
    entries: tuple[Entry, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    notes: tuple[InputWarning, ...] = ()

    def reopened(self) -> Listing:
        """The same with every done action open again."""
        entries = list(self.entries)
        for at, entry in enumerate(entries):
            if is_done(entry.line.status):
                entries[at] = replace(entry, line=replace(entry.line, status=""))
        return replace(self, entries=tuple(entries))

    def rows_of(self, entry: Entry) -> list[Row]:
        return [self.worksheet.rows[index] for index in entry.rows]


def lay(register: Register, worksheet: Worksheet) -> Listing:
    """Find each line's rows, and check its numbers.

    Raises InputError for a number out of range, an unknown row or another worksheet's register.
    """
    layer = _Layer(register, worksheet)
    layer.finder.check_worksheet()
    entries = []
    for line in register.lines:
        entry = layer.entry(line)
        if entry is not None:
            check_numbers(entry.line, register, worksheet)
            entries.append(entry)
    warnings = (*register.warnings, *layer.warnings(), *_scale_warnings(register, worksheet))
    notes = (*register.notes, *layer.notes(), *_rating_notes(entries, register, worksheet))
    notes += tuple(_done_notes(entries, register))
    return Listing(worksheet, register, tuple(entries), warnings, notes)


def _done_notes(entries: Sequence[Entry], register: Register) -> list[InputWarning]:
    estimated = {text_key(entry.line.action) for entry in entries if entry.line.is_estimated}
    unrated = [
        register.cell(entry.line, "status")
        for entry in entries
        if is_done(entry.line.status) and text_key(entry.line.action) not in estimated
        if not any(map(is_rerated, entry.recorded))
    ]
    return gather("A done action has no estimate, so its risk stays as it was", unrated)


def _rating_notes(
    entries: Sequence[Entry], register: Register, worksheet: Worksheet
) -> list[InputWarning]:
    """A new rating that is above those of all its rows may be a slip."""
    raised, idle = [], []
    for entry in entries:
        rows = [worksheet.rows[index] for index in entry.rows]
        for at, (name, new) in enumerate(zip(Ratings._fields, entry.line.ratings, strict=True)):
            if new is None or not rows or any(new <= (row.ratings[at] or 0) for row in rows):
                continue
            if entry.is_raised(at, rows):
                raised.append(register.cell(entry.line, name))
            else:
                idle.append(register.cell(entry.line, name))
    return [
        *gather("A new rating is worse than the present one", raised),
        *gather("A new rating is worse than those of all its rows, which keep their own", idle),
    ]


def check_numbers(line: RegisterLine, register: Register, worksheet: Worksheet) -> None:
    """Refuse a cost, efficiency or new rating that is out of range."""
    ranges = {
        "cost": (0.0, math.inf, "Give 0 or more, or leave it blank"),
        "efficiency": (-1e3, 1.0, "Give a fraction of at most 1, or write 50%"),
    }
    for name, (low, high) in zip(Ratings._fields, worksheet.scales, strict=True):
        ranges[name] = low, high, f"The worksheet is rated {low}-{high}"
    for name, (least, most, mend) in ranges.items():
        value = getattr(line, name)
        if value is not None and not least <= value <= most:
            raise InputError(f"The {name} cannot be {value:,.15g}", register.cell(line, name), mend)


def _scale_warnings(register: Register, worksheet: Worksheet) -> list[InputWarning]:
    for name, then, now in zip(
        Ratings._fields, register.scales or (), worksheet.scales, strict=False
    ):
        if then != now:
            stated = f"{then[0]}-{then[1]}"
            problem = (
                f"The register was written when {name} was rated {stated}, and the worksheet is "
                f"now read as {now[0]}-{now[1]}"
            )
            mend = f"If the scale has not changed, give {option('scale', stated)}"
            return [InputWarning(problem, Place(register.place.file, ROWS_SHEET), mend)]
    return []


def _keeps_rows(line: RegisterLine, rows: Sequence[Row], origin: str | None) -> bool:
    """Whether the user has neither added a row to the worksheet's action, nor taken one off."""
    if origin is None:
        return True
    written = len(Key.read(line.key).failures)
    return len(rows) >= written and all(recommends(row, origin) for row in rows)


class _Layer:
    def __init__(self, register: Register, worksheet: Worksheet) -> None:
        self.register, self.worksheet, self.rows = register, worksheet, worksheet.rows
        self.finder = Finder(register, worksheet)
        self.copies = Counter(line.key for line in register.lines)
        self.moved: dict[str, str] = {}
        self.doubtful: list[Place] = []
        self.lost: list[tuple[RegisterLine, Found]] = []

    def entry(self, line: RegisterLine) -> Entry | None:
        """None for a line that says nothing but what the worksheet said."""
        if not (line.rows or line.cause):
            return self._by_name(line)
        found = self.finder.find(line)
        indices = tuple(dict.fromkeys(each.index for each in found if each.index is not None))
        rows = [self.rows[index] for index in indices]
        lost = tuple(each for each in found if each.index is None)
        recorded = [each.recorded for each in found if each.recorded] or rows
        origin = origin_among(rows, line.action)
        if not self.register.is_plain:
            first = self._first_origin(line, recorded)
            line = typed_over(line, prefilled(recorded, first))
            is_as_written = origin_among(recorded, line.action) is not None or not line.action
            if is_as_written and not has_typed_cells(line) and _keeps_rows(line, recorded, first):
                return None
            if origin is None and first is not None:
                line, origin = self._reworded(line, rows, first, is_as_written=is_as_written)
        self._record(line, found)
        return Entry(line, indices, origin, not self.register.is_plain, lost, tuple(recorded))

    def _first_origin(self, line: RegisterLine, rows: Sequence[Row]) -> str | None:
        """The action that the line was written for, though the user may have renamed it.

        A line that was copied for another action on the same rows stands for none.
        """
        origin = origin_among(rows, line.action)
        if origin is not None or self.copies[line.key] > 1:
            return origin
        written_for = Key.read(line.key).action
        keys = (text_key(row.action) for row in rows)
        return next((key for key in keys if digest(key) == written_for), None)

    @staticmethod
    def _reworded(
        line: RegisterLine, rows: Sequence[Row], first: str, *, is_as_written: bool
    ) -> tuple[RegisterLine, str | None]:
        """The line's action in the worksheet now, where either has been given other words."""
        if any(recommends(row, first) for row in rows):
            return line, first
        for row in rows:
            now = text_key(row.action)
            if now and SequenceMatcher(None, first[:500], now[:500]).ratio() >= _RETYPED:
                if is_as_written:
                    line = replace(line, action=" ".join(row.action.split()))
                return line, now
        return line, None

    def _by_name(self, line: RegisterLine) -> Entry | None:
        """A line with no row acts on the rows that recommend its action."""
        if not (self.register.is_plain or line.action or has_typed_cells(line)):
            return None
        indices = self._recommending.get(text_key(line.action), [])
        rows = [self.rows[index] for index in indices]
        amends = line.is_estimated or not self.register.is_plain
        origin = origin_among(rows, line.action)
        return Entry(line, tuple(indices), origin, amends, recorded=tuple(rows))

    @cached_property
    def _recommending(self) -> dict[str, list[int]]:
        """The rows of each action by its text or name. Done rows count only if all are done."""
        found: dict[str, list[int]] = {}
        for index, row in enumerate(self.rows):
            found.setdefault(text_key(row.action), []).append(index)
        found.pop("", None)
        for key, indices in found.items():
            found[key] = [index for index in indices if not self.rows[index].done] or indices
        for action in named_uniquely(worksheet_actions(self.worksheet), self.worksheet):
            found.setdefault(text_key(action.name), [change.row for change in action.changes])
        return found

    def _record(self, line: RegisterLine, found: Sequence[Found]) -> None:
        key = Key.read(line.key)
        for each in found:
            if each.index is None:
                self.lost.append((line, each))
            elif each.name != self.rows[each.index].id:
                self.moved[each.name] = self.rows[each.index].id
                # Whoever typed this name may have taken it from the changed worksheet.
                is_typed = key.failure(each.name) is None
                if is_typed and self.finder.present.index(each.name) is not None:
                    self.doubtful.append(self.register.cell(line, "rows"))

    def warnings(self) -> list[InputWarning]:
        problem = f"A row that was typed in has moved, and is taken as {quote(ROWS_SHEET)} has it"
        mend = "Check it in the next register"
        if self.register.is_plain:
            problem = "The texts beside a row are now those of another row, which is taken instead"
            mend = "Correct the row or the texts"
        return [*self._lost_warnings(), *gather(problem, list(dict.fromkeys(self.doubtful)), mend)]

    def _lost_warnings(self) -> list[InputWarning]:
        mend = "The next register keeps the line: give it the right row there, or delete it"
        if len(self.lost) > 5:
            places = dict.fromkeys(self.register.cell(line, "rows") for line, _ in self.lost)
            problem = "A line's row is not found again, so the line is not applied to it"
            return gather(problem, list(places), mend)
        found = []
        for line, each in self.lost:
            problem = f"Row {quote(each.name)}"
            if each.recorded and (each.recorded.mode or each.recorded.cause):
                problem += f", {quote(each.recorded.mode or each.recorded.cause)},"
            problem += " is not found again, so the line is not applied to it"
            if each.like:
                problem += f". Row {quote(each.like)} is like it, but may be another failure"
            found.append(InputWarning(problem, self.register.cell(line, "rows"), mend))
        return found

    def notes(self) -> list[InputWarning]:
        if not self.moved:
            return []
        moves = listing([f"{old} is now {new}" for old, new in self.moved.items()], 6)
        problem = f"The worksheet has changed, and rows were found again by their texts: {moves}"
        return [InputWarning(problem, Place(self.register.place.file))]
