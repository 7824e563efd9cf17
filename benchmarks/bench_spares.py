"""Spare parts on a budget"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from bbnrel.maintenance import plan_spares
from benchmarks.harness import Measure, best_time


def _write(path: Path, count: int, kind: str) -> Path:
    rng = np.random.default_rng(count)
    rate, quantity = rng.lognormal(-1, 1.2, count).round(4) + 1e-4, rng.integers(1, 20, count)
    weeks, price = rng.integers(1, 27, count), rng.lognormal(5, 1.5, count).round(2) + 0.01
    lines = list(zip(rate, quantity, weeks, price, strict=True))
    if kind == "alike":
        lines = [lines[at % 20] for at in range(count)]
    text = "".join(f"P{at},{r:.4f},{q},{w},{p:.2f}\n" for at, (r, q, w, p) in enumerate(lines))
    path.write_text("part,rate (/year),quantity,lead time (weeks),price\n" + text, encoding="utf-8")
    return path


def _processor_time(path: Path) -> float:
    """The mean over three budgets, as the work depends on where the budget falls."""
    full, times = plan_spares(path).cost, []
    for share in (0.2, 0.5, 1.0):
        job = partial(plan_spares, path, budget=round(full * share))
        assert job().gap == 0, "the stock is not proved to be the best"
        times.append(best_time(job))
    return float(np.mean(times))


def measure() -> Iterator[Measure]:
    kinds = {
        "varied": "10,000 parts on a budget, over the time for a tenth",
        "alike": "The same with only 20 different lines, which makes many ties",
    }
    with tempfile.TemporaryDirectory() as folder:
        for kind, what in kinds.items():
            paths = [_write(Path(folder, f"{count}.csv"), count, kind) for count in (1000, 10_000)]
            tenth, whole = map(_processor_time, paths)
            detail = f"{whole:.3f} s and {tenth:.3f} s of processor time, without start-up"
            yield Measure(what, whole / tenth, at_most=12, detail=detail)
