"""Like assets, whose lives are pooled."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cached_property

import numpy as np

from bbnrel.errors import InputWarning, quote
from bbnrel.life.lifetimes import Lifetimes
from bbnrel.maintenance.lives.renewals import AssetLives
from bbnrel.maintenance.logs.layout import unread_columns
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.logs.stops import together
from bbnrel.tables.names import name_key

_SERIAL = re.compile(r"[\s_#.-]*(?:no\.? ?)?\d+[^\W\d]?$")
# Rates differ if chance would so rarely part them so far, and one is this many times another.
_UNLIKE_CHANCE = 0.001
_UNLIKE_RATIO = 2


class Fleets:
    """Finds the assets of a log that a name stands for."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self.keys = {name_key(name): number for number, name in enumerate(log.assets)}

    def matching(self, pattern: str) -> list[int]:
        """The asset of this name, or else those that fit it, where * is any text."""
        wanted = name_key(pattern)
        if wanted in self.keys:
            return [self.keys[wanted]]
        if "*" not in wanted:
            return []
        wanted = wanted.replace("[", "[[]")
        return [number for number, name in enumerate(self.keys) if fnmatchcase(name, wanted)]

    def of_kind(self, name: str) -> list[int]:
        """Those that are named so but for a number, or have the name in a column of models."""
        return self._kinds.get(name_key(name), [])

    @cached_property
    def _kinds(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        columns = (kinds_of_assets(self.log, column) for column in unread_columns(self.log.table))
        for labels in ([_SERIAL.sub("", name) for name in self.keys], *filter(None, columns)):
            kinds: dict[str, list[int]] = {}
            for number, label in enumerate(labels):
                kinds.setdefault(name_key(label), []).append(number)
            found = kinds | found
        return found


def kinds_of_assets(log: Log, column: int) -> list[str] | None:
    """Each asset's one text in a column; None if some asset has several."""
    stops, texts = together(log.failures, log.non_failures), log.table.texts(column)
    kinds = [""] * len(log.assets)
    for asset, row in zip(stops.asset.tolist(), stops.row.tolist(), strict=True):
        text = texts[row]
        if not kinds[asset]:
            kinds[asset] = text
        elif text and text != kinds[asset] and name_key(text) != name_key(kinds[asset]):
            return None
    return kinds


def pooled(members: Sequence[AssetLives], *, idle_units: int = 0, hours: float = 0.0) -> AssetLives:
    """`idle_units` are further like units that ran for `hours` with no stop."""
    if len(members) == 1 and not idle_units:
        return members[0]
    time = np.concatenate([each.data.time for each in members])
    failed = np.concatenate([each.data.failed for each in members])
    rows, count = np.concatenate([each.rows for each in members]), np.ones(len(time))
    if idle_units and hours:
        time, count = np.append(time, hours), np.append(count, idle_units)
        failed, rows = np.append(failed, False), np.append(rows, -1)
    return AssetLives(
        Lifetimes(time, failed, count),
        rows,
        sum(each.failures for each in members),
        sum(each.renewals for each in members),
        sum(each.uptime for each in members) + idle_units * hours,
        None,
        tuple(dict.fromkeys(text for each in members for text in each.ignored)),
    )


def _most_unlike(members: Sequence[AssetLives]) -> tuple[int, int] | None:
    """Which member fails most often and which least, if they cannot well share one rate."""
    from scipy.special import chdtrc

    failures = np.array([each.failures for each in members], float)
    uptime = np.maximum([each.uptime for each in members], 1e-9)
    if len(members) < 2 or not failures.any():
        return None
    expected = uptime * failures.sum() / uptime.sum()
    chance = chdtrc(len(members) - 1, ((failures - expected) ** 2 / expected).sum())
    rates = failures / uptime
    if chance > _UNLIKE_CHANCE or rates.max() < _UNLIKE_RATIO * rates.min():
        return None
    return int(rates.argmax()), int(rates.argmin())


def unlike_warnings(log: Log, members: dict[int, AssetLives], mend: str) -> list[InputWarning]:
    """Assets of different rates, pooled, look like early failures."""
    extremes = _most_unlike(list(members.values()))
    if extremes is None:
        return []
    most, least = (list(members)[at] for at in extremes)
    problem = (
        f"Assets are pooled that are not alike, which hides wear-out: {quote(log.assets[most])} "
        f"has {members[most].failures:,} failures, and {quote(log.assets[least])} "
        f"{members[least].failures:,}"
    )
    return [InputWarning(problem, log.place, mend)]
