"""The balance of a large chain whose states lie in levels, such as the number of failed parts.

Eliminating the states of many interacting parts links every state to every other. Gauss-Seidel
sweeps from level to level keep the chain sparse and never subtract. GMRES removes the slow modes
that stiff rates leave, working on relative errors so that rare states keep their digits.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import linalg

from bbnrel.markov.chain import Sparse, Vector
from bbnrel.markov.elimination import stationary

_FEW_STATES = 96
_TOLERANCE = 1e-13
_ROUNDS = 40
_PLAIN_SWEEPS = 8
_KRYLOV_STEPS = 50
_LEAST_CHANCE = 1e-280


def stationary_by_levels(rates: Sparse, levels: NDArray[np.int64]) -> Vector:
    """The long-run probabilities of an irreducible chain whose states have rising `levels`.

    In the answer, the flows into and out of each state agree to 13 digits. A chain that is
    small, or on which the sweeps do not get that far, is solved by elimination.
    """
    if len(levels) <= _FEW_STATES:
        return stationary(rates)
    sweep = _Sweep(rates, levels)
    chances = (levels == levels[0]).astype(float)
    for _ in range(_ROUNDS):
        for _ in range(_PLAIN_SWEEPS):
            # Keeping a little of the last sweep damps a chain that would swing between two.
            chances = 0.9 * sweep(chances) + 0.1 * chances
            chances = np.maximum(chances / chances.sum(), _LEAST_CHANCE)
        imbalance = np.maximum(sweep(chances), _LEAST_CHANCE) / chances - 1
        if np.abs(imbalance[chances > 1e30 * _LEAST_CHANCE]).max() <= _TOLERANCE:
            return np.asarray(chances)
        chances = _corrected(sweep, chances, imbalance)
    return stationary(rates)


class _Sweep:
    """Balances the states of each level in turn, and those of the lowest last."""

    def __init__(self, rates: Sparse, levels: NDArray[np.int64]) -> None:
        inflow = sparse.csr_array(sparse.diags_array(1 / rates.sum(axis=1)) @ rates.T)
        ends = [0, *(np.flatnonzero(np.diff(levels)) + 1), len(levels)]
        lowest, *others = (slice(start, end) for start, end in pairwise(ends))
        self.steps = [(level, inflow[level]) for level in (*others, lowest)]

    def __call__(self, chances: Vector) -> Vector:
        chances = chances.copy()
        for level, inflow in self.steps:
            chances[level] = inflow @ chances
        return chances


def _corrected(sweep: _Sweep, chances: Vector, imbalance: Vector) -> Vector:
    """Solve for each state's relative error, with the sum of the chances held at 1."""

    def effect(errors: Vector) -> Vector:
        return np.asarray(errors - sweep(chances * errors) / chances + chances @ errors)

    size = len(chances)
    operator = linalg.LinearOperator((size, size), effect, dtype=float)
    enough = 1e-15 * np.sqrt(size)
    errors, _ = linalg.gmres(
        operator, imbalance, rtol=1e-13, atol=enough, restart=_KRYLOV_STEPS, maxiter=1
    )
    return np.asarray(chances * np.maximum(1 + errors, 0.01))
