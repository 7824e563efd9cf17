"""The report of `bbnrel diagnose`."""

from __future__ import annotations

from functools import partial

from bbnrel.errors import listing, quote
from bbnrel.options import option
from bbnrel.report.diagnosis.plots import plot_diagnosis
from bbnrel.report.document import Chart, Column, Figure, Report, ReportTable
from bbnrel.report.formats import chance_kind, show
from bbnrel.report.study.findings import marked
from bbnrel.report.writers.json import records
from bbnrel.study.diagnosis.classes import Diagnosis


def report(diagnosis: Diagnosis) -> Report:
    causes, classes, kind = (
        diagnosis.cause_table,
        diagnosis.class_table,
        chance_kind(diagnosis.relative),
    )

    def described(at: int) -> str:
        chance = show(causes["posterior"][at], "percent")
        return f"{causes['code'][at]} {quote(causes['name'][at], 50)} ({chance})"

    seen = listing([f"{code} is {state}" for code, state in diagnosis.given.items()])
    known = "The process failed"
    if seen:
        known += f", and {seen}"
    answer = [f"{known}. Likeliest cause: {described(0)}."]
    if diagnosis.next_check is None:
        answer.append("No cause is left in doubt.")
    else:
        at = causes["code"].tolist().index(diagnosis.next_check)
        answer.append(f"Check next: {described(at)}, whose state tells most.")
    cause_columns = (
        Column("Code", causes["code"]),
        Column("Cause", causes["name"]),
        Column("Class", marked(causes["class_code"], causes["suggested"])),
        Column("Before", causes["prior"], kind),
        Column("Posterior", causes["posterior"], "percent"),
        Column("A check tells, bits", causes["information"], "rough"),
    )
    class_columns = (
        Column("Class", classes["code"]),
        Column("Name", classes["name"]),
        Column("Before", classes["prior"], kind),
        Column("Posterior", classes["posterior"], "percent"),
    )
    notes = ["Causes can be present together, so the posteriors need not add up to 100%."]
    if diagnosis.relative:
        other_model = option("model", "occurrence")
        notes.append(f"They rest on RPN shares, which are relative. For rates use {other_model}.")
    if causes["suggested"].any():
        notes.append("? marks a class suggested from the text.")
    chart = Chart("bar", "Cause", ("Posterior",))
    return Report(
        "Diagnosis",
        tuple(answer),
        lambda: {
            "model": diagnosis.model,
            "given": diagnosis.given,
            "causes": records(causes),
            "classes": records(classes),
            "next_check": diagnosis.next_check,
        },
        tables=(
            ReportTable("causes", "Causes, likeliest first", cause_columns, lines=7, chart=chart),
            ReportTable("classes", "Classes", class_columns, lines=3),
        ),
        figures=(Figure("posteriors", "The likeliest causes", partial(plot_diagnosis, diagnosis)),),
        notes=tuple(notes),
        assumptions=("Causes are independent, and the worksheet lists all of them.",),
        warnings=diagnosis.warnings,
        sources=diagnosis.sources,
    )
