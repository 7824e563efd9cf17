"""What a model that is not separable may still tell the solvers about itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bbnrel.decision.arrays import Floats, Mask


class Series(NamedTuple):
    """Independent parts, of which any one fails the whole: the objective is 1 - exp(-sum).

    `parts` lists those that each action bears on. `hazards(chosen)` has a line for each case and
    a column for each part.
    """

    parts: Sequence[Sequence[int]]
    hazards: Callable[[Mask], Floats]


class Tangent(NamedTuple):
    """For every allowed set, log objective >= `level` - the sum of its actions' `weights`."""

    level: float
    weights: Floats


class Outlook(NamedTuple):
    """For each case: its objective, the lowest that further actions can bring it to, and `gains`.

    No allowed set of further actions lowers it by more than the sum of their gains.
    """

    now: Floats
    lowest: Floats
    gains: Floats


class Structured(ABC):
    """A `RiskModel` with bounds, so that the best plan is found without trying every set."""

    @abstractmethod
    def evaluate(self, chosen: Mask) -> Floats:
        """As for any `RiskModel`."""

    @property
    @abstractmethod
    def harmless(self) -> Mask:
        """The actions that never raise the objective, whichever others are taken."""

    @property
    @abstractmethod
    def needs_every_set(self) -> bool:
        """Whether it has bounds although it has negations, or other parts that are not monotone."""

    @abstractmethod
    def floor(self, chosen: Mask) -> Floats:
        """For each case, a quick figure that its objective is not below. 0 is always safe."""

    @property
    @abstractmethod
    def series(self) -> Series | None:
        """None is always safe."""

    @abstractmethod
    def tangent(self, chosen: Mask) -> Tangent | None:
        """A bound that is close at this set, and good for large gains. None is always safe."""

    @abstractmethod
    def outlook(self, chosen: Mask, further: Mask) -> Outlook | None:
        """A bound that is good for small gains. `further` marks what each case may still add."""
