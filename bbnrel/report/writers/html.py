"""A report as one HTML file that needs nothing else."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from bbnrel import __version__
from bbnrel.report.document import Column, Figure, Report, ReportTable
from bbnrel.report.formats import cells, clean, heading, printable, show
from bbnrel.report.writers.json import plain

MAX_ROWS = 20_000
FIRST_ROWS = 20
# A picture narrower than this many inches shares its line with another.
_HALF_WIDTH = 7.2


class Picture(NamedTuple):
    """A figure as the page holds it; `width` is its natural one, in pixels."""

    name: str
    title: str
    svg: Markup
    width: int
    wide: bool


def to_page(report: Report) -> bytes:
    """Give the page of any report: the answer, figures, tables, and where it all came from."""
    return render("report.html", report=report, pictures=pictures(report.figures))


def render(template: str, **context: object) -> bytes:
    """Fill a template of `templates/`, which as a rule extends `frame.html`."""
    return _environment().get_template(template).render(context).encode()


def pictures(figures: Sequence[Figure]) -> list[Picture]:
    """Draw figures as SVG elements, whose text can be searched and copied."""
    if not figures:
        return []
    from bbnrel.report.writers.pictures import to_picture

    drawn = []
    for figure in figures:
        svg = to_picture(figure, ".svg", titled=False)[0].decode()
        opening = re.search(r'<svg [^>]*viewBox="(0 0 ([\d.]+) [\d.]+)"[^>]*>', svg)
        assert opening is not None
        # These ids would repeat from one picture to the next, and the style would reach them all.
        body = re.sub(r'(?<=<g) id="\w+_\d+"|<style.*?</style>', "", svg[opening.end() :])
        tag = Markup('<svg viewBox="{}" role="img" aria-label="{}">')
        element = tag.format(opening[1], clean(figure.title)) + Markup(re.sub(r"\n +", "\n", body))
        inches = float(opening[2]) / 72
        drawn.append(
            Picture(figure.name, figure.title, element, round(inches * 108), inches > _HALF_WIDTH)
        )
    return drawn


def _filled(table: ReportTable) -> ReportTable:
    """Leave out the columns that hold nothing: a page has no width to spare for them."""
    kept = tuple(column for column in table.columns if any(map(show, column.values[:MAX_ROWS])))
    return replace(table, columns=kept or table.columns)


def _table_data(table: ReportTable) -> dict[str, object]:
    """What the page's script sorts and filters: each cell's text, and its value if a number."""
    return {"total": len(table), "columns": [_column(column) for column in table.columns]}


def _column(column: Column) -> dict[str, object]:
    values = cells(column.values, MAX_ROWS)
    texts = [show(value, column.kind) for value in values]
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


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parents[1] / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        show=show,
        heading=heading,
        json=_script_json,
        filled=_filled,
        table_data=_table_data,
        first_rows=_first_rows,
        # A page is mailed, and the sender's folders are nobody else's business.
        file_name=lambda path: PureWindowsPath(path).name,
    )
    environment.globals["version"] = __version__
    return environment
