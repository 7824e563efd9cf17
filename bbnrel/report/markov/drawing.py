"""A Markov model's states in a row, with arcs onward above it and arcs back below it."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from scipy.sparse.csgraph import breadth_first_order

from bbnrel.markov.chain import Chain
from bbnrel.markov.result import MarkovResult
from bbnrel.report.drawing import style
from bbnrel.report.drawing.canvas import surface, text_size, write
from bbnrel.report.formats import show

_MAX_STATES = 12
_NOTE_SIZE = style.FONT_SIZE - 1
_GAP, _RISE = 30.0, 20.0


def draw_states(result: MarkovResult, ax: Axes, changed: Collection[tuple[str, str]] = ()) -> Axes:
    """Draw the states nearest the start, in the order in which the model lists them.

    `changed` are the transitions that a plan has changed.
    """
    chain, long_run, names = result.chain, result.long_run, result.model.state_names
    near = breadth_first_order(chain.rates, chain.start.argmax(), return_predecessors=False)
    states = list(dict.fromkeys([*near.tolist(), *range(len(names))]))[:_MAX_STATES]
    states.sort()
    labels = [style.label(names[state], 14, 3) for state in states]
    width = max(52, *(text_size(label)[0] for label in labels)) + 24
    height = max(text_size(label)[1] for label in labels) + text_size("0")[1] + 14
    arcs = _arcs(chain, states)
    above = _RISE * max([0, *(head - tail for tail, head in arcs)]) + 10
    below = _RISE * max([0, *(tail - head for tail, head in arcs)]) + 10
    level, pitch = above + height / 2, width + _GAP
    for position, (state, label) in enumerate(zip(states, labels, strict=True)):
        centre = position * pitch + width / 2, level
        figure = show(long_run[state], "probability")
        _state(ax, centre, (width, height), label, figure, down=state >= chain.ups)
    for (tail, head), (text, dashed) in arcs.items():
        span, side = abs(head - tail), math.copysign(1, head - tail)
        # Longer arcs start nearer the middle of a state, so that arcs nest and do not cross.
        inset = side * (width / 2 - 14) / span
        start, end = tail * pitch + width / 2 + inset, head * pitch + width / 2 - inset
        is_changed = (names[states[tail]], names[states[head]]) in changed
        y, rise = level - side * height / 2, -side * _RISE * span
        _arc(ax, start, end, y, rise, text, dashed=dashed, is_changed=is_changed)
    across, down = len(states) * pitch - _GAP, above + height + below + 6
    caption = _caption(result, len(states))
    if changed:
        caption += " The plan changes the heavy green arcs."
    caption = style.label(caption, max(84, int(across / 4.6)), 4)
    write(ax, across / 2, down, caption, _NOTE_SIZE, color=style.MUTED, va="top")
    surface(ax, across, down + text_size(caption, _NOTE_SIZE)[1])
    return ax


def _arcs(chain: Chain, states: Sequence[int]) -> dict[tuple[int, int], tuple[str, bool]]:
    """The text of each arc between two places in the row, and whether it is only a test."""
    rates = chain.rates[states][:, states].todok()
    arcs = {pair: (f"{rate:.3g}", False) for pair, rate in rates.items()}
    if chain.test is not None:
        for pair, chance in chain.test[states][:, states].todok().items():
            if pair[0] == pair[1]:
                continue
            test = "test"
            if chance != 1:
                test += f" {show(chance, 'percent')}"
            if pair in arcs:
                arcs[pair] = f"{arcs[pair][0]}, {test}", False
            else:
                arcs[pair] = test, True
    return arcs


def _caption(result: MarkovResult, drawn: int) -> str:
    model = result.model
    caption = "A heavy outline marks a down state. Bold figures are long-run probabilities."
    if model.proof_test:
        caption += f" The test comes every {show(model.proof_test.interval)} {model.time_unit}."
    size = len(result.long_run)
    if drawn < size:
        caption += f" Of {size:,} states, the {drawn} nearest the start are drawn."
    return caption


def _state(
    ax: Axes,
    centre: tuple[float, float],
    size: tuple[float, float],
    label: str,
    figure: str,
    *,
    down: bool,
) -> None:
    (x, y), (width, height) = centre, size
    fill, line, thickness = style.PALE_BLUE, style.BLUE, 0.9
    if down:
        fill, line, thickness = style.PALE_ORANGE, style.ORANGE, 2.2
    ax.add_artist(
        FancyBboxPatch(
            (x - width / 2, y - height / 2), width, height, "round,pad=0,rounding_size=14",
            facecolor=fill, edgecolor=line, linewidth=thickness,
        )
    )  # fmt: skip
    write(ax, x, y - text_size(figure)[1] / 2, label)
    write(ax, x, y + text_size(label)[1] / 2, figure, fontweight="bold")


def _arc(
    ax: Axes,
    start: float,
    end: float,
    y: float,
    rise: float,
    text: str,
    *,
    dashed: bool,
    is_changed: bool,
) -> None:
    # A cubic curve rises by three quarters of its control points.
    lean, peak = (end - start) / 8, rise * 4 / 3
    points = [(start, y), (start + lean, y + peak), (end - lean, y + peak), (end, y)]
    path = Path(points, [Path.MOVETO, *[Path.CURVE4] * 3])
    dashes = "--" if dashed else "-"
    colour, width = style.MUTED, 0.9
    if is_changed:
        colour, width = style.GREEN, 2.2
    ax.add_artist(PathPatch(path, fill=False, color=colour, linewidth=width, linestyle=dashes))
    length = math.hypot(1.5 * lean, peak) / 2.6
    dx, dy = 1.5 * lean / length, -peak / length
    barbs = [(end - 2.4 * dx - side * dy, y - 2.4 * dy + side * dx) for side in (1, -1)]
    ax.add_artist(Polygon([(end, y), *barbs], color=colour, linewidth=0))
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    write(ax, (start + end) / 2, y + rise, text, _NOTE_SIZE, bbox=backing)
