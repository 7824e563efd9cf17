"""The rules that hold rows against one another."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from bbnrel.errors import listing, quote
from bbnrel.fmea.checking.findings import Breach
from bbnrel.fmea.checking.sheet import FmeaPart, Sheet, named
from bbnrel.fmea.reading.cells import is_nothing
from bbnrel.fmea.worksheet import Effect, Row

Parts = Sequence[FmeaPart]

_FEWEST_FLAT = 20
_FLAT_SHARE = 0.9


def severity_differs(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    rated: dict[tuple[str, str], dict[int, float]] = {}
    texts: dict[tuple[str, str], str] = {}
    for at, row in sheet.each(parts):
        for text, level, severity in _own_severities(row):
            if severity is not None and not math.isnan(severity):
                key = sheet.plain(text), level
                rated.setdefault(key, {})[at] = severity
                texts.setdefault(key, text)
    for key, severities in rated.items():
        spread = max(severities.values()) - min(severities.values())
        if not spread or is_nothing(texts[key]):
            continue
        level = ""
        if spread <= 1:
            level = "warning"
        message = f"The effect {quote(texts[key])} has severity {_by_value(sheet, severities)}."
        yield Breach(tuple(severities), message, ("severity",), {"effect": texts[key]}, None, level)


def _own_severities(row: Row) -> Sequence[Effect]:
    """Effects that share a severity have it only together, and so count as one."""
    if math.isnan(row.ratings.severity):
        return ()
    if any(effect.severity is not None for effect in row.effects):
        return row.effects
    return (Effect(row.effect, "", row.ratings.severity),)


def _by_value(sheet: Sheet, ratings: Mapping[int, float]) -> str:
    """Such as "4 in row 14 and 6 in rows 15, 18"."""
    ids: dict[float, list[str]] = {}
    for at, value in ratings.items():
        ids.setdefault(value, []).append(sheet.rows[at].id)
    parts = []
    for value, own in sorted(ids.items()):
        where = f"row {own[0]}"
        if len(own) > 3:
            where = f"{len(own):,} rows"
        elif len(own) > 1:
            where = f"rows {', '.join(own)}"
        parts.append(f"{value:g} in {where}")
    return f"{listing(parts[:-1])} and {parts[-1]}"


def occurrence_differs(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    rated: dict[tuple[str, ...], dict[int, float]] = {}
    for part in parts:
        for at, row in sheet.each([part]):
            prevention = row.prevention
            if "unclassed_control" in part.fields:
                prevention = row.controls
            if row.cause and not math.isnan(row.ratings.occurrence):
                key = tuple(map(sheet.plain, (row.location, row.cause, prevention)))
                rated.setdefault(key, {})[at] = row.ratings.occurrence
    for occurrences in rated.values():
        if len(set(occurrences.values())) > 1:
            row = sheet.rows[next(iter(occurrences))]
            message = (
                f"The cause {quote(row.cause)} has occurrence {_by_value(sheet, occurrences)}, "
                "at the same step and with the same prevention."
            )
            subject = {"step": row.location, "cause": row.cause}
            yield Breach(tuple(occurrences), message, ("occurrence",), subject)


def duplicate_row(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    alike: dict[tuple[str, ...], list[int]] = {}
    for at, row in sheet.each(parts):
        if row.rated and (row.mode or row.cause):
            texts = row.place.sheet, row.location, row.mode, row.effect, row.cause
            alike.setdefault(tuple(map(sheet.plain, texts)), []).append(at)
    for indices in alike.values():
        if len(indices) > 1:
            rows = [sheet.rows[at] for at in indices]
            message = f"{named(rows[0])} stands {len(rows):,} times, with the same step and effect"
            if len({row.ratings for row in rows}) > 1:
                message += ", but other ratings"
            yield Breach(tuple(indices), f"{message}.", ("cause",))


def flat_ratings(sheet: Sheet, parts: Parts) -> Iterator[Breach]:
    pairs = {at: row.ratings[1:] for at, row in sheet.each(parts) if row.rated}
    if len(pairs) < _FEWEST_FLAT:
        return
    ((commonest, count),) = Counter(pairs.values()).most_common(1)
    if count / len(pairs) >= _FLAT_SHARE:
        message = (
            f"{count:,} of {len(pairs):,} rows have O = {commonest[0]:g} and D = {commonest[1]:g}, "
            "so severity alone decides the ranking."
        )
        rows = tuple(at for at, pair in pairs.items() if pair == commonest)
        yield Breach(rows, message, (), {})
