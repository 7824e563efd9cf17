"""The paths from causes, through failures, to what can be seen."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from bbnrel.decision.arrays import SURE
from bbnrel.fmea.worksheet import Row
from bbnrel.process.chains.closed_form import chain_key
from bbnrel.process.chains.structure import Chains, Symptom

MOST_PATHS_OF_A_CAUSE = 12


class StepMode(NamedTuple):
    """The failures of one mode at one step, which a drawing shows as one box."""

    mode: str
    step: str


class Path(NamedTuple):
    """Indices of a cause in `Chains`, and of a failure and an end in `Paths`."""

    cause: int
    failure: int
    end: int


class Paths(NamedTuple):
    """`posteriors` holds the likeliest causes of the `ends`, in order; `omitted` counts others.

    `is_cut` says that a cause has more paths than are given.
    """

    ends: tuple[Symptom, ...]
    posteriors: dict[int, float]
    failures: tuple[StepMode, ...]
    paths: tuple[Path, ...]
    omitted: int
    is_cut: bool


def paths_from(
    chains: Chains, ends: Sequence[Symptom], ranked: Sequence[tuple[int, float]], most: int
) -> Paths:
    """The paths of the first `most` of these causes, each of which comes with its posterior."""
    posteriors = dict(ranked[:most])
    # For each cause, a row for each of its distinct paths.
    rows: dict[int, dict[tuple[str, int], Row]] = {cause: {} for cause in posteriors}
    for end, symptom in enumerate(ends):
        for at in symptom.rows:
            if (cause := int(chains.by_cause.of[at])) in rows:
                row = chains.rows[at]
                rows[cause].setdefault((chain_key(_mode(row)), end), row)
    failures: dict[tuple[str, str], tuple[int, StepMode]] = {}
    paths = []
    for cause, own in rows.items():
        for (mode, end), row in islice(own.items(), MOST_PATHS_OF_A_CAUSE):
            new = len(failures), StepMode(_mode(row), innermost(row.location))
            failure, _ = failures.setdefault((mode, chain_key(row.location)), new)
            paths.append(Path(cause, failure, end))
    return Paths(
        tuple(ends),
        posteriors,
        tuple(failure for _, failure in failures.values()),
        tuple(paths),
        omitted=len(ranked) - len(posteriors),
        is_cut=len(paths) < sum(map(len, rows.values())),
    )


def innermost(location: str) -> str:
    return location.rpartition(" > ")[2]


def _mode(row: Row) -> str:
    if chain_key(row.mode):
        return row.mode
    return f"Failure of row {row.id}"


def paths_to(chains: Chains, symptom: Symptom, most: int) -> Paths:
    """The paths to one symptom, were it seen. One finding has a closed form, which is quick."""
    given_cause = chains.escapes_given_cause
    if symptom.kind == "mode":
        given_cause = chains.fires_given_cause
    if_present: dict[int, float] = defaultdict(float)
    for row in symptom.rows:
        if_present[int(chains.by_cause.of[row])] += _hazard(given_cause[row])
    own = {
        cause: _hazard(chains.priors[cause] * _probability(hazard))
        for cause, hazard in if_present.items()
    }
    total = math.fsum(own.values())
    ranked = []
    for cause in sorted(own, key=lambda cause: -own[cause]):
        if own[cause] > 0:
            shown = _probability(if_present[cause] + (total - own[cause]))
            ranked.append((cause, min(chains.priors[cause] * shown / _probability(total), 1.0)))
    return paths_from(chains, [symptom], ranked, most)


# The functions of `decision.arrays` are slow for one number at a time.
def _hazard(chance: float) -> float:
    if chance >= 1:
        return SURE
    return -math.log1p(-chance)


def _probability(hazard: float) -> float:
    return -math.expm1(-hazard)
