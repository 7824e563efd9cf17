"""The look that every plot shares. Drawings of graphs are in `graphs`.

Importing this module does not import matplotlib.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from bbnrel.report.document import Kind
from bbnrel.report.drawing.lettering import FONT_SIZE as FONT_SIZE
from bbnrel.report.drawing.lettering import text_size
from bbnrel.report.formats import clean, show
from bbnrel.report.wrapping import wrap

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

INK = "#1b2733"
MUTED = "#566573"
GREY = "#a9b4bf"
GRID = "#e2e7ec"
NAVY = "#14324f"
BLUE = "#1f5f99"
ORANGE = "#c8590f"
GREEN = "#1d7a5f"
RED = "#b3261e"
PALE_BLUE = "#e6f0f9"
PALE_ORANGE = "#fdeedf"
PALE_GREEN = "#e2f3ec"
PALE_GREY = "#f3f5f7"
# For series. Vary DASHES or MARKERS with them, so that nothing rests on colour alone.
PALETTE = (BLUE, ORANGE, GREEN, "#7d4f9e", "#a58400", "#3d9bc9", RED, MUTED)
DASHES = ("-", "--", "-.", ":")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")

_OURS = "bbnrel"
# The first installed font of each group fills in what matplotlib's own lacks.
_FALLBACKS = (
    ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Hiragino Sans GB",
     "Source Han Sans SC", "WenQuanYi Zen Hei", "SimHei", "Droid Sans Fallback"),
    ("Yu Gothic", "Meiryo", "Hiragino Sans"),
    ("Malgun Gothic", "Apple SD Gothic Neo", "NanumGothic"),
    ("Noto Sans Thai", "Leelawadee UI", "Thonburi"),
    ("Noto Sans Devanagari", "Nirmala UI", "Arial Unicode MS"),
)  # fmt: skip


def axes(ax: Axes | None = None, size: tuple[float, float] = (8.0, 4.5)) -> Axes:
    """Give `ax`, or a new Axes of `size` inches, the shared look. No display is needed."""
    from matplotlib import rcParams

    families = rcParams["font.family"] = list(
        dict.fromkeys([*rcParams["font.family"], *_fallback_fonts()])
    )
    if ax is None:
        from matplotlib import pyplot

        ax = first_axes(pyplot.figure(figsize=size))
    for side, spine in ax.spines.items():
        spine.set(color=GREY, visible=side not in ("top", "right"))
    ax.tick_params(which="both", color=GREY, labelcolor=INK, labelsize=FONT_SIZE)
    ax.tick_params(labelfontfamily=families)
    for text in (ax.xaxis.label, ax.yaxis.label):
        text.set(color=MUTED, fontsize=FONT_SIZE + 0.5, fontfamily=families)
    ax.title.set_fontfamily(families)
    ax.grid(color=GRID, linewidth=0.8)
    ax.set_axisbelow(True)
    if not ax.has_data():
        ax.set_prop_cycle(color=PALETTE)
    return ax


def first_axes(figure: Figure) -> Axes:
    """Add the Axes of a figure that is ours to lay out and to resize."""
    figure.set_gid(_OURS)
    figure.set_layout_engine("constrained")
    return figure.add_subplot()


def resize(ax: Axes, *, width: float | None = None, height: float | None = None) -> None:
    """Fit the figure, in inches, to what it holds, unless the figure is the caller's own."""
    figure = ax.get_figure(root=True)
    if figure is not None and figure.get_gid() == _OURS:
        now = figure.get_size_inches()
        figure.set_size_inches(width or now[0], height or now[1])


@cache
def _fallback_fonts() -> list[str]:
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    found = (next((name for name in group if name in installed), "") for group in _FALLBACKS)
    return [name for name in found if name]


def label(text: object, width: int = 30, lines: int = 1) -> str:
    """Make a user's text safe to draw, in at most `lines` lines of `width` characters."""
    safe = "\n".join(wrap(clean(text), width, lines)).replace("$", r"\$")
    if safe.startswith("_"):
        # A legend leaves out a label that starts with an underscore.
        return f"\u200b{safe}"
    return safe


def ticks(axis: Axis, kind: Kind) -> None:
    """Write an axis' numbers as the tables do."""
    if kind == "percent":
        axis.set_major_formatter(lambda value, _: f"{value * 100:.10g}%")
    elif kind == "ppm":
        axis.set_major_formatter(lambda value, _: f"{value * 1e6:,.10g} ppm")
    else:
        axis.set_major_formatter(lambda value, _: f"{value:,.10g}")


def bars(
    ax: Axes,
    labels: Sequence[str],
    values: Sequence[float],
    notes: Sequence[str],
    colours: str | Sequence[str] = BLUE,
) -> None:
    """Draw horizontal bars from the top down, each with its note at its end."""
    names = [label(text, 40, 2) for text in labels]
    pitch = 0.3
    if any("\n" in name for name in names):
        pitch = 0.38
    resize(ax, height=1.2 + pitch * max(len(names), 2))
    ax.barh(range(len(names)), values, height=0.66, color=colours)
    for place, (value, note) in enumerate(zip(values, notes, strict=True)):
        ax.annotate(
            label(note, 40), (max(value, 0), place), (4, 0), textcoords="offset points",
            va="center", fontsize=FONT_SIZE, color=INK,
        )  # fmt: skip
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(max(len(names), 1) - 0.4, -0.6)
    low, high = min([0, *values]), max([0, *values])
    ax.set_xlim(low * 1.05, (high + (high - low) * _room(ax, names, notes, 1)) or 1)
    ax.locator_params(axis="x", nbins=5)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")


def _room(ax: Axes, names: Sequence[str], notes: Sequence[str], part: float) -> float:
    """The room that notes need past the longest bar, when bars take this `part` of the plot."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    name = max((text_size(text)[0] for text in names), default=0)
    note = max((text_size(label(text, 40))[0] for text in notes), default=0) + 8
    # Alone on a figure, an Axes starts three quarters as wide as the room that it will have.
    plot = (figure.get_figwidth() * 72 * min(ax.get_position().width / 0.775, 1) - name - 24) * part
    return float(note / max(plot - note, note / 3))


def pareto(
    ax: Axes | None,
    labels: Sequence[str],
    values: Sequence[float],
    *,
    kind: Kind = "number",
    xlabel: str = "",
    limit: int = 15,
    cumulative: bool = True,
    others: str = "others",
) -> Axes:
    """Draw the largest values as bars, and count the rest as "12 `others`".

    With `cumulative` the values are parts of a whole: the rest is summed, and a line gives the
    running share. Without it the rest is only counted.
    """
    ax = axes(ax)
    pairs = [(str(name), float(value)) for name, value in zip(labels, values, strict=True)]
    pairs = sorted((pair for pair in pairs if abs(pair[1]) < float("inf")), key=lambda p: -p[1])
    rest: list[tuple[str, float]] = []
    if len(pairs) > limit + 1:
        pairs, rest = pairs[:limit], pairs[limit:]
    colours = [BLUE] * len(pairs)
    if rest and cumulative:
        pairs.append((f"{len(rest):,} {others}", sum(value for _, value in rest)))
        colours.append(GREY)
    elif rest:
        xlabel = f"{xlabel} ({len(rest):,} smaller ones are not shown)".strip()
    sizes = [value for _, value in pairs]
    # A long tail would dwarf the bars that matter, so its own bar is drawn broken.
    broken = bool(rest and cumulative) and sizes[-1] > 1.3 * sizes[0] > 0
    drawn = list(sizes)
    if broken:
        drawn[-1] = 1.15 * sizes[0]
    names, notes = [name for name, _ in pairs], [show(size, kind) for size in sizes]
    bars(ax, names, drawn, notes, colours)
    if broken:
        _break_bar(ax, len(drawn) - 1, drawn[-1])
    ticks(ax.xaxis, kind)
    ax.set_xlabel(xlabel)
    if cumulative and sum(sizes) > 0:
        room = _room(ax, [label(name, 40, 2) for name in names], notes, 1 / 1.6)
        ax.set_xlim(0, max(drawn) * (1 + room))
        tick_count = 4
        if kind == "ppm" or max(drawn) >= 1e4:
            tick_count = 3
        ax.locator_params(axis="x", nbins=tick_count)
        _running_share(ax, sizes)
    return ax


def _break_bar(ax: Axes, row: int, length: float) -> None:
    """Two slanted gaps say that the bar is longer than it is drawn."""
    for place in (0.8, 0.84):
        across = [length * (place + lean) for lean in (-0.012, 0.012)]
        ax.plot(across, [row + 0.38, row - 0.38], color="white", linewidth=2)


def _running_share(ax: Axes, sizes: Sequence[float]) -> None:
    """The line has a strip of its own beside the bars, so that it crosses no label."""
    from itertools import accumulate

    total = sum(sizes)
    shares = [part / total for part in accumulate(sizes)]
    reach = ax.get_xlim()[1]
    ax.set_xticks([tick for tick in ax.get_xticks() if 0 <= tick <= reach])
    ax.set_xlim(0, reach * 1.6)
    ax.spines["bottom"].set_bounds(0, reach)
    ax.xaxis.label.set_x(0.31)
    places = [reach * (1.08 + 0.3 * share) for share in shares]
    ax.axvspan(reach * 1.04, reach * 1.6, color=PALE_GREY, linewidth=0, zorder=0)
    ax.plot(places, range(len(places)), color=ORANGE, marker="o", markersize=4, linewidth=1.2)
    for row, (place, share) in enumerate(zip(places, shares, strict=True)):
        ax.annotate(
            f"{share:.0%}", (place, row), (6, 1), textcoords="offset points",
            va="center", fontsize=FONT_SIZE - 0.5, color=INK,
        )  # fmt: skip
    ax.annotate(
        "Running share", (0.825, 0), (0, -7), xycoords="axes fraction", textcoords="offset points",
        ha="center", va="top", fontsize=FONT_SIZE + 0.5, color=MUTED,
    )  # fmt: skip
