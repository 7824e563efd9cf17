"""The open actions that nobody has estimated yet."""

from __future__ import annotations

from typing import NamedTuple

from bbnrel.fmea.classifying.coding import text_key
from bbnrel.fmea.reading.progress import is_done
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.study.actions.worksheet import is_estimated
from bbnrel.study.register.listing import Listing
from bbnrel.study.register.prefilled import recommends


class Proposal(NamedTuple):
    """An action with neither new ratings nor an efficiency, and the indices of its rows."""

    name: str
    rows: tuple[int, ...]
    cost: float | None = None


def proposals(listing: Listing, worksheet: Worksheet) -> tuple[Proposal, ...]:
    """Those that the worksheet recommends and those that the register adds, by their text."""
    rows = worksheet.rows
    # A row's own action is settled once a line stands for it.
    listed: set[int] = set()
    members: dict[str, tuple[str, list[int]]] = {}
    typed_costs: dict[str, float] = {}
    for entry in listing.entries:
        line, key = entry.line, text_key(entry.line.action)
        own = {index for index in entry.rows if recommends(rows[index], entry.origin)}
        listed |= own
        if line.cost is not None:
            typed_costs.setdefault(key, line.cost)
        if key and not (line.is_estimated or entry.is_rejected or is_done(line.status)):
            settled = {index for index in own if rows[index].done or is_estimated(rows[index])}
            if open_rows := [index for index in entry.rows if index not in settled]:
                members.setdefault(key, (line.action, []))[1].extend(open_rows)
    for index, row in enumerate(rows):
        if row.action and not (row.done or is_estimated(row) or index in listed):
            members.setdefault(text_key(row.action), (row.action, []))[1].append(index)
    members.pop("", None)
    found = []
    for key, (name, indices) in members.items():
        costs = {rows[index].cost for index in indices if text_key(rows[index].action) == key}
        costs.discard(None)
        cost = typed_costs.get(key)
        if cost is None and len(costs) == 1:
            cost = costs.pop()
        found.append(Proposal(" ".join(name.split()), tuple(sorted(set(indices))), cost))
    return tuple(sorted(found, key=lambda proposal: proposal.rows[0]))
