"""The report of `bbnrel life`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from bbnrel.life.analysis import Life, Repairable
from bbnrel.life.frames import Columns, records
from bbnrel.life.lifetimes import Bounds
from bbnrel.life.models import Exponential, Fit, Lognormal, Weibull
from bbnrel.life.repairable import Laplace
from bbnrel.report.document import Chart, Column, Fact, Figure, Report, ReportTable
from bbnrel.report.formats import show
from bbnrel.report.life import plots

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
_MODELS = "weibull", "lognormal", "exponential"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent_level(confidence: float) -> str:
    return f"{confidence * 100:.10g}%"


def laplace_data(test: Laplace | None) -> dict[str, object] | None:
    return {"u": test.u, "p_value": test.p_value, "trend": test.trend} if test else None


def report(result: Life) -> Report:
    if result.repairable:
        return _repairable(result, result.repairable)
    data, weibull = result._data, result.weibull
    sample = f"{counted(data.failures, 'failure')} among {counted(data.units, 'unit')}."
    facts: tuple[Fact, ...] = ()
    if weibull:
        answer = _PHASES[weibull.phase]
        facts = (
            _bounded("Weibull shape", weibull.shape, weibull.shape_bounds),
            _bounded("Scale", weibull.scale, weibull.scale_bounds),
            _bounded("B10", weibull.b10, weibull.b_life_bounds(10)),
            Fact("Mean life", weibull.mean),
        )
    else:
        answer = f"No Weibull fit exists: {result.no_estimate}."
    return Report(
        title="Life data",
        answer=(answer,),
        data=partial(_data, result),
        facts=facts,
        tables=tuple(_tables(result, shown=weibull is not None)),
        figures=_figures(result),
        notes=(f"{sample} {_reading_note(result) if weibull else ''}",),
        assumptions=(
            "Fits are by maximum likelihood. Bounds are Wald's, on the logarithm of each figure; "
            "the exponential's are by chi-square.",
            "Units are alike and independent, and suspensions say nothing of what was to come.",
        ),
        warnings=result.warnings,
        sources=result._sources,
    )


def _bounded(label: str, value: float, bounds: Bounds) -> Fact:
    return Fact(label, value, note=f"{show(bounds[0])} to {show(bounds[1])}")


def _reading_note(result: Life) -> str:
    return (
        f"Bounds are at {percent_level(result.confidence)}, and times in the file's unit. "
        "A lower AIC is a better fit, but a gap under 2 decides nothing."
    )


def _repairable(result: Life, trend: Repairable) -> Report:
    laplace, growth, past = trend.laplace, trend.crow_amsaa, trend._histories
    facts = []
    if laplace:
        facts.append(Fact("Laplace U", laplace.u, note=f"p = {laplace.p_value:.2g}"))
    if growth:
        age = float(past.end.max())
        facts += [
            _bounded("Crow-AMSAA beta", growth.beta, growth.beta_bounds),
            Fact("Lambda", growth.lambda_),
            Fact("Time between failures now", 1 / growth.rate(age), note=f"at age {show(age)}"),
        ]
    steady = laplace is not None and laplace.trend == "none"
    figure = Figure("growth", "Failures per asset, by age", partial(plots.plot_growth, result))
    notes = [
        f"{counted(past.failures, 'failure')} of {counted(len(past.end), 'asset')}. "
        f"Bounds are at {percent_level(result.confidence)}. An asset has lambda × age ^ beta "
        "failures by each age, so a beta above 1 means a rising rate."
        if growth
        else "No Crow-AMSAA fit exists: no failure comes before the end of observation.",
        "The life models are of the times between failures, and hold only with no trend."
        if result.weibull
        else "",
    ]
    return Report(
        title="Repairable assets",
        answer=(_TRENDS[laplace.trend if laplace else "unknown"],),
        data=partial(_data, result),
        facts=tuple(facts),
        tables=tuple(_tables(result, shown=steady)),
        figures=(figure, *(_figures(result) if steady else ())) if past.failures else (),
        notes=tuple(filter(None, notes)),
        assumptions=(
            "Each asset is watched from age 0 to its suspension, or else to its last failure.",
            "The Laplace test is pooled over the assets and two-sided. The Crow-AMSAA fit is by "
            "maximum likelihood, with no correction for bias.",
            "Failures of one asset at the same age count as one in the times between failures.",
        ),
        warnings=result.warnings,
        sources=result._sources,
    )


def _figures(result: Life) -> tuple[Figure, ...]:
    survival = Figure(
        "survival", "Share still working", partial(plots.plot_survival, result), _SIZE
    )
    if not result.weibull:
        return (survival,) if result._data.failures else ()
    return (
        Figure(
            "probability", "Weibull probability plot", partial(plots.plot_weibull, result), _SIZE
        ),
        Figure("hazard", "Failure rate by age", partial(plots.plot_hazard, result), _SIZE),
        survival,
    )


def _parameters(fit: Fit) -> dict[str, float]:
    return {name: getattr(fit, name) for name in fit._parameters}


def _tables(result: Life, *, shown: bool) -> Iterator[ReportTable]:
    fits, curve = result.fits, result._survival
    texts = [", ".join(f"{k} {show(v)}" for k, v in _parameters(fit).items()) for fit in fits]
    models = (
        Column("Model", [fit.name for fit in fits]),
        Column("Parameters", texts),
        Column("AIC", [round(fit.aic, 2) for fit in fits], "number"),
        Column("Gap", [round(fit.aic - fits[0].aic, 2) for fit in fits], "number"),
        Column("B10", [fit.b10 for fit in fits], "number"),
        Column("Mean", [fit.mean for fit in fits], "number"),
        Column("Log likelihood", [fit.log_likelihood for fit in fits], "number", terminal=False),
    )
    yield ReportTable("models", "Models, best first", models, lines=3 * shown)
    for name, title, values in (
        ("b_lives", "Age by which a share has failed", result._b_life_columns),
        ("reliability", "Chance of reaching an age", result._reliability_columns),
    ):
        lines = min(values["model"].count("Weibull"), 8) * shown
        yield ReportTable(name, title, _by_model(values), lines=lines)
    steps = (
        Column("Age", curve.time, "number"),
        Column("At risk", curve.at_risk, "integer"),
        Column("Failures", curve.failures, "integer"),
        Column("Reliability", curve.reliability, "probability"),
        Column("Lower", curve.lower, "probability"),
        Column("Upper", curve.upper, "probability"),
    )
    chart = Chart("step", "Age", ("Reliability",))
    yield ReportTable("kaplan_meier", "Kaplan-Meier estimate", steps, lines=0, chart=chart)


def _by_model(values: Columns) -> tuple[Column, ...]:
    if "percent" in values:
        given = Column("Life", [f"B{percent:g}" for percent in values["percent"]])
        found = Column("Age", values["time"], "number")
    else:
        given = Column("Age", values["time"], "number")
        found = Column("Reliability", values["reliability"], "percent")
    bounds = (Column(name.title(), values[name], found.kind) for name in ("lower", "upper"))
    return Column("Model", values["model"]), given, found, *bounds


def _fit_data(fit: Weibull | Lognormal | Exponential | None) -> dict[str, object] | None:
    if fit is None:
        return None
    return {
        **_parameters(fit),
        **{f"{name}_bounds": getattr(fit, f"{name}_bounds") for name in _parameters(fit)},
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
    data: dict[str, object] = {
        "units": result.units,
        "failures": result.failures,
        "confidence": result.confidence,
        **{name: _fit_data(getattr(result, name)) for name in _MODELS},
        "best": result.fits[0].name.lower() if result.weibull else None,
        "phase": result.weibull and result.weibull.phase,
        "b_lives": _paired(result._b_life_columns),
        "at": _paired(result._reliability_columns),
        "kaplan_meier": _paired(result._survival._asdict()),
    }
    if trend := result.repairable:
        growth = trend.crow_amsaa
        data |= {
            "laplace": laplace_data(trend.laplace),
            "crow_amsaa": growth
            and {"beta": growth.beta, "lambda": growth.lambda_, "beta_bounds": growth.beta_bounds},
        }
    return data
