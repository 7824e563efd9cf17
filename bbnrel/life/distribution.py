"""What all fitted distributions share: (ln t − location) / spread has a fixed standard form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bbnrel.errors import InputError
from bbnrel.life.lifetimes import Bounds, Floats, also_times, exp, log_bounds, two_sided_z
from bbnrel.results.columns import from_records
from bbnrel.results.notebook import notebook_view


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
        return exp(self._location + self._spread * self._quantile(as_fraction(percent)))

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
        z = self._quantile(as_fraction(percent))
        variance = float(self._variance(np.array(z)))
        return log_bounds(self._location + self._spread * z, variance, self.confidence)

    @also_times
    def reliability(self, time: ArrayLike) -> Floats:
        """The chance that a new unit reaches an age.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data. Also taken as `times`.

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

    @also_times
    def unreliability(self, time: ArrayLike) -> Floats:
        """The chance that a new unit fails by an age.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data. Also taken as `times`.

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

    @also_times
    def unreliability_bounds(self, time: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and upper bounds of the unreliability, which lie between 0 and 1.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data. Also taken as `times`.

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

    @also_times
    def hazard(self, time: ArrayLike) -> Floats:
        """The failure rate at a positive age.

        Parameters
        ----------
        time : array_like
            One age or many, in the unit of the data. Also taken as `times`.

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


def as_fraction(percent: float) -> float:
    if not 1e-12 <= percent < 100:
        raise InputError(
            f"There is no B-life of {percent:g}", mend="Give a percentage above 0 and below 100"
        )
    return percent / 100
