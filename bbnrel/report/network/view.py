"""What `bbnrel network` says: the answer to a query, one node's table, or the network's size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from bbnrel.bbn.formats.exchange import network_exports
from bbnrel.bbn.gates import table_of
from bbnrel.bbn.highlights import Highlight, headline, highlights
from bbnrel.bbn.inference.query import Posterior
from bbnrel.bbn.network import Network, find_node, parent_states
from bbnrel.bbn.node import Node, event_state, loosely
from bbnrel.bbn.rules import kind_of
from bbnrel.errors import listing, quote
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.network.plots import plot_beliefs, plot_marginals

_LINES = 14
_ASSUMPTIONS = (
    "Inference is exact. Each node depends on the rest only through its parents, and the inputs "
    "of a noisy gate act independently.",
)


def report(result: Posterior, cpt: str | None = None) -> Report:
    network, found = result.network, highlights(result)
    extra = [_cpt(network, find_node(network, cpt))] if cpt else []
    extra += [_explanation(result)] if result.explanation else []
    lines = 4 if extra else _LINES
    marginals = _marginals(result, found)
    if len(marginals) <= lines or not found:
        tables = [replace(marginals, lines=lines)]
    else:
        tables = [marginals, _summary(found, lines)]
    figures = [
        Figure("network", "The network and its probabilities", partial(plot_beliefs, result))
    ]
    if found:
        figures.append(Figure("marginals", _ranking(found), partial(plot_marginals, result)))
    return Report(
        title=_title(network),
        answer=_answer(result, found),
        data=lambda: _data(result) | (_cpt_data(network, find_node(network, cpt)) if cpt else {}),
        facts=(*_evidence(result), *_size(network)),
        tables=(*tables, *(replace(table, lines=8 // len(extra)) for table in extra)),
        figures=tuple(figures),
        assumptions=_ASSUMPTIONS,
        warnings=result.warnings,
        sources=network._sources,
        exports=network_exports(lambda: network),
    )


def structure_report(network: Network) -> Report:
    kinds = Counter(kind_of(node.rule) for node in network)
    return Report(
        title=_title(network),
        answer=(f"{_title(network)} is a valid Bayesian network.",),
        data=dict,
        facts=(*_size(network), *(Fact(kind, count, "integer") for kind, count in kinds.items())),
    )


def table_report(network: Network, name: str) -> Report:
    node = find_node(network, name)
    table = _cpt(network, node)
    return Report(
        title=_title(network),
        answer=(f"The probabilities of {_called(node)} for each state of its parents.",),
        data=lambda: _cpt_data(network, node),
        facts=(
            Fact("Rule", kind_of(node.rule), "text"),
            Fact("Parents", len(node.parents), "integer"),
            Fact("Rows", len(table), "integer"),
        ),
        tables=(table,),
    )


def _title(network: Network) -> str:
    return network.name or PurePath(network.place.file).name or "The network"


def _called(node: Node) -> str:
    same = loosely(node.name) == loosely(node.id)
    return node.id if same else f"{quote(node.name)} ({node.id})"


def _states(states: Mapping[str, str]) -> str:
    return listing([f"{id}={state}" for id, state in states.items()], 3)


def _answer(result: Posterior, found: Sequence[Highlight]) -> tuple[str, ...]:
    conditions = [f"{_states(result.given)} observed"] if result.given else []
    conditions += [f"{_states(result.do)} set"] if result.do else []
    opening = f"With {' and '.join(conditions) or 'nothing observed'}"
    if not found:
        return (f"{opening}, every node asked for is known.",)
    lead = headline(found)
    chance = show(lead.probability, "probability")
    sentence = f"{opening}, {_called(lead.node)} is {lead.state} with probability {chance}"
    if lead.change:
        way = "up" if lead.change > 0 else "down"
        return (f"{sentence}, {way} from {show(lead.before, 'probability')}.",)
    return (f"{sentence}{', as before' if result.before else ''}.",)


def _evidence(result: Posterior) -> list[Fact]:
    if not result.given:
        return []
    if result.evidence_probability > 1e-300:
        return [Fact("Probability of the evidence", result.evidence_probability, "probability")]
    return [Fact("Natural log of the evidence's probability", result.log_evidence_probability)]


def _size(network: Network) -> list[Fact]:
    arcs = sum(len(node.parents) for node in network)
    return [Fact("Nodes", len(network), "integer"), Fact("Arcs", arcs, "integer")]


def _who(nodes: Sequence[Node]) -> list[Column]:
    named = 2 * sum(_called(node) != node.id for node in nodes) >= len(nodes)
    ids = Column("Node", [node.id for node in nodes])
    return [ids, Column("Name", [node.name for node in nodes], terminal=named)]


def _marginals(result: Posterior, found: Sequence[Highlight]) -> ReportTable:
    ids = dict.fromkeys([*(highlight.node.id for highlight in found), *result.marginals])
    rows = [(id, state) for id in ids for state in result.marginals[id]]
    columns = [
        *_who([result.network[id] for id, _ in rows]),
        Column("State", [state for _, state in rows]),
        Column("Probability", [result.marginals[id][state] for id, state in rows], "probability"),
    ]
    if before := result.before:
        columns.append(Column("Before", [before[id][state] for id, state in rows], "probability"))
    return ReportTable("marginals", "Every state", tuple(columns), lines=0)


def _ranking(found: Sequence[Highlight]) -> str:
    return "The largest changes" if found[0].change else "From effects to causes"


def _summary(found: Sequence[Highlight], lines: int) -> ReportTable:
    columns = [
        *_who([highlight.node for highlight in found]),
        Column("State", [highlight.state for highlight in found]),
        Column("Probability", [highlight.probability for highlight in found], "probability"),
    ]
    if found[0].before is not None:
        columns.append(Column("Before", [highlight.before for highlight in found], "probability"))
    note = "One state a node; --node NODE or --all shows the others."
    chart = Chart("bar", "Node", ("Probability",))
    return ReportTable("nodes", _ranking(found), tuple(columns), lines, note, chart)


def _explanation(result: Posterior) -> ReportTable:
    assert result.explanation is not None
    states = result.explanation.states

    def calm(node: Node) -> bool:
        event = event_state(node.states)
        return event is not None and states[node.id] != node.states[event]

    known = {*result.given, *result.do}
    nodes = sorted((node for node in result.network if node.id not in known), key=calm)
    chance = show(result.explanation.probability, "probability")
    columns = (*_who(nodes), Column("State", [states[node.id] for node in nodes]))
    return ReportTable("explanation", f"Most probable explanation, probability {chance}", columns)


def _cpt(network: Network, node: Node) -> ReportTable:
    chances = table_of(network, node)
    states = zip(*parent_states(network, node), strict=True)
    columns = [Column(id, column) for id, column in zip(node.parents, states, strict=True)]
    columns += [
        Column(f"P({state})", column, "probability")
        for state, column in zip(node.states, chances.T, strict=True)
    ]
    return ReportTable("cpt", f"The table of {node.id}", tuple(columns), lines=16)


def _cpt_data(network: Network, node: Node) -> dict[str, object]:
    table = table_of(network, node)
    return {
        "cpt": {"node": node.id, "states": node.states, "parents": node.parents, "table": table}
    }


def _data(result: Posterior) -> dict[str, object]:
    data: dict[str, object] = {
        "marginals": result.marginals,
        "given": result.given,
        "do": result.do,
        "evidence_probability": result.evidence_probability,
        "log_evidence_probability": result.log_evidence_probability,
    }
    if result.explanation:
        data["explanation"] = vars(result.explanation)
    return data
