"""Choose the sheet that holds the log, and join to it the others that go on with it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.maintenance.logs.clues.moments import find_moments, has_days
from bbnrel.maintenance.logs.fillers import without_tail
from bbnrel.maintenance.logs.kinds import meaning
from bbnrel.maintenance.logs.layout import settle_fields, without_false_friends
from bbnrel.maintenance.logs.months import is_year, months_meant, with_dates
from bbnrel.maintenance.vocabulary import hints_at, known_words
from bbnrel.options import option
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import Cell, Grid, filled
from bbnrel.tables.headers.fields import Field, Header, find_header
from bbnrel.tables.headers.texts import columns_named, key, words
from bbnrel.tables.table import InputTable, table_under

SHEET_HEADER = "Sheet"


@dataclass(frozen=True)
class Stack(Grid):
    """The lines of several sheets under one header. Each keeps its place, by `origins`.

    An origin is a sheet's grid, the row in it, and where that sheet has each column.
    """

    origins: Sequence[tuple[Grid, int, Sequence[int | None]]] = field(default=(), repr=False)

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        if row is None:
            return Place(self.file)
        grid, own_row, columns = self.origins[row]
        if column is None or column >= len(columns):
            return grid.place(own_row)
        return grid.place(own_row, columns[column])


class Request(NamedTuple):
    """The fields to look for, the headers `named` for some, and all that the user has `told`."""

    fields: Mapping[str, Field]
    named: Mapping[str, str]
    told: Mapping[str, str]


class _Sheet(NamedTuple):
    """A sheet's table, or why it cannot be read."""

    header: Header
    table: InputTable | InputError

    @property
    def name(self) -> str:
        return self.header.grid.sheet or f"line {self.header.grid.first_line}"


def log_table(book: Book, request: Request) -> tuple[InputTable, tuple[str, ...]]:
    """The log's lines with their moments found, and the names of the sheets that they are on."""
    sheets = []
    for grid in book.grids:
        header = with_dates(find_header(grid, request.fields, request.named))
        try:
            sheets.append(_Sheet(header, _read(header, request)))
        except InputError as error:
            sheets.append(_Sheet(header, error))
    best = sheets[0]
    if len(sheets) > 1:
        best = max(sheets, key=lambda sheet: _merit(sheet, request))
    table = best.table
    if isinstance(table, InputError):
        raise table
    parts, warnings = [best], list(book.warnings)
    if len(sheets) > 1:
        parts = _parts(best, table, sheets)
        taken = {sheet.name for sheet in parts}
        likeness = _merit(best, request)[:3]
        others = [
            quote(sheet.name)
            for sheet in sheets
            if sheet.name not in taken and _merit(sheet, request)[:3] == likeness
        ]
        if others:
            problem = f"Other sheets may hold logs too, and are not read: {listing(others)}"
            warnings.append(
                InputWarning(problem, Place(book.name), f"Choose with {option('sheet')}")
            )
    if len(parts) > 1:
        table = _joined(best, parts, request)
    names = tuple(filter(None, (sheet.header.grid.sheet for sheet in parts)))
    return replace(table, warnings=(*warnings, *table.warnings), source=book.source), names


def _read(header: Header, request: Request) -> InputTable:
    table = without_false_friends(table_under(header, request.fields, request.named), request.told)
    table = find_moments(settle_fields(table, request.told), request.told)
    return without_tail(table)


def _merit(sheet: _Sheet, request: Request) -> tuple[int, ...]:
    """The columns named, then starts and lengths, count for more than any other header."""
    header, table = sheet
    named = sum(bool(columns_named(text, header.texts)) for text in request.named.values())
    if isinstance(table, InputError):
        is_likely = header.merit[1] >= 3 and _has_lines(header)
        return named, is_likely, is_likely, _is_real(header.grid), header.merit[1], 0
    is_dated = any(has_days(table, name) for name in ("date", "start", "end"))
    has_lengths = any(map(table.has, ("end", "end_date", "duration")))
    return named, is_dated, has_lengths, _is_real(header.grid), header.merit[1], len(table)


def _has_lines(header: Header) -> bool:
    return any(map(filled, header.grid.rows[header.row + 1 :]))


def _is_real(grid: Grid) -> bool:
    return not grid.hidden and not hints_at("sample_sheet", grid.sheet)


def _numbered(texts: Sequence[str]) -> list[tuple[str, int]]:
    """Each header's key, with how often it has come so far."""
    seen = Counter[str]()
    found = []
    for text in texts:
        found.append((key(text), seen[key(text)]))
        seen[key(text)] += 1
    return found


def _positions(header: Header, model: Header) -> list[int | None]:
    """Where a sheet has each column of the model, if it has it."""
    own = {name: column for column, name in enumerate(_numbered(header.texts))}
    return [own.get(name) for name in _numbered(model.texts)]


def _lines(table: InputTable, columns: Sequence[int | None]) -> list[list[Cell]]:
    lines = []
    for row in table.indices:
        lines.append(["" if at is None else table.grid.cell(row, at) for at in columns])
    return lines


def _parts(best: _Sheet, model: InputTable, sheets: Sequence[_Sheet]) -> list[_Sheet]:
    """The sheets with the same columns, but for those that repeat the lines of a longer one."""
    needed = [at for name, at in model.columns.items() if name not in ("cause", "code", "type")]
    alike: list[tuple[_Sheet, InputTable]] = []
    for sheet in sheets:
        positions = _positions(sheet.header, best.header)
        has_columns = bool(needed) and all(positions[column] is not None for column in needed)
        if sheet is best or (has_columns and _is_real(sheet.header.grid)):
            if isinstance(sheet.table, InputTable):
                alike.append((sheet, sheet.table))
            elif _has_lines(sheet.header):
                raise sheet.table
    seen: set[tuple[Cell, ...]] = set()
    taken = set()
    for sheet, table in sorted(alike, key=lambda pair: (pair[0] is not best, -len(pair[1]))):
        positions = _positions(sheet.header, best.header)
        lines = set(map(tuple, _lines(table, [positions[column] for column in needed])))
        is_copy = 2 * len(lines & seen) > len(lines)
        if not is_copy:
            seen |= lines
            taken.add(sheet.name)
    return [sheet for sheet, _ in alike if sheet.name in taken]


def _is_period(name: str) -> bool:
    """Whether a sheet's name is such as "March", "Jan-25", "KW 12", "2024" or "Sheet2"."""
    for word in words(name):
        if months_meant(word) or is_year(word) or word in known_words("periods"):
            return True
    return key(name).isdigit()


def _joined(best: _Sheet, parts: Sequence[_Sheet], request: Request) -> InputTable:
    """The sheets' names become a last column, unless they are of periods."""
    model, names = best.header, [sheet.name for sheet in parts]
    are_periods = all(map(_is_period, names)) or not model.grid.sheet
    texts = model.texts
    if not are_periods:
        texts += (SHEET_HEADER,)
    rows: list[list[Cell]] = [list(texts)]
    origins = [(model.grid, model.row, _positions(model, model))]
    warnings = []
    for header, table in parts:
        assert isinstance(table, InputTable)
        positions = _positions(header, model)
        rows += [[*line, header.grid.sheet][: len(texts)] for line in _lines(table, positions)]
        origins += [(header.grid, row, positions) for row in table.indices]
        # What was said of the columns is said again of the whole.
        warnings += [each for each in table.warnings if each.place.line != table.place().line]
    grid = Stack(model.grid.file, "", rows, from_1904=model.grid.from_1904, origins=origins)
    table = _read(Header(grid, 0, texts, model.merit), request)
    if not are_periods:
        shown = listing([quote(name) for name in names])
        problem = f"Sheets with the same columns are read as one log: {shown}"
        is_open = "asset" not in request.told and not table.has("asset")
        if is_open and not any(map(meaning, names)):
            table = replace(table, columns={**table.columns, "asset": len(texts) - 1})
            problem += ". Each is taken to be of one asset"
        warnings.append(InputWarning(problem, grid.place(), f"For one, give {option('sheet')}"))
    return replace(table, warnings=(*warnings, *table.warnings))
