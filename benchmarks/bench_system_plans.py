"""Plans on fault trees and block diagrams."""

from __future__ import annotations

import csv
import tempfile
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

import bbnrel
from bbnrel import fta
from bbnrel.decision.request import Request
from bbnrel.planning.systems.effects import SystemEffects
from bbnrel.planning.systems.study import SystemPlanner
from benchmarks.harness import BBNREL, Measure, best_time, command_time, corpus

FYFFE = Path(__file__).parent.parent / "tests" / "planning" / "systems"
# The least unreliability at a cost of 130, by the limit on weight.
OPTIMA = {159: 0.0454351861, 170: 0.0299849977, 191: 0.0136007996}


def from_files(weight: int) -> float:
    """From the two files to the plan, with the ranking of all 288 actions."""
    actions, limits = FYFFE / "fyffe-actions.csv", {"Weight": weight}
    plan = bbnrel.plan(FYFFE / "fyffe.yaml", actions=actions, budget=130, limits=limits).plan
    assert plan is not None
    assert plan.gap == 0
    return plan.after


def peer() -> Callable[[int], float] | None:
    """RePyability on the same choices: up to six copies of one type in each place."""
    try:
        from repyability import ComponentOption, NonRepairableRBD
        from surpyval import FixedEventProbability
    except ImportError:
        return None
    options: dict[str, list[Any]] = {}
    with (FYFFE / "fyffe-actions.csv").open(encoding="utf-8") as file:
        for line in csv.DictReader(file):
            if line["Copies"] == "1":
                takes = {"cost": float(line["Cost"]), "weight": float(line["Weight"])}
                works = float(line["Set"].removeprefix("reliability="))
                options.setdefault(line["Target"], []).append(
                    ComponentOption(line["Action"], works, takes)
                )
    chain = ["in", *options, "out"]
    half = FixedEventProbability.from_params(0.5)
    system = NonRepairableRBD(list(pairwise(chain)), dict.fromkeys(options, half))

    def solve(weight: int) -> float:
        budget = {"cost": 130, "weight": weight}
        found = system.allocate_redundancy(options, budget=budget, max_units=6, mixing=False)
        return float(1 - found.reliability)

    return solve


def write_actions(tree: Path, path: Path, seed: int) -> float:
    """An action on each of the 30 most critical events. Gives what they cost together."""
    random = np.random.default_rng(seed)
    measures = fta.analyze(tree, importance=True).measures
    assert measures is not None
    costs = random.integers(10, 100, 30) * 100
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Action", "Cost", "Target", "Efficiency"])
        for event, cost in zip(measures, costs, strict=False):
            writer.writerow([f"Improve {event}", cost, event, f"{random.uniform(0.3, 0.9):.2f}"])
    return float(costs.sum())


def from_memory() -> Callable[[int], float]:
    """As the peer starts: with the diagram and the choices read, and nothing worked out."""
    advice = bbnrel.plan(FYFFE / "fyffe.yaml", actions=FYFFE / "fyffe-actions.csv")
    assert isinstance(advice, bbnrel.SystemAdvice)
    study = advice.study

    def solve(weight: int) -> float:
        effects = SystemEffects(study.system, study.catalogue.actions)
        return SystemPlanner(effects, Request(130, limits={"Weight": weight})).plan(130, None).after

    return solve


def mean_time(solve: Callable[[int], float]) -> float:
    assert all(abs(solve(weight) - after) < 1e-10 for weight, after in OPTIMA.items())
    return best_time(lambda: list(map(solve, OPTIMA))) / len(OPTIMA)


def fyffe() -> Iterator[Measure]:
    own, whole = mean_time(from_memory()), mean_time(from_files)
    solve = peer()
    if solve is None:
        yield Measure("Fyffe's problem (RePyability is not installed)", own, "s")
        return
    other = mean_time(solve)
    detail = f"{other * 1000:.0f} ms and {own * 1000:.0f} ms"
    yield Measure("Fyffe's problem: RePyability ÷ ours", other / own, at_least=3, detail=detail)
    detail = f"{whole * 1000:.0f} ms"
    yield Measure("The same, when ours also reads its files", other / whole, detail=detail)


def measure() -> Iterator[Measure]:
    yield from fyffe()
    folder = corpus()
    if folder is None:
        return
    tree = folder / "faulttrees" / "Aralia" / "baobab1.xml"
    alone = command_time(*BBNREL, "fta", tree)
    with tempfile.TemporaryDirectory() as scratch:
        actions = Path(scratch) / "actions.csv"
        total = write_actions(tree, actions, 0)
        for share in (0.1, 0.3, 0.5, 0.8):
            # Under --strict, a plan that is not proven best fails the command.
            command = "plan", tree, "--actions", actions, "--budget", total * share, "--strict"
            seconds = command_time(*BBNREL, *command, repeats=1)
            yield Measure(
                f"baobab1, 30 actions, {share:.0%} of their cost: plan ÷ fta",
                seconds / alone,
                at_most=20,
                detail=f"{seconds:.2f} s and {alone:.2f} s",
            )
