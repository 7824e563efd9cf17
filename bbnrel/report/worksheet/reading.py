"""How a worksheet was read: its sheets, header lines and the column chosen for each field."""

from __future__ import annotations

from collections import Counter

from bbnrel.errors import column_letters
from bbnrel.fmea.worksheet import Worksheet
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
        first = layouts[0]
        chosen = sorted(
            (at, field)
            for field, column in first.columns.items()
            for at in (column, *first.joined.get(field, ()))
        )
        columns, fields = [at for at, _ in chosen], [field for _, field in chosen]
        where = f"Sheet '{first.sheet}'" if first.sheet else worksheet.name
        lines = [_span(layout.header_lines) for layout in layouts]
        plural = "s" * (len(lines) > 1 or len(first.header_lines) > 1)
        rows = sum(counts[id(layout)] for layout in layouts)
        unused = [
            f"{column_letters(at)} {text}"
            for at, text in enumerate(first.headers)
            if text and at not in columns
        ]
        low, high = worksheet.scale
        tables.append(
            ReportTable(
                "Reading" if len(alike) == 1 else f"Reading {number}",
                f"{where}: header in line{plural} {', '.join(lines)}; "
                f"{rows:,} row{'s' * (rows != 1)} on the scale {low}-{high}",
                (
                    Column("Field", fields),
                    Column("Column", [column_letters(at) for at in columns]),
                    Column("Header", [first.headers[at] for at in columns]),
                ),
                lines=len(fields),
                note=(f"Not used: {'; '.join(unused)}. " if unused else "")
                + "Choose another column with --column FIELD=HEADER, or FIELD=LETTER.",
            )
        )
    return tuple(tables)


def _span(lines: tuple[int, ...]) -> str:
    return str(lines[0]) if len(lines) == 1 else f"{lines[0]}-{lines[-1]}"
