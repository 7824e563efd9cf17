"""Numbers as people write them, with the decimal mark decided over a whole column."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from bbnrel.errors import InputError, Place, quote
from bbnrel.tables.grid import Cell, Grid, cell_text

_CURRENCY = (
    r"(?:[A-Z]{0,2}[$€£¥₹₽₩₺₪₫฿]|eur(?:os?)?|usd|gbp|chf|jpy|cny|rmb|krw|rub|inr|brl|mxn|cad|aud"
    r"|sek|nok|dkk|pln|czk|kr\.?|zł|kč|rs\.?|руб\.?|р\.|元|円|원)"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>-?)"
    r"(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)(?P<power>e[-+]?[0-9]{1,3})?(?:[.,]-)?"
    rf" ?(?:(?P<unit>%|‰|ppm)|(?P<after>{_CURRENCY}))?",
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
    money: bool = False


def readings(text: str) -> Readings:
    """Read a number both ways. Per cent, per mille and ppm become fractions of 1."""
    if len(text) > _MAX_LENGTH:
        return Readings(None, None)
    if not text.isascii():
        # Compatibility forms would turn 10² into 102.
        if any(unicodedata.category(character) == "No" for character in text):
            return Readings(None, None)
        text = unicodedata.normalize("NFKC", text).translate(_SPELLINGS)
    found = _NUMBER.fullmatch(text.strip().removeprefix("'"))
    if not found:
        return Readings(None, None)
    values: list[float | None] = []
    for form in _FORMS.values():
        value = math.inf
        if parts := form.fullmatch(found["digits"]):
            whole = parts[1].replace(parts["gap"] or " ", "")
            sign = found["inner"] or found["sign"]
            value = float(f"{sign}0{whole}.{parts[3] or 0}{found['power'] or ''}")
        values.append(value / _PER[(found["unit"] or "").lower()] if math.isfinite(value) else None)
    return Readings(values[0], values[1], bool(found["before"] or found["after"]))


def _marks(found: Iterable[Readings]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only."""
    return {
        "." if comma is None else ","
        for point, comma, _ in found
        if (point is None) != (comma is None)
    }


def _is_grouped(cells: Iterable[Cell | None]) -> bool:
    """Whether a column is such as 45, 210 and 2,914: whole numbers that reach the hundreds."""
    texts = [text for cell in cells if (text := cell_text(cell))]
    whole = all(re.fullmatch("[0-9]{1,3}(?:[.,][0-9]{3})*", text) for text in texts)
    return whole and any(len(text) == 3 for text in texts)


def _likely_mark(grid: Grid, doubtful: Readings, money: bool, grouped: bool) -> str | None:
    """Settle 1,234 or 1.234 by the rest of the table, or by what such a file can mean."""
    sample = {cell for cell in chain.from_iterable(grid.rows[:500]) if isinstance(cell, str)}
    around = _marks(readings(text) for text in sample if "," in text or "." in text)
    has_point = abs(doubtful.point or 0) < abs(doubtful.comma or 0)
    # A point elsewhere may be that of a step number such as 1.2, so semicolons outweigh it.
    if around == {","} or (around == {"."} and not (has_point and grid.separator == ";")):
        return around.pop()
    if money or doubtful.money:
        # Prices do not have three decimals.
        return "," if has_point else "."
    if grouped and not around and grid.separator == (";" if has_point else ","):
        return "," if has_point else "."
    return "." if has_point and grid.separator != ";" and not around else None


def read_numbers(
    cells: Sequence[Cell | None],
    grid: Grid,
    place: Callable[[int], Place],
    *,
    money: bool = False,
) -> list[float | None]:
    """Read a column of `grid`. Blank is None; what is unreadable or ambiguous is an error."""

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
            elif (found := readings(cell))[:2] == (None, None):
                raise fail(cell, "is not a number", "Write a number, or leave the cell empty")
            else:
                open_texts[cell] = found
        elif isinstance(cell, float):
            raise fail(cell, "is not a finite number", "Write a number, or leave the cell empty")
        elif cell is not None:
            raise fail(cell, "is a date or time", "Format the cell as a number and type it again")

    marks = _marks(open_texts.values())
    mark = marks.pop() if len(marks) == 1 else None
    for text, found in open_texts.items():
        if found.point is None or found.comma is None or found.point == found.comma:
            values[text] = found.comma if found.point is None else found.point
            continue
        mark = mark or (None if marks else _likely_mark(grid, found, money, _is_grouped(cells)))
        if mark is None:
            low, high = sorted((found.point, found.comma), key=abs)
            raise fail(
                text,
                f"is ambiguous: it may mean {low:.15g} or {high:.15g}",
                "Write it with no thousands separator, or with a fourth decimal",
            )
        values[text] = found.point if mark == "." else found.comma
    return [values[cell] for cell in cells]
