"""The best plan among many actions, by a mixed-integer program with tangent cuts.

There is a 0-1 variable for each action. On an item that several reach, further variables pick the
one that counts. A term's gain is concave in its reduction, so tangents bound it from above; one is
added wherever a solution is overrated, until the bound meets the best true gain.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import highspy
import numpy as np

from bbnrel._progress import Advance
from bbnrel.decision.arrays import TIE, Floats, Mask
from bbnrel.decision.separable import Separation
from bbnrel.decision.solvers.constraints import Choice
from bbnrel.decision.solvers.problem import Problem, nearly

# A plan is called exact once no other can gain more by this proportion.
EXACT = 1e-7
# The solver's tolerances are absolute, so the greatest gain and cost are scaled to this.
_SCALE = 1e3
_FIRST_TANGENTS = 5
_INF = float("inf")
_Sum = dict[int, float]


class _Term(NamedTuple):
    number: int
    gain: int  # The variable for its gain,
    reduction: int  # and for its reduction, as a part of `span`.
    span: float


class _Gain:
    """An objective's gain as a `total` of variables, in a `unit` that suits the solver."""

    def __init__(self, separation: Separation) -> None:
        self.separation = separation
        self.unit = float(np.abs(separation.gains).max()) / _SCALE or 1.0
        self.total: _Sum = {}
        self.terms: list[_Term] = []


class _Relaxed(NamedTuple):
    """The best parts of actions, what moving each would cost, and the least objective."""

    parts: Floats
    prices: Floats
    bound: float

    @property
    def order(self) -> list[int]:
        """The actions that have a part, the greatest first."""
        return list(np.argsort(-self.parts, kind="stable")[: np.sum(self.parts > 1e-9)])


class Program:
    """A problem in the solver, kept between questions because its cuts hold for all of them."""

    def __init__(self, problem: Problem, advance: Advance) -> None:
        self.problem, self.advance = problem, advance
        self.cost_unit = float(problem.costs.max()) / _SCALE or 1.0
        self.bounds = [(0.0, 1.0)] * len(problem)
        self.pending: list[tuple[_Sum, float, float]] = []
        self.gain = self._add_gain(problem.separation)
        self.objective, self.gain_unit = self.gain.total, self.gain.unit
        self.floor: _Gain | None = None
        if problem.floor:
            self.floor = self._add_gain(problem.floor.separation)
            self.pending.append((self.floor.total, problem.floor.gain / self.floor.unit, _INF))
        # The actions that each plan as good as the last one found must take, and may take.
        self.lowest, self.highest = self._widest()
        self.spending = dict(enumerate((problem.costs / self.cost_unit).tolist()))
        self.pending[:0] = [(self.spending, -_INF, _INF), (self.objective, -_INF, _INF)]
        self.pending += [(dict.fromkeys(g.tolist(), 1.0), 0, 1) for g in problem.exclusive]
        if problem.most is not None:
            self.pending.append((dict.fromkeys(range(len(problem)), 1.0), 0, problem.most))
        for uses, allowance in zip(problem.uses.T, problem.allowances, strict=True):
            unit = float(uses.max()) / _SCALE or 1.0
            self.pending.append((dict(enumerate((uses / unit).tolist())), 0, allowance / unit))

        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.HandleUserInterrupt = True
        self.highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        self.highs.setOptionValue("mip_abs_gap", 0.0)
        self.highs.addVars(len(self.bounds), *np.array(self.bounds).T.copy())
        whole = np.full(len(problem), highspy.HighsVarType.kInteger)
        self.highs.changeColsIntegrality(len(problem), np.arange(len(problem)), whole)

    def _variable(self, low: float = 0.0, high: float = 1.0) -> int:
        self.bounds.append((low, high))
        return len(self.bounds) - 1

    def _counting(self, actions: Sequence[int], reductions: Floats) -> Sequence[int]:
        """The variables that say which of an item's actions counts."""
        if len(actions) == 1:
            return actions
        picks = [self._variable() for _ in actions]
        self.pending.append((dict.fromkeys(picks, 1.0), 0, 1))
        for action, pick, reduction in zip(actions, picks, reductions, strict=True):
            self.pending.append(({action: 1.0, pick: -1.0}, 0, _INF))
            if reduction < 0:
                # A harm cannot be passed over, unless a stronger action is chosen.
                self.pending.append((dict.fromkeys(picks, 1.0) | {action: -1.0}, 0, _INF))
        return picks

    def _add_gain(self, separation: Separation) -> _Gain:
        gain = _Gain(separation)
        # By their actions, so that the order of the items cannot choose among equal plans.
        for term, items in sorted(_merged_items(separation).items(), key=lambda one: min(one[1])):
            self._add_term(gain, term, items)
        return gain

    def _add_term(self, gain: _Gain, index: int, items: dict[tuple[int, ...], Floats]) -> None:
        total: _Sum = {}
        for actions, reductions in items.items():
            for variable, reduction in zip(
                self._counting(actions, reductions), reductions, strict=True
            ):
                total[variable] = total.get(variable, 0.0) + reduction
        if len(items) == 1:
            # One action counts at a time, so the gains are plain coefficients.
            gains = gain.separation.terms.gain(np.array([index]), np.array(list(total.values())))
            for variable, own in zip(total, gains / gain.unit, strict=True):
                gain.total[variable] = gain.total.get(variable, 0.0) + own
            return
        low = sum(min(reductions.min(), 0) for reductions in items.values())
        high = sum(max(reductions.max(), 0) for reductions in items.values())
        span = max(map(abs, total.values())) or 1.0
        term = _Term(index, self._variable(-_INF, _INF), self._variable(-_INF, _INF), span)
        gain.terms.append(term)
        gain.total[term.gain] = 1.0
        parts = {variable: reduction / span for variable, reduction in total.items()}
        self.pending.append((parts | {term.reduction: -1.0}, 0, 0))
        for reduction in np.linspace(low, high, _FIRST_TANGENTS):
            self._add_tangent(gain, term, reduction)

    def _add_tangent(self, gain: _Gain, term: _Term, reduction: float) -> None:
        height, slope = gain.separation.terms.tangent(term.number, reduction)
        weights = {term.gain: 1.0, term.reduction: -slope * term.span / gain.unit}
        self.pending.append((weights, -_INF, height / gain.unit))

    def _cut(self, values: Floats, tolerance: float) -> bool:
        """Add a tangent for each term whose gain this solution overrates."""
        slack = tolerance * sum(values[at] * weight for at, weight in self.objective.items())
        self._cut_gain(self.gain, values, slack)
        if self.floor:
            self._cut_gain(self.floor, values, 0.0)
        return bool(self.pending)

    def _cut_gain(self, gain: _Gain, values: Floats, slack: float) -> None:
        if not gain.terms:
            return
        numbers, rated, parts, spans = map(np.array, zip(*gain.terms, strict=True))
        reductions = values[parts] * spans
        excess = values[rated] - gain.separation.terms.gain(numbers, reductions) / gain.unit
        for at in np.flatnonzero(excess > max(slack / len(gain.terms), 1e-7)):
            self._add_tangent(gain, gain.terms[at], reductions[at])

    def _ask(self, aim: _Sum, sign: float, budget: float, need: float, tolerance: float) -> None:
        """Minimise `sign` × `aim`."""
        self._flush()
        weights = np.zeros(len(self.bounds))
        weights[list(aim)] = sign * np.array(list(aim.values()))
        self.highs.changeColsCost(len(weights), np.arange(len(weights)), weights)
        self.highs.changeRowBounds(0, -_INF, budget * (1 + TIE) / self.cost_unit)
        self.highs.changeRowBounds(1, need / self.gain_unit, _INF)
        self.highs.setOptionValue("mip_rel_gap", tolerance / 2)

    def _flush(self) -> None:
        if self.pending:
            sums, lows, highs = zip(*self.pending, strict=True)
            starts = [0, *accumulate(map(len, sums))]
            variables = np.fromiter(chain.from_iterable(sums), np.int32)
            weights = np.fromiter(chain.from_iterable(each.values() for each in sums), float)
            self.highs.addRows(len(sums), lows, highs, starts[-1], starts[:-1], variables, weights)
            self.pending = []

    def _solve(self, deadline: float, *, relaxed: bool = False) -> Floats | None:
        self._flush()
        highs, last = self.highs, time.monotonic()
        if last >= deadline:
            return None
        highs.setOptionValue("solve_relaxation", relaxed)
        # Presolving the budget's one long row takes quadratic time, and saves a few iterations.
        is_knapsack = relaxed and not self.gain.terms
        highs.setOptionValue("presolve", "off" if is_knapsack else "choose")
        # The simplex solver's clock runs on from one solve to the next; the branching's does not.
        seconds = deadline - last
        if relaxed:
            seconds += highs.getRunTime()
        highs.setOptionValue("time_limit", seconds)
        # In a thread, so that this one can hear Ctrl-C.
        thread = highs.startSolve()
        try:
            while thread.is_alive():
                thread.join(0.1)
                now = time.monotonic()
                self.advance(now - last)
                last = now
        finally:
            highs.cancelSolve()
            thread.join()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(highs.getSolution().col_value)

    def _relax(self, deadline: float, tolerance: float) -> _Relaxed | None:
        """Allow parts of actions, and cut around that optimum, where a round costs little."""
        while (values := self._solve(deadline, relaxed=True)) is not None:
            if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            if not self._cut(values, tolerance):
                count, bound = len(self.problem), self.highs.getInfo().objective_function_value
                prices = np.abs(self.highs.getSolution().col_dual[:count])
                return _Relaxed(values[:count], prices, bound)
        return None

    def _fix(self, relaxed: _Relaxed | None, known: float) -> None:
        """Settle each action that no plan as good as the `known` one can take otherwise."""
        if relaxed:
            settled = np.flatnonzero(relaxed.prices > known - relaxed.bound + 1e-4)
            values = np.round(relaxed.parts[settled])
            self.highs.changeColsBounds(len(settled), settled, values, values)
            self.lowest[settled] = self.highest[settled] = values > 0

    def _widest(self) -> tuple[Mask, Mask]:
        if floor := self.problem.floor:
            return floor.lowest.copy(), floor.highest.copy()
        return np.zeros(len(self.problem), bool), np.ones(len(self.problem), bool)

    def _free(self) -> None:
        count = len(self.problem)
        self.lowest, self.highest = self._widest()
        bounds = self.lowest.astype(float), self.highest.astype(float)
        self.highs.changeColsBounds(count, np.arange(count), *bounds)

    def _chosen(self, values: Floats) -> Mask:
        return values[: len(self.problem)] > 0.5

    def _admits(self, chosen: Mask, budget: float) -> bool:
        """Whether a set truly keeps to the limits. If the solver was wrong, it is ruled out."""
        problem = self.problem
        if not problem.within_limits(chosen, budget):
            taken = np.flatnonzero(chosen).tolist()
            self.pending.append((dict.fromkeys(taken, 1.0), 0, len(taken) - 1))
            return False
        if problem.floor and not problem.floor.holds(chosen):
            # One of the actions that bear on the floor must be chosen otherwise.
            bearing = np.flatnonzero(problem.floor.separation.bearing)
            signs = dict(zip(bearing.tolist(), np.where(chosen[bearing], 1.0, -1.0), strict=True))
            self.pending.append((signs, -_INF, int(chosen[bearing].sum()) - 1))
            return False
        return True

    def most_gain(self, budget: float, deadline: float, tolerance: float = EXACT) -> Choice:
        """The best plan within the budget. The program is left narrowed to it and its ties."""
        problem = self.problem
        best, bound = problem.greedy(budget), problem.separation.most_gain
        self._free()
        is_idle = not bound and problem.floor is None
        if is_idle or not problem.fitting(np.zeros(len(problem), bool), budget).any():
            return Choice(best)
        self._ask(self.objective, -1, budget, -_INF, tolerance)
        if relaxed := self._relax(deadline, tolerance / 4):
            rounded = problem.topped_up(problem.in_order(relaxed.order, budget), budget)
            bound = -relaxed.bound * self.gain_unit
            if problem.keeps_floor(rounded):
                best = max(rounded, best, key=problem.gain)
        while True:
            self._fix(relaxed, -problem.gain(best) / self.gain_unit)
            if problem.gain(best) >= nearly(bound, tolerance):
                break
            values = self._solve(deadline)
            if values is None:
                break
            bound = min(bound, -self.highs.getInfo().mip_dual_bound * self.gain_unit)
            chosen = self._chosen(values)
            if self._admits(chosen, budget):
                best = max(best, chosen, key=problem.gain)
            if not self._cut(values, tolerance / 2):
                break
        best = problem.topped_up(best, budget)
        self._fix(relaxed, -problem.gain(best) / self.gain_unit)
        return Choice(best, _gap(problem.gain(best), bound))

    def least_cost(self, need: float, start: Mask, deadline: float) -> Choice:
        """The cheapest plan that gains `need`, as `start` does."""
        problem, best, bound, margin = self.problem, start, 0.0, 0.0
        self._ask(self.spending, 1, problem.cost(start), need, EXACT)
        if relaxed := self._relax(deadline, EXACT):
            rounded, bound = problem.in_order(relaxed.order, _INF), relaxed.bound * self.cost_unit
            if problem.gain(rounded) >= need and problem.keeps_floor(rounded):
                best = min(best, rounded, key=problem.cost)
        self._fix(relaxed, problem.cost(best) / self.cost_unit)
        while (values := self._solve(deadline)) is not None:
            bound = max(bound, self.highs.getInfo().mip_dual_bound * self.cost_unit)
            chosen = self._chosen(values)
            if not self._admits(chosen, _INF):
                self._cut(values, 0.0)
                continue
            if problem.gain(chosen) >= need:
                best = min(best, chosen, key=problem.cost)
                break
            if not self._cut(values, 0.0):
                # Short by less than the solver's tolerance: ask for a little more.
                margin = max(4 * margin, 1e-7)
                self.highs.changeRowBounds(1, need / self.gain_unit + margin, _INF)
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return Choice(best)
        return Choice(best, _gap(bound, problem.cost(best)))

    def best(self, budget: float, need: float, deadline: float) -> Choice:
        """The cheapest plan that gains `need`, or else the best within the budget."""
        start = self.problem.greedy(budget)
        if self.problem.gain(start) < need:
            start, gap = self.most_gain(budget, deadline)
            gain = self.problem.gain(start)
            if gain < need and gap:
                return Choice(start, gap)
            if gain < need:
                cheapest_tie = self.least_cost(nearly(gain), start, deadline)
                return Choice(cheapest_tie.chosen)
        self._free()
        return self.least_cost(need, start, deadline)


def _gap(low: float, high: float) -> float:
    if low >= nearly(high, 2 * EXACT):
        return 0.0
    return (high - low) / max(abs(high), abs(low))


def _merged_items(separation: Separation) -> dict[int, dict[tuple[int, ...], Floats]]:
    """Each term's reductions, added up where the same actions reach its items in one order."""
    order = np.lexsort((-separation.reduction, separation.item))
    starts = np.flatnonzero(np.diff(separation.item[order], prepend=-1))
    terms: dict[int, dict[tuple[int, ...], Floats]] = {}
    for pairs in np.split(order, starts[1:]):
        if not separation.reduction[pairs].any():
            continue
        items = terms.setdefault(int(separation.term_of[separation.item[pairs[0]]]), {})
        actions = tuple(separation.action[pairs].tolist())
        items[actions] = items.get(actions, 0.0) + separation.reduction[pairs]
    return terms
