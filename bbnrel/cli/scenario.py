"""`bbnrel scenario`: compare the scenarios of a file."""

from __future__ import annotations

from typing import Annotated

import typer

from bbnrel.cli import study_options
from bbnrel.report.document import Report

EXAMPLE = "bbnrel scenario scenarios.yaml -o scenarios.csv"


def command(
    file: Annotated[str, typer.Argument(help="A YAML file that names a worksheet and scenarios.")],
    *,
    workers: study_options.WorkerCount = 1,
    scheduler: study_options.Scheduler = None,
) -> Report:
    """Compare what-if cases, budgets, sweeps and later revisions of a worksheet."""
    from bbnrel.report.scenario.view import report
    from bbnrel.scenario.running import run_scenarios

    return report(run_scenarios(file, workers=workers, scheduler=scheduler))
