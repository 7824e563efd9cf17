"""What a worksheet's cell says: a rating, "as above" or "nothing"."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache

from bbnrel.fmea.reading.words import is_one_of, mentions
from bbnrel.tables.grid import Cell
from bbnrel.tables.values.numbers import readings

_NUMBER = r"([0-9]{1,4}(?:[.,][0-9]{1,17})?)"
_LABEL = r"([^0-9/%<>≤≥~?]{1,40})"
_PLAIN = re.compile(rf"['(\[]?(-?){_NUMBER}[.)\]*†]?(?: ?/ ?10)?")
_LABEL_AFTER = re.compile(rf"{_NUMBER}(?:\s*[-–—:=]\s*|\s+|(?![ -~])){_LABEL}")
# A remark may hold numbers, but "3 - 4 a year" is a range and "1 - Look¶2 - Gauge" a list.
_REMARK_AFTER = re.compile(
    rf"{_NUMBER}(?:\s*[(\[](?![0-9\s]*[)\]])|(?:\s+[-–—=]|:)\s+(?=[^\W\d]|[<>≤≥]|1 ?(?:in|/)))"
    r"(?:(?!\n\s*[0-9]).)*",
    re.DOTALL,
)
# These forms also number lists and name parts, so their word must be one such as "High".
_LEVEL = re.compile(rf"[(\[]?{_NUMBER}[.,;)\]_]\s*{_LABEL}|{_LABEL}{_NUMBER}")
_ARROW = re.compile(r"\s*(?:-{1,2}>|=>|[→⇒➔➜⟶])\s*")
_FOOTNOTE = re.compile(r"(?<=[0-9])[⁰¹²³⁴-⁹]+$")
_LABEL_BEFORE = re.compile(rf"{_LABEL}(?:[(\[]\s*{_NUMBER}\s*[)\]]|(?:[:=]|\s[-–—])\s*{_NUMBER})")
_LETTER_BEFORE = re.compile(
    rf"[SODPGFBAEL][ -]?{_NUMBER}(?: ?\([^()0-9]{{1,30}}\)| [-–—] [^0-9]{{1,30}})?"
    rf"|[^\w\0-\x7f]+ ?{_NUMBER}"
)
_DITTO = {'"', "''", '""', "〃", "„", "”", "“", "»", "↑", "^", '-"-', "-//-", "-do-"}


def _plain(text: str) -> str:
    if not text.isascii():
        # Compatibility forms would turn 2² into 22.
        text = unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text))
    return text.strip(" \t\r\n\u200b")


@lru_cache(maxsize=4096)
def plain_number(cell: Cell) -> float | None:
    """The number in a cell that holds nothing else; 7,5 is seven and a half."""
    if isinstance(cell, float):
        if math.isfinite(cell):
            return cell
        return None
    if not isinstance(cell, str) or len(cell) > 30:
        return None
    found = _PLAIN.fullmatch(_plain(cell))
    if found is None:
        return None
    return float(found[1] + found[2].replace(",", "."))


@lru_cache(maxsize=4096)
def rating(cell: Cell) -> float | None:
    """The number in a cell, which may stand beside a word, as in "7 - High" or "High (7)".

    Of "7 → 3" it is the first.
    """
    number = plain_number(cell)
    if number is not None or not isinstance(cell, str):
        return number
    text = _plain(cell[:300])
    if steps := _steps(text):
        return steps[0]
    if found := _REMARK_AFTER.fullmatch(text) or _LETTER_BEFORE.fullmatch(text):
        digits, label = found[found.lastindex or 1], ""
    elif found := _LABEL_AFTER.fullmatch(text):
        digits, label = found.groups()
    elif found := _LABEL_BEFORE.fullmatch(text):
        digits, label = found[2] or found[3], found[1]
    elif (found := _LEVEL.fullmatch(text)) and is_level(found[2] or found[3]):
        digits, label = found[1] or found[4], ""
    else:
        return None
    is_quantity = len(label.split()) < 4 and mentions("units", label)
    if is_quantity or text[0] in "≤≥€£":
        return None
    return float(digits.replace(",", "."))


def _steps(text: str) -> list[float]:
    """The numbers of "7 → 3"; none if the text is anything else."""
    numbers = [plain_number(part) for part in _ARROW.split(text)]
    if len(numbers) < 2 or not all(numbers):
        return []
    return list(filter(None, numbers))


@lru_cache(maxsize=4096)
def later_rating(cell: Cell) -> float | None:
    """The 3 of "7 → 3", which is a rating and its revision in one cell."""
    if isinstance(cell, str) and (steps := _steps(cell[:300])):
        return steps[-1]
    return None


def is_level(text: str) -> bool:
    """Whether a text is a word for a rating, such as "Very high"."""
    return len(text.split()) < 4 and mentions("levels", text)


@lru_cache(maxsize=4096)
def worst_severity(cell: Cell) -> float | None:
    """A severity, or the worst of several that stand on lines of their own, one to an effect."""
    if isinstance(cell, str) and "\n" in cell.strip():
        several = [rating(line) for line in cell.splitlines() if line.strip()]
        if None not in several:
            return max(value or 0 for value in several)
    return rating(cell)


@lru_cache(maxsize=4096)
def stated_rpn(cell: Cell) -> float | None:
    """An RPN as the sheet gives it; 1,000 and 1.000 are a thousand."""
    if isinstance(cell, str) and re.fullmatch(r"1[.,' ]000", cell.strip()):
        return 1000.0
    found = worst_severity(cell)
    if found is None and isinstance(cell, str):
        return readings(cell).point
    return found


def agrees(product: float, stated: float | None) -> bool:
    """Whether a stated RPN is this product, allowing for fractional ratings shown rounded."""
    if stated is None or product == stated:
        return product == stated
    whole = product % 1 == 0 and stated % 1 == 0
    # A product with a probability may itself be far below a half.
    rounding = min(0.5, product / 3)
    return not whole and abs(product - stated) <= max(rounding, 0.03 * product)


@lru_cache(maxsize=4096)
def is_ditto(text: str) -> bool:
    return text in _DITTO or is_one_of("ditto", text)


@lru_cache(maxsize=4096)
def is_nothing(text: str) -> bool:
    """Whether a cell only says that there is nothing to say, as "None" and "-" do."""
    return not text.strip(" -–—_/\\.?*0") or is_one_of("nothing", text)


def said_in(text: str) -> str:
    """A text, or a blank if it only says that there is nothing to say."""
    if len(text) < 30 and is_nothing(text):
        return ""
    return text
