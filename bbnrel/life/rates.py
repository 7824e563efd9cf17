"""Chi-square bounds on a constant failure rate (Epstein 1960)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.life.lifetimes import Floats


class RateBounds(NamedTuple):
    """The two-sided bounds, and the one-sided upper bound at the same confidence."""

    lower: Floats
    upper: Floats
    one_sided: Floats


def rate_bounds(
    failures: ArrayLike, hours: ArrayLike, confidence: float, *, ends_in_failure: bool = False
) -> RateBounds:
    """Bound the rate behind n failures in T hours: χ²(α/2; 2n) / 2T to χ²(1 − α/2; 2n + 2) / 2T.

    With no failures the lower bound is 0 and the upper ones are still finite. Observation that
    `ends_in_failure` takes 2n degrees of freedom on both sides. No hours give NaN.
    """
    from scipy.special import gammainccinv, gammaincinv

    n = np.asarray(failures, dtype=float)
    exposure = np.where(np.asarray(hours, dtype=float) > 0, hours, np.nan)
    tail = 1 - confidence
    upper_n = n + 1
    if ends_in_failure:
        upper_n = n
    return RateBounds(
        np.where(n > 0, gammaincinv(np.maximum(n, 1), tail / 2), 0.0) / exposure,
        gammainccinv(upper_n, tail / 2) / exposure,
        gammainccinv(upper_n, tail) / exposure,
    )
