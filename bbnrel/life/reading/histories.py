"""A table's lines as the histories of repaired assets."""

from __future__ import annotations

import numpy as np

from bbnrel.errors import InputError, InputWarning
from bbnrel.life.lifetimes import Flags
from bbnrel.life.reading.reader import Records
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.life.repairable import Histories
from bbnrel.options import option
from bbnrel.tables.headers.texts import words


def histories(records: Records, *, gaps: bool) -> tuple[Histories, list[InputWarning]]:
    """Take times as cumulative ages or, with `gaps`, as times since the asset's last line."""
    table, size = records.table, int(records.asset.max()) + 1
    order = np.argsort(records.asset, kind="stable")
    rows, asset, data = records.rows[order], records.asset[order], records.data
    age, failed, count = data.time[order], data.failed[order], data.count[order]

    def refuse(among: Flags, field: str, problem: str, mend: str) -> None:
        if among.any():
            raise InputError(problem, table.place(int(rows[among.argmax()]), field), mend)

    if table.has("installed") and not gaps:
        problem = "Dates of fitting and removal give lives, and not cumulative ages"
        raise InputError(problem, table.place(None, "installed"), f"Add {option('gaps', True)}")
    if gaps:
        refuse(
            count > 1,
            "count",
            f"With {option('gaps', True)}, a line is one event",
            "Repeat the line",
        )
        parts = np.split(age, np.flatnonzero(np.diff(asset)) + 1)
        age = np.concatenate([np.cumsum(part) for part in parts])
    end = np.zeros(size)
    np.maximum.at(end, asset, age)
    refuse(
        ~failed & (age < end[asset]),
        "time",
        "A suspension ends the watch on its asset, but the asset has a later time",
        f"Give one suspension per asset, with {option('columns', {'asset': 'HEADER'})} if "
        "there are several, "
        f"and {option('gaps', True)} if the times are those between failures",
    )
    failures = np.bincount(asset, failed, size)
    refuse(
        ~failed & (count > 1) & (failures[asset] > 0),
        "count",
        "An asset with failures can be suspended only once",
        "Give the assets that never failed a name of their own",
    )
    watched = np.bincount(asset, np.where(failed, 0, count), size)
    copies = np.where(failures > 0, 1, watched).astype(int)
    if copies.sum() > 10**7:
        raise InputError("There are more than 10,000,000 assets", table.place(None, "count"))
    warnings = []
    if not data.is_plain:
        problem = "For repaired assets, the ages at inspections and at entry are not used"
        warnings.append(InputWarning(problem, table.place()))
    steps = np.diff(age[failed])[np.diff(asset[failed]) == 0]
    says_gaps = not gaps and not known_words("gaps").isdisjoint(words(table.header("time")))
    if says_gaps or ((steps < 0).any() and (steps > 0).any()):
        why = "they do not rise from line to line"
        if says_gaps:
            why = "their header says otherwise"
        problem = f"The times are read as cumulative ages, though {why}"
        mend = f"If they are the times between failures, give {option('gaps', True)}"
        warnings.append(InputWarning(problem, table.place(None, "time"), mend))
    first = np.cumsum(copies) - copies
    events = np.flatnonzero(failed)[np.lexsort((age[failed], asset[failed]))]
    ends = np.repeat(end, copies), np.repeat(watched == 0, copies)
    return Histories(first[asset[events]], age[events], count[events], *ends), warnings
