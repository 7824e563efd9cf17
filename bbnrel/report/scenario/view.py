"""The report of `bbnrel scenario`."""

from __future__ import annotations

from functools import partial

from bbnrel.errors import quote
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import chance_kind, show
from bbnrel.report.scenario.plots import plot_scenarios
from bbnrel.report.writers.json import records
from bbnrel.scenario.running import Comparison


def report(comparison: Comparison) -> Report:
    table, kind = dict(comparison.table), chance_kind(comparison.relative)
    names, tops = table.pop("name"), table.pop("top_probability")
    plans, best = table.pop("actions"), int(tops.argmin())
    columns = (
        Column("Scenario", names),
        Column("Probability", tops, kind),
        Column("Drop", table.pop("drop"), kind),
        Column("Cost", table.pop("cost"), "money"),
        Column("Actions", [len(plan) for plan in plans], "integer"),
        Column("Action names", ["; ".join(plan) for plan in plans], terminal=False),
        *(
            Column(label, values, "text" if values.dtype == object else "number", terminal=False)
            for label, values in table.items()
        ),
    )
    chart = Chart("bar", "Scenario", ("Probability",))
    return Report(
        "Scenarios",
        (f"The lowest process failure is {show(tops[best], kind)}, in {quote(names[best])}.",),
        lambda: {
            "model": comparison.model,
            "meaning": comparison.meaning,
            "baseline": comparison.baseline,
            "scenarios": records(comparison.table),
        },
        facts=(Fact("Baseline", comparison.baseline, kind), Fact("Scenarios", len(names))),
        tables=(ReportTable("scenarios", "Scenarios", columns, lines=16, chart=chart),),
        figures=(Figure("scenarios", "Scenarios compared", partial(plot_scenarios, comparison)),),
        notes=(comparison.meaning,),
        assumptions=("The total RPN and the links stay at the worksheet's baseline.",),
        warnings=comparison.warnings,
        sources=comparison.sources,
    )
