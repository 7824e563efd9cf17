"""Applying the rules to a worksheet, and making findings of their breaches."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from bbnrel.errors import InputWarning, listing, quote
from bbnrel.fmea.checking.findings import FAILURE, LEVELS, Breach, Finding, Rule, rules
from bbnrel.fmea.checking.rulebook import Acceptor, Rulebook
from bbnrel.fmea.checking.rules import actions, consistency, ratings
from bbnrel.fmea.checking.sheet import FmeaPart, Sheet
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.tables.grid import building_rows

_Search = Callable[[Sheet, Sequence[FmeaPart]], Iterable[Breach]]

# Each rule's search, and the fields that a table must have for it.
_SEARCHES: dict[str, tuple[_Search, tuple[str, ...]]] = {
    "critical-no-action": (actions.critical_no_action, ("action",)),
    "action-overdue": (actions.action_overdue, ("action", "due")),
    "severity-differs": (consistency.severity_differs, ("effect",)),
    "detection-no-control": (ratings.detection_no_control, ("detection", "detection_control")),
    "revised-no-action": (actions.revised_no_action, ("action", "revised")),
    "rpn-wrong": (ratings.rpn_wrong, ("rpn", "typed_ratings")),
    "unrated": (ratings.unrated, ("ratings",)),
    "safety-effect-low-severity": (ratings.safety_effect_low_severity, ("effect",)),
    "severity-lowered": (actions.severity_lowered, ("revised",)),
    "detection-visual": (ratings.detection_visual, ("detection", "detection_control")),
    "done-not-rerated": (actions.done_not_rerated, ("action", "revised")),
    "action-no-owner": (actions.action_no_owner, ("action", "owner")),
    "action-no-date": (actions.action_no_date, ("action", "due")),
    "occurrence-differs": (consistency.occurrence_differs, ("step", "cause", "prevention")),
    "duplicate-row": (consistency.duplicate_row, ("mode", "cause")),
    "cause-blames-operator": (ratings.cause_blames_operator, ("cause",)),
    "flat-ratings": (consistency.flat_ratings, ("detection",)),
}
_COLUMN_NAMES = {
    "action": "actions",
    "cause": "causes",
    "detection": "D",
    "detection_control": "detection controls",
    "due": "due dates",
    "effect": "effects",
    "mode": "failure modes",
    "owner": "owners",
    "prevention": "prevention",
    "ratings": "severity or occurrence",
    "revised": "revised ratings",
    "rpn": "RPN or Action Priority",
    "step": "steps",
}


class Inspection(NamedTuple):
    """`not_checked` gives the reason for each rule that was skipped, in any table."""

    findings: tuple[Finding, ...]
    accepted: tuple[Finding, ...]
    not_checked: dict[str, str]
    notes: tuple[InputWarning, ...]


class Further(NamedTuple):
    """Breaches of a rule that only a comparison shows, in the rows of this worksheet."""

    rule: str
    worksheet: Worksheet
    breaches: Sequence[Breach]


def inspect(
    worksheet: Worksheet, today: date, rulebook: Rulebook, further: Sequence[Further] = ()
) -> Inspection:
    """The findings by level, then by rule, and those of the worst rows first."""
    sheet = Sheet(worksheet, today)
    applied = {*_SEARCHES, *(each.rule for each in further)} - set(rulebook.off)
    acceptor = Acceptor([entry for entry in rulebook.acceptances if entry.rule in applied], today)
    found: list[Finding] = []
    not_checked = {}
    with building_rows():
        for name, rule in rules().items():
            if name in rulebook.off:
                not_checked[name] = "The rule file switches it off."
                continue
            for other in further:
                if other.rule == name and other.breaches:
                    found += _findings(
                        Sheet(other.worksheet, today), rule, other.breaches, acceptor
                    )
            if name not in _SEARCHES:
                continue
            search, needs = _SEARCHES[name]
            parts = [part for part in sheet.parts if part.fields.issuperset(needs)]
            if len(parts) < len(sheet.parts):
                not_checked[name] = _why_not(sheet, needs)
            found += _findings(sheet, rule, search(sheet, parts), acceptor)
    found.sort(key=lambda finding: LEVELS.index(finding.level))
    return Inspection(
        tuple(finding for finding in found if not finding.reason),
        tuple(finding for finding in found if finding.reason),
        not_checked,
        tuple(acceptor.notes()),
    )


def _why_not(sheet: Sheet, needs: Sequence[str]) -> str:
    lacking = [part for part in sheet.parts if not part.fields.issuperset(needs)]
    missing = [name for name in needs if any(name not in part.fields for part in lacking)]
    if missing == ["typed_ratings"]:
        return (
            "The ratings are read from words or a reversed scale, so their product is not the RPN."
        )
    missing = [name for name in missing if name in _COLUMN_NAMES]
    columns = " or ".join(_COLUMN_NAMES[name] for name in missing)
    if len(lacking) == len(sheet.parts):
        return f"There is no column for {columns}."
    tables = [f"{quote(p.layout.sheet)} line {p.layout.header_lines[0]}" for p in lacking]
    tables = [table.removeprefix("'' ") for table in tables]
    return f"There is no column for {columns} under the header in {listing(tables, 4)}."


def _findings(
    sheet: Sheet, rule: Rule, breaches: Iterable[Breach], acceptor: Acceptor
) -> list[Finding]:
    groups: dict[tuple[Hashable, str], list[Breach]] = {}
    for breach in breaches:
        reason = ""
        if rule.name in acceptor.index:
            ids = [sheet.rows[at].id for at in breach.rows]
            reason = acceptor.reason(rule.name, _texts(sheet, breach), ids)
        group = breach.group
        if group is None:
            group = breach.rows, breach.message
        groups.setdefault((group, reason), []).append(breach)

    def weight(key: tuple[Hashable, str]) -> tuple[float, float]:
        return max(_weight(sheet.rows[at]) for breach in groups[key] for at in breach.rows)

    order = sorted(groups, key=weight, reverse=True)
    return [_finding(sheet, rule, groups[key], key[1]) for key in order]


def _weight(row: Row) -> tuple[float, float]:
    """Severity first, as in the Action Priority."""
    rpn = row.ratings.rpn
    if math.isnan(rpn):
        return 0, 0
    return row.ratings.severity, rpn


def _failure(row: Row) -> dict[str, str]:
    return dict(zip(FAILURE, (row.location, row.mode, row.effect, row.cause), strict=True))


def _texts(sheet: Sheet, breach: Breach) -> dict[str, str]:
    """The texts by which an entry of the rule file may know a breach."""
    row = sheet.rows[breach.rows[0]]
    if len(breach.rows) > 1 and breach.subject is not None:
        return dict(breach.subject)
    own = {"action": row.action, "control": row.detection_control or row.controls}
    return {**_failure(row), **own, **(breach.subject or {})}


def _finding(sheet: Sheet, rule: Rule, breaches: list[Breach], reason: str) -> Finding:
    first = breaches[0]
    indices = [at for breach in breaches for at in breach.rows]
    subjects: tuple[Mapping[str, str], ...] = (first.subject or {},)
    if first.subject is None:
        subjects = tuple(_failure(sheet.rows[breach.rows[0]]) for breach in breaches)
    return Finding(
        rule.name,
        first.level or rule.level,
        tuple(sheet.rows[at].id for at in indices),
        first.message,
        rule.remedy,
        tuple(sheet.place(at, field) for at in indices for field in first.fields),
        reason,
        subjects,
    )
