"""The report of `bbnrel analyze`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bbnrel.bbn.formats.exchange import network_exports
from bbnrel.convert.process_tree import process_tree_exports
from bbnrel.report.document import Report, ReportTable
from bbnrel.report.study import tables, words
from bbnrel.report.study.json import study_json
from bbnrel.report.study.plots import has_curve, study_figures
from bbnrel.report.writers.terminal import WHOLE, fit_screen
from bbnrel.study.study import Study

_RANKINGS = {"drop": "drop", "efficiency": "efficiency", "drop-per-cost": "drop per cost"}


def report(
    study: Study, *, curve: bool = False, stability: bool = False, explain: bool = False
) -> Report:
    """A plan brings its curve into the files; `curve` also puts it in the terminal's summary."""
    analysis = study.analysis
    notes = [analysis.meaning]
    if analysis.now.suggested.any():
        notes.append("? marks a class suggested from the text. Confirm with `bbnrel classify`.")
    with_curve = curve or study.requested_plan is not None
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
        warnings=study.warnings + (study.requested_plan.warnings if study.requested_plan else ()),
        sources=study.sources,
        exceeded=len(analysis.over_limits["row"]) > 0,
    )
    found = fit_screen(found)
    return replace(found, exports=_exports(study, found))


def _tables(
    study: Study, *, curve: bool, stability: bool, explain: bool
) -> tuple[ReportTable, ...]:
    """The tables, each with the most lines that it may take of the summary."""
    analysis, plan = study.analysis, study.requested_plan
    ordered = analysis.order_by != "sheet"
    # What a flag asks for takes the place of the causes.
    limits = tables.limit_table(analysis)
    asked = plan or curve or stability or explain or ordered or study.groups or len(limits)
    title = f"Actions, by {_RANKINGS[analysis.rank_by]}"
    ranked = not ((plan and plan.actions) or curve or explain or ordered or study.groups)
    wanted = [(tables.action_table(analysis, analysis.actions, "actions", title), 8 * ranked)]
    if plan:
        wanted.insert(0, (tables.plan_table(analysis, plan), 12))
    if study.groups:
        wanted.insert(0, (tables.group_table(study), 12))
    if plan or curve:
        wanted.append((tables.curve_table(study.curve_table, study.model), WHOLE * curve))
    if stability:
        wanted += [
            (table, 4) for table in tables.stability_tables(analysis, study.default_stability)
        ]
    wanted += [
        (tables.cause_table(analysis), 0 if asked and len(analysis.actions["name"]) else 10),
        (tables.watch_table(analysis), 3),
        (limits, WHOLE),
        (tables.class_table(analysis), 0),
        (tables.action_table(analysis, analysis.done, "done", "Done: what each achieved"), 0),
        (tables.row_table(analysis), 12 * ordered),
        (tables.suggestion_table(analysis), 0),
    ]
    if explain:
        from bbnrel.report.worksheet import reading

        wanted += [(table, WHOLE) for table in reading.explain(analysis.coded.worksheet)]
    return tuple(replace(table, lines=lines) for table, lines in wanted if len(table))


def _slow_tables(study: Study) -> tuple[ReportTable, ...]:
    """A workbook always says what money buys and how sure the ranking is."""
    found = tables.stability_tables(study.analysis, study.default_stability)
    return (
        (tables.curve_table(study.curve_table, study.model), *found) if has_curve(study) else found
    )


def _exports(study: Study, plain: Report) -> dict[str, Callable[[], bytes]]:
    def page() -> bytes:
        from bbnrel.report.study.page import study_page

        return study_page(study, plain)

    models = network_exports(lambda: study.network) | process_tree_exports(study.analysis.now)
    return {".html": page, **models}
