"""A worksheet's network as a fault tree with the same probability."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.process.model import Process
from bbnrel.process.reading import read_process

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.fmea.worksheet import Worksheet
    from bbnrel.fta.tree import FaultTree

TOP = "process_failure"


def worksheet_to_tree(
    source: FilePath | DataFrame | Worksheet,
    *,
    model: str = "share",
    classifier: FilePath = "machinery",
    rating_tables: FilePath | None = None,
    min_severity: float | None = None,
    suggest: bool = True,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> FaultTree:
    """The fault tree of an FMEA, whose top has the process probability.

    Parameters
    ----------
    source : path, DataFrame or Worksheet
        The worksheet.
    model, classifier, rating_tables, min_severity, suggest, sheet, columns, encoding, scale
        As for `bbnrel.analyze`.

    Returns
    -------
    FaultTree

    Raises
    ------
    InputError
        If the worksheet cannot be read.

    Examples
    --------
    >>> from bbnrel import convert, fta
    >>> round(fta.analyze(convert.worksheet_to_tree("fmea.csv")).probability, 4)
    0.1371
    """
    with tracking():
        process, warnings = read_process(
            source,
            model=model,
            classifier=classifier,
            rating_tables=rating_tables,
            min_severity=min_severity,
            suggest=suggest,
            sheet=sheet,
            columns=columns,
            encoding=encoding,
            scale=scale,
        )
        return replace(process_tree(process), warnings=warnings, sources=tracked())


def process_tree(process: Process) -> FaultTree:
    """The process is an OR of its classes, and a class an OR of its causes' failures.

    A noisy-OR link becomes an event of its own, in an AND with the cause. So a cause's diagnostic
    importance is its posterior in the network.
    """
    from bbnrel.fta.model import Event, Gate
    from bbnrel.fta.tree import FaultTree

    if process.relative:
        link = "Its link, by RPN share"
    else:
        link = "It escapes the controls"
    gates, events = {}, {}
    failures: list[list[str]] = [[] for _ in process.classes]
    for index, (code, name) in enumerate(process.causes):
        events[f"cause_{code}"] = Event(float(process.priors[index]), name)
        events[f"link_{code}"] = Event(float(process.links[index]), link)
        inputs = (f"cause_{code}", f"link_{code}")
        gates[f"failure_{code}"] = Gate("and", inputs, label=f"Failure by {code} {name}")
        failures[process.class_of[index]].append(f"failure_{code}")
    classes = {
        f"class_{code}": Gate("or", inputs, label=name)
        for (code, name), inputs in zip(process.classes, failures, strict=True)
    }
    label = "Process failure"
    if process.relative:
        label += " (a relative figure)"
    top = {TOP: Gate("or", list(classes), label=label)}
    return FaultTree(top | classes | gates, events, top=TOP, name=f"FMEA_{process.model}_model")


def process_tree_exports(process: Process) -> dict[str, Callable[[], bytes]]:
    """The writer for `analyze -o tree.xml`."""
    return {".xml": partial(_as_mef, process)}


def _as_mef(process: Process) -> bytes:
    from bbnrel.fta.formats.mef_writer import to_mef

    return to_mef(process_tree(process))
