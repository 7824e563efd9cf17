"""What to look at next."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from bbnrel.bbn.questions.information import Information
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.drawing import style
from bbnrel.report.formats import show
from bbnrel.report.network.naming import called, node_columns, title_of
from bbnrel.results.columns import take

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLE = "What to look at next"
_MOST_BARS = 15


def report(result: Information) -> Report:
    found = result.columns
    columns = (
        *node_columns([result.network[id] for id in result.bits]),
        Column("Bits", found["bits"], "number"),
        Column("Share", found["share"], "percent"),
    )
    note = f"The share of the doubt about {result.node} that a look removes, on average."
    chart = Chart("bar", "Node", ("Bits",))
    return Report(
        title=title_of(result.network),
        answer=(_answer(result),),
        data=lambda: {"information": result.bits},
        facts=(Fact(f"Bits unknown about {result.node}", result.entropy),),
        tables=(ReportTable("information", _TITLE, columns, note=note, chart=chart),),
        figures=(Figure("information", _TITLE, partial(_plot, result)),),
        warnings=result.warnings,
        sources=result.network.sources,
    )


def _answer(result: Information) -> str:
    opening, target = result.conditions.opening(), called(result.network[result.node])
    if not result.entropy:
        return f"{opening}, {target} is certain already."
    best, bits = next(iter(result.bits.items()), ("", 0))
    if not bits:
        return f"{opening}, no other node tells anything about {target}."
    return (
        f"{opening}, look at {called(result.network[best])} next: it tells most about {target}, "
        f"{show(bits)} of the {show(result.entropy)} bits that are unknown."
    )


def _plot(result: Information, ax: Axes) -> None:
    found = take(result.columns, slice(_MOST_BARS))
    shares = [show(share, "percent") for share in found["share"]]
    style.bars(style.axes(ax), found["name"].tolist(), found["bits"].tolist(), shares)
    ax.set_xlabel(style.label(f"Information on {result.network[result.node].name}, in bits", 70))
