"""Cutting a drawing that is too large for a sheet of paper into parts that print legibly."""

from __future__ import annotations

import math
from typing import NamedTuple

# The points that both A4 and US Letter leave within the margins, below a heading.
PAPER_WIDTH = 525.0
PAPER_HEIGHT = 660.0
LEAST_PRINTED_SIZE = 6.0
# Neighbouring parts share a band this many letters high, so that a box is whole in one of them.
_OVERLAP_LETTERS = 14


class Strip(NamedTuple):
    """A part of a drawing, in its own points, and the points across that it takes on paper."""

    x: float
    y: float
    width: float
    height: float
    printed_width: float
    caption: str


def strips(width: float, height: float, font_size: float) -> list[Strip]:
    """The parts in reading order, or none if text of `font_size` is legible on one sheet."""
    least_scale = LEAST_PRINTED_SIZE / font_size
    if min(PAPER_WIDTH / width, PAPER_HEIGHT / height) >= least_scale:
        return []
    overlap = _OVERLAP_LETTERS * font_size
    lefts, across = _divide(width, PAPER_WIDTH / least_scale, overlap)
    tops, down = _divide(height, PAPER_HEIGHT / least_scale, overlap)
    scale = min(PAPER_WIDTH / across, PAPER_HEIGHT / down, 1.2 * least_scale)
    found = []
    for row, top in enumerate(tops, 1):
        for column, left in enumerate(lefts, 1):
            place = []
            if len(lefts) > 1:
                place.append(f"{column} of {len(lefts)} from the left")
            if len(tops) > 1:
                place.append(f"{row} of {len(tops)} from the top")
            caption = f"Part {', '.join(place)}. The parts overlap."
            found.append(Strip(left, top, across, down, across * scale, caption))
    return found


def _divide(length: float, most: float, overlap: float) -> tuple[list[float], float]:
    """The starts and the length of the fewest equal parts that are at most `most` long."""
    count = max(1, math.ceil((length - overlap) / (most - overlap)))
    step = (length - overlap) / count
    return [index * step for index in range(count)], step + overlap
