"""The report of `bbnrel life`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from bbnrel.life.distribution import Fit
from bbnrel.life.groups import Group
from bbnrel.life.lifetimes import Bounds
from bbnrel.life.models import KnownShape
from bbnrel.life.repairable import CrowAmsaa, Laplace
from bbnrel.life.result import Life, Repairable
from bbnrel.report.document import Chart, Column, Fact, Figure, Kind, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.life import groups, plots
from bbnrel.results.columns import Columns, records

_SIZE = 6.8, 4.4
_PHASES = {
    "wear-out": "The data shows wear-out: failures grow likelier with age.",
    "early": "The data shows early failures: they grow rarer with age.",
    "constant": "The data fits a constant failure rate: the shape's bounds include 1.",
}
_TRENDS = {
    "worsening": "Failures are coming more often with age.",
    "improving": "Failures are coming less often with age.",
    "none": "The data shows no trend in the rate of failures.",
    "unknown": "There are too few failures to test for a trend.",
}
_BEYOND = "far beyond the data"


def counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def percent_level(confidence: float) -> str:
    return f"{confidence * 100:.10g}%"


def laplace_data(test: Laplace | None) -> dict[str, object] | None:
    if test is None:
        return None
    return {"u": test.u, "p_value": test.p_value, "trend": test.trend}


def report(result: Life) -> Report:
    if result.repairable:
        return _repairable(result, result.repairable)
    weibull, grouping = result.weibull, result.grouping
    note = f"{counted(result.failures, 'failure')} among {counted(result.units, 'unit')}."
    answer, facts = _answer(result), _weibull_facts(result)
    tables = tuple(_tables(result, shown=weibull is not None and grouping is None))
    figures, notes = _figures(result), [*result.notes, *_data_notes(result)]
    if weibull:
        note += f" {_reading_note(result)}"
    if grouping:
        answer, tables = groups.answer(grouping), (groups.table(grouping), *tables)
        facts = tuple(replace(fact, label=f"All together: {fact.label}") for fact in facts[:1])
        notes.append(groups.note(grouping))
    if grouping and any(group.weibull and group.failures for group in grouping.groups):
        draw = partial(plots.plot_groups, result)
        figures = (Figure("groups", "Weibull probability plot, by group", draw), *figures)
    return Report(
        title="Life data",
        answer=(*answer, *result.cautions),
        data=partial(_data, result),
        facts=facts,
        tables=tables,
        figures=figures,
        notes=(note, *notes),
        assumptions=(
            "Fits are by maximum likelihood. Bounds are Wald's, on the logarithm of each figure. "
            "With a known shape and exact times, as for the exponential, they are by chi-square.",
            "Units are alike and independent, and suspensions say nothing of what was to come.",
        ),
        warnings=result.warnings,
        sources=result.sources,
    )


def _data_notes(result: Life) -> Iterator[str]:
    if result.inspected:
        yield f"Failures that are known only to lie before an inspection: {result.inspected:,}."
    if result.entered_late:
        yield f"Units that count only from the age at which they entered: {result.entered_late:,}."


def _answer(result: Life) -> tuple[str, ...]:
    weibull = result.weibull
    if weibull is None:
        return (f"No Weibull fit exists: {result.no_estimate}.",)
    if isinstance(weibull, KnownShape) and not result.failures:
        scale, b10 = show(weibull.scale_bounds[0]), show(weibull.b_life_bounds(10)[0])
        return (
            f"No unit failed. With a shape of {weibull.shape:g}, there is "
            f"{percent_level(result.confidence)} confidence that the scale is at least "
            f"{scale}, and B10 at least {b10}.",
        )
    sentences = [_PHASES[weibull.phase]]
    if isinstance(weibull, KnownShape):
        sentences = [f"With the shape taken as {weibull.shape:g}, B10 is {show(weibull.b10)}."]
    if result.fits_badly:
        sentences.append("But the Weibull model fits badly, so its figures may mislead.")
    if result.is_far_beyond(weibull.b10):
        share = show(1 - result.survival.reliability[-1], "percent")
        sentences.append(
            f"Only {share} had failed by {show(result.sample.longest)}, the longest time seen. "
            f"B10 lies {_BEYOND}."
        )
    return tuple(sentences)


def _weibull_facts(result: Life) -> tuple[Fact, ...]:
    weibull = result.weibull
    if weibull is None or not result.failures:
        return ()
    facts = [_bounded("Weibull shape", weibull.shape, weibull.shape_bounds)]
    if isinstance(weibull, KnownShape):
        facts = [Fact("Weibull shape", weibull.shape, note="as given")]
    ages = (
        (weibull.scale, _bounded("Scale", weibull.scale, weibull.scale_bounds)),
        (weibull.b10, _bounded("B10", weibull.b10, weibull.b_life_bounds(10))),
        (weibull.mean, Fact("Mean life", weibull.mean)),
    )
    for age, fact in ages:
        notes = [fact.note]
        if result.is_far_beyond(age):
            notes.append(_BEYOND)
        facts.append(replace(fact, note="; ".join(filter(None, notes))))
    return tuple(facts)


def _bounded(label: str, value: float, bounds: Bounds) -> Fact:
    return Fact(label, value, note=f"{show(bounds[0])} to {show(bounds[1])}")


def _reading_note(result: Life) -> str:
    level = percent_level(result.confidence)
    if not result.failures:
        return f"Bounds are one-sided at {level}, and hold only if the shape is right."
    note = f"Bounds are at {level}, and times in the file's unit."
    if result.notes:
        note = f"Bounds are at {level}."
    if result.grouping:
        return note
    return f"{note} A lower AIC is a better fit, but a gap under 2 decides nothing."


def _repairable(result: Life, trend: Repairable) -> Report:
    laplace, growth = trend.laplace, trend.crow_amsaa
    facts, verdict = [], "unknown"
    if laplace:
        facts.append(Fact("Laplace U", laplace.u, note=f"p = {laplace.p_value:.2g}"))
        verdict = laplace.trend
    if growth:
        facts += [
            _bounded("Crow-AMSAA beta", growth.beta, growth.beta_bounds),
            Fact("Lambda", growth.lambda_),
            Fact("Time between failures now", trend.current_mtbf, note=f"at age {show(trend.age)}"),
        ]
        notes = [
            f"{counted(result.failures, 'failure')} of {counted(result.units, 'asset')}. "
            f"Bounds are at {percent_level(result.confidence)}. An asset has lambda × age ^ beta "
            "failures by each age, so a beta above 1 means a rising rate."
        ]
    else:
        notes = ["No Crow-AMSAA fit exists: no failure comes before the end of observation."]
    if result.weibull:
        notes.append(
            "The life models are of the times between failures, and hold only with no trend."
        )
    steady = verdict == "none"
    figures = []
    if result.failures:
        figures.append(
            Figure("growth", "Failures per asset, by age", partial(plots.plot_growth, result))
        )
    if steady:
        figures += _figures(result)
    return Report(
        title="Repairable assets",
        answer=(_TRENDS[verdict],),
        data=partial(_data, result),
        facts=tuple(facts),
        tables=tuple(_tables(result, shown=steady)),
        figures=tuple(figures),
        notes=(*result.notes, *notes),
        assumptions=(
            "Each asset is watched from age 0 to its suspension, or else to its last failure.",
            "The Laplace test is pooled over the assets and two-sided. The Crow-AMSAA fit is by "
            "maximum likelihood, with no correction for bias.",
            "Failures of one asset at the same age count as one in the times between failures.",
        ),
        warnings=result.warnings,
        sources=result.sources,
    )


def _figures(result: Life) -> tuple[Figure, ...]:
    survival = Figure(
        "survival", "Share still working", partial(plots.plot_survival, result), _SIZE
    )
    if not result.sample.failures and not result.weibull:
        return ()
    if not result.sample.failures or not result.weibull:
        return (survival,)
    return (
        Figure(
            "probability", "Weibull probability plot", partial(plots.plot_weibull, result), _SIZE
        ),
        Figure("hazard", "Failure rate by age", partial(plots.plot_hazard, result), _SIZE),
        survival,
    )


def _parameter_text(fit: Fit) -> str:
    return ", ".join(f"{name} {show(value)}" for name, value in fit.parameters.items())


def _tables(result: Life, *, shown: bool) -> Iterator[ReportTable]:
    """The terminal's summary leaves out the tables of the fits unless they are `shown`."""
    fits, curve = result.fits, result.survival
    models = (
        Column("Model", [fit.name for fit in fits]),
        Column("Parameters", [_parameter_text(fit) for fit in fits]),
        Column("AIC", [round(fit.aic, 2) for fit in fits], "number"),
        Column("Gap", [round(fit.aic - fits[0].aic, 2) for fit in fits], "number"),
        Column("B10", [fit.b10 for fit in fits], "number"),
        Column("Mean", [fit.mean for fit in fits], "number"),
        Column("Log likelihood", [fit.log_likelihood for fit in fits], "number", terminal=False),
    )
    model_lines = 0
    if shown and result.failures:
        model_lines = len(fits)
    yield ReportTable("models", "Models, best first", models, lines=model_lines)
    for name, title, values in (
        ("b_lives", "Age by which a share has failed", result.b_life_columns),
        ("reliability", "Chance of reaching an age", result.reliability_columns),
    ):
        lines = 0
        if shown:
            lines = min(list(values["model"]).count("Weibull"), 8)
        yield ReportTable(name, title, _by_model(result, values), lines=lines)
    kind: Kind = "integer"
    if result.inspected:
        kind = "number"
    steps = (
        Column("Age", curve.time, "number"),
        Column("At risk", curve.at_risk, kind),
        Column("Failures", curve.failures, kind),
        Column("Reliability", curve.reliability, "probability"),
        Column("Lower", curve.lower, "probability"),
        Column("Upper", curve.upper, "probability"),
    )
    chart = Chart("step", "Age", ("Reliability",))
    yield ReportTable(
        "kaplan_meier", f"{plots.estimator(result.sample)} estimate", steps, lines=0, chart=chart
    )


def _by_model(result: Life, values: Columns) -> tuple[Column, ...]:
    if "percent" in values:
        given = Column("Life", [f"B{percent:g}" for percent in values["percent"]])
        found = Column("Age", values["time"], "number")
    else:
        given = Column("Age", values["time"], "number")
        found = Column("Reliability", values["reliability"], "percent")
    bounds = (Column(name.title(), values[name], found.kind) for name in ("lower", "upper"))
    columns = [Column("Model", values["model"]), given, found, *bounds]
    ages = values["time"]
    if "percent" in values and not result.failures:
        ages = values["lower"]
        columns = [*columns[:2], Column("At least", ages, "number")]
    elif not result.failures:
        columns = [*columns[:2], Column("At least", values["lower"], "percent")]
    beyond = [result.is_far_beyond(age) for age in ages]
    if any(beyond):
        columns.append(Column("Note", np.where(beyond, _BEYOND, "").tolist()))
    return tuple(columns)


def _fit_data(fit: Fit | None) -> dict[str, object] | None:
    if fit is None:
        return None
    return {
        **fit.parameters,
        **{f"{name}_bounds": bounds for name, bounds in fit.parameter_bounds.items()},
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "mean": fit.mean,
        "b10": fit.b10,
        "b10_bounds": fit.b_life_bounds(10),
    }


def _paired(columns: Columns) -> list[dict[str, object]]:
    rows = records(columns)
    for row in rows:
        row["bounds"] = [row.pop("lower"), row.pop("upper")]
    return rows


def _data(result: Life) -> dict[str, object]:
    best = phase = None
    if result.weibull:
        best, phase = result.fits[0].name.lower(), result.weibull.phase
    data: dict[str, object] = {
        "units": result.units,
        "failures": result.failures,
        "confidence": result.confidence,
        "weibull": _fit_data(result.weibull),
        "lognormal": _fit_data(result.lognormal),
        "exponential": _fit_data(result.exponential),
        "best": best,
        "phase": phase,
        "b_lives": _paired(result.b_life_columns),
        "at": _paired(result.reliability_columns),
        "kaplan_meier": _paired(result.survival._asdict()),
    }
    if result.grouping:
        data["groups"] = list(map(_group_data, result.grouping.groups))
    if result.repairable:
        data["laplace"] = laplace_data(result.repairable.laplace)
        data["crow_amsaa"] = _growth_data(result.repairable.crow_amsaa)
    return data


def _group_data(group: Group) -> dict[str, object]:
    phase = None
    if group.weibull:
        phase = group.weibull.phase
    return {
        "name": group.name,
        "units": group.units,
        "failures": group.failures,
        "weibull": _fit_data(group.weibull),
        "phase": phase,
        "caution": group.caution,
    }


def _growth_data(growth: CrowAmsaa | None) -> dict[str, object] | None:
    if growth is None:
        return None
    return {"beta": growth.beta, "lambda": growth.lambda_, "beta_bounds": growth.beta_bounds}
