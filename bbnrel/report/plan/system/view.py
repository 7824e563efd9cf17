"""The report of `bbnrel plan` on a system."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bbnrel.errors import InputError, InputWarning
from bbnrel.options import option
from bbnrel.planning.systems.advice import SystemAdvice
from bbnrel.report.document import Fact, Figure, Report, ReportTable
from bbnrel.report.formats import duration, heading
from bbnrel.report.plan.json import advice_json, plan_json
from bbnrel.report.plan.system import plots, tables, words
from bbnrel.report.register.form import with_form
from bbnrel.report.writers.terminal import fit_screen

_OWN_FORMATS = {
    "fault tree": (".yaml", ".yml", ".xml"),
    "block diagram": (".yaml", ".yml"),
    "Markov model": (".yaml", ".yml"),
    "network": (".yaml", ".yml", ".xdsl", ".bif"),
}


def system_report(advice: SystemAdvice) -> Report:
    shown = [tables.ranking_table(advice)]
    if advice.plan and advice.plan.actions:
        shown = [tables.plan_table(advice, advice.plan), replace(shown[0], lines=6)]
    extensions = _OWN_FORMATS[advice.study.system.kind]
    found = Report(
        f"What to do first: {advice.title}",
        tuple(words.answer(advice)),
        partial(_json, advice),
        tables=tuple(shown),
        figures=tuple(_figures(advice)),
        slow_tables=partial(_slow_tables, advice),
        notes=tuple(words.notes(advice)),
        assumptions=tuple(words.assumptions(advice)),
        warnings=advice.warnings,
        sources=advice.sources,
        export_warnings={kind: partial(_export_warnings, advice, kind) for kind in extensions},
    )
    found = fit_screen(found)

    def page() -> bytes:
        from bbnrel.report.writers.html import to_page

        whole = (*found.tables, *_slow_tables(advice))
        answer = (*found.answer, *words.planned(advice))
        return to_page(replace(found, answer=answer, facts=tuple(_facts(advice)), tables=whole))

    exports: dict[str, Callable[[], bytes]] = {".html": page}
    exports |= {kind: partial(_improved_file, advice, kind) for kind in extensions}
    return with_form(replace(found, exports=exports), partial(tables.register_form, advice))


def _facts(advice: SystemAdvice) -> Iterator[Fact]:
    figures = {"today": advice.before}
    if advice.plan and advice.plan.actions:
        figures["with the plan"] = advice.plan.after
    for when, value in figures.items():
        yield Fact(f"{heading(advice.objective)} {when}", value, "probability")
        if advice.study.system.is_time_share:
            yield Fact(f"Hours a year {when}", value * advice.hours_a_year, "loss")
    if advice.plan and advice.plan.actions and advice.plan.cost is not None:
        yield Fact("Cost", advice.plan.cost, "money")
    if advice.payback:
        yield Fact("Saving a year", advice.saving, "loss")
        yield Fact("Payback", duration(advice.payback), "text")


def _figures(advice: SystemAdvice) -> Iterator[Figure]:
    title = f"The {advice.study.system.kind}"
    if advice.plan and advice.plan.actions:
        title += " with the plan's changes"
    yield Figure("model", title, partial(plots.draw_model, advice))
    if len(advice.action_table["name"]):
        yield Figure("actions", "What each action gains", partial(plots.draw_actions, advice))
    if advice.study.has_curve:
        yield Figure("budget", "What each budget buys", partial(plots.draw_curve, advice))


def _slow_tables(advice: SystemAdvice) -> tuple[ReportTable, ...]:
    if advice.study.has_curve:
        return (tables.curve_table(advice),)
    return ()


def _improved(advice: SystemAdvice) -> Any:
    if advice.plan is None:
        mend = f"Give {option('budget')}, {option('target')} or {option('max_actions')}"
        raise InputError("The improved model needs a plan", mend=mend)
    return advice.improved


def _improved_file(advice: SystemAdvice, extension: str) -> bytes:
    model, kind = _improved(advice), advice.study.system.kind
    if kind == "fault tree":
        from bbnrel.fta.formats.writing import tree_exports

        return tree_exports(model)[extension]()
    if kind == "block diagram":
        from bbnrel.rbd.writing import to_yaml

        return to_yaml(model)
    if kind == "network":
        from bbnrel.bbn.formats.exchange import network_exports

        return network_exports(lambda: model)[extension]()
    return bytes(model.to_yaml())


def _export_warnings(advice: SystemAdvice, extension: str) -> Sequence[InputWarning]:
    if advice.study.system.kind == "network":
        from bbnrel.bbn.formats.exchange import network_export_warnings

        return network_export_warnings(partial(_improved, advice))[extension]()
    if extension == ".xml":
        from bbnrel.fta.formats.mef_writer import mef_warnings

        return mef_warnings(_improved(advice))
    return ()


def _json(advice: SystemAdvice) -> dict[str, object]:
    system, plan = advice.study.system, advice.plan
    data = advice_json(advice) | {"kind": system.kind, "meaning": system.figure}
    if "hours" in advice.action_table:
        data["hours_a_year"] = advice.hours_a_year
    if system.is_time_share:
        data["hours_before"] = advice.before * advice.hours_a_year
    if plan:
        own: dict[str, object] = {"saving": advice.saving, "payback": advice.payback}
        if system.is_time_share:
            own["hours_after"] = plan.after * advice.hours_a_year
        data["plan"] = plan_json(plan) | own
    return data
