"""What `bbnrel network` says: the answer to a query, one node's table, or the network's size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

from bbnrel.bbn.conditional import ConditionalTable
from bbnrel.bbn.formats.exchange import network_export_warnings, network_exports
from bbnrel.bbn.graph import Graph
from bbnrel.bbn.highlights import Highlight
from bbnrel.bbn.node import Node
from bbnrel.bbn.posterior import Explanation, Posterior
from bbnrel.bbn.rules import kind_of
from bbnrel.bbn.states import event_state
from bbnrel.options import option
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.network.naming import called, node_columns, title_of
from bbnrel.report.network.plots.beliefs import plot_beliefs, plot_marginals

_LINES = 14
# Beside a conditional table or an explanation, which share twice as many.
_FEW_LINES = 4
_ASSUMPTIONS = (
    "Inference is exact. Each node depends on the rest only through its parents, and the inputs "
    "of a noisy gate act independently.",
)


def report(result: Posterior, cpt: ConditionalTable | None = None) -> Report:
    network, found = result.network, result.highlights
    extra = []
    if cpt:
        extra.append(_cpt(cpt))
    if result.explanation:
        extra.append(_explanation(result, result.explanation))
    lines = _LINES
    if extra:
        lines = _FEW_LINES
        extra = [replace(table, lines=2 * _FEW_LINES // len(extra)) for table in extra]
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
        title=title_of(network),
        answer=(_answer(result),),
        data=partial(_data, result, cpt),
        facts=(*_evidence(result), *_size(network)),
        tables=(*tables, *extra),
        figures=tuple(figures),
        assumptions=_ASSUMPTIONS,
        warnings=result.warnings,
        sources=network.sources,
        exports=network_exports(lambda: network),
        export_warnings=network_export_warnings(lambda: network),
    )


def structure_report(network: Graph) -> Report:
    kinds = Counter(kind_of(node.rule) for node in network)
    return Report(
        title=title_of(network),
        answer=(f"{title_of(network)} is a valid Bayesian network.",),
        data=dict,
        facts=(*_size(network), *(Fact(kind, count, "integer") for kind, count in kinds.items())),
    )


def table_report(network: Graph, cpt: ConditionalTable) -> Report:
    node, table = cpt.node, _cpt(cpt)
    return Report(
        title=title_of(network),
        answer=(f"The probabilities of {called(node)} for each state of its parents.",),
        data=lambda: {"cpt": _cpt_data(cpt)},
        facts=(
            Fact("Rule", kind_of(node.rule), "text"),
            Fact("Parents", len(node.parents), "integer"),
            Fact("Rows", len(table), "integer"),
        ),
        tables=(table,),
    )


def _answer(result: Posterior) -> str:
    opening = result.conditions.opening()
    lead = result.headline
    if lead is None:
        return f"{opening}, every node asked for is known."
    chance = show(lead.probability, "probability")
    sentence = f"{opening}, {called(lead.node)} is {lead.state} with probability {chance}"
    if lead.change > 0:
        return f"{sentence}, up from {show(lead.before, 'probability')}."
    if lead.change < 0:
        return f"{sentence}, down from {show(lead.before, 'probability')}."
    if result.before:
        return f"{sentence}, as before."
    return f"{sentence}."


def _evidence(result: Posterior) -> list[Fact]:
    if not result.given and not result.likelihood:
        return []
    if any(max(weights.values()) > 1 for weights in result.likelihood.values()):
        return []
    if result.evidence_probability > 1e-300:
        return [Fact("Probability of the evidence", result.evidence_probability, "probability")]
    return [Fact("Natural log of the evidence's probability", result.log_evidence_probability)]


def _size(network: Graph) -> list[Fact]:
    return [Fact("Nodes", len(network), "integer"), Fact("Arcs", network.arc_count, "integer")]


def _marginals(result: Posterior, found: Sequence[Highlight]) -> ReportTable:
    ids = dict.fromkeys([*(highlight.node.id for highlight in found), *result.marginals])
    rows = [(id, state) for id in ids for state in result.marginals[id]]
    columns = [
        *node_columns([result.network[id] for id, _ in rows]),
        Column("State", [state for _, state in rows]),
        Column("Probability", [result.marginals[id][state] for id, state in rows], "probability"),
    ]
    before = result.before
    if before:
        columns.append(Column("Before", [before[id][state] for id, state in rows], "probability"))
    return ReportTable("marginals", "Every state", tuple(columns), lines=0)


def _ranking(found: Sequence[Highlight]) -> str:
    if found[0].change:
        return "The largest changes"
    return "From effects to causes"


def _summary(found: Sequence[Highlight], lines: int) -> ReportTable:
    columns = [
        *node_columns([highlight.node for highlight in found]),
        Column("State", [highlight.state for highlight in found]),
        Column("Probability", [highlight.probability for highlight in found], "probability"),
    ]
    if found[0].before is not None:
        columns.append(Column("Before", [highlight.before for highlight in found], "probability"))
    note = f"One state a node; {option('nodes', ['NODE'])} shows the others."
    chart = Chart("bar", "Node", ("Probability",))
    return ReportTable("nodes", _ranking(found), tuple(columns), lines, note, chart)


def _explanation(result: Posterior, explanation: Explanation) -> ReportTable:
    states = explanation.states

    def is_absent(node: Node) -> bool:
        event = event_state(node.states)
        return event is not None and states[node.id] != node.states[event]

    known = {*result.given, *result.do}
    nodes = sorted((node for node in result.network if node.id not in known), key=is_absent)
    chance = show(explanation.probability, "probability")
    columns = (*node_columns(nodes), Column("State", [states[node.id] for node in nodes]))
    return ReportTable("explanation", f"Most probable explanation, probability {chance}", columns)


def _cpt(cpt: ConditionalTable) -> ReportTable:
    columns = [Column(id, states) for id, states in cpt.conditions.items()]
    columns += [
        Column(f"P({state})", column, "probability")
        for state, column in zip(cpt.node.states, cpt.probabilities.T, strict=True)
    ]
    return ReportTable("cpt", f"The table of {cpt.node.id}", tuple(columns), lines=16)


def _cpt_data(cpt: ConditionalTable) -> dict[str, object]:
    node = cpt.node
    return {
        "node": node.id,
        "states": node.states,
        "parents": node.parents,
        "table": cpt.probabilities,
    }


def _data(result: Posterior, cpt: ConditionalTable | None) -> dict[str, object]:
    data: dict[str, object] = {
        "marginals": result.marginals,
        "given": result.given,
        "do": result.do,
        "evidence_probability": result.evidence_probability,
        "log_evidence_probability": result.log_evidence_probability,
    }
    if result.likelihood:
        data["likelihood"] = result.likelihood
    if result.explanation:
        data["explanation"] = asdict(result.explanation)
    if cpt:
        data["cpt"] = _cpt_data(cpt)
    return data
