"""The scale of each rating: as the user states it, as the headers do, or as the ratings suggest."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.fmea.reading.layout.joint import CODE_SCALES
from bbnrel.fmea.reading.layout.tables import FmeaTable
from bbnrel.fmea.reading.rows.record import Record
from bbnrel.fmea.reading.words import FACTORS, PLAN_NOTE
from bbnrel.fmea.worksheet import PROBABILITY, Scale, Scales
from bbnrel.options import option
from bbnrel.tables.headers.texts import key

USUAL_SCALE = (1, 10)
# Fewer rows than this may all be rated low by chance.
ROWS_TO_INFER = 4

_RANGE = re.compile(r"(?<![0-9.,])([0-9]{1,3}) ?(?:[-–—~～:]|to|\.{2,3}) ?([0-9]{1,4})(?![0-9])")
_NAMES = {key(short): name for name in FACTORS for short in (name, name[:3], name[0])}
_NEXT_RATING = re.compile(r"\s*;\s*|[, ]+(?=[^\W\d]+ ?=)")
_WORD = re.compile(r"([^:]+?)(?: ?: ?([0-9]{1,3}(?:\.[0-9]{1,3})?))?")


class Stated(NamedTuple):
    """What the user says of one rating. `is_own` if it is named, and not one of all three."""

    scale: Scale
    is_reversed: bool = False
    words: Mapping[str, float] | None = None
    is_own: bool = False


class Settled(NamedTuple):
    """The scales in force, with a warning where they are not the usual ones."""

    scales: Scales
    is_inferred: bool
    warnings: list[InputWarning]


def parse_scales(scale: str | Scale | None) -> dict[str, Stated]:
    """Read "1-5", "5-1" where 1 is worst, "severity=1-4", or "detection=High,Medium,Low"."""
    if scale is None:
        return {}
    if not isinstance(scale, str):
        scale = "-".join(map(str, scale))
    shared: dict[str, Stated] = {}
    own: dict[str, Stated] = {}
    for part in _NEXT_RATING.split(scale.strip().strip(";")):
        name, equals, text = part.rpartition("=")
        if not equals:
            shared = dict.fromkeys(FACTORS, _parse_range(text) or _refuse(part))
        elif key(name) in _NAMES:
            stated = _parse_range(text) or _parse_words(text) or _refuse(part)
            own[_NAMES[key(name)]] = stated._replace(is_own=True)
        else:
            problem = f"{option('scale')} knows no rating {quote(name)}"
            raise InputError(problem, mend="Give severity, occurrence or detection")
    return shared | own


def _refuse(text: str) -> Stated:
    mend = (
        "Give the lowest and the highest rating, as in 1-5 or severity=1-4, or a rating's words "
        "from the best to the worst, as in severity=Low,Medium,High"
    )
    raise InputError(f"{option('scale')} cannot read {quote(text)}", mend=mend)


def _parse_range(text: str) -> Stated | None:
    text = text.strip()
    if text.isdigit():
        text = f"1-{text}"
    found = _RANGE.fullmatch(text)
    if not found or int(found[1]) == int(found[2]):
        return None
    best, worst = int(found[1]), int(found[2])
    return Stated((min(best, worst), max(best, worst)), is_reversed=best > worst)


def _parse_words(text: str) -> Stated | None:
    """Words count from 1, unless each has its number, as in "Low:2,High:8"."""
    found = [_WORD.fullmatch(part.strip()) for part in text.split(",")]
    pairs = [match.groups() for match in found if match and not key(match[1]).isdigit()]
    numbered = [number for _, number in pairs if number]
    if len(pairs) < max(2, len(found)) or 0 < len(numbered) < len(pairs):
        return None
    words = {word: float(number or rank) for rank, (word, number) in enumerate(pairs, 1)}
    top = max(words.values())
    if min(words.values()) < 1 or top == 1:
        return None
    if numbered:
        return Stated((1, _smallest_usual(top)), words=words)
    return Stated((1, len(pairs)), words=words)


def _smallest_usual(top: float) -> int:
    return next(high for high in (3, 4, 5, 10, 100, 1000) if top <= high)


def settle_scales(
    tables: Sequence[FmeaTable], records: Sequence[Record], stated: Mapping[str, Stated]
) -> Settled:
    """Give each rating its scale. What is stated goes first, and the others share one."""
    known = {name: each.scale for name, each in stated.items()}
    for table in tables:
        if table.has_codes:
            known |= CODE_SCALES
        for name in FACTORS:
            recoding = table.recodings.get(name)
            if recoding and (recoding.scale == PROBABILITY or not _has_words(stated, name)):
                known[name] = recoding.scale
    used = [name for name in FACTORS if any(name in table.fields for table in tables)]
    used = used or list(FACTORS)
    unknown = [name for name in used if name not in known]
    warnings: list[InputWarning] = []
    is_inferred = False
    if unknown:
        found, is_inferred, warnings = _infer(tables, records, unknown)
        known |= found
    rated = [known[name] for name in used if known[name] != PROBABILITY]
    overall = USUAL_SCALE
    if rated:
        overall = min(low for low, _ in rated), max(high for _, high in rated)
    scales = Scales._make(known.get(name, overall) for name in FACTORS)
    return Settled(scales, is_inferred, warnings)


def _has_words(stated: Mapping[str, Stated], name: str) -> bool:
    return name in stated and stated[name].words is not None


def _infer(
    tables: Sequence[FmeaTable], records: Sequence[Record], names: Sequence[str]
) -> tuple[dict[str, Scale], bool, list[InputWarning]]:
    """Take the scales that the headers state, or else the smallest usual one that fits."""
    in_headers = _in_headers(tables, names)
    tops = _tops(records, names)
    usual = [top for top in tops if top <= 10]
    highest = max((high for _, high in in_headers.values()), default=0)
    above = sum(top > highest for top in usual)
    if in_headers and above > 1 and 10 * above > len(tops):
        # One such rating is a slip, but many show that the headers are those of an old form.
        problem = f"The headers say that ratings go up to {highest}, but {above} rows go higher"
        other = option("scale", f"1-{highest}")
        mend = f"The scale is taken to be 1-10. If that is wrong, give {other}"
        warning = InputWarning(problem, tables[0].place, mend)
        return dict.fromkeys(names, USUAL_SCALE), True, [warning]
    if in_headers:
        scale = min(low for low, _ in in_headers.values()), highest
        reason = "as the headers say"
    elif len(tops) < ROWS_TO_INFER:
        scale, reason = USUAL_SCALE, ""
    elif 2 * len(usual) < len(tops):
        scale, reason = (1, 100), "as most rows have a rating above 10"
    else:
        scale = 1, _smallest_usual(max(usual))
        reason = f"as no rating is above {scale[1]}"
    if scale[1] == USUAL_SCALE[1]:
        scale = USUAL_SCALE
    scales = dict.fromkeys(names, scale)
    for name, own in in_headers.items():
        if own[1] < highest and max(_tops(records, [name]), default=0) <= own[1]:
            scales[name] = own
    if set(scales.values()) == {USUAL_SCALE}:
        return scales, not in_headers, []
    shown = describe(scales)
    has_others = any(name in table.fields for table in tables for name in set(FACTORS) - set(names))
    if has_others and len(set(scales.values())) == 1:
        shown += f" for {' and '.join(names)}"
    problem = f"The rating scale is taken to be {shown}, {reason}"
    mend = f"If that is wrong, give {option('scale', 'LOW-HIGH')}"
    return scales, not in_headers, [InputWarning(problem, Place(tables[0].grid.file), mend)]


def describe(scales: Mapping[str, Scale]) -> str:
    """Write "1-5", or "1-4 for severity and 1-5 for occurrence" where they differ."""
    shown = {name: f"{low}-{high}" for name, (low, high) in scales.items()}
    if len(set(shown.values())) == 1:
        return next(iter(shown.values()))
    *others, last = (f"{scale} for {name}" for name, scale in shown.items())
    return f"{', '.join(others)} and {last}"


def _tops(records: Sequence[Record], names: Sequence[str]) -> list[float]:
    """The highest of these ratings, for each record that has them all."""
    sound = (record.values for record in records if all(record.values) and not record.line.surplus)
    if len(names) == len(FACTORS):
        return [max(filter(None, values)) for values in sound]
    wanted = [FACTORS.index(name) for name in names]
    found = ([value for at, value in enumerate(values) if at in wanted] for values in sound)
    return [max(filter(None, values)) for values in found if values]


def _in_headers(tables: Sequence[FmeaTable], names: Sequence[str]) -> dict[str, Scale]:
    """The ranges in the headers of the ratings, as in "Severity (1-5)"."""
    scales: dict[str, Scale] = {}
    for table in tables:
        for name in names:
            for at in table.fields.get(name, ()):
                found = _RANGE.search(table.columns[at].label.text)
                if found and int(found[1]) <= 1 and 3 <= int(found[2]) <= 100:
                    low, high = scales.get(name, (1, 0))
                    scales[name] = min(low, int(found[1])), max(high, int(found[2]))
    return _recorded(tables, names) | scales


def _recorded(tables: Sequence[FmeaTable], names: Sequence[str]) -> dict[str, Scale]:
    """A written-back copy states its scales in the header of the column that it adds."""
    for column in (column for table in tables for column in table.columns):
        if found := PLAN_NOTE.search(column.label.text):
            ranges = [(int(low), int(high)) for low, high in _RANGE.findall(found[1])]
            if len(ranges) == 1:
                ranges *= len(FACTORS)
            pairs = zip(FACTORS, ranges, strict=False)
            return {name: own for name, own in pairs if name in names and own[0] <= 1 < own[1]}
    return {}
