"""Keeping an output from replacing a register that someone has filled in.

A register holds a checksum of its sheet of actions as it was written. Any typed cell breaks it.
"""

from __future__ import annotations

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import MAX_FILE_BYTES, FilePath, Source
from bbnrel.options import option
from bbnrel.tables.grid import ZIP, Cell, Grid, cell_text

GUIDE_SHEET = "How to fill in"

_SEAL = re.compile(r"Seal ([0-9a-f]{16}) ([0-9a-f]{16}|new)\b")
_NOTHING_CARRIED = "new"
# The first line of a register that was saved as CSV.
_CSV_HEADER = re.compile(
    rb"Action\W+Rows\W.*\bCost\b.*\bEfficiency\W+Owner\W+Due\W+Status\W+Note\b"
)
_HEADER_LINES = 20


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:16]


def _content_checksum(cells: Sequence[Sequence[Cell]], sheets: Sequence[str]) -> str:
    """The same after sorting the lines, or saving the file with another program."""
    lines = ("\t".join(" ".join(cell_text(cell).split()) for cell in row).rstrip() for row in cells)
    return _checksum("\n".join([*sorted(filter(None, lines)), *sorted(sheets)]))


def seal(cells: Sequence[Sequence[Cell]], sheets: Sequence[str], carried_from: str) -> str:
    """The text to put on the guide's sheet."""
    carried = _NOTHING_CARRIED
    if carried_from:
        carried = _checksum(carried_from)
    return f"Seal {_content_checksum(cells, sheets)} {carried} (tells whether anything was typed)"


def check_replaceable(path: FilePath, content: bytes) -> None:
    """Refuse to put `content` in the place of a register with typed cells.

    One that only carries on another file's cells may give way to the next made from that file.
    """
    target = Path(path)
    try:
        if not target.is_file() or target.stat().st_size > MAX_FILE_BYTES:
            return
        old = target.read_bytes()
    except OSError:
        return
    if old == content or not _holds_typed_cells(Source(target.name, old), content):
        return
    raise InputError(
        "This register has typed cells, which would be lost",
        Place(str(path)),
        f"Give it as {option('actions', str(path))}, and write to a new file, such as "
        f"{_next_name(target)}",
    )


def _next_name(target: Path) -> str:
    stem = re.sub(r"-[0-9]{1,3}$", "", target.stem)
    number = 2
    while target.with_name(f"{stem}-{number}{target.suffix}").exists():
        number += 1
    return f"{stem}-{number}{target.suffix}"


def _holds_typed_cells(old: Source, content: bytes) -> bool:
    if not old.data.startswith(ZIP):
        return bool(_CSV_HEADER.search(old.data[:2000].partition(b"\n")[0]))
    grids = _grids(old)
    sealed = _seal_in(grids)
    if sealed is None:
        return any(map(_is_register, grids[:1]))
    actions = next(filter(_is_register, grids), None)
    if actions is None:
        return True
    if sealed[1] != _content_checksum(actions.rows, [grid.sheet for grid in grids]):
        return True
    if sealed[2] == _NOTHING_CARRIED:
        return False
    new = _seal_in(_grids(Source(old.name, content)))
    return new is None or new[2] != sealed[2]


def _grids(file: Source) -> list[Grid]:
    """A workbook's sheets; none if it is no workbook, or is a report, which may be large."""
    from bbnrel.tables.formats.workbooks import read_workbook

    try:
        with (
            zipfile.ZipFile(io.BytesIO(file.data)) as package,
            package.open("xl/workbook.xml") as part,
        ):
            names = re.findall(rb'<(?:\w+:)?sheet [^>]*?name="([^"]*)"', part.read(2**20))
        if names[:1] == [b"Summary"] and GUIDE_SHEET.encode() not in names:
            return []
        return read_workbook(file)
    except (InputError, KeyError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return []


def _seal_in(grids: Sequence[Grid]) -> re.Match[str] | None:
    rows = (row for grid in grids if grid.sheet == GUIDE_SHEET for row in grid.rows if row)
    return next(filter(None, (_SEAL.match(cell_text(row[0])) for row in rows)), None)


def _is_register(grid: Grid) -> bool:
    from bbnrel.study.register.reading import has_register_headers

    return any(
        has_register_headers(tuple(map(cell_text, row))) for row in grid.rows[:_HEADER_LINES]
    )
