"""Classifying causes: agreement with model-made labels, and growth with the worksheet."""

from __future__ import annotations

import csv
import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bbnrel.errors import Place
from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.fmea.classifying.coding import code_rows
from bbnrel.fmea.classifying.suggest import Suggester
from bbnrel.fmea.worksheet import Ratings, Row, Worksheet
from benchmarks.harness import EXAMPLES, Measure, best_time, corpus


def measure() -> Iterator[Measure]:
    if folder := corpus():
        yield from _agreement(folder / "fmea" / "causes-model-labelled.csv")
    yield _growth()


def _agreement(path: Path) -> Iterator[Measure]:
    classifier = load_classifier()
    with path.open(encoding="utf-8-sig", newline="") as stream:
        labelled = [(line["text"], line["class"]) for line in csv.DictReader(stream)]
    suggester = Suggester(classifier)
    answers = [
        (found.class_code, label) for text, label in labelled if (found := suggester.suggest(text))
    ]
    agreeing = sum(found == label for found, label in answers)
    commonest = Counter(label for _, label in labelled).most_common(1)[0][1]
    yield Measure(
        "Cause texts that get a suggested class",
        100 * len(answers) / len(labelled),
        "%",
        at_least=60,
        detail=f"{len(answers)} of {len(labelled)}",
    )
    yield Measure(
        "Suggested classes that agree with the model-made label",
        100 * agreeing / len(answers),
        "%",
        at_least=70,
        detail=f"{agreeing} of {len(answers)}; the commonest label has {commonest} of all texts",
    )


def _growth() -> Measure:
    with (EXAMPLES / "fmea.csv").open(encoding="utf-8", newline="") as stream:
        texts = [line["Potential Cause of Failure"] for line in csv.DictReader(stream)]
    words, draw = " ".join(texts).split(), random.Random(1)
    rows = tuple(
        Row(str(at), Place(line=at), Ratings(5, 3, 4), cause=" ".join(draw.sample(words, 6)))
        for at in range(100_000)
    )
    classifier = load_classifier()
    small = best_time(lambda: code_rows(Worksheet("rows", rows[:10_000]), classifier))
    large = best_time(lambda: code_rows(Worksheet("rows", rows), classifier), 2)
    return Measure(
        "Suggesting for 100,000 different texts, against a tenth of them",
        large / small,
        at_most=11,
        detail=f"{large:.2f} s and {small:.2f} s",
    )
