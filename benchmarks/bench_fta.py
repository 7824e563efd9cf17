"""Fault trees: the Aralia trees against SCRAM."""

from __future__ import annotations

import json
import math
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from bbnrel.fta import analyze
from benchmarks.harness import BBNREL, Measure, best_time, command_time, corpus, cpu_clock

SCRAM = ("scram", "--bdd", "--probability", "true", "-l", "1")
HARDEST, TOO_LARGE = "das9701", "nus9601"


def agrees(case: dict[str, Any], folder: Path) -> bool:
    """The probability to all its known digits, and the number of minimal cut sets."""
    counted = case["cut_sets"] is not None
    result = analyze([folder / name for name in case["files"]], cut_sets=0 if counted else None)
    digits = case.get("probability_12_digits")
    close = math.isclose(
        result.probability, digits or case["probability"], rel_tol=1e-10 if digits else 1e-5
    )
    return close and result.cut_set_count == case["cut_sets"]


def against_scram(paths: list[Path]) -> Iterator[Measure]:
    theirs, inside, whole = {}, {}, {}
    for path in paths:
        theirs[path.stem] = command_time(*SCRAM, path)
        inside[path.stem] = best_time(lambda path=path: analyze(path))
        whole[path.stem] = command_time(*BBNREL, "fta", path)
    for what, ours, target in (
        ("Reading and solving in process", inside, 0.5),
        ("The whole command", whole, 3),
    ):
        ratios = {name: ours[name] / theirs[name] for name in ours}
        worst = max(ratios, key=ratios.__getitem__)
        yield Measure(
            f"{what}, over SCRAM's time: geometric mean of {len(paths)} trees",
            geometric_mean(ratios.values()),
            at_most=target,
            detail=f"{geometric_mean(ours.values()):.3f} s against "
            f"{geometric_mean(theirs.values()):.3f} s; worst {ratios[worst]:.2f} × on {worst}",
        )


def refusal(path: Path) -> Measure:
    start = cpu_clock()
    done = subprocess.run([*BBNREL, "fta", str(path)], capture_output=True, text=True)
    clear = done.returncode == 2 and "too large" in done.stderr
    detail = f"exit status {done.returncode} after {cpu_clock() - start:.0f} s"
    return Measure(f"{path.stem} is refused as too large", clear, "of 1", at_least=1, detail=detail)


def measure() -> Iterator[Measure]:
    folder = corpus()
    if folder is None or not shutil.which("scram"):
        print("Skipped: this needs BBNREL_CORPUS, and SCRAM on the PATH.", file=sys.stderr)
        return
    folder /= "faulttrees"
    cases = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    known = [case for case in cases if case["probability"] is not None]
    wrong = [case["name"] for case in known if not agrees(case, folder)]
    yield Measure(
        "Published trees with the right probability and cut-set count",
        len(known) - len(wrong),
        f"of {len(known)}",
        at_least=len(known),
        detail=", ".join(wrong),
    )
    trees = {path.stem: path for path in sorted((folder / "Aralia").glob("*.xml"))}
    hardest, too_large = trees.pop(HARDEST), trees.pop(TOO_LARGE)
    yield from against_scram(list(trees.values()))
    ours = command_time(*BBNREL, "fta", hardest, repeats=1)
    theirs = command_time(*SCRAM, hardest, repeats=1)
    yield Measure(
        f"The whole command on {HARDEST}, over SCRAM's time",
        ours / theirs,
        at_most=1,
        detail=f"{ours:.0f} s against {theirs:.0f} s",
    )
    yield refusal(too_large)
