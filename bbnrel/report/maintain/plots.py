"""The workload chart of a maintenance plan."""

from __future__ import annotations

from datetime import timedelta
from typing import TYPE_CHECKING

from bbnrel.errors import InputError, wrong_type
from bbnrel.maintenance.intervals.plan import MaintenancePlan
from bbnrel.report.drawing import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CREWS = 4
_HATCHES = ("", "////", "....", "xxxx")
_BAR_DAYS = 6


def plot_workload(result: MaintenancePlan, ax: Axes | None = None) -> Axes:
    """Draw each week's hours of planned work, with a line at the hours that each crew has.

    Parameters
    ----------
    result : MaintenancePlan
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If no job in the schedule has hours.

    Examples
    --------
    >>> from bbnrel.maintenance import plan_maintenance
    >>> from bbnrel.report import plot_workload
    >>> plan = plan_maintenance("tasks.csv", crews={"Fitters": 24, "Electricians": 8})
    >>> plot_workload(plan).get_ylabel()
    'Hours of planned work'
    """
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num

    if not isinstance(result, MaintenancePlan):
        raise wrong_type("result", result, "a MaintenancePlan from plan_maintenance")
    values = result.workload_columns
    if not len(values["week"]):
        raise InputError("No job in the schedule has hours", mend="Add a column 'hours'")
    ax = style.axes(ax)
    totals = {crew: values["hours"][values["crew"] == crew].sum() for crew in set(values["crew"])}
    crews = sorted(totals, key=lambda crew: (-totals[crew], crew))[:_MOST_CREWS]
    width = _BAR_DAYS / len(crews)
    for number, crew in enumerate(crews):
        own, color = values["crew"] == crew, style.PALETTE[number]
        name = style.label(crew or "No crew named")
        left = date2num(values["week"][own].tolist()) + number * width  # type: ignore[no-untyped-call]
        look = {"color": color, "hatch": _HATCHES[number], "edgecolor": "white", "linewidth": 0}
        ax.bar(left, values["hours"][own], width, align="edge", label=name, **look)  # type: ignore[arg-type]
        if crew in result.crews:
            hours, dashes = result.crews[crew], style.DASHES[number]
            ax.axhline(hours, color=color, linestyle=dashes, label=f"{name}: {hours:g} h a week")
    last = max(values["week"][-1], result.start + timedelta(result.days))
    ax.set(xlim=(result.start - timedelta(7), last + timedelta(7)), ylim=(0, None))
    ax.set(title="Workload by week", ylabel="Hours of planned work")
    if len(totals) > len(crews):
        ax.set_xlabel(f"The {len(crews)} busiest of {len(totals):,} crews")
    locator = AutoDateLocator(minticks=3)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    ax.legend(frameon=False, fontsize=style.FONT_SIZE, loc="upper left", bbox_to_anchor=(1, 1))
    return ax
