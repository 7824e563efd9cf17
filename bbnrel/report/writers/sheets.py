"""Formatted sheets, on which numbers are numbers and text is never a formula."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from bbnrel.errors import InputWarning, quote
from bbnrel.files.characters import not_markup
from bbnrel.report.document import Column, Kind, ReportTable
from bbnrel.report.drawing.style import GRID, NAVY
from bbnrel.report.formats import cells, clean, show
from bbnrel.report.wrapping import measure

# XlsxWriter has no types.
Sheet = Any
Style = Any

MAX_ROWS = 1_048_575
MAX_COLUMNS = 16_384
MAX_CHARACTERS = 32_767
_WIDEST = 46
_LINE_POINTS = 15


class Book:
    """A workbook being written, with the warnings that arise on the way."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.warnings: list[InputWarning] = []
        self._styles: dict[tuple[tuple[str, object], ...], Style] = {}

    def style(self, **look: object) -> Style:
        key = tuple(look.items())
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"valign": "top", **look})
        return self._styles[key]

    def add_sheet(self, name: str) -> Sheet:
        """Add a sheet that prints one page wide, under the nearest name that Excel allows."""
        stem = clean(re.sub(r"[][:*?/\\'!]", " ", name))[:27].strip() or "Table"
        taken = {"history", *(sheet.name.lower() for sheet in self.workbook.worksheets())}
        names = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
        sheet = self.workbook.add_worksheet(next(n for n in names if n.lower() not in taken))
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def add_table(self, table: ReportTable, name: str) -> Sheet:
        """Put the header in the first row, where filters and other programs expect it."""
        sheet = self.add_sheet(name)
        columns = table.columns[:MAX_COLUMNS]
        if len(table) > MAX_ROWS or len(columns) < len(table.columns):
            problem = f"The table {quote(table.title)} is larger than a sheet, and is cut short"
            self.warnings.append(InputWarning(problem, mend="Write a json file for all of it"))
        head = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
        headers: list[tuple[str, int]] = []
        wrapped: dict[int, list[tuple[str, int]]] = {}
        for at, column in enumerate(columns):
            shown_as, values = self.numbers(column)
            header = with_unit(clean(column.header), column.kind)
            width = _width(header, [show(value, column.kind) for value in values[:500]])
            side = "right"
            if column.kind in ("text", "date"):
                side = "left"
            sheet.set_column(at, at, width)
            self.write(sheet, 0, at, header, self.style(**head, align=side, indent=1))
            headers.append((header, width - 3))
            style = self.style(
                num_format=shown_as, align=side, text_wrap=side == "left",
                indent=1, bottom=1, bottom_color=GRID,
            )  # fmt: skip
            for row, value in enumerate(values, 1):
                self.write(sheet, row, at, value, style)
                if isinstance(value, str) and measure(value) > width - 3:
                    wrapped.setdefault(row, []).append((value, width - 3))
        # The spare line keeps the headers clear of their filter buttons.
        sheet.set_row(0, height(headers, 4) + _LINE_POINTS)
        for row, texts in wrapped.items():
            sheet.set_row(row, height(texts, 5))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, min(len(table), MAX_ROWS), len(columns) - 1)
        return sheet

    @staticmethod
    def numbers(column: Column) -> tuple[str, list[Any]]:
        """A column's number format and its values, with parts per million counted as such."""
        values = cells(column.values, MAX_ROWS)
        if column.kind == "ppm":
            values = list(map(_per_million, values))
        return _number_format(column, values), values

    def write(self, sheet: Sheet, row: int, column: int, value: object, style: Style) -> None:
        if _is_number(value):
            sheet.write_number(row, column, value, style)
            return
        if isinstance(value, date) and value.year >= 1900:
            sheet.write_datetime(row, column, value, style)
            return
        text = self.fitted(show(value))
        if text:
            sheet.write_string(row, column, not_markup(text), style)
        else:
            sheet.write_blank(row, column, None, style)

    def fitted(self, text: str) -> str:
        if len(text) > MAX_CHARACTERS:
            problem = f"The text {quote(text)} is longer than a cell can hold, and is cut short"
            self.warnings.append(
                InputWarning(problem, mend="Write a csv or json file for all of it")
            )
        return text[:MAX_CHARACTERS]


def with_unit(label: str, kind: Kind) -> str:
    """A cell holds parts per million as a bare number, so its label must give the unit."""
    if kind == "ppm":
        return f"{label} (ppm)"
    return label


def _per_million(value: Any) -> Any:
    if _is_number(value):
        return value * 1e6
    return value


def height(texts: Iterable[tuple[str, int]], most_lines: int) -> float:
    """The points that a row needs for texts wrapped to these widths, up to a limit of lines."""
    lines = max((math.ceil(measure(text) / max(room, 1)) for text, room in texts), default=1)
    return _LINE_POINTS * min(max(lines, 1), most_lines) + 2


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308


def _width(header: str, texts: Sequence[str]) -> int:
    longest_word = max(map(measure, header.split()), default=0)
    wanted = max(
        longest_word + 4, min(measure(header), 30) // 2 + 4, *(measure(t) + 3 for t in texts)
    )
    wordy = sum(measure(text) > 3 * _WIDEST for text in texts) > len(texts) / 2
    widest = _WIDEST
    if wordy:
        widest *= 3
    return min(max(wanted, 8), widest)


def _number_format(column: Column, values: Sequence[Any]) -> str:
    """One format for a column, so that its digits line up and no small value shows as zero."""
    if any(isinstance(value, date) for value in values):
        timed = any(
            isinstance(value, datetime) and (value.hour or value.minute) for value in values
        )
        if timed:
            return "yyyy-mm-dd hh:mm"
        return "yyyy-mm-dd"
    sizes = sorted(abs(value) for value in values if _is_number(value) and value)
    if not sizes or column.kind == "text":
        return "General"
    if sizes[-1] >= 1e12:
        return "0.000E+00"
    if column.kind == "percent" or column.kind == "probability":
        gap = min((1 - size for size in sizes if 0.99 < size < 1), default=0.01)
        decimals = min(15, max(4, 1 - math.floor(math.log10(gap))))
        if column.kind == "percent":
            decimals = max(decimals, min(8, -math.floor(math.log10(sizes[0]))))
            return f"0.{'0' * (decimals - 2)}%"
        return f"[=0]0;[<0.001]0.00E+00;0.{'0' * decimals}"
    if column.kind == "integer" or all(size == round(size) for size in sizes):
        return "#,##0"
    if column.kind == "rough":
        return "[<1]0.00;[<10]0.0;#,##0"
    if column.kind == "money" and sizes[0] >= 0.1:
        return "#,##0.00"
    if sizes[0] < 1e-4:
        return "0.000E+00"
    middle, least = (math.floor(math.log10(size)) for size in (sizes[len(sizes) // 2], sizes[0]))
    return f"#,##0.{'0' * max(3 - middle, 1 - least, 1)}"
