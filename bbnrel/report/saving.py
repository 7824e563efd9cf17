"""What `-o` does, for scripts."""

from __future__ import annotations

import os
from importlib import import_module

from bbnrel.errors import announce, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.report.document import Report
from bbnrel.report.outputs import write_outputs

# Each result's view, by the name of its class, so that saving one imports no other method.
VIEWS = {
    "Advice": "plan.view",
    "Audit": "audit.check",
    "CasePosteriors": "network.cases",
    "ChainDiagnosis": "diagnosis.complaint",
    "Classification": "worksheet.classify",
    "Comparison": "scenario.view",
    "Concordance": "ratings.concordance",
    "Diagnosis": "diagnosis.view",
    "DiagramResult": "rbd.view",
    "Forecast": "forecast.view",
    "Information": "network.information",
    "Joint": "network.joint",
    "Kitting": "kitting.view",
    "Learning": "network.learning",
    "Life": "life.view",
    "MaintenancePlan": "maintain.view",
    "MarkovResult": "markov.view",
    "Mtbf": "maintenance.mtbf",
    "OccurrenceUpdate": "update.view",
    "Panel": "ratings.panel",
    "Posterior": "network.view",
    "Rated": "ratings.rate",
    "Register": "register.view",
    "Review": "audit.compare",
    "Sensitivity": "network.sensitivity",
    "Spares": "spares.view",
    "Study": "study.view",
    "TreeAnalysis": "fta.view",
}


def save(result: object, path: FilePath, *, figure: str | None = None) -> None:
    """Write a result as its command's `-o` would. A file is written whole or not at all.

    Parameters
    ----------
    result : object
        What a command's function returns, such as the `Study` of `bbnrel.analyze`.
    path : str or path-like
        The file. Its extension chooses the kind: html, xlsx, csv, json, svg, png, pdf, or one
        of the result's own, such as xdsl.
    figure : str, optional
        The figure that a picture file holds. By default it is the result's first.

    Raises
    ------
    InputError
        If the path cannot be written or is an input, or the result has no such form or figure.
    TypeError
        If `result` is not what a command's function returns.

    Examples
    --------
    >>> import bbnrel
    >>> study = bbnrel.analyze("fmea.xlsx")
    >>> bbnrel.report.save(study, "actions.csv")
    >>> with open("actions.csv", encoding="utf-8-sig") as file:
    ...     print(file.readlines()[1].split(",")[0])
    Poka-Yoke
    >>> bbnrel.report.save(study, "matrix.svg", figure="matrix")
    """
    if isinstance(result, str | os.PathLike):
        raise wrong_type("The first argument", result, "the result, as in save(result, path)")
    report = report_of(result)
    written = write_outputs(report, [path], figure=figure)
    announce(written.warnings[len(report.warnings) :])


def report_of(result: object) -> Report:
    """The report that the view of this kind of result makes."""
    ours = (kind.__name__ for kind in type(result).__mro__ if kind.__module__.startswith("bbnrel."))
    view = next((VIEWS[name] for name in ours if name in VIEWS), None)
    if view is None:
        raise TypeError(
            f"A {type(result).__name__} has no report. Save a whole result, such as what "
            "bbnrel.plan or bbnrel.analyze returns"
        )
    report: Report = import_module(f"bbnrel.report.{view}").report(result)
    return report
