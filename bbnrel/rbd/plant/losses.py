"""A plant's downtime and lost output, and nothing else: quick enough to compare many variants."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bbnrel.boolean.diagram import probability
from bbnrel.rbd.laws import Vector
from bbnrel.rbd.logic import failure_diagram
from bbnrel.rbd.model import DiagramDefinition
from bbnrel.rbd.outline import Outline, outline
from bbnrel.rbd.plant.crews import CrewChain, customers, too_large
from bbnrel.rbd.plant.output import Flow, Outcome, Spread
from bbnrel.rbd.standby import StandbyLaw

# Past this share of the time, the states that are left out would make the figures meaningless.
MAX_ERROR = 0.25
# A bound above this share of the unavailability may change a figure that is shown.
NOTABLE_ERROR = 0.01
USUAL_STATES = 2**16
MAX_STATES = 300_000

_MAX_VALUES = 20_000_000
# Standby groups give so few blocks more than the usual number of states.
_SMALL_PLANT = 14
_ROUNDING = 1e-12


class Losses(NamedTuple):
    """The share of the time with no output, and the share of full output that is lost.

    Either may be off by `error_bound`, if states with many failures at once were left out.
    """

    unavailability: float
    lost_output: float
    error_bound: float = 0.0


def losses(diagram: DiagramDefinition, *, time: float | None = None) -> Losses:
    """The long run with the diagram's crews or, at a `time`, the end of a mission with no repair.

    The figures are NaN if the long run of a standby group is not known.
    """
    return Plant(diagram, outline(diagram), diagram.crews, time).losses


class Plant:
    """A checked diagram with a number of crews. With None, no repair ever waits."""

    def __init__(
        self, diagram: DiagramDefinition, checked: Outline, crews: int | None, time: float | None
    ) -> None:
        self.diagram, self.checked, self.crews, self.time = diagram, checked, crews, time
        self.units = checked.units
        self.flow = Flow(diagram, checked)
        self.capacities = [
            [min(diagram.blocks[name].capacity or 1.0 for name in train) for train in unit.trains]
            for unit in self.units
        ]
        self.customers = {}
        if time is None:
            self.customers = customers(diagram, self.units)
        self.parts = sum(m.parts for one in self.customers.values() for m in one.members)

    @property
    def repairs_wait(self) -> bool:
        return self.crews is not None and self.crews < self.parts

    @cached_property
    def needs_chain(self) -> bool:
        """Whether a repair can have to wait, or a standby group must be taken at its means."""
        unknown = (math.isnan(self.units[number].law.cycle().up) for number in self.customers)
        return self.repairs_wait or any(unknown)

    @cached_property
    def chain(self) -> CrewChain:
        """A chain of the usual size or, if that leaves too much error, of the largest."""
        chain = self._chain(USUAL_STATES)
        limit = min(MAX_STATES, _MAX_VALUES // len(self.customers))
        if not (self.needs_chain and chain.error_bound and limit > USUAL_STATES):
            return chain
        tolerated = NOTABLE_ERROR
        if len(chain.members) <= _SMALL_PLANT:
            tolerated = _ROUNDING
        stopped = self.flow.losses(self._spreads_in(chain), chain.size)[0]
        if chain.error_bound > tolerated * (stopped @ chain.chances):
            return self._chain(limit)
        return chain

    def _chain(self, limit: int) -> CrewChain:
        waiting = list(self.customers.values())
        return CrewChain(waiting, self.crews or self.parts, limit, self.diagram.place)

    def alone(self, number: int) -> Spread:
        """What a unit carries if it never waits for a crew."""
        law = self.units[number].law
        if self.time is None:
            down, up, _ = law.cycle()
        else:
            down, up = (float(chance[0]) for chance in law.chances(np.array([self.time])))
        capacities = self.capacities[number]
        running = [Outcome(capacities[0], up)]
        if isinstance(law, StandbyLaw) and len(set(capacities)) > 1:
            running = list(map(Outcome, capacities, law.running(self.time)))
        return [outcome for outcome in (Outcome(0.0, down), *running) if outcome.chance]

    def perfect(self, number: int) -> Spread:
        return [Outcome(self.capacities[number][0], 1.0)]

    def carried(self, chain: CrewChain) -> dict[int, Vector]:
        """What each unit of the chain carries in each of its states."""
        found = {}
        for local, (number, customer) in zip(
            chain.states.local, self.customers.items(), strict=True
        ):
            capacities: dict[int | None, float] = dict(enumerate(self.capacities[number]))
            capacities[None] = 0.0
            found[number] = np.array([capacities[one] for one in customer.cycle.running])[local]
        return found

    @cached_property
    def spreads(self) -> list[Spread]:
        """What each unit carries: in each state of the chain if there is one, or else overall."""
        if self.needs_chain:
            return self._spreads_in(self.chain)
        return [self.alone(number) for number in range(len(self.units))]

    def _spreads_in(self, chain: CrewChain) -> list[Spread]:
        known = {number: [Outcome(output, 1.0)] for number, output in self.carried(chain).items()}
        return [known.get(number) or self.alone(number) for number in range(len(self.units))]

    def chance_that_all(self, names: Collection[str], are_down: bool) -> float:
        """The long-run chance that these units of the chain are all down, or all up."""
        chances = self.chain.chances
        for unit, spread in zip(self.units, self.spreads, strict=True):
            if unit.name in names:
                matching = (np.where((o.output == 0) == are_down, o.chance, 0.0) for o in spread)
                chances = chances * sum(matching)
        return float(chances.sum())

    @cached_property
    def state_losses(self) -> Vector:
        return self.flow.losses(self.spreads, self.chain.size)

    @cached_property
    def losses(self) -> Losses:
        if any(np.isnan(outcome.chance) for spread in self.spreads for outcome in spread):
            return Losses(math.nan, math.nan)
        if self.needs_chain:
            if self.chain.error_bound > MAX_ERROR:
                raise too_large(self.diagram.place)
            down, lost = np.minimum(self.state_losses @ self.chain.chances, 1).tolist()
            return Losses(down, lost, self.chain.error_bound)
        if self.diagram.has_capacities:
            down, lost = np.minimum(self.flow.losses(self.spreads)[:, 0], 1).tolist()
            return Losses(down, lost)
        # A decision diagram follows any number of repeated blocks.
        downs = [sum(float(o.chance) for o in spread if not o.output) for spread in self.spreads]
        ups = [sum(float(o.chance) for o in spread if o.output) for spread in self.spreads]
        down = probability(failure_diagram(self.checked), downs, ups)[0]
        return Losses(down, down)
