"""Take texts apart into year, month, day, clock time and zone.

A column has few shapes (its texts with every digit made 0). Each shape is parsed once, and the
digits of all its cells are then read together.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from bbnrel import locales
from bbnrel.tables.headers.texts import key
from bbnrel.tables.values.calendar import HOUR, Flags, Floats, calendar, means_blank

_LONGEST = 100
# Cells read at a time: few enough to stay in the processor's cache.
_BLOCK = 10_000
_ZEROS = str.maketrans("123456789−", "000000000-")
# A spreadsheet stores 24:00 as a duration.
_RESPELT = {"1 day, 0:00:00": "24:00"}
_NUMBER = re.compile(r"0+(?:[.,]0+)?(?:e[-+]00)?")
_HALF = r"[ap]\.? ?m\b\.?|[ap]\b"
# After an offset, JavaScript and Java add the zone's name, which says no more.
_ZONE_NAME = re.compile(r"(?<=[-+]0000) \([^()]+\)$|(?:(?<=[-+]00:00)|(?<=0z))\[[^\[\]]+\]$")
_JSON_DATE = re.compile(r"/Date\((0+)(?:[-+]0000)?\)/")
_FRACTION = r"(?:[.,:](?P<fraction>0+))?"
_CLOCKS = [
    re.compile(pattern + rf"(?: ?(?P<half>{_HALF}))?(?P<zone>.*)")
    for pattern in (
        rf"(?<![0+])(?P<hour>00?)[:h](?P<minute>00)(?::(?P<second>00){_FRACTION})?(?!0)",
        r"(?<![0+])(?P<hour>00?):(?P<minute>00?):(?P<second>00?)(?!0)",
        r"^pt(?P<hour>00?)h(?P<minute>00?)m(?P<second>00?)s",
        rf"(?<=[0,][ -])(?P<hour>00?)\.(?P<minute>00)(?:\.(?P<second>00){_FRACTION})?(?![0.])",
        rf"(?<=0[t _])(?P<hour>00)(?P<minute>00)(?:(?P<second>00){_FRACTION})?(?!0)",
        rf"(?<!0)(?P<hour>00?)(?= ?(?:{_HALF}))",
        r"(?<=0[t ])(?P<hour>00)$",
    )
]
_OFFSET = re.compile(r" ?(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>00?)(?::?(?P<minutes>00))?(?!0)")
_TOKEN = re.compile(r"0+|[^\W\d_]+")

_Span = tuple[int, int]


class Parts(NamedTuple):
    """What each cell says, with NaN for what it does not.

    Where `unordered` is set, as for 01/02/2024, the numbers stand in `day`, `month` and `year`
    as they were written. `number` holds the cells that are plain numbers.
    """

    year: Floats
    month: Floats
    day: Floats
    clock: Floats
    offset: Floats
    number: Floats
    unordered: Flags
    unreadable: Flags


class _Shape(NamedTuple):
    spans: dict[str, _Span]
    month: int = 0
    unordered: bool = False
    half: str = ""
    sign: int = 0
    offset: float = np.nan


def take_apart(texts: Sequence[str]) -> Parts:
    if len(texts) > _BLOCK:
        blocks = [take_apart(texts[at : at + _BLOCK]) for at in range(0, len(texts), _BLOCK)]
        return Parts._make(map(np.concatenate, zip(*blocks, strict=True)))
    size = len(texts)
    year, month, day, clock, offset, number = np.full((6, size), np.nan)
    parts = Parts(year, month, day, clock, offset, number, *np.zeros((2, size), bool))
    texts = [
        _RESPELT.get(text, text) if text.isascii() else unicodedata.normalize("NFKC", text)
        for text in texts
    ]
    for pattern, indices in _by_shape(texts).items():
        rows = np.array(indices)
        if len(pattern) > _LONGEST:
            parts.unreadable[rows] = True
        elif _NUMBER.fullmatch(pattern):
            number[rows] = [float(texts[index].replace(",", ".")) for index in indices]
        elif found := _JSON_DATE.fullmatch(pattern):
            number[rows] = [float(texts[index][slice(*found.span(1))]) for index in indices]
        elif shape := _parse(pattern):
            data = "".join([texts[index] for index in indices]).encode("ascii", "replace")
            _fill(parts, rows, shape, data)
        else:
            parts.unreadable[rows] = not means_blank(pattern)
    return parts


def _by_shape(texts: list[str]) -> dict[str, list[int]]:
    # One call for all the texts is several times faster than one for each.
    patterns = "\n".join(texts).translate(_ZEROS).split("\n")
    if len(patterns) != len(texts):
        patterns = [text.translate(_ZEROS) for text in texts]
    groups: dict[str, list[int]] = {}
    for index, pattern in enumerate(patterns):
        groups.setdefault(pattern, []).append(index)
    return groups


@lru_cache(maxsize=4096)
def _parse(pattern: str) -> _Shape | None:
    text = pattern.lower()
    if len(text) != len(pattern):
        return None
    text, half = _ZONE_NAME.sub("", text), ""
    for word, meaning in _halves_after().items():
        text = text.replace(word, meaning.ljust(len(word)))
    for word, meaning in _halves_before().items():
        if word in text:
            text, half = text.replace(word, " " * len(word)), meaning
    if shape := _date(text):
        return shape
    for form in _CLOCKS:
        if (found := form.search(text)) and (shape := _with_clock(text, found)):
            return shape._replace(half=half or shape.half)
    return None


def _with_clock(text: str, clock: re.Match[str]) -> _Shape | None:
    spans = {name: clock.span(name) for name, digits in clock.groupdict().items() if digits}
    end, sign, offset = clock.start("zone"), 0, np.nan
    if found := _OFFSET.match(text, end):
        spans |= {name: found.span(name) for name in ("hours", "minutes") if found[name]}
        end, sign = found.end(), int(f"{found['sign']}1")
    rest = text[: clock.start()].ljust(end) + text[end:]
    for word in _TOKEN.finditer(text, end):
        if word[0] in calendar().zones:
            offset = calendar().zones[word[0]]
            rest = rest[: word.start()].ljust(word.end()) + rest[word.end() :]
    alone = all(key(word) in calendar().fillers for word in _TOKEN.findall(rest))
    date: _Shape | None = _Shape({})
    if not alone or "-" in rest:
        date = _date(rest)
    if date is None:
        return None
    half = (clock["half"] or "")[:1]
    return date._replace(spans=date.spans | spans, half=half, sign=sign, offset=offset)


def _date(text: str) -> _Shape | None:
    if ":" in text.strip(": "):
        return None
    known = calendar()
    numbers: list[_Span] = []
    month = 0
    for token in _TOKEN.finditer(text):
        word = key(token[0])
        if word.isdigit():
            numbers.append(token.span())
        elif word in known.months:
            month = known.months[word]
        elif word not in known.weekdays and word not in known.fillers:
            return None
    widths = "".join(str(min(max(end - start, 2), 9)) for start, end in numbers)
    if widths == "8" and not month:
        at = numbers[0][0]
        numbers, widths = [(at, at + 4), (at + 4, at + 6), (at + 6, at + 8)], "422"
    if month and widths == "42":
        return _Shape(dict(zip(("year", "day"), numbers, strict=True)), month)
    if month and widths in ("24", "22"):
        return _Shape(dict(zip(("day", "year"), numbers, strict=True)), month)
    if not month and widths == "422":
        return _Shape(dict(zip(("year", "month", "day"), numbers, strict=True)))
    if not month and widths in ("224", "222"):
        return _Shape(dict(zip(("day", "month", "year"), numbers, strict=True)), unordered=True)
    return None


def _fill(parts: Parts, rows: np.ndarray, shape: _Shape, data: bytes) -> None:
    digits = np.frombuffer(data, np.uint8).reshape(len(rows), -1)

    def read(name: str) -> Floats:
        value = np.zeros(len(rows))
        for column in range(*shape.spans.get(name, (0, 0))):
            value = value * 10 + (digits[:, column] - ord("0"))
        return value

    if "year" in shape.spans:
        parts.year[rows], parts.day[rows] = read("year"), read("day")
        parts.month[rows] = shape.month or read("month")
        parts.unordered[rows] = shape.unordered
    if "hour" not in shape.spans:
        return
    hour, minute, second = read("hour"), read("minute"), read("second")
    wrong = (minute > 59) | (second > 60)
    if shape.half:
        wrong |= hour > 23
        if shape.half == "a":
            wrong |= hour > 12
        hour %= 12
        if shape.half == "p":
            hour += 12
    start, end = shape.spans.get("fraction", (0, 0))
    clock = hour * HOUR + minute * 60 + second + read("fraction") / 10.0 ** (end - start)
    zone = shape.sign * (read("hours") * HOUR + read("minutes") * 60)
    parts.clock[rows] = clock
    parts.offset[rows] = shape.offset
    if shape.sign:
        parts.offset[rows] = zone
    parts.unreadable[rows] = wrong | (clock > 24 * HOUR) | (np.abs(zone) > 14 * HOUR)


@cache
def _halves_after() -> dict[str, str]:
    """Words such as the "noon" of "12 noon", each with the half of the day that it stands for."""
    return {
        word: half
        for half in ("am", "pm")
        for word in locales.terms("calendar.words", f"after_{half}")
    }


@cache
def _halves_before() -> dict[str, str]:
    """The words that stand before a clock time, each with "a" for a.m. or "p" for p.m."""
    morning = dict.fromkeys(locales.terms("calendar.words", "before_am"), "a")
    return morning | dict.fromkeys(locales.terms("calendar.words", "before_pm"), "p")
