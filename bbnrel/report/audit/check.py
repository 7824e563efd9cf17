"""What `check` says."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from bbnrel.errors import InputWarning, listing
from bbnrel.fmea.checking.audit import Audit, tally
from bbnrel.fmea.checking.findings import Finding
from bbnrel.report.audit import findings as shown
from bbnrel.report.document import Column, Report, ReportTable

_LEADING = 3
_RULE_LINES = 7
_WORKBOOKS = (".xlsx", ".xlsm")


def report(audit: Audit, *, fail_on: str | None = None, marked: bool = True) -> Report:
    """With `marked`, a workbook is the user's own form; without, it is a table of findings."""
    not_checked = (
        Column("Rule", list(audit.not_checked)),
        Column("Why", list(audit.not_checked.values())),
    )
    tables = (
        shown.rules_table(audit.findings, _RULE_LINES),
        shown.findings_table(audit.findings),
        shown.accepted_table(audit.accepted),
        ReportTable("not_checked", "Not checked", not_checked, lines=0),
    )
    whole = Report(
        title=f"Check of {audit.worksheet.name}",
        answer=_answer(audit),
        data=partial(_data, audit),
        tables=tuple(table for table in tables if len(table)),
        notes=_notes(audit),
        assumptions=(
            f"An open action is overdue if its date is before {audit.today}.",
            *map(str, audit.notes),
        ),
        warnings=audit.warnings,
        sources=audit.sources,
        exceeded=fail_on is not None and audit.fails(fail_on),
    )
    exports: dict[str, Callable[[], bytes]] = {".csv": partial(_csv, whole, audit)}
    if not (marked and audit.worksheet.layouts):
        return replace(whole, exports=exports)
    copy = cache(audit.worksheet_copy)

    def content(suffix: str) -> bytes:
        return copy(suffix).content

    def warnings(suffix: str) -> tuple[InputWarning, ...]:
        return copy(suffix).warnings

    return replace(
        whole,
        exports=exports | {suffix: partial(content, suffix) for suffix in _WORKBOOKS},
        export_warnings={suffix: partial(warnings, suffix) for suffix in _WORKBOOKS},
    )


def _csv(whole: Report, audit: Audit) -> bytes:
    from bbnrel.report.writers.csv import to_csv

    table = shown.findings_table(audit.findings, most_rows=sys.maxsize)
    return to_csv(replace(whole, tables=(table,)))


def _answer(audit: Audit) -> tuple[str, ...]:
    count = len(audit.worksheet.rows)
    subject = f"The {count:,} rows have"
    if count == 1:
        subject = "The one row has"
    lead = f"{subject} {tally(audit.findings)}"
    if audit.not_checked and not audit.findings:
        lead += " under the rules that could be checked"
    if audit.accepted:
        lead += f", besides {len(audit.accepted):,} accepted in the rule file"
    return (f"{lead}.", *(_sentence(n, each) for n, each in enumerate(_leading(audit), 1)))


def _leading(audit: Audit) -> list[Finding]:
    """The worst finding of each of the weightiest rules, and more of them if rules are few."""
    firsts: dict[str, int] = {}
    for at, finding in enumerate(audit.findings):
        firsts.setdefault(finding.rule, at)
    chosen = list(dict.fromkeys([*firsts.values(), *range(len(audit.findings[:_LEADING]))]))
    return [audit.findings[at] for at in sorted(chosen[:_LEADING])]


def _sentence(number: int, finding: Finding) -> str:
    return f"{number}. {shown.rows_of(finding, 3)}: {finding.message} {finding.remedy}"


def _notes(audit: Audit) -> tuple[str, ...]:
    notes = []
    if len(audit.not_checked) > 3:
        notes.append(f"Not checked: {listing(list(audit.not_checked), 2)} rules.")
    elif audit.not_checked:
        notes.append(f"Not checked: {', '.join(audit.not_checked)}.")
    unused = [str(note) for note in audit.notes if note.place.file != audit.worksheet.name]
    return (*notes, *unused[:2])


def _data(audit: Audit) -> dict[str, object]:
    accepted = zip(shown.as_data(audit.accepted), audit.accepted, strict=True)
    return {
        "findings": shown.as_data(audit.findings),
        "not_checked": list(audit.not_checked),
        "accepted": [{**data, "reason": finding.reason} for data, finding in accepted],
    }
