"""What a network learnt from cases."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from bbnrel.bbn.formats.exchange import network_export_warnings, network_exports
from bbnrel.bbn.learning.result import PUBLIC, HeldOut, Learning
from bbnrel.errors import listing
from bbnrel.options import option
from bbnrel.report.document import Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import contrasted
from bbnrel.report.network.naming import title_of
from bbnrel.report.network.plots.numbers import plot_learning
from bbnrel.report.writers.json import records
from bbnrel.results.columns import Columns, only

_MOST_GROUPS_SHOWN = 2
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
