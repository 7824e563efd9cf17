"""Bounds on a probability with independent inputs, which spare the search most sets of actions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import Floats, Mask
from bbnrel.decision.structure import Outlook, Tangent
from bbnrel.planning.systems.system import Inputs

# Stands for the logarithm of 0 in a tangent: its exponential is 0 too.
_LOG_ZERO = -800.0


class Mixes:
    """The allowed sets of the open `actions` on one input, and its `chances` under each.

    The first set is the empty one.
    """

    def __init__(
        self, actions: list[int], sets: Sequence[tuple[int, ...]], chances: Floats
    ) -> None:
        self.actions, self.sets, self.chances = actions, sets, chances
        self._has = np.array([[action in mix for action in actions] for mix in sets], float)

    def covering(self, gains: Floats) -> Floats:
        """A weight for each action, so that no mix gains more than the sum of its weights."""
        has, sizes = self._has, self._has.sum(axis=1)
        alone = gains[sizes == 1] @ has[sizes == 1]
        excess = np.maximum(gains - has @ alone, 0) / np.maximum(sizes, 1)
        return np.asarray(alone + (has * excess[:, None]).max(axis=0))

    @cached_property
    def falls(self) -> Floats:
        """The most by which each action lowers the chance of the first state, in any mix."""
        chances = dict(zip(self.sets, self.chances[:, 0].tolist(), strict=True))
        falls = dict.fromkeys(self.actions, 0.0)
        for mix, chance in chances.items():
            for at, action in enumerate(mix):
                falls[action] = max(falls[action], chances[mix[:at] + mix[at + 1 :]] - chance)
        return np.array(list(falls.values()))


def tangent(
    inputs: Inputs, mixes: Mapping[int, Mixes], now: Mapping[int, Floats], actions: int
) -> Tangent | None:
    """Jensen's inequality, on the inputs' chances given the top event. It needs no monotony.

    log P(new) >= log P(now) + the sum over the inputs and their states of
    P(state | top, now) * log(new chance / chance now).
    """
    cases = 1 + sum(map(len, now.values()))
    fixed, columns, start = {}, {}, 1
    for number, chances in now.items():
        columns[number] = slice(start, start + len(chances))
        fixed[number] = np.repeat(chances, cases, axis=1)
        fixed[number][:, columns[number]] = np.eye(len(chances))
        start += len(chances)
    given = inputs.probability(fixed, cases)
    if not given[0] > 0:
        return None
    level, weights = float(np.log(given[0])), np.zeros(actions)
    for number, own in mixes.items():
        chances = now[number][:, 0]
        shares = chances * given[columns[number]] / given[0]
        counts = shares > 0
        with np.errstate(divide="ignore"):
            terms = np.log(own.chances[:, counts] / chances[counts]) @ shares[counts]
        terms[np.isinf(terms)] = _LOG_ZERO
        level += terms[0]
        weights[own.actions] += own.covering(terms[0] - terms)
    return Tangent(level, weights)


def outlook(
    inputs: Inputs, mixes: Mapping[int, Mixes], now: Mapping[int, Floats], further: Mask
) -> Outlook:
    """For a coherent model: an input gains its fall times its Birnbaum importance, at the most.

    While the other inputs fall, that importance stays under two bounds. It is the probability of
    an event, which grows by no more than the likelihood of no failure does. And it is
    P(top | failed), which only falls, less P(top | sound), which falls no further than its lowest.
    """
    cases = len(further)
    least, growth = {}, np.ones(cases)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for number, own in mixes.items():
            best = own.chances[own.chances[:, 0].argmin()][:, None]
            can_fall = further[:, own.actions].any(axis=1) & (best[0] < now[number][0])
            least[number] = np.where(can_fall, best, now[number])
            growth *= np.where(can_fall, best[1] / now[number][1], 1)
        highest, slopes = inputs.slopes(now, cases)
        lowest, least_slopes = inputs.slopes(least, cases)
        gains = np.zeros(further.shape)
        for number, own in mixes.items():
            if_failed = highest + now[number][1] * slopes[number]
            if_sound = lowest - least[number][0] * least_slopes[number]
            # Where an input is certain to fail, the growth is infinite and bounds nothing.
            grown = np.where(np.isinf(growth), 1, slopes[number] * growth)
            importance = np.maximum(np.minimum(grown, if_failed - if_sound), 0)
            falls = np.minimum(own.falls, (now[number][0] - least[number][0])[:, None])
            gains[:, own.actions] += falls * importance[:, None]
    return Outlook(highest, lowest, gains * further)
