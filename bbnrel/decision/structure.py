"""What a model that is not separable may still tell the solvers about itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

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


@runtime_checkable
class Structured(Protocol):
    """A `RiskModel` with bounds, so that the best plan is found without trying every set."""

    @property
    def harmless(self) -> Mask:
        """The actions that never raise the objective, whichever others are taken."""

    @property
    def series(self) -> Series | None:
        """None is always safe."""

    def tangent(self, chosen: Mask) -> Tangent | None:
        """A bound that is close at this set of actions. None is always safe."""

    def evaluate(self, chosen: Mask) -> Floats:
        """As for any `RiskModel`."""
