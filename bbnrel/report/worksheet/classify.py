"""What `classify` says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial

from bbnrel.fmea.classifying.classification import Classification, Entry, coded_copy
from bbnrel.fmea.revise import SUFFIXES
from bbnrel.report.document import Column, Report, ReportTable

_LINES = 13


def report(result: Classification) -> Report:
    entries = result._entries
    suggested = [entry for entry in entries if entry.suggested]
    given = [entry for entry in entries if entry.class_code and not entry.suggested]
    left = [entry for entry in entries if not entry.class_code]
    shown = min(len(left), max(4, _LINES - len(suggested)))
    tables = (
        _table("suggested", "Suggested", suggested, _LINES - shown),
        ReportTable("left", "Left for you to code", _texts(left), shown),
        _table("coded", "Coded in the worksheet", given, 0 if suggested or left else _LINES),
        _classes(result),
    )
    if suggested or left:
        answer = (
            f"Of {len(entries):,} rows, {len(suggested):,} with a suggested code, "
            f"{len(given):,} coded already and {len(left):,} left for you."
            if len(entries) > 1
            else f"The one row {'has a suggested code' if suggested else 'is left for you'}."
        )
    else:
        answer = "Every row is coded already."
    note = (
        "Suggestions are guesses from words. `-o coded.xlsx` writes a copy with them in yellow: "
        "check each, as rows with the same code count as one cause in `analyze`."
    )
    return Report(
        title=f"Cause codes of {result.worksheet.name}",
        answer=(answer,),
        data=lambda: {
            "classifier": result.classifier.name,
            "rows": [entry._asdict() for entry in entries],
        },
        tables=tables,
        notes=(note,) if suggested else (),
        assumptions=(f"The classifier is {result.classifier.name}.",),
        warnings=result.warnings,
        sources=result._sources,
        exports={suffix: partial(coded_copy, result, suffix) for suffix in SUFFIXES},
    )


def _texts(entries: Sequence[Entry]) -> tuple[Column, ...]:
    return (
        Column("Row", [entry.row for entry in entries]),
        Column("Text", [entry.text for entry in entries]),
    )


def _table(name: str, title: str, entries: Sequence[Entry], lines: int) -> ReportTable:
    codes = [
        f"{entry.cause_code or entry.class_code} {entry.cause_name or entry.class_name}"
        for entry in entries
    ]
    columns = (
        *_texts(entries),
        Column("Class", [f"{e.class_code} {e.class_name}" for e in entries], terminal=False),
        Column("Code", codes),
    )
    reasons = Column("Because of", [", ".join(entry.words) for entry in entries])
    return ReportTable(name, title, (*columns, reasons) if name == "suggested" else columns, lines)


def _classes(result: Classification) -> ReportTable:
    counts = Counter((entry.class_code, entry.suggested) for entry in result._entries)
    groups = result.classifier.classes
    columns = (
        Column("Class", result.classifier.class_labels),
        Column("Coded", [counts[group.code, False] for group in groups], "integer"),
        Column("Suggested", [counts[group.code, True] for group in groups], "integer"),
    )
    return ReportTable("classes", "Rows by class", columns, lines=0)
