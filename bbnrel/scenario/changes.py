"""Changed ratings and later revisions, measured against the frozen baseline."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from bbnrel.decision.arrays import Floats, ratio
from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.fmea.classifying.coding import text_key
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


def revised_probability(
    baseline: Process, revision: Process, place: Place
) -> tuple[float, list[InputWarning]]:
    """The probability of a later revision, whose causes are matched with the baseline's."""
    forms = [(each.scale, each.rows[0].ratings.detection is None) for each in (baseline, revision)]
    if forms[0] != forms[1]:
        problem = "The revision has another rating scale than the worksheet, or other ratings"
        raise InputError(problem, place, "Rate both alike, or set `scale`")
    old, new = _cause_keys(baseline), _cause_keys(revision)
    warnings = [
        InputWarning(f"{problem}: {listing(names)}", place, "Causes are matched by code or text")
        for problem, names in (
            ("New causes in the revision", _only(revision, new, old)),
            ("Causes that the revision lacks count as eliminated", _only(baseline, old, new)),
        )
        if names
    ]
    matches = {new[key]: old[key] for key in new.keys() & old.keys()}
    return baseline.figure_of(revision, matches), warnings


def _cause_keys(process: Process) -> dict[tuple[str, int], int]:
    """What tells each cause from one revision to the next, where codes such as U7 do not."""
    keys, seen = {}, Counter[str]()
    for index in range(len(process.causes)):
        first = process.by_cause.members(index)[0]
        row, code = process.rows[first], process.codes[first]
        key = code.cause_code if code.coded else text_key(row.cause)
        key = key or text_key(f"{row.step}: {row.mode}")
        seen[key] += 1
        keys[key, seen[key]] = index
    return keys


def _only(
    process: Process, own: dict[tuple[str, int], int], other: dict[tuple[str, int], int]
) -> list[str]:
    return [quote(process.causes[index].name) for key, index in own.items() if key not in other]
