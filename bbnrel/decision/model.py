"""The seam: all that ranking and planning know of a model."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Protocol

import numpy as np

from bbnrel.decision.actions import Action
from bbnrel.decision.arrays import BATCH_NUMBERS, Floats, Mask
from bbnrel.decision.separable import Separation


class RiskModel(Protocol):
    """A model with named parameters, compiled once for the actions that may change them.

    Its objective is a figure that is to be as low as possible. Done actions are part of the model
    as it is now, so choosing one changes nothing.
    """

    @property
    def objective(self) -> str:
        """The figure's name, such as "unavailability"."""

    @property
    def parameters(self) -> Sequence[str]:
        """The names that a change may have as its target."""

    @property
    def actions(self) -> Sequence[Action[object]]:
        """With unique names. Masks and indices of actions are in this order."""

    @property
    def monotone(self) -> bool:
        """Whether one more action can never raise the objective. False is always safe."""

    @property
    def separation(self) -> Separation | None:
        """The objective as a sum of terms, for the fast solvers. None is always safe."""

    def evaluate(self, chosen: Mask) -> Floats:
        """The objective for each line of `chosen`, which has a column for each action."""


def baseline(model: RiskModel) -> float:
    """The objective with no further action."""
    return float(evaluate_sets(model, [[]])[0])


def evaluate_sets(model: RiskModel, sets: Sequence[Sequence[int]]) -> Floats:
    """The objective for each list of action indices, in batches of a bounded size."""
    width = len(model.actions)
    size = max(1, BATCH_NUMBERS // max(width, 1))
    objectives = np.empty(len(sets))
    for start in range(0, len(sets), size):
        batch = sets[start : start + size]
        chosen = np.zeros((len(batch), width), bool)
        cases = np.repeat(np.arange(len(batch)), list(map(len, batch)))
        chosen[cases, np.fromiter(chain.from_iterable(batch), np.intp)] = True
        objectives[start : start + size] = model.evaluate(chosen)
    return objectives


def action_costs(model: RiskModel) -> Floats:
    """NaN where an action has no cost."""
    return np.array([action.cost for action in model.actions], float)
