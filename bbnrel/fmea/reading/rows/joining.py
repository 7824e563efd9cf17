"""Join a table's lines into records, one to a rated cause."""

from __future__ import annotations

from collections.abc import Collection
from itertools import compress

from bbnrel._progress import Advance
from bbnrel.fmea.reading.cells import (
    is_level,
    is_nothing,
    rating,
    stated_rpn,
    worst_severity,
)
from bbnrel.fmea.reading.layout.joint import joint_ratings
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.rows.above import Above
from bbnrel.fmea.reading.rows.lines import Line, read_lines
from bbnrel.fmea.reading.rows.record import Record
from bbnrel.fmea.reading.words import begins_with, names_round
from bbnrel.tables.grid import PROGRESS_LINES, Cell, cell_text
from bbnrel.tables.headers.meanings import meaning


class _Joiner:
    """Takes a table's lines in order. A line with an O or a D of its own starts a record."""

    def __init__(self, table: FmeaTable, extra: Collection[int]) -> None:
        self.table = table
        self.factors = [table.column("severity"), table.column("occurrence")]
        if "detection" in table.fields:
            self.factors.append(table.column("detection"))
        self.rpn, self.cause = table.column("rpn"), table.column("cause")
        self.described = {table.column("mode"), self.cause} - {None}
        self.above = Above(table, extra)
        self.severities = table.rival_severities
        self.section = table.grid.title
        if names_round(self.section) and not meaning(self.section).unknown:
            self.section = ""
        self.records: list[Record] = []
        self.last: Record | None = None
        # The records of the failure mode in hand, and its lines that give no cause.
        self.causes: list[Record] = []
        self.effects: list[Record] = []
        self.is_astray = self.is_revising = self.is_in_legend = False
        self.order = table.ratings.joint.get(table.fields.get("severity", (-1,))[0])
        self.plain_columns: set[int | None] = set()
        if self.described and not (self.order or self.severities):
            self.plain_columns = {*self.factors, *self.described}

    def take(self, line: Line) -> None:
        if self.take_plain(line):
            return
        severity, *others = map(line.cell, self.factors)
        stated = stated_rpn(line.cell(self.rpn))
        values = [worst_severity(severity), *map(rating, others)]
        if self.order:
            values = list(joint_ratings(severity, self.order))
        record = Record(line, values, stated, self.section)
        if self.severities and not record.is_confirmed():
            severity = self.take_worst(record)
        given = [
            at in line.own and (bool(value) or not is_nothing(cell_text(cell)))
            for at, cell, value in zip(self.factors, (severity, *others), values, strict=True)
        ]
        has_text = not self.described.isdisjoint(line.own)
        if self.revises(line, has_text or not any(given[1:])):
            return
        if not self.is_plain_row(record, has_text) and self.is_aside(record, given, has_text):
            return
        self.is_astray = self.is_in_legend = False
        has_cause = self.cause in line.own
        is_merged = all(at in line.held for at in self.factors[1:])
        if not has_text and self.only_names_levels(record, given):
            self.extend(line)
        elif self.is_rated(record, given, is_merged):
            self.add_cause(record, given, has_text)
        elif is_merged and not given[0]:
            self.extend(line)
        elif not given[0] and self.is_section(line):
            self.start_section(line)
        elif has_cause or (not self.described and line.words and len(line.own) > 1):
            self.add_cause(record, given, has_text)
        elif has_text or given[0] or self.above.moves(line.cells):
            self.fill(line)
            self.last = None
            if has_text or given[0]:
                self.effects.append(record)
        else:
            self.extend(line)

    def take_plain(self, line: Line) -> bool:
        """Take a line that has its own texts and all its ratings, as nearly every line has."""
        if not self.plain_columns or not self.plain_columns.issubset(line.own):
            return False
        severity, *others = [line.cells[at or 0] for at in self.factors]
        values = [worst_severity(severity), *map(rating, others)]
        record = Record(line, values, stated_rpn(line.cell(self.rpn)), self.section)
        is_full = len(self.described) > 1 and not (self.is_in_legend or self.table.stray)
        if not (all(values) and (is_full or record.is_confirmed())):
            return False
        self.is_astray = self.is_revising = self.is_in_legend = False
        self.fill(line)
        self.append(record)
        return True

    def take_worst(self, record: Record) -> Cell:
        """Where each effect has a severity of its own, give the line the worst of them."""
        line, own = record.line, self.factors[0] or 0
        at = max([own, *self.severities], key=lambda at: worst_severity(line.cells[at]) or 0)
        record.values[0] = worst_severity(line.cells[at])
        if line.cells[own] == "" and at != own:
            line.own.append(own)
        return line.cells[at]

    def is_rated(self, record: Record, given: list[bool], is_merged: bool) -> bool:
        """Whether a line has an O or a D: its own, a merged one, or one that its RPN implies."""
        has_severity, *has_others = given
        if any(has_others):
            return True
        has_rpn = bool(record.stated) and self.rpn in record.line.own
        if is_merged:
            return has_rpn or (has_severity and self.cause in record.line.own)
        return has_rpn and has_severity and self.is_as_above(record)

    def revises(self, line: Line, is_other: bool) -> bool:
        """Take a cause's second ratings: under the heading "Revision state", or beside "After"."""
        if not self.last or None in self.last.values:
            self.is_revising = False
        elif len(line.own) == 1 and begins_with("revision", str(line.cells[line.own[0]])):
            self.is_revising = True
        elif not is_other and (self.is_revising or line.is_after(self.last.line)):
            self.last.revision = line
            return True
        else:
            self.is_revising = False
        return self.is_revising

    def only_names_levels(self, record: Record, given: list[bool]) -> bool:
        """Whether a line puts the ratings above it into words, such as "High"."""
        cells = [record.line.cells[at or 0] for at in compress(self.factors, given)]
        is_worded = bool(cells) and all(not rating(c) and is_level(cell_text(c)) for c in cells)
        return is_worded and self.last is not None and None not in self.last.values

    def is_as_above(self, record: Record) -> bool:
        """Whether a line's RPN is its severity times the other ratings of the record above."""
        last = self.last
        return last is not None and record.is_confirmed([record.values[0], *last.values[1:]])

    def is_plain_row(self, record: Record, has_text: bool) -> bool:
        """Whether a line is a row beyond doubt: by its RPN, or by a mode, a cause and ratings."""
        line = record.line
        if record.is_confirmed():
            return has_text or not line.is_total
        is_full = len(self.described) > 1 and self.described.issubset(line.own)
        return is_full and all(record.values) and not (self.is_in_legend or self.table.stray)

    def is_aside(self, record: Record, given: list[bool], has_text: bool) -> bool:
        """Whether a line is a total, a signature or part of a legend."""
        line, stray = record.line, self.table.stray
        numbers = sum(map(bool, compress(record.values, given)))
        self.is_in_legend = self.is_in_legend or (bool(self.records) and line.starts_legend)
        self.is_astray = self.is_in_legend or (
            line.row in stray and (self.is_astray or line.row - 1 not in stray)
        )
        if self.is_astray and (numbers < 2 or not has_text):
            return True
        if self.is_astray and (self.table.has_rpns or len(set(record.values)) == 1):
            self.add_suspect(record, "it stands under another header")
            return True
        if line.is_total or (not numbers and line.is_footer):
            self.close_mode()
            self.last = None
            return True
        return False

    def is_section(self, line: Line) -> bool:
        if len(line.own) > 1 or not line.words:
            return False
        at = line.own[0]
        return line.is_banner or (at < self.above.left and at not in self.above.effects)

    def start_section(self, line: Line) -> None:
        at = line.own[0]
        self.close_mode()
        self.last = None
        self.above.restart(at, line.cells[at])
        if at not in self.above.levels:
            self.section = cell_text(line.cells[at])

    def extend(self, line: Line) -> None:
        if self.last:
            self.last.more.append(line)

    def fill(self, line: Line) -> None:
        if self.above.fill(line.cells):
            self.close_mode()

    def add_suspect(self, record: Record, suspicion: str) -> None:
        record.suspicion = suspicion
        self.records.append(record)

    def add_cause(self, record: Record, given: list[bool], has_text: bool) -> None:
        line, last = record.line, self.last
        if last and not has_text and self.completes(last, record, given):
            return
        if self.described and not (has_text or line.held or line.has_words_but(self.factors)):
            follows = last is not None and (last.more or [last.line])[-1].row == line.row - 1
            if set(record.values) == {1} or not (follows or record.is_confirmed()):
                self.add_suspect(record, "it has ratings and no text")
                return
        self.fill(line)
        if self.is_blank(record, 0) and record.values[0] is None:
            record.values[0] = worst_severity(self.above.severity)
        if last and None in record.values and (any(given[1:]) or record.stated):
            self.borrow(record, last, has_text)
        if last and not has_text and self.factors[1] not in line.own:
            # The line gives a further control of the same cause.
            for at in (*self.table.fields.get("cause", ()), *self.table.fields.get("code", ())):
                line.cells[at] = line.cells[at] or last.line.cells[at]
        self.append(record)

    def append(self, record: Record) -> None:
        self.records.append(record)
        self.causes.append(record)
        self.last = record

    def is_blank(self, record: Record, index: int) -> bool:
        at = self.factors[index]
        return at is not None and record.line.cells[at] == ""

    def borrow(self, record: Record, last: Record, has_text: bool) -> None:
        """Take blank ratings from the record above, where the line shows that they are meant."""
        # A dash may mean "as above" too, but only an RPN can show that.
        blanks = {""}
        if record.stated:
            blanks |= {"-", "–", "—"}
        values = list(record.values)
        for index, at in enumerate(self.factors):
            if values[index] is None and at is not None and record.line.cells[at] in blanks:
                values[index] = last.values[index]
        has_effect = any(at in record.line.own for at in self.above.effects)
        only_detection = not (has_text or has_effect) and any(record.values[2:])
        if record.is_confirmed(values) or (only_detection and self.causes and not record.stated):
            record.values = values

    def completes(self, last: Record, record: Record, given: list[bool]) -> bool:
        """Join a line that gives just the ratings that the record above still lacks."""
        held = [cell_text(last.line.cells[at or 0]) for at in compress(self.factors, given)]
        if not held or any(compress(last.values, given)):
            return False
        if not all(not text or is_level(text) for text in held):
            return False
        for index, at in enumerate(self.factors):
            if given[index] and at is not None:
                last.values[index] = record.values[index]
                last.line.cells[at] = record.line.cells[at]
        last.stated = last.stated or record.stated
        last.more.append(record.line)
        return True

    def close_mode(self) -> None:
        """Give the causes of a mode the worst severity of the effects listed apart from them.

        The sheet's own RPN decides where it shows which severity was meant.
        """
        causes, effects = self.causes, self.effects
        self.causes, self.effects = [], []
        if not causes or len(causes) + len(effects) < 2:
            self.records += effects[:1]
            return
        members = sorted(causes + effects, key=lambda record: record.line.row)
        worst = max((record.values[0] or 0 for record in members), default=0)
        apart = [r for r in effects if self.factors[0] in r.line.own]
        texts = None
        for record in causes:
            own = record.values[0]
            if own == worst and not apart:
                continue
            if not worst or (own is None and not self.is_blank(record, 0)):
                continue
            if record.is_confirmed([worst, *record.values[1:]]):
                takes_worst = bool(apart) or own != worst
            else:
                takes_worst = bool(apart) and not record.is_confirmed()
            if takes_worst:
                if texts is None:
                    texts = self.all_effects(members)
                record.values[0], record.effects, record.members = worst, texts, members
        self.records += [r for r in apart if texts is None or r.values[0] is None]

    def all_effects(self, members: list[Record]) -> str:
        lines = (line for record in members for line in (record.line, *record.more))
        texts = (cell_text(line.cells[at]) for line in lines for at in self.above.effects)
        return "; ".join(filter(None, dict.fromkeys(texts)))


def read_records(table: FmeaTable, extra: Collection[int], advance: Advance) -> list[Record]:
    """Give a table's records in order, those with missing ratings too."""
    joiner = _Joiner(table, extra)
    for count, line in enumerate(read_lines(table), 1):
        joiner.take(line)
        if count % PROGRESS_LINES == 0:
            advance(PROGRESS_LINES)
    joiner.close_mode()
    return sorted(joiner.records, key=lambda record: record.line.row)
