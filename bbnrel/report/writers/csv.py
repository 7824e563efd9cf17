"""A report's main table as a CSV file that Excel opens safely."""

from __future__ import annotations

import csv
import io
import math
from datetime import date, datetime

from bbnrel.report.document import Column, Report
from bbnrel.report.formats import cells, clean, show


def to_csv(report: Report) -> bytes:
    """Give the first table, or else the facts, with numbers at full precision."""
    if report.tables:
        columns = report.tables[0].columns
    else:
        columns = tuple(Column(fact.label, [fact.value]) for fact in report.facts)
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(_cell(column.header) for column in columns)
    writer.writerows(zip(*(map(_cell, cells(column.values)) for column in columns), strict=True))
    # Without the byte-order mark Excel reads the file in the local code page.
    return stream.getvalue().encode("utf-8-sig")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return show(value)
    if isinstance(value, int | float):
        if abs(value) == math.inf:
            return ""
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, date):
        return value.isoformat()
    text = clean(value)
    if len(text) > 1 and text.startswith(("=", "+", "-", "@")):
        # A spreadsheet would run such text as a formula.
        return f"'{text}"
    return text
