"""Open: the sheet as it was read, with each column's role and each warning at its cell."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from bbnrel.errors import InputError, InputWarning, column_letters
from bbnrel.fmea.reading.layout.assigning import Guidance
from bbnrel.fmea.reading.layout.finding import find_tables
from bbnrel.fmea.reading.layout.refusals import likeliest
from bbnrel.fmea.reading.meaning.scales import describe
from bbnrel.fmea.worksheet import FIELDS, Layout, Worksheet
from bbnrel.report.study.words import counted
from bbnrel.tables.grid import Grid, cell_text, filled
from bbnrel.tables.headers.texts import columns_named
from bbnrel.web.state import State
from bbnrel.web.wording import command, message

MOST_LINES, MOST_COLUMNS = 50_000, 100

_ROLES = {
    "row": "Row number",
    "step": "Process step",
    "mode": "Failure mode",
    "controls": "Controls",
    "code": "Cause code",
    "rpn": "RPN",
    "action": "Recommended action",
    "cost": "Cost of the action",
    "rate": "Measured rate",
    "revised_rpn": "Revised RPN",
    "severity_sd": "Severity SD",
    "occurrence_sd": "Occurrence SD",
    "detection_sd": "Detection SD",
    "special": "Special characteristic",
    "failure_cost": "Cost of a failure",
    "due": "Due date",
    "priority": "Action Priority",
}
# These also take in the columns of other roles, which then are the ones to show.
_BROAD = ("controls", "structure")


def view(state: State, tab: str | None) -> dict[str, Any]:
    book, worksheet = state.book(), None
    remarks: list[tuple[str, InputError | InputWarning]] = []
    try:
        coded = state.coded("loss")
        worksheet, layouts = coded.worksheet, coded.worksheet.layouts
        remarks += [("warning", warning) for warning in coded.warnings]
        remarks += [("note", note) for note in worksheet.notes]
    except InputError as error:
        remarks.append(("error", error))
        layouts = _guessed_layouts(state)
    names = list(dict.fromkeys(grid.sheet for grid in book.grids))
    shown = next(
        name
        for name in (tab, *(layout.sheet for layout in layouts), names[0])
        if name is not None and name in names
    )
    own = [layout for layout in layouts if layout.sheet == shown]
    grids = [grid for grid in book.grids if grid.sheet == shown]
    return {
        "is_read": worksheet is not None,
        "lead": _lead(worksheet),
        "remarks": [_remark(level, remark) for level, remark in remarks],
        "sheets": names,
        "sheet": shown,
        "roles": [[name, _ROLES.get(name, name.replace("_", " ").capitalize())] for name in FIELDS],
        "header_lines": [line for layout in own for line in layout.header_lines],
        "read_lines": _read_lines(worksheet, shown),
        "mended": state.record.worksheet != state.record.opened and state.record.worksheet,
        "command": command(state, "analyze", "--explain"),
        **_cells(grids, own),
    }


def _lead(worksheet: Worksheet | None) -> str:
    if worksheet is None:
        return "The worksheet cannot be read yet."
    scales = worksheet.scales._asdict()
    used = {name: scale for name, scale in scales.items() if name in worksheet.layouts[0].columns}
    return f"Read: {counted(len(worksheet.rows), 'row')}, on the scale {describe(used or scales)}."


def _read_lines(worksheet: Worksheet | None, sheet: str) -> list[tuple[int | None, str]]:
    if worksheet is None:
        return []
    return [(row.place.line, row.id) for row in worksheet.rows if row.place.sheet == sheet]


def _guessed_layouts(state: State) -> tuple[Layout, ...]:
    """The roles that the reader had found when it gave up."""
    every = state.book().grids
    grids = [grid for grid in every if grid.sheet == state.settings.sheet] or every
    for columns in (state.settings.columns, {}):
        with suppress(InputError):
            if tables := find_tables(grids, Guidance(columns, {}, None)):
                return likeliest(tables).layout, *(table.layout for table in tables)
    return ()


def _remark(level: str, found: InputError | InputWarning) -> dict[str, Any]:
    places = getattr(found, "places", ()) or (found.place,)
    unnamed = InputError(found.problem, found.place._replace(file=""), found.mend)
    return {
        "level": level,
        "text": message(unnamed),
        "places": [place[1:] for place in places if place.spot],
    }


def _cells(grids: Sequence[Grid], layouts: Sequence[Layout]) -> dict[str, Any]:
    every = [
        (line, row)
        for grid in grids
        for line, row in enumerate(grid.rows, grid.first_line)
        if filled(row)
    ]
    width = max(filled(row)[-1] + 1 for _, row in every)
    lines = [[line, *map(cell_text, row[:MOST_COLUMNS])] for line, row in every[:MOST_LINES]]
    note = ""
    if len(every) > MOST_LINES or width > MOST_COLUMNS:
        note = f"All is read, but only {MOST_LINES:,} lines and {MOST_COLUMNS} columns are shown."
    layout = next(iter(layouts), Layout("", (), (), {}))
    columns = [_column(layout, at) for at in range(min(width, MOST_COLUMNS))]
    return {"lines": lines, "columns": columns, "note": note}


def _column(layout: Layout, at: int) -> dict[str, Any]:
    """`name` is what the option `columns` calls it: a header also holds on other sheets."""
    fields = [
        field
        for field, first in layout.columns.items()
        if at in (first, *layout.joined.get(field, ()))
    ]
    fields.sort(key=lambda field: field in _BROAD)
    letter, header = column_letters(at), " ".join("".join(layout.headers[at : at + 1]).split())
    name = f"{letter}:{letter}"
    if 4 < len(header) < 40 and columns_named(header, layout.headers) == [at]:
        name = header
    return {"letter": letter, "header": header, "name": name, "fields": fields}
