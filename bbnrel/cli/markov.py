"""`bbnrel markov`: availability, reliability and MTTF of a Markov model."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import numbers
from bbnrel.report.document import Report

EXAMPLE = "bbnrel markov compressor.yaml --time 8760"


def command(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="YAML with states and transitions, or with k_of_n, standby or proof_tested.",
        ),
    ],
    *,
    time: Annotated[
        list[float] | None,
        typer.Option(
            metavar="T",
            parser=numbers.duration,
            help="Also give the figures at this time. Repeatable.",
        ),
    ] = None,
    mean_from: Annotated[
        float,
        typer.Option(
            metavar="T",
            parser=numbers.duration,
            help="Take the mean availability from this time on.",
        ),
    ] = 0.0,
) -> Report:
    """Solve a Markov model: availability, reliability, MTTF and PFDavg.

    -o model.yaml writes out the states and transitions of a built model.
    """
    from bbnrel.markov.analysis import analyze
    from bbnrel.report.markov.view import report

    return report(analyze(file, times=time or (), mean_from=mean_from))
