"""What of a study fits in a picture: its largest causes by name, and the rest folded."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.fmea.classifying.classifier import UNCLASSIFIED
from bbnrel.process.model import Process
from bbnrel.report.formats import clean
from bbnrel.results.columns import descending

RELATIVE = "Relative figures, for this worksheet only"
MOST_CLASSES = 8
MOST_CAUSES = 12


class Branch(NamedTuple):
    """A class of the drawn network, or several small ones, with its causes as indices.

    `rest` names the one node that stands for the `folded` causes.
    """

    name: str
    classes: list[int]
    shown: list[int]
    folded: list[int]
    rest: str

    @property
    def lines(self) -> int:
        """How many boxes its causes take."""
        if self.folded:
            return len(self.shown) + 1
        return len(self.shown)


class Bone(NamedTuple):
    """A fishbone's group and its causes, largest first, each with its part of the whole risk."""

    name: str
    part: float
    causes: list[tuple[str, float]]


def often(part: float) -> str:
    """A part in whole percent, which is 0% or 100% only when it is exactly that."""
    if 0 < part < 0.005:
        return "<1%"
    if 0.995 <= part < 1:
        return ">99%"
    return f"{part:.0%}"


def cause_names(process: Process) -> list[str]:
    """A code is shown only where the worksheet gives it: U17 would tell a reader nothing."""
    coded = {code.cause_code for code in process.codes if code.coded}
    names = []
    for code, name in process.causes:
        if code in coded:
            name = f"{code} {name}"
        names.append(clean(name))
    return names


def class_names(process: Process) -> list[str]:
    """Spaces round a slash let a name such as "Supplier/subcontractor" wrap."""
    names = []
    for code, name in process.classes:
        if code != UNCLASSIFIED:
            name = f"{code} {name}"
        names.append(clean(name.replace("/", " / ")))
    return names


def branches(process: Process, limit: int = MOST_CAUSES) -> list[Branch]:
    """Keep the `limit` causes that add most to the process's failure, and fold the others."""
    order = descending(process.class_figures).tolist()
    groups = [[at] for at in order]
    if len(groups) > MOST_CLASSES:
        groups[MOST_CLASSES - 1 :] = [order[MOST_CLASSES - 1 :]]
    causes = descending(process.cause_gains).tolist()
    if len(causes) <= limit + 2:
        limit = len(causes)
    largest = set(causes[:limit])
    names, class_of = class_names(process), process.class_of.tolist()
    found = []
    for group in groups:
        within = set(group)
        members = [cause for cause in causes if class_of[cause] in within]
        count = sum(cause in largest for cause in members)
        if count == len(members) - 1:
            # A single cause takes no more room than the node that would stand for it.
            count += 1
        name = names[group[0]]
        if len(group) > 1:
            name = f"{len(group)} smaller classes"
        rest = f"{len(members) - count:,} smaller causes"
        if not process.loss_measure:
            rest = f"Any of {rest}"
        found.append(Branch(name, group, members[:count], members[count:], rest))
    return found


def by_step(process: Process) -> bool:
    """Whether process steps group the causes better than classes, most risk having no class."""
    unclassified = np.array([code.class_code == UNCLASSIFIED for code in process.codes])
    steps = {row.step for row in process.rows}
    return len(steps) > 1 and bool(process.risk[unclassified].sum() > process.risk.sum() / 2)


def bones(process: Process) -> list[Bone]:
    """Group the causes by class or by process step, largest first, folding the small groups."""
    if by_step(process):
        groups: Sequence[str] = [clean(row.step) or "No step given" for row in process.rows]
    else:
        classes = class_names(process)
        groups = [classes[at] for at in process.class_of[process.cause_of]]
    parts = (process.risk / (process.risk.sum() or 1)).tolist()
    totals: dict[str, float] = {}
    for group, part in zip(groups, parts, strict=True):
        totals[group] = totals.get(group, 0) + part
    order = sorted(totals, key=lambda group: -totals[group])
    folded = {}
    if len(order) > MOST_CLASSES:
        small = order[MOST_CLASSES - 1 :]
        folded = dict.fromkeys(small, f"{len(small):,} smaller groups")
    members: dict[str, dict[int, float]] = {folded.get(group, group): {} for group in order}
    for group, cause, part in zip(groups, process.cause_of.tolist(), parts, strict=True):
        causes = members[folded.get(group, group)]
        causes[cause] = causes.get(cause, 0) + part
    names = cause_names(process)
    if not by_step(process):
        for cause in np.flatnonzero(process.suggested):
            names[cause] = f"* {names[cause]}"
    return [
        Bone(
            group,
            sum(causes.values()),
            [(names[cause], causes[cause]) for cause in sorted(causes, key=lambda c: -causes[c])],
        )
        for group, causes in members.items()
    ]
