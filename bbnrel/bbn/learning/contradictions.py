"""The cases that contradict a logical gate: what clashes, and what is left to learn from."""

from __future__ import annotations

import numpy as np

from bbnrel.bbn.gates import Floats
from bbnrel.bbn.inference.circuit import Circuit, Pass
from bbnrel.bbn.learning.em import Sample
from bbnrel.bbn.learning.zeros import with_no_zeros
from bbnrel.bbn.records.reader import Findings, Records
from bbnrel.errors import InputWarning, gather, listing, quote
from bbnrel.results.columns import Indices

_MOST_KINDS = 4
_MEND = (
    "The gate's cell is taken as blank, and the rest of the case is used. Correct the record or, "
    "if it is right, make the gate a noisy-OR or a table"
)


def without_contradictions(circuit: Circuit, findings: Findings, cases: Indices) -> Findings:
    """In these impossible cases, blank each gate's cell that the findings before it rule out.

    To leave the cases out would bias what is learnt, since most of them are failures.
    """
    parameters = circuit.parameters
    values = with_no_zeros(parameters)
    kinds = {
        id: np.column_stack([found, np.ones(len(found))]) for id, found in findings.kinds.items()
    }
    rows = {id: row for row, id in enumerate(kinds)}
    blanks = np.array([found.shape[1] - 1 for found in kinds.values()])
    recorded = [node.id for node in parameters.network if node.id in rows]
    gates = np.array([rows[id] for id in recorded if id not in parameters.blocks], np.intp)
    codes = findings.codes.copy()
    codes[np.ix_(gates, cases)] = blanks[gates, None]

    def admit(group: Indices, among: Indices) -> None:
        codes[np.ix_(group, among)] = findings.codes[np.ix_(group, among)]
        tried = Sample(circuit, Findings(kinds, codes[:, among]), np.ones(len(among)))
        refused = among[np.isinf(tried.log_probabilities(values))]
        codes[np.ix_(group, refused)] = blanks[group, None]
        if len(refused) and len(group) > 1:
            admit(group[: len(group) // 2], refused)
            admit(group[len(group) // 2 :], refused)

    admit(gates, cases)
    blanked = (codes != findings.codes).any(axis=1)
    chosen = {id: kinds[id] for id, row in rows.items() if blanked[row]}
    return Findings(findings.kinds | chosen, codes)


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
        problem = f"A logical gate rules out {listing(shown)}"
        if len(shown) > 1:
            problem += " together"
        warnings += gather(problem, list(map(table.place, lines[alike].tolist())), _MEND)
        lines = lines[~alike]
    problem = "A case contradicts a logical gate in another way"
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
