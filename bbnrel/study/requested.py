"""What `analyze` was asked for beyond the ranking: a plan, its curve, and the stability."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import Mask
from bbnrel.decision.plans import Plan
from bbnrel.decision.request import Request
from bbnrel.results.columns import Columns
from bbnrel.study.analysis import Analysis
from bbnrel.study.plans import Cover, WorksheetPlanner
from bbnrel.study.stability import Simulation, Stability, simulate


@dataclass(frozen=True, eq=False, repr=False)
class Requested:
    """The part of a study that reports read. Each result is found when it is first read."""

    analysis: Analysis
    request: Request = field(default_factory=Request)
    simulation: Simulation = field(default_factory=Simulation)
    _: KW_ONLY
    safety_first: bool = False

    @cached_property
    def requested_plan(self) -> Plan | None:
        """The plan that `analyze` was asked for."""
        if not self.request.asks_for_plan:
            return None
        return self._planner.plan(self.request.budget, self.request.target)

    @cached_property
    def cover(self) -> Cover | None:
        """What it would cost to cover the critical rows that this plan leaves."""
        if self.requested_plan is None:
            return None
        return self._planner.cover(self.requested_plan)

    @cached_property
    def forced(self) -> list[str]:
        return self._names(self.request.force)

    @cached_property
    def excluded(self) -> list[str]:
        return self._names(self.request.exclude)

    @property
    def has_curve(self) -> bool:
        """Whether money buys anything, which is known without tracing the curve."""
        effects = self.analysis.effects
        costs = effects.costs[effects.gains > 0]
        planned_by_count = not self.request.needs_costs and np.isnan(costs).any()
        return bool((costs > 0).any() and not planned_by_count)

    @property
    def curve_table(self) -> Columns:
        return self._planner.curve

    @property
    def curve_is_complete(self) -> bool:
        return self._planner.curve_is_complete

    @cached_property
    def default_stability(self) -> Stability:
        return simulate(self.analysis, self.simulation, self._contenders())

    @cached_property
    def page_stability(self) -> Stability:
        """What a page shows unasked. The full simulation serves if it has been run."""
        simulation = self.simulation.shortened(len(self.analysis.now.rows))
        if simulation == self.simulation or "default_stability" in vars(self):
            return self.default_stability
        return simulate(self.analysis, simulation, self._contenders())

    def _contenders(self) -> Mask:
        if not self.request.asks_for_plan:
            return self.analysis.effects.mask([])
        return self._planner.within_reach(self.request.budget)

    def _names(self, given: Sequence[str]) -> list[str]:
        """Names as the user typed them, as the actions spell them."""
        effects = self.analysis.effects
        return [effects.actions[index].name for index in effects.names.find(given)]

    @cached_property
    def _planner(self) -> WorksheetPlanner:
        return WorksheetPlanner(self.analysis, self.request, safety_first=self.safety_first)
