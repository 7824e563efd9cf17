"""From uncertain ratings to priorities. Arrays have a row per mode and columns S, O and D."""

from __future__ import annotations

from itertools import permutations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]

COVERAGE_FACTOR = 2
WEIGHT_SHIFT = 0.10


def product(ratings: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """RPN = S · O · D, and its standard deviation by the delta method."""
    others = np.roll(ratings, 1, axis=1) * np.roll(ratings, 2, axis=1)
    return ratings.prod(axis=1), np.linalg.norm(others * sd, axis=1)


def weighted_sum(ratings: Floats, sd: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The additive model wS · S + wO · O + wD · D, and its standard deviation."""
    return ratings @ weights, np.linalg.norm(sd * weights, axis=1)


def rank_ranges(values: Floats, sd: Floats) -> tuple[Integers, Integers]:
    """The best and the worst rank that each mode can have, given which ±2σ bands overlap."""
    low, high = values - COVERAGE_FACTOR * sd, values + COVERAGE_FACTOR * sd
    surely_above = len(values) - np.searchsorted(np.sort(low), high, side="right")
    surely_below = np.searchsorted(np.sort(high), low, side="left")
    return surely_above + 1, len(values) - surely_below


def ranks(values: Floats) -> Integers:
    """1 for the highest value; values that differ only by rounding error share the better rank."""
    rounded = np.round(values, 9)
    return len(values) + 1 - np.searchsorted(np.sort(rounded), rounded, side="right")


def nearby_weights(weights: Floats) -> Floats:
    """These weights, equal ones, and ten points moved from each factor to each other one."""
    tried = [weights, np.full(3, 1 / 3)]
    for giver, taker in permutations(range(3), 2):
        moved = weights.copy()
        shift = min(WEIGHT_SHIFT, weights[giver])
        moved[giver] -= shift
        moved[taker] += shift
        tried.append(moved)
    return np.array(list({tuple(np.round(each, 9)): each for each in tried}.values()))
