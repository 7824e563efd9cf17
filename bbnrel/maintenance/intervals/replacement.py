"""Age replacement of a Weibull item: renew it at a set age or at failure (Barlow and Hunter)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.life.lifetimes import Floats, exp

# Past this cumulative hazard, one item in 10^13 lives to be replaced.
_LAST_HAZARD = 30.0


@dataclass(frozen=True)
class Item:
    """A life distribution, with what a replacement costs before a failure and after one."""

    shape: float
    scale: float
    cost_preventive: float
    cost_corrective: float

    @property
    def mean_life(self) -> float:
        return self.scale * exp(math.lgamma(1 + 1 / self.shape))

    @property
    def run_to_failure_cost_rate(self) -> float:
        return self.cost_corrective / self.mean_life

    def reliability(self, age: float) -> float:
        return math.exp(-exp(self.shape * math.log(age / self.scale)))

    def cost_rate(self, interval: ArrayLike) -> Floats:
        """The long-run cost per hour: (Cp · R(T) + Cc · F(T)) / ∫ R dt from 0 to T."""
        from scipy.special import gammainc

        ages = np.asarray(interval, dtype=float)
        hazard = np.exp(np.minimum(self.shape * np.log(ages / self.scale), 700))
        cost = self.cost_preventive * np.exp(-hazard) - self.cost_corrective * np.expm1(-hazard)
        cycle = np.where(hazard > 1e-17, self.mean_life * gammainc(1 / self.shape, hazard), ages)
        return np.asarray(cost / cycle)

    def best_interval(self) -> float | None:
        """The T at which h(T) · ∫ R dt − F(T) = Cp / (Cc − Cp), or None if no T saves anything."""
        from scipy.special import gammainc

        if self.shape <= 1 or self.cost_corrective <= self.cost_preventive:
            return None
        wanted = self.cost_preventive / (self.cost_corrective - self.cost_preventive)
        power = 1 / self.shape

        def too_late(log_hazard: float) -> bool:
            hazard = math.exp(log_hazard)
            worn = hazard ** (1 - power) * math.gamma(power) * gammainc(power, hazard)
            return bool(worn + math.expm1(-hazard) > wanted)

        low, high = -700.0, math.log(_LAST_HAZARD)
        if not too_late(high):
            return None
        for _ in range(60):
            middle = (low + high) / 2
            if too_late(middle):
                high = middle
            else:
                low = middle
        return self.scale * math.exp(high * power)

    def interval_for(self, reliability: float) -> float:
        """The age that this fraction of the items reaches."""
        return self.scale * exp(math.log(-math.log(reliability)) / self.shape)
