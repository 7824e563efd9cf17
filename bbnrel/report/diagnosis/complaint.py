"""The report of `bbnrel diagnose` from modes and effects."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bbnrel.errors import listing, quote
from bbnrel.options import option
from bbnrel.process.chains.paths import innermost
from bbnrel.process.chains.structure import Symptom
from bbnrel.report.chains.page import diagnosis_data
from bbnrel.report.chains.plots import draw_paths
from bbnrel.report.diagnosis.plots import plot_diagnosis
from bbnrel.report.document import Chart, Column, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.writers.json import records
from bbnrel.results.columns import Columns
from bbnrel.study.diagnosis.complaint import ChainDiagnosis

# Being present and being responsible are told apart in the terminal where they differ by this,
# or where the posteriors would seem out of order.
_VISIBLE = 0.02
_LINES = 8


def report(diagnosis: ChainDiagnosis) -> Report:
    suspects = _table(diagnosis, diagnosis.suspect_table)
    causes = _table(diagnosis, diagnosis.cause_table)
    chart = Chart("bar", "Cause", ("Posterior",))
    tables = (
        ReportTable("suspects", "Suspects, likeliest first", suspects, lines=_LINES, chart=chart),
        ReportTable("causes", "All causes, by the chance that they are present", causes, lines=0),
    )
    figures = []
    if len(tables[0]):
        figures.append(Figure("posteriors", "The suspects", partial(plot_diagnosis, diagnosis)))
    if diagnosis.seen:
        figures.append(
            Figure("paths", "The paths to what was seen", partial(draw_paths, diagnosis))
        )
    found = Report(
        "Diagnosis",
        tuple(answer(diagnosis)),
        partial(_json, diagnosis),
        tables=tuple(table for table in tables if len(table)),
        figures=tuple(figures),
        notes=tuple(_notes(diagnosis)),
        assumptions=(
            "The findings are those of one unit. A mode is seen if it occurred, caught or not, and "
            "an effect if a failure that has it escaped the controls.",
            "Causes are independent, and the worksheet lists all of them.",
            "The chances come from the occurrence and detection ratings, through rating tables "
            f"that are assumptions: replace them with {option('rating_tables')}.",
        ),
        warnings=diagnosis.warnings,
        sources=diagnosis.sources,
    )
    return replace(found, exports={".html": partial(_page, diagnosis, found)})


def _page(diagnosis: ChainDiagnosis, found: Report) -> bytes:
    """The page draws the paths live, and as a picture only where scripts do not run."""
    from bbnrel.report.writers.html import pictures, render

    drawn = pictures(found.figures)
    return render(
        "diagnosis.html",
        report=found,
        chains=diagnosis_data(diagnosis),
        pictures=[picture for picture in drawn if picture.name != "paths"],
        without_scripts=[picture for picture in drawn if picture.name == "paths"],
    )


def answer(diagnosis: ChainDiagnosis) -> Iterator[str]:
    suspects = diagnosis.suspect_table
    evidence = " ".join(_evidence(diagnosis))
    count = len(suspects["name"])
    if not count:
        yield f"{evidence} No cause is left."
        return
    chances = suspects["responsible" if diagnosis.seen else "posterior"]
    tied = int(np.isclose(chances, chances[0], rtol=1e-6, atol=0).sum())
    first = _described(suspects, 0)
    if count == 1 and diagnosis.seen and (diagnosis.not_seen or diagnosis.given):
        yield f"{evidence} Only one cause is left to explain it: {first}."
    elif count == 1 and diagnosis.seen:
        yield f"{evidence} Only one cause in the worksheet can explain it: {first}."
    elif tied > 1 and diagnosis.seen and chances[0] == 1:
        names = listing([quote(name) for name in suspects["name"][:tied]], 4)
        yield f"{evidence} It takes {tied} causes to explain it: {names}."
    elif tied > 1:
        yield f"{evidence} {tied:,} causes are equally likely, among them {first}."
    else:
        yield f"{evidence} Likeliest cause: {first}."
    if diagnosis.next_check_id is None:
        yield "Nothing is left in doubt, unless the worksheet lacks a cause."
        return
    at = suspects["id"].tolist().index(diagnosis.next_check_id)
    if at == 0:
        yield "Check that cause next: its state tells most."
    else:
        yield f"Check next: {_described(suspects, at)}, whose state tells most."


def _evidence(diagnosis: ChainDiagnosis) -> Iterator[str]:
    def named(symptoms: Sequence[Symptom]) -> str:
        return listing([quote(symptom.text, 80) for symptom in symptoms])

    if diagnosis.seen:
        yield f"Seen: {named(diagnosis.seen)}."
    if diagnosis.not_seen:
        yield f"Not seen: {named(diagnosis.not_seen)}."
    names = dict(zip(diagnosis.cause_table["id"], diagnosis.cause_table["name"], strict=True))
    for state in ("present", "absent"):
        given = [quote(names[id]) for id, said in diagnosis.given.items() if said == state]
        if given:
            yield f"{state.capitalize()}: {listing(list(dict.fromkeys(given)), 4)}."


def _described(causes: Columns, at: int) -> str:
    text = quote(causes["name"][at], 80)
    if step := causes["step"][at]:
        text += f" at {quote(innermost(step), 40)}"
    return f"{text} ({show(causes['posterior'][at], 'percent')})"


def _responsibility_differs(diagnosis: ChainDiagnosis) -> bool:
    suspects = diagnosis.suspect_table
    gaps = suspects["posterior"] - suspects["responsible"]
    rises = np.diff(suspects["posterior"][:_LINES])
    is_visible = gaps.max(initial=0) > _VISIBLE or rises.max(initial=0) > _VISIBLE / 100
    return bool(diagnosis.seen and is_visible)


def _table(diagnosis: ChainDiagnosis, causes: Columns) -> tuple[Column, ...]:
    columns = [Column("Cause", causes["name"])]
    if any(causes["step"]):
        columns.append(Column("Step", causes["step"]))
    columns += [
        Column("Rows", [listing(rows) for rows in causes["rows"]]),
        Column("Before", causes["prior"], "ppm", terminal=not diagnosis.chains.stretched),
        Column("Posterior", causes["posterior"], "percent"),
    ]
    if diagnosis.seen:
        differs = _responsibility_differs(diagnosis)
        explains = ["; ".join(texts) for texts in causes["explains"]]
        columns += [
            Column("Responsible", causes["responsible"], "percent", terminal=differs),
            Column("Leads to", explains, terminal=len(diagnosis.seen) > 1, below=True),
        ]
    return (
        *columns,
        Column("A check tells, bits", causes["information"], "rough", terminal=False),
        Column("Code", causes["code"], terminal=False),
        Column("Id", causes["id"], terminal=False),
    )


def _notes(diagnosis: ChainDiagnosis) -> Iterator[str]:
    if not diagnosis.seen:
        failed = option("seen", "process_failure")
        yield f"Nothing was seen, so the unit may be sound. If it did fail, add {failed}."
    for text, others in diagnosis.akin.items():
        names = listing([quote(other) for other in others], 3)
        yield f"{quote(text)} was matched exactly. The worksheet also has {names}."
    if _responsibility_differs(diagnosis):
        yield (
            "Posterior is the chance that a cause is present, and Responsible that it produced "
            "what was seen."
        )
    if len(diagnosis.suspect_table["name"]) > 1:
        yield "Causes can be present together, so the posteriors need not add up to 100%."
    if diagnosis.chains.stretched:
        yield "The ratings are stretched to 1-10, so only the ratios of the chances before count."
    if diagnosis.next_check_id:
        result = option("given", {diagnosis.next_check_id: "absent"})
        yield f"If the check finds nothing, add {result}."


def _json(diagnosis: ChainDiagnosis) -> dict[str, object]:
    def findings(symptoms: Sequence[Symptom]) -> list[dict[str, str]]:
        return [{"id": each.id, "kind": each.kind, "text": each.text} for each in symptoms]

    return {
        "model": diagnosis.model,
        "seen": findings(diagnosis.seen),
        "not_seen": findings(diagnosis.not_seen),
        "given": diagnosis.given,
        "causes": records(diagnosis.cause_table),
        "suspects": diagnosis.suspect_table["id"].tolist(),
        "next_check": diagnosis.next_check,
        "next_check_id": diagnosis.next_check_id,
    }
