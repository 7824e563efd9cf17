"""A block diagram in its usual form: boxes on wires, a circle for a vote, a switch for standby."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, Rectangle

from bbnrel.rbd.connectivity import SINK, SOURCE
from bbnrel.rbd.outline import Mesh, Unit, Vote
from bbnrel.rbd.result import DiagramResult
from bbnrel.rbd.standby import StandbyLaw
from bbnrel.report.drawing import style
from bbnrel.report.drawing.canvas import surface, text_size, write
from bbnrel.report.drawing.graphs import Edge, Node, draw_graph, marked
from bbnrel.report.formats import show

_MAX_BOXES = 60
_MAX_BRANCHES = 12
_MAX_DEPTH = 12
_MAX_VERTICES = 200
_ROW_WIDTH = 620.0
_WIRE, _GAP, _SYMBOL = 14.0, 10.0, 14.0
_NOTE_SIZE = style.FONT_SIZE - 1


class _Piece(NamedTuple):
    """Drawn from a point at the middle of its left side; its wire leaves at the same height."""

    width: float
    height: float
    draw: Callable[[float, float], None]


def draw_diagram(result: DiagramResult, ax: Axes, changed: Collection[str] = ()) -> Axes:
    """Draw the whole diagram, with what is too large to read folded into dashed boxes.

    `changed` are the blocks and groups that a plan has changed, marked in place of the bottleneck.
    """
    sheet = _Sheet(result, ax, changed)
    system = sheet.parts[-1]
    if isinstance(system, Mesh):
        return sheet.graph(system)
    if isinstance(system, Vote) and system.need == len(system.members):
        pieces = sheet.members(system, _MAX_BOXES, _MAX_BOXES, 0)
    else:
        pieces = [sheet.piece(len(sheet.parts) - 1, _MAX_BOXES, 0)]
    width, height = sheet.rows([sheet.terminal("in"), *pieces, sheet.terminal("out")])
    caption = style.label(sheet.caption(), max(80, int(width / 4.6)), 3)
    write(ax, width / 2, height + 12, caption, _NOTE_SIZE, color=style.MUTED, va="top")
    surface(ax, width, height + 12 + text_size(caption, _NOTE_SIZE)[1])
    return ax


class _Sheet:
    def __init__(self, result: DiagramResult, ax: Axes, changed: Collection[str]) -> None:
        self.result, self.ax, self.parts = result, ax, result.outline.parts
        self.figures = {block.name: block for block in result.ranking.blocks}
        self.worst = set(result.ranking.bottlenecks)
        if changed:
            self.worst = set()
        # The parts that are changed, or hold one that is.
        self.changed, self.touched = changed, set[int]()
        for number, part in enumerate(self.parts):
            if part.name in changed or self.holds_change(part):
                self.touched.add(number)
        self.sizes: list[int] = []
        for part in self.parts:
            if isinstance(part, Vote):
                members = part.members
            else:
                members = ()
            self.sizes.append(min(sum(self.sizes[m] for m in members) or 1, _MAX_BOXES + 1))

    def holds_change(self, part: Unit | Vote | Mesh) -> bool:
        if isinstance(part, Unit):
            return any(name in self.changed for name in part.blocks)
        if isinstance(part, Mesh):
            return not self.touched.isdisjoint(part.members.values())
        return not self.touched.isdisjoint(part.members)

    def caption(self) -> str:
        if self.result.ranking.by_downtime:
            caption = "Bold figures are long-run availabilities."
        elif self.result.time is None:
            caption = "Bold figures are reliabilities."
        else:
            span = f"{show(self.result.time)} {self.result.diagram.time_unit}"
            caption = f"Bold figures are reliabilities over {span}."
        if self.result.diagram.has_capacities:
            caption += " Capacities are in brackets."
        if self.worst:
            caption += " A heavy outline marks the bottleneck."
        if self.changed:
            caption += " The plan changes or adds the heavy green boxes."
        return caption

    def figure(self, name: str) -> str:
        if self.result.ranking.by_downtime:
            return show(self.figures[name].availability, "probability")
        return show(self.figures[name].reliability, "probability")

    def node(self, number: int, key: int = 0) -> Node:
        """A block, or a folded part of the diagram."""
        part = self.parts[number]
        if not isinstance(part, Unit):
            if isinstance(part, Mesh):
                kind = "graph"
            else:
                kind = "group"
            folded = self.folded(key, part.name, f"{kind} of {len(part.members):,}")
            return marked(folded, number in self.touched)
        block, heavy = self.result.diagram.blocks.get(part.name), part.name in self.worst
        if block and block.quantity > 1:
            name = f"{block.quantity} × {part.name}"
        else:
            name = part.name
        name += self.capacity(part.blocks)
        node = self.block(key, name, self.figure(part.name), heavy)
        return marked(node, number in self.touched)

    def capacity(self, names: Sequence[str]) -> str:
        """That of blocks in series, if it is less than full output."""
        least = min(self.result.diagram.blocks[name].capacity or 1 for name in names)
        if least == 1:
            return ""
        return f" ({least * 100:.3g}%)"

    def block(self, key: int, name: str, detail: str, heavy: bool) -> Node:
        if heavy:
            return Node(key, name, detail, "square", style.PALE_ORANGE, style.ORANGE, True)
        return Node(key, name, detail, "square")

    def folded(self, key: int, name: str, detail: str) -> Node:
        return Node(key, name, detail, "square", style.PALE_GREY, style.MUTED, dashed=True)

    def piece(self, number: int, boxes: int, depth: int) -> _Piece:
        part = self.parts[number]
        if isinstance(part, Unit) and isinstance(part.law, StandbyLaw):
            return self.standby(part, part.law)
        if not isinstance(part, Vote) or boxes < 2 or depth > _MAX_DEPTH:
            return self.box(self.node(number))
        if part.need == len(part.members):
            return self.series(self.members(part, boxes, _MAX_BRANCHES, depth))
        branches = self.branches(self.members(part, boxes, _MAX_BRANCHES, depth))
        if part.need == 1:
            return branches
        return self.series([branches, self.vote(f"{part.need}/{len(part.members)}")])

    def members(self, vote: Vote, boxes: int, most: int, depth: int) -> list[_Piece]:
        most = min(most, boxes)
        if len(vote.members) <= most:
            shown = vote.members
        else:
            shown = vote.members[: most - 1]
        fits = sum(self.sizes[member] for member in shown) <= boxes
        pieces = [self.piece(m, boxes if fits else boxes // len(shown), depth + 1) for m in shown]
        if rest := len(vote.members) - len(shown):
            is_changed = not self.touched.isdisjoint(vote.members[len(shown) :])
            pieces.append(self.box(marked(self.folded(0, "", f"{rest:,} more"), is_changed)))
        return pieces

    def standby(self, unit: Unit, law: StandbyLaw) -> _Piece:
        heavy, trains = unit.name in self.worst, []
        for position, blocks in enumerate(unit.trains):
            role = "main"
            if position:
                role = "spare"
            name = " + ".join(blocks) + self.capacity(blocks)
            is_changed = any(each in self.changed for each in (unit.name, *blocks))
            trains.append(self.box(marked(self.block(0, name, role, heavy), is_changed)))
        branches = self.branches(trains)

        def switch(x: float, y: float) -> None:
            self.circle(x + _SYMBOL, y)
            self.wire((x, y), (x + 8, y), (x + 20, y - 7), top=True)
            self.wire((x + 20, y), (x + 2 * _SYMBOL, y), top=True)
            write(self.ax, x + _SYMBOL, y + _SYMBOL + 7, show(law.switch), _NOTE_SIZE)
            figure = self.figure(unit.name)
            write(self.ax, x + _SYMBOL, y - _SYMBOL - 7, figure, _NOTE_SIZE, fontweight="bold")

        return self.series([_Piece(2 * _SYMBOL, 2 * _SYMBOL + 26, switch), branches])

    def wire(self, *points: tuple[float, float], top: bool = False) -> None:
        xs, ys = zip(*points, strict=True)
        self.ax.add_artist(Line2D(xs, ys, color=style.MUTED, linewidth=1, zorder=3 if top else 1))

    def circle(self, x: float, y: float) -> None:
        self.ax.add_artist(
            Circle((x, y), _SYMBOL, facecolor="white", edgecolor=style.INK, zorder=2)
        )

    def vote(self, text: str) -> _Piece:
        def draw(x: float, y: float) -> None:
            self.circle(x + _SYMBOL, y)
            write(self.ax, x + _SYMBOL, y, text, min(style.FONT_SIZE, 40 / len(text)))

        return _Piece(2 * _SYMBOL, 2 * _SYMBOL, draw)

    def terminal(self, text: str) -> _Piece:
        width, height = text_size(text)
        return _Piece(width + 8, height, lambda x, y: write(self.ax, x + width / 2 + 4, y, text))

    def box(self, node: Node) -> _Piece:
        name = style.label(node.text, 18, 3)
        upper, lower = text_size(name), text_size(node.detail, bold=True)
        width, height = max(upper[0], lower[0], 28) + 16, upper[1] + lower[1] + 10

        def draw(x: float, y: float) -> None:
            self.ax.add_artist(
                Rectangle(
                    (x, y - height / 2), width, height, facecolor=node.fill, edgecolor=node.line,
                    linewidth=2.2 if node.heavy else 0.9, linestyle="--" if node.dashed else "-",
                    zorder=2,
                )
            )  # fmt: skip
            write(self.ax, x + width / 2, y - lower[1] / 2, name)
            write(self.ax, x + width / 2, y + upper[1] / 2, node.detail, fontweight="bold")

        return _Piece(width, height, draw)

    def series(self, pieces: Sequence[_Piece]) -> _Piece:
        def draw(x: float, y: float) -> None:
            for position, piece in enumerate(pieces):
                if position:
                    self.wire((x - _WIRE, y), (x, y))
                piece.draw(x, y)
                x += piece.width + _WIRE

        width = sum(piece.width + _WIRE for piece in pieces) - _WIRE
        return _Piece(width, max(piece.height for piece in pieces), draw)

    def branches(self, pieces: Sequence[_Piece]) -> _Piece:
        width = max(piece.width for piece in pieces) + 2 * _WIRE
        height = sum(piece.height + _GAP for piece in pieces) - _GAP

        def draw(x: float, y: float) -> None:
            edge = y - height / 2
            for piece in pieces:
                level, lead = edge + piece.height / 2, (width - piece.width) / 2
                self.wire((x, y), (x, level), (x + lead, level))
                self.wire((x + width - lead, level), (x + width, level), (x + width, y))
                piece.draw(x + lead, level)
                edge += piece.height + _GAP

        return _Piece(width, height, draw)

    def rows(self, pieces: Sequence[_Piece]) -> tuple[float, float]:
        """Draw a long series in rows, like text, and give the size of it all."""
        rows: list[list[_Piece]] = [[]]
        for piece in pieces:
            is_full = sum(each.width + _WIRE for each in (*rows[-1], piece)) > _ROW_WIDTH
            if is_full and len(rows[-1]) > 1 and piece is not pieces[-1]:
                rows.append([])
            rows[-1].append(piece)
        lines = [self.series(row) for row in rows]
        edge = 0.0
        for position, line in enumerate(lines):
            level = edge + line.height / 2
            line.draw(_WIRE, level)
            edge += line.height + 3 * _GAP
            if position + 1 < len(lines):
                turn, lane = line.width + 2 * _WIRE, edge - 1.5 * _GAP
                below = edge + lines[position + 1].height / 2
                corners = (turn, level), (turn, lane), (0, lane), (0, below)
                self.wire((turn - _WIRE, level), *corners, (_WIRE, below))
        return max(line.width for line in lines) + 2 * _WIRE, edge - 3 * _GAP

    def graph(self, mesh: Mesh) -> Axes:
        heads: dict[int, list[int]] = {SINK: []}
        for tail, head in sorted(mesh.arcs):
            heads.setdefault(tail, []).append(head)
        order, steps = [SOURCE], {SOURCE: 0}
        for vertex in order:
            for head in heads[vertex]:
                if head not in steps and len(order) < _MAX_VERTICES:
                    steps[head] = steps[vertex] + 1
                    order.append(head)
        ends = {SOURCE: "in", SINK: "out"}
        nodes = []
        for vertex in order:
            if vertex in mesh.members:
                nodes.append(self.node(mesh.members[vertex], vertex))
            elif vertex in ends:
                nodes.append(Node(vertex, ends[vertex], "", "round", "white", style.INK))
            else:
                nodes.append(Node(vertex, "", "", "dot", "white", style.INK))
        arcs = [arc for arc in sorted(mesh.arcs) if arc[0] in steps and arc[1] in steps]
        two_way = all(arc[::-1] in mesh.arcs or min(arc) in ends for arc in arcs)
        layered = two_way and all(abs(steps[tail] - steps[head]) == 1 for tail, head in arcs)
        if two_way:
            arcs = [
                arc for arc in arcs if min(arc) in ends or order.index(arc[0]) < order.index(arc[1])
            ]
        caption = self.caption()
        if two_way and len(arcs) > 2:
            caption += " Lines lead both ways."
        if len(order) < len(heads):
            caption += f" Of {len(heads):,} nodes, the {len(order)} nearest 'in' are drawn."
        edges = [Edge(*arc) for arc in arcs]
        layers: dict[Hashable, int] | None = dict(steps.items()) if layered else None
        return draw_graph(self.ax, nodes, edges, arrows=not two_way, layers=layers, caption=caption)
