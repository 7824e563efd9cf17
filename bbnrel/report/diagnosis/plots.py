"""The plot of a diagnosis."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bbnrel.errors import listing, wrong_type
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.study.diagnosis.classes import Diagnosis
from bbnrel.study.diagnosis.complaint import ChainDiagnosis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BARS = 20


def plot_diagnosis(diagnosis: Diagnosis | ChainDiagnosis, ax: Axes | None = None) -> Axes:
    """Draw the posterior probability of the likeliest causes.

    Parameters
    ----------
    diagnosis : Diagnosis or ChainDiagnosis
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
    if not isinstance(diagnosis, Diagnosis | ChainDiagnosis):
        raise wrong_type("diagnosis", diagnosis, "a Diagnosis from Study.diagnose")
    ax = style.axes(ax)
    if isinstance(diagnosis, ChainDiagnosis):
        causes = diagnosis.suspect_table
        labels = [_with_rows(*each) for each in zip(causes["name"], causes["rows"], strict=True)]
        is_next = causes["id"] == diagnosis.next_check_id
    else:
        causes = diagnosis.cause_table
        labels = [
            f"{code} {name}" for code, name in zip(causes["code"], causes["name"], strict=True)
        ]
        is_next = causes["code"] == diagnosis.next_check
    posteriors = causes["posterior"][:_MOST_BARS].tolist()
    notes = [show(posterior, "percent") for posterior in posteriors]
    for at in is_next[:_MOST_BARS].nonzero()[0]:
        notes[at] += ", check next"
    style.bars(ax, labels[:_MOST_BARS], posteriors, notes)
    style.ticks(ax.xaxis, "percent")
    ax.set_xlabel("Probability that the cause is present")
    return ax


def _with_rows(name: str, rows: list[str]) -> str:
    """The same text can be a cause at several steps."""
    return f"{listing(rows, 2)}: {name}"
