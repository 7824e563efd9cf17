"""Cells of the worksheet that are typed over on the page. They go into a copy."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from bbnrel.tables.editing.copy import Copier
from bbnrel.tables.editing.edits import Edit, SheetEdits
from bbnrel.tables.formats.book import Book
from bbnrel.tables.grid import cell_text
from bbnrel.web.edits import Conflict, MendCell
from bbnrel.web.folder import Record
from bbnrel.web.state import State


def copy_suffix(book: Book) -> str:
    """The kind of file that keeps most of the user's form."""
    if not any(grid.sheet for grid in book.grids):
        return ".csv"
    if book.name.lower().endswith(".xlsm"):
        return ".xlsm"
    return ".xlsx"


def mend(state: State, edits: Sequence[MendCell]) -> tuple[Record, list[Conflict]]:
    """Write the mended copy, and give the record that names it."""
    book, record, conflicts = state.book(), state.record, []
    sheets: dict[str, SheetEdits] = {}
    for edit in edits:
        found = _text_at(book, edit)
        if found == edit.value.strip():
            continue
        if found != edit.was.strip():
            conflicts.append(Conflict(edit=edit, found=found))
        else:
            sheets.setdefault(edit.sheet, SheetEdits()).put(edit.line, edit.column, _value(edit))
    if not sheets:
        return record, conflicts
    suffix = copy_suffix(book)
    content = Copier(book, suffix).copy(sheets).content
    name = record.worksheet
    if name == record.opened:
        name = state.folder.add(f"{Path(name).stem[:25]}-mended{suffix}", content)
    else:
        state.folder.write(name, content)
    settings = record.settings.model_copy(update={"encoding": ""})
    return record.model_copy(update={"worksheet": name, "settings": settings}), conflicts


def _text_at(book: Book, edit: MendCell) -> str | None:
    for grid in book.grids:
        row = edit.line - grid.first_line
        if grid.sheet == edit.sheet and 0 <= row < len(grid.rows):
            return cell_text(grid.cell(row, edit.column))
    return None


def _value(edit: MendCell) -> Edit:
    """A number becomes one only if it reads back just as it was typed."""
    text = edit.value.strip()
    if re.fullmatch(r"[0-9]{1,15}(?:\.[0-9]+)?", text) and cell_text(float(text)) == text:
        return Edit(float(text), marked=True)
    return Edit(text, marked=True)
