"""Finding the rows that a line names, in a worksheet that may have changed since."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from bbnrel.errors import InputError, Place, nearest, quote
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.study.register.keys import Key, failure_digest
from bbnrel.study.register.lines import ROWS_SHEET, Register, RegisterLine

_BETWEEN_ROWS = re.compile(r"(\s*[;\n]\s*|,\s+)")
# A name may itself hold commas, as that of a sheet may.
_MOST_PARTS = 4
# A register of which fewer rows than this are found again belongs to another worksheet.
_LEAST_SURE, _LEAST_PAIRED = 0.2, 0.5


@dataclass(frozen=True, slots=True)
class Found:
    """A row that a line names. `index` is its place in the worksheet, and None if it is lost.

    `recorded` is the row as the register has it. `like` names a row that may be the lost one.
    """

    name: str
    index: int | None
    recorded: Row | None = None
    like: str = ""


class _Names:
    """Indices of rows by their names, as people and programs write them."""

    def __init__(self, rows: Sequence[Row]) -> None:
        exact = {row.id: index for index, row in enumerate(rows)}
        self._indices = {name.casefold(): index for name, index in exact.items()} | exact

    def index(self, name: str) -> int | None:
        # pandas writes row 35 as 35.0 in a column that has blanks.
        loose = name.strip().casefold()
        for spelling in (name, loose, loose.removesuffix(".0")):
            if spelling in self._indices:
                return self._indices[spelling]
        return None


class RowNames:
    """Takes a cell such as "35, 32" apart, knowing the names that there are."""

    def __init__(self, *row_lists: Sequence[Row]) -> None:
        self._row_lists = row_lists
        self.each = [_Names(rows) for rows in row_lists]

    def _is_known(self, name: str) -> bool:
        return any(names.index(name) is not None for names in self.each)

    @cached_property
    def _has_dotted_rows(self) -> bool:
        rows = (row for rows in self._row_lists for row in rows)
        return any(re.fullmatch("[0-9]+[.,][0-9]+", row.id) for row in rows)

    def split(self, text: str) -> list[str]:
        pieces, names, at = _BETWEEN_ROWS.split(text.strip()), [], 0
        while at < len(pieces):
            ends = range(min(at + 2 * _MOST_PARTS - 1, len(pieces)), at, -2)
            end = next((end for end in ends if self._is_known("".join(pieces[at:end]))), at + 1)
            name = "".join(pieces[at:end])
            # In a file with decimal commas, 3,5 may also be the missing row 3.5.
            if self._is_known(name) or self._has_dotted_rows:
                names.append(name)
            else:
                names += name.split(",")
            at = end + 1
        return list(dict.fromkeys(filter(None, names)))


def named_rows(register: Register) -> list[list[Row]]:
    """Each line's rows, as the register has recorded them."""
    names = RowNames(register.rows)
    indices = (map(names.each[0].index, names.split(line.rows)) for line in register.lines)
    return [[register.rows[at] for at in each if at is not None] for each in indices]


class Finder:
    """Finds the rows of one register's lines in one worksheet."""

    def __init__(self, register: Register, worksheet: Worksheet) -> None:
        self.register, self.worksheet, self.rows = register, worksheet, worksheet.rows
        self.names = RowNames(self.rows, register.rows)
        self.present, self.recorded = self.names.each

    def find(self, line: RegisterLine) -> list[Found]:
        key = Key.read(line.key)
        found = [self._one(name, line, key) for name in self.names.split(line.rows)]
        if len(found) == 1 and any(line.failure):
            return [self._by_own_texts(found[0], *line.failure)]
        return found

    def _one(self, name: str, line: RegisterLine, key: Key) -> Found:
        at = self.recorded.index(name)
        failure = key.failure(name) or key.failure(name.removesuffix(".0"))
        # A line that was pasted in from another register has only its key to go by.
        if at is not None and failure in (None, failure_digest(self.register.rows[at])):
            index, like = self._pairs.get(at, (None, ""))
            return Found(self.register.rows[at].id, index, self.register.rows[at], like)
        index = self.present.index(name)
        if failure is not None:
            return self._by_digest(name, index, failure)
        if index is None:
            mend = nearest(name, (row.id for row in self.rows))
            place = self.register.cell(line, "rows")
            raise InputError(f"The worksheet has no rated row {quote(name)}", place, mend)
        return Found(self.rows[index].id, index)

    def _by_digest(self, name: str, index: int | None, failure: str) -> Found:
        if index is not None and failure_digest(self.rows[index]) == failure:
            return Found(self.rows[index].id, index)
        same = self._digests.get(failure, [])
        if len(same) == 1:
            return Found(name, same[0])
        return Found(name, None)

    def _by_own_texts(self, found: Found, mode: str, cause: str) -> Found:
        """Texts beside a row may be the user's own words, so only another row's disown it."""
        wanted = text_key(mode), text_key(cause)
        fitting = self._by_texts.get(wanted, [])
        if not fitting or found.index is None:
            return found
        named = self.rows[found.index]
        if wanted[0] in text_key(named.mode) and wanted[1] in text_key(named.cause):
            return found
        if len(fitting) == 1:
            return Found(found.name, fitting[0])
        return Found(found.name, None)

    @cached_property
    def _by_texts(self) -> dict[tuple[str, str], list[int]]:
        found: dict[tuple[str, str], list[int]] = {}
        for index, row in enumerate(self.rows):
            mode, cause = text_key(row.mode), text_key(row.cause)
            for texts in {(mode, cause), (mode, ""), ("", cause)} - {("", "")}:
                found.setdefault(texts, []).append(index)
        return found

    @cached_property
    def _digests(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, row in enumerate(self.rows):
            found.setdefault(failure_digest(row), []).append(index)
        return found

    @cached_property
    def _pairs(self) -> dict[int, tuple[int | None, str]]:
        """For each recorded row: its index now, or else the name of a row that is like it."""
        old, new = self.register.rows, self.rows
        if len(old) == len(new) and all(map(_is_unchanged, old, new)):
            return {at: (at, "") for at in range(len(old))}
        from bbnrel.study.comparing.pairing import pair_rows

        pairs: dict[int, tuple[int | None, str]] = {}
        for pair in pair_rows(old, new):
            one, other = old[pair.old], new[pair.new]
            if pair.sure or (one.id == other.id and failure_digest(one) == failure_digest(other)):
                pairs[pair.old] = pair.new, ""
            else:
                pairs[pair.old] = None, other.id
        return pairs

    def check_worksheet(self) -> None:
        """Refuse the register of another worksheet."""
        if self.register.rows:
            count = min(len(self.register.rows), len(self.rows))
            sure = sum(index is not None for index, _ in self._pairs.values())
            is_other = sure < _LEAST_SURE * count and len(self._pairs) < _LEAST_PAIRED * count
            total = len(self.register.rows)
        else:
            keys = (Key.read(line.key) for line in self.register.lines)
            failures = {failure for key in keys for failure in key.failures.values()}
            if not failures:
                return
            sure, total = len(failures & self._digests.keys()), len(failures)
            is_other = sure < _LEAST_SURE * min(total, len(self.rows))
        if is_other:
            raise InputError(
                f"This register was written for another worksheet: of its {total:,} rows, "
                f"{self.worksheet.name} has {sure or 'none'}",
                self._first_place(),
                "Give the worksheet that it was written for, or write a new register for this one",
            )

    def _first_place(self) -> Place:
        if self.register.lines and self.register.lines[0].place.file:
            return self.register.cell(self.register.lines[0], "rows")
        return Place(sheet=ROWS_SHEET)


def _is_unchanged(old: Row, new: Row) -> bool:
    if old is new:
        return True
    same = old.id == new.id and old.ratings == new.ratings
    return same and failure_digest(old) == failure_digest(new)
