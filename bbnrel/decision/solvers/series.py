"""The solver of parts in series: dynamic programming over stages, pruned by Lagrangian bounds.

A stage holds the actions that share a part or exclude each other, and each allowed set of them
is one of its options. Hazards add up over stages, so a plan is one option from each.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.decision.arrays import BATCH_NUMBERS, TIE, Floats, Indices, Mask
from bbnrel.decision.solvers.candidates import Candidates, allowed_subsets
from bbnrel.decision.solvers.constraints import Choice, Curve, affordable
from bbnrel.decision.structure import Series

MAX_OPTIONS = 4096

# The states that a first pass keeps at each stage, and the options that a full one may try there.
_BEAM = 24
_MOST_TRIED = 2_000_000
_MOST_STORED = 30_000_000
_CURVE_POINTS = 40
# No probability is above exp(-750), so this stands for a certain failure.
_CERTAIN = 750.0
_ROUNDING = 1e-11
# A state that has spent more or less than usual is bounded best at other prices.
_PRICE_FACTORS = np.array([0, 0.5, 0.8, 1, 1.25, 2])


class Stage(NamedTuple):
    """Its options, the first of which is to do nothing, with what each takes and leaves."""

    options: list[tuple[int, ...]]
    takes: Floats
    hazards: Floats


class _Found(NamedTuple):
    """`lowest` bounds the hazard of the plans that there was no room to follow."""

    chosen: Mask
    hazard: float
    lowest: float


def series_solver(choice: Candidates, series: Series, seconds: float) -> SeriesSolver | None:
    """None if some stage has too many options."""
    parts = [series.parts[action] for action in np.flatnonzero(choice.mask).tolist()]
    clusters = _clusters(parts, choice.limits.exclusive)
    conflicts, options = choice.limits.conflicts, []
    for members in clusters:
        subsets = allowed_subsets(members, lambda one: conflicts.get(one, ()), MAX_OPTIONS)
        if subsets is None:
            return None
        options.append(subsets)
    # Stages are independent, so one case tries an option of each.
    sets = np.zeros((max(map(len, options)), len(choice)), bool)
    for subsets in options:
        for case, subset in enumerate(subsets):
            sets[case, list(subset)] = True
    hazards = np.minimum(series.hazards(choice.whole(sets)), _CERTAIN)
    is_fixed = np.ones(hazards.shape[1], bool)
    stages = []
    for members, subsets in zip(clusters, options, strict=True):
        own = sorted({part for member in members for part in parts[member]})
        is_fixed[own] = False
        takes = sets[: len(subsets), members] @ choice.takes[members]
        left = hazards[: len(subsets), own].sum(axis=1)
        kept = np.union1d(_undominated(takes, left), [0])
        stages.append(Stage([subsets[at] for at in kept], takes[kept], left[kept]))
    return SeriesSolver(choice, stages, float(hazards[0, is_fixed].sum()), seconds)


def _clusters(parts: Sequence[Sequence[int]], exclusive: Sequence[Indices]) -> list[list[int]]:
    leader = list(range(len(parts)))

    def find(action: int) -> int:
        while leader[action] != action:
            leader[action] = leader[leader[action]]
            action = leader[action]
        return action

    sharing: dict[int, list[int]] = {}
    for action, own in enumerate(parts):
        for part in own:
            sharing.setdefault(part, []).append(action)
    for first, *others in (*sharing.values(), *(group.tolist() for group in exclusive)):
        for other in others:
            leader[find(other)] = find(first)
    clusters: dict[int, list[int]] = {}
    for action in range(len(parts)):
        clusters.setdefault(find(action), []).append(action)
    return list(clusters.values())


def _undominated(takes: Floats, hazards: Floats) -> Indices:
    """Leave out each that another beats on cost and hazard, with the same further costs."""
    order = np.lexsort((hazards, *takes.T))
    further = takes[order, 1:]
    run = np.cumsum(np.append(False, (further[1:] != further[:-1]).any(axis=1)))
    # Every run ranks below those before it, so that one running minimum serves them all.
    ranks = np.searchsorted(np.sort(hazards), hazards[order]) - run * len(order)
    return np.asarray(order[np.append(True, ranks[1:] < np.minimum.accumulate(ranks)[:-1])])


class SeriesSolver:
    """`fixed` is the hazard of the parts that no candidate bears on."""

    def __init__(
        self, choice: Candidates, stages: list[Stage], fixed: float, seconds: float
    ) -> None:
        self._choice, self._fixed, self._seconds = choice, fixed, seconds
        self._stages = sorted(stages, key=lambda stage: stage.hazards.min() - stage.hazards[0])
        self._takes = np.concatenate([stage.takes for stage in self._stages])
        self._hazards = np.concatenate([stage.hazards for stage in self._stages])
        self._starts = np.cumsum([0, *(len(stage.options) for stage in self._stages[:-1])])

    def best(self, budget: float, target: float | None) -> Choice:
        deadline = time.monotonic() + self._seconds
        best = self._within(budget, self._seconds)
        if target is None or not self.reaches(best.chosen, target):
            return best
        # Halve the range of budgets, and look in turn just under the cheapest plan so far.
        too_little, is_close_look, is_proven = 0.0, False, True
        while (cost := self._choice.limits.cost(best.chosen)) * (1 - _ROUNDING) > too_little:
            if time.monotonic() >= deadline:
                return Choice(best.chosen, 1 - too_little / cost)
            tried = (too_little + cost) / 2
            if is_close_look:
                tried = cost * (1 - _ROUNDING)
            found = self._within(tried, deadline - time.monotonic())
            if self.reaches(found.chosen, target):
                best = found
            else:
                too_little, is_proven = tried, is_proven and not found.gap
            is_close_look = not is_close_look
        if is_proven:
            return Choice(best.chosen)
        return Choice(best.chosen, 1.0)

    def reaches(self, chosen: Mask, target: float) -> bool:
        return self._choice.reaches(chosen, target)

    def curve(self) -> Curve:
        return self._choice.curve(self._within, _CURVE_POINTS, self._seconds)

    def _within(self, budget: float, seconds: float) -> Choice:
        deadline = time.monotonic() + seconds
        allowed = self._choice.allowed(budget)
        prices = np.outer(_PRICE_FACTORS, self._prices(allowed))
        found = self._sweep(allowed, prices, math.inf, deadline=-math.inf)
        assert found is not None
        if found.lowest < math.inf:
            first, found = found, self._sweep(allowed, prices, found.hazard, deadline)
            if found is None or found.hazard > first.hazard * (1 + TIE):
                found = first
        value, lowest = (-math.expm1(-hazard) for hazard in (found.hazard, found.lowest))
        gap = 0.0
        if found.lowest < found.hazard:
            gap = self._choice.gap(value, lowest)
        return Choice(self._choice.trimmed(found.chosen), gap)

    def _least(self, prices: Floats) -> Floats:
        """For each line of prices, the least that each stage leaves in hazard and pays."""
        return np.asarray(
            np.minimum.reduceat(self._hazards + prices @ self._takes.T, self._starts, 1)
        )

    def _prices(self, allowed: Floats) -> Floats:
        """A price in hazard for each limit, at which the bound is near its highest."""
        prices = np.zeros(len(allowed))
        scale = self._hazards.max() / np.maximum(self._takes.max(axis=0), TIE)
        for ratio in (1e9, 30, 3, 1.5, 1.1):
            steps = np.append(0, ratio ** np.linspace(-1, 1, 25))
            for column in range(len(allowed)):
                tried = np.tile(prices, (len(steps), 1))
                others = prices @ allowed / max(allowed[column], TIE)
                tried[:, column] = steps * (prices[column] or others or scale[column])
                # Trading one price against the others gets past a ridge.
                halved = tried * np.where(np.arange(len(allowed)) == column, 1, ratio**-0.25)
                tried = np.concatenate([prices[None], tried, halved])
                prices = tried[(self._least(tried).sum(axis=1) - tried @ allowed).argmax()]
        return prices

    def _sweep(
        self, allowed: Floats, prices: Floats, ceiling: float, deadline: float
    ) -> _Found | None:
        """The best plan whose hazard is at most the `ceiling`. Past the deadline it is a beam."""
        least = self._least(prices)
        to_come = np.cumsum(least[:, ::-1], axis=1)[:, ::-1]
        to_come = np.column_stack([to_come[:, 1:], np.zeros(len(prices))])
        # A bound is a difference, which must not prune the best plan by its rounding.
        to_come -= (prices @ allowed * (1 + _ROUNDING))[:, None]
        used, hazards = np.zeros((1, len(allowed))), np.array([self._fixed])
        trail, lowest = [], math.inf
        most = min(_MOST_TRIED // max(len(s.options) for s in self._stages), BATCH_NUMBERS)
        most = max(min(most, _MOST_STORED // len(self._stages)), _BEAM)
        for number, stage in enumerate(self._stages):
            used = (used[:, None] + stage.takes).reshape(-1, len(allowed))
            hazards = (hazards[:, None] + stage.hazards).ravel()
            bounds = (prices @ used.T + to_come[:, number, None]).max(axis=0) + hazards
            fits = affordable(used, allowed).all(axis=1)
            kept = np.flatnonzero(fits & (bounds <= ceiling * (1 + _ROUNDING)))
            if not len(kept):
                return None
            kept = kept[_undominated(used[kept], hazards[kept])]
            if time.monotonic() >= deadline:
                most = _BEAM
            if len(kept) > most:
                kept = kept[np.argsort(bounds[kept], kind="stable")]
                lowest, kept = min(lowest, bounds[kept[most]]), kept[:most]
            used, hazards = used[kept], hazards[kept]
            trail.append(kept)
        ties = np.flatnonzero(affordable(hazards, hazards.min()))
        state = int(ties[used[ties, 0].argmin()])
        chosen, hazard = np.zeros(len(self._choice), bool), float(hazards[state])
        for stage, kept in zip(self._stages[::-1], trail[::-1], strict=True):
            state, option = divmod(int(kept[state]), len(stage.options))
            chosen[list(stage.options[option])] = True
        return _Found(chosen, hazard, float(lowest))
