"""Reading a register, or a plain catalogue of actions, from any table."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, announce, gather, quote
from bbnrel.files.reading import FilePath
from bbnrel.fmea.reading.duties import read_duties
from bbnrel.fmea.worksheet import Ratings
from bbnrel.options import spelling
from bbnrel.study.register.efficiencies import read_efficiencies
from bbnrel.study.register.lines import (
    ACTIONS_SHEET,
    COMMON_FIELDS,
    HEADERS,
    ROWS_SHEET,
    Register,
    RegisterLine,
)
from bbnrel.study.register.recorded import read_recorded
from bbnrel.tables.formats.book import Book, open_book
from bbnrel.tables.grid import Cell, cell_text, filled, is_blank
from bbnrel.tables.headers import texts
from bbnrel.tables.headers.meanings import meaning
from bbnrel.tables.headers.vocabulary import is_total, known_keys
from bbnrel.tables.table import Field, InputTable, read_table, table_fields
from bbnrel.tables.unused import not_read, unused_columns
from bbnrel.tables.values.currencies import currencies_of
from bbnrel.tables.values.numbers import is_number

if TYPE_CHECKING:
    from pandas import DataFrame

_HOW_TO_HEAD = (
    "Head a catalogue's columns Action, Row, Cause code, Efficiency, Severity, Occurrence, "
    "Detection, Cost and Status"
)
# A catalogue has no options of its own, so the table reader's advice names these in their place.
_IN_PLACE_OF = {
    "sheet": "a workbook that holds the catalogue alone",
    "encoding": "a copy of the catalogue that is saved as UTF-8",
}
# The columns that a register fills in for its reader, or for itself.
_WRITTEN = (
    *("standing", "step", "mode", "effect", "cause_text", "share", "key"),
    *(f"{name}_now" for name in Ratings._fields),
)


def read_register(source: FilePath | DataFrame) -> Register:
    """Read an action register, or any catalogue of actions on a worksheet.

    Parameters
    ----------
    source : path or DataFrame

    Returns
    -------
    Register

    Raises
    ------
    InputError
        If there is no such table, or a number or a register's date cannot be read.

    Examples
    --------
    >>> import bbnrel
    >>> line = bbnrel.read_register("actions.csv").lines[0]
    >>> line.action, line.rows, line.cost
    ('Visual instruction', '35', 400.0)
    """
    register = read_lines(source)
    announce(register.warnings)
    return register


def read_lines(source: FilePath | DataFrame | Book, limited: Collection[str] = ()) -> Register:
    """As `read_register`, with the warnings left to the caller. `limited` columns are numbers."""
    with spelling(without_options):
        book = open_book(source)
        sheets = {grid.sheet: grid for grid in book.grids}
        if ACTIONS_SHEET in sheets and ROWS_SHEET in sheets:
            book = replace(book, grids=(sheets[ACTIONS_SHEET],))
        table = read_table(book, _fields())
    recorded = None
    if ROWS_SHEET in sheets:
        recorded = read_recorded(sheets[ROWS_SHEET])
    rows, scales = recorded or ((), None)
    is_plain = not (recorded or has_register_headers(table.headers))
    table = without_totals(_with_details(table, is_plain=is_plain))
    efficiencies, guessed = read_efficiencies(table)
    owners, dues, doubts = read_owners(table)
    if not is_plain:
        # A date that the worksheet itself gives in words is not the register's fault.
        given = {" ".join(row.due_text.split()) for row in rows}
        for at, doubt in doubts.items():
            if dues[at] not in given:
                raise InputError(doubt.problem, doubt.place, doubt.mend)
        doubts = {}
    own = _own_columns(table)
    wanted = set(map(texts.key, limited))
    summed = {at for header, at in own.items() if texts.key(header) in wanted}
    cells = {header: _own_cells(table, at, is_summed=at in summed) for header, at in own.items()}
    unread = _unread(table, summed, is_plain=is_plain)
    unapplied = table.amounts("cost").unapplied_note()
    return Register(
        _lines(table, efficiencies, owners, dues, cells, is_plain=is_plain),
        rows=rows,
        scales=scales,
        warnings=(*table.warnings, *guessed, *unapplied, *unread),
        notes=tuple(doubts.values()),
        is_plain=is_plain,
        place=table.place(),
        sources=tuple(filter(None, [book.source])),
        columns={**table.columns, "rows": table.columns.get("row", table.columns["action"])},
        currencies=tuple(currencies_of(table, ["cost"])),
    )


def _fields() -> dict[str, Field]:
    """A catalogue's fields. The new ratings may also have a register's short headers."""
    fields = table_fields("catalogue", required=["action"])
    for name in Ratings._fields:
        fields[name] = fields[name]._replace(names=(HEADERS[name], *fields[name].names))
    return fields


def has_register_headers(headers: tuple[str, ...]) -> bool:
    """Whether a table has the columns of every register, perhaps with a unit added to one."""
    found = {texts.key(texts.without_brackets(header)) for header in headers}
    return all(texts.key(HEADERS[name]) in found for name in COMMON_FIELDS)


def without_options(name: str, value: object) -> str:
    if isinstance(value, Mapping):
        headers = " and ".join(quote(field.capitalize()) for field in value)
        return f"the header {headers} on one column"
    return _IN_PLACE_OF.get(name, "another header")


def _with_details(table: InputTable, *, is_plain: bool) -> InputTable:
    """Find the columns that change no figure. The first that fits is taken, and none is guessed."""
    columns = dict(table.columns)
    written = {texts.key(HEADERS[name]): name for name in _WRITTEN}
    for at, header in enumerate(table.headers):
        if at in columns.values():
            continue
        names = details_under(header)
        if texts.key(header) == texts.key(HEADERS["note"]):
            names = ["note"]
        elif not is_plain and texts.key(header) in written:
            names = [written[texts.key(header)]]
        for name in names:
            columns.setdefault(name, at)
    return replace(table, columns=columns)


def details_under(header: str) -> list[str]:
    """A header means here what it would in a worksheet. Owner and date may share a column."""
    found = meaning(header)
    if duties := found.concepts & {"owner", "due"}:
        return sorted(duties)
    if found.unknown:
        return []
    if found.names - {"failure"} == {"cause"}:
        return ["cause_text"]
    if found.names - {"failure"} == {"mode"}:
        return ["mode"]
    return []


def read_owners(table: InputTable) -> tuple[list[str], list[date | str], dict[int, InputWarning]]:
    """Each line's owner and due date, which may share a cell, and the dates that cannot be read."""
    due_cells = [_as_day(cell, table) for cell in _cells(table, "due")]
    duties = read_duties(_cells(table, "owner"), due_cells)
    column = "owner"
    if table.has("due"):
        column = "due"
    doubts = {
        at: InputWarning(
            f"The due date {quote(duty.due_text)} {duty.doubt}",
            table.place(at, column),
            "Write it as in 2027-03-31",
        )
        for at, duty in enumerate(duties)
        if duty.doubt
    }
    dues = [duty.due or " ".join(duty.due_text.split()) for duty in duties]
    return [duty.owner for duty in duties], dues, doubts


def _as_day(cell: Cell, table: InputTable) -> Cell:
    """A date that has lost its format is a count of days, which is about 46,000 now."""
    if not re.fullmatch("[45][0-9]{4}", cell_text(cell)):
        return cell
    day_zero = date(1899, 12, 30)
    if table.grid.from_1904:
        day_zero = date(1904, 1, 1)
    return day_zero + timedelta(int(cell_text(cell)))


def _cells(table: InputTable, field: str | int) -> list[Cell]:
    return ["" if cell is None else cell for cell in table.cells(field)]


def _lines(
    table: InputTable,
    efficiencies: list[float | None],
    owners: list[str],
    dues: list[date | str],
    own: Mapping[str, list[Cell]],
    *,
    is_plain: bool,
) -> tuple[RegisterLine, ...]:
    names = ("action", "row", "cause", "status", "note", "key", "mode", "cause_text")
    text = {name: table.texts(name) for name in names}
    ratings = {name: table.numbers(name) for name in Ratings._fields}
    costs = table.numbers("cost", money=True)
    lines = []
    for at in range(len(table)):
        failure = "", ""
        if is_plain:
            failure = text["mode"][at], text["cause_text"][at]
        line = RegisterLine(
            " ".join(text["action"][at].split()),
            text["row"][at],
            cost=costs[at],
            efficiency=efficiencies[at],
            severity=ratings["severity"][at],
            occurrence=ratings["occurrence"][at],
            detection=ratings["detection"][at],
            owner=owners[at],
            due=dues[at],
            status=text["status"][at],
            note=text["note"][at],
            cause=text["cause"][at],
            extra=tuple(
                (name, cells[at]) for name, cells in own.items() if not is_blank(cells[at])
            ),
            key=text["key"][at],
            failure=failure,
            place=table.place(at),
        )
        lines.append(line)
    return tuple(lines)


def _own_cells(table: InputTable, column: int, *, is_summed: bool) -> list[Cell]:
    if not is_summed:
        return _cells(table, column)
    return ["" if number is None else number for number in table.numbers(column)]


def _own_columns(table: InputTable) -> dict[str, int]:
    """The user's own columns, each under a header that no other column of a register has."""
    taken = {texts.key(header) for header in HEADERS.values()}
    found = {}
    for at, header in enumerate(table.headers):
        if at in table.columns.values() or not any(table.texts(at)):
            continue
        name = header or "Remark"
        while texts.key(name) in taken:
            name += " too"
        taken.add(texts.key(name))
        found[name] = at
    return found


def without_totals(table: InputTable) -> InputTable:
    """Leave out each line that begins with "Total", if it is the last or has nothing to act on."""
    totals, others = [], []
    targets = zip(table.texts("row"), table.texts("cause"), table.texts("action"), strict=True)
    keys = table.texts("key")
    for at, (row, cause, action) in enumerate(targets):
        cells = table.grid.rows[table.indices[at]]
        first = cell_text(cells[filled(cells)[0]])
        has_target = any(text and not _says_total(text) for text in (row, cause))
        # A sum that is dragged across the last line adds up the row numbers too.
        is_last = 0 < at == len(table) - 1
        if _says_total(action or first) and (is_last or not has_target) and not keys[at]:
            totals.append(table.place(at))
        else:
            others.append(table.indices[at])
    warnings = (*table.warnings, *gather("A line of totals is left out", totals))
    return replace(table, indices=others, warnings=warnings)


def _says_total(text: str) -> bool:
    """True of "Total" and "Total cost (€)", and not of "Total productive maintenance"."""
    words = texts.without_brackets(text).split()
    if is_total(" ".join(words)):
        return True
    names_cost = any(texts.key(word) in known_keys("catalogue.headers", "cost") for word in words)
    return len(words) == 2 and names_cost and any(map(is_total, words))


def _unread(table: InputTable, summed: Collection[int], *, is_plain: bool) -> list[InputWarning]:
    """A column of numbers that is not read may be the cost or a rating under another header."""
    columns = unused_columns(table, ["cost", "efficiency", "quantity", "exclusion"])
    if is_plain:
        columns = [
            column
            for column in unused_columns(table)
            if column in columns
            or any(is_number(text, amount=True) for text in table.texts(column))
        ]
    columns = [column for column in columns if column not in summed]
    return not_read(table.headers, columns, table.place(), _HOW_TO_HEAD)
