"""Expectation-maximisation, with the file's numbers as a Dirichlet prior."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bbnrel._progress import progress
from bbnrel.bbn.gates import Floats
from bbnrel.bbn.inference.circuit import Circuit, Pass
from bbnrel.bbn.records.reader import Findings

MOST_STEPS = 1000
# A step that gains less than this in the log posterior, or than rounding does, is the last.
_LEAST_GAIN = 1e-7
_ROUNDING = 1e-13
# A number that falls this far is on its way to 0, and would underflow in a product.
_VANISHING = 1e-60
_LONGEST_LOG_LEAP = 10


class Sample(NamedTuple):
    """Different cases, how often each was seen, and the circuit that weighs them."""

    circuit: Circuit
    findings: Findings
    counts: Floats

    def with_counts(self, counts: Floats) -> Sample:
        """The same with other counts, and without the cases that then have none."""
        kept = counts > 0
        return Sample(self.circuit, self.findings.take(kept), counts[kept])

    def passes(self, values: Floats) -> Iterator[tuple[slice, Pass]]:
        for cases in self.circuit.batches(len(self.counts)):
            batch = self.findings.take(cases)
            yield cases, Pass(self.circuit, values, batch.weights(), len(batch))

    def log_probabilities(self, values: Floats) -> Floats:
        logs = np.empty(len(self.counts))
        for cases, upward in self.passes(values):
            logs[cases] = upward.log_probability
        return logs

    def expectation(self, values: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and how often each number's event is expected to have happened."""
        log_likelihood, gradient = 0.0, np.zeros(len(values))
        for cases, upward in self.passes(values):
            log_likelihood += float(upward.log_probability @ self.counts[cases])
            gradient += upward.pooled_gradient(self.counts[cases])
        return log_likelihood, values * gradient


class Point(NamedTuple):
    """Some numbers, with the expectation there. `objective` adds the log of the prior."""

    values: Floats
    log_likelihood: float
    expected: Floats
    objective: float


class Fit(NamedTuple):
    point: Point
    steps: int
    converged: bool


class _Climb:
    def __init__(self, sample: Sample, prior_weight: float) -> None:
        self.sample = sample
        self.parameters = sample.circuit.parameters
        self.prior_counts = prior_weight * self.parameters.values
        self.steps = 0

    def at(self, values: Floats) -> Point:
        log_likelihood, expected = self.sample.expectation(values)
        counted = (self.prior_counts > 0) & (values > 0)
        log_prior = float(self.prior_counts[counted] @ np.log(values[counted]))
        return Point(values, log_likelihood, expected, log_likelihood + log_prior)

    def maximum(self, point: Point) -> Floats:
        """The shares of the expected and prior counts. A row that no case reaches is the file's."""
        reached = self.parameters.row_sums(point.expected) > 0
        counts = np.where(reached, point.expected + self.prior_counts, 1)
        values = self.parameters.normalized(counts)
        values[(values < _VANISHING) & (self.prior_counts == 0)] = 0
        return np.where(reached, values, self.parameters.values)

    def step(self, point: Point) -> Point:
        self.steps += 1
        return self.at(self.maximum(point))

    def leap(self, first: Point, second: Point, longest: float) -> tuple[Point, float]:
        """Go on along the curve of two steps, in logarithms (SQUAREM), if that does no harm."""
        path = np.array([first.values, second.values, self.maximum(second)])
        moving = (path > 0).all(axis=0)
        logs = np.log(path[:, moving])
        speed, bend = logs[1] - logs[0], logs[2] - 2 * logs[1] + logs[0]
        # Numbers count as their events do, so those that vanish do not set the length.
        events = (second.expected + self.prior_counts)[moving]
        length = math.sqrt((events @ speed**2) / max(events @ bend**2, 1e-200))
        length = min(max(length, 1), longest)
        move = 2 * length * speed + length**2 * bend
        reach = np.maximum(_LONGEST_LOG_LEAP, np.abs(logs[2] - logs[0]))
        values = path[2].copy()
        values[moving] = np.exp(logs[0] + np.clip(move, -reach, reach))
        self.steps += 1
        landed = self.step(self.at(self.parameters.normalized(values)))
        if not landed.objective >= second.objective:
            return second, max(1, length / 4)
        if length == longest:
            return landed, 4 * longest
        return landed, longest


def fit(sample: Sample, start: Floats, prior_weight: float, steps: int | None, title: str) -> Fit:
    """Take at most so many plain steps or, with no limit given, accelerated ones."""
    climb = _Climb(sample, prior_weight)
    limit = steps or MOST_STEPS
    point, longest, converged = climb.at(start), 1.0, False
    with progress(title, limit) as advance:
        while climb.steps < limit and not converged:
            before, steps_before = point, climb.steps
            point = climb.step(before)
            if np.allclose(climb.maximum(point), point.values, rtol=1e-12, atol=0):
                # Complete cases need only one step.
                return Fit(point, climb.steps, True)
            least = _LEAST_GAIN + _ROUNDING * abs(point.objective)
            if steps is None and climb.steps + 2 <= limit:
                point, longest = climb.leap(before, point, longest)
            converged = abs(point.objective - before.objective) < least
            advance(climb.steps - steps_before)
    return Fit(point, climb.steps, converged)
