"""What `bbnrel rbd` says."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from bbnrel.errors import InputWarning, OutputWarning, listing, quote
from bbnrel.options import option
from bbnrel.rbd.result import DiagramResult, Sets
from bbnrel.rbd.writing import to_yaml
from bbnrel.report.document import Chart, Column, Fact, Figure, Kind, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.rbd import plant, plots
from bbnrel.results.columns import as_list, records

_SIZE = (6.8, 4.2)
_MISSION_FIGURES = (
    "reliability",
    "unreliability",
    "criticality",
    "birnbaum",
    "diagnostic",
    "raw",
    "rrw",
)
_KEYS = (
    "time", "reliability", "unreliability", "availability", "unavailability",
    "availability_at_time", "failure_frequency", "mttf", "failure_rate", "cut_set_count",
    "path_count",
)  # fmt: skip


def report(
    result: DiagramResult, *, cut_sets: int | None = None, paths: int | None = None
) -> Report:
    """`cut_sets` and `paths` say how many of each the terminal shows."""
    diagram, title = result.diagram, "Block diagram"
    if diagram.name:
        title += f": {diagram.name}"
    return Report(
        title=title,
        answer=tuple(_answer(result)),
        data=partial(_data, result),
        facts=tuple(_facts(result)),
        tables=(
            _blocks(result),
            _cut_sets(result, cut_sets),
            _paths(result, paths or 0),
        ),
        figures=tuple(_figures(result)),
        notes=(*diagram.notes, *plant.notes(result), *_notes(result)),
        assumptions=(
            *plant.assumptions(result),
            "Criticality is the chance, given that the system has failed, that it would work if "
            "this block did. Downtime is the same for the long run with repair.",
        ),
        warnings=result.warnings,
        sources=diagram.sources,
        exports={
            **dict.fromkeys([".yaml", ".yml"], partial(to_yaml, diagram)),
            ".xml": partial(_fault_tree, result),
        },
        export_warnings={".xml": partial(_lost_in_tree, result)},
    )


def _fault_tree(result: DiagramResult) -> bytes:
    from bbnrel.convert.diagram_tree import diagram_to_tree
    from bbnrel.fta.formats.mef_writer import to_mef

    repair = result.ranking.by_downtime
    return to_mef(diagram_to_tree(result.diagram, time=result.time, repair=repair))


def _lost_in_tree(result: DiagramResult) -> list[InputWarning]:
    from bbnrel.convert.diagram_tree import left_out

    return [*_lost_repair(result), *left_out(result.diagram, repair=result.ranking.by_downtime)]


def _lost_repair(result: DiagramResult) -> list[InputWarning]:
    if result.ranking.by_downtime or not result.cycles:
        return []
    problem = "The fault tree leaves out repair, so its top event is the unreliability"
    mend = "For the unavailability, use bbnrel.convert.diagram_to_tree(diagram, repair=True)"
    return [OutputWarning(problem, result.diagram.place, mend)]


def _answer(result: DiagramResult) -> Iterator[str]:
    ranking = result.ranking
    leads_with_uptime = ranking.by_downtime and result.availability > 0
    if leads_with_uptime:
        share = show(result.availability, "percent")
        yield f"In the long run the system is up {share} of the time."
    elif ranking.by_downtime and result.unrepaired and not result.time_is_given:
        names = listing([quote(name, 30) for name in result.unrepaired], 3)
        yield f"The system ends up down for good, since there is no mttr for {names}."
    else:
        yield _reliability(result)
    yield from plant.output_sentence(result)
    worst = [quote(name, 30) for name in ranking.bottlenecks]
    subject = "The"
    if ranking.by_output:
        subject = "By lost output, the"
    elif ranking.by_downtime:
        subject = "By downtime, the"
    if len(worst) == 1:
        yield f"{subject} bottleneck is {worst[0]}."
    elif worst:
        yield f"{subject} bottlenecks are {listing(worst, 3)}."
    yield from plant.crew_sentence(result)
    if leads_with_uptime and result.time_is_given:
        yield _reliability(result)


def _reliability(result: DiagramResult) -> str:
    span = ""
    if result.time is not None:
        span = f" over {show(result.time)} {result.diagram.time_unit}"
    span = _without_repair(result, span)
    if 0 < result.unreliability < 1e-6:
        chance = show(result.unreliability, "probability")
        return f"The system's chance of failing{span} is {chance}."
    return f"The system's reliability{span} is {show(result.reliability, 'probability')}."


def _without_repair(result: DiagramResult, words: str) -> str:
    """Mark a figure that a reader of a repaired plant's report would take to count on repair."""
    if result.ranking.by_downtime:
        return f"{words} without repair"
    return words


def _facts(result: DiagramResult) -> Iterator[Fact]:
    unit = result.diagram.time_unit
    per_million = f"per million {unit}"
    life_note, run_note = unit, "long run"
    if result.cycles:
        life_note += ", without repair"
    if result.unrepaired:
        run_note += ", with some blocks never repaired"
    life = [
        Fact("Time to first failure", result.mttf_with_repair, note=f"{unit}, with repair"),
        Fact("MTTF", result.mttf, note=life_note),
        Fact("Failure rate", result.failure_rate * 1e6, note=per_million),
    ]
    long_run = [
        Fact("Availability", result.availability, "probability", run_note),
        Fact("Unavailability", result.unavailability, "probability"),
        Fact("Outages", result.failure_frequency * 1e6 or math.nan, note=per_million),
    ]
    if result.ranking.by_downtime:
        facts = [*long_run, Fact("Downtime", result.downtime_per_year, note="hours a year"), *life]
    else:
        facts = [Fact("Unreliability", result.unreliability, "probability"), *life, *long_run]
    return (fact for fact in (*plant.facts(result), *facts) if show(fact.value))


def _notes(result: DiagramResult) -> Iterator[str]:
    if not math.isnan(result.availability):
        if not result.ranking.by_downtime:
            yield "Reliability and MTTF assume no repair; availability counts on it."
        if result.unrepaired:
            names = listing([quote(name, 30) for name in result.unrepaired], 3)
            yield f"With no mttr, and so failed in the long run: {names}."
    if result.time is not None and not result.time_is_given:
        if result.ranking.by_downtime:
            yield f"For the chance of lasting a mission without repair, give {option('time')}."
        else:
            yield f"The mission is one year; {option('time')} sets another."
    if result.cut_set_count is None:
        flags = f"{option('cut_sets', 10)} and {option('paths', 10)}"
        yield f"The diagram is large, so cut sets and paths are listed only with {flags}."


def _blocks(result: DiagramResult) -> ReportTable:
    values = {name: as_list(column) for name, column in result.block_columns.items()}
    if not result.diagram.has_capacities:
        values.pop("output_criticality", None)
    by_downtime = result.ranking.by_downtime
    is_series = not math.isnan(result.failure_rate)
    marked = partial(_without_repair, result)
    wanted: list[tuple[str, str, Kind, bool]] = [
        ("name", "Block", "text", True),
        ("label", "Label", "text", False),
        ("reliability", marked("Reliability"), "probability", False),
        ("unreliability", marked("Unreliability"), "probability", not by_downtime),
        ("rate", "Failure rate", "number", is_series),
        ("availability", "Availability", "probability", by_downtime),
        ("criticality", marked("Criticality"), "percent", not by_downtime),
        ("output_criticality", "Lost output", "percent", True),
        ("hours_lost", "Hours lost a year", "number", True),
        ("downtime_criticality", "Downtime", "percent", True),
        ("birnbaum", marked("Birnbaum"), "probability", not is_series and not by_downtime),
        ("diagnostic", marked("Diagnostic"), "probability", False),
        ("raw", marked("RAW"), "number", False),
        ("rrw", marked("RRW"), "number", False),
        ("single_point", "Single point", "text", True),
    ]
    ranked_by = "Criticality"
    if by_downtime:
        ranked_by = "Downtime"
        wanted = [
            column for column in wanted if column[0] not in _MISSION_FIGURES or result.time_is_given
        ]
    if result.ranking.by_output:
        ranked_by = "Lost output"
    columns = tuple(
        Column(header, values[key], kind, terminal)
        for key, header, kind, terminal in wanted
        if key in values
        if key in ("name", "criticality") or any(show(value, kind) for value in values[key])
    )
    lines = 6
    if all(values["single_point"]):
        lines = 10
    chart = Chart("bar", "Block", (ranked_by,))
    return ReportTable("blocks", "Blocks, the bottleneck first", columns, lines, chart=chart)


def _cut_sets(result: DiagramResult, lines: int | None) -> ReportTable:
    if lines is None:
        lines = 3
        # The cut sets of a plain series would only repeat the table of blocks.
        if all(block.single_point for block in result.ranking.blocks):
            lines = 0
    if result.long_run_cuts is not None:
        return _sets("cut_sets", "cut sets", "All are down", result.long_run_cuts, lines)
    return _sets("cut_sets", "cut sets", "All have failed", result.minimal_cuts, lines)


def _paths(result: DiagramResult, lines: int) -> ReportTable:
    if result.long_run_paths is not None:
        return _sets("paths", "paths", "All are up", result.long_run_paths, lines)
    return _sets("paths", "paths", _without_repair(result, "All work"), result.minimal_paths, lines)


def _sets(name: str, what: str, meaning: str, sets: Sets, lines: int) -> ReportTable:
    columns = (
        Column("Blocks", [", ".join(blocks) or "(none)" for blocks, _ in sets.likeliest]),
        Column("Size", [len(blocks) for blocks, _ in sets.likeliest], "integer"),
        Column(meaning, [chance for _, chance in sets.likeliest], "probability"),
    )
    return ReportTable(name, f"Minimal {what}: the likeliest of {show(sets.total)}", columns, lines)


def _figures(result: DiagramResult) -> Iterator[Figure]:
    yield Figure("diagram", "Block diagram", partial(plots.plot_block_diagram, result))
    if result.ranking.shares[0] > 0:
        yield Figure("importance", "Bottlenecks", partial(plots.plot_bottlenecks, result), _SIZE)
    if result.time is not None:
        title = "Reliability over time, with no repair"
        yield Figure("reliability", title, partial(plots.plot_system_reliability, result), _SIZE)


def _data(result: DiagramResult) -> dict[str, object]:
    return {
        **{key: getattr(result, key) for key in _KEYS},
        **plant.data(result),
        "time_unit": result.diagram.time_unit,
        "blocks": records(result.block_columns),
        **{
            key: [{"blocks": blocks, "probability": chance} for blocks, chance in sets.likeliest]
            for key, sets in (("cut_sets", result.minimal_cuts), ("paths", result.minimal_paths))
        },
    }
