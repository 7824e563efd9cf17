"""The two ways in which independent terms make up an objective.

Lowering a term's value *gains* something. Gains add up over terms, and the more gain the lower the
objective. Values may carry a leading axis of cases.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import TIE, Floats, Indices, Mask, drop, hazard, probability


@dataclass(frozen=True, eq=False)
class HazardTerms:
    """Independent events, and the probability of any of them. The gain is the hazard saved.

    An event's probability is its value, or its ceiling if that is lower.
    """

    values: Floats
    ceilings: Floats

    @cached_property
    def hazards(self) -> Floats:
        return hazard(np.minimum(self.values, self.ceilings))

    @cached_property
    def total(self) -> Floats:
        return np.asarray(self.hazards.sum(axis=-1))

    @property
    def objective(self) -> Floats:
        return probability(self.total)

    @property
    def certain(self) -> Mask:
        """The terms that, each alone, hold the objective at its worst."""
        return np.asarray(np.minimum(self.values, self.ceilings) >= 1)

    def gain(self, terms: Indices, reduction: Floats) -> Floats:
        """What is gained when each of these terms falls by its reduction."""
        value, ceiling = self.values[..., terms], self.ceilings[..., terms]
        after = np.clip(value - reduction, 0, ceiling)
        return hazard(np.minimum(value, ceiling)) - hazard(after)

    def tangent(self, term: int, reduction: float) -> tuple[float, float]:
        """The height at 0 and the slope of a line that bounds the term's gain from above."""
        value = float(self.values[term])
        # At a sure event the slope is infinite.
        reduction = max(reduction, value - (1 - 1e-6))
        slope = 1 / (1 - value + reduction)
        return float(self.gain(np.array(term), np.array(reduction))) - slope * reduction, slope

    def lowered(self, reductions: Floats) -> HazardTerms:
        return HazardTerms(np.maximum(self.values - reductions, 0), self.ceilings)

    def need(self, target: float) -> float:
        """The gain that brings the objective down to the target."""
        if target >= 1:
            return 0.0
        return float(self.total * (1 - TIE) - hazard(target))

    def after(self, gains: Floats) -> Floats:
        return probability(self.total[..., None] - gains)

    def drop(self, gains: Floats) -> Floats:
        return drop(self.total[..., None], gains)


@dataclass(frozen=True, eq=False)
class SumTerms:
    """Amounts such as losses, and their sum. The gain is the amount saved."""

    values: Floats

    @cached_property
    def total(self) -> Floats:
        return np.asarray(self.values.sum(axis=-1))

    @property
    def objective(self) -> Floats:
        return self.total

    @property
    def certain(self) -> Mask:
        return np.zeros(self.values.shape, bool)

    def gain(self, terms: Indices, reduction: Floats) -> Floats:
        return np.minimum(reduction, self.values[..., terms])

    def tangent(self, term: int, reduction: float) -> tuple[float, float]:
        if reduction > self.values[term]:
            return float(self.values[term]), 0.0
        return 0.0, 1.0

    def lowered(self, reductions: Floats) -> SumTerms:
        return SumTerms(np.maximum(self.values - reductions, 0))

    def need(self, target: float) -> float:
        return float(self.total * (1 - TIE) - target)

    def after(self, gains: Floats) -> Floats:
        return np.maximum(self.total[..., None] - gains, 0)

    def drop(self, gains: Floats) -> Floats:
        return gains


Terms = HazardTerms | SumTerms
