"""How a block fails and is repaired. Both chances are always given, neither by subtraction."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, quote
from bbnrel.rbd.model import Block

Vector = NDArray[np.float64]

LARGEST = 1e30
_SMALLEST = 1e-30
_LAWS = ("reliability", "unreliability", "rate", "mttf", "weibull")
_RANGES = {
    "reliability": (0, 1),
    "unreliability": (0, 1),
    "rate": (_SMALLEST, LARGEST),
    "mttf": (_SMALLEST, LARGEST),
    "shape": (0.1, 100),
    "scale": (_SMALLEST, LARGEST),
    "mttr": (_SMALLEST, LARGEST),
    "quantity": (1, 1e12),
    "duty": (_SMALLEST, 1),
    "capacity": (1e-9, 1),
}
_MAY_BE_ZERO = ("rate", "mttr", "duty")


class Wear(NamedTuple):
    """A Weibull law in calendar time, of cumulative hazard `parts` · (t / `scale`) ^ `shape`."""

    shape: float
    scale: float
    parts: float


class Cycle(NamedTuple):
    """The long-run chances of being down and up, and the failures in a unit of time."""

    down: float
    up: float
    frequency: float


class Law(Protocol):
    """What the solver needs of a block, or of a standby group."""

    @property
    def wear(self) -> Sequence[Wear]:
        """The laws that it ages by, which set the scale of time."""

    @property
    def repaired(self) -> bool:
        """Whether any part of it has a repair time."""

    def chances(self, times: Vector) -> tuple[Vector, Vector]:
        """The chances of having failed and of still working, with no repair."""

    def cycle(self) -> Cycle:
        """The long run with repair; NaN where that is not known."""

    def point(self, time: float) -> tuple[float, float]:
        """The chances of being down and up at a time, with repair; NaN where not known."""


@dataclass(frozen=True)
class Life:
    """Is failed from the start or `sound`, and then ages by all of `wear`."""

    failed: float = 0.0
    sound: float = 1.0
    wear: tuple[Wear, ...] = ()
    mttr: float | None = None

    @property
    def repaired(self) -> bool:
        return self.mttr is not None

    @property
    def rate(self) -> float:
        """The constant failure rate, or NaN if there is no such thing."""
        if self.failed or any(shape != 1 for shape, _, _ in self.wear):
            return math.nan
        return math.fsum(count / scale for _, scale, count in self.wear)

    @property
    def mean_rate(self) -> float:
        """The constant rate that gives each part its mean life."""
        return math.fsum(n / (scale * math.gamma(1 + 1 / shape)) for shape, scale, n in self.wear)

    def hazards(self, times: Vector) -> list[Vector]:
        with np.errstate(over="ignore"):
            return [count * (times / scale) ** shape for shape, scale, count in self.wear]

    def chances(self, times: Vector) -> tuple[Vector, Vector]:
        with np.errstate(over="ignore"):
            hazard = sum(self.hazards(times), np.zeros(times.shape))
        return self.failed - self.sound * np.expm1(-hazard), self.sound * np.exp(-hazard)

    def cycle(self) -> Cycle:
        if not self.wear:
            return Cycle(self.failed, self.sound, 0.0)
        if self.mttr is None:
            return Cycle(1.0, 0.0, 0.0)
        ((shape, scale, count),) = self.wear
        mean_life = scale * math.gamma(1 + 1 / shape)
        log_up = -count * math.log1p(self.mttr / mean_life)
        return Cycle(-math.expm1(log_up), math.exp(log_up), math.exp(log_up) * count / mean_life)

    def point(self, time: float) -> tuple[float, float]:
        if self.mttr is None or not self.wear:
            failed, working = self.chances(np.array(time))
            return float(failed), float(working)
        ((shape, scale, count),) = self.wear
        if not self.mttr:
            return 0.0, 1.0
        if shape != 1:
            return math.nan, math.nan
        fading = -time / scale - time / self.mttr
        odds = -self.mttr * math.expm1(fading) / (scale + self.mttr * math.exp(fading))
        log_up = -count * math.log1p(odds)
        return -math.expm1(log_up), math.exp(log_up)


def in_series(lives: Sequence[Life]) -> Life:
    """One life for parts that must all work; their repair is left out."""
    failed, sound = 0.0, 1.0
    for life in lives:
        failed, sound = failed + sound * life.failed, sound * life.sound
    return Life(failed, sound, tuple(wear for life in lives for wear in life.wear))


def life_of(block: Block) -> Life:
    """The law of a block that `check_block` has passed."""
    if block.reliability is not None:
        return _fixed(complement(block.reliability), block.reliability, block.quantity)
    if block.unreliability is not None:
        return _fixed(block.unreliability, complement(block.unreliability), block.quantity)
    if block.rate == 0 or block.duty == 0:
        return Life(mttr=block.mttr)
    shape, scale = block.weibull or (1.0, block.mttf or 1 / (block.rate or math.nan))
    return Life(wear=(Wear(shape, scale / block.duty, block.quantity),), mttr=block.mttr)


def complement(chance: float) -> float:
    """1 - chance, for the number as typed: 0.999 leaves 0.001, with no rounding error."""
    return float(1 - Decimal(repr(float(chance))))


def _fixed(failed: float, sound: float, quantity: int) -> Life:
    if quantity == 1 or sound == 0:
        return Life(failed, sound)
    if failed < 0.5:
        log_sound = quantity * math.log1p(-failed)
    else:
        log_sound = quantity * math.log(sound)
    return Life(-math.expm1(log_sound), math.exp(log_sound))


def check_block(name: str, block: Block) -> None:
    """Raise an `InputError` unless the block has one law, and values in range."""
    laws = [key for key in _LAWS if getattr(block, key) is not None]
    if len(laws) != 1:
        if laws:
            fault = f"has both '{laws[0]}' and '{laws[1]}'"
        else:
            fault = "does not say how it fails"
        mend = f"Give it one of {', '.join(_LAWS)}"
        raise InputError(f"The block {quote(name)} {fault}", block.place, mend)
    values = vars(block) | dict(zip(("shape", "scale"), block.weibull or (), strict=False))
    for key, (low, high) in _RANGES.items():
        value, may_be_zero = values.get(key), key in _MAY_BE_ZERO
        if value is None or (may_be_zero and value == 0):
            continue
        if not low <= value <= high:
            if key == "capacity":
                mend = "It is a share of full output, above 0 and at most 1: write half as 0.5"
            elif high == 1:
                mend = "It should be from 0 to 1: write 95% as 0.95"
            elif may_be_zero:
                mend = f"It should be 0, or from {low:g} to {high:g}"
            else:
                mend = f"It should be from {low:g} to {high:g}"
            problem = f"The {key} of {quote(name)} cannot be {value:.12g}"
            raise InputError(problem, block.place, mend)
    if laws[0] in _LAWS[:2] and (block.mttr is not None or block.duty != 1):
        if block.mttr is None:
            key = "duty"
        else:
            key = "mttr"
        raise InputError(
            f"The block {quote(name)} has a fixed {laws[0]}, on which '{key}' has no effect",
            block.place,
            f"Remove '{key}', or give the block a rate, an mttf or a Weibull law",
        )


def time_span(wear: Sequence[Wear]) -> tuple[float, float]:
    """The logarithms of a time before which little has failed, and of one after which all has."""
    parts = sum(count for _, _, count in wear)
    first = min(math.log(scale) - math.log(parts) / shape for shape, scale, _ in wear)
    # A long tail holds much of the mean life, and spares run one after another.
    last = max(math.log(scale) + math.log(60 + 5 / shape) / shape for shape, scale, _ in wear)
    return first, last + math.log(len(wear))
