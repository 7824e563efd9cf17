"""Findings as tables, for `check` and `compare` alike."""

from __future__ import annotations

from collections.abc import Sequence

from bbnrel.errors import column_letters, listing
from bbnrel.fmea.checking.findings import LEVELS, Finding, rules
from bbnrel.report.document import Column, ReportTable


def rows_of(finding: Finding, limit: int = 4) -> str:
    """Such as "Row 7" or "Rows 4, 5, 9"."""
    if len(finding.rows) == 1:
        return f"Row {finding.rows[0]}"
    return f"Rows {listing(finding.rows, limit)}"


def _cells(finding: Finding) -> str:
    names = [
        f"{column_letters(cell.column)}{cell.line}"
        for cell in finding.cells
        if cell.column is not None
    ]
    return listing(names, 12)


def findings_table(findings: Sequence[Finding], *, most_rows: int = 12) -> ReportTable:
    columns = (
        Column("Level", [finding.level for finding in findings], order=LEVELS),
        Column("Rule", [finding.rule for finding in findings]),
        Column("Rows", [listing(finding.rows, most_rows) for finding in findings]),
        Column("Cells", list(map(_cells, findings)), terminal=False),
        Column("What is wrong", [finding.message for finding in findings], below=True),
        Column("What to do", [finding.remedy for finding in findings], terminal=False),
    )
    return ReportTable("findings", "Every finding", columns, lines=0)


def rules_table(findings: Sequence[Finding], lines: int) -> ReportTable:
    """A line for each rule that is broken, at the level of its gravest finding."""
    by_rule: dict[str, list[Finding]] = {}
    for finding in findings:
        by_rule.setdefault(finding.rule, []).append(finding)
    rows = [{row for finding in own for row in finding.rows} for own in by_rule.values()]
    columns = (
        Column("Level", [own[0].level for own in by_rule.values()], order=LEVELS),
        Column("Rule", list(by_rule)),
        Column("Findings", list(map(len, by_rule.values())), "integer"),
        Column("Rows", list(map(len, rows)), "integer"),
        Column("What is wrong", [rules()[name].title for name in by_rule], terminal=False),
        Column("What to do", [rules()[name].remedy for name in by_rule], terminal=False),
    )
    return ReportTable("rules", "By rule", columns, lines)


def accepted_table(accepted: Sequence[Finding]) -> ReportTable:
    columns = (
        Column("Rule", [finding.rule for finding in accepted]),
        Column("Rows", [listing(finding.rows, 12) for finding in accepted]),
        Column("What is wrong", [finding.message for finding in accepted], terminal=False),
        Column("Reason", [finding.reason for finding in accepted]),
    )
    return ReportTable("accepted", "Accepted in the rule file", columns, lines=0)


def as_data(findings: Sequence[Finding]) -> list[dict[str, object]]:
    return [
        {
            "rule": finding.rule,
            "level": finding.level,
            "rows": finding.rows,
            "message": finding.message,
            "remedy": finding.remedy,
            "cells": [_cell_name(cell.sheet, cell.line, cell.column) for cell in finding.cells],
        }
        for finding in findings
    ]


def _cell_name(sheet: str, line: int | None, column: int | None) -> str:
    name = f"{line}:{line}"
    if column is not None:
        name = f"{column_letters(column)}{line}"
    if sheet:
        return f"{sheet}!{name}"
    return name
