"""A report as a workbook: a summary with charts, a sheet per table, and the warnings."""

from __future__ import annotations

import io
from datetime import datetime
from typing import Any

import xlsxwriter

from bbnrel import __version__
from bbnrel.errors import InputWarning
from bbnrel.report.document import Column, Report, ReportTable
from bbnrel.report.drawing.style import BLUE, MUTED, NAVY
from bbnrel.report.file_names import without_folders
from bbnrel.report.formats import clean, heading
from bbnrel.report.writers.charts import CHART_ROWS, Charts
from bbnrel.report.writers.sheets import Book, Sheet, height, with_unit

_WIDTHS = (34, 18, 62)


def to_workbook(report: Report) -> tuple[bytes, list[InputWarning]]:
    """Give the workbook, and warn of anything that does not fit in one."""
    stream, workbook = new_workbook(without_folders(report).title)
    book = Book(workbook)
    add_report(book, report)
    workbook.close()
    return stream.getvalue(), book.warnings


def new_workbook(title: str) -> tuple[io.BytesIO, Any]:
    stream = io.BytesIO()
    workbook = xlsxwriter.Workbook(stream, {"in_memory": True, "remove_timezone": True})
    # A fixed date, so that the same result gives the same file.
    workbook.set_properties({"title": clean(title)[:250], "created": datetime(2000, 1, 1)})
    return stream, workbook


def add_report(book: Book, report: Report) -> None:
    report = without_folders(report)
    summary = _Summary(book)
    names = {table.name for table in report.tables}
    further = [table for table in report.slow_tables() if table.name not in names]
    tables = [table for table in (*report.tables, *further, _warnings(report)) if table.columns]
    sheets = [(table, book.add_table(table, heading(table.name))) for table in tables]
    summary.answer(report)
    charts = Charts(book)
    for table, sheet in sheets:
        summary.chart(charts.of(table, sheet.name))
    summary.contents(sheets)
    summary.trace(report)


def _warnings(report: Report) -> ReportTable:
    found = report.warnings
    columns = (
        Column("Warning", [warning.problem for warning in found]),
        Column("Where", [str(warning.place) for warning in found]),
        Column("How to mend it", [warning.mend for warning in found]),
    )
    return ReportTable("warnings", f"Warnings: {len(found) or 'none'}", columns)


class _Summary:
    """The first sheet, written from the top down."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.sheet = book.add_sheet("Summary")
        self.sheet.hide_gridlines(2)
        self.sheet.set_portrait()
        for column, width in enumerate(_WIDTHS):
            self.sheet.set_column(column, column, width)
        self.row = self.charts = 0
        self.breaks: list[int] = []

    def line(self, text: str, size: int = 11, **look: object) -> None:
        style = self.book.style(font_size=size, text_wrap=True, **look)
        self.sheet.merge_range(self.row, 0, self.row, len(_WIDTHS) - 1, "", style)
        self.book.write(self.sheet, self.row, 0, text, style)
        room = sum(_WIDTHS) * 11 / size
        if look.get("bold"):
            room *= 0.92
        self.sheet.set_row(self.row, height([(text, int(room))], 12) * size / 11)
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.line(text, 12, bold=True, font_color=NAVY, bottom=1, bottom_color=NAVY)

    def entry(self, *values: object, shown_as: str = "General") -> None:
        looks = (
            self.book.style(text_wrap=True),
            self.book.style(bold=True, text_wrap=True, align="right", num_format=shown_as),
            self.book.style(font_color=MUTED, text_wrap=True, align="left", indent=1),
        )
        for column, (value, style) in enumerate(zip(values, looks, strict=True)):
            self.book.write(self.sheet, self.row, column, value, style)
        texts = [pair for pair in zip(values, _WIDTHS, strict=True) if isinstance(pair[0], str)]
        self.sheet.set_row(self.row, height([(str(text), room - 2) for text, room in texts], 8))
        self.row += 1

    def answer(self, report: Report) -> None:
        self.line(report.title, 16, bold=True, font_color=NAVY)
        for place, text in enumerate(report.answer):
            self.line(text, 12, bold=place == 0)
        if report.facts:
            self.row += 1
        for fact in report.facts:
            value = fact.value
            if value is None:
                value = "none"
            shown_as, (value,) = self.book.numbers(Column(fact.label, [value], fact.kind))
            self.entry(with_unit(fact.label, fact.kind), value, fact.note, shown_as=shown_as)
        if report.notes:
            self.row += 1
        for text in report.notes:
            self.line(text, font_color=MUTED)

    def chart(self, chart: object) -> None:
        if chart is not None:
            # Two charts share the first printed page with the answer, and three fill another.
            self.charts += 1
            if self.charts % 3 == 0:
                self.breaks.append(self.row + 1)
                self.sheet.set_h_pagebreaks(self.breaks)
            self.sheet.insert_chart(self.row + 1, 0, chart)
            self.row += CHART_ROWS + 1

    def contents(self, sheets: list[tuple[ReportTable, Sheet]]) -> None:
        self.heading("Sheets")
        link = self.book.style(font_color=BLUE, underline=1)
        for table, sheet in sheets:
            self.entry("", len(table), ". ".join(filter(None, (table.title, table.note))))
            self.sheet.write_url(self.row - 1, 0, f"internal:'{sheet.name}'!A1", link, sheet.name)
            rows = self.book.style(num_format='[=1]0" row";#,##0" rows"')
            self.sheet.write_number(self.row - 1, 1, len(table), rows)

    def trace(self, report: Report) -> None:
        if report.assumptions:
            self.heading("Assumptions")
        for text in report.assumptions:
            self.line(text)
        self.heading("Where this comes from")
        for source in report.sources:
            self.line(f"{source.name}, SHA-256 {source.sha256}")
        self.line(f"Made with bbnrel {__version__}")
