"""Diagnosis from a complaint, in CPU time"""

import random
import tempfile
from pathlib import Path

from benchmarks.harness import BBNREL, Measure, command_time

ROWS = 5000


def worksheet(folder, modes, effects):
    """Invented rows at 100 steps. Causes recur within a step, which ties the findings together."""
    draw = random.Random(0)
    lines = ["Process step,Failure mode,Effect,Cause,Severity,Occurrence,Detection"]
    for _ in range(ROWS):
        texts = zip(("Step", "Mode", "Effect", "Cause"), (100, modes, effects, 25), strict=True)
        cells = [f"{name} {draw.randrange(count)}" for name, count in texts]
        lines.append(",".join(cells + [str(draw.randint(1, 10)) for _ in range(3)]))
    path = Path(folder, f"{modes}-modes.csv")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def measure():
    texts = "Effect 0", "Effect 1", "Effect 2", "Mode 0", "Mode 1"
    findings = [word for text in texts for word in ("--seen", text)]
    with tempfile.TemporaryDirectory() as folder:
        for modes, effects, case in ((200, 40, "a twelfth of the rows"), (5, 3, "every row")):
            path = worksheet(folder, modes, effects)
            base = command_time(*BBNREL, "analyze", path)
            taken = command_time(*BBNREL, "diagnose", path, *findings)
            what = f"Five findings on 5,000 rows ÷ analyze, where {case} leads to one"
            yield Measure(
                what, taken / base, at_most=2, detail=f"{taken:.2f} s against {base:.2f} s"
            )
