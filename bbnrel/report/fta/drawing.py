"""Drawing a fault tree with the field's symbols, folded so that it stays readable."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path

from bbnrel.fta.logic import Logic
from bbnrel.fta.result import TreeAnalysis
from bbnrel.options import option
from bbnrel.report.drawing.canvas import surface, text_size, write
from bbnrel.report.drawing.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PALE_BLUE,
    PALE_GREEN,
    PALE_ORANGE,
    axes,
    label,
)
from bbnrel.report.formats import show

_WIDTH, _GAP, _TEXT = 88.0, 7.0, 7.5
_STEM, _SYMBOL, _FORK = 5.0, 24.0, 11.0
_MOST_INPUTS, _DEEPEST = 10, 12
# In a larger tree, solving every drawn gate for its own probability would be slow.
_MOST_EVENTS_FOR_GATE_FIGURES = 80

# Outlines on a sheet where the symbol is 1 high, and hangs from (0, 0). A pair of points is a
# curve: its control point and its end.
_Outline = tuple[tuple[float, ...], ...]
_AND = ((-0.5, 1), (-0.5, 0.5), (-0.5, 0, 0, 0), (0.5, 0, 0.5, 0.5), (0.5, 1), (-0.5, 1))
_OR = ((-0.5, 1), (-0.55, 0.3, 0, 0), (0.55, 0.3, 0.5, 1), (0, 0.6, -0.5, 1))
_TRIANGLE = ((0, 0), (0.5, 0.85), (-0.5, 0.85), (0, 0))
_OUTLINES: dict[str, _Outline] = {
    **dict.fromkeys(["and", "nand"], _AND),
    **dict.fromkeys(["or", "nor", "xor", "atleast"], _OR),
    **dict.fromkeys(["not", "transfer"], _TRIANGLE),
    "house": ((0, 0), (0.45, 0.35), (0.45, 0.95), (-0.45, 0.95), (-0.45, 0.35), (0, 0)),
    "undeveloped": ((0, 0), (0.65, 0.45), (0, 0.9), (-0.65, 0.45), (0, 0)),
}
_CONSTANTS = {True: "always", False: "never"}
_UNDER_XOR = ((-0.5, 1.17), (0, 0.77, 0.5, 1.17))


@dataclass
class _Box:
    """One appearance of a gate or an event. `symbol` is empty for the box that counts the rest."""

    name: str
    symbol: str
    depth: int
    inputs: list[_Box] = field(default_factory=list)
    x: float = 0.0


def draw_tree(
    result: TreeAnalysis, ax: Axes | None, columns: int, changed: Collection[str] = ()
) -> Axes:
    """`changed` are the events that a plan has changed or added."""
    ax = axes(ax)
    # A whole tree is worth a wider sheet.
    boxes = _unfolded(result.logic, 2 * columns)
    if sum(bool(box.inputs) for box in boxes) < len(result.logic.gates):
        boxes = _unfolded(result.logic, columns)
    across = _spread(boxes[0], 0.0) - _GAP
    texts = [_texts(result, box) for box in boxes]
    heights = [0.0] * (boxes[-1].depth + 1)
    for box, (name, figure) in zip(boxes, texts, strict=True):
        needed = text_size(name, _TEXT)[1] + text_size(figure, _TEXT)[1] + 7
        heights[box.depth] = max(heights[box.depth], needed)
    pitch = _STEM + _SYMBOL + 2 * _FORK
    singles = set(result.single_points or ())
    marked = _holding(result.logic, boxes, changed)
    for box, text in zip(boxes, texts, strict=True):
        y, height = sum(heights[: box.depth]) + pitch * box.depth, heights[box.depth]
        _box(ax, box, y, height, *text, single=box.name in singles, changed=id(box) in marked)
        _symbol(ax, result.logic, box, y + height)
    down = sum(heights) + pitch * len(heights) - _FORK
    caption = _caption(result.logic, boxes, singles)
    if changed:
        caption = f"The plan changes the heavy green boxes, or events within them. {caption}"
    if caption := label(caption, max(90, int(across / 4.4)), 4):
        write(ax, across / 2, down, caption, _TEXT, color=MUTED, va="top")
        down += text_size(caption, _TEXT)[1]
    surface(ax, across, down)
    return ax


def _holding(logic: Logic, boxes: list[_Box], changed: Collection[str]) -> set[int]:
    """The ids of the boxes that show a changed event, or hide one."""
    above = set(changed)
    for name, gate in logic.gates.items():
        if not above.isdisjoint(gate.inputs):
            above.add(name)
    marked = {id(box) for box in boxes if box.name in above and not box.inputs}
    for box in boxes:
        if box.inputs and not box.inputs[-1].symbol:
            hidden = logic.gates[box.name].inputs[len(box.inputs) - 1 :]
            if not above.isdisjoint(hidden):
                marked.add(id(box.inputs[-1]))
    return marked


def _unfolded(logic: Logic, columns: int) -> list[_Box]:
    """Open each gate once, level by level, while there is room. The others stay transfers."""
    boxes, opened, used = [_Box(logic.top, "transfer", 0)], set(), 1
    for box in boxes:
        if box.symbol != "transfer" or box.name in opened or box.depth >= _DEEPEST:
            continue
        gate = logic.gates[box.name]
        inputs = [_leaf(logic, part, box.depth + 1) for part in gate.inputs]
        if box.depth == 0:
            most = max(_MOST_INPUTS, columns)
        else:
            most = _MOST_INPUTS
        if len(inputs) > most:
            inputs[most - 1 :] = [_Box(f"and {len(inputs) - most + 1:,} more", "", box.depth + 1)]
        if box.depth == 0 or used + len(inputs) - 1 <= columns:
            box.symbol, box.inputs = gate.kind, inputs
            opened.add(box.name)
            used += len(inputs) - 1
            boxes += inputs
    return boxes


def _leaf(logic: Logic, part: object, depth: int) -> _Box:
    if not isinstance(part, str):
        return _Box(_CONSTANTS[bool(part)], "house", depth)
    if part in logic.gates:
        return _Box(part, "transfer", depth)
    if part not in logic.events:
        return _Box(part, "house", depth)
    if logic.events[part].undeveloped:
        return _Box(part, "undeveloped", depth)
    return _Box(part, "basic", depth)


def _spread(box: _Box, left: float) -> float:
    """Centre each gate over its inputs, and give the left edge of what comes next."""
    if not box.inputs:
        box.x = left + _WIDTH / 2
        return left + _WIDTH + _GAP
    for below in box.inputs:
        left = _spread(below, left)
    box.x = (box.inputs[0].x + box.inputs[-1].x) / 2
    return left


def _texts(result: TreeAnalysis, box: _Box) -> tuple[str, str]:
    logic, name = result.logic, box.name
    known = logic.gates.get(name) or logic.events.get(name)
    figure: object = result.event_probabilities.get(name)
    if name in logic.house_events:
        if logic.house_events[name]:
            figure = "on"
        else:
            figure = "off"
    elif name == logic.top:
        figure = result.probability
    elif name in logic.gates and len(logic.events) <= _MOST_EVENTS_FOR_GATE_FIGURES:
        figure = result.gate_probability(name)
    if name in logic.nested and box.inputs:
        lines = []
    else:
        lines = [_fitted(name, 2)]
    if known and known.label:
        lines.append(_fitted(known.label, 3))
    return "\n".join(lines), show(figure, "probability")


def _fitted(text: str, lines: int) -> str:
    wrapped = (label(_breakable(text, width, lines), width, lines) for width in range(24, 5, -1))
    return next((one for one in wrapped if text_size(one, _TEXT)[0] < _WIDTH - 5), "...")


def _breakable(name: str, width: int, lines: int) -> str:
    """Put a space where a long name such as LossOfPower or loss_of_power is best broken."""
    if len(name) <= width or " " in name:
        return name
    rows = [""]
    for word in re.split(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[_.-])", name[: width * lines + 1]):
        if len(rows[-1]) + len(word) > width:
            rows.append("")
        rows[-1] += word
    if len(rows) <= lines and max(map(len, rows)) <= width:
        return " ".join(rows)
    return name


def _box(
    ax: Axes,
    box: _Box,
    y: float,
    height: float,
    name: str,
    figure: str,
    *,
    single: bool,
    changed: bool,
) -> None:
    if changed:
        fill, line = (PALE_GREEN, GREEN)
    elif single:
        fill, line = (PALE_ORANGE, ORANGE)
    else:
        fill, line = (PALE_BLUE, BLUE)
    ax.add_artist(
        Rectangle(
            (box.x - _WIDTH / 2, y), _WIDTH, height, facecolor=fill if box.symbol else "white",
            edgecolor=line, linewidth=1.8 if single or changed else 0.8,
            linestyle="-" if box.symbol else "--",
        )
    )  # fmt: skip
    middle = y + height / 2
    write(ax, box.x, middle - text_size(figure, _TEXT)[1] / 2, name, _TEXT)
    write(ax, box.x, middle + text_size(name, _TEXT)[1] / 2, figure, _TEXT, fontweight="bold")


def _symbol(ax: Axes, logic: Logic, box: _Box, bottom: float) -> None:
    """The symbol under a box, and the lines down to its inputs."""
    x, top, symbol = box.x, bottom + _STEM, box.symbol
    fork = top + _SYMBOL + _FORK
    if symbol:
        _line(ax, (x, bottom), (x, fork if box.inputs else top))
    for below in box.inputs:
        _line(ax, (x, fork), (below.x, fork), (below.x, fork + _FORK))
    style = {"facecolor": "white", "edgecolor": INK, "linewidth": 0.9, "zorder": 3}
    if symbol == "basic":
        ax.add_artist(Circle((x, top + 0.42 * _SYMBOL), 0.42 * _SYMBOL, **style))
    elif symbol and not (symbol in ("and", "or") and len(box.inputs) == 1):
        ax.add_artist(PathPatch(_path(_OUTLINES[symbol], x, top), **style))
    if symbol == "xor":
        ax.add_artist(PathPatch(_path(_UNDER_XOR, x, top), fill=False, **style))
    elif symbol in ("not", "nand", "nor"):
        ax.add_artist(Circle((x, top - 1.8), 2.2, **style))
    elif symbol == "atleast":
        gate = logic.gates[box.name]
        write(ax, x, top + 0.55 * _SYMBOL, f"{gate.k}/{len(gate.inputs)}", _TEXT, zorder=4)


def _path(outline: _Outline, x: float, y: float) -> Path:
    flat = [number * _SYMBOL for step in outline for number in step]
    points = [(x + dx, y + dy) for dx, dy in zip(flat[::2], flat[1::2], strict=True)]
    codes = [Path.MOVETO]
    for step in outline[1:]:
        if len(step) == 2:
            codes += [Path.LINETO]
        else:
            codes += [Path.CURVE3] * 2
    return Path(points, codes)


def _line(ax: Axes, *points: tuple[float, float]) -> None:
    ax.add_artist(PathPatch(Path(points), fill=False, color=MUTED, linewidth=0.8))


def _caption(logic: Logic, boxes: list[_Box], singles: set[str]) -> str:
    opened = {box.name for box in boxes if box.inputs}
    said = []
    if singles & {box.name for box in boxes}:
        said.append("A heavy frame marks a single point of failure.")
    if any(box.symbol == "transfer" for box in boxes):
        said.append("A bare triangle is a gate that is not opened at that place.")
    if len(opened) < len(logic.gates):
        said.append(
            f"{len(opened):,} of {len(logic.gates):,} gates are open; "
            f"{option('top')} draws any other."
        )
    return " ".join(said)
