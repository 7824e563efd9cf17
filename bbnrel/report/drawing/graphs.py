"""Drawing a directed graph: a network, or a meshed block diagram.

Importing this module does not import matplotlib.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

from bbnrel.report.drawing.layout import Point, layered
from bbnrel.report.drawing.lettering import text_size
from bbnrel.report.drawing.style import BLUE, GREEN, INK, MUTED, PALE_BLUE, PALE_GREEN, axes, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PADDING = (8.0, 5.0)
_APART = 7.0


@dataclass(frozen=True)
class Node:
    """A box with a name and, in bold below it, the lines of `detail`. Give both as plain text."""

    key: Hashable
    text: str
    detail: str = ""
    shape: Literal["box", "square", "round", "dot"] = "box"
    fill: str = PALE_BLUE
    line: str = BLUE
    heavy: bool = False
    dashed: bool = False


@dataclass(frozen=True)
class Edge:
    """An arrow between two nodes' keys."""

    tail: Hashable
    head: Hashable
    dashed: bool = False


def marked(node: Node, is_changed: bool) -> Node:
    """The node in the look of what a plan changes, if it does."""
    if is_changed:
        return replace(node, fill=PALE_GREEN, line=GREEN, heavy=True)
    return node


def draw_graph(
    ax: Axes | None,
    nodes: Sequence[Node],
    edges: Sequence[Edge],
    *,
    arrows: bool = True,
    layers: Mapping[Hashable, int] | None = None,
    caption: str = "",
) -> Axes:
    """Draw nodes in layers from left to right, sizing the figure to suit.

    The caller folds a graph too large to read. Cycles are allowed, and start from the node listed
    first. `layers` fixes every node's layer.
    """
    from bbnrel.report.drawing.canvas import finish

    ax = axes(ax)
    texts = {node.key: _texts(node) for node in nodes}
    sizes = {node.key: _size(node, *texts[node.key]) for node in nodes}
    pairs = [(edge.tail, edge.head) for edge in edges]
    layout, linked = layered(sizes, pairs, gaps=(46.0, 10.0), layers=layers), set(pairs)
    for edge, path in zip(edges, layout.paths, strict=True):
        if not path:
            continue
        if (edge.head, edge.tail) in linked:
            # Two edges between the same nodes run side by side, the forward one above.
            shift = _APART
            if path[0][0] < path[-1][0]:
                shift = -_APART
            path = [(x, y + shift) for x, y in path]
        _edge(ax, _curve(path), arrow=arrows, edge=edge)
    for node in nodes:
        _node(ax, node, layout.centres[node.key], sizes[node.key], *texts[node.key])
    finish(ax, *layout.extent, caption)
    return ax


def _texts(node: Node) -> tuple[str, str]:
    detail = "\n".join(label(line, 30) for line in node.detail.splitlines())
    return label(node.text, 22, 3), detail


def _size(node: Node, name: str, detail: str) -> Point:
    if node.shape == "dot":
        return 6.0, 6.0
    upper, lower = text_size(name), text_size(detail, bold=True)
    padding = _PADDING[0]
    if node.shape == "round":
        padding *= 1.5
    return max(upper[0], lower[0], 20) + 2 * padding, upper[1] + lower[1] + 2 * _PADDING[1]


def _node(ax: Axes, node: Node, centre: Point, size: Point, name: str, detail: str) -> None:
    from matplotlib.patches import FancyBboxPatch

    from bbnrel.report.drawing.canvas import write

    (x, y), (width, height) = centre, size
    radius = {"box": 4, "square": 0.01}.get(node.shape, min(16, height / 2))
    box = FancyBboxPatch(
        (x - width / 2, y - height / 2), width, height, f"round,pad=0,rounding_size={radius}",
        facecolor=node.fill, edgecolor=node.line, linewidth=0.9, zorder=2,
    )  # fmt: skip
    if node.heavy:
        box.set_linewidth(2.2)
    if node.dashed:
        box.set_linestyle("--")
    ax.add_artist(box)
    if node.shape == "dot":
        box.set_facecolor(INK)
    else:
        write(ax, x, y - text_size(detail)[1] / 2, name)
        write(ax, x, y + text_size(name)[1] / 2, detail, fontweight="bold")


def _curve(path: Sequence[Point]) -> list[Point]:
    """Give each stretch two control points, level with its ends and half way along."""
    points = [path[0]]
    for start, end in pairwise(path):
        if start != end:
            middle = (start[0] + end[0]) / 2
            points += [(middle, start[1]), (middle, end[1]), end]
    return points


def _edge(ax: Axes, points: Sequence[Point], *, arrow: bool, edge: Edge) -> None:
    from matplotlib.patches import PathPatch, Polygon
    from matplotlib.path import Path

    codes = [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1)
    line = PathPatch(Path(points, codes), fill=False, color=MUTED, linewidth=0.9)
    if edge.dashed:
        line.set_linestyle("--")
    ax.add_artist(line)
    if arrow and len(points) > 1:
        (x0, y0), (x, y) = points[-2:]
        length = (abs(x - x0) + abs(y - y0)) or 1
        dx, dy = 2.6 * (x - x0) / length, 2.6 * (y - y0) / length
        barbs = [(x - 2.4 * dx - side * dy, y - 2.4 * dy + side * dx) for side in (1, -1)]
        ax.add_artist(Polygon([(x, y), *barbs], color=MUTED, linewidth=0))
