"""The states that one block, or one standby group, goes through as it fails and is repaired."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple


class Move(NamedTuple):
    """From one state to another, at `factor` times the failure or repair rate of a `member`."""

    tail: int
    head: int
    member: int
    factor: float = 1.0


class RepairCycle(NamedTuple):
    """For each state, the member that runs, or None, and how many parts of each are `broken`.

    A block is its own only member. In state 0 nothing is broken and the first member runs.
    """

    running: tuple[int | None, ...]
    broken: tuple[tuple[int, ...], ...]
    failures: tuple[Move, ...]
    repairs: tuple[Move, ...]


@lru_cache(maxsize=64)
def block_cycle(quantity: int, most: int) -> RepairCycle:
    """A block of like parts that must all work, up to `most` of them broken."""
    counts = range(min(quantity, most) + 1)
    return RepairCycle(
        running=(0, *(None for _ in counts[1:])),
        broken=tuple((count,) for count in counts),
        failures=tuple(Move(n, n + 1, 0, quantity - n) for n in counts if n < quantity),
        repairs=tuple(Move(count, count - 1, 0) for count in counts[1:]),
    )


@lru_cache(maxsize=64)
def standby_cycle(size: int, switch: float) -> RepairCycle:
    """A repaired member becomes a spare. A group that is down starts the next to be repaired."""
    states: list[tuple[int | None, frozenset[int]]] = [(0, frozenset())]
    numbers = {states[0]: 0}
    failures, repairs = [], []

    def number(running: int | None, broken: frozenset[int]) -> int:
        if (running, broken) not in numbers:
            numbers[running, broken] = len(states)
            states.append((running, broken))
        return numbers[running, broken]

    for tail, (running, broken) in enumerate(states):
        for member in sorted(broken):
            runner = running
            if runner is None:
                runner = member
            repairs.append(Move(tail, number(runner, broken - {member}), member))
        if running is not None:
            lost = broken | {running}
            spare = min(set(range(size)) - lost, default=None)
            for runner, chance in ((spare, switch), (None, 1 - switch)):
                if chance:
                    failures.append(Move(tail, number(runner, lost), running, chance))
    return RepairCycle(
        running=tuple(running for running, _ in states),
        broken=tuple(tuple(int(m in broken) for m in range(size)) for _, broken in states),
        failures=tuple(failures),
        repairs=tuple(repairs),
    )
