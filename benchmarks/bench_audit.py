"""Checking a worksheet, and comparing two"""

import csv
import random
import tempfile
from pathlib import Path

from bbnrel import InputError
from bbnrel.fmea import read_worksheet
from bbnrel.study.comparing.pairing import pair_rows
from benchmarks.harness import BBNREL, Measure, command_time, corpus
from tests.study.comparing.revised import retyped, revision, rightly_paired

HEADER = (
    "No,Process step,Failure mode,Effect,S,Cause,O,Prevention,Detection control,D,RPN,"
    "Recommended action,Cost,Owner,Due,Status,New S,New O,New D"
)
PARTS = ["Bearing", "Seal", "Shaft", "Cover", "Bracket", "Hose", "Valve", "Harness", "Gear", "Clip"]
FAULTS = ["is loose", "is missing", "sits askew", "is cracked", "is scratched", "is too short"]
CAUSES = ["Fixture is worn", "Wrong recipe", "Torque drifts", "Feeder jams", "Parts look alike"]
EFFECTS = ["Oil leaks", "Noise", "Line stop at the customer", "Early wear", "Risk of injury"]
CONTROLS = ["Leak test", "Gauge once a shift", "Visual inspection", "None", "Camera", "Dock audit"]


def invented(count):
    """Twenty rows to a station, with random ratings, so that most of them give a finding."""
    draw, lines = random.Random(count), []
    for number in range(count):
        part, (s, o, d) = draw.choice(PARTS), draw.choices(range(2, 11), k=3)
        line = [number + 1, f"Assemble at station {number // 20}", f"{part} {draw.choice(FAULTS)}"]
        line += [f"{draw.choice(EFFECTS)} in variant {number // 200}", s, draw.choice(CAUSES), o]
        line += ["Work instruction", draw.choice(CONTROLS), d, s * o * d]
        action = [f"Improve {part} {number}", draw.randint(100, 9999), "Tooling"]
        action += [f"2027-{draw.randint(1, 12):02}-15", "Open", s, draw.randint(1, o - 1), d]
        lines.append(line + (action if number % 5 == 0 else [""] * 8))
    return lines


def revised(lines):
    """Shuffled and renumbered, with a tenth of the texts retyped and half the actions done."""
    draw = random.Random(0)
    later = [list(line) for line in draw.sample(lines, len(lines) * 49 // 50)]
    for number, line in enumerate(later, 1):
        line[0] = number
        for at in (1, 2, 3, 5):
            if draw.random() < 0.1:
                line[at] = retyped(line[at], draw)
        if line[15] and draw.random() < 0.5:
            line[15] = "Done"
    return later


def write(path, lines):
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([HEADER.split(","), *lines])
    return path


def speed(folder):
    times = {}
    for count in (2_000, 20_000):
        lines = invented(count)
        old = write(Path(folder, f"old-{count}.csv"), lines)
        new = write(Path(folder, f"new-{count}.csv"), revised(lines))
        times["check", count] = command_time(*BBNREL, "check", old, "--today", "2027-07-01")
        times["compare", count] = command_time(
            *BBNREL, "compare", old, new, "--today", "2027-07-01"
        )
    analyze = command_time(*BBNREL, "analyze", old)
    for name in ("check", "compare"):
        large, small = times[name, 20_000], times[name, 2_000]
        what = f"`{name}` on 20,000 rows ÷"
        detail = f"{large:.2f} s and {small:.2f} s"
        yield Measure(f"{what} a tenth of that", large / small, at_most=12, detail=detail)
        yield Measure(f"{what} `analyze`", large / analyze, at_most=3, detail=f"{analyze:.2f} s")


def pairing(what, worksheets, share):
    rows = right = unsure = wrongly_sure = 0
    for seed, own in enumerate(worksheets):
        later, origins = revision(own, seed, share)
        pairs = pair_rows(own, later)
        good = set(rightly_paired(own, origins, pairs))
        rows, right = rows + len(own), right + len(good)
        unsure += sum(not pair.sure for pair in pairs)
        wrongly_sure += sum(pair.sure for pair in pairs if pair not in good)
    detail = f"{right:,} of {rows:,}; {unsure:,} marked unsure; {wrongly_sure} wrong yet sure"
    return Measure(f"Rows paired rightly, {what}", 100 * right / rows, "%", None, 99, detail)


def public_worksheets():
    for path in sorted((corpus() / "fmea").iterdir()):
        try:
            yield read_worksheet(path).rows
        except InputError:
            continue


def measure():
    with tempfile.TemporaryDirectory() as folder:
        yield from speed(folder)
        rows = read_worksheet(Path(folder, "old-20000.csv")).rows
    yield pairing("invented, with 3 texts in 10 retyped", [rows], 0.3)
    if corpus():
        yield pairing("public worksheets, with every text retyped", public_worksheets(), 1)
