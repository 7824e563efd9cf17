"""A table of cases as arrays: for each node, what its cell says in each case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.bbn.frames import is_pandas
from bbnrel.bbn.gates import Floats
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.node import Node
from bbnrel.bbn.parameters import Mask
from bbnrel.bbn.records.cells import allowed_states, is_doubtful, meaning
from bbnrel.bbn.records.columns import Layout, find_layout
from bbnrel.bbn.states import find_state
from bbnrel.errors import InputError, InputWarning, column_letters, gather, listing, nearest, quote
from bbnrel.files.reading import FilePath, Source
from bbnrel.results.columns import Indices
from bbnrel.tables.headers.vocabulary import is_total
from bbnrel.tables.table import InputTable

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_CASES_A_LINE = 1e12
# For each text in a column, the states that it leaves open.
_Allowed = Mapping[str, tuple[int, ...]]


@dataclass(frozen=True)
class Findings:
    """Some cases. `kinds` has, by node, a column of state weights for each kind of cell.

    `codes` has a row for each of these nodes, with the kind of its cell in each case.
    """

    kinds: dict[str, Floats]
    codes: Indices

    def __len__(self) -> int:
        return int(self.codes.shape[1])

    def take(self, cases: Indices | Mask | slice) -> Findings:
        return Findings(self.kinds, self.codes[:, cases])

    def weights(self) -> dict[str, Floats]:
        pairs = zip(self.kinds.items(), self.codes, strict=True)
        return {id: kinds.take(codes, axis=1) for (id, kinds), codes in pairs}

    def distinct(self) -> tuple[Findings, Indices]:
        """Each different case once, and which of them every case is."""
        lines = np.ascontiguousarray(self.codes.T, dtype=np.int32)
        whole = lines.view(np.dtype((np.void, lines.shape[1] * lines.itemsize))).ravel()
        _, first, which = np.unique(whole, return_index=True, return_inverse=True)
        return self.take(first), which


class Records(NamedTuple):
    """`note` says how the table was read. `sources` are its file and the network's."""

    layout: Layout
    findings: Findings
    note: str
    warnings: list[InputWarning]
    sources: tuple[Source, ...]


def read_records(
    network: Graph,
    source: FilePath | DataFrame,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Records:
    """Read the findings of each line. Raises InputError for a cell that names no state."""
    layout = find_layout(network, source, sheet=sheet, columns=columns, encoding=encoding)
    table, warnings = layout.table, list(layout.warnings)
    if is_pandas(source, "DataFrame"):
        # A frame's empty row is a case with no findings, and the answers must line up with it.
        table = replace(table, indices=range(table.header_row + 1, len(table.grid.rows)))
    elif _starts_with_units(network, layout):
        warnings.append(InputWarning("A line of units is left out", table.place(0)))
        table = replace(table, indices=table.indices[1:])
    table, totals = _without_totals(network, table, layout)
    warnings += totals
    kinds: dict[str, Floats] = {}
    codes = []
    readings: dict[str, None] = {}
    for id, column in layout.nodes.items():
        node, texts = network[id], table.texts(column)
        allowed = _allowed(node, texts, table, column)
        numbers = {states: code for code, states in enumerate(sorted(set(allowed.values())))}
        kinds[id] = np.zeros((len(node.states), len(numbers)))
        for states, code in numbers.items():
            kinds[id][list(states), code] = 1
        code_of = {text: numbers[states] for text, states in allowed.items()}
        codes.append(np.fromiter(map(code_of.__getitem__, texts), np.intp, len(texts)))
        warnings += _doubts(node, allowed, table, column)
        readings |= dict.fromkeys(_readings(node, allowed))
    sources = network.sources
    if table.source is not None:
        sources = (*sources, table.source)
    note = _note(network, layout, list(readings))
    findings = Findings(kinds, np.array(codes))
    return Records(layout._replace(table=table), findings, note, warnings, sources)


def read_counts(layout: Layout) -> tuple[Floats, list[InputWarning]]:
    """How many cases each line stands for."""
    table, column = layout.table, layout.counts
    if column is None:
        return np.ones(len(table)), []
    counts = np.array(table.amounts(column).counts(), dtype=float)
    wrong = np.flatnonzero((counts < 0) | (counts > _MOST_CASES_A_LINE)).tolist()
    if wrong:
        problem = f"A line cannot stand for {counts[wrong[0]]:g} cases"
        raise InputError(problem, table.place(wrong[0], column), "Give a count from 0 to 10^12")
    blank = np.isnan(counts)
    places = [table.place(index, column) for index in np.flatnonzero(blank).tolist()]
    counts[blank] = 1
    if not counts.any():
        raise InputError("Every count is 0", table.place(None, column), "Give some cases")
    return counts, gather("A line with no count is taken as one case", places, "Fill it in")


def tick_warnings(network: Graph, records: Records) -> list[InputWarning]:
    """Name the columns that mark only failures, whose blanks most likely mean "no"."""
    ticked = []
    for id, kinds in records.findings.kinds.items():
        blank = kinds.all(axis=0)
        if kinds.shape[1] == 2 and blank.any():
            marked = np.flatnonzero(kinds[:, ~blank])
            if all(meaning(network[id].states[at]) in ("yes", "bad") for at in marked):
                ticked.append(records.layout.nodes[id])
    if not ticked:
        return []
    table = records.layout.table
    problem = (
        f"The filled cells of {listing([quote(table.headers[at]) for at in ticked])} all say the "
        "same, and a blank is read as not recorded, so what is learnt may be far too high"
    )
    mend = "If a blank means that it did not happen, fill the blanks with 0"
    return [InputWarning(problem, table.place(None, ticked[0]), mend)]


def _starts_with_units(network: Graph, layout: Layout) -> bool:
    """Whether the first line has no finding, and only words or signs where the next has numbers."""
    if len(layout.table) < 2:
        return False
    top = replace(layout.table, indices=layout.table.indices[:2])
    for id, column in layout.nodes.items():
        text = top.texts(column)[0]
        if meaning(text) != "blank" or find_state(network[id].states, text) is not None:
            return False
    columns = set(range(len(top.headers))) - set(layout.nodes.values())
    pairs = [pair for pair in map(top.texts, columns) if pair[0]]
    is_unit = [not first[0].isdigit() and second[:1].isdigit() for first, second in pairs]
    return bool(is_unit) and all(is_unit)


def _without_totals(
    network: Graph, table: InputTable, layout: Layout
) -> tuple[InputTable, list[InputWarning]]:
    first = min([*layout.nodes.values(), *layout.others])
    texts = table.texts(first)
    words = {text for text in set(texts) if not text[-1:].isdigit() and is_total(text)}
    for id, column in layout.nodes.items():
        if column == first:
            words = {word for word in words if allowed_states(network[id], word) is None}
    kept = [row for row, text in zip(table.indices, texts, strict=True) if text not in words]
    if not words or not kept:
        return table, []
    places = [table.place(index) for index, text in enumerate(texts) if text in words]
    return replace(table, indices=kept), gather("A line of totals is left out", places)


def _allowed(node: Node, texts: list[str], table: InputTable, column: int) -> _Allowed:
    allowed = {}
    for text in dict.fromkeys(texts):
        states = allowed_states(node, text)
        if states is None:
            mend = nearest(text, node.states)
            if not mend.endswith("?"):
                mend = f"Write one of {listing(list(map(quote, node.states)))}, or leave it blank"
            problem = f"Node {quote(node.id)} has no state {quote(text)}"
            raise InputError(problem, table.place(texts.index(text), column), mend)
        allowed[text] = tuple(states)
    return allowed


def _doubts(node: Node, allowed: _Allowed, table: InputTable, column: int) -> list[InputWarning]:
    for text, states in allowed.items():
        if is_doubtful(node, text):
            problem = f"{quote(text)} is read as {node.id}={_either(node, states)}"
            mend = f"If that is wrong, write {' or '.join(map(quote, node.states))}"
            return [InputWarning(problem, table.place(None, column), mend)]
    return []


def _readings(node: Node, allowed: _Allowed) -> list[str]:
    """How the words that are no state's name were read."""
    readings = []
    for text, states in sorted(allowed.items()):
        if not text or not meaning(text) or find_state(node.states, text) is not None:
            continue
        if len(states) == len(node.states):
            readings.append(f"{quote(text)} as not recorded")
        else:
            readings.append(f"{quote(text)} as {_either(node, states)}")
    return readings


def _note(network: Graph, layout: Layout, readings: list[str]) -> str:
    headers = layout.table.headers
    note = f"The table has a column for {len(layout.nodes):,} of the {len(network):,} nodes."
    if layout.counts is not None:
        note += f" {quote(headers[layout.counts])} counts the cases of each line."
    if readings:
        note += f" It is read with {listing(readings, 6)}."
    others = [quote(headers[at] or column_letters(at), 30) for at in layout.others]
    if others:
        note += f" These columns are no nodes: {listing(others)}."
    return note


def _either(node: Node, states: tuple[int, ...]) -> str:
    return " or ".join(node.states[state] for state in states)
