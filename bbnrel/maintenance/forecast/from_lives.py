"""A forecast from life data with survivors."""

from __future__ import annotations

import numpy as np

from bbnrel import locales
from bbnrel.errors import InputError, InputWarning, quote
from bbnrel.life import adequacy, fitting
from bbnrel.life.lifetimes import Flags
from bbnrel.life.models import Weibull
from bbnrel.life.reading.reader import Records
from bbnrel.life.reading.vocabulary import known_words
from bbnrel.maintenance.exposure import WEEK_HOURS
from bbnrel.maintenance.forecast.backtest import LEVEL
from bbnrel.maintenance.forecast.result import Estimate, Forecast, FromLives
from bbnrel.maintenance.forecast.survivors import Fits, Survivors, bounds, likely_fits
from bbnrel.options import option
from bbnrel.results.columns import descending, from_records, take
from bbnrel.tables.headers.texts import key, words
from bbnrel.tables.stated_units import TIMES
from bbnrel.tables.values.units import header_amount

_CURVE_POINTS = 10
_CONFIDENCE = 0.95
_FEWEST_FAILURES = 5


def forecast_lives(
    records: Records,
    horizon: float,
    hours_per_week: float,
    shape: float | None,
    *,
    has_named_failures: bool,
) -> Forecast:
    table, data = records.table, records.data
    running = _still_running(records, has_named_failures=has_named_failures)
    if not running.any():
        mend = "Add the units still in service, each with its age and the status 'running'"
        raise InputError("No unit is still running, so none can fail", table.grid.place(), mend)
    fit = fitting.weibull(data, _CONFIDENCE, shape=shape)
    if fit is None:
        problem = f"No Weibull fit exists: {fitting.why_no_estimate(data)}"
        mend = f"If the shape is known from elsewhere, give {option('shape')}"
        raise InputError(problem, table.grid.place(), mend)

    label = records.time_label
    unit_hours = _hours_in_unit(records, hours_per_week)
    span = horizon / (unit_hours or 1)
    survivors = Survivors.of(data.take(running))
    fitted, likely = Fits.best(fit), likely_fits(fit)
    lines = []
    for share in np.linspace(0, 1, _CURVE_POINTS + 1)[1:].tolist():
        chance = fitted.chances(survivors.age, share * span)[0]
        lower, upper = bounds(likely, survivors, share * span, LEVEL)
        expected = float(chance @ survivors.units)
        lines.append(
            {"horizon": share * horizon, "expected": expected, "lower": lower, "upper": upper}
        )
    columns = {
        "age": survivors.age,
        "units": survivors.units.round().astype(np.int64),
        "chance": chance,
        "expected": chance * survivors.units,
    }
    units = int(columns["units"].sum())
    removed = data.units - data.failures - units
    doubts = _check_fit(records, fit, shape, float(survivors.age[-1]) + span)
    return Forecast(
        horizon=horizon,
        total=Estimate(expected, (lower, upper)),
        survivor_columns=take(columns, descending(columns["expected"])),
        basis=FromLives(fit, label, unit_hours, span, units, removed, from_records(lines)),
        warnings=(*records.warnings, *_check_repairs(records), *doubts),
        sources=tuple(filter(None, [table.source])),
    )


def _still_running(records: Records, *, has_named_failures: bool) -> Flags:
    """A suspension may also be a unit that was taken out, or that failed in another way."""
    if records.running is not None:
        return records.running
    texts = records.table.texts("status")
    gone = {text for text in set(texts) if key(text) in known_words("taken_out")}
    if has_named_failures:
        harmless = known_words("suspended") | known_words("no_mode") | {""}
        gone |= {text for text in set(texts) if key(text) not in harmless and not text.isdigit()}
    is_gone = np.array([texts[row] in gone for row in records.rows.tolist()])
    return np.asarray(~records.data.failed & ~is_gone)


def _hours_in_unit(records: Records, hours_per_week: float) -> float | None:
    """The operating hours in one unit of the lives; None for cycles, km or a bare "Time"."""
    running = hours_per_week / WEEK_HOURS
    if records.are_days:
        return TIMES["day"] * running
    header = records.table.header("time") or records.table.header("installed")
    named = {word for word in words(header) if len(word) > 1 or word in ("h", "d")}
    spellings = locales.section("parts.units")
    sizes = [size for unit, size in TIMES.items() if named.intersection(map(key, spellings[unit]))]
    if len(sizes) != 1:
        return None
    size = sizes[0] * 10.0 ** header_amount(header).power
    if sizes[0] > 1:
        return float(size * running)
    return float(size)


def _check_repairs(records: Records) -> list[InputWarning]:
    table, lines = records.table, np.bincount(records.asset)
    is_cumulative = not known_words("cumulative").isdisjoint(words(table.header("time")))
    repeats = table.has("asset") and not table.has("installed") and lines.max() > 1
    if not is_cumulative and not repeats:
        return []
    problem = f"Each line under {quote(table.header('time'))} is taken as a life of its own"
    mend = "If these are the ages at which assets failed again, forecast from a log of their dates"
    return [InputWarning(problem, table.place(None, "time"), mend)]


def _check_fit(
    records: Records, fit: Weibull, shape: float | None, oldest: float
) -> list[InputWarning]:
    data, place, warnings = records.data, records.table.grid.place(), []
    if shape is None and data.failures < _FEWEST_FAILURES:
        problem = f"With so few failures ({data.failures}), the shape is little more than a guess"
        mend = f"Go by the bounds, or give {option('shape')} if it is known from elsewhere"
        warnings.append(InputWarning(problem, place, mend))
    if data.failures:
        if adequacy.fits_badly(fit, data):
            warnings.append(adequacy.bad_fit_warning(place))
        warnings += adequacy.shape_warnings(shape, data, _CONFIDENCE, place)
    if adequacy.is_far_beyond(oldest, data):
        problem = (
            f"The horizon takes units to an age of {oldest:,.6g}, far beyond the longest life so "
            f"far ({data.longest:,.6g}), so the forecast rests on the model alone"
        )
        warnings.append(InputWarning(problem, place, f"Give a shorter {option('horizon')}"))
    return warnings
