"""Run the benchmarks named on the command line, or all, and print Markdown tables."""

from __future__ import annotations

import compileall
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Measure


def line(measure: Measure) -> str:
    target = ""
    if measure.at_most is not None:
        target = f"≤ {measure.at_most:,g}"
    if measure.at_least is not None:
        target = f"≥ {measure.at_least:,g}"
    if target:
        target += ", **missed**" if measure.missed else ", met"
    value = f"{measure.value:,.0f}" if measure.value >= 100 else f"{measure.value:.3g}"
    return f"| {measure.what} | {value} {measure.unit} | {target} | {measure.detail} |"


def main() -> None:
    # An idle thread of a linear algebra library spins, and would count as work.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    # As pip does when it installs a wheel.
    compileall.compile_dir(Path(__file__).parent.parent / "bbnrel", quiet=1)
    found = sorted(path.stem for path in Path(__file__).parent.glob("bench_*.py"))
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, ", end="")
    print(f"Python {platform.python_version()}")
    for name in [f"bench_{name}" for name in sys.argv[1:]] or found:
        module = import_module(f"benchmarks.{name}")
        print(f"\n### {(module.__doc__ or name).splitlines()[0].rstrip('.')}\n")
        print("| What | Measured | Target | Behind it |\n| --- | --- | --- | --- |")
        for measure in module.measure():
            print(line(measure), flush=True)


if __name__ == "__main__":
    main()
