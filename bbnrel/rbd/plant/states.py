"""The states of a whole plant, and the moves between them when crews are shared."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.rbd.laws import Vector
from bbnrel.rbd.repair_cycles import RepairCycle

MAX_FAILURES = 60

Integers = NDArray[np.int64]


class Moves(NamedTuple):
    """Each move's rate is `factors` times the failure or repair rate of one of the `members`."""

    tails: Integers
    heads: Integers
    members: Integers
    factors: Vector


class States(NamedTuple):
    """The states by rising number of `failed` parts; in the first, all is as new.

    `local` has a row for each unit, with its own state in each state of the plant. Members are
    numbered through all units. `beyond` are the failures that lead to a state that is left out,
    and have no heads.
    """

    local: NDArray[np.int16]
    failed: Integers
    failures: Moves
    repairs: Moves
    beyond: Moves


def most_failures(cycles: Sequence[RepairCycle], limit: int) -> int:
    """How many failures at once can be followed within `limit` states."""
    counts = np.ones(1)
    for cycle in cycles:
        own = np.bincount([sum(broken) for broken in cycle.broken])
        counts = np.minimum(np.convolve(counts, own)[: MAX_FAILURES + 1], limit + 1)
    return int(np.searchsorted(np.cumsum(counts), limit, side="right")) - 1


@lru_cache(maxsize=8)
def plant_states(
    cycles: tuple[RepairCycle, ...], urgency: tuple[int, ...], crews: int, most: int
) -> States:
    """The states with up to `most` failures. Crews take the members in the order of `urgency`.

    No rate enters, so the variants of a plant that a plan compares share one answer.
    """
    local, failed = _listed(cycles, most)
    index = _Index(cycles, local)
    owners = [(u, m) for u, cycle in enumerate(cycles) for m in range(len(cycle.broken[0]))]
    failures, repairs, beyond = [], [], []
    free = np.full(len(failed), crews)
    for number in urgency:
        unit, member = owners[number]
        cycle = cycles[unit]
        working = np.minimum(np.array(cycle.broken)[local[unit], member], free)
        free -= working
        for tail, head, mover, factor in cycle.failures:
            if mover == member:
                here = local[unit] == tail
                tails = np.flatnonzero(here & (failed < most))
                if len(tails):
                    heads = index.after(tails, unit, tail, head)
                    failures.append(_moves(tails, heads, number, factor))
                tails = np.flatnonzero(here & (failed == most))
                beyond.append(_moves(tails, tails[:0], number, factor))
        for tail, head, mover, _ in cycle.repairs:
            if mover == member:
                tails = np.flatnonzero((local[unit] == tail) & (working > 0))
                heads = index.after(tails, unit, tail, head)
                repairs.append(_moves(tails, heads, number, working[tails]))
    return States(local, failed, _joined(failures), _joined(repairs), _joined(beyond))


def _listed(cycles: Sequence[RepairCycle], most: int) -> tuple[NDArray[np.int16], Integers]:
    failed = np.zeros(1, np.int64)
    steps = []
    for cycle in cycles:
        totals = np.add.outer(failed, [sum(broken) for broken in cycle.broken])
        earlier, own = np.nonzero(totals <= most)
        failed = totals[earlier, own]
        steps.append((earlier, own))
    order = np.argsort(failed, kind="stable")
    local = np.empty((len(cycles), len(failed)), np.int16)
    states = order
    for unit, (earlier, own) in reversed(list(enumerate(steps))):
        local[unit], states = own[states], earlier[states]
    return local, failed[order]


class _Index:
    """Finds a state by the XOR of a random key for the state of each unit.

    Counting the states in mixed radix would overflow at 64 blocks.
    """

    def __init__(self, cycles: Sequence[RepairCycle], local: NDArray[np.int16]) -> None:
        random = np.random.default_rng(0)
        while True:
            self.own = [random.integers(2**63, size=len(cycle.running)) for cycle in cycles]
            self.keys = np.zeros(local.shape[1], np.int64)
            for own, states in zip(self.own, local, strict=True):
                self.keys ^= own[states]
            self.order = np.argsort(self.keys)
            self.sorted = self.keys[self.order]
            if np.diff(self.sorted).all():
                break

    def after(self, states: Integers, unit: int, tail: int, head: int) -> Integers:
        keys = self.keys[states] ^ self.own[unit][tail] ^ self.own[unit][head]
        return np.asarray(self.order[np.searchsorted(self.sorted, keys)])


def _moves(tails: Integers, heads: Integers, member: int, factor: float | Integers) -> Moves:
    return Moves(tails, heads, np.full(len(tails), member), np.full(len(tails), factor, float))


def _joined(moves: Sequence[Moves]) -> Moves:
    return Moves(*map(np.concatenate, zip(*moves, strict=True)))
