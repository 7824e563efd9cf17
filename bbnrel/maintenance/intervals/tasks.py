"""How often to test for a hidden failure, and to inspect for a defect that gives warning."""

from __future__ import annotations

import math

REPLACE, FIND, INSPECT = "replace", "find", "inspect"
TASKS = (REPLACE, FIND, INSPECT)

_FEWEST_INSPECTIONS = 2
# (1 - 0.9)³ is a hair above 0.001 in floating point.
_ROUNDING = 1e-9


def unavailability(interval: float, mttf: float) -> float:
    """The share of the time that a hidden failure lies unfound, with a test every `interval`."""
    ratio = interval / mttf
    if ratio < 1e-4:
        # The closed form would lose its digits here.
        return ratio / 2 - ratio**2 / 6 + ratio**3 / 24
    return 1 + math.expm1(-ratio) / ratio


def finding_interval(mttf: float, accepted: float) -> float:
    """The longest interval between tests that keeps the unavailability at `accepted`."""
    low, high = 2 * accepted * mttf, mttf / (1 - accepted)
    for _ in range(100):
        middle = math.sqrt(low * high)
        if unavailability(middle, mttf) > accepted:
            high = middle
        else:
            low = middle
    return low


def inspections_needed(detection_chance: float | None, miss_chance: float | None) -> int:
    """How many inspections must fall within a P-F interval, for all to miss that seldom."""
    if detection_chance is None or miss_chance is None or detection_chance == 1:
        return _FEWEST_INSPECTIONS
    exact = math.log(miss_chance) / math.log1p(-detection_chance)
    return max(math.ceil(exact - _ROUNDING), _FEWEST_INSPECTIONS)
