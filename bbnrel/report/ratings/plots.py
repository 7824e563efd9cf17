"""Plots of raters' agreement, of a panel's ratings, and of ratings from evidence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, wrong_type
from bbnrel.ratings.agreement.analysis import Concordance
from bbnrel.ratings.panels.pooling import Panel
from bbnrel.ratings.panels.priority import COVERAGE_FACTOR
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.ratings.evidence.rating import Rated
    from bbnrel.ratings.records import Records

_MODES = 25


def _check(result: object, wanted: type, function: str) -> None:
    if not isinstance(result, wanted):
        raise wrong_type("result", result, f"the {wanted.__name__} that {function}() returns")


def _label_axis(ax: Axes, label: str, hidden: int) -> None:
    if hidden:
        label += f" ({hidden:,} more are not shown)"
    ax.set_xlabel(label)


def _rows(ax: Axes | None, names: Sequence[str], xlabel: str, total: int) -> Axes:
    """Axes with a line for each name from the top down, and room for a legend."""
    ax = style.axes(ax)
    labels = [style.label(name, 40, 2) for name in names]
    pitch = 0.3
    if any("\n" in text for text in labels):
        pitch = 0.38
    style.resize(ax, height=1.6 + pitch * max(len(names), 2))
    ax.set_yticks(range(len(names)), labels)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    _label_axis(ax, xlabel, total - len(names))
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
    if len(result.records["factors"]) > 1:
        return [f"{each['name']} ({each['factor']})" for each in records]
    return [each["name"] for each in records]


def plot_disagreement(result: Concordance, ax: Axes | None = None, *, limit: int = 15) -> Axes:
    """The most disputed items, each with its lowest, median and highest answer.

    Parameters
    ----------
    result : Concordance
        What `concordance` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 15
        The most items to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from bbnrel.ratings import concordance
    >>> from bbnrel.report import plot_disagreement
    >>> plot_disagreement(concordance("scores.csv")).get_xlabel()
    'Rating (9 more are not shown)'
    """
    _check(result, Concordance, "concordance")
    items = result.records["items"][:limit]
    xlabel = "Rating"
    if result.ranked:
        xlabel = "Rank"
    ax = _rows(ax, _with_factor(items, result), xlabel, len(result.records["items"]))
    lowest, median, highest = (
        [each[key] for each in items] for key in ("lowest", "median", "highest")
    )
    lines = range(len(items))
    ax.hlines(lines, lowest, highest, color=style.GREY, linewidth=5, label="Lowest to highest")
    ax.plot(median, lines, "o", color=style.BLUE, label="Median")
    _legend(ax)
    return ax


def plot_raters(result: Concordance, ax: Axes | None = None, *, limit: int = 20) -> Axes:
    """Each rater's mean rank correlation with the others, the lowest first.

    Parameters
    ----------
    result : Concordance
        What `concordance` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 20
        The most raters to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from bbnrel.ratings import concordance
    >>> from bbnrel.report import plot_raters
    >>> plot_raters(concordance("scores.csv")).get_xlabel()
    'Mean Spearman correlation with the others'
    """
    _check(result, Concordance, "concordance")
    raters = [each for each in result.records["raters"] if not math.isnan(each["correlation"])]
    xlabel = "Mean Spearman correlation with the others"
    ax = _rows(ax, _with_factor(raters[:limit], result), xlabel, len(raters))
    values = [each["correlation"] for each in raters[:limit]]
    ax.barh(range(len(values)), values, height=0.66, color=style.BLUE)
    ax.axvline(0, color=style.MUTED, linewidth=1)
    ax.set_xlim(min([0, *values]) * 1.1, 1)
    return ax


def plot_panel(result: Panel, ax: Axes | None = None, *, limit: int = _MODES) -> Axes:
    """The Pareto chart with ±2σ bands. Modes that cannot be told from the first are filled.

    Parameters
    ----------
    result : Panel
        What `panel` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 25
        The most failure modes to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from bbnrel.ratings import panel
    >>> from bbnrel.report import plot_panel
    >>> plot_panel(panel("rankings.csv")).get_xlabel()
    'RPN'
    """
    _check(result, Panel, "panel")
    key, modes = result.leader, result.records["modes"][:limit]
    xlabel = key.capitalize()
    if key == "rpn":
        xlabel = "RPN"
    ax = _rows(ax, [mode["name"] for mode in modes], xlabel, len(result.records["modes"]))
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
    _check(result, Panel, "panel")
    if result.leader != "rpn":
        raise InputError("The additive model needs severity, occurrence and detection")
    return sorted(result.records["modes"], key=lambda mode: mode["additive_rank"])


def plot_additive(result: Panel, ax: Axes | None = None, *, limit: int = _MODES) -> Axes:
    """The additive scores with ±2σ bands, each split into the parts of S, O and D.

    Parameters
    ----------
    result : Panel
        What `panel` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 25
        The most failure modes to draw.

    Returns
    -------
    Axes

    Raises
    ------
    InputError
        If the panel has not answered on all three factors.

    Examples
    --------
    >>> from bbnrel.ratings import panel
    >>> from bbnrel.report import plot_additive
    >>> plot_additive(panel("rankings.csv")).get_xlabel()
    'Weighted sum of S, O and D'
    """
    modes = _by_score(result)[:limit]
    names = [mode["name"] for mode in modes]
    ax = _rows(ax, names, "Weighted sum of S, O and D", len(result.records["modes"]))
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
    """Each mode's rank in the additive model, and how far other weights move it.

    Parameters
    ----------
    result : Panel
        What `panel` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 25
        The most failure modes to draw.

    Returns
    -------
    Axes

    Raises
    ------
    InputError
        If the panel has not answered on all three factors.

    Examples
    --------
    >>> from bbnrel.ratings import panel
    >>> from bbnrel.report import plot_weights
    >>> plot_weights(panel("rankings.csv")).get_xlabel()
    'Rank'
    """
    modes = _by_score(result)[:limit]
    ax = _rows(ax, [mode["name"] for mode in modes], "Rank", len(result.records["modes"]))
    lines = range(len(modes))
    best, worst = ([mode[f"additive_{end}_rank"] for mode in modes] for end in ("best", "worst"))
    label = "Equal weights, or ten points moved"
    ax.hlines(lines, best, worst, color=style.GREY, linewidth=5, label=label)
    label = f"Weights {result.records['sensitivity'][0]['weights']}"
    ax.plot([mode["additive_rank"] for mode in modes], lines, "o", color=style.BLUE, label=label)
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    _legend(ax)
    return ax


def plot_rated(result: Rated, ax: Axes | None = None, *, limit: int = 15) -> Axes:
    """The rows of highest RPN, each with its criticality band.

    Parameters
    ----------
    result : Rated
        What `rate` returns.
    ax : Axes, optional
        Where to draw; by default in a new figure.
    limit : int, default 15
        The most rows to draw.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from bbnrel.ratings import rate
    >>> from bbnrel.report import plot_rated
    >>> plot_rated(rate("assembly.csv", tables="evidence.yaml")).get_xlabel()
    'RPN'
    """
    # Imported here, since the other plots have no need of the YAML schemas.
    from bbnrel.ratings.evidence.rating import Rated

    _check(result, Rated, "rate")
    rated = [row for row in result.records["rows"] if not math.isnan(row["rpn"])]
    rows, ax = rated[:limit], style.axes(ax)
    notes = [", ".join(filter(None, (f"{row['rpn']:,.4g}", row["criticality"]))) for row in rows]
    style.bars(
        ax, [f"{row['row']}: {row['name']}" for row in rows], [row["rpn"] for row in rows], notes
    )
    _label_axis(ax, "RPN", len(rated) - len(rows))
    return ax
