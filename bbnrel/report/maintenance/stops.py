"""The sheets that only the workbook of `bbnrel mtbf` has: the stops, and assets by causes."""

from __future__ import annotations

from datetime import datetime

import numpy as np

from bbnrel.maintenance.mtbf import Mtbf
from bbnrel.report.document import Column, Kind, ReportTable

_MOST_CAUSES = 30


def workbook_tables(result: Mtbf) -> tuple[ReportTable, ...]:
    if result.observed is None:
        return ()
    log, tables = result.observed.log, [_stops(result)]
    if any(log.causes):
        tables.append(_crossed(result, "assets_by_causes", "Failures", "failures", "integer"))
        if log.has_downtime:
            hours = "Hours of downtime", "downtime_hours"
            tables.append(_crossed(result, "downtime_by_causes", *hours, "number"))
    return tuple(tables)


def _local(moment: datetime | None) -> datetime | None:
    """A workbook has no time zones."""
    if moment is None:
        return None
    return moment.replace(tzinfo=None)


def _stops(result: Mtbf) -> ReportTable:
    values = result.stop_columns
    columns = [
        Column("Asset", values["asset"]),
        Column("Start", list(map(_local, values["start"])), "date"),
        Column("End", list(map(_local, values["end"])), "date"),
        Column("Down, h", values["hours"], "number"),
        Column("Type", values["kind"]),
        Column("Cause", values["cause"]),
        Column("Run since last failure, h", values["hours_run"], "number"),
    ]
    if "cost" in values:
        columns.append(Column("Cost", values["cost"], "money"))
    columns.append(Column("Lines joined", values["lines"], "integer"))
    if "sheet" in values:
        columns.append(Column("First sheet", values["sheet"]))
    columns.append(Column("First line", values["line"], "integer"))
    return ReportTable("stops", "Stops, cleaned and joined", tuple(columns), lines=0)


def _crossed(result: Mtbf, name: str, title: str, field: str, kind: Kind) -> ReportTable:
    """A line to an asset and a column to each of the worst causes."""
    assets, pairs = result.asset_columns["name"], result.cross_columns
    causes = list(result.cause_columns["cause"][:_MOST_CAUSES])
    rows = {asset: row for row, asset in enumerate(assets)}
    places = {cause: column for column, cause in enumerate(causes)}
    cells = np.zeros((len(assets), len(causes) + 1), pairs[field].dtype)
    for asset, cause, value in zip(pairs["asset"], pairs["cause"], pairs[field], strict=True):
        cells[rows[asset], places.get(cause, -1)] += value
    if len(result.cause_columns["cause"]) > len(causes):
        causes.append("All other causes")
    columns = [Column(cause, cells[:, column], kind) for column, cause in enumerate(causes)]
    title += ", by asset and cause"
    return ReportTable(name, title, (Column("Asset", assets), *columns), lines=0)
