"""What a system carries, from what its blocks carry."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from bbnrel.boolean.diagram import Diagram, probabilities
from bbnrel.errors import InputError, quote
from bbnrel.rbd.laws import Vector
from bbnrel.rbd.logic import mesh_module
from bbnrel.rbd.model import DiagramDefinition
from bbnrel.rbd.outline import Mesh, Outline, Unit, Vote

MAX_COMBINATIONS = 2**16
MAX_LEVELS = 10_000

_WORKING_VALUES = 2**16
_MAX_VALUES = 2**25
_DIGITS = 12


class Outcome(NamedTuple):
    """A share of full output, and its chance. Either may be an array, with a value for each case.

    While a vote is counted, `working` is the number of its members that carry something.
    """

    output: Vector | float
    chance: Vector | float
    working: Vector | float = 0.0


Spread = list[Outcome]


class Flow:
    """The rules by which a diagram's structure passes on output."""

    def __init__(self, diagram: DiagramDefinition, outline: Outline) -> None:
        self.place, self.parts = diagram.place, outline.parts
        self.numbers = [n for n, part in enumerate(self.parts) if isinstance(part, Unit)]
        self.graphs = {n: mesh_module(p) for n, p in enumerate(self.parts) if isinstance(p, Mesh)}
        self.uses = [0] * len(self.parts)
        self.uses[-1] = 1
        in_graph: set[int] = set()
        for number, part in reversed(list(enumerate(self.parts))):
            if isinstance(part, Unit):
                _check_capacities(diagram, part, self.uses[number] > 1, number in in_graph)
                continue
            if isinstance(part, Mesh):
                members = tuple(part.members.values())
            else:
                members = part.members
            for member in members:
                self.uses[member] = min(2, self.uses[member] + self.uses[number])
            if isinstance(part, Mesh) or number in in_graph:
                in_graph.update(members)

    def losses(self, spreads: Sequence[Spread], cases: int = 1) -> Vector:
        """Two rows: in each case, the chance of carrying nothing, and the mean share lost.

        `spreads` are those of the units, which are independent within a case.
        """
        given = dict(zip(self.numbers, spreads, strict=True))
        # A unit that stands in several places is fixed at each of its outcomes in turn.
        repeated = [n for n, spread in given.items() if self.uses[n] > 1 and len(spread) > 1]
        shape = [len(given[number]) for number in repeated]
        if math.prod(shape) > MAX_COMBINATIONS:
            raise InputError(
                f"{len(repeated)} blocks stand in several places, which is too many to follow "
                "with capacities or crews",
                self.place,
                "Write the system so that what its lines share stands once, in series with them",
            )
        picks = np.indices(shape).reshape(len(shape), math.prod(shape))
        found = np.empty((2, cases))
        step = max(1, _WORKING_VALUES // picks.shape[1])
        for start in range(0, cases, step):
            some = slice(start, start + step)
            known = {n: [_in_cases(one, some) for one in spread] for n, spread in given.items()}
            weight = np.ones((picks.shape[1], 1))
            for number, pick in zip(repeated, picks[:, :, None], strict=True):
                outputs, chances, _ = zip(*known[number], strict=True)
                weight = weight * _picked(pick, chances)
                known[number] = [Outcome(_picked(pick, outputs), 1.0)]
            system = self._system(known)
            lost = sum(one.chance * np.round(1 - one.output, _DIGITS) for one in system)
            found[0, some] = (weight * _stopped(system)).sum(axis=0)
            found[1, some] = (weight * lost).sum(axis=0)
        return found

    def _system(self, known: dict[int, Spread]) -> Spread:
        for number, part in enumerate(self.parts):
            if isinstance(part, Vote):
                known[number] = self._vote(part, [known[member] for member in part.members])
            elif isinstance(part, Mesh):
                known[number] = self._graph(number, {v: known[m] for v, m in part.members.items()})
        return known[len(self.parts) - 1]

    def _vote(self, vote: Vote, members: Sequence[Spread]) -> Spread:
        if vote.is_series:
            spread = [Outcome(1.0, 1.0)]
            for member in members:
                spread = self._merged(_least(*pair) for pair in product(spread, member))
            return spread
        spread = [Outcome(0.0, 1.0)]
        for counted, member in enumerate(members, 1):
            to_come = len(members) - counted
            pairs = product(spread, member)
            spread = self._merged(_added(*pair, vote.need, to_come) for pair in pairs)
        return spread

    def _graph(self, number: int, members: Mapping[int, Spread]) -> Spread:
        downs = {vertex: _stopped(spread) for vertex, spread in members.items()}
        shape = reduce(np.broadcast_shapes, map(np.shape, downs.values()), (1, 1))
        vertices = range(max(downs, default=0) + 1)
        failed = np.array([np.broadcast_to(downs.get(v, 0.0), shape).ravel() for v in vertices])
        logic = Diagram(len(vertices), (self.graphs[number],))
        cut, joined = probabilities(logic, failed, 1 - failed)
        return [Outcome(0.0, cut.reshape(shape)), Outcome(1.0, joined.reshape(shape))]

    def _merged(self, outcomes: Iterable[Outcome]) -> Spread:
        merged: dict[object, Outcome] = {}
        for outcome in outcomes:
            # Sums in another order differ in their last digits.
            rounded = np.round(outcome.output, _DIGITS)
            key = np.shape(rounded), rounded.tobytes(), np.asarray(outcome.working).tobytes()
            if key in merged:
                merged[key] = outcome._replace(chance=merged[key].chance + outcome.chance)
            else:
                merged[key] = outcome
            if len(merged) > MAX_LEVELS or len(merged) * np.size(rounded) > _MAX_VALUES:
                problem = "The system can run at too many different outputs to follow them all"
                raise InputError(problem, self.place, "Round the capacities to whole per cent")
        return list(merged.values())


def _least(one: Outcome, other: Outcome) -> Outcome:
    return Outcome(np.minimum(one.output, other.output), one.chance * other.chance)


def _added(so_far: Outcome, member: Outcome, need: int, to_come: int) -> Outcome:
    """A vote with one more member counted. One that can no longer be won carries nothing."""
    working = np.minimum(so_far.working + np.sign(member.output), need)
    output = np.minimum(so_far.output + member.output, 1.0)
    is_lost = working + to_come < need
    chance = so_far.chance * member.chance
    return Outcome(np.where(is_lost, 0.0, output), chance, np.where(is_lost, 0.0, working))


def _stopped(spread: Spread) -> Vector:
    return np.asarray(sum(np.where(one.output == 0, one.chance, 0.0) for one in spread))


def _picked(pick: Vector, values: Sequence[Vector | float]) -> Vector:
    return np.select([pick == number for number in range(len(values))], values)


def _in_cases(outcome: Outcome, some: slice) -> Outcome:
    """Arrays become rows, so that the outcomes of repeated units can run down the columns."""
    output, chance = (np.atleast_2d(value) for value in outcome[:2])
    if output.size > 1:
        output = output[:, some]
    if chance.size > 1:
        chance = chance[:, some]
    return Outcome(output, chance)


def _check_capacities(
    diagram: DiagramDefinition, unit: Unit, is_repeated: bool, in_graph: bool
) -> None:
    for name in unit.blocks:
        block = diagram.blocks[name]
        if block.capacity in (None, 1):
            continue
        if in_graph:
            problem = f"{quote(name)} has a capacity, but a graph carries all or nothing"
            mend = "Write that part of the system with series and parallel, or remove the capacity"
            raise InputError(problem, block.place, mend)
        if is_repeated:
            problem = f"{quote(name)} stands in several places, so its capacity would count twice"
            mend = "Let it stand once, in series with the lines that share it"
            raise InputError(problem, block.place, mend)
