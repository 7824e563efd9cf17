"""A log's cleaned stops as a table, and its failures by asset and cause together."""

from __future__ import annotations

import numpy as np

from bbnrel.life.lifetimes import Floats
from bbnrel.maintenance.exposure import Exposure
from bbnrel.maintenance.figures import failure_costs, number_causes, ranking_field
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.logs.stops import Stops, merge
from bbnrel.results.columns import Columns, objects, take
from bbnrel.tables.values.calendar import HOUR


def stop_columns(log: Log, exposure: Exposure) -> Columns:
    """Failures and planned stops by their start. `hours` are those within the window."""
    names, cause = number_causes(log)
    failures, planned = _joined(log, log.failures), _joined(log, log.planned)
    is_counted = failures["start"] >= log.window[0]
    failures["kind"] = np.where(is_counted, "failure", "earlier failure").astype(object)
    failures["hours_run"] = np.full(len(is_counted), np.nan)
    failures["hours_run"][is_counted] = _hours_run(exposure)
    planned["kind"] = np.full(len(planned["row"]), "planned", object)
    planned["hours_run"] = np.full(len(planned["row"]), np.nan)
    both = {name: np.concatenate((failures[name], planned[name])) for name in failures}
    both = take(both, np.argsort(both["start"], kind="stable"))

    places = [log.table.place(row) for row in both["row"].tolist()]
    columns = {
        "asset": objects(log.assets)[both["asset"]],
        "start": _moments(log, both["start"]),
        "end": _moments(log, both["end"]),
        "hours": (both["end"].clip(*log.window) - both["start"].clip(*log.window)) / HOUR,
        "kind": both["kind"],
        "cause": objects(names)[cause[both["row"]]],
        "hours_run": both["hours_run"],
        "lines": both["lines"],
        "line": np.array([place.line for place in places], int),
    }
    if len(log.sheets) > 1:
        columns["sheet"] = objects(place.sheet for place in places)
    if log.costs is not None:
        columns["cost"] = both["cost"]
    if not log.has_downtime:
        columns["end"] = np.full(len(places), None, object)
        columns["hours"] = np.full(len(places), np.nan)
    return columns


def _joined(log: Log, stops: Stops) -> Columns:
    """`stops` are in order, so that the lines of each joined stop follow its first."""
    joined = merge(stops)[0]
    number = np.cumsum(np.isin(stops.row, joined.row)) - 1
    columns: Columns = joined._asdict()
    columns["lines"] = np.bincount(number, minlength=len(joined.row))
    if log.costs is not None:
        columns["cost"] = np.bincount(number, log.costs[stops.row], len(joined.row))
    return columns


def _hours_run(exposure: Exposure) -> Floats:
    """From its asset's failure before to each failure; unknown for the first."""
    hours = np.round(np.diff(exposure.failure_ages, prepend=0.0), 4)
    hours[np.diff(exposure.failures.asset, prepend=-1) != 0] = np.nan
    return hours


def _moments(log: Log, seconds: Floats) -> np.ndarray:
    return objects(map(log.moment, np.round(seconds).tolist()))


def cross_columns(log: Log, exposure: Exposure) -> Columns:
    names, cause = number_causes(log)
    parts = merge(log.failures)[1].within(*log.window)
    pairs, number = np.unique(parts.asset * len(names) + cause[parts.row], return_inverse=True)
    is_counted = np.isin(parts.row, exposure.failures.row)
    columns = {
        "asset": objects(log.assets)[pairs // len(names)],
        "cause": objects(names)[pairs % len(names)],
        "failures": np.bincount(number[is_counted], minlength=len(pairs)),
        "downtime_hours": np.bincount(number, parts.end - parts.start, len(pairs)) / HOUR,
    }
    if log.costs is not None:
        columns["cost"] = np.bincount(number, failure_costs(log), len(pairs))
    if not log.has_downtime:
        columns["downtime_hours"] = np.full(len(pairs), np.nan)
    return take(columns, np.lexsort((-columns["failures"], -columns[ranking_field(log)])))
