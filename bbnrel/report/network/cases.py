"""The posteriors of many cases."""

from __future__ import annotations

from functools import partial

from bbnrel.bbn.node import Node
from bbnrel.bbn.questions.cases import CasePosteriors
from bbnrel.bbn.states import event_state
from bbnrel.options import option
from bbnrel.report.document import Column, Report, ReportTable
from bbnrel.report.network.naming import title_of

_MOST_IN_TERMINAL = 2


def report(result: CasePosteriors) -> Report:
    count, impossible = len(result.lines), result.possible.tolist().count(False)
    answer = f"The posteriors of {count:,} cases are worked out."
    if count == 1:
        answer = "The posteriors of one case are worked out."
    if impossible:
        answer = f"{count - impossible:,} of {count:,} cases are answered; the rest are impossible."
    return Report(
        title=title_of(result.network),
        answer=(answer,),
        data=partial(_data, result),
        tables=(_table(result),),
        notes=(result.note,),
        warnings=result.warnings,
        sources=result.sources,
    )


def _table(result: CasePosteriors) -> ReportTable:
    network = result.network
    columns = [Column("Line", result.lines, "integer")]
    for place, (header, texts) in enumerate(result.carried.items()):
        columns.append(Column(header, texts, terminal=place == 0))
    possible = [{True: "yes", False: "no"}[mark] for mark in result.possible.tolist()]
    columns.append(Column("Possible", possible, terminal="no" in possible))
    logs = result.log_evidence_probability
    columns.append(Column("Log evidence probability", logs, "number", terminal=False))
    headline = [name for id in result.most_varied for name in _telling(network[id])]
    for id, chances in result.marginals.items():
        for state, column in zip(network[id].states, chances.T, strict=True):
            shown = f"{id}={state}" in headline[:_MOST_IN_TERMINAL]
            columns.append(Column(f"{id}={state}", column, "probability", terminal=shown))
    note = f"A CSV file or workbook has every posterior; {option('nodes', ['NODE'])} chooses some."
    return ReportTable("cases", "The cases", tuple(columns), note=note)


def _telling(node: Node) -> list[str]:
    event = event_state(node.states)
    if event is not None:
        return [f"{node.id}={node.states[event]}"]
    return [f"{node.id}={state}" for state in node.states]


def _data(result: CasePosteriors) -> dict[str, object]:
    rows = {id: chances.tolist() for id, chances in result.marginals.items()}
    states = {id: result.network[id].states for id in rows}
    logs, possible = result.log_evidence_probability.tolist(), result.possible.tolist()
    cases = []
    for index, line in enumerate(result.lines.tolist()):
        marginals = None
        if possible[index]:
            marginals = {id: dict(zip(states[id], rows[id][index], strict=True)) for id in rows}
        case = {"line": line, "possible": possible[index], "log_evidence_probability": logs[index]}
        cases.append({**case, "marginals": marginals})
    return {"cases": cases}
