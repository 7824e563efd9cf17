"""The most probable explanation: the likeliest state of all the nodes together.

A noisy gate's hidden draws must be summed while its parents are maximised, so here it cannot be
decomposed. Instead, the causes that feed only one noisy-OR gate are replaced by the few
combinations of their states that can be the best, and the rest of the gate is tabulated.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bbnrel.bbn.gates import levels_of, scaled
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.engine import States, intervened, too_dense
from bbnrel.bbn.inference.factors import Factors, is_silent
from bbnrel.bbn.inference.junction import compile_tree
from bbnrel.bbn.inference.propagation import Propagation
from bbnrel.bbn.node import Node, count_text, fault
from bbnrel.bbn.rules import NoisyMax, NoisyOr, Table, inputs_of
from bbnrel.options import option

MAX_COMBINATIONS = 5000
_FEW_CAUSES = 4


class _Cause(NamedTuple):
    """For each state, its log prior and the log chance that it does not set the gate off."""

    id: str
    priors: list[float]
    misses: list[float]


class _Choice(NamedTuple):
    """States of the causes: those that differ from their likeliest, and the sums of their logs."""

    prior: float
    miss: float
    changes: tuple[tuple[str, int], ...]


def explain(network: Graph, given: States, do: States, memory: float) -> dict[str, int]:
    """The likeliest state of every node, under evidence that is possible."""
    fixed = {**given, **do}
    states: dict[str, int] = {}
    bundles: dict[str, list[_Choice]] = {}
    nodes = {node.id: intervened(node, do) for node in network}
    for gate, causes in _private_causes(network, fixed, do):
        states |= {cause.id: _best(cause.priors) for cause in causes}
        choices = bundles[causes[0].id] = _choices(gate, causes)
        for cause in causes:
            del nodes[cause.id]
        nodes |= {node.id: node for node in _bundled(gate, causes, choices)}
    reduced = Graph(nodes.values(), place=network.place)
    for node in reduced:
        _check_width(reduced, node, fixed, memory)
    tree = compile_tree(Factors(reduced, reduced.nodes, fixed, maximising=True))
    if tree.memory > memory:
        raise too_dense(reduced, tree, memory, "to find the most probable explanation")
    found = tree.factors.fixed | Propagation(tree, {}, {}, maximising=True).likeliest()
    for id, choices in bundles.items():
        states.update(choices[found.pop(id)].changes)
    return states | found


def log_joint(network: Graph, states: States, do: States) -> float:
    """The log probability of a state for every node."""
    return Propagation(compile_tree(Factors(network, network.nodes, states, do)), {}, {}).log_total


def _best(values: Sequence[float]) -> int:
    return values.index(max(values))


def _private_causes(
    network: Graph, fixed: States, do: States
) -> Iterator[tuple[Node, list[_Cause]]]:
    children = Counter(parent for node in network if node.id not in do for parent in node.parents)
    for node in network:
        if not isinstance(node.rule, NoisyOr) or node.id in do:
            continue
        gate = levels_of(network, node)
        causes = []
        for number, id in enumerate(node.parents):
            rule = network[id].rule
            if not isinstance(rule, Table) or rule.parents:
                continue
            if children[id] > 1 or id in fixed:
                continue
            with np.errstate(divide="ignore"):
                priors = np.log(scaled(rule.rows)[0])
                misses = np.log1p(-gate.draw(number)[:, 1])
            causes.append(_Cause(id, priors.tolist(), misses.tolist()))
        if len(causes) >= _FEW_CAUSES and not is_silent(gate, fixed.get(node.id)):
            yield node, causes


def _choices(gate: Node, causes: Sequence[_Cause]) -> list[_Choice]:
    """The best choice if the gate is absent, and all that can be the best if it is present."""
    quiet = _Choice(0.0, 0.0, ())
    front = [_Choice(0.0, sum(cause.misses[_best(cause.priors)] for cause in causes), ())]
    changes = []
    for id, priors, misses in causes:
        usual = _best(priors)
        state = _best([prior + miss for prior, miss in zip(priors, misses, strict=True)])
        if state != usual:
            changes.append((id, state))
        loss = priors[state] - priors[usual]
        quiet = _Choice(quiet.prior + loss, quiet.miss + misses[state], ())
        steps = [
            _Choice(prior - priors[usual], miss - misses[usual], ((id, state),))
            for state, (prior, miss) in enumerate(zip(priors, misses, strict=True))
            if miss < misses[usual] and prior > -math.inf
        ]
        if steps:
            front = _undominated(front, steps)
        if len(front) > MAX_COMBINATIONS:
            problem = "has too many likely combinations of causes to find the most probable one"
            mend = f"Give the state of some of them, or leave out {option('explain')}"
            raise fault(gate, problem, mend)
    return [quiet._replace(changes=tuple(changes)), *front]


def _undominated(front: list[_Choice], steps: Sequence[_Choice]) -> list[_Choice]:
    """Add one cause, and drop each choice that is both less likely and weaker than another."""
    # A choice whose prior alone is below another's whole worth can never catch up.
    floor = max(map(_log_chance_to_act, front))
    grown = [
        _Choice(old.prior + step.prior, old.miss + step.miss, old.changes + step.changes)
        for step in steps
        for old in front
        if old.prior + step.prior >= floor
    ]
    best: list[_Choice] = []
    for choice in sorted(front + grown, key=lambda choice: (-choice.prior, choice.miss)):
        if not best or (choice.miss < best[-1].miss and choice.prior >= floor):
            best.append(choice)
    return best


def _log_chance_to_act(choice: _Choice) -> float:
    if choice.miss == 0:
        return -math.inf
    return choice.prior + math.log(-math.expm1(choice.miss))


def _bundled(gate: Node, causes: Sequence[_Cause], choices: Sequence[_Choice]) -> list[Node]:
    """One node with a state for each choice, under the first cause's id, and the gate on it."""
    assert isinstance(gate.rule, NoisyOr)
    id, gone = causes[0].id, {cause.id for cause in causes}
    top = max(choice.prior for choice in choices)
    # Far-fetched choices stay possible, in case the evidence leaves no other.
    weights = [max(math.exp(choice.prior - top), 1e-300) for choice in choices]
    total = sum(weights)
    bundle = Node(id, {str(state): weight / total for state, weight in enumerate(weights)})
    links = {
        text: (gate.rule.links[text], 1 - gate.rule.links[text])
        for text in inputs_of(gate.rule)
        if text.partition("=")[0].strip() not in gone
    }
    for state, choice in enumerate(choices):
        hold = 0.0
        if choice.miss > -math.inf:
            hold = max(math.exp(choice.miss), 1e-300)
        links[f"{id}={state}"] = -math.expm1(choice.miss), hold
    rule = NoisyMax(links, (gate.rule.leak, 1 - gate.rule.leak))
    return [bundle, Node(gate.id, rule, states=gate.states, place=gate.place)]


def _check_width(network: Graph, node: Node, fixed: Mapping[str, int], memory: float) -> None:
    if not isinstance(node.rule, NoisyOr | NoisyMax):
        return
    rows = math.prod([len(network[id].states) for id in node.parents if id not in fixed])
    needed_memory = 32 * rows * len(node.states) ** 2
    if needed_memory <= memory or is_silent(levels_of(network, node), fixed.get(node.id)):
        return
    problem = (
        "is a noisy gate too wide for the most probable explanation, which needs "
        f"{count_text(rows)} rows of its table"
    )
    raise fault(node, problem, f"Give the state of some parents, or leave out {option('explain')}")
