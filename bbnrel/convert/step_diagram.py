"""A worksheet as a block diagram of its process steps."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from bbnrel.decision.arrays import Floats, hazard, ratio
from bbnrel.errors import InputError, Place, gather
from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.options import option
from bbnrel.process.model import Process
from bbnrel.process.reading import read_process
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.model import Block, Series
from bbnrel.tables.names import folded

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.fmea.classifying.classifier import Classifier
    from bbnrel.fmea.worksheet import Worksheet

_NO_STEP = "(no step)"
_RELATIVE = (
    "Each block is a process step. The figures are relative, from shares of the RPN: "
    "for a chance per unit, use {occurrence}."
)
_PER_UNIT = (
    "Each block is a process step, and fails when a unit leaves it with a failure that the "
    "controls missed."
)


def worksheet_to_diagram(
    worksheet: FilePath | DataFrame | Worksheet,
    *,
    model: str = "share",
    classifier: FilePath | Classifier = "machinery",
    rating_tables: FilePath | None = None,
    min_severity: float | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> BlockDiagram:
    """Put a worksheet's process steps in series, in the order in which it first names them.

    Parameters
    ----------
    worksheet : path, DataFrame or Worksheet
    model, classifier, rating_tables, min_severity, sheet, columns, encoding, scale
        As for `bbnrel.analyze`.

    Returns
    -------
    BlockDiagram
        Its unreliability is the study's top probability.

    Raises
    ------
    InputError
        If the worksheet cannot be read, or names no step.

    Examples
    --------
    >>> from bbnrel import convert, rbd
    >>> round(rbd.analyze(convert.worksheet_to_diagram("fmea.csv")).unreliability, 4)
    0.1371
    """
    with tracking():
        process, warnings = read_process(
            worksheet, model=model, classifier=classifier, rating_tables=rating_tables,
            min_severity=min_severity, suggest=False, sheet=sheet, columns=columns,
            encoding=encoding, scale=scale,
        )  # fmt: skip
        sources = tracked()
    place = Place(process.rows[0].place.file)
    if not any(row.step for row in process.rows):
        mend = f"Name the column of process steps with {option('columns', {'step': 'HEADER'})}"
        raise InputError("The worksheet names no process steps", place, mend)
    steps: dict[str, list[int]] = {}
    for index, row in enumerate(process.rows):
        steps.setdefault(folded(row.step), []).append(index)
    hazards, blocks = _row_hazards(process), {}
    for indices in steps.values():
        first = process.rows[indices[0]]
        blocks[" ".join(first.step.split()) or _NO_STEP] = Block(
            unreliability=-math.expm1(-float(hazards[indices].sum())),
            label=_row_count(len(indices)),
            place=first.place,
        )
    stepless = [process.rows[index].place for index in steps.get("", ())]
    found = gather(f"A row that names no step is put in the block {_NO_STEP}", stepless)
    notes = [_PER_UNIT]
    if process.relative:
        notes = [_RELATIVE.format(occurrence=option("model", "occurrence"))]
    if process.tables is not None:
        notes.append(f"Ratings become probabilities by the tables of {process.tables.name}.")
    system = Series(list(blocks), place)
    return BlockDiagram(
        blocks,
        system,
        notes=tuple(notes),
        sources=sources,
        warnings=(*warnings, *found),
        place=place,
    )


def _row_count(rows: int) -> str:
    if rows == 1:
        return "1 row"
    return f"{rows} rows"


def _row_hazards(process: Process) -> Floats:
    """A cause of the share model spans steps; its rows split its hazard by their RPNs."""
    if process.tables is not None:
        return hazard(process.risk.clip(max=1))
    whole = process.by_cause.sum(process.risk)[process.cause_of]
    return process.cause_hazards[process.cause_of] * ratio(process.risk, whole, 0.0)
