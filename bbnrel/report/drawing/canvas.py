"""A drawing surface in points, whose text grows and shrinks with it, so that labels fit."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from bbnrel.report.drawing.lettering import FONT_SIZE, text_size
from bbnrel.report.drawing.style import INK, MUTED, label, resize

__all__ = ["finish", "fitted", "surface", "text_size", "write"]

_LARGEST_INCHES = 40.0
_MARGIN = 6.0


class _ScaledText(Text):
    points = FONT_SIZE

    def _rescale(self) -> None:
        figure = self.get_figure(root=True)
        assert self.axes is not None and figure is not None
        pixels = abs(self.axes.transData.get_matrix()[0, 0])
        self.set_fontsize(max(1.0, self.points * pixels * 72 / figure.dpi))

    def draw(self, renderer: RendererBase) -> None:
        self._rescale()
        super().draw(renderer)

    def get_window_extent(self, *args: Any, **kwargs: Any) -> Bbox:
        self._rescale()
        return super().get_window_extent(*args, **kwargs)


def surface(ax: Axes, width: float, height: float) -> None:
    """Make `ax` a sheet of this many points, with y running down."""
    pad = max(_MARGIN, (400 - width) / 2)
    inches = (width + 2 * pad) / 72, (height + 2 * _MARGIN) / 72
    shrink = min(1.0, _LARGEST_INCHES / max(inches))
    resize(ax, width=max(5.0, inches[0] * shrink + 0.2), height=inches[1] * shrink + 0.4)
    ax.set_xlim(-pad, width + pad)
    ax.set_ylim(height + _MARGIN, -_MARGIN)
    ax.set_aspect("equal")
    ax.set_axis_off()


def finish(ax: Axes, width: float, height: float, caption: str) -> None:
    """Put a caption, if there is one, under a drawing of this size, and make the sheet."""
    if caption:
        text = fitted(caption, max(width, 380), 5, FONT_SIZE - 1)
        write(ax, width / 2, height + 12, text, FONT_SIZE - 1, color=MUTED, va="top")
        height += 14 + text_size(text, FONT_SIZE - 1)[1]
    surface(ax, width, height)


def write(ax: Axes, x: float, y: float, text: str, size: float = FONT_SIZE, **style: Any) -> None:
    """Put text that `drawing.label` has made safe on the sheet, centred unless told otherwise."""
    artist = _ScaledText(x, y, text, **{"ha": "center", "va": "center", "color": INK, **style})
    artist.points = size
    artist.set_in_layout(False)
    ax.add_artist(artist)
    artist.set_clip_on(False)


def fitted(
    text: str, room: float, lines: int, size: float = FONT_SIZE, *, bold: bool = False
) -> str:
    """Make a user's text safe to draw, in at most `lines` lines that are `room` points wide."""
    for width in range(int(room / size / 0.45), 2, -1):
        candidate = label(text, width, lines)
        if text_size(candidate, size, bold=bold)[0] <= 0.97 * room:
            return candidate
    return "…"
