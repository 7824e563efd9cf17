"""What `bbnrel markov` says."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from bbnrel.markov.model import EXTENSIONS
from bbnrel.markov.result import MarkovResult
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import heading, show
from bbnrel.report.markov import plots
from bbnrel.results.columns import records

_SHOWN_TIMES = 3
# The lines of the first screen that the two tables share, and those of a table's head.
_LINES, _HEAD_LINES = 12, 3
_FEWEST_STATES = 4


def report(result: MarkovResult) -> Report:
    model = result.model
    title = "Markov model"
    if model.name:
        title += f": {model.name}"
    tables = [_states(result)]
    if result.moments:
        tables.insert(0, _times(result))
    return Report(
        title=title,
        answer=tuple(_answer(result)),
        data=partial(_data, result),
        facts=tuple(_facts(result)),
        tables=tuple(tables),
        figures=tuple(_figures(result)),
        notes=tuple(_notes(result)),
        assumptions=(
            "Every rate is constant, so the time spent in a state is exponential.",
            "Reliability is the chance that no down state has been entered yet.",
            f"Times are in {model.time_unit}, and rates in their inverse.",
        ),
        warnings=result.warnings,
        sources=model.sources,
        exports=dict.fromkeys(EXTENSIONS, model.to_yaml),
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
    if result.sil:
        yield f"PFDavg is {down}, in the band of SIL {result.sil}."
    elif result.pfd_avg is not None:
        yield f"PFDavg is {down}, too high for any SIL."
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
    columns = result.time_columns
    # Nines past the sixth are easier to read as what they leave.
    small = bool(0 < max(columns["unavailability"]) < 1e-6) or result.pfd_avg is not None
    shown = []
    for key, complement in (
        ("availability", "unavailability"),
        ("reliability", "unreliability"),
        ("mean_availability", "mean_unavailability"),
    ):
        shown.append(Column(heading(key), columns[key], "probability", terminal=not small))
        shown.append(
            Column(heading(complement), columns[complement], "probability", terminal=small)
        )
    title = f"Over time, in {result.model.time_unit}; means from {show(result.mean_from)}"
    return ReportTable(
        "over_time", title, (Column("Time", columns["time"], "number"), *shown), lines=24
    )


def _states(result: MarkovResult) -> ReportTable:
    long_run, moments = result.long_run, result.moments
    names, up = result.model.state_names, result.model.states_up
    order = list(range(len(names)))
    lines = _LINES
    if moments:
        lines = max(_FEWEST_STATES, _LINES - _HEAD_LINES - len(moments))
    if len(names) > lines:
        order.sort(key=lambda state: -long_run[state])
    later = {f"At {moment.time:,.12g}": moment.probabilities[order] for moment in moments}
    columns = (
        Column("State", [names[state] for state in order]),
        Column("System", ["up" if up[state] else "down" for state in order]),
        Column("Long run", long_run[order], "probability"),
        *(
            Column(header, values, "probability", terminal=position < _SHOWN_TIMES)
            for position, (header, values) in enumerate(later.items())
        ),
    )
    chart = Chart("bar", "State", ("Long run",))
    return ReportTable("states", "State probabilities", columns, lines, chart=chart)


def _data(result: MarkovResult) -> dict[str, object]:
    long_run, moments = result.long_run, result.moments
    model = result.model
    figures = (
        "availability", "unavailability", "mttf", "failure_frequency", "mean_up_time",
        "mean_down_time", "pfd_avg", "sil",
    )  # fmt: skip
    return {
        **{key: getattr(result, key) for key in figures},
        "time_unit": model.time_unit,
        "at": records(result.time_columns),
        "states": [
            {
                "name": name,
                "up": state < len(model.up),
                "probability": long_run[state],
                "at": [moment.probabilities[state] for moment in moments],
            }
            for state, name in enumerate(model.state_names)
        ],
    }
