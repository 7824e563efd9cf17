"""What `bbnrel markov` says."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from bbnrel.markov.analysis import MarkovResult, Moment, details
from bbnrel.markov.reading import to_yaml
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.markov import plots

_SHOWN_TIMES = 3


def report(result: MarkovResult) -> Report:
    model = result.model
    return Report(
        title=f"Markov model: {model.name}" if model.name else "Markov model",
        answer=tuple(_answer(result)),
        data=partial(_data, result),
        facts=tuple(_facts(result)),
        tables=(*([_times(result)] if details(result).moments else []), _states(result)),
        figures=tuple(_figures(result)),
        notes=tuple(_notes(result)),
        assumptions=(
            "Every rate is constant, so the time spent in a state is exponential.",
            "Reliability is the chance that no down state has been entered yet.",
            f"Times are in {model.time_unit}, and rates in their inverse.",
        ),
        warnings=result.warnings,
        sources=model._sources,
        exports=dict.fromkeys([".yaml", ".yml"], partial(to_yaml, model)),
    )


def _figures(result: MarkovResult) -> Iterator[Figure]:
    diagram = partial(plots.plot_state_diagram, result)
    yield Figure("diagram", "States and transition rates", diagram)
    availability = f"{plots.availability_name(result)} over time"
    for name, title, plot in (
        ("availability", availability, plots.plot_markov_availability),
        ("reliability", "The chance of no failure so far", plots.plot_markov_reliability),
        ("states", "State probabilities over time", plots.plot_state_probabilities),
    ):
        yield Figure(name, title, partial(plot, result), (6.8, 4.2))


def _answer(result: MarkovResult) -> Iterator[str]:
    up, down = show(result.availability, "percent"), show(result.unavailability, "probability")
    if result.pfd_avg is not None:
        band = f"in the band of SIL {result.sil}" if result.sil else "too high for any SIL"
        yield f"PFDavg is {down}, {band}."
    elif result.availability == 0:
        yield "In the long run the system is down for good."
    elif result.unavailability and not result.failure_frequency:
        yield f"The system ends up working for good with a chance of {up}."
    elif 0 < result.unavailability < 1e-6:
        yield f"In the long run the system is down for a share of {down} of the time."
    else:
        yield f"In the long run the system is up {up} of the time."
    if math.isinf(result.mttf):
        yield "Its mean time to failure is infinite, or too long for a number."
    else:
        yield f"Its mean time to first failure is {show(result.mttf)} {result.model.time_unit}."


def _facts(result: MarkovResult) -> Iterator[Fact]:
    unit = result.model.time_unit
    yield Fact("Availability", result.availability, "probability")
    yield Fact("Unavailability", result.unavailability, "probability")
    if result.failure_frequency:
        yield Fact(
            "Failure frequency", result.failure_frequency, note=f"per {unit.removesuffix('s')}"
        )
        yield Fact("Mean up time", result.mean_up_time, note=unit)
        yield Fact("Mean down time", result.mean_down_time, note=unit)


def _notes(result: MarkovResult) -> Iterator[str]:
    if result.failure_frequency:
        yield "MTTF runs from the start; mean up time from a restoration to the next failure."
    if result.model.proof_test:
        yield "The long run is the mean over a test interval. A SIL needs more than its PFDavg."


def _times(result: MarkovResult) -> ReportTable:
    columns = dict(zip(Moment._fields, zip(*details(result).moments, strict=True), strict=True))
    # Nines past the sixth are easier to read as what they leave.
    small = 0 < max(columns["unavailability"]) < 1e-6 or result.pfd_avg is not None
    shown = [
        Column(
            key.replace("_", " ").capitalize(), columns[key], "probability", ("un" in key) == small
        )
        for key in Moment._fields[1:-1]
    ]
    title = f"Over time, in {result.model.time_unit}; means from {show(result.mean_from)}"
    return ReportTable(
        "over_time", title, (Column("Time", columns["time"], "number"), *shown), lines=24
    )


def _states(result: MarkovResult) -> ReportTable:
    _, long_run, moments, _ = details(result)
    model = result.model
    names = [*model.up, *model.down]
    order = list(range(len(names)))
    lines = max(4, 12 - len(moments) - 3 * bool(moments))
    if len(names) > lines:
        order.sort(key=lambda state: -long_run[state])
    later = {f"At {moment.time:,.12g}": moment.probabilities[order] for moment in moments}
    columns = (
        Column("State", [names[state] for state in order]),
        Column("System", ["up" if state < len(model.up) else "down" for state in order]),
        Column("Long run", long_run[order], "probability"),
        *(
            Column(header, values, "probability", terminal=position < _SHOWN_TIMES)
            for position, (header, values) in enumerate(later.items())
        ),
    )
    chart = Chart("bar", "State", ("Long run",))
    return ReportTable("states", "State probabilities", columns, lines, chart=chart)


def _data(result: MarkovResult) -> dict[str, object]:
    _, long_run, moments, _ = details(result)
    model = result.model
    figures = (
        "availability", "unavailability", "mttf", "failure_frequency", "mean_up_time",
        "mean_down_time", "pfd_avg", "sil",
    )  # fmt: skip
    return {
        **{key: getattr(result, key) for key in figures},
        "time_unit": model.time_unit,
        "at": [dict(zip(Moment._fields[:-1], moment, strict=False)) for moment in moments],
        "states": [
            {
                "name": name,
                "up": state < len(model.up),
                "probability": long_run[state],
                "at": [moment.probabilities[state] for moment in moments],
            }
            for state, name in enumerate((*model.up, *model.down))
        ],
    }
