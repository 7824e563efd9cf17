"""The arithmetic of stops: spans of time, in seconds, of numbered assets."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.life.lifetimes import Flags, Floats

# A shorter gap comes from rounding, as where 20 minutes are written 0.333333 hours.
TOUCHING = 0.01

Indices = NDArray[np.intp]


class Stops(NamedTuple):
    """Spans, each with the `row` of the log that it comes from."""

    row: Indices
    asset: Indices
    start: Floats
    end: Floats

    def take(self, which: Indices | Flags) -> Stops:
        return Stops(self.row[which], self.asset[which], self.start[which], self.end[which])

    def in_order(self) -> Stops:
        """By asset and start; those that start together keep their order."""
        # Narrow integers are grouped in linear time, which leaves short stretches to sort.
        narrow = self.asset.astype(np.min_scalar_type(self.asset.max(initial=0)))
        grouped = self.take(np.argsort(narrow, kind="stable"))
        return grouped.take(np.argsort(_by_asset(grouped.start, grouped.asset), kind="stable"))

    def within(self, begin: float, end: float) -> Stops:
        return self._replace(start=self.start.clip(begin, end), end=self.end.clip(begin, end))

    def seconds(self, assets: int) -> Floats:
        return np.bincount(self.asset, self.end - self.start, assets).astype(float)


def together(one: Stops, other: Stops) -> Stops:
    return Stops._make(np.concatenate(pair) for pair in zip(one, other, strict=True))


def _by_asset(values: Floats, asset: Indices) -> NDArray[np.complex128]:
    """NumPy orders complex numbers by the real part first, so these compare by asset first."""
    return np.asarray(asset + 1j * values)


def _running_max(values: Floats, asset: Indices) -> Floats:
    """The greatest value so far within each asset."""
    return np.maximum.accumulate(_by_asset(values, asset)).imag


def _firsts(asset: Indices) -> Flags:
    return np.asarray(np.diff(asset, prepend=-1) != 0)


def _reach(stops: Stops) -> tuple[Floats, Floats]:
    """For stops in order, the latest end of the asset up to each one, and before it."""
    reach = _running_max(stops.end, stops.asset)
    return reach, np.where(_firsts(stops.asset), -np.inf, np.roll(reach, 1))


def lead_times(stops: Stops) -> Floats:
    """For stops in order, how long the asset had been up when each began; negative if down."""
    return stops.start - _reach(stops)[1]


def until_the_next(states: Stops) -> Stops:
    """End each state where the next of its asset begins. The last has no end."""
    states = states.in_order()
    is_last = np.roll(_firsts(states.asset), -1)
    return states._replace(end=np.where(is_last, np.nan, np.roll(states.start, -1)))


def merge(stops: Stops) -> tuple[Stops, Stops]:
    """Join each asset's stops that overlap or touch.

    Gives the joined stops, each with the row that began it, and the part that each original one
    adds to those that began before it.
    """
    stops = stops.in_order()
    reach, before = _reach(stops)
    begins = stops.start > before + TOUCHING
    joined = stops.take(begins)._replace(end=reach[np.roll(begins, -1)])
    return joined, stops._replace(start=np.where(begins, stops.start, before), end=reach)


def _sum_before(values: Floats, asset: Indices) -> Floats:
    """The sum of each asset's earlier values."""
    sums = np.cumsum(values) - values
    first = _firsts(asset)
    return np.asarray(sums - sums[first][np.cumsum(first) - 1])


def end_to_end(stops: Stops) -> Stops:
    """Delay stops that are known by their day alone, until none overlaps or touches another."""
    stops = stops.in_order()
    lengths = stops.end - stops.start
    earlier = _sum_before(lengths + 2 * TOUCHING, stops.asset)
    start = _running_max(stops.start - earlier, stops.asset) + earlier
    return stops._replace(start=start, end=start + lengths)


def running_ages(failures: Stops, every: Stops, begin: float) -> Floats:
    """The time that its asset had run since `begin` when each failure began.

    `every` holds all the joined stops, planned ones too, so each failure lies in one of them.
    """
    ages = every.start - begin - _sum_before(every.end - every.start, every.asset)
    both = together(every, failures)
    order = np.argsort(_by_asset(both.start, both.asset), kind="stable")
    is_failure = order >= len(ages)
    holder = np.maximum.accumulate(np.where(is_failure, 0, order))
    return np.asarray(np.maximum(ages[holder[is_failure]], 0))
