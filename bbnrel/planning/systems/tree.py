"""Actions on a fault tree: on its basic events, common-cause groups and parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from bbnrel.boolean.batch import Batch
from bbnrel.boolean.compiler import compile_formula
from bbnrel.decision.actions import Change
from bbnrel.errors import InputError, Place, check_range, quote
from bbnrel.fta.logic import parts_of, resolve
from bbnrel.fta.model import Gate, Value
from bbnrel.fta.structure import structure_of
from bbnrel.fta.tree import FaultTree
from bbnrel.fta.values import Evaluation, event_chances, expressions, no_probability
from bbnrel.options import option
from bbnrel.planning.systems import system
from bbnrel.planning.systems.event_laws import arguments_of, changed_law, law_of, scaled
from bbnrel.planning.systems.system import LOWER, VALUE, Changes, Inputs, System, refusal

_HUGE = 1e30
_RANGES = {
    "probability": (0, 1),
    "rate": (0, _HUGE),
    **dict.fromkeys(("mttf", "mttr", "test_interval", "scale"), (1 / _HUGE, _HUGE)),
    "shape": (0.1, 100),
}


class TreeSystem(System, Inputs):
    """Its inputs are the independent events under the top."""

    kind, target_words = "fault tree", "basic event or parameter"
    objective, may_be_time_share = "top probability", True
    model: FaultTree

    def __init__(self, tree: FaultTree, top: str | None, time: float | None) -> None:
        check_range(option("time"), time)
        if time is None:
            time = tree.time
        self.logic = logic = resolve(tree, top)
        self.model = replace(tree, top=logic.top, time=time)
        self.title, self.warnings, self.sources = tree.name, logic.warnings, tree.sources
        if missing := no_probability(logic):
            raise InputError(missing.problem, missing.place, "Give each event one")
        self.figure = f"the probability of {quote(logic.top)}"
        if any(part.operator == "system-mission-time" for part in expressions(logic)):
            self.figure += f" at {time:,.6g} hours"
        formula, terms, self.is_coherent = structure_of(logic)
        try:
            diagram = compile_formula(formula, terms[logic.top])
        except InputError as error:
            mend = f"{error.mend}. {option('top')} chooses a part"
            raise InputError(
                error.problem, Place(logic.gates[logic.top].place.file), mend
            ) from None
        self.batch = Batch(diagram, *event_chances(logic, time))
        self._events = list(logic.events)
        # By the parameter that holds its total probability.
        self._groups = {f"[{name}] total": name for name in tree.common_causes}
        self._needs: dict[str, set[str]] = {}
        for name, value in logic.parameters.items():
            self._needs[name] = {name} | self._parameters_in(value)
        self._order = {name: place for place, name in enumerate(logic.parameters)}
        self.reads = [
            [name, *(self._groups.get(used, used) for used in self._used_by(name))]
            for name in self._events
        ]

    def _parameters_in(self, value: Value | None) -> set[str]:
        names = [part for part in parts_of([value]) if isinstance(part, str)]
        return {needed for name in names for needed in self._needs[name]}

    def _used_by(self, event: str) -> list[str]:
        used = self._parameters_in(self.logic.events[event].probability)
        return sorted(used, key=self._order.__getitem__)

    @cached_property
    def targets(self) -> Sequence[str]:
        tree = self.model
        return list(dict.fromkeys([*tree.events, *tree.common_causes, *tree.parameters]))

    def _is_parameter(self, name: str) -> bool:
        """An event goes before a parameter of the same name."""
        return name not in self.model.events and name not in self.model.common_causes

    def _law(self, target: str) -> Value:
        if target in self.model.events:
            return self.model.event(target).probability or 0.0
        return self.model.common_causes[target].probability

    def resolved(self, change: Change) -> list[Change]:
        self._refuse_other_parts(change)
        target = self.target_of(change)
        change, values = replace(change, target=target), dict(change.values)
        if self._is_parameter(target):
            system.check_no_copies(change, "It is a parameter: name the event that uses it")
            system.check_keys(change, [VALUE, target.casefold()])
            system.check_one_of(change, values)
            change = system.without_key(change)
        else:
            if target not in self.model.events:
                system.check_no_copies(change, "Add a member to the common-cause group in the tree")
            system.check_keys(change, _RANGES)
            system.check_one_of(change, ("probability", "rate", "mttf", "scale"))
            for key in values:
                system.check_value(change, key, *_RANGES[key])
            if "mttf" in values:
                values["rate"] = 1 / values.pop("mttf")
            change = replace(change, values=values)
        self._try(change)
        return [change]

    def _refuse_other_parts(self, change: Change) -> None:
        if self.has_target(change.target):
            return
        if change.target in self.model.gates:
            raise refusal(change, "is a gate", "Name the basic events under it, a line for each")
        for name, group in self.model.common_causes.items():
            if change.target in group.members:
                problem = "has the probability of its common-cause group"
                raise refusal(change, problem, f"Name the group {quote(name)}")

    @cached_property
    def _readers(self) -> dict[str, list[int]]:
        readers: dict[str, list[int]] = {}
        for number, targets in enumerate(self.reads):
            for target in targets:
                readers.setdefault(target, []).append(number)
        return readers

    def _try(self, change: Change) -> None:
        if change.values:
            for number in self._readers.get(change.target, ()):
                self.chances(number, {change.target: change})

    def direction(self, key: str) -> int | None:
        if key in ("probability", "rate", "mttr", "test_interval"):
            return LOWER
        return None

    def inputs(self, changes: Sequence[Change]) -> Inputs:
        return self

    def _parameters(self, names: Sequence[str], changes: Changes) -> dict[str, Value]:
        """These parameters with their changes. Each comes after those that it uses."""
        found: dict[str, Value] = {}
        for name in names:
            value = self.logic.parameters[name]
            if self._groups.get(name) in changes:
                value = changed_law(value, changes[self._groups[name]], found)
            elif name in changes and self._is_parameter(name):
                value = changes[name].values.get(VALUE, value)
                value = scaled(value, system.remaining(changes[name]), found)
            found[name] = value
        return found

    def chances(self, number: int, changes: Changes) -> Sequence[float]:
        name = self._events[number]
        event, change = self.logic.events[name], changes.get(name)
        parameters = self._parameters(self._used_by(name), changes)
        if change:
            event = replace(event, probability=changed_law(self._law(name), change, parameters))
        alone = replace(self.logic, events={name: event}, parameters=parameters)
        try:
            (chance,) = Evaluation(alone, self.model.time).probabilities()
        except InputError as error:
            last = list(changes.values())[-1]
            raise refusal(last, f"cannot be changed so. {error.problem}", error.mend) from None
        if change and change.copies:
            chance **= change.copies
        return chance, 1 - chance

    def solve(self, changes: Changes) -> float:
        numbers = {number for target in changes for number in self._readers.get(target, ())}
        changed = {number: np.array([self.chances(number, changes)]).T for number in numbers}
        return float(self.probability(changed, 1)[0])

    def improved(self, changes: Changes) -> FaultTree:
        tree = self.model
        gates, events, groups = dict(tree.gates), dict(tree.events), dict(tree.common_causes)
        parameters = {**tree.parameters, **self._parameters(list(self.logic.parameters), changes)}
        taken = {*self.logic.gates, *gates, *events, *tree.house_events}
        for name, change in changes.items():
            if name not in self._readers or self._is_parameter(name):
                continue
            law = changed_law(self._law(name), change, parameters)
            if name not in events:
                groups[name] = replace(groups[name], probability=law)
                continue
            events[name] = event = replace(tree.event(name), probability=law, cause=None, row=None)
            if (count := change.copies or 1) > 1:
                copies = [system.copy_name(name, number + 1, taken) for number in range(count)]
                del events[name]
                events |= dict.fromkeys(copies, event)
                gates[name] = Gate("and", copies, label=event.label)
        own = {name: parameters[name] for name in tree.parameters}
        return replace(tree, gates=gates, events=events, parameters=own, common_causes=groups)

    def usual_changes(self) -> Iterator[tuple[str, Change]]:
        values = Evaluation(self.logic, self.model.time)
        for name in self.targets:
            if self._is_parameter(name) or name not in self._readers:
                continue
            yield system.halved_failures(name)
            arguments = arguments_of(law_of(self._law(name), self.logic.parameters))
            if "mttr" in arguments and 0 < (mttr := values.value(arguments["mttr"])) < math.inf:
                yield system.halved_repair(name, mttr)
            if name in self.model.events:
                yield system.doubled(name)
