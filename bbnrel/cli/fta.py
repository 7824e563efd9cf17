"""`bbnrel fta`: the exact probability, cut sets and importance of a fault tree."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from bbnrel.cli import options
from bbnrel.cli.output import Outputs
from bbnrel.report.document import Report

EXAMPLE = "bbnrel fta press.yaml --cut-sets 5 --importance"

_SPREAD = "Over time, and uncertainty"
_FMEA = "Events from a worksheet"
_WITH_FIGURES = (".html", ".htm", ".xlsx", ".svg", ".png", ".pdf")


def command(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="A tree as YAML, or Open-PSA MEF in XML files."),
    ],
    *,
    top: Annotated[
        str | None, typer.Option(metavar="GATE", help="The gate to solve, if not the only top.")
    ] = None,
    time: options.MissionTime = None,
    cut_sets: options.CutSets = None,
    importance: Annotated[
        bool, typer.Option("--importance", help="Give each event's importance measures.")
    ] = False,
    max_nodes: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The most nodes of the decision diagram: by default 16.8 million (1.5 GB).",
        ),
    ] = None,
    curve: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Give the probability at N times, and its mean (PFDavg).",
            rich_help_panel=_SPREAD,
        ),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Draw the uncertain parameters N times, for bounds.",
            rich_help_panel=_SPREAD,
        ),
    ] = None,
    confidence: options.Confidence = 0.95,
    seed: options.Seed = 0,
    worksheet: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The FMEA, if not the tree's.", rich_help_panel=_FMEA),
    ] = None,
    model: Annotated[
        Literal["share", "occurrence"] | None,
        typer.Option(
            metavar="NAME",
            help="occurrence (a chance per unit; the default) or share (relative, from RPNs).",
            rich_help_panel=_FMEA,
        ),
    ] = None,
    sheet: options.Sheet = None,
    column: options.Columns = None,
    encoding: options.Encoding = None,
    outputs: Outputs = None,
    as_json: Annotated[bool, typer.Option("--json")] = False,
) -> Report:
    """Solve a fault tree exactly: its probability, cut sets and important events.

    -o tree.xml or tree.yaml writes the tree, and -o net.xdsl or net.bif its Bayesian network.
    """
    from bbnrel.boolean.nodes import MAX_NODES
    from bbnrel.convert.worksheet_events import with_worksheet
    from bbnrel.fta.analysis import analyze
    from bbnrel.report.fta.view import report

    columns = options.pairs("--column", column)
    tree = with_worksheet(
        files, worksheet, model=model, sheet=sheet, columns=columns, encoding=encoding
    )
    figures = any(path.suffix.lower() in _WITH_FIGURES for path in outputs or ())
    asked = as_json or importance or any(n is not None for n in (cut_sets, curve, samples))
    overview: Literal["none", "brief", "full"] = "brief"
    if figures:
        overview = "full"
    elif asked:
        overview = "none"
    if max_nodes is None:
        max_nodes = MAX_NODES
    result = analyze(
        tree,
        top=top,
        time=time,
        cut_sets=cut_sets,
        importance=importance,
        curve=curve,
        samples=samples,
        confidence=confidence,
        seed=seed,
        overview=overview,
        max_nodes=max_nodes,
    )
    return report(result, cut_sets=cut_sets, importance=importance, curve=curve is not None)
