"""Plots of raters' agreement, of a panel's ratings, and of ratings from evidence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bbnrel.errors import InputError
from bbnrel.ratings.panels.priority import COVERAGE_FACTOR
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.ratings.agreement.analysis import Concordance
    from bbnrel.ratings.evidence.rating import Rated
    from bbnrel.ratings.panels.pooling import Panel
    from bbnrel.ratings.records import Records

_MODES = 25


def _rows(ax: Axes | None, names: Sequence[str], xlabel: str, total: int) -> Axes:
    """Axes with a line for each name from the top down, and room for a legend."""
    ax = style.axes(ax)
    labels = [style.label(name, 40, 2) for name in names]
    pitch = 0.38 if any("\n" in text for text in labels) else 0.3
    style.resize(ax, height=1.6 + pitch * max(len(names), 2))
    ax.set_yticks(range(len(names)), labels)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    hidden = total - len(names)
    ax.set_xlabel(f"{xlabel} ({hidden:,} more are not shown)" if hidden else xlabel)
    return ax


def _legend(ax: Axes) -> None:
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, borderaxespad=0.2,
        fontsize=style.FONT_SIZE,
    )  # fmt: skip


def _bands(ax: Axes, modes: Records, key: str) -> None:
    ax.errorbar(
        [mode[key] for mode in modes], range(len(modes)), fmt="none", color=style.INK,
        xerr=[COVERAGE_FACTOR * mode[f"{key}_sd"] for mode in modes], capsize=3, linewidth=1,
        label="±2σ",
    )  # fmt: skip
    ax.set_xlim(left=0)


def _with_factor(records: Records, result: Concordance) -> list[str]:
    several = len(result._records["factors"]) > 1
    return [f"{each['name']} ({each['factor']})" if several else each["name"] for each in records]


def plot_disagreement(result: Concordance, ax: Axes | None = None, *, limit: int = 15) -> Axes:
    """The most disputed items, each with its lowest, median and highest answer."""
    items = result._records["items"][:limit]
    xlabel = "Rank" if result.ranked else "Rating"
    ax = _rows(ax, _with_factor(items, result), xlabel, len(result._records["items"]))
    lowest, median, highest = (
        [each[key] for each in items] for key in ("lowest", "median", "highest")
    )
    lines = range(len(items))
    ax.hlines(lines, lowest, highest, color=style.GREY, linewidth=5, label="Lowest to highest")
    ax.plot(median, lines, "o", color=style.BLUE, label="Median")
    _legend(ax)
    return ax


def plot_raters(result: Concordance, ax: Axes | None = None, *, limit: int = 20) -> Axes:
    """Each rater's mean rank correlation with the others, the lowest first."""
    raters = [each for each in result._records["raters"] if not math.isnan(each["correlation"])]
    xlabel = "Mean Spearman correlation with the others"
    ax = _rows(ax, _with_factor(raters[:limit], result), xlabel, len(raters))
    values = [each["correlation"] for each in raters[:limit]]
    ax.barh(range(len(values)), values, height=0.66, color=style.BLUE)
    ax.axvline(0, color=style.MUTED, linewidth=1)
    ax.set_xlim(min([0, *values]) * 1.1, 1)
    return ax


def plot_panel(result: Panel, ax: Axes | None = None, *, limit: int = _MODES) -> Axes:
    """The Pareto chart with ±2σ bands. Modes that cannot be told from the first are filled."""
    key, modes = result._leader, result._records["modes"][:limit]
    xlabel = "RPN" if key == "rpn" else key.capitalize()
    ax = _rows(ax, [mode["name"] for mode in modes], xlabel, len(result._records["modes"]))
    floor = modes[0][key] - COVERAGE_FACTOR * modes[0][f"{key}_sd"]
    close = [mode[key] + COVERAGE_FACTOR * mode[f"{key}_sd"] >= floor for mode in modes]
    for wanted, fill, label in (
        (True, "#7fb0dc", "The first, and those that overlap it"),
        (False, "white", "Clearly lower"),
    ):
        if lines := [line for line, overlaps in enumerate(close) if overlaps is wanted]:
            values = [modes[line][key] for line in lines]
            ax.barh(lines, values, height=0.66, color=fill, edgecolor=style.BLUE, label=label)
    ax.axvline(max(floor, 0), color=style.ORANGE, linestyle="--", linewidth=1)
    _bands(ax, modes, key)
    ax.secondary_yaxis("right").set_yticks(
        range(len(modes)), [f"rank {mode['best_rank']}–{mode['worst_rank']}" for mode in modes]
    )
    ranks = ax.child_axes[-1]
    ranks.tick_params(length=0, labelsize=style.FONT_SIZE, labelcolor=style.MUTED)
    ranks.spines["right"].set_visible(False)
    _legend(ax)
    return ax


def _by_score(result: Panel) -> Records:
    if result._leader != "rpn":
        raise InputError("The additive model needs severity, occurrence and detection")
    return sorted(result._records["modes"], key=lambda mode: mode["additive_rank"])


def plot_additive(result: Panel, ax: Axes | None = None, *, limit: int = _MODES) -> Axes:
    """The additive scores with ±2σ bands, each split into the parts of S, O and D."""
    modes = _by_score(result)[:limit]
    names = [mode["name"] for mode in modes]
    ax = _rows(ax, names, "Weighted sum of S, O and D", len(result._records["modes"]))
    reached = [0.0] * len(modes)
    fills = ("#4f8cc4", "#f0b27a", "#cfe8dd")
    for factor, weight, fill in zip(result.factors, result.weights, fills, strict=True):
        parts = [weight * mode[factor] for mode in modes]
        ax.barh(
            range(len(modes)), parts, left=reached, height=0.66, color=fill, edgecolor="white",
            label=f"{factor.capitalize()} × {weight:.0%}",
        )  # fmt: skip
        reached = [so_far + part for so_far, part in zip(reached, parts, strict=True)]
    _bands(ax, modes, "additive")
    _legend(ax)
    return ax


def plot_weights(result: Panel, ax: Axes | None = None, *, limit: int = _MODES) -> Axes:
    """Each mode's rank in the additive model, and how far other weights move it."""
    modes = _by_score(result)[:limit]
    ax = _rows(ax, [mode["name"] for mode in modes], "Rank", len(result._records["modes"]))
    lines = range(len(modes))
    best, worst = ([mode[f"additive_{end}_rank"] for mode in modes] for end in ("best", "worst"))
    label = "Equal weights, or ten points moved"
    ax.hlines(lines, best, worst, color=style.GREY, linewidth=5, label=label)
    label = f"Weights {result._records['sensitivity'][0]['weights']}"
    ax.plot([mode["additive_rank"] for mode in modes], lines, "o", color=style.BLUE, label=label)
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    _legend(ax)
    return ax


def plot_rated(result: Rated, ax: Axes | None = None, *, limit: int = 15) -> Axes:
    """The rows of highest RPN, each with its criticality band."""
    rated = [row for row in result._records["rows"] if not math.isnan(row["rpn"])]
    rows, ax = rated[:limit], style.axes(ax)
    notes = [", ".join(filter(None, (f"{row['rpn']:,.4g}", row["criticality"]))) for row in rows]
    style.bars(
        ax, [f"{row['row']}: {row['name']}" for row in rows], [row["rpn"] for row in rows], notes
    )
    hidden = len(rated) - len(rows)
    ax.set_xlabel(f"RPN ({hidden:,} more are not shown)" if hidden else "RPN")
    return ax
