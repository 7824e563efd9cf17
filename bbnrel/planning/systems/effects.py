"""A system and the actions on it, as a `RiskModel` with bounds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from bbnrel.decision.actions import Action, Change, NameFinder, combined
from bbnrel.decision.arrays import Floats, Indices, Mask
from bbnrel.decision.solvers.candidates import allowed_subsets
from bbnrel.decision.structure import Outlook, Series, Structured, Tangent
from bbnrel.planning.systems.bounds import Mixes, outlook, tangent
from bbnrel.planning.systems.system import Changes, Inputs, System

# An input with more mixes of actions than this gets no bounds.
_MOST_MIXES = 1024
_MOST_REMEMBERED = 200_000


class SystemEffects(Structured):
    """The actions' changes are resolved ones. Done actions are part of every case."""

    separation = None

    def __init__(self, system: System, actions: Sequence[Action[Change]]) -> None:
        self.system, self.actions = system, actions
        self.objective, self.parameters = system.objective, system.targets
        self.names = NameFinder(actions)
        self.done = np.array([action.done for action in actions], bool)
        self._all_changes = [change for action in actions for change in action.changes]
        # By target and then by action, the action with only its changes to that target.
        self._on: dict[str, dict[int, Action[Change]]] = {}
        for index, action in enumerate(actions):
            by_target: dict[str, list[Change]] = {}
            for change in action.changes:
                by_target.setdefault(change.target, []).append(change)
            for target, own in by_target.items():
                part = Action(action.name, None, tuple(own), action.place)
                self._on.setdefault(target, {})[index] = part
        self._trials: dict[tuple[str, str, float], float] = {}
        self._solved: dict[object, float] = {}
        self._chances: dict[tuple[int, tuple[int, ...]], Sequence[float]] = {}

    def changes(self, taken: Iterable[int], targets: Iterable[str] | None = None) -> Changes:
        """What the actions at these indices do together, to some targets or to all."""
        taken = list(taken)
        if targets is None:
            targets = dict.fromkeys(c.target for at in taken for c in self.actions[at].changes)
        changes: dict[str, Change] = {}
        for target in targets:
            on_it = self._on.get(target, {})
            actions = [on_it[index] for index in taken if index in on_it]
            if actions:
                change = combined(actions, partial(self._better, target))[target]
                changes[target] = change
                if change.place is None:
                    changes[target] = replace(change, place=actions[-1].changes[0].place)
        return changes

    def changes_with(self, chosen: Mask) -> Changes:
        return self.changes(np.flatnonzero(chosen | self.done).tolist())

    def _better(self, target: str, key: str, one: float, other: float) -> float:
        if direction := self.system.direction(key):
            return max(one, other, key=lambda value: direction * value)
        for value in (one, other):
            if (target, key, value) not in self._trials:
                alone = {target: Change(target, {key: value})}
                self._trials[target, key, value] = self.system.solve(alone)
        return min(one, other, key=lambda value: (self._trials[target, key, value], value))

    @cached_property
    def _inputs(self) -> Inputs | None:
        return self.system.inputs(self._all_changes)

    @cached_property
    def _acting(self) -> dict[int, list[int]]:
        """By input, the actions that bear on it."""
        assert self._inputs is not None
        acting = {
            number: sorted({index for target in targets for index in self._on.get(target, ())})
            for number, targets in enumerate(self._inputs.reads)
            if self._inputs.counts(number)
        }
        return {number: indices for number, indices in acting.items() if indices}

    @cached_property
    def _bears_on(self) -> list[list[int]]:
        """By action, its inputs."""
        inputs: list[list[int]] = [[] for _ in self.actions]
        for number, indices in self._acting.items():
            for index in indices:
                inputs[index].append(number)
        return inputs

    def _chances_of(self, number: int, taken: tuple[int, ...]) -> Sequence[float]:
        assert self._inputs is not None
        if (number, taken) not in self._chances:
            if len(self._chances) > _MOST_REMEMBERED:
                self._chances.clear()
            changes = self.changes(taken, self._inputs.reads[number])
            self._chances[number, taken] = self._inputs.chances(number, changes)
        return self._chances[number, taken]

    def _changed_inputs(self, chosen: Mask, also: Iterable[int] = ()) -> dict[int, Floats]:
        """Each mix of actions on an input is worked out once, however many cases have it."""
        chosen = chosen | self.done
        used = np.flatnonzero(chosen.any(axis=0)).tolist()
        changed = {}
        for number in {number for index in used for number in self._bears_on[index]}.union(also):
            indices = self._acting[number]
            if len(indices) == 1:
                mixes, cases = [(), (indices[0],)], chosen[:, indices[0]].astype(np.intp)
            else:
                mixes, cases = _distinct(chosen[:, indices], np.array(indices))
            table = np.array([self._chances_of(number, mix) for mix in mixes])
            changed[number] = table.T.take(cases, axis=1)
        return changed

    def evaluate(self, chosen: Mask) -> Floats:
        if self._inputs is not None:
            return self._inputs.probability(self._changed_inputs(chosen), len(chosen))
        return np.array([self._solve(self.changes_with(case)) for case in chosen], float)

    def _solve(self, changes: Changes) -> float:
        key = frozenset(
            (target, frozenset(change.values.items()), change.efficiency, change.copies)
            for target, change in changes.items()
        )
        if key not in self._solved:
            if len(self._solved) > _MOST_REMEMBERED:
                self._solved.clear()
            self._solved[key] = self.system.solve(changes)
        return self._solved[key]

    def floor(self, chosen: Mask) -> Floats:
        if self.system.floor is None or not len(chosen):
            return np.zeros(len(chosen))
        return self.system.floor([self.changes_with(case) for case in chosen])

    @property
    def needs_every_set(self) -> bool:
        return self._inputs is not None and not self._inputs.is_coherent

    @property
    def monotone(self) -> bool:
        return bool(self.harmless.all())

    @cached_property
    def harmless(self) -> Mask:
        alike = {
            target: [change for action in actions.values() for change in action.changes]
            for target, actions in self._on.items()
        }
        found = [
            all(self.system.is_harmless(change, alike[change.target]) for change in action.changes)
            for action in self.actions
        ]
        return np.array(found, bool)

    @cached_property
    def series(self) -> Series | None:
        if self._inputs is None or self._inputs.batch is None:
            return None
        part_of = self._inputs.batch.part_of
        parts = [[part_of[n] for n in inputs] for inputs in self._bears_on]
        return Series(parts, self._hazards)

    def _hazards(self, chosen: Mask) -> Floats:
        assert self._inputs is not None
        assert self._inputs.batch is not None
        return self._inputs.batch.hazards(self._changed_inputs(chosen), len(chosen))

    @cached_property
    def _mixes(self) -> dict[int, Mixes]:
        """By input. It is empty if there are no inputs, or if one has too many mixes."""
        if self._inputs is None:
            return {}
        members: dict[str, list[int]] = {"": []}
        for index, action in enumerate(self.actions):
            if action.group:
                members.setdefault(action.group, []).append(index)
        found = {}
        for number, indices in self._acting.items():
            done = [index for index in indices if self.done[index]]
            open_ones = [index for index in indices if not self.done[index]]
            mixes = allowed_subsets(
                open_ones, lambda i: members[self.actions[i].group], _MOST_MIXES
            )
            if mixes is None:
                return {}
            chances = [self._chances_of(number, tuple(sorted([*done, *mix]))) for mix in mixes]
            found[number] = Mixes(open_ones, mixes, np.array(chances))
        return found

    def tangent(self, chosen: Mask) -> Tangent | None:
        if self._inputs is None or not self._mixes:
            return None
        now = self._changed_inputs(chosen[None], self._acting)
        return tangent(self._inputs, self._mixes, now, len(self.actions))

    def outlook(self, chosen: Mask, further: Mask) -> Outlook | None:
        if self._inputs is None or not self._inputs.is_coherent or not self._mixes:
            return None
        now = self._changed_inputs(chosen, self._acting)
        return outlook(self._inputs, self._mixes, now, further)


def _distinct(chosen: Mask, indices: Indices) -> tuple[list[tuple[int, ...]], Indices]:
    """The different sets among the cases, as the actions' indices, and which one each case has."""
    packed = np.ascontiguousarray(np.packbits(chosen, axis=1))
    keys = packed.view(f"V{packed.shape[1]}")
    if packed.shape[1] == 1:
        keys = packed
    _, firsts, cases = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    return [tuple(indices[line].tolist()) for line in chosen[firsts]], cases
