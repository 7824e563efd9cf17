"""A report as one HTML file that needs nothing else."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from bbnrel import __version__
from bbnrel.report.document import Column, Figure, Report, ReportTable
from bbnrel.report.drawing.lettering import FONT_SIZE
from bbnrel.report.drawing.strips import Strip, strips
from bbnrel.report.file_names import without_folders
from bbnrel.report.formats import cells, clean, heading, printable, show
from bbnrel.report.writers.json import plain

MAX_ROWS = 5000
FIRST_ROWS = 20
# A picture narrower than this many inches shares its line with another.
_HALF_WIDTH = 7.2
_PIXELS_PER_POINT = 1.5
_LEGIBLE_PIXELS = 8
_OPENING_TAG = re.compile(r'<svg [^>]*viewBox="0 0 ([\d.]+) ([\d.]+)"[^>]*>')
# A plain text's size. The exponents of a logarithmic axis are in tspans, and smaller by design.
_FONT_SIZE = re.compile(r'<text [^>]*?font(?:-size)?: [^;"]*?([\d.]+)px')


class Picture(NamedTuple):
    """A figure as the page holds it.

    `width` is its natural one, and `legible_width` the least at which its smallest text can be
    read, both in pixels. `strips` are the parts that it is printed in, if it needs any.
    """

    name: str
    title: str
    svg: Markup
    width: int
    wide: bool
    legible_width: int
    strips: list[Strip]


def to_page(report: Report) -> bytes:
    """Give the page of any report: the answer, figures, tables, and where it all came from."""
    drawn = pictures(without_folders(report).figures)
    return render("report.html", report=report, pictures=drawn)


def render(template: str, **context: object) -> bytes:
    """Fill a template of `templates/`, which as a rule extends `frame.html`."""
    report = context.get("report")
    if isinstance(report, Report):
        context["report"] = without_folders(report)
    return _environment().get_template(template).render(context).encode()


def pictures(figures: Sequence[Figure]) -> list[Picture]:
    """Draw figures as SVG elements, whose text can be searched and copied."""
    return [_picture(figure) for figure in figures]


def _picture(figure: Figure) -> Picture:
    from bbnrel.report.writers.pictures import to_picture

    svg = to_picture(figure, ".svg", titled=False)[0].decode()
    opening = _OPENING_TAG.search(svg)
    assert opening is not None
    width, height = float(opening[1]), float(opening[2])
    # These ids would repeat from one picture to the next, and the style would reach them all.
    body = re.sub(r'(?<=<g) id="\w+_\d+"|<style.*?</style>', "", svg[opening.end() :])
    body = re.sub(r"\n +", "\n", body).rstrip().removesuffix("</svg>")
    element = Markup(
        '<svg viewBox="0 0 {} {}" role="img" aria-label="{}"><g id="drawing-{}">{}</g></svg>'
    ).format(width, height, clean(figure.title), figure.name, Markup(body))
    smallest = min(map(float, _FONT_SIZE.findall(body)), default=FONT_SIZE)
    legible_width = round(width * _LEGIBLE_PIXELS / smallest)
    return Picture(
        figure.name,
        figure.title,
        element,
        width=max(round(width * _PIXELS_PER_POINT), legible_width),
        wide=width / 72 > _HALF_WIDTH,
        legible_width=legible_width,
        strips=strips(width, height, smallest),
    )


def _filled(table: ReportTable) -> ReportTable:
    """Leave out the columns that hold nothing: a page has no width to spare for them."""
    filled = tuple(column for column in table.columns if any(map(show, column.values[:MAX_ROWS])))
    return replace(table, columns=filled or table.columns)


def _table_data(table: ReportTable) -> dict[str, object]:
    """What the page's script sorts and filters: each cell's text, and its value or grade."""
    return {"total": len(table), "columns": [_column(column) for column in table.columns]}


def _column(column: Column) -> dict[str, object]:
    values = cells(column.values, MAX_ROWS)
    texts = [show(value, column.kind) for value in values]
    if column.order:
        grades = {word: -place for place, word in enumerate(column.order)}
        return {"texts": texts, "grades": [grades.get(text) for text in texts]}
    if column.kind in ("text", "date"):
        return {"texts": texts}
    return {"texts": texts, "values": [_sortable(value) for value in values]}


def _sortable(value: object) -> float | None:
    if isinstance(value, date) or not isinstance(value, int | float):
        return None
    return float(f"{max(-1e308, min(value, 1e308)):.9g}")


def _first_rows(table: ReportTable) -> list[tuple[str, ...]]:
    shown = (
        [show(value, column.kind) for value in cells(column.values, FIRST_ROWS)]
        for column in table.columns
    )
    return list(zip(*shown, strict=True))


def _script_json(value: object) -> Markup:
    """JSON that no text can break out of: without "<" there is no closing tag or comment."""
    text = json.dumps(plain(value), ensure_ascii=False, separators=(",", ":"))
    return Markup(text.replace("<", r"\u003c").encode(errors="replace").decode())


def _finalize(value: object) -> object:
    """Markup is a kind of `str` too, but is ours and stays as it is."""
    if type(value) is str:
        return printable(value)
    return value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parents[1] / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_finalize,
    )
    environment.filters.update(
        show=show,
        heading=heading,
        json=_script_json,
        filled=_filled,
        table_data=_table_data,
        first_rows=_first_rows,
    )
    environment.globals["version"] = __version__
    return environment
