"""The plot of scenarios."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import wrong_type
from bbnrel.planning.systems.system import HOURS_A_YEAR
from bbnrel.report.drawing import style
from bbnrel.report.formats import heading, show
from bbnrel.report.study.notation import Notation
from bbnrel.report.study.outline import RELATIVE
from bbnrel.scenario.running import Comparison

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 20


def notation_of(comparison: Comparison) -> Notation:
    if comparison.is_time_share:
        subject = {"unavailability": "Downtime"}.get(comparison.objective, "Lost output")
        return Notation(subject, "loss", comparison.baseline, HOURS_A_YEAR, "hours a year")
    if comparison.objective:
        return Notation(heading(comparison.objective), "probability", comparison.baseline)
    measure = comparison.loss_measure
    return Notation.of_figure(comparison.baseline, measure, relative=comparison.relative)


def plot_scenarios(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Draw the process probability of the baseline and each scenario, or of the best of many.

    Parameters
    ----------
    comparison : scenario.Comparison
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_scenarios(bbnrel.scenario.run_scenarios("scenarios.yaml"))
    """
    if not isinstance(comparison, Comparison):
        raise wrong_type("comparison", comparison, "a Comparison from run_scenarios")
    ax, notation = style.axes(ax), notation_of(comparison)
    kind = notation.kind
    names, tops = comparison.table["name"], comparison.figures * notation.factor
    shown = np.sort(np.argsort(tops, kind="stable")[:_MOST_BARS])
    values = [comparison.baseline * notation.factor, *tops[shown]]
    colours = [style.GREY] + [style.BLUE] * len(shown)
    notes = [show(value, kind) for value in values]
    style.bars(ax, ["Baseline", *names[shown]], values, notes, colours)
    style.ticks(ax.xaxis, kind)
    title = "Probability of process failure"
    if comparison.objective:
        title = f"{notation.subject}, {notation.unit}".rstrip(", ")
    elif notation.is_loss:
        title = notation.axis
    if len(shown) < len(tops):
        title += f" (the best {len(shown)} of {len(tops):,} scenarios)"
    if comparison.relative:
        title += f"\n{RELATIVE}"
    ax.set_xlabel(title)
    return ax
