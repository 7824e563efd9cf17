"""What `bbnrel fta` says."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial

from bbnrel.errors import InputWarning, listing, quote
from bbnrel.fta.formats.writing import tree_exports
from bbnrel.fta.result import TreeAnalysis
from bbnrel.options import option
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.fta import plots
from bbnrel.report.writers.terminal import WHOLE, fit_screen

NETWORK_FORMATS = (".xdsl", ".bif")

_SIZE = (6.8, 4.2)
_ASSUMPTIONS = (
    "Basic events are independent, apart from the common-cause groups. In such a group, [a] is "
    "a failing alone and [a b] both failing from one cause.",
    "A cut set's probability is the product of its events'. Cut sets overlap, so these do not "
    "add up to the top's, which is found without them.",
    "Birnbaum is P(top if the event occurs) - P(top if it does not). Criticality is Birnbaum × "
    "P(event) / P(top), and diagnostic is P(event, given the top); other tools call one or the "
    "other Fussell-Vesely. RAW and RRW are the factors by which the top probability rises if "
    "the event is sure, and falls if it is impossible.",
)


def report(
    result: TreeAnalysis,
    *,
    cut_sets: int | None = None,
    importance: bool = False,
    curve: bool = False,
) -> Report:
    """The terminal shows in full what the options say was asked for, and the rest if it fits."""
    cut_lines, event_lines, curve_lines = 5, 8, 0
    if cut_sets is not None:
        cut_lines, event_lines = max(cut_sets, WHOLE), 0
    if curve:
        curve_lines, event_lines = WHOLE, 0
    if importance:
        event_lines = WHOLE
    tables = [
        *_cut_sets(result, cut_lines),
        _events(result, event_lines),
        *_curve(result, curve_lines),
    ]
    # A CSV holds the first table, which should be one that was asked for.
    tables.sort(key=lambda table: table.lines < WHOLE)
    found = Report(
        title=f"Fault tree: {result.tree.name or result.top}",
        answer=tuple(_answer(result)),
        data=partial(_data, result),
        facts=tuple(_facts(result)),
        tables=tuple(tables),
        figures=tuple(_figures(result)),
        notes=tuple(_notes(result)),
        assumptions=_ASSUMPTIONS,
        warnings=result.warnings,
        sources=result.tree.sources,
        exports={
            **tree_exports(result.tree, top=result.top, time=result.time),
            **{extension: _network(result, extension) for extension in NETWORK_FORMATS},
        },
        export_warnings={
            ".xml": partial(_mef_warnings, result),
            **{kind: partial(_network_warnings, result, kind) for kind in NETWORK_FORMATS},
        },
    )
    return fit_screen(found)


def _mef_warnings(result: TreeAnalysis) -> list[InputWarning]:
    from bbnrel.fta.formats.mef_writer import mef_warnings

    return mef_warnings(result.tree, top=result.top, time=result.time)


def _network_warnings(result: TreeAnalysis, extension: str) -> list[InputWarning]:
    from bbnrel.bbn.formats.exchange import network_export_warnings
    from bbnrel.convert.tree_network import tree_to_network

    network = partial(tree_to_network, result.tree, top=result.top, time=result.time)
    return network_export_warnings(network)[extension]()


def _network(result: TreeAnalysis, extension: str) -> Callable[[], bytes]:
    def written() -> bytes:
        from bbnrel.bbn.formats.exchange import network_exports
        from bbnrel.convert.tree_network import tree_to_network

        network = partial(tree_to_network, result.tree, top=result.top, time=result.time)
        return network_exports(network)[extension]()

    return written


def _answer(result: TreeAnalysis) -> Iterator[str]:
    top = quote(result.top)
    if math.isnan(result.probability):
        yield f"The top event {top} has no probability, since some events have none."
    else:
        when = ""
        if result.depends_on_time:
            when = f" at {show(result.time)} hours"
        yield f"The probability of {top}{when} is {show(result.probability, 'probability')}."
    if (
        result.likeliest_cut_sets
        and not result.likeliest_cut_sets[0].events
        and result.cut_set_count == 1
    ):
        yield "It occurs even when no event has, so its one minimal cut set is empty."
    elif result.cut_set_count == 0:
        yield "No combination of events can cause it."
    elif result.single_points:
        names = listing([quote(name, 30) for name in result.single_points], 3)
        if len(result.single_points) == 1:
            yield f"Single point of failure: {names}."
        else:
            yield f"Single points of failure: {names}."
    elif result.single_points is not None:
        yield "There is no single point of failure."


def _facts(result: TreeAnalysis) -> Iterator[Fact]:
    logic = result.logic
    yield Fact("Events", len(logic.events), "integer")
    yield Fact("Gates", sum(name in result.tree.gates for name in logic.gates), "integer")
    if result.cut_set_count is not None:
        yield Fact("Minimal cut sets", result.cut_set_count, "integer")
    if show(result.mean_probability):
        yield Fact("Mean over the mission", result.mean_probability, "probability")
    if spread := result.uncertainty:
        yield Fact(f"Mean of {len(spread.samples):,} draws", spread.mean, "probability")
        yield Fact("Median", spread.median, "probability")
        for side, bound in zip(("Lower", "Upper"), spread.bounds, strict=True):
            yield Fact(f"{side} {spread.confidence * 100:g}% bound", bound, "probability")


def _notes(result: TreeAnalysis) -> Iterator[str]:
    if not result.coherent and result.cut_set_count is not None:
        yield (
            "The tree has negations. Each cut set causes the top event if no other event has "
            "occurred; a further one may undo it. The top probability is exact."
        )
    if result.has_deviates and result.uncertainty is None:
        yield f"Deviates stand at their mean; {option('samples', 10000)} gives bounds."
    if model := result.tree.worksheet_options.get("model"):
        yield f"Events from the worksheet follow its {model} model."
    if result.cut_set_count is None and result.measures is None:
        yield f"For more, add {option('cut_sets', 10)} or {option('importance', True)}."


def _cut_sets(result: TreeAnalysis, lines: int) -> Iterator[ReportTable]:
    if not result.likeliest_cut_sets:
        return
    sets = result.likeliest_cut_sets
    title = "Minimal cut sets"
    if len(sets) != result.cut_set_count:
        if math.isnan(result.probability):
            first = "shortest"
        else:
            first = "likeliest"
        title += f": the {first} {len(sets):,} of {show(result.cut_set_count, 'integer')}"
    columns = (
        Column("Events", [", ".join(one.events) or "(none)" for one in sets]),
        Column("Order", [len(one.events) for one in sets], "integer"),
        Column("Probability", [one.probability for one in sets], "probability"),
    )
    yield ReportTable(
        "cut_sets", title, columns, lines, chart=Chart("bar", "Events", ("Probability",))
    )


def _events(result: TreeAnalysis, lines: int) -> ReportTable:
    names = list(result.measures or result.event_probabilities)
    labels = [result.logic.events[name].label for name in names]
    columns = [Column("Event", names)]
    if any(labels):
        columns.append(Column("Label", labels, terminal=False))
    chances = [result.event_probabilities[name] for name in names]
    columns.append(Column("Probability", chances, "probability"))
    if not result.measures:
        return ReportTable("events", "Events", tuple(columns), 0)
    headers = ("Birnbaum", "Criticality", "Diagnostic", "RAW", "RRW")
    measures = zip(headers, zip(*result.measures.values(), strict=True), strict=True)
    columns += [
        Column(
            header, values, "number", terminal=lines == WHOLE or header in ("Criticality", "RAW")
        )
        for header, values in measures
    ]
    chart = Chart("bar", "Event", ("Criticality",))
    return ReportTable("importance", "Events, by criticality", tuple(columns), lines, chart=chart)


def _curve(result: TreeAnalysis, lines: int) -> Iterator[ReportTable]:
    if curve := result.over_time:
        columns = (
            Column("Hours", curve.times, "number"),
            Column("Probability", curve.probabilities, "probability"),
        )
        chart = Chart("line", "Hours", ("Probability",))
        yield ReportTable("curve", "Over the mission", columns, lines, chart=chart)


def _figures(result: TreeAnalysis) -> Iterator[Figure]:
    yield Figure("tree", "Fault tree", partial(plots.plot_fault_tree, result), (10.0, 6.0))
    offered = (
        ("cut-sets", "Likeliest minimal cut sets", plots.plot_cut_sets, result.likeliest_cut_sets),
        ("importance", "Most critical events", plots.plot_importance, result.measures),
        ("curve", "Probability over the mission", plots.plot_top_curve, result.over_time),
        ("uncertainty", "Uncertainty", plots.plot_top_uncertainty, result.uncertainty),
    )
    for name, title, plot, present in offered:
        if present and result.probability > 0:
            yield Figure(name, title, partial(plot, result), _SIZE)


def _data(result: TreeAnalysis) -> dict[str, object]:
    data: dict[str, object] = {
        "top": result.top,
        "probability": result.probability,
        "time": result.time,
        "coherent": result.coherent,
    }
    if result.likeliest_cut_sets is not None:
        data["cut_set_count"] = result.cut_set_count
        data["cut_sets"] = [one._asdict() for one in result.likeliest_cut_sets]
        data["single_points"] = result.single_points
    if result.measures is not None:
        data["importance"] = {name: one._asdict() for name, one in result.measures.items()}
    if curve := result.over_time:
        points = zip(curve.times, curve.probabilities, strict=True)
        data["curve"] = [{"time": time, "probability": chance} for time, chance in points]
        data["mean_probability"] = curve.mean
    if spread := result.uncertainty:
        keys = ("mean", "deviation", "median", "bounds", "confidence", "seed")
        figures = {key: getattr(spread, key) for key in keys}
        data["uncertainty"] = {**figures, "samples": len(spread.samples)}
    return data
