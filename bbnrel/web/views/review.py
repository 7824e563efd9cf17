"""Review: the next revision against this one."""

from __future__ import annotations

from typing import Any

from bbnrel.report.audit.amounts import PART_NAMES, Amounts
from bbnrel.report.audit.compare import report
from bbnrel.report.document import ReportTable
from bbnrel.report.formats import cells, clean, show
from bbnrel.study.comparing.changes import NO_PROGRESS
from bbnrel.study.comparing.review import Review
from bbnrel.web.jobs import Job
from bbnrel.web.state import State
from bbnrel.web.wording import command, message, rule_flags

_MOST_ROWS = 2000
# The bars show this table.
_DRAWN = "reasons"


def view(state: State, _job: Job) -> dict[str, Any]:
    name = state.record.revision
    if not name:
        return {"revision": ""}
    review = state.review()
    shown = report(review)
    return {
        "revision": name,
        "answer": [clean(line) for line in shown.answer],
        "before": review.before,
        "after": review.after,
        "unit": Amounts(review).label,
        "bars": _bars(review),
        "tables": [_table(table) for table in shown.tables if table.name != _DRAWN],
        "warnings": [message(warning) for warning in review.warnings],
        "command": command(state, "compare", name, *rule_flags(state)),
    }


def _bars(review: Review) -> list[dict[str, Any]]:
    """The waterfall: each bar runs from one level of the loss to the next."""
    amounts, level = Amounts(review), review.before
    bars = [{"name": "This revision", "from": 0, "to": level, "text": amounts.text(level)}]
    for part, amount in review.parts.items():
        if not amount:
            continue
        name, kind = PART_NAMES[part], "better"
        if part in NO_PROGRESS:
            name, kind = f"{name} (not progress)", "doubtful"
        elif amount > 0:
            kind = "worse"
        text = amounts.signed(amount)
        bars.append({"name": name, "from": level, "to": level + amount, "text": text, "kind": kind})
        level += amount
    text = amounts.text(review.after)
    return [*bars, {"name": "The next revision", "from": 0, "to": review.after, "text": text}]


def _table(table: ReportTable) -> dict[str, Any]:
    texts = [
        (column, [show(value, column.kind) for value in cells(column.values, _MOST_ROWS)])
        for column in table.columns
    ]
    texts = [(column, own) for column, own in texts if any(own)]
    return {
        "title": table.title,
        "total": len(table),
        "headers": [column.header for column, _ in texts],
        "numeric": [column.kind not in ("text", "date") for column, _ in texts],
        "rows": list(zip(*(own for _, own in texts), strict=True)),
    }
