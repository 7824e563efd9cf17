"""The tables of what a study finds in the worksheet: its classes, causes and rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from bbnrel.errors import listing
from bbnrel.fmea.critical import USUAL_SCALES
from bbnrel.report.document import Chart, Column, Kind, ReportTable
from bbnrel.report.formats import chance_kind
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.words import counted, plural
from bbnrel.results.columns import Columns, descending, take
from bbnrel.study.analysis import Analysis

_WORST_ROWS = 3
_HIGHEST = 10
_BANDS = ("very high", "high", "medium", "low")
_ORDERS = {
    "sheet": "Rows",
    "potential": "Rows, worst cause first",
    "rpn": "Rows by RPN",
    "s": "Rows by severity",
    "sxo": "Rows by severity × occurrence",
    "sxd": "Rows by severity × detection",
    "s-o-d": "Rows by severity, then occurrence, then detection",
    "ap": "Rows by Action Priority",
}


def marked(codes: Sequence[str] | Any, suggested: Sequence[bool] | Any) -> list[str]:
    """Class codes, with a question mark after each that is only suggested."""
    return [code + mark for code, mark in zip(codes, _marks(suggested, "?"), strict=True)]


def _marks(flags: Sequence[bool] | Any, mark: str) -> list[str]:
    return list(np.where(flags, mark, "").tolist())


def advice(rows: Columns) -> list[str]:
    """Each row's recommended action, but never one that is done."""
    return list(np.where(rows["done"], "(done)", rows["action"]))


def _ideas(rows: Columns, *, terminal: bool = False) -> list[Column]:
    """The classifier's ideas, in a column of their own: they are nobody's action yet."""
    ideas = ["; ".join(each) for each in rows["ideas"]]
    if not any(ideas):
        return []
    return [Column("Ideas", ideas, terminal=terminal)]


def for_files(header: str, values: Any, kind: Kind = "text") -> Column:
    """A column that the terminal leaves out."""
    return Column(header, values, kind, terminal=False)


def cause_table(analysis: Analysis) -> ReportTable:
    causes, kind = analysis.causes, chance_kind(analysis.now.relative)
    rows = analysis.rows_by("potential")
    starts = np.cumsum(causes["rows"]) - causes["rows"]
    worst = take(rows, starts)
    ends = starts + np.minimum(causes["rows"], _WORST_ROWS)
    recommended, ranked = advice(worst), bool(analysis.best_action)
    columns = (
        Column("Class", marked(causes["class_code"], causes["suggested"])),
        for_files("Code", causes["code"]),
        Column("Cause", analysis.cause_labels),
        Notation.of(analysis.now).column("Potential", causes["potential"]),
        Column(
            "Worst rows", [", ".join(rows["row"][a:b]) for a, b in zip(starts, ends, strict=True)]
        ),
        Column("RPN rank", worst["rpn_rank"], "integer"),
        # Where actions are ranked, the summary has named them already.
        Column("Action", recommended, terminal=any(recommended) and not ranked, below=True),
        *_ideas(worst, terminal=not ranked and not any(recommended)),
        for_files("Number of rows", causes["rows"], "integer"),
        for_files("RPN", causes["rpn"], "number"),
        for_files("Share", causes["share"], "percent"),
        for_files("Probability", causes["probability"], kind),
        for_files("Link", causes["link"], "percent"),
    )
    title = "Causes by potential: the drop if eliminated"
    return ReportTable("causes", title, columns, chart=Chart("bar", "Cause", ("Potential",)))


def class_table(analysis: Analysis) -> ReportTable:
    classes, kind = analysis.classes, chance_kind(analysis.now.relative)
    columns = (
        Column("Class", marked(classes["code"], classes["suggested"])),
        Column("Name", classes["name"]),
        Column("Causes", classes["causes"], "integer"),
        Column("RPN", classes["rpn"], "number"),
        Column("Probability", classes["probability"], kind),
        Notation.of(analysis.now).column("Potential", classes["potential"]),
    )
    charted = "Potential" if analysis.now.loss_measure else "Probability"
    return ReportTable("classes", "Classes", columns, chart=Chart("bar", "Name", (charted,)))


def _ratings(rows: Columns, suffix: str) -> list[Column]:
    priority = rows[f"action_priority{suffix}"]
    return [
        Column("S", rows[f"severity{suffix}"], "number"),
        Column("O", rows[f"occurrence{suffix}"], "number"),
        Column("D", rows[f"detection{suffix}"], "number", not np.isnan(rows["detection"]).all()),
        Column("RPN", rows[f"rpn{suffix}"], "number"),
        Column("AP", priority, terminal=any(priority), order=("H", "M", "L")),
    ]


def _described(rows: Columns) -> list[str]:
    texts = [mode or cause for mode, cause in zip(rows["mode"], rows["cause"], strict=True)]
    return with_parts(texts, rows["location"])


def with_parts(texts: Iterable[str], locations: Iterable[str]) -> list[str]:
    """Where a structure has several levels, "Wear" says little without its "Water pump"."""
    named = []
    for text, location in zip(texts, locations, strict=True):
        outer, _, part = location.rpartition(" > ")
        if outer and text:
            text = f"{part}: {text}"
        named.append(text)
    return named


def watch_table(analysis: Analysis) -> ReportTable:
    """The rows of highest RPN, and every critical one."""
    rows = analysis.sheet_rows
    order = descending(rows["rpn_now"])
    rows = take(rows, order[(np.arange(len(order)) < _HIGHEST) | rows["critical"][order]])
    recommended = advice(rows)
    columns = (
        Column("Row", rows["row"]),
        Column("Failure mode", _described(rows)),
        *_ratings(rows, "_now"),
        Column("Flag", _marks(rows["critical"], "!")),
        Column("Action", recommended, terminal=any(recommended)),
    )
    return ReportTable(
        "highest_rpn", "Highest RPN and flagged rows", columns, note=_flagged(analysis)
    )


def _flagged(analysis: Analysis) -> str:
    rows = analysis.sheet_rows
    order = descending(rows["severity_now"], rows["rpn_now"])
    names = rows["row"][order][rows["critical"][order]].tolist()
    if not names:
        return ""
    lead = "Flagged for top severity"
    if analysis.now.scales == USUAL_SCALES:
        lead = "Flagged for severity 9-10 or priority H"
    if (rows["critical"] != rows["flagged"]).any():
        lead = "Flagged for ratings or a special characteristic"
    for count in range(12, 0, -1):
        line = f"{lead}: {plural(len(names), 'row')} {listing(names, count)}"
        if len(line) <= 80:
            return line
    return f"{lead}: {counted(len(names), 'row')}"


def row_table(analysis: Analysis) -> ReportTable:
    rows = analysis.rows
    rerated = []
    if (rows["rpn_now"] != rows["rpn"]).any():
        rerated = [Column("RPN now", rows["rpn_now"], "number")]
    columns = (
        Column("Row", rows["row"]),
        for_files("Step", rows["location"]),
        Column("Failure mode", _described(rows)),
        for_files("Effect", rows["effect"]),
        for_files("Cause", rows["cause"]),
        Column("Class", marked(rows["class_code"], rows["suggested"])),
        for_files("Code", rows["cause_code"]),
        *_ratings(rows, ""),
        *rerated,
        Column("Criticality", rows["criticality"], terminal=False, order=_BANDS),
        for_files("Flag", _marks(rows["flagged"], "!")),
        for_files("Critical", _marks(rows["critical"], "yes")),
        for_files("RPN rank", rows["rpn_rank"], "integer"),
        Notation.of(analysis.now).column("Potential", rows["potential"]),
        Column("Action", advice(rows)),
        *_ideas(rows),
    )
    return ReportTable("rows", _ORDERS[analysis.order_by], columns)


def suggestion_table(analysis: Analysis) -> ReportTable:
    codes = list({code.cause_code: code for code in analysis.now.codes if code.suggested}.values())
    columns = (
        Column("Cause", [code.cause_name for code in codes]),
        Column("Suggested class", [f"{code.class_code} {code.class_name}" for code in codes]),
        Column("Suggested code", [code.suggested_cause for code in codes]),
        Column("Because of", [", ".join(code.words) for code in codes]),
    )
    return ReportTable("suggestions", "Suggested classes, which change no ranking", columns)
