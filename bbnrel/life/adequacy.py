"""Whether life data bears out its Weibull fit, and the figures that are read from it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from bbnrel.errors import InputWarning, Place
from bbnrel.life import fitting
from bbnrel.life.lifetimes import Lifetimes
from bbnrel.life.models import Weibull
from bbnrel.options import option

# With fewer failures, a Weibull shape comes out too high and its bounds too narrow.
FEW_FAILURES = 10
# Two or three failures that happen to be evenly spaced look like certain wear-out.
FEWEST_FAILURES = 5
# An age of over this many times the longest life seen rests on the model alone.
FAR_BEYOND = 3
# Under one sample in a hundred from a Weibull distribution has a greater distance × √failures.
_CRITICAL_DISTANCE = 1.1
# A large sample shows up departures that are too small to change a decision.
_HARMLESS_DISTANCE = 0.1
# The chi-square of one degree of freedom that one sample in a hundred exceeds.
_REJECTING_RATIO = 6.635
_SPREAD_POINTS = 5000
# Its multiples fall evenly between 0 and 1, however many are taken.
_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


def is_far_beyond(age: float, data: Lifetimes) -> bool:
    return age > FAR_BEYOND * data.longest


def misfit(fit: Weibull, data: Lifetimes) -> float:
    """The greatest gap between the failures seen and expected by an age, as a share of all.

    The failures expected by an age are the cumulative hazards of all units up to it, or up to
    their own end. Failures at one age may have come in any order, so they count as a range.
    """
    if data.last_good is not None:
        data = _spread_out(fit, data)
    time, count, failed = data.time, data.count, data.failed
    if data.entry is not None:
        # An entry takes back what a suspension at that age would add.
        time, count = np.append(time, data.entry), np.append(count, -count)
        failed = np.append(failed, np.zeros_like(failed))
    order = time.argsort()
    time, count = time[order], count[order]
    hazard = (time / fit.scale) ** fit.shape
    gone = count.cumsum()
    expected = (count * hazard).cumsum() + (gone[-1] - gone) * hazard
    seen = (count * failed[order]).cumsum()
    is_last = np.concatenate((time[1:] > time[:-1], [True]))
    expected, seen = expected[is_last], seen[is_last]
    gaps = np.maximum(expected - seen, np.concatenate(([0], seen[:-1])) - expected)
    return max(float(gaps.max()), 0.0) / float(seen[-1])


def _spread_out(fit: Weibull, data: Lifetimes) -> Lifetimes:
    """Spread each interval's failures over it as the fit has them, so that they add no misfit."""
    inspected = data.inspected
    parts = np.where(inspected, min(100, 1 + _SPREAD_POINTS // int(inspected.sum())), 1)
    data = replace(data, count=data.count / parts).take(np.repeat(np.arange(len(parts)), parts))
    shares = (0.5 + np.arange(len(data.time)) * _GOLDEN_RATIO) % 1
    first, last = fit.cumulative_hazard(data.earliest), fit.cumulative_hazard(data.time)
    hazard = first - np.log1p(shares * np.expm1(first - last))
    time = np.clip(fit.scale * hazard ** (1 / fit.shape), data.earliest, data.time)
    return Lifetimes(time, data.failed, data.count, None, data.entry)


def fits_badly(fit: Weibull, data: Lifetimes) -> bool:
    if data.failures < FEW_FAILURES:
        return False
    limit = max(_CRITICAL_DISTANCE / math.sqrt(data.failures), _HARMLESS_DISTANCE)
    return misfit(fit, data) > limit


def few_failures_warning(failures: int, place: Place) -> InputWarning:
    problem = f"With so few failures ({failures}), the fit is rough"
    return InputWarning(problem, place, "Go by the bounds, which err on the narrow side")


def bad_fit_warning(place: Place) -> InputWarning:
    problem = "The Weibull model fits badly: the failures do not come at the ages that it expects"
    mend = (
        "The units may be a mixture, as of a weak few and a sound rest, or fail in several ways. "
        "Fit each kind apart, or go by the Kaplan-Meier estimate"
    )
    return InputWarning(problem, place, mend)


def extrapolation_warning(fit: Weibull, data: Lifetimes, place: Place) -> InputWarning:
    problem = (
        f"B10 ({fit.b10:.3g}) lies far beyond the data, whose longest time is {data.longest:,.6g}, "
        "and so do the scale and the mean life"
    )
    return InputWarning(problem, place, "Rely only on figures for ages that the units reached")


def shape_warnings(
    shape: float | None, data: Lifetimes, confidence: float, place: Place
) -> list[InputWarning]:
    """Warn if the data rejects a shape that was given, by the ratio of the likelihoods."""
    if shape is None:
        return []
    free, given = fitting.weibull(data, confidence), fitting.weibull(data, confidence, shape=shape)
    if free is None or given is None:
        return []
    if 2 * (free.log_likelihood - given.log_likelihood) <= _REJECTING_RATIO:
        return []
    problem = f"The data speaks against a shape of {shape:g}: by itself it gives {free.shape:.3g}"
    return [InputWarning(problem, place, f"Check {option('shape')}, or leave it out")]
