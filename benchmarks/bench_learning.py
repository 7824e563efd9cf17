"""Bayesian networks: learning, many cases and derivatives, in processor time"""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from bbnrel import InputWarning
from bbnrel.bbn import Network, Node, Table, read_network
from benchmarks.harness import Measure, best_time, corpus

STEPS = 2
FINDINGS = ["HISTORY", "CVP", "PCWP", "HRBP", "HREKG", "HRSAT", "EXPCO2", "MINVOL", "PRESS", "BP"]


def invented(seed: int) -> Network:
    """20 two-state nodes with up to three parents. The seed changes only the numbers."""
    arcs, numbers = np.random.default_rng(0), np.random.default_rng(seed)
    nodes = []
    for number in range(20):
        parents = arcs.choice(number or 1, min(number, arcs.integers(1, 4)), replace=False)
        chances = numbers.uniform(0.1, 0.9, 2 ** len(parents))
        rows = np.column_stack([chances, 1 - chances])
        nodes.append(Node(f"n{number}", Table(rows, [f"n{parent}" for parent in parents])))
    return Network(nodes)


def simulated(network: Network, count: int, blank: float) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    drawn: dict[str, np.ndarray] = {}
    for node in network:
        row = np.zeros(count, int)
        for parent in node.parents:
            row = row * len(network[parent].states) + drawn[parent]
        limits = network.cpt(node.id).to_numpy().cumsum(axis=1)[row, :-1]
        drawn[node.id] = (rng.random((count, 1)) > limits).sum(axis=1)
    cases = pd.DataFrame({id: np.array(network[id].states)[drawn[id]] for id in drawn})
    return cases.mask(rng.random(cases.shape) < blank)


def learning(folder: Path) -> Iterator[Measure]:
    import pyagrum

    start, cases = invented(2), folder / "cases.csv"
    simulated(invented(1), 5000, 0.2).to_csv(cases, index=False, na_rep="?")
    start.save(folder / "start.bif")
    template = pyagrum.loadBN(str(folder / "start.bif"))
    learner = pyagrum.BNLearner(str(cases), template, ["?"])
    learner.useEMWithDiffCriterion(1e-12, 0.0)
    learner.EMsetMaxIter(STEPS)
    learnt = []
    theirs = best_time(lambda: learnt.append(learner.learnParameters(template, False)), 1)
    steps = learner.EMnbrIterations()

    def ours(steps: int) -> pd.DataFrame:
        return Network(start.nodes).learn(cases, prior_weight=0, steps=steps, held_out=0).table

    for number in ours(steps).itertuples():
        expected = learnt[0].cpt(number.node)[{**number.parents, number.node: number.state}]
        assert abs(number.after - expected) < 1e-6
    whole = best_time(lambda: ours(steps))
    step = (best_time(lambda: ours(steps + 10)) - whole) / 10
    yield Measure(
        "A step of EM on 20 nodes and 5,000 cases, a fifth blank: speed over pyAgrum",
        theirs / steps / step,
        at_least=50,
        detail=f"{step * 1e3:.0f} ms; pyAgrum {theirs / steps:.1f} s",
    )
    yield Measure(
        f"{steps} such steps, with our reading of the file and our bounds: speed over pyAgrum",
        theirs / whole,
        detail=f"{whole * 1e3:.0f} ms; pyAgrum {theirs:.1f} s",
    )
    full = best_time(lambda: Network(start.nodes).learn(cases))
    yield Measure("Learning them until convergence, with bounds and a held-out fit", full, "s")


def many_cases(path: Path) -> Measure:
    import pyagrum

    network = read_network(path)
    cases = simulated(network, 10_000, 0.2)[FINDINGS]
    lines = [line.dropna().to_dict() for _, line in cases.iterrows()]
    wanted = [node.id for node in network if node.id not in FINDINGS]
    model = pyagrum.loadBN(str(path))
    inference = pyagrum.LazyPropagation(model)
    last = {}

    def theirs() -> None:
        for line in lines:
            inference.setEvidence(line)
            inference.makeInference()
            last.update({id: inference.posterior(id) for id in wanted})

    def ours() -> pd.DataFrame:
        return Network(network.nodes).query_cases(cases, nodes=wanted).table

    peer, mine, answer = best_time(theirs, 1), best_time(ours), ours().iloc[-1]
    for id in wanted:
        assert abs(answer[f"{id}={network[id].states[0]}"] - last[id][0]) < 1e-5
    different = len(cases.drop_duplicates())
    return Measure(
        "10,000 cases on alarm: speed over pyAgrum in a loop",
        peer / mine,
        at_least=10,
        detail=f"{mine * 1e3:.0f} ms; pyAgrum {peer:.1f} s; {different:,} cases differ",
    )


def derivatives(path: Path) -> Iterator[Measure]:
    network = read_network(path)
    evidence = {"PRESS": "ZERO", "BP": "NORMAL", "EXPCO2": "HIGH", "HRBP": "LOW", "CVP": "HIGH"}
    ways = {"compiled before": lambda: network, "with compiling": lambda: Network(network.nodes)}
    for way, get in ways.items():
        query = best_time(lambda get=get: get().query(evidence), 20)
        mine = best_time(lambda get=get: get().sensitivity("LVFAILURE=TRUE", evidence), 20)
        yield Measure(
            f"All derivatives of alarm, {way}: time over one query of all marginals",
            mine / query,
            at_most=5,
            detail=f"{mine * 1e3:.1f} ms and {query * 1e3:.1f} ms",
        )


def measure() -> Iterator[Measure]:
    warnings.simplefilter("ignore", InputWarning)
    with tempfile.TemporaryDirectory() as folder:
        yield from learning(Path(folder))
    if folder := corpus():
        yield many_cases(folder / "networks" / "alarm.bif")
        yield from derivatives(folder / "networks" / "alarm.bif")
