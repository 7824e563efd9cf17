"""Changed ratings, measured against the frozen baseline."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.errors import InputError, Place
from bbnrel.fmea.worksheet import Ratings
from bbnrel.process.model import Process
from bbnrel.scenario.schema import Change, SweptChange
from bbnrel.study.analysis import Analysis
from bbnrel.study.lookup import RowFinder


class Setting(NamedTuple):
    """A new rating or rate, for the rows at these indices."""

    rows: tuple[int, ...]
    field: str
    value: float


class WorksheetSubject:
    """Finds the rows that a scenario changes, and checks their new values."""

    def __init__(self, analysis: Analysis) -> None:
        self.process, self.names = analysis.now, analysis.effects.names
        self.finder = RowFinder(analysis.now.rows, analysis.now.codes, analysis.coded.classifier)
        self.loss = None
        if self.process.loss_measure:
            self.loss = self.process.figure

    def label(self, change: Change | SweptChange) -> str:
        if change.row:
            return f"row {change.row}"
        return f"cause {change.cause}"

    def setting(
        self, change: Change | SweptChange, field: str, value: float, place: partial[Place]
    ) -> Setting:
        low, high = self.process.scale
        if field == "rate" and self.process.relative:
            problem = f"The {self.process.model} model has no rates"
            raise InputError(problem, place(field), "Add `model: occurrence`")
        if field == "detection" and self.process.rows[0].ratings.detection is None:
            raise InputError(
                "The worksheet has no detection rating", place(field), "Remove this key"
            )
        if field != "rate" and not low <= value <= high:
            problem = f"The {field} cannot be {value:g}"
            raise InputError(problem, place(field), f"The worksheet is rated {low}-{high}")
        if change.row is None:
            rows = self.finder.cause(change.cause or "", place("cause"))
        else:
            rows = [self.finder.row(change.row, place("row"))]
        return Setting(tuple(rows), field, value)


def with_settings(process: Process, ratings: Floats, settings: Sequence[Setting]) -> Process:
    """Give rows new ratings or rates. `ratings` are the present ones; total and links stay."""
    after, rates = ratings.copy(), np.full(len(ratings), np.nan)
    for rows, field, value in settings:
        if field == "rate":
            rates[list(rows)] = value
        else:
            after[list(rows), Ratings._fields.index(field)] = value
    at = np.unique([row for setting in settings for row in setting.rows])
    given = ~np.isnan(rates[at])
    measured = np.where(np.isnan(process.rates[at]), np.nan, process.occurs[at])
    # A measured rate moves as the table does between the two occurrence ratings.
    moved = np.minimum(measured * process.residuals(ratings[at], after[at], at)[1], 1)
    old = process.rated(ratings[at], measured, at)
    new = process.rated(after[at], np.where(given, rates[at], moved), at)
    states = [part.copy() for part in process.state]
    for state, before, now in zip(states, old, new, strict=True):
        # A done action that the ratings do not show keeps its efficiency.
        state[at] = now * np.where(given, 1, ratio(state[at], before, 1.0))
    return process.in_state(*states)
