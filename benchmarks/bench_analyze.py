"""Analysis, plans and what-if cases"""

import csv
import random
import sys
import tempfile
from pathlib import Path

import bbnrel
from bbnrel.fmea.classifying.classifier_file import load_classifier
from benchmarks.harness import BBNREL, EXAMPLES, Measure, best_time, command_time, peak_megabytes

HEADER = (
    "Row No,Failure mode,Cause code,Cause,Severity,Occurrence,Detection,Recommended action,Cost,"
    "Revised severity,Revised occurrence,Revised detection"
)


def worksheet(folder, rows, actions):
    """Half the rows have a cause code, and the rest a text that about four of them share."""
    draw, path = random.Random(rows), Path(folder, f"{rows}.csv")
    codes = [cause.code for cause in load_classifier().causes]
    words = ["Bearing worn", "Operator skips step", "Wrong material", "Drawing unclear", "Dust"]
    with path.open("w", newline="", encoding="utf-8") as stream:
        out = csv.writer(stream)
        out.writerow(HEADER.split(","))
        for row in range(rows):
            s, o, d = draw.choices(range(2, 11), k=3)
            station = draw.randrange(rows // 8)
            line = [row + 1, f"Mode {row}", draw.choice(codes) * (row % 2)]
            line += [f"{words[station % 5]} at station {station}", s, o, d]
            revised = [f"Action {row}", draw.randint(100, 9999), s, draw.randint(1, o - 1), d]
            out.writerow(line + (revised if row < actions else [""] * 5))
    return path


def in_pgmpy(causes, priors):
    """Build the example's network with these priors, and ask it for the process probability."""
    import numpy as np
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.inference import VariableElimination
    from pgmpy.models import DiscreteBayesianNetwork

    gates = {"top": {}}
    for code, group, link in causes:
        gates.setdefault(group, {})[code] = link
        gates["top"][group] = 1.0
    model = DiscreteBayesianNetwork([(tail, head) for head in gates for tail in gates[head]])
    model.add_cpds(*(TabularCPD(code, 2, [[1 - p], [p]]) for code, p in priors.items()))
    for head, links in gates.items():
        sound = np.ones(1)
        for link in links.values():
            sound = np.outer(sound, [1, 1 - link]).ravel()
        model.add_cpds(TabularCPD(head, 2, [sound, 1 - sound], list(links), [2] * len(links)))
    return VariableElimination(model).query(["top"], show_progress=False).values[1]


def what_if():
    study, draw = bbnrel.analyze(EXAMPLES / "fmea.xlsx"), random.Random(0)
    names = list(study.actions["name"])
    cases = [draw.sample(names, draw.randint(1, 6)) for _ in range(20_000)]
    causes = list(study.causes[["code", "class_code", "link"]].itertuples(index=False))
    priors = [dict(study.what_if(c).causes[["code", "probability"]].values) for c in cases[:50]]
    ours = best_time(lambda: study.what_if_many(cases), 5) / len(cases)
    theirs = best_time(lambda: [in_pgmpy(causes, each) for each in priors], 5) / len(priors)
    assert abs(in_pgmpy(causes, priors[0]) - study.what_if_many(cases[:1])[0]) < 1e-12
    detail = f"{ours * 1e6:.2f} µs against {theirs * 1e3:.2f} ms a case"
    what = "What-if cases in a batch: times faster than rebuilding and querying in pgmpy"
    return Measure(what, theirs / ours, at_least=1000, detail=detail)


def measure():
    base = command_time(sys.executable, "-c", "import pgmpy.inference", repeats=5)

    def against_import(what, most, *arguments):
        taken = command_time(*BBNREL, "analyze", *arguments, repeats=5)
        detail = f"{taken:.2f} s against {base:.2f} s"
        return Measure(f"{what} ÷ importing pgmpy.inference", taken / base, "×", most, None, detail)

    yield against_import("`analyze` on the example", 0.3, EXAMPLES / "fmea.xlsx")
    with tempfile.TemporaryDirectory() as folder:
        many = worksheet(folder, 2000, 1000)
        yield against_import("A budget among 1,000 actions", 1.5, many, "--budget", 1_000_000)
        small, large = worksheet(folder, 10_000, 2000), worksheet(folder, 100_000, 20_000)
        short, long = (command_time(*BBNREL, "analyze", p, "--json") for p in (small, large))
        what = "100,000 rows with 20,000 actions"
        detail = f"{long:.1f} s against {short:.2f} s, with `--json`"
        yield Measure(f"{what} ÷ a tenth of that", long / short, at_most=11, detail=detail)
        peak = peak_megabytes(*BBNREL, "analyze", large, "--json")
        yield Measure(f"{what}: peak memory", peak, "MB", at_most=1000)
    yield what_if()
