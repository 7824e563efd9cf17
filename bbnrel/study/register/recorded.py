"""The worksheet's rows as a register records them, on a sheet of their own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime

from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Ratings, Row, Scales
from bbnrel.study.actions.worksheet import due_of, status_of
from bbnrel.tables.grid import Cell, Grid, cell_text

_SCALE = re.compile(r"([SOD]) \(([0-9]{1,3})-([0-9]{1,4})\)")
_LETTERS = "SOD"
_TEXTS = ("Row", "Step", "Failure mode", "Effect", "Cause", "Controls")
_ACTION = ("Recommended action", "Cost", "Owner", "Due", "Status")
_EFFICIENCY = "Planned efficiency"
_REVISED = tuple(f"Revised {letter}" for letter in _LETTERS)


def recorded_columns(rows: Sequence[Row], scales: Scales) -> dict[str, list[Cell | None]]:
    """The sheet's columns by header. Those of the ratings state their scales."""
    rated = [f"{name} ({low}-{high})" for name, (low, high) in zip(_LETTERS, scales, strict=True)]
    headers = (*_TEXTS, *rated, *_ACTION, *_REVISED)
    columns: dict[str, list[Cell | None]] = {header: [] for header in headers}
    for row in rows:
        texts = row.id, row.location, row.mode, row.effect, row.cause or row.code, row.controls
        action = row.action, row.cost, row.owner, due_of(row), status_of(row)
        cells = (*texts, *row.ratings, *action, *(row.revised or (None, None, None)))
        for column, cell in zip(columns.values(), cells, strict=True):
            column.append(cell)
    if any(row.efficiency is not None for row in rows):
        columns[_EFFICIENCY] = [row.efficiency for row in rows]
    return columns


def read_recorded(grid: Grid) -> tuple[tuple[Row, ...], Scales] | None:
    """None if the sheet is no longer as it was written, so that nothing in it can be trusted."""
    headers = [cell_text(cell) for cell in grid.rows[0]]
    stated = {match[1]: match for match in map(_SCALE.fullmatch, headers) if match}
    if len(stated) < len(_LETTERS) or not {*_TEXTS, *_ACTION, *_REVISED} <= set(headers):
        return None
    order = (*_TEXTS, *(stated[letter][0] for letter in _LETTERS), *_ACTION, *_REVISED)
    columns = [headers.index(header) for header in order]
    rows = []
    for at in range(1, len(grid.rows)):
        cells = [grid.cell(at, column) for column in columns]
        name, step, mode, effect, cause, controls = map(cell_text, cells[:6])
        ratings = _ratings(cells[6:9])
        if not name:
            continue
        if ratings is None:
            return None
        action, cost, owner, due, status = cells[9:14]
        efficiency = None
        if _EFFICIENCY in headers:
            efficiency = _number(grid.cell(at, headers.index(_EFFICIENCY)))
        row = Row(
            name,
            grid.place(at),
            ratings,
            _ratings(cells[14:]),
            step=step,
            mode=mode,
            effect=effect,
            cause=cause,
            controls=controls,
            action=cell_text(action),
            done=is_done(cell_text(status)),
            cost=_number(cost),
            owner=cell_text(owner),
            due=_day(due),
            due_text=cell_text(due),
            status=cell_text(status),
            efficiency=efficiency,
        )
        rows.append(row)
    scales = ((int(stated[letter][2]), int(stated[letter][3])) for letter in _LETTERS)
    return tuple(rows), Scales(*scales)


def _number(cell: Cell) -> float | None:
    if isinstance(cell, float):
        return cell
    return None


def _ratings(cells: Sequence[Cell]) -> Ratings | None:
    severity, occurrence, detection = map(_number, cells)
    if severity is None or occurrence is None:
        return None
    return Ratings(severity, occurrence, detection)


def _day(cell: Cell) -> date | None:
    if isinstance(cell, datetime):
        return cell.date()
    if isinstance(cell, date):
        return cell
    return None
