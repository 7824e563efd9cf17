"""The drawings of a study that are no charts: the network, the fishbone and the risk matrix."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Circle, FancyBboxPatch, PathPatch, Polygon, Rectangle
from matplotlib.path import Path

from bbnrel.decision.arrays import Floats
from bbnrel.process.model import Process
from bbnrel.report.drawing.canvas import finish, fitted, text_size, write
from bbnrel.report.drawing.style import BLUE, GREY, INK, MUTED, NAVY, PALE_BLUE, PALE_GREY
from bbnrel.report.formats import show
from bbnrel.report.study import outline
from bbnrel.report.study.notation import Notation

_SMALL = 8.0
_EDGE = "#8fa1b3"
# The network: each layer's left edge and width, and the pitch of its lines, in points.
_CAUSES, _CLASSES, _PROCESS = (0.0, 250.0), (300.0, 170.0), (520.0, 84.0)
_PITCH, _BOX = 34.0, 29.0
# The fishbone.
_RIBS = 5
_RIB_PITCH, _BAY, _LEAN = 29.0, 178.0, 30.0
# The matrix.
_CELL = 26.0
_MOST_CELLS = 11
_HEAT = LinearSegmentedColormap.from_list("risk", ["#f7f8fa", "#fdf0dc", "#f6c391", "#e8886b"])


def _box(ax: Axes, x: float, y: float, width: float, height: float, **look: Any) -> None:
    """A rounded box whose left edge has its middle at (x, y)."""
    look = {"facecolor": PALE_BLUE, "edgecolor": BLUE, "linewidth": 0.9, "zorder": 2, **look}
    shape = "round,pad=0,rounding_size=4"
    ax.add_artist(FancyBboxPatch((x, y - height / 2), width, height, shape, **look))


def _line(ax: Axes, *points: tuple[float, float], colour: str, width: float) -> None:
    """A straight line between two points, or a curve with two control points."""
    codes = [Path.MOVETO, Path.LINETO]
    if len(points) == 4:
        codes = [Path.MOVETO, Path.CURVE4, Path.CURVE4, Path.CURVE4]
    ax.add_artist(PathPatch(Path(points, codes), fill=False, color=colour, linewidth=width))


def draw_network(ax: Axes, process: Process, limit: int) -> None:
    notation = Notation.of(process)
    names, marks = outline.cause_names(process), process.suggested
    branches = outline.branches(process, limit)
    lines = sum(branch.lines for branch in branches)
    head = 18.0
    middle = head + lines * _PITCH / 2

    def node(
        layer: tuple[float, float],
        y: float,
        name: str,
        chance: float,
        causes: list[int],
        **look: Any,
    ) -> None:
        (x, width), value = layer, show(chance * notation.factor, notation.kind)
        if marks[causes].any():
            look["linestyle"] = "--"
        _box(ax, x, y, width, _BOX, **look)
        write(ax, x + width - 7, y, value, ha="right", fontweight="bold")
        room = width - 22 - text_size(value, bold=True)[0]
        write(ax, x + 7, y, fitted(name, room, 2), ha="left")

    def arrow(tail: tuple[float, float], y: float, x: float, to: float, part: float) -> None:
        start, end = sum(tail), x - 8
        bend = (start + end) / 2
        width = 0.7 + 5 * min(part / (notation.today or 1), 1)
        _line(ax, (start, y), (bend, y), (bend, to), (end, to), colour=_EDGE, width=width)
        ax.add_artist(Polygon([(x, to), (end, to - 5), (end, to + 5)], color=_EDGE, linewidth=0))

    y = head + _PITCH / 2
    for branch in branches:
        centre = y + (branch.lines - 1) * _PITCH / 2
        for cause in branch.shown:
            node(
                _CAUSES, y, names[cause], process.figure_of_any([cause]), [cause], facecolor="white"
            )
            arrow(_CAUSES, y, _CLASSES[0], centre, process.figure_through([cause]))
            y += _PITCH
        if branch.folded:
            any_of = process.figure_of_any(branch.folded)
            node(
                _CAUSES, y, branch.rest, any_of, branch.folded, facecolor=PALE_GREY, edgecolor=GREY
            )
            arrow(_CAUSES, y, _CLASSES[0], centre, process.figure_through(branch.folded))
            y += _PITCH
        chance = process.figure_through(branch.shown + branch.folded)
        node(_CLASSES, centre, branch.name, chance, branch.shown + branch.folded)
        arrow(_CLASSES, centre, _PROCESS[0], middle, chance)
    x, width = _PROCESS
    _box(ax, x, middle, width, 40, edgecolor=NAVY, linewidth=1.8)
    write(ax, x + width / 2, middle - 8, notation.top)
    write(
        ax,
        x + width / 2,
        middle + 7,
        show(notation.today * notation.factor, notation.kind),
        10,
        weight="bold",
    )
    for layer, title in ((_CAUSES, "CAUSE"), (_CLASSES, "CLASS"), (_PROCESS, "PROCESS")):
        write(ax, layer[0], 5, title, _SMALL, ha="left", color=MUTED)
    caption = "A thicker arrow carries more of the risk."
    if any(marks):
        caption += " A dashed box marks a class that was only suggested from the wording."
    if notation.is_loss:
        caption += f" Each box: {notation.axis.lower()}."
    if process.relative:
        caption += f" {outline.RELATIVE}."
    finish(ax, x + width, head + lines * _PITCH, caption)


def draw_fishbone(ax: Axes, process: Process) -> None:
    bones = outline.bones(process)
    most_ribs = _RIBS
    if len(bones) <= 2:
        most_ribs *= 2
    ribs = [_ribs(bone.causes, most_ribs) for bone in bones]
    # Bones alternate above and below the spine, the largest nearest the head.
    reach = [max(map(len, ribs[side::2]), default=0) * _RIB_PITCH + 10 for side in (0, 1)]
    spine, bays = reach[0] + 32, (len(bones) + 1) // 2
    bay = _BAY
    if bays <= 2:
        bay += 70
    for at, (bone, causes) in enumerate(zip(bones, ribs, strict=True)):
        side = at % 2
        sign, length = (-1, 1)[side], reach[side]
        foot = (bays - at // 2) * bay + _LEAN - 10
        end = spine + sign * length
        _line(ax, (foot, spine), (foot - _LEAN, end), colour=BLUE, width=1.6)
        share = show(bone.part, "percent")
        left = foot - _LEAN + 20 - bay
        _box(ax, left, end + sign * 15, bay - 8, 30)
        write(ax, left + bay - 14, end + sign * 15, share, ha="right", fontweight="bold")
        name = fitted(bone.name, bay - 28 - text_size(share, bold=True)[0], 2, 8.5, bold=True)
        write(ax, left + 6, end + sign * 15, name, 8.5, ha="left", fontweight="bold")
        for place, (text, part) in enumerate(causes):
            y = min(end, spine) + 5 + (place + 0.5) * _RIB_PITCH
            if sign > 0:
                y += length - 10 - len(causes) * _RIB_PITCH
            x = foot - _LEAN * abs(y - spine) / length
            _line(ax, (x - 7, y), (x, y), colour=BLUE, width=0.9)
            figure = outline.often(part)
            write(ax, x - 10, y, figure, _SMALL, ha="right", fontweight="bold")
            inset = 14 + text_size(figure, _SMALL, bold=True)[0]
            write(ax, x - inset, y, fitted(text, bay - inset - 8, 2, _SMALL), _SMALL, ha="right")
    neck = bays * bay + _LEAN
    _line(ax, (0, spine), (neck, spine), colour=NAVY, width=3)
    _box(ax, neck, spine, 62, 40, facecolor=NAVY, edgecolor=NAVY)
    write(ax, neck + 31, spine, "Process\nfails", color="white", fontweight="bold")
    grouping = "class"
    if outline.by_step(process):
        grouping = "process step, as most have no class"
    caption = f"Causes by {grouping}, each with its part of all {process.risk_name}."
    if not outline.by_step(process) and process.suggested.any():
        caption += " * marks a cause whose class was suggested from its wording."
    below_spine = 20.0
    if len(bones) > 1:
        below_spine = reach[1] + 32
    finish(ax, neck + 62, spine + below_spine, caption)


def _ribs(causes: list[tuple[str, float]], most: int) -> list[tuple[str, float]]:
    if len(causes) <= most:
        return causes
    rest = causes[most - 1 :]
    return [*causes[: most - 1], (f"{len(rest):,} smaller causes", sum(part for _, part in rest))]


def draw_matrix(
    ax: Axes, panels: Sequence[tuple[str, Floats]], scale: tuple[int, int], caption: str
) -> None:
    """Count the rows by severity and occurrence, the first two columns of each panel's ratings."""
    low, high = scale
    step = math.ceil((high - low + 1) / _MOST_CELLS)
    starts = range(low, high + 1, step)
    cells = len(starts)
    size = _CELL * max(1, 8 / cells)
    side, top = cells * size, 22.0
    for at, (title, ratings) in enumerate(panels):
        left = 36 + at * (side + 60)
        places = np.clip((np.floor(ratings[:, :2] + 0.5) - low) // step, 0, cells - 1).astype(int)
        counts = np.zeros((cells, cells), int)
        np.add.at(counts, tuple(places.T), 1)
        for (severity, occurrence), count in np.ndenumerate(counts):
            x, y = left + occurrence * size, top + (cells - 1 - severity) * size
            heat = _HEAT(((severity + 1) * (occurrence + 1)) ** 0.75 / cells**1.5)
            ax.add_artist(Rectangle((x, y), size, size, facecolor=heat, edgecolor="white"))
            if count:
                radius = 8 + (size / 2 - 9) * (count / max(counts.max(), 4)) ** 0.5
                x, y = x + size / 2, y + size / 2
                ax.add_artist(Circle((x, y), radius, facecolor=NAVY, linewidth=0, zorder=2))
                points = min(9.5, 2.4 * radius / len(str(count)))
                write(ax, x, y + 0.6, str(count), points, color="white", fontweight="bold")
        for place, start in enumerate(starts):
            name = f"{start}+" if step > 1 else str(start)
            write(ax, left + (place + 0.5) * size, top + side + 9, name, _SMALL)
            write(ax, left - 5, top + side - (place + 0.5) * size, name, _SMALL, ha="right")
        write(ax, left, 8, title, 10, ha="left", fontweight="bold", color=INK)
        write(ax, left + side / 2, top + side + 24, "Occurrence", color=MUTED)
        write(ax, left - 30, top + side / 2, "Severity", color=MUTED, rotation=90)
    finish(ax, len(panels) * (side + 60) - 20, top + side + 28, caption)
