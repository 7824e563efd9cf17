"""Timing helpers, and the form in which every benchmark gives its figures. Not for Windows."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"
BBNREL = (sys.executable, "-m", "bbnrel")


@dataclass(frozen=True)
class Measure:
    """One figure, with its target where it has one, and the times behind it in `detail`."""

    what: str
    value: float
    unit: str = "×"
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def missed(self) -> bool:
        too_high = self.at_most is not None and not self.value <= self.at_most
        return too_high or (self.at_least is not None and not self.value >= self.at_least)


def corpus() -> Path | None:
    folder = os.environ.get("BBNREL_CORPUS")
    return Path(folder) if folder and Path(folder).is_dir() else None


def cpu_clock() -> float:
    """The CPU time of this process and its finished children: other work does not move it."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best_time(job: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = cpu_clock()
        job()
        times.append(cpu_clock() - start)
    return min(times)


def command_time(*command: object, repeats: int = 3) -> float:
    """The least CPU time of a whole command, which must succeed."""
    words = [str(word) for word in command]
    return best_time(lambda: subprocess.run(words, check=True, capture_output=True), repeats)


def peak_megabytes(*command: object) -> float:
    """A command's peak resident memory."""
    # A child starts with its parent's peak, so a small process stands between.
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=-3, stderr=-3);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output([sys.executable, "-c", watcher, *map(str, command)])
    return int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
