"""Actions: what each costs, and what it changes in a model."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from functools import cached_property
from typing import Generic, TypeVar

from bbnrel.errors import InputError, Place, nearest, quote, wrong_type
from bbnrel.tables.names import folded

ChangeT = TypeVar("ChangeT", covariant=True)


@dataclass(frozen=True)
class Change:
    """What is done to the parameter named `target`, in the order of the fields.

    `values` are set, under the model's own keys. `efficiency` is the part of the target's
    probability or failure rate that goes. `copies` of the target then run in parallel.
    """

    target: str
    values: Mapping[str, float] = field(default_factory=dict)
    efficiency: float | None = None
    copies: int | None = None
    place: Place | None = None


@dataclass(frozen=True, slots=True)
class Action(Generic[ChangeT]):
    """Something that is paid for once, and makes one or more changes.

    Only the model reads the `changes`, so it may have its own kind in place of `Change`. `cost` is
    None where none is known. A plan takes at most one action of a `group`. `uses` holds further
    costs by name, such as shutdown hours, which a plan may limit. `due` is None where `due_text`
    is blank or names no certain day, and `status` is as typed.
    """

    name: str
    cost: float | None
    changes: tuple[ChangeT, ...]
    place: Place
    done: bool = False
    group: str = ""
    uses: tuple[tuple[str, float], ...] = ()
    _: KW_ONLY
    owner: str = ""
    due: date | None = None
    due_text: str = ""
    status: str = ""


def total_cost(actions: Sequence[Action[object]]) -> float | None:
    """What the actions cost together, or None if one of them has no cost."""
    costs = [action.cost for action in actions if action.cost is not None]
    if math.isinf(sum(costs)):
        dearest = max(actions, key=lambda action: action.cost or 0)
        problem = f"The costs are too large to add up: {quote(dearest.name)} costs {max(costs):g}"
        raise InputError(problem, dearest.place, "Correct the cost, or give all in a larger unit")
    if len(costs) < len(actions):
        return None
    return math.fsum(costs)


def check_targets(actions: Iterable[Action[Change]], parameters: Sequence[str]) -> None:
    """Refuse a change to a parameter that the model lacks."""
    known = set(parameters)
    for action in actions:
        for change in action.changes:
            if change.target not in known:
                problem = f"The model has no {quote(change.target)} for {quote(action.name)}"
                place = change.place or action.place
                raise InputError(problem, place, nearest(change.target, parameters))


def combined(
    actions: Iterable[Action[Change]], better: Callable[[str, float, float], float]
) -> dict[str, Change]:
    """The one change that these actions make together to each target.

    The strongest efficiency and the most copies count. Of two values for one key,
    `better(key, one, other)` gives the one that counts.
    """
    changes: dict[str, Change] = {}
    for action in actions:
        for change in action.changes:
            earlier = changes.get(change.target)
            if earlier is None:
                changes[change.target] = change
                continue
            values = {**earlier.values, **change.values}
            for key in earlier.values.keys() & change.values.keys():
                values[key] = better(key, earlier.values[key], change.values[key])
            both = earlier, change
            efficiencies = [one.efficiency for one in both if one.efficiency is not None]
            copies = [one.copies for one in both if one.copies is not None]
            changes[change.target] = Change(
                change.target, values, max(efficiencies, default=None), max(copies, default=None)
            )
    return changes


class NameFinder:
    """Indices of actions by their names, whatever the letter case, spacing and final stop."""

    def __init__(self, actions: Sequence[Action[object]]) -> None:
        self._exact = {action.name: index for index, action in enumerate(actions)}

    @cached_property
    def _loose(self) -> dict[str, int]:
        return {_key(name): index for name, index in self._exact.items()}

    def find(self, names: str | Iterable[str], place: Place | None = None) -> list[int]:
        if isinstance(names, str):
            names = [names]
        try:
            names = list(names)
            return [self._exact[name] for name in names]
        except KeyError:
            return [self._one(str(name), place) for name in names]
        except TypeError:
            raise wrong_type("The actions", names, "a name or a flat list of names") from None

    def _one(self, name: str, place: Place | None) -> int:
        index = self._loose.get(_key(name))
        if index is None:
            mend = nearest(name, self._exact) or "Give revised ratings, or a catalogue of actions"
            raise InputError(f"There is no action {quote(name)}", place, mend)
        return index


def _key(name: str) -> str:
    return folded(name).rstrip(".。 ")
