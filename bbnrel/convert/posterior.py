"""A chance per unit, from a rating's prior and a count of failures."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats, two_sided_z

# The prior needs finite odds, even where a table gives 0 or 1.
_EDGE = 1e-12
_GRID = np.linspace(-1, 1, 4001)


class Posterior(NamedTuple):
    estimate: float
    lower: float
    upper: float


def _chance(log_odds: float) -> float:
    return math.exp(-float(np.logaddexp(0, -log_odds)))


def posterior(
    prior: float, failures: float, volume: float, error_factor: float, confidence: float
) -> Posterior:
    """Update normal log odds, centred on `prior`, with a binomial count.

    The prior gives 90% to odds within `error_factor` of its centre. The estimate is the peak in
    the log odds, which always lies between the prior and failures / volume.
    """
    prior = min(max(prior, _EDGE), 1 - _EDGE)
    centre = math.log(prior) - math.log1p(-prior)
    variance = (math.log(error_factor) / two_sided_z(0.9)) ** 2
    low, high = -100.0, 100.0
    for _ in range(60):
        peak = (low + high) / 2
        slope = failures - volume * _chance(peak) - (peak - centre) / variance
        if slope > 0:
            low = peak
        else:
            high = peak
    estimate = _chance(peak)
    width = 1 / math.sqrt(1 / variance + volume * estimate * (1 - estimate))
    # Steps grow away from the peak, as one tail can be as wide as the prior's.
    offsets = width * np.sinh(_GRID * math.asinh(10 * math.sqrt(variance) / width))
    mass = _mass(peak + offsets, centre, variance, failures, volume)
    tails = np.array([1 - confidence, 1 + confidence]) / 2
    lower, upper = np.interp(tails * mass[-1], mass, peak + offsets).tolist()
    return Posterior(estimate, _chance(lower), _chance(upper))


def _mass(x: Floats, centre: float, variance: float, failures: float, volume: float) -> Floats:
    """The posterior's running integral over the log odds x, unscaled."""
    logs = -failures * np.logaddexp(0, -x) - (volume - failures) * np.logaddexp(0, x)
    logs -= (x - centre) ** 2 / (2 * variance)
    density = np.exp(logs - logs.max())
    return np.concatenate(([0], np.cumsum((density[1:] + density[:-1]) * np.diff(x))))
