"""State probabilities after a time, and their mean over it. All sums are of positive terms."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

from bbnrel.errors import InputError
from bbnrel.markov.chain import Sparse, Vector

# Takes the probabilities now; gives those after the span, and their mean over it.
Step = Callable[[Vector], tuple[Vector, Vector]]

_MAX_SQUARED_STATES = 1_500
_SERIES_TERMS = 13
# Products of smaller numbers are subnormal, which slows a processor down a hundredfold.
_NEGLIGIBLE = 1e-150
# Rough costs in nanoseconds: of a call, of a stored rate, and of a term of a matrix product.
_CALL, _PER_RATE, _PER_TERM = 12_000.0, 1.2, 0.05
_SMALL_COST, _MAX_COST = 5e8, 1e12
_IMPLICIT_STEPS = tuple(2**power for power in range(2, 14))
_IMPLICIT_TOLERANCE = 1e-9


def stepper(rates: Sparse, span: float, ups: int, repeats: int = 1) -> Step:
    """Choose the cheapest way to advance a chain by `span`, `repeats` times over.

    Where the method is iterative, it watches the down states, which are those from `ups` on.
    """
    size = rates.shape[0]
    if span == 0 or rates.nnz == 0:
        return lambda now: (now, now)
    jumps = _pace(rates) * span
    by_jumps = repeats * _last_jump(jumps) * (_CALL + _PER_RATE * rates.nnz)
    if size <= _MAX_SQUARED_STATES:
        if 2 * _halvings(jumps, size) * (_CALL + _PER_TERM * size**3) < by_jumps:
            end, mean = span_matrices(rates, span)
            return lambda now: (now @ end, now @ mean)
        return _uniformised(rates, span)
    if by_jumps < _SMALL_COST:
        return _uniformised(rates, span)
    by_solves = _implicit_cost(rates, repeats)
    if min(by_jumps, by_solves) > _MAX_COST:
        raise _too_stiff()
    if by_jumps < by_solves:
        return _uniformised(rates, span)
    # Where jumps can take over, the solutions must not cost more than they would.
    most_steps = math.inf
    if by_jumps <= _MAX_COST:
        most_steps = jumps / 8
    implicit = _implicit(rates, span, ups, most_steps)

    def step(now: Vector) -> tuple[Vector, Vector]:
        try:
            return implicit(now)
        except InputError:
            if by_jumps > _MAX_COST:
                raise
            return _uniformised(rates, span)(now)

    return step


def _pace(rates: Sparse) -> float:
    """The rate of a clock that ticks a little faster than any state is left."""
    return 1.05 * float(rates.sum(axis=1).max())


def _jump_matrix(rates: Sparse) -> Sparse:
    pace = _pace(rates)
    return rates / pace + sparse.diags_array(1 - rates.sum(axis=1) / pace)


def _last_jump(mean: float) -> float:
    """A Poisson count passes this with a chance below 1e-100."""
    return mean + 22 * math.sqrt(mean) + min(120.0, 75 + 5 * mean)


def _poisson(mean: float, terms: int) -> tuple[Vector, Vector]:
    """The chance of each count of jumps, and the share of the time that is spent at it."""
    mode = int(mean)
    below = np.cumprod(np.arange(mode, 0, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, terms))
    weights = np.concatenate([below, [1.0], above])
    weights /= weights.sum()
    shares = np.cumsum((weights / np.arange(1, terms + 1))[::-1])[::-1]
    return weights, shares / shares.sum()


def _halvings(jumps: float, size: int) -> int:
    """Enough that a short series covers any slice of the span, even on the longest path."""
    return math.ceil(math.log2(16 * jumps + 4 * size))


def stochastic(matrix: Vector) -> Vector:
    """Make each row add up to 1 again, in place, so that rounding cannot build up."""
    matrix[matrix < _NEGLIGIBLE] = 0
    matrix /= matrix.sum(axis=-1, keepdims=True)
    return matrix


def span_matrices(rates: Sparse, span: float) -> tuple[Vector, Vector]:
    """exp(Q · span) and its mean over the span, by doubling a very short span."""
    size = rates.shape[0]
    if span == 0 or rates.nnz == 0:
        return np.eye(size), np.eye(size)
    jumps = _pace(rates) * span
    halvings = _halvings(jumps, size)
    jump, power = _jump_matrix(rates), np.eye(size)
    end, mean = np.zeros((2, size, size))
    for weight, share in zip(*_poisson(jumps / 2**halvings, _SERIES_TERMS), strict=True):
        end += weight * power
        mean += share * power
        power = jump @ power
    for _ in range(halvings):
        end, mean = stochastic(end), stochastic(mean)
        end, mean = end @ end, mean + end @ mean
    return stochastic(end), stochastic(mean)


def _uniformised(rates: Sparse, span: float) -> Step:
    """Follow the probabilities jump by jump, weighing each by its Poisson chance (Jensen 1953)."""
    jumps = _pace(rates) * span
    weights, shares = _poisson(jumps, int(_last_jump(jumps)))
    jump = _jump_matrix(rates).T.tocsr()
    # Before this jump the weights vanish and the shares are all alike, which saves two products.
    first = int(np.argmax(weights > _NEGLIGIBLE))

    def step(now: Vector) -> tuple[Vector, Vector]:
        end, early, mean = np.zeros((3, len(now)))
        for count in range(len(weights)):
            if count < first:
                early += now
            else:
                end += weights[count] * now
                mean += shares[count] * now
            now = jump @ now
            if count % 8 == 0:
                now[now < _NEGLIGIBLE] = 0
        return stochastic(end), stochastic(mean + shares[0] * early)

    return step


def _implicit_cost(rates: Sparse, repeats: int) -> float:
    """Judge the size of the factors by the band that the transitions fit in."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    size, links = rates.shape[0], (rates + rates.T).tocsr()
    # A hub, such as the state after a common cause, is eliminated last and adds only one row.
    plain = np.diff(links.indptr) <= 10 * math.sqrt(size)
    links = links[plain][:, plain]
    rank = np.argsort(reverse_cuthill_mckee(links, symmetric_mode=True))
    tails, heads = links.nonzero()
    band = 8.0 + np.abs(rank[tails] - rank[heads]).max(initial=0)
    # The first step takes hundreds of solutions, and each one after it a few dozen.
    return float(size * band * (band + 500 + 30 * repeats))


def _implicit(rates: Sparse, span: float, ups: int, most_steps: float = math.inf) -> Step:
    """Take ever more backward Euler steps, and extrapolate to infinitely many (Richardson)."""
    from scipy.sparse.linalg import splu

    size = rates.shape[0]
    decay = (sparse.diags_array(rates.sum(axis=1)) - rates).T

    @cache
    def factors(steps: int) -> Any:
        matrix = (sparse.eye_array(size) + span / steps * decay).tocsc()
        # Without row exchanges the factors keep their signs, and solving only adds.
        try:
            return splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError:
            raise _too_stiff() from None

    def euler(now: Vector, steps: int) -> Vector:
        total = np.zeros(size)
        for _ in range(steps):
            now = stochastic(factors(steps).solve(now))
            total += now
        return np.stack([now, total / steps])

    def step(now: Vector) -> tuple[Vector, Vector]:
        if _pace(rates) * span * np.finfo(float).eps > 1e-3:
            raise _too_stiff()
        last: list[Vector] = []
        for steps in (each for each in _IMPLICIT_STEPS if each <= most_steps):
            row = [euler(now, steps)]
            for order, earlier in enumerate(last[:6], 1):
                row.append(row[-1] + (row[-1] - earlier) / (2**order - 1))
            if len(last) > 1 and _settled(row[-1], last[-1], ups):
                end, mean = stochastic(row[-1])
                return end, mean
            last = row
        raise _too_stiff()

    return step


def _settled(new: Vector, old: Vector, ups: int) -> bool:
    """The down states must settle relative to their own sum, however small that is."""
    change = np.abs(new - old)
    down = np.maximum(new[:, ups:].sum(axis=1), 1e-40)
    worst = max(change.sum(axis=1).max(), (change[:, ups:].sum(axis=1) / down).max())
    return bool(worst < _IMPLICIT_TOLERANCE)


def _too_stiff() -> InputError:
    return InputError(
        "The chain is too large and too stiff to follow accurately for so long",
        mend=f"Ask for a shorter time, or merge states until there are {_MAX_SQUARED_STATES:,}",
    )
