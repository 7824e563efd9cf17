"""The report of `bbnrel scenario`."""

from __future__ import annotations

from functools import partial

from bbnrel.errors import quote
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.scenario.plots import notation_of, plot_scenarios
from bbnrel.report.writers.json import records
from bbnrel.scenario.running import Comparison


def report(comparison: Comparison) -> Report:
    table, notation = dict(comparison.table), notation_of(comparison)
    names, tops = table.pop("name"), comparison.figures
    del table["top_probability"]
    table.pop("loss", None)
    plans, best = table.pop("actions"), int(tops.argmin())
    header, subject, baseline = notation.header, notation.subject.lower(), "worksheet"
    if comparison.objective:
        header, subject, baseline = notation.subject, comparison.objective, comparison.model
    if comparison.is_time_share:
        header, subject = "Hours a year", notation.subject.lower()
    columns = (
        Column("Scenario", names),
        notation.column(header, tops),
        notation.column("Drop", table.pop("drop")),
        Column("Cost", table.pop("cost"), "money"),
        Column("Actions", [len(plan) for plan in plans], "integer"),
        Column("Action names", ["; ".join(plan) for plan in plans], terminal=False),
        *(
            Column(label, values, "text" if values.dtype == object else "number", terminal=False)
            for label, values in table.items()
        ),
    )
    chart = Chart("bar", "Scenario", (header,))
    lowest = f"{subject} is {notation.show(tops[best])}"
    return Report(
        "Scenarios",
        (f"The lowest {lowest}, in {quote(names[best])}.",),
        lambda: {
            "model": comparison.model,
            "meaning": comparison.meaning,
            "baseline": comparison.baseline,
            "scenarios": records(comparison.table),
        },
        facts=(
            Fact("Baseline", comparison.baseline * notation.factor, notation.kind),
            Fact("Scenarios", len(names)),
        ),
        tables=(ReportTable("scenarios", "Scenarios", columns, lines=16, chart=chart),),
        figures=(Figure("scenarios", "Scenarios compared", partial(plot_scenarios, comparison)),),
        notes=(comparison.meaning,),
        assumptions=(f"Every scenario is measured against the {baseline} as it is now.",),
        warnings=comparison.warnings,
        sources=comparison.sources,
    )
