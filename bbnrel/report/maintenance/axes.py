"""The axes and legends that the plots of logs and of maintenance plans share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LINES = 6
MOST_ROWS = 20


def some_of(shown: int, total: int, which: str) -> str:
    if shown == total:
        return ""
    return f" (the {shown} {which} of {total:,})"


def series_look(number: int) -> dict[str, Any]:
    return {"color": style.PALETTE[number], "linestyle": style.DASHES[number % 4]}


def label_rows(ax: Axes, names: list[str]) -> None:
    style.resize(ax, height=1.6 + 0.3 * max(len(names), 2))
    ax.set_yticks(range(len(names)), [style.label(name, 40) for name in names])
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def side_legend(ax: Axes) -> None:
    ax.legend(frameon=False, fontsize=style.FONT_SIZE, loc="upper left", bbox_to_anchor=(1, 1))


def date_axis(ax: Axes) -> None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    locator = AutoDateLocator(minticks=3)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
