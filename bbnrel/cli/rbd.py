"""`bbnrel rbd`: reliability, availability and bottlenecks of a block diagram."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from bbnrel.cli import options
from bbnrel.cli.study_options import RATING_TABLES_HELP, flag
from bbnrel.report.document import Report

EXAMPLE = "bbnrel rbd pumps.yaml --time 2000"

_OTHERS = "From a worksheet or a fault tree"


def command(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="A diagram as YAML, a parts list, an FMEA worksheet, or a fault tree.",
        ),
    ],
    *,
    time: options.MissionTime = None,
    cut_sets: options.CutSets = None,
    paths: Annotated[
        int | None,
        typer.Option(metavar="N", help="Count the minimal paths, and list the N likeliest."),
    ] = None,
    model: Annotated[
        Literal["share", "occurrence"] | None,
        flag(
            _OTHERS,
            "NAME",
            "share (relative, from RPNs; the default) or occurrence (a chance per unit).",
        ),
    ] = None,
    classifier: Annotated[
        str | None,
        flag(_OTHERS, "NAME|FILE", "machinery, doe, 6m, or a YAML file of your own."),
    ] = None,
    rating_tables: Annotated[
        str | None,
        flag(_OTHERS, "NAME|FILE", RATING_TABLES_HELP),
    ] = None,
    top: Annotated[str | None, flag(_OTHERS, "GATE", "A tree's top gate.")] = None,
    sheet: options.Sheet = None,
    column: options.Columns = None,
    encoding: options.Encoding = None,
    scale: options.Scale = None,
) -> Report:
    """Solve a reliability block diagram exactly, and find its bottlenecks.

    With `crews` or a block's `capacity` in the file, it also gives the mean output, the hours
    lost, each block's part in them, and the time to first failure with repair.

    -o diagram.yaml writes the diagram, and -o tree.xml its fault tree.
    """
    from bbnrel.convert.any_diagram import read_as_diagram
    from bbnrel.rbd.analysis import analyze
    from bbnrel.report.rbd.view import report

    diagram = read_as_diagram(
        file,
        time=time,
        top=top,
        model=model,
        classifier=classifier,
        rating_tables=rating_tables,
        sheet=sheet,
        columns=options.pairs("--column", column),
        encoding=encoding,
        scale=scale,
    )
    result = analyze(diagram, time=time, cut_sets=cut_sets, paths=paths)
    return report(result, cut_sets=cut_sets, paths=paths)
