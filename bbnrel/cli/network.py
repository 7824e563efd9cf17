"""`bbnrel network`: query, teach, draw or convert a Bayesian network."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bbnrel.cli.options import Columns, Encoding, Sheet, pairs
from bbnrel.cli.output import Outputs
from bbnrel.errors import InputError, quote
from bbnrel.report.document import Report
from bbnrel.report.saving import report_of

if TYPE_CHECKING:
    from bbnrel.bbn.network import Network

EXAMPLE = "bbnrel network coolant.yaml --given scrap=present"

_STATE = "NODE=STATE"
_MORE, _LEARNING, _CHANGES = "Further questions", "Learning", "Changes"


def _flag(metavar: str, help: str, panel: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel=panel)


def command(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A network in YAML, GeNIe's XDSL, or BIF.")
    ],
    given: Annotated[
        list[str] | None,
        typer.Option(
            metavar=_STATE, help="An observed state, or some as in worn|broken. Repeatable."
        ),
    ] = None,
    do: Annotated[
        list[str] | None,
        typer.Option(metavar=_STATE, help="A state set from outside, as by a repair. Repeatable."),
    ] = None,
    likelihood: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NODE=0.8:0.2",
            help="An uncertain finding: how likely it is in each state of the node. Repeatable.",
        ),
    ] = None,
    nodes: Annotated[
        list[str] | None,
        typer.Option("--node", metavar="NODE", help="Work out this node only. Repeatable."),
    ] = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Add the most probable state of all nodes together.")
    ] = False,
    cpt: Annotated[
        str | None,
        typer.Option(metavar="NODE", help="Show this node's conditional probability table."),
    ] = None,
    sensitivity: Annotated[
        str | None, _flag(_STATE, "Rank the numbers that this posterior hangs on.", _MORE)
    ] = None,
    information: Annotated[
        str | None, _flag("NODE", "Rank the other nodes by what they tell about this one.", _MORE)
    ] = None,
    joint: Annotated[
        list[str] | None, _flag("NODE", "Give these nodes' joint distribution. Repeatable.", _MORE)
    ] = None,
    cases: Annotated[
        str | None, _flag("FILE", "Answer each line of a table of findings.", _MORE)
    ] = None,
    learn: Annotated[
        str | None, _flag("DATA", "First learn the numbers from a table of cases.", _LEARNING)
    ] = None,
    prior_weight: Annotated[
        float | None,
        _flag("N", "The file's numbers count as so many cases a row; 10 by default.", _LEARNING),
    ] = None,
    steps: Annotated[
        int | None, _flag("N", "Take at most so many plain steps of EM.", _LEARNING)
    ] = None,
    remove_node: Annotated[
        list[str] | None, _flag("NODE", "First take this node out. Repeatable.", _CHANGES)
    ] = None,
    remove_arc: Annotated[
        list[str] | None, _flag("PARENT=CHILD", "First take this arc out. Repeatable.", _CHANGES)
    ] = None,
    engine: Annotated[
        str, typer.Option(metavar="bbnrel|pgmpy", help="Who does the inference.")
    ] = "bbnrel",
    max_memory: Annotated[
        float, typer.Option(metavar="GB", help="Refuse a query that needs more memory.")
    ] = 2.0,
    as_tables: Annotated[
        bool,
        typer.Option("--as-tables", help="Write gates as tables, for tools that have no gates."),
    ] = False,
    sheet: Sheet = None,
    columns: Columns = None,
    encoding: Encoding = None,
    outputs: Outputs = None,
    as_json: bool = False,
) -> Report:
    """Query, draw or convert a Bayesian network, or let it learn from cases.

    `-o` converts to yaml, xdsl, bif or graphml, draws to svg, png or pdf, or writes a report.
    """
    from bbnrel.bbn.conditional import conditional_table
    from bbnrel.bbn.editing import PRIOR_WEIGHT
    from bbnrel.bbn.formats.exchange import export_warnings, network_exports
    from bbnrel.bbn.reading import read_network
    from bbnrel.report.network import view
    from bbnrel.report.network.combining import combined

    has_table = learn is not None or cases is not None
    _check_needed("--learn", learn is not None, {"--prior-weight": prior_weight, "--steps": steps})
    _check_needed("--learn or --cases", has_table, {"--sheet": sheet, "--column": columns or None})
    reading: dict[str, Any] = {"sheet": sheet, "columns": pairs("--column", columns)}
    if has_table:
        reading["encoding"], encoding = encoding, None
    read = read_network(file, encoding=encoding)
    network = _without(read, remove_node or [], remove_arc or [])
    learnt = []
    if learn is not None:
        if prior_weight is None:
            prior_weight = PRIOR_WEIGHT
        learning = network.learn(
            learn, prior_weight=prior_weight, steps=steps, max_memory=max_memory, **reading
        )
        network = learning.network
        learnt.append(report_of(learning))
    known: dict[str, Any] = {
        "given": pairs("--given", given),
        "do": pairs("--do", do),
        "likelihood": _likelihood(likelihood),
        "max_memory": max_memory,
    }
    parts = _further(network, known, nodes or None, sensitivity, information, joint, cases, reading)
    written = network
    if as_tables:
        written = network.as_tables()
    exports = network_exports(lambda: written)
    exports[".graphml"] = partial(_graphml, written)
    table = None
    if cpt:
        table = conditional_table(network, cpt)
    asked = explain or (not parts and (given or do or likelihood or nodes))
    only_networks = outputs and all(path.suffix.lower() in exports for path in outputs)
    # Converting needs no inference, so it serves a network of any density.
    needs_marginals = as_json or not (only_networks or ((parts or learnt) and not outputs))
    is_plain = not parts and not learnt
    background = None
    if table and not asked:
        parts.append(view.table_report(network, table))
    if asked or (needs_marginals and not (table and is_plain)):
        compare = bool(outputs) or not as_json
        posterior = network.query(
            nodes=nodes or None, explain=explain, compare=compare, engine=engine, **known
        )
        if asked or is_plain:
            parts.append(view.report(posterior, table))
        else:
            background = view.report(posterior)
    report = combined([*parts, *learnt] or [view.structure_report(written)], background)
    changes = [warning for path in outputs or () for warning in export_warnings(written, path)]
    # These warnings name their files, so they take the place of the report's own.
    warnings = tuple(dict.fromkeys([*read.warnings, *report.warnings, *changes]))
    return replace(report, exports=exports, export_warnings={}, warnings=warnings)


def _further(
    network: "Network",
    known: dict[str, Any],
    nodes: list[str] | None,
    sensitivity: str | None,
    information: str | None,
    joint: list[str] | None,
    cases: str | None,
    reading: dict[str, Any],
) -> list[Report]:
    """The reports of the questions that go beyond the marginals."""
    results: list[object] = []
    if cases is not None:
        results.append(network.query_cases(cases, nodes=nodes, **known, **reading))
    if sensitivity is not None:
        results.append(network.sensitivity(sensitivity, **known))
    if information is not None:
        results.append(network.information(information, nodes=nodes, **known))
    if joint:
        results.append(network.joint(joint, **known))
    return [report_of(result) for result in results]


def _check_needed(needed: str, is_given: bool, flags: dict[str, object]) -> None:
    for flag, value in flags.items():
        if value is not None and not is_given:
            raise InputError(f"{flag} needs {needed}", mend="Name a table of cases with it")


def _without(network: "Network", nodes: list[str], arcs: list[str]) -> "Network":
    for arc in arcs:
        parent, sign, child = arc.replace("->", "=").partition("=")
        if not sign:
            problem = f"--remove-arc cannot read {quote(arc)}"
            raise InputError(problem, mend="Write it as PARENT=CHILD")
        network = network.without_arc(parent.strip(), child.strip())
    if nodes:
        network = network.without_nodes(*nodes)
    return network


def _likelihood(given: list[str] | None) -> dict[str, list[float]]:
    weights = {}
    for node, text in pairs("--likelihood", given).items():
        try:
            weights[node] = [float(part.replace(",", ".")) for part in text.split(":")]
        except ValueError:
            mend = f"Give a weight for each state, as in {node}=0.8:0.2"
            raise InputError(f"--likelihood cannot read {quote(text)}", mend=mend) from None
    return weights


def _graphml(network: "Network") -> bytes:
    from bbnrel.bbn.formats.networkx_graph import to_graphml

    return to_graphml(network)
