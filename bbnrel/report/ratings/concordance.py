"""The report of `bbnrel concordance`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from bbnrel.errors import quote
from bbnrel.ratings.agreement.analysis import Concordance
from bbnrel.ratings.agreement.kendall import CONSISTENT
from bbnrel.ratings.records import Records
from bbnrel.report.document import Column, Figure, Report, ReportTable
from bbnrel.report.ratings.parts import FIGURE_SIZE, column, copies
from bbnrel.report.ratings.plots import plot_disagreement, plot_raters

_VERDICTS = {True: "consistent", False: "not consistent", None: "undefined"}


def report(result: Concordance) -> Report:
    """The verdict, then who and what is disputed, then the medians."""
    factors, items, raters = (result._records[name] for name in ("factors", "items", "raters"))
    several = len(factors) > 1
    figures = (
        Figure("items", "The most disputed items", partial(plot_disagreement, result), FIGURE_SIZE),
        Figure(
            "raters",
            "Each rater's agreement with the others",
            partial(plot_raters, result),
            FIGURE_SIZE,
        ),
    )
    return Report(
        title="Agreement among raters",
        answer=tuple(_answer(result)),
        data=lambda: {
            "w": result.w,
            "chi2": result.chi2,
            "p_value": result.p_value,
            "consistent": result.consistent,
            **result._records,
        },
        tables=(
            _medians(result, several),
            _factors(factors, several),
            _items(items, several, result.ranked),
            _raters(raters, several),
        ),
        figures=figures if result.consistent is not None else (),
        notes=("W compares the raters' orders, not their levels: 0 is none shared, 1 the same.",),
        assumptions=(
            "W is corrected for ties. Both p-values are the chance of so high a W from raters who "
            "rank at random; with few raters or items, trust the permutation test.",
            "Rank spread is the standard deviation of the ranks that the raters give an item. "
            "Correlation is a rater's mean Spearman correlation with the others.",
        ),
        warnings=result.warnings,
        sources=result._sources,
        exports=copies(result._revision),
    )


def _w(factor: Mapping[str, Any]) -> str:
    # Cut, not rounded: 0.5996 must not read as the 0.60 that it falls short of.
    return f"W = {min(round(factor['w'], 2), 0.59 if factor['consistent'] is False else 1):.2f}"


def _answer(result: Concordance) -> Iterator[str]:
    factors = result._records["factors"]
    said = []
    for verdict, words in ((True, "agree"), (False, "do not agree")):
        found = [
            f"on {each['factor']} ({_w(each)})" if each["factor"] else f"({_w(each)})"
            for each in factors
            if each["consistent"] is verdict
        ]
        said += [f"{words} {' and '.join(found)}"] if found else []
    if not said:
        yield "W is undefined, since no rater tells any two items apart."
        return
    yield f"The raters {', but '.join(said)}. Consistent means {CONSISTENT} or more."
    disputed = {each["factor"] for each in factors if each["consistent"] is False}
    if not disputed:
        use = "ranks give their common order" if result.ranked else "ratings can be adopted"
        yield f"The median {use}."
        return
    items = (each["name"] for each in result._records["items"] if each["factor"] in disputed)
    first = [quote(name, 40) for name in list(dict.fromkeys(items))[:2]]
    talk = f"Discuss {' and '.join(first)} first."
    rater = next(each for each in result._records["raters"] if each["factor"] in disputed)
    if not math.isnan(rater["w_without"]):
        talk += f" Rater {quote(rater['name'], 30)} differs most."
    yield talk


def _factor(records: Records, several: bool) -> tuple[Column, ...]:
    return (column(records, "Factor", "factor", "text"),) if several else ()


def _medians(result: Concordance, several: bool) -> ReportTable:
    """One row per item, so that the CSV of all three factors is a worksheet."""
    median = {(each["name"], each["factor"]): each["median"] for each in result._records["items"]}
    names = result._item_names
    factors = [each["factor"] for each in result._records["factors"]]
    word = "Median rank" if result.ranked else "Median"
    columns = [
        Column(
            f"{word} ({factor})" if factor and result.ranked else (factor or word).capitalize(),
            [median.get((name, factor)) for name in names],
            "number",
        )
        for factor in factors
    ]
    title = "Median ranks" if result.ranked else "Median ratings to adopt"
    first = Column("Failure mode" if factors[0] else "Item", names)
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
        Column("Verdict", [_VERDICTS[each["consistent"]] for each in factors], terminal=False),
    )
    return ReportTable("agreement", "Kendall's W", columns)


def _items(items: Records, several: bool, ranked: bool) -> ReportTable:
    columns = (
        column(items, "Item", "name", "text"),
        *_factor(items, several),
        column(items, "Lowest", "lowest"),
        column(items, "Median rank" if ranked else "Median", "median"),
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
