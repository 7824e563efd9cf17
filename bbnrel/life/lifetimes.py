"""Lifetimes with suspensions and counts, and the checks on the numbers that callers give."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from numbers import Real
from statistics import NormalDist
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbnrel.errors import InputError, wrong_type
from bbnrel.options import option

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bounds = tuple[float, float]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """`count` units reached each positive `time`, and there either `failed` or were suspended."""

    time: Floats
    failed: Flags
    count: Floats

    @property
    def units(self) -> int:
        return round(float(self.count.sum()))

    @property
    def failures(self) -> int:
        return round(float(self.count[self.failed].sum()))

    @cached_property
    def longest(self) -> float:
        return float(self.time.max())


def lifetimes(
    time: ArrayLike, failed: ArrayLike | None = None, count: ArrayLike | None = None
) -> Lifetimes:
    """Check a script's arrays. By default every time is one failure."""
    try:
        times = np.array(time, dtype=float)
        flags, counts = _or_ones(failed, times), _or_ones(count, times)
    except (TypeError, ValueError):
        raise InputError("time, failed and count must hold numbers") from None
    if times.ndim != 1 or not times.shape == flags.shape == counts.shape:
        raise InputError("time, failed and count must be lists of the same length")
    if not _all_positive(times):
        raise InputError("Every time must be finite and above zero")
    if failed is not None and ((flags != 0) & (flags != 1)).any():
        raise InputError("failed must hold True or False")
    if count is not None and not _all_positive(counts):
        raise InputError("Every count must be finite and above zero")
    return Lifetimes(times, flags == 1, counts)


def _or_ones(values: ArrayLike | None, times: Floats) -> Floats:
    if values is None:
        return np.ones(times.shape)
    return np.array(values, dtype=float)


def _all_positive(values: Floats) -> bool:
    return not values.size or bool(values.min() > 0 and values.max() < math.inf)


def also_times(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Let the required argument `time` be given as `times` too."""

    @wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        if "times" in keywords and "time" not in keywords:
            keywords["time"] = keywords.pop("times")
        return function(*arguments, **keywords)

    return call


def _check_number(name: str, value: object) -> None:
    if not isinstance(value, Real):
        raise wrong_type(option(name), value, "a number")


def check_confidence(confidence: float) -> None:
    _check_number("confidence", confidence)
    if not 0.5 <= confidence <= 0.999999:
        raise InputError(
            f"{option('confidence')} cannot be {confidence:g}",
            mend="Give a fraction from 0.5 to 0.999999, such as 0.95",
        )


def check_positive(name: str, value: float, *, at_most: float = 1e15, zero: bool = False) -> None:
    """Refuse an option's number that is NaN, negative, zero (unless allowed) or far too large."""
    _check_number(name, value)
    if 1e-15 <= value <= at_most or (zero and value == 0):
        return
    mend = f"Give a number above 0 and up to {at_most:g}"
    if zero:
        mend = f"Give a number from 0 up to {at_most:g}"
    raise InputError(f"{option(name)} cannot be {value:g}", mend=mend)


def two_sided_z(confidence: float) -> float:
    return NormalDist().inv_cdf(0.5 + confidence / 2)


def exp(power: float) -> float:
    """e to a power, or infinity: the bounds on a flat likelihood can pass the largest float."""
    if power < 709:
        return math.exp(power)
    return math.inf


def log_bounds(log_value: float, variance: float, confidence: float) -> Bounds:
    """Wald bounds that are symmetric in the logarithm, and so never negative."""
    margin = two_sided_z(confidence) * math.sqrt(max(variance, 0.0))
    return exp(log_value - margin), exp(log_value + margin)
