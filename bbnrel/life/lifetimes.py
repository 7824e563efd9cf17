"""Lifetimes with suspensions and counts, and the checks on the numbers that callers give."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, wraps
from numbers import Real
from statistics import NormalDist
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbnrel.errors import InputError, check_range, wrong_type
from bbnrel.options import option

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bounds = tuple[float, float]

# A failure in a narrower interval, relative to its age, is as good as exact.
_NARROWEST_INTERVAL = 1e-7

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """`count` units reached each positive `time`, and there either `failed` or were suspended.

    A failure came after `last_good`, which equals `time` unless an inspection found it. A unit was
    watched from the age of `entry`. Each is None if it says nothing.
    """

    time: Floats
    failed: Flags
    count: Floats
    last_good: Floats | None = None
    entry: Floats | None = None

    @property
    def is_plain(self) -> bool:
        """Whether there are only exact failures and suspensions, all watched from new."""
        return self.last_good is None and self.entry is None

    @property
    def earliest(self) -> Floats:
        """The age that each unit is known to have reached."""
        if self.last_good is None:
            return self.time
        return self.last_good

    @property
    def inspected(self) -> Flags:
        """The failures that are known only to lie in an interval."""
        return self.earliest < self.time

    def take(self, lines: NDArray[np.intp] | Flags) -> Lifetimes:
        part = Lifetimes(self.time[lines], self.failed[lines], self.count[lines])
        entry = None
        if self.entry is not None:
            entry = self.entry[lines]
        return with_ages(part, self.earliest[lines], entry)

    @property
    def units(self) -> int:
        return round(float(self.count.sum()))

    @cached_property
    def failures(self) -> int:
        return round(float(self.count.dot(self.failed)))

    @cached_property
    def longest(self) -> float:
        return float(self.time.max())


def with_ages(data: Lifetimes, last_good: Floats | None, entry: Floats | None) -> Lifetimes:
    """Add ages that are checked, with NaN for none. A unit was good when it entered."""
    if entry is not None:
        entry = np.nan_to_num(entry)
        if not entry.any():
            entry = None
    if last_good is not None:
        if entry is not None:
            last_good = np.maximum(last_good, entry)
        is_interval = data.failed & (last_good < data.time * (1 - _NARROWEST_INTERVAL))
        last_good = np.where(is_interval, last_good, data.time)
        if not is_interval.any():
            last_good = None
    return Lifetimes(data.time, data.failed, data.count, last_good, entry)


def checked_ages(
    data: Lifetimes, last_good: ArrayLike | None, entry: ArrayLike | None
) -> Lifetimes:
    """Check a script's further arrays, and add them."""
    good, entered = _ages("last_good", last_good, data), _ages("entry", entry, data)
    if good is not None and (good > data.time).any():
        raise InputError(f"last_good is after the time at index {(good > data.time).argmax()}")
    if entered is not None and (entered >= data.time).any():
        index = (entered >= data.time).argmax()
        raise InputError(f"entry is not before the time at index {index}")
    return with_ages(data, good, entered)


def _ages(name: str, given: ArrayLike | None, data: Lifetimes) -> Floats | None:
    if given is None:
        return None
    try:
        ages = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers") from None
    if ages.shape != data.time.shape:
        raise InputError(f"time and {name} must be lists of the same length")
    if (ages < 0).any():
        raise InputError(f"{name} cannot be negative")
    return ages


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
    if not isinstance(value, float | Real):
        raise wrong_type(option(name), value, "a number")


def check_confidence(confidence: float) -> None:
    _check_number("confidence", confidence)
    if not 0.5 <= confidence <= 0.999999:
        raise InputError(
            f"{option('confidence')} cannot be {confidence:g}",
            mend="Give a fraction from 0.5 to 0.999999, such as 0.95",
        )


def check_shape(shape: float | None) -> None:
    if shape is not None:
        _check_number("shape", shape)
        check_range(option("shape"), shape, most=100, least=0.05)


def check_positive(name: str, value: float, *, at_most: float = 1e15, zero: bool = False) -> None:
    """Refuse an option's number that is NaN, negative, zero (unless allowed) or far too large."""
    _check_number(name, value)
    if 1e-15 <= value <= at_most or (zero and value == 0):
        return
    mend = f"Give a number above 0 and up to {at_most:g}"
    if zero:
        mend = f"Give a number from 0 up to {at_most:g}"
    raise InputError(f"{option(name)} cannot be {value:g}", mend=mend)


@cache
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
