"""The report of `bbnrel forecast`."""

from __future__ import annotations

import math
from datetime import datetime
from functools import partial

from bbnrel.errors import listing, quote
from bbnrel.maintenance.forecast.backtest import Backtest
from bbnrel.maintenance.forecast.result import Estimate, Forecast, FromLives, FromLog
from bbnrel.options import option
from bbnrel.report.document import Chart, Column, Figure, Report, ReportTable
from bbnrel.report.forecast import plots
from bbnrel.report.formats import show
from bbnrel.report.life.view import counted
from bbnrel.report.maintenance.mtbf import short_name, window_note
from bbnrel.report.writers.terminal import fit_screen
from bbnrel.results.columns import records

_TITLE = "Failure forecast"
# A forecast this far from the log's mean rate deserves a word.
_NOTABLE_CHANGE = 1.25
_NEARLY_SURE = 0.999


def report(result: Forecast) -> Report:
    if isinstance(result.basis, FromLog):
        return fit_screen(_of_log(result, result.basis))
    return fit_screen(_of_lives(result, result.basis))


def _estimate(estimate: Estimate, unit: str) -> str:
    lower, upper = (_whole_or_rough(bound) for bound in estimate.bounds)
    return f"{show(estimate.expected, 'rough')} {unit} (90% bounds: {lower} to {upper})"


def _whole_or_rough(value: float) -> str:
    if isinstance(value, int):
        return show(value, "integer")
    return show(value, "rough")


def _day(moment: datetime) -> str:
    return show(moment.date(), "date")


def _of_log(result: Forecast, basis: FromLog) -> Report:
    assert result.backtest is not None
    tables = [_assets(result)]
    if basis.shows_backtest and result.backtest.forecasts:
        tables.append(_periods(result.backtest, basis))
    figures = [
        Figure("forecast", "Failures and the forecast", partial(plots.plot_forecast, result))
    ]
    if len(result.asset_columns["name"]) > 1:
        figures.append(Figure("assets", "Forecast by asset", partial(plots.draw_assets, result)))
    notes = [
        *_rare_stops_note(result),
        _backtest_note(result.backtest, basis),
        window_note(basis.observed),
    ]
    if basis.since:
        notes.append(
            f"The log is nearly empty before {_day(basis.since)}, so that part is not used."
        )
    if basis.renewals:
        notes.append(f"Renewals that are not counted as failures: {basis.renewals:,}.")
    return Report(
        title=_TITLE,
        answer=_answer(result, basis),
        data=partial(_log_data, result, result.backtest, basis),
        tables=tuple(tables),
        figures=tuple(figures),
        notes=tuple(notes),
        assumptions=(*_assumptions(basis), *basis.observed.log.assumptions),
        warnings=result.warnings,
        sources=result.sources,
    )


def _answer(result: Forecast, basis: FromLog) -> tuple[str, ...]:
    span = f"{result.horizon:,.10g} h from {_day(basis.observed.until)} to {_day(basis.until)}"
    first = f"In the {span}, expect {_estimate(result.total, 'failures')}"
    if result.downtime:
        first += f" and {_estimate(result.downtime, 'h of downtime')}"
    sentences = []
    usual = basis.at_mean_rate
    if usual and not 1 / _NOTABLE_CHANGE < result.total.expected / usual < _NOTABLE_CHANGE:
        sentences.append(
            f"The mean rate of the whole log would give {show(usual, 'rough')} failures."
        )
    names, expected = result.asset_columns["name"], result.asset_columns["expected"]
    if len(names) > 1 and expected[0] > expected[1]:
        sentences.append(
            f"Most failures: {short_name(names[0])}, with {show(expected[0], 'rough')}."
        )
    return tuple(filter(None, [f"{first}.", " ".join(sentences)]))


def _rare_stops_note(result: Forecast) -> list[str]:
    """Why a mean can lie above its upper bound, which would otherwise look like a mistake."""
    if not result.downtime:
        return []
    lines = result.asset_columns
    above = lines["name"][lines["downtime_hours"] > lines["downtime_upper"]]
    names = [short_name(name) for name in above]
    if result.downtime.expected > result.downtime.bounds[1] and len(lines["name"]) > 1:
        names.insert(0, "the total")
    if not names:
        return []
    return [
        f"Expected downtime is above its upper bound for {listing(names, 2)}: it is a mean, and "
        "counts the rare cases, under 1 in 20, that the bound leaves out."
    ]


def _backtest_note(test: Backtest, basis: FromLog) -> str:
    if not test.forecasts:
        return "There is no back-test, as no failure comes early enough in the log."
    note = (
        f"Back-test on this log: the bounds held in {test.coverage:.0%} of "
        f"{counted(test.forecasts, 'forecast')}"
    )
    if not basis.shows_backtest:
        return f"{note}; {option('backtest', True)} shows more."
    note += f", and Poisson's in {test.poisson_coverage:.0%}"
    if not math.isnan(test.downtime_coverage):
        note += f"; those on downtime in {test.downtime_coverage:.0%}"
    return (
        f"{note}. Interval score, lower being "
        f"better: {show(test.score)} against Poisson's {show(test.poisson_score)}."
    )


def _assumptions(basis: FromLog) -> tuple[str, ...]:
    settings = basis.settings
    return (
        "The forecast starts where the log ends, with the same assets, use and planned "
        "maintenance. It knows no seasons and extends no trend. The bounds of the total are not "
        "the sum of the assets' bounds.",
        "Counts are negative binomial. In each 24th of the history, the fleet's past rate keeps "
        f"{settings.level_discount:.0%} of its weight and the assets' shares "
        f"{settings.share_discount:.0%}. Shrinkage is {settings.shrinkage:g}, clustering "
        f"{settings.clustering:.2g} and drift {settings.drift:.2g}.",
    )


def _assets(result: Forecast) -> ReportTable:
    lines = result.asset_columns
    columns = [
        Column("Asset", lines["name"]),
        Column("Failures", lines["expected"], "rough"),
        Column("From", lines["lower"], "integer"),
        Column("To", lines["upper"], "integer"),
        Column("At least one", lines["chance"].clip(max=_NEARLY_SURE), "percent"),
    ]
    if result.downtime:
        columns += [
            Column("Down, h", lines["downtime_hours"], "rough"),
            Column("From, h", lines["downtime_lower"], "rough", terminal=False),
            Column("To, h", lines["downtime_upper"], "rough"),
        ]
    columns += [
        Column("At the mean rate", lines["at_mean_rate"], "rough", terminal=False),
        Column("Failures in the log", lines["past_failures"], "integer", terminal=False),
    ]
    chart = Chart("bar", "Asset", ("Failures",))
    return ReportTable("forecast", "Assets, with 90% bounds", tuple(columns), chart=chart)


def _periods(test: Backtest, basis: FromLog) -> ReportTable:
    lines = test.period_columns
    held = zip(lines["held"].tolist(), lines["assets"].tolist(), strict=True)
    columns = (
        Column("Tenth from", [at.date() for at in basis.history["since"][lines["part"]]], "date"),
        Column("Forecast", lines["expected"], "rough"),
        Column("From", lines["lower"], "integer"),
        Column("To", lines["upper"], "integer"),
        Column("Came", lines["failures"], "integer"),
        Column("Assets within bounds", [f"{some:,} of {every:,}" for some, every in held]),
    )
    return ReportTable(
        "backtest", "Back-test, all assets together", columns, lines=len(lines["part"])
    )


def _log_data(result: Forecast, test: Backtest, basis: FromLog) -> dict[str, object]:
    assets = records(result.asset_columns)
    for asset in assets:
        asset["bounds"] = [asset.pop("lower"), asset.pop("upper")]
        asset["downtime"] = None
        if result.downtime:
            bounds = asset.pop("downtime_lower"), asset.pop("downtime_upper")
            asset["downtime"] = Estimate(asset.pop("downtime_hours"), bounds)._asdict()
    downtime = None
    if result.downtime:
        downtime = result.downtime._asdict()
    periods = records(test.period_columns)
    for period in periods:
        period["since"] = basis.history["since"][period.pop("part")]
        period["bounds"] = [period.pop("lower"), period.pop("upper")]
    scores = ("coverage", "score", "poisson_score", "poisson_coverage", "downtime_coverage")
    return {
        "horizon": result.horizon,
        "total": {**result.total._asdict(), "downtime": downtime},
        "assets": assets,
        "backtest": {
            **{name: getattr(test, name) for name in scores},
            "forecasts": test.forecasts,
            "periods": periods,
        },
    }


def _of_lives(result: Forecast, basis: FromLives) -> Report:
    lines, curve, fit = result.survivor_columns, basis.curve, basis.weibull
    by_age = (
        Column("Age", lines["age"], "number"),
        Column("Units", lines["units"], "integer"),
        Column("Chance to fail", lines["chance"], "percent"),
        Column("Failures", lines["expected"], "rough"),
    )
    over_time = (
        Column("Within", curve["horizon"], "number"),
        Column("Failures", curve["expected"], "rough"),
        Column("From", curve["lower"], "integer"),
        Column("To", curve["upper"], "integer"),
    )
    chart = Chart("line", "Within", ("Failures", "From", "To"))
    ahead = f"{result.horizon:,.10g} h"
    if basis.unit_hours is None:
        ahead = f"{result.horizon:,.10g}, in the unit of {quote(basis.time_label)}"
    elif basis.unit_hours != 1:
        ahead += f" ({show(basis.span)} in the unit of {quote(basis.time_label)})"
    answer = (
        f"In the next {ahead}, expect {_estimate(result.total, 'failures')} among the "
        f"{counted(basis.units, 'unit')} still running."
    )
    fitted = f"The Weibull fit has a shape of {show(fit.shape)} and a scale of {show(fit.scale)}"
    if not fit.sample.failures:
        fitted = f"No unit has failed, so half a failure is assumed, at the shape {fit.shape:g}"
    survivors = "Every suspension is taken as a unit that is still running."
    if basis.removed:
        survivors = f"Suspended units that are out of service ({basis.removed:,}) cannot fail."
    notes = (
        f"{fitted}. The bounds cover the error of the fit too.",
        f"{survivors} Failures of the units that replace failed ones are not counted.",
    )
    return Report(
        title=_TITLE,
        answer=(answer,),
        data=lambda: {
            "horizon": result.horizon,
            "total": result.total._asdict(),
            "survivors": records(lines),
        },
        tables=(
            ReportTable("forecast", "Units still running, by age", by_age, lines=8),
            ReportTable("horizons", "Shorter horizons", over_time, lines=0, chart=chart),
        ),
        figures=(Figure("forecast", "Failures to expect", partial(plots.plot_forecast, result)),),
        notes=notes,
        warnings=result.warnings,
        sources=result.sources,
    )
