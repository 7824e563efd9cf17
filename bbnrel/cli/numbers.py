"""Numbers in flags, which may be written as the output writes them: 5,000, 95% or 300ppm."""

from __future__ import annotations

import math
import re

import typer

from bbnrel.errors import quote

_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


def amount(text: str) -> float:
    """Money or a count, which may be given in thousands."""
    return _within(text, math.inf, "5000 or 12.5")


def probability(text: str) -> float:
    return _within(text, 1, "0.1, 10% or 300ppm")


def fraction(text: str | float) -> float:
    """A share such as a confidence. The library knows its range, and checks it."""
    written = str(text).strip()
    if written.endswith("%"):
        # Moving the exponent is exact where dividing is not: 99.9 / 100 is not 0.999.
        written = written.removesuffix("%").strip() + "e-2"
    return _plain(written, text, "0.9 or 90%")


def per_cent(text: str) -> float:
    return _plain(text.strip().removesuffix("%"), text, "10 or 10%")


def duration(text: str | float) -> float:
    """A time in the model's unit. It takes no letter, since 5m could be minutes or millions."""
    written = str(text).strip()
    if _WITH_THOUSANDS.fullmatch(written):
        written = written.replace(",", "")
    return _plain(written, text, "8760 or 0.5, with no unit")


def _plain(written: str, given: str | float, forms: str) -> float:
    try:
        return float(written)
    except ValueError:
        raise _refusal(str(given), forms) from None


def _within(text: str, most: float, forms: str) -> float:
    from bbnrel.tables.values.numbers import readings

    value = readings(text, amount=True).point
    if value is None or not 0 <= value <= most:
        raise _refusal(text, forms)
    return value


def _refusal(text: str, forms: str) -> typer.BadParameter:
    return typer.BadParameter(f"It cannot be {quote(text)}. Write it as {forms}.")
