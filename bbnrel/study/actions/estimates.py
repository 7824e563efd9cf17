"""What one line of a catalogue does to each of its rows."""

from __future__ import annotations

from bbnrel.errors import InputError, quote
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.worksheet import Line
from bbnrel.study.lookup import RowFinder
from bbnrel.study.register.listing import Entry, Listing
from bbnrel.study.register.prefilled import prefilled, recommends


class Estimator:
    def __init__(self, listing: Listing, coded: CodedWorksheet) -> None:
        self.register, self.rows, self.codes = listing.register, coded.worksheet.rows, coded.codes
        self.finder = RowFinder(self.rows, self.codes, coded.classifier)
        self.worst: dict[str, int] = {}

    def error(self, entry: Entry, field: str, problem: str, mend: str) -> InputError:
        return InputError(problem, self.register.cell(entry.line, field), mend)

    def lines(self, entry: Entry) -> list[Line]:
        """The line's work, or nothing if it has no estimate."""
        line = entry.line
        if line.is_rerated and line.efficiency is not None:
            problem = "The line has both an efficiency and revised ratings"
            raise self.error(entry, "efficiency", problem, "Give one or the other")
        if not line.is_estimated:
            if self.register.is_plain and (line.rows or line.cause):
                problem = "The line has neither an efficiency nor revised ratings"
                raise self.error(entry, "efficiency", problem, "Give one or the other")
            return []
        indices = self.targets(entry)
        if line.efficiency is not None:
            return [Line(index, line.efficiency, None, not entry.rows) for index in indices]
        rows = [self.rows[index] for index in indices]
        if line.detection is not None and any(row.ratings.detection is None for row in rows):
            raise self.error(entry, "detection", "The worksheet has no detection", "Leave it blank")
        revised = zip(indices, _revised(entry, rows), strict=True)
        return [Line(index, None, ratings, not entry.rows) for index, ratings in revised]

    def targets(self, entry: Entry) -> tuple[int, ...]:
        """The rows that the line names, or else the worst of its cause."""
        cause, place = entry.line.cause, self.register.cell(entry.line, "cause")
        if not (entry.rows or cause):
            problem = "The line names no row or cause"
            mend = "Give one of them, or name an action that the worksheet recommends"
            raise self.error(entry, "rows", problem, mend)
        if not entry.rows:
            if cause not in self.worst:
                members = self.finder.cause(cause, place)
                self.worst[cause] = max(members, key=lambda row: self.rows[row].ratings.rpn)
            return (self.worst[cause],)
        for row in entry.rows:
            own = self.codes[row].cause_code
            # Beside a row, a cause is often its text, copied from the worksheet.
            copied = not cause or text_key(cause) == text_key(self.rows[row].cause)
            if not copied and own != self.codes[self.finder.cause(cause, place)[0]].cause_code:
                problem = f"Row {quote(self.rows[row].id)} has the cause {own}, not {quote(cause)}"
                raise InputError(problem, place, "Correct one of them, or give the row alone")
        return entry.rows


def _revised(entry: Entry, rows: list[Row]) -> list[Ratings]:
    """Each row's new ratings. One that is rated lower keeps its own, unless a rise is meant."""
    after = [row.ratings._asdict() for row in rows]
    shown = prefilled(rows, entry.origin)
    for at, name in enumerate(Ratings._fields):
        new = entry.line.ratings[at]
        if new is not None:
            is_worse = entry.is_raised(at, rows)
            for ratings in after:
                if is_worse or new < ratings[name]:
                    ratings[name] = new
        elif entry.amends and shown.ratings[at] is None:
            # The cell was blank from the start, as it is where the rows' revised ratings differ.
            for row, ratings in zip(rows, after, strict=True):
                if row.revised and recommends(row, entry.origin):
                    ratings[name] = row.revised[at]
    return [Ratings(**ratings) for ratings in after]
