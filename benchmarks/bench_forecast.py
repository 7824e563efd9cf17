"""Forecasts of failures"""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator
from statistics import geometric_mean

import numpy as np

from bbnrel.life import fit_weibull
from bbnrel.maintenance import forecast_failures
from bbnrel.maintenance.forecast.backtest import run_backtest
from bbnrel.maintenance.forecast.survivors import Fits, Survivors, bounds, likely_fits
from benchmarks.harness import Measure, corpus

LOGS = {
    "Excavators": "more/excavator-work-orders.csv",
    "Cluster nodes": "logs/cluster_nodes.csv",
    "Subway elevators": "logs/subway_elevators.csv",
}
# The assets of an invented fleet, and the mean failures of each.
FLEETS = ((1, 60), (3, 30), (20, 8), (100, 5), (10, 100))
STEPS = 200


def _public_logs() -> Iterator[Measure]:
    folder, ratios = corpus(), []
    if folder is None:
        return
    for name, file in LOGS.items():
        with warnings.catch_warnings(action="ignore"):
            test = forecast_failures(folder / file, horizon=720).backtest
        ratios.append(test.score / test.poisson_score)
        detail = (
            f"{test.forecasts:,} forecasts; Poisson's held {test.poisson_coverage:.0%}; "
            f"score ÷ Poisson's {ratios[-1]:.2f}"
        )
        if not np.isnan(test.downtime_coverage):
            detail += f"; downtime held {test.downtime_coverage:.0%}"
        yield Measure(f"{name}: bounds that held", 100 * test.coverage, "%", None, 80, detail)
    yield Measure("Their score ÷ Poisson's, geometric mean", geometric_mean(ratios), at_most=0.8)


def _invent(kind: str, assets: int, each: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    rate = np.outer(each * rng.gamma(2, 0.5, assets), np.full(STEPS, 1 / STEPS))
    if kind == "drifting":
        steps = rng.normal(0, 0.06, rate.shape) + rng.normal(0, 0.04, STEPS)
        rate *= np.exp(np.cumsum(steps, axis=1))
    elif kind == "worsening":
        rate *= np.linspace(0.2, 2, STEPS) ** 1.5
    elif kind == "seasonal":
        rate *= 1 + 0.7 * np.sin(np.linspace(0, 6 * np.pi, STEPS) + rng.uniform(0, 2 * np.pi))
    counts = rng.poisson(rate)
    if kind == "in bursts":
        counts = rng.poisson(rate / 3) * rng.geometric(1 / 3, rate.shape)
    asset, step = (np.repeat(at, counts[counts > 0]) for at in np.nonzero(counts))
    return asset, (step + rng.random(len(step))) / STEPS


def _invented_logs() -> Iterator[Measure]:
    rng = np.random.default_rng(7)
    for kind in ("steady", "drifting", "worsening", "seasonal", "in bursts"):
        tests = [run_backtest(*_invent(kind, *fleet, rng), fleet[0]) for fleet in FLEETS * 8]
        tests = [test for test in tests if test.forecasts]
        ratio = geometric_mean(test.score / test.poisson_score for test in tests)
        totals = np.concatenate([t.periods.eval("lower <= failures <= upper") for t in tests])
        detail = (
            f"Poisson's held {np.mean([test.poisson_coverage for test in tests]):.0%}; "
            f"score ÷ Poisson's {ratio:.2f}; totals held {totals.mean():.0%}"
        )
        held = 100 * np.mean([test.coverage for test in tests])
        yield Measure(f"{len(tests)} invented logs, {kind}", held, "%", detail=detail)


def _lives(failures: int) -> Measure:
    """1,000 units of shape 2 run until about so many have failed, and then as long again."""
    rng, age = np.random.default_rng(failures), np.sqrt(-np.log1p(-failures / 1000))
    held, held_by_fit = [], []
    for lives in rng.weibull(2, (400, 1000)):
        failed = lives < age
        fit = fit_weibull(np.minimum(lives, age), failed)
        if fit is None:
            continue
        survivors = Survivors(np.array([age]), np.array([float(np.sum(~failed))]))
        came = np.sum(~failed & (lives < 2 * age))
        for fits, record in ((likely_fits(fit), held), (Fits.best(fit), held_by_fit)):
            lower, upper = bounds(fits, survivors, age, 0.9)
            record.append(lower <= came <= upper)
    detail = f"{len(held)} fleets; {np.mean(held_by_fit):.0%} without the error of the fit"
    return Measure(f"Lives with about {failures} failures", 100 * np.mean(held), "%", detail=detail)


def _speed() -> Measure:
    rng, times = np.random.default_rng(8), []
    for assets in (10_000, 100_000):
        events = rng.integers(0, assets, 10 * assets), rng.random(10 * assets)
        start = time.process_time()
        run_backtest(*events, assets)
        times.append(time.process_time() - start)
    what = "A back-test of 100,000 assets and a million failures, over the time for a tenth"
    detail = f"{times[1]:.2f} s and {times[0]:.2f} s of processor time"
    return Measure(what, times[1] / times[0], detail=detail)


def measure() -> Iterator[Measure]:
    yield from _public_logs()
    yield from _invented_logs()
    yield from map(_lives, (5, 20, 100))
    yield _speed()
