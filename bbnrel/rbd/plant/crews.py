"""The Markov chain of the blocks that wait for the same crews."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bbnrel.errors import InputError, Place
from bbnrel.markov.chain import Sparse, reachable
from bbnrel.markov.elimination import off_diagonal
from bbnrel.markov.sweeps import stationary_by_levels
from bbnrel.rbd.laws import Life, Vector
from bbnrel.rbd.model import DiagramDefinition
from bbnrel.rbd.outline import Unit
from bbnrel.rbd.plant import states
from bbnrel.rbd.repair_cycles import RepairCycle, block_cycle, standby_cycle
from bbnrel.rbd.standby import MAX_REPAIRED_MEMBERS, StandbyLaw, mean_rates

# The share by which the states that are left out may change the time to first failure.
_FIRST_FAILURE_ERROR = 0.01
_FEWEST_FAILURES = 2
_MOST_PARTS = 100_000


class Member(NamedTuple):
    """A block, or a member of a standby group: `parts` that each fail and need a crew."""

    rate: float
    mttr: float
    parts: int
    position: int


class Customer(NamedTuple):
    """A unit that calls on the crews."""

    cycle: RepairCycle
    members: list[Member]


def customers(diagram: DiagramDefinition, units: Sequence[Unit]) -> dict[int, Customer]:
    """By their numbers, the units that age and take time to repair."""
    positions = {name: position for position, name in enumerate(diagram.blocks)}
    found = {}
    for number, unit in enumerate(units):
        law = unit.law
        if isinstance(law, Life) and law.wear and law.mttr:
            parts = int(law.wear[0].parts)
            member = Member(law.mean_rate / parts, law.mttr, parts, positions[unit.name])
            found[number] = Customer(block_cycle(parts, states.MAX_FAILURES), [member])
        elif isinstance(law, StandbyLaw) and _is_repaired_throughout(law):
            members = [
                Member(*mean_rates(lives), 1, min(positions[name] for name in train))
                for lives, train in zip(law.members, unit.trains, strict=True)
            ]
            found[number] = Customer(standby_cycle(len(members), law.switch), members)
    return found


def _is_repaired_throughout(law: StandbyLaw) -> bool:
    lives = [life for member in law.members for life in member]
    is_small = len(law.members) <= MAX_REPAIRED_MEMBERS
    return is_small and all(life.wear and life.mttr for life in lives)


def too_large(place: Place) -> InputError:
    return InputError(
        "The plant is too large to solve with shared crews: too many of its blocks can be down "
        "at once",
        place,
        "Merge blocks in series into one, model each crew's area alone, or leave out 'crews'",
    )


class CrewChain:
    """The first failed parts in the file's order are in repair, one to a crew."""

    def __init__(self, waiting: Sequence[Customer], crews: int, limit: int, place: Place) -> None:
        cycles = tuple(customer.cycle for customer in waiting)
        self.members = [member for customer in waiting for member in customer.members]
        self.most = states.most_failures(cycles, limit)
        self.crews = min(crews, _MOST_PARTS)
        if self.most < min(_FEWEST_FAILURES, len(cycles)):
            raise too_large(place)
        urgency = sorted(range(len(self.members)), key=lambda m: self.members[m].position)
        self.states = states.plant_states(cycles, tuple(urgency), self.crews, self.most)
        self.size = len(self.states.failed)
        _, _, failures, repairs, beyond = self.states
        failing = np.array([member.rate for member in self.members])
        mending = np.array([1 / member.mttr for member in self.members])
        self.failure_rates = failing[failures.members] * failures.factors
        rates = np.append(self.failure_rates, mending[repairs.members] * repairs.factors)
        ends = np.append(failures.tails, repairs.tails), np.append(failures.heads, repairs.heads)
        self.rates: Sparse = sparse.csr_array((rates, ends), shape=(self.size, self.size))
        # Each state's rate of failures that lead to a state that is left out.
        self.overflow = np.bincount(
            beyond.tails, failing[beyond.members] * beyond.factors, self.size
        )

    @cached_property
    def chances(self) -> Vector:
        """Of each state, in the long run."""
        return stationary_by_levels(self.rates, self.states.failed)

    def chances_without(self, customer: int) -> Vector:
        """The same, if this unit never failed and so never held up a crew."""
        kept = self.states.local[customer] == 0
        chances = np.zeros(self.size)
        chances[kept] = stationary_by_levels(self.rates[kept][:, kept], self.states.failed[kept])
        return chances

    def frequency(self, down: Vector) -> float:
        """How often something goes down, from the chance that it is `down` in each state."""
        tails, heads, _, _ = self.states.failures
        return float(self.chances[tails] * self.failure_rates @ (down[heads] - down[tails]))

    def first_failure(self, up: NDArray[np.bool_], sudden: Vector) -> float:
        """The mean time from all new until a state that is not `up`, or a `sudden` failure.

        If each such failure renews the plant, that time is the inverse of their frequency.
        """
        leaving = self.rates[up]
        exits = leaving[:, ~up].sum(axis=1) + sudden[up]
        size = len(exits)
        renewals = sparse.csr_array((exits, (range(size), np.zeros(size, int))), (size, size))
        renewed = off_diagonal(leaving[:, up] + renewals)
        met = reachable(renewed, np.eye(1, size)[0])
        chances = stationary_by_levels(renewed[met][:, met], self.states.failed[up][met])
        frequency = float(chances @ exits[met])
        if chances @ self.overflow[up][met] > _FIRST_FAILURE_ERROR * frequency:
            return math.nan
        if not frequency:
            return math.inf
        return 1 / frequency

    @cached_property
    def error_bound(self) -> float:
        """The most by which the states that are left out can change any long-run share of time.

        This chain and the whole one agree from when all is repaired until a failure is left
        out, and again once all is repaired. So they differ for no more of the time than the
        frequency of such failures times the mean time that it takes to clear the backlog.
        """
        flows = self.chances * self.overflow
        if not flows.any():
            return 0.0
        return min(1.0, float(flows.sum()) * min(self._by_work(flows), self._by_count()))

    def _by_work(self, flows: Vector) -> float:
        """A bound on that time: at least one crew works off the backlog, as more comes in."""
        load = sum(member.parts * member.rate * member.mttr for member in self.members)
        if load >= 1:
            return math.inf
        mttr = np.array([member.mttr for member in self.members])
        rates = np.array([member.rate for member in self.members])
        tails, _, members, factors = self.states.beyond
        last = self.chances[tails] * rates[members] * factors @ mttr[members]
        # Each failure adds its repair to the backlog of the state that it comes from.
        backlog = np.zeros(self.size)
        before, after, members, _ = self.states.failures
        for _ in range(self.most):
            backlog[after] = backlog[before] + mttr[members]
        return float((flows @ backlog + last) / flows.sum() / (1 - load))

    def _by_count(self) -> float:
        """Another bound: the number of failed parts, with the worst rates that it can have."""
        parts = [member.parts for member in self.members]
        if sum(parts) > _MOST_PARTS:
            return math.inf
        rates = np.sort(np.repeat([member.rate for member in self.members], parts))
        repairs = np.sort(np.repeat([1 / member.mttr for member in self.members], parts))
        rising = [*np.cumsum(rates[::-1])[::-1].tolist(), 0.0]
        falling = np.cumsum(repairs).tolist()
        step = total = 0.0
        for failed in range(len(rates), 0, -1):
            # The mean time from this many failed parts to one fewer.
            step = (1 + rising[failed] * step) / falling[min(failed, self.crews) - 1]
            if failed <= self.most + 1:
                total += step
        return total
