"""The report of `bbnrel analyze`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bbnrel.bbn.formats.exchange import network_export_warnings, network_exports
from bbnrel.convert.process_tree import process_tree_exports
from bbnrel.report.document import Figure, Report, ReportTable
from bbnrel.report.study import findings, tables, words
from bbnrel.report.study.json import study_json
from bbnrel.report.study.plots import advice
from bbnrel.report.study.plots import findings as plots
from bbnrel.report.writers.terminal import WHOLE, fit_screen
from bbnrel.study.study import Study

_RANKINGS = {"drop": "drop", "efficiency": "efficiency", "drop-per-cost": "drop per cost"}


def report(
    study: Study, *, curve: bool = False, stability: bool = False, explain: bool = False
) -> Report:
    """A plan brings its curve into the files; `curve` also puts it in the terminal's summary."""
    analysis = study.analysis
    notes = [analysis.meaning, *analysis.notes]
    if analysis.now.suggested.any():
        notes.append("? marks a class suggested from the text. Confirm with `bbnrel classify`.")
    with_curve, warnings = curve, study.warnings
    if plan := study.requested_plan:
        with_curve, warnings = True, warnings + plan.warnings
    found = Report(
        f"FMEA study: {analysis.title}",
        tuple(words.answer(study, stability=stability)),
        partial(study_json, study, curve=with_curve, stability=stability),
        facts=tuple(words.facts(analysis)),
        tables=_tables(study, curve=curve, stability=stability, explain=explain),
        figures=study_figures(study),
        slow_tables=partial(_slow_tables, study),
        notes=tuple(notes),
        assumptions=tuple(words.assumptions(analysis)),
        warnings=warnings,
        sources=study.sources,
        exceeded=len(analysis.over_limits["row"]) > 0,
    )
    found = fit_screen(found)
    export_warnings = network_export_warnings(lambda: study.network)
    return replace(found, exports=_exports(study, found), export_warnings=export_warnings)


def study_figures(study: Study) -> tuple[Figure, ...]:
    """The figures that have something to show for this study. None is drawn yet."""
    analysis = study.analysis
    acts, several = len(analysis.actions["name"]), len(analysis.now.causes) > 1
    offered = (
        ("network", "From causes to the failure of the process", plots.plot_network, True),
        ("pareto", "The causes that weigh most", plots.plot_pareto, True),
        ("actions", "What each action buys, taken alone", advice.plot_actions, acts > 0),
        ("rows", "The rows of highest RPN", plots.plot_rows, True),
        ("stability", "How sure the ranking is", advice.plot_stability, several or acts > 1),
        ("budget", "The best plan for each budget", advice.plot_budget, study.has_curve),
        ("classes", "Failure by class of cause", plots.plot_classes, len(analysis.now.classes) > 1),
        ("matrix", "Rows by severity and occurrence", plots.plot_matrix, True),
        ("fishbone", "Fishbone of the causes", plots.plot_fishbone, True),
    )
    return tuple(
        Figure(name, title, partial(plot, study), plots.CHART)
        for name, title, plot, worthwhile in offered
        if worthwhile
    )


def _tables(
    study: Study, *, curve: bool, stability: bool, explain: bool
) -> tuple[ReportTable, ...]:
    """The tables, each with the most lines that it may take of the summary."""
    analysis, plan = study.analysis, study.requested_plan
    ordered = analysis.order_by != "sheet"
    limits = tables.limit_table(analysis)
    # What a flag asks for takes the place of the ranking, and then of the causes.
    other_view = any((curve, ordered, study.groups))
    asked = any((other_view, plan, stability, len(limits)))
    lines = {"actions": 8, "causes": 10, "highest_rpn": 3, "over_limits": WHOLE}
    lines |= {"groups": 12, "plan": 12, "stability": 4, "sensitivity": 4}
    if other_view or (plan and plan.actions):
        lines["actions"] = 0
    if asked and len(analysis.actions["name"]):
        lines["causes"] = 0
    if curve:
        lines["plans"] = WHOLE
    if ordered:
        lines["rows"] = 12

    found = []
    if study.groups:
        found.append(tables.group_table(study))
    if plan:
        found.append(tables.plan_table(study, plan))
    title = f"Actions, by {_RANKINGS[analysis.rank_by]}"
    found.append(tables.action_table(study, analysis.actions, "actions", title))
    if plan or curve:
        found.append(tables.curve_table(study))
    if stability:
        found += tables.stability_tables(analysis, study.default_stability)
    found += [
        findings.cause_table(analysis),
        findings.watch_table(analysis),
        limits,
        findings.class_table(analysis),
        tables.action_table(study, analysis.done, "done", "Done: what each achieved"),
        findings.row_table(analysis),
        findings.suggestion_table(analysis),
    ]
    found = [replace(table, lines=lines.get(table.name, 0)) for table in found]
    if explain:
        from bbnrel.report.worksheet import reading

        found += [replace(one, lines=WHOLE) for one in reading.explain(analysis.coded.worksheet)]
    return tuple(table for table in found if len(table))


def _slow_tables(study: Study) -> tuple[ReportTable, ...]:
    """A workbook always says what money buys and how sure the ranking is."""
    found = tables.stability_tables(study.analysis, study.default_stability)
    if study.has_curve:
        return (tables.curve_table(study), *found)
    return found


def _exports(study: Study, plain: Report) -> dict[str, Callable[[], bytes]]:
    def page() -> bytes:
        from bbnrel.report.study.page import study_page

        return study_page(study, plain)

    models = network_exports(lambda: study.network) | process_tree_exports(
        study.analysis.now.in_probabilities
    )
    return {".html": page, **models}
