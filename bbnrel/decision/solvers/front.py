"""Every plan that no cheaper one matches, by dynamic programming.

Actions that share no term, and rule out no other, add their gains. So the actions fall into
independent bundles: each bundle's subsets are tried in full, and the bundles are merged one at a
time, keeping only the plans on the front. That settles every budget and target at once.

With a priority, a plan is better if it gains more of that, or as much and more of the objective.
Adding the same bundle to two plans keeps their order, so the same merging serves.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bbnrel.decision.arrays import TIE, Floats, Groups, Indices, Mask
from bbnrel.decision.separable import Separation
from bbnrel.decision.solvers.constraints import Choice, affordable
from bbnrel.decision.solvers.problem import Problem
from bbnrel.results.columns import rounded

# Past these sizes the mixed-integer program is the quicker way.
_MOST_ACTIONS = 200
_MOST_IN_BUNDLE = 14
_MOST_NUMBERS = 1_000_000


@dataclass(frozen=True, eq=False)
class Front:
    """Plans by rising cost. The `levels` of the priority rise too, and the gain within each."""

    costs: Floats
    levels: Indices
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
        first = int(np.searchsorted(self.levels, self.levels[within]))
        enough = first + int(np.searchsorted(self.gains[first : within + 1], need))
        return Choice(self.chosen(min(within, enough)))


def find_front(
    problem: Problem, priority: Separation | None = None, budget: float = np.inf
) -> Front | None:
    """The front up to a budget, or None if it is too large to find so or has further limits."""
    if len(problem) > _MOST_ACTIONS or len(problem.allowances):
        return None
    # Columns: cost, gain, number of actions and gain in the priority.
    plans, steps = np.zeros((1, 4)), []
    for actions in _bundles(problem, priority):
        options = _subsets(problem, actions, priority)
        if options is None:
            return None
        subsets = np.arange(len(options))
        if len(actions) > 1:
            subsets = _undominated(options, problem.most)
        if len(plans) * len(subsets) > _MOST_NUMBERS:
            return None
        merged = (options[subsets, None] + plans).reshape(-1, 4)
        within = np.flatnonzero(affordable(merged[:, 0], budget))
        best = within[_undominated(merged[within], problem.most)]
        option, earlier = np.divmod(best, len(plans))
        steps.append((actions, subsets[option], earlier))
        plans = merged[best]
    last = _undominated(plans, None)
    return Front(
        plans[last, 0], _levels(plans[last, 3]), plans[last, 1], len(problem), tuple(steps), last
    )


def _bits(subset: Indices, size: int) -> Indices:
    """A 1 for each action in the subset with this number, and a 0 for each of the others."""
    return np.asarray((subset >> np.arange(size)) & 1)


def _bundles(problem: Problem, priority: Separation | None) -> list[Indices]:
    links = list(problem.exclusive)
    for separation in filter(None, (problem.separation, priority)):
        action, term = separation.actions_and_terms
        by_term = Groups(term)
        shared = np.flatnonzero(np.bincount(by_term.of) > 1)
        links += [action[by_term.members(index)] for index in shared]
    bundle = np.arange(len(problem))
    for linked in links:
        bundle[np.isin(bundle, bundle[linked])] = bundle[linked].min()
    return [np.flatnonzero(bundle == name) for name in np.unique(bundle)]


def _subsets(problem: Problem, actions: Indices, priority: Separation | None) -> Floats | None:
    """Each subset, as a line of the plans; bit i of its index stands for action i."""
    gains = _subset_gains(problem.separation, actions)
    if gains is None:
        return None
    first: Floats | None = np.zeros(len(gains))
    if priority:
        first = _subset_gains(priority, actions)
    if first is None:
        return None
    bits = _bits(np.arange(len(gains))[:, None], len(actions))
    for group in problem.exclusive:
        gains[bits[:, np.isin(actions, group)].sum(axis=1) > 1] = -np.inf
    return np.column_stack([bits @ problem.costs[actions], gains, bits.sum(axis=1), first])


def _subset_gains(separation: Separation, actions: Indices) -> Floats | None:
    if len(actions) == 1:
        # Most bundles are one action, whose gain is known.
        return np.array([0.0, separation.gains[actions[0]]])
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
    return np.asarray(separation.terms.gain(terms.keys, by_term).sum(axis=1))


def _undominated(plans: Floats, most: int | None) -> Indices:
    """The plans that are better than every cheaper one, of their own size if sizes are limited."""
    cost, gain, size, first = plans.T
    allowed = gain >= 0
    if first.any():
        allowed = np.isfinite(gain)
        both = _levels(first) * len(plans) + _levels(np.where(allowed, gain, 0))
        gain = np.unique(both, return_inverse=True)[1].astype(float)
    order = np.lexsort((size, -rounded(gain), cost))
    order = order[allowed[order]]
    if most is None:
        return _rising(order, gain)
    sizes = range(min(most, int(size.max())) + 1)
    return np.concatenate([_rising(order[size[order] == count], gain) for count in sizes])


def _levels(gains: Floats) -> Indices:
    """Number the gains from the lowest up, with one number for those that tie."""
    distinct, of = np.unique(gains, return_inverse=True)
    rises = np.diff(distinct, prepend=distinct[0]) > TIE * np.abs(distinct)
    return np.asarray(np.cumsum(rises)[of])


def _rising(order: Indices, gain: Floats) -> Indices:
    before = np.concatenate([[-1.0], np.maximum.accumulate(gain[order])])[:-1]
    return np.compress(gain[order] > before * (1 + TIE), order)
