"""The exact 0-1 knapsack, by dynamic programming on a core that grows round the greedy choice.

The method is that of Pisinger (1997). A general solver would need a variable for every unit of
every part, where only the few units near the margin are in doubt.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Flags, Floats
from bbnrel.results.columns import Indices

# The states that may be kept in all, at 4 bytes each. Past it, the result has a gap.
MAX_STATES = 30_000_000

# Sums of floats that differ by less, relatively, are the same.
_ROUNDING = 1e-13
_MOST_DECIMALS = 4


class Packing(NamedTuple):
    """The items taken, and how much more the best choice may gain: 0 if this is the best."""

    taken: Flags
    gap: float


class _Move(NamedTuple):
    """Putting in some like items, or with negative figures, taking them out."""

    items: Indices
    gain: float
    price: float


def by_efficiency(gain: Floats, price: Floats) -> Indices:
    """The order of the most gain for the money, with like items next to one another."""
    return np.lexsort((price, -gain / price))


def pack(gain: Floats, price: Floats, budget: float) -> Packing:
    """Choose the items of most gain within the budget. They come in order of `by_efficiency`."""
    price, budget = _in_whole_steps(price, budget)
    spent = np.cumsum(price)
    first_out = int(np.searchsorted(spent, budget, side="right"))
    taken = np.arange(len(gain)) < first_out
    if first_out == len(gain):
        return Packing(taken, 0.0)
    slack = budget - float(price[:first_out].sum())
    margin = float(gain[first_out] / price[first_out])
    # No choice gains more on the greedy one than margin × slack, less the loss of each change.
    ceiling = margin * slack
    filling = _fill(price, first_out, slack)
    found = float(gain[filling].sum())
    in_doubt = np.flatnonzero(np.abs(gain - margin * price) < ceiling - found)
    adding = _moves(in_doubt[in_doubt >= first_out], gain, price, 1)
    removing = _moves(in_doubt[in_doubt < first_out][::-1], gain, price, -1)
    search = _Search(slack, margin, found, _ROUNDING * max(float(gain[taken].sum()), ceiling))
    gap = search.run(adding, removing)
    if search.best_state is None:
        taken[filling] = True
    for move in search.best_moves():
        taken[move.items] = move.price > 0
    return Packing(taken, gap)


def _in_whole_steps(price: Floats, budget: float) -> tuple[Floats, float]:
    """Count money in the prices' common divisor: sums are then exact, and bounds tighter."""
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = price * 10**decimals
        whole = np.round(scaled)
        if len(whole) and whole.max() < 2**53 and np.allclose(scaled, whole, rtol=1e-14, atol=0):
            step = int(np.gcd.reduce(whole.astype(np.int64)))
            return whole / step, float(np.floor(budget * 10**decimals / step * (1 + 1e-15)))
    return price, budget * (1 + _ROUNDING)


def _fill(price: Floats, start: int, slack: float) -> list[int]:
    """The later items that still fit, taken in order."""
    filling = []
    fitting = start + np.flatnonzero(price[start:] <= slack)
    while len(fitting):
        count = int(np.searchsorted(np.cumsum(price[fitting]), slack, side="right"))
        filling += fitting[:count].tolist()
        slack -= float(price[fitting[:count]].sum())
        fitting = fitting[count:][price[fitting[count:]] <= slack]
    return filling


def _moves(items: Indices, gain: Floats, price: Floats, sign: int) -> list[_Move]:
    """Like items go in lots of 1, 2, 4…, which can make up any number of them."""
    differs = (np.diff(gain[items]) != 0) | (np.diff(price[items]) != 0)
    edges = [0, *(np.flatnonzero(differs) + 1).tolist(), len(items)]
    moves = []
    for start, end in pairwise(edges):
        at, size = start, 1
        while at < end:
            lot = items[at : min(at + size, end)]
            times = sign * len(lot)
            moves.append(_Move(lot, times * float(gain[lot[0]]), times * float(price[lot[0]])))
            at, size = at + size, 2 * size
    return moves


class _Search:
    """A state is a set of moves, known by what it adds to the greedy choice's price and gain."""

    def __init__(self, slack: float, margin: float, best: float, tolerance: float) -> None:
        self.slack, self.margin, self.best, self.tolerance = slack, margin, best, tolerance
        self.price, self.gain = np.zeros(1), np.zeros(1)
        # For each move tried: the number of states before it, and where each later one came from.
        self.history: list[tuple[_Move, int, np.ndarray]] = []
        self.best_state: tuple[int, int] | None = None

    def run(self, adding: list[_Move], removing: list[_Move]) -> float:
        """Try the moves from the margin outwards, and give the gap."""
        waiting = [adding[::-1], removing[::-1]]
        kept, side = 0, 0
        while any(waiting) and len(self.price):
            side = 1 - side
            if not waiting[side]:
                continue
            move = waiting[side].pop()
            loss = self.margin * move.price - move.gain
            if self.margin * self.slack - loss <= self.best + self.tolerance:
                continue
            ceiling = self._try(move, *waiting)
            kept += len(self.price)
            if kept > MAX_STATES and len(self.price):
                return ceiling - self.best
        return 0.0

    def _try(self, move: _Move, adding: list[_Move], removing: list[_Move]) -> float:
        """Add the states with this move, drop the hopeless ones, and give the highest bound."""
        before = len(self.price)
        price = np.concatenate((self.price, self.price + move.price))
        gain = np.concatenate((self.gain, self.gain + move.gain))
        origin = np.argsort(price, kind="stable")
        # A state must gain more than every cheaper one, and than any other at its price.
        origin = origin[np.diff(np.maximum.accumulate(gain[origin]), prepend=-np.inf) > 0]
        origin = origin[np.diff(price[origin], append=np.inf) > 0]
        price, gain = price[origin], gain[origin]

        affordable = int(np.searchsorted(price, self.slack, side="right"))
        if affordable and gain[affordable - 1] > self.best:
            self.best = float(gain[affordable - 1])
            self.best_state = len(self.history), int(origin[affordable - 1])
        # Money left buys at best the next item's gain, and money owed costs at least its loss.
        left, bound = self.slack - price, gain.copy()
        if adding:
            bound[:affordable] += left[:affordable] * adding[-1].gain / adding[-1].price
        if removing:
            bound[affordable:] += left[affordable:] * removing[-1].gain / removing[-1].price
        else:
            bound[affordable:] = -np.inf
        hopeful = bound > self.best + self.tolerance
        self.price, self.gain = price[hopeful], gain[hopeful]
        self.history.append((move, before, origin[hopeful].astype(np.int32)))
        return float(bound.max())

    def best_moves(self) -> list[_Move]:
        if self.best_state is None:
            return []
        last, origin = self.best_state
        moves = []
        for step in range(last, -1, -1):
            move, before, _ = self.history[step]
            if origin >= before:
                moves.append(move)
            if step:
                origin = int(self.history[step - 1][2][origin % before])
        return moves
