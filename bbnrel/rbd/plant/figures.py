"""All that a report says of a plant with crews or capacities."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.errors import InputError, InputWarning
from bbnrel.rbd.laws import Cycle, Life, Vector
from bbnrel.rbd.plant.losses import NOTABLE_ERROR, Plant
from bbnrel.rbd.plant.output import Outcome, Spread
from bbnrel.rbd.plant.summary import PlantFigures

_UNITS_AT_ONCE = 512
_ROUNDING = 1e-11


class SharedRepair(NamedTuple):
    """The long run of the system and of each unit, and each unit's share of the downtime."""

    system: Cycle
    cycles: list[Cycle]
    downtime: list[float]


def plant_figures(plant: Plant, downtime: list[float]) -> tuple[PlantFigures, SharedRepair | None]:
    """The plant's figures, and what takes the place of the long run of independent blocks.

    `downtime` is each unit's share of the downtime if no repair waits.
    """
    down, lost, error_bound = plant.losses
    shared, most_failures = None, None
    one_more = no_waiting = math.nan
    output_shares = downtime
    if plant.needs_chain:
        remaining = _remaining_with_crews(plant)
        shared = _shared_repair(plant, _shares(down, remaining[0]))
        output_shares = _shares(lost, remaining[1])
        if error_bound:
            most_failures = plant.chain.most
    elif plant.diagram.has_capacities:
        output_shares = _shares(lost, _remaining_alone(plant))
    if plant.repairs_wait:
        no_waiting = _lost_with(plant, None)
        # Leaving out states lowers a loss a little, and must not put it below that.
        one_more = max(_lost_with(plant, (plant.crews or 0) + 1), no_waiting)
    perfect = [plant.perfect(number) for number in range(len(plant.units))]
    first_failure = _first_failure(plant)
    at_mean: tuple[str, ...] = ()
    if plant.needs_chain or not math.isnan(first_failure):
        at_mean = taken_at_mean(plant)
    figures = PlantFigures(
        lost_output=lost,
        is_long_run=plant.time is None,
        full_output=1 - float(plant.flow.losses(perfect)[1, 0]),
        output_shares={u.name: share for u, share in zip(plant.units, output_shares, strict=True)},
        first_failure=first_failure,
        repairs_wait=plant.repairs_wait,
        lost_with_one_more_crew=one_more,
        lost_without_waiting=no_waiting,
        error_bound=error_bound,
        most_failures=most_failures,
        at_mean=at_mean,
        means_bear_on_long_run=plant.needs_chain,
    )
    return figures, shared


def plant_warnings(plant: Plant) -> list[InputWarning]:
    down, _, error_bound = plant.losses
    if error_bound > NOTABLE_ERROR * down:
        problem = (
            f"States with more than {plant.chain.most} failures at once are left out, so the "
            f"unavailability of {down:.3g} may be off by up to {error_bound:.2g}"
        )
        mend = "For exact figures, merge blocks in series into one until at most 16 are repaired"
        return [InputWarning(problem, plant.diagram.place, mend)]
    if plant.crews is not None and not any(unit.law.repaired for unit in plant.units):
        problem = "'crews' has no effect, since no block has an mttr"
        return [InputWarning(problem, plant.diagram.place, "Give each block its mttr")]
    return []


def _lost_with(plant: Plant, crews: int | None) -> float:
    try:
        return Plant(plant.diagram, plant.checked, crews, None).losses.lost_output
    except InputError:
        # Only a comparison is lost, to a limit that the plant itself keeps.
        return math.nan


def _shares(loss: float, remaining: Vector) -> list[float]:
    if not loss > 0:
        return [math.nan] * len(remaining)
    shares = 1 - remaining / loss
    return [float(share) for share in np.where(shares < _ROUNDING, 0.0, shares)]


def _with(spreads: Sequence[Spread], number: int, spread: Spread) -> list[Spread]:
    return [*spreads[:number], spread, *spreads[number + 1 :]]


def _remaining_with_crews(plant: Plant) -> Vector:
    """Two rows: the downtime and the lost output that remain if each unit in turn is perfect."""
    chain = plant.chain
    rows = {number: row for row, number in enumerate(plant.customers)}
    remaining = []
    for number in range(len(plant.units)):
        if number in rows:
            remaining.append(plant.state_losses @ chain.chances_without(rows[number]))
        else:
            spreads = _with(plant.spreads, number, plant.perfect(number))
            remaining.append(plant.flow.losses(spreads, chain.size) @ chain.chances)
    return np.transpose(remaining)


def _remaining_alone(plant: Plant) -> Vector:
    """The lost output that remains if each unit in turn is perfect: a case for each."""
    remaining = []
    for first in range(0, len(plant.units), _UNITS_AT_ONCE):
        numbers = np.arange(first, min(first + _UNITS_AT_ONCE, len(plant.units)))
        spreads = list(plant.spreads)
        for number in numbers.tolist():
            is_perfect = numbers == number
            chances = {plant.capacities[number][0]: is_perfect.astype(float)}
            for output, chance, _ in spreads[number]:
                otherwise = np.where(is_perfect, 0.0, chance)
                chances[float(output)] = chances.get(float(output), 0.0) + otherwise
            spreads[number] = list(map(Outcome, chances, chances.values()))
        remaining.append(plant.flow.losses(spreads, len(numbers))[1])
    return np.concatenate(remaining)


def _shared_repair(plant: Plant, downtime: list[float]) -> SharedRepair:
    chain, stopped = plant.chain, plant.state_losses[0]
    cycles = [unit.law.cycle() for unit in plant.units]
    for number, output in plant.carried(chain).items():
        is_down = output == 0
        down, up = chain.chances[is_down].sum(), chain.chances[~is_down].sum()
        cycles[number] = Cycle(float(down), float(up), chain.frequency(is_down.astype(float)))
    frequency = chain.frequency(stopped) + float(chain.chances @ _sudden(plant, plant.spreads))
    unavailability = plant.losses.unavailability
    return SharedRepair(Cycle(unavailability, 1 - unavailability, frequency), cycles, downtime)


def _sudden(plant: Plant, spreads: Sequence[Spread]) -> Vector:
    """Each state's rate of outages from blocks with an mttr of 0, which need no crew."""
    size = plant.chain.size
    rates = np.zeros(size)
    for number, (_, law, *_) in enumerate(plant.units):
        if isinstance(law, Life) and law.wear and law.mttr == 0:
            without = plant.flow.losses(_with(spreads, number, [Outcome(0.0, 1.0)]), size)[0]
            rates += law.mean_rate * (without - plant.flow.losses(spreads, size)[0])
    return rates


def _first_failure(plant: Plant) -> float:
    """Blocks of a fixed chance count as working. NaN unless all that ages is repaired."""
    others = (u.law for number, u in enumerate(plant.units) if number not in plant.customers)
    if not plant.customers or any(
        law.wear and not (isinstance(law, Life) and law.repaired) for law in others
    ):
        return math.nan
    try:
        carried = plant.carried(plant.chain)
    except InputError:
        # With no crews to share, the other figures need no chain and so have no such limit.
        return math.nan
    spreads = [plant.perfect(number) for number in range(len(plant.units))]
    for number, output in carried.items():
        spreads[number] = [Outcome(output, 1.0)]
    up = plant.flow.losses(spreads, plant.chain.size)[0] == 0
    return plant.chain.first_failure(up, _sudden(plant, spreads))


def taken_at_mean(plant: Plant) -> tuple[str, ...]:
    """Blocks with a Weibull life, and standby groups with one or with a member in series."""
    units = [plant.units[number] for number in plant.customers]
    return tuple(
        unit.name
        for unit in units
        if any(wear.shape != 1 for wear in unit.law.wear) or max(map(len, unit.trains)) > 1
    )
