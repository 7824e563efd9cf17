"""Numbers as people write them, with the decimal mark decided over a whole column."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from bbnrel.errors import InputError, Place, quote
from bbnrel.tables.grid import Cell, Grid, cell_text
from bbnrel.tables.values.units import Unit, cell_amount

_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>(?:[^\d.,+-]{1,12}(?:(?<=[^\W\d])\.)?)?) ?(?P<inner>-?)"
    r"(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)(?P<power>e[-+]?[0-9]{1,3})?(?:[.,]-)?"
    r" ?(?:(?P<share>%|‰|ppm)|(?P<after>(?:[^\d\s.,'_-][^\d,'_-]{0,24})?))",
    re.IGNORECASE,
)
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\ufeff": None})
_PER = {"": 1.0, "%": 100.0, "‰": 1000.0, "ppm": 1e6}
# Whole digits, in groups of three (or in India two) or ungrouped, and then any decimals.
_FORMS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])(?:[0-9]{{2,3}}(?P=gap))*[0-9]{{3}})"
        rf"(?:[{mark}]([0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_MAX_LENGTH = 60


class Readings(NamedTuple):
    """A text's value if the decimal mark is a point and if it is a comma; None if impossible."""

    point: float | None
    comma: float | None
    unit: Unit = Unit()


_UNREADABLE = Readings(None, None)


def shifted(value: float, power: int) -> float:
    """A value times a power of ten, so that 1.1 thousand is 1100 to the last digit."""
    if not power:
        return value
    return float(Decimal(repr(value)).scaleb(power))


def has_share_sign(text: str) -> bool:
    return text.rstrip().casefold().endswith(("%", "％", "‰", "ppm"))


def is_number(text: str, *, amount: bool = False) -> bool:
    return readings(text, amount=amount)[:2] != (None, None)


def readings(text: str, *, amount: bool = False) -> Readings:
    """Read a number both ways. Per cent, per mille and ppm become fractions of 1.

    45 k€ is 45,000. So is 45k, but only as an `amount`: elsewhere it may be a code or kelvin.
    """
    if len(text) > _MAX_LENGTH:
        return _UNREADABLE
    if not text.isascii():
        # Compatibility forms would turn 10² into 102.
        if any(unicodedata.category(character) == "No" for character in text):
            return _UNREADABLE
        text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS)
    found = _NUMBER.fullmatch(text.strip().removeprefix("'"))
    if not found:
        return _UNREADABLE
    unit: Unit | None = Unit()
    if found["before"] or found["after"]:
        unit = cell_amount(found["before"], found["after"] or "")
    if unit is None or (unit.power and not (amount or unit.currencies)):
        return _UNREADABLE
    return Readings(_value(found, ".", unit), _value(found, ",", unit), unit)


def _value(number: re.Match[str], mark: str, unit: Unit) -> float | None:
    parts = _FORMS[mark].fullmatch(number["digits"])
    if not parts:
        return None
    whole = parts[1].replace(parts["gap"] or " ", "")
    sign = number["inner"] or number["sign"]
    value = shifted(float(f"{sign}0{whole}.{parts[3] or 0}{number['power'] or ''}"), unit.power)
    if not math.isfinite(value):
        return None
    return value / _PER[(number["share"] or "").lower()]


def _marks(found: Iterable[Readings]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    marks = set()
    for point, comma, _ in found:
        if comma is None and point is not None:
            marks.add(".")
        elif point is None and comma is not None:
            marks.add(",")
    return marks


def _is_grouped(cells: Iterable[Cell | None]) -> bool:
    """Whether a column is such as 45, 210 and 2,914: whole numbers that reach the hundreds."""
    texts = [text for cell in cells if (text := cell_text(cell))]
    whole = all(re.fullmatch("[0-9]{1,3}(?:[.,][0-9]{3})*", text) for text in texts)
    return whole and any(len(text) == 3 for text in texts)


def _likely_mark(grid: Grid, ambiguous: Readings, is_price: bool, grouped: bool) -> str | None:
    """Settle 1,234 or 1.234 by the rest of the table, or by what such a file can mean."""
    sample = {cell for cell in chain.from_iterable(grid.rows[:500]) if isinstance(cell, str)}
    around = _marks(readings(text) for text in sample if "," in text or "." in text)
    has_point = abs(ambiguous.point or 0) < abs(ambiguous.comma or 0)
    # The decimal mark, and the usual separator of the file, if the mark that is there groups.
    other_mark, its_separator = ".", ","
    if has_point:
        other_mark, its_separator = ",", ";"
    # A point elsewhere may be that of a step number such as 1.2, so semicolons outweigh it.
    point_may_group = has_point and grid.separator == ";"
    if around == {","} or (around == {"."} and not point_may_group):
        return around.pop()
    if is_price:
        # Prices do not have three decimals.
        return other_mark
    if around:
        return None
    if grouped and grid.separator == its_separator:
        return other_mark
    if has_point and not point_may_group:
        return "."
    return None


def read_numbers(
    cells: Sequence[Cell | None],
    grid: Grid,
    place: Callable[[int], Place],
    *,
    money: bool = False,
    in_thousands: bool = False,
) -> list[float | None]:
    """Read a column of `grid`. Blank is None; what is unreadable or ambiguous is an error.

    `money` has no three decimals, unless it is `in_thousands`. `AmountColumn` applies the header.
    """

    def fail(cell: Cell, problem: str, mend: str) -> InputError:
        return InputError(f"{quote(cell_text(cell))} {problem}", place(cells.index(cell)), mend)

    values: dict[Cell | None, float | None] = {None: None}
    open_texts: dict[str, Readings] = {}
    for cell in dict.fromkeys(cells):
        if isinstance(cell, float) and math.isfinite(cell):
            values[cell] = cell
        elif isinstance(cell, str):
            if cell.isascii() and cell.isdigit() and len(cell) < _MAX_LENGTH:
                values[cell] = float(cell)
            elif not cell.strip():
                values[cell] = None
            else:
                open_texts[cell] = found = readings(cell, amount=money)
                if found[:2] == (None, None):
                    raise fail(cell, "is not a number", "Write a number, or leave the cell empty")
        elif isinstance(cell, float):
            raise fail(cell, "is not a finite number", "Write a number, or leave the cell empty")
        elif cell is not None:
            raise fail(cell, "is a date or time", "Format the cell as a number and type it again")

    marks = _marks(open_texts.values())
    mark = None
    if len(marks) == 1:
        mark = marks.pop()
    for text, found in open_texts.items():
        if found.point is None:
            values[text] = found.comma
            continue
        if found.comma is None or found.point == found.comma:
            values[text] = found.point
            continue
        if mark is None and not marks:
            is_multiplied = in_thousands or found.unit.power > 0
            is_price = (money or bool(found.unit.currencies)) and not is_multiplied
            mark = _likely_mark(grid, found, is_price, is_multiplied or _is_grouped(cells))
        if mark is None:
            low, high = sorted((found.point, found.comma), key=abs)
            raise fail(
                text,
                f"is ambiguous: it may mean {low:.15g} or {high:.15g}",
                "Write it with no thousands separator, or with a fourth decimal",
            )
        values[text] = found.point if mark == "." else found.comma
    return [values[cell] for cell in cells]
