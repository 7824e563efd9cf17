"""All three ratings in one cell, as in "8/4/3", "8×4×3 = 96" or "S: 8, O: 4, D: 3"."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from bbnrel.fmea.reading.words import FACTORS
from bbnrel.tables.grid import Cell
from bbnrel.tables.headers.meanings import meaning

Order = tuple[str, ...]

_RATING = r"([0-9]{1,2}(?:\.[0-9]{1,2})?)"
_THREE = re.compile(
    rf"{_RATING} ?([/x×*·,-]) ?{_RATING} ?\2 ?{_RATING}(?: ?[=(/→] ?[^/x×]{{0,20}})?",
    re.IGNORECASE,
)
_LABELLED = re.compile(rf"([^\W\d_]{{1,20}}) ?[:=：]? ?{_RATING}(?![0-9])")
_LONGEST = 200


def _factor(name: str) -> str:
    names = meaning(name).names
    for factor in FACTORS:
        if factor in names:
            return factor
    if "probability" in names:
        return "occurrence"
    return ""


def order_named(header: str) -> Order:
    """The ratings that a header such as "O/S/D" or "SxOxD" lists; none unless it lists all."""
    spaced = re.sub(r"\b([A-Z])x?([A-Z])x?([A-Z])\b", r"\1 \2 \3", header.replace("RPN", ""))
    named = filter(None, map(_factor, re.findall(r"[^\W\d_]+", spaced[:_LONGEST])))
    order = tuple(dict.fromkeys(named))
    if len(order) < len(FACTORS):
        return ()
    return order


def _by_label(text: str) -> dict[str, float]:
    pairs = _LABELLED.findall(text[:_LONGEST])
    return {factor: float(value) for name, value in pairs[::-1] if (factor := _factor(name))}


def is_labelled(text: str) -> bool:
    """Whether a cell names each of its three ratings."""
    return len(_by_label(text)) == len(FACTORS)


@lru_cache(maxsize=4096)
def joint_ratings(cell: Cell, order: Order) -> tuple[float | None, ...]:
    """S, O and D, with None for those that the cell does not give."""
    if not isinstance(cell, str):
        return (None,) * len(FACTORS)
    if found := _THREE.fullmatch(cell):
        named = dict(zip(order, map(float, found.group(1, 3, 4)), strict=True))
    else:
        named = _by_label(cell)
    return tuple(map(named.get, FACTORS))


def is_joint(header: str, texts: Sequence[str]) -> bool:
    """Whether most cells of a column hold three ratings. Under another header they may be dates."""
    is_named = bool(order_named(header)) or "rpn" in meaning(header).names
    some = texts[:20]
    three = sum(is_labelled(text) or (is_named and bool(_THREE.fullmatch(text))) for text in some)
    return 2 * three > len(some)
