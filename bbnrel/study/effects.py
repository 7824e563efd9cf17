"""What each action does to each row, and the process that a choice of actions leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from bbnrel.decision.actions import Action
from bbnrel.decision.arrays import Floats, Groups, Indices, Mask, drop, probability, ratio
from bbnrel.process.model import Process
from bbnrel.study.actions.worksheet import Line
from bbnrel.study.lookup import NameFinder

# Batches are cut to about this many numbers, which keeps their arrays in the cache.
BATCH_NUMBERS = 250_000


@dataclass(frozen=True, eq=False)
class Effects:
    """A process, and every pair of an action and a row that it acts on, sorted by action.

    `residual` is the part of the row's risk that the action leaves, and `occurs` the part of its
    occurrence. They, the process and any `chosen` mask may carry a leading axis of cases.
    """

    process: Process
    actions: tuple[Action[Line], ...]
    action: Indices
    row: Indices
    residual: Floats
    occurs: Floats

    @cached_property
    def names(self) -> NameFinder:
        return NameFinder([action.name for action in self.actions])

    @cached_property
    def costs(self) -> Floats:
        """NaN where an action has no cost."""
        return np.array([action.cost for action in self.actions], float)

    @cached_property
    def done(self) -> Mask:
        return np.array([action.done for action in self.actions], bool)

    @cached_property
    def by_action(self) -> Groups:
        return Groups(self.action)

    @cached_property
    def by_row(self) -> Groups:
        return Groups(self.row)

    def mask(self, indices: Sequence[int] | Indices) -> Mask:
        chosen = np.zeros(len(self.actions), bool)
        chosen[np.asarray(indices, np.intp)] = True
        return chosen

    def only(self, indices: Indices) -> Effects:
        """The same process with these actions alone, which must be in rising order."""
        pairs = self.mask(indices)[self.action]
        actions = tuple(self.actions[index] for index in indices)
        action = np.searchsorted(indices, self.action[pairs])
        residual, occurs = self.residual[pairs], self.occurs[pairs]
        return Effects(self.process, actions, action, self.row[pairs], residual, occurs)

    def _least(self, values: Floats, counted: Mask) -> Floats:
        """Each row's least counted value, and infinity for a row with none."""
        least = self.by_row.min(np.where(counted, values, np.inf))
        rows = np.full((*least.shape[:-1], len(self.process.rows)), np.inf)
        rows[..., self.by_row.keys] = least
        return rows

    def after(self, chosen: Mask) -> Effects:
        """The process once the chosen actions are done, and what each action can still add.

        Where actions meet on a row the strongest counts.
        """
        taken = chosen[..., self.action]
        if not taken.any():
            return self
        residual = self._least(self.residual, taken)
        occurs = self._least(self.occurs, taken & (self.residual == residual[..., self.row]))
        process = self.process.scaled(_or_one(residual), _or_one(occurs))
        held = residual[..., self.row]

        def further(own: Floats, standing: Floats) -> Floats:
            part = ratio(own, _or_one(standing[..., self.row]), 1.0)
            return np.where(self.residual < held, part, 1.0)

        return replace(
            self,
            process=process,
            residual=further(self.residual, residual),
            occurs=further(self.occurs, occurs),
        )

    def completing(self, chosen: Mask) -> Effects:
        """As `after`, and the chosen actions count as done."""
        actions = list(self.actions)
        for index in np.flatnonzero(chosen):
            actions[index] = replace(actions[index], done=True)
        return replace(self.after(chosen), actions=tuple(actions))

    def hazards(self, chosen: Mask) -> Floats:
        """The process's hazard for each choice of actions."""
        residual = _or_one(self._least(self.residual, chosen[..., self.action]))
        return self.process.scaled(residual, residual).hazard

    def probabilities(self, choices: Sequence[Sequence[int]]) -> Floats:
        """The process's probability for each list of actions, in batches."""
        size = max(1, BATCH_NUMBERS // max(len(self.row), len(self.process.rows)))
        found = np.empty(len(choices))
        for start in range(0, len(choices), size):
            batch = choices[start : start + size]
            chosen = np.zeros((len(batch), len(self.actions)), bool)
            cases = np.repeat(np.arange(len(batch)), list(map(len, batch)))
            chosen[cases, np.fromiter(chain.from_iterable(batch), np.intp)] = True
            found[start : start + size] = probability(self.hazards(chosen))
        return found

    @cached_property
    def reliefs(self) -> Floats:
        """What each pair takes off the load of its row's term."""
        return (self.process.weights * self.process.risk)[..., self.row] * (1 - self.residual)

    @cached_property
    def by_term(self) -> Groups:
        """The pairs of each action and term; a key is action × terms + term."""
        terms = self.process.terms
        return Groups(self.action * len(terms) + terms.of[self.row])

    @cached_property
    def term_gains(self) -> Floats:
        terms = self.by_term.keys % len(self.process.terms)
        return self.process.gain(terms, self.by_term.sum(self.reliefs))

    @cached_property
    def gains(self) -> Floats:
        """The hazard that each action saves alone."""
        return Groups(self.by_term.keys // len(self.process.terms)).sum(self.term_gains)

    @cached_property
    def drops(self) -> Floats:
        return drop(self.process.hazard[..., None], self.gains)

    @cached_property
    def efficiencies(self) -> Floats:
        """The part of its rows' risk that each action removes."""
        risk = self.process.risk[..., self.row]
        return ratio(self.by_action.sum(risk * (1 - self.residual)), self.by_action.sum(risk), 0.0)


def _or_one(factor: Floats) -> Floats:
    return np.where(np.isinf(factor), 1.0, factor)
