"""Fitted life distributions. In each, (ln t − location) / spread has a fixed standard form."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from statistics import NormalDist
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.errors import InputError, Place
from bbnrel.files.reading import FilePath
from bbnrel.files.writing import write_file
from bbnrel.life.lifetimes import Bounds, Floats, Lifetimes, exp, log_bounds, two_sided_z
from bbnrel.life.survival import Survival, kaplan_meier
from bbnrel.results.columns import from_records
from bbnrel.results.notebook import notebook_view

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


@dataclass(frozen=True, repr=False)
class Fit(ABC):
    """A maximum-likelihood fit, with two-sided bounds at `confidence`.

    `_covariance` holds the variance of the location, its covariance with ln spread, and the
    variance of ln spread, all from the observed information.
    """

    _location: float
    _spread: float
    _covariance: tuple[float, float, float]
    log_likelihood: float
    confidence: float

    name: ClassVar[str]
    _parameters: ClassVar[tuple[str, ...]]

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"{self.name}({values})"

    def _repr_html_(self) -> str:
        bounds = self.parameter_bounds
        lines = [
            {"name": name, "value": value, "lower": bounds[name][0], "upper": bounds[name][1]}
            for name, value in self.parameters.items()
        ]
        note = (
            f"B10 is {self.b10:.4g}, and the mean life {self.mean:.4g}. "
            f"Bounds are at {self.confidence * 100:g}%."
        )
        return notebook_view(f"{self.name} fit.", note, {"parameters": from_records(lines)})

    @property
    def parameters(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self._parameters}

    @property
    def parameter_bounds(self) -> dict[str, Bounds]:
        return {name: getattr(self, f"{name}_bounds") for name in self._parameters}

    @property
    def aic(self) -> float:
        """Akaike's information criterion: of two fits to the same data, the lower is better."""
        return 2 * len(self._parameters) - 2 * self.log_likelihood

    @property
    @abstractmethod
    def mean(self) -> float:
        """The mean life."""

    @property
    def mttf(self) -> float:
        """The mean life, by its other name."""
        return self.mean

    @property
    def b10(self) -> float:
        """The age by which a tenth of the units has failed."""
        return self.b_life(10)

    def b_life(self, percent: float) -> float:
        """The age by which this percentage of the units has failed.

        Parameters
        ----------
        percent : float
            The percentage failed, such as 10.

        Returns
        -------
        float

        Raises
        ------
        InputError
            If the percentage is not above 0 and below 100.

        Examples
        --------
        >>> from bbnrel.life import analyze_life
        >>> fit = analyze_life("bearings.csv").weibull
        >>> round(fit.b_life(10))
        2035
        """
        return exp(self._location + self._spread * self._quantile(_fraction(percent)))

    def b_life_bounds(self, percent: float) -> Bounds:
        """The lower and upper bounds of a B-life.

        Parameters
        ----------
        percent : float
            The percentage failed, such as 10.

        Returns
        -------
        tuple of float

        Raises
        ------
        InputError
            If the percentage is not above 0 and below 100.

        Examples
        --------
        >>> from bbnrel.life import analyze_life
        >>> fit = analyze_life("bearings.csv").weibull
        >>> [round(age) for age in fit.b_life_bounds(10)]
        [1245, 3327]
        """
        z = self._quantile(_fraction(percent))
        variance = float(self._variance(np.array(z)))
        return log_bounds(self._location + self._spread * z, variance, self.confidence)

    def reliability(self, time: ArrayLike) -> Floats:
        """The chance that a new unit reaches an age.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> from bbnrel.life import analyze_life
        >>> fit = analyze_life("bearings.csv").weibull
        >>> round(float(fit.reliability(fit.b10)), 3)
        0.9
        """
        return np.exp(self._log_survival(self._standard(time)))

    def unreliability(self, time: ArrayLike) -> Floats:
        """The chance that a new unit fails by an age.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> from bbnrel.life import analyze_life
        >>> fit = analyze_life("bearings.csv").weibull
        >>> round(float(fit.unreliability(fit.scale)), 3)
        0.632
        """
        return -np.expm1(self._log_survival(self._standard(time)))

    def unreliability_bounds(self, time: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and upper bounds of the unreliability, which lie between 0 and 1.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data.

        Returns
        -------
        tuple of numpy.ndarray

        Examples
        --------
        >>> from bbnrel.life import analyze_life
        >>> fit = analyze_life("bearings.csv").weibull
        >>> [round(float(share), 2) for share in fit.unreliability_bounds(2035)]
        [0.05, 0.21]
        """
        z = self._standard(time)
        deviation = np.sqrt(self._variance(np.where(np.isfinite(z), z, 0.0))) / self._spread
        margin = two_sided_z(self.confidence) * deviation
        return -np.expm1(self._log_survival(z - margin)), -np.expm1(self._log_survival(z + margin))

    def hazard(self, time: ArrayLike) -> Floats:
        """The failure rate at a positive age.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> from bbnrel.life import analyze_life
        >>> fit = analyze_life("bearings.csv").weibull
        >>> bool(fit.hazard(6000) > fit.hazard(3000))
        True
        """
        with np.errstate(over="ignore"):
            rate = np.exp(self._log_hazard(self._standard(time)))
            return np.asarray(rate / (self._spread * np.asarray(time, dtype=float)))

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return -self._log_survival(self._standard(time))

    def _standard(self, time: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log(np.maximum(np.asarray(time, dtype=float), 0))
        return np.asarray((logs - self._location) / self._spread)

    def _variance(self, z: Floats) -> Floats:
        """Of the log age at which the standard variable is z."""
        of_location, between, of_spread = self._covariance
        lever = self._spread * z
        return np.maximum(of_location + 2 * lever * between + lever**2 * of_spread, 0)

    @abstractmethod
    def _quantile(self, fraction: float) -> float: ...

    @abstractmethod
    def _log_survival(self, z: Floats) -> Floats: ...

    @abstractmethod
    def _log_hazard(self, z: Floats) -> Floats: ...


def _fraction(percent: float) -> float:
    if not 1e-12 <= percent < 100:
        raise InputError(
            f"There is no B-life of {percent:g}", mend="Give a percentage above 0 and below 100"
        )
    return percent / 100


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
            A .csv file, which gets the columns time, status and count.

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
        lines = ["time,status,count\n"]
        for time, status, count in zip(data.time.tolist(), statuses, data.count, strict=True):
            lines.append(f"{time!r},{status},{count:.15g}\n")
        write_file(path, "".join(lines).encode("utf-8"))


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
        exposure = -math.log1p(-_fraction(percent))
        return exposure / self.rate_bounds[1], exposure / self.rate_bounds[0]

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
