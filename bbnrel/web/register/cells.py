"""One typed cell: what it means to the library's readers, and how the grid then writes it."""

from __future__ import annotations

from functools import lru_cache

from bbnrel.errors import InputError, Place, quote
from bbnrel.fmea.reading.duties import read_duties
from bbnrel.report.formats import clean
from bbnrel.tables.grid import Grid
from bbnrel.tables.values.numbers import has_share_sign, read_numbers, readings
from bbnrel.web.register.lines import NUMBERS, number_text

_ALONE = Grid("", "", [])


@lru_cache(maxsize=8192)
def read_number(field: str, text: str) -> float | None:
    """Raises InputError if the text is no number, or may mean two."""
    return read_numbers([text], _ALONE, lambda _: Place(), money=field == "cost")[0]


@lru_cache(maxsize=8192)
def read_due(text: str) -> str:
    """Raises InputError if the text names no certain day."""
    duty = read_duties([""], [text])[0]
    if duty.doubt:
        raise InputError(f"{quote(text)} {duty.doubt}", mend="Write it as in 2027-03-31")
    return str(duty.due or "")


def as_understood(field: str, typed: str) -> str:
    """The cell in the one spelling that cannot be misread. What cannot be read stays as typed."""
    text = clean(typed)
    try:
        if field == "due":
            return read_due(text) or text
        if field in NUMBERS and text:
            return _number(field, text)
    except InputError:
        pass
    return text


def _number(field: str, text: str) -> str:
    value = read_number(field, text)
    # A currency stays, so that the library can refuse a second one.
    if value is None or readings(text, amount=True).unit.currencies:
        return text
    if field != "efficiency":
        return number_text(value)
    # As in a spreadsheet's cell of percentages.
    if value > 1 and not has_share_sign(text):
        return f"{number_text(value)}%"
    return f"{number_text(100 * value)}%"
