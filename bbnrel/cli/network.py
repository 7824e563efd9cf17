"""`bbnrel network`: query, draw or convert a Bayesian network."""

from dataclasses import replace
from typing import Annotated

import typer

from bbnrel.cli.options import Encoding, pairs
from bbnrel.cli.output import Outputs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel network coolant.yaml --given scrap=present"

_STATE = "NODE=STATE"


def command(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A network in YAML, GeNIe's XDSL, or BIF.")
    ],
    given: Annotated[
        list[str] | None, typer.Option(metavar=_STATE, help="An observed state. Repeatable.")
    ] = None,
    do: Annotated[
        list[str] | None,
        typer.Option(metavar=_STATE, help="A state set from outside, as by a repair. Repeatable."),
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
    encoding: Encoding = None,
    outputs: Outputs = None,
    as_json: bool = False,
) -> Report:
    """Query, draw or convert a Bayesian network.

    `-o` converts to yaml, xdsl or bif, draws to svg, png or pdf, or writes a report.
    """
    from bbnrel.bbn.conditional import conditional_table
    from bbnrel.bbn.formats.exchange import export_warnings, network_exports
    from bbnrel.bbn.reading import read_network
    from bbnrel.report.network import view

    network = written = read_network(file, encoding=encoding)
    if as_tables:
        written = network.as_tables()
    exports = network_exports(lambda: written)
    table = None
    if cpt:
        table = conditional_table(network, cpt)
    asked = given or do or nodes or explain
    only_networks = outputs and all(path.suffix.lower() in exports for path in outputs)
    if table and not asked:
        report = view.table_report(network, table)
    elif only_networks and not asked and not as_json:
        # Converting needs no inference, so it serves a network of any density.
        report = view.structure_report(written)
    else:
        posterior = network.query(
            pairs("--given", given),
            do=pairs("--do", do),
            nodes=nodes or None,
            explain=explain,
            compare=bool(outputs) or not as_json,
            engine=engine,
            max_memory=max_memory,
        )
        report = view.report(posterior, table)
    changes = [warning for path in outputs or () for warning in export_warnings(written, path)]
    # These warnings name their files, so they take the place of the report's own.
    warnings = (*network.warnings, *changes)
    return replace(report, exports=exports, export_warnings={}, warnings=warnings)
