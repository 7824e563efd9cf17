"""What the analysis of a Markov model found."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputWarning, check_range
from bbnrel.markov.chain import Chain, Vector
from bbnrel.markov.model import LARGEST_NUMBER, MarkovModel
from bbnrel.markov.moments import Moment, moment_columns, moments_at, naming_file_of
from bbnrel.results.columns import Columns, frame, objects
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

_CURVE_POINTS = 120
_DRAWN_TESTS = 30
# A second set of curves is quick for a chain of this size, however long its life.
_SMALL_CHAIN = 200
# Each low-demand band of IEC 61508, and the PFDavg that it lies below.
_SIL_BANDS = {4: 1e-4, 3: 1e-3, 2: 1e-2, 1: 1e-1}


@dataclass(frozen=True, eq=False, repr=False)
class MarkovResult:
    """What `analyze` found.

    Attributes
    ----------
    availability, unavailability : float
        The long-run shares of time up and down.
    mttf : float
        The mean time from the start to the first failure; infinite if the system may never fail.
    failure_frequency : float
        Passages from up to down in a unit of time, in the long run.
    mean_up_time, mean_down_time : float
        The mean lengths of a run and of an outage; NaN if failures die out.
    pfd_avg : float or None
        With a proof test, the mean probability of failure on demand.
    sil : int or None
        The low-demand band of IEC 61508 that `pfd_avg` lies in, or 0 for none.
    at : DataFrame
        Availability, reliability and mean availability, and their complements, at each time.
    states : DataFrame
        Each state's probability in the long run and, in a column each, at the times asked for.
    model : MarkovModel
        The model that was solved.
    warnings : tuple of InputWarning
        What may be a slip in the model.

    Examples
    --------
    >>> from bbnrel.markov import analyze
    >>> analyze("compressor.yaml")
    <MarkovResult: availability 0.9948..., MTTF 3,85... hours>
    """

    model: MarkovModel
    availability: float
    unavailability: float
    failure_frequency: float
    mttf: float
    mean_from: float
    warnings: tuple[InputWarning, ...]
    chain: Chain
    # The probabilities of the model's `state_names`.
    long_run: Vector
    moments: tuple[Moment, ...]
    _curves: dict[float, list[Moment]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<MarkovResult: {self._summary()}>"

    def _repr_html_(self) -> str:
        tables = {"at": self.time_columns, "states": self.state_columns}
        lead = f"{self.model.name or 'Markov model'}:"
        return notebook_view(lead, f"{self._summary()}.", tables, self.warnings)

    def _summary(self) -> str:
        if self.pfd_avg is not None:
            figure = f"PFDavg {self.pfd_avg:.4g}"
        elif 0 < self.unavailability < 1e-4:
            figure = f"unavailability {self.unavailability:.4g}"
        else:
            figure = f"availability {self.availability:.6g}"
        return f"{figure}, MTTF {self.mttf:,.6g} {self.model.time_unit}"

    @property
    def mean_up_time(self) -> float:
        if not self.failure_frequency:
            return math.nan
        return self.availability / self.failure_frequency

    @property
    def mean_down_time(self) -> float:
        if not self.failure_frequency:
            return math.nan
        return self.unavailability / self.failure_frequency

    @property
    def pfd_avg(self) -> float | None:
        if self.model.proof_test is None:
            return None
        return self.unavailability

    @property
    def sil(self) -> int | None:
        if self.pfd_avg is None:
            return None
        for level, bound in _SIL_BANDS.items():
            if self.pfd_avg < bound:
                return level
        return 0

    @property
    def time_columns(self) -> Columns:
        """The columns of `at`."""
        return moment_columns(self.moments)

    @property
    def state_columns(self) -> Columns:
        """The columns of `states`."""
        return {
            "name": objects(self.model.state_names),
            "up": np.array(self.model.states_up),
            "probability": self.long_run,
            **{f"at_{moment.time:.12g}": moment.probabilities for moment in self.moments},
        }

    @cached_property
    def states(self) -> DataFrame:
        return frame(self.state_columns)

    @cached_property
    def at(self) -> DataFrame:
        return frame(self.time_columns)

    def curves(self, until: float | None = None) -> DataFrame:
        """Give the figures on a grid of times.

        Parameters
        ----------
        until : float, optional
            The last time. By default the last one asked for, or else a span in which
            availability settles.

        Returns
        -------
        DataFrame
            The columns of `at`, with means from time 0.

        Raises
        ------
        InputError
            For a negative time, or a chain too large and stiff to follow for so long.

        Examples
        --------
        >>> from bbnrel.markov import analyze
        >>> analyze("compressor.yaml").curves(until=8760)["reliability"].round(4).tolist()[-1]
        0.1019
        """
        return frame(moment_columns(self.curve_moments(until)))

    def curve_moments(self, until: float | None = None) -> list[Moment]:
        """The figures on an even grid and, where they are few, on both sides of each proof test."""
        check_range("until", until, LARGEST_NUMBER)
        last_asked = max((moment.time for moment in self.moments), default=0)
        until = until or last_asked or self._settling_time()
        if until not in self._curves:
            times = _grid(until, self.chain.interval)
            with naming_file_of(self.model):
                self._curves[until] = list(moments_at(self.chain, times, repeats=_CURVE_POINTS))
        return self._curves[until]

    def life_moments(self, until: float | None = None) -> list[Moment]:
        """As `curve_moments`, but by default over three mean lives, as reliability falls."""
        is_small = len(self.long_run) <= _SMALL_CHAIN
        if until is None and is_small and 0 < self.mttf < math.inf:
            until = min(3 * self.mttf, LARGEST_NUMBER)
        return self.curve_moments(until)

    def _settling_time(self) -> float:
        """A span that shows availability settle: some tests or outages, or the fall to failure."""
        outflow = self.chain.rates.sum(axis=1)
        if self.chain.test is not None:
            span = 3 * self.chain.interval
        elif self.failure_frequency:
            # The long stay in the likeliest state is not part of settling.
            stays = 1 / outflow[outflow > outflow[self.long_run.argmax()]]
            span = 6 * max(self.mean_down_time, stays.max(initial=0))
        elif 0 < self.mttf < math.inf and not self.availability:
            span = 3 * self.mttf
        else:
            span = 6 * (1 / outflow[outflow > 0]).max(initial=1)
        return min(float(span), LARGEST_NUMBER)


def _grid(until: float, test_interval: float) -> list[float]:
    times = set(np.linspace(0, until, _CURVE_POINTS + 1).tolist())
    if until <= _DRAWN_TESTS * test_interval:
        tests = np.arange(1, math.ceil(until / test_interval)) * test_interval
        just_after = tests * (1 + 1e-12)
        times.update(tests.tolist(), just_after.tolist())
    return sorted(times)
