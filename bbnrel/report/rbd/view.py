"""What `bbnrel rbd` says."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from bbnrel.errors import listing, quote
from bbnrel.rbd.analysis import DiagramResult, Sets, details
from bbnrel.rbd.figures import BlockFigures
from bbnrel.rbd.writing import to_yaml
from bbnrel.report.document import Chart, Column, Fact, Figure, Kind, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.rbd import plots

_SIZE = (6.8, 4.2)
_KEYS = (
    "time", "reliability", "unreliability", "availability", "unavailability",
    "availability_at_time", "failure_frequency", "mttf", "failure_rate", "cut_set_count",
    "path_count",
)  # fmt: skip


def report(
    result: DiagramResult, *, cut_sets: int | None = None, paths: int | None = None
) -> Report:
    """`cut_sets` and `paths` say how many of each the terminal shows."""
    diagram, found = result.diagram, details(result)
    return Report(
        title=f"Block diagram: {diagram.name}" if diagram.name else "Block diagram",
        answer=tuple(_answer(result)),
        data=partial(_data, result),
        facts=tuple(_facts(result)),
        tables=(
            _blocks(result),
            _sets(
                "cut_sets", "cut sets", "All have failed", found.cuts, _cut_lines(result, cut_sets)
            ),
            _sets("paths", "paths", "All work", found.paths, paths or 0),
        ),
        figures=tuple(_figures(result)),
        notes=(*diagram.notes, *_notes(result)),
        assumptions=(
            "Blocks fail independently, start new, and are each repaired by a crew of their own.",
            "Criticality is the chance, given that the system has failed, that it would work if "
            "this block did. Downtime is the same for the long run with repair.",
        ),
        warnings=result.warnings,
        sources=diagram.sources,
        exports={
            **dict.fromkeys([".yaml", ".yml"], partial(to_yaml, diagram)),
            ".xml": partial(_fault_tree, result),
        },
    )


def _fault_tree(result: DiagramResult) -> bytes:
    from bbnrel.convert.diagram_tree import diagram_to_tree
    from bbnrel.fta.formats.mef_writer import to_mef

    return to_mef(diagram_to_tree(result.diagram, time=result.time))


def _answer(result: DiagramResult) -> Iterator[str]:
    ranking = details(result).ranking
    span = "" if result.time is None else f" over {show(result.time)} {result.diagram.time_unit}"
    if ranking.by_downtime and result.availability:
        share = show(result.availability, "percent")
        yield f"In the long run the system is up {share} of the time."
    if 0 < result.unreliability < 1e-6:
        chance = show(result.unreliability, "probability")
        yield f"The system's chance of failing{span} is {chance}."
    else:
        yield f"The system's reliability{span} is {show(result.reliability, 'probability')}."
    if worst := [quote(name, 30) for name in ranking.bottlenecks]:
        subject = "By downtime, the" if ranking.by_downtime else "The"
        yield f"{subject} bottleneck{'s are' if worst[1:] else ' is'} {listing(worst, 3)}."


def _facts(result: DiagramResult) -> Iterator[Fact]:
    unit = result.diagram.time_unit
    per_million = f"per million {unit}"
    facts = (
        Fact("Unreliability", result.unreliability, "probability"),
        Fact("MTTF", result.mttf, note=unit),
        Fact("Failure rate", result.failure_rate * 1e6, note=per_million),
        Fact("Availability", result.availability, "probability", "long run"),
        Fact("Unavailability", result.unavailability, "probability"),
        Fact("Outages", result.failure_frequency * 1e6 or math.nan, note=per_million),
    )
    return (fact for fact in facts if show(fact.value))


def _notes(result: DiagramResult) -> Iterator[str]:
    found = details(result)
    if not math.isnan(result.availability):
        yield "Reliability and MTTF assume no repair; availability counts on it."
        units = found.outline.units
        if worn := [quote(u.name, 30) for u in units if u.law.wear and not u.law.repaired]:
            yield f"With no mttr, and so failed in the long run: {listing(worn, 3)}."
    if result.time is not None and result.diagram.time is None and result.time == 8760:
        yield "The mission is one year; --time sets another."
    if found.cuts.total is None:
        yield "The diagram is large, so cut sets and paths wait for --cut-sets N and --paths N."


def _blocks(result: DiagramResult) -> ReportTable:
    blocks, by_downtime, _, _ = details(result).ranking
    values = dict(zip(BlockFigures._fields, zip(*blocks, strict=True), strict=True))
    wanted: tuple[tuple[str, str, Kind, bool], ...] = (
        ("name", "Block", "text", True),
        ("label", "Label", "text", False),
        ("reliability", "Reliability", "probability", False),
        ("unreliability", "Unreliability", "probability", True),
        ("rate", "Failure rate", "number", not math.isnan(result.failure_rate)),
        ("availability", "Availability", "probability", False),
        ("criticality", "Criticality", "percent", not by_downtime),
        ("downtime_criticality", "Downtime", "percent", True),
        ("birnbaum", "Birnbaum", "probability", math.isnan(result.failure_rate)),
        ("diagnostic", "Diagnostic", "probability", False),
        ("raw", "RAW", "number", False),
        ("rrw", "RRW", "number", False),
        ("single_point", "Single point", "text", True),
    )
    columns = tuple(
        Column(header, values[key], kind, terminal)
        for key, header, kind, terminal in wanted
        if key in ("name", "criticality") or any(show(value, kind) for value in values[key])
    )
    chart = Chart("bar", "Block", ("Downtime" if by_downtime else "Criticality",))
    lines = 10 if all(values["single_point"]) else 6
    return ReportTable("blocks", "Blocks, the bottleneck first", columns, lines, chart=chart)


def _cut_lines(result: DiagramResult, asked: int | None) -> int:
    """The cut sets of a plain series would only repeat the table of blocks."""
    if asked is not None:
        return asked
    return 0 if all(block.single_point for block in details(result).ranking.blocks) else 3


def _sets(name: str, what: str, meaning: str, sets: Sets, lines: int) -> ReportTable:
    columns = (
        Column("Blocks", [", ".join(blocks) or "(none)" for blocks, _ in sets.likeliest]),
        Column("Size", [len(blocks) for blocks, _ in sets.likeliest], "integer"),
        Column(meaning, [chance for _, chance in sets.likeliest], "probability"),
    )
    return ReportTable(name, f"Minimal {what}: the likeliest of {show(sets.total)}", columns, lines)


def _figures(result: DiagramResult) -> Iterator[Figure]:
    yield Figure("diagram", "Block diagram", partial(plots.plot_block_diagram, result))
    if result.time is not None:
        title = "Reliability over time, with no repair"
        yield Figure("reliability", title, partial(plots.plot_system_reliability, result), _SIZE)
    if details(result).ranking.shares[0] > 0:
        yield Figure("importance", "Bottlenecks", partial(plots.plot_bottlenecks, result), _SIZE)


def _data(result: DiagramResult) -> dict[str, object]:
    found = details(result)
    return {
        **{key: getattr(result, key) for key in _KEYS},
        "time_unit": result.diagram.time_unit,
        "blocks": [block._asdict() for block in found.ranking.blocks],
        **{
            key: [{"blocks": blocks, "probability": chance} for blocks, chance in sets.likeliest]
            for key, sets in (("cut_sets", found.cuts), ("paths", found.paths))
        },
    }
