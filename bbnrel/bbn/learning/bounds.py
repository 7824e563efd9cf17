"""How well the cases fix each learnt number, and which numbers they cannot tell apart."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import betaincinv

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.learning.em import Sample
from bbnrel.bbn.parameters import Mask, Parameters
from bbnrel.bbn.records.reader import Findings
from bbnrel.bbn.rules import Table
from bbnrel.results.columns import Indices

CONFIDENCE = 0.9
# The matrix of so many numbers takes 72 MB, and a few seconds to invert.
MOST_COMPARED = 3000
# A number cannot be told from others if not knowing them multiplies its variance by this.
_CONFOUNDED = 100
_LEAST_WORTH = 5
_RIDGE = 1e-7
_LEAST_CORRELATION = 0.01
_DENSE_SHARE = 0.03


class Bounds(NamedTuple):
    """For each number: the complete cases that its data are `worth`, its bounds, and its `group`.

    The numbers of a group, counted from 1, cannot be told apart. 0 is none. If there were too
    many to be `compared`, the bounds take all other numbers as known.
    """

    worth: Floats
    lower: Floats
    upper: Floats
    group: Indices
    compared: bool


def find_bounds(sample: Sample, values: Floats, cases: Floats, prior_weight: float) -> Bounds:
    """`cases` are those expected in each number's row."""
    parameters = sample.circuit.parameters
    # A row has one number fewer to learn than it holds.
    free = ~parameters.largest(values) & (cases > 0) & (values > 0) & _is_incomplete(sample)
    compared = int(free.sum()) <= MOST_COMPARED
    free &= compared
    slope, curvature, information = _scores(sample, values, free)
    # The events and other cases of the binomial likelihood with this slope and curvature.
    events = values**2 * (curvature * (1 - values) + slope)
    others = (1 - values) ** 2 * (curvature * values - slope)
    worth = np.minimum(np.maximum(events, 0) + np.maximum(others, 0), cases)
    group = np.zeros(len(values), np.intp)
    if free.any():
        rows, spread = parameters.row[free], (values * (1 - values))[free]
        # A number with hardly any cases is unknown, rather than confounded.
        informed = free & (worth >= _LEAST_WORTH)
        among = np.ix_(informed[free], informed[free])
        group[informed] = _groups(information[among], parameters.row[informed])
        inflation = np.ones(len(values))
        inflation[free] = _inflation(information, (prior_weight + 1) * spread, rows)[0]
        inflation = np.where(free, inflation, _row_maximum(parameters, inflation))
        group = _row_maximum(parameters, group) * ((values > 0) & (values < 1))
        worth = np.maximum((worth + prior_weight + 1) / inflation - prior_weight - 1, 0)
    total = worth + prior_weight
    shapes = values * total + 0.5, (1 - values) * total + 0.5
    tail = (1 - CONFIDENCE) / 2
    lower = np.minimum(betaincinv(*shapes, tail), values)
    upper = np.maximum(betaincinv(*shapes, 1 - tail), values)
    return Bounds(worth, lower, upper, group, compared)


def _row_maximum(parameters: Parameters, values: Any) -> Any:
    return np.maximum.reduceat(values, parameters.row_starts)[parameters.row]


def _is_incomplete(sample: Sample) -> Mask:
    """A table that every case records with its parents is learnt alone, by counting."""
    parameters = sample.circuit.parameters
    known = {id for id, kinds in sample.findings.kinds.items() if (kinds.sum(axis=0) == 1).all()}
    marks = np.ones(len(parameters), bool)
    for id, block in parameters.blocks.items():
        if isinstance(block.node.rule, Table) and known >= {id, *block.node.parents}:
            marks[block.span] = False
    return marks


def _scores(sample: Sample, values: Floats, free: Mask) -> tuple[Floats, Floats, Floats]:
    """The log-likelihood's slope and curvature by each number, and the `free` ones' information.

    The information is that on their log odds, which keeps rare numbers on the scale of the rest.
    """
    parameters = sample.circuit.parameters
    slope, curvature = np.zeros(len(values)), np.zeros(len(values))
    information = np.zeros((int(free.sum()),) * 2)
    spread = (values * (1 - values))[free, None]
    for cases, upward in sample.passes(values):
        counts = sample.counts[cases]
        scores = parameters.in_proportion(values, upward.gradient())
        slope += scores @ counts
        curvature += scores**2 @ counts
        if free.any():
            parts = _independent_parts(parameters, sample.findings.take(cases), free)
            information += _outer_products(scores[free] * spread, np.sqrt(counts), parts)
    return slope, curvature, information


def _independent_parts(parameters: Parameters, findings: Findings, free: Mask) -> Indices:
    """Label, for each number and case, the part of the network that unobserved nodes hold together.

    The scores of two parts are uncorrelated. Left in, their chance products would make all
    numbers look alike when there are few cases.
    """
    network, count = parameters.network, len(findings)
    places = {node.id: place for place, node in enumerate(network)}
    hidden = np.ones((len(network), count), bool)
    for id, weights in findings.weights().items():
        hidden[places[id]] = weights.sum(axis=0) > 1
    arcs = [(places[parent], places[node.id]) for node in network for parent in node.parents]
    tails, heads = np.array(arcs, np.intp).reshape(-1, 2).T
    arc, case = np.nonzero(hidden[tails])
    ends = tails[arc] * count + case, heads[arc] * count + case
    graph = sparse.coo_array((np.ones(len(arc), bool), ends), shape=(hidden.size, hidden.size))
    labels = connected_components(graph, directed=False)[1].reshape(hidden.shape)
    return np.asarray(labels[[places[id] for id in parameters.labels["node"][free]]])


def _outer_products(scores: Floats, weights: Floats, parts: Indices) -> Floats:
    # Anything smaller is what rounding leaves of a score of 0.
    number, case = np.nonzero(np.abs(scores) > 1e-14)
    entries = scores[number, case] * weights[case], (number, parts[number, case])
    matrix = sparse.csc_array(entries, (len(scores), parts.max() + 1))
    is_full = np.diff(matrix.indptr) > _DENSE_SHARE * len(scores) + 10
    full, thin = matrix[:, is_full].toarray(), matrix[:, ~is_full]
    return np.asarray(full @ full.T + (thin @ thin.T).toarray())


def _inflation(information: Floats, prior: Floats, rows: Indices) -> tuple[Floats, Floats]:
    """By how much the other rows multiply each variance, and the numbers' correlations."""
    precision = information + np.diag(prior + _RIDGE * np.diag(information) + 1e-200)
    size = np.sqrt(np.diag(precision))
    precision = precision / size[:, None] / size
    covariance = np.linalg.inv(precision)
    variance, alone = np.diag(covariance), np.ones(len(rows))
    for row in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(rows)) + 1):
        if len(row) > 1:
            alone[row] = np.diag(np.linalg.inv(precision[np.ix_(row, row)]))
    return np.maximum(variance / alone, 1), covariance / np.sqrt(np.outer(variance, variance))


def _groups(information: Floats, rows: Indices) -> Indices:
    """Number the sets that can trade against each other with next to no change in the fit."""
    groups = np.zeros(len(rows), np.intp)
    if not len(rows):
        return groups
    inflation, correlation = _inflation(information, np.zeros(len(rows)), rows)
    confounded = np.flatnonzero(inflation > _CONFOUNDED)
    if len(confounded):
        ties = np.abs(correlation[np.ix_(confounded, confounded)]) > _LEAST_CORRELATION
        ties |= rows[confounded, None] == rows[confounded]
        groups[confounded] = connected_components(ties, directed=False)[1] + 1
    return groups
