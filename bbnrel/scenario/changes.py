"""Changed ratings, measured against the frozen baseline."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.fmea.worksheet import Ratings
from bbnrel.process.model import Process
from bbnrel.scenario.cases import Setting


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
