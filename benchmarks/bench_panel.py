"""A panel's ratings: time and memory by the number of pairs, and what the ±2σ bands cover.

Ten times the modes make 88 times the pairs, anchors included, which is the bound on growth.
"""

from __future__ import annotations

import math
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from bbnrel.ratings import panel
from bbnrel.ratings.panels.priority import product
from bbnrel.ratings.vocabulary import FACTORS
from benchmarks.harness import BBNREL, Measure, best_time, command_time, peak_megabytes
from tests.ratings.simulated import FORMS, RATINGS, scaled, simulated_panel

RATERS, FEW, MANY = 50, 20, 200
PANELS = 300
# Raters, modes, the raters' noise in rating points, and their forms of ranking.
SIMULATED = (
    (20, 11, 2.0, FORMS[:1]),
    (20, 11, 2.0, FORMS),
    (5, 11, 2.0, FORMS[:1]),
    (50, 11, 2.0, FORMS[:1]),
    (20, 11, 1.0, FORMS[:1]),
    (20, 11, 3.0, FORMS[:1]),
    (20, 11, 2.0, FORMS[1:2]),
    (20, 44, 2.0, FORMS[:1]),
)


def _answers(folder: Path, modes: int) -> Path:
    random = np.random.default_rng(modes)
    lines = ["rater,factor,ranking"]
    for factor in FACTORS:
        rankings = simulated_panel(random.uniform(1, 9, modes), RATERS, 2, FORMS, random)
        lines += [f"R{rater},{factor},{ranking}" for rater, ranking in enumerate(rankings)]
    path = folder / f"{modes}.csv"
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def _allocated(path: Path) -> float:
    tracemalloc.start()
    panel(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _growth() -> Iterator[Measure]:
    pairs = math.comb(MANY + 2, 2) / math.comb(FEW + 2, 2)
    with tempfile.TemporaryDirectory() as folder:
        paths = [_answers(Path(folder), modes) for modes in (FEW, MANY)]
        for what, unit, taken in (
            ("time in panel()", "s", lambda path: best_time(partial(panel, path), 5)),
            ("memory allocated in panel()", "MB", _allocated),
            ("time of the command", "s", partial(command_time, *BBNREL, "panel")),
            ("peak memory of the command", "MB", partial(peak_megabytes, *BBNREL, "panel")),
        ):
            few, many = map(taken, paths)
            yield Measure(
                f"{RATERS} raters, {MANY} against {FEW} modes: {what}",
                many / few,
                at_most=round(pairs),
                detail=f"{many:.3g} {unit} against {few:.3g} {unit}",
            )


def _coverage(raters: int, modes: int, noise: float, forms: tuple[str, ...]) -> Measure:
    """The truth is Table 3 of Maisano et al. (2020), repeated where there are more modes."""
    random, truth = np.random.default_rng(2020), np.resize(RATINGS, (modes, len(FACTORS)))
    covered, rpn_covered, errors, sds = [], [], [], []
    for _ in range(PANELS * len(RATINGS) // modes):
        found = [scaled(simulated_panel(t, raters, noise, forms, random), modes) for t in truth.T]
        values, sd = np.transpose(found, (1, 2, 0))
        rpn, rpn_sd = product(values, sd)
        covered.append(abs(values - truth) <= 2 * sd)
        rpn_covered.append(abs(rpn - truth.prod(axis=1)) <= 2 * rpn_sd)
        errors.append((values - truth) ** 2)
        sds.append(sd)
    form = forms[0] if len(forms) == 1 else "mixed forms"
    return Measure(
        f"True ratings within ±2σ: {raters} raters, {modes} modes, noise {noise:g}, {form}",
        100 * float(np.mean(covered)),
        "%",
        detail=f"RPNs {np.mean(rpn_covered):.0%}; error {np.sqrt(np.mean(errors)):.2f} (RMS); "
        f"mean σ {np.mean(sds):.2f}",
    )


def measure() -> Iterator[Measure]:
    yield from _growth()
    for case in SIMULATED:
        yield _coverage(*case)
