"""Kendall's coefficient of concordance. Arrays have a row per rater and a column per item."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CONSISTENT = 0.6
_BATCH_CELLS = 1_000_000


class Kendall(NamedTuple):
    """W, and its chi-square test with `df` degrees of freedom."""

    w: float
    chi2: float
    df: int
    p_value: float


def mid_ranks(scores: Floats) -> Floats:
    """Rank each rater's scores from 1 upwards, giving ties their mean rank."""
    ranks = np.empty(scores.shape)
    for rater, given in enumerate(scores):
        _, which, counts = np.unique(given, return_inverse=True, return_counts=True)
        ranks[rater] = (np.cumsum(counts) - (counts - 1) / 2)[which]
    return ranks


def _centred(ranks: Floats) -> Floats:
    items: int = ranks.shape[1]
    return ranks - (items + 1) / 2


def kendall(ranks: Floats) -> Kendall:
    """W = 12 S / (m² (n³ − n) − m Σ T); NaN if every rater ties every item.

    A rater's squared deviations from the mean rank add up to (n³ − n − T) / 12, so ties need no
    counting.
    """
    from scipy.special import chdtrc

    raters, items = ranks.shape
    centred = _centred(ranks)
    spread = float(np.sum(centred**2))
    w = math.nan
    if spread:
        w = float(np.sum(centred.sum(axis=0) ** 2)) / (raters * spread)
    chi2 = raters * (items - 1) * w
    return Kendall(w, chi2, items - 1, float(chdtrc(items - 1, chi2)))


def permutation_p(ranks: Floats, permutations: int, seed: int) -> float:
    """The chance of a W at least this high when each rater's ranks are shuffled.

    The observed table counts as one of the shuffles, so the result is never 0.
    """
    centred = _centred(ranks)
    # Mid-ranks are halves, so these sums are exact and equal tables compare as equal.
    observed = np.sum(centred.sum(axis=0) ** 2)
    random = np.random.default_rng(seed)
    batch = max(1, _BATCH_CELLS // ranks.shape[1])
    reached = 1
    for done in range(0, permutations, batch):
        sums = np.tile(centred[0], (min(batch, permutations - done), 1))
        for rater in centred[1:]:
            sums += random.permuted(np.broadcast_to(rater, sums.shape), axis=1)
        reached += int(np.count_nonzero(np.sum(sums**2, axis=1) >= observed))
    return reached / (permutations + 1)


def mean_correlations(ranks: Floats) -> Floats:
    """Each rater's mean Spearman correlation with the others; NaN for one who ties every item."""
    centred = _centred(ranks)
    lengths = np.linalg.norm(centred, axis=1)
    varied = lengths > 0
    means = np.full(len(ranks), np.nan)
    if varied.sum() > 1:
        unit = centred[varied] / lengths[varied, None]
        means[varied] = (unit @ unit.sum(axis=0) - 1) / (varied.sum() - 1)
    return means


def w_without_each(ranks: Floats) -> Floats:
    """The W of the others when each rater in turn is left out; NaN where there is none."""
    centred = _centred(ranks)
    spreads = np.sum(centred**2, axis=1)
    above = np.sum((centred.sum(axis=0) - centred) ** 2, axis=1)
    below = (len(ranks) - 1) * (spreads.sum() - spreads)
    w = np.full(len(ranks), np.nan)
    np.divide(above, below, out=w, where=(below > 0) & (len(ranks) > 2))
    return w
