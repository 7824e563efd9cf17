"""The plot of a diagnosis."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.errors import wrong_type
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.study.diagnosis import Diagnosis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 20


def plot_diagnosis(diagnosis: Diagnosis, ax: Axes | None = None) -> Axes:
    """Draw the posterior probability of the likeliest causes.

    Parameters
    ----------
    diagnosis : Diagnosis
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import bbnrel
    >>> ax = bbnrel.report.plot_diagnosis(bbnrel.analyze("fmea.xlsx").diagnose())
    """
    if not isinstance(diagnosis, Diagnosis):
        raise wrong_type("diagnosis", diagnosis, "a Diagnosis from Study.diagnose")
    ax, causes = style.axes(ax), diagnosis.cause_table
    posteriors = causes["posterior"][:_MOST_BARS].tolist()
    labels, notes = [], []
    for code, name, posterior in zip(causes["code"], causes["name"], posteriors, strict=False):
        labels.append(f"{code} {name}")
        notes.append(show(posterior, "percent"))
        if code == diagnosis.next_check:
            notes[-1] += ", check next"
    style.bars(ax, labels, posteriors, notes)
    style.ticks(ax.xaxis, "percent")
    ax.set_xlabel("Probability that the cause is present")
    return ax
