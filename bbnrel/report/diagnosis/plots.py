"""Plots of a diagnosis and of scenarios."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bbnrel.report.drawing import style
from bbnrel.report.formats import chance_kind, show
from bbnrel.report.study.outline import RELATIVE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bbnrel.scenario.running import Comparison
    from bbnrel.study.diagnosis import Diagnosis

_MOST_BARS = 20


def plot_diagnosis(diagnosis: Diagnosis, ax: Axes | None = None) -> Axes:
    """The posterior probability of the likeliest causes."""
    ax, causes = style.axes(ax), diagnosis.cause_table
    codes, posteriors = causes["code"][:_MOST_BARS], causes["posterior"][:_MOST_BARS].tolist()
    labels = [f"{code} {name}" for code, name in zip(codes, causes["name"], strict=False)]
    notes = [
        show(posterior, "percent") + ", check next" * (code == diagnosis.next_check)
        for code, posterior in zip(codes, posteriors, strict=True)
    ]
    style.bars(ax, labels, posteriors, notes)
    style.ticks(ax.xaxis, "percent")
    ax.set_xlabel("Probability that the cause is present")
    return ax


def plot_scenarios(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """The process probability of the baseline and each scenario, or of the best of many."""
    ax, kind = style.axes(ax), chance_kind(comparison.model)
    names, tops = comparison.table["name"], comparison.table["top_probability"]
    shown = np.sort(np.argsort(tops, kind="stable")[:_MOST_BARS])
    values = [comparison.baseline, *tops[shown]]
    colours = [style.GREY] + [style.BLUE] * len(shown)
    notes = [show(value, kind) for value in values]
    style.bars(ax, ["Baseline", *names[shown]], values, notes, colours)
    style.ticks(ax.xaxis, kind)
    of_many = f" (the best {len(shown)} of {len(tops):,} scenarios)" * (len(shown) < len(tops))
    caveat = f"\n{RELATIVE}" * (comparison.model == "share")
    ax.set_xlabel(f"Probability of process failure{of_many}{caveat}")
    return ax
