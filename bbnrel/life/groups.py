"""A Weibull fit to each group of lives: failure modes that compete, or units of several kinds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bbnrel.errors import InputError, InputWarning, Place, listing, quote
from bbnrel.life import adequacy, fitting
from bbnrel.life.lifetimes import Lifetimes
from bbnrel.life.models import Weibull
from bbnrel.options import option
from bbnrel.results.columns import Columns, from_records
from bbnrel.tables.names import numbered

# Each competing mode is fitted to all the lives, so the work is their product.
MAX_MODES_TIMES_LIVES = 50_000_000

_FIGURES = "shape", "shape_lower", "shape_upper", "scale", "b10", "b10_lower", "b10_upper"


@dataclass(frozen=True)
class Group:
    """One group's fit. `caution` says why there is none, or why it may mislead."""

    name: str
    units: int
    failures: int
    weibull: Weibull | None
    caution: str


@dataclass(frozen=True)
class Grouping:
    """The groups by `header`, most failures first. Those that `compete` share all the units."""

    header: str
    compete: bool
    groups: tuple[Group, ...]

    @property
    def columns(self) -> Columns:
        lines = []
        for group in self.groups:
            fit, figures, phase = group.weibull, [np.nan] * len(_FIGURES), ""
            if fit:
                figures = [fit.shape, *fit.shape_bounds, fit.scale, fit.b10, *fit.b_life_bounds(10)]
                phase = fit.phase
            line = {"name": group.name, "units": group.units, "failures": group.failures}
            line |= dict(zip(_FIGURES, figures, strict=True))
            lines.append(line | {"phase": phase, "caution": group.caution})
        return from_records(lines, ("name", "units", "failures", *_FIGURES, "phase", "caution"))

    def warnings(self, place: Place) -> list[InputWarning]:
        doubtful: dict[str, list[str]] = {}
        for group in self.groups:
            if group.weibull and group.caution:
                doubtful.setdefault(group.caution, []).append(quote(group.name))
        return [
            InputWarning(f"The fit is doubtful ({caution}) for {listing(names, 5)}", place)
            for caution, names in doubtful.items()
        ]


def fit_groups(
    data: Lifetimes,
    labels: Sequence[str],
    header: str,
    *,
    compete: bool,
    confidence: float,
    shape: float | None,
) -> Grouping:
    """`labels` has a text for each of the lives."""
    names, numbers = numbered(labels, "(blank)")
    number = np.array(numbers)
    samples = _kinds(data, number)
    if compete:
        samples = _modes(data, number, header)
    groups = [_fitted(names[at], sample, confidence, shape) for at, sample in samples]
    groups.sort(key=lambda group: -group.failures)
    return Grouping(header, compete, tuple(groups))


def _kinds(data: Lifetimes, number: NDArray[np.intp]) -> Iterator[tuple[int, Lifetimes]]:
    order = np.argsort(number, kind="stable")
    for lines in np.split(order, np.flatnonzero(np.diff(number[order])) + 1):
        yield int(number[lines[0]]), data.take(lines)


def _modes(
    data: Lifetimes, number: NDArray[np.intp], header: str
) -> Iterator[tuple[int, Lifetimes]]:
    """A failure of another mode is a suspension."""
    modes = np.unique(number[data.failed]).tolist()
    if len(modes) * len(number) > MAX_MODES_TIMES_LIVES:
        problem = f"{quote(header)} has {len(modes):,} different texts, too many to fit each"
        raise InputError(problem, mend=f"Give {option('by')} a column of a few failure modes")
    return ((mode, _of_mode(data, data.failed & (number == mode))) for mode in modes)


def _of_mode(data: Lifetimes, failed: NDArray[np.bool_]) -> Lifetimes:
    if data.last_good is None:
        return replace(data, failed=failed)
    # A unit that was found to have failed otherwise ran, on average, half of its interval.
    time = np.where(failed, data.time, (data.earliest + data.time) / 2)
    return replace(data, time=time, failed=failed, last_good=np.where(failed, data.earliest, time))


def _fitted(name: str, data: Lifetimes, confidence: float, shape: float | None) -> Group:
    fit = fitting.weibull(data, confidence, shape=shape)
    caution = ""
    if fit is None:
        caution = f"no fit: {fitting.why_no_estimate(data)}"
    elif shape is None and data.failures < adequacy.FEW_FAILURES:
        caution = "few failures"
    elif adequacy.fits_badly(fit, data):
        caution = "the model fits badly"
    elif data.failures and adequacy.is_far_beyond(fit.b10, data):
        caution = "B10 is far beyond the data"
    return Group(name, data.units, data.failures, fit, caution)
