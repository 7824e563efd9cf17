"""The words of dates and durations, from their data file."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.files.reading import Source
from bbnrel.files.yaml import read_yaml
from bbnrel.tables.headers.texts import key

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

HOUR = 3600.0
DAY = 24 * HOUR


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
    path = Path(__file__).parents[1] / "data" / "calendar.yaml"
    data = read_yaml(Source(path.name, path.read_bytes())).data
    meanings: dict[str, set[int]] = {}
    for month, names in enumerate(data["months"], 1):
        for word in _shortened(names):
            meanings.setdefault(word, set()).add(month)
    return Calendar(
        {word: min(months) for word, months in meanings.items() if len(months) == 1},
        _shortened(data["weekdays"]),
        set(map(key, data["fillers"].split())),
        {name: float(hours) * HOUR for name, hours in data["zones"].items()},
        set(map(key, data["blanks"].split())),
        {key(word): float(size) for size, text in data["units"].items() for word in text.split()},
    )


def _shortened(names: str) -> set[str]:
    return {key(word[:end]) for word in names.split() for end in (*range(3, len(word)), None)}


def means_blank(text: str) -> bool:
    """Whether a cell says only that there is no value: "-", "n/a", "NULL", "ongoing"."""
    return text == "\\N" or not key(text) or key(text) in calendar().blanks
