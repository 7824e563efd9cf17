"""The part of the report of `bbnrel life` that is about the groups of `--by`."""

from __future__ import annotations

from bbnrel.errors import listing, quote
from bbnrel.life.adequacy import FEWEST_FAILURES
from bbnrel.life.groups import Group, Grouping
from bbnrel.life.models import KnownShape
from bbnrel.report.document import Column, ReportTable
from bbnrel.report.formats import show

_VERDICTS = {"wear-out": "Wear-out", "early": "Early failures"}


def answer(grouping: Grouping) -> tuple[str, ...]:
    fitted = [group for group in grouping.groups if group.weibull]
    sentences = [
        f"{len(fitted):,} of the {len(grouping.groups):,} groups by {quote(grouping.header)} "
        "can be fitted."
    ]
    if len(fitted) == len(grouping.groups):
        sentences = []
    if any(isinstance(group.weibull, KnownShape) for group in fitted):
        return (*sentences, "The shape is as given, so the groups differ in scale alone.")
    judged = [group for group in fitted if group.failures >= FEWEST_FAILURES]
    for phase, verdict in _VERDICTS.items():
        names = [_name(group) for group in judged if group.weibull and group.weibull.phase == phase]
        if names:
            sentences.append(f"{verdict}: {listing(names, 3)}.")
    if fitted and not judged:
        sentences.append("No group has failures enough to show wear-out.")
    elif fitted and all(group.weibull and group.weibull.phase == "constant" for group in judged):
        sentences.append("No group shows wear-out or early failures.")
    lives = [
        (group.weibull.b10, group.name) for group in fitted if _is_sound(group) and group.weibull
    ]
    if len(lives) > 1:
        age, name = min(lives)
        sentences.append(
            f"The shortest B10 of the sound fits is {show(age)}, of {quote(name, 40)}."
        )
    return tuple(sentences) or ("There are no failures, and so no modes to fit.",)


def _is_sound(group: Group) -> bool:
    return bool(group.failures) and not group.caution


def _name(group: Group) -> str:
    if group.caution:
        return f"{quote(group.name, 40)} ({group.caution})"
    return quote(group.name, 40)


def note(grouping: Grouping) -> str:
    if grouping.compete:
        return (
            f"{quote(grouping.header)} is read as failure modes: in the fit of each, the failures "
            "of the others are suspensions."
        )
    return f"{quote(grouping.header)} is read as kinds of unit: each is fitted to its own lives."


def table(grouping: Grouping) -> ReportTable:
    values = grouping.columns
    columns = [
        Column("Group", values["name"]),
        Column("Lives", values["units"], "integer", terminal=False),
        Column("Failures", values["failures"], "integer"),
        Column("Shape", values["shape"], "number"),
        Column("Lower", values["shape_lower"], "number"),
        Column("Upper", values["shape_upper"], "number"),
        Column("Scale", values["scale"], "number"),
        Column("B10", values["b10"], "number"),
        Column("B10, lower", values["b10_lower"], "number", terminal=False),
        Column("B10, upper", values["b10_upper"], "number", terminal=False),
        Column("Phase", values["phase"], terminal=False),
    ]
    if any(values["caution"]):
        columns.append(Column("Caution", values["caution"], terminal=False))
    return ReportTable("groups", f"Weibull fits by {grouping.header}", tuple(columns), lines=8)
