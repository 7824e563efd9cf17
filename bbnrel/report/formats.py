"""How values and users' text are shown, so that every output agrees."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from bbnrel.report.document import Kind

# Control characters, marks that reverse the text around them, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_ACRONYM = re.compile(r"\b(cpt|fmea|mtbf|mttf|mttr|pcn|rpn)\b")


def printable(text: object) -> str:
    plain = str(text)
    if plain.isprintable():
        return plain
    return _UNPRINTABLE.sub(" ", plain)


def clean(text: object) -> str:
    """Put a user's text on one line, with a space for each control character."""
    return " ".join(printable(text).split())


def heading(name: str) -> str:
    """Make a heading of a table's name: "cut_sets" gives "Cut sets"."""
    words = _ACRONYM.sub(lambda found: found[0].upper(), clean(name.replace("_", " ")))
    return words[:1].upper() + words[1:]


def native(value: Any) -> Any:
    """Give a cell as a plain Python value, and None for each way of being empty."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if hasattr(value, "dtype"):
        if value.dtype.kind == "M":
            value = value.astype("datetime64[us]")
        value = value.tolist()
    if isinstance(value, float) and math.isnan(value):
        return None
    return value


def cells(values: Sequence[Any] | Any, limit: int | None = None) -> list[Any]:
    """Give the first `limit` values of a column as plain Python values."""
    return [native(value) for value in values[:limit]]


def show(value: object, kind: Kind = "number") -> str:
    """Write a value for people: 2,239, 0.1371, 13.7%, 575 ppm. None and NaN give ""."""
    value = native(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return _date(value)
    if kind in ("text", "date") or not isinstance(value, int | float):
        return clean(value)
    if isinstance(value, int) and kind in ("integer", "number"):
        return _whole(value)
    if value == math.inf:
        return "infinite"
    if value == -math.inf:
        return "-infinite"
    value += 0.0  # No "-0".
    if kind == "percent":
        return _percent(value)
    if kind == "ppm":
        return f"{_significant(value * 1e6, 3)} ppm"
    if kind == "rough":
        return _significant(value, 2, padded=True)
    if kind == "loss":
        return _significant(float(f"{value:.3g}"), 3, padded=True)
    if kind == "integer" and abs(value) < 1e15:
        return f"{round(value):,}"
    if kind == "money" and 0.1 <= abs(value) < 1e15:
        return f"{value:,.2f}".removesuffix(".00")
    if kind == "probability" and 0.99 < value < 1:
        return _near_one(value, 1)
    return _significant(value, 4, padded=kind == "probability" and value not in (0, 1))


def chance_kind(relative: bool) -> Kind:
    """How a worksheet's probabilities are shown: relative ones, or chances per unit."""
    if relative:
        return "percent"
    return "ppm"


def share(part: float) -> str:
    """Write a share for a sentence, with two digits: 30%, 2.4%, over 99%."""
    if 0.995 <= part < 1 - 1e-12:
        return "over 99%"
    return f"{_significant(part * 100, 2)}%"


def duration(years: float) -> str:
    """Write an estimated time in the unit that suits it: 5 weeks, 4 months, 2.1 years."""
    for most, per_year, unit in ((1 / 26, 365, "day"), (1 / 6, 52, "week"), (2, 12, "month")):
        if years < most:
            count = max(round(years * per_year), 1)
            if count == 1:
                return f"1 {unit}"
            return f"{count} {unit}s"
    return f"{show(years, 'rough')} years"


def contrasted(before: float, after: float, kind: Kind) -> tuple[str, str]:
    """Write two figures, as losses, in percent or in ppm, with enough digits to tell them apart."""
    texts = show(before, kind), show(after, kind)
    factor, unit = 100.0, "%"
    if kind == "ppm":
        factor, unit = 1e6, " ppm"
    elif kind == "loss":
        factor, unit = 1.0, ""
    for digits in range(3, 7):
        if texts[0] != texts[1]:
            return texts
        first, second = (_significant(v * factor, digits, padded=True) for v in (before, after))
        texts = first + unit, second + unit
    if texts[0] != texts[1]:
        return texts
    return show(before, kind), show(after, kind)


def _significant(value: float, digits: int, *, padded: bool = False) -> str:
    # The form follows the rounded size, or 0.00999999 would get a digit more than 0.01.
    size = abs(float(f"{value:.{digits - 1}e}"))
    if size == 0:
        return "0"
    if not 1e-3 <= size < 1e12:
        return f"{value:.{digits - 1}e}"
    decimals = max(0, digits - 1 - math.floor(math.log10(size)))
    text = f"{value:,.{decimals}f}"
    if decimals and not padded:
        return text.rstrip("0").rstrip(".")
    return text


def _percent(value: float) -> str:
    size = abs(value)
    if 0.99 < value < 1:
        return f"{_near_one(value, 100)}%"
    if size in (0, 1):
        return f"{value:.0%}"
    if size >= 0.09995:
        return f"{value:,.1%}"
    if size >= 0.001:
        return f"{value:.2%}"
    return f"{value * 100:.2g}%"


def _near_one(value: float, whole: int) -> str:
    """Keep two digits of what is missing: an availability of 0.999987 is not 1."""
    decimals = min(16, 1 - math.floor(math.log10(1 - value)))
    return f"{value * whole:.{decimals - round(math.log10(whole))}f}"


def _whole(value: int) -> str:
    if abs(value) < 10**18:
        return f"{value:,}"
    from decimal import Decimal

    return f"{Decimal(value):.3e}"


def _date(value: date) -> str:
    if isinstance(value, datetime) and (value.hour or value.minute):
        return value.isoformat(" ")[:16]
    return value.isoformat()[:10]
