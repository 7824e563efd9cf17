"""The downtime of a random number of failures, each of a random length."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats
from bbnrel.maintenance.counts import Counts
from bbnrel.maintenance.forecast.rates import PERIODS, RECENCY, Prediction
from bbnrel.results.columns import Indices

# Each asset is credited with this many repairs of the fleet's mean length.
_CREDITED_REPAIRS = 5


class Downtime(NamedTuple):
    """Hours to expect, with bounds."""

    expected: Floats
    lower: Floats
    upper: Floats


def forecast_downtime(
    counts: Prediction, asset: Indices, when: Floats, hours: Floats, level: float
) -> tuple[Downtime, Downtime]:
    """For each asset and in total, from past failures: their `asset`, `when` and `hours`."""
    assets, total, size = counts.assets, counts.total, len(counts.assets.mean)
    weight = RECENCY ** (PERIODS * (1 - when))
    # The weights now add up to the number of equal repairs that would say as much.
    weight *= weight.sum() / np.sum(weight**2)
    known = float(weight.sum())
    repairs = np.bincount(asset, weight, size) + _CREDITED_REPAIRS
    credited = _CREDITED_REPAIRS * np.average(hours, weights=weight)
    length = (np.bincount(asset, weight * hours, size) + credited) / repairs
    # A few repairs show too little spread, so exponential lengths count as a few more.
    squares = np.sum(weight * (hours / length[asset] - 1) ** 2)
    spread = (squares + _CREDITED_REPAIRS) / (known + _CREDITED_REPAIRS)
    each = _compound(assets, length, spread, spread / np.minimum(repairs, known), level)

    overall = np.array([each.expected.sum() / total.mean[0]])
    spread = np.average(length**2, weights=assets.mean) * (1 + spread) / overall[0] ** 2 - 1
    return each, _compound(total, overall, spread, np.array([spread / known]), level)


def _compound(
    counts: Counts, length: Floats, spread: float, error: Floats, level: float
) -> Downtime:
    """Nothing if there is no failure, and otherwise a gamma law of the right mean and variance.

    `spread` is the relative variance of one repair, and `error` that of its mean `length`.
    """
    from scipy.special import gammainccinv

    some = np.maximum(counts.above(np.zeros(len(length))), 1e-300)
    square = (counts.variance + counts.mean**2 + counts.mean * spread) * (1 + error)
    relative_variance = np.maximum(square / counts.mean * some / counts.mean - 1, 1e-9)
    scale = length * counts.mean / some * relative_variance

    def exceeded(chance: float) -> Floats:
        return np.asarray(scale * gammainccinv(1 / relative_variance, np.minimum(chance / some, 1)))

    tail = (1 - level) / 2
    return Downtime(counts.mean * length, exceeded(1 - tail), exceeded(tail))
