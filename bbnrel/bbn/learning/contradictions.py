"""Naming the cases that contradict a logical gate, and the findings in them that clash."""

from __future__ import annotations

import numpy as np

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.inference.circuit import Circuit, Pass
from bbnrel.bbn.learning.zeros import with_no_zeros
from bbnrel.bbn.records.reader import Records
from bbnrel.errors import InputWarning, gather, listing, quote
from bbnrel.results.columns import Indices

_MOST_KINDS = 4
_MEND = "Correct the record or, if it is right, make the gate a noisy-OR or a table"


def contradiction_warnings(
    circuit: Circuit, records: Records, lines: Indices
) -> list[InputWarning]:
    """A warning for each of the first kinds of clash among these lines, and one for the rest."""
    network, table = circuit.parameters.network, records.layout.table
    warnings: list[InputWarning] = []
    while len(lines) and len(warnings) < _MOST_KINDS:
        weights = records.findings.take(lines).weights()
        clash = _clash(circuit, {id: found[:, :1] for id, found in weights.items()})
        alike = np.ones(len(lines), bool)
        shown = []
        for id, found in clash.items():
            alike &= (weights[id] <= found).all(axis=0)
            states = [network[id].states[at] for at in np.flatnonzero(found)]
            header = table.headers[records.layout.nodes[id]]
            shown.append(f"{quote(header)} {' or '.join(states)}")
        problem = f"A case is left out because a logical gate rules out {listing(shown)}"
        if len(shown) > 1:
            problem += " together"
        warnings += gather(problem, list(map(table.place, lines[alike].tolist())), _MEND)
        lines = lines[~alike]
    problem = "A case is left out because it contradicts a logical gate in another way"
    return warnings + gather(problem, list(map(table.place, lines.tolist())), _MEND)


def _clash(circuit: Circuit, case: dict[str, Floats]) -> dict[str, Floats]:
    """Drop findings from an impossible case for as long as it stays impossible."""
    values = with_no_zeros(circuit.parameters)
    case = dict(case)

    def narrow(ids: list[str]) -> None:
        blanks = {id: np.ones_like(case[id]) for id in ids}
        if not Pass(circuit, values, case | blanks, 1).possible[0]:
            case.update(blanks)
        elif len(ids) > 1:
            narrow(ids[: len(ids) // 2])
            narrow(ids[len(ids) // 2 :])

    narrow([id for id, weights in case.items() if not weights.all()])
    return {id: weights for id, weights in case.items() if not weights.all()}
