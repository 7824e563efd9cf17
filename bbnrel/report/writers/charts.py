"""A table's native chart, which a reader can restyle or paste into slides."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bbnrel.report.document import Column, ReportTable
from bbnrel.report.drawing.style import GREY, GRID, INK, MUTED, PALETTE
from bbnrel.report.formats import show
from bbnrel.report.wrapping import cut
from bbnrel.report.writers.sheets import Book, Sheet, with_unit

CHART_ROWS = 19
_BARS = 12
_DASHES = ("solid", "dash", "dash_dot", "round_dot")
_FONT = {"size": 9, "color": INK}
_GRID = {"visible": True, "line": {"color": GRID}}
# Each bar carries its figure, so their axis needs none.
_LABELLED_BARS = {
    "label_position": "none",
    "major_tick_mark": "none",
    "line": {"none": True},
    "major_gridlines": {"visible": False},
}

# A sheet's name, and the first row, first column, last row and last column.
_Range = list[str | int]


class Charts:
    """Makes charts, keeping short labels and the corners of steps on a hidden sheet."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._hidden: Sheet = None
        self._used = 0

    def of(self, table: ReportTable, sheet: str) -> Any:
        """The chart that a table asks for, or None."""
        if table.chart is None or not len(table):
            return None
        kind = table.chart.kind
        places = {column.header: at for at, column in enumerate(table.columns)}
        x = table.columns[places[table.chart.x]]
        x_format, xs = self.book.numbers(x)
        count = len(xs)
        if kind == "bar":
            count = min(count, _BARS)

        def span(header: str) -> _Range:
            return [sheet, 1, places[header], count, places[header]]

        chart = self.book.workbook.add_chart(_chart_type(kind, x))
        stepped = kind == "step" and x.kind != "text"
        if kind == "bar" or x.kind == "text":
            along = self._aside([cut(show(value, x.kind), 44) for value in xs[:count]])
        elif stepped:
            along = self._aside(_doubled(xs)[1:])
        else:
            along = span(x.header)
        lowest = 0.0
        for at, header in enumerate(table.chart.y):
            y = table.columns[places[header]]
            y_format, ys = self.book.numbers(y)
            lowest = min([lowest, *(v for v in ys[:count] if isinstance(v, int | float))])
            values = span(header)
            if stepped:
                values = self._aside(_doubled(ys)[:-1])
            chart.add_series({
                "name": [sheet, 0, places[header]],
                "categories": along,
                "values": values,
                **_look(kind, at, y_format),
            })  # fmt: skip
        several = len(table.chart.y) > 1
        across = _axis(y_format) | {"major_gridlines": _GRID}
        if not several:
            across |= _axis_name(y)
        if kind == "bar":
            # XlsxWriter names a bar chart's axes as they are seen.
            chart.set_y_axis({"reverse": True, "num_font": _FONT, "line": {"color": GREY}})
            if lowest >= 0:
                across["min"] = 0
            chart.set_x_axis(across | _LABELLED_BARS)
        else:
            chart.set_x_axis(_axis(x_format) | _axis_name(x) | {"label_position": "low"})
            chart.set_y_axis(across)
        title = table.title
        if count < len(xs):
            title += f" (the first {count})"
        chart.set_title({"name": _literal(title), "name_font": {"size": 12, "color": INK}})
        chart.set_legend({"position": "bottom", "none": not several})
        chart.set_chartarea({"border": {"color": GRID}})
        chart.set_size({"width": 800, "height": 20 * CHART_ROWS})
        return chart

    def _aside(self, values: Sequence[object]) -> _Range:
        if self._hidden is None:
            self._hidden = self.book.add_sheet("Chart data")
            self._hidden.hide()
        column, self._used = self._used, self._used + 1
        for row, value in enumerate(values):
            self.book.write(self._hidden, row, column, value, None)
        return [self._hidden.name, 0, column, len(values) - 1, column]


def _chart_type(kind: str, x: Column) -> dict[str, str]:
    if kind == "bar":
        return {"type": "bar"}
    if x.kind == "text":
        return {"type": "line"}
    return {"type": "scatter", "subtype": "straight"}


def _look(kind: str, series: int, number_format: str) -> dict[str, object]:
    colour = PALETTE[series % len(PALETTE)]
    if kind == "bar":
        labels = {"value": True, "num_format": number_format, "font": _FONT}
        return {"fill": {"color": colour}, "gap": 50, "data_labels": labels}
    return {"line": {"color": colour, "width": 2, "dash_type": _DASHES[series % len(_DASHES)]}}


def _axis(number_format: str) -> dict[str, object]:
    return {"num_format": number_format, "num_font": _FONT, "line": {"color": GREY}}


def _axis_name(column: Column) -> dict[str, object]:
    name = _literal(with_unit(column.header, column.kind))
    return {"name": name, "name_font": {"size": 9, "bold": False, "color": MUTED}}


def _doubled(values: Sequence[object]) -> list[object]:
    return [value for value in values for _ in range(2)]


def _literal(text: str) -> str:
    """XlsxWriter would take a title such as "Sheet1!A1" for a reference."""
    return cut(show(text), 90).replace("!", "ǃ")
