"""Weibull fits and downtime logs"""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from bbnrel.life import fit_weibull
from bbnrel.maintenance import analyze_log
from benchmarks.harness import BBNREL, Measure, best_time, command_time, peak_megabytes


def _samples(count: int, size: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Lives of shape 2, about a third of them suspended."""
    rng = np.random.default_rng(1)
    lives, ends = 1000 * rng.weibull(2, (count, size)), rng.uniform(400, 2000, (count, size))
    return list(zip(np.minimum(lives, ends), lives < ends, strict=True))


def _ours(time: np.ndarray, failed: np.ndarray) -> tuple[float, ...]:
    fit = fit_weibull(time, failed)
    return fit.shape, *fit.shape_bounds, fit.scale, *fit.scale_bounds


def _theirs(time: np.ndarray, failed: np.ndarray) -> tuple[float, ...]:
    from reliability.Fitters import Fit_Weibull_2P

    with warnings.catch_warnings(action="ignore"):
        fit = Fit_Weibull_2P(
            time[failed], time[~failed], show_probability_plot=False, print_results=False
        )
    return fit.beta, fit.beta_lower, fit.beta_upper, fit.alpha, fit.alpha_lower, fit.alpha_upper


def _race(what: str, count: int, size: int, target: float) -> Measure:
    samples, found = _samples(count, size), {}

    def fit_all(fit) -> None:
        found[fit] = np.array([fit(*sample) for sample in samples])

    ours, theirs = best_time(partial(fit_all, _ours)), best_time(partial(fit_all, _theirs), 1)
    gap = np.median(np.abs(found[_theirs] / found[_ours] - 1))
    assert gap < 1e-3, "the two do not give the same fits"
    detail = f"{ours:.3g} s against {theirs:.3g} s; median difference {gap:.0e}"
    return Measure(
        f"{what}: speed-up over reliability", theirs / ours, at_least=target, detail=detail
    )


def _inspections(size: int) -> Measure:
    """Each unit is inspected at a period of its own, and a fifth still run at the end."""
    from surpyval import Weibull

    rng = np.random.default_rng(3)
    lives, periods = 1000 * rng.weibull(2, size), rng.uniform(50, 300, size)
    failed = lives < 1270
    last_good = np.where(failed, lives // periods * periods, 1270)
    found = np.where(failed, last_good + periods, 1270)
    # SurPyval's flags: 2 is an interval, -1 a failure before the time, and 1 a suspension.
    flags = np.where(failed, np.where(last_good > 0, 2, -1), 1)
    ends = np.column_stack((np.where(flags == -1, found, last_good), found))
    fit_ours = partial(fit_weibull, found, failed, last_good=last_good)
    fit_theirs = partial(Weibull.fit, x=ends, c=flags)
    fit = fit_ours()
    gap = np.abs(fit_theirs().params / np.array([fit.scale, fit.shape]) - 1).max()
    assert gap < 1e-4, "the two do not give the same fit"
    ours, theirs = best_time(fit_ours), best_time(fit_theirs)
    return Measure(
        f"{size:,} interval-censored lives: speed-up over SurPyval",
        theirs / ours,
        at_least=3,
        detail=f"{ours:.3g} s against {theirs:.3g} s; difference {gap:.0e}",
    )


def _write_log(path: Path, lines: int) -> Path:
    """Stops of 200 assets over ten years, out of order, some overlapping and some planned."""
    rng = np.random.default_rng(2)
    start = np.datetime64("2015-01-01T00:00:00") + rng.integers(0, 3650 * 86400, lines)
    end = start + rng.exponential(3600, lines).astype(int)
    causes = rng.choice(["Jam", "Bearing", "Sensor", "Leak", "Cleaning"], lines)
    columns = rng.integers(0, 200, lines), start.astype(str), end.astype(str), causes
    rows = zip(*(column.tolist() for column in columns), strict=True)
    path.write_text(
        "asset,start,end,cause\n" + "".join(f"M{a},{s},{e},{c}\n" for a, s, e, c in rows)
    )
    return path


def _logs() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        paths = [_write_log(Path(folder, f"{lines}.csv"), lines) for lines in (10**5, 10**6)]
        commands = [(*BBNREL, "mtbf", path, "--json") for path in paths]
        tenth, whole = (command_time(*command, repeats=2) for command in commands)
        what = "mtbf on a million lines, over the time for a tenth"
        yield Measure(what, whole / tenth, at_most=12, detail=f"{whole:.2f} s and {tenth:.2f} s")
        tenth, whole = (best_time(partial(analyze_log, path), 2) for path in paths)
        detail = f"{whole:.2f} s and {tenth:.2f} s"
        yield Measure("The same without start-up", whole / tenth, at_most=12, detail=detail)
        yield Measure("Peak memory for a million lines", peak_megabytes(*commands[1]), "MB")


def measure() -> Iterator[Measure]:
    _theirs(*_samples(1, 30)[0])  # The peer's imports are not timed.
    yield _race("1,000 Weibull fits of 30 lives, with bounds", 1000, 30, 50)
    yield _race("One Weibull fit of a million lives", 1, 10**6, 20)
    yield _inspections(10_000)
    yield from _logs()
