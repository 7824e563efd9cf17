"""Check: the audit's findings beside their rows."""

from __future__ import annotations

from typing import Any

from bbnrel.fmea.checking.audit import tally
from bbnrel.fmea.checking.findings import Finding, rules
from bbnrel.fmea.worksheet import Row
from bbnrel.report.formats import clean, show
from bbnrel.report.study.words import counted
from bbnrel.web.desk import finding_id
from bbnrel.web.jobs import Job
from bbnrel.web.state import State
from bbnrel.web.wording import command, message, rule_flags

_SHOWN_ROWS = 4


def view(state: State, _job: Job) -> dict[str, Any]:
    audit = state.audit()
    rows = {row.id: row for row in audit.worksheet.rows}
    found = tally(audit.findings)
    return {
        "lead": f"{found[0].upper()}{found[1:]} in {counted(len(rows), 'row')}.",
        "findings": [_finding(finding, rows) for finding in audit.findings],
        "accepted": [_finding(finding, rows) for finding in audit.accepted],
        "not_checked": [[rules()[name].title, why] for name, why in audit.not_checked.items()],
        "warnings": [message(warning) for warning in audit.warnings],
        "command": command(state, "check", *rule_flags(state)),
    }


def _finding(finding: Finding, rows: dict[str, Row]) -> dict[str, Any]:
    own = [rows[name] for name in finding.rows if name in rows]
    return {
        "id": finding_id(finding),
        "rule": finding.rule,
        "title": rules()[finding.rule].title,
        "level": finding.level,
        "message": clean(finding.message),
        "remedy": finding.remedy,
        "reason": finding.reason,
        "rated": [row.id for row in own if row.rated],
        "rows": [_row(row) for row in own[:_SHOWN_ROWS]],
        "more": max(len(own) - _SHOWN_ROWS, 0),
        "place": next((cell[1:] for cell in finding.cells), None),
    }


def _row(row: Row) -> dict[str, str]:
    ratings = zip("SOD", row.ratings, strict=True)
    return {
        "id": clean(row.id),
        "mode": clean(row.mode),
        "effect": clean(row.effect),
        "cause": clean(row.cause or row.code),
        "ratings": " ".join(
            f"{name} {show(value) or '?'}" for name, value in ratings if value is not None
        ),
    }
