"""The system's availability, and each block's part in its failures and its downtime."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bbnrel.boolean.diagram import Diagram, probability
from bbnrel.boolean.importance import influences
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import Cycle, Law, Life
from bbnrel.rbd.lifetime import complementary
from bbnrel.rbd.outline import Unit
from bbnrel.rbd.standby import StandbyLaw

_HOPELESS = 0.01
_TIE = 1 - 1e-9


class BlockFigures(NamedTuple):
    """One row of `DiagramResult.blocks`."""

    name: str
    label: str
    reliability: float
    unreliability: float
    rate: float
    availability: float
    birnbaum: float
    criticality: float
    diagnostic: float
    raw: float
    rrw: float
    downtime_criticality: float
    single_point: bool


class Ranking(NamedTuple):
    """The blocks, worst first, the `shares` that rank them, and those that stand out as worst."""

    blocks: list[BlockFigures]
    by_downtime: bool
    shares: list[float]
    bottlenecks: list[str]
    by_output: bool = False


def long_run_of(logic: Diagram, cycles: Sequence[Cycle]) -> tuple[Cycle, list[float]]:
    """The system's cycle, and the share of its downtime in which each unit is critical."""
    if not cycles or any(math.isnan(cycle.up) for cycle in cycles):
        return Cycle(math.nan, math.nan, math.nan), [math.nan] * logic.variables
    downs, ups, _ = zip(*cycles, strict=True)
    down, up = complementary(*probability(logic, downs, ups)).tolist()
    critical = list(zip((i.birnbaum for i in influences(logic, downs, ups)), cycles, strict=True))
    frequency = math.fsum(birnbaum * cycle.frequency for birnbaum, cycle in critical)
    return Cycle(down, up, frequency), [_ratio(b * cycle.down, down) for b, cycle in critical]


def point_availability(logic: Diagram, laws: Sequence[Law], time: float) -> float:
    """The chance of being up at a time, with repair; NaN if that of any block is not known."""
    downs, ups = zip(*(law.point(time) for law in laws), strict=True)
    if any(map(math.isnan, ups)):
        return math.nan
    return float(complementary(*probability(logic, downs, ups))[1])


def block_figures(
    diagram: BlockDiagram,
    units: Sequence[Unit],
    logic: Diagram,
    chances: tuple[list[float], list[float]],
    cycles: Sequence[Cycle],
    downtime: Sequence[float],
) -> list[BlockFigures]:
    """A row for each unit."""
    failed, working = chances
    system = probability(logic, failed, working)[0]
    alone = influences(logic, [0.0] * len(units), [1.0] * len(units))
    rows = []
    for i, influence in enumerate(influences(logic, failed, working)):
        name, law, _ = units[i]
        label, rate, availability = "", math.nan, math.nan
        if isinstance(law, Life):
            label, rate = diagram.blocks[name].label, law.rate
        if cycles:
            availability = cycles[i].up
        has_spare = isinstance(law, StandbyLaw) and law.has_spare
        row = BlockFigures(
            name=name,
            label=label,
            reliability=working[i],
            unreliability=failed[i],
            rate=rate,
            availability=availability,
            birnbaum=influence.birnbaum,
            criticality=_ratio(influence.birnbaum * failed[i], system),
            diagnostic=_ratio(influence.true_if_true * failed[i], system),
            raw=_ratio(influence.true_if_true, system),
            rrw=_ratio(system, influence.true_if_false),
            downtime_criticality=downtime[i],
            single_point=alone[i].true_if_true == 1 and not has_spare,
        )
        rows.append(row)
    return rows


def rank(
    rows: Sequence[BlockFigures],
    reliability: float,
    *,
    is_plant: bool,
    output_shares: Mapping[str, float],
) -> Ranking:
    """Rank by lost output if there are capacities, and otherwise by criticality.

    A plant, or a repaired system that hardly lasts, is ranked by downtime.
    """
    has_downtime = any(row.downtime_criticality > 0 for row in rows)
    by_downtime = has_downtime and (is_plant or reliability < _HOPELESS)
    by_output = any(share > 0 for share in output_shares.values())

    def share_of(row: BlockFigures) -> float:
        if by_output:
            return output_shares[row.name]
        if by_downtime:
            return row.downtime_criticality
        return row.criticality

    def weight(row: BlockFigures) -> list[float]:
        """Rounded, so that equal blocks keep the file's order."""
        figures = (share_of(row), row.downtime_criticality, row.birnbaum)
        return [0.0 if math.isnan(figure) else -float(f"{figure:.10e}") for figure in figures]

    ranked = sorted(rows, key=weight)
    shares = [share_of(row) for row in ranked]
    worst = [
        r.name for r, share in zip(ranked, shares, strict=True) if share >= shares[0] * _TIE > 0
    ]
    if len(worst) == len(rows):
        worst = []
    return Ranking(ranked, by_downtime, shares, worst, by_output)


def _ratio(part: float, whole: float) -> float:
    if whole:
        return part / whole
    if part:
        return math.inf
    return math.nan
