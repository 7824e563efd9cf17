"""The random deviates of Open-PSA MEF: their means, and draws from them."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from numpy.random import Generator

# Takes a generator, the number of draws and the arguments, each a number or a vector.
Draw = Callable[..., Any]


def uniform_mean(lower: float, upper: float) -> float:
    if lower <= upper:
        return (lower + upper) / 2
    return math.nan


def lognormal_mean(mu: float, sigma: float) -> float:
    return math.exp(mu + sigma**2 / 2)


def histogram_mean(*values: float) -> float:
    """The lowest bound, and then each bin's upper bound and weight."""
    bins, weights = list(pairwise((values[0], *values[1::2]))), values[2::2]
    if min(weights) < 0 or any(lower >= upper for lower, upper in bins):
        return math.nan
    return sum(w * sum(ends) / 2 for w, ends in zip(weights, bins, strict=True)) / sum(weights)


def standard_histogram_mean(*values: float) -> float:
    """As the standard has it: each bin has a value, whose weight is the bin's width."""
    bounds = (values[0], *values[1::2])
    widths = [upper - lower for lower, upper in pairwise(bounds)]
    total = sum(width * value for width, value in zip(widths, values[2::2], strict=True))
    return total / sum(widths)


def uniform(random: Generator, count: int, lower: Any, upper: Any) -> Any:
    return lower + (upper - lower) * random.random(count)


def normal(random: Generator, count: int, mean: Any, deviation: Any) -> Any:
    return mean + deviation * random.standard_normal(count)


def lognormal(random: Generator, count: int, mu: Any, sigma: Any) -> Any:
    return math.e ** normal(random, count, mu, sigma)


def lognormal_by_error_factor(
    random: Generator, count: int, mean: Any, factor: Any, level: Any
) -> Any:
    """The error factor is the quantile at `level` over the median."""
    import numpy as np
    from scipy.special import ndtri

    sigma = np.log(factor) / ndtri(level)
    return lognormal(random, count, np.log(mean) - sigma**2 / 2, sigma)


def gamma(random: Generator, count: int, shape: Any, scale: Any) -> Any:
    return random.gamma(shape, scale, count)


def beta(random: Generator, count: int, a: Any, b: Any) -> Any:
    return random.beta(a, b, count)


def histogram(random: Generator, count: int, *values: Any) -> Any:
    """Choose a bin by its weight, and a value evenly within it."""
    import numpy as np

    table = np.stack([np.broadcast_to(value, count) for value in values])
    bounds, running = np.vstack([table[:1], table[1::2]]), table[2::2].cumsum(axis=0)
    chosen, each = (running[:-1] <= random.random(count) * running[-1]).sum(axis=0), range(count)
    return uniform(random, count, bounds[chosen, each], bounds[chosen + 1, each])
