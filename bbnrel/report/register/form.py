"""The workbook of a plan on any model: a sheet of actions to fill in, and then the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any, Literal

from bbnrel.errors import InputWarning
from bbnrel.files.characters import not_markup
from bbnrel.report.document import Report, ReportTable
from bbnrel.report.formats import clean
from bbnrel.report.register.seal import GUIDE_SHEET, seal
from bbnrel.report.wrapping import measure
from bbnrel.study.register.lines import ACTIONS_SHEET

Kind = Literal["text", "rating", "money", "percent", "date", "number"]

# Blank lines, marked and ready for further actions.
SPARE_LINES = 5
_TO_FILL, _RULE = "#FFF8DC", "#9AA5B1"
_FORMATS = {"text": "@", "percent": "0.0%", "date": "yyyy-mm-dd"}
_LINE_POINTS, _MOST_POINTS = 12.5, 400
_A3 = 8


@dataclass(frozen=True)
class FormColumn:
    """A column of the sheet of actions. One that is `typed` is marked, and its cells are checked.

    `choices` make a drop-down, and `prompt` shows while a cell is chosen. A `hidden` column is for
    the reader of the file. `stressed` holds the indices of the values to show in bold red. One that
    `is_needed` is marked on the spare lines, though it comes filled in on the others.
    """

    header: str
    values: Sequence[Any]
    width: float = 12
    kind: Kind = "text"
    typed: bool = False
    choices: tuple[str | int, ...] = ()
    prompt: str = ""
    hidden: bool = False
    is_needed: bool = False
    stressed: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Form:
    """`guide` holds the paragraphs that say how to fill it in. `tables` become the last sheets.

    `carried_from` names the file whose typed cells these columns carry on, if there is one.
    """

    title: str
    columns: Sequence[FormColumn]
    guide: Sequence[str] = ()
    tables: Sequence[tuple[str, ReportTable]] = ()
    carried_from: str = ""


def with_form(report: Report, make: Callable[[], Form]) -> Report:
    """Let the report's workbook begin with the form that `make` gives. It is called if needed."""
    workbook = cache(lambda: form_workbook(make(), report))
    return replace(
        report,
        exports={**report.exports, ".xlsx": lambda: workbook()[0]},
        export_warnings={**report.export_warnings, ".xlsx": lambda: workbook()[1]},
    )


def form_workbook(form: Form, report: Report | None = None) -> tuple[bytes, list[InputWarning]]:
    """The form, with the sheets of a report after it if one is given."""
    from bbnrel.report.writers.sheets import Book
    from bbnrel.report.writers.xlsx import add_report, new_workbook

    stream, workbook = new_workbook(form.title)
    book = Book(workbook)
    cells = _write_actions(book, form)
    guide = book.add_sheet(GUIDE_SHEET)
    if report is not None:
        add_report(book, _with_ranking_renamed(report))
    for name, table in form.tables:
        book.add_table(table, name)
    names = [sheet.name for sheet in workbook.worksheets()]
    _write_guide(book, guide, form, seal(cells, names, form.carried_from))
    workbook.close()
    return stream.getvalue(), book.warnings


def _with_ranking_renamed(report: Report) -> Report:
    """The form has the name that a table of ranked actions would take."""
    tables = list(report.tables)
    for at, table in enumerate(tables):
        if table.name == ACTIONS_SHEET.lower():
            tables[at] = replace(table, name="ranking")
    return replace(report, tables=tuple(tables))


def _write_actions(book: Any, form: Form) -> list[list[Any]]:
    """Write the first sheet, and give its cells as they will be read."""
    sheet = book.add_sheet(ACTIONS_SHEET)
    count = len(form.columns[0].values)
    last = count + SPARE_LINES
    cells: list[list[Any]] = [[clean(column.header) for column in form.columns]]
    cells += [[_value(book, column.values[at]) for column in form.columns] for at in range(count)]
    for at, column in enumerate(form.columns):
        plain, stressed = _styles(book, column)
        sheet.set_column(at, at, column.width, None, {"hidden": column.hidden})
        book.write(sheet, 0, at, cells[0][at], _header_style(book, column))
        for line in range(1, last + 1):
            value = ""
            if line <= count:
                value = cells[line][at]
            style = plain
            if line - 1 in column.stressed:
                style = stressed
            elif line > count and column.is_needed:
                style, _ = _styles(book, replace(column, typed=True))
            if isinstance(value, str) and value:
                sheet.write_string(line, at, not_markup(value), style)
            else:
                book.write(sheet, line, at, value, style)
        if column.typed:
            sheet.data_validation(1, at, last, at, _validation(column))
    sheet.set_row(0, 3 * _LINE_POINTS + 8)
    for line in range(1, count + 1):
        sheet.set_row(line, _height(form.columns, cells[line]))
    sheet.hide_gridlines(2)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, last, len(form.columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_paper(_A3)
    sheet.set_margins(0.4, 0.4, 0.8, 0.6)
    sheet.repeat_rows(0)
    # In a page's header, & begins a code.
    sheet.set_header(f"&L&14&B {clean(form.title)[:100].replace('&', '&&')}")
    return cells


def _value(book: Any, value: Any) -> Any:
    """A text keeps its line breaks, and whatever a cell cannot hold becomes a text."""
    if value is None:
        return ""
    if isinstance(value, int | float) and math.isfinite(value):
        return float(value)
    if isinstance(value, date) and value.year >= 1900:
        return value
    return book.fitted("\n".join(filter(None, map(clean, str(value).splitlines()))))


def _look(column: FormColumn) -> dict[str, object]:
    look: dict[str, object] = {"font_size": 10, "border": 1, "border_color": _RULE}
    look["text_wrap"] = not column.hidden
    if column.kind in ("rating", "date"):
        look["align"] = "center"
    return look


def _header_style(book: Any, column: FormColumn) -> Any:
    colors = {"font_color": "white", "bg_color": "#1F3A5F"}
    if column.typed:
        colors = {"font_color": "black", "bg_color": "#F2C94C"}
    return book.style(**_look(column), **colors, bold=True)


def _styles(book: Any, column: FormColumn) -> tuple[Any, Any]:
    look = _look(column) | {"num_format": _FORMATS.get(column.kind, "General")}
    if column.kind == "money":
        has_cents = any(isinstance(value, float) and value % 1 for value in column.values)
        look["num_format"] = "#,##0"
        if has_cents:
            look["num_format"] = "#,##0.00"
    # Excel shows a long text in a cell of the format Text as ####.
    if column.kind == "text" and any(len(str(value)) > 255 for value in column.values):
        look["num_format"] = "General"
    if column.typed:
        look["bg_color"] = _TO_FILL
    return book.style(**look), book.style(**look, bold=True, font_color="#B02A37")


def _validation(column: FormColumn) -> dict[str, object]:
    rules: dict[str, dict[str, object]] = {
        "money": {"validate": "decimal", "criteria": ">=", "value": 0},
        "percent": {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1},
        "date": {"validate": "date", "criteria": ">=", "value": date(1990, 1, 1)},
    }
    rule = rules.get(column.kind, {"validate": "any"})
    if column.choices:
        rule = {"validate": "list", "source": list(column.choices)}
    # Only a warning, since 4.5 is a rating too, and "45 k€" a cost.
    return rule | {
        "input_message": column.prompt or column.header,
        "show_input": bool(column.prompt),
        "error_type": "warning",
        "error_message": column.prompt or "This is not a usual value.",
        "show_error": column.kind != "text",
    }


def _height(columns: Sequence[FormColumn], cells: Sequence[Any]) -> float:
    """Room for the wrapped texts, and for two lines of handwriting."""
    most = 2
    for column, cell in zip(columns, cells, strict=True):
        if isinstance(cell, str) and not column.hidden:
            most = max(most, sum(_wrapped(text, column.width) for text in cell.split("\n")))
    return min(most * _LINE_POINTS + 5, _MOST_POINTS)


def _wrapped(text: str, width: float) -> int:
    """The lines that a text takes where words are not broken unless they must be."""
    room = max(int(width * 1.1), 1)
    lines, used = 1, 0
    for size in map(measure, text.split()):
        if used and used + 1 + size > room:
            lines, used = lines + 1, 0
        if used:
            used += 1
        used += size
        lines += (used - 1) // room
        used = (used - 1) % room + 1
    return lines


def _write_guide(book: Any, sheet: Any, form: Form, sealed: str) -> None:
    # A lone column that is wider than the page is cut off in print, not scaled down.
    width = 74
    sheet.set_portrait()
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, width)
    book.write(sheet, 0, 0, form.title, book.style(bold=True, font_size=14))
    sheet.set_row(0, 28)
    for line, text in enumerate(form.guide, 1):
        book.write(sheet, line, 0, text, book.style(text_wrap=True))
        sheet.set_row(line, 15 * _wrapped(text, width * 0.9) + 9)
    book.write(sheet, len(form.guide) + 2, 0, sealed, book.style(font_size=8, font_color=_RULE))
