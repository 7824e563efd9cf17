"""A figure as an SVG, PNG or PDF file."""

from __future__ import annotations

import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import figure as mpl_figure
from matplotlib import style as mpl_style
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from bbnrel.errors import InputWarning, OutputWarning, listing
from bbnrel.report.document import Figure
from bbnrel.report.drawing import style
from bbnrel.report.drawing.strips import strips

_LOOK = {
    "font.size": style.FONT_SIZE + 0.5,
    "text.hinting": "none",  # Hinted text is wider than it was measured.
    "text.color": style.INK,
    "legend.frameon": False,
    "legend.fontsize": style.FONT_SIZE,
    "axes.titlesize": 12,
    "axes.titleweight": "bold",
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.h_pad": 0.08,
    "svg.fonttype": "none",
    "svg.hashsalt": "bbnrel",
}
# No dates, so that the same result gives the same file.
_METADATA: dict[str, dict[str, Any]] = {
    ".svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    ".pdf": {"CreationDate": None},
    ".png": {},
}
_DOTS_PER_INCH = 160
_POINTS_PER_INCH = 72
# Each page holds the whole drawing again, so a poster is left as one.
_MOST_PARTS = 12


def to_picture(
    figure: Figure, extension: str, *, titled: bool = True
) -> tuple[bytes, list[InputWarning]]:
    """Draw a figure, and warn of characters that no installed font has."""
    stream = io.BytesIO()
    with looks() as caught:
        canvas = draw(figure, titled=titled)
        if extension == ".pdf":
            _write_pages(canvas, stream)
        else:
            metadata = _METADATA[extension]
            canvas.savefig(stream, format=extension[1:], dpi=_DOTS_PER_INCH, metadata=metadata)
    codes = (re.match(r"Glyph (\d+)", str(warning.message)) for warning in caught)
    missing = list(dict.fromkeys(chr(int(code[1])) for code in codes if code))
    # An SVG holds text, which its viewer draws with fonts of its own.
    if not missing or extension == ".svg":
        return stream.getvalue(), []
    problem = f"No installed font has {listing(missing)}, so the figure shows boxes for them"
    mend = "Write an svg, or install a font for that script, such as one of the Noto family"
    return stream.getvalue(), [OutputWarning(problem, mend=mend)]


def _write_pages(canvas: mpl_figure.Figure, stream: io.BytesIO) -> None:
    """The whole figure, and then its parts if it would not be legible on one sheet."""
    from matplotlib.backends.backend_pdf import PdfPages

    with PdfPages(stream, metadata=_METADATA[".pdf"]) as pages:
        canvas.savefig(pages, format="pdf", dpi=_DOTS_PER_INCH)
        canvas.set_layout_engine("none")
        for box in _printed_parts(canvas):
            canvas.savefig(pages, format="pdf", dpi=_DOTS_PER_INCH, bbox_inches=box)


def _printed_parts(canvas: mpl_figure.Figure) -> list[Bbox]:
    width, height = canvas.get_size_inches() * _POINTS_PER_INCH
    sizes = (float(text.get_fontsize()) for text in canvas.findobj(Text) if text.get_text())
    smallest = min(sizes, default=style.FONT_SIZE)
    parts = strips(width, height, smallest)
    fits_sideways = not strips(height, width, smallest)
    if fits_sideways or len(parts) > _MOST_PARTS:
        return []
    in_points = ((part.x, height - part.y - part.height, part.width, part.height) for part in parts)
    return [Bbox.from_bounds(*(side / _POINTS_PER_INCH for side in box)) for box in in_points]


def draw(figure: Figure, *, titled: bool = True) -> mpl_figure.Figure:
    """Draw on a canvas that no window knows of. The figure's title replaces the plot's own."""
    canvas = mpl_figure.Figure(figsize=figure.size)
    ax = style.axes(style.first_axes(canvas))
    figure.draw(ax)
    for side in ("left", "center", "right"):
        ax.set_title("", loc=side)
    if titled:
        width, height = canvas.get_size_inches()
        title = style.label(figure.title, int(width * 9.5), 2)
        canvas.suptitle(title, x=0.1 / width, ha="left", fontsize=12, fontweight="bold")
        canvas.set_size_inches(width, height + 0.2 * (1 + title.count("\n")))
    return canvas


@contextmanager
def looks() -> Iterator[list[warnings.WarningMessage]]:
    """Set the user's matplotlib settings aside, and keep its remarks on fonts off the screen."""
    log = logging.getLogger("matplotlib")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with mpl_style.context(["default", _LOOK]), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            yield caught
    finally:
        log.setLevel(level)
