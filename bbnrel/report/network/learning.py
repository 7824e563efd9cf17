"""What a network learnt from cases."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from bbnrel.bbn.formats.exchange import network_export_warnings, network_exports
from bbnrel.bbn.learning.result import PUBLIC, HeldOut, Learning
from bbnrel.errors import listing, wrong_type
from bbnrel.options import option
from bbnrel.report.document import Column, Fact, Figure, Report, ReportTable
from bbnrel.report.drawing import style
from bbnrel.report.formats import contrasted
from bbnrel.report.network.naming import title_of
from bbnrel.report.writers.json import records
from bbnrel.results.columns import Columns, only, take

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_GROUPS_SHOWN = 2
_RARE = 0.01
_ASSUMPTIONS = (
    "The cases are independent, and are a fair sample: records of rejected parts alone make every "
    "failure look common. That a cell is blank does not depend on what it would have held.",
    "The bounds are 90%. They are exact for a table that every case records with its parents, and "
    "otherwise approximate. With unrecorded nodes, the best fit near the file's numbers is found.",
)


def report(result: Learning) -> Report:
    network, changes = result.network, result.changes
    tables = [_table("numbers", "Every number", result.numbers, 0)]
    figures = []
    if len(changes["number"]):
        tables.append(_table("changes", "The best supported changes", changes, 6))
        draw = partial(plot_learning, result)
        figures.append(Figure("learning", "The numbers before and after", draw))
    return Report(
        title=title_of(network),
        answer=tuple(_answer(result, changes)),
        data=partial(_data, result),
        facts=(
            Fact("Log-likelihood", result.log_likelihood),
            Fact("Steps", result.steps, "integer"),
            Fact("Prior weight", result.prior_weight),
        ),
        tables=tuple(tables),
        figures=tuple(figures),
        notes=(*_confounded(result), result.note),
        assumptions=_ASSUMPTIONS,
        warnings=result.warnings,
        sources=network.sources,
        exports=network_exports(lambda: network),
        export_warnings=network_export_warnings(lambda: network),
    )


def _answer(result: Learning, changes: Columns) -> Iterator[str]:
    opening = f"Learning from {_cases(result.cases)}"
    if not len(changes["number"]):
        yield f"{opening} changes no number."
    else:
        first = {name: values[0] for name, values in changes.items()}
        before, after = contrasted(first["before"], first["after"], "probability")
        number = first["number"]
        if first["kind"] != "table":
            number = f"the {number}"
        yield f"{opening} moves {number} from {before} to {after}."
    if result.held_out is not None:
        yield from _held_out(result.held_out)


def _cases(count: float) -> str:
    if count == 1:
        return "one case"
    return f"{count:,.12g} cases"


def _held_out(held: HeldOut) -> Iterator[str]:
    if not math.isnan(held.before):
        before, after = contrasted(held.before, held.after, "number")
        verdict = "no better than"
        if held.after > held.before:
            verdict = "better than"
        sentence = (
            f"Tested on {_cases(held.cases)} held out, learnt numbers fit {verdict} the file's: "
            f"the log-likelihood of a case goes from {before} to {after}."
        )
        if held.after < held.before and held.impossible_before <= held.impossible_after:
            sentence += f" Keep the file's numbers, or raise {option('prior_weight')}."
        yield sentence
    if held.impossible_before or held.impossible_after:
        yield (
            "Held-out cases that are impossible, and so not compared: "
            f"{held.impossible_before:,.0f} before, and {held.impossible_after:,.0f} after."
        )


def _confounded(result: Learning) -> Iterator[str]:
    for number, group in enumerate(result.confounded[:_MOST_GROUPS_SHOWN], 1):
        yield f"The cases cannot tell apart (group {number}): {listing(group, 4)}."
    if len(result.confounded) > _MOST_GROUPS_SHOWN:
        yield f"The table of every number marks all {len(result.confounded):,} such groups."
    if result.confounded:
        yield "The cases do not fix how a group shares its effect. Record more of its nodes."


def _table(name: str, title: str, numbers: Columns, lines: int) -> ReportTable:
    groups = [group or None for group in numbers["group"].tolist()]
    columns = (
        Column("Number", numbers["number"]),
        Column("Before", numbers["before"], "probability"),
        Column("After", numbers["after"], "probability"),
        Column("Lower", numbers["lower"], "probability"),
        Column("Upper", numbers["upper"], "probability"),
        Column("Cases", numbers["cases"], "rough"),
        Column("Worth", numbers["worth"], "rough", terminal=False),
        Column("Group", groups, "integer", terminal=False),
    )
    note = "Bounds are 90%. Cases are those in which the parents were so, as far as is known."
    return ReportTable(name, title, columns, lines, note, wrapped=True)


def _data(result: Learning) -> dict[str, object]:
    held_out = None
    if result.held_out is not None:
        held = result.held_out
        held_out = {"cases": held.cases, "before": held.before, "after": held.after}
    learning = {
        "log_likelihood": result.log_likelihood,
        "steps": result.steps,
        "converged": result.converged,
        "cases": result.cases,
        "held_out": held_out,
        "confounded": result.confounded,
        "numbers": records(only(result.numbers, *PUBLIC)),
    }
    return {"learning": learning}


def plot_learning(result: Learning, ax: Axes | None = None, *, limit: int = 12) -> Axes:
    """Draw the best supported changes: each number before, and after with its 90% bounds.

    Parameters
    ----------
    result : Learning
        What `Network.learn` returns.
    ax : Axes, optional
        Where to draw. By default, on a new figure.
    limit : int, default 12
        The most numbers.

    Returns
    -------
    Axes
        The plot.

    Examples
    --------
    >>> from bbnrel import bbn, report
    >>> ax = report.plot_learning(bbn.read_network("coolant.yaml").learn("shifts.csv"))
    """
    if not isinstance(result, Learning):
        raise wrong_type("The result to draw", result, "a Learning")
    numbers = take(result.changes, slice(limit))
    rows = range(len(numbers["number"]))
    ax = style.axes(ax)
    style.resize(ax, height=1.5 + 0.4 * max(len(rows), 2))
    ax.hlines(rows, numbers["lower"], numbers["upper"], color=style.BLUE, label="90% bounds")
    ax.plot(numbers["before"], rows, "D", color=style.ORANGE, label="Before", clip_on=False)
    ax.plot(numbers["after"], rows, "o", color=style.BLUE, label="After", clip_on=False)
    ax.set_yticks(rows, [style.label(name, 46, 2) for name in numbers["number"]])
    ax.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    values = sorted(value for value in (*numbers["before"], *numbers["after"]) if value > 0)
    if values and values[len(values) // 2] < _RARE:
        # Linear below the least value, so that a 0 still has its place.
        ax.set_xscale("symlog", linthresh=10 ** math.floor(math.log10(max(values[0], 1e-9))))
    ax.set_xlim(0, min(ax.get_xlim()[1], 1))
    ax.tick_params(axis="y", length=0)
    ax.set_xlabel("Probability")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    return ax
