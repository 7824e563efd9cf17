"""What is asked of a plan, and which actions that leaves to choose from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from bbnrel.decision.actions import NameFinder, total_cost
from bbnrel.decision.arrays import Floats, Mask, mask
from bbnrel.decision.model import RiskModel, action_costs
from bbnrel.decision.solvers.constraints import Constraints, affordable
from bbnrel.errors import InputError, Place, check_range, listing, nearest, quote
from bbnrel.options import option

TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Request:
    """What a plan must keep to. Actions go by name; `place` is where a file asks for it.

    `target` is in the objective's own units. `limits` caps the sum of each named further cost.
    """

    budget: float | None = None
    target: float | None = None
    max_actions: int | None = None
    force: Sequence[str] = ()
    exclude: Sequence[str] = ()
    exclusive: Sequence[Sequence[str]] = ()
    time_limit: float = TIME_LIMIT
    place: Place | None = None
    limits: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_range("The budget", self.budget)
        check_range("The target", self.target)
        check_range("The most actions", self.max_actions)
        check_range("The time limit", self.time_limit)
        for name, limit in self.limits.items():
            check_range(f"The limit on {quote(name)}", limit)

    @property
    def exclusive_sets(self) -> Sequence[Sequence[str]]:
        """The sets in `exclusive`, where a plain list of names is one set."""
        names = [name for name in self.exclusive if isinstance(name, str)]
        if names and len(names) == len(self.exclusive):
            return [names]
        return self.exclusive

    @property
    def asks_for_plan(self) -> bool:
        aims = self.budget, self.target, self.max_actions
        return any(aim is not None for aim in aims) or bool(self.limits)

    @property
    def needs_costs(self) -> bool:
        """Only a count of actions, with no budget, can limit those that have no cost."""
        return self.budget is not None or self.max_actions is None


class Eligibility:
    """A request's terms, checked and laid on a model's actions.

    `forced` actions are in every plan and `barred` ones in none. `uncosted` ones lack a cost that
    the request needs.
    """

    def __init__(self, model: RiskModel, request: Request, names: NameFinder) -> None:
        self._actions, self._request = model.actions, request

        def named(given: Sequence[str]) -> Mask:
            return mask(len(self._actions), names.find(given, request.place))

        # Refuses costs that cannot be added up.
        total_cost(self._actions)
        self.costs = action_costs(model)
        self.uncosted = np.isnan(self.costs) & request.needs_costs
        self.done = np.array([action.done for action in self._actions], bool)
        self.forced: Mask = named(request.force) & ~self.done
        self.excluded = named(request.exclude)
        self.exclusive = [named(given) for given in request.exclusive_sets]
        self._check_sets()
        self.exclusive += self._groups()
        self._uses = self._limited_uses()
        self._check_forced(model)
        self.barred = self.excluded | self.done | self.forced
        for group in self.exclusive:
            if (group & (self.forced | self.done)).any():
                self.barred |= group

    def constraints(self, candidates: Mask) -> Constraints:
        """The limits that the forced actions leave for a choice among these."""
        costs = self.costs[candidates]
        if np.isnan(costs).any():
            # Money is then no limit. Each action counts as 1, so that none is taken as free.
            costs = np.ones(len(costs))
        most = self._request.max_actions
        if most is not None:
            most = min(int(most) - int(self.forced.sum()), len(costs))
        groups = [np.flatnonzero(group[candidates]) for group in self.exclusive]
        limits = np.array(list(self._request.limits.values()), float)
        return Constraints(
            costs,
            tuple(group for group in groups if len(group) > 1),
            most,
            self._uses[candidates],
            np.maximum(limits - self._uses[self.forced].sum(axis=0), 0),
        )

    def names(self, chosen: Mask) -> str:
        """The first few of the chosen actions, for a message."""
        return listing([quote(self._actions[at].name) for at in np.flatnonzero(chosen).tolist()], 3)

    def _groups(self) -> list[Mask]:
        members: dict[str, list[int]] = {}
        for index, action in enumerate(self._actions):
            if action.group:
                members.setdefault(action.group, []).append(index)
        return [mask(len(self._actions), indices) for indices in members.values()]

    def _limited_uses(self) -> Floats:
        """A line for each action, and a column for each limit."""
        request = self._request
        uses = np.zeros((len(self._actions), len(request.limits)))
        for column, name in enumerate(request.limits):
            known = {used for action in self._actions for used, _ in action.uses}
            if name not in known:
                problem = f"No action has a figure for {quote(name)}"
                raise InputError(problem, request.place, nearest(name, sorted(known)))
            uses[:, column] = [dict(action.uses).get(name, 0.0) for action in self._actions]
        return uses

    def _check_sets(self) -> None:
        if any(group.sum() < 2 for group in self.exclusive):
            problem = "Actions that exclude each other come in sets of two or more"
            mend = f"Name them together, as in {option('exclusive', [['A', 'B']])}"
            if self._request.place:
                mend = "Write a list [A, B]"
            raise InputError(problem, self._request.place, mend)

    def _check_forced(self, model: RiskModel) -> None:
        request, forced = self._request, self.forced

        def refuse(faulty: Mask, reason: str) -> None:
            if faulty.any():
                raise InputError(f"{self.names(faulty)} cannot be forced in", request.place, reason)

        refuse(forced & self.excluded, "It is also ruled out")
        if separation := model.separation:
            refuse(forced & (separation.gains < 0), "It makes things worse")
        refuse(forced & self.uncosted, "It has no cost, and is not taken as free")
        if request.max_actions is not None and forced.sum() > request.max_actions:
            refuse(forced, f"The plan may have only {request.max_actions} actions")
        for group in self.exclusive:
            if (group & forced).sum() > 1:
                refuse(group & forced, "They exclude each other")
            if (group & self.done).any():
                refuse(group & forced, "A done action excludes it")
        for column, (name, limit) in enumerate(request.limits.items()):
            if not affordable(self._uses[forced, column].sum(), limit):
                refuse(forced, f"That takes {quote(name)} past its limit of {limit:,.15g}")
