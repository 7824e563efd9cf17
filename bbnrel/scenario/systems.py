"""Scenarios on a fault tree, block diagram, Markov model or network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from bbnrel.decision.actions import Action, Change, total_cost
from bbnrel.decision.model import evaluate_sets
from bbnrel.decision.plans import Planner
from bbnrel.decision.request import Request
from bbnrel.errors import InputError, Place, quote
from bbnrel.files.yaml import Document
from bbnrel.planning.kinds import Kind, kind_of, open_system, other_table
from bbnrel.planning.systems.advice import study_of
from bbnrel.planning.systems.effects import SystemEffects
from bbnrel.planning.systems.study import SystemPlanner
from bbnrel.planning.systems.system import MAX_COPIES, System
from bbnrel.scenario.cases import Case, Result, terms_of
from bbnrel.scenario.schema import SystemChange, SystemFile

if TYPE_CHECKING:
    from bbnrel.planning.systems.study import SystemStudy


@dataclass(frozen=True, eq=False)
class SystemScript:
    """The checked `keys`. `objects` holds the model or the DataFrame given in place of a path."""

    keys: SystemFile
    document: Document
    folder: Path
    objects: Mapping[str, Any]

    def study(self) -> SystemStudy:
        keys, source = self.keys, self._source()
        reading = {"sheet": keys.sheet, "columns": keys.columns, "encoding": keys.encoding}
        system = open_system(
            source, self._kind(source, reading), top=keys.top, time=keys.time, **reading
        )
        actions = self.objects.get("actions")
        if actions is None and keys.actions:
            actions = self.folder / keys.actions
        limited = {name: 0.0 for scenario in keys.scenarios for name in scenario.limits}
        return study_of(system, actions, Request(limits=limited), include_done=keys.include_done)

    def _source(self) -> Any:
        keys = self.keys
        if keys.worksheet and keys.model:
            problem = "'model' and 'worksheet' both name the model"
            raise InputError(problem, self.document.place("model"), "Keep 'model', with its file")
        for key in self.objects.keys() - {"actions"}:
            return self.objects[key]
        paths = [self.folder / name for name in keys.model or [keys.worksheet or ""]]
        if len(paths) == 1:
            return paths[0]
        return paths

    def _kind(self, source: Any, reading: Mapping[str, Any]) -> Kind:
        kind = kind_of(source)
        if kind != "worksheet":
            return kind
        if other_table(source, **reading) == "parts list":
            return "block diagram"
        problem = "'model' names no fault tree, block diagram, Markov model or network"
        raise InputError(problem, self.document.place("model"), "Name an FMEA under 'worksheet'")


class _Setting(NamedTuple):
    target: str
    field: str
    value: float
    place: Place


class SystemSubject:
    """Checks what the scenarios set, and turns it into changes."""

    loss = None

    def __init__(self, study: SystemStudy) -> None:
        self.system, self.names = study.system, study.effects.names
        self._known: dict[tuple[_Setting, ...], Action[Change]] = {}

    def label(self, change: SystemChange) -> str:
        return change.target

    def setting(
        self, change: SystemChange, field: str, value: float, place: partial[Place]
    ) -> _Setting:
        if field == "efficiency" and value > 1:
            raise InputError(
                f"The efficiency cannot be {value:g}", place(field), "Write half as 50%"
            )
        if field == "copies" and (value % 1 or not 1 <= value <= MAX_COPIES):
            mend = f"Give a whole number from 1 to {MAX_COPIES:,}"
            raise InputError(f"There cannot be {value:g} copies", place(field), mend)
        return _Setting(change.target, field, value, place("target"))

    def resolved(self, case: Case) -> Case:
        """The case with an action for each target that it sets. A later value counts."""
        if case.revision is not None:
            problem = f"{quote(case.name)} has a revision, which only a worksheet can have"
            raise InputError(problem, case.request.place, "Give the changes under 'set'")
        by_target: dict[str, dict[str, _Setting]] = {}
        for setting in case.settings:
            by_target.setdefault(setting.target, {})[setting.field] = setting
        return case._replace(settings=[self._action(*own.values()) for own in by_target.values()])

    def _action(self, *settings: _Setting) -> Action[Change]:
        if settings not in self._known:
            values = {setting.field: setting.value for setting in settings}
            efficiency, copies = values.pop("efficiency", None), int(values.pop("copies", 0))
            target, _, _, place = settings[0]
            changes = self.system.resolved(
                Change(target, values, efficiency, copies or None, place)
            )
            # No action of a catalogue has such a name, since its lines are joined by spaces.
            name = f"\n{len(self._known)}"
            self._known[settings] = Action(name, 0.0, tuple(changes), place)
        return self._known[settings]


def run_chunk(system: System, actions: Sequence[Action[Change]], cases: list[Case]) -> list[Result]:
    """What a case sets counts as one more action that is taken, so nothing is compiled again."""
    settings = {action.name: action for case in cases for action in case.settings}
    places = {name: at for at, name in enumerate(settings, len(actions))}
    effects = SystemEffects(system, [*actions, *settings.values()])
    sets = [[*case.apply, *(places[action.name] for action in case.settings)] for case in cases]
    results = []
    # A sweep over budgets or targets keeps its planner.
    known: tuple[object, Planner] | None = None
    for case, taken, figure in zip(cases, sets, evaluate_sets(effects, sets).tolist(), strict=True):
        applied = [actions[at] for at in dict.fromkeys(case.apply) if not actions[at].done]
        result = Result(figure, total_cost(applied), [action.name for action in applied])
        if case.request.asks_for_plan:
            terms = taken, terms_of(case.request)
            if known is None or known[0] != terms:
                known = terms, SystemPlanner(_state(system, actions, case), case.request)
            plan = known[1].plan(case.request.budget, case.request.target)
            planned = [actions[at] for at in effects.names.find(plan.actions)]
            cost = total_cost(applied + planned)
            result = Result(plan.after, cost, result.actions + plan.actions, plan.warnings)
        results.append(result)
    return results


def _state(system: System, actions: Sequence[Action[Change]], case: Case) -> SystemEffects:
    """The system with the case's settings and actions, which count as done."""
    own = [replace(a, done=a.done or at in case.apply) for at, a in enumerate(actions)]
    return SystemEffects(system, [*own, *(replace(a, done=True) for a in case.settings)])
