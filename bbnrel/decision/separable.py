"""The form of a separable model, in which the gains of a set of actions are quick to add up."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, Indices, Mask
from bbnrel.decision.terms import Terms


@dataclass(frozen=True, eq=False)
class Separation:
    """Terms that are sums of items, and what each action takes off each item that it reaches.

    An item is, say, a worksheet's row or a module in series; `term_of` gives its term. `action`,
    `item` and `reduction` have an entry for each pair of an action and an item. They are sorted by
    action, and every action has at least one. Where chosen actions meet on an item, the greatest
    reduction counts. A negative reduction is a harm.
    """

    terms: Terms
    term_of: Indices
    action: Indices
    item: Indices
    reduction: Floats

    @cached_property
    def by_action(self) -> Groups:
        return Groups(self.action)

    @cached_property
    def by_item(self) -> Groups:
        return Groups(self.item)

    @cached_property
    def by_term(self) -> Groups:
        """The pairs of each action and term."""
        return Groups(self.action * self._term_count + self.term_of[self.item])

    @cached_property
    def actions_and_terms(self) -> tuple[Indices, Indices]:
        """The action and the term of each group in `by_term`."""
        return np.divmod(self.by_term.keys, self._term_count)

    @cached_property
    def term_gains(self) -> Floats:
        """What each group in `by_term` gains."""
        _, terms = self.actions_and_terms
        return self.terms.gain(terms, self.by_term.sum(self.reduction))

    @cached_property
    def gains(self) -> Floats:
        """What each action gains alone."""
        return self._terms_by_action.sum(self.term_gains)

    @cached_property
    def drops(self) -> Floats:
        """How far each action alone lowers the objective: not at all while a term stays certain."""
        drops, certain = self.terms.drop(self.gains), self.terms.certain
        if not certain.any():
            return drops
        _, terms = self.actions_and_terms
        relieved = certain[..., terms] & (self.term_gains > 0)
        counts = self._terms_by_action.sum(relieved.astype(float))
        return np.where(counts < certain.sum(axis=-1, keepdims=True), 0.0, drops)

    @cached_property
    def bearing(self) -> Mask:
        """The actions that reach an item which any action changes."""
        changed = self.by_item.max(np.abs(self.reduction))[self.by_item.of]
        return self.by_action.max(changed) > 0

    @cached_property
    def most_gain(self) -> float:
        """What would be gained with each item's greatest reduction, and with no harm."""
        terms = self._items_by_term
        strongest = np.maximum(self.by_item.max(self.reduction), 0)
        return float(self.terms.gain(terms.keys, terms.sum(strongest)).sum())

    def gain(self, chosen: Mask) -> float:
        """What the chosen actions gain together."""
        terms = self._items_by_term
        strongest = np.nan_to_num(self._strongest(chosen), neginf=0)
        return float(self.terms.gain(terms.keys, terms.sum(strongest)).sum())

    def drop(self, chosen: Mask) -> float:
        """How far they lower the objective, with none of its digits lost in a difference."""
        if self.stays_certain(chosen):
            return 0.0
        return float(self.terms.drop(np.array([self.gain(chosen)]))[0])

    def stays_certain(self, chosen: Mask) -> bool:
        """Whether a term holds the objective at its worst in spite of the chosen actions."""
        return bool(self.terms.certain.any() and self.after(chosen).terms.certain.any())

    def after(self, chosen: Mask) -> Separation:
        """The terms once the chosen actions are done, and what each action can still take off."""
        if not chosen.any():
            return self
        strongest = self._strongest(chosen)
        by_term = np.zeros(self._term_count)
        terms = self._items_by_term
        by_term[terms.keys] = terms.sum(np.nan_to_num(strongest, neginf=0))
        taken_off = strongest[self.by_item.of]
        further = np.maximum(self.reduction - taken_off, 0)
        reduction = np.where(np.isinf(taken_off), self.reduction, further)
        return replace(self, terms=self.terms.lowered(by_term), reduction=reduction)

    def only(self, chosen: Mask) -> Separation:
        """The same terms with the chosen actions alone, numbered afresh."""
        pairs = chosen[self.action]
        action = np.searchsorted(np.flatnonzero(chosen), self.action[pairs])
        return replace(self, action=action, item=self.item[pairs], reduction=self.reduction[pairs])

    def _strongest(self, chosen: Mask) -> Floats:
        """The greatest chosen reduction of each group in `by_item`, or minus infinity."""
        return self.by_item.max(np.where(chosen[self.action], self.reduction, -np.inf))

    @property
    def _term_count(self) -> int:
        return int(self.terms.values.shape[-1])

    @cached_property
    def _items_by_term(self) -> Groups:
        return Groups(self.term_of[self.by_item.keys])

    @cached_property
    def _terms_by_action(self) -> Groups:
        return Groups(self.actions_and_terms[0])
