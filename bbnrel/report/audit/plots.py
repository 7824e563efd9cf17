"""The waterfall of `bbnrel compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.errors import wrong_type
from bbnrel.report.audit.amounts import PART_NAMES, Amounts
from bbnrel.report.drawing import style
from bbnrel.study.comparing.changes import NO_PROGRESS
from bbnrel.study.comparing.review import Review

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_waterfall(result: Review, ax: Axes | None = None) -> Axes:
    """Draw the loss of the old revision, each reason for its change, and the loss of the new one.

    Parameters
    ----------
    result : Review
        What `compare` gave.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    TypeError
        `result` is no `Review`.

    Examples
    --------
    >>> import bbnrel
    >>> review = bbnrel.compare("review-spring.csv", "review-autumn.csv")
    >>> bbnrel.report.plot_waterfall(review).get_xlabel()
    'Loss index (old revision = 100)'
    """
    if not isinstance(result, Review):
        raise wrong_type("result", result, "a Review, as compare gives")
    ax, amounts = style.axes(ax), Amounts(result)
    parts = {name: amount for name, amount in result.parts.items() if amount}
    labels = ["Old revision", *(PART_NAMES[name] for name in parts), "New revision"]

    def bar(line: int, start: float, end: float, text: str, **look: object) -> None:
        left, right = sorted((amounts.scaled(start), amounts.scaled(end)))
        ax.barh(line, right - left, 0.62, left, **look)  # type: ignore[arg-type]
        ax.annotate(
            text, (right, line), (4, 0), textcoords="offset points", va="center",
            fontsize=style.FONT_SIZE, color=style.INK,
        )  # fmt: skip

    bar(0, 0, result.before, amounts.text(result.before), color=style.NAVY)
    levels = [result.before]
    for line, (name, amount) in enumerate(parts.items(), 1):
        levels.append(levels[-1] + amount)
        text = amounts.signed(amount)
        if name in NO_PROGRESS:
            text += " (not progress)"
        bar(line, levels[-2], levels[-1], text, **_look(name, amount))
    bar(len(levels), 0, result.after, amounts.text(result.after), color=style.NAVY)
    for line, level in enumerate(map(amounts.scaled, levels)):
        ax.plot([level, level], [line + 0.31, line + 0.69], color=style.MUTED, linewidth=0.8)

    style.resize(ax, height=1.4 + 0.42 * len(labels))
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.set_xlim(0, 1.28 * amounts.scaled(max(levels)) or 1)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.set(title="Where the change in loss comes from", xlabel=amounts.label)
    style.ticks(ax.xaxis, "number")
    return ax


def _look(name: str, amount: float) -> dict[str, object]:
    if name in NO_PROGRESS:
        return {"facecolor": style.PALE_ORANGE, "edgecolor": style.ORANGE, "hatch": "////"}
    if amount > 0:
        return {"color": style.RED}
    if name == "actions":
        return {"color": style.GREEN}
    return {"color": style.GREY}
