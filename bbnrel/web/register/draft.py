"""A register while it is typed: the cells that cannot be used are set aside, and the rest count."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from bbnrel.errors import InputError, InputWarning
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.process.reading import CodedWorksheet
from bbnrel.study.actions.estimates import Estimator
from bbnrel.study.actions.reach import ActionOptions, read_actions
from bbnrel.study.analysis import Analysis
from bbnrel.study.register.finding import Finder
from bbnrel.study.register.keys import Key
from bbnrel.study.register.lines import Register, RegisterLine
from bbnrel.study.register.listing import Entry, check_numbers, lay
from bbnrel.study.register.prefilled import origin_among
from bbnrel.study.register.reading import read_lines
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Grid
from bbnrel.web.folder import REGISTER
from bbnrel.web.register.cells import read_due, read_number
from bbnrel.web.register.lines import NUMBERS, Line, fields_of, table_of, to_file

# A line cannot do without these, so a fault in one sets the whole line aside.
_ESSENTIAL = frozenset({"action", "rows", "cause"})
_FIRST_LINE = 2

Faults = dict[str, dict[str, InputError]]


@dataclass(frozen=True, eq=False)
class Draft:
    """The `lines` as typed, and the same as they are `kept` in the file and analysed.

    `rows` and `faults` go by the id of a line.
    """

    lines: Sequence[Line]
    kept: Sequence[Line]
    rows: dict[str, tuple[int, ...]]
    faults: Faults
    analysis: Analysis
    warnings: tuple[InputWarning, ...]

    def rows_of(self, line: Line) -> list[Row]:
        return [self.analysis.coded.worksheet.rows[index] for index in self.rows[line.id]]

    @property
    def set_aside(self) -> dict[str, dict[str, str]]:
        return {
            line.id: {field: text for field, text in line.cells.items() if field not in kept.cells}
            for line, kept in zip(self.lines, self.kept, strict=True)
            if line.cells != kept.cells
        }

    @property
    def content(self) -> bytes:
        firsts = ((line.id, row) for line in self.kept for row in self.rows_of(line)[:1])
        return to_file(self.kept, {name: (row.mode, row.cause) for name, row in firsts})

    @cached_property
    def entries(self) -> list[Entry]:
        """Each line as the library lays it on the worksheet, also where it adds nothing."""
        laid = {each.line.place.line: each for each in self.analysis.reach.lines.listing.entries}
        entries = []
        for number, line in enumerate(self.kept, _FIRST_LINE):
            name = line.text("action")
            entry = laid.get(number)
            if entry is None:
                origin = origin_among(self.rows_of(line), name)
                entry = Entry(RegisterLine(name), self.rows[line.id], origin, amends=True)
            entries.append(entry)
        return entries

    def line_at(self, number: int | None) -> Line | None:
        """The line that has this number in the file."""
        return _line_at(self.lines, number)


def _line_at(lines: Sequence[Line], number: int | None) -> Line | None:
    if number is None or not 0 <= number - _FIRST_LINE < len(lines):
        return None
    return lines[number - _FIRST_LINE]


def settle(lines: Sequence[Line], coded: CodedWorksheet, *, is_typed: bool = True) -> Draft:
    """Analyse all that can be used. Raises InputError for a fault that is in no one line."""
    faults: Faults = {}
    rows = _check_each(lines, coded.worksheet, faults)
    while True:
        kept = [_usable(line, faults) for line in lines]
        register = None
        try:
            if is_typed and kept:
                register = _as_read([_unless_idle(line, rows, coded.worksheet) for line in kept])
            reach, found = read_actions(coded, ActionOptions(register))
            break
        except InputError as error:
            _blame([error, *_estimate_faults(register, coded)], kept, faults)
            if [_usable(line, faults) for line in lines] == kept:
                raise
    analysis = Analysis(reach)
    warnings = (*coded.warnings, *found, *analysis.warnings())
    return Draft(lines, kept, rows, faults, analysis, warnings)


def _as_read(lines: Sequence[Line]) -> Register:
    """Through the reader of the commands, so that both come to the same result."""
    cells: Any = table_of(lines)
    return read_lines(Book(REGISTER, (Grid(REGISTER, "", cells, separator=","),)))


def _unless_idle(line: Line, rows: dict[str, tuple[int, ...]], worksheet: Worksheet) -> Line:
    """Most lines only repeat a row's name and action. They add nothing, so they get no time."""
    if len(rows[line.id]) != 1 or not line.cells.keys() <= {"action", "rows"}:
        return line
    row = worksheet.rows[rows[line.id][0]]
    is_repeat = (line.text("action"), line.text("rows")) == (row.action, row.id)
    if is_repeat and len(Key.read(line.key).failures) == 1:
        return Line(line.id, "", {})
    return line


def _usable(line: Line, faults: Faults) -> Line:
    faulty = faults.get(line.id)
    if not faulty:
        return line
    if any(field in _ESSENTIAL or not line.text(field) for field in faulty):
        return replace(line, cells={})
    return line.with_cells(dict.fromkeys(faulty, ""))


def _check_each(
    lines: Sequence[Line], worksheet: Worksheet, faults: Faults
) -> dict[str, tuple[int, ...]]:
    """Note what is wrong with each cell by itself, and give each line's rows."""
    nothing = Register()
    finder = Finder(nothing, worksheet)
    keyed = Register(tuple(RegisterLine(key=line.key) for line in lines))
    Finder(keyed, worksheet).check_worksheet()
    rows: dict[str, tuple[int, ...]] = {}
    for line in lines:
        rows[line.id] = ()
        for field in ("rows", "due", *NUMBERS):
            text = line.text(field)
            try:
                if field == "rows":
                    rows[line.id] = _rows(line, finder)
                elif text and field == "due":
                    read_due(text)
                elif text:
                    number: dict[str, Any] = {field: read_number(field, text)}
                    check_numbers(RegisterLine(**number), nothing, worksheet)
            except InputError as error:
                faults.setdefault(line.id, {})[field] = error
    return rows


def _rows(line: Line, finder: Finder) -> tuple[int, ...]:
    if line.cells and not (line.text("rows") or line.text("cause")):
        raise InputError("The action has no rows", mend="Name those that it acts on, as in 4, 5")
    found = finder.find(RegisterLine(rows=line.text("rows"), key=line.key))
    return tuple(dict.fromkeys(each.index for each in found if each.index is not None))


def _estimate_faults(register: Register | None, coded: CodedWorksheet) -> Iterator[InputError]:
    """The library stops at the first. A pasted block may have one on each line."""
    if register is None:
        return
    try:
        listing = lay(register, coded.worksheet)
    except InputError:
        return
    estimator = Estimator(listing, coded)
    for entry in listing.entries:
        try:
            if not entry.is_void:
                estimator.lines(entry)
        except InputError as error:
            yield error


def _blame(errors: Sequence[InputError], lines: Sequence[Line], faults: Faults) -> None:
    fields = dict(enumerate(fields_of(lines)))
    for error in errors:
        line = _line_at(lines, error.place.line)
        if line is not None and error.place.file == REGISTER:
            field = fields.get(error.place.column or 0, "action")
            if not line.text(field):
                field = "action"
            faults.setdefault(line.id, {}).setdefault(field, error)
