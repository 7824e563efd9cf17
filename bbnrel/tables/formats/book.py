"""Open any source of tables, known by its content and not by its name."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, InputWarning, Place, nearest, quote
from bbnrel.files.reading import FilePath, Source, read_source
from bbnrel.files.text import decode
from bbnrel.options import option
from bbnrel.tables.formats.delimited import read_delimited
from bbnrel.tables.grid import COMPOUND, ZIP, Grid, building_rows, filled

if TYPE_CHECKING:
    from pandas import DataFrame

# Files that are often given in place of a table, by how they begin.
_OTHER_FILES = {
    b"%PDF-": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"version https://git-lfs": "a Git LFS pointer to a file that was not fetched",
}
_MEND_FORMAT = "Save the table as xlsx, ods or CSV"


@dataclass(frozen=True)
class Book:
    """The grids of one source that hold anything. `source` is None for a DataFrame."""

    name: str
    grids: tuple[Grid, ...]
    source: Source | None = None
    warnings: tuple[InputWarning, ...] = ()


def open_book(
    source: FilePath | DataFrame | Book, *, sheet: str | None = None, encoding: str | None = None
) -> Book:
    """Read a workbook, a text file, standard input (`-`) or a DataFrame; `sheet` keeps one.

    A book that is open already is given back, so that two readers can try one source.
    """
    if isinstance(source, Book):
        return source
    file = None
    warnings: list[InputWarning] = []
    with building_rows():
        if isinstance(source, str | os.PathLike):
            file = read_source(source)
            grids, warnings = _read_file(file, encoding)
            name = file.name
        else:
            from bbnrel.tables.formats.frames import read_frame

            grids = [read_frame(source)]
            name = grids[0].file
    if sheet is not None and any(grid.sheet for grid in grids):
        grids = [_choose(grids, str(sheet))]
    elif sheet is not None:
        problem = f"{option('sheet')} is ignored, as there are no sheets"
        warnings.append(InputWarning(problem, Place(name)))
    used = tuple(grid for grid in grids if any(map(filled, grid.rows)))
    if not used:
        mend = "Name one that holds a table"
        if sheet and grids and grids[0].sheet:
            raise InputError("The sheet is empty", grids[0].place(), mend)
        if file is None:
            raise InputError("The DataFrame is empty", Place(name), mend)
        raise InputError("The file is empty", Place(name), mend)
    return Book(name, used, file, tuple(warnings))


def _read_file(file: Source, encoding: str | None) -> tuple[list[Grid], list[InputWarning]]:
    if file.data.startswith((ZIP, COMPOUND)):
        from bbnrel.tables.formats.workbooks import read_workbook

        return read_workbook(file), []
    for start, kind in _OTHER_FILES.items():
        if file.data.startswith(start):
            raise InputError(f"This is {kind}, not a table", Place(file.name), _MEND_FORMAT)
    text, warnings = decode(file, encoding=encoding)
    if re.match(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:', text[:1000]):
        raise InputError("This is JSON, not a table", Place(file.name), _MEND_FORMAT)
    if grids := _read_document(text, file.name):
        return grids, warnings
    grid, more = read_delimited(text, file.name)
    return [grid], warnings + more


def _read_document(text: str, name: str) -> list[Grid]:
    """Read the tables of a Markdown document or a web page; none if the text is neither."""
    grids = []
    if "|" in text:
        from bbnrel.tables.formats.markdown import has_tables, read_markdown

        if has_tables(text):
            grids = read_markdown(text, name)
    if "```" in text and not grids:
        grids = _fenced_tables(text, name)
    is_markup = bool(re.match(r"\s*<[?!a-zA-Z][^<>,;\t]*>\s*<", text[:2000]))
    if is_markup or grids or name.lower().endswith((".md", ".html", ".htm", ".xls")):
        is_workbook = re.search(r"<(?:Workbook|office:document)\b", text[:2000])
        if not is_workbook and re.search("(?i)<table", text):
            from bbnrel.tables.formats.web import read_page

            grids += read_page(text, name)
        if is_markup and not grids:
            problem = "This is XML or a web page, with no table that can be read"
            raise InputError(problem, Place(name), _MEND_FORMAT)
    return grids


def _fenced_tables(text: str, name: str) -> list[Grid]:
    """Read the blocks of a Markdown document that are marked as CSV, or are the whole file."""
    lines = text.split("\n")
    fences = [at for at, line in enumerate(lines) if line.startswith("```")]
    is_whole = len(fences) == 2 and not "".join(lines[: fences[0]] + lines[fences[1] + 1 :]).strip()
    grids = []
    for start, end in zip(fences[::2], fences[1::2], strict=False):
        is_marked = lines[start].strip("` \r").lower() in ("csv", "tsv")
        if is_whole or (is_marked and name.lower().endswith((".md", ".txt"))):
            grid, _ = read_delimited("\n".join(lines[start + 1 : end]), name)
            grids.append(replace(grid, first_line=start + 2))
    return grids


def _choose(grids: list[Grid], sheet: str) -> Grid:
    """Find a sheet by its name, in any letter case, or else by its number."""
    names = [grid.sheet for grid in grids]
    loose = [name.strip().casefold() for name in names]
    if sheet in names:
        return grids[names.index(sheet)]
    if sheet.strip().casefold() in loose:
        return grids[loose.index(sheet.strip().casefold())]
    if re.fullmatch("[0-9]{1,4}", sheet) and 1 <= int(sheet) <= len(grids):
        return grids[int(sheet) - 1]
    raise InputError(
        f"There is no sheet {quote(sheet)}", Place(grids[0].file), nearest(sheet, names)
    )
