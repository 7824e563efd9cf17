"""The words of dates and durations."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel import locales
from bbnrel.tables.headers.texts import key
from bbnrel.tables.headers.vocabulary import known_keys

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

HOUR = 3600.0
DAY = 24 * HOUR

_SECONDS = {
    "millisecond": 0.001,
    "second": 1.0,
    "minute": 60.0,
    "hour": HOUR,
    "day": DAY,
    "week": 7 * DAY,
}


class Calendar(NamedTuple):
    """Each word is in the form that `headers.key` gives. Zones and units are in seconds."""

    months: dict[str, int]
    weekdays: set[str]
    fillers: set[str]
    zones: dict[str, float]
    blanks: set[str]
    units: dict[str, float]


@cache
def calendar() -> Calendar:
    meanings: dict[str, set[int]] = {}
    for month, names in enumerate(locales.section("calendar.months").values(), 1):
        for word in _shortened(names):
            meanings.setdefault(word, set()).add(month)
    path = Path(__file__).parents[1] / "data" / "zones.toml"
    zones = tomllib.loads(path.read_text(encoding="utf-8"))
    return Calendar(
        months={word: min(months) for word, months in meanings.items() if len(months) == 1},
        weekdays=_shortened(locales.terms("calendar.words", "weekdays")),
        fillers=set(known_keys("calendar.words", "fillers")),
        zones={name: hours * HOUR for name, hours in zones.items()},
        blanks=set(known_keys("calendar.words", "blanks")),
        units={
            word: seconds
            for unit, seconds in _SECONDS.items()
            for word in known_keys("calendar.units", unit)
        },
    )


def _shortened(names: Iterable[str]) -> set[str]:
    return {key(name[:end]) for name in names for end in (*range(3, len(name)), None)}


def means_blank(text: str) -> bool:
    """Whether a cell says only that there is no value: "-", "n/a", "NULL", "ongoing"."""
    return text == "\\N" or not key(text) or key(text) in calendar().blanks
