"""Numbers and truth values as model files spell them."""

from __future__ import annotations

import math
import re

from bbnrel.errors import InputError, Place, quote

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def is_number(text: str) -> bool:
    return len(text) < 1000 and _NUMBER.fullmatch(text) is not None


def number(text: str, place: Place) -> float:
    if is_number(text) and math.isfinite(value := float(text)):
        return value
    if "," in text:
        mend = "Use a decimal point and no comma"
    else:
        mend = "Write it like 0.001 or 1e-3"
    raise InputError(f"{quote(text)} is not a finite number", place, mend)


def whole_number(text: str, place: Place) -> int:
    value = number(text, place)
    if not value.is_integer():
        raise InputError(f"{quote(text)} is not a whole number", place, "Leave out the fraction")
    return int(value)


def truth(text: str, place: Place) -> bool:
    if text.lower() not in _TRUTHS:
        raise InputError(f"{quote(text)} is neither true nor false", place, "Write one of these")
    return _TRUTHS[text.lower()]
