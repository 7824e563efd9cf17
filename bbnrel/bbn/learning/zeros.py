"""Where learning starts. EM never moves a 0, so those that the cases speak against are opened."""

from __future__ import annotations

import numpy as np

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.learning.em import Point, Sample
from bbnrel.bbn.parameters import Mask, Parameters
from bbnrel.bbn.rules import Table

_START = 0.01
# So small that a case is explained through as few zeros as can be.
_CRACK = 1e-12
_LEAST_EVENTS = 1e-3


def opened(parameters: Parameters, zeros: Mask, value: float | Floats = _START) -> Floats:
    """The file's numbers with these zeros raised."""
    return parameters.normalized(np.where(zeros, value, parameters.values))


def with_no_zeros(parameters: Parameters) -> Floats:
    """Numbers under which only the logical gates rule a case out."""
    return opened(parameters, parameters.values == 0)


def starting_values(sample: Sample) -> Floats:
    """Open the zeros that some case needs, and those of gates that are recorded with all parents.

    Any other stays, or a leak that the file rules out would take the place of a hidden cause.
    """
    parameters = sample.circuit.parameters
    zeros = parameters.values == 0
    if not zeros.any():
        return parameters.values
    chosen = np.zeros(len(parameters), bool)
    recorded = set(sample.findings.kinds)
    for id, block in parameters.blocks.items():
        if not isinstance(block.node.rule, Table) and recorded >= {id, *block.node.parents}:
            chosen[block.span] = zeros[block.span]
    ruled_out = _ruled_out(sample, opened(parameters, chosen))
    if len(ruled_out.counts):
        cracked = opened(parameters, zeros, np.where(chosen, _START, _CRACK))
        chosen |= zeros & (ruled_out.expectation(cracked)[1] > _LEAST_EVENTS)
        if len(_ruled_out(ruled_out, opened(parameters, chosen)).counts):
            chosen = zeros
    return opened(parameters, chosen)


def closed(sample: Sample, point: Point) -> Floats:
    """The learnt numbers, with a 0 for each that is on its way there and that no case needs."""
    parameters = sample.circuit.parameters
    least = _LEAST_EVENTS * min(1, sample.counts.min())
    unused = (parameters.values == 0) & (point.values > 0) & (point.expected < least)
    # In a row that hardly any case reaches, even the likeliest number has no events.
    unused &= ~parameters.largest(point.values)
    if not unused.any():
        return point.values
    values = parameters.normalized(np.where(unused, 0, point.values))
    if len(_ruled_out(sample, values).counts):
        return point.values
    return values


def _ruled_out(sample: Sample, values: Floats) -> Sample:
    return sample.with_counts(np.isinf(sample.log_probabilities(values)).astype(float))
