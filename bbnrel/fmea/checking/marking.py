"""The user's own form with the cells of each finding marked and commented."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bbnrel.errors import (
    InputError,
    OutputWarning,
    Place,
    column_letters,
    listing,
    quote,
)
from bbnrel.fmea.checking.findings import Finding
from bbnrel.fmea.flattening import flattened
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.tables.editing.copy import keeps_layout
from bbnrel.tables.editing.edits import Copy
from bbnrel.tables.editing.marks import Listing, Mark, copy_with_marks

_COLOURS = {"error": "FFC7CE", "warning": "FFE699", "advice": "DDEBF7"}
_HEADERS = {"Level": 12, "Rule": 27, "Rows": 16, "Cells": 18, "Finding": 70, "What to do": 50}


def marked_copy(
    worksheet: Worksheet,
    suffix: str,
    findings: Sequence[Finding],
    accepted: Sequence[Finding],
    not_checked: Mapping[str, str],
) -> Copy:
    """A further sheet, Findings, lists them, with what is accepted and what was not checked."""
    book = worksheet._book
    if book is None:
        raise InputError("This worksheet was not read from a table, so it cannot be copied")
    if suffix not in (".xlsx", ".xlsm"):
        problem = f"Cells cannot be marked in a file of the kind {quote(suffix)}"
        raise InputError(problem, mend="End the name in .xlsx")
    marks = [
        Mark(cell, _COLOURS[finding.level], _comment(finding))
        for finding in findings
        for cell in finding.cells
    ]
    lines = [(_COLOURS[each.level], _line(each, each.level, each.remedy)) for each in findings]
    lines += [("", _line(each, "accepted", each.reason)) for each in accepted]
    lines += [("", ["not checked", rule, "", "", why, ""]) for rule, why in not_checked.items()]
    book = flattened(worksheet, book)
    copy = copy_with_marks(book, suffix, marks, Listing("Findings", _HEADERS, lines))
    if keeps_layout(book) or not book.grids[0].sheet:
        return copy
    problem = "The copy has this file's values and merged cells, but not its formats or formulas"
    loss = OutputWarning(problem, Place(book.name), "Save it as xlsx first to keep them")
    return Copy(copy.content, (loss, *copy.warnings))


def _comment(finding: Finding) -> str:
    return f"{finding.level.capitalize()} ({finding.rule}): {finding.message} {finding.remedy}"


def _line(finding: Finding, level: str, closing: str) -> list[str]:
    cells = [f"{column_letters(cell.column or 0)}{cell.line}" for cell in finding.cells]
    rows = listing(finding.rows, 20)
    return [level, finding.rule, rows, listing(cells, 20), finding.message, closing]
