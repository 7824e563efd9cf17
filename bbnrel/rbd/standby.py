"""Cold standby: the sum of its members' lives, and its long run with repair."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from bbnrel.rbd.laws import Cycle, Life, Vector, Wear, in_series, time_span
from bbnrel.rbd.repair_cycles import RepairCycle, standby_cycle

MAX_MEMBERS = 12
MAX_SHAPE = 20
MAX_REPAIRED_MEMBERS = 6

Chances = Callable[[Vector], tuple[Vector, Vector]]

_UNKNOWN = Cycle(math.nan, math.nan, math.nan)
_WORKING_VALUES = 2**19
_TOLERANCE = 1e-11
_REFINEMENTS = 7
# Odds of failure outside this range are extrapolated: they are below 1e-100 or above 1e22.
_LOG_ODDS = (-230.0, 50.0)


class StandbyLaw:
    """The law of members, each a series of blocks, that take over in turn through a `switch`."""

    def __init__(self, members: Sequence[Sequence[Life]], switch: float) -> None:
        self.members = members
        self.switch = switch
        self.wear: list[Wear] = [w for member in members for life in member for w in life.wear]
        self.repaired = any(life.repaired for member in members for life in member)

    def __reduce__(self) -> tuple[type[StandbyLaw], tuple[object, ...]]:
        """Leave out the cached functions, which do not pickle."""
        return StandbyLaw, (self.members, self.switch)

    @property
    def has_spare(self) -> bool:
        return len(self.members) > 1 and self.switch > 0

    def chances(self, times: Vector) -> tuple[Vector, Vector]:
        return self._chances(times)

    @cached_property
    def _chances(self) -> Chances:
        *earlier, last = map(in_series, self.members)
        rest: Chances = last.chances
        for count, life in enumerate(reversed(earlier)):
            # Integrals within integrals would cost a power of the number of members.
            if count and life.wear:
                inner = _interpolated(rest, self.wear)
            else:
                inner = rest
            rest = _followed_by(life, inner, self.switch, self.wear)
        return rest

    def point(self, time: float) -> tuple[float, float]:
        if self.repaired:
            return math.nan, math.nan
        failed, working = self.chances(np.array([time]))
        return float(failed[0]), float(working[0])

    def cycle(self) -> Cycle:
        if not self.repaired:
            return Cycle(*self.point(math.inf), 0.0)
        if not self._has_long_run:
            return _UNKNOWN
        shares, flow = self._with_repair
        down = np.array([member is None for member in self._repair_cycle.running])
        frequency = shares[~down] @ flow[~down][:, down].sum(axis=1)
        return Cycle(float(shares[down].sum()), float(shares[~down].sum()), float(frequency))

    def running(self, time: float | None) -> list[float]:
        """The chance that each member runs: at a time with no repair, or else in the long run."""
        members = range(len(self.members))
        if time is None and self.repaired:
            if not self._has_long_run:
                return [math.nan for _ in members]
            shares, running = self._with_repair[0], np.array(self._repair_cycle.running)
            return [float(shares[running == member].sum()) for member in members]
        if time is None:
            time = math.inf
        # A member runs if the group would have failed without it and those after it.
        shorter = (StandbyLaw(self.members[: member + 1], self.switch) for member in members)
        failed = [1.0, *(float(law.chances(np.array([time]))[0][0]) for law in shorter)]
        return [max(without - with_it, 0.0) for without, with_it in pairwise(failed)]

    @property
    def _has_long_run(self) -> bool:
        lives = [life for member in self.members for life in member]
        is_small = len(self.members) <= MAX_REPAIRED_MEMBERS
        return is_small and all(life.rate > 0 and life.mttr for life in lives)

    @property
    def _repair_cycle(self) -> RepairCycle:
        return standby_cycle(len(self.members), self.switch)

    @cached_property
    def _with_repair(self) -> tuple[Vector, Vector]:
        """The states' long-run chances, and the rates between them, with a crew for each member."""
        rates, mttr = zip(*map(mean_rates, self.members), strict=True)
        cycle = self._repair_cycle
        flow = np.zeros((len(cycle.running), len(cycle.running)))
        for tail, head, member, factor in cycle.failures:
            flow[tail, head] += factor * rates[member]
        for tail, head, member, _ in cycle.repairs:
            flow[tail, head] += 1 / mttr[member]
        return _balance(flow.copy()), flow


def mean_rates(member: Sequence[Life]) -> tuple[float, float]:
    """The failure rate of blocks in series, and their repair time weighted by their rates."""
    rate = sum(life.mean_rate for life in member)
    return rate, sum(life.mean_rate * (life.mttr or 0) for life in member) / rate


def _followed_by(first: Life, rest: Chances, switch: float, wear: Sequence[Wear]) -> Chances:
    """The chances of `first` and then, if the switch works, of `rest`."""

    def chances(times: Vector) -> tuple[Vector, Vector]:
        failed, working = first.chances(times)
        # The chances that the first has failed and that the rest have too, or have not.
        after = np.array(rest(times))
        inside = (times > 0) & (times < math.inf) & bool(first.wear)
        after *= np.where(inside, first.failed, failed)
        if inside.any():
            after[:, inside] += _convolved(first, rest, times[inside], wear)
        return (1 - switch) * failed + switch * after[0], working + switch * after[1]

    return chances


def _convolved(first: Life, rest: Chances, times: Vector, wear: Sequence[Wear]) -> Vector:
    """∫ f(u) · rest(t - u) du, by the trapezoidal rule in x = log(u / (t - u)).

    In x the integrand is smooth and fades at both ends, where the rule converges exponentially.
    """
    step = 0.2 / max(1.0, *(shape for shape, _, _ in wear))
    knee = 4 + max(0.0, math.log(times.max()) - time_span(wear)[0])
    even = np.arange(-math.ceil((knee + 6) / step), math.ceil((knee + 4) / step)) * step
    # Past the knee both laws are plain powers, so the steps may grow.
    right, left = np.exp(even - knee), np.exp(-even - knee)
    x = np.clip(even + right - left, -700, 700)
    before, after = 1 / (1 + np.exp(-x)), 1 / (1 + np.exp(x))
    weights = first.sound * step * (1 + right + left) * after
    found = []
    for part in np.array_split(times, min(len(times), 1 + len(times) * len(x) // _WORKING_VALUES)):
        hazards = [np.minimum(each, 1e3) for each in first.hazards(np.outer(part, before))]
        slope = sum(law.shape * each for law, each in zip(first.wear, hazards, strict=True))
        density = weights * slope * np.exp(-sum(hazards))
        found.append([(density * chance).sum(axis=1) for chance in rest(np.outer(part, after))])
    return np.concatenate(found, axis=1)


def _interpolated(exact: Chances, wear: Sequence[Wear]) -> Chances:
    """A spline of the log odds over log time, with knots added until it is accurate."""
    from scipy.interpolate import make_interp_spline

    def log_odds(at: Vector) -> Vector:
        with np.errstate(divide="ignore"):
            failed, working = np.log(exact(np.exp(at)))
        return np.asarray(failed - working)

    first, last = time_span(wear)
    first -= 30 / min(shape for shape, _, _ in wear)
    knots = np.linspace(first, last, int((last - first) * max(1, *(w.shape for w in wear))) + 20)
    values = log_odds(knots)
    usable = (values > _LOG_ODDS[0]) & (values < _LOG_ODDS[1])
    if usable.sum() < 2:
        return exact
    # One knot more at each end, where it is finite, so that the range is covered in full.
    usable = (np.convolve(usable, [1, 1, 1], "same") > 0) & np.isfinite(values)
    knots, values = knots[usable], values[usable]
    rough = np.ones(len(knots) - 1, bool)
    for _ in range(_REFINEMENTS):
        spline = make_interp_spline(knots, values, k=min(7, len(knots) - 1))
        gaps = np.flatnonzero(rough)
        middles = (knots[gaps] + knots[gaps + 1]) / 2
        found = log_odds(middles)
        # Far out in the tails fewer digits do, and fewest for a small chance of survival.
        slack = np.exp(np.minimum(np.maximum(found / 2, -found / 20), 700))
        off = np.abs(spline(middles) - found) / slack
        rough[gaps] = off > _TOLERANCE
        rough = np.insert(rough, gaps, rough[gaps])
        knots, values = np.insert(knots, gaps + 1, middles), np.insert(values, gaps + 1, found)
        if not rough.any():
            break
    spline = make_interp_spline(knots, values, k=min(7, len(knots) - 1))
    slopes = np.maximum(spline(knots[[0, -1]], 1), 0)
    ends = np.array(exact(np.array([0.0, math.inf])))

    def chances(times: Vector) -> tuple[Vector, Vector]:
        at = np.log(np.clip(times, 1e-300, 1e300))
        near = np.clip(at, knots[0], knots[-1])
        odds = np.exp(
            np.clip(
                spline(near) + (at - near) * np.where(at > near, slopes[1], slopes[0]), -700, 700
            )
        )
        inner = odds / (1 + odds), 1 / (1 + odds)
        failed, working = (
            np.where(times == 0, start, np.where(times == math.inf, end, between))
            for between, (start, end) in zip(inner, ends, strict=True)
        )
        return failed, working

    return chances


def _balance(flow: Vector) -> Vector:
    """The long run of a small chain, by the elimination of Grassmann, Taksar and Heyman."""
    for state in range(len(flow) - 1, 0, -1):
        flow[:state, state] /= flow[state, :state].sum()
        flow[:state, :state] += np.outer(flow[:state, state], flow[state, :state])
    shares = np.ones(len(flow))
    for state in range(1, len(flow)):
        shares[state] = shares[:state] @ flow[:state, state]
        shares[: state + 1] /= shares[: state + 1].sum()
    return shares
