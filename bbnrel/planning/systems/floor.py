"""The least that a plant with shared crews can lose, which needs no Markov chain.

It is the loss if no repair waits and no standby group fails. A wait only keeps a block down
longer, and the output never rises when a block is down.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import bdtr

from bbnrel.decision.actions import Change
from bbnrel.decision.arrays import Floats
from bbnrel.errors import InputError
from bbnrel.planning.systems.diagram_changes import changed_block, names_under
from bbnrel.planning.systems.system import Changes
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import life_of
from bbnrel.rbd.model import Block
from bbnrel.rbd.outline import Outline, Unit
from bbnrel.rbd.plant.output import Flow, Outcome, Spread
from bbnrel.rbd.standby import StandbyLaw


class Floor:
    def __init__(self, diagram: BlockDiagram, checked: Outline) -> None:
        self._diagram, self._units = diagram, checked.units
        self._flow = Flow(diagram, checked)
        self._inner = {
            name: names_under(name, diagram.blocks, diagram.groups) for name in diagram.groups
        }
        self._known: dict[object, dict[float, float]] = {}

    def __call__(self, cases: Sequence[Changes]) -> Floats:
        """For each case, the lost output, or the unavailability if there are no capacities."""
        copied = [self._in_copied_groups(changes) for changes in cases]
        spreads = []
        for unit in self._units:
            outputs = [
                self._outputs(unit, changes, inside)
                for changes, inside in zip(cases, copied, strict=True)
            ]
            spreads.append(_spread(outputs))
        try:
            return np.asarray(self._flow.losses(spreads, len(cases))[1])
        except InputError:
            # The chain copes with more repeated blocks, since each of its states fixes them.
            return np.zeros(len(cases))

    def _in_copied_groups(self, changes: Changes) -> set[str]:
        groups = [name for name, change in changes.items() if (change.copies or 1) > 1]
        return {inner for name in groups for inner in self._inner.get(name, ())}

    def _outputs(self, unit: Unit, changes: Changes, copied: set[str]) -> dict[float, float]:
        """The chance of each output. What a copied group holds counts as perfect."""
        if copied.intersection(unit.blocks):
            return {1.0: 1.0}
        blocks = self._diagram.blocks
        if isinstance(unit.law, StandbyLaw):
            own = [changes[name].values for name in unit.blocks if name in changes]
            capacities = [blocks[name].capacity or 1.0 for name in unit.blocks]
            return {max(capacities + [values.get("capacity", 0) for values in own]): 1.0}
        change = changes.get(unit.name) or Change(unit.name)
        key = unit.name, frozenset(change.values.items()), change.efficiency, change.copies
        if key not in self._known:
            block = changed_block(blocks[unit.name], change)
            self._known[key] = _outputs_of_copies(block, change.copies or 1)
        return self._known[key]


def _outputs_of_copies(block: Block, copies: int) -> dict[float, float]:
    down, up, _ = life_of(block).cycle()
    capacity = block.capacity or 1.0
    chances = {}
    for working in range(copies + 1):
        if working * capacity >= 1:
            chances[1.0] = float(bdtr(copies - working, copies, down))
            break
        ways = float(math.comb(copies, working))
        chances[working * capacity] = ways * up**working * down ** (copies - working)
    return chances


def _spread(cases: Sequence[dict[float, float]]) -> Spread:
    outputs = sorted({output for case in cases for output in case})
    return [
        Outcome(output, np.array([case.get(output, 0.0) for case in cases])) for output in outputs
    ]
