"""What `bbnrel fta` says."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial

from bbnrel.errors import listing, quote
from bbnrel.fta.formats.writing import tree_exports
from bbnrel.fta.result import TreeAnalysis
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
    tables = [
        *_cut_sets(result, 5 if cut_sets is None else max(cut_sets, WHOLE)),
        _events(result, WHOLE if importance else 0 if cut_sets is not None or curve else 8),
        *_curve(result, WHOLE if curve else 0),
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
    )
    return fit_screen(found)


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
        when = f" at {show(result.time)} hours" if result._timed else ""
        yield f"The probability of {top}{when} is {show(result.probability, 'probability')}."
    if result._likeliest and not result._likeliest[0].events and result.cut_set_count == 1:
        yield "It occurs even when no event has, so its one minimal cut set is empty."
    elif result.cut_set_count == 0:
        yield "No combination of events can cause it."
    elif result.single_points:
        names = listing([quote(name, 30) for name in result.single_points], 3)
        yield f"Single point{'s' if result.single_points[1:] else ''} of failure: {names}."
    elif result.single_points is not None:
        yield "There is no single point of failure."


def _facts(result: TreeAnalysis) -> Iterator[Fact]:
    logic = result._logic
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
    if result._uncertain and result.uncertainty is None:
        yield "Deviates stand at their mean; --samples 10000 gives bounds."
    if model := result.tree.worksheet_options.get("model"):
        yield f"Events from the worksheet follow its {model} model."
    if result.cut_set_count is None and result._measures is None:
        yield "For more, add --cut-sets 10 or --importance."


def _cut_sets(result: TreeAnalysis, lines: int) -> Iterator[ReportTable]:
    if not result._likeliest:
        return
    sets = result._likeliest
    title = "Minimal cut sets"
    if len(sets) != result.cut_set_count:
        first = "shortest" if math.isnan(result.probability) else "likeliest"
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
    names = list(result._measures or result.event_probabilities)
    labels = [result._logic.events[name].label for name in names]
    columns = [
        Column("Event", names),
        *([Column("Label", labels, terminal=False)] if any(labels) else []),
        Column("Probability", [result.event_probabilities[name] for name in names], "probability"),
    ]
    if not result._measures:
        return ReportTable("events", "Events", tuple(columns), 0)
    headers = ("Birnbaum", "Criticality", "Diagnostic", "RAW", "RRW")
    measures = zip(headers, zip(*result._measures.values(), strict=True), strict=True)
    columns += [
        Column(
            header, values, "number", terminal=lines == WHOLE or header in ("Criticality", "RAW")
        )
        for header, values in measures
    ]
    chart = Chart("bar", "Event", ("Criticality",))
    return ReportTable("importance", "Events, by criticality", tuple(columns), lines, chart=chart)


def _curve(result: TreeAnalysis, lines: int) -> Iterator[ReportTable]:
    if curve := result._over_time:
        columns = (
            Column("Hours", curve.times, "number"),
            Column("Probability", curve.probabilities, "probability"),
        )
        chart = Chart("line", "Hours", ("Probability",))
        yield ReportTable("curve", "Over the mission", columns, lines, chart=chart)


def _figures(result: TreeAnalysis) -> Iterator[Figure]:
    yield Figure("tree", "Fault tree", partial(plots.plot_fault_tree, result), (10.0, 6.0))
    offered = (
        ("cut-sets", "Likeliest minimal cut sets", plots.plot_cut_sets, result._likeliest),
        ("importance", "Most critical events", plots.plot_importance, result._measures),
        ("curve", "Probability over the mission", plots.plot_top_curve, result._over_time),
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
    if result._likeliest is not None:
        data["cut_set_count"] = result.cut_set_count
        data["cut_sets"] = [one._asdict() for one in result._likeliest]
        data["single_points"] = result.single_points
    if result._measures is not None:
        data["importance"] = {name: one._asdict() for name, one in result._measures.items()}
    if curve := result._over_time:
        points = zip(curve.times, curve.probabilities, strict=True)
        data["curve"] = [{"time": time, "probability": chance} for time, chance in points]
        data["mean_probability"] = curve.mean
    if spread := result.uncertainty:
        keys = ("mean", "deviation", "median", "bounds", "confidence", "seed")
        figures = {key: getattr(spread, key) for key in keys}
        data["uncertainty"] = {**figures, "samples": len(spread.samples)}
    return data
