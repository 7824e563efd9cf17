"""The chain network's probability of `process_failure`, without the network.

Rows with one cause fail together: given its cause, each escapes with the chance
p · escape / P(cause). So the causes are independent terms, and the rows are not.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bbnrel.decision.arrays import (
    BATCH_NUMBERS,
    Floats,
    Groups,
    Indices,
    hazard,
    probability,
    ratio,
)
from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.worksheet import Row


def chain_key(text: str) -> str:
    """A text without its letter case, spacing and closing punctuation; empty if it is blank."""
    return text_key(text).rstrip(".,;:!?。、 ")


def chain_causes(rows: Sequence[Row]) -> Groups:
    """The rows that share a step and a cause text, in the order of each one's first row."""
    numbers: dict[object, int] = {}
    causes = []
    for index, row in enumerate(rows):
        key: object = index
        if text := chain_key(row.cause):
            key = text, *map(chain_key, row.structure or (row.step,))
        causes.append(numbers.setdefault(key, len(numbers)))
    return Groups(causes)


def cause_hazards(causes: Groups, occurs: Floats, escapes: Floats) -> Floats:
    """What each cause adds to the process's hazard, from its rows' p and p · escape."""
    present = probability(causes.sum(hazard(np.maximum(occurs, escapes))))
    given_cause = causes.sum(hazard(ratio(escapes, present[..., causes.of], 0.0)))
    return hazard(present * probability(given_cause))


def hazards_saved(
    causes: Groups,
    occurs: Floats,
    escapes: Floats,
    *,
    action: Indices,
    row: Indices,
    occurs_after: Floats,
    escapes_after: Floats,
) -> Floats:
    """What each action alone takes off the hazard. The last four have an entry for each pair."""
    pairs = Groups(action * len(causes) + causes.of[row])
    acting, cause = np.divmod(pairs.keys, len(causes))
    presence = hazard(np.maximum(occurs, escapes))
    lowered = pairs.sum(presence[row] - hazard(np.maximum(occurs_after, escapes_after)))
    present = probability(causes.sum(presence)[cause] - lowered)

    def given_cause(chances: Floats) -> Floats:
        return pairs.sum(hazard(ratio(chances, present[pairs.of], 0.0)))

    others = _all_given_cause(causes, escapes, cause, present) - given_cause(escapes[row])
    after = hazard(present * probability(np.maximum(others, 0) + given_cause(escapes_after)))
    return Groups(acting).sum(cause_hazards(causes, occurs, escapes)[cause] - after)


def _all_given_cause(causes: Groups, escapes: Floats, cause: Indices, present: Floats) -> Floats:
    """The hazard of all of a cause's rows as they are, for each of these new P(cause).

    Rows that are alike are taken once, so a cause of very many rows stays cheap.
    """
    distinct, counts = np.unique(causes.of + 1j * escapes, return_counts=True)
    starts = np.searchsorted(distinct.real, cause)
    sizes = np.searchsorted(distinct.real, cause, side="right") - starts
    totals = np.zeros(len(cause))
    step = max(1, BATCH_NUMBERS // int(sizes.max(initial=1)))
    for first in range(0, len(cause), step):
        part = slice(first, first + step)
        owner = np.repeat(np.arange(len(sizes[part])), sizes[part])
        offsets = np.cumsum(sizes[part]) - sizes[part]
        kind = (starts[part] - offsets)[owner] + np.arange(len(owner))
        each = hazard(ratio(distinct.imag[kind], present[part][owner], 0.0))
        totals[part] = np.bincount(owner, each * counts[kind])
    return totals
