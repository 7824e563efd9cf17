"""All the ratings in one cell, as in "8/4/3", "8×4×3 = 96", "S: 8, O: 4, D: 3" or "S3, P2".

A risk assessment code of MIL-STD-882, such as "1C", is one too.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from bbnrel.fmea.reading.words import FACTORS, positions
from bbnrel.tables.grid import Cell
from bbnrel.tables.headers.meanings import meaning

Order = tuple[str, ...]

_RATING = r"([0-9]{1,2}(?:\.[0-9]{1,2})?)"
_THREE = re.compile(
    rf"{_RATING} ?([/x×*·,-]) ?{_RATING} ?\2 ?{_RATING}(?: ?[=(/→] ?[^/x×]{{0,20}})?",
    re.IGNORECASE,
)
_TWO = re.compile(rf"{_RATING} ?[/x×*·] ?{_RATING}(?: ?[=(→] ?[^/x×]{{0,20}})?", re.IGNORECASE)
_LABELLED = re.compile(rf"([^\W\d_]{{1,20}}) ?[:=：]? ?{_RATING}(?![0-9])")
_LONGEST = 200
_CODE = re.compile(r"([1-4]|I{1,3}|IV) ?[-/]? ?([A-E])(?:[ \n][(–-]? ?[^0-9]{1,20})?")
# Categories and levels, from the best to the worst.
_CATEGORIES = {"4": 1, "IV": 1, "3": 2, "III": 2, "2": 3, "II": 3, "1": 4, "I": 4}
_LEVELS = "EDCBA"
CODE_SCALES = {"severity": (1, 4), "occurrence": (1, 5)}


def _factor(name: str) -> str:
    names = meaning(name).names
    for factor in FACTORS:
        if factor in names:
            return factor
    if "probability" in names:
        return "occurrence"
    if "gravity" in names and "risk" not in names:
        return "severity"
    return ""


def order_named(header: str) -> Order:
    """The ratings that a header such as "O/S/D" or "SxOxD" lists; none unless S and O are there."""
    spaced = re.sub(r"\b([A-Z])x?([A-Z])x?([A-Z])\b", r"\1 \2 \3", header.replace("RPN", ""))
    spaced = re.sub(r"\b([A-Z])x([A-Z])\b", r"\1 \2", spaced)
    named = filter(None, map(_factor, re.findall(r"[^\W\d_]+", spaced[:_LONGEST])))
    order = tuple(dict.fromkeys(named))
    if not set(order) >= set(FACTORS[:2]):
        return ()
    return order


def _by_label(text: str) -> dict[str, float]:
    pairs = _LABELLED.findall(text[:_LONGEST])
    return {factor: float(value) for name, value in pairs[::-1] if (factor := _factor(name))}


def labelled(text: str) -> Order:
    """The ratings that a cell names: all three, or severity and occurrence with nothing else."""
    named = _by_label(text)
    if len(named) == len(FACTORS):
        return FACTORS
    is_bare = not any(map(str.isalnum, _LABELLED.sub("", text[:_LONGEST])))
    if named.keys() == set(FACTORS[:2]) and is_bare:
        return FACTORS[:2]
    return ()


@lru_cache(maxsize=4096)
def joint_ratings(cell: Cell, order: Order) -> tuple[float | None, ...]:
    """S, O and, if the order has it, D; None stands for those that the cell does not give."""
    wanted = FACTORS[: len(order)]
    if not isinstance(cell, str):
        return (None,) * len(wanted)
    numbers = _unlabelled(cell)
    if len(numbers) == len(order):
        named = dict(zip(order, numbers, strict=True))
    else:
        named = _by_label(cell)
    return tuple(map(named.get, wanted))


def _unlabelled(text: str) -> list[float]:
    if found := _THREE.fullmatch(text):
        return list(map(float, found.group(1, 3, 4)))
    if found := _TWO.fullmatch(text):
        return list(map(float, found.groups()))
    if found := _CODE.fullmatch(text):
        return [float(_CATEGORIES[found[1]]), _LEVELS.index(found[2]) + 1.0]
    return []


def holds_codes(header: str, texts: Sequence[str]) -> bool:
    """Whether a column such as "Initial RAC" holds codes such as "1C", and not rows' numbers."""
    coded = sum(bool(_CODE.fullmatch(text)) for text in texts)
    return 2 * coded > len(texts) and bool(positions("risk_codes", header))


def joint_order(header: str, texts: Sequence[str]) -> tuple[Order, bool]:
    """The ratings that most cells of a column hold, if any, and whether their order is a guess.

    Bare numbers count only under a header that names ratings, since they may be dates.
    """
    some = texts[:20]
    if holds_codes(header, some):
        return FACTORS[:2], False
    named = order_named(header)
    is_guess = not named and "rpn" in meaning(header).names
    if is_guess:
        named = FACTORS
    by_label = Counter(filter(None, map(labelled, some)))
    uncoded = (text for text in some if not _CODE.fullmatch(text))
    bare = sum(len(_unlabelled(text)) == len(named) > 0 for text in uncoded)
    if 2 * (bare + by_label.total()) <= len(some):
        return (), False
    if bare:
        return named, is_guess
    return max(by_label, key=by_label.__getitem__), False
