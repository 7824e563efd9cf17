"""The report of `bbnrel rate`."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

from bbnrel.errors import quote
from bbnrel.ratings.evidence.rating import Rated
from bbnrel.ratings.vocabulary import FACTORS
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.ratings.parts import FIGURE_SIZE, column, counted, with_revision
from bbnrel.report.ratings.plots import plot_rated

_BANDS = ("very high", "high", "medium", "low")


def report(result: Rated) -> Report:
    """The rows by their new RPN, then the reason for each rating."""
    rows, ratings = result.records["rows"], result.records["ratings"]
    counts = Counter(each["factor"] for each in ratings)
    had_rpn = any(not math.isnan(row["rpn_before"]) for row in rows)
    by_rpn = [
        column(rows, "Row", "row", "text"),
        column(rows, "Failure mode", "name", "text"),
        *(column(rows, factor[0].upper(), factor) for factor in FACTORS),
        column(rows, "RPN", "rpn"),
    ]
    if had_rpn:
        by_rpn.append(column(rows, "RPN before", "rpn_before"))
    by_rpn.append(Column("Criticality", [row["criticality"] for row in rows], order=_BANDS))
    reasons = (
        column(ratings, "Row", "row", "text"),
        column(ratings, "Failure mode", "name", "text", terminal=False),
        column(ratings, "Factor", "factor", "text"),
        column(ratings, "Before", "before", terminal=False),
        column(ratings, "Rating", "rating"),
        column(ratings, "Table", "table", "text", terminal=False),
        column(ratings, "Evidence", "reason", "text"),
    )
    figures = []
    if not math.isnan(rows[0]["rpn"]):
        figures.append(Figure("pareto", "Rows by RPN", partial(plot_rated, result), FIGURE_SIZE))
    whole = Report(
        title="Ratings from evidence",
        answer=tuple(_answer(result)),
        data=lambda: result.records,
        facts=tuple(
            Fact(f"{name.capitalize()} ratings", counts[name], "integer") for name in FACTORS
        ),
        tables=(
            ReportTable(
                "rows",
                "Rows by RPN",
                tuple(by_rpn),
                lines=6,
                chart=Chart("bar", "Failure mode", ("RPN",)),
            ),
            ReportTable("ratings", "The evidence for each rating", reasons, lines=6),
        ),
        figures=tuple(figures),
        notes=("-o rated.xlsx or rated.csv writes a copy of the worksheet with these ratings.",),
        assumptions=(
            "A row takes each rating from the first table whose evidence it has, and otherwise "
            "keeps its own.",
            "Criticality is Noè's band of the RPN: low up to 50, medium to 100, high to 200, and "
            "very high above.",
        ),
        warnings=result.warnings,
        sources=result.sources,
    )
    return with_revision(whole, result.revision)


def _answer(result: Rated) -> Iterator[str]:
    rows, ratings = result.records["rows"], result.records["ratings"]
    changed = sum(each["before"] not in (None, each["rating"]) for each in ratings)
    differ = ""
    if changed:
        differ = f"; {changed:,} would replace another value"
    rated = len({each["row"] for each in ratings})
    count = counted(len(ratings), "rating")
    yield f"The evidence gives {count} on {rated:,} of {len(rows):,} rows{differ}."
    top = rows[0]
    if not math.isnan(top["rpn"]):
        name = ""
        if top["name"]:
            name = f", {quote(top['name'], 40)},"
        yield f"Row {top['row']}{name} has the highest RPN: {show(top['rpn'])}."
