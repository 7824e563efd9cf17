"""A worksheet as a `RiskModel`: what each action does to each row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bbnrel.decision.actions import Action, NameFinder
from bbnrel.decision.arrays import (
    BATCH_NUMBERS,
    Floats,
    Groups,
    Indices,
    Mask,
    mask,
    ratio,
)
from bbnrel.decision.model import action_costs
from bbnrel.decision.separable import Separation
from bbnrel.process.model import Process, rpn
from bbnrel.study.actions.worksheet import Line


@dataclass(frozen=True, eq=False)
class Effects:
    """A process, and every pair of an action and a row that it acts on, sorted by action.

    `residual` is the part of the row's risk that the action leaves, and `chances` hold the same for
    the rest of its state. They, the process and a `chosen` mask may carry a leading axis of cases.
    """

    process: Process
    actions: tuple[Action[Line], ...]
    action: Indices
    row: Indices
    residual: Floats
    chances: tuple[Floats, ...]

    @property
    def objective(self) -> str:
        return self.process.objective

    @property
    def parameters(self) -> list[str]:
        return [row.id for row in self.process.rows]

    @property
    def monotone(self) -> bool:
        return bool(np.all(self.residual <= 1))

    @cached_property
    def separation(self) -> Separation:
        process = self.process
        reduction = (process.weights * process.risk)[..., self.row] * (1 - self.residual)
        return Separation(process.terms, process.term_of, self.action, self.row, reduction)

    def evaluate(self, chosen: Mask) -> Floats:
        size = max(1, BATCH_NUMBERS // max(len(self.row), len(self.process.rows)))
        figures = np.empty(len(chosen))
        for start in range(0, len(chosen), size):
            taken = chosen[start : start + size, self.action]
            residual = _or_one(self._least(self.residual, taken))
            terms = self.process.terms_at(self.process.risk * residual)
            figures[start : start + size] = terms.objective
        return figures

    @cached_property
    def names(self) -> NameFinder:
        return NameFinder(self.actions)

    @cached_property
    def costs(self) -> Floats:
        return action_costs(self)

    @cached_property
    def done(self) -> Mask:
        return np.array([action.done for action in self.actions], bool)

    @property
    def by_action(self) -> Groups:
        return self.separation.by_action

    @cached_property
    def by_row(self) -> Groups:
        return Groups(self.row)

    def mask(self, indices: Sequence[int] | Indices) -> Mask:
        return mask(len(self.actions), indices)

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
        strongest = residual[..., self.row]
        counting = taken & (self.residual == strongest)
        chances = [self._least(own, counting) for own in self.chances]
        process = self.process.scaled(*map(_or_one, (residual, *chances)))

        def further(own: Floats, standing: Floats) -> Floats:
            part = ratio(own, _or_one(standing[..., self.row]), 1.0)
            return np.where(self.residual < strongest, part, 1.0)

        return replace(
            self,
            process=process,
            residual=further(self.residual, residual),
            chances=tuple(map(further, self.chances, chances)),
        )

    def completing(self, chosen: Mask) -> Effects:
        """As `after`, and the chosen actions count as done."""
        actions = list(self.actions)
        for index in np.flatnonzero(chosen):
            actions[index] = replace(actions[index], done=True)
        return replace(self.after(chosen), actions=tuple(actions))

    def within(self, rows: Mask) -> Effects:
        """The same actions on a process in which only these rows carry any risk."""
        factors = [rows.astype(float)] * len(self.process.state)
        return replace(self, process=self.process.scaled(*factors))

    def improved(self, chosen: Mask) -> Mask:
        """The rows whose risk one of the chosen actions lowers."""
        return mask(len(self.process.rows), self.row[chosen[self.action] & (self.residual < 1)])

    @property
    def gains(self) -> Floats:
        """The hazard, or the loss, that each action saves alone."""
        return self.separation.gains

    @cached_property
    def highest_rpns(self) -> Floats:
        """The highest RPN among each action's rows."""
        return self.by_action.max(rpn(self.process.ratings)[self.row])

    @cached_property
    def efficiencies(self) -> Floats:
        """The part of its rows' risk that each action removes."""
        risk = self.process.risk[..., self.row]
        return ratio(self.by_action.sum(risk * (1 - self.residual)), self.by_action.sum(risk), 0.0)


def _or_one(factor: Floats) -> Floats:
    return np.where(np.isinf(factor), 1.0, factor)
