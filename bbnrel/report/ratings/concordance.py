"""The report of `bbnrel concordance`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from bbnrel.errors import quote
from bbnrel.ratings.agreement.analysis import VERDICTS, Concordance
from bbnrel.ratings.agreement.kendall import CONSISTENT
from bbnrel.ratings.records import Records
from bbnrel.report.document import Column, Figure, Report, ReportTable
from bbnrel.report.ratings.parts import FIGURE_SIZE, column, with_revision
from bbnrel.report.ratings.plots import plot_disagreement, plot_raters


def report(result: Concordance) -> Report:
    """The verdict, then who and what is disputed, then the medians."""
    factors, items, raters = (result.records[name] for name in ("factors", "items", "raters"))
    several = len(factors) > 1
    figures: tuple[Figure, ...] = (
        Figure("items", "The most disputed items", partial(plot_disagreement, result), FIGURE_SIZE),
        Figure(
            "raters",
            "Each rater's agreement with the others",
            partial(plot_raters, result),
            FIGURE_SIZE,
        ),
    )
    if result.consistent is None:
        figures = ()
    whole = Report(
        title="Agreement among raters",
        answer=tuple(_answer(result)),
        data=lambda: {
            "w": result.w,
            "chi2": result.chi2,
            "p_value": result.p_value,
            "consistent": result.consistent,
            **result.records,
        },
        tables=(
            _medians(result, several),
            _factors(factors, several),
            _items(items, several, result.ranked),
            _raters(raters, several),
        ),
        figures=figures,
        notes=("W compares the raters' orders, not their levels: 0 is none shared, 1 the same.",),
        assumptions=(
            "W is corrected for ties. Both p-values are the chance of so high a W from raters who "
            "rank at random; with few raters or items, trust the permutation test.",
            "Rank spread is the standard deviation of the ranks that the raters give an item. "
            "Correlation is a rater's mean Spearman correlation with the others.",
        ),
        warnings=result.warnings,
        sources=result.sources,
    )
    return with_revision(whole, result.revision)


def _w(factor: Mapping[str, Any]) -> str:
    w = round(factor["w"], 2)
    if factor["consistent"] is False:
        # 0.5996 must not read as the 0.60 that it falls short of.
        w = min(w, 0.59)
    if factor["factor"]:
        return f"on {factor['factor']} (W = {w:.2f})"
    return f"(W = {w:.2f})"


def _answer(result: Concordance) -> Iterator[str]:
    factors = result.records["factors"]
    said = []
    for verdict, words in ((True, "agree"), (False, "do not agree")):
        found = [_w(each) for each in factors if each["consistent"] is verdict]
        if found:
            said.append(f"{words} {' and '.join(found)}")
    if not said:
        yield "W is undefined, since no rater tells any two items apart."
        return
    yield f"The raters {', but '.join(said)}. Consistent means {CONSISTENT} or more."
    disputed = {each["factor"] for each in factors if each["consistent"] is False}
    if not disputed:
        if result.ranked:
            yield "The median ranks give their common order."
        else:
            yield "The median ratings can be adopted."
        return
    items = (each["name"] for each in result.records["items"] if each["factor"] in disputed)
    first = [quote(name, 40) for name in list(dict.fromkeys(items))[:2]]
    talk = f"Discuss {' and '.join(first)} first."
    rater = next(each for each in result.records["raters"] if each["factor"] in disputed)
    if not math.isnan(rater["w_without"]):
        talk += f" Rater {quote(rater['name'], 30)} differs most."
    yield talk


def _factor(records: Records, several: bool) -> tuple[Column, ...]:
    if several:
        return (column(records, "Factor", "factor", "text"),)
    return ()


def _median_header(factor: str | None, ranked: bool) -> str:
    if ranked and factor:
        return f"Median rank ({factor})"
    if ranked:
        return "Median rank"
    return (factor or "Median").capitalize()


def _medians(result: Concordance, several: bool) -> ReportTable:
    """One row per item, so that the CSV of all three factors is a worksheet."""
    median = {(each["name"], each["factor"]): each["median"] for each in result.records["items"]}
    names = result.item_names
    factors = [each["factor"] for each in result.records["factors"]]
    columns = [
        Column(
            _median_header(factor, result.ranked),
            [median.get((name, factor)) for name in names],
            "number",
        )
        for factor in factors
    ]
    title = "Median ratings to adopt"
    if result.ranked:
        title = "Median ranks"
    first = Column("Item", names)
    if factors[0]:
        first = Column("Failure mode", names)
    return ReportTable("medians", title, (first, *columns), lines=2 if several else 5)


def _factors(factors: Records, several: bool) -> ReportTable:
    columns = (
        *_factor(factors, several),
        column(factors, "Raters", "raters", "integer", terminal=not several),
        column(factors, "Items", "items", "integer", terminal=not several),
        column(factors, "W", "w"),
        column(factors, "Chi-square", "chi2"),
        column(factors, "df", "df", "integer"),
        column(factors, "p", "p_value", "probability"),
        column(factors, "Permutation p", "permutation_p", "probability"),
        column(factors, "Permutations", "permutations", "integer", terminal=False),
        Column("Verdict", [VERDICTS[each["consistent"]] for each in factors], terminal=False),
    )
    return ReportTable("agreement", "Kendall's W", columns)


def _items(items: Records, several: bool, ranked: bool) -> ReportTable:
    columns = (
        column(items, "Item", "name", "text"),
        *_factor(items, several),
        column(items, "Lowest", "lowest"),
        column(items, _median_header(None, ranked), "median"),
        column(items, "Highest", "highest"),
        column(items, "Rank spread", "rank_sd"),
        column(items, "Raters", "raters", "integer", terminal=False),
    )
    return ReportTable("items", "Most disputed items", columns, lines=3)


def _raters(raters: Records, several: bool) -> ReportTable:
    columns = (
        column(raters, "Rater", "name", "text"),
        *_factor(raters, several),
        column(raters, "Correlation with the others", "correlation"),
        column(raters, "W without this rater", "w_without"),
    )
    return ReportTable("raters", "Raters who differ most", columns, lines=2)
