"""Many cases at once: a table of findings in, a table of posteriors out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel._progress import progress
from bbnrel.bbn.conditions import NamedConditions
from bbnrel.bbn.gates import Floats
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.inference.circuit import Pass
from bbnrel.bbn.inference.query import Query
from bbnrel.bbn.parameters import Mask
from bbnrel.bbn.questions.weighing import Circuits, weights_of
from bbnrel.bbn.records.reader import Records
from bbnrel.errors import InputError, InputWarning, column_letters, gather
from bbnrel.files.reading import Source
from bbnrel.options import option
from bbnrel.results.columns import Columns, Indices, frame, objects
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

_OWN_HEADERS = ("line", "possible", "log_evidence_probability")


@dataclass(frozen=True, repr=False, eq=False)
class CasePosteriors:
    """What a network believes in each case of a table.

    Attributes
    ----------
    table : DataFrame
        A row for each case: its `line`, the columns that are no nodes, whether it is `possible`,
        its `log_evidence_probability`, and a column `node=state` for each posterior. A DataFrame's
        cases keep their index.
    marginals : dict
        For each node's id, an array with a row for each case and a column for each state.
    possible : ndarray of bool
        False for a case whose findings cannot occur together. Its posteriors are NaN.
    log_evidence_probability : ndarray
        The natural log of the probability of each case's findings.
    warnings : tuple of InputWarning
        What was left out or is doubtful, and the lines of the impossible cases.

    Examples
    --------
    >>> from bbnrel.bbn import read_network
    >>> read_network("coolant.yaml").query_cases("shifts.csv", nodes=["clogged_filter"])
    <CasePosteriors of 600 cases, 0 impossible>
    """

    lines: Indices
    carried: Columns
    marginals: Mapping[str, Floats]
    log_evidence_probability: Floats
    recorded: tuple[str, ...]
    conditions: NamedConditions
    network: Graph
    index: Any
    note: str
    warnings: tuple[InputWarning, ...]
    sources: tuple[Source, ...]

    @property
    def possible(self) -> Mask:
        return np.isfinite(self.log_evidence_probability)

    @property
    def most_varied(self) -> list[str]:
        """The nodes by how much their posteriors differ between the cases, recorded ones last."""
        possible = self.possible
        if not possible.any():
            return list(self.marginals)
        spread = {id: found[possible].std(axis=0).max() for id, found in self.marginals.items()}
        return sorted(spread, key=lambda id: (id in self.recorded, -spread[id]))

    @property
    def columns(self) -> Columns:
        columns: Columns = {"line": self.lines, **self.carried, "possible": self.possible}
        columns["log_evidence_probability"] = self.log_evidence_probability
        for id, chances in self.marginals.items():
            for state, column in zip(self.network[id].states, chances.T, strict=True):
                columns[f"{id}={state}"] = column
        return columns

    @property
    def table(self) -> DataFrame:
        table = frame(self.columns)
        if self.index is not None and len(self.index) == len(table):
            table.index = self.index
        return table

    def _summary(self) -> str:
        return f"{len(self.lines):,} cases, {np.count_nonzero(~self.possible):,} impossible"

    def __repr__(self) -> str:
        return f"<CasePosteriors of {self._summary()}>"

    def _repr_html_(self) -> str:
        lead = f"Posteriors of {self._summary()}."
        return notebook_view(lead, self.note, {"table": self.columns}, self.warnings)


def query_cases(
    circuits: Circuits, asked: Query, records: Records, nodes: Iterable[str] | None, index: Any
) -> CasePosteriors:
    """The query's own findings hold in every case, beside those of its line."""
    network, table = asked.network, records.layout.table
    wanted = {node.id: node for node in asked.wanted(nodes)}
    _check_size(len(table) * sum(len(node.states) for node in wanted.values()), asked)
    findings, which = records.findings.distinct()
    circuit = circuits.circuit(asked, findings.kinds, wanted)
    logs: Floats = np.empty(len(findings))
    marginals = {id: np.empty((len(findings), len(node.states))) for id, node in wanted.items()}
    with progress("Answering the cases", len(findings)) as advance:
        for cases in circuit.batches(len(findings)):
            batch, weights = findings.take(cases), weights_of(asked)
            weights |= {id: weights.get(id, 1) * found for id, found in batch.weights().items()}
            upward = Pass(circuit, circuit.parameters.values, weights, len(batch))
            logs[cases] = upward.log_probability
            for id, chances in upward.marginals(wanted).items():
                marginals[id][cases] = chances.T
            advance(len(batch))
    logs = np.minimum(logs, 0)[which]
    logs += sum(math.log(max(row)) for row in asked.conditions.weights.values())
    impossible = gather(
        "A case is impossible in this network, and gets no posteriors",
        list(map(table.place, np.flatnonzero(np.isinf(logs)).tolist())),
        f"Give its findings with {option('given')} to see which of them clash",
    )
    return CasePosteriors(
        np.array(table.indices) + table.grid.first_line,
        _carried(records),
        {id: chances[which] for id, chances in marginals.items()},
        logs,
        tuple(findings.kinds),
        asked.named(),
        network,
        index,
        records.note,
        (*network.warnings, *records.warnings, *impossible),
        records.sources,
    )


def _check_size(posteriors: int, asked: Query) -> None:
    # They are held for the different cases, and then for all.
    needed = 16 * posteriors
    if needed > asked.memory:
        problem = f"The {posteriors:,} posteriors of these cases need {needed / 1e9:.3g} GB"
        mend = f"Ask for fewer nodes with {option('nodes')}, or raise {option('max_memory')}"
        raise InputError(problem, mend=mend)


def _carried(records: Records) -> Columns:
    """The columns that are no nodes, such as serial numbers, under headers that are free."""
    layout = records.layout
    columns = list(layout.others)
    if layout.counts is not None:
        columns.append(layout.counts)
    carried: Columns = {}
    for column in columns:
        header = layout.table.headers[column]
        if not header or header in carried or header.casefold() in _OWN_HEADERS or "=" in header:
            header = f"{header} (column {column_letters(column)})".strip()
        carried[header] = objects(layout.table.texts(column))
    return carried
