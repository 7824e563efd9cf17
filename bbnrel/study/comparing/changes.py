"""What became of each row, and the exact split of the change in loss."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.fmea.critical import is_critical
from bbnrel.fmea.worksheet import Ratings, Row, Scales
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.process.model import present_ratings
from bbnrel.results.columns import Floats
from bbnrel.study.comparing.pairing import Pair

# The parts of a change in loss, in the order of the waterfall.
PARTS = (
    "actions",
    "rated_better",
    "removed",
    "critical_removed",
    "severity_lowered",
    "no_longer_rated",
    "costs_and_rates",
    "rated_worse",
    "added",
)
# The loss that leaves in these ways is no progress.
NO_PROGRESS = ("critical_removed", "severity_lowered", "no_longer_rated")

# Differences this small, beside the loss itself, are the last bits of a sum.
_ROUNDING = 1e-12


class RowChange(NamedTuple):
    """What became of one failure. `old` and `new` are its rows; the missing side is None.

    `change` is "added", "removed", "rerated", "reworded" or "same". `before` and `after` are its
    loss, and `parts` splits their difference. `critical` goes by the old row if there is one.
    """

    old: Row | None
    new: Row | None
    change: str
    sure: bool
    critical: bool
    before: float
    after: float
    parts: tuple[tuple[str, float], ...] = ()

    @property
    def row(self) -> Row:
        """The later of its rows."""
        row = self.new or self.old
        assert row is not None
        return row

    def part(self, *names: str) -> float:
        return sum(amount for name, amount in self.parts if name in names)


def present_losses(measure: LossMeasure, rows: Sequence[Row]) -> Floats:
    """Each row's loss as it is now, and 0 for one that is not rated."""
    rated = [at for at, row in enumerate(rows) if row.rated]
    own = [rows[at] for at in rated]
    losses = np.zeros(len(rows))
    losses[rated] = measure.of_rows(own, [present_ratings(row) for row in own])
    return losses


def row_changes(
    old: Sequence[Row],
    new: Sequence[Row],
    pairs: Sequence[Pair],
    measure: LossMeasure,
    scales: Scales,
) -> list[RowChange]:
    """In the order of the new rows, then the removed ones. Rows never rated are left out."""
    before, after = present_losses(measure, old).tolist(), present_losses(measure, new).tolist()
    rerated = [pair for pair in pairs if _is_rerated(old[pair.old], new[pair.new])]
    steps = dict(zip(rerated, _steps(old, new, rerated, measure), strict=True))
    by_new = {pair.new: pair for pair in pairs}

    def critical(row: Row) -> bool:
        return row.rated and is_critical(row, present_ratings(row), scales)

    changes = []
    for at, row in enumerate(new):
        pair = by_new.get(at)
        if pair is None:
            if row.rated:
                parts = (("added", after[at]),)
                changes.append(
                    RowChange(None, row, "added", True, critical(row), 0, after[at], parts)
                )
            continue
        earlier, ends = old[pair.old], (before[pair.old], after[at])
        if earlier.rated or row.rated:
            change, split = _of_pair(earlier, row, pair, ends, steps.get(pair))
            changes.append(
                RowChange(earlier, row, change, pair.sure, critical(earlier), *ends, split)
            )
    paired = {pair.old for pair in pairs}
    for at, row in enumerate(old):
        if at not in paired and row.rated:
            part = "removed"
            if critical(row):
                part = "critical_removed"
            parts = ((part, -before[at]),)
            changes.append(
                RowChange(row, None, "removed", True, critical(row), before[at], 0, parts)
            )
    return changes


def _is_rerated(old: Row, new: Row) -> bool:
    return present_ratings(old) != present_ratings(new) and old.rated and new.rated


def _steps(
    old: Sequence[Row], new: Sequence[Row], pairs: Sequence[Pair], measure: LossMeasure
) -> list[tuple[float, float]]:
    """The old row's loss with the new O and D, and then with the new severity as well."""
    rows = [old[pair.old] for pair in pairs]
    later = [present_ratings(new[pair.new]) for pair in pairs]
    return losses_in_steps(measure, rows, later)


def losses_in_steps(
    measure: LossMeasure, rows: Sequence[Row], later: Sequence[Ratings]
) -> list[tuple[float, float]]:
    halfway = [
        Ratings(present_ratings(row).severity, *ratings[1:])
        for row, ratings in zip(rows, later, strict=True)
    ]
    steps = measure.of_rows(rows, halfway).tolist(), measure.of_rows(rows, later).tolist()
    return list(zip(*steps, strict=True))


def _of_pair(
    old: Row, new: Row, pair: Pair, ends: tuple[float, float], steps: tuple[float, float] | None
) -> tuple[str, tuple[tuple[str, float], ...]]:
    before, after = ends
    if not new.rated:
        return "rerated", (("no_longer_rated", -before),)
    if not old.rated:
        return "rerated", (("added", after),)
    change, amounts = "same", {}
    if pair.reworded:
        change = "reworded"
    rerated = before
    if steps:
        change = "rerated"
        halfway, rerated = steps
        amounts = _rerating(old, new, halfway - before, rerated - halfway)
    if abs(after - rerated) > _ROUNDING * max(before, after):
        amounts["costs_and_rates"] = after - rerated
    return change, tuple((name, amount) for name, amount in amounts.items() if amount)


def _rerating(old: Row, new: Row, by_frequency: float, by_severity: float) -> dict[str, float]:
    """Name the effect of the new O and D, and that of the new S."""
    amounts = {"rated_worse": max(by_frequency, 0) + max(by_severity, 0)}
    amounts["severity_lowered"] = min(by_severity, 0)
    if had_action(old, new):
        amounts["actions"] = min(by_frequency, 0)
    else:
        amounts["rated_better"] = min(by_frequency, 0)
    return amounts


def had_action(old: Row, new: Row) -> bool:
    """Whether an action may explain better ratings: one that was open, or is newly done."""
    if old.action and not old.done:
        return True
    return bool(new.action) and new.done and (not old.done or new.action != old.action)
