"""A register's lines as texts, and the CSV file that holds them.

A cell holds only what was typed. One that is blank follows the worksheet, as it does in any
register. CSV is written in a millisecond, where a workbook would take longer than the plan.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bbnrel.errors import InputError
from bbnrel.fmea.reading.duties import read_duties
from bbnrel.fmea.worksheet import Ratings
from bbnrel.study.register.finding import named_rows
from bbnrel.study.register.keys import Key, digest
from bbnrel.study.register.lines import HEADERS, Register, RegisterLine
from bbnrel.study.register.prefilled import origin_among, prefilled, typed_over
from bbnrel.tables.formats.book import open_book
from bbnrel.tables.grid import cell_text, filled
from bbnrel.tables.headers.texts import key as header_key

NUMBERS = ("cost", *Ratings._fields, "efficiency")
FIELDS = ("action", "rows", *NUMBERS, "owner", "due", "status", "note", "cause")
# The user's own columns go by their headers, after this mark.
OWN = "own:"
# Written for whoever opens the file, and never read.
_SHOWN = ("mode", "cause_text")
_FORMULA_OR_DATE = re.compile(r"[-=+@]|[0-9]+[-/][0-9]")
_NAME_IN_KEY = re.compile(r"\bn-(\w+)")
_ORIGIN_IN_KEY = re.compile(r"\ba-\w+")


@dataclass(frozen=True)
class Line:
    """`id` stays with the line, in the file's Key column. `cells` has no blank text."""

    id: str
    key: str
    cells: Mapping[str, str]

    def text(self, field: str) -> str:
        return self.cells.get(field, "")

    def with_cells(self, cells: Mapping[str, str]) -> Line:
        merged = {**self.cells, **cells}
        return replace(self, cells={field: text for field, text in merged.items() if text})

    @property
    def origin(self) -> str:
        """The part of the key that names the worksheet's own action, if the line stands for one."""
        return " ".join(_ORIGIN_IN_KEY.findall(self.key))


def number_text(value: float) -> str:
    """Three decimals would read as thousands in a cost, so they get a fourth."""
    text = f"{value:.15g}"
    if re.search(r"\.[0-9]{3}$", text):
        return f"{text}0"
    return text


def texts_of(line: RegisterLine) -> dict[str, str]:
    cells = {}
    for field in FIELDS:
        value = getattr(line, field)
        if value is None or field not in NUMBERS:
            cells[field] = cell_text(value)
        elif field == "efficiency":
            cells[field] = f"{number_text(100 * value)}%"
        else:
            cells[field] = number_text(value)
    cells |= {OWN + header: cell_text(cell) for header, cell in line.extra}
    return {field: text for field, text in cells.items() if text}


def lines_of(register: Register) -> list[Line]:
    """The lines of a register that the library has made, less what the worksheet gave them."""
    lines = []
    for line, rows in zip(register.lines, named_rows(register), strict=True):
        typed = typed_over(line, prefilled(rows, origin_among(rows, line.action)))
        lines.append(Line(digest(line.key, line.action), line.key, texts_of(typed)))
    return _told_apart(lines)


def _told_apart(lines: Iterable[Line]) -> list[Line]:
    """A line that was copied in a spreadsheet is a new one, and no action of the worksheet."""
    found: dict[str, Line] = {}
    for at, line in enumerate(lines):
        while line.id in found:
            key = _ORIGIN_IN_KEY.sub("", line.key).strip()
            line = Line(digest(line.id, str(at)), key, line.cells)
        found[line.id] = line
    return list(found.values())


def own_fields(lines: Iterable[Line]) -> list[str]:
    fields = (field for line in lines for field in line.cells)
    return [field for field in dict.fromkeys(fields) if field.startswith(OWN)]


def fields_of(lines: Sequence[Line]) -> list[str]:
    """The columns of the file, in their order."""
    return [*FIELDS, *own_fields(lines), "key"]


def header_of(field: str) -> str:
    return HEADERS.get(field, field.removeprefix(OWN))


def table_of(lines: Sequence[Line]) -> list[list[str]]:
    """The header, and the cells of each line."""
    fields = fields_of(lines)
    table = [[header_of(field) for field in fields]]
    for line in lines:
        table.append([*map(line.text, fields[:-1]), f"{line.key} n-{line.id}".strip()])
    return table


def to_file(lines: Sequence[Line], failures: Mapping[str, tuple[str, str]]) -> bytes:
    """`failures` gives the failure mode and cause to write beside each line."""
    beside = [[HEADERS[field] for field in _SHOWN]]
    beside += [list(failures.get(line.id, ("", ""))) for line in lines]
    stream = io.StringIO()
    writer = csv.writer(stream)
    for cells, shown in zip(table_of(lines), beside, strict=True):
        writer.writerow(map(_harmless, [*cells[:-1], *shown, cells[-1]]))
    # Without the byte-order mark Excel reads the file in the local code page.
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def _harmless(text: str) -> str:
    """Keep a spreadsheet from running a text, or respelling a date. The space is not read back."""
    if _FORMULA_OR_DATE.match(text):
        return f" {text}"
    return text


def from_file(path: Path) -> list[Line]:
    """The lines as they stand in the file, however a spreadsheet program has saved it."""
    grid = open_book(path).grids[0]
    top, *body = [list(map(cell_text, row)) for row in grid.rows if filled(row)]
    known = {header_key(HEADERS[field]): field for field in (*FIELDS, *_SHOWN, "key")}
    top += [""] * (max(map(len, body), default=0) - len(top))
    fields: list[str] = []
    for header in top:
        field = known.pop(header_key(header), OWN + (header or "Remark"))
        while field in fields:
            field += " too"
        fields.append(field)
    if not {"action", "rows"} <= set(fields):
        problem = "The register has lost its column Action or Rows"
        raise InputError(problem, grid.place(0), "Put its header back in the first line")
    lines = []
    for at, row in enumerate(body):
        pairs = zip(fields, row, strict=False)
        cells = {field: text for field, text in pairs if text and field not in _SHOWN}
        key = cells.pop("key", "")
        names = _NAME_IN_KEY.findall(key) or [digest(cells.get("action", ""), str(at))]
        lines.append(Line(names[0], _NAME_IN_KEY.sub("", key).strip(), cells))
    return _told_apart(_with_plain_dates(lines))


def _with_plain_dates(lines: Sequence[Line]) -> Iterator[Line]:
    """The whole column tells whether 3/1/2027 has the day or the month first."""
    duties = read_duties([""] * len(lines), [line.text("due") for line in lines])
    for line, duty in zip(lines, duties, strict=True):
        yield line.with_cells({"due": str(duty.due or line.text("due"))})


def completed(lines: Sequence[Line], fresh: Sequence[Line]) -> list[Line]:
    """Add the worksheet's actions that have no line. They count in the plan all the same."""
    ids = {line.id for line in lines}
    names = {line.text("action") for line in lines}
    listed = {(line.origin, row) for line in lines for row in Key.read(line.key).failures}
    missing = [
        line
        for line in fresh
        if line.origin
        and line.id not in ids
        and line.text("action") not in names
        and not any((line.origin, row) in listed for row in Key.read(line.key).failures)
    ]
    return [*lines, *missing]


def with_set_aside(
    lines: Sequence[Line], earlier: Sequence[Line], set_aside: Mapping[str, Mapping[str, str]]
) -> list[Line]:
    """Add what was typed for an earlier revision and could not be used, which no register holds.

    Where no action has the name, it gets a line with no rows, since those may have new numbers.
    """
    found = list(lines)
    places = {line.text("action"): at for at, line in enumerate(lines) if line.text("action")}
    for line in earlier:
        cells = set_aside.get(line.id)
        if not cells:
            continue
        at = places.get(line.text("action"))
        if at is not None and "action" not in cells:
            found[at] = found[at].with_cells(cells)
        else:
            name = line.text("action") or f"Action on the earlier row {line.text('rows')}".strip()
            own = Line(digest(line.id, "earlier"), "", cells)
            found.append(own.with_cells({"action": name, "rows": ""}))
    return found
