"""The balance of an irreducible chain, by state elimination that never subtracts.

Removing a state passes each rate into it on to its successors, in proportion to the rates out
(Grassmann, Taksar and Heyman 1985). The total rate out is a sum of those rates and never a
diagonal entry, so every probability keeps its digits, however far apart the rates are.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bbnrel.errors import InputError
from bbnrel.markov.chain import Sparse, Vector

MAX_DENSE_STATES = 10_000

_PANEL = 96
_DENSE_FROM = 0.06
_MAX_RATES = 40_000_000
# The likeliest state's rate to a very unlikely rest can underflow; it must not become 0.
_LEAST_OUTFLOW = 1e-290


def stationary(rates: Sparse) -> Vector:
    """The long-run probabilities of a chain in which every state leads to every other."""
    if rates.shape[0] == 1:
        return np.ones(1)
    rates = rates / rates.sum(axis=1).max()
    rounds = []
    while _is_sparse(rates):
        gone = _far_apart(rates)
        staying, leaving = rates[~gone], rates[gone][:, ~gone]
        outflow = np.maximum(leaving.sum(axis=1), _LEAST_OUTFLOW)
        entering = staying[:, gone]
        onward = sparse.diags_array(1 / outflow) @ leaving
        rates = off_diagonal(staying[:, ~gone] + entering @ onward)
        rounds.append((gone, entering, outflow))
    if rates.shape[0] > MAX_DENSE_STATES:
        raise InputError(
            "The chain is too large and too interlinked to solve: eliminating its states leaves "
            f"more than {MAX_DENSE_STATES:,} that all bear on one another",
            mend="Merge states that behave alike, or model independent parts as a block diagram",
        )
    weights = _dense(rates.toarray())
    for gone, entering, outflow in reversed(rounds):
        whole = np.empty(len(gone))
        whole[~gone], whole[gone] = weights, weights @ entering / outflow
        weights = whole / whole.max()
    return weights / float(weights.sum())


def dense_stationary(rates: Vector) -> Vector:
    """The same for a small chain that is held as an array, with no diagonal."""
    weights = _dense(rates / rates.sum(axis=1).max())
    return weights / float(weights.sum())


def off_diagonal(matrix: Sparse) -> Sparse:
    """The matrix without its diagonal and without stored zeros."""
    matrix = sparse.csr_array(matrix, copy=True)
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    matrix.data[rows == matrix.indices] = 0
    matrix.eliminate_zeros()
    return matrix


def _is_sparse(rates: Sparse) -> bool:
    size = rates.shape[0]
    return bool(size > _PANEL and rates.nnz < min(_DENSE_FROM * size * size, _MAX_RATES))


def _far_apart(rates: Sparse) -> NDArray[np.bool_]:
    """States of which no two are linked, and whose removal adds few new transitions."""
    size, reverse = rates.shape[0], rates.T.tocsr()
    fill = np.diff(rates.indptr).astype(float) * np.diff(reverse.indptr)
    order = np.argsort(fill, kind="stable")[: size // 2 + 1]
    order = order[fill[order] <= 4 * fill[order[size // 10]]]
    chosen, blocked = np.zeros(size, bool), np.zeros(size, bool)
    for state in order.tolist():
        if not blocked[state]:
            chosen[state] = True
            for links in (rates, reverse):
                blocked[links.indices[links.indptr[state] : links.indptr[state + 1]]] = True
    return chosen


def _dense(rates: Vector) -> Vector:
    """Eliminate all states but the last, in place and a panel at a time, then weigh them."""
    size = len(rates)
    outflow = np.empty(size)
    for first in range(0, size - 1, _PANEL):
        end = min(first + _PANEL, size - 1)
        for state in range(first, end):
            done, rest = slice(first, state), slice(state + 1, size)
            rates[rest, state] += rates[rest, done] @ rates[done, state]
            rates[state, rest] += rates[state, done] @ rates[done, rest]
            outflow[state] = max(rates[state, rest].sum(), _LEAST_OUTFLOW)
            rates[state, rest] /= outflow[state]
        for row in range(end, size, 8 * _PANEL):
            rows = slice(row, row + 8 * _PANEL)
            rates[rows, end:] += rates[rows, first:end] @ rates[first:end, end:]
    weights = np.zeros(size)
    weights[-1] = 1.0
    for state in reversed(range(size - 1)):
        weights[state] = weights[state + 1 :] @ rates[state + 1 :, state] / outflow[state]
        if weights[state] > 1:
            weights[state:] /= weights[state]
    return weights
