"""How much room a text takes. Importing this module does not import matplotlib."""

from __future__ import annotations

from functools import lru_cache

FONT_SIZE = 9.0
LINE_HEIGHT = 1.3


def text_size(text: str, size: float = FONT_SIZE, *, bold: bool = False) -> tuple[float, float]:
    """The width and height, in points, of text of one or more lines."""
    from matplotlib import rcParams

    if not text:
        return 0.0, 0.0
    lines = text.replace(r"\$", "$").split("\n")
    families = tuple(rcParams["font.family"])
    widths = (sum(_advance(letter, families, bold) for letter in line) for line in lines)
    return size * max(widths), size * LINE_HEIGHT * len(lines)


@lru_cache(maxsize=8192)
def _advance(letter: str, families: tuple[str, ...], bold: bool) -> float:
    """A letter's width at size 1, measured between two bars so that a space has one too."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(family=list(families), size=1, weight="normal")
    if bold:
        font.set_weight("bold")
    framed, frame = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(framed - frame)
