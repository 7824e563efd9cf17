"""The fitted Weibull, exponential and lognormal distributions."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath
from bbnrel.files.writing import write_file
from bbnrel.life.distribution import Fit, as_fraction
from bbnrel.life.lifetimes import (
    Bounds,
    Floats,
    Lifetimes,
    also_times,
    exp,
    log_bounds,
    two_sided_z,
)
from bbnrel.life.likelihood import LOG_ROOT_TWO_PI
from bbnrel.life.survival import Survival, kaplan_meier


@dataclass(frozen=True, repr=False)
class _ExtremeValue(Fit):
    @property
    def mean(self) -> float:
        return exp(self._location + math.lgamma(1 + self._spread))

    def _quantile(self, fraction: float) -> float:
        return math.log(-math.log1p(-fraction))

    def _log_survival(self, z: Floats) -> Floats:
        return -np.exp(np.minimum(z, 700))

    def _log_hazard(self, z: Floats) -> Floats:
        return z


@dataclass(frozen=True, repr=False)
class Weibull(_ExtremeValue):
    """A fitted Weibull distribution, R(t) = exp(−(t / scale) ^ shape).

    Attributes
    ----------
    shape, scale : float
        A shape above 1 is wear-out, and below 1 early failure. 63% fail by the scale.
    shape_bounds, scale_bounds : tuple of float
        Two-sided Wald bounds, at the confidence of the fit.
    phase : str
        "early", "wear-out", or "constant" if the bounds of the shape include 1.
    mean, mttf : float
        The mean life.
    b10 : float
        The age by which a tenth of the units has failed.
    log_likelihood, aic : float
        For comparing fits to the same data.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> fit = analyze_life("bearings.csv").weibull
    >>> round(fit.shape, 2), fit.phase
    (1.62, 'wear-out')
    """

    sample: Lifetimes = field(compare=False)

    name = "Weibull"
    _parameters = "shape", "scale"

    @property
    def shape(self) -> float:
        return 1 / self._spread

    @property
    def scale(self) -> float:
        return exp(self._location)

    @property
    def shape_bounds(self) -> Bounds:
        return log_bounds(-math.log(self._spread), self._covariance[2], self.confidence)

    @property
    def scale_bounds(self) -> Bounds:
        return log_bounds(self._location, self._covariance[0], self.confidence)

    @property
    def phase(self) -> str:
        """On the bathtub curve: "early", "wear-out", or "constant" if the bounds hold 1."""
        lower, upper = self.shape_bounds
        if lower > 1:
            return "wear-out"
        if upper < 1:
            return "early"
        return "constant"

    @cached_property
    def survival(self) -> Survival:
        """The Kaplan-Meier estimate of the lives that were fitted."""
        return kaplan_meier(self.sample, self.confidence)

    def save(self, path: FilePath) -> None:
        """Write the lives that were fitted, from which `analyze_life` gives this fit again.

        Parameters
        ----------
        path : str or path
            A .csv file, which gets the columns time, status and count, and any last_good and entry.

        Raises
        ------
        InputError
            If the path has another extension, or cannot be written.

        Examples
        --------
        >>> from bbnrel.life import analyze_life, fit_weibull
        >>> fit = fit_weibull(range(100, 1300, 100))
        >>> fit.save("lives.csv")
        >>> analyze_life("lives.csv").weibull == fit
        True
        """
        if Path(path).suffix.lower() != ".csv":
            mend = "Name a .csv file. For a page or a plot, give a Life to bbnrel.report.save"
            raise InputError("A fit is saved as a table of its lives", Place(str(path)), mend)
        data = self.sample
        statuses = np.where(data.failed, "failed", "suspended")
        columns = {
            "time": map(repr, data.time.tolist()),
            "status": iter(statuses.tolist()),
            "count": (f"{count:.15g}" for count in data.count),
        }
        for name, ages in (("last_good", data.last_good), ("entry", data.entry)):
            if ages is not None:
                columns[name] = map(repr, ages.tolist())
        lines = [",".join(line) + "\n" for line in (columns, *zip(*columns.values(), strict=True))]
        write_file(path, "".join(lines).encode("utf-8"))


@dataclass(frozen=True, repr=False)
class KnownShape(Weibull):
    """A Weibull fit of the scale alone. `location_bounds` are those of its logarithm.

    With no failure the scale is infinite, and each figure has one bound, which is one-sided.
    """

    given_shape: float
    location_bounds: Bounds

    @property
    def shape(self) -> float:
        return self.given_shape

    @property
    def shape_bounds(self) -> Bounds:
        return self.shape, self.shape

    @property
    def scale_bounds(self) -> Bounds:
        return exp(self.location_bounds[0]), exp(self.location_bounds[1])

    @property
    def aic(self) -> float:
        return 2 - 2 * self.log_likelihood

    def b_life_bounds(self, percent: float) -> Bounds:
        factor = exp(self._spread * self._quantile(as_fraction(percent)))
        return factor * self.scale_bounds[0], factor * self.scale_bounds[1]

    @also_times
    def unreliability_bounds(self, time: ArrayLike) -> tuple[Floats, Floats]:
        short, long = (replace(self, _location=location) for location in self.location_bounds)
        return long.unreliability(time), short.unreliability(time)


@dataclass(frozen=True, repr=False)
class Exponential(_ExtremeValue):
    """R(t) = exp(−rate · t). All of its bounds follow from the chi-square `rate_bounds`."""

    rate_bounds: Bounds

    name = "Exponential"
    _parameters = ("rate",)

    @property
    def rate(self) -> float:
        return exp(-self._location)

    def b_life_bounds(self, percent: float) -> Bounds:
        exposure = -math.log1p(-as_fraction(percent))
        return exposure / self.rate_bounds[1], exposure / self.rate_bounds[0]

    @also_times
    def unreliability_bounds(self, time: ArrayLike) -> tuple[Floats, Floats]:
        ages = np.maximum(np.asarray(time, dtype=float), 0)
        return -np.expm1(-self.rate_bounds[0] * ages), -np.expm1(-self.rate_bounds[1] * ages)


@dataclass(frozen=True, repr=False)
class Lognormal(Fit):
    """ln t is normal, with mean `mu` and standard deviation `sigma`."""

    name = "Lognormal"
    _parameters = "mu", "sigma"

    @property
    def mu(self) -> float:
        return self._location

    @property
    def sigma(self) -> float:
        return self._spread

    @property
    def mu_bounds(self) -> Bounds:
        margin = two_sided_z(self.confidence) * math.sqrt(self._covariance[0])
        return self.mu - margin, self.mu + margin

    @property
    def sigma_bounds(self) -> Bounds:
        return log_bounds(math.log(self._spread), self._covariance[2], self.confidence)

    @property
    def mean(self) -> float:
        return exp(self.mu + self.sigma**2 / 2)

    def _quantile(self, fraction: float) -> float:
        return NormalDist().inv_cdf(fraction)

    def _log_survival(self, z: Floats) -> Floats:
        from scipy.special import log_ndtr

        return np.asarray(log_ndtr(-z))

    def _log_hazard(self, z: Floats) -> Floats:
        return -z * z / 2 - LOG_ROOT_TWO_PI - self._log_survival(z)
