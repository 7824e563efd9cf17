"""The root causes that feed one gate and nothing else, handled together as arrays.

They are most of a reliability model. Their branch of the junction tree is a balanced binary tree,
and each of its layers takes one pass of NumPy, however many causes there are.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.bbn.gates import Combination, Floats


class Fan(NamedTuple):
    """Causes with the same number of states: log `priors` by cause and state, and log `draws`."""

    ids: list[str]
    how: Combination
    priors: Floats
    draws: Floats

    @property
    def reach(self) -> int:
        """The sum of the highest levels that the causes can draw."""
        return len(self.ids) * (int(self.draws.shape[2]) - 1)

    @property
    def cells(self) -> int:
        """About the size of the largest layer."""
        return self.reach * self.how.levels

    def collect(self) -> list[Floats]:
        """Combine the causes in pairs until one row is left: the log chance of each level."""
        layers = [np.logaddexp.reduce(self.priors[:, :, None] + self.draws, axis=1)]
        while len(layers[-1]) > 1:
            layers.append(self.how.convolve(*_pairs(layers[-1]), logs=True))
        # Padding to pairs may have added levels that no cause can reach.
        return [layer[:, : self.reach + 1] for layer in layers]

    def distribute(self, layers: list[Floats], belief: Floats) -> Floats:
        """The posterior of each cause, from that of their combined level."""
        belief = belief[None]
        for above, below in zip(layers[:0:-1], layers[-2::-1], strict=True):
            left, right = _pairs(below)
            outcomes = self.how.outcomes(left.shape[1], left.shape[1]).clip(max=self.reach)
            joint = left[:, :, None] + right[:, None, :] + update(belief, above)[:, outcomes]
            np.exp(joint, out=joint)
            halves = np.stack([joint.sum(axis=2), joint.sum(axis=1)], axis=1)
            belief = halves.reshape(-1, left.shape[1])[: len(below)]
        joint = self.priors[:, :, None] + self.draws + update(belief, layers[0])[:, None, :]
        chances = np.exp(joint).sum(axis=2)
        return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def update(belief: Floats, message: Floats) -> Floats:
    """The log of a posterior over the message that went up, with 0 / 0 taken as 0."""
    return np.where(belief > 0, np.log(belief) - message, -np.inf)


def _pairs(rows: Floats) -> tuple[Floats, Floats]:
    if len(rows) % 2:
        idle = np.full((1, rows.shape[1]), -np.inf)
        idle[0, 0] = 0
        rows = np.concatenate([rows, idle])
    return rows[0::2], rows[1::2]
