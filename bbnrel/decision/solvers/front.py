"""Every plan that no cheaper one matches, by dynamic programming.

Actions that share no term, and rule out no other, add their gains. So the actions fall into
independent bundles: each bundle's subsets are tried in full, and the bundles are merged one at a
time, keeping only the plans on the front. That settles every budget and target at once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bbnrel.decision.arrays import TIE, Floats, Groups, Indices, Mask
from bbnrel.decision.solvers.constraints import Choice, affordable
from bbnrel.decision.solvers.problem import Problem

# Past these sizes the mixed-integer program is the quicker way.
_MOST_ACTIONS = 200
_MOST_IN_BUNDLE = 14
_MOST_NUMBERS = 1_000_000


@dataclass(frozen=True, eq=False)
class Front:
    """Plans by rising cost and rising gain."""

    costs: Floats
    gains: Floats
    size: int
    # For each bundle: its actions, and each plan's subset of them and earlier plan.
    steps: tuple[tuple[Indices, Indices, Indices], ...]
    last: Indices

    def chosen(self, plan: int) -> Mask:
        chosen, at = np.zeros(self.size, bool), self.last[plan]
        for actions, subsets, earlier in reversed(self.steps):
            chosen[actions] = _bits(subsets[at], len(actions))
            at = earlier[at]
        return chosen

    def best(self, budget: float, need: float) -> Choice:
        """The cheapest plan that gains `need`, or else the best within the budget."""
        within = int(affordable(self.costs, budget).sum()) - 1
        enough = int(np.searchsorted(self.gains, need))
        return Choice(self.chosen(min(within, enough)))


def find_front(problem: Problem) -> Front | None:
    """The front, or None if it is too large to find this way or has further limits."""
    if len(problem) > _MOST_ACTIONS or len(problem.allowances):
        return None
    # Columns: cost, gain and number of actions.
    plans, steps = np.zeros((1, 3)), []
    for actions in _bundles(problem):
        options = _subsets(problem, actions)
        if options is None:
            return None
        subsets = _undominated(options, problem.most)
        if len(plans) * len(subsets) > _MOST_NUMBERS:
            return None
        merged = (options[subsets, None] + plans).reshape(-1, 3)
        best = _undominated(merged, problem.most)
        option, earlier = np.divmod(best, len(plans))
        steps.append((actions, subsets[option], earlier))
        plans = merged[best]
    last = _undominated(plans, None)
    return Front(plans[last, 0], plans[last, 1], len(problem), tuple(steps), last)


def _bits(subset: Indices, size: int) -> Indices:
    """A 1 for each action in the subset with this number, and a 0 for each of the others."""
    return np.asarray((subset >> np.arange(size)) & 1)


def _bundles(problem: Problem) -> list[Indices]:
    action, term = problem.separation.actions_and_terms
    by_term = Groups(term)
    bundle = np.arange(len(problem))
    shared = np.flatnonzero(np.bincount(by_term.of) > 1)
    for linked in (*(action[by_term.members(index)] for index in shared), *problem.exclusive):
        bundle[np.isin(bundle, bundle[linked])] = bundle[linked].min()
    return [np.flatnonzero(bundle == name) for name in np.unique(bundle)]


def _subsets(problem: Problem, actions: Indices) -> Floats | None:
    """The cost, gain and size of each subset; bit i of its index stands for action i."""
    separation = problem.separation
    pairs = [separation.by_action.members(action) for action in actions]
    items = np.unique(separation.item[np.concatenate(pairs)])
    if len(actions) > _MOST_IN_BUNDLE or len(items) * 2 ** len(actions) > 4 * _MOST_NUMBERS:
        return None
    strongest = np.full((1, len(items)), -np.inf)
    for own in pairs:
        reductions = np.full(len(items), -np.inf)
        reductions[np.searchsorted(items, separation.item[own])] = separation.reduction[own]
        strongest = np.concatenate([strongest, np.maximum(strongest, reductions)])
    terms = Groups(separation.term_of[items])
    by_term = terms.sum(np.nan_to_num(strongest, neginf=0))
    gains = separation.terms.gain(terms.keys, by_term).sum(axis=1)
    bits = _bits(np.arange(len(gains))[:, None], len(actions))
    for group in problem.exclusive:
        gains[bits[:, np.isin(actions, group)].sum(axis=1) > 1] = -np.inf
    return np.column_stack([bits @ problem.costs[actions], gains, bits.sum(axis=1)])


def _undominated(plans: Floats, most: int | None) -> Indices:
    """The plans that gain more than every cheaper one, of their own size if sizes are limited."""
    cost, gain, size = plans.T
    order = np.lexsort((size, -gain, cost))
    order = order[gain[order] >= 0]
    if most is None:
        return _rising(order, gain)
    sizes = range(min(most, int(size.max())) + 1)
    return np.concatenate([_rising(order[size[order] == count], gain) for count in sizes])


def _rising(order: Indices, gain: Floats) -> Indices:
    before = np.concatenate([[-1.0], np.maximum.accumulate(gain[order])])[:-1]
    return np.compress(gain[order] > before * (1 + TIE), order)
