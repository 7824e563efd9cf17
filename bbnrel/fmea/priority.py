"""Action Priority, which ranks a row by severity first, then occurrence, then detection."""

from __future__ import annotations

import csv
from functools import cache
from itertools import product
from pathlib import Path

from bbnrel.fmea.worksheet import Ratings


@cache
def _table() -> dict[tuple[int, ...], str]:
    text = (Path(__file__).parent / "data" / "action-priority.csv").read_text(encoding="utf-8")
    table: dict[tuple[int, ...], str] = {}
    for *bounds, priority in list(csv.reader(text.splitlines()))[1:]:
        ranges = (range(int(bounds[at]), int(bounds[at + 1]) + 1) for at in (0, 2, 4))
        table.update(dict.fromkeys(product(*ranges), priority))
    return table


def action_priority(ratings: Ratings) -> str:
    """Give H, M or L for ratings on the scale 1-10, rounded half up.

    With no detection rating, nothing is known to detect the failure, so it counts as 10.
    """
    return _table()[tuple(map(_whole, ratings))]


def _whole(rating: float | None) -> int:
    if rating is None:
        return 10
    return min(10, max(1, int(rating + 0.5)))
