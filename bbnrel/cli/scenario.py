"""`bbnrel scenario`: compare the scenarios of a file."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import study_options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel scenario scenarios.yaml -o scenarios.csv"


def command(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A YAML file that names a model and scenarios.")
    ],
    *,
    workers: study_options.WorkerCount = 1,
    scheduler: study_options.Scheduler = None,
) -> Report:
    """Compare what-if cases, budgets and sweeps on a worksheet or any other model."""
    from bbnrel.report.scenario.view import report
    from bbnrel.scenario.running import run_scenarios

    return report(run_scenarios(file, workers=workers, scheduler=scheduler))
