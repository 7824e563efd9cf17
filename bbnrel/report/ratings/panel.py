"""The report of `bbnrel panel`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from bbnrel.errors import quote
from bbnrel.ratings.panels.pooling import Panel
from bbnrel.ratings.panels.priority import COVERAGE_FACTOR
from bbnrel.ratings.records import Records
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.ratings.parts import FIGURE_SIZE, column, counted, with_revision
from bbnrel.report.ratings.plots import plot_additive, plot_panel, plot_weights

# In simulation the bands hold 85% of the true ratings with 11 modes, and 51% with 44.
_MANY_MODES = 20


def report(result: Panel) -> Report:
    """The modes by RPN with the ranks that each may have, then the additive model."""
    modes, answers = result.records["modes"], result.records["answers"]
    complete = result.leader == "rpn"
    leader = result.leader
    tables = list(_modes(result))
    if complete:
        leader = "RPN"
        tables += _additive(result)
    figures = [
        Figure(
            "pareto",
            f"Failure modes by {leader}, with ±2σ",
            partial(plot_panel, result),
            FIGURE_SIZE,
        )
    ]
    if complete:
        figures += [
            Figure(
                "additive",
                "The weighted additive model",
                partial(plot_additive, result),
                FIGURE_SIZE,
            ),
            Figure(
                "weights", "Ranks under other weights", partial(plot_weights, result), FIGURE_SIZE
            ),
        ]
    whole = Report(
        title="Ratings from a panel",
        answer=tuple(_answer(result, leader)),
        data=lambda: {**result.records, "weights": result.weights},
        facts=(
            Fact("Raters", len({each["rater"] for each in answers}), "integer"),
            Fact("Failure modes", len(modes), "integer"),
            Fact("Answers", len(answers), "integer"),
        ),
        tables=(*tables, _answers(answers)),
        figures=tuple(figures),
        notes=tuple(_notes(result)),
        assumptions=(
            "The rankings are scaled by the ZM II technique: Thurstone's case V by generalised "
            "least squares, between the anchors Z (0) and M (10). Of scores and points only the "
            "order counts.",
            "σ treats all pairs as independent, so the ±2σ bands hold the true rating less often "
            "than 95% of the time, above all with many modes.",
            "The ratings spread the ranked modes between the anchors, so they do not compare "
            "with ratings made in another way. For a worksheet, those below 1 become 1.",
        ),
        warnings=result.warnings,
        sources=result.sources,
    )
    return with_revision(whole, result.revision)


def _answer(result: Panel, leader: str) -> Iterator[str]:
    top, *others = result.records["modes"]
    yield f"{quote(top['name'], 45)} has the highest {leader}, {_banded(top, result.leader)}."
    overlapping = top["worst_rank"] - 1
    if overlapping:
        yield f"The panel cannot tell it apart from {counted(overlapping, 'other mode')}."
    elif others:
        yield "It stands clear of all the other modes."


def _notes(result: Panel) -> Iterator[str]:
    yield "Ratings run from 0 to 10. Modes whose ±2σ bands overlap cannot be told apart."
    if result.leader != "rpn":
        yield "An RPN needs answers on severity, occurrence and detection."
    if len(result.records["modes"]) > _MANY_MODES:
        yield "With this many modes the bands are too narrow: take them as a lower limit."


def _span(modes: Records, prefix: str) -> list[str]:
    ends = ((mode[f"{prefix}best_rank"], mode[f"{prefix}worst_rank"]) for mode in modes)
    return [f"{best}–{worst}" if best < worst else str(best) for best, worst in ends]


def _modes(result: Panel) -> tuple[ReportTable, ReportTable]:
    """The ratings as a table that `analyze` reads, and with their bands for people to read."""
    modes = result.records["modes"]
    raised = result.records_for_worksheet
    shown = {name.capitalize(): name for name in result.factors}
    if result.leader == "rpn":
        shown["RPN"] = "rpn"
    name = column(modes, "Failure mode", "name", "text")
    exact, banded = [name], [name]
    for header, key in shown.items():
        exact.append(column(raised, header, key))
        if key != "rpn":
            exact.append(column(raised, f"{header} SD", f"{key}_sd", terminal=False))
        banded.append(Column(header, [_banded(mode, key) for mode in modes], "number"))
    banded.append(Column("Rank", _span(modes, ""), "number"))
    leader = next(header for header, key in shown.items() if key == result.leader)
    chart = Chart("bar", name.header, (leader,))
    return (
        ReportTable(
            "ratings",
            "Ratings for a worksheet, raised to 1 where lower",
            tuple(exact),
            lines=0,
            chart=chart,
        ),
        ReportTable(
            "bands", "Ratings ± 2σ, and the ranks that these allow", tuple(banded), lines=8
        ),
    )


def _banded(mode: Mapping[str, Any], key: str) -> str:
    half_width = COVERAGE_FACTOR * mode[f"{key}_sd"]
    if key == "rpn":
        return f"{mode[key]:.0f} ± {half_width:.0f}"
    return f"{mode[key]:.1f} ± {half_width:.1f}"


def _additive(result: Panel) -> tuple[ReportTable, ReportTable]:
    modes = sorted(result.records["modes"], key=lambda mode: mode["additive_rank"])
    tried = result.records["sensitivity"]
    columns = (
        column(modes, "Failure mode", "name", "text"),
        column(modes, "Score", "additive"),
        column(modes, "Score SD", "additive_sd"),
        Column("Ranks under other weights", _span(modes, "additive_")),
    )
    each_weight = (
        column(tried, "Weights", "weights", "text"),
        column(tried, "Failure mode", "name", "text"),
        column(tried, "Score", "additive"),
        column(tried, "Rank", "rank", "integer"),
    )
    return (
        ReportTable(
            "additive", f"Additive model, S/O/D weighted {tried[0]['weights']}", columns, lines=4
        ),
        ReportTable("sensitivity", "Sensitivity to the weights", each_weight, lines=0),
    )


def _answers(answers: Records) -> ReportTable:
    columns = (
        column(answers, "Rater", "rater", "text"),
        column(answers, "Factor", "factor", "text"),
        column(answers, "Given as", "form", "text"),
        column(answers, "Modes named", "modes", "integer"),
    )
    return ReportTable("answers", "Answers", columns, lines=0)
