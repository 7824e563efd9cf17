"""Which of a network's numbers an answer hangs on."""

from __future__ import annotations

from functools import partial

from bbnrel.bbn.questions.sensitivity import Sensitivity
from bbnrel.report.document import Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import contrasted, show
from bbnrel.report.network.naming import called, title_of
from bbnrel.report.network.plots.numbers import plot_sensitivity
from bbnrel.report.writers.json import records
from bbnrel.results.columns import Columns, only

_KEYS = ("node", "state", "parents", "value", "derivative")
_ASSUMPTIONS = (
    "One number moves at a time, and the rest of its row in proportion. A number above one half "
    "moves by 10% of its complement, so 0.99 becomes 0.989 and 0.991.",
)


def report(result: Sensitivity) -> Report:
    influential = result.influential
    tables = [_table("sensitivity", "Every number", result.numbers, 0)]
    figures = []
    if len(influential["number"]):
        tables.append(_table("influential", "The numbers that matter most", influential, 8))
        draw = partial(plot_sensitivity, result)
        figures.append(Figure("tornado", "What 10% in each number does", draw))
    return Report(
        title=title_of(result.network),
        answer=_answer(result, influential),
        data=lambda: {"sensitivity": records(only(result.numbers, *_KEYS))},
        facts=(Fact("Numbers that move it", len(influential["number"]), "integer"),),
        tables=tuple(tables),
        figures=tuple(figures),
        assumptions=_ASSUMPTIONS,
        warnings=result.warnings,
        sources=result.network.sources,
    )


def _answer(result: Sensitivity, influential: Columns) -> tuple[str, ...]:
    lead = (
        f"{result.conditions.opening()}, {called(result.network[result.node])} is {result.state} "
        f"with probability {show(result.probability, 'probability')}."
    )
    if not len(influential["number"]):
        return lead, "A change of 10% in any one number leaves that as it is."
    first = {name: values[0] for name, values in influential.items()}
    ends = first["if_lower"], first["if_higher"]
    low, high = contrasted(min(ends), max(ends), "probability")
    number = first["number"]
    if first["kind"] != "table":
        number = f"the {number}"
    return lead, (
        f"That hangs most on {number}, now {show(first['value'], 'probability')}: a change of "
        f"{show(first['change'], 'probability')} either way puts it between {low} and {high}."
    )


def _table(name: str, title: str, numbers: Columns, lines: int) -> ReportTable:
    columns = (
        Column("Number", numbers["number"]),
        Column("Value", numbers["value"], "probability"),
        Column("Derivative", numbers["derivative"], "number"),
        Column("Change", numbers["change"], "probability", terminal=False),
        Column("If lower", numbers["if_lower"], "probability"),
        Column("If higher", numbers["if_higher"], "probability"),
    )
    note = "The answer if the number, or above one half its complement, is off by 10%."
    return ReportTable(name, title, columns, lines, note, wrapped=True)
