"""What `classify` says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bbnrel.fmea.classifying.classification import Classification, Entry
from bbnrel.report.copies import with_copies
from bbnrel.report.document import Column, Report, ReportTable

_LINES = 13


def report(result: Classification) -> Report:
    suggested, coded, left = result.suggested, result.coded, result.uncoded
    left_lines = min(len(left), max(4, _LINES - len(suggested)))
    coded_lines = _LINES
    if suggested or left:
        coded_lines = 0
    reasons = Column("Because of", [", ".join(entry.words) for entry in suggested])
    tables = (
        ReportTable("suggested", "Suggested", (*_codes(suggested), reasons), _LINES - left_lines),
        ReportTable("left", "Left for you to code", _texts(left), left_lines),
        ReportTable("coded", "Coded in the worksheet", _codes(coded), coded_lines),
        _classes(result),
    )
    notes: tuple[str, ...] = ()
    if suggested:
        notes = (
            "Suggestions are guesses from words. `-o coded.xlsx` writes a copy with them in "
            "yellow: check each, as rows with the same code count as one cause in `analyze`.",
        )
    whole = Report(
        title=f"Cause codes of {result.worksheet.name}",
        answer=(_answer(result),),
        data=lambda: {
            "classifier": result.classifier.name,
            "rows": [entry._asdict() for entry in result.entries],
        },
        tables=tables,
        notes=notes,
        assumptions=(f"The classifier is {result.classifier.name}.",),
        warnings=result.warnings,
        sources=result.sources,
    )
    return with_copies(whole, result.worksheet_copy)


def _answer(result: Classification) -> str:
    suggested, coded, left = len(result.suggested), len(result.coded), len(result.uncoded)
    if not (suggested or left):
        return "Every row is coded already."
    if len(result.entries) > 1:
        return (
            f"Of {len(result.entries):,} rows, {suggested:,} with a suggested code, "
            f"{coded:,} coded already and {left:,} left for you."
        )
    if suggested:
        return "The one row has a suggested code."
    return "The one row is left for you."


def _texts(entries: Sequence[Entry]) -> tuple[Column, ...]:
    return (
        Column("Row", [entry.row for entry in entries]),
        Column("Text", [entry.text for entry in entries]),
    )


def _codes(entries: Sequence[Entry]) -> tuple[Column, ...]:
    codes = [
        f"{entry.cause_code or entry.class_code} {entry.cause_name or entry.class_name}"
        for entry in entries
    ]
    return (
        *_texts(entries),
        Column("Class", [f"{e.class_code} {e.class_name}" for e in entries], terminal=False),
        Column("Code", codes),
    )


def _classes(result: Classification) -> ReportTable:
    counts = Counter((entry.class_code, entry.suggested) for entry in result.entries)
    groups = result.classifier.classes
    columns = (
        Column("Class", result.classifier.class_labels),
        Column("Coded", [counts[group.code, False] for group in groups], "integer"),
        Column("Suggested", [counts[group.code, True] for group in groups], "integer"),
    )
    return ReportTable("classes", "Rows by class", columns, lines=0)
