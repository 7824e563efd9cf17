"""The exact posterior of each cause of the chain network, without the network.

What was not seen only thins out the rows, cause by cause. What was seen ties the causes together,
so one pass forward and one back carry the probability of each set of findings that the causes so
far have produced. Only sums of products occur: nothing cancels, however rare the failures are.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.errors import InputError
from bbnrel.process.chains.structure import Chains, Symptom

MOST_LINKED_FINDINGS = 20
# The outcomes of all causes, times the sets of findings. This takes some ten seconds.
_MOST_WORK = 1e9

# The probability of each set of findings, which is written as the bits of an integer.
Outcomes = dict[int, float]


class Posteriors(NamedTuple):
    """For each cause, the chance that it is present, and that it produced something seen."""

    present: Floats
    responsible: Floats


class ImpossibleError(Exception):
    """The findings cannot occur together."""


def posteriors(
    chains: Chains,
    seen: Sequence[Symptom],
    not_seen: Sequence[Symptom],
    fixed: Mapping[int, bool],
) -> Posteriors:
    """`fixed` says of some causes whether they are present."""
    priors = chains.priors.copy()
    for cause, is_present in fixed.items():
        if priors[cause] == float(not is_present):
            raise ImpossibleError
        priors[cause] = is_present
    priors, caught, escaped = _thinned(chains, priors, not_seen)
    present, responsible = priors.copy(), np.zeros(len(priors))
    for findings in _linked(chains, seen):
        if len(findings) > MOST_LINKED_FINDINGS:
            raise _too_many(findings)
        outcomes = _outcomes(chains, findings, caught, escaped)
        causes = list(outcomes)
        weights = _weights(priors[causes].tolist(), list(outcomes.values()), findings)
        absent, idle, active = weights.T
        total = absent + idle + active
        if not total.all():
            raise ImpossibleError
        present[causes], responsible[causes] = (idle + active) / total, active / total
    return Posteriors(present, responsible)


def _thinned(
    chains: Chains, priors: Floats, not_seen: Sequence[Symptom]
) -> tuple[Floats, Floats, Floats]:
    """Each cause's chance, and each row's of being caught or escaping, given what was not seen."""
    escaped = chains.escapes_given_cause.copy()
    caught = np.maximum(chains.fires_given_cause - escaped, 0)
    silent = 1 - chains.fires_given_cause
    for symptom in not_seen:
        escaped[list(symptom.rows)] = 0
        if symptom.kind == "mode":
            caught[list(symptom.rows)] = 0
    allowed = silent + caught + escaped
    with np.errstate(divide="ignore"):
        log_present = np.log(priors) + chains.by_cause.sum(np.log(allowed))
        log_either = np.logaddexp(log_present, np.log1p(-priors))
    if np.isneginf(log_either).any():
        raise ImpossibleError
    return np.exp(log_present - log_either), ratio(caught, allowed, 0), ratio(escaped, allowed, 0)


def _linked(chains: Chains, seen: Sequence[Symptom]) -> list[list[Symptom]]:
    """The findings in groups that share no cause, and so are independent."""
    groups: list[tuple[list[Symptom], set[int]]] = []
    for symptom in seen:
        findings, causes = [symptom], set(chains.by_cause.of[list(symptom.rows)].tolist())
        apart = []
        for other_findings, other_causes in groups:
            if causes.isdisjoint(other_causes):
                apart.append((other_findings, other_causes))
            else:
                findings += other_findings
                causes |= other_causes
        groups = [*apart, (findings, causes)]
    return [findings for findings, _ in groups]


def _outcomes(
    chains: Chains, findings: Sequence[Symptom], caught: Floats, escaped: Floats
) -> dict[int, Outcomes]:
    """For each cause of these findings, which of them it produces if it is present."""
    if_caught: dict[int, int] = defaultdict(int)
    if_escaped: dict[int, int] = defaultdict(int)
    for bit, symptom in enumerate(findings):
        for row in symptom.rows:
            if_escaped[row] |= 1 << bit
            if symptom.kind == "mode":
                if_caught[row] |= 1 << bit
    outcomes: dict[int, Outcomes] = {}
    work = 0
    for row, shown in if_escaped.items():
        cause = int(chains.by_cause.of[row])
        is_caught, escapes = float(caught[row]), float(escaped[row])
        draws = (0, 1 - is_caught - escapes), (if_caught[row], is_caught), (shown, escapes)
        after: Outcomes = defaultdict(float)
        for produced, chance in outcomes.get(cause, {0: 1.0}).items():
            for more, of_row in draws:
                if of_row > 0:
                    after[produced | more] += chance * of_row
        outcomes[cause] = after
        # A step in Python costs about as much as a hundred in NumPy.
        work += 100 * len(after)
        if work > _MOST_WORK:
            raise _too_many(findings)
    if sum(map(len, outcomes.values())) << len(findings) > _MOST_WORK:
        raise _too_many(findings)
    return outcomes


def _weights(priors: list[float], outcomes: list[Outcomes], findings: Sequence[Symptom]) -> Floats:
    """For each cause, the chance of all findings with it absent, present but idle, and active."""
    sets = np.arange(1 << len(findings))

    def forward(first: int, last: int, produced: Floats) -> Iterator[Floats]:
        """The chance of each set of findings before each of these causes."""
        for cause in range(first, last):
            yield produced
            after = (1 - priors[cause]) * produced
            for more, chance in outcomes[cause].items():
                after += priors[cause] * chance * np.bincount(sets | more, produced, len(sets))
            produced = after

    # Only the start of each block is kept, so memory grows with the root of the number of causes.
    count, block = len(priors), math.isqrt(len(priors))
    nothing = (sets == 0).astype(float)
    starts = [each for at, each in enumerate(forward(0, count, nothing)) if at % block == 0]
    # The chance that the later causes complete each set.
    completed = (sets == sets[-1]).astype(float)
    weights = np.zeros((count, 3))
    for first in reversed(range(0, count, block)):
        befores = list(forward(first, min(first + block, count), starts.pop()))
        for cause, before in reversed(list(enumerate(befores, first))):
            prior, idle = priors[cause], outcomes[cause].get(0, 0.0)
            active = np.zeros(len(sets))
            for more, chance in outcomes[cause].items():
                if more:
                    active += prior * chance * completed[sets | more]
            by_others = before @ completed
            weights[cause] = (1 - prior) * by_others, prior * idle * by_others, before @ active
            completed = (1 - prior + prior * idle) * completed + active
    return weights


def _too_many(findings: Sequence[Symptom]) -> InputError:
    return InputError(
        f"{len(findings)} of the findings that were seen share causes, which is too many for an "
        "exact answer on this worksheet",
        mend="Give only the findings of one unit, and leave out the least telling",
    )
