"""Actions on a block diagram: on its blocks, its groups and its repair crews."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from bbnrel.boolean.batch import Batch
from bbnrel.boolean.diagram import probability
from bbnrel.decision.actions import Change
from bbnrel.errors import InputError, InputWarning, listing, quote
from bbnrel.options import option
from bbnrel.planning.systems import system
from bbnrel.planning.systems.diagram_changes import (
    CREWS,
    changed_block,
    changed_diagram,
    names_under,
)
from bbnrel.planning.systems.system import HIGHER, LOWER, VALUE, Changes, Inputs, System, refusal
from bbnrel.rbd.analysis import mission_time
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.laws import LARGEST, Law, check_block, complement, life_of
from bbnrel.rbd.logic import failure_diagram
from bbnrel.rbd.model import Block, Standby
from bbnrel.rbd.outline import Unit, outline
from bbnrel.rbd.standby import StandbyLaw

_LAWS = ("reliability", "unreliability", "rate", "mttf")
_BLOCK_KEYS = (*_LAWS, "shape", "scale", "mttr", "quantity", "duty", "capacity")
_DIRECTIONS = {
    **dict.fromkeys(("unreliability", "rate", "mttr", "quantity", "duty"), LOWER),
    **dict.fromkeys(("scale", "capacity", "switch", CREWS), HIGHER),
}
_MOST_CREWS = 100_000


class DiagramSystem(System):
    """`time` is the end of a mission with no repair, or None for the long run."""

    kind, target_words = "block diagram", "block or group"
    model: BlockDiagram

    def __init__(self, diagram: BlockDiagram, time: float | None) -> None:
        self.outline = checked = outline(diagram)
        self.model, self.title, self.sources = diagram, diagram.name, diagram.sources
        self.warnings = (*diagram.warnings, *checked.warnings)
        self._blocks = [name for unit in checked.units for name in unit.blocks]
        self.standby = {
            name
            for unit in checked.units
            if isinstance(unit.law, StandbyLaw)
            for name in unit.blocks
        }
        ageing = [name for name in self._blocks if life_of(diagram.blocks[name]).wear]
        unrepaired = [quote(name) for name in ageing if diagram.blocks[name].mttr is None]
        self.time: float | None = None
        if ageing and not unrepaired:
            self.objective, self.is_time_share = "unavailability", True
            self.figure = "the long-run unavailability"
            if time is not None:
                self.notes = (f"Every block is repaired, so {option('time')} changes nothing.",)
        else:
            self.time = mission_time(diagram, time, checked.units) or time or diagram.time or 0.0
            self.objective, self.figure = "unreliability", "the unreliability"
            if ageing:
                self.model = replace(diagram, time=self.time)
                self.figure += f" over {self.time:,.6g} {diagram.time_unit}"
            if len(unrepaired) < len(ageing):
                self.notes = (f"Repairs are left out, since {listing(unrepaired, 3)} has no mttr.",)
        if diagram.has_capacities:
            self._aim_at_output()
        if self._is_plant([]):
            self.notes += self._on_means()
        # A failure can then be a gain, so no set of actions is passed over by a bound.
        self._has_greater_spare = any(_has_greater_spare(diagram, unit) for unit in checked.units)
        if self._shares_crews and not self._has_greater_spare:
            from bbnrel.planning.systems.floor import Floor

            self.floor = Floor(diagram, checked)

    @property
    def _shares_crews(self) -> bool:
        return self.model.crews is not None and self.time is None

    def _on_means(self) -> tuple[str, ...]:
        from bbnrel.rbd.plant.figures import taken_at_mean
        from bbnrel.rbd.plant.losses import Plant

        plant = Plant(self.model, self.outline, self.model.crews, self.time)
        if not plant.needs_chain or not (names := taken_at_mean(plant)):
            return ()
        where = listing([quote(name) for name in names], 3)
        return (f"A Weibull life, or a standby member in series, is taken at its mean in {where}.",)

    def _aim_at_output(self) -> None:
        self.objective, self.figure = "lost output", "the share of full output that is lost"
        if self.time:
            self.figure += f" after {self.time:,.6g} {self.model.time_unit}"

    @cached_property
    def targets(self) -> Sequence[str]:
        diagram = self.model
        used = set(names_under(diagram.system, diagram.blocks, diagram.groups))
        groups = [name for name in diagram.groups if name in used]
        blocks = set(self._blocks)
        return list(dict.fromkeys([*(b for b in diagram.blocks if b in blocks), *groups, CREWS]))

    def resolved(self, change: Change) -> list[Change]:
        change = replace(change, target=self.target_of(change))
        if change.target in self.model.blocks:
            self._check_copies(change, [change.target])
            return [self._on_block(change)]
        if change.target in self.model.groups:
            return self._on_group(change)
        return [self._on_crews(change)]

    def _on_block(self, change: Change) -> Change:
        system.check_keys(change, _BLOCK_KEYS)
        system.check_one_of(change, _LAWS)
        system.check_value(change, "reliability", 0, 1)
        system.check_value(change, "mttf", 1 / LARGEST, LARGEST)
        values = dict(change.values)
        if values.get("quantity", 1) % 1:
            raise refusal(change, "cannot have that quantity", "Give a whole number")
        if "capacity" in values and not self.model.has_capacities:
            mend = "Give the blocks their capacities in the diagram, where 1 is full output"
            raise refusal(change, "is given a capacity, and the diagram has none", mend)
        if "reliability" in values:
            values["unreliability"] = complement(values.pop("reliability"))
        if "mttf" in values:
            values["rate"] = 1 / values.pop("mttf")
        change = replace(change, values=values)
        block = changed_block(self.model.blocks[change.target], change)
        try:
            check_block(change.target, block)
        except InputError as error:
            raise InputError(error.problem, change.place, error.mend) from None
        if self.time == 0 and life_of(block).wear:
            problem = "is given a life, and the diagram has no mission time"
            raise refusal(change, problem, f"Give {option('time')}")
        return change

    def _on_group(self, change: Change) -> list[Change]:
        """Its copies and its switch are its own. Anything else is done to each of its blocks."""
        diagram = self.model
        inner = names_under(change.target, diagram.blocks, diagram.groups)
        self._check_copies(change, inner)
        values, own = dict(change.values), {}
        if isinstance(diagram.groups[change.target], Standby):
            system.check_keys(change, ["switch", *_BLOCK_KEYS])
            system.check_value(change, "switch", 0, 1)
            if "switch" in values:
                own = {"switch": values.pop("switch")}
        else:
            system.check_keys(change, _BLOCK_KEYS)
        found = []
        if values or change.efficiency is not None:
            each = replace(change, values=values, copies=None)
            blocks = [name for name in inner if name in self._blocks]
            found = [self._on_block(replace(each, target=name)) for name in blocks]
        if own or change.copies:
            found.append(replace(change, values=own, efficiency=None))
        return found

    def _check_copies(self, change: Change, inner: Sequence[str]) -> None:
        if (change.copies or 1) == 1 or not (self.standby or inner[1:]):
            return
        diagram, names = self.model, set(inner)
        for unit in self.outline.units:
            is_inside = names.issuperset(unit.blocks) and not self._is_one_train(change, unit)
            if isinstance(unit.law, StandbyLaw) and names & set(unit.blocks) and not is_inside:
                mend = "Name the standby group under 'groups' and copy that, or add a spare to it"
                raise refusal(change, "is in a standby group, and cannot have active copies", mend)
        if len(inner) == 1:
            return
        outside = names_under(diagram.system, diagram.blocks, diagram.groups, skip=change.target)
        if shared := [quote(name) for name in outside if name in names]:
            problem = f"cannot be copied, since {listing(shared, 3)} also stands outside it"
            raise refusal(change, problem, "Name a group that has its blocks to itself")

    def _is_one_train(self, change: Change, unit: Unit) -> bool:
        return len(unit.trains) == 1 and change.target != unit.name

    def _on_crews(self, change: Change) -> Change:
        system.check_keys(change, [CREWS, VALUE])
        counts = [*change.values.values(), *filter(None, [change.copies])]
        if change.efficiency is not None or len(counts) != 1:
            raise refusal(change, "takes one number", "Set crews=2, and give nothing else")
        change = Change(CREWS, {CREWS: counts[0]}, place=change.place)
        system.check_value(change, CREWS, 1, _MOST_CREWS)
        if counts[0] % 1:
            raise refusal(change, f"cannot be {counts[0]:g}", "Give a whole number")
        if self.model.crews is None:
            problem = "cannot be changed, since the diagram lets no repair wait"
            raise refusal(change, problem, "Add today's number to the diagram, as in 'crews: 1'")
        return change

    def direction(self, key: str) -> int | None:
        return _DIRECTIONS.get(key)

    def improved(self, changes: Changes) -> BlockDiagram:
        return changed_diagram(self.model, changes, self.standby)

    def chances(self, law: Law) -> tuple[float, float]:
        """Of being down and up."""
        if self.time is None:
            return law.cycle()[:2]
        failed, working = law.chances(np.array([self.time]))
        return float(failed[0]), float(working[0])

    def _is_plant(self, changes: Sequence[Change]) -> bool:
        """Whether its parts depend on each other, or need the plant's chain for another reason."""
        if self.model.has_capacities:
            return True
        if self.time is not None:
            return False
        has_new_law = any(
            change.target in self.standby and change.values.keys() - _DIRECTIONS.keys()
            for change in changes
        )
        is_unknown = any(math.isnan(unit.law.cycle().up) for unit in self.outline.units)
        return self.model.crews is not None or has_new_law or is_unknown

    def inputs(self, changes: Sequence[Change]) -> Inputs | None:
        if self._is_plant(changes):
            return None
        groups = {change.target for change in changes if change.target in self.model.groups}
        copied = {c.target for c in changes if c.target in groups and (c.copies or 1) > 1}
        return _Units(self, copied)

    def solve(self, changes: Changes) -> float:
        diagram = self.improved(changes)
        if not self._is_plant(list(changes.values())):
            return self.solved_alone(diagram)[0]
        from bbnrel.rbd.plant.losses import losses

        found = losses(diagram, time=self.time)
        if diagram.has_capacities:
            return self.known(found.lost_output)
        return self.known(found.unavailability)

    def solved_alone(self, diagram: BlockDiagram) -> tuple[float, float]:
        checked = outline(diagram)
        downs, ups = zip(*(self.chances(unit.law) for unit in checked.units), strict=True)
        return probability(failure_diagram(checked), downs, ups)

    def known(self, figure: float) -> float:
        if math.isnan(figure):
            mend = "Give each of its members a life and an mttr above 0, or use a Markov model"
            raise InputError("The long run of a standby group is not known", self.model.place, mend)
        return figure

    def warnings_on(self, changes: Changes) -> list[InputWarning]:
        if not self._is_plant(list(changes.values())):
            return []
        from bbnrel.rbd.plant.figures import plant_warnings
        from bbnrel.rbd.plant.losses import Plant

        diagram = self.improved(changes)
        return plant_warnings(Plant(diagram, outline(diagram), diagram.crews, self.time))

    def is_harmless(self, change: Change, changes: Sequence[Change]) -> bool:
        # A spare may carry more than the member that it replaces, or be worth more of a crew.
        if self._has_greater_spare or change.target in self.standby or "switch" in change.values:
            return False
        if self._shares_crews and (self.standby or (change.copies or 1) > 1):
            return False
        if change.target not in self.model.blocks:
            return change.values.get(CREWS, math.inf) >= (self.model.crews or 0)
        now = _values_of(self.model.blocks[change.target])
        if any(other.values.keys() - now.keys() for other in changes):
            return False
        return all(
            _DIRECTIONS[key] * (value - now[key]) >= 0 for key, value in change.values.items()
        )

    def usual_changes(self) -> Iterator[tuple[str, Change]]:
        for name in self.targets:
            if name not in self.model.blocks:
                continue
            yield system.halved_failures(name)
            if self.time is None and (mttr := self.model.blocks[name].mttr):
                yield system.halved_repair(name, mttr)
            if name not in self.standby:
                yield system.doubled(name)
        if self._shares_crews:
            yield "One more repair crew", Change(CREWS, {CREWS: (self.model.crews or 0) + 1})


def _has_greater_spare(diagram: BlockDiagram, unit: Unit) -> bool:
    carried = [min(diagram.blocks[name].capacity or 1.0 for name in train) for train in unit.trains]
    return carried != sorted(carried, reverse=True)


def _values_of(block: Block) -> dict[str, float]:
    """Those that have a better and a worse direction, under their resolved keys."""
    values = {"quantity": block.quantity, "duty": block.duty, "capacity": block.capacity or 1}
    values |= {key: getattr(block, key) for key in ("unreliability", "rate", "mttr")}
    if block.reliability is not None:
        values["unreliability"] = complement(block.reliability)
    if block.mttf is not None:
        values["rate"] = 1 / block.mttf
    if block.weibull is not None:
        values["scale"] = block.weibull[1]
    return {key: value for key, value in values.items() if value is not None}


class _Units(Inputs):
    """The inputs are the blocks, the standby groups, and the groups that may be copied."""

    is_coherent = True

    def __init__(self, whole: DiagramSystem, copied: set[str]) -> None:
        self._whole, diagram = whole, whole.model
        self._inner = {name: names_under(name, diagram.blocks, diagram.groups) for name in copied}
        checked = whole.outline
        if copied:
            groups = {name: group for name, group in diagram.groups.items() if name not in copied}
            blocks = {**diagram.blocks, **dict.fromkeys(copied, Block(0.5))}
            checked = outline(replace(diagram, blocks=blocks, groups=groups))
        self._units = checked.units
        self.reads = [
            self._inner.get(unit.name) or list(dict.fromkeys([unit.name, *unit.blocks]))
            for unit in self._units
        ]
        try:
            logic = failure_diagram(checked)
        except InputError as error:
            raise InputError(error.problem, diagram.place, error.mend) from None
        usual = [self.chances(number, {}) for number in range(len(self._units))]
        self.batch = Batch(logic, *zip(*usual, strict=True))

    def chances(self, number: int, changes: Changes) -> Sequence[float]:
        whole, unit = self._whole, self._units[number]
        change = changes.get(unit.name)
        copies = (change and change.copies) or 1
        if unit.name in self._inner:
            part = replace(whole.improved(changes), system=unit.name)
            down, up = whole.solved_alone(part)
            return whole.known(down), up
        blocks = {name: whole.model.blocks[name] for name in unit.blocks}
        for name in blocks.keys() & changes.keys():
            in_standby = name in whole.standby
            blocks[name] = changed_block(blocks[name], changes[name], in_standby=in_standby)
        if isinstance(unit.law, StandbyLaw):
            switch = unit.law.switch
            if change:
                switch = change.values.get("switch", switch)
            lives = [[life_of(blocks[name]) for name in train] for train in unit.trains]
            down, up = whole.chances(StandbyLaw(lives, switch))
            return whole.known(down), up
        down, up = whole.chances(life_of(blocks[unit.name]))
        # Some copy works: the first, or else the second, and so on.
        return down**copies, min(up * math.fsum(down**n for n in range(copies)), 1.0)
