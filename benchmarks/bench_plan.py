"""Plans on a worksheet, in CPU time"""

import sys
import tempfile
from itertools import product

from benchmarks.bench_analyze import worksheet
from benchmarks.harness import BBNREL, Measure, command_time


def measure():
    base = command_time(sys.executable, "-c", "import pgmpy.inference")
    with tempfile.TemporaryDirectory() as folder:
        # Under --strict, a plan that is not proven best fails the command.
        many = worksheet(folder, 2000, 1000)
        taken = command_time(*BBNREL, "plan", many, "--budget", 1_000_000, "--strict")
        what = "A safety-first plan among 1,000 actions ÷ importing pgmpy.inference"
        detail = f"{taken:.2f} s against {base:.2f} s"
        yield Measure(what, taken / base, at_most=1.5, detail=detail)

        small, large = worksheet(folder, 10_000, 2000), worksheet(folder, 100_000, 20_000)
        for name, model in product(("plan", "analyze"), ("loss", "share", "occurrence")):
            options = "--model", model, "--strict", "--time-limit", 600
            short = command_time(*BBNREL, name, small, "--budget", 2_000_000, *options)
            long = command_time(*BBNREL, name, large, "--budget", 20_000_000, *options, repeats=1)
            what = f"`{name} --budget` on 100,000 rows ÷ a tenth of them: {model} model"
            detail = f"{long:.1f} s against {short:.2f} s"
            yield Measure(what, long / short, at_most=11, detail=detail)
