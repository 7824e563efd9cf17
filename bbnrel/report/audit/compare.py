"""What `compare` says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from bbnrel.errors import listing
from bbnrel.fmea.checking.audit import tally
from bbnrel.fmea.checking.findings import Finding
from bbnrel.fmea.worksheet import Row
from bbnrel.process.model import present_ratings
from bbnrel.report.audit import findings as shown
from bbnrel.report.audit.amounts import PART_NAMES, Amounts
from bbnrel.report.document import Column, Figure, Report, ReportTable
from bbnrel.study.comparing.changes import NO_PROGRESS, RowChange
from bbnrel.study.comparing.promises import OUTCOMES
from bbnrel.study.comparing.review import CHANGES, Review

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WAYS_OUT = {
    "critical_removed": "removed critical rows",
    "severity_lowered": "lowered severities",
    "no_longer_rated": "rows that are no longer rated",
}


def report(review: Review, *, fail_on: str | None = None) -> Report:
    amounts = Amounts(review)
    overdue = [finding for finding in review.findings if finding.rule == "action-overdue"]
    tables = (
        _rows_table(review, amounts),
        _parts_table(review, amounts),
        _actions_table(review, amounts),
        _overdue_table(review, overdue),
        shown.findings_table(review.findings),
        shown.accepted_table(review.audit.accepted),
    )
    return Report(
        title=f"Changes from {review.old.name} to {review.new.name}",
        answer=(
            _lead(review, amounts),
            _rows_sentence(review),
            _late(review, amounts, len(overdue)),
        ),
        data=partial(_data, review),
        tables=(tables[0], *(table for table in tables[1:] if len(table))),
        figures=(Figure("waterfall", "Where the change comes from", partial(_waterfall, review)),),
        notes=tuple(str(note) for note in _scale_notes(review)),
        assumptions=_assumptions(review, amounts),
        warnings=review.warnings,
        sources=review.sources,
        exceeded=fail_on is not None and review.audit.fails(fail_on),
    )


def _waterfall(review: Review, ax: Axes) -> None:
    from bbnrel.report.audit.plots import plot_waterfall

    plot_waterfall(review, ax)


def _scale_notes(review: Review) -> list[object]:
    return [note for note in (*review.old.notes, *review.new.notes) if not note.place.line]


def _lead(review: Review, amounts: Amounts) -> str:
    subject = "The loss index"
    if review.in_money:
        subject = f"The loss {review.unit}"
    before, after = amounts.text(review.before), amounts.text(review.after)
    if review.after < review.before:
        lead = f"{subject} falls from {before} to {after}."
    elif review.after > review.before:
        lead = f"{subject} rises from {before} to {after}."
    else:
        lead = f"{subject} stays at {before}."
    if review.no_progress:
        ways = " and ".join(_WAYS_OUT[name] for name in NO_PROGRESS if review.parts[name])
        lead += (
            f" But {amounts.text(review.no_progress)} left through {ways}, which is not progress: "
            f"without that it is {amounts.text(review.after + review.no_progress)}."
        )
    return lead


def _rows_sentence(review: Review) -> str:
    counts = [f"{count:,} {name}" for name, count in review.counts.items() if count]
    sentence = f"Rows: {', '.join(counts).replace('same', 'the same')}."
    unsure = sum(not change.sure for change in review.changes)
    if unsure:
        sentence += f" Unsure pairs, marked ?: {unsure:,}."
    return sentence


def _late(review: Review, amounts: Amounts, overdue: int) -> str:
    sentences = []
    outcomes = Counter(promise.outcome for promise in review.promises)
    if outcomes:
        counts = ", ".join(f"{count:,} {name}" for name, count in outcomes.items())
        sentences.append(f"Actions that were open: {counts}.")
    if review.planned.actions:
        sentence = f"Actions newly planned: {review.planned.actions:,}"
        if review.planned.promised > 0:
            sentence += f", to lower the loss by {amounts.text(review.planned.promised)}"
        sentences.append(f"{sentence}.")
    findings = f"The new revision has {tally(review.findings)}"
    if overdue == 1:
        findings += ", with 1 action overdue"
    elif overdue:
        findings += f", with {overdue:,} actions overdue"
    return " ".join([*sentences, f"{findings}."])


def _ratings(row: Row | None) -> str:
    if row is None:
        return ""
    if not row.rated:
        return "unrated"
    return " ".join(f"{value:g}" for value in present_ratings(row) if value is not None)


def _kind(change: RowChange) -> str:
    if change.sure:
        return change.change
    return f"{change.change}?"


def _old_texts(change: RowChange) -> str:
    """The texts of the old row that the new one words otherwise."""
    if not (change.old and change.new):
        return ""
    old, new = change.old, change.new
    pairs = (
        (old.location, new.location),
        (old.mode, new.mode),
        (old.effect, new.effect),
        (old.cause, new.cause),
    )
    return "; ".join(was for was, now in pairs if was != now)


def _rows_table(review: Review, amounts: Amounts) -> ReportTable:
    def weight(change: RowChange) -> tuple[float, bool, int]:
        return -abs(change.after - change.before), change.sure, CHANGES.index(change.change)

    changes = sorted(review.changes, key=weight)
    notable = sum(bool(change.parts) or not change.sure for change in changes)
    kinds = tuple(kind for name in CHANGES for kind in (f"{name}?", name))
    rows = [change.row for change in changes]
    columns = (
        Column("Old", [change.old and change.old.id for change in changes]),
        Column("New", [change.new and change.new.id for change in changes]),
        Column("Change", list(map(_kind, changes)), order=kinds),
        Column("Step", [row.location for row in rows], terminal=False),
        Column("Failure mode", [row.mode or row.cause for row in rows]),
        Column("Cause", [row.cause for row in rows], terminal=False),
        Column("Critical", [_yes(change.critical) for change in changes], terminal=False),
        Column("Old S O D", [_ratings(change.old) for change in changes]),
        Column("New S O D", [_ratings(change.new) for change in changes]),
        Column("Loss +/-", [amounts.rounded(c.after - c.before) for c in changes], "number"),
        Column("Because", list(map(_reasons, changes)), terminal=False),
        Column("Old wording", list(map(_old_texts, changes)), terminal=False),
    )
    return ReportTable("rows", "Rows, the largest change first", columns, min(notable, 3))


def _yes(is_so: bool) -> str:
    if is_so:
        return "yes"
    return ""


def _reasons(change: RowChange) -> str:
    return "; ".join(PART_NAMES[name] for name, _ in change.parts)


def _parts_table(review: Review, amounts: Amounts) -> ReportTable:
    parts = {name: amount for name, amount in review.parts.items() if amount}
    rows = Counter(name for change in review.changes for name, _ in change.parts)
    labels = [PART_NAMES[name] for name in parts]
    for at, name in enumerate(parts):
        if name in NO_PROGRESS:
            labels[at] += " (not progress)"
    columns = (
        Column("Reason", labels),
        Column("Rows", [rows[name] for name in parts], "integer"),
        Column("Loss +/-", [amounts.rounded(amount) for amount in parts.values()], "number"),
    )
    return ReportTable("reasons", "Where the change comes from", columns, len(PART_NAMES))


def _actions_table(review: Review, amounts: Amounts) -> ReportTable:
    promises = review.promises

    def losses(header: str, values: Sequence[float | None], *, terminal: bool = True) -> Column:
        return Column(header, list(map(amounts.rounded, values)), "number", terminal)

    by_severity = [promise.by_severity or None for promise in promises]
    columns = (
        Column("Action", [promise.name for promise in promises]),
        Column("Old rows", [listing(promise.rows, 12) for promise in promises], terminal=False),
        losses("Promised", [promise.promised for promise in promises]),
        losses("Achieved", [promise.achieved for promise in promises]),
        losses("By lower S", by_severity, terminal=any(by_severity)),
        Column("Outcome", [promise.outcome for promise in promises], order=OUTCOMES),
        Column("Owner", [promise.owner for promise in promises], terminal=False),
        Column("Was due", [promise.was_due for promise in promises], "date", terminal=False),
        Column("Due", [p.due for p in promises], "date", any(p.due for p in promises)),
    )
    return ReportTable("actions", "What the actions promised and achieved", columns, 3)


def _overdue_table(review: Review, overdue: Sequence[Finding]) -> ReportTable:
    """The terminal shows it only if it has actions that the table of promises lacks."""
    lines = 0
    if len(overdue) > sum(promise.outcome == "overdue" for promise in review.promises):
        lines = 3
    columns = (
        Column("New rows", [listing(finding.rows, 12) for finding in overdue]),
        Column("Action", [finding.message for finding in overdue]),
    )
    return ReportTable("overdue", "Overdue", columns, lines)


def _assumptions(review: Review, amounts: Amounts) -> tuple[str, ...]:
    low, high = review.new.scale
    lines = [
        f"Both revisions are read on the scale {low}-{high}, with their done actions applied.",
        "Rows are paired by step, failure mode, effect and cause, and not by their numbers.",
        f"An open action is overdue if its date is before {review.audit.today}.",
    ]
    if amounts.is_index:
        lines.append(f"The old revision's index of {review.before:,.6g} is shown as 100.")
    if review.audit.not_checked:
        lines.append(f"Not checked: {', '.join(review.audit.not_checked)}.")
    return tuple(lines)


def _data(review: Review) -> dict[str, object]:
    rows = [
        {
            "old": change.old and change.old.id,
            "new": change.new and change.new.id,
            "change": change.change,
            "sure": change.sure,
            "before": change.before,
            "after": change.after,
        }
        for change in review.changes
    ]
    return {
        "before": review.before,
        "after": review.after,
        "parts": review.parts,
        "rows": rows,
        "actions": [promise._asdict() for promise in review.promises],
        "planned": review.planned._asdict(),
        "findings": shown.as_data(review.findings),
        "not_checked": list(review.audit.not_checked),
    }
