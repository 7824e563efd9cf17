"""How a worksheet was read: its sheets, header lines and the column chosen for each field."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bbnrel.errors import column_letters
from bbnrel.fmea.reading.meaning.scales import describe
from bbnrel.fmea.worksheet import Layout, Worksheet
from bbnrel.options import option
from bbnrel.report.document import Column, ReportTable


def explain(worksheet: Worksheet) -> tuple[ReportTable, ...]:
    """A table for each FMEA table read; those of one sheet with the same columns share one."""
    counts = Counter(id(worksheet.layout(row)) for row in worksheet.rows)
    alike: dict[object, list[int]] = {}
    for at, layout in enumerate(worksheet.layouts):
        alike.setdefault((layout.sheet, layout.headers, *layout.columns.items()), []).append(at)
    tables = []
    for number, members in enumerate(alike.values(), 1):
        layouts = [worksheet.layouts[at] for at in members]
        name = "Reading"
        if len(alike) > 1:
            name += f" {number}"
        rows = sum(counts[id(layout)] for layout in layouts)
        tables.append(_table(name, _title(worksheet, layouts, rows), layouts[0]))
    return tuple(tables)


def _title(worksheet: Worksheet, layouts: Sequence[Layout], rows: int) -> str:
    where = worksheet.name
    if layouts[0].sheet:
        where = f"Sheet '{layouts[0].sheet}'"
    spans = ", ".join(_span(layout.header_lines) for layout in layouts)
    lines = f"line {spans}"
    if len(layouts) > 1 or len(layouts[0].header_lines) > 1:
        lines = f"lines {spans}"
    counted = f"{rows:,} rows"
    if rows == 1:
        counted = "1 row"
    scales = worksheet.scales._asdict()
    used = {name: scale for name, scale in scales.items() if name in layouts[0].columns}
    return f"{where}: header in {lines}; {counted} on the scale {describe(used or scales)}"


def _table(name: str, title: str, layout: Layout) -> ReportTable:
    fields: dict[int, list[str]] = {}
    for field, column in layout.columns.items():
        for at in (column, *layout.joined.get(field, ())):
            fields.setdefault(at, []).append(field)
    chosen = sorted((at, ", ".join(names)) for at, names in fields.items())
    columns = [at for at, _ in chosen]
    unused = [
        f"{column_letters(at)} {text}"
        for at, text in enumerate(layout.headers)
        if text and at not in columns
    ]
    note = f"Choose another column with {option('columns', {'FIELD': 'HEADER'})}, or by its letter."
    if unused:
        note = f"Not used: {'; '.join(unused)}. {note}"
    recoded = (f"{name.capitalize()}: {how}." for name, how in layout.recoded.items())
    note = " ".join([*recoded, note])
    return ReportTable(
        name,
        title,
        (
            Column("Field", [field for _, field in chosen]),
            Column("Column", [column_letters(at) for at in columns]),
            Column("Header", [layout.headers[at] for at in columns]),
        ),
        lines=len(chosen),
        note=note,
    )


def _span(lines: tuple[int, ...]) -> str:
    if len(lines) == 1:
        return str(lines[0])
    return f"{lines[0]}-{lines[-1]}"
