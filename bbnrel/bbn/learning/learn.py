"""From a table of cases to a learnt network, with its bounds and its fit on held-out cases."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, cast

import numpy as np

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.inference.circuit import Circuit
from bbnrel.bbn.learning.bounds import MOST_COMPARED, Bounds, find_bounds
from bbnrel.bbn.learning.contradictions import contradiction_warnings, without_contradictions
from bbnrel.bbn.learning.em import Fit, Sample, fit
from bbnrel.bbn.learning.result import HeldOut, Learning
from bbnrel.bbn.learning.zeros import closed, starting_values, with_no_zeros
from bbnrel.bbn.parameters import Parameters
from bbnrel.bbn.records.columns import unread_counts
from bbnrel.bbn.records.reader import Records, read_counts, tick_warnings
from bbnrel.errors import InputError, InputWarning, check_range
from bbnrel.options import option
from bbnrel.results.columns import Columns, descending, take

if TYPE_CHECKING:
    from bbnrel.bbn import Network

_LEAST_CASES_TO_HOLD_OUT = 20
_MOST_PRIOR_WEIGHT = 1e12


def learn(
    parameters: Parameters,
    records: Records,
    prior_weight: float,
    steps: int | None,
    held_out: float,
    memory: float,
) -> Learning:
    check_range("The prior weight", prior_weight, _MOST_PRIOR_WEIGHT)
    check_range("The number of steps", steps, least=1)
    check_range("The share of cases to hold out", held_out, 0.5)
    network, table = parameters.network, records.layout.table
    counts, warnings = read_counts(records.layout)
    warnings = [*network.warnings, *records.warnings, *warnings]
    warnings += [*unread_counts(records.layout), *tick_warnings(network, records)]
    sample, contradictions = _sample(parameters, records, counts, memory)
    warnings += contradictions
    found = _fit(sample, prior_weight, steps, "Learning")
    if not found.converged:
        problem = f"Learning had not converged when it stopped after step {found.steps:,}"
        mend = f"Raise {option('prior_weight')}, or let the learnt network learn on"
        if steps is not None:
            mend = f"Leave out {option('steps')}, or allow more"
        warnings.append(InputWarning(problem, table.grid.place(), mend))
    values = found.point.values
    cases = parameters.row_sums(found.point.expected)
    bounds = find_bounds(sample, values, cases, prior_weight)
    if not bounds.compared:
        problem = (
            f"With more than {MOST_COMPARED:,} numbers to learn, those that the cases cannot tell "
            "apart are not looked for, and the bounds may be too narrow"
        )
        warnings.append(InputWarning(problem, network.place))
    numbers = _numbers(parameters, values, cases, bounds)
    nodes = parameters.nodes_with(values)
    learnt = type(network)(nodes, name=network.name, place=network.place, sources=records.sources)
    return Learning(
        cast("Network", learnt),
        numbers,
        _confounded(numbers),
        float(sample.counts.sum()),
        found.point.log_likelihood,
        found.steps,
        found.converged,
        _held_out(sample, held_out, prior_weight, steps),
        prior_weight,
        records.note,
        tuple(warnings),
    )


def _sample(
    parameters: Parameters, records: Records, counts: Floats, memory: float
) -> tuple[Sample, list[InputWarning]]:
    """The different cases, without the cells that no numbers could make possible."""
    place = records.layout.table.place()
    findings, which = records.findings.distinct()
    if all(kinds.all() for kinds in findings.kinds.values()):
        raise InputError("The nodes' columns hold no finding", place, "Fill them in")
    circuit = Circuit(parameters, findings.kinds, (), memory)
    if circuit.ids.isdisjoint(parameters.blocks):
        problem = "These columns depend only on logical gates, which have no numbers to learn"
        raise InputError(problem, place, "Make a gate noisy, or give a node a table")
    sample = Sample(circuit, findings, np.bincount(which, counts).astype(float))
    impossible = np.isinf(sample.log_probabilities(with_no_zeros(parameters)))
    lines = np.flatnonzero(impossible[which] & (counts > 0))
    warnings = contradiction_warnings(circuit, records, lines)
    if impossible.any():
        findings = without_contradictions(circuit, findings, np.flatnonzero(impossible))
    return Sample(circuit, findings, sample.counts).with_counts(sample.counts), warnings


def _fit(sample: Sample, prior_weight: float, steps: int | None, title: str) -> Fit:
    found = fit(sample, starting_values(sample), prior_weight, steps, title)
    values = closed(sample, found.point)
    if values is found.point.values:
        return found
    log_likelihood, expected = sample.expectation(values)
    point = found.point._replace(values=values, log_likelihood=log_likelihood, expected=expected)
    return found._replace(point=point)


def _held_out(
    sample: Sample, share: float, prior_weight: float, steps: int | None
) -> HeldOut | None:
    """Learn again without a random share of the cases, and see how well those are foretold."""
    if not share or sample.counts.sum() < _LEAST_CASES_TO_HOLD_OUT:
        return None
    held = np.random.default_rng(0).binomial(sample.counts.astype(np.int64), share).astype(float)
    test, rest = sample.with_counts(held), sample.with_counts(sample.counts - held)
    if not len(test.counts) or not len(rest.counts):
        return None
    values = _fit(rest, prior_weight, steps, "Testing on held-out cases").point.values
    logs = [test.log_probabilities(one) for one in (sample.circuit.parameters.values, values)]
    both = np.isfinite(logs).all(axis=0)
    means = [math.nan, math.nan]
    if both.any():
        means = [float(np.average(one[both], weights=test.counts[both])) for one in logs]
    impossible = [float(test.counts[np.isinf(one)].sum()) for one in logs]
    return HeldOut(float(held.sum()), *means, *impossible)


def _numbers(parameters: Parameters, values: Floats, cases: Floats, bounds: Bounds) -> Columns:
    """The written numbers. Those go first whose old value is farthest off, by their bounds."""
    columns = {
        **parameters.labels,
        "before": parameters.values,
        "after": values,
        "lower": bounds.lower,
        "upper": bounds.upper,
        "cases": cases,
        "worth": bounds.worth,
        "group": bounds.group,
        "telling": parameters.telling,
    }
    # On this scale a share has the same standard error, however rare its event.
    shares = [parameters.values, values, bounds.lower, bounds.upper]
    old, new, lower, upper = np.arcsin(np.sqrt(shares))
    surprise = np.abs(new - old) / np.maximum(upper - lower, 1e-15)
    order = descending(np.round(surprise, 6))
    return take(columns, order[parameters.written[order]])


def _confounded(numbers: Columns) -> tuple[tuple[str, ...], ...]:
    groups: dict[int, list[str]] = {}
    for at in np.flatnonzero((numbers["group"] > 0) & numbers["telling"]):
        groups.setdefault(numbers["group"][at], []).append(numbers["number"][at])
    return tuple(tuple(groups[group]) for group in sorted(groups))
